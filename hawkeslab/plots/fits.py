"""Figures of events, fits, analyses, forecasts and tracks."""

import re
from dataclasses import replace
from typing import Any, cast

import matplotlib.pyplot as plt
import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.special import kolmogi

from ..events import Events
from ..events.clock import SECONDS, seconds_in
from ..events.wording import MONTHS, WEEKDAYS, length, rate_unit
from ..inference.diagnostics import diagnostics, uniformity
from ..inference.estimate import Fitted
from ..inference.warnings import TOO_WIDE
from ..model.objective import Exposure
from ..model.simulation import Rate, rates_at
from ..numerics import Array
from .style import DATA, ESTIMATE, OTHER, TEXT, TRUTH, axes, log_scale, styled, time_axis

MOST_CYCLES = 20  # more would blur into a band


def _spread(values: Array, most: int) -> Array:
    """At most `most` evenly spaced entries, the ends among them. A screen shows no more."""
    return np.asarray(values[np.linspace(0, len(values) - 1, min(most, len(values))).astype(int)])


def _rate_axes(ax: Axes, events: Events, lowest: float, highest: float, per: str = "") -> None:
    """Limits and labels for a rate over time. A shock needs a log scale to show the calm too."""
    lowest = max(lowest, highest / 1e5)
    if highest > 30 * lowest:
        log_scale(ax, lowest / 2, highest * 4)
    else:
        if ax.get_yscale() != "linear":
            ax.set_yscale("linear")
        ax.set_ylim(0, highest * 1.3)
    ax.set_xlim(events.window)
    ax.set_ylabel(f"events {per or events.per_unit}", **TEXT)
    time_axis(ax, events)


@styled
def rug(times: Any, *, ax: Axes | None = None, level: float = 0.0, **style: Any) -> Axes:
    """A tick for each event, at height `level`.

    Parameters
    ----------
    times : array
        Event times.
    ax : matplotlib Axes, optional
        Where to draw. By default, in a new figure.
    level : float, optional
        The height of the ticks.
    **style : dict
        Passed to matplotlib's `plot`.

    Returns
    -------
    matplotlib Axes
    """
    ax = axes(ax)
    ax.plot(times, np.full(len(times), level), "|", markersize=16, **(DATA | style))
    return ax


@styled
def background(
    fit: Fitted, *, truth: Rate | None = None, ax: Axes | None = None, spoken: bool = False
) -> Axes:
    """The fitted background with its 95% band, over the raw rate of all events.

    Parameters
    ----------
    fit : Fit
        The result of `fit`.
    truth : float or callable, optional
        The true background, to draw beside the estimate.
    ax : matplotlib Axes, optional
        Where to draw. By default, in a new figure.
    spoken : bool, optional
        Give rates per minute, hour or day, as suits them, and not in the events' own unit.

    Returns
    -------
    matplotlib Axes
    """
    ax, events = axes(ax), fit.estimate.events
    # Even in clock time and even in natural time, so that neither a lull nor a burst is missed.
    t = np.union1d(np.linspace(*events.window, 300), _spread(events.times, 400))
    t = np.union1d(t, _spread(np.mean(events.pauses, axis=1), 400)) if events.pauses else t
    bins = int(np.clip(len(events) / 20, 5, 100))
    counts, edges = np.histogram(events.elapsed, bins, (0, events.duration))
    elapsed, exposure = events.since_start(t), fit.estimate.objective.exposure
    scale, per = rate_unit(events, len(events) / events.observed) if spoken else (1.0, "")
    factor = np.full(len(t), scale)
    seen = np.diff(edges)
    label = "background, 95% band"
    if exposure:
        level = exposure.level(elapsed)
        seen = np.diff(Exposure(events, None).warp(edges))
        if exposure.cycle and events.duration > MOST_CYCLES * exposure.cycle.period:
            label = "background without its cycle"
            factor = scale / np.where(level > 0, level, 1)
        factor[level == 0] = np.nan
        spans = [(start, end - start) for start, end in events.pauses]
        ax.broken_barh(spans, (0, 1), transform=ax.get_xaxis_transform(), alpha=0.15, **DATA)
    raw = scale * counts / np.where(seen > 0.01 * seen.max(), seen, np.nan)
    mu = factor * fit.estimate.curve.rate(elapsed)
    low, high = fit.estimate.band(elapsed)
    ax.stairs(raw, edges + events.window[0], baseline=None, label="all events", **DATA)
    ax.fill_between(t, factor * low, factor * high, alpha=0.25, linewidth=0, **ESTIMATE)
    ax.plot(t, mu, label=label, **ESTIMATE)
    if truth is not None:
        ax.plot(t, factor * rates_at(truth, t), label="truth", **TRUTH)
    lowest = float(np.nanquantile(mu, 0.05)) or float(raw[raw > 0].min())
    _rate_axes(ax, events, lowest, max(np.nanmax(raw), np.nanmax(mu)), per)
    ax.legend(loc="upper left", ncols=3, borderaxespad=0.2, columnspacing=1)
    ax.set_title(events.label, **TEXT)
    return ax


