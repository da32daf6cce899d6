"""Who triggered what. Each part of the intensity at an event is a possible cause of it."""

import numpy as np
from numpy.typing import NDArray

from ..events import Events, positive
from ..numerics import Array, Seed
from .estimate import Estimate


def background_probabilities(estimate: Estimate) -> Array:
    """μ/λ at each event."""
    t = estimate.events.elapsed
    return estimate.curve.rate(t) / estimate.intensity(t)


def sample_parents(estimate: Estimate, seed: Seed) -> NDArray[np.intp]:
    """Draw each event's parent, without visiting all n² pairs.

    −1 stands for the background, and −2 for an event of another stream.
    """
    rng = np.random.default_rng(seed)
    t, weights = estimate.events.elapsed, estimate.triggering.weights()
    # First the cause: lay the parts of the intensity end to end, and throw a dart at them.
    dart = rng.random(len(t)) * estimate.intensity(t) - estimate.curve.rate(t)
    parents = np.where((dart > 0) & bool(estimate.triggering.others), -2, -1)
    for alpha, beta, memory in estimate.triggering.memories():
        part = alpha * beta * (memory[1:] - weights)
        children = np.flatnonzero((dart > 0) & (dart <= part))
        dart -= part
        # Then the parent: an earlier event k has weight w_k exp(β t_k), whichever child asks.
        # So one running total serves all children, held as a logarithm to stay finite.
        totals = np.logaddexp.accumulate(beta * t + np.log(weights))
        targets = totals[children - 1] - rng.standard_exponential(len(children))
        parents[children] = np.searchsorted(totals, targets)
    return parents


def moving_share(events: Events, values: Array, elapsed: Array, width: float | None) -> Array:
    """The average of one value an event, over the events within width/2 of each time."""
    half = (events.duration / 20 if width is None else positive("width", width)) / 2
    first = np.searchsorted(events.elapsed, elapsed - half, side="left")
    last = np.searchsorted(events.elapsed, elapsed + half, side="right")
    totals = np.append(0.0, np.cumsum(values))
    return np.asarray((totals[last] - totals[first]) / np.where(last > first, last - first, np.nan))
