"""Events as every formula sees them: gaps, counted in mean gaps so that the unit cannot matter.

Arrays over events have n + 1 entries. Entry i belongs to event i and to the gap that follows
it; entry 0 stands for the start of the window, where there is no event.
"""

import copy
from collections.abc import Callable
from functools import cached_property
from typing import Self

import numpy as np

from ..events import Events
from ..numerics import Array

MIN_EVENTS = 10
# Round time stamps often lie on the edge of a step. Within this share of a step they count as on
# it, so that the side they fall on does not depend on how the unit of time rounds.
EDGE = 1e-6


def checked_events(events: object) -> Events:
    """`events`, if they are `Events`."""
    if not isinstance(events, Events):
        raise ValueError(
            f"events is a {type(events).__name__}. Wrap the times first: "
            "hl.Events(times, window=(start, end))."
        )
    return events


def gaps_of(events: Events) -> Array:
    """Δ_0 .. Δ_n: the gaps between the window's start, the events and the window's end."""
    return np.diff(np.concatenate(([0.0], events.elapsed, [events.duration])))


class Timeline:
    """Events that are enough to fit, with their gaps."""

    def __init__(self, events: Events) -> None:
        if len(checked_events(events)) < MIN_EVENTS:
            raise ValueError(
                f"Too few events: {len(events)}. A fit needs at least {MIN_EVENTS}, and some "
                "hundreds to say much. Use a longer window."
            )
        self.events, self.mean_gap = events, events.observed / len(events)
        self.gaps = gaps_of(events) / self.mean_gap
        self.source = events  # as the user gave them
        self.warp: Callable[[Array], Array] = np.asarray  # from their times to these

    @cached_property
    def usual_gap(self) -> float:
        """The mean gap, unless most events come in a rush: then three times the gap within it.

        One wild time or long lull must not make every time scale look short.
        """
        run = min(50, len(self.events) // 2)
        spans = self.events.elapsed[run:] - self.events.elapsed[:-run]
        return min(self.mean_gap, 3 * float(np.median(spans)) / run)

    @property
    def busiest_rate(self) -> float:
        """Of the busiest run of 30 events, in events per mean gap."""
        run, times = min(30, len(self.events) - 1), np.cumsum(self.gaps[:-1])
        return float(run / max((times[run:] - times[:-run]).min(), 1e-12))

    def warped(self, events: Events, warp: Callable[[Array], Array]) -> Self:
        """The same events on another clock, with the same mean gap for a unit."""
        other = copy.copy(self)
        other.events = events
        other.gaps = gaps_of(events) / self.mean_gap
        other.warp = warp
        return other