@styled
def cycle(fit: Fitted, *, ax: Axes | None = None) -> Axes:
    """The fitted cycle's shape, over the raw rhythm of all events.

    Parameters
    ----------
    fit : Fit
        The result of `fit`.
    ax : matplotlib Axes, optional
        Where to draw. By default, in a new figure.

    Returns
    -------
    matplotlib Axes
    """
    events, found = fit.estimate.events, fit.estimate.objective.cycle
    if not found:
        raise ValueError('This fit has no cycle. Fit one with cycle="day", "week" or a period.')
    ax, size = axes(ax), len(found.shape)
    clock = Exposure(events, replace(found, shape=np.ones(size)))
    group = 4 if size > 24 else 1  # the raw counts are too noisy to show part by part
    counts = np.bincount(found.parts(events.elapsed), minlength=size).reshape(-1, group).sum(axis=1)
    seen = np.bincount(found.parts(clock.middles), np.diff(clock.ticks), size)
    seen = seen.reshape(-1, group).sum(axis=1) * len(events) / events.observed
    edges = np.linspace(0, found.period, size + 1)
    raw = counts / np.where(seen > 0, seen, np.nan)
    ax.stairs(raw, edges[::group], baseline=None, label="all events", **DATA)
    shape = np.where(found.observed, found.shape, np.nan)
    ax.stairs(shape, edges, baseline=None, linewidth=2, label="background", **ESTIMATE)
    top = 1.35 * max(np.nanmax(raw), np.nanmax(shape))
    ax.set(xlim=(0, found.period), ylim=(0, top), ylabel="times the average")
    ax.set_xlabel(f"time into the cycle ({events.unit})".removesuffix(" ()"), **TEXT)
    if events.epoch is not None and found.name != "periodic":
        hours = [f"{hour:02}:00" for hour in range(0, 24, 3)]
        named = {"daily": ("day", hours), "weekly": ("week", WEEKDAYS), "yearly": ("year", MONTHS)}
        period, names = named[found.name]
        ax.set_xticks(np.linspace(0, found.period, len(names), endpoint=False), names)
        ax.set_xlabel(f"time of {period} {events.clock}".strip())
    ax.legend(loc="upper left", ncols=2, borderaxespad=0.2)
    label = f"{events.label}: the" if events.label else "The"
    ax.set_title(f"{label} {found.name} cycle", **TEXT)
    return ax


def _panels(fit: Fitted, grid: list[str], heights: list[float], **options: Any) -> list[Axes]:
    """Three axes, laid out as the letters A, B and C. A cycle gets a row, which is drawn here."""
    if has_cycle := bool(fit.estimate.objective.cycle):
        grid, heights = [*grid, "DD"], [*heights, 2.6]
    options |= {"figsize": (9, sum(heights)), "height_ratios": heights}
    found = plt.subplot_mosaic(";".join(grid), **options)[1]
    if has_cycle:
        cycle(fit, ax=found["D"])
    return [found[letter] for letter in "ABC"]


def _three(ax: Any, remedy: str) -> Any:
    if np.size(ax) != 3:
        raise ValueError(f"ax must be three axes{remedy}")
    return np.ravel(ax)


