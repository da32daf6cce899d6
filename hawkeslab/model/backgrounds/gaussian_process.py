"""A smooth background in clock time: the log-Gaussian Cox process. It is not in the paper.

log μ = log μ_c + Σ_j s_j z_j cos(ω_j t), where each z_j is standard normal. The sizes s_j follow a
Matérn 9/2 spectrum, with standard deviation σ and length ℓ. Each event takes μ from the nearest of
some evenly spaced knots, so Newton's method needs only a few sums for each knot.

The background's own entries of x are log σ, log ℓ (in windows) and log μ_c.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dpotrf, dpotrs, dtrtri

from ...events import whole
from ...numerics import Array, Bounds, Point, sum_of_logs
from ..kernels import Response, likelihood_derivatives
from ..timeline import EDGE, Timeline
from . import BackgroundTerm, Band, Curve, Dynamics, Moved, errors_from_logs
from .linear import LinearCurve

SPAN = 1.3  # windows. Every cosine is level at both ends, so those lie outside the window
SPECTRUM = 2 * math.sqrt(math.pi) * math.gamma(5) / math.gamma(4.5) / 3  # makes σ² the variance


@dataclass(frozen=True, kw_only=True)
class GaussianProcess:
    """A background whose logarithm is a smooth Gaussian process in clock time.

    It follows waves and seasons at little cost, where the spline leaves them to a slow kernel.
    The evidence chooses how large and how long they are.

    Parameters
    ----------
    m : int, optional
        The number of cosines, up to 500. They can follow about m/3 waves in the window.

    Examples
    --------
    >>> events = hl.simulate(hl.UShape(), 0.5, 1, (0, 22200), seed=1)
    >>> round(hl.fit(events, hl.GaussianProcess()).branching_ratio, 1)
    0.5
    """

    m: int = 72

    def __post_init__(self) -> None:
        whole("m", self.m, 4, 500)

    name = "Gaussian process"

    def term(self, timeline: Timeline) -> BackgroundTerm:
        return GaussianTerm(timeline, int(self.m))


class Posterior(NamedTuple):
    """The state of a `Point`: Laplace's approximation to the posterior of log μ at the knots."""

    z: Array  # the mode
    z_drift: Array  # a row of dz/dx_k for each entry of x
    log_mu: Array
    variance: Array
    drift: Array  # a row of d log μ/dx_k for each entry of x


