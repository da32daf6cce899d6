"""Two ways in which triggering can hide from every model here. They are not in the paper."""

import numpy as np

from ..events.wording import length, rounded
from ..model.timeline import gaps_of
from ..numerics import Array
from . import tuning
from .estimate import Estimate


def ratio_hidden_by_the_clock(fit: Estimate) -> float:
    """The largest ratio that triggering within one step of a coarse clock could have.

    Such triggering shows only in the scatter of the counts. With a ratio r, their variance is
    1/(1 − r)² times their mean. We measure it between neighbouring steps, so that slow changes of
    the background cancel.
    """
    was_jittered = len(fit.events.centres) > 0
    is_coarse = fit.events.resolution >= tuning.COARSE_CLOCK * fit.objective.timeline.mean_gap
    if not (was_jittered and is_coarse):
        return 0.0

    counts, lengths = _counts_by_step(fit)
    is_whole = lengths > tuning.WHOLE_STEP_SHARE * np.median(lengths[counts > 0])
    if is_whole.sum() < 3:  # too few steps to measure any scatter
        return 1.0
    dispersion = _largest_dispersion(counts[is_whole], lengths[is_whole])
    return float(1 - max(dispersion, 1.0) ** -0.5)


def _counts_by_step(fit: Estimate) -> tuple[Array, Array]:
    """The number of events in each step of the clock, and for how long each step was observed."""
    events = fit.events
    step = events.resolution
    # Months differ in length, so we round each distance between stamps, and not each stamp.
    centres, events_at_centre = np.unique(events.centres, return_counts=True)
    step_numbers = np.append(0, np.cumsum(np.rint(np.diff(centres) / step))).astype(int)
    counts = np.bincount(step_numbers, weights=events_at_centre).astype(float)

    middles = np.interp(np.arange(len(counts)), step_numbers, centres)
    edges = np.clip([middles - step / 2, middles + step / 2], 0, events.duration)
    if fit.objective.exposure:  # its clock skips the pauses, and evens out any cycle
        edges = fit.objective.exposure.warp(edges)
    starts, ends = edges
    return counts, ends - starts


def _largest_dispersion(counts: Array, lengths: Array) -> float:
    """An upper confidence bound on the variance of the counts, over that of Poisson counts."""
    from scipy.special import chdtri  # a plain fit must not wait for it to load

    rates = counts / lengths
    shared_rates = (rates[1:] + rates[:-1]) / 2
    poisson_variances = shared_rates * (1 / lengths[1:] + 1 / lengths[:-1])
    dispersion = np.sum(np.diff(rates) ** 2) / poisson_variances.sum()
    freedom = 2 / 3 * (len(rates) - 1)  # neighbouring differences share a count
    return float(dispersion * freedom / chdtri(freedom, 1 - tuning.DISPERSION_TAIL))


def coarse_clock_text(fit: Estimate, hidden: float) -> str:
    """Why triggering with a ratio of up to `hidden` cannot be ruled out."""
    events = fit.events
    count = rounded(events.resolution / fit.objective.timeline.mean_gap)
    return (
        f"The clock is too coarse to rule triggering out: a step of "
        f"{length(events, events.resolution)} holds about {count} events. Triggering within one "
        f"step shows only in the scatter of the counts, which allows a ratio of up to {hidden:.2f}."
    )


def is_one_episode(fit: Estimate) -> bool:
    """Does most of the background belong to one rise and fall? An outbreak looks the same."""
    counts = fit.curve.integrals()
    gaps = gaps_of(fit.objective.warped_events)
    mean_rate = counts.sum() / gaps.sum()
    relative_rates = counts / np.maximum(gaps, 1e-300) / mean_rate
    return _has_a_quiet_time(relative_rates, gaps) and _one_episode_dominates(
        relative_rates, counts
    )


def _has_a_quiet_time(relative_rates: Array, gaps: Array) -> bool:
    """Is the background ever far below its mean, as it is before or after an outbreak?"""
    order = np.argsort(relative_rates)
    time_below = np.cumsum(gaps[order])
    quiet_gap = order[np.searchsorted(time_below, tuning.QUIET_TIME_SHARE * gaps.sum())]
    quiet_rate = relative_rates[quiet_gap]

    rate_at_an_end = max(relative_rates[1], relative_rates[-2])
    window_cuts_the_peak = rate_at_an_end > tuning.CUT_PEAK_FACTOR * quiet_rate
    if window_cuts_the_peak:
        return bool(quiet_rate < tuning.QUIET_RATE_OF_A_CUT_PEAK)
    return bool(quiet_rate < tuning.QUIET_RATE)


def _one_episode_dominates(relative_rates: Array, counts: Array) -> bool:
    """An episode is an unbroken stretch above the mean rate. Is one far larger than the rest?"""
    is_busy = relative_rates > 1
    starts_a_stretch = np.diff(is_busy, prepend=False)
    stretch_numbers = np.cumsum(starts_a_stretch)
    episodes = np.bincount(stretch_numbers, weights=np.where(is_busy, counts, 0.0))
    return bool(episodes.max() > tuning.ONE_EPISODE_SHARE * episodes.sum())