@styled
def ks_plot(residuals: Array, *, ax: Axes | None = None, **style: Any) -> Axes:
    """How far the residuals' distribution strays from the uniform. Grey is the 95% zone.

    Parameters
    ----------
    residuals : array
        Values that should be uniform on [0, 1].
    ax : matplotlib Axes, optional
        Where to draw. By default, in a new figure.
    **style : dict
        Passed to matplotlib's `plot`.

    Returns
    -------
    matplotlib Axes
    """
    ax, n = axes(ax), len(residuals)
    u = np.sort(residuals)
    excess, zone = (np.arange(n) + 0.5) / n - u, kolmogi(0.05) / np.sqrt(n)
    ax.fill_between([0, 1], -zone, zone, alpha=0.25, linewidth=0, **DATA)
    ax.plot(_spread(u, 500), _spread(excess, 500), **(ESTIMATE | style))
    limit = zone * 2 ** max(1, np.ceil(np.log2(1.1 * np.abs(excess).max() / zone)))
    ax.set(xlim=(0, 1), ylim=(-limit, limit), xlabel="residual u", ylabel="CDF minus u")
    return ax


@styled
def residual_plots(fit: Fitted, *, ax: Any = None) -> Figure:
    """The three tests. Under a true model the curves stay in the grey, and the dots lie evenly."""
    ax = plt.subplots(1, 3, figsize=(10.5, 3.6))[1] if ax is None else ax
    gaps, times, pairs = _three(ax, ": for the gaps, the times and their independence.")
    u, label = fit.estimate.residuals(), fit.estimate.events.label
    ks_plot(u, ax=gaps)
    ks_plot(fit.estimate.rescaled_times(), ax=times)
    times.set(xlabel="rescaled time, Λ(t)/Λ(T)", ylabel="share of events so far, minus that")
    pairs.plot(_spread(u[:-1], 2000), _spread(u[1:], 2000), ".", markersize=2.5, **DATA)
    tenth = np.minimum(10 * u[:-1], 9).astype(int)
    counts = np.bincount(tenth, minlength=10)
    means = np.bincount(tenth, u[1:], 10) / np.where(counts, counts, np.nan)
    pairs.plot(np.arange(0.05, 1, 0.1), means, "o-", markersize=4, **ESTIMATE)
    pairs.set(xlim=(0, 1), ylim=(0, 1), xlabel="residual u", ylabel="the next u, and its mean")
    for panel, (name, test) in zip(np.ravel(ax), diagnostics(fit.estimate).items(), strict=True):
        panel.set_title(f"{name.capitalize()}: p = {test.pvalue:.2g}")
    heading = f"{fit.estimate.objective.name}, {fit.estimate.kernel_name}"
    gaps.figure.suptitle(f"{label}: {heading}" if label else heading, fontsize=12, **TEXT)
    return cast(Figure, gaps.figure)


@styled
def overview(fit: Fitted, *, truth: Rate | None = None, ax: Any = None) -> Figure:
    """The count of events, the background and the KS plot. `ax` is three axes, in that order."""
    ax = _panels(fit, ["AC", "BB"], [2.5, 3.7]) if ax is None else ax
    count, rate, ks = _three(ax, ". For one panel, use hawkeslab.plots.background.")
    events = fit.estimate.events
    low, high = fit.estimate.quoted_range()
    ratio = (
        "not determined" if high - low > TOO_WIDE else f"{fit.estimate.best.branching_ratio:.2f}"
    )
    count.plot(_spread(events.times, 2000), _spread(np.arange(1.0, len(events) + 1), 2000), **DATA)
    count.set(xlim=events.window, ylabel="events so far", title=f"{len(events):,} events")
    time_axis(count, events)
    background(fit, truth=truth, ax=rate)
    name, residuals = fit.estimate.objective.name, fit.estimate.residuals()
    heading = f"{name}, {fit.estimate.kernel_name}, branching ratio {ratio}"
    rate.set_title(f"{events.label}: {heading}" if events.label else heading, **TEXT)
    ks_plot(residuals, ax=ks).set_title(f"KS test: p = {uniformity(residuals).pvalue:.2g}")
    return cast(Figure, rate.figure)