class GaussianTerm(BackgroundTerm):
    """The log evidence."""

    is_evidence, is_multimodal = True, False

    def __init__(self, timeline: Timeline, m: int) -> None:
        self.timeline, events = timeline, timeline.events
        # With many events, even the small steps from knot to knot would pass for triggering.
        last = max(3 * m, min(len(events) // 20, 4000))
        self.knots = np.linspace(0, 1, last + 1)
        self.nearest = np.rint(events.elapsed / events.duration * last + EDGE).astype(np.intp)
        self.widths = np.r_[0.5, np.ones(last - 1), 0.5] * timeline.gaps.sum() / last
        self.omega = np.pi * np.arange(1, m + 1) / SPAN
        self.cosines = np.cos(np.outer(self.knots + (SPAN - 1) / 2, self.omega))
        lower, upper = np.log([[1e-3, 1 / m, 1e-6], [5.0, 1.0, 1e3]])
        self.bounds = Bounds(lower, upper, np.ones(3))

    def _sums(self, values: Array) -> Array:
        """Over the events of each knot."""
        return np.bincount(self.nearest, values, len(self.knots)).astype(float)

    def _mode(
        self, B: Array, level: float, K: Array, z: Array, tolerance: float
    ) -> tuple[float, Array, Array, Array] | None:
        """Newton's method for log μ = level + B z. Gives the log posterior there, z, W and L.

        W is minus the second derivative of log L by each log μ, and L Lᵀ = H = I + Bᵀ W B.
        """
        best, step = -np.inf, 0 * z
        for _ in range(100):
            mu = np.exp(np.minimum(level + B @ z, 100))
            rates = mu[self.nearest] + K
            value = sum_of_logs(rates) - mu @ self.widths - z @ z / 2
            if value < best - 1e-12 * abs(best):  # overshot, so go half of the way back
                step = step / 2
                z = z - step
                continue
            best, p = value, mu[self.nearest] / rates  # the chance of being a background event
            slope, squares = self._sums(p) - mu * self.widths, self._sums(p * p)
            gradient, W = B.T @ slope - z, squares - slope
            L, indefinite = dpotrf(np.eye(len(z)) + B.T * W @ B, lower=True)
            if indefinite:  # far from the mode, so steer by a positive stand-in for W
                L = dpotrf(np.eye(len(z)) + B.T * np.abs(W) @ B, lower=True)[0]
            step = dpotrs(L, gradient, lower=True)[0]
            # log det H is of first order in the error, which must stay under a later step's gain.
            if step @ gradient < 10 * tolerance**3 + 1e-18:
                return None if indefinite else (value, z, W, L)
            step /= max(np.abs(B @ step).max() / 2, 1)
            z = z + step
        return None

    def evaluate(self, x: Array, response: Response, near: Point | None, tolerance: float) -> Point:
        sigma, length = np.exp(x[-3:-1])
        q, K, size = (length * self.omega / 3) ** 2, response.K[1:], len(x) - 3
        s = sigma * np.sqrt(2 * SPECTRUM * length / SPAN) * (1 + q) ** -2.5
        # A cosine moves the evidence by about n s², so a rough search can leave the last ones out.
        count = max(int(np.sum(len(K) * s**2 > tolerance**2)), 1)
        q, B, z = q[:count], self.cosines[:, :count] * s[:count], np.zeros(count)
        if near and near.state:
            start, z_drift = near.state[:2]
            start = start + (x - near.x) @ z_drift if len(z_drift) == len(x) else start
            z[: len(start)] = start[:count]
        if not (found := self._mode(B, x[-1], K, z, tolerance)):
            return Point(x, -np.inf, 0 * x, np.eye(len(x)))
        value, z, W, L = found
        log_mu, root = x[-1] + B @ z, dtrtri(L, lower=True)[0]
        covariance, variance = root.T @ root, np.square(B @ root.T).sum(axis=1)
        mu = np.exp(log_mu)
        inverse = 1 / (mu[self.nearest] + K)
        p = mu[self.nearest] * inverse

        # How x pulls on the weights s z, and so moves the mode.
        by_size = np.array([np.ones(len(q)), 0.5 - 5 * q / (1 + q)])  # d log s by log σ and log ℓ
        sums = [-self._sums(p * inverse * row[1:]) for row in response.rows[:size]]
        by_theta = np.reshape(sums, (size, len(W))) * response.scale.reshape(size, 1)
        pull = np.vstack([by_theta @ B, 2 * z * by_size, -W @ B])
        z_drift = pull @ covariance
        drift = z_drift @ B.T
        drift[-1] += 1
        z_drift[size:-1] -= z * by_size

        # The gradient with the mode held still. K also enters −½ log det H, through W.
        skew = p * (1 - 2 * p)
        per_event = np.append(0.0, inverse * (1 - variance[self.nearest] * skew / 2))
        squared = np.append(0.0, inverse**2)
        gradient, hessian = likelihood_derivatives(response, len(x), per_event, squared)
        spread = z**2 + np.diag(covariance)
        gradient[size:-1] = by_size @ (spread - 1)
        gradient[-1] = p.sum() - mu @ self.widths
        # The log posterior is level at the mode, so only log det H feels the mode's movement.
        gradient -= drift @ (variance * (mu * self.widths - self._sums((1 - p) * skew))) / 2

        hessian[size:-1, size:-1] = 2 * by_size @ (np.diag(spread) - covariance**2) @ by_size.T
        hessian[-2, -2] += (spread - 1) @ (10 * q / (1 + q) ** 2)
        hessian[-1, :size] = hessian[:size, -1] = -by_theta.sum(axis=1)
        hessian[-1, -1] = W.sum()
        hessian -= pull @ covariance @ pull.T
        value -= response.total + np.log(np.diag(L)).sum()
        return Point(x, value, gradient, hessian, Posterior(z, z_drift, log_mu, variance, drift))

    def guess(self, share: float, V: float) -> Array:
        # A livelier start is a shorter one: 0.03 of the window at V = 100, and 0.3 at V = 1,000.
        return np.log([0.5, V / 3300, share])

    def resume(self, curve: Curve) -> tuple[Array, None]:
        sigma, length = curve.parameters.get("sigma", 0.5), curve.parameters.get("length", 0.0)
        share = length / self.timeline.events.duration or 0.1
        return np.log([sigma, share, curve.mu_c * self.timeline.mean_gap]), None

    def curve(self, point: Point, K: Array) -> Curve:
        return GaussianCurve(self, point)


class GaussianCurve(LinearCurve):
    """The posterior mode, joined by straight lines from knot to knot."""

    def __init__(self, term: GaussianTerm, point: Point) -> None:
        events, mean_gap = term.timeline.events, term.timeline.mean_gap
        self.posterior: Posterior = point.state
        super().__init__(events, term.knots * events.duration, np.exp(point.state.log_mu), mean_gap)
        sigma, length, level = map(float, np.exp(point.x[-3:]))
        self.m, self.mu_c, self.knot_time = len(term.omega), level / mean_gap, 50 * mean_gap
        self.parameters = {"sigma": sigma, "length": length * events.duration}
        # Forecasts and tracking use the random walk that strays by σ in one length.
        self.dynamics = Dynamics(max(len(events) * length / sigma**2, 10.0))

    def band(self, elapsed: Array, covariance: Array, z: float, moved: Moved) -> Band:
        drift = self.posterior.drift
        variance = self.posterior.variance + np.einsum("kc,kj,jc->c", drift, covariance, drift)
        factor = np.exp(np.minimum(z * np.interp(elapsed, self.knots, np.sqrt(variance)), 300))
        return self.rate(elapsed) / factor, self.rate(elapsed) * factor

    def ending(self, shifts: Array, rng: np.random.Generator) -> tuple[Array, Array]:
        moves = rng.normal(shifts @ self.posterior.drift[:, -1], self.posterior.variance[-1] ** 0.5)
        V = np.full(len(shifts), self.dynamics.V)
        return self.heights[-1] * np.exp(np.minimum(moves, 100)), V

    def errors(self, covariance: Array) -> dict[str, Array]:
        return errors_from_logs({**self.parameters, "mu_c": self.mu_c}, covariance)
