"""The keys to the exercises of "Events that cause events"."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ..numerics import Array
from ..widgets import Key

background = Key(
    3 * (1 - 0.8),
    hint="What share of all the events are immigrants?",
    mistakes={
        "That is the rate of the triggered events. μ is the rate of the others.": 3 * 0.8,
        "3 is the rate of all the events, so μ must be smaller than 3.": 3 / (1 - 0.8),
    },
)

rumour = Key(
    [0.5, (1 - 0.9) / (1 - 0.7)],
    names=["after_halving_mu", "after_cutting_alpha"],
    relative=0.02,
    hint="Divide the average rate after each change by the average rate before it.",
    mistakes={
        "The rate is not proportional to α. How large is a cluster at each α?": [0.5, 0.7 / 0.9],
        "That is the share that is removed. Give the share that remains.": [0.5, 2 / 3],
        "The two numbers are right, but their order is wrong.": [1 / 3, 0.5],
    },
)


def _mean_and_median(alpha: float) -> list[float]:
    """The size of a cluster. This median holds for α up to 0.9."""
    is_usually_alone = np.exp(-alpha) > 0.5
    return [1 / (1 - alpha), 1 if is_usually_alone else 2]


def _branching_ratios(rng: np.random.Generator) -> list[tuple[float]]:
    """These avoid α = log 2, where the median of a sample can be either 1 or 2."""
    return [(rng.uniform(0.25, 0.35),), (rng.uniform(0.5, 0.6),), (rng.uniform(0.78, 0.82),)]


cluster_sizes = Key(
    _mean_and_median,
    cases=_branching_ratios,
    names=["the mean", "the median"],
    relative=0.12,  # over 5 standard deviations of the mean of 10,000 clusters
    hint="A generation of k parents has a Poisson number of children, with the mean k α.",
    mistakes={
        "These clusters never end. A generation with no parents must have no children.": (
            lambda alpha: [1 + 199 * alpha] * 2
        ),
        "All your clusters have the same size. Draw the number of children with rng.poisson.": (
            lambda alpha: [1 / (1 - alpha)] * 2
        ),
    },
)

constant_bound = Key(
    [10.01, 501 / 1001],
    names=["smallest_bound", "share_kept"],
    hint="Sketch μ, and a level line that is never below it. Compare the areas under the two.",
    mistakes={
        "That is μ at the start. A bound must hold over the whole window.": [0.01, 1],
        "501 is the number of proposals that are kept. Give it as a share of all.": [10.01, 501],
    },
)

# Build 1. Two correct simulators can give different times, so the key compares four statistics.
# The backgrounds switch between a low and a high rate, so that a wrong bound loses many events.

PERIOD = 4.0  # the background is low in the first half of each period
SHORT_GAP = 0.4
EVENTS_IN_A_CASE = 20_000

Background = Callable[[float], float]


def _switching_case(
    low: float, high: float, alpha: float, beta: float, rng: np.random.Generator
) -> tuple[Any, ...]:
    def mu(t: float) -> float:
        is_high = t % PERIOD >= PERIOD / 2
        return low + (high - low) * is_high

    average_rate = (low + high) / 2 / (1 - alpha)
    T = rng.uniform(1, 1.3) * EVENTS_IN_A_CASE / average_rate
    return mu, high, alpha, beta, T, np.random.default_rng(rng.integers(2**32))


def _thinning_cases(rng: np.random.Generator) -> list[tuple[Any, ...]]:
    """In both, α / β and α β² are below 1. So a misplaced β does not make a simulation explode."""
    mostly_background = _switching_case(0.15, 1.0, rng.uniform(0.15, 0.2), 1.5, rng)
    mostly_triggered = _switching_case(0.03, 0.1, rng.uniform(0.52, 0.56), 0.75, rng)
    return [mostly_background, mostly_triggered]


def _statistics(times: Array) -> list[float]:
    times = np.asarray(times)
    is_in_a_low_half = times % PERIOD < PERIOD / 2
    is_short = np.diff(times) < SHORT_GAP
    last_time = times[-1]
    return [len(times), is_in_a_low_half.mean(), is_short.mean(), last_time]


def _with_bound(
    bound_for: Callable[[float, float, float, float], float],
    mu: Background,
    mu_max: float,
    alpha: float,
    beta: float,
    T: float,
    rng: np.random.Generator,
) -> Array:
    """Thinning under `bound_for(μ now, mu_max, the excitation, αβ)`, which may be wrong."""
    times: list[float] = []
    t = 0.0
    excitation = 0.0
    while True:
        bound = bound_for(mu(t), mu_max, excitation, alpha * beta)
        wait = rng.exponential(1 / bound)
        t += wait
        if t > T:
            return np.array(times)
        excitation *= math.exp(-beta * wait)
        if bound * rng.random() < mu(t) + excitation:
            times.append(t)
            excitation += alpha * beta


# This gives the times that `textbook.thinning` gives, and is several times as fast.
_thinning = partial(_with_bound, lambda now, mu_max, excitation, jump: mu_max + excitation)

thinning = Key(
    _thinning,
    cases=_thinning_cases,
    summary=_statistics,
    names=[
        "the number of events",
        "the share of events while the background is low",
        "the share of short gaps",
        "the time of the last event",
    ],
    relative=0.15,  # over 5 standard deviations of the difference between two correct runs
    hint="Compare the bound, the decay, the acceptance and the jump with the three hints.",
    runaway=(
        "Your excitation probably grows without limit. It must shrink by np.exp(-beta * wait) "
        "after every wait, and rise only when a proposal is kept."
    ),
    mistakes={
        "mu(t) + excitation is not a bound, because μ can rise during the wait. Use mu_max.": (
            partial(_with_bound, lambda now, mu_max, excitation, jump: now + excitation)
        ),
        "The excitation is a sum of several kernels, so mu_max + alpha * beta is not a bound.": (
            partial(_with_bound, lambda now, mu_max, excitation, jump: mu_max + jump)
        ),
        "mu_max bounds only the background. The bound must also cover the excitation.": (
            partial(_with_bound, lambda now, mu_max, excitation, jump: mu_max)
        ),
        "β is a rate, and the time scale is 1/β. The decay over a wait is np.exp(-beta * wait).": (
            lambda mu, mu_max, alpha, beta, T, rng: _thinning(
                mu, mu_max, alpha * beta**2, 1 / beta, T, rng
            )
        ),
        "An event raises the excitation by the kernel's height αβ, and not by its area α.": (
            lambda mu, mu_max, alpha, beta, T, rng: _thinning(
                mu, mu_max, alpha / beta, beta, T, rng
            )
        ),
        "Your background never changes. To keep or reject a proposal, use mu(t), and not mu_max.": (
            lambda mu, mu_max, alpha, beta, T, rng: _thinning(
                lambda t: mu_max, mu_max, alpha, beta, T, rng
            )
        ),
        "Your events trigger nothing. The excitation must jump at an event, and count in λ.": (
            lambda mu, mu_max, alpha, beta, T, rng: _thinning(mu, mu_max, 0, beta, T, rng)
        ),
    },
)
