"""The times at which the O(n) recursion for the excitation must stop and do something."""

from weakref import WeakKeyDictionary

import numpy as np

from ...events import Events
from ...events.clock import inside
from ...numerics import Array
from ..timeline import ENDLESS_GAP, Timeline

# The kinds of breakpoint. At equal times they come in this order, so that no event of another
# stream excites an event at its own instant.
WINDOW_START, PAUSE_END, OWN_EVENT, OTHER_EVENT, RECORD_END, PAUSE_START = range(6)


class Breakpoints:
    """The window's start, the events, the ends of pauses and records, and another stream's events.

    The events of `source` excite those of the timeline. By default the events excite themselves.

    Attributes
    ----------
    gaps : ndarray
        The time from each breakpoint to the next one or to the window's end, in mean gaps.
    pause_signs : ndarray
        For each breakpoint, 1 if a pause starts there, −1 if one ends, and otherwise 0.
    pause_edges : ndarray of int
        The breakpoints whose sign is not 0.
    source_weight : float
        The weight of each exciting event. Together they weigh as much as the n excited events, so
        that a ratio is the share of the excited events that they trigger.
    shortest_lag : float
        The shortest time from an exciting event to an excited one, in mean gaps.
    """

    def __init__(self, timeline: Timeline, source: Events | None = None) -> None:
        events = timeline.events
        times, kinds = _in_order(events, source)
        self.gaps = np.diff(times, append=events.duration) / timeline.mean_gap

        self.pause_signs = np.zeros(len(times))
        self.pause_signs[kinds == PAUSE_START] = 1.0
        self.pause_signs[kinds == PAUSE_END] = -1.0
        # To the kernel, an endless pause starts at the end of each record, unless one has begun.
        record_ends = kinds == RECORD_END
        self.gaps[record_ends] = ENDLESS_GAP
        self.pause_signs[record_ends] = ~inside(events.unobserved, events.boundaries)
        self.pause_edges = np.flatnonzero(self.pause_signs)

        exciting_kind = OTHER_EVENT if source else OWN_EVENT
        self._exciting = np.flatnonzero(kinds == exciting_kind)
        self._excited = np.flatnonzero((kinds == WINDOW_START) | (kinds == OWN_EVENT))
        self.source_weight = len(events) / len(self._exciting)
        self._equal_weights = np.zeros(len(times))
        self._equal_weights[self._exciting] = self.source_weight

        shortest_lag = self._lags(times, events).min(initial=events.longest_lag)
        self.shortest_lag = float(shortest_lag / timeline.mean_gap)

    def _lags(self, times: Array, events: Events) -> Array:
        """The time to each excited event from the last exciting event before it, if it has one."""
        excited = self._excited[self._excited > self._exciting[0]]
        previous = self._exciting[np.searchsorted(self._exciting, excited) - 1]
        in_one_record = events.record_at(times[excited]) == events.record_at(times[previous])
        return np.asarray((times[excited] - times[previous])[in_one_record])

    def weights(self, of_exciting_events: Array | None) -> Array:
        """A weight for each breakpoint. By default all the exciting events weigh the same."""
        if of_exciting_events is None:
            return self._equal_weights
        weights = np.zeros(len(self.gaps))
        weights[self._exciting] = of_exciting_events
        return weights

    def at_events(self, values: Array) -> Array:
        """Of values at all the breakpoints, those at the window's start and the excited events."""
        if len(self._excited) == len(self.gaps):
            return values
        return values.take(self._excited, axis=-1)


_SHARED: WeakKeyDictionary[Timeline, Breakpoints] = WeakKeyDictionary()


def breakpoints_of(timeline: Timeline, source: Events | None = None) -> Breakpoints:
    """The breakpoints. Without a `source`, all the kernels on one timeline share them."""
    if source is not None:
        return Breakpoints(timeline, source)
    if timeline not in _SHARED:
        _SHARED[timeline] = Breakpoints(timeline)
    return _SHARED[timeline]


def _in_order(events: Events, source: Events | None) -> tuple[Array, np.ndarray]:
    """The time and the kind of each breakpoint, sorted by time."""
    groups = {
        WINDOW_START: np.zeros(1),
        PAUSE_END: events.unobserved[:, 1],
        OWN_EVENT: events.elapsed,
        OTHER_EVENT: source.elapsed if source else np.empty(0),
        RECORD_END: events.boundaries,
        PAUSE_START: events.unobserved[:, 0],
    }
    times = np.concatenate(list(groups.values()))
    kinds = np.repeat(list(groups), [len(group) for group in groups.values()])
    order = np.argsort(times, kind="stable")
    return times[order], kinds[order]
