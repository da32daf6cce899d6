"""Simulation by generations, for what thinning one rate cannot do: marks, and several streams.

Each event has a Poisson number of children through each exponential, and each child is a parent in
turn. Only children that fall within the window are drawn, so a power law's endless tail is no harm.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..events import MAX_EVENTS
from ..numerics import Array

Indices = NDArray[np.intp]


class Link(NamedTuple):
    """The exponentials by which events in stream `source` trigger events in stream `target`."""

    source: int
    target: int
    alpha: Array
    beta: Array


def generations(
    immigrants: Sequence[Array],
    links: Sequence[Link],
    end: float,
    rng: np.random.Generator,
    weights: Array,
    opening: int | None = None,
) -> list[tuple[Array, Indices]]:
    """For each stream, its sorted times, and which of `weights` each event drew.

    opening: the draw of the very first immigrant, if that is known.
    """
    times = np.concatenate(immigrants)
    streams = np.repeat(np.arange(len(immigrants)), [len(group) for group in immigrants])
    found: list[tuple[Array, Indices, Indices]] = []
    count = float(len(times))
    while len(times) or not found:
        draws = rng.integers(len(weights), size=len(times))
        if opening is not None and not found:
            draws[0] = opening
        found.append((times, streams, draws))
        children, targets = [np.empty(0)], [0]
        for source, target, alphas, betas in links:
            parents = times[streams == source]
            fertility = weights[draws[streams == source]]
            for alpha, beta in zip(alphas, betas, strict=True):
                in_time = -np.expm1(-beta * (end - parents))
                expected = alpha * fertility * in_time
                if (count := count + expected.sum()) > MAX_EVENTS:
                    raise ValueError(
                        f"The simulation passed the limit of {MAX_EVENTS:,} events: it is "
                        "explosive, or too long. Lower the kernel or mu, or shorten the window."
                    )
                of = np.repeat(np.arange(len(parents)), rng.poisson(expected))
                delays = -np.log1p(-in_time[of] * rng.random(len(of))) / beta
                children.append(np.clip(parents[of] + delays, np.nextafter(parents[of], end), end))
                targets.append(target)
        times = np.concatenate(children)
        streams = np.repeat(targets, [len(group) for group in children])
    times, streams, draws = (np.concatenate(column) for column in zip(*found, strict=True))
    result = []
    for stream in range(len(immigrants)):
        # Twins that a float cannot tell apart count as one event.
        distinct, first = np.unique(times[streams == stream], return_index=True)
        result.append((distinct, draws[streams == stream][first]))
    return result
