"""Cycles and pauses, which enter the model as a change of clock. They are not in the paper.

Write the background as μ(t) = s(t) ν(t), where s is a periodic shape of mean 1, and 0 in a pause.
The clock τ = ∫ s runs fast in the busy hours, and stops in a pause. On that clock, ν is an ordinary
background. So every background model works unchanged, once each K_i is divided by s(t_i).
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..events import Events
from ..events.clock import inside
from ..numerics import Array, Mask, Whole
from .backgrounds import Band, Curve, Moved
from .timeline import EDGE


@dataclass(frozen=True, eq=False)
class Cycle:
    """A rhythm of the background. It starts at midnight, on Monday or 1 January, or else at 0.

    Attributes
    ----------
    period
        Its length, in the events' unit.
    shape
        The factor on μ in each equal part of the period. The mean is 1.
    name
        "daily", "weekly", "yearly" or "periodic".
    phase
        How far into a period the window starts.
    cost
        What the shape's degrees of freedom take from the log evidence.
    observed
        For each part, whether it ever lies outside the pauses.
    """

    period: float
    shape: Array
    name: str
    phase: float
    cost: float = 0.0
    observed: Mask | bool = True

    @property
    def width(self) -> float:
        """The length of one part."""
        return self.period / len(self.shape)

    def parts(self, elapsed: Array) -> Whole:
        """Which part of the period each time falls in."""
        position = (elapsed + self.phase) / self.width + EDGE
        return position.astype(np.intp) % len(self.shape)


class Exposure:
    """The clock τ.

    Attributes
    ----------
    edges, middles
        The times at which s can change, and the times halfway between them.
    ticks
        τ at each edge.
    at_events
        s at each event, after an entry of 1 for the window's start.
    warped
        The events, with their times on this clock.
    """

    def __init__(self, events: Events, cycle: Cycle | None) -> None:
        self.events = events
        self.cycle = cycle
        self.edges = _edges(events, cycle)
        self.middles = (self.edges[1:] + self.edges[:-1]) / 2
        lengths = self.level(self.middles) * np.diff(self.edges)
        self.ticks = np.append(0.0, np.cumsum(lengths))
        self.at_events = np.append(1.0, self.level(events.elapsed))
        self.warped = Events.unchecked(self.warp(events.elapsed), (0, self.ticks[-1]), events.unit)

    def level(self, elapsed: Array) -> Array:
        """s at these times."""
        factor: Array | float = 1.0
        if self.cycle:
            factor = self.cycle.shape[self.cycle.parts(elapsed)]
        is_paused = inside(self.events.unobserved, elapsed)
        return np.asarray(np.where(is_paused, 0.0, factor))

    def warp(self, elapsed: Array) -> Array:
        """τ at these times."""
        return np.asarray(np.interp(elapsed, self.edges, self.ticks))


def _edges(events: Events, cycle: Cycle | None) -> Array:
    """The ends of the window, of each pause, and of each part of the cycle."""
    ends = [0, *events.unobserved.flat, events.duration]
    changes = np.empty(0)
    if cycle:
        changes = np.arange(-cycle.phase, events.duration, cycle.width)
    return np.union1d(changes[changes > 0], ends)


class ExposedCurve:
    """The `Curve` μ(t) = s(t) ν(τ(t)), where ν is the `inner` curve."""

    def __init__(self, inner: Curve, exposure: Exposure) -> None:
        self.inner = inner
        self.exposure = exposure

    def __getattr__(self, name: str) -> Any:
        """Whatever does not depend on the clock comes from the inner curve."""
        # While a copy is being made it has no `inner` yet, and `self.inner` would recurse for ever.
        inner = super().__getattribute__("inner")
        return getattr(inner, name)

    def rate(self, elapsed: Array) -> Array:
        return self.exposure.level(elapsed) * self.inner.rate(self.exposure.warp(elapsed))

    def band(self, elapsed: Array, covariance: Array, z: float, moved: Moved) -> Band:
        def moved_inner(shift: Array) -> Curve:
            return moved(shift).plain()

        low, high = self.inner.band(self.exposure.warp(elapsed), covariance, z, moved_inner)
        level = self.exposure.level(elapsed)
        return level * low, level * high

    def ceilings(self) -> tuple[Array, Array]:
        warped_edges, ceilings = self.inner.ceilings()
        edges = np.interp(warped_edges, self.exposure.ticks, self.exposure.edges)
        if self.exposure.cycle:
            ceilings = ceilings * self.exposure.cycle.shape.max()
        return edges, ceilings
