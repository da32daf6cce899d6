"""Figures of a forecast, and of a background that is tracked from the past alone."""

import copy

import numpy as np
from matplotlib.axes import Axes

from ...events import Events
from ...numerics import Array
from ..axes import given_or_new, rate_axes, thinned, time_axis
from ..style import DATA, ESTIMATE, TEXT, styled

ROOM_ABOVE_MEDIAN = 3  # If a band has no upper end, the axis ends at this multiple of the median.


@styled
def fan(events: Events, t: Array, paths: Array, *, ax: Axes | None = None) -> Axes:
    """The count of events, from zero at the window's end: the recent past, then the forecast."""
    ax = given_or_new(ax)
    now = t[0]
    start = max(events.window[0], 2 * now - t[-1])  # We show as much of the past as of the future.
    past = np.linspace(start, now, 300)
    counts = np.searchsorted(events.times, past, side="right") - len(events)
    ax.plot(past, counts, label="observed", **DATA)

    levels = [0.05, 0.25, 0.5, 0.75, 0.95]
    quantiles = np.quantile(paths, levels, axis=0, method="inverted_cdf")
    label = "90%"
    if np.isinf(quantiles).any():  # Many paths exploded, and matplotlib draws no infinite band.
        median = quantiles[2]
        top = ROOM_ABOVE_MEDIAN * max(median[np.isfinite(median)].max(), -counts[0], 1)
        quantiles = np.minimum(quantiles, 2 * top)
        ax.set_ylim(counts[0], top)
        label = "90%, with no upper end"
    q05, q25, median, q75, q95 = quantiles
    ax.fill_between(t, q05, q95, alpha=0.2, linewidth=0, label=label, **ESTIMATE)
    ax.fill_between(t, q25, q75, alpha=0.4, linewidth=0, label="50%", **ESTIMATE)
    ax.plot(t, median, label="median", **ESTIMATE)

    ax.set(xlim=(start, t[-1]), ylabel="events since the window's end")
    ax.yaxis.set_major_formatter(_count_label)
    ax.set_title(events.label, **TEXT)
    # A short record gets times of day on its axis, but with a long horizon it needs dates.
    extended = copy.copy(events)
    extended.duration += t[-1] - now
    time_axis(ax, extended)
    ax.legend(loc="upper left")
    return ax


def _count_label(count: float, _position: float) -> str:
    """The past lies below zero. It gets no labels, because a negative count would confuse."""
    return f"{count:,g}" if count >= 0 else ""


@styled
def tracked(events: Events, mean: Array, band: tuple[Array, Array], *, ax: Axes | None) -> Axes:
    """The filter's estimate of the background, with its 95% band."""
    ax = given_or_new(ax)
    t, mu, low, high = (thinned(values, 5000) for values in (events.times, mean, *band))
    ax.fill_between(t, low, high, step="post", alpha=0.25, linewidth=0, **ESTIMATE)
    ax.step(t, mu, where="post", label="background from the past only, 95% band", **ESTIMATE)
    rate_axes(ax, events, mu.min(), mu.max(), events.per_unit)
    ax.legend(loc="upper left")
    ax.set_title(events.label, **TEXT)
    return ax
