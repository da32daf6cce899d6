"""Our versions of the paper's market figures. Each title says whether its data is synthetic."""

from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..events.wording import counted
from .axes import clock_axis, given_or_new, log_scale
from .style import DATA, ESTIMATE, MODEL_STYLES, TEXT, TRUTH, styled

Record = dict[str, Any]  # A part of a saved study, as it is stored in JSON.

FIGURE_SIZE = (9, 4.4)  # inches


@styled
def paper_figure(
    number: int, content: Record, best_fits: pd.DataFrame, backgrounds: pd.DataFrame
) -> Figure:
    """The paper's Figure 1, 4, 5, 6 or 7, drawn from the `content` and the tables of a study."""
    if number not in (1, 4, 5, 6, 7):
        raise ValueError(f"A study has no Figure {number!r}. Choose 1, 4, 5, 6 or 7.")
    if number == 1 and not content["excerpt"]:
        raise ValueError("Figure 1 shows prices, which these results leave out. Choose 4 to 7.")
    if number == 5:
        return example_days(content["examples"][:2])
    if number == 6:
        return example_days(content["examples"][2:])

    figure, ax = plt.subplots(figsize=FIGURE_SIZE)
    if number == 1:
        filtered_trades(content["excerpt"], ax=ax)
        return figure
    if number == 4:
        _draw_p_values(ax, best_fits)
    else:
        _draw_daily_pattern(ax, backgrounds, content)
    days = counted(len(backgrounds.columns), "day")
    ax.set_title(f"{days}, {content['source']}")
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
    ax = given_or_new(ax)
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
    # Results that are saved for sharing hold no prices and no counts, but only the backgrounds.
    has_prices = bool(portraits[0]["price"])
    heights = [2, 2, 4] if has_prices else [4]
    figure, grid = plt.subplots(
        nrows=len(heights),
        ncols=len(portraits),
        figsize=(10, 0.5 + 0.875 * sum(heights)),
        height_ratios=heights,
        sharex="col",
        squeeze=False,
    )
    for day, column in zip(portraits, grid.T, strict=True):
        column[0].set_title(day["label"], **TEXT)
        if has_prices:
            _draw_series(column[0], day["t"], day["price"], "price")
            _draw_series(column[1], day["t"], day["count"], "movements so far")
        _draw_backgrounds(column[-1], day)
        if day["halt"]:
            for ax in column:
                ax.axvspan(*day["halt"], alpha=0.3, linewidth=0, label="trading halt", **DATA)

    handles, labels = grid[-1, -1].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=5)
    return figure


def _draw_series(ax: Axes, t: list[float], values: list[float], name: str) -> None:
    ax.plot(t, values, linewidth=1.4, **DATA)
    ax.set_ylabel(name)
    ax.ticklabel_format(axis="y", useOffset=False)


def _draw_backgrounds(ax: Axes, day: Record) -> None:
    """Each model's background on one day, and the truth if the day is synthetic."""
    t = day["t"]
    for name, fit in day["models"].items():
        ax.plot(t, fit["background"], label=f"{name}, M = {fit['M']}", **MODEL_STYLES[name])
    if day["truth"]:
        ax.plot(t, day["truth"], label="truth", **TRUTH)

    spline = np.array(day["models"]["BCB"]["background"])
    log_scale(ax, low=float(np.quantile(spline, 0.05)) / 8, high=spline.max() * 3)
    ax.set(xlim=(t[0], t[-1]), ylabel="background, events per s")
    clock_axis(ax, np.datetime64(day["origin"]))


def _draw_p_values(ax: Axes, best_fits: pd.DataFrame) -> None:
    """Figure 4: each model's distribution of daily KS p-values, which should be uniform."""
    from scipy.stats import kstwo  # It is slow to load, and only this figure needs it.

    n = best_fits["date"].nunique()
    zone = kstwo.isf(0.05, n)
    ends = np.array([0.0, 1.0])
    ax.fill_between(
        ends, ends - zone, ends + zone, alpha=0.25, linewidth=0, label="95% zone", **DATA
    )
    shares = np.append(np.arange(n + 1) / n, 1)
    for model, days in best_fits.groupby("model"):
        p_values = np.concatenate([[0], np.sort(days["ks_pvalue"]), [1]])
        label = f"{model}, M = {days['M'].iloc[0]}"
        ax.step(p_values, shares, where="post", label=label, **MODEL_STYLES[str(model)])
    ax.set(xlim=(-0.01, 1), xlabel="a day's KS p-value")
    ax.set(ylim=(0, 1.02), ylabel="share of days at or below it")
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))


def _draw_daily_pattern(ax: Axes, backgrounds: pd.DataFrame, content: Record) -> None:
    """Figure 7: quantiles of the background over all days. `backgrounds` has a row a minute."""
    minutes = len(backgrounds)
    t = 60 * np.arange(minutes) + 30
    levels = [0.05, 0.25, 0.5, 0.75, 0.95]
    q05, q25, median, q75, q95 = backgrounds.quantile(levels, axis=1).to_numpy()
    ax.fill_between(t, q05, q95, alpha=0.2, linewidth=0, label="90% of days", **ESTIMATE)
    ax.fill_between(t, q25, q75, alpha=0.4, linewidth=0, label="50% of days", **ESTIMATE)
    ax.plot(t, median, label="median", **ESTIMATE)
    truth = content["true_background"]
    if truth:
        shown = min(len(truth), minutes)
        ax.plot(t[:shown], truth[:shown], label="true median", **TRUTH)

    top = None
    if minutes:
        # A spike of a minute or two on a few days must not flatten the rest of the picture.
        top = max(1.5 * np.quantile(q95, 0.97), 1.1 * q75.max())
    ax.set(xlim=(0, 60 * max(minutes, 1)), ylim=(0, top), ylabel="background, events per s")
    clock_axis(ax, np.datetime64(content["examples"][0]["origin"]))
    ax.legend()