@styled
def fan(events: Events, t: Array, paths: Array, *, ax: Axes | None = None) -> Axes:
    """The count of events, from zero at the window's end: the recent past, then the forecast."""
    ax = axes(ax)
    past = np.linspace(max(events.window[0], 2 * t[0] - t[-1]), t[0], 300)
    counts = np.searchsorted(events.times, past, side="right") - len(events)
    ax.plot(past, counts, label="observed", **DATA)
    q = np.quantile(paths, [0.05, 0.25, 0.5, 0.75, 0.95], axis=0, method="inverted_cdf")
    ax.fill_between(t, q[0], q[4], alpha=0.2, linewidth=0, label="90%", **ESTIMATE)
    ax.fill_between(t, q[1], q[3], alpha=0.4, linewidth=0, label="50%", **ESTIMATE)
    ax.plot(t, q[2], label="median", **ESTIMATE)
    ax.set(xlim=(past[0], t[-1]), ylabel="events since the window's end")
    ax.yaxis.set_major_formatter(lambda y, _: f"{y:,g}" if y >= 0 else "")  # the past has no count
    ax.set_title(events.label, **TEXT)
    time_axis(ax, events)
    ax.legend(loc="upper left")
    return ax


@styled
def tracked(events: Events, mean: Array, band: tuple[Array, Array], *, ax: Axes | None) -> Axes:
    """The filter's estimate of the background, with its 95% band."""
    ax = axes(ax)
    t, mean, low, high = (_spread(v, 5000) for v in (events.times, mean, *band))
    ax.fill_between(t, low, high, step="post", alpha=0.25, linewidth=0, **ESTIMATE)
    ax.step(t, mean, where="post", label="background from the past only, 95% band", **ESTIMATE)
    _rate_axes(ax, events, mean.min(), mean.max())
    ax.legend(loc="upper left")
    ax.set_title(events.label, **TEXT)
    return ax


@styled
def analysis_figure(
    fit: Fitted,
    allowed: tuple[float, float],
    caps: Array,
    profiles: dict[str, Array],
    truth: Any,
    ax: Any,
) -> Figure:
    """The background, the ratio against the longest time scale allowed, and the KS plot."""
    ax = _panels(fit, ["AA", "BC"], [3.2, 3.2], width_ratios=[5, 2]) if ax is None else ax
    rate, ratio, ks = _three(ax, ": for the background, the ratio and the KS plot.")
    estimate = fit.estimate
    name, label = estimate.objective.name, estimate.events.label
    background(fit, truth=truth, ax=rate, spoken=True)
    can_tell = allowed[1] - allowed[0] <= TOO_WIDE
    heading = f"The background ({name})" if can_tell else f"One possible background ({name})"
    rate.set_title(f"{label}: {heading[0].lower()}{heading[1:]}" if label else heading, **TEXT)

    chosen = estimate.best.branching_ratio
    span = "range allowed" if can_tell else "range allowed: the data cannot tell"
    ratio.axhspan(*allowed, alpha=0.2, linewidth=0, label=span, **DATA)
    if can_tell:
        ratio.axhline(chosen, color="black", linewidth=1, label=f"estimate: {chosen:.2f}")
    leading = name if name in profiles else next(iter(profiles))
    for model, ratios in profiles.items():
        style = ESTIMATE | {"zorder": 3} if model == leading else OTHER
        ratio.plot(caps, ratios, "o-", markersize=4, label=model.split(" + ")[0], **style)
    ratio.set_yticks(np.linspace(0, 1, 6))
    top = max(1.0, allowed[1], *(ratios.max() for ratios in profiles.values()))
    ratio.set(xscale="log", xlim=(caps[0] / 1.3, caps[-1] * 1.3), ylim=(-0.02, min(top, 2) * 1.35))
    ratio.set(xlabel="longest time scale allowed", ylabel="branching ratio")
    ratio.set_title("The ratio, with no penalty on slow components")
    ratio.legend(loc="upper left", ncols=2, borderaxespad=0.2, columnspacing=1)
    _time_scale_ticks(ratio, estimate.events)
    ks_plot(estimate.residuals(), ax=ks).set_title("KS plot")
    return cast(Figure, rate.figure)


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
    ax.set_xticks(ticks, [re.sub("(?<=min)utes?|(?<=h)ours?", "", x) for x in labels], **TEXT)
    ax.xaxis.set_minor_locator(ticker.NullLocator())
