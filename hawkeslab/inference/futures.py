"""The compiled loops that simulate a forecast's futures. `forecasting.py` prepares their input.

They are kept apart from the search, so that a change to its constants does not compile them again.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ..model.backgrounds.birth_death import next_step
from ..model.backgrounds.hidden_markov import next_rate
from ..model.simulation.thinning import next_event
from ..numerics import Array, Whole, compiled, inlined

FASTEST = 1e150  # The limit on μ. An infinite rate would never let thinning accept an event.
MOST_SILENT_STEPS = 1000  # Of a mean-reverting background, between two events.
# The doubt about b or a trend raises log μ by this much at most. The normal approximation is local,
# and data that allow a much lower rate often rule out a much higher one.
MOST_LOG_RISE = 2.0
MOST_PACE = 2.0  # A random walk may wander this many times as fast as at the window's end.


class Kernels(NamedTuple):
    """The kernels of the futures. All but the last have a row for each draw."""

    K: Array  # Each exponential's excitation at the window's end.
    alpha: Array
    beta: Array
    gamma: Array
    sizes: Array  # The marks that future events draw from, less the smallest fitted mark.


class Backgrounds(NamedTuple):
    """The backgrounds of the futures. Each array has a row for each draw. See `Dynamics`."""

    mu: Array  # The rate at the window's end.
    V: Array
    reversions: Array
    jump_rate: float
    centre: float


class Exposures(NamedTuple):
    """The step functions that multiply the futures' backgrounds.

    In a draw, the exposure is `levels` times exp(`slopes` · its row of `errors`).
    """

    ends: Array  # Of each step. The last is infinite.
    levels: Array
    slopes: Array  # A row for each step, and a column for each covariate and any trend.
    errors: Array  # Independent and standard normal. A row for each draw.


@compiled
def run_futures(
    draws: Whole,
    kernels: Kernels,
    backgrounds: Backgrounds,
    exposures: Exposures,
    grid: Array,
    most: int,
    paths: Array,
    waits: Array,
    rng: Generator,
) -> None:
    """For each of these draws, fill in its counts on `grid` and the time of its first event."""
    Ks, alphas, betas, gammas, sizes = kernels
    mus, Vs, reversions, jump_rate, centre = backgrounds
    for d in draws:
        K, alpha, beta, gamma = Ks[d], alphas[d], betas[d], gammas[d]
        reversion = reversions[d]
        reverts = reversion[3] < np.inf  # Entry 3 is the step of a `Reversion`.
        level = np.array([mus[d], 0.0 if reverts else np.inf])
        count = 0.0
        waits[d] = now = _next_event(K, beta, level, reversion, exposures, d, 0.0, np.inf, rng)
        for k in range(1, len(grid)):
            while now < grid[k] and count < most:
                count += 1
                weight = np.exp(gamma * sizes[int(rng.random() * len(sizes))]) if gamma else 1.0
                for j in range(len(K)):
                    K[j] += weight * alpha[j] * beta[j]
                # A higher μ makes more events, and so more steps, which could raise it without
                # end. So beyond some rise its steps shrink, and it wanders no faster.
                V = Vs[d]
                if level[0] > MOST_PACE * mus[d]:
                    V *= level[0] / (MOST_PACE * mus[d])
                level[0] = min(next_rate(level[0], V, jump_rate, centre, rng), FASTEST)
                now = _next_event(K, beta, level, reversion, exposures, d, now, grid[-1], rng)
            paths[d, k] = count if count < most else np.inf


@compiled
def _next_event(
    K: Array,
    beta: Array,
    level: Array,
    reversion: Array,
    exposures: Exposures,
    draw: int,
    now: float,
    limit: float,
    rng: Generator,
) -> float:
    """Run `next_event` on one piece of time after another. The background is constant on each.

    A piece ends with a step of the exposure, or with one of a mean-reverting background. `level`
    holds μ, and how much of that step is left. Both are kept up to date.
    """
    part = int(np.searchsorted(exposures.ends, now, side="right"))
    for _ in range(len(exposures.ends) + MOST_SILENT_STEPS):
        exposure = _exposure(exposures, part, draw)
        part_end = exposures.ends[part]
        step_end = now + level[1] / exposure  # The background's clock runs that many times as fast.
        edge = min(max(min(part_end, step_end), now), limit)
        then = next_event(K, beta, level[0] * exposure, now, edge, rng)
        level[1] -= (then - now) * exposure
        now = then
        if now < edge or now == limit:
            return now
        if part_end < step_end:
            part += 1
        else:
            level[0], level[1] = next_step(level[0], reversion, rng)
    # So many pieces have passed with no event that the steps no longer matter.
    return next_event(K, beta, level[0], now, limit, rng)


@inlined
def _exposure(exposures: Exposures, part: int, draw: int) -> float:
    """The level of one step in one draw."""
    log_change = 0.0
    for k in range(exposures.slopes.shape[1]):
        log_change += exposures.slopes[part, k] * exposures.errors[draw, k]
    level: float = exposures.levels[part]
    if log_change:
        level *= np.exp(min(log_change, MOST_LOG_RISE))
    return level
