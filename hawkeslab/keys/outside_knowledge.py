"""The keys to the lesson "Using outside knowledge"."""

import numpy as np
from numpy.random import Generator

from ..numerics import Array
from ..widgets import Key


def _ends(b: float, error: float) -> Array:
    return np.array([b - 1.96 * error, b + 1.96 * error])


def _factor_ends(b: float, error: float, rise: float) -> tuple[float, float]:
    low, high = np.exp(rise * _ends(b, error))
    return low, high


def _coefficients_and_rises(rng: Generator) -> list[tuple[float, float, float]]:
    cases = []
    for sign in (1, -1):
        b = sign * rng.uniform(0.2, 0.8)
        error = rng.uniform(0.05, 0.15)
        rise = rng.uniform(2, 4)
        cases.append((b, error, rise))
    return cases


factor_interval = Key(
    _factor_ends,
    cases=_coefficients_and_rises,
    names=["the low end", "the high end"],
    hint="The factor is exp(b × rise). Each end of the interval for b gives one end for it.",
    mistakes={
        "That is the change in log μ. The factor is its exponential.": (
            lambda b, error, rise: tuple(rise * _ends(b, error))
        ),
        "The rise belongs inside the exponential.": (
            lambda b, error, rise: tuple(rise * np.exp(_ends(b, error)))
        ),
        "That is the factor for a rise of 1.": lambda b, error, rise: _factor_ends(b, error, 1),
        "The rise multiplies the error too.": (
            lambda b, error, rise: _factor_ends(b, error / rise, rise)
        ),
        "A 95% interval reaches 1.96 standard errors to each side.": (
            lambda b, error, rise: _factor_ends(b, error / 1.96, rise)
        ),
        "Return the low end first.": lambda b, error, rise: _factor_ends(b, error, rise)[::-1],
    },
)


def _factor(x: Array, counts: Array) -> float:
    return float(counts[x == 1].mean() / counts[x == 0].mean())


def _rows_and_counts(rng: Generator) -> list[tuple[Array, Array]]:
    cases = []
    for ones, factor in ((10, 3.0), (30, 0.3)):  # of 40 rows, so that sums differ from means
        x = rng.permutation(np.repeat([1, 0], [ones, 40 - ones]))
        counts = rng.poisson(20 * factor**x)
        cases.append((x, counts))
    return cases


coefficient = Key(
    lambda x, counts: np.log(_factor(x, counts)),
    cases=_rows_and_counts,
    hint="The rate where x = 1 is exp(b) times the rate where x = 0.",
    mistakes={
        "That is the factor. The coefficient is its logarithm.": _factor,
        "The two kinds of row are not equally many. Compare means, and not sums.": (
            lambda x, counts: np.log(counts[x == 1].sum() / counts[x == 0].sum())
        ),
        "The sign is wrong. b is positive if the rows with x = 1 have more events.": (
            lambda x, counts: -np.log(_factor(x, counts))
        ),
        "Compare with the rows that have x = 0, and not with all the rows.": (
            lambda x, counts: np.log(counts[x == 1].mean() / counts.mean())
        ),
    },
)


def _share_with_ours(is_counted: Array) -> float:
    return float((1 + is_counted.sum()) / (1 + len(is_counted)))


def _statistics(rng: Generator) -> list[tuple[float, Array]]:
    """Our D is in turn 0, which ties with others, then above all others, and then among them."""
    positive = rng.exponential(2, rng.integers(8, 20))
    simulated = rng.permutation(np.append(positive, np.zeros(5)))
    return [(ours, simulated) for ours in (0.0, positive.max() + 1, float(rng.choice(positive)))]


p_value = Key(
    lambda ours, simulated: _share_with_ours(simulated >= ours),
    cases=_statistics,
    hint="The p-value is the share of all the records, ours included, with a D of at least ours.",
    mistakes={
        "Count our own record too, or the p-value could be 0.": (
            lambda ours, simulated: np.mean(simulated >= ours)
        ),
        "An equal value counts too. Many records have exactly D = 0.": (
            lambda ours, simulated: _share_with_ours(simulated > ours)
        ),
        "A large D speaks against the null model. Count the values that are at least ours.": (
            lambda ours, simulated: _share_with_ours(simulated <= ours)
        ),
        "Our own record also belongs in the total that you divide by.": (
            lambda ours, simulated: (1 + np.sum(simulated >= ours)) / len(simulated)
        ),
    },
)
