"""The picture of an analysis."""

import re
from typing import Any

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..events import Events
from ..events.clock import SECONDS, seconds_in
from ..events.wording import length
from ..inference.estimate import Fitted
from ..numerics import Array
from .fits import background, ks_plot, panels
from .style import DATA, ESTIMATE, OTHER, TEXT, styled


@styled
def analysis_figure(
    fit: Fitted,
    allowed: tuple[float, float],
    caps: Array,
    profiles: dict[str, Array],
    *,
    truth: Any = None,
    ax: Any = None,
) -> Figure:
    """The background, the ratio against the longest time scale allowed, and the KS plot."""
    if ax is None:
        found = panels(fit, [["rate", "rate"], ["ratio", "ks"]], [3.2, 3.2], width_ratios=[5, 2])
        ax = found["rate"], found["ratio"], found["ks"]
    if np.size(ax) != 3:
        raise ValueError("ax must be three axes: for the background, the ratio and the KS plot.")
    rate, ratio, ks = np.ravel(ax)
    estimate = fit.estimate
    name, label = estimate.objective.name, estimate.events.label
    background(fit, truth=truth, ax=rate, spoken=True)
    rate.set_title(f"{label}: {name}" if label else f"The background ({name})", **TEXT)

    chosen = estimate.best.branching_ratio
    ratio.axhspan(*allowed, alpha=0.2, linewidth=0, label="range allowed", **DATA)
    ratio.axhline(chosen, color="black", linewidth=1, label=f"answer: {chosen:.2f}")
    leading = name if name in profiles else next(iter(profiles))
    for model, ratios in profiles.items():
        style = ESTIMATE | {"zorder": 3} if model == leading else OTHER
        ratio.plot(caps, ratios, "o-", markersize=4, label=model.split(" + ")[0], **style)
    ratio.set_yticks(np.linspace(0, 1, 6))
    top = max(1.0, allowed[1], *(ratios.max() for ratios in profiles.values()))
    ratio.set(xscale="log", xlim=(caps[0] / 1.3, caps[-1] * 1.3), ylim=(-0.02, min(top, 2) * 1.35))
    ratio.set(xlabel="longest time scale allowed", ylabel="branching ratio")
    ratio.set_title("The ratio, if slow components paid no toll")
    ratio.legend(loc="upper left", ncols=2, borderaxespad=0.2, columnspacing=1)
    _time_scale_ticks(ratio, estimate.events)
    ks_plot(estimate.residuals(), ax=ks).set_title("KS plot")
    figure: Figure = rate.figure
    return figure


def _time_scale_ticks(ax: Axes, events: Events) -> None:
    """Round lengths of time on a logarithmic x-axis, such as 10 ms, 10 minutes and 10 days."""
    low, high = ax.get_xlim()
    step = seconds_in(events.unit)
    if step:
        longer = [(1, "minute"), (10, "minute"), (1, "hour"), (6, "hour"), (1, "day"), (10, "day")]
        longer += [(100, "day"), (1, "year"), (10, "year"), (100, "year")]
        ticks = np.r_[10.0 ** np.arange(-9, 2), [n * SECONDS[unit] for n, unit in longer]] / step
    else:
        ticks = 10.0 ** np.arange(np.floor(np.log10(low)), np.log10(high))
    ticks = ticks[(low <= ticks) & (ticks <= high)]
    ticks = ticks[:: len(ticks) // 7 + 1]
    labels = [length(events, t).removesuffix(" time units") for t in ticks]
    ax.set_xticks(
        ticks, [re.sub("(?<=min)utes?|(?<=h)ours?", "", label) for label in labels], **TEXT
    )
    ax.xaxis.set_minor_locator(ticker.NullLocator())
