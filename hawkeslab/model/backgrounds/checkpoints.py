"""The forward and backward passes of a hidden Markov model, in bounded memory.

The backward pass needs the forward pass's values at every step. A long record has too many to
store. So we keep only the prediction at the start of each block of steps, and repeat the forward
pass within a block when the backward pass reaches it.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ...numerics import Array

# Both sizes are a number of steps times a number of cells.
WHOLE = 2**19  # up to this size (8 MB), storing the forward pass is quicker than repeating it
BLOCK = 2**16  # a block of this size stays in the processor's cache


class Block(NamedTuple):
    """Some consecutive steps. Each array has a row for each step and a column for each cell."""

    first: int  # the number of the first step
    predicted: Array  # the chance of each cell, given the past. One more row predicts the next step
    future: Array  # the likelihood of this step and of all later ones, for each cell

    @property
    def steps(self) -> slice:
        return slice(self.first, self.first + len(self.future))

    def posterior(self) -> Array:
        """The chance of each cell, given all the events."""
        return self.predicted[:-1] * self.future


def run_passes(
    steps: int,
    prior: Array,
    forward: Callable[[Block], None],
    backward: Callable[[Block, Array], None],
) -> Iterator[Block]:
    """Yield the finished blocks, from the last to the first. Each overwrites the one before.

    `forward` fills in a block's predictions from its first row, and may use `future` as working
    space. `backward` then fills in `future`, given that of the step after the block.
    """
    cells = len(prior)
    rows = steps
    if steps * cells > WHOLE:
        rows = BLOCK // cells + 1
    # One array holds both parts of a block, because the allocator then reuses it in the next call.
    memory = np.empty((2 * rows + 1, cells))

    def run_forward(first: int, prediction: Array) -> Block:
        count = min(rows, steps - first)
        block = Block(first, predicted=memory[: count + 1], future=memory[-count:])
        block.predicted[0] = prediction
        forward(block)
        return block

    firsts = range(0, steps, rows)
    checkpoints = [prior]
    for first in firsts[:-1]:
        block = run_forward(first, checkpoints[-1])
        checkpoints.append(block.predicted[-1].copy())

    future = np.ones(cells)
    for first in reversed(firsts):
        block = run_forward(first, checkpoints.pop())
        backward(block, future)
        future = block.future[0].copy()
        yield block
