"""The keys to the lesson "The prior and the mode"."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import hawkeslab as hl

from .. import textbook
from ..numerics import Array
from ..widgets import Key

# Exercise 1. At the prior's mean, the slope is 6 − 1.5 and the curvature is 1.5 + 3.

PRIOR_MEAN = np.log(0.15)

one_iteration = Key(
    PRIOR_MEAN + 4.5 / 4.5,
    hint="Find the slope and the curvature H at a = a_0, where the rate is 0.15.",
    mistakes={
        "You gave the step. Add it to a_0.": 1.0,
        "The curvature H includes the prior's precision P, even at a_0.": PRIOR_MEAN + 4.5 / 1.5,
        "The step has the wrong sign. H is minus the second derivative.": PRIOR_MEAN - 1,
        "You gave the rate. The exercise asks for its logarithm, a.": np.exp(PRIOR_MEAN + 1),
    },
)

# Exercise 2.

smoothness = Key(
    600 / np.log(2) ** 2,
    relative=0.05,
    hint="Find how much log μ changes when μ doubles. Set that equal to √(r/V).",
    mistakes={
        "The random walk is in log μ. When μ doubles, log μ changes by log 2.": 600 / 2**2,
        "The change is the square root of r/V, so square both sides.": 600 / np.log(2),
        "Use the natural logarithm, and not the logarithm to base 10.": 600 / np.log10(2) ** 2,
    },
)

# Build 5: the prior's precision.


def _sizes_and_smoothness(rng: np.random.Generator) -> list[tuple[int, int, float]]:
    cases = []
    for fewest_events, fewest_weights in [(8, 4), (40, 7), (300, 12)]:
        n = fewest_events + int(rng.integers(20))
        m = fewest_weights + int(rng.integers(3))
        V = rng.uniform(50, 2000)
        cases.append((n, m, V))
    return cases


def _precision_from(D: Array, V: float) -> Array:
    m = D.shape[1]
    return np.asarray(V * D.T @ D + textbook.W / m**2)


def _slope_term(n: int, m: int, V: float) -> Array:
    return textbook.prior_precision(n, m, V) - textbook.W / m**2


def _with_slopes_times(power: int, n: int, m: int, V: float) -> Array:
    """The precision if the slopes are too large by this power of the knot interval."""
    h = (n + 1) / (m - 3)
    D = textbook.basis(n, m, derivative=1)[1:]
    return _precision_from(D * h**power, V)


prior_precision = Key(
    textbook.prior_precision,
    cases=_sizes_and_smoothness,
    within=1e-7,
    relative=1e-9,
    names=["P"],
    hint="Test your D. Each row adds up to 0, and each entry of D @ np.arange(m) is 1/h.",
    mistakes={
        "Your slopes are per knot interval. Divide them by h, to get slopes per event.": (
            partial(_with_slopes_times, 1)
        ),
        "You multiplied the slopes by h. Divide them by h.": partial(_with_slopes_times, 2),
        "Your D includes natural time 0. It needs a row for each event, from 1 to n.": (
            lambda n, m, V: _precision_from(textbook.basis(n, m, derivative=1), V)
        ),
        "Your D is for natural times 0 to n − 1. The events are at 1 to n.": (
            lambda n, m, V: _precision_from(textbook.basis(n, m, derivative=1)[:-1], V)
        ),
        "Your D holds the values of the basis functions. It needs their slopes.": (
            lambda n, m, V: _precision_from(textbook.basis(n, m)[1:], V)
        ),
        "The term with W is missing. Without it, P has no inverse.": _slope_term,
        "You added W/m² only to the diagonal. Add it to every entry.": (
            lambda n, m, V: _slope_term(n, m, V) + np.eye(m) * textbook.W / m**2
        ),
        "Divide W by m², and not by m. The average has a factor 1/m, and it is squared.": (
            lambda n, m, V: _slope_term(n, m, V) + textbook.W / m
        ),
        "Divide W by m². The prior's term holds the average of the weights, and not their sum.": (
            lambda n, m, V: _slope_term(n, m, V) + textbook.W
        ),
        "V multiplies only the term with the slopes, and not the term with W.": (
            lambda n, m, V: V * textbook.prior_precision(n, m, 1)
        ),
        "V is a precision. Multiply by it, and do not divide.": (
            lambda n, m, V: textbook.prior_precision(n, m, 1 / V)
        ),
        "The factor ½ belongs to the log prior. It is not in P.": (
            lambda n, m, V: textbook.prior_precision(n, m, V) / 2
        ),
    },
)

# Build 6: the mode.

Problem = tuple[Array, Array, Array, Array, float]  # F, P, gaps, K and μ_c


def _problem(events: hl.Events, alpha: float, V: float, m: int) -> Problem:
    n = len(events)
    F = textbook.basis(n, m)
    P = textbook.prior_precision(n, m, V)
    gaps = np.diff(events.times, prepend=0, append=events.duration)
    K = textbook.excitation_at_events(events.times, [alpha], [1.0])
    return F, P, gaps, K, 0.05


def _problems(rng: np.random.Generator) -> list[Problem]:
    """A short calm record, and a day with news. On the second, a step from H alone fails."""
    seed = int(rng.integers(2**31))
    window = (0, 2000)
    calm = hl.simulate(hl.UShape(window=window), 0.5, 1, window, seed=seed)
    news = hl.simulate(hl.NewsShock(), 0.5, 1, (0, 22200), seed=seed)
    return [
        _problem(calm, alpha=0.5, V=rng.uniform(20, 60), m=6),
        _problem(news, alpha=0.4, V=rng.uniform(10, 30), m=30),
    ]


def _with_signs(prior: int, counts: int, shares: int) -> Callable[..., tuple[Array, Array]]:
    """The right mode, with these signs on P, μΔ and p(1 − p) in H. The right signs are +, +, −."""

    def mode(F: Array, P: Array, gaps: Array, K: Array, mu_c: float) -> tuple[Array, Array]:
        a, _ = textbook.posterior_mode(F, P, gaps, K, mu_c)
        mu = np.exp(F @ a)
        p = np.append(0, mu[1:] / (mu[1:] + K))
        curvatures = counts * mu * gaps + shares * p * (1 - p)
        return a, prior * P + F.T * curvatures @ F

    return mode


def _mode_alone(*problem: Any) -> Array:
    a, _ = textbook.posterior_mode(*problem)
    return a


ONLY_H = "Your `a` is right, but H is wrong."

posterior_mode = Key(
    textbook.posterior_mode,
    cases=_problems,
    within=1e-4,
    relative=1e-5,
    names=["a", "H"],
    hint=(
        "If `a` is wrong, the cause is in p, the gradient or the step, which must use `safe`. "
        "If only H is wrong, compare it with its formula."
    ),
    mistakes={
        "Your mode is right, but you return `a` alone. The evidence needs H too: `return a, H`.": (
            _mode_alone
        ),
        "Your `a` and H are right, but in the wrong order. End with `return a, H`.": (
            lambda *problem: textbook.posterior_mode(*problem)[::-1]
        ),
        f"{ONLY_H} The term p(1 − p) has the wrong sign. Subtract it from μΔ.": (
            _with_signs(+1, +1, +1)
        ),
        f"{ONLY_H} The sum over the gaps has the wrong sign. Add it to P, with μΔ − p(1 − p).": (
            _with_signs(+1, -1, +1)
        ),
        f"{ONLY_H} The term μΔ has the wrong sign. It must be positive.": _with_signs(+1, -1, -1),
        f"{ONLY_H} The prior's precision P has the wrong sign. Add it.": _with_signs(-1, +1, -1),
        f"{ONLY_H} It has the wrong sign. You gave the Hessian, and H is minus the Hessian.": (
            _with_signs(-1, -1, +1)
        ),
        f"{ONLY_H} The term −p(1 − p) is missing. Return H, which has it, and not `safe`.": (
            _with_signs(+1, +1, 0)
        ),
        "Both `a` and H are wrong, because every event counts as background. Use p = μ/(μ + K).": (
            lambda F, P, gaps, K, mu_c: textbook.posterior_mode(F, P, gaps, 0 * K, mu_c)
        ),
        "Both `a` and H are wrong, because your prior has the mean 0. Its mean is log μ_c.": (
            lambda F, P, gaps, K, mu_c: textbook.posterior_mode(F, P, gaps, K, 1.0)
        ),
        "Both `a` and H are wrong, because your prior has the mean μ_c. Its mean is log μ_c.": (
            lambda F, P, gaps, K, mu_c: textbook.posterior_mode(F, P, gaps, K, np.exp(mu_c))
        ),
    },
)
