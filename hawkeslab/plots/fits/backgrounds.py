"""The figure of a fitted background rate over time."""

import numpy as np
from matplotlib.axes import Axes

from ...events import Events
from ...events.wording import rate_unit
from ...inference.estimate import Estimate, Fitted
from ...model.exposure import Cycle, Exposure
from ...model.simulation.rates import Rate, rates_at
from ...numerics import Array
from ..axes import given_or_new, rate_axes, thinned
from ..style import DATA, ESTIMATE, TEXT, TRUTH, styled

MOST_CYCLES = 20  # More cycles than this would blur into a band, so the curve leaves them out.
EVENTS_PER_BIN = 20  # The histogram of all events aims at this, with 5 to 100 bins.
LEAST_OBSERVED = 0.01  # A bin with less than this share of a full bin's observed time is not drawn.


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
    ax = given_or_new(ax)
    estimate = fit.estimate
    events = estimate.events
    if spoken:
        scale, unit = rate_unit(events, len(events) / events.observed)
    else:
        scale, unit = 1.0, events.per_unit

    if estimate.objective.exposure:
        _shade_pauses(ax, events)
    raw_rates = _draw_histogram(ax, events, scale)
    mu = _draw_curves(ax, estimate, truth, scale)

    lowest = float(np.nanquantile(mu, 0.05))
    if lowest == 0:
        lowest = float(raw_rates[raw_rates > 0].min())
    highest = max(np.nanmax(raw_rates), np.nanmax(mu))
    rate_axes(ax, events, lowest, highest, unit)
    ax.legend(loc="upper left", ncols=3, borderaxespad=0.2, columnspacing=1)
    ax.set_title(events.label, **TEXT)
    return ax


def _shade_pauses(ax: Axes, events: Events) -> None:
    spans = [(start, end - start) for start, end in events.pauses]
    ax.broken_barh(spans, (0, 1), transform=ax.get_xaxis_transform(), alpha=0.15, **DATA)


def _draw_histogram(ax: Axes, events: Events, scale: float) -> Array:
    """Draw the raw rate of all events, times `scale`. Returns the height of each bin."""
    bins = int(np.clip(len(events) / EVENTS_PER_BIN, 5, 100))
    counts, edges = np.histogram(events.elapsed, bins, range=(0, events.duration))
    observed = np.diff(edges)
    if len(events.unobserved):
        observed = np.diff(Exposure(events).warp(edges))
    is_observed = observed > LEAST_OBSERVED * observed.max()
    rates = scale * counts / np.where(is_observed, observed, np.nan)
    ax.stairs(rates, edges + events.window[0], baseline=None, label="all events", **DATA)
    return np.asarray(rates)


def _draw_curves(ax: Axes, fit: Estimate, truth: Rate | None, scale: float) -> Array:
    """Draw μ with its band, and any truth, times `scale`. Returns the heights of μ's curve."""
    t = _times_to_draw(fit.events)
    elapsed = fit.events.since_start(t)
    factor = _factors(fit, elapsed, scale)
    mu = factor * fit.curve.rate(elapsed)
    low, high = fit.band(elapsed)
    label = "background without its cycle" if _hidden_cycles(fit) else "background, 95% band"

    ax.fill_between(t, factor * low, factor * high, alpha=0.25, linewidth=0, **ESTIMATE)
    ax.plot(t, mu, label=label, **ESTIMATE)
    if truth is not None:
        ax.plot(t, factor * rates_at(truth, t), label="truth", **TRUTH)
    return mu


def _times_to_draw(events: Events) -> Array:
    """Times that are even on the clock and even among the events, so that no burst is missed."""
    t = np.union1d(np.linspace(*events.window, 300), thinned(events.times, 400))
    if events.pauses:  # A time within each pause breaks the curve there.
        middles = np.mean(events.pauses, axis=1)
        t = np.union1d(t, thinned(middles, 400))
    return t


def _hidden_cycles(fit: Estimate) -> list[Cycle]:
    """The cycles that repeat too often to be drawn."""
    return [one for one in fit.objective.cycles if fit.events.duration > MOST_CYCLES * one.period]


def _factors(fit: Estimate, elapsed: Array, scale: float) -> Array:
    """What to multiply a rate by at each time. It is NaN in a pause, where nothing is drawn."""
    factors = np.full(len(elapsed), scale)
    exposure = fit.objective.exposure
    if not exposure:
        return factors
    for cycle in _hidden_cycles(fit):
        factors /= cycle.level(elapsed)
    is_paused = exposure.level(elapsed) == 0
    factors[is_paused] = np.nan
    return factors
