"""Backgrounds fitted by maximum likelihood: straight lines between knots, or one constant.

The background's own entries of x are the heights of μ at the knots. A constant has one knot.
"""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from ...events import Events, positive
from ...numerics import Array, Bounds, Point, Whole, compiled, dot, sum_of_logs, weighted_dot
from ..kernels import Response, likelihood_derivatives
from ..timeline import Timeline
from . import EVENTS_PER_KNOT, BackgroundTerm, Band, Curve, Moved, Near

MAX_KNOTS = 200


@dataclass(frozen=True)
class Constant:
    """One background rate for the whole window: the paper's CONST."""

    name = "constant"

    def term(self, timeline: Timeline) -> BackgroundTerm:
        return LinearTerm(timeline, knots=np.zeros(1))


@dataclass(frozen=True)
class PiecewiseLinear:
    """Straight lines between knots: the paper's PL 2h and PL 30min.

    Parameters
    ----------
    spacing : float, optional
        The time between knots, from the window's start. The last interval takes the remainder.
    knots : array, optional
        The knots themselves, from the window's start to its end.
    """

    spacing: float | None = None
    _: KW_ONLY
    knots: Sequence[Any] | None = None

    name = "piecewise linear"

    def __post_init__(self) -> None:
        if (self.spacing is None) == (self.knots is None):
            raise ValueError("Give one of spacing= (in the events' unit of time) and knots=.")
        if self.spacing is not None:
            positive("spacing", self.spacing)

    def term(self, timeline: Timeline) -> BackgroundTerm:
        if self.spacing is None:
            knots = _given_knots(timeline.source, self.knots)
        else:
            knots = _spaced_knots(timeline.source, self.spacing)
        # The background's clock stops in a pause, so the knots within one pause become one knot.
        return LinearTerm(timeline, np.unique(timeline.warp(knots)))


def _spaced_knots(events: Events, spacing: float) -> Array:
    whole_intervals = int(events.duration / spacing + 1e-9)  # rounding must not lose the last one
    intervals = max(whole_intervals, 1)
    _check_knot_count(events, intervals + 1)
    return np.append(spacing * np.arange(intervals, dtype=float), events.duration)


def _given_knots(events: Events, times: Sequence[Any] | None) -> Array:
    knots = np.atleast_1d(events.since_start(times, "The knot"))
    _check_knot_count(events, len(knots))
    are_rising = len(knots) >= 2 and np.diff(knots).min() > 0
    if not (are_rising and np.allclose(knots[[0, -1]], [0, events.duration], atol=0)):
        raise ValueError(
            f"The knots must rise from the window's start to its end, {events.window}. "
            "Sort them, drop repeats, and include both ends."
        )
    return knots


def _check_knot_count(events: Events, count: int) -> None:
    if count > MAX_KNOTS:
        raise ValueError(
            f"{count:,} knots are past the limit of {MAX_KNOTS}. Use a spacing of at least "
            f"{events.duration / (MAX_KNOTS - 1):.3g}, or hl.BayesianSpline()."
        )


def _locate(knots: Array, elapsed: Array) -> tuple[Whole, Array]:
    """The knot before each time, and the share of μ there that comes from the next knot."""
    position = np.interp(elapsed, knots, np.arange(len(knots)))
    last_interval = max(len(knots) - 2, 0)
    before = np.minimum(position.astype(np.intp), last_interval)
    return before, position - before


class LinearTerm(BackgroundTerm):
    """The log-likelihood. μ is a sum of hat functions, each of which peaks at one knot."""

    is_evidence = False
    is_rigid = True

    def __init__(self, timeline: Timeline, knots: Array) -> None:
        events = timeline.events
        m = len(knots)
        self.events = events
        self.knots = knots
        self.mean_gap = timeline.mean_gap
        self.can_change = m > 1

        before, share = _locate(knots, np.append(0.0, events.elapsed))
        self.edges = np.searchsorted(before, np.arange(max(m, 2)))  # each interval's first event
        self.hats = np.array([1 - share, share][:m])  # at each event. A constant has only one
        middles = (knots[1:] + knots[:-1]) / 2
        self.areas = np.diff(np.r_[0, middles, events.duration]) / self.mean_gap

        # The rate of all events near each knot sets the scale of its height.
        counts_after = np.bincount(before, weights=1 - share, minlength=m)
        counts_before = np.bincount(before + 1, weights=share, minlength=m + 1)[:m]
        self.local_rate = (counts_after + counts_before + 0.5) / self.areas
        self.bounds = Bounds(lower=np.zeros(m), upper=np.full(m, np.inf), scale=self.local_rate / 2)
        self.work = np.empty((2, len(events) + 1))

    def evaluate(self, x: Array, response: Response, near: Near, tolerance: float) -> Point:
        value, gradient, hessian = _log_likelihood(
            self.edges, self.hats, self.areas, x, response, self.work
        )
        return Point(x, value, gradient, hessian)

    def guess(self, share: float, V: float) -> Array:
        return np.asarray(share * self.local_rate)

    def resume(self, curve: Curve) -> tuple[Array, None]:
        heights: Array | float = curve.mu_c
        if self.can_change and curve.m > 1:
            heights = curve.rate(self.knots)
        # The heights stay above zero, since the likelihood vanishes if an event has no intensity.
        return np.maximum(heights * self.mean_gap, 1e-3 * self.local_rate), None

    def curve(self, point: Point, K: Array) -> Curve:
        own = point.x[-len(self.knots) :]
        return LinearCurve(self.events, self.knots, own, self.mean_gap)


