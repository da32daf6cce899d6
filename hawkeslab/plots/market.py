"""Our versions of the paper's market figures. Each says on its face if its data is synthetic."""

from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .style import DATA, ESTIMATE, MODEL_STYLES, TEXT, TRUTH, axes, clock_axis, log_scale, styled

Record = dict[str, Any]


@styled
def paper_figure(
    number: int, content: Record, best_fits: pd.DataFrame, backgrounds: pd.DataFrame
) -> Figure:
    """Figure 1, 4, 5, 6 or 7."""
    examples = content["examples"]
    if number not in (1, 4, 5, 6, 7):
        raise ValueError(f"A study has no Figure {number!r}. Choose 1, 4, 5, 6 or 7.")
    if number in (5, 6):
        return example_days(examples[:2] if number == 5 else examples[2:])
    figure, ax = plt.subplots(figsize=(9, 4.4))
    if number == 1:
        if not content["excerpt"]:
            raise ValueError("Figure 1 shows prices, which these results leave out. Choose 4 to 7.")
        filtered_trades(content["excerpt"], ax=ax)
        return figure
    if number == 4:
        _p_values(best_fits, ax)
    else:
        _daily_pattern(backgrounds, content, ax)
    days = backgrounds.shape[1]
    ax.set_title(f"{days} {'day' if days == 1 else 'days'}, {content['source']}")
    return figure


@styled
def filtered_trades(excerpt: Record, *, ax: Axes | None = None) -> Axes:
    """Figure 1: a run of trade prices, with the movements marked.

    Parameters
    ----------
    excerpt : dict
        From `studies.days.excerpt`.
    ax : matplotlib Axes, optional
        Where to draw. By default, in a new figure.

    Returns
    -------
    matplotlib Axes
    """
    ax = axes(ax)
    price = np.array(excerpt["price"])
    kept = np.flatnonzero(excerpt["kept"])
    ax.plot(price, ".-", linewidth=0.7, label="trades", **DATA)
    ax.plot(kept, price[kept], "D", markersize=8, label="kept as movements", **ESTIMATE)
    ax.set(xlabel="trades, in order of execution", ylabel="price")
    ax.set_title(excerpt["label"], **TEXT)
    ax.ticklabel_format(axis="y", useOffset=False)
    ax.margins(y=0.2)
    ax.legend(ncols=2, loc="upper left")
    return ax


@styled
def example_days(portraits: Sequence[Record]) -> Figure:
    """Figures 5 and 6: for each day, the price, the count of movements and the backgrounds.

    Parameters
    ----------
    portraits : list of dict
        From `studies.days.portrait`.

    Returns
    -------
    matplotlib.figure.Figure
    """
    if not portraits:
        raise ValueError("There is no day left to draw: Figure 6 needs at least three days.")
    # Results that are passed on hold no prices and no counts, only the backgrounds.
    heights = [2, 2, 4] if portraits[0]["price"] else [4]
    layout: Record = {"sharex": "col", "squeeze": False, "height_ratios": heights}
    size = 10, 0.5 + 0.875 * sum(heights)
    figure, grid = plt.subplots(len(heights), len(portraits), figsize=size, **layout)
    for day, column in zip(portraits, grid.T, strict=True):
        t, (*above, rate) = day["t"], column
        column[0].set_title(day["label"], **TEXT)
        for ax, key in zip(above, ("price", "count"), strict=False):
            ax.plot(t, day[key], linewidth=1.4, **DATA)
            ax.set_ylabel("price" if key == "price" else "movements so far")
            ax.ticklabel_format(axis="y", useOffset=False)
        for name, fit in day["models"].items():
            rate.plot(t, fit["background"], label=f"{name}, M = {fit['M']}", **MODEL_STYLES[name])
        if day["truth"]:
            rate.plot(t, day["truth"], label="truth", **TRUTH)
        for ax in column if day["halt"] else ():
            ax.axvspan(*day["halt"], alpha=0.3, linewidth=0, label="trading halt", **DATA)
        spline = np.array(day["models"]["BCB"]["background"])
        log_scale(rate, float(np.quantile(spline, 0.05)) / 8, spline.max() * 3)
        rate.set(xlim=(t[0], t[-1]), ylabel="background, events per s")
        clock_axis(rate, np.datetime64(day["origin"]))
    figure.legend(*rate.get_legend_handles_labels(), loc="outside lower center", ncols=5)
    return figure


def _p_values(best_fits: pd.DataFrame, ax: Axes) -> None:
    from scipy.stats import kstwo  # slow to load, and only this figure needs it

    n = best_fits["date"].nunique()
    zone, ends = kstwo.isf(0.05, n), np.array([0.0, 1.0])
    ax.fill_between(
        ends, ends - zone, ends + zone, alpha=0.25, linewidth=0, label="95% zone", **DATA
    )
    for model, days in best_fits.groupby("model"):
        p = np.r_[0, np.sort(days["ks_pvalue"]), 1]
        share = np.r_[np.arange(n + 1) / n, 1]
        label = f"{model}, M = {days['M'].iloc[0]}"
        ax.step(p, share, where="post", label=label, **MODEL_STYLES[str(model)])
    ax.set(xlim=(-0.01, 1), xlabel="a day's KS p-value")
    ax.set(ylim=(0, 1.02), ylabel="share of days at or below it")
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))


def _daily_pattern(backgrounds: pd.DataFrame, content: Record, ax: Axes) -> None:
    q = backgrounds.quantile([0.05, 0.25, 0.5, 0.75, 0.95], axis=1).to_numpy()
    t = 60 * np.arange(q.shape[1]) + 30
    ax.fill_between(t, q[0], q[4], alpha=0.2, linewidth=0, label="90% of days", **ESTIMATE)
    ax.fill_between(t, q[1], q[3], alpha=0.4, linewidth=0, label="50% of days", **ESTIMATE)
    ax.plot(t, q[2], label="median", **ESTIMATE)
    if truth := content["true_background"]:
        ax.plot(t[: len(truth)], truth[: len(t)], label="true median", **TRUTH)
    # A spike of a minute or two on a few days must not flatten the rest of the picture.
    top = max(1.5 * np.quantile(q[4], 0.97), 1.1 * q[3].max()) if len(t) else None
    ax.set(xlim=(0, 60 * max(len(t), 1)), ylim=(0, top), ylabel="background, events per s")
    clock_axis(ax, np.datetime64(content["examples"][0]["origin"]))
    ax.legend()
