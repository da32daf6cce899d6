"""A fit applied to other events. Nothing is fitted again, and no event sees a later one.

To predict other events, a background that moves at random is followed by its filter. A constant or
linear background keeps its fitted rates, counted from the window's start, and stays level after its
last knot.
"""

import copy
from dataclasses import replace

import numpy as np

from ..events import Events, positive, tails
from ..events.clock import SECOND, seconds_in
from ..events.wording import date_of
from ..model.backgrounds import Curve
from ..model.backgrounds.hidden_markov import quantile
from ..model.kernels.triggering import Triggering
from ..model.objective import Exposure
from ..model.timeline import checked_events, gaps_of
from ..numerics import Array, dot
from .cycles import phase_of
from .estimate import Estimate, Fitted
from .filters import Filter, RevertingFilter, WalkFilter


def same_unit(a: Events, b: Events) -> bool:
    """An unnamed unit may be any, and "s" is "seconds"."""
    sizes = {seconds_in(unit) or unit for unit in (a.unit, b.unit) if unit}
    return len(sizes) < 2


def refuse_driven(fit: Estimate) -> None:
    """One series of events cannot say what other streams did meanwhile."""
    if any(len(other.alpha) for other in fit.triggering.others.values()):
        raise ValueError(
            "Other streams excite this one, and their events over that time are not known. Use "
            "hl.fit on this stream alone, or draw all the streams with hl.simulate_streams."
        )


def transferred(fit: Estimate, events: Events) -> tuple[Triggering, Exposure]:
    """The fitted kernel on these events, and the clock that their pauses and its cycle make."""
    refuse_driven(fit)
    if not same_unit(events, fit.events):
        raise ValueError(
            f"The events are in {events.unit} but the fit is in {fit.events.unit}. Use one unit."
        )
    found = fit.triggering._replace(events=events, others={}).lasting(events.duration)
    cycle = fit.objective.cycle
    if found.gamma is not None and events.marks is None:
        raise ValueError("This fit weighs events by their marks, and these have none. Give marks=.")
    if cycle and (events.epoch is None) != (fit.events.epoch is None):
        raise ValueError(
            "Only one of the series has dates, so the cycle cannot be lined up. Read both alike."
        )
    return found, Exposure(events, cycle and replace(cycle, phase=phase_of(events, cycle.period)))


def _is_rigid(curve: Curve) -> bool:
    """Does this background have no random movement that a filter could follow?"""
    return np.inf == curve.dynamics.V and curve.dynamics.reversion is None


def _filter_for(fit: Fitted, V: float | None) -> Filter:
    if not isinstance(fit, Fitted) or (V is None and _is_rigid(fit.estimate.curve)):
        raise ValueError(
            "Tracking needs a kernel and a smoothness V. Give a fit whose background moves at "
            "random, such as a spline or JumpWalk fit. Or give any other fit together with V= "
            "(100 is a lively choice, 10,000 a calm one)."
        )
    refuse_driven(fit.estimate)
    curve = fit.estimate.curve
    if V is not None:
        return WalkFilter(curve, positive("V", V))
    if curve.dynamics.reversion:
        return RevertingFilter(curve.dynamics.reversion)
    return WalkFilter(curve, curve.dynamics.V)


class Tracker:
    """The filter, for events that arrive one at a time. Time and memory per event are constant.

    Parameters
    ----------
    fit : Fit
        Supplies the kernel, the first guess at the rate, and how the background moves.
    start : float, optional
        When the watch begins.
    V : float, optional
        Follow a random walk with this smoothness. Needed for a constant or linear fit.
    """

    def __init__(self, fit: Fitted, *, start: float = 0.0, V: float | None = None) -> None:
        self._filter = _filter_for(fit, V)
        self.triggering = fit.estimate.triggering
        if fit.estimate.objective.cycle:
            raise ValueError("A Tracker follows no cycle. Use hl.track, or fit without cycle=.")
        self._K = np.zeros(len(self.triggering.alpha))  # each exponential's, after the latest event
        self.time, self.count, self.log_likelihood = float(start), 0, 0.0

    @property
    def mean(self) -> float:
        """The estimate of μ at the latest event."""
        return dot(self._filter.posterior, self._filter.mu)

    def band(self, *, level: float = 0.95) -> tuple[float, float]:
        """A credible interval for μ at the latest event.

        Parameters
        ----------
        level : float, optional
            The probability that the interval should hold.

        Returns
        -------
        low, high : float
        """
        low, high = (quantile(self._filter.mu, self._filter.posterior, q) for q in tails(level))
        return low, high

    def update(self, time: float, *, mark: float | None = None) -> float:
        """Take in the next event.

        Parameters
        ----------
        time : float
            When it happened. It must come after the one before.
        mark : float, optional
            Its mark, if the fit has marks.

        Returns
        -------
        float
            The new estimate of μ.
        """
        if not self.time <= time < np.inf or (self.count and time == self.time):
            raise ValueError(
                f"The event at {time} does not come after {self.time}. Feed events in order, and "
                "spread tied ones within their clock step first."
            )
        kernel, gap, weight = self.triggering, time - self.time, 1.0
        if kernel.gamma is not None:
            if mark is None or not np.isfinite(mark):
                raise ValueError("This fit weighs events by their marks. Pass a number as mark=.")
            weight = np.exp(kernel.gamma * (mark - kernel.least_mark))
        faded = -self._K * np.expm1(-kernel.beta * gap)
        self._K -= faded
        triggered = float(faded @ (1 / kernel.beta))  # ∫ K over the gap
        self.log_likelihood += self._filter.update(gap, self._K.sum()) - triggered
        self._K += weight * kernel.alpha * kernel.beta
        self.time, self.count = float(time), self.count + 1
        return self.mean


def run_filter(events: Events, fit: Fitted, V: float | None, levels: Array) -> tuple[float, Array]:
    """The log-likelihood, and rows of the mean and the quantiles at each event."""
    background = _filter_for(fit, V)
    triggering, clock = transferred(fit.estimate, events)
    K = np.append(0.0, triggering.rate(events.elapsed)) / clock.at_events
    total, rows = background.run(gaps_of(clock.warped), K, levels)
    total += np.log(clock.at_events).sum() - triggering.integrals().sum()
    return float(total), rows * clock.at_events[1:]


def log_likelihood_of(fit: Fitted, events: Events) -> float:
    """Events that start where the fit's end are given those as their past. Others have none."""
    transferred(fit.estimate, checked_events(events))  # refuse a mismatch before joining
    past = fit.estimate.events
    if not _follows(events, past):
        return _from_nothing(fit, events)
    return _from_nothing(fit, _joined(past, events)) - _from_nothing(fit, past)


def _from_nothing(fit: Fitted, events: Events) -> float:
    if _is_rigid(fit.estimate.curve):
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
