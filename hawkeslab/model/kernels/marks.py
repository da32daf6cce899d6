"""Marks: any kernel, times exp(γ (mark − smallest mark)) for each event. It is not in the paper.

θ is the inner kernel's, then γ times the marks' range. During the search the weights are scaled to
a mean of 1, so a ratio is still what the average event triggers, whatever γ is.
"""

from dataclasses import dataclass

import numpy as np

from ...numerics import Array, Bounds, delta_method
from ..timeline import Timeline
from . import Components, Kernel, KernelTerm, Response
from .triggering import Triggering

STEEPEST = 30.0  # the largest mark then triggers e³⁰ times as much as the smallest


@dataclass(frozen=True)
class Marked:
    """A family of kernels, with marks."""

    inner: Kernel

    def term(self, timeline: Timeline, max_timescale: float | None) -> KernelTerm:
        marks = timeline.events.marks
        if marks is None:
            raise ValueError(
                "These events have no marks. Give them some, with hl.Events(times, marks=...) or "
                'hl.read_events(path, marks="column").'
            )
        if not np.ptp(marks):
            raise ValueError(f"Every mark is {marks[0]:g}, which tells nothing. Fit without marks.")
        return MarkedTerm(self.inner.term(timeline, max_timescale), marks)


class MarkedTerm(KernelTerm):
    """See `KernelTerm` for what each method does."""

    def __init__(self, inner: KernelTerm, marks: Array) -> None:
        self.inner = inner
        self.most = inner.most
        self.extras = inner.extras + 1
        self.least, self.range = float(marks.min()), float(np.ptp(marks))
        self.sizes = (marks - self.least) / self.range

    def bounds(self, theta: Array) -> Bounds:
        pairs = zip(self.inner.bounds(theta[:-1]), (-STEEPEST, STEEPEST, 2.0), strict=True)
        return Bounds(*(np.append(*pair)[: len(theta)] for pair in pairs))

    def response(self, theta: Array, weights: Array | None = None) -> Response:
        if not len(theta):
            return self.inner.response(theta)
        # K is linear in the weights, so their derivatives by γ, used as weights, give K's.
        weights = np.exp(theta[-1] * self.sizes)
        weights /= weights.mean()
        excess = self.sizes - np.mean(weights * self.sizes)
        P = len(theta) - 1
        twice = weights * (excess**2 - np.mean(weights * excess**2))
        # Each call overwrites the arrays of the one before.
        found = self.inner.response(theta[:-1], twice)
        second_area, second = found.total, found.K.copy()
        found = self.inner.response(theta[:-1], weights * excess)
        first_area, first = found.total, found.K.copy()
        mixed, mixed_areas = found.rows[:P].copy(), found.areas[:P].copy()
        total, K, rows, areas, scale, inner_hessian = self.inner.response(theta[:-1], weights)

        R, k = len(rows), np.arange(P)
        rows = np.vstack([rows[:P], first, rows[P:], mixed, second])
        areas = np.r_[areas[:P], first_area, areas[P:], mixed_areas, second_area]
        K_hessian = np.zeros((P + 1, P + 1, len(rows)))
        K_hessian[:P, :P, : R + 1] = np.insert(inner_hessian, P, 0.0, axis=2)
        K_hessian[k, P, R + 1 + k] = K_hessian[P, k, R + 1 + k] = scale
        K_hessian[P, P, -1] = 1.0
        return Response(total, K, rows, areas, np.append(scale, 1.0), K_hessian)

    def components(self, theta: Array) -> Components:
        return self.inner.components(theta[:-1])

    def _with_gamma(self, inner: Array, theta: Array) -> Array:
        return np.append(inner, theta[-1] if len(theta) else 1.0)

    def grown(self, theta: Array, ratio: float, log_rate: float) -> Array:
        return self._with_gamma(self.inner.grown(theta[:-1], ratio, log_rate), theta)

    def trials(self, theta: Array) -> list[Array]:
        return [self._with_gamma(trial, theta) for trial in self.inner.trials(theta[:-1])]

    def splits(self, theta: Array) -> list[Array]:
        return [self._with_gamma(split, theta) for split in self.inner.splits(theta[:-1])]

    def resume(self, earlier: Triggering, size: int) -> Array:
        inner = self.inner.resume(earlier, size)
        return np.append(inner, (earlier.gamma or 0.0) * self.range) if size else inner

    def in_use(self, theta: Array) -> Array:
        used = np.append(self.inner.in_use(theta[:-1]), self.components(theta).ratios.any())
        return used[: len(theta)].astype(float)

    def _smallest(self, theta: Array) -> Array:
        """The inner θ for an event with the smallest mark."""
        inner = theta[:-1].copy()
        inner[: len(self.components(theta).ratios)] /= np.exp(theta[-1:].sum() * self.sizes).mean()
        return inner

    def triggering(self, theta: Array) -> Triggering:
        found = self.inner.triggering(self._smallest(theta))
        gamma = theta[-1:].sum() / self.range
        return found._replace(gamma=float(gamma), least_mark=self.least)

    def errors(self, theta: Array, covariance: Array) -> dict[str, Array]:
        average = self.inner.errors(theta[:-1], covariance[:-1, :-1])
        if not len(theta):
            return average
        spread = delta_method(self._smallest, theta, covariance)
        return self.inner.errors(self._smallest(theta), spread) | {
            "branching_ratio": average["branching_ratio"],
            "gamma": np.sqrt(covariance[-1, -1]) / self.range,
        }
