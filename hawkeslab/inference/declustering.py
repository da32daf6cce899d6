"""Stochastic declustering: which events were triggered, and by which earlier event."""

import numpy as np

from ..events import positive
from ..numerics import Array, Seed, Whole
from .estimate import Estimate

# The parent of an event that no event of its own stream triggered.
BACKGROUND = -1
ANOTHER_STREAM = -2
# Each record outweighs the one before by e to this power, so no parent is in an earlier record.
LOG_WEIGHT_OF_A_RECORD = 1000.0


def sample_parents(fit: Estimate, seed: Seed) -> Whole:
    """Draw the index of each event's parent, without visiting all n² pairs of events."""
    rng = np.random.default_rng(seed)
    t = fit.events.elapsed
    weights = fit.triggering.weights()
    head_starts = LOG_WEIGHT_OF_A_RECORD * fit.events.record_at(t)

    # First draw each event's cause. Take a uniform number from 0 to λ, and subtract the parts of λ
    # in turn. The part that takes it below 0 is the cause.
    remainder = rng.random(len(t)) * fit.intensity(t) - fit.curve.rate(t)
    parents = np.full(len(t), BACKGROUND)
    if fit.triggering.others:
        parents[remainder > 0] = ANOTHER_STREAM  # unless one of the components below claims it

    for alpha, beta, memory in fit.triggering.memories():
        part = alpha * beta * (memory[1:] - weights)
        children = np.flatnonzero((remainder > 0) & (remainder <= part))
        remainder -= part
        # Then draw the parent. An earlier event k has the weight w_k exp(β t_k) for every child, so
        # one cumulative sum serves them all. It is kept as a logarithm, to stay finite.
        log_totals = np.logaddexp.accumulate(beta * t + np.log(weights) + head_starts)
        log_targets = log_totals[children - 1] - rng.standard_exponential(len(children))
        parents[children] = np.searchsorted(log_totals, log_targets)
    return parents


def endogenous_share(fit: Estimate, elapsed: Array, width: float | None) -> Array:
    """The expected share of triggered events within width/2 of each time, or NaN if none is."""
    if width is None:
        width = fit.events.duration / 20
    half_width = positive("width", width) / 2
    first = np.searchsorted(fit.events.elapsed, elapsed - half_width, side="left")
    last = np.searchsorted(fit.events.elapsed, elapsed + half_width, side="right")
    counts = np.where(last > first, last - first, np.nan)

    chances = 1 - fit.background_probabilities()
    triggered_so_far = np.append(0.0, np.cumsum(chances))
    return np.asarray((triggered_so_far[last] - triggered_so_far[first]) / counts)
