"""Pruning: run the passes of a hidden Markov model only on the cells where the posterior lies.

A fine grid has hundreds of cells, but at any one time the posterior fills about twenty. It also
moves little from one point of a search to the next. So an evaluation uses the cells that the point
before it needed, with a margin. If the posterior then reaches an edge of those cells, the passes
are repeated on more. An evaluation with no nearby point uses every cell.
"""

from collections.abc import Callable, Iterator
from typing import Generic, NamedTuple, TypeVar

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...numerics import Array, Whole, compiled
from . import Near
from .checkpoints import STRETCH, Block, all_cells

# A stretch does not need a cell if, at that chance, the whole record would have under this many
# visits to the cell. The first is for any tolerance from ROUGH up, and the second for the others.
ROUGH = 1e-3
EXACT = 1e-6
EDGE_FACTOR = 10  # The edges together may have this many times as many visits.
MARGIN = 2  # cells on each side
ATTEMPTS = 2  # with pruning, before every cell is used
# Pruning saves nothing on a grid with fewer cells, or with fewer steps times cells.
FEWEST_CELLS = 20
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
    negligible: float  # ROUGH or EXACT


class Result(NamedTuple, Generic[Found]):
    """What the passes found on some ranges of cells."""

    found: Found
    needed: Whole  # the range of cells that each stretch needs
    edge_visits: float  # the expected number of steps in a cell whose neighbour was left out


class Pruner(Generic[Found]):
    """Runs the passes of one model on one record."""

    def __init__(self, steps: int) -> None:
        self.steps = steps
        self._latest: tuple[Array, Result[Found]] | None = None

    def whole(self, task: Task[Found]) -> Found:
        """What the passes find on every cell."""
        return self._run(task, all_cells(self.steps, len(task.mu)), ROUGH).found

    def pruned(
        self, task: Task[Found], triggered: float, near: Near, tolerance: float
    ) -> tuple[Found, Support | None]:
        """The same to about this tolerance, and the support. `triggered` is the integral of K."""
        if not self._is_large(task):
            return self.whole(task), None

        share = max(1 - triggered / self.steps, LEAST_SHARE)
        levels = np.log(task.mu / share)
        negligible = ROUGH if tolerance >= ROUGH else EXACT

        # A rough support may lack a rare jump, so the first exact evaluation uses every cell too.
        support = near.state if near else None
        if support is not None and support.negligible <= negligible:
            for _ in range(ATTEMPTS):
                result = self._run(task, _ranges(support, levels), negligible)
                support = _support(result.needed, levels, negligible)
                if result.edge_visits < max(tolerance, EDGE_FACTOR * negligible):
                    return result.found, support

        result = self._run(task, all_cells(self.steps, len(levels)), negligible)
        return result.found, _support(result.needed, levels, negligible)

    def _is_large(self, task: Task[Found]) -> bool:
        cells = len(task.mu)
        return cells >= FEWEST_CELLS and self.steps * cells >= LEAST_WORK

    def _run(self, task: Task[Found], ranges: Whole, negligible: float) -> Result[Found]:
        """Run both passes, unless the last call had the same inputs.

        That happens often, because the trials of an inactive component do not change K.
        """
        inputs = np.concatenate([task.own, task.K, ranges.ravel(), [negligible]])
        latest = self._latest
        if latest is not None and np.array_equal(latest[0], inputs):
            return latest[1]

        found, blocks = task.passes(ranges)
        needed = ranges.copy()
        edge_visits = 0.0
        for block in blocks:
            if self._is_large(task):
                edge_visits += _find_needed(block, len(task.mu), negligible / self.steps, needed)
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


def _support(needed: Whole, levels: Array, negligible: float) -> Support:
    """Turn ranges of cells into levels, because the next point has another grid."""
    lows, stops = needed.T
    borders = np.concatenate([[-np.inf], (levels[:-1] + levels[1:]) / 2, [np.inf]])
    return Support(borders[lows], borders[stops], negligible)


def _ranges(support: Support, levels: Array) -> Whole:
    """The cells that hold the support of each stretch and of its two neighbours, with a margin."""
    lows = np.searchsorted(levels, support.lowest) - MARGIN
    stops = np.searchsorted(levels, support.highest) + MARGIN
    # A jump can move in time, and a stretch that lacks the cells for it would show no sign of that.
    lows = sliding_window_view(np.pad(lows, 1, mode="edge"), 3).min(axis=1)
    stops = sliding_window_view(np.pad(stops, 1, mode="edge"), 3).max(axis=1)
    return np.column_stack([lows, stops]).clip(0, len(levels))
