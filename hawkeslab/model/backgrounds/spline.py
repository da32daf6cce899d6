"""The paper's background: log μ is a cubic B-spline in natural time, under a smoothness prior.

The background's own entries of x are log V and log μ_c.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from ...basis import collect, expand, natural_basis, quadratic_forms, roughness
from ...events import positive, whole
from ...numerics import Array, Bounds, Point, Whole
from ...numerics.banded import inverse_band
from ..kernels import Response
from ..timeline import Timeline
from . import USUAL_V, BackgroundTerm, Band, Curve, Dynamics, Moved, Near, errors_from_logs
from .laplace import Prior, Rates, find_mode, laplace, prior_constant

MAX_SPLINES = 500_000
FEWEST_EVENTS_PER_KNOT = 2
# Outside this range of V, either the prior or the data are lost in rounding errors.
LEAST_V = 1e-6
MOST_V = 1e15
LEAST_FITTED_V = 1e-2
# A spline with a smaller V can follow bursts, and its posterior then has several modes.
LOG_UNIMODAL_V = np.log(100.0)
# Below that V the normal approximation is poor, and a small V makes wild futures. So a forecast's
# draws of log V go there only if they stay this near to the estimate.
MOST_FALL_IN_LOG_V = 1.0


@dataclass(frozen=True, kw_only=True)
class BayesianSpline:
    """The paper's BCB model.

    Parameters
    ----------
    k : float, optional
        Events between knots, which gives m = 3 + round(n/k) splines.
    m : int, optional
        The number of splines, in place of k.
    V : float, optional
        The smoothness, held fixed. By default the evidence chooses it.

    Examples
    --------
    >>> events = hl.simulate(hl.UShape(), 0.5, 1, (0, 22200), seed=1)
    >>> hl.fit(events, hl.BayesianSpline(m=20), M=1).m
    20
    """

    k: float = 50
    m: int | None = None
    V: float | None = None

    name = "Bayesian spline"

    def __post_init__(self) -> None:
        if positive("k", self.k) < FEWEST_EVENTS_PER_KNOT:
            raise ValueError(
                f"k is {self.k}. Allow at least {FEWEST_EVENTS_PER_KNOT} events between knots."
            )
        if self.m is not None:
            whole("m", self.m, 4, MAX_SPLINES)
        if self.V is not None and not LEAST_V <= positive("V", self.V) <= MOST_V:
            raise ValueError(f"V is {self.V}. Give a value from {LEAST_V} to {MOST_V:g}.")

    def term(self, timeline: Timeline) -> BackgroundTerm:
        return SplineTerm(timeline, self)


def spline_count(n: int, k: float) -> int:
    """m = 3 + round(n/k), with halves rounded up, and at least 4."""
    return max(3 + int(n / k + 0.5), 4)


def _checked_count(model: BayesianSpline, n: int) -> int:
    """The number of splines that the model asks for on n events."""
    m = int(model.m or spline_count(n, model.k))
    most = min(spline_count(n, FEWEST_EVENTS_PER_KNOT), MAX_SPLINES)
    if m > most:
        raise ValueError(
            f"m = {m:,} splines are past the limit of {most:,} for {n:,} events. "
            "Choose a smaller m or a larger k."
        )
    return m


class Mode(NamedTuple):
    """The state of a `Point`: the posterior mode a*, and a row of da*/dx_k for each entry of x."""

    a: Array
    drift: Array


class SplineTerm(BackgroundTerm):
    """The log evidence, by Laplace's approximation."""

    is_evidence = True
    has_spikes = True  # the approximation fails where the posterior's Hessian is nearly singular

    def __init__(self, timeline: Timeline, model: BayesianSpline) -> None:
        n = len(timeline.events)
        self.events = timeline.events
        self.gaps = timeline.gaps
        self.mean_gap = timeline.mean_gap
        self.m = _checked_count(model, n)
        self.fixed_V = model.V
        self.basis = natural_basis(n, self.m)
        self.Q = roughness(self.basis)
        self.constant = prior_constant(self.Q)
        self.rates = Rates(*np.empty((4, n + 1)))

        # The raw rate of events under each spline.
        ones = np.ones(n + 1)
        counts = collect(self.basis, ones, ones)
        durations = collect(self.basis, ones, self.gaps)
        self.log_rate = np.log(counts / durations)

        flat_V = 100.0 * n**2  # log μ is then flat to within a small part of its standard error
        self.bounds = Bounds(
            lower=np.array([np.log(model.V or LEAST_FITTED_V), -15.0]),
            upper=np.array([np.log(model.V or flat_V), 25.0]),
            scale=np.array([1.5, 1.0]),
        )

    def evaluate(self, x: Array, response: Response, near: Near, tolerance: float) -> Point:
        if near is None:
            return max(self.modes(x, response, tolerance), key=lambda point: point.value)
        mode: Mode = near.state
        if len(mode.drift) == len(x):
            shift = np.dot(x - near.x, mode.drift)
        else:  # the kernel has another size, so the drift does not apply, and only the level moves
            shift = x[-1] - mode.a.mean()
        return self._laplace(x, response, mode.a + shift, tolerance)

    def modes(self, x: Array, response: Response, tolerance: float) -> list[Point]:
        """The evidence at the modes reached from a flat background, and from the raw event rate.

        The two can differ, because either the kernel or the background can explain a burst.
        """
        log_mu_c = x[-1]
        flat = np.zeros(self.m)
        raw = self.log_rate - self.log_rate.mean()
        return [self._laplace(x, response, log_mu_c + shape, tolerance) for shape in (flat, raw)]

    def _laplace(self, x: Array, response: Response, a: Array, tolerance: float) -> Point:
        tolerance *= max(1, self.m / 100)  # what Newton has left to gain is a sum over the splines
        value, gradient, hessian, drift = laplace(
            self.basis, self.gaps, self.Q, self.constant, x, a, response, self.rates, tolerance
        )
        if not np.isfinite(value):
            value = -np.inf
        return Point(x, value, gradient, hessian, state=Mode(a, drift))

    def is_unimodal(self, x: Array) -> bool:
        log_V = x[-2]
        return bool(log_V > LOG_UNIMODAL_V)

    def stiffness(self, own: Array) -> float:
        return float(np.exp(own[0]))

    def guess(self, share: float, V: float) -> Array:
        return np.log([V, share])

    def neighbours(self, own: Array) -> list[Array]:
        # Real optima often lie around a false spike. So try V and μ_c at about half and double,
        # and also a V that is stiff enough to leave a single mode.
        log_V_shifts = (-0.6, 0, 0.6, 1.5)
        log_mu_c_shifts = (-0.6, 0, 0.6)
        return [own + shift for shift in product(log_V_shifts, log_mu_c_shifts)]

    def nudges(self, own: Array) -> list[Array]:
        if self.is_unimodal(own):
            return []
        # The evidence has a step where the posterior changes from one mode to another. That step
        # can divide one peak into two optima, with slightly different V.
        return [own + (0.3, 0), own + (-0.3, 0)]

    def resume(self, curve: Curve) -> tuple[Array, Mode]:
        V = curve.parameters.get("V", USUAL_V)
        own = np.log([V, curve.mu_c * self.mean_gap])

        # Each coefficient starts from the earlier rate at the event where its spline peaks.
        n = len(self.events)
        peaks = np.clip((np.arange(self.m) - 1) * (n + 1) // (self.m - 3), 1, n)
        rates = np.maximum(curve.rate(self.events.elapsed[peaks - 1]), 1e-3 * curve.mu_c)
        return own, Mode(a=np.log(rates * self.mean_gap), drift=np.empty(0))

    def curve(self, point: Point, K: Array) -> Curve:
        return SplineCurve(self, point, K)


class SplineCurve(Curve):
    """μ(t), a step function that changes at each event."""

    def __init__(self, term: SplineTerm, point: Point, K: Array) -> None:
        self.term = term
        self.point = point
        self.K = K
        self.events = term.events
        self.m = term.m
        self.V = float(term.fixed_V or np.exp(point.x[-2]))
        self.mu_c = float(np.exp(point.x[-1]) / term.mean_gap)
        self.parameters = {"V": self.V}
        self.dynamics = Dynamics(self.V)
        self.knot_time = term.events.duration / (self.m - 3)
        self.steps = np.exp(self._expand(point.state.a)) / term.mean_gap

    def _expand(self, coefficients: Array) -> Array:
        """The spline with these coefficients, in each gap."""
        values = np.empty(len(self.term.gaps))
        expand(self.term.basis, coefficients, values)
        return values

    def _gap_at(self, elapsed: Array) -> Whole:
        return np.searchsorted(self.events.elapsed, elapsed, side="right")

    def _slopes(self, gaps: Whole | int) -> Array:
        """The derivatives of log μ in these gaps, with a row for each entry of x."""
        return np.array([self._expand(row)[gaps] for row in self.point.state.drift])

    @cached_property
    def _variance(self) -> Array:
        """The variance of each log μ_i, with the hyperparameters held at their estimates."""
        term = self.term
        prior = Prior(term.Q, self.V, log_mu_c=float(self.point.x[-1]))
        a = self.point.state.a.copy()
        _, H, _ = find_mode(term.basis, term.gaps, self.K, prior, a, term.rates, 1e-8)
        variance = np.empty(len(term.gaps))
        quadratic_forms(term.basis, inverse_band(H), variance)
        return variance

    def rate(self, elapsed: Array) -> Array:
        return np.asarray(self.steps[self._gap_at(elapsed)])

    def integrals(self) -> Array:
        return self.steps * self.term.gaps * self.term.mean_gap

    def band(self, elapsed: Array, covariance: Array, z: float, moved: Moved) -> Band:
        i = self._gap_at(elapsed)
        # The mode moves with the hyperparameters, so their uncertainty adds to its own.
        slopes = self._slopes(i)
        variance = self._variance[i] + np.einsum("k...,kj,j...->...", slopes, covariance, slopes)
        factor = np.exp(np.minimum(z * np.sqrt(variance), 300))  # the cap prevents an overflow
        return self.steps[i] / factor, self.steps[i] * factor

    def ending(self, shifts: Array, rng: np.random.Generator) -> tuple[Array, Array]:
        noise = rng.normal(0, np.sqrt(self._variance[-1]), len(shifts))
        shifts = shifts.copy()
        most_fall = max(np.log(self.V) - LOG_UNIMODAL_V, MOST_FALL_IN_LOG_V)
        shifts[:, -2] = np.maximum(shifts[:, -2], -most_fall)
        log_factors = shifts @ self._slopes(-1) + noise
        rates = self.steps[-1] * np.exp(np.minimum(log_factors, 100))
        V = self.V * np.exp(shifts[:, -2])
        return rates, V

    def errors(self, covariance: Array) -> dict[str, Array]:
        return errors_from_logs({"V": self.V, "mu_c": self.mu_c}, covariance)

    def ceilings(self) -> tuple[Array, Array]:
        return np.r_[0, self.events.elapsed, self.events.duration], self.steps
