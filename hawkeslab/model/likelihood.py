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
from .kernels.given import given_triggering
from .kernels.power_law import PowerLaw
from .objective import Objective
from .simulation.rates import Rate, rates_at
from .timeline import checked_events

PIECES = (
    10_000  # To integrate a function μ, we cut the window at the events and into so many parts.
)
MODE_TOLERANCE = 1e-12  # A posterior mode is found to within this much of the log evidence.
BETTER_MODE = 0.01  # A second mode gets a warning if its log evidence is higher by this much.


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
    times = events.window[0] + elapsed.ravel()
    background = rates_at(mu, times).reshape(elapsed.shape)
    is_paused = inside(events.unobserved, elapsed)
    return np.where(is_paused, 0.0, background + triggering.rate(elapsed))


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
    triggering = given_triggering(events, alpha, beta, kernel, gamma)
    triggered = triggering.integrals().sum()
    with np.errstate(divide="ignore"):
        log_rates = np.log(rates).sum()
    return float(log_rates - triggered - _background_integral(events, mu))


def _background_integral(events: Events, mu: Rate) -> float:
    """∫ μ over the observed time. One adaptive rule integrates all the small pieces at once."""
    if not callable(mu):
        (rate,) = rates_at(mu, np.zeros(1))
        return float(rate * events.observed)
    from scipy.integrate import quad_vec

    even = np.linspace(0, events.duration, PIECES + 1)
    edges = np.unique(np.concatenate([even, events.elapsed, events.unobserved.ravel()]))
    middles = (edges[1:] + edges[:-1]) / 2
    is_observed = ~inside(events.unobserved, middles)
    starts = events.window[0] + edges[:-1][is_observed]
    widths = np.diff(edges)[is_observed]

    def sum_over_pieces(share: float) -> float:
        """Σ width μ, with μ taken this share of the way through each piece."""
        return float(rates_at(mu, starts + share * widths) @ widths)

    integral, _ = quad_vec(sum_over_pieces, 0, 1, epsrel=1e-10, limit=200)
    return float(integral)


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
    spline = cast(SplineTerm, objective.background)

    # The objective counts time in mean gaps, which adds n log(mean gap) to its value.
    gap = objective.timeline.mean_gap
    log_mu_c = np.log(positive("mu_c", mu_c) * gap)
    x = np.concatenate([alpha, np.log(beta * gap), [np.log(V), log_mu_c]])
    change_of_unit = len(events) * float(np.log(gap))
    first_mode, second_mode = spline.modes(x, objective.response(x), MODE_TOLERANCE)
    first = first_mode.value - change_of_unit
    second = second_mode.value - change_of_unit

    if first > -np.inf and second > first + BETTER_MODE:
        message = (
            f"The posterior has a second mode here, with a log evidence of {second:.2f} against "
            f"{first:.2f}. hl.fit uses the better one. A larger V usually leaves only one."
        )
        warnings.warn(RivalOptimumWarning(message), stacklevel=2)
    if first > -np.inf:
        return first
    if second == -np.inf:
        raise ValueError(
            "The posterior has no clear mode at these values, so Laplace's method does not "
            "apply. Try a larger V, a smaller m, or a mu_c nearer the rate of events."
        )
    return second
