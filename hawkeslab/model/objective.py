"""What a fit maximises: a kernel and a background together, over x = (θ, the background's own).

Cycles and pauses, which are not in the paper, come in by a change of clock. Write the background
as μ(t) = s(t) ν(t), where s is a periodic shape of mean 1, and 0 in a pause. On the clock τ = ∫ s,
which runs fast at the busy hours and stops in a pause, ν is an ordinary background. So every
background serves unchanged, once each K_i is divided by s(t_i).
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..events import Events
from ..events.clock import inside
from ..numerics import Array, Bounds, Mask, Point, Whole
from .backgrounds import Background, Band, Curve, Moved
from .kernels import Components, Kernel, Response
from .kernels.exponential import EXPONENTIALS
from .kernels.triggering import Triggering
from .timeline import EDGE, Timeline


@dataclass(frozen=True, eq=False)
class Cycle:
    """A rhythm of the background. It starts at midnight, on Monday or 1 January, or else at 0.

    period: in the events' unit. shape: the factor on μ in each equal part of it, with mean 1.
    """

    period: float
    shape: Array
    name: str  # "daily", "weekly", "yearly" or "periodic"
    phase: float  # how far into a period the window starts
    cost: float = 0.0  # what the shape's degrees of freedom take from the log evidence
    observed: Mask | bool = True  # for each part: does it ever lie outside the pauses?

    @property
    def width(self) -> float:
        return self.period / len(self.shape)

    def parts(self, elapsed: Array) -> Whole:
        """Which part of the period each time falls in."""
        position = (elapsed + self.phase) / self.width + EDGE
        return position.astype(np.intp) % len(self.shape)


class Exposure:
    """The clock τ. Between neighbouring `edges`, s is constant."""

    def __init__(self, events: Events, cycle: Cycle | None) -> None:
        self.events, self.cycle = events, cycle
        changes = np.arange(-cycle.phase, events.duration, cycle.width) if cycle else np.empty(0)
        self.edges = np.union1d(changes[changes > 0], [0, *events.unobserved.flat, events.duration])
        self.middles = (self.edges[1:] + self.edges[:-1]) / 2
        self.ticks = np.append(0.0, np.cumsum(self.level(self.middles) * np.diff(self.edges)))
        self.at_events = np.append(1.0, self.level(events.elapsed))
        self.warped = Events.unchecked(self.warp(events.elapsed), (0, self.ticks[-1]), events.unit)

    def level(self, elapsed: Array) -> Array:
        """s at these times."""
        shape = self.cycle.shape[self.cycle.parts(elapsed)] if self.cycle else 1.0
        return np.asarray(np.where(inside(self.events.unobserved, elapsed), 0.0, shape))

    def warp(self, elapsed: Array) -> Array:
        """τ at these times."""
        return np.asarray(np.interp(elapsed, self.edges, self.ticks))


class ExposedCurve:
    """The `Curve` μ(t) = s(t) ν(τ(t)). Whatever does not depend on the clock is that of ν."""

    def __init__(self, inner: Curve, exposure: Exposure) -> None:
        self.inner, self.exposure = inner, exposure

    def __getattr__(self, name: str) -> Any:
        return getattr(super().__getattribute__("inner"), name)  # which a new copy has yet to get

    def rate(self, elapsed: Array) -> Array:
        return self.exposure.level(elapsed) * self.inner.rate(self.exposure.warp(elapsed))

    def band(self, elapsed: Array, covariance: Array, z: float, moved: Moved) -> Band:
        warped = self.exposure.warp(elapsed)
        level = self.exposure.level(elapsed)
        low, high = self.inner.band(warped, covariance, z, lambda shift: moved(shift).plain())
        return level * low, level * high

    def ceilings(self) -> tuple[Array, Array]:
        edges, ceilings = self.inner.ceilings()
        exposure = self.exposure
        edges = np.interp(edges, exposure.ticks, exposure.edges)
        return edges, ceilings * (exposure.cycle.shape.max() if exposure.cycle else 1.0)


TRIALS_AT_ONCE = 7  # the Hessian among them is wasted work, and grows as their square


@dataclass(eq=False)
class Objective:
    """The log-likelihood or the log evidence, with time counted in mean gaps."""

    events: Events
    model: Background
    max_timescale: float | None = None
    family: Kernel = EXPONENTIALS
    cycle: Cycle | None = None

    def __post_init__(self) -> None:
        self.timeline = Timeline(self.events)
        self.kernel = self.family.term(self.timeline, self.max_timescale)
        self.exposure: Exposure | None = None
        self._offset = 0.0  # what the change of clock adds to the value
        inner = self.timeline
        if (cycle := self.cycle) or len(self.events.unobserved):
            self.exposure = Exposure(self.events, cycle)
            self._offset = np.log(self.exposure.at_events).sum() - (cycle.cost if cycle else 0.0)
            inner = self.timeline.warped(self.exposure.warped, self.exposure.warp)
        self.background = self.model.term(inner)
        self._own = len(self.background.bounds.lower)
        self._bounds: dict[int, Bounds] = {}

    def replace(self, **changes: Any) -> "Objective":
        """The same objective, with some of its arguments changed."""
        return replace(self, **changes)

    @property
    def name(self) -> str:
        """The background, with its cycle."""
        return f"{self.model.name} + {self.cycle.name} cycle" if self.cycle else self.model.name

    @property
    def warped_events(self) -> Events:
        """The events on the background's clock, which evens out any cycle and skips any pause."""
        return self.exposure.warped if self.exposure else self.events

    def response(self, x: Array) -> Response:
        """The kernel's response, as the background sees it."""
        return self._exposed(self.kernel.response(self.split(x)[0]))

    def _exposed(self, response: Response) -> Response:
        if not (self.cycle and self.exposure):
            return response
        level = self.exposure.at_events
        return response._replace(K=response.K / level, rows=response.rows / level)

    def split(self, x: Array) -> tuple[Array, Array]:
        """The kernel's θ, and the background's own entries."""
        return x[: -self._own], x[-self._own :]

    def components(self, x: Array) -> Components:
        """The kernel's parts at x."""
        return self.kernel.components(self.split(x)[0])

    def all_active(self, x: Array) -> bool:
        """Is no component inactive at x?"""
        return bool(self.components(x).ratios.all())

    def triggering(self, x: Array) -> Triggering:
        """The kernel at x, in the user's unit."""
        return self.kernel.triggering(self.split(x)[0])

    def count(self, x: Array) -> int:
        """How many parameters x stands for."""
        return self.kernel.count(self.split(x)[0]) + self._own

    def with_inactive(self, point: Point, tolerance: float) -> Point:
        """The same point with one more component, which does nothing."""
        theta, own = self.split(point.x)
        fastest = max(self.components(point.x).log_rates, default=0.0)
        x = np.concatenate([self.kernel.grown(theta, 0.0, fastest), own])
        return self.evaluate(np.clip(x, *self.bounds(x)[:2]), point, tolerance)

    def bounds(self, x: Array) -> Bounds:
        """Bounds and scales for any x of this length."""
        if len(x) not in self._bounds:
            pairs = zip(self.kernel.bounds(self.split(x)[0]), self.background.bounds, strict=True)
            self._bounds[len(x)] = Bounds(*map(np.concatenate, pairs))
        return self._bounds[len(x)]

    def evaluate(self, x: Array, near: Point | None, tolerance: float) -> Point:
        """The objective at x, to within `tolerance`. A `near` point may speed it up."""
        point = self.background.evaluate(x, self.response(x), near, tolerance)
        return point._replace(value=point.value + self._offset) if self._offset else point

    def with_trials(self, point: Point, trials: list[Array]) -> Iterator[Point]:
        """For each trial, `point` with the inactive component's ratio as one more entry after θ.

        Inactive components change nothing but the derivatives, so one evaluation serves several.
        """
        if not trials:
            return
        theta, own = self.split(point.x)
        size, batch = len(theta), min(len(trials), TRIALS_AT_ONCE)
        x = np.r_[theta, np.zeros(batch), own]
        wide = self.kernel.response(theta).extended(batch)
        entries = np.r_[: size + 1, size + batch : len(x)]
        for first in range(0, len(trials), batch):
            places = range(size, size + len(trials[first : first + batch]))
            for k, trial in zip(places, trials[first:], strict=False):
                wide.rows[k], wide.areas[k] = self.kernel.inactive_row(trial)
            found = self.background.evaluate(x, self._exposed(wide), point, 1.0)
            for k in places:
                entries[size] = k  # of the new entries, keep this trial's alone
                hessian = found.hessian[entries[:, None], entries]
                yield Point(x[entries], point.value, found.gradient[entries], hessian, point.state)

    def curve(self, point: Point) -> Curve:
        """The background at this point."""
        curve = self.background.curve(point, self.response(point.x).K.copy())
        return ExposedCurve(curve, self.exposure) if self.exposure else curve

    def hessian(self, point: Point) -> Array:
        """Minus the exact Hessian at an optimum, for standard errors."""
        if not self.background.is_evidence:
            return point.hessian
        # An evidence's hessian is only good enough to steer by, so difference its gradient.
        rows, centre = [], self.evaluate(point.x, point, 1e-14)  # a search may have been rough
        for shift in np.diag(1e-3 / np.sqrt(np.abs(np.diag(point.hessian)) + 1)):
            moved = self.evaluate(point.x + shift, point, 1e-14)
            if -np.inf in (centre.value, moved.value):
                return point.hessian
            rows.append((centre.gradient - moved.gradient) / shift.sum())
        return np.asarray((np.array(rows) + np.array(rows).T) / 2)
