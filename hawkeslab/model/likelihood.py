"""The model at values that the user gives, with no search."""

import warnings
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from ..alerts import RivalOptimumWarning
from ..events import Events, kernel_parameters, positive
from ..events.clock import inside
from ..numerics import Array
from .backgrounds.spline import BayesianSpline, SplineTerm
from .kernels.power_law import PowerLaw, given_triggering
from .objective import Objective
from .simulation import Rate, rates_at
from .timeline import checked_events


def intensity(
    events: Events,
    mu: Rate,
    alpha: ArrayLike | None = None,
    beta: ArrayLike | None = None,
    t: Any = None,
    *,
    kernel: PowerLaw | None = None,
    gamma: float | None = None,
) -> Array:
    """The rate λ = μ + K at times `t` in the window: by default, just before each event.

    The model is given as for `simulate`. The rate is 0 within a pause.

    Parameters
    ----------
    events : Events
        The event times, with their window.
    mu : float or callable
        The background rate: a number, or a function of time.
    alpha : float or array of M, optional
        Each exponential's area: the mean number of events that one event triggers through it.
    beta : float or array of M, optional
        Each exponential's decay rate.
    t : array, optional
        Times in the window. By default, just before each event.
    kernel : PowerLaw, optional
        A power law with its values, in place of `alpha` and `beta`.
    gamma : float, optional
        Each event's kernel is multiplied by exp(gamma (its mark − the smallest)).

    Returns
    -------
    ndarray
    """
    triggering = given_triggering(checked_events(events), alpha, beta, kernel, gamma)
    elapsed = events.elapsed if t is None else events.since_start(t)
    background = rates_at(mu, events.window[0] + elapsed.ravel()).reshape(elapsed.shape)
    return np.where(inside(events.unobserved, elapsed), 0.0, background + triggering.rate(elapsed))


def log_likelihood(
    events: Events,
    mu: Rate,
    alpha: ArrayLike | None = None,
    beta: ArrayLike | None = None,
    *,
    kernel: PowerLaw | None = None,
    gamma: float | None = None,
) -> float:
    """log L = Σ log λ(t_i) − ∫ λ, or −inf if an event meets no rate at all.

    The model is given as for `simulate`. A function `mu` is integrated numerically, and a spike
    in it may be missed if it holds no event and is under a ten-thousandth of the window.

    Parameters
    ----------
    events : Events
        The event times, with their window.
    mu : float or callable
        The background rate: a number, or a function of time.
    alpha : float or array of M, optional
        Each exponential's area: the mean number of events that one event triggers through it.
    beta : float or array of M, optional
        Each exponential's decay rate.
    kernel : PowerLaw, optional
        A power law with its values, in place of `alpha` and `beta`.
    gamma : float, optional
        Each event's kernel is multiplied by exp(gamma (its mark − the smallest)).

    Returns
    -------
    float

    Examples
    --------
    >>> round(hl.log_likelihood(hl.Events([1, 2], (0, 3)), mu=1, alpha=0, beta=1), 6)
    -3.0
    """
    rates = intensity(events, mu, alpha, beta, kernel=kernel, gamma=gamma)
    triggered = given_triggering(events, alpha, beta, kernel, gamma).integrals().sum()
    with np.errstate(divide="ignore"):
        return float(np.log(rates).sum() - triggered - _integral(events, mu))


def _integral(events: Events, mu: Rate) -> float:
    """∫ μ over the observed time. One adaptive rule integrates all the small pieces at once."""
    if not callable(mu):
        return float(rates_at(mu, np.zeros(1))[0] * events.observed)
    from scipy.integrate import quad_vec

    even = np.linspace(0, events.duration, 10_001)
    edges = np.unique(np.r_[even, events.elapsed, events.unobserved.ravel()])
    seen = ~inside(events.unobserved, (edges[1:] + edges[:-1]) / 2)
    starts, widths = events.window[0] + edges[:-1][seen], np.diff(edges)[seen]

    def across(share: float) -> float:
        return float(rates_at(mu, starts + share * widths) @ widths)

    return float(quad_vec(across, 0, 1, epsrel=1e-10, limit=200)[0])


def log_evidence(
    events: Events,
    *,
    alpha: ArrayLike,
    beta: ArrayLike,
    V: float,
    mu_c: float,
    m: int | None = None,
) -> float:
    """The Laplace log evidence of the spline model at the given hyperparameters.

    It is taken at the posterior mode that Newton's method reaches from the prior's mean. If the
    posterior has a better mode elsewhere, a warning gives the value there.

    Parameters
    ----------
    events : Events
        The event times, with their window.
    alpha : float or array of M
        Each exponential's area: the mean number of events that one event triggers through it.
    beta : float or array of M
        Each exponential's decay rate.
    V : float
        The smoothness: the precision of a step of log μ from one event to the next.
    mu_c : float
        The prior's typical background rate.
    m : int, optional
        The number of splines. By default, 3 + n/50.

    Returns
    -------
    float
    """
    alpha, beta = kernel_parameters(alpha, beta)
    objective = Objective(events, BayesianSpline(m=m, V=positive("V", V)))
    spline, gap = cast(SplineTerm, objective.background), objective.timeline.mean_gap
    x = np.r_[alpha, np.log(beta * gap), np.log(V), np.log(positive("mu_c", mu_c) * gap)]
    response = objective.response(x)
    change_of_unit = len(events) * float(np.log(gap))
    value, other = (point.value - change_of_unit for point in spline.modes(x, response, 1e-12))
    if other > value + 0.01 > -np.inf:
        message = (
            f"The posterior has a second mode here, with a log evidence of {other:.2f} against "
            f"{value:.2f}. hl.fit uses the better one. A larger V usually leaves only one."
        )
        warnings.warn(RivalOptimumWarning(message), stacklevel=2)
    value = value if value > -np.inf else other
    if value == -np.inf:
        raise ValueError(
            "The posterior has no clear mode at these values, so Laplace's method does not "
            "apply. Try a larger V, a smaller m, or a mu_c nearer the rate of events."
        )
    return value
