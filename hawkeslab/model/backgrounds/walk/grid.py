"""The jump walk as a hidden Markov model: a grid of values of log μ, and how μ moves on it.

After each event, log μ takes a Gaussian step of variance 1/V. With probability p it jumps
instead, to a fresh draw from a broad distribution that does not depend on where it was.
"""

from typing import NamedTuple

import numpy as np

from ....numerics import Array, inlined

# A fresh log μ is Gaussian, centred a little under the log of the mean rate of all events, since
# some of those are triggered. It is broad enough to reach a lull or a shock in one jump.
FRESH_OFFSET, FRESH_SPREAD = -0.5, 2.0
FRESH_REACH = 3.25 * FRESH_SPREAD
FINENESS = 1.0  # the cell size, in units of V^(−1/4), which is about the width of the posterior
FLOOR = 1e-100  # no value of μ is ever ruled out by underflow, so a filter can always recover


class Grid(NamedTuple):
    """The cells, and the chances of moving between them."""

    z: Array  # log μ, counted from the centre of the fresh draws
    mu: Array
    fresh: Array  # where a jump lands
    jump_rate: float
    hop: float  # the chance of moving one cell up, and of moving one down
    hops: int  # how many such moves make up one Gaussian step


def cell_size(V: float) -> tuple[float, float]:
    """A cell fine enough for this V, and the derivative of its log by log V.

    It changes smoothly, so that the evidence does. The term 3/V lets one hop make a whole step.
    """
    fine, wide = FINENESS**2 / np.sqrt(V), 3 / V
    return float(np.sqrt(fine + wide)), float(-(fine / 4 + wide / 2) / (fine + wide))


def make_grid(
    centre: float, reach: tuple[float, float], cell: float, V: float, jump_rate: float
) -> Grid:
    """Cells that `reach` below and above the rate `centre`, in log μ."""
    # The processor takes cells four at a time.
    below, above = (4 * int(np.ceil(distance / cell / 4)) for distance in reach)
    z: Array = cell * np.arange(-below, above, dtype=np.float64)
    variance = 1 / (V * cell**2)  # of a step, in cells
    hops = int(np.ceil(3 * variance))  # a hop of variance 1/3 has a Gaussian's fourth moment too
    return Grid(z, centre * np.exp(z), fresh_draws(z)[0], jump_rate, variance / hops / 2, hops)


def fresh_draws(z: Array) -> tuple[Array, Array]:
    """The chance that a jump lands in each cell, and its derivative by the log of the cell size."""
    bell, edge = (np.exp(-0.5 * (value / FRESH_SPREAD) ** 2) for value in (z, FRESH_REACH))
    taper = 1 - edge / np.maximum(bell, edge)  # so that the grid's ends do not matter
    weights = bell * taper**2
    slopes = -((z / FRESH_SPREAD) ** 2) * bell * taper * (2 - taper)
    chances = weights / weights.sum()
    return chances, (slopes - chances * slopes.sum()) / weights.sum()


@inlined
def next_rate(mu: float, V: float, p: float, centre: float, rng: np.random.Generator) -> float:
    """The model run forward: draw μ after an event. Jumps are centred on the rate `centre`."""
    if p and rng.random() < p:
        z = FRESH_SPREAD * rng.standard_normal()
        return float(centre * np.exp(min(max(z, -FRESH_REACH), FRESH_REACH)))
    return float(mu * np.exp(min(V**-0.5 * rng.standard_normal(), 100.0)))
