"""Follow the background of other events as they come, with the kernel of an earlier fit."""

import numpy as np

from ..events import Events, positive, tails
from ..model.backgrounds import Curve
from ..model.backgrounds.hidden_markov import quantile
from ..model.covariates import Covariates
from ..model.timeline import gaps_of
from ..numerics import Array, dot
from .estimate import Fitted
from .filters import Filter, RevertingFilter, WalkFilter
from .transfer import NO_OTHERS, Others, refuse_if_driven_by_others, transferred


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
        refuse_if_driven_by_others(fit.estimate)
        if fit.estimate.objective.factors:
            raise ValueError("A Tracker follows no cycle or covariate. Use hl.track instead.")
        self.triggering = fit.estimate.triggering
        self.time = float(start)
        self.count = 0
        self.log_likelihood = 0.0
        # Each exponential's excitation, just after the latest event.
        self._K = np.zeros(len(self.triggering.alpha))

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
        low, high = tails(level)
        mu = self._filter.mu
        posterior = self._filter.posterior
        return quantile(mu, posterior, low), quantile(mu, posterior, high)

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
        self._check_order(time)
        weight = self._weight_of(mark)
        kernel = self.triggering
        gap = time - self.time

        # The excitation decays over the gap. What it loses, divided by β, is its integral.
        lost = -self._K * np.expm1(-kernel.beta * gap)
        self._K -= lost
        integral_of_K = float(lost @ (1 / kernel.beta))
        self.log_likelihood += self._filter.update(gap, self._K.sum()) - integral_of_K

        self._K += weight * kernel.alpha * kernel.beta
        self.time = float(time)
        self.count += 1
        return self.mean

    def _check_order(self, time: float) -> None:
        is_tied = self.count > 0 and time == self.time  # The first event may lie at the start.
        if is_tied or not self.time <= time < np.inf:
            raise ValueError(
                f"The event at {time} does not come after {self.time}. Feed events in order, and "
                "spread tied ones within their clock step first."
            )

    def _weight_of(self, mark: float | None) -> float:
        kernel = self.triggering
        if kernel.gamma is None:
            return 1.0
        if mark is None or not np.isfinite(mark):
            raise ValueError("This fit weighs events by their marks. Pass a number as mark=.")
        return float(np.exp(kernel.gamma * (mark - kernel.least_mark)))


def run_filter(
    events: Events,
    fit: Fitted,
    V: float | None,
    levels: Array,
    covariates: Covariates | None = None,
    others: Others = NO_OTHERS,
) -> tuple[float, Array]:
    """The log-likelihood of the events, and estimates of μ at each of them.

    The first row of the estimates is the mean. A row for the quantile at each of `levels` follows.
    """
    background = _filter_for(fit, V)
    triggering, exposure = transferred(fit.estimate, events, covariates, others)

    # The filter runs on the exposure's clock, on which every rate is divided by the exposure.
    exposures = exposure.at_events
    K = np.append(0.0, triggering.rate(events.elapsed)) / exposures
    log_likelihood, estimates = background.run(gaps_of(exposure.warped), K, levels)
    log_likelihood += np.log(exposures).sum() - triggering.integrals().sum()
    return float(log_likelihood), estimates * exposures[1:]


def _filter_for(fit: Fitted, V: float | None) -> Filter:
    """The filter of the fit's own background, or that of a random walk if V is given."""
    is_fit = isinstance(fit, Fitted)
    if not is_fit or (V is None and not moves_at_random(fit.estimate.curve)):
        raise ValueError(
            "Tracking needs a kernel and a smoothness V. Give a fit whose background moves at "
            "random, such as a spline or JumpWalk fit. Or give any other fit together with V= "
            "(100 lets the background change quickly, and 10,000 only slowly)."
        )
    curve = fit.estimate.curve
    if V is not None:
        return WalkFilter(curve, positive("V", V))
    if curve.dynamics.reversion:
        return RevertingFilter(curve.dynamics.reversion)
    return WalkFilter(curve, curve.dynamics.V)


def moves_at_random(curve: Curve) -> bool:
    """Does this background have any random movement that a filter could follow?"""
    takes_steps = np.isfinite(curve.dynamics.V)
    return bool(takes_steps) or curve.dynamics.reversion is not None
