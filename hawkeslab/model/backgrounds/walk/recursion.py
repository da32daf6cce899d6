"""The forward and backward passes over the grid. Fitting and tracking share these steps.

Gap i, of length Δ_i, has the rate μ and ends with event i + 1. Its likelihood is
exp(−μΔ_i)(μ + K_{i+1}), apart from a factor that does not depend on μ.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ....numerics import Array, compiled, exp, inlined
from .grid import FLOOR, Grid, fresh_draws

ROWS = 128  # gaps worked on at once, so that their cells stay in the processor's cache


@inlined
def weigh(
    mu: Array, predicted: Array, gap: float, ends: float, K: float, survival: Array, out: Array
) -> tuple[float, float]:
    """Bayes' rule for one gap, which `ends` in an event (1) or with the window (0).

    Fills `out` with weights, and returns their sum and the chance that the gap stayed empty. Both
    are relative to exp(−mu[0] gap), so that a long gap cannot underflow.
    """
    total = quiet = 0.0
    lowest, rest = mu[0], K if ends else 1.0
    for c in range(len(mu)):
        survival[c] = exp((lowest - mu[c]) * gap)
        out[c] = predicted[c] * survival[c] * (ends * mu[c] + rest)
        quiet += predicted[c] * survival[c]
        total += out[c]
    return total, quiet


@inlined
def hop(source: Array, chance: float, scale: float, fresh: Array, jumps: float, out: Array) -> None:
    """out = scale × (source after one hop) + jumps × fresh. The grid's ends reflect."""
    last = len(out) - 1
    stay = scale * (1 - 2 * chance)
    move = scale * chance
    for c in range(last - 1):
        neighbours = source[c] + source[c + 2]
        out[c + 1] = stay * source[c + 1] + move * neighbours + jumps * fresh[c + 1] + FLOOR
    out[0] = (stay + move) * source[0] + move * source[1] + jumps * fresh[0] + FLOOR
    out[last] = (stay + move) * source[last] + move * source[last - 1] + jumps * fresh[last] + FLOOR


class Sweep(NamedTuple):
    """What the two passes find. Each array has an entry for each gap."""

    totals: Array  # the chance of the gap and its event given the past, as `weigh` returns it
    quiet: Array  # the chance that the background left it empty, likewise
    inverse: Array  # given all events: the mean of 1/λ at its event
    mean: Array  # the mean of μ
    jumped: Array  # the chance that it began with a jump
    slopes: Array  # of the log evidence, by the logs of the cell size and of a hop's chance


@compiled
def _forward(
    grid: Grid, gaps: Array, K: Array, first: int, predicted: Array, survival: Array, out: Sweep
) -> None:
    """From `predicted[0]`, for gap `first`, fill in a row of `predicted` for each later gap."""
    _, mu, fresh, p, chance, _ = grid
    weights = np.empty(len(mu))
    n = len(gaps) - 1
    totals = out.totals
    quiet = out.quiet
    for row in range(len(survival)):
        i = first + row
        totals[i], quiet[i] = weigh(
            mu, predicted[row], gaps[i], 1.0 * (i < n), K[min(i + 1, n)], survival[row], weights
        )
        hop(weights, chance, (1 - p) / totals[i], fresh, p, predicted[row + 1])


@compiled
def _backward(
    grid: Grid,
    gaps: Array,
    K: Array,
    first: int,
    predicted: Array,
    survival: Array,
    tilt: Array,
    future: Array,
    out: Sweep,
) -> None:
    """Go back through a block. `future` is the likelihood of all that follows, for each μ.

    Each row of `survival` is left holding the `future` from the start of its gap, which turns
    that row of `predicted` into the posterior.
    """
    z, mu, fresh, p, chance, _ = grid
    totals, _, inverses, means, jumped, slopes = out
    later, ones, n = np.empty(len(mu)), np.ones(len(mu)), len(gaps) - 1
    for row in range(len(survival) - 1, -1, -1):
        i, before, alive = first + row, predicted[row], survival[row]
        ends, rest, jump = (1.0, K[i + 1], jumped[i + 1]) if i < n else (0.0, 1.0, p)
        hop(future, chance, 1 - p, ones, jump, later)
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
            landed += fresh[c] * alive[c]
            tilted += tilt[c] * alive[c]
        future = alive
        inverses[i], means[i], jumped[i] = inverse, mean, p * landed
        slopes[0] += stretch + (p if i else 1.0) * tilted
        slopes[1] += 1 - jump - (1 - p) * stayed


def blocks(grid: Grid, gaps: Array, K: Array, out: Sweep) -> Iterator[tuple[slice, Array, Array]]:
    """Run both passes, filling `out`. Yields blocks of gaps, predictions and futures, last first.

    Only the prediction at each block's start is kept, and the rest is worked out again when the
    backward pass needs it. So memory does not grow with cells times events.
    """
    predicted = np.empty((ROWS + 1, len(grid.z)))
    survival = np.empty((ROWS, len(grid.z)))
    firsts, checkpoints = range(0, len(gaps), ROWS), [grid.fresh + FLOOR]
    for first in firsts[:-1]:
        predicted[0] = checkpoints[-1]
        _forward(grid, gaps, K, first, predicted, survival, out)
        checkpoints.append(predicted[-1].copy())
    tilt, future = fresh_draws(grid.z)[1], np.ones(len(grid.z))
    for first in reversed(firsts):
        predicted[0], block = checkpoints.pop(), survival[: len(gaps) - first]
        _forward(grid, gaps, K, first, predicted, block, out)
        _backward(grid, gaps, K, first, predicted, block, tilt, future, out)
        future = block[0].copy()
        yield slice(first, first + len(block)), predicted[: len(block)], block
    out.jumped[0] = 0.0  # the first level is a fresh draw, but no jump


def empty_sweep(gaps: Array) -> Sweep:
    """Room for `blocks` to fill."""
    totals, quiet, inverse, mean, jumped = np.empty((5, len(gaps)))
    return Sweep(totals, quiet, inverse, mean, jumped, np.zeros(2))


def sweep(grid: Grid, gaps: Array, K: Array) -> Sweep:
    """Both passes, for callers that need no more than their sums."""
    out = empty_sweep(gaps)
    for _ in blocks(grid, gaps, K, out):
        pass
    return out
