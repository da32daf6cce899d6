"""The keys to the lesson "The theory, and checking a fit"."""

from functools import partial

import numpy as np

import hawkeslab as hl

from .. import textbook
from ..numerics import Array
from ..widgets import Key

# Exercise 1.


def _counts(rng: np.random.Generator) -> list[tuple[Array]]:
    """Counts with Fano factors near 3, 6 and 25."""
    cases = []
    for fano in (3, 6, 25):
        counts = rng.negative_binomial(20, 1 / fano, size=1000)
        cases.append((counts.astype(float),))
    return cases


def _fano(counts: Array) -> float:
    return float(counts.var() / counts.mean())


ratio_from_counts = Key(
    lambda counts: 1 - 1 / np.sqrt(_fano(counts)),
    cases=_counts,
    names=["the branching ratio"],
    hint="Find the Fano factor φ of the counts, and solve φ = 1/(1 − α)² for α.",
    mistakes={
        "The square root is missing. The Fano factor is 1/(1 − α)².": (
            lambda counts: 1 - 1 / _fano(counts)
        ),
        "You gave the Fano factor. Now solve for α.": _fano,
        "You gave 1 − α.": lambda counts: 1 / np.sqrt(_fano(counts)),
        "Your ratio is upside down. The formula has 1 divided by the root of the Fano factor.": (
            lambda counts: 1 - np.sqrt(_fano(counts))
        ),
        "The Fano factor uses the variance, and not the standard deviation.": (
            lambda counts: 1 - np.sqrt(counts.mean() / counts.std())
        ),
    },
)

# Exercise 2.


def _rescaled_times(rng: np.random.Generator) -> list[tuple[Array, float]]:
    """The events come too early in the first case, and too late in the second."""
    cases = []
    for power in (2, 0.5, 1):
        n = int(rng.integers(200, 400))
        total = n * rng.uniform(1.1, 1.3)
        shares = np.sort(rng.uniform(size=n)) ** power
        cases.append((total * shares, total))
    return cases


def _differences(rescaled: Array, total: float) -> Array:
    n = len(rescaled)
    return np.asarray(np.arange(1, n + 1) - n * rescaled / total)


def _statistic(differences: Array) -> float:
    return float(np.abs(differences).max() / np.sqrt(len(differences)))


largest_drift = Key(
    lambda rescaled, total: _statistic(_differences(rescaled, total)),
    cases=_rescaled_times,
    relative=1e-6,
    names=["the statistic"],
    hint="At event i, the count N is i. Compare it with n Λ(t_i)/Λ(T).",
    mistakes={
        "The count can be too low as well as too high. Take the absolute value.": (
            lambda rescaled, total: _differences(rescaled, total).max() / np.sqrt(len(rescaled))
        ),
        "The count can be too high as well as too low. Take the absolute value.": (
            lambda rescaled, total: -_differences(rescaled, total).min() / np.sqrt(len(rescaled))
        ),
        "Divide the largest distance by √n.": (
            lambda rescaled, total: np.abs(_differences(rescaled, total)).max()
        ),
        "Your count starts at 0. At the first event, N is 1.": (
            lambda rescaled, total: _statistic(_differences(rescaled, total) - 1)
        ),
        "Multiply Λ by n/Λ(T), so that it ends at n.": (
            lambda rescaled, total: _statistic(_differences(rescaled, len(rescaled)))
        ),
    },
)

# Exercise 3.


def _records(rng: np.random.Generator) -> list[tuple[Array, float, float, float]]:
    cases = []
    for alpha in (0.3, 0.6):
        mu = rng.uniform(1, 2)
        beta = rng.uniform(2, 4)
        events = hl.simulate(mu, alpha, beta, window=(0, 200), seed=int(rng.integers(2**31)))
        cases.append((events.times, mu, alpha, beta))
    return cases


def _information(times: Array, parameters: Array) -> Array:
    """The outer-product estimate of the Fisher information, as in the lesson."""

    def log_intensity(mu: float, alpha: float, beta: float) -> Array:
        return np.asarray(np.log(mu + textbook.excitation_at_events(times, [alpha], [beta])))

    rows = []
    for shift in 1e-6 * np.eye(3):
        above = log_intensity(*(parameters + shift))
        below = log_intensity(*(parameters - shift))
        rows.append((above - below) / 2e-6)
    gradients = np.array(rows)
    return np.asarray(gradients @ gradients.T)


def _variance(index: int, times: Array, *parameters: float) -> float:
    covariance = np.linalg.inv(_information(times, np.array(parameters)))
    return float(covariance[index, index])


def _standard_error(index: int, times: Array, *parameters: float) -> float:
    return float(np.sqrt(_variance(index, times, *parameters)))


def _without_inverting(times: Array, *parameters: float) -> float:
    information = _information(times, np.array(parameters))
    return float(1 / np.sqrt(information[1, 1]))


error_of_alpha = Key(
    partial(_standard_error, 1),
    cases=_records,
    relative=1e-3,
    names=["the standard error"],
    hint="The inverse of the information is the covariance matrix of μ, α and β.",
    mistakes={
        "Your value would be right if μ and β were known. Invert the whole matrix first.": (
            _without_inverting
        ),
        "You gave the variance. The standard error is its square root.": partial(_variance, 1),
        "You gave the standard error of μ. The index of α is 1.": partial(_standard_error, 0),
        "You gave the standard error of β. The index of α is 1.": partial(_standard_error, 2),
    },
)
