"""The forward and backward passes of a hidden Markov model, in bounded memory.

The backward pass needs the forward pass's values at every step. A long record has too many to
store. So we keep only the prediction at the start of each block of steps, and repeat the forward
pass within a block when the backward pass reaches it.

Each block has its own range of cells. A path of μ that leaves those ranges is not counted.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ...numerics import Array, Whole, compiled

STRETCH = 32  # steps. A range of cells is chosen for each stretch, and a block is a few stretches
# These three sizes are a number of steps times a number of cells.
WHOLE = 2**20  # up to this size (16 MB), storing the forward pass is quicker than repeating it
BLOCK = 2**16  # a block of this size stays in the processor's cache
OVERHEAD = 2**12  # starting another block takes about as long as this much work


class Block(NamedTuple):
    """Some consecutive steps. Each array has a row for each step and a column for each cell."""

    first: int  # the number of the first step
    low: int  # the number of the first cell
    predicted: Array  # the chance of each cell, given the past. One more row predicts the next step
    future: Array  # the likelihood of this step and of all later ones, for each cell

    @property
    def steps(self) -> slice:
        return slice(self.first, self.first + len(self.future))

    @property
    def cells(self) -> slice:
        return slice(self.low, self.low + self.future.shape[1])

    def posterior(self) -> Array:
        """The chance of each cell, given all the events."""
        return self.predicted[:-1] * self.future


def all_cells(steps: int, cells: int) -> Whole:
    """Ranges that leave out no cell. Each stretch has a row, with its first cell and its stop."""
    ranges = np.zeros((math.ceil(steps / STRETCH), 2), dtype=np.int64)
    ranges[:, 1] = cells
    return ranges


def run_passes(
    steps: int,
    ranges: Whole,
    prior: Array,
    arrivals: Array,
    forward: Callable[[Block], None],
    backward: Callable[[Block, Array], None],
) -> Iterator[Block]:
    """Yield the finished blocks, from the last to the first. Each may overwrite the one before.

    `forward` fills in a block's predictions from its first row, and may use `future` as working
    space. `backward` then fills in `future`, given that of the step after the block. `arrivals` is
    the prediction for a cell that the block before has left out.
    """
    blocks, is_stored = _empty_blocks(steps, ranges, len(prior))

    checkpoints = []
    prediction = prior
    for block in blocks:
        checkpoints.append(prediction)
        block.predicted[0] = prediction[block.cells]
        forward(block)
        prediction = arrivals.copy()
        prediction[block.cells] = block.predicted[-1]

    future = np.ones(len(prior))
    for block in reversed(blocks):
        prediction = checkpoints.pop()
        if not is_stored:
            block.predicted[0] = prediction[block.cells]
            forward(block)
        backward(block, future[block.cells])
        future = np.zeros(len(prior))
        future[block.cells] = block.future[0]
        yield block


def _empty_blocks(steps: int, ranges: Whole, cells: int) -> tuple[list[Block], bool]:
    """Blocks that cover the ranges, and whether each of them has memory of its own."""
    layout = _join_stretches(ranges, steps, cells, BLOCK).tolist()
    sizes = [(2 * count + 1) * width for _, count, _, width in layout]
    is_stored = sum(sizes) <= 2 * WHOLE
    # One array holds all the blocks, because the allocator then reuses it in the next call.
    memory = np.empty(sum(sizes) if is_stored else max(sizes))

    blocks = []
    for (first, count, low, width), size in zip(layout, sizes, strict=True):
        rows = memory[:size].reshape(-1, width)
        blocks.append(Block(first, low, predicted=rows[: count + 1], future=rows[count + 1 :]))
        if is_stored:
            memory = memory[size:]
    return blocks, is_stored


@compiled
def _join_stretches(ranges: Whole, steps: int, cells: int, largest: int) -> Whole:
    """A row for each block: its first step, number of steps, first cell and number of cells.

    A block takes the next stretch too, until it is too large or holds too many needless cells.
    """
    blocks = np.empty((len(ranges), 4), dtype=np.int64)
    count = first = needed = 0
    low, stop = cells, 0
    for s in range(len(ranges)):
        own_low, own_stop = ranges[s, 0], ranges[s, 1]
        low, stop = min(low, own_low), max(stop, own_stop)
        needed += STRETCH * (own_stop - own_low)
        size = STRETCH * (s + 1 - first) * (stop - low)
        if s == 0 or size > largest or size - needed > OVERHEAD:
            count += 1
            first, low, stop = s, own_low, own_stop
            needed = STRETCH * (stop - low)
        width = min(4 * ((stop - low + 3) // 4), cells)  # the processor takes cells four at a time
        blocks[count - 1, 0] = STRETCH * first
        blocks[count - 1, 1] = min(STRETCH * (s + 1), steps) - STRETCH * first
        blocks[count - 1, 2] = min(low, cells - width)
        blocks[count - 1, 3] = width
    return blocks[:count]
