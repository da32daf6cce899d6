"""What a fit maximises: a kernel and a background together, over x = (θ, the background's own)."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..events import Events
from ..numerics import Array, Box, Point
from .backgrounds.protocol import Background, Curve
from .exposure import Cycle, ExposedCurve, Exposure
from .kernels.exponentials import Exponentials
from .kernels.protocol import Components, Kernel
from .kernels.response import Response
from .kernels.triggering import Triggering
from .timeline import Timeline

TRIALS_AT_ONCE = 7  # the curvature among them is wasted work, and grows as their square


class Objective:
    """The log-likelihood or the log evidence, with time counted in mean gaps."""

    def __init__(
        self,
        events: Events,
        model: Background,
        max_timescale: float | None = None,
        family: Kernel | None = None,
        cycle: Cycle | None = None,
    ) -> None:
        self.timeline = Timeline(events)
        self.model = model
        self.max_timescale = max_timescale
        self.family = family or Exponentials()
        self.kernel = self.family.term(self.timeline, max_timescale)
        self.cycle, self.exposure = cycle, None
        self._offset = 0.0  # what the change of clock adds to the value
        inner = self.timeline
        if cycle or len(events.unobserved):
            self.exposure = Exposure(events, cycle)
            self._offset = np.log(self.exposure.at_events).sum() - (cycle.cost if cycle else 0.0)
            inner = self.timeline.warped(self.exposure.warped, self.exposure.warp)
        self.background = model.term(inner)
        self._own = len(self.background.box.lower)
        self._boxes: dict[int, Box] = {}

    def but(self, **changes: Any) -> "Objective":
        """The same objective, with some of its arguments changed."""
        same = {name: getattr(self, name) for name in ("model", "max_timescale", "family", "cycle")}
        same["events"] = self.timeline.events
        return Objective(**(same | changes))

    @property
    def name(self) -> str:
        """The background, with its cycle."""
        return f"{self.model.name} + {self.cycle.name} cycle" if self.cycle else self.model.name

    @property
    def warped_events(self) -> Events:
        """The events on the background's clock, which evens out any cycle and skips any pause."""
        return self.exposure.warped if self.exposure else self.timeline.events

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

    def all_used(self, x: Array) -> bool:
        """Is no component idle at x?"""
        return bool(self.components(x).ratios.all())

    def triggering(self, x: Array) -> Triggering:
        """The kernel at x, in the user's unit."""
        return self.kernel.triggering(self.split(x)[0])

    def count(self, x: Array) -> int:
        """How many parameters x stands for."""
        return self.kernel.count(self.split(x)[0]) + self._own

    def with_idle(self, point: Point, tolerance: float) -> Point:
        """The same point with one more component, which does nothing."""
        theta, own = self.split(point.x)
        fastest = max(self.components(point.x).log_rates, default=0.0)
        x = np.concatenate([self.kernel.grown(theta, 0.0, fastest), own])
        return self.evaluate(np.clip(x, *self.box(x)[:2]), point, tolerance)

    def box(self, x: Array) -> Box:
        """Bounds and strides for any x of this length."""
        if len(x) not in self._boxes:
            pairs = zip(self.kernel.box(self.split(x)[0]), self.background.box, strict=True)
            self._boxes[len(x)] = Box(*map(np.concatenate, pairs))
        return self._boxes[len(x)]

    def evaluate(self, x: Array, near: Point | None, tolerance: float) -> Point:
        """The objective at x, to within `tolerance`. A `near` point may speed it up."""
        point = self.background.evaluate(x, self.response(x), near, tolerance)
        return point._replace(value=point.value + self._offset) if self._offset else point

    def with_trials(self, point: Point, trials: list[Array]) -> Iterator[Point]:
        """For each trial, `point` with the idle component's ratio as one more entry after θ.

        Idle components change nothing but the derivatives, so one evaluation serves several.
        """
        if not trials:
            return
        theta, own = self.split(point.x)
        size, batch = len(theta), min(len(trials), TRIALS_AT_ONCE)
        x = np.r_[theta, np.zeros(batch), own]
        wide = self.kernel.response(theta).with_room(batch)
        entries = np.r_[: size + 1, size + batch : len(x)]
        for first in range(0, len(trials), batch):
            places = range(size, size + len(trials[first : first + batch]))
            for k, trial in zip(places, trials[first:], strict=False):
                wide.rows[k], wide.areas[k] = self.kernel.idle_row(trial)
            found = self.background.evaluate(x, self._exposed(wide), point, 1.0)
            for k in places:
                entries[size] = k  # of the new entries, keep this trial's alone
                curvature = found.curvature[entries[:, None], entries]
                yield point._replace(
                    x=x[entries], gradient=found.gradient[entries], curvature=curvature
                )

    def curve(self, point: Point) -> Curve:
        """The background at this point."""
        curve = self.background.curve(point, self.response(point.x).K.copy())
        return ExposedCurve(curve, self.exposure) if self.exposure else curve

    def hessian(self, point: Point) -> Array:
        """Minus the exact Hessian at an optimum, for standard errors."""
        if not self.background.is_evidence:
            return point.curvature
        # An evidence's curvature is only good enough to steer by, so difference its gradient.
        rows, centre = [], self.evaluate(point.x, point, 1e-14)  # a search may have been rough
        for shift in np.diag(1e-3 / np.sqrt(np.abs(np.diag(point.curvature)) + 1)):
            moved = self.evaluate(point.x + shift, point, 1e-14)
            if -np.inf in (centre.value, moved.value):
                return point.curvature
            rows.append((centre.gradient - moved.gradient) / shift.sum())
        return np.asarray((np.array(rows) + np.array(rows).T) / 2)
