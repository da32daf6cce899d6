"""Cycles and pauses, by a change of clock. Neither is in the paper.

Write the background as μ(t) = s(t) ν(t), where s is a periodic shape of mean 1, and 0 in a pause.
On the clock τ = ∫ s, which runs fast at the busy hours and stops in a pause, ν is an ordinary
background. So every background serves unchanged, once each K_i is divided by s(t_i).
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..events import Events
from ..events.pauses import inside
from ..numerics import Array
from .backgrounds.protocol import Curve, Jumps


@dataclass(frozen=True, eq=False)
class Cycle:
    """A rhythm of the background. It starts at midnight (on Monday), or else at time 0.

    period: in the events' unit. shape: the factor on μ in each equal part of it, with mean 1.
    """

    period: float
    shape: Array
    name: str  # "daily", "weekly" or "periodic"
    phase: float  # how far into a period the window starts
    cost: float = 0.0  # what the shape's freedom takes from the log evidence

    @property
    def width(self) -> float:
        return self.period / len(self.shape)

    def parts(self, elapsed: Array) -> NDArray[np.intp]:
        """Which part of the period each time falls in."""
        return ((elapsed + self.phase) // self.width).astype(np.intp) % len(self.shape)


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


class ExposedCurve(Curve):
    """μ(t) = s(t) ν(τ(t)). Its forecast's level, V and errors are those of ν."""

    def __init__(self, inner: Curve, exposure: Exposure) -> None:
        self.inner, self.exposure = inner, exposure
        self.m, self.V, self.mu_c, self.knot_time = inner.m, inner.V, inner.mu_c, inner.knot_time
        self.jump_rate, self.fresh_rate, self.reach = inner.jump_rate, inner.fresh_rate, inner.reach

    def plain(self) -> Curve:
        return self.inner

    def rate(self, elapsed: Array) -> Array:
        return self.exposure.level(elapsed) * self.inner.rate(self.exposure.warp(elapsed))

    def integrals(self) -> Array:
        return self.inner.integrals()

    def hazards(self) -> Array:
        return self.inner.hazards()

    def band(
        self, elapsed: Array, covariance: Array, z: float, moved: Callable[[Array], Curve]
    ) -> tuple[Array, Array]:
        warped = self.exposure.warp(elapsed)
        level = self.exposure.level(elapsed)
        low, high = self.inner.band(warped, covariance, z, lambda shift: moved(shift).plain())
        return level * low, level * high

    def ending(self, shifts: Array, rng: np.random.Generator) -> tuple[Array, Array]:
        return self.inner.ending(shifts, rng)

    def errors(self, covariance: Array) -> dict[str, Array]:
        return self.inner.errors(covariance)

    def ceilings(self) -> tuple[Array, Array]:
        edges, ceilings = self.inner.ceilings()
        exposure = self.exposure
        edges = np.interp(edges, exposure.ticks, exposure.edges)
        return edges, ceilings * (exposure.cycle.shape.max() if exposure.cycle else 1.0)

    def jumps(self) -> Jumps:
        return self.inner.jumps()
