"""Simulation by generations, which follows the branching structure of the process.

Each event has a Poisson number of children through each exponential, and each child is a parent in
turn. Only the children that fall within the window are drawn, so a power law's tail may be endless.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ...events import MAX_EVENTS
from ...numerics import Array, Whole

NO_MARKS = np.ones(1)  # Without marks, every event draws the same weight of 1.


class Link(NamedTuple):
    """The exponentials by which events in stream `source` trigger events in stream `target`."""

    source: int
    target: int
    alpha: Array
    beta: Array


class Stream(NamedTuple):
    """The simulated events of one stream."""

    times: Array  # They are sorted, and count from the window's start.
    mark_indices: Whole  # Which of the weights each event drew.


class Generation(NamedTuple):
    """Events of all the streams, in no order. Each array has an entry for each event."""

    times: Array
    streams: Whole
    mark_indices: Whole


def draw_generations(
    immigrants: Sequence[Array],
    links: Sequence[Link],
    end: float,
    rng: Generator,
    weights: Array = NO_MARKS,
    keep_first_mark: bool = False,
) -> list[Stream]:
    """Each stream's immigrants, with all the descendants that fall in it before `end`.

    Each event draws one of `weights`, which multiplies its expected number of children. With
    `keep_first_mark`, the very first immigrant gets the first weight.
    """
    process = _BranchingProcess(links, end, weights, rng)
    generation = process.first_generation(immigrants)
    if keep_first_mark:
        generation.mark_indices[0] = 0

    generations = [generation]
    while len(generation.times):
        generation = process.next_generation(generation)
        generations.append(generation)
    return _by_stream(generations, len(immigrants))


class _BranchingProcess:
    """Draws one generation after another, and stops a simulation that grows too large."""

    def __init__(self, links: Sequence[Link], end: float, weights: Array, rng: Generator) -> None:
        self.links = links
        self.end = end
        self.weights = weights
        self.rng = rng
        self.expected_total = 0.0  # The immigrants, plus the children expected so far.

    def first_generation(self, immigrants: Sequence[Array]) -> Generation:
        generation = self._with_marks(immigrants, range(len(immigrants)))
        self.expected_total = len(generation.times)
        return generation

    def next_generation(self, parents: Generation) -> Generation:
        groups = [np.empty(0)]  # A kernel may have no exponential, and then no group is added.
        targets = [0]
        for link in self.links:
            is_source = parents.streams == link.source
            times = parents.times[is_source]
            weights = self.weights[parents.mark_indices[is_source]]
            for alpha, beta in zip(link.alpha, link.beta, strict=True):
                groups.append(self._children(times, alpha * weights, beta))
                targets.append(link.target)
        return self._with_marks(groups, targets)

    def _children(self, times: Array, ratios: Array, beta: float) -> Array:
        """The children through one exponential. `ratios` are the means in an endless window."""
        share_in_window = -np.expm1(-beta * (self.end - times))
        expected = ratios * share_in_window
        self.expected_total += expected.sum()
        if self.expected_total > MAX_EVENTS:
            raise ValueError(
                f"The simulation passed the limit of {MAX_EVENTS:,} events: it is "
                "explosive, or too long. Lower the kernel or mu, or shorten the window."
            )
        parent = np.repeat(np.arange(len(times)), self.rng.poisson(expected))

        # Each delay is exponential, cut off at the window's end. We invert its distribution.
        quantiles = share_in_window[parent] * self.rng.random(len(parent))
        delays = -np.log1p(-quantiles) / beta
        earliest = np.nextafter(times[parent], self.end)  # A child must not tie with its parent.
        return np.asarray(np.clip(times[parent] + delays, earliest, self.end))

    def _with_marks(self, groups: Sequence[Array], streams: Sequence[int]) -> Generation:
        """Join groups of times, each of which lies in one stream, and draw their marks."""
        times = np.concatenate(groups)
        sizes = [len(group) for group in groups]
        mark_indices = self.rng.integers(len(self.weights), size=len(times))
        return Generation(times, np.repeat(streams, sizes), mark_indices)


def _by_stream(generations: Sequence[Generation], count: int) -> list[Stream]:
    """Sort the events of all generations into their `count` streams."""
    times = np.concatenate([generation.times for generation in generations])
    streams = np.concatenate([generation.streams for generation in generations])
    mark_indices = np.concatenate([generation.mark_indices for generation in generations])
    result = []
    for stream in range(count):
        is_in_stream = streams == stream
        # Two events that a float cannot tell apart count as one.
        distinct, first = np.unique(times[is_in_stream], return_index=True)
        result.append(Stream(distinct, mark_indices[is_in_stream][first]))
    return result
