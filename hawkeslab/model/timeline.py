"""Events as every formula sees them: gaps, counted in mean gaps so that the unit cannot matter.

Arrays over events have n + 1 entries. Entry i belongs to event i and to the gap that follows
it. Entry 0 stands for the start of the window, where there is no event.
"""

import copy
from collections.abc import Callable
from functools import cached_property
from typing import Self

import numpy as np

from ..events import Events
from ..events.records import is_list_of_records
from ..numerics import Array

MIN_EVENTS = 10
# Round time stamps often lie on the edge of a step. Within this share of a step they count as on
# it, so that the side they fall on does not depend on how the unit of time rounds.
EDGE = 1e-6
# To a kernel, the gap across the end of a record is this long, so that nothing is left after it.
# It is finite because the recursions multiply it by its own decay, and ∞ × 0 is not a number.
ENDLESS_GAP = 1e30

USUAL_RUN = 50  # The usual gap is measured over runs of this many events, which span any cluster.
USUAL_GAP_MARGIN = 3  # The mean gap stays in use until it is this many times the median run's gap.
BUSIEST_RUN = (
    30  # The busiest rate is measured over this many events, so one cluster cannot set it.
)


def checked_events(events: object) -> Events:
    """Return `events`, if they are `Events`."""
    if is_list_of_records(events):
        raise ValueError(
            "events is a list of records, and this takes one record. Call it for each of them. "
            "hl.fit and hl.analyse take the whole list."
        )
    if not isinstance(events, Events):
        raise ValueError(
            f"events is a {type(events).__name__}. Wrap the times first: "
            "hl.Events(times, window=(start, end))."
        )
    return events


def gaps_of(events: Events) -> Array:
    """Δ_0 .. Δ_n: the gaps between the window's start, the events and the window's end."""
    edges = np.concatenate(([0.0], events.elapsed, [events.duration]))
    return np.diff(edges)


class Timeline:
    """Events that are enough to fit, with their gaps.

    Attributes
    ----------
    events : Events
        The events. In a `warped` timeline they are on the other clock.
    mean_gap : float
        The observed time per event, in the user's unit.
    gaps : ndarray of n + 1
        Δ_0 .. Δ_n, in mean gaps.
    source : Events
        The events as the user gave them.
    warp : callable
        Turns elapsed times of `source` into elapsed times of `events`.
    """

    def __init__(self, events: Events) -> None:
        checked_events(events)
        if len(events) < MIN_EVENTS:
            raise ValueError(
                f"Too few events: {len(events)}. A fit needs at least {MIN_EVENTS}, and some "
                "hundreds to say much. Use a longer window."
            )
        self.events = events
        self.mean_gap = events.observed / len(events)
        self.gaps = gaps_of(events) / self.mean_gap
        self.source = events
        self.warp: Callable[[Array], Array] = np.asarray

    @cached_property
    def usual_gap(self) -> float:
        """The mean gap, unless most events come much closer together than that.

        One wrong time or one long silence must not make every time scale look short.
        """
        run = min(USUAL_RUN, len(self.events) // 2)
        spans = self.events.elapsed[run:] - self.events.elapsed[:-run]
        median_span = float(np.median(spans))
        return min(self.mean_gap, USUAL_GAP_MARGIN * median_span / run)

    @property
    def busiest_rate(self) -> float:
        """The rate of the busiest run of events, in events per mean gap."""
        run = min(BUSIEST_RUN, len(self.events) - 1)
        times = np.cumsum(self.gaps[:-1])
        shortest_span = (times[run:] - times[:-run]).min()
        return float(run / max(shortest_span, 1e-12))

    def warped(self, events: Events, warp: Callable[[Array], Array]) -> Self:
        """The same events on another clock, with the same mean gap for a unit."""
        other = copy.copy(self)
        other.events = events
        other.gaps = gaps_of(events) / self.mean_gap
        other.warp = warp
        return other
