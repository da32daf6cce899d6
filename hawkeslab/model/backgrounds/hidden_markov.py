"""The jump walk as a hidden Markov model: a grid of values of log μ, and two passes over it.

After each event, log μ takes a Gaussian step of variance 1/V. With probability p it jumps
instead, to a draw from a broad distribution that does not depend on where it was.

Gap i, of length Δ_i, has the rate μ and ends with event i + 1. Its likelihood is
exp(−μΔ_i)(μ + K_{i+1}), apart from a factor that does not depend on μ. Fitting and tracking
share the steps of the passes.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...numerics import Array, Whole, compiled, exp, inlined
from .checkpoints import Block, run_passes

# After a jump, log μ is Gaussian, centred a little under the log of the mean rate of all events,
# since some are triggered. It is broad enough to reach a lull or a shock at once.
JUMP_OFFSET = -0.5
JUMP_SPREAD = 2.0
JUMP_REACH = 3.25 * JUMP_SPREAD  # the least distance from its centre to each end of the grid
FINENESS = 1.0  # the cell size, in units of V^(−1/4), which is about the width of the posterior
FLOOR = 1e-100  # no value of μ is ever ruled out by underflow, so a filter can always recover


class Grid(NamedTuple):
    """The cells, and the chances of moving between them."""

    z: Array  # log μ, counted from the centre of the jump distribution
    mu: Array
    landing: Array  # where a jump lands
    jump_rate: float
    chance: float  # the chance of moving one cell up, and of moving one down
    transitions: int  # how many such moves make up one Gaussian step
    tilt: Array  # the derivative of `landing` by the log of the cell size


def cell_size(V: float) -> tuple[float, float]:
    """A cell fine enough for this V, and the derivative of its log by log V.

    The size changes smoothly with V, so that the evidence does too.
    """
    fine = FINENESS**2 / np.sqrt(V)  # follows the width of the posterior
    wide = 3 / V  # lets one transition be enough for a whole step
    size = np.sqrt(fine + wide)
    slope = -(fine / 4 + wide / 2) / (fine + wide)
    return float(size), float(slope)


def make_grid(
    centre: float, reach: tuple[float, float], cell: float, V: float, jump_rate: float
) -> Grid:
    """Cells that `reach` below and above the rate `centre`, in log μ."""
    # The processor takes cells four at a time.
    below, above = (4 * int(np.ceil(distance / cell / 4)) for distance in reach)
    z: Array = cell * np.arange(-below, above, dtype=np.float64)
    variance = 1 / (V * cell**2)  # of a step, in cells
    # A transition of variance 1/3 has a Gaussian's fourth moment too.
    transitions = int(np.ceil(3 * variance))
    chance = variance / transitions / 2
    landing, tilt = jump_distribution(z, reach)
    mu = centre * np.exp(z)
    return Grid(z, mu, landing, jump_rate, chance, transitions, tilt)


def jump_distribution(z: Array, reach: tuple[float, float]) -> tuple[Array, Array]:
    """The chance that a jump lands in each cell, and its derivative by the log of the cell size."""
    bell = np.exp(-0.5 * (z / JUMP_SPREAD) ** 2)
    # The bell is tapered to zero at the reach, so that the grid's ends do not matter.
    below, above = reach
    end = np.where(z < 0, below, above)
    taper = -np.expm1(0.5 * np.minimum(z**2 - end**2, 0) / JUMP_SPREAD**2)
    weights = bell * taper**2
    slopes = -((z / JUMP_SPREAD) ** 2) * bell * taper * (2 - taper)
    chances = weights / weights.sum()
    return chances, (slopes - chances * slopes.sum()) / weights.sum()


@inlined
def next_rate(mu: float, V: float, p: float, centre: float, rng: np.random.Generator) -> float:
    """The model run forward: draw μ after an event. Jumps are centred on the rate `centre`."""
    if p and rng.random() < p:
        z = JUMP_SPREAD * rng.standard_normal()
        return float(centre * np.exp(min(max(z, -JUMP_REACH), JUMP_REACH)))
    return float(mu * np.exp(min(V**-0.5 * rng.standard_normal(), 100.0)))


@inlined
def weigh(
    mu: Array, predicted: Array, gap: float, ends: float, K: float, survival: Array, out: Array
) -> tuple[float, float]:
    """Bayes' rule for one gap, which `ends` in an event (1) or with the window (0).

    Fills `out` with weights, and returns their sum and the chance that the gap stayed empty. Both
    are relative to exp(−mu[0] gap), so that a long gap cannot underflow.
    """
    total = survived = 0.0
    lowest, rest = mu[0], K if ends else 1.0
    for c in range(len(mu)):
        survival[c] = exp((lowest - mu[c]) * gap)
        out[c] = predicted[c] * survival[c] * (ends * mu[c] + rest)
        survived += predicted[c] * survival[c]
        total += out[c]
    return total, survived


@inlined
def transition(
    source: Array, chance: float, scale: float, landing: Array, jumps: float, out: Array
) -> None:
    """out = scale × (source after one transition) + jumps × landing. The grid's ends reflect."""
    stay = scale * (1 - 2 * chance)
    move = scale * chance
    for c in range(len(out) - 2):
        neighbours = source[c] + source[c + 2]
        out[c + 1] = stay * source[c + 1] + move * neighbours + jumps * landing[c + 1] + FLOOR
    out[0] = (stay + move) * source[0] + move * source[1] + jumps * landing[0] + FLOOR
    out[-1] = (stay + move) * source[-1] + move * source[-2] + jumps * landing[-1] + FLOOR


