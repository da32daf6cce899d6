"""The keys to the lesson "B-splines in natural time"."""

from functools import cache

import numpy as np

import hawkeslab as hl

from .. import textbook
from ..numerics import Array
from ..widgets import Key

# Exercise 1.

T = 22200
INTERVALS = 20 - 3


@cache
def _lengths_of_knot_intervals() -> Array:
    events = hl.simulate(hl.NewsShock(), alpha=0, beta=1, window=(0, T), seed=1)
    edges = np.r_[0, events.times, T]
    natural_times = np.arange(len(edges))
    natural_knots = np.linspace(0, natural_times[-1], INTERVALS + 1)
    knots = np.interp(natural_knots, natural_times, edges)
    return np.diff(knots)


def _shortest() -> float:
    return float(_lengths_of_knot_intervals().min())


def _longest() -> float:
    return float(_lengths_of_knot_intervals().max())


knot_intervals = Key(
    [_shortest, _longest],
    names=["shortest", "longest"],
    hint="`knot_times` gives the knots in seconds. You need the distances between neighbours.",
    mistakes={
        "You gave the first and the last knot. Take the differences first.": [0, T],
        "You gave the fixed width. In natural time, the lengths differ.": [T / INTERVALS] * 2,
        "The two values are in the wrong order.": [_longest, _shortest],
    },
)

# Exercise 2.


def _weights(rng: np.random.Generator) -> list[tuple[Array]]:
    return [(rng.uniform(-4, 1, m),) for m in (4, 9)]


doubled = Key(
    lambda a: a + np.log(2),
    cases=_weights,
    names=["the weights"],
    hint="Doubling μ adds a constant to log μ, and the basis functions add up to 1 everywhere.",
    mistakes={
        "Your weights double log μ, and so they square μ.": lambda a: 2 * a,
        "Your weights add 2 to log μ, and so they multiply μ by 7.4.": lambda a: a + 2,
        "Your weights halve μ. Check the sign.": lambda a: a - np.log(2),
    },
)

# Exercise 3.

fault = Key(
    [50 / 2, 50 / 0.01],
    names=["before", "during"],
    hint="A knot interval lasts until k events have come.",
    mistakes={
        "Divide by the rate. A higher rate gives a shorter knot interval.": [100, 0.5],
        "You gave the mean gaps between events. A knot interval holds k gaps.": [0.5, 100],
        "The two values are in the wrong order.": [50 / 0.01, 50 / 2],
    },
)

# Build 4: the basis.


def _sizes(rng: np.random.Generator) -> list[tuple[int, int]]:
    cases = []
    for fewest_events, fewest_weights in [(8, 4), (40, 7), (300, 12)]:
        n = fewest_events + int(rng.integers(20))
        m = fewest_weights + int(rng.integers(3))
        cases.append((n, m))
    return cases


def _reversed_cubics(n: int, m: int) -> Array:
    F = textbook.basis(n, m)
    for i, row in enumerate(F):
        j = i * (m - 3) // (n + 1)
        row[j : j + 4] = row[j : j + 4][::-1]
    return F


basis = Key(
    textbook.basis,
    cases=_sizes,
    relative=1e-7,
    names=["F"],
    hint="Each row adds up to 1, and row 0 starts 1/6, 4/6, 1/6, 0. Row i has the position i/h.",
    mistakes={
        "Each of your rows adds up to 6. Divide the four cubics by 6.": (
            lambda n, m: 6 * textbook.basis(n, m)
        ),
        "The four cubics are in the wrong order. Column j has (1 − u)³/6.": _reversed_cubics,
    },
)
