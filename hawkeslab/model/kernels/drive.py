"""One time line for a kernel's recursion, with every time at which it must stop.

Usually those are just the events. A pause adds its two ends, and another stream adds its events.
Each stop has a weight: how much it excites what follows.
"""

import numpy as np

from ...events import Events
from ...numerics import Array
from ..timeline import Timeline


class Drive:
    """The stops at which `source` excites the timeline's events. By default they excite themselves.

    Arrays have an entry for each stop, after one for the window's start.
    """

    def __init__(self, timeline: Timeline, source: Events | None = None) -> None:
        events = timeline.events
        starts, ends = timeline.events.unobserved.T
        # At equal times this order holds, so no event excites another at its own instant.
        groups = [np.zeros(1), ends, events.elapsed, source.elapsed if source else ends[:0], starts]
        times = np.concatenate(groups)
        order = np.argsort(times, kind="stable")
        kind = np.repeat(np.arange(5), [len(group) for group in groups])[order]
        self.gaps = np.diff(times[order], append=events.duration) / timeline.mean_gap
        self.signs = 1.0 * (kind == 4) - (kind == 1)  # a pause starts, or ends
        self.edges = np.flatnonzero(self.signs)
        self._own = np.flatnonzero((kind == 0) | (kind == 2))
        self._sources = kind == (3 if source else 2)
        # All sources weigh n together, so a ratio is the share of the events that they trigger.
        self.usual_weight = len(events) / len(source or events)
        self._usual: Array = self._sources * self.usual_weight
        exciting = np.flatnonzero(self._sources)
        later = self._own[self._own > exciting[0]]
        lags = times[order[later]] - times[order[exciting[np.searchsorted(exciting, later) - 1]]]
        self.closest = float(lags.min(initial=events.duration) / timeline.mean_gap)  # pair

    def weights(self, given: Array | None) -> Array:
        """Of each stop, from those of the exciting events if they are not all alike."""
        if given is None:
            return self._usual
        weights = np.zeros(len(self.gaps))
        weights[self._sources] = given
        return weights

    def at_events(self, rows: Array) -> Array:
        """The entries of the window's start and of the excited events."""
        return rows if len(self._own) == len(self.gaps) else rows.take(self._own, axis=-1)
