"""Filters: the distribution of the background rate, given only the events so far.

A random walk's filter is the jump walk's forward pass, one event at a time. A spline's smoothness
prior is the same walk without jumps: at each event, log μ takes a random step with variance 1/V.
A mean-reverting background has a filter of its own, which moves with the clock.
"""

from typing import NamedTuple, Protocol

import numpy as np

from ..model.backgrounds import Curve, Reversion, birth_death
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

CELLS = 400  # of a grid that slides
WILDEST_V = 0.01  # steps of ten in log μ already forget all that came before


class Filter(Protocol):
    """Its log-likelihoods leave out −∫ K, which is the same for every rate."""

    mu: Array  # the grid of rates
    posterior: Array  # the chance of each, after the latest event

    def update(self, gap: float, K: float) -> float:
        """Pass a gap that ends in an event, where the excitation is K. Returns its log L."""

    def run(self, gaps: Array, K: Array, levels: Array) -> tuple[float, Array]:
        """Pass a whole window. Returns log L, and rows of the mean and quantiles at each event."""


class RevertingFilter(Filter):
    """For a mean-reverting background. Its chain counts time in steps."""

    def __init__(self, reversion: Reversion) -> None:
        sigma, memory, mu_c, self.step, switching = reversion
        self.chain = birth_death.chain_for(sigma, memory / self.step, mu_c * self.step, switching)
        self.mu = self.chain.mu / self.step
        self.posterior = self.chain.stationary.copy()
        self.now = 0.0

    def update(self, gap: float, K: float) -> float:
        return self.run(np.array([gap]), np.array([0.0, K]), np.empty(0))[0]

    def run(self, gaps: Array, K: Array, levels: Array) -> tuple[float, Array]:
        steps = gaps / self.step
        hazards, intensities, rows = birth_death.run_filter(
            self.chain, self.posterior, self.now, steps, K * self.step, levels
        )
        self.now += steps.sum()
        return float(np.log(intensities / self.step).sum() - hazards.sum()), rows / self.step


class _Walk(NamedTuple):
    grid: Grid
    slides: bool  # with no jumps to bring it back, μ may drift anywhere, and the grid follows
    posterior: Array  # after the latest event
    predicted: Array  # after the random step that follows it


class WalkFilter(Filter):
    """For a random walk with the stiffness V. It starts at the curve's level, and has its jumps."""

    def __init__(self, curve: Curve, V: float) -> None:
        V = max(V, WILDEST_V)
        dynamics = curve.dynamics
        can_jump = bool(dynamics.centre)
        if can_jump:
            cell = cell_size(max(V, LEAST_V))[0]
            grid = make_grid(dynamics.centre, dynamics.reach, cell, V, dynamics.jump_rate)
            first = grid.landing + FLOOR
        else:
            # The posterior of log μ settles to a width of about V^(−1/4); the cells must be finer.
            cell = float(np.clip(V**-0.25 / 5, 0.01, 0.4))
            grid = make_grid(curve.mu_c, (cell * CELLS / 2, cell * CELLS / 2), cell, V, 0.0)
            first = np.exp(-0.5 * grid.z**2) + FLOOR  # the fit's level, give or take a factor e
            first /= first.sum()
        self.mu, self.posterior = grid.mu, first
        self.walk = _Walk(grid, not can_jump, first, first.copy())

    def update(self, gap: float, K: float) -> float:
        return _update(self.walk, gap, True, K)

    def run(self, gaps: Array, K: Array, levels: Array) -> tuple[float, Array]:
        return _run(self.walk, gaps, K, levels)


@compiled
def _run(walk: _Walk, gaps: Array, K: Array, levels: Array) -> tuple[float, Array]:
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
    """Pass one gap, which may end in an event. Returns its log-likelihood, but for ∫ K."""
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
    """Let μ move. A step wider than a cell takes several transitions. The last may jump."""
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
