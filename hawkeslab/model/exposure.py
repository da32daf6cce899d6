"""Pauses, cycles and covariates, which all enter the model as a change of clock.

They are not in the paper. Write the background as μ(t) = s(t) ν(t), where the exposure s is a
product of factors, and each factor is a step function of time:

- The pauses give 0 while nothing is observed, and 1 otherwise.
- A cycle gives a periodic shape of mean 1.
- Covariates give exp(x(t)·b). See `covariates.py`.

The clock τ = ∫ s runs fast in the busy hours, and stops in a pause. On that clock, ν is an ordinary
background. So every background model works unchanged, once each K_i is divided by s(t_i).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np

from ..events import Events
from ..events.clock import inside
from ..numerics import Array, Mask, Whole
from .backgrounds import Band, Curve, Moved
from .timeline import EDGE


class Factor(Protocol):
    """A step function that multiplies the background. Times count from the window's start."""

    def changes(self, duration: float) -> Array:
        """The times at which it can change."""

    def level(self, elapsed: Array) -> Array:
        """Its value at these times."""


class Pauses(NamedTuple):
    """The times at which nothing was observed, as rows of (start, end)."""

    spans: Array

    def changes(self, duration: float) -> Array:
        return self.spans.ravel()

    def level(self, elapsed: Array) -> Array:
        return np.where(inside(self.spans, elapsed), 0.0, 1.0)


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

    def changes(self, duration: float) -> Array:
        """The times at which a part starts."""
        return np.arange(-self.phase, duration, self.width)

    def level(self, elapsed: Array) -> Array:
        """The shape at these times."""
        return np.asarray(self.shape[self.parts(elapsed)])


class Exposure:
    """The clock τ that some factors and the events' own pauses make.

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

    def __init__(self, events: Events, factors: Sequence[Factor] = ()) -> None:
        self.events = events
        self.factors: list[Factor] = [Pauses(events.unobserved), *factors]
        changes = np.concatenate([factor.changes(events.duration) for factor in self.factors])
        self.edges = np.union1d(np.clip(changes, 0, events.duration), [0, events.duration])
        self.middles = (self.edges[1:] + self.edges[:-1]) / 2
        lengths = self.level(self.middles) * np.diff(self.edges)
        self.ticks = np.append(0.0, np.cumsum(lengths))
        self.at_events = np.append(1.0, self.level(events.elapsed))
        self.warped = Events.unchecked(self.warp(events.elapsed), (0, self.ticks[-1]), events.unit)

    def level(self, elapsed: Array) -> Array:
        """s at these times."""
        return np.asarray(np.prod([factor.level(elapsed) for factor in self.factors], axis=0))

    def warp(self, elapsed: Array) -> Array:
        """τ at these times."""
        return np.asarray(np.interp(elapsed, self.edges, self.ticks))

    def integrals(self, curve: Curve) -> Array:
        """The integral of a fitted background between each two edges."""
        ends_of_gaps = np.r_[0, self.warped.elapsed, self.ticks[-1]]
        compensator = np.append(0.0, np.cumsum(curve.integrals()))
        return np.asarray(np.diff(np.interp(self.ticks, ends_of_gaps, compensator)))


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
        exposure = self.exposure
        warped_edges, ceilings = self.inner.ceilings()
        edges = np.union1d(np.interp(warped_edges, exposure.ticks, exposure.edges), exposure.edges)
        middles = (edges[1:] + edges[:-1]) / 2
        pieces = np.searchsorted(warped_edges[1:-1], exposure.warp(middles))
        return edges, exposure.level(middles) * ceilings[pieces]
