"""The keys to the lesson "EM, and the kernel's shape"."""

import numpy as np
from numpy.random import Generator

from ..numerics import Array
from ..widgets import Key

_IMMIGRANTS = 1.9
_CHILDREN = 2.1
_TOTAL_DELAY = 2.4
_MU = _IMMIGRANTS / 10
_ALPHA = _CHILDREN / 4
_BETA = _CHILDREN / _TOTAL_DELAY

m_step_by_hand = Key(
    [_MU, _ALPHA, _BETA],
    names=["μ", "α", "β"],
    hint="You need three sums: of the immigrants, of the children, and of each p_ij times its lag.",
    mistakes={
        "Your last value is the mean delay. β is one over it.": [_MU, _ALPHA, 1 / _BETA],
        "Every event can be a parent, so α divides by all four.": (
            [_MU, _CHILDREN / _IMMIGRANTS, _BETA]
        ),
        "μ is a rate, so divide by the window's length of 10 s.": [_IMMIGRANTS / 4, _ALPHA, _BETA],
        "Some pairs have a lag of 2 s. Multiply each p_ij by its own lag.": [_MU, _ALPHA, 1],
    },
)


def _kernels(times: Array, alpha: float, beta: float) -> Array:
    """Row i, column j: the kernel of event j at the time of event i."""
    lag: Array = np.subtract.outer(times, times)
    return alpha * beta * np.exp(-beta * np.abs(lag)) * (lag > 0)


def _probabilities(g: Array, mu: float) -> Array:
    intensity: Array = mu + g.sum(axis=1)
    return g / intensity[:, None]


def _column_sums(table: Array) -> Array:
    return np.asarray(table.sum(axis=0))


def _children(times: Array, mu: float, alpha: float, beta: float) -> Array:
    return _column_sums(_probabilities(_kernels(times, alpha, beta), mu))


def _row_sums(times: Array, mu: float, alpha: float, beta: float) -> Array:
    return _column_sums(_probabilities(_kernels(times, alpha, beta), mu).T)


def _without_background(times: Array, mu: float, alpha: float, beta: float) -> Array:
    return _children(times, 1e-300, alpha, beta)  # not 0, which would give 0/0 in the first row


def _without_beta(times: Array, mu: float, alpha: float, beta: float) -> Array:
    return _children(times, mu, alpha / beta, beta)


def _with_own_kernel(times: Array, mu: float, alpha: float, beta: float) -> Array:
    g = _kernels(times, alpha, beta) + alpha * beta * np.eye(len(times))
    return _column_sums(_probabilities(g, mu))


def _with_later_parents(times: Array, mu: float, alpha: float, beta: float) -> Array:
    return _column_sums(_probabilities(_kernels(times, alpha, beta).T, mu))


def _with_parents_intensity(times: Array, mu: float, alpha: float, beta: float) -> Array:
    g = _kernels(times, alpha, beta)
    return _column_sums(g / (mu + g.sum(axis=1)))


def _times_and_parameters(rng: Generator) -> list[tuple[Array, float, float, float]]:
    cases = []
    for n in (5, 40):
        times = np.cumsum(rng.exponential(0.5, n))
        mu = rng.uniform(0.2, 0.6)
        alpha = rng.uniform(0.3, 0.8)
        beta = rng.uniform(1.5, 3)
        cases.append((times, mu, alpha, beta))
    return cases


expected_children = Key(
    _children,
    cases=_times_and_parameters,
    hint="p_ij is g(t_i − t_j) / λ(t_i). The result has one sum over i for each event j.",
    mistakes={
        "Those are the probabilities of being a child. Add up over the other index.": _row_sums,
        "The background is one of the causes, so the intensity includes μ.": _without_background,
        "A kernel starts at the height αβ, and not at α.": _without_beta,
        "An event cannot be its own parent. The kernel is 0 at the lag 0.": _with_own_kernel,
        "A parent comes before its child. Keep the positive lags.": _with_later_parents,
        "You divided each column by an intensity. To divide each row, use intensity[:, None].": (
            _with_parents_intensity
        ),
    },
)


def _immigrants(times: Array, p_outside: Array, knots: Array) -> Array:
    return np.histogram(times, knots, weights=p_outside)[0]


def _rates(times: Array, p_outside: Array, knots: Array) -> Array:
    return _immigrants(times, p_outside, knots) / np.diff(knots)


def _times_and_knots(rng: Generator) -> list[tuple[Array, Array, Array]]:
    cases = []
    for pieces in (3, 5):
        lengths = rng.uniform(10, 15, pieces) * np.arange(1, pieces + 1)  # never all equal
        knots = np.append(0, np.cumsum(lengths))
        times = np.sort(rng.uniform(0, knots[-1], 300))
        cases.append((times, rng.uniform(0, 0.8, 300), knots))
    return cases


piece_rates = Key(
    _rates,
    cases=_times_and_knots,
    hint="A piece's rate is its expected number of immigrants, divided by its length.",
    mistakes={
        "That counts every event as an immigrant. Count each by its probability.": (
            lambda times, p_outside, knots: _rates(times, np.ones(len(times)), knots)
        ),
        "Those are counts. Divide each by the length of its piece.": _immigrants,
        "Those are the rates of children. p_outside is the probability of an immigrant.": (
            lambda times, p_outside, knots: _rates(times, 1 - p_outside, knots)
        ),
        "The pieces differ in length. Divide each count by the length of its own piece.": (
            lambda times, p_outside, knots: _immigrants(times, p_outside, knots) / knots[1]
        ),
    },
)
