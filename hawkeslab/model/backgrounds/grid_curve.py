"""What the hidden Markov backgrounds share once they are fitted: a posterior on a grid of rates."""

from collections.abc import Iterator
from statistics import NormalDist

import numpy as np

from ...numerics import Array, Whole
from . import Band, Curve, Moved
from .checkpoints import Block
from .hidden_markov import cell_width


class GridCurve(Curve):
    """μ(t) as a step function. Its value on each step is the posterior mean."""

    rates: Array  # of the grid's cells, in the user's unit. Their logarithms are evenly spaced
    steps: Array  # the posterior mean of μ on each step

    def step_at(self, elapsed: Array) -> Whole:
        """The step that each time falls in."""
        raise NotImplementedError

    def blocks(self) -> Iterator[Block]:
        """Run both passes again. The posterior is too large to keep."""
        raise NotImplementedError

    def rate(self, elapsed: Array) -> Array:
        return np.asarray(self.steps[self.step_at(elapsed)])

    def band(self, elapsed: Array, covariance: Array, z: float, moved: Moved) -> Band:
        centre = np.log(self.rate(elapsed))
        low, high = self._log_limits(z)[:, self.step_at(elapsed)]
        below = np.maximum(centre - low, 0)
        above = np.maximum(high - centre, 0)

        # The posterior moves with the parameters, so their uncertainty adds to its own.
        variances, axes = np.linalg.eigh(covariance)
        shifts = (axes * np.sqrt(np.maximum(variances, 0))).T  # one standard error along each axis
        extra = np.zeros_like(centre)
        for shift in shifts[variances > 1e-12]:
            extra += (np.log(moved(shift).rate(elapsed)) - centre) ** 2
        below = np.sqrt(below**2 + z**2 * extra)
        above = np.sqrt(above**2 + z**2 * extra)
        return np.exp(centre - below), np.exp(centre + above)

    def _log_limits(self, z: float) -> Array:
        """The posterior's lower and upper quantile of log μ on each step, as two rows."""
        tails = NormalDist().cdf(-z), NormalDist().cdf(z)
        limits = np.empty((2, len(self.steps)))
        for block in self.blocks():
            posterior = block.posterior()
            limits[:, block.steps] = [self._log_quantile(posterior, tail) for tail in tails]
        return limits

    def _log_quantile(self, posterior: Array, level: float) -> Array:
        """A quantile of log μ for each row. A cell's chance is spread evenly across the cell."""
        cumulative = np.cumsum(posterior, axis=1)
        wanted = level * cumulative[:, -1]
        rows = np.arange(len(posterior))
        cells = np.argmax(cumulative >= wanted[:, None], axis=1)
        share_above = (cumulative[rows, cells] - wanted) / posterior[rows, cells]
        return np.asarray(np.log(self.rates[cells]) + (0.5 - share_above) * cell_width(self.rates))

    def last_rates(self, count: int, rng: np.random.Generator) -> Array:
        """Draws of μ at the window's end, from its posterior."""
        last_block = next(self.blocks())  # the backward pass starts at the end
        chances = np.maximum(last_block.posterior()[-1], 0)
        return rng.choice(self.rates, count, p=chances / chances.sum())
