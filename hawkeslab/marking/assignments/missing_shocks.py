"""The data and the keys of assignment 2. Throughout, theta is (K, c, p, γ, b), and time is in days.

A shock's size is its magnitude minus 2.5. The catalogue is complete from the day `lasts` onwards.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy import integrate

from ...numerics import Array
from ...widgets import Key
from .parts import Assignment, Data, EstimateKey

WEEK = 7.0
USUAL_SIZES = 3.0  # most weeks have no larger aftershock
FEWEST_SHOCKS = 400
MOST_SHOCKS = 800
LN_10 = math.log(10)

Theta = Sequence[float] | Array
Case = tuple[Any, ...]


def _edge(t: Any, lasts: float) -> Any:
    """The smallest size that is recorded at the time t."""
    return 0.75 * np.log10(np.maximum(lasts / t, 1))


def _area(c: float, p: float, start: float, end: float, share: Callable[[float], float]) -> float:
    """The integral of share(age) (age + c)^−p. It is taken over log(age + c), which is smoother."""

    def integrand(x: float) -> float:
        return share(math.exp(x) - c) * math.exp((1 - p) * x)

    return integrate.quad(integrand, math.log(start + c), math.log(end + c), epsrel=1e-6)[0]


def _draw_truth(rng: np.random.Generator) -> list[float]:
    """K gives a branching ratio near 0.5. With few secondary shocks, γ could not be estimated."""
    c = rng.uniform(0.005, 0.03)
    p = rng.uniform(1.05, 1.25)
    gamma = rng.uniform(1.7, 2.1)
    b = rng.uniform(0.95, 1.25)
    slope = b * LN_10 - gamma
    mean_weight = b * LN_10 * -math.expm1(-slope * USUAL_SIZES) / slope
    K = rng.uniform(0.4, 0.6) / (mean_weight * _area(c, p, 0, WEEK, lambda age: 1))
    return [K, c, p, gamma, b]


def _draw_shocks(truth: list[float], lasts: float, rng: np.random.Generator) -> Array:
    """A row of time and size for each recorded shock. It gives up when there are too many."""
    K, c, p, gamma, b = truth
    direct_aftershocks = rng.uniform(200, 400)
    main_size = math.log(direct_aftershocks / _recorded_children(0, WEEK, lasts, truth)) / gamma
    shocks = [(0.0, round(main_size, 1))]
    for time, size in shocks:  # the list grows, so each child becomes a parent in its turn
        count = rng.poisson(K * math.exp(gamma * size) * c ** (1 - p) / (p - 1))
        times = (time + c * rng.pareto(p - 1, count)).round(7)
        sizes = rng.exponential(1 / (b * LN_10), count).round(3)
        is_in_week = (time < times) & (times < WEEK)
        times = times[is_in_week]
        sizes = sizes[is_in_week]
        is_recorded = sizes >= _edge(times, lasts)
        shocks.extend(zip(times[is_recorded], sizes[is_recorded], strict=True))
        if len(shocks) > MOST_SHOCKS:
            break
    return np.array(sorted(shocks))


def _draw_data(truth: list[float], rng: np.random.Generator) -> Data:
    """Draw until the week is of a size that every student can fit in seconds."""
    while True:
        lasts = round(rng.uniform(0.3, 0.7), 2)
        times, sizes = _draw_shocks(truth, lasts, rng).T
        is_usual = FEWEST_SHOCKS <= len(times) <= MOST_SHOCKS
        if is_usual and sizes.argmax() == 0 and np.all(np.diff(times) > 0):
            return {"T": WEEK, "lasts": lasts, "times": times.tolist(), "sizes": sizes.tolist()}


def _cases(rng: np.random.Generator) -> list[Case]:
    cases = []
    for n in (8, 40):
        lasts = rng.uniform(0.5, 1)
        T = rng.uniform(3, 7)
        times = np.sort([rng.uniform(0.01, 0.05), *T * rng.uniform(0.05, 1, n - 1) ** 2])
        sizes = _edge(times, lasts) + rng.exponential(0.4, n).clip(0.05, 1.5)
        theta = rng.uniform([0.005, 0.005, 1.05, 1.2, 0.8], [0.01, 0.02, 1.3, 1.5, 1.2])
        cases.append((np.append(0, times), np.append(3.5, sizes), T, lasts, theta))
    return cases


def _cases_for_b(rng: np.random.Generator) -> list[Case]:
    return [(times, sizes, lasts) for times, sizes, _, lasts, _ in _cases(rng)]


def _cases_for_forecast(rng: np.random.Generator) -> list[Case]:
    cases = _cases(rng)
    return [(times, sizes, T, theta, rng.uniform(0.2, 0.6)) for times, sizes, T, _, theta in cases]


def _b_value(times: Array, sizes: Array, lasts: float) -> float:
    return float(1 / (LN_10 * np.mean(sizes[1:] - _edge(times[1:], lasts))))


def _recorded_children(time: float, T: float, lasts: float, theta: Theta) -> float:
    """The mean number of recorded children of a shock of size 0."""
    K, c, p, _, b = theta

    def share(age: float) -> float:
        return float(10 ** (-b * _edge(time + age, lasts)))

    complete_from = max(lasts - time, 0)  # the integrand has a corner at this age
    return K * (_area(c, p, 0, complete_from, share) + _area(c, p, complete_from, T - time, share))


def _log_likelihood(times: Array, sizes: Array, T: float, lasts: float, theta: Theta) -> float:
    K, c, p, gamma, b = theta
    weights = np.exp(gamma * sizes)
    total = -weights @ [_recorded_children(time, T, lasts, theta) for time in times]
    for i in range(1, len(times)):
        intensity = K * weights[:i] @ (times[i] - times[:i] + c) ** -p
        total += np.log(intensity * b * LN_10) - b * LN_10 * sizes[i]
    return float(total)


def _expected_large(times: Array, sizes: Array, T: float, theta: Theta, size: float) -> float:
    K, c, p, gamma, b = theta
    areas = [_area(c, p, T - time, T + 1 - time, lambda age: 1) for time in times]
    return float(K * np.exp(gamma * sizes) @ areas * 10 ** (-b * size))


b_value = Key(
    _b_value,
    cases=_cases_for_b,
    names=["b"],
    relative=1e-6,
    hint="Leave out the main shock. What is the distribution of a recorded size above the edge?",
    mistakes={
        "That ignores the edge, and so makes b too small.": (
            lambda times, sizes, lasts: _b_value(times, sizes, 0)
        ),
        "That is b ln 10.": lambda *case: _b_value(*case) * LN_10,
    },
)

log_likelihood = Key(
    _log_likelihood,
    cases=_cases,
    names=["log L"],
    within=0.01,
    relative=0,
    hint="The first sum leaves out the main shock. Try a finer grid for the integral too.",
    mistakes={
        "That integral counts the lost shocks too. Multiply λ by q(t).": (
            lambda times, sizes, T, lasts, theta: _log_likelihood(times, sizes, T, 0, theta)
        ),
        "That is −log L. Change its sign.": lambda *case: -_log_likelihood(*case),
    },
)

estimate = EstimateKey(
    [1.0] * 5,
    names=["K", "c", "p", "gamma", "b"],
    hint="Check the order of the five values, and start the search from several points.",
)

forecast = Key(
    lambda *case: -math.expm1(-_expected_large(*case)),
    cases=_cases_for_forecast,
    names=["the probability"],
    relative=1e-4,
    hint="Find the mean number of such children between the days T and T + 1.",
    mistakes={
        "That is the mean number. Give the probability of at least one.": _expected_large,
        "That is the probability of none.": lambda *case: math.exp(-_expected_large(*case)),
    },
)


def _own_log_likelihood(data: Data, theta: Array) -> float:
    times = np.array(data["times"])
    return _log_likelihood(times, np.array(data["sizes"]), data["T"], data["lasts"], theta)


ASSIGNMENT = Assignment(
    number=2,
    topic="missing_shocks",
    name="Aftershocks that were missed",
    keys={
        "b_value": b_value,
        "log_likelihood": log_likelihood,
        "estimate": estimate,
        "forecast": forecast,
    },
    marks={"b_value": 1, "log_likelihood": 3, "estimate": 2, "forecast": 2},
    for_the_reader=(
        "One mark for both sets of estimates, with an explanation. The plain fit takes the loss of "
        "early shocks for a low early rate, so its c is far too large. Its p is then too large as "
        "well, to match the later decay, and its γ is usually too small. One mark for a limit of "
        "our model: real lost shocks trigger others, the edge is neither sharp nor known, or a "
        "large aftershock hides small ones too."
    ),
    draw_truth=_draw_truth,
    draw_data=_draw_data,
    log_likelihood=_own_log_likelihood,
)