@compiled
def cell_width(mu: Array) -> float:
    """In log μ. A grid of only two rates stands for those two, and for nothing between them."""
    return float(np.log(mu[1] / mu[0])) if len(mu) > 2 else 0.0


@compiled
def quantile(mu: Array, posterior: Array, level: float) -> float:
    """A quantile of μ, with each cell's probability spread evenly across the cell."""
    c = 0
    while c < len(mu) - 1 and posterior[c] < level:
        level -= posterior[c]
        c += 1
    return float(mu[c] * np.exp(cell_width(mu) * (level / posterior[c] - 0.5)))


class Sweep(NamedTuple):
    """What the two passes find. Each array has an entry for each gap."""

    lowest: Array  # the lowest rate among the cells that were used
    totals: Array  # the chance of the gap and its event given the past, as `weigh` returns it
    survived: Array  # the chance that the background left it empty, likewise
    inverse: Array  # given all events: the mean of 1/λ at its event
    mean: Array  # the mean of μ
    jumped: Array  # the chance that it began with a jump
    slopes: Array  # of the log evidence, by the logs of the cell size and of a transition's chance


@compiled
def _part(grid: Grid, block: Block) -> Grid:
    """The part of the grid that this block uses."""
    z, mu, landing, p, chance, transitions, tilt = grid
    cells = slice(block.low, block.low + block.future.shape[1])
    return Grid(z[cells], mu[cells], landing[cells], p, chance, transitions, tilt[cells])


@compiled
def _forward(grid: Grid, gaps: Array, K: Array, block: Block, out: Sweep) -> None:
    """Fill in the predictions. Each row of `future` is left with the chance of an empty gap."""
    first, _, predicted, survival = block
    _, mu, landing, p, chance, _, _ = _part(grid, block)
    weights = np.empty(len(mu))
    n = len(gaps) - 1
    totals, survived = out.totals, out.survived
    out.lowest[first : first + len(survival)] = mu[0]
    for row in range(len(survival)):
        i = first + row
        totals[i], survived[i] = weigh(
            mu, predicted[row], gaps[i], 1.0 * (i < n), K[min(i + 1, n)], survival[row], weights
        )
        transition(weights, chance, (1 - p) / totals[i], landing, p, predicted[row + 1])


@compiled
def _backward(grid: Grid, gaps: Array, K: Array, block: Block, future: Array, out: Sweep) -> None:
    """Go back through a block. `future` is the likelihood of all that follows, for each μ."""
    first, _, predicted, survival = block
    z, mu, landing, p, chance, _, tilt = _part(grid, block)
    _, totals, _, inverses, means, jumped, slopes = out
    later, ones, n = np.empty(len(mu)), np.ones(len(mu)), len(gaps) - 1
    for row in range(len(survival) - 1, -1, -1):
        i, before, alive = first + row, predicted[row], survival[row]
        ends, rest, jump = (1.0, K[i + 1], jumped[i + 1]) if i < n else (0.0, 1.0, p)
        transition(future, chance, 1 - p, ones, jump, later)
        gap, scale = gaps[i], 1 / totals[i]
        inverse = mean = stayed = stretch = landed = tilted = 0.0
        for c in range(len(mu)):
            rate, weight = ends * mu[c] + rest, before[c] * alive[c] * scale
            share = weight * later[c]  # the posterior, over the rate
            inverse += share
            mean += share * rate * mu[c]
            stretch += share * mu[c] * (ends - rate * gap) * z[c]
            stayed += weight * rate * future[c]
        for c in range(len(mu)):
            alive[c] *= (ends * mu[c] + rest) * later[c] * scale
            landed += landing[c] * alive[c]
            tilted += tilt[c] * alive[c]
        future = alive
        inverses[i], means[i], jumped[i] = inverse, mean, p * landed
        slopes[0] += stretch + (p if i else 1.0) * tilted
        slopes[1] += 1 - jump - (1 - p) * stayed
    if first == 0:
        jumped[0] = 0.0  # the first level is drawn like one after a jump, but is not a jump


def passes(grid: Grid, gaps: Array, K: Array, ranges: Whole) -> tuple[Sweep, Iterator[Block]]:
    """Both passes, with a step for each gap. The sweep is complete once all blocks are taken."""
    lowest, totals, survived, inverse, mean, jumped = np.empty((6, len(gaps)))
    out = Sweep(lowest, totals, survived, inverse, mean, jumped, slopes=np.zeros(2))
    blocks = run_passes(
        len(gaps),
        ranges,
        prior=grid.landing + FLOOR,
        arrivals=grid.jump_rate * grid.landing + FLOOR,
        forward=lambda block: _forward(grid, gaps, K, block, out),
        backward=lambda block, future: _backward(grid, gaps, K, block, future, out),
    )
    return out, blocks
