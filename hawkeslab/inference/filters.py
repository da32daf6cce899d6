"""Filters: the distribution of the background rate, given only the events so far.

A random walk's filter is the jump walk's forward pass, one event at a time. A spline's smoothness
prior is the same walk without jumps: at each event, log μ takes a random step with variance 1/V.
A mean-reverting background has a filter of its own, which moves with the clock.
"""

from typing import NamedTuple, Protocol

import numpy as np

from ..model.backgrounds import Curve, Dynamics, Reversion, birth_death
from ..model.backgrounds.hidden_markov import (
    FLOOR,
    Grid,
    cell_size,
    make_grid,
    quantile,
    transition,
    weigh,
)
from ..model.backgrounds.jump_walk import LEAST_V
from ..numerics import Array, compiled, dot

NO_LEVELS = np.empty(0)  # This asks a filter for no quantiles.
LEAST_FILTER_V = 0.01  # With this V, log μ takes steps of 10, which already forget all the past.

# The grid of log μ for a walk without jumps.
CELLS = 400
CELLS_PER_WIDTH = 5  # The posterior settles to a width of about V^(−1/4). The cells must be finer.
FINEST_CELL = 0.01  # With finer cells the grid would not cover the first guess.
COARSEST_CELL = 0.4  # With coarser cells the estimate would move in visible steps.


class Filter(Protocol):
    """A distribution over a grid of rates, which each gap and each event updates.

    Its log-likelihoods leave out −∫ K, which is the same for every rate.
    """

    mu: Array  # The grid of rates.
    posterior: Array  # The probability of each rate, after the latest event.

    def update(self, gap: float, K: float) -> float:
        """Pass a gap that ends in an event, where the excitation is K. Returns its log L."""

    def run(self, gaps: Array, K: Array, levels: Array) -> tuple[float, Array]:
        """Pass a whole window. Returns log L, and rows of the mean and quantiles at each event."""


class RevertingFilter(Filter):
    """For a mean-reverting background. Its Markov chain measures time in steps."""

    def __init__(self, reversion: Reversion) -> None:
        self.step = reversion.step
        memory_in_steps = reversion.memory / self.step
        events_per_step = reversion.mu_c * self.step
        self.chain = birth_death.chain_for(
            reversion.sigma, memory_in_steps, events_per_step, reversion.switching
        )
        self.mu = self.chain.mu / self.step
        self.posterior = self.chain.stationary.copy()
        self.now = 0.0  # The time of the latest event, in steps.

    def update(self, gap: float, K: float) -> float:
        log_likelihood, _ = self.run(np.array([gap]), np.array([0.0, K]), NO_LEVELS)
        return log_likelihood

    def run(self, gaps: Array, K: Array, levels: Array) -> tuple[float, Array]:
        steps = gaps / self.step
        hazards, intensities, estimates = birth_death.run_filter(
            self.chain, self.posterior, self.now, steps, K * self.step, levels
        )
        self.now += steps.sum()
        log_likelihood = np.log(intensities / self.step).sum() - hazards.sum()
        return float(log_likelihood), estimates / self.step


class _Walk(NamedTuple):
    """The state of a `WalkFilter`, which the compiled functions change in place."""

    grid: Grid
    slides: bool  # With no jumps to bring it back, μ may drift anywhere, so the grid must follow.
    posterior: Array  # The probabilities after the latest event.
    predicted: Array  # The probabilities after the random step that follows it.


class WalkFilter(Filter):
    """For a random walk with the smoothness V. It has the curve's first level and its jumps."""

    def __init__(self, curve: Curve, V: float) -> None:
        V = max(V, LEAST_FILTER_V)
        can_jump = bool(curve.dynamics.centre)
        if can_jump:
            grid, prior = _fixed_grid(curve.dynamics, V)
        else:
            grid, prior = _sliding_grid(curve.mu_c, V)
        self.mu = grid.mu
        self.posterior = prior
        self.walk = _Walk(grid, slides=not can_jump, posterior=prior, predicted=prior.copy())

    def update(self, gap: float, K: float) -> float:
        return _update(self.walk, gap, True, K)

    def run(self, gaps: Array, K: Array, levels: Array) -> tuple[float, Array]:
        return _run(self.walk, gaps, K, levels)


def _fixed_grid(dynamics: Dynamics, V: float) -> tuple[Grid, Array]:
    """The jump walk's own grid, and a prior that is the distribution of μ after a jump."""
    cell = cell_size(max(V, LEAST_V))[0]
    grid = make_grid(dynamics.centre, dynamics.reach, cell, V, dynamics.jump_rate)
    return grid, grid.landing + FLOOR


def _sliding_grid(mu_c: float, V: float) -> tuple[Grid, Array]:
    """A grid around the rate μ_c, and a prior in which log μ is within about 1 of log μ_c."""
    cell = float(np.clip(V**-0.25 / CELLS_PER_WIDTH, FINEST_CELL, COARSEST_CELL))
    reach = cell * CELLS / 2
    grid = make_grid(mu_c, (reach, reach), cell, V, 0.0)
    prior = np.exp(-0.5 * grid.z**2) + FLOOR
    return grid, prior / prior.sum()


@compiled
def _run(walk: _Walk, gaps: Array, K: Array, levels: Array) -> tuple[float, Array]:
    """See `Filter.run`. The last gap ends with the window, and not in an event."""
    n = len(gaps) - 1
    total, out = 0.0, np.empty((1 + len(levels), n))
    for i in range(n + 1):
        total += _update(walk, gaps[i], i < n, K[min(i + 1, n)])
        if i < n:
            out[0, i] = dot(walk.posterior, walk.grid.mu)
            for k in range(len(levels)):
                out[1 + k, i] = quantile(walk.grid.mu, walk.posterior, levels[k])
    return total, out


@compiled
def _update(walk: _Walk, gap: float, event: bool, K: float) -> float:
    """Pass one gap, which may end in an event. Returns its log-likelihood, without −∫ K."""
    grid, slides, posterior, predicted = walk
    z, mu = grid.z, grid.mu
    spare = np.empty(len(mu))
    total, _ = weigh(mu, predicted, gap, 1.0 * event, K, spare, posterior)
    log_likelihood = np.log(total) - mu[0] * gap
    for c in range(len(mu)):
        posterior[c] /= total
    drift = dot(posterior, z)
    if slides and abs(drift) > z[-1] / 4:
        _slide(walk, int(drift / (z[1] - z[0])))
    _step(grid, posterior, predicted, spare)
    return float(log_likelihood)


@compiled
def _step(grid: Grid, posterior: Array, predicted: Array, spare: Array) -> None:
    """Let μ take its random step. A wide step takes several transitions, and the last may jump."""
    for left in range(grid.transitions, 0, -1):
        source = posterior if left == grid.transitions else spare
        p = grid.jump_rate if left == 1 else 0.0
        transition(source, grid.chance, 1 - p, grid.landing, p, predicted)
        for c in range(len(spare)):
            spare[c] = predicted[c]


@compiled
def _slide(walk: _Walk, cells: int) -> None:
    """Move the grid up by some cells, so that the estimate never reaches its edge."""
    mu, old = walk.grid.mu, walk.posterior.copy()
    factor = (mu[1] / mu[0]) ** cells
    for c in range(len(mu)):
        mu[c] *= factor
        walk.posterior[c] = old[c + cells] if 0 <= c + cells < len(mu) else 0.0
