"""A smooth background in clock time: the log-Gaussian Cox process. It is not in the paper.

log μ = log μ_c + Σ_j s_j z_j cos(ω_j t), where each z_j is standard normal. The sizes s_j follow a
Matérn 9/2 spectrum, with standard deviation σ and length ℓ. Each event takes μ from the nearest of
some evenly spaced knots, so Newton's method needs only a few sums for each knot.

The background's own entries of x are log σ, log ℓ (in windows) and log μ_c.

The formulas below use these symbols:

    B    the cosines at the knots, each times its size, so that log μ = log μ_c + B z
    p    μ/λ at each event, which is the chance that it is a background event
    W    minus the second derivative of the log-likelihood by log μ, at each knot
    H    I + Bᵀ W B, which is minus the Hessian of the log posterior by z
    L    the Cholesky factor of H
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
from . import (
    EVENTS_PER_KNOT,
    BackgroundTerm,
    Band,
    Curve,
    Dynamics,
    Moved,
    Near,
    Reversion,
    errors_from_logs,
)
from .linear import LinearCurve

# In windows. Every cosine is level at both ends of its span, so those ends lie outside the window.
SPAN = 1.3
SPECTRUM = 2 * math.sqrt(math.pi) * math.gamma(5) / math.gamma(4.5) / 3  # makes σ² the variance
MAX_NEWTON_STEPS = 100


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

    name = "Gaussian process"

    def __post_init__(self) -> None:
        whole("m", self.m, 4, 500)

    def term(self, timeline: Timeline) -> BackgroundTerm:
        return GaussianTerm(timeline, int(self.m))


class Cosines(NamedTuple):
    """The cosines that one evaluation uses."""

    B: Array
    q: Array  # (ℓ ω / 3)² for each. Its size s is proportional to (1 + q)^−2.5


class Mode(NamedTuple):
    """Where Newton's method ended."""

    log_posterior: float
    z: Array
    W: Array
    L: Array


class Posterior(NamedTuple):
    """The state of a `Point`: Laplace's approximation to the posterior of log μ at the knots."""

    z: Array  # the mode
    z_drift: Array  # a row of dz/dx_k for each entry of x
    log_mu: Array
    variance: Array
    drift: Array  # a row of d log μ/dx_k for each entry of x


