"""What a background model must provide. Nothing downstream asks which model it has.

A `Background` is the user's choice. Given events it makes a `BackgroundTerm`, which turns any
kernel's `Response` into the objective. The best point becomes a `Curve`, which answers every
later question about μ(t).
"""

from collections.abc import Callable
from typing import NamedTuple, Protocol, runtime_checkable

import numpy as np

from ...numerics import Array, Box, Point
from ..kernels.response import Response
from ..timeline import Timeline


class Jumps(NamedTuple):
    """For each event, the chance that μ jumped there, and by how much log μ rose if it did."""

    chances: Array
    sizes: Array


class Curve(Protocol):
    """A fitted background, in the user's unit. Times count from the start of the window."""

    m: int  # the number of basis functions, or of cells
    V: float  # the stiffness of log μ from event to event; infinite for a rigid background
    mu_c: float  # the typical level of μ
    knot_time: float  # a kernel slower than this can be mistaken for the background
    # For a background that can jump: the chance at each event, the median μ after a jump, and
    # how far log μ can go below and above that.
    jump_rate: float = 0.0
    fresh_rate: float = 0.0
    reach: tuple[float, float] = (0.0, 0.0)

    @property
    def can_jump(self) -> bool:
        return self.fresh_rate > 0

    @property
    def is_rigid(self) -> bool:
        """Is μ a fixed function of time, and not a random walk?"""
        return np.inf == self.V

    def rate(self, elapsed: Array) -> Array:
        """μ at these times."""

    def plain(self) -> "Curve":
        """The curve without any cycle or pause."""
        return self

    def integrals(self) -> Array:
        """The integral of μ over each gap Δ_0 .. Δ_n."""

    def hazards(self) -> Array:
        """Minus the log of the chance that the background puts no event in each gap."""
        return self.integrals()

    def band(
        self, elapsed: Array, covariance: Array, z: float, moved: Callable[[Array], "Curve"]
    ) -> tuple[Array, Array]:
        """μ, z standard errors down and up, given x's covariance and the curve at any shifted x."""

    def ending(self, shifts: Array, rng: np.random.Generator) -> tuple[Array, Array]:
        """Draws of μ at the window's end and of V, one for each row of shifts of x."""

    def errors(self, covariance: Array) -> dict[str, Array]:
        """The standard errors of the background's own parameters, by name."""

    def ceilings(self) -> tuple[Array, Array]:
        """Edges that cut the window into pieces, and the largest μ on each piece."""

    def jumps(self) -> Jumps:
        """Where μ may have jumped."""
        raise ValueError("This background cannot jump. Fit hl.JumpWalk() to list jumps.")


class BackgroundTerm(Protocol):
    """A background on given events. Its own parameters are the last entries of x."""

    box: Box  # for those entries
    is_evidence: bool  # or else the objective is the log-likelihood
    is_rugged: bool = True  # are there so many optima that the search needs all its starts?

    def evaluate(self, x: Array, response: Response, near: Point | None, tolerance: float) -> Point:
        """The objective at x, given the kernel's response there."""

    def is_tame(self, x: Array) -> bool:
        """Is the objective so smooth around x that a search may cut corners?"""
        return True

    def stiffness(self, own: Array) -> float:
        """V at these entries, or 0 if there is none."""
        return 0.0

    def guess(self, share: float, V: float) -> Array:
        """A start for the own entries, if this share of events is background, about this smooth."""

    def detours(self, own: Array) -> list[Array]:
        """Own entries to start again from, after a climb has failed at these."""
        return []

    def resume(self, curve: Curve) -> tuple[Array, Array]:
        """The own entries and the coefficients that come closest to an earlier curve."""

    def curve(self, point: Point, K: Array) -> Curve:
        """The background at this point, where the excitation is K."""


@runtime_checkable
class Background(Protocol):
    """A model of the background rate."""

    @property
    def name(self) -> str:
        """What summaries and legends call it."""

    def term(self, timeline: Timeline) -> BackgroundTerm:
        """This model on these events."""
