"""Windows that start or end on an event, and how `analyse` widens them. It is not in the paper.

A window that was left out runs from the first event to the last. It omits the quiet time before and
after them. In one long record that does no harm. In many short ones it raises the background, and
the events on the ends look like bursts of it. The omitted time is about one gap of the background,
so we draw it from the exponential distribution at the fitted rate.
"""

import copy

import numpy as np

from ..events import Events
from ..events.records import JoinedEvents
from ..model.backgrounds.spline import BayesianSpline
from ..model.objective import Objective
from ..numerics import Array, Seed
from . import tuning
from .fitting import select_order
from .levels import with_levels_if_better


def share_on_edges(events: Events) -> float:
    """The share of the events that lie on an end of their record's window. One record gives 0."""
    if not isinstance(events, JoinedEvents):
        return 0.0
    return sum(sum(_edges_on_events(one)) for one in events.records) / len(events)


def _edges_on_events(record: Events) -> tuple[bool, bool]:
    """Does the window start on an event, and does it end on one? Jitter may have moved them."""
    stamps = record.stamps if record.spread else record.elapsed
    if not len(stamps):
        return False, False
    return bool(stamps[0] == 0), bool(stamps[-1] == record.duration)


def widen_windows(events: Events, seed: Seed) -> tuple[Events, str]:
    """Give back the quiet time that the windows of several records omit.

    Returns the events, and a note for the user, which is empty if nothing was done. Records on one
    shared clock are left alone, because wider windows could overlap.
    """
    share = share_on_edges(events)
    if not events.is_end_to_end or share <= tuning.EDGES_WORTH_WIDENING:
        return events, ""
    records = events.records
    is_on_an_event = np.array([_edges_on_events(one) for one in records])
    draws = np.random.default_rng(seed).standard_exponential(is_on_an_event.shape)
    wider = events
    for _ in range(tuning.WIDENING_ROUNDS):
        gaps = np.minimum(_background_gaps(wider), events.longest_lag)
        margins = is_on_an_event * draws * gaps[:, None]
        wider = JoinedEvents([_widened(*pair) for pair in zip(records, margins, strict=True)])
    return wider, (
        f"{share:.0%} of the events lay on an end of their record's window, which biases the "
        "ratio. So each such end was moved out by a random gap of the background. If you know the "
        "real windows, give window=."
    )


def _background_gaps(events: Events) -> Array:
    """The mean time between the background's events, in each record."""
    fit = select_order(Objective(events, BayesianSpline()))
    fit = with_levels_if_better(fit, select_order)
    owners = events.record_at(events.elapsed)
    gaps = 1 / fit.curve.rate(events.elapsed)
    size = len(events.boundaries) + 1
    counts = np.maximum(np.bincount(owners, minlength=size), 1)
    return np.asarray(np.bincount(owners, gaps, minlength=size) / counts)


def _widened(record: Events, margins: Array) -> Events:
    """The same events, in a window that starts earlier and ends later by these two margins."""
    before, after = margins.tolist()
    wider = copy.copy(record)
    wider.resolution = record.resolution
    wider.window = (record.window[0] - before, record.window[1] + after)
    wider.duration = before + record.duration + after
    wider.elapsed = before + record.elapsed
    wider.stamps = before + record.stamps
    wider.centres = before + record.centres
    wider.unobserved = before + record.unobserved
    return wider
