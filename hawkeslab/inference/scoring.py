"""How well a fit predicts other events. Nothing is fitted again, and no event sees a later one.

A constant or linear background keeps its fitted rates, counted from the window's start, and stays
level after its last knot. A spline or a jump walk is run forward as the tracker's filter.
"""

import copy

import numpy as np

from ..events import Events
from ..events.clock import SECOND, seconds_in
from ..events.wording import date_of
from ..model.timeline import checked_events
from .estimate import Estimate, Fitted
from .tracking import run_filter
from .transfer import transferred


def log_likelihood_of(fit: Fitted, events: Events) -> float:
    """Events that start where the fit's end are given those as their past. Others have none."""
    transferred(fit.estimate, checked_events(events))  # refuse a mismatch before joining
    past = fit.estimate.events
    if not _follows(events, past):
        return _from_nothing(fit, events)
    return _from_nothing(fit, _joined(past, events)) - _from_nothing(fit, past)


def _from_nothing(fit: Fitted, events: Events) -> float:
    if fit.estimate.curve.is_rigid:
        return _with_fixed_rates(fit.estimate, events)
    return run_filter(events, fit, None, np.empty(0))[0]


def _with_fixed_rates(fit: Estimate, events: Events) -> float:
    triggering, clock = transferred(fit, events)
    curve = fit.curve.plain()
    mu = clock.at_events[1:] * curve.rate(clock.warped.elapsed)
    end = clock.warped.duration
    knots = np.minimum(np.append(curve.ceilings()[0], end), end)
    heights = curve.rate(knots)
    expected = np.diff(knots) @ (heights[1:] + heights[:-1]) / 2 + triggering.integrals().sum()
    with np.errstate(divide="ignore"):  # a linear background may be 0 where an event now falls
        return float(np.log(mu + triggering.rate(events.elapsed)).sum() - expected)


def _follows(events: Events, past: Events) -> bool:
    start = date_of(events, events.window[0])
    end = date_of(past, past.window[1])
    if start is None or end is None:
        return events.window[0] == past.window[1]
    return bool(abs((start - end) / SECOND) < 1e-5 * min(seconds_in(past.unit) or 1, 100))


def _joined(past: Events, events: Events) -> Events:
    both = copy.copy(past)
    both.elapsed = np.append(past.elapsed, past.duration + events.elapsed)
    if not np.diff(both.elapsed).all():
        raise ValueError(
            "An event lies where the two windows meet, and is in both. Keep it in the first only."
        )
    both.times = both.elapsed + past.window[0]
    both.duration = past.duration + events.duration
    both.window = past.window[0], past.window[0] + both.duration
    both.unobserved = np.vstack([past.unobserved, past.duration + events.unobserved])
    if past.marks is not None:
        both.marks = None if events.marks is None else np.append(past.marks, events.marks)
    return both
