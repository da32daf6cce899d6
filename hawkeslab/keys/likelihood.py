"""The keys to the exercises of "Likelihood and time rescaling"."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import hawkeslab as hl

from .. import textbook
from ..numerics import Array
from ..widgets import Key

Case = tuple[Any, ...]


def _counts_and_windows(rng: np.random.Generator) -> list[Case]:
    fast = (int(rng.integers(250, 350)), rng.uniform(40, 60))
    slow = (int(rng.integers(30, 50)), rng.uniform(800, 1200))
    return [fast, slow]


best_poisson = Key(
    lambda n, T: n * np.log(n / T) - n,
    cases=_counts_and_windows,
    hint="With α = 0 the intensity is μ everywhere. Write down log L, and set its slope to zero.",
    mistakes={
        "That is the first term alone. Subtract the compensator.": lambda n, T: n * np.log(n / T),
        "That is the best μ. Now put it into log L.": lambda n, T: n / T,
        "That is −log L. Change its sign.": lambda n, T: n - n * np.log(n / T),
    },
)


def _past_sums(times: Array, beta: float) -> Array:
    return textbook.excitation_at_events(times, [1 / beta], [beta])


def _future_sums(times: Array, beta: float) -> Array:
    return _past_sums(-times[::-1], beta)[::-1]


def _times_and_decays(rng: np.random.Generator) -> list[Case]:
    """The second is so long that exp(−β age) overflows at a negative age, as in real data."""
    short = (np.sort(rng.uniform(0, 2, 4)), rng.uniform(0.3, 0.6))
    long = (np.sort(rng.uniform(0, 500, 300)), rng.uniform(2, 3))
    return [short, long]


direct_sums = Key(
    _past_sums,
    cases=_times_and_decays,
    names=["the sums A"],
    hint=(
        "Each A is a sum over the entries of one row of `age` that are above 0. A result of nan "
        "means that np.exp overflowed at a negative age, which np.abs prevents."
    ),
    mistakes={
        "An event is not in its own past. Leave out the age 0.": (
            lambda times, beta: _past_sums(times, beta) + 1
        ),
        "Those are sums over later events. Check the axis of the sum, and the sign of the age.": (
            _future_sums
        ),
        "Those are sums over all the events. Keep only the ages above 0.": (
            lambda times, beta: _past_sums(times, beta) + 1 + _future_sums(times, beta)
        ),
    },
)

two_gaps = Key(
    [2, 4],
    names=["first_gap", "second_gap"],
    hint="Sketch the intensity, mark the events, and find the area between each pair.",
    mistakes={
        "Those are the gaps in seconds. Give them in expected events.": [1, 5],
        "The intensity changes during the second gap. You kept its first value.": [2, 10],
        "The intensity changes during the second gap. You kept its last value.": [2, 2.5],
        "The two numbers are right, but their order is wrong.": [4, 2],
    },
)


def _mean_p_value() -> float:
    runs = [hl.simulate(0.5, 0.5, 2, window=(0, 1000), seed=seed) for seed in range(60)]
    fits = [hl.fit(run, hl.Constant(), M=1) for run in runs]
    return float(np.mean([fit.ks_test().pvalue for fit in fits]))


mean_p_value = Key(
    _mean_p_value,
    within=0.05,
    hint="Fit each run with hl.Constant() and M=1, and average the fits' ks_test().pvalue.",
    mistakes={"That is what the true parameters would give. Test each run's own fit.": 0.5},
)

# Build 2.


def _record(n: int, T: float, alpha: float, beta: float, rng: np.random.Generator) -> Case:
    """The arguments of a log-likelihood: n times, T, n + 1 background rates, α and β."""
    times = np.sort(rng.uniform(0, T, n))
    mu = rng.uniform(0.2, 2, n + 1)
    return times, T, mu, alpha, beta


def _records(rng: np.random.Generator) -> list[Case]:
    """No β is near 1, where α and αβ would be the same."""
    return [
        _record(5, 4.0, rng.uniform(0.4, 0.6), rng.uniform(1.5, 2.5), rng),
        _record(40, 30.0, rng.uniform(0.7, 0.9), rng.uniform(0.2, 0.4), rng),
        _record(400, 500.0, rng.uniform(0.1, 0.3), rng.uniform(6, 8), rng),
    ]


def _long_record(n: int) -> Case:
    return _record(n, float(n), 0.5, 2.0, np.random.default_rng(0))


def _log_likelihood(times: Array, T: float, mu: Array, alpha: float, beta: float) -> float:
    return textbook.log_likelihood(times, T, mu, [alpha], [beta])


def _with_intensities(
    wrong: Callable[[Array, Array, float, float], Array],
    times: Array,
    T: float,
    mu: Array,
    alpha: float,
    beta: float,
) -> float:
    """log L, but with `wrong(mu, K, alpha, beta)` as the intensities at the events."""
    K = textbook.excitation_at_events(times, [alpha], [beta])
    change = np.log(wrong(mu, K, alpha, beta) / (mu[1:] + K)).sum()
    return _log_likelihood(times, T, mu, alpha, beta) + float(change)


def _with_a_late_jump(times: Array, T: float, mu: Array, alpha: float, beta: float) -> float:
    """log L, but with αβ added after the decay. Each kernel then starts one event too late."""
    late = np.zeros(len(times))
    late[1:] = textbook.excitation_at_events(times[1:], [alpha], [beta]) + alpha * beta
    return _with_intensities(lambda *_: mu[1:] + late, times, T, mu, alpha, beta)


def _with_kernel_areas(
    share: float, times: Array, T: float, mu: Array, alpha: float, beta: float
) -> float:
    """log L, but with the same share of every kernel's area in the compensator."""
    right = textbook.triggered(times, [alpha], [beta], [T])[0]
    wrong = share * alpha * len(times)
    return _log_likelihood(times, T, mu, alpha, beta) + float(right - wrong)


