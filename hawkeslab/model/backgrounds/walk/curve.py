"""The fitted jump walk: μ's posterior, given all the events."""

from collections.abc import Callable, Iterator
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from ....numerics import Array
from ...timeline import Timeline
from ..protocol import Curve, Jumps
from .grid import FRESH_OFFSET, Grid
from .recursion import Sweep, blocks, empty_sweep


class WalkCurve(Curve):
    """μ(t), a step function. Its value on each gap is the posterior mean."""

    def __init__(
        self,
        timeline: Timeline,
        grid: Grid,
        K: Array,
        found: Sweep,
        V: float,
        jump_rate: float,
        reach: tuple[float, float],
    ) -> None:
        self.timeline, self.events, self.grid, self.K = timeline, timeline.events, grid, K
        self.V = float(V)
        self.jump_rate = float(jump_rate)
        self.found = found
        self.reach = reach
        self.m, self.steps = len(grid.z), found.mean / timeline.mean_gap
        self.mu_c = float(np.exp(np.log(self.steps).mean()))
        self.fresh_rate = float(np.exp(FRESH_OFFSET) / timeline.mean_gap)
        self.knot_time = 50 * timeline.mean_gap  # as for the default spline

    def _blocks(self) -> Iterator[tuple[slice, Array, Array]]:
        return blocks(self.grid, self.timeline.gaps, self.K, empty_sweep(self.K))

    def _step_at(self, elapsed: Array) -> NDArray[np.intp]:
        return np.searchsorted(self.events.elapsed, elapsed)  # an event belongs to the gap it ends

    def rate(self, elapsed: Array) -> Array:
        return np.asarray(self.steps[self._step_at(elapsed)])

    def integrals(self) -> Array:
        return self.found.mean * self.timeline.gaps

    def hazards(self) -> Array:
        # From the past alone. The posterior mean has seen each gap, and would flatter the fit.
        return np.asarray(self.grid.mu[0] * self.timeline.gaps - np.log(self.found.quiet))

    def _quantiles(self, posterior: Array, levels: Array) -> Array:
        """Of z, for each row of `posterior` and each level. A cell's chance is spread across it."""
        z = self.grid.z
        below = np.cumsum(posterior, axis=1)
        rows = np.arange(len(posterior))
        found = []
        for level in levels:
            cell = np.argmax(below >= level * below[:, -1:], axis=1)
            over = (below[rows, cell] - level * below[:, -1]) / posterior[rows, cell]
            found.append(z[cell] + (0.5 - over) * (z[1] - z[0]))
        return np.array(found)

    def band(
        self, elapsed: Array, covariance: Array, z: float, moved: Callable[[Array], Curve]
    ) -> tuple[Array, Array]:
        levels = np.array([[NormalDist().cdf(side * z)] for side in (-1, 1)])
        limits = np.empty((2, len(self.steps)))
        for gaps, predicted, future in self._blocks():
            limits[:, gaps] = self._quantiles(predicted * future, levels)
        centre = np.log(self.rate(elapsed))
        low, high = limits[:, self._step_at(elapsed)] + np.log(self.fresh_rate) - centre
        # The posterior moves with the parameters, so their uncertainty adds to its own.
        variances, axes = np.linalg.eigh(covariance)
        shifts = (axes * np.sqrt(np.maximum(variances, 0))).T[variances > 1e-12]
        extra = sum((np.log(moved(shift).rate(elapsed)) - centre) ** 2 for shift in shifts)
        down, up = (np.sqrt(np.maximum(side, 0) ** 2 + z**2 * extra) for side in (-low, high))
        return np.exp(centre - down), np.exp(centre + up)

    def ending(self, shifts: Array, rng: np.random.Generator) -> tuple[Array, Array]:
        _, predicted, future = next(self._blocks())
        cells = np.maximum(predicted[-1] * future[-1], 0)
        rates = rng.choice(self.grid.mu, len(shifts), p=cells / cells.sum())
        return rates / self.timeline.mean_gap, self.V * np.exp(shifts[:, -2])

    def errors(self, covariance: Array) -> dict[str, Array]:
        log_V, log_p = np.sqrt(np.diag(covariance)[-2:])
        return {"V": self.V * log_V, "jump_rate": self.jump_rate * log_p}

    def ceilings(self) -> tuple[Array, Array]:
        return np.r_[0, self.events.elapsed, self.events.duration], self.steps

    def jumps(self) -> Jumps:
        # Given a jump, the level before it depends on the past alone and the next on the future.
        z, fresh, p = self.grid.z, self.grid.fresh, self.grid.jump_rate
        sizes = np.empty(len(self.steps))
        for gaps, predicted, future in self._blocks():
            before = (predicted @ z - p * (fresh @ z)) / (1 - p)
            sizes[gaps] = future @ (fresh * z) / (future @ fresh) - before
        return Jumps(self.found.jumped[1:], sizes[1:])
