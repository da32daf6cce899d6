"""Turn a day's rounded stamps into distinct event times, by moving each a little at random."""

import datetime

import numpy as np

from ..events import whole
from ..events.clock import infer_resolution, jitter
from ..numerics import Array, Seed
from .hours import DAY_SECONDS
from .price_grid import on_grid

NANOSECOND = 1e-9


def root_seed(seed: Seed) -> int:
    """One whole number that, together with a date, seeds that day's jitter."""
    if seed is None or isinstance(seed, np.random.Generator):
        return int(np.random.default_rng(seed).integers(2**63))
    return whole("seed", seed, 0, 2**128)


def clock_step(stamps: Array) -> float:
    """The resolution of the clock that gave these stamps, in seconds."""
    rounding_error = float(np.spacing(float(DAY_SECONDS)))
    step = infer_resolution(stamps, rounding_error)
    if step <= 1 or step % 60 == 0:
        return step or NANOSECOND
    # A day with few trades can fall on a grid of 2 s or 5 s by chance. The clock is then taken to
    # count in the largest of 1 s, 0.1 s, 0.01 s and so on that fits.
    for decimals in range(9):
        if on_grid(np.array(step * 10**decimals)):
            return 10.0**-decimals
    return NANOSECOND


def jittered_times(
    stamps: Array, step: float, window: tuple[float, float], seed: Seed, date: datetime.date
) -> Array:
    """Move each stamp by up to half a step within the window, and sort the results."""
    # Seeding by date makes a day's events the same whichever other days are read with it.
    rng = np.random.default_rng([root_seed(seed), date.toordinal()])
    times = np.sort(jitter(stamps, step, window, rng))
    return _separate_ties(times, end=window[1])


def _separate_ties(times: Array, end: float) -> Array:
    """Make sorted times increase strictly, by the smallest moves that keep them at or before `end`.

    A nanosecond holds so few floats that two random draws within it can be equal.
    """
    # Read as integers, the bits of positive floats keep their order, and adding 1 gives the next
    # float. Integers increase strictly exactly if, less their ranks, they never decrease.
    rank = np.arange(len(times))
    less_rank = np.maximum.accumulate(times.view(np.int64) - rank)
    highest = np.float64(end).view(np.int64) - rank[-1]
    bits = np.minimum(less_rank, highest) + rank
    return np.asarray(bits.view(np.float64))
