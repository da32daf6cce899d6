"""Two ways in which triggering can hide from every model here. They are not in the paper."""

import numpy as np

from ..model.timeline import gaps_of
from .estimate import Estimate

COARSE = 1.0  # events in a step of the clock, on average. With fewer, a kernel can show clusters
TAIL = 0.005  # the chance that the counts' true scatter is above our bound


def ratio_hidden_by_the_clock(fit: Estimate) -> float:
    """The largest ratio that triggering within one step of a coarse clock could have.

    Such triggering shows only in the scatter of the counts. With a ratio r, their variance is
    1/(1 − r)² times their mean. We measure it between neighbouring steps, so that slow changes of
    the background cancel.
    """
    events = fit.events
    step = events.resolution
    if not len(events.centres) or step < COARSE * fit.objective.timeline.mean_gap:
        return 0.0
    from scipy.special import chdtri  # a plain fit must not wait for it to load

    # Number the steps. Months differ in length, so round each distance and not each time.
    centres, occupied = np.unique(events.centres, return_counts=True)
    numbers = np.append(0, np.cumsum(np.rint(np.diff(centres) / step))).astype(int)
    counts = np.bincount(numbers, occupied)
    middles = np.interp(np.arange(len(counts)), numbers, centres)

    # How much of each step was observed, on the clock that evens out any cycle.
    edges = np.clip([middles - step / 2, middles + step / 2], 0, events.duration)
    if fit.objective.exposure:
        edges = fit.objective.exposure.warp(edges)
    lengths = edges[1] - edges[0]
    is_whole = lengths > 0.6 * np.median(lengths[counts > 0])
    rates, lengths = counts[is_whole] / lengths[is_whole], lengths[is_whole]
    if len(rates) < 3:
        return 1.0

    poisson_variances = (rates[1:] + rates[:-1]) / 2 * (1 / lengths[1:] + 1 / lengths[:-1])
    dispersion = np.sum(np.diff(rates) ** 2) / poisson_variances.sum()
    freedom = 2 / 3 * (len(rates) - 1)  # neighbouring differences share a count
    largest = dispersion * freedom / chdtri(freedom, 1 - TAIL)
    return float(1 - max(largest, 1.0) ** -0.5)


def is_one_episode(fit: Estimate) -> bool:
    """Does most of the background belong to one rise and fall? An outbreak looks the same."""
    counts = fit.curve.integrals()
    gaps = gaps_of(fit.objective.warped_events)
    mean_rate = counts.sum() / gaps.sum()
    rates = counts / np.maximum(gaps, 1e-300) / mean_rate

    # The quiet rate is the one that the background is under for 2% of the time.
    order = np.argsort(rates)
    quiet = rates[order][np.searchsorted(np.cumsum(gaps[order]), 0.02 * gaps.sum())]
    # A window that opens or closes on the peak shows only a part of the fall or of the rise.
    cuts_the_peak = max(rates[1], rates[-2]) > 10 * quiet and quiet < 1 / 2

    # An episode is an unbroken stretch above the mean rate.
    is_busy = rates > 1
    episodes = np.bincount(np.cumsum(np.diff(is_busy, prepend=False)), counts * is_busy)
    one_dominates = episodes.max() > 0.75 * episodes.sum()
    return bool((quiet < 1 / 5 or cuts_the_peak) and one_dominates)
