"""The keys to the lesson "The U-shape"."""

from functools import cache

import numpy as np

import hawkeslab as hl

from ..numerics import Array
from ..widgets import Key

TRUTH = hl.UShape(middle=0.02, edge=0.12)
WANTED_DEVIATION = 0.004


def simulate_day(seed: int) -> hl.Events:
    """One of the lesson's days."""
    return hl.simulate(TRUTH, alpha=0.5, beta=1, window=(0, 22200), seed=seed, unit="s")


@cache
def fits() -> list[hl.Fit]:
    """The spline's fits to the lesson's hundred days."""
    return [hl.fit(simulate_day(seed), M=1) for seed in range(100)]


@cache
def inside() -> Array:
    """Whether the band covers the truth, with a row for each day and a column for each time."""
    t = np.linspace(0, 22200, 223)
    bands = [fit.band(t) for fit in fits()]
    return np.array([(low <= TRUTH(t)) & (TRUTH(t) <= high) for low, high in bands])


whole_curve = Key(
    lambda: inside().all(axis=1).mean(),
    hint="`inside` has a row for each day. Find the share of rows in which every entry is True.",
    mistakes={
        "That is the pointwise coverage. A day with even one miss must not count.": (
            lambda: inside().mean()
        ),
        "That is the share of times at which no day misses. Use the other axis.": (
            lambda: inside().all(axis=0).mean()
        ),
        "That counts a day if any of its times is covered. All of them must be.": 1,
        "Give a share from 0 to 1, and not a count or a percentage.": (
            lambda: inside().all(axis=1).sum()
        ),
    },
)


@cache
def constant_ratio(M: int) -> float:
    """The mean branching ratio of a constant background, over ten days."""
    found = [hl.fit(simulate_day(seed), hl.Constant(), M=M) for seed in range(10)]
    return float(np.mean([fit.branching_ratio for fit in found]))


constant_ratios = Key(
    lambda: [constant_ratio(1), constant_ratio(2)],
    names=["with_one", "with_two"],
    within=0.02,
    hint="Call constant_fits for each M, and average the fits' branching_ratio.",
    mistakes={
        "Those look like the spline's ratios. Use constant_fits.": [0.5, 0.5],
        "Give the ratio for M = 1 first.": lambda: [constant_ratio(2), constant_ratio(1)],
    },
)


def improvement() -> float:
    """How many times smaller the standard deviation of α must become."""
    return float(np.std([fit.branching_ratio for fit in fits()])) / WANTED_DEVIATION


longer_record = Key(
    lambda: improvement() ** 2,
    relative=0.2,
    hint="The standard deviation is proportional to 1/√n, where n is the number of events.",
    mistakes={
        "The standard deviation must fall by that factor. It falls only as 1/√n.": improvement,
        "Square the ratio of the standard deviations. You took its square root.": (
            lambda: improvement() ** 0.5
        ),
        "The record must be longer, so turn the ratio over.": lambda: improvement() ** -2,
    },
)
