"""The data and the keys of assignment 1. Throughout, theta is (base, height, decay, α, β)."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import integrate

import hawkeslab as hl

from ... import textbook
from ...numerics import Array
from ...widgets import Key
from .parts import Assignment, Data, EstimateKey

DAY = 10_000.0  # seconds
# The lowest and the highest value of each parameter.
RANGES = {
    "base": (0.03, 0.08),
    "height": (0.4, 1.2),
    "decay": (150, 500),
    "alpha": (0.3, 0.65),
    "beta": (0.5, 3),
}
ONE_PASS = "The question asks for one pass, with no sum over all earlier events at each step."

Theta = Sequence[float] | Array
Case = tuple[Any, ...]


def _draw_truth(rng: np.random.Generator) -> list[float]:
    return [rng.uniform(low, high) for low, high in RANGES.values()]


def _draw_data(truth: list[float], rng: np.random.Generator) -> Data:
    base, height, decay, alpha, beta = truth
    news = float(rng.integers(3000, 7000))
    background = hl.NewsShock(time=news, base=base, height=height, decay=decay)
    day = hl.simulate(background, alpha, beta, (0, DAY), seed=rng, bound=base + height)
    return {"T": DAY, "news": news, "times": np.unique(day.times.round(4)).tolist()}


def _cases(rng: np.random.Generator) -> list[Case]:
    """Short windows, so that neither the shock nor the last kernels have faded by the end."""
    cases = []
    for n in (12, 150):
        T = rng.uniform(0.8, 1.2) * n
        news = rng.uniform(0.3, 0.5) * T
        times = np.sort([*rng.uniform(0, T, n - 3), news / 2, news + 0.5, T - rng.uniform(0.1, 1)])
        theta = rng.uniform([0.1, 1.5, 0.3 * T, 0.3, 1.5], [0.5, 3, 0.6 * T, 0.7, 3])
        cases.append((times, T, news, theta))
    return cases


def _long_case(n: int) -> Case:
    return np.arange(n) + 0.5, float(n), n / 2, np.array([0.3, 1, n / 4, 0.5, 2])


def _shock(t: Any, news: float, theta: Theta) -> Any:
    """What the news adds to the background."""
    _, height, decay, _, _ = theta
    return (t > news) * height * np.exp(-np.abs(t - news) / decay)


def _intensities(times: Array, news: float, theta: Theta) -> Array:
    base, _, _, alpha, beta = theta
    excitation = textbook.excitation(times, [alpha], [beta], times)
    return np.asarray(base + _shock(times, news, theta) + excitation)


def _compensator_at(t: Array, times: Array, news: float, theta: Theta) -> Array:
    base, _, _, alpha, beta = theta
    since = t - news

    def integrand(share: float) -> Any:
        """The shock's rate at this share of the way from the news to each t, times that length."""
        return since * _shock(news + share * since, news, theta)

    shock, _ = integrate.quad_vec(integrand, 0, 1)
    return np.asarray(base * t + shock + textbook.triggered(times, [alpha], [beta], t))


def _compensator(times: Array, T: float, news: float, theta: Theta) -> Array:
    return _compensator_at(np.append(times, T), times, news, theta)


def _log_likelihood(times: Array, T: float, news: float, theta: Theta) -> float:
    (total,) = _compensator_at(np.array([T]), times, news, theta)
    return float(np.log(_intensities(times, news, theta)).sum() - total)


def _direct_shares(times: Array, T: float, news: float, theta: Theta) -> Array:
    return np.asarray(_shock(times, news, theta) / _intensities(times, news, theta))


def _news_shares(times: Array, T: float, news: float, theta: Theta) -> Array:
    """Solve the n linear equations that define the shares, all at once."""
    _, _, _, alpha, beta = theta
    age = np.subtract.outer(times, times)
    kernels = (age > 0) * alpha * beta * np.exp(-beta * np.abs(age))
    equations = np.diag(_intensities(times, news, theta)) - kernels
    return np.asarray(np.linalg.solve(equations, _shock(times, news, theta)))


compensator = Key(
    _compensator,
    cases=_cases,
    names=["the compensator"],
    relative=1e-6,
    linear=_long_case,
    runaway=ONE_PASS,
    hint="Work out the three terms on paper for one event before the news and one after it.",
    mistakes={
        "The shock's term is missing.": (
            lambda times, T, news, theta: _compensator(times, T, news, theta * [1, 0, 1, 1, 1])
        ),
        "The kernels' term is missing.": (
            lambda times, T, news, theta: _compensator(times, T, news, theta * [1, 1, 1, 0, 1])
        ),
        "The last value must be Λ(T).": lambda *case: _compensator(*case)[:-1],
    },
)

log_likelihood = Key(
    _log_likelihood,
    cases=_cases,
    names=["log L"],
    within=1e-5,
    relative=0,
    linear=_long_case,
    runaway=ONE_PASS,
    hint="Use the background at the exact time of each event, and subtract Λ(T).",
    mistakes={"That is −log L. Change its sign.": lambda *case: -_log_likelihood(*case)},
)

estimate = EstimateKey(
    [1.0] * len(RANGES),
    names=list(RANGES),
    hint="Check the order of the five values, and start the search from several points.",
)

news_shares = Key(
    _news_shares,
    cases=_cases,
    names=["the probabilities"],
    relative=1e-6,
    linear=_long_case,
    runaway=ONE_PASS,
    hint="Keep a second running sum, to which each event adds αβ times its own probability.",
    mistakes={"Those count only the shock's immigrants. Add their descendants.": _direct_shares},
)


def _own_log_likelihood(data: Data, theta: Array) -> float:
    return _log_likelihood(np.array(data["times"]), data["T"], data["news"], theta)


ASSIGNMENT = Assignment(
    number=1,
    topic="known_news",
    name="News at a known time",
    keys={
        "compensator": compensator,
        "log_likelihood": log_likelihood,
        "estimate": estimate,
        "news_shares": news_shares,
    },
    marks={"compensator": 2, "log_likelihood": 2, "estimate": 2, "news_shares": 2},
    for_the_reader=(
        "One mark for the six p-values, read correctly. The constant background usually fails the "
        "KS test of the times, and the fit with the shock usually passes all three tests. One mark "
        "for explaining that the constant background counts the shock's immigrants as triggered "
        "events, which raises its branching ratio, and that passing the tests proves no model."
    ),
    draw_truth=_draw_truth,
    draw_data=_draw_data,
    log_likelihood=_own_log_likelihood,
)
