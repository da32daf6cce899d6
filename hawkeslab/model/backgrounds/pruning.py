"""Pruning: run the passes of a hidden Markov model only on the cells where the posterior lies.

A fine grid has hundreds of cells, but at any one time the posterior fills about twenty. It also
moves little from one point of a search to the next. So an evaluation uses the cells that the point
before it needed, with a margin. If the posterior then reaches an edge of those cells, the passes
are repeated on more.

Pruning only steers the search. An exact evaluation uses every cell, and so does a fitted curve.
"""

from collections.abc import Callable, Iterator
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from ...numerics import Array, Whole, compiled
from . import Near
from .checkpoints import STRETCH, Block, all_cells

LEAST_TOLERANCE = 1e-3  # an evaluation that must be more exact than this uses every cell
# Both of these count the visits that the posterior is expected to make in the whole record.
DROPPED_VISITS = 0.1  # to the cells that are left out, if each is only just unlikely enough
EDGE_VISITS = 1e-2  # to the outermost cells that are kept. Far fewer paths go on beyond them
MARGIN = 2  # cells on each side
ATTEMPTS = 2  # with pruning, before every cell is used
# Pruning saves nothing on a grid with fewer cells, or with fewer steps times cells.
FEWEST_CELLS = 36
LEAST_WORK = 2**18
LEAST_SHARE = 0.02  # A trial kernel can explain over 100% of the events. This keeps a logarithm.

Found = TypeVar("Found")


class Task(NamedTuple, Generic[Found]):
    """The passes at one point."""

    passes: Callable[[Whole], tuple[Found, Iterator[Block]]]  # runs them on given ranges of cells
    mu: Array  # the rates of all the cells
    own: Array  # the background's entries of x. With K, they decide what the passes find
    K: Array


class Support(NamedTuple):
    """The state of a `Point`: the lowest and the highest level that each stretch needs.

    A level is log μ, less the log of the background's share of the events. When a step of the
    search changes the branching ratio, μ changes with that share, and the levels stay as they were.
    """

    lowest: Array
    highest: Array


class Result(NamedTuple, Generic[Found]):
    """What the passes found on some ranges of cells."""

    found: Found
    needed: Whole  # the range of cells that each stretch needs
    edge_visits: float  # the expected number of steps in a cell whose neighbour was left out


class Pruner(Generic[Found]):
    """Runs the passes of one model on one record."""

    def __init__(self, steps: int) -> None:
        self.steps = steps
        self._latest: tuple[np.ndarray, Result[Found]] | None = None

    def whole(self, task: Task[Found]) -> Found:
        """What the passes find on every cell, for a fitted curve."""
        result = self._run(task, all_cells(self.steps, len(task.mu)))
        self._latest = None  # the search is over, so free its memory
        return result.found

    def pruned(
        self, task: Task[Found], triggered: float, near: Near, tolerance: float
    ) -> tuple[Found, Support | None]:
        """The same to about this tolerance, and the support. `triggered` is the integral of K."""
        everywhere = all_cells(self.steps, len(task.mu))
        if not self._is_large(task):
            return self._run(task, everywhere).found, None

        share = max(1 - triggered / self.steps, LEAST_SHARE)
        levels = np.log(task.mu / share)

        support = near.state if near else None
        if support is not None and tolerance >= LEAST_TOLERANCE:
            for _ in range(ATTEMPTS):
                result = self._run(task, _ranges(support, levels))
                support = _support(result.needed, levels)
                if result.edge_visits < max(tolerance, EDGE_VISITS):
                    return result.found, support

        result = self._run(task, everywhere)
        return result.found, _support(result.needed, levels)

    def _is_large(self, task: Task[Found]) -> bool:
        cells = len(task.mu)
        return cells >= FEWEST_CELLS and self.steps * cells >= LEAST_WORK

    def _run(self, task: Task[Found], ranges: Whole) -> Result[Found]:
        """Run both passes, unless the last call had the same inputs.

        That happens often, because the trials of an inactive component do not change K.
        """
        inputs = np.concatenate([task.own, task.K, ranges.ravel()])
        latest = self._latest
        if latest is not None and np.array_equal(latest[0], inputs):
            return latest[1]

        found, blocks = task.passes(ranges)
        cells = len(task.mu)
        least_chance = DROPPED_VISITS / (self.steps * cells)
        needed = ranges.copy()
        edge_visits = 0.0
        for block in blocks:
            if self._is_large(task):
                edge_visits += _find_needed(block, cells, least_chance, needed)
        result = Result(found, needed, edge_visits)
        self._latest = inputs, result
        return result


@compiled
def _find_needed(block: Block, cells: int, least_chance: float, needed: Whole) -> float:
    """Fill in the cells whose posterior is over `least_chance`. Returns the visits to the edges.

    If an edge is among those cells, the posterior goes on beyond it, so that side is widened.
    """
    first, low, predicted, future = block
    rows, width = future.shape
    visits = np.empty(width)
    edge_visits = 0.0
    for start in range(0, rows, STRETCH):
        stretch = (first + start) // STRETCH
        visits[:] = 0.0
        for row in range(start, min(start + STRETCH, rows)):
            for c in range(width):
                visits[c] += predicted[row, c] * future[row, c]
        edge_visits += visits[0] * (low > 0) + visits[-1] * (low + width < cells)

        bottom, top = 0, width - 1
        while bottom < top and visits[bottom] < STRETCH * least_chance:
            bottom += 1
        while top > bottom and visits[top] < STRETCH * least_chance:
            top -= 1
        if bottom == 0:
            bottom -= width
        if top == width - 1:
            top += width
        needed[stretch, 0] = max(low + bottom, 0)
        needed[stretch, 1] = min(low + top + 1, cells)
    return edge_visits


def _support(needed: Whole, levels: Array) -> Support:
    """Turn ranges of cells into levels, because the next point has another grid."""
    lows, stops = needed.T
    borders = np.concatenate([[-np.inf], (levels[:-1] + levels[1:]) / 2, [np.inf]])
    return Support(borders[lows], borders[stops])


def _ranges(support: Support, levels: Array) -> Whole:
    """The cells that hold the support of each stretch and of its two neighbours, with a margin."""
    lows = np.searchsorted(levels, support.lowest) - MARGIN
    stops = np.searchsorted(levels, support.highest) + MARGIN
    # A jump can move in time, and a stretch that lacks the cells for it would show no sign of that.
    lows = np.minimum.reduce([lows, *_neighbours(lows)])
    stops = np.maximum.reduce([stops, *_neighbours(stops)])
    return np.column_stack([lows, stops]).clip(0, len(levels))


def _neighbours(values: Whole) -> tuple[Whole, Whole]:
    """The value before each, and the value after it. At an end, a value is its own neighbour."""
    return np.append(values[0], values[:-1]), np.append(values[1:], values[-1])
