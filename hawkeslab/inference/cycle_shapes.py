"""The shape of a cycle, by a smoothed Poisson regression of the counts in its parts.

The log of the shape is a sum of waves. Their sizes have a Gaussian prior that falls with the
frequency, as a random walk's does, so the shape can be smooth or have edges. The evidence sets how
large the waves may be, and shrinks them to nothing where there is no rhythm.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..events import Events
from ..model.exposure import Cycle, Exposure
from ..numerics import Array, Mask, Whole
from .estimate import Estimate

PARTS = 96  # of any period but a week. In a day, each is a quarter of an hour
HOURS_IN_A_DAY = 24
DAYS_IN_A_WEEK = 7
HOURS_IN_A_WEEK = 168

EM_STEPS = 3  # in one update of the shape
NEWTON_STEPS = 25
# The prior variances change only in these steps, so that Newton's method settles before and after.
STEPS_THAT_UPDATE_VARIANCES = range(4, 20)


class FirstShape(NamedTuple):
    """A cycle, and what it gains in log evidence over a constant rate."""

    cycle: Cycle
    gain: float


def first_shape(events: Events, flat: Cycle) -> FirstShape:
    """The rhythm of all the events, as if none were triggered."""
    shapes = []
    for size in _sizes_to_try(events, flat):
        shapes.append(_shape_of_raw_counts(events, replace(flat, shape=np.ones(size))))
    return max(shapes, key=lambda shape: shape.gain)


def _sizes_to_try(events: Events, flat: Cycle) -> list[int]:
    """A day is also tried in whole hours, which suit a rhythm that follows a timetable."""
    if len(flat.shape) != PARTS:
        return [len(flat.shape)]
    # A part that no stamp can fall in would look like a lull.
    stamps_skip_parts = events.resolution > flat.width * 1.01 and not events.spread
    if stamps_skip_parts:
        return [HOURS_IN_A_DAY]
    return [PARTS, HOURS_IN_A_DAY]


def _shape_of_raw_counts(events: Events, flat: Cycle) -> FirstShape:
    clock = Exposure(events, [flat])
    expected = _sum_by_part(flat, flat.parts(clock.middles), np.diff(clock.ticks))
    expected *= len(events) / expected.sum()
    counts = _sum_by_part(flat, flat.parts(events.elapsed), np.ones(len(events)))
    cycle = _smooth(flat, counts, expected)
    relative_rates = cycle.shape * len(events) / (expected @ cycle.shape)
    return FirstShape(cycle, gain=float(counts @ np.log(relative_rates) - cycle.cost))


def next_shape(fit: Estimate, cycle: Cycle) -> Cycle:
    """The shape that suits this fit. Each event counts by its chance of being background."""
    t = fit.events.elapsed
    parts = cycle.parts(t)
    K = fit.triggering.rate(t)
    without_cycle = fit.curve.rate(t) / cycle.shape[parts]
    expected = _expected_without_cycle(fit, cycle)

    scale = 1.0
    for _ in range(EM_STEPS):
        mu = scale * without_cycle * cycle.shape[parts]
        chances = mu / (mu + K)
        counts = _sum_by_part(cycle, parts, chances)
        # An event that may be triggered carries less information: the square of its chance.
        information_per_count = chances @ chances / chances.sum()
        cycle = _smooth(cycle, counts * information_per_count, expected)
        scale = counts.sum() / (expected @ cycle.shape)
    return cycle


def _expected_without_cycle(fit: Estimate, cycle: Cycle) -> Array:
    """How many background events each part would hold if the shape were flat."""
    clock = fit.objective.exposure
    assert clock
    in_each_piece = clock.integrals(fit.curve)
    return _sum_by_part(cycle, cycle.parts(clock.middles), in_each_piece) / cycle.shape


def _sum_by_part(cycle: Cycle, parts: Whole, values: Array) -> Array:
    return np.bincount(parts, weights=values, minlength=len(cycle.shape)).astype(float)


def _smooth(cycle: Cycle, counts: Array, expected: Array) -> Cycle:
    """The cycle with the shape that best explains these counts, given the `expected` ones."""
    log_shape, cost = _regress(counts, expected)
    shape = np.exp(np.maximum(log_shape - log_shape.max(), -20))  # no part may have a rate of 0
    # The events say nothing about a part that always falls in a pause, so it gets the average.
    observed = expected > 1e-9 * expected.max()
    shape = np.where(observed, shape / shape[observed].mean(), 1.0)
    return replace(cycle, shape=shape, cost=cost, observed=observed)


def _regress(counts: Array, expected: Array) -> tuple[Array, float]:
    """Poisson regression on the waves, by Newton's method, with MacKay's update of the variances.

    Returns the log of the shape, and what its freedom costs in log evidence.
    """
    waves, groups = _waves(len(counts))
    sizes = np.zeros(waves.shape[1])
    variances = np.ones(groups.shape[1])
    for number in range(NEWTON_STEPS):
        fitted = expected * np.exp(waves @ sizes)
        fitted *= counts.sum() / fitted.sum()  # the level belongs to the background, not the shape
        centred = waves - fitted @ waves / fitted.sum()
        precisions = 1 / (groups @ variances)
        hessian = centred.T * fitted @ centred + np.diag(precisions)
        covariance = np.linalg.inv(hessian)
        step = covariance @ (waves.T @ (counts - fitted) - precisions * sizes)
        sizes += step / max(1, np.abs(waves @ step).max() / 2)  # the log shape moves by at most 2
        if number in STEPS_THAT_UPDATE_VARIANCES:
            freedom = (1 - precisions * np.diag(covariance)) @ groups
            variances = np.clip(sizes**2 @ groups / np.maximum(freedom, 1e-9), 1e-6, 100)

    log_determinant = np.linalg.slogdet(hessian).logabsdet
    occam = (sizes @ (precisions * sizes) + log_determinant - np.log(precisions).sum()) / 2
    return waves @ sizes, float(occam + len(variances))  # each variance costs 1, as in ABIC


def _waves(size: int) -> tuple[Array, Mask]:
    """Cosines and sines on `size` parts, one to a column, and a table of each wave's group.

    Each group has a prior variance of its own. The groups are the first wave of a day, the other
    waves of a day, and the waves that tell one weekday from another.
    """
    days = 1
    if size == HOURS_IN_A_WEEK:
        days = DAYS_IN_A_WEEK
    frequencies = np.arange(1, (size + 1) // 2)
    angles = 2 * np.pi * np.outer(np.arange(size) + 0.5, frequencies) / size
    damping = np.maximum(frequencies / days, 1)
    waves = np.hstack([np.cos(angles) / damping, np.sin(angles) / damping])

    is_first_daily = frequencies == days
    is_daily = frequencies % days == 0
    labels = np.tile(np.select([is_first_daily, is_daily], [0, 1], default=2), 2)
    return waves, labels[:, None] == np.unique(labels)
