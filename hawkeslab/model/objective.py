"""The objective, which is what a fit maximises: a kernel and a background together.

It is a function of x = (θ, own), where θ holds the kernel's parameters and `own` holds the
background's. Its value is the log-likelihood or the log evidence, with time counted in mean gaps.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..events import Events
from ..numerics import Array, Bounds, Point
from .backgrounds import Background, Curve, Near
from .covariates import Effects
from .exposure import Cycle, ExposedCurve, Exposure, Factor
from .kernels import Components, Kernel, Response
from .kernels.exponential import EXPONENTIALS
from .kernels.triggering import Triggering
from .levels import Levels
from .timeline import Timeline

# One evaluation serves this many trial components. More would waste time, because the evaluation
# also computes the Hessian between every two of them, which nothing uses.
TRIALS_AT_ONCE = 7


@dataclass(eq=False)
class Objective:
    """One model on given events.

    `model` and `family` are the background and the kernel that the user chose. `background` and
    `kernel` are the same two, prepared for these events.
    """

    events: Events
    model: Background
    max_timescale: float | None = None
    family: Kernel = EXPONENTIALS
    cycles: tuple[Cycle, ...] = ()
    effects: Effects | None = None  # of the covariates
    levels: Levels | None = None  # of several records
    earlier: Timeline | None = field(default=None, repr=False)  # used again if it has these events

    def __post_init__(self) -> None:
        # `analyse` keeps dozens of objectives. They share a timeline, which saves time and memory.
        if self.earlier is None or self.earlier.events is not self.events:
            self.earlier = Timeline(self.events)
        self.timeline = self.earlier
        self.kernel = self.family.term(self.timeline, self.max_timescale)

        # A factor or a pause puts the background on a clock of its own, and shifts the value.
        self.exposure: Exposure | None = None
        self._offset = 0.0
        background_timeline = self.timeline
        if self.factors or len(self.events.unobserved):
            self.exposure = Exposure(self.events, self.factors)
            self._offset = np.log(self.exposure.at_events).sum()
            background_timeline = self.timeline.warped(self.exposure.warped, self.exposure.warp)
        self._offset -= sum(cycle.cost for cycle in self.cycles)
        if self.levels:
            self._offset -= self.levels.cost

        self.background = self.model.term(background_timeline)
        self._own_count = len(self.background.bounds.lower)
        self._bounds_by_length: dict[int, Bounds] = {}

    def replace(self, **changes: Any) -> "Objective":
        """The same objective, with some of its arguments changed."""
        return replace(self, **changes)

    @property
    def factors(self) -> list[Factor]:
        """What multiplies the background, apart from the pauses."""
        return [factor for factor in (*self.cycles, self.effects, self.levels) if factor]

    @property
    def name(self) -> str:
        """The background, with its cycles and covariates."""
        parts = [self.model.name, *(f"{cycle.name} cycle" for cycle in self.cycles)]
        if self.effects:
            parts.append("covariates")
        if self.levels:
            parts.append("record levels")
        return " + ".join(parts)

    @property
    def warped_events(self) -> Events:
        """The events on the background's clock, which evens out any factor and skips any pause."""
        if self.exposure:
            return self.exposure.warped
        return self.events

    # The value and its derivatives

    def evaluate(self, x: Array, near: Near, tolerance: float) -> Point:
        """The objective at x, to within `tolerance`. A `near` point may speed it up."""
        point = self.background.evaluate(x, self.response(x), near, tolerance)
        if self._offset:
            return point._replace(value=point.value + self._offset)
        return point

    def response(self, x: Array) -> Response:
        """The kernel's excitation at each event, on the background's clock."""
        return self._on_background_clock(self.kernel.response(self.theta(x)))

    def _on_background_clock(self, response: Response) -> Response:
        if not self.factors or self.exposure is None:
            return response
        level = self.exposure.at_events
        return response._replace(K=response.K / level, rows=response.rows / level)

    def hessian(self, point: Point) -> Array:
        """Minus the exact Hessian at an optimum, for standard errors."""
        if not self.background.is_evidence:
            return point.hessian
        # An evidence comes with only an approximate Hessian, so take differences of its gradient.
        tolerance = 1e-14
        centre = self.evaluate(point.x, point, tolerance)  # the search may have been rough
        steps = 1e-3 / np.sqrt(np.abs(np.diag(point.hessian)) + 1)
        rows = []
        for step, shift in zip(steps, np.diag(steps), strict=True):
            moved = self.evaluate(point.x + shift, point, tolerance)
            if centre.value == -np.inf or moved.value == -np.inf:
                return point.hessian
            rows.append((centre.gradient - moved.gradient) / step)
        differences = np.array(rows)
        return np.asarray((differences + differences.T) / 2)

    # What x stands for

    def theta(self, x: Array) -> Array:
        """The kernel's entries of x."""
        return x[: -self._own_count]

    def own(self, x: Array) -> Array:
        """The background's entries of x."""
        return x[-self._own_count :]

    def split(self, x: Array) -> tuple[Array, Array]:
        """The kernel's entries, and the background's."""
        return self.theta(x), self.own(x)

    def count(self, x: Array) -> int:
        """How many parameters x stands for, with the coefficients of any covariates."""
        coefficients = len(self.effects.b) if self.effects else 0
        spreads = 1 if self.levels else 0  # The levels themselves are integrated out.
        return self.kernel.count(self.theta(x)) + self._own_count + coefficients + spreads

    def bounds(self, x: Array) -> Bounds:
        """Bounds and scales for any x of this length."""
        if len(x) not in self._bounds_by_length:
            kernel = self.kernel.bounds(self.theta(x))
            background = self.background.bounds
            self._bounds_by_length[len(x)] = Bounds(
                lower=np.concatenate([kernel.lower, background.lower]),
                upper=np.concatenate([kernel.upper, background.upper]),
                scale=np.concatenate([kernel.scale, background.scale]),
            )
        return self._bounds_by_length[len(x)]

    def clip(self, x: Array) -> Array:
        """The nearest x that lies within the bounds."""
        bounds = self.bounds(x)
        return np.clip(x, bounds.lower, bounds.upper)

    def components(self, x: Array) -> Components:
        """The ratio and the log rate of each of the kernel's components at x."""
        return self.kernel.components(self.theta(x))

    def branching_ratio(self, x: Array) -> float:
        """The sum of the components' ratios at x."""
        return float(self.components(x).ratios.sum())

    def all_active(self, x: Array) -> bool:
        """Does every component have a ratio above 0?"""
        return bool(self.components(x).ratios.all())

    def triggering(self, x: Array) -> Triggering:
        """The kernel at x, in the user's unit."""
        return self.kernel.triggering(self.theta(x))

    def curve(self, point: Point) -> Curve:
        """The background at this point, in the user's unit."""
        K = self.response(point.x).K.copy()  # the next response overwrites the original
        self.kernel.release()  # a curve ends a search, and the objective is then kept with the fit
        curve = self.background.curve(point, K)
        if self.exposure:
            return ExposedCurve(curve, self.exposure)
        return curve

    # Adding a component whose ratio is 0

    def with_inactive(self, point: Point, tolerance: float) -> Point:
        """The same point with one more component, which does nothing."""
        theta, own = self.split(point.x)
        fastest = max(self.components(point.x).log_rates, default=0.0)
        x = np.concatenate([self.kernel.grown(theta, 0.0, fastest), own])
        return self.evaluate(self.clip(x), point, tolerance)

    def with_trials(self, point: Point, trials: list[Array]) -> Iterator[Point]:
        """For each trial component, `point` with that component's ratio as one more entry after θ.

        The ratio is 0, so only the derivatives change. One evaluation gives those of a whole batch.
        """
        if not trials:
            return
        theta, own = self.split(point.x)
        size = len(theta)
        batch_size = min(len(trials), TRIALS_AT_ONCE)
        wide_x = np.concatenate([theta, np.zeros(batch_size), own])
        wide = self.kernel.response(theta).extended(batch_size)
        # The entries of `wide_x` that one trial keeps: θ, its own ratio, and the background's.
        kept = np.r_[: size + 1, size + batch_size : len(wide_x)]

        for first in range(0, len(trials), batch_size):
            batch = trials[first : first + batch_size]
            for place, trial in enumerate(batch, start=size):
                wide.rows[place], wide.areas[place] = self.kernel.inactive_row(trial)
            response = self._on_background_clock(wide)
            found = self.background.evaluate(wide_x, response, point, tolerance=1.0)
            for place in range(size, size + len(batch)):
                kept[size] = place
                hessian = found.hessian[kept[:, None], kept]
                yield Point(wide_x[kept], point.value, found.gradient[kept], hessian, point.state)
