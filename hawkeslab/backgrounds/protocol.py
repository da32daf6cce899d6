"""What a background model must provide. Nothing downstream asks which model it has.

A `Background` is the user's choice. Given events it makes an `Objective`, which the search
maximises over x = (α_1..α_M, log β_1..log β_M, the background's own entries). The best point
becomes a `Curve`, which answers every later question about μ(t).
"""

from abc import ABC, abstractmethod
from typing import Protocol, runtime_checkable

import numpy as np

from ..arguments import Array
from ..events import Events
from ..kernel import gaps_of
from ..optimise import Box, Point

MIN_EVENTS = 10


class Curve(Protocol):
    """A fitted background, in the user's unit. Times count from the start of the window."""

    m: int  # the number of basis functions
    V: float  # the stiffness of log μ from event to event; infinite for a rigid background
    mu_c: float  # the typical level of μ
    knot_time: float  # a kernel slower than this can be mistaken for the background

    def rate(self, elapsed: Array) -> Array:
        """μ at these times."""

    def integrals(self) -> Array:
        """The integral of μ over each gap Δ_0 .. Δ_n."""

    def band(self, elapsed: Array, covariance: Array, z: float) -> tuple[Array, Array]:
        """μ, z standard errors down and up, given the covariance of x."""

    def ending(self, shifts: Array, rng: np.random.Generator) -> tuple[Array, Array]:
        """Draws of μ at the window's end and of V, one for each row of shifts of x."""

    def errors(self, covariance: Array) -> dict[str, Array]:
        """The standard errors of the background's own parameters, by name."""

    def ceilings(self) -> tuple[Array, Array]:
        """Edges that cut the window into pieces, and the largest μ on each piece."""


class Objective(ABC):
    """What a fit maximises. Time is counted in mean gaps, so the user's unit cannot matter."""

    box: Box  # for the background's own entries of x
    is_evidence = False  # or else it is the log-likelihood

    def __init__(self, events: Events) -> None:
        if not isinstance(events, Events):
            raise ValueError(
                f"events is a {type(events).__name__}. Wrap the times first: "
                "hl.Events(times, window=(start, end))."
            )
        if len(events) < MIN_EVENTS:
            raise ValueError(
                f"Too few events: {len(events)}. A fit needs at least {MIN_EVENTS}, and some "
                "hundreds to say much. Use a longer window."
            )
        self.events = events
        self.mean_gap = events.duration / len(events)
        self.gaps = gaps_of(events) / self.mean_gap
        self._responses = np.empty((0, len(self.gaps)))

    def responses(self, x: Array) -> Array:
        """Room for the kernel's 3M rows, kept from one evaluation to the next."""
        rows = 3 * (len(x) - len(self.box.lower)) // 2
        if len(self._responses) < rows:
            self._responses = np.empty((rows, len(self.gaps)))
        return self._responses[:rows]

    @abstractmethod
    def evaluate(self, x: Array, near: Point | None, tolerance: float) -> Point:
        """The objective at x, to within `tolerance`. A `near` point may speed it up."""

    @abstractmethod
    def guess(self, share: float, V: float) -> Array:
        """A start for the own entries, if this share of events is background, about this smooth."""

    @abstractmethod
    def resume(self, curve: Curve) -> tuple[Array, Array]:
        """The own entries and the coefficients that come closest to an earlier curve."""

    @abstractmethod
    def curve(self, point: Point) -> Curve:
        """The background at this point."""

    def hessian(self, point: Point) -> Array:
        """Minus the exact Hessian at an optimum, for standard errors."""
        return point.curvature


@runtime_checkable
class Background(Protocol):
    """A model of the background rate."""

    @property
    def name(self) -> str:
        """What summaries and legends call it."""

    def objective(self, events: Events) -> Objective:
        """What a fit of this model to these events maximises."""
