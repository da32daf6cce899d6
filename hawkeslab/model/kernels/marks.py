"""Marks: any kernel, times exp(γ (mark − smallest mark)) for each event. It is not in the paper.

θ is the inner kernel's θ, followed by the steepness, which is γ times the marks' range. With no
component, θ is empty. During the search the events' weights are scaled to a mean of 1, so a ratio
is still what the average event triggers, whatever γ is.
"""

from dataclasses import dataclass

import numpy as np

from ...numerics import Array, Bounds, delta_method
from ..timeline import Timeline
from . import Components, Kernel, KernelTerm, Response
from .triggering import Triggering

MAX_STEEPNESS = 30.0  # The largest mark then triggers e³⁰ times as much as the smallest.
FIRST_STEEPNESS = 1.0  # A search starts from here, because larger marks usually trigger more.
STEEPNESS_SCALE = 2.0  # One large step of the search changes the steepness by this much.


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
        if marks.min() == marks.max():
            raise ValueError(
                f"Every mark is {marks[0]:g}, so their effect cannot be estimated. Fit without "
                "marks."
            )
        return MarkedTerm(self.inner.term(timeline, max_timescale), marks)


class MarkedTerm(KernelTerm):
    """See `KernelTerm` for what each method does. The inner kernel's θ is `theta[:-1]`."""

    def __init__(self, inner: KernelTerm, marks: Array) -> None:
        self.inner = inner
        self.most = inner.most
        self.extras = inner.extras + 1
        self.least_mark = float(marks.min())
        self.mark_range = float(np.ptp(marks))
        self.sizes = (marks - self.least_mark) / self.mark_range  # They run from 0 to 1.

    def bounds(self, theta: Array) -> Bounds:
        inner = self.inner.bounds(theta[:-1])
        if not len(theta):
            return inner
        return Bounds(
            lower=np.append(inner.lower, -MAX_STEEPNESS),
            upper=np.append(inner.upper, MAX_STEEPNESS),
            scale=np.append(inner.scale, STEEPNESS_SCALE),
        )

    def release(self) -> None:
        self.inner.release()

    def response(self, theta: Array, weights: Array | None = None) -> Response:
        if not len(theta):
            return self.inner.response(theta)
        inner_theta = theta[:-1]
        P = len(inner_theta)
        weights, weight_slopes, weight_curvatures = self._weights(steepness=theta[-1])

        # K is linear in the weights. So with a derivative of the weights in their place, the inner
        # kernel gives that derivative of K. We copy, because each call overwrites the last result.
        second = self.inner.response(inner_theta, weight_curvatures)
        second_row = second.K.copy()
        first = self.inner.response(inner_theta, weight_slopes)
        first_row = first.K.copy()
        mixed_rows = first.rows[:P].copy()
        mixed_areas = first.areas[:P].copy()
        inner = self.inner.response(inner_theta, weights)

        # The first P + 1 rows must be the first derivatives, so the new one goes in at P.
        rows = np.vstack([inner.rows[:P], first_row, inner.rows[P:], mixed_rows, second_row])
        areas = np.hstack(
            [inner.areas[:P], first.total, inner.areas[P:], mixed_areas, second.total]
        )
        scale = np.append(inner.scale, 1.0)
        return Response(inner.total, inner.K, rows, areas, scale, _K_hessian(inner))

    def _weights(self, steepness: float) -> tuple[Array, Array, Array]:
        """The events' weights, with their first and second derivatives by the steepness."""
        weights = np.exp(steepness * self.sizes)
        weights /= weights.mean()
        centred = self.sizes - np.mean(weights * self.sizes)
        variance = np.mean(weights * centred**2)
        return weights, weights * centred, weights * (centred**2 - variance)

    def components(self, theta: Array) -> Components:
        return self.inner.components(theta[:-1])

    def _with_steepness_of(self, theta: Array, inner_theta: Array) -> Array:
        steepness = theta[-1] if len(theta) else FIRST_STEEPNESS
        return np.append(inner_theta, steepness)

    def grown(self, theta: Array, ratio: float, log_rate: float) -> Array:
        return self._with_steepness_of(theta, self.inner.grown(theta[:-1], ratio, log_rate))

    def trials(self, theta: Array) -> list[Array]:
        return [self._with_steepness_of(theta, trial) for trial in self.inner.trials(theta[:-1])]

    def splits(self, theta: Array) -> list[Array]:
        return [self._with_steepness_of(theta, split) for split in self.inner.splits(theta[:-1])]

    def resume(self, earlier: Triggering, size: int) -> Array:
        inner_theta = self.inner.resume(earlier, size)
        if not size:
            return inner_theta
        gamma = earlier.gamma or 0.0
        return np.append(inner_theta, gamma * self.mark_range)

    def in_use(self, theta: Array) -> Array:
        used = self.inner.in_use(theta[:-1])
        if not len(theta):
            return used
        marks_have_effect = self.components(theta).ratios.any()
        return np.append(used, float(marks_have_effect))

    def _for_smallest_mark(self, theta: Array) -> Array:
        """The inner θ of an event with the smallest mark, and not of the average event."""
        inner_theta = theta[:-1].copy()
        if len(theta):
            count = len(self.components(theta).ratios)
            mean_weight = np.exp(theta[-1] * self.sizes).mean()
            inner_theta[:count] /= mean_weight
        return inner_theta

    def triggering(self, theta: Array) -> Triggering:
        unmarked = self.inner.triggering(self._for_smallest_mark(theta))
        steepness = float(theta[-1]) if len(theta) else 0.0
        return unmarked._replace(gamma=steepness / self.mark_range, least_mark=self.least_mark)

    def errors(self, theta: Array, covariance: Array) -> dict[str, Array]:
        of_average_event = self.inner.errors(theta[:-1], covariance[:-1, :-1])
        if not len(theta):
            return of_average_event
        # The kernel is reported for the smallest mark, but the ratio is that of the average event.
        inner_covariance = delta_method(self._for_smallest_mark, theta, covariance)
        errors = self.inner.errors(self._for_smallest_mark(theta), inner_covariance)
        errors["branching_ratio"] = of_average_event["branching_ratio"]
        errors["gamma"] = np.sqrt(covariance[-1, -1]) / self.mark_range
        return errors


def _K_hessian(inner: Response) -> Array:
    """The second derivatives of K, in terms of the rows that `MarkedTerm.response` stacks."""
    P = len(inner.scale)
    first_mixed_row = len(inner.rows) + 1
    K_hessian = np.zeros((P + 1, P + 1, first_mixed_row + P + 1))
    K_hessian[:P, :P, :first_mixed_row] = np.insert(inner.K_hessian, P, 0.0, axis=2)
    for k in range(P):
        K_hessian[k, P, first_mixed_row + k] = inner.scale[k]
        K_hessian[P, k, first_mixed_row + k] = inner.scale[k]
    K_hessian[P, P, -1] = 1.0
    return K_hessian