class GaussianTerm(BackgroundTerm):
    """The log evidence, by Laplace's approximation."""

    is_evidence = True
    is_multimodal = False

    def __init__(self, timeline: Timeline, m: int) -> None:
        events = timeline.events
        self.timeline = timeline
        # Many events need many knots, or the steps from knot to knot would look like triggering.
        intervals = max(3 * m, min(len(events) // 20, 4000))
        self.knots = np.linspace(0, 1, intervals + 1)
        self.nearest = np.rint(events.elapsed / events.duration * intervals + EDGE).astype(np.intp)
        # The knots that have events, and the first event of each. A knot's events are consecutive.
        self.occupied, self.firsts = np.unique(self.nearest, return_index=True)
        self.widths = np.r_[0.5, np.ones(intervals - 1), 0.5] * timeline.gaps.sum() / intervals
        self.omega = np.pi * np.arange(1, m + 1) / SPAN
        self.cosines = np.cos(np.outer(self.knots + (SPAN - 1) / 2, self.omega))
        self.bounds = Bounds(
            lower=np.log([1e-3, 1 / m, 1e-6]),
            upper=np.log([5.0, 1.0, 1e3]),
            scale=np.ones(3),
        )

    def evaluate(self, x: Array, response: Response, near: Near, tolerance: float) -> Point:
        cosines = self._cosines_at(x, tolerance)
        z = _predicted_mode(x, near, count=len(cosines.q))
        mode = self._find_mode(cosines.B, x[-1], response.K[1:], z, tolerance)
        if mode is None:
            return Point(x, value=-np.inf, gradient=np.zeros(len(x)), hessian=np.eye(len(x)))
        return self._laplace(x, response, cosines, mode)

    def _cosines_at(self, x: Array, tolerance: float) -> Cosines:
        sigma, length = np.exp(x[-3:-1])
        q = (length * self.omega / 3) ** 2
        sizes = sigma * np.sqrt(2 * SPECTRUM * length / SPAN) * (1 + q) ** -2.5
        # A cosine moves the evidence by about n s², so a rough search can leave the last ones out.
        matters = len(self.nearest) * sizes**2 > tolerance**2
        count = max(int(matters.sum()), 1)
        return Cosines(B=self.cosines[:, :count] * sizes[:count], q=q[:count])

    def _sums(self, values: Array) -> Array:
        """For each knot, the sum of `values` over its events."""
        sums = np.zeros(len(self.knots))
        sums[self.occupied] = np.add.reduceat(values, self.firsts)
        return sums

    def _find_mode(
        self, B: Array, log_mu_c: float, K: Array, z: Array, tolerance: float
    ) -> Mode | None:
        """Newton's method, starting from z. Returns None if it finds no maximum."""
        best = -np.inf
        step = np.zeros(len(z))
        for _ in range(MAX_NEWTON_STEPS):
            mu = np.exp(np.minimum(log_mu_c + B @ z, 100))
            at_events = mu[self.nearest]
            intensities = at_events + K
            value = sum_of_logs(intensities) - mu @ self.widths - z @ z / 2
            has_overshot = value < best - 1e-12 * abs(best)
            if has_overshot:  # go half of the way back
                step = step / 2
                z = z - step
                continue
            best = value

            p = at_events / intensities
            slope = self._sums(p) - mu * self.widths
            gradient = B.T @ slope - z
            W = self._sums(p * p) - slope
            L, is_indefinite = _cholesky(B, W)
            if is_indefinite:  # far from the mode, |W| still gives a step that goes uphill
                L, _ = _cholesky(B, np.abs(W))
            step, _ = dpotrs(L, gradient, lower=True)

            # An error in z changes log det H at first order, so the mode must be very exact.
            has_converged = step @ gradient < 10 * tolerance**3 + 1e-18
            if has_converged and is_indefinite:
                return None
            if has_converged:
                return Mode(value, z, W, L)
            step /= max(np.abs(B @ step).max() / 2, 1)  # log μ moves by at most 2
            z = z + step
        return None

    def _laplace(self, x: Array, response: Response, cosines: Cosines, mode: Mode) -> Point:
        """The log evidence around the mode, with its derivatives by x."""
        B, q = cosines
        log_posterior, z, W, L = mode
        size = len(x) - 3  # of the kernel's θ
        hyper = slice(size, -1)  # where x holds log σ and log ℓ

        # 1. The Gaussian approximation to the posterior.
        root, _ = dtrtri(L, lower=True)
        covariance = root.T @ root  # of z
        variance = np.square(B @ root.T).sum(axis=1)  # of log μ at each knot
        log_mu = x[-1] + B @ z
        mu = np.exp(log_mu)
        at_events = mu[self.nearest]
        inverse = 1 / (at_events + response.K[1:])
        p = at_events * inverse
        value = log_posterior - (response.total + np.log(np.diag(L)).sum())

        # 2. How x moves the mode. Row k of `pull` is how x_k changes the log posterior's gradient.
        by_size = np.array([np.ones(len(q)), 0.5 - 5 * q / (1 + q)])  # d log s by log σ and log ℓ
        p_by_K = -p * inverse
        sums = [self._sums(p_by_K * row[1:]) for row in response.rows[:size]]
        by_theta = np.reshape(sums, (size, len(W))) * response.scale.reshape(size, 1)
        pull = np.vstack([by_theta @ B, 2 * z * by_size, -W @ B])
        z_drift = pull @ covariance
        drift = z_drift @ B.T
        drift[-1] += 1
        z_drift[hyper] -= z * by_size

        # 3. The gradient with the mode held still. K also enters −½ log det H, through W.
        skew = p * (1 - 2 * p)
        per_event = np.append(0.0, inverse * (1 - variance[self.nearest] * skew / 2))
        squared = np.append(0.0, inverse**2)
        gradient, hessian = likelihood_derivatives(response, len(x), per_event, squared)
        mean_square = z**2 + np.diag(covariance)
        gradient[hyper] = by_size @ (mean_square - 1)
        gradient[-1] = p.sum() - mu @ self.widths

        # 4. The log posterior is level at the mode, so the mode's movement changes only log det H.
        W_by_log_mu = mu * self.widths - self._sums((1 - p) * skew)
        gradient -= drift @ (variance * W_by_log_mu) / 2

        # 5. An approximation to minus the Hessian, which only has to steer the search.
        hessian[hyper, hyper] = 2 * by_size @ (np.diag(mean_square) - covariance**2) @ by_size.T
        hessian[-2, -2] += (mean_square - 1) @ (10 * q / (1 + q) ** 2)
        hessian[-1, :size] = hessian[:size, -1] = -by_theta.sum(axis=1)
        hessian[-1, -1] = W.sum()
        hessian -= pull @ covariance @ pull.T
        return Point(x, value, gradient, hessian, Posterior(z, z_drift, log_mu, variance, drift))

    def guess(self, share: float, V: float) -> Array:
        sigma = 0.5
        length = V / 3300  # 0.03 of the window at V = 100, and 0.3 at V = 1,000
        return np.log([sigma, length, share])

    def resume(self, curve: Curve) -> tuple[Array, None]:
        sigma = curve.parameters.get("sigma", 0.5)
        length = 0.1
        if "length" in curve.parameters:
            length = curve.parameters["length"] / self.timeline.events.duration
        return np.log([sigma, length, curve.mu_c * self.timeline.mean_gap]), None

    def curve(self, point: Point, K: Array) -> Curve:
        return GaussianCurve(self, point)


def _cholesky(B: Array, W: Array) -> tuple[Array, bool]:
    """L, and whether the factorisation failed because H is indefinite."""
    H = np.eye(B.shape[1]) + B.T * W @ B
    L, status = dpotrf(H, lower=True)
    return L, status != 0


def _predicted_mode(x: Array, near: Near, count: int) -> Array:
    """A guess at the first `count` entries of z, from the mode at a nearby point."""
    z = np.zeros(count)
    if near is None or near.state is None:
        return z
    earlier: Posterior = near.state
    predicted = earlier.z
    if len(earlier.z_drift) == len(x):
        predicted = predicted + (x - near.x) @ earlier.z_drift
    z[: len(predicted)] = predicted[:count]
    return z


class GaussianCurve(LinearCurve):
    """The posterior mode, joined by straight lines from knot to knot."""

    def __init__(self, term: GaussianTerm, point: Point) -> None:
        events = term.timeline.events
        mean_gap = term.timeline.mean_gap
        self.posterior: Posterior = point.state
        heights = np.exp(self.posterior.log_mu)
        super().__init__(events, term.knots * events.duration, heights, mean_gap)

        sigma, length, level = np.exp(point.x[-3:]).tolist()
        self.m = len(term.omega)
        self.mu_c = level / mean_gap
        self.knot_time = EVENTS_PER_KNOT * mean_gap
        self.parameters = {"sigma": sigma, "length": length * events.duration}
        # Tracking replaces the process by a random walk. The n ℓ steps within one
        # length should have a total variance of σ², which gives V = n ℓ / σ².
        self.dynamics = Dynamics(V=max(len(events) * length / sigma**2, 10.0))

    def band(self, elapsed: Array, covariance: Array, z: float, moved: Moved) -> Band:
        drift = self.posterior.drift
        variance = self.posterior.variance + np.einsum("kc,kj,jc->c", drift, covariance, drift)
        error = np.interp(elapsed, self.knots, np.sqrt(variance))
        factor = np.exp(np.minimum(z * error, 300))  # the cap prevents an overflow
        rate = self.rate(elapsed)
        return rate / factor, rate * factor

    def ending(self, shifts: Array, rng: np.random.Generator) -> tuple[Array, Array]:
        means = shifts @ self.posterior.drift[:, -1]
        log_factors = rng.normal(means, self.posterior.variance[-1] ** 0.5)
        rates = self.heights[-1] * np.exp(np.minimum(log_factors, 100))
        return rates, np.full(len(shifts), np.inf)

    def reversions(self, shifts: Array) -> Array:
        # With a memory of 2ℓ, log μ sets out as fast as the random walk does. But the walk would
        # stray without limit, whereas the process stays within about σ.
        reversion = Reversion(
            sigma=self.parameters["sigma"],
            memory=2 * self.parameters["length"],
            mu_c=self.heights[-1],
            step=self.mean_gap,
        )
        return np.tile(reversion, (len(shifts), 1))

    def errors(self, covariance: Array) -> dict[str, Array]:
        return errors_from_logs({**self.parameters, "mu_c": self.mu_c}, covariance)
