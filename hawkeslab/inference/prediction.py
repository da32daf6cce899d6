"""The log-likelihood of other events. Nothing is fitted again, and no event sees a later one.

To predict other events, a background that moves at random is followed by its filter. A constant or
linear background keeps its fitted rates, counted from the window's start, and stays level after its
last knot.
"""

import copy

import numpy as np

from ..events import Events
from ..events.clock import SECOND, seconds_in
from ..events.records import OneOrSeveral, as_one_series
from ..events.wording import date_of
from ..model.covariates import Covariates
from ..model.timeline import checked_events
from .estimate import Estimate, Fitted
from .filters import NO_LEVELS
from .tracking import moves_at_random, run_filter
from .transfer import NO_OTHERS, Others, check_transferable, transferred


def log_likelihood_of(
    fit: Fitted, events: OneOrSeveral, covariates: Covariates | None, others: Others = NO_OTHERS
) -> float:
    """How well the fit predicts these events.

    If their window starts where the fit's window ends, the fitted events are their past. Otherwise
    they have no past. Nor has any of several records, or any record after a fit of several.
    `others` are the events of any other streams in their window.
    """
    records = checked_events(as_one_series(events)).records
    for record in records:
        check_transferable(fit.estimate, record, others)
    past = fit.estimate.events
    if len(past.boundaries):
        _require_a_background_for_new_records(fit.estimate)
    if len(past.boundaries) or len(records) > 1:
        return sum(
            _log_likelihood_without_past(fit, record, covariates, others) for record in records
        )

    (events,) = records
    if not _starts_at_end_of(past, events):
        return _log_likelihood_without_past(fit, events, covariates, others)
    past_others = {name: fit.estimate.triggering.others[name].events for name in others}
    joined_others = {name: _joined(past_others[name], others[name]) for name in others}
    of_both = _log_likelihood_without_past(fit, _joined(past, events), covariates, joined_others)
    of_past = _log_likelihood_without_past(fit, past, covariates, past_others)
    return of_both - of_past


def _require_a_background_for_new_records(fit: Estimate) -> None:
    if fit.objective.background.can_change and not moves_at_random(fit.curve):
        raise ValueError(
            "This background has other rates in each fitted record, so it has none for a new "
            "record. Fit hl.Constant(), or a background that moves at random."
        )


def _log_likelihood_without_past(
    fit: Fitted, events: Events, covariates: Covariates | None, others: Others
) -> float:
    if not moves_at_random(fit.estimate.curve):
        return _log_likelihood_at_fitted_rates(fit.estimate, events, covariates, others)
    log_likelihood, _ = run_filter(events, fit, None, NO_LEVELS, covariates, others)
    return log_likelihood


def _log_likelihood_at_fitted_rates(
    fit: Estimate, events: Events, covariates: Covariates | None, others: Others
) -> float:
    """For a constant or linear background, which keeps the rates that were fitted."""
    triggering, exposure = transferred(fit, events, covariates, others)
    curve = fit.curve.plain()
    mu = exposure.at_events[1:] * curve.rate(exposure.warped.elapsed)
    with np.errstate(divide="ignore"):  # A linear background may be 0 where an event now falls.
        log_rates = np.log(mu + triggering.rate(events.elapsed)).sum()

    # The background is straight between its knots, so the trapezoid rule is exact.
    end = exposure.warped.duration
    fitted_knots, _ = curve.ceilings()
    knots = np.minimum(np.append(fitted_knots, end), end)
    heights = curve.rate(knots)
    integral_of_mu = np.diff(knots) @ (heights[1:] + heights[:-1]) / 2
    expected = integral_of_mu + triggering.integrals().sum()
    return float(log_rates - expected)


def _starts_at_end_of(past: Events, events: Events) -> bool:
    start = date_of(events, events.window[0])
    end = date_of(past, past.window[1])
    if start is None or end is None:
        return events.window[0] == past.window[1]
    # The two dates are rounded, and more so in a long unit. We allow a millisecond at most.
    seconds_per_unit = seconds_in(past.unit) or 1
    slack = 1e-5 * min(seconds_per_unit, 100)
    return bool(abs((start - end) / SECOND) < slack)


def _joined(past: Events, events: Events) -> Events:
    """One series with the events of both, whose windows must meet."""
    both = copy.copy(past)
    both.elapsed = np.append(past.elapsed, past.duration + events.elapsed)
    has_tie = not np.diff(both.elapsed).all()
    if has_tie:
        raise ValueError(
            "An event lies where the two windows meet, and is in both. Keep it in the first only."
        )
    start = past.window[0]
    both.times = both.elapsed + start
    both.duration = past.duration + events.duration
    both.window = (start, start + both.duration)
    both.unobserved = np.vstack([past.unobserved, past.duration + events.unobserved])
    both.marks = None
    if past.marks is not None and events.marks is not None:
        both.marks = np.append(past.marks, events.marks)
    return both
