"""The keys to the exercises of "News or contagion?"."""

from functools import cache, partial
from typing import Any

import numpy as np

import hawkeslab as hl

from ..numerics import Array
from ..widgets import Key

T = 22200
NO_EMPTY_GAP = "The gap had no event before its end. Include the factor exp(−μ × gap)."
NO_EXCITATION = "The event may have been triggered. Its intensity is μ + K."


def _odds_factor(K: float, gap: float = 1.0) -> float:
    """The weight of μ = 1, divided by the weight of μ = 0.03."""
    after_a_jump = np.exp(-gap) * (1 + K)
    without_a_jump = np.exp(-0.03 * gap) * (0.03 + K)
    return float(after_a_jump / without_a_jump)


odds_of_a_jump = Key(
    [_odds_factor(0), _odds_factor(0.5)],
    names=["the factor for K = 0", "the factor for K = 0.5"],
    hint="The factor is the filter's weight for μ = 1, divided by its weight for μ = 0.03.",
    mistakes={
        NO_EMPTY_GAP: [_odds_factor(0, gap=0), _odds_factor(0.5, gap=0)],
        NO_EXCITATION: [_odds_factor(0), _odds_factor(0)],
        "Those factors are for the odds against the jump. Divide the other way round.": [
            1 / _odds_factor(0),
            1 / _odds_factor(0.5),
        ],
    },
)


def _step(
    b: Array, mu: Array, gap: float, K: float, blur: Array, R: Array, p: float, *, slip: str = ""
) -> tuple[Array, float]:
    """One step of the filter. `slip` names a mistake to make."""
    if slip == "no empty gap":
        gap = 0
    if slip == "no excitation":
        K = 0
    if slip == "no jumps":
        p = 0
    if slip == "transposed":
        blur = blur.T

    weighted = b * np.exp(-mu * gap) * (mu + K)
    c = weighted.sum()
    if slip != "not divided":
        weighted = weighted / c
    stepped = blur @ weighted
    if slip != "no 1 − p":
        stepped = (1 - p) * stepped
    return stepped + p * R, float(np.log(c))


def _small_grids(rng: np.random.Generator) -> list[tuple[Any, ...]]:
    cases = []
    for size in (4, 7):
        b = rng.dirichlet(np.ones(size))
        mu = np.sort(rng.uniform(0.05, 1, size))
        gap = rng.uniform(2, 5)
        K = rng.uniform(0.1, 0.5)
        blur = rng.dirichlet(np.ones(size), size).T  # each column adds up to 1
        R = rng.dirichlet(np.ones(size))
        p = rng.uniform(0.05, 0.3)
        cases.append((b, mu, gap, K, blur, R, p))
    return cases


filter_step = Key(
    _step,
    cases=_small_grids,
    relative=1e-6,
    names=["the new distribution", "log c"],
    hint="Compare your lines with the formulas for the weight and the move.",
    mistakes={
        NO_EMPTY_GAP: partial(_step, slip="no empty gap"),
        NO_EXCITATION: partial(_step, slip="no excitation"),
        "Your background can never jump. Add p × R.": partial(_step, slip="no jumps"),
        "Divide by c before the move.": partial(_step, slip="not divided"),
        "A small step has the probability 1 − p, and not 1.": partial(_step, slip="no 1 − p"),
        "The matrix goes on the left: blur @ weighted.": partial(_step, slip="transposed"),
    },
)


@cache
def _wandering_levels() -> Array:
    rng = np.random.default_rng(2)
    levels = np.zeros(500)
    for i in range(1, len(levels)):
        levels[i] = 0.9 * levels[i - 1] + rng.normal(0, 0.3)
    return levels


def _wander(t: Array) -> Array:
    levels = _wandering_levels()
    return 0.08 * np.exp(np.interp(t, np.linspace(0, T, len(levels)), levels))


def _wandering_day() -> hl.Events:
    return hl.simulate(_wander, alpha=0, beta=1, window=(0, T), seed=0)


def _top_on_the_old_clock() -> float:
    return hl.analyse(_wandering_day()).branching_range[1]


def _top_on_the_new_clock() -> float:
    seconds = np.arange(T + 1.0)
    clock = np.cumsum(_wander(seconds))
    new_times = np.interp(_wandering_day().times, seconds, clock)
    return hl.analyse(new_times).branching_range[1]


top_of_the_range = Key(
    _top_on_the_new_clock,
    relative=0.15,
    hint="The derivative of the new clock should be the background, `wander`.",
    mistakes={
        "The background still wanders on your clock. Use its integral.": _top_on_the_old_clock,
    },
)
