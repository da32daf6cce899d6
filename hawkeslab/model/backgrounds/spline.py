"""The paper's background: log μ is a cubic B-spline in natural time, under a smoothness prior.

The background's own entries of x are log V and log μ_c.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...basis import collect, expand, natural_basis, quadratic_forms, roughness
from ...events import positive, whole
from ...numerics import Array, Bounds, Point
from ...numerics.banded import inverse_band
from ..kernels import Response
from ..timeline import Timeline
from . import BackgroundTerm, Band, Curve, Dynamics, Moved, errors_from_logs
from .laplace import Prior, Rates, find_mode, laplace, prior_constant

MAX_SPLINES = 500_000
LOG_UNIMODAL_V = np.log(100.0)  # a livelier spline can follow bursts, and then has rival modes
V_RANGE = (1e-6, 1e15)  # beyond it, rounding swallows the prior or the data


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

    def __post_init__(self) -> None:
        if positive("k", self.k) < 2:
            raise ValueError(f"k is {self.k}. Allow at least 2 events between knots.")
        if self.m is not None:
            whole("m", self.m, 4, MAX_SPLINES)
        if self.V is not None and not V_RANGE[0] <= positive("V", self.V) <= V_RANGE[1]:
            raise ValueError(f"V is {self.V}. Give a value from {V_RANGE[0]} to {V_RANGE[1]:g}.")

    name = "Bayesian spline"

    def term(self, timeline: Timeline) -> BackgroundTerm:
        return SplineTerm(timeline, self)


def spline_count(n: int, k: float) -> int:
    """m = 3 + round(n/k), with halves rounded up, and at least 4."""
    return max(3 + int(n / k + 0.5), 4)


class Mode(NamedTuple):
    """The state of a `Point`: the posterior mode a*, and a row of da*/dx_k for each entry of x."""

    a: Array
    drift: Array


class SplineTerm(BackgroundTerm):
    """The log evidence."""

    is_evidence = True

    def __init__(self, timeline: Timeline, model: BayesianSpline) -> None:
        self.events, self.gaps, self.mean_gap = timeline.events, timeline.gaps, timeline.mean_gap
        n = len(self.events)
        self.m = int(model.m or spline_count(n, model.k))
        most = min(spline_count(n, 2), MAX_SPLINES)
        if self.m > most:
            raise ValueError(
                f"m = {self.m:,} splines are past the limit of {most:,} for {n:,} events. "
                "Choose a smaller m or a larger k."
            )
        self.fixed_V = model.V
        self.basis = natural_basis(n, self.m)
        self.Q = roughness(self.basis)
        self.constant = prior_constant(self.Q)
        self.rates = Rates(*np.empty((4, n + 1)))
        ones = np.ones(n + 1)
        counts, times = collect(self.basis, ones, ones), collect(self.basis, ones, self.gaps)
        self.log_rate = np.log(counts / times)
        # By V = 100 n², log μ is flat to within a small part of its standard error.
        low, high = np.log([model.V or 1e-2, model.V or 100.0 * n**2])
        self.bounds = Bounds(np.array([low, -15.0]), np.array([high, 25.0]), np.array([1.5, 1.0]))

    def evaluate(self, x: Array, response: Response, near: Point | None, tolerance: float) -> Point:
        if near is None:
            return max(self.modes(x, response, tolerance), key=lambda point: point.value)
        a, drift = near.state
        a = a + (np.dot(x - near.x, drift) if len(drift) == len(x) else x[-1] - a.mean())
        return self._laplace(x, response, a, tolerance)

    def modes(self, x: Array, response: Response, tolerance: float) -> list[Point]:
        """The evidence at the modes reached from a flat background, and from the raw event rate.

        They can differ: a burst may be put down to the kernel, or to the background.
        """
        shapes = np.zeros(self.m), self.log_rate - self.log_rate.mean()
        return [self._laplace(x, response, x[-1] + shape, tolerance) for shape in shapes]

    def _laplace(self, x: Array, response: Response, a: Array, tolerance: float) -> Point:
        tolerance *= max(1, self.m / 100)  # what Newton has left to gain is a sum over the splines
        value, gradient, hessian, drift = laplace(
            self.basis, self.gaps, self.Q, self.constant, x, a, response, self.rates, tolerance
        )
        return Point(x, value if value < np.inf else -np.inf, gradient, hessian, Mode(a, drift))

    def is_unimodal(self, x: Array) -> bool:
        return bool(x[-2] > LOG_UNIMODAL_V)

    def stiffness(self, own: Array) -> float:
        return float(np.exp(own[0]))

    def guess(self, share: float, V: float) -> Array:
        return np.log([V, share])

    def neighbours(self, own: Array) -> list[Array]:
        # A nearly singular H makes a false spike, and real optima often lie around one. So try
        # V and μ_c at half and at double, and also a V stiff enough to leave a single mode.
        return [own + (V, level) for V in (-0.6, 0, 0.6, 1.5) for level in (-0.6, 0, 0.6)]

    def nudges(self, own: Array) -> list[Array]:
        # Where the posterior changes from one mode to another, a seam can cut a summit in two.
        return [own + (V, 0) for V in (0.3, -0.3)] if own[0] <= LOG_UNIMODAL_V else []

    def resume(self, curve: Curve) -> tuple[Array, Mode]:
        n = len(self.events)
        V = curve.parameters.get("V", 300.0)
        centres = np.clip((np.arange(self.m) - 1) * (n + 1) // (self.m - 3), 1, n)
        rates = np.maximum(curve.rate(self.events.elapsed[centres - 1]), 1e-3 * curve.mu_c)
        own = np.log([V, curve.mu_c * self.mean_gap])
        return own, Mode(np.log(rates * self.mean_gap), np.empty(0))

    def curve(self, point: Point, K: Array) -> Curve:
        return SplineCurve(self, point, K)


class SplineCurve(Curve):
    """μ(t), a step function that changes at each event."""

    def __init__(self, term: SplineTerm, point: Point, K: Array) -> None:
        self.term, self.point, self.K = term, point, K
        self.events, self.m = term.events, term.m
        self.V = float(term.fixed_V or np.exp(point.x[-2]))
        self.parameters, self.dynamics = {"V": self.V}, Dynamics(self.V)
        self.mu_c = float(np.exp(point.x[-1]) / term.mean_gap)
        self.knot_time = term.events.duration / (self.m - 3)
        self.steps = np.exp(self._expand(point.state.a)) / term.mean_gap

    def _expand(self, coefficients: Array) -> Array:
        values = np.empty(len(self.term.gaps))
        expand(self.term.basis, coefficients, values)
        return values

    @cached_property
    def _variance(self) -> Array:
        """Of each log μ_i, with the hyperparameters held at their estimates."""
        basis, gaps = self.term.basis, self.term.gaps
        prior = Prior(self.term.Q, self.V, float(self.point.x[-1]))
        a = self.point.state.a.copy()
        _, H, _ = find_mode(basis, gaps, self.K, prior, a, self.term.rates, 1e-8)
        variance = np.empty(len(gaps))
        quadratic_forms(basis, inverse_band(H), variance)
        return variance

    def rate(self, elapsed: Array) -> Array:
        return np.asarray(self.steps[np.searchsorted(self.events.elapsed, elapsed, side="right")])

    def integrals(self) -> Array:
        return self.steps * self.term.gaps * self.term.mean_gap

    def band(self, elapsed: Array, covariance: Array, z: float, moved: Moved) -> Band:
        i = np.searchsorted(self.events.elapsed, elapsed, side="right")
        # The mode moves with the hyperparameters, so their uncertainty adds to its own.
        moves = np.array([self._expand(row)[i] for row in self.point.state.drift])
        variance = self._variance[i] + np.einsum("k...,kj,j...->...", moves, covariance, moves)
        factor = np.exp(np.minimum(z * np.sqrt(variance), 300))
        return self.steps[i] / factor, self.steps[i] * factor

    def ending(self, shifts: Array, rng: np.random.Generator) -> tuple[Array, Array]:
        moves = np.array([self._expand(row)[-1] for row in self.point.state.drift])
        noise = rng.normal(0, np.sqrt(self._variance[-1]), len(shifts))
        factors = np.exp(np.minimum(shifts @ moves + noise, 100))
        return self.steps[-1] * factors, self.V * np.exp(shifts[:, -2])

    def errors(self, covariance: Array) -> dict[str, Array]:
        return errors_from_logs({"V": self.V, "mu_c": self.mu_c}, covariance)

    def ceilings(self) -> tuple[Array, Array]:
        return np.r_[0, self.events.elapsed, self.events.duration], self.steps
