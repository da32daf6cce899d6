"""What a background model must provide. Nothing downstream asks which model it has.

A `Background` is the user's choice. Given events it makes a `BackgroundTerm`, which turns any
kernel's `Response` into the objective. The best point becomes a `Curve`, which answers every
later question about μ(t).
"""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, Protocol, runtime_checkable

import numpy as np

from ...numerics import Array, Bounds, Point
from ..kernels import Response
from ..timeline import Timeline

Band = tuple[Array, Array]  # the low and the high edge
Moved = Callable[[Array], "Curve"]  # the curve at any shift of x


class Jumps(NamedTuple):
    """For each event, the chance that μ jumped there, and by how much log μ rose if it did."""

    chances: Array
    sizes: Array


class Reversion(NamedTuple):
    """An Ornstein-Uhlenbeck process for log μ, in the user's unit."""

    sigma: float  # its standard deviation
    memory: float  # the time in which a deviation shrinks by a factor e
    mu_c: float  # the rate to which it returns
    step: float  # μ is held still for this long at a time
    switching: bool = False  # is log μ always σ above or σ below, and not Gaussian?


class Dynamics(NamedTuple):
    """How log μ goes on, for forecasts and tracking. By default it stays as it is."""

    V: float = np.inf  # at each event it takes a random step of variance 1/V
    jump_rate: float = 0.0  # the chance that it is drawn anew instead
    centre: float = 0.0  # the median of such a draw, if the model has any
    reach: tuple[float, float] = (0.0, 0.0)  # how far log μ can go below and above that
    reversion: Reversion | None = None  # or it moves with the clock, and not at events


class Curve(Protocol):
    """A fitted background, in the user's unit. Times count from the start of the window."""

    m: int  # the number of basis functions, or of cells
    mu_c: float  # the typical level of μ
    knot_time: float  # a kernel slower than this can be mistaken for the background
    parameters: Mapping[str, float] = {}  # its own, by name, for summaries
    dynamics: Dynamics = Dynamics()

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

    def band(self, elapsed: Array, covariance: Array, z: float, moved: Moved) -> Band:
        """μ, z standard errors down and up, given x's covariance and the curve at any shifted x."""

    def ending(self, shifts: Array, rng: np.random.Generator) -> tuple[Array, Array]:
        """Draws of μ at the window's end and of V, one for each row of shifts of x."""
        end = self.rate(self.ceilings()[0][-1:])
        return np.repeat(end, len(shifts)), np.full(len(shifts), self.dynamics.V)

    def reversions(self, shifts: Array) -> Array:
        """A row of the values of a `Reversion` for each row of shifts of x. By default, none."""
        never = Reversion(sigma=0.0, memory=np.inf, mu_c=1.0, step=np.inf)
        return np.tile(never, (len(shifts), 1))

    def errors(self, covariance: Array) -> dict[str, Array]:
        """The standard errors of the background's own parameters, by name."""
        return {}

    def ceilings(self) -> tuple[Array, Array]:
        """Edges that cut the window into pieces, and the largest μ on each piece."""

    def jumps(self) -> Jumps:
        """Where μ may have jumped."""
        return Jumps(np.empty(0), np.empty(0))


def errors_from_logs(values: Mapping[str, float], covariance: Array) -> dict[str, Array]:
    """The standard errors of values whose logarithms are the last entries of x."""
    relative = np.sqrt(np.diag(covariance)[-len(values) :])
    return {name: values[name] * error for name, error in zip(values, relative, strict=True)}


class BackgroundTerm(Protocol):
    """A background on given events. Its own parameters are the last entries of x."""

    bounds: Bounds  # for those entries
    is_evidence: bool  # or else the objective is the log-likelihood
    is_multimodal: bool = True  # are there so many optima that the search needs all its starts?
    can_change: bool = True  # or is it a constant?
    extra_penalty: float = 0.0  # what `analyse` charges for it, beyond its parameters

    def evaluate(self, x: Array, response: Response, near: Point | None, tolerance: float) -> Point:
        """The objective at x, given the kernel's response there."""

    def is_unimodal(self, x: Array) -> bool:
        """Is the objective so smooth around x that a search may cut corners?"""
        return True

    def stiffness(self, own: Array) -> float:
        """V at these entries, or 0 if there is none."""
        return 0.0

    def guess(self, share: float, V: float) -> Array:
        """A start for the own entries, if this share of events is background, about this smooth."""

    def neighbours(self, own: Array) -> list[Array]:
        """Own entries to restart from, after a run has failed at these."""
        return []

    def nudges(self, own: Array) -> list[Array]:
        """Own entries to restart from, in case an optimum at these has a higher twin."""
        return []

    def resume(self, curve: Curve) -> tuple[Array, Any]:
        """The own entries and the `Point.state` that come closest to an earlier curve."""
        return self.guess(0.5, 300.0), None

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