log_likelihood = Key(
    _log_likelihood,
    cases=_records,
    names=["log L"],
    relative=1e-7,
    linear=_long_record,
    runaway="The exercise asks for one pass, with no sum over all earlier events at each step.",
    hint="Try your function on two events, and work out both terms of log L on paper.",
    mistakes={
        "Each event excites itself. K at an event counts only the earlier events.": (
            partial(_with_intensities, lambda mu, K, alpha, beta: mu[1:] + K + alpha * beta)
        ),
        "The newest kernel must decay over the gap too. Add αβ first, and then multiply.": (
            _with_a_late_jump
        ),
        "An event raises the excitation by the kernel's height αβ, and not by its area α.": (
            partial(_with_intensities, lambda mu, K, alpha, beta: mu[1:] + K / beta)
        ),
        "The rates are shifted by one place. At the events, use mu[1:].": (
            partial(_with_intensities, lambda mu, K, alpha, beta: mu[:-1] + K)
        ),
        "The kernels of the last events go on after T. Count only their area before T.": (
            partial(_with_kernel_areas, 1)
        ),
        "The compensator has only the background's term. Add the area under the kernels.": (
            partial(_with_kernel_areas, 0)
        ),
        "That is −log L. Change its sign.": lambda *record: -_log_likelihood(*record),
    },
)

# Build 3.


def _records_without_T(rng: np.random.Generator) -> list[Case]:
    return [(times, mu, alpha, beta) for times, _, mu, alpha, beta in _records(rng)]


def _rescale(times: Array, mu: Array, alpha: float, beta: float) -> Array:
    gaps = np.diff(times, prepend=0)
    background = np.cumsum(mu[:-1] * gaps)
    return background + textbook.triggered(times, [alpha], [beta], times)


rescaled_times = Key(
    _rescale,
    cases=_records_without_T,
    names=["the rescaled times"],
    relative=1e-7,
    hint="Try your function on two events, and work out the integral of λ over each gap on paper.",
    mistakes={
        "Those are the rescaled gaps. The times are their running total.": (
            lambda *record: np.diff(_rescale(*record), prepend=0)
        ),
        "That is the background's term alone. Add the area under the excitation.": (
            lambda times, mu, alpha, beta: _rescale(times, mu, 0, beta)
        ),
        "The excitation's term is β times too large. Its integral over a gap has a factor 1/β.": (
            lambda times, mu, alpha, beta: _rescale(times, mu, alpha * beta, beta)
        ),
        "An event raises the excitation by the kernel's height αβ, and not by its area α.": (
            lambda times, mu, alpha, beta: _rescale(times, mu, alpha / beta, beta)
        ),
        "The rates are shifted by one place. The gap that ends at the first event has mu[0].": (
            lambda times, mu, alpha, beta: _rescale(times, np.roll(mu, -1), alpha, beta)
        ),
    },
)