@compiled
def _log_likelihood(
    edges: Whole, hats: Array, areas: Array, x: Array, response: Response, work: Array
) -> tuple[float, Array, Array]:
    """log L = Σ log λ_i − ∫ λ, its gradient, and minus its Hessian."""
    own = len(x) - len(areas)  # where the heights start
    inverse, squared = work[0], work[1]
    intensity = squared  # the same buffer, used before the squares are
    for i in range(len(intensity)):
        intensity[i] = response.K[i]
    for s in range(len(edges) - 1):
        for side in range(len(hats)):
            piece = intensity[edges[s] : edges[s + 1]]
            hat = hats[side, edges[s] : edges[s + 1]]
            height = x[own + s + side]
            for i in range(len(piece)):
                piece[i] += height * hat[i]
    value = sum_of_logs(intensity[1:]) - response.total - dot(x[own:], areas)
    for i in range(len(inverse)):
        inverse[i] = 1 / intensity[i]
    inverse[0] = 0.0
    for i in range(len(inverse)):
        squared[i] = inverse[i] ** 2

    gradient, hessian = likelihood_derivatives(response, len(x), inverse, squared)
    for j in range(len(areas)):
        gradient[own + j] = -areas[j]
    for s in range(len(edges) - 1):
        first, last = edges[s], edges[s + 1]
        for side in range(len(hats)):
            row = own + s + side
            hat = hats[side, first:last]
            weight = squared[first:last]
            gradient[row] += dot(hat, inverse[first:last])
            for other in range(len(hats)):
                hessian[row, own + s + other] += weighted_dot(weight, hat, hats[other, first:last])
            for k in range(own):
                slope = response.rows[k, first:last]
                product = response.scale[k] * weighted_dot(weight, hat, slope)
                hessian[row, k] += product
                hessian[k, row] += product
    # At an optimum every event has λ > 0.5/n. Newton's method can only double a tiny λ at each
    # step, so a step to a far smaller one would trap the search, and is refused.
    for row in range(own, len(x)):
        if hessian[row, row] > (1e6 * len(inverse)) ** 2:
            value = -np.inf
    return value if value < np.inf else -np.inf, gradient, hessian


class LinearCurve(Curve):
    """μ(t), interpolated between its heights at the knots."""

    def __init__(self, events: Events, knots: Array, own: Array, mean_gap: float) -> None:
        self.events = events
        self.knots = knots
        self.mean_gap = mean_gap
        self.heights = own / mean_gap
        self.m = len(knots)
        self.mu_c = float(self.integrals().sum() / events.duration)
        # A rigid background leaves all faster changes to the kernel. So widely spaced knots do not
        # make a slow kernel any safer than it is under the default spline.
        spacing = events.duration / max(self.m - 1, 1)
        self.knot_time = min(EVENTS_PER_KNOT * mean_gap, spacing)

    def rate(self, elapsed: Array) -> Array:
        return np.asarray(np.interp(elapsed, self.knots, self.heights))

    def integrals(self) -> Array:
        times = np.r_[0.0, self.events.elapsed, self.events.duration]
        before, _ = _locate(self.knots, times)
        trapezoids = np.diff(self.knots) * (self.heights[1:] + self.heights[:-1]) / 2
        up_to_knot = np.append(0.0, np.cumsum(trapezoids))[before]
        since_knot = (times - self.knots[before]) * (self.heights[before] + self.rate(times)) / 2
        return np.asarray(np.diff(up_to_knot + since_knot))

    def band(self, elapsed: Array, covariance: Array, z: float, moved: Moved) -> Band:
        # μ = (1 − u) heights[j] + u heights[k], and C is the covariance of the heights.
        j, u = _locate(self.knots, elapsed)
        k = np.minimum(j + 1, self.m - 1)
        C = covariance[-self.m :, -self.m :] / self.mean_gap**2
        error = np.sqrt((1 - u) ** 2 * C[j, j] + 2 * u * (1 - u) * C[j, k] + u**2 * C[k, k])
        rate = self.rate(elapsed)
        return np.maximum(rate - z * error, 0), rate + z * error

    def ending(self, shifts: Array, rng: np.random.Generator) -> tuple[Array, Array]:
        rates = np.maximum(self.heights[-1] + shifts[:, -1] / self.mean_gap, 0)
        return rates, np.full(len(shifts), np.inf)

    def errors(self, covariance: Array) -> dict[str, Array]:
        variances = np.diag(covariance)[-self.m :]
        return {"mu": np.sqrt(variances) / self.mean_gap}

    def ceilings(self) -> tuple[Array, Array]:
        edges = np.union1d(self.knots, self.events.duration)
        return edges, np.maximum(self.rate(edges[:-1]), self.rate(edges[1:]))
