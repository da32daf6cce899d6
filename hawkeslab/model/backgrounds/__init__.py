"""What a background model must provide. These protocols are internal, and are for contributors.

A background is three classes, one for each stage of a fit:

1. A `Background` holds the user's options, as `JumpWalk(V=100)` does.
2. A `BackgroundTerm` is that model on given events. It computes the objective, which the search
   maximises over x = (the kernel's θ, the background's own entries). It counts time in mean gaps.
3. A `Curve` is the fitted rate μ(t). It counts time in the user's unit.

A class that inherits from a protocol gets its defaults. Code outside this folder does not test
which background it has. It asks for a property, such as `can_jump`.
"""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, Protocol, runtime_checkable

import numpy as np

from ...numerics import Array, Bounds, Point
from ..kernels import Response
from ..timeline import Timeline

# In mean gaps. Apart from jumps, no background changes faster, or it could imitate every kernel.
SHORTEST_MEMORY = 5.0
# The default spline has a knot every 50 events. The other backgrounds take that as `knot_time`.
EVENTS_PER_KNOT = 50
# The stiffness that a warm start uses when the earlier background has no V.
USUAL_V = 300.0

Band = tuple[Array, Array]  # the low and the high edge
Moved = Callable[[Array], "Curve"]  # gives the curve at x + shift, for any shift


class WarmStart(NamedTuple):
    """A guess at the `Point.state` that belongs to x, where the objective is not yet known."""

    x: Array
    state: Any


# An evaluation may start from the state at a nearby x, which saves Newton steps.
Near = Point | WarmStart | None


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
    """How log μ moves in the future, for forecasts and tracking. By default it does not move."""

    V: float = np.inf  # at each event, log μ takes a random step of variance 1/V
    jump_rate: float = 0.0  # the chance that μ is drawn anew instead
    centre: float = 0.0  # the median of such a draw
    reach: tuple[float, float] = (0.0, 0.0)  # how far log μ can go below and above log(centre)
    reversion: Reversion | None = None  # if given, log μ moves with the clock and not at events


@runtime_checkable
class Background(Protocol):
    """A model of the background rate, with the user's options."""

    @property
    def name(self) -> str:
        """What summaries and legends call the model."""

    def term(self, timeline: Timeline) -> "BackgroundTerm":
        """This model on these events."""


class BackgroundTerm(Protocol):
    """A background on given events. Its `own` parameters are the last entries of x.

    Attributes
    ----------
    bounds
        The bounds and scales of the own entries.
    is_evidence
        True if the objective is a log evidence, and False if it is a log-likelihood.
    is_multimodal
        True if the objective has so many optima that the search needs all its starts.
    has_spikes
        True if the objective is an approximation that can have false, narrow peaks.
    can_change
        False if the rate is one constant.
    can_jump
        True if the rate can jump. `Curve.jumps` then says where.
    is_rigid
        True if the user fixes how fast the rate can change, and the data have no say.
    is_rough
        True if the rate can change within a few events, at any time. Such a background can imitate
        both a slow kernel and a jump.
    """

    bounds: Bounds
    is_evidence: bool
    is_multimodal: bool = True
    has_spikes: bool = False
    can_change: bool = True
    can_jump: bool = False
    is_rigid: bool = False
    is_rough: bool = False

    def evaluate(self, x: Array, response: Response, near: Near, tolerance: float) -> Point:
        """The objective at x, with its gradient and an approximation to minus its Hessian.

        `response` is the kernel's excitation at x. The value may be wrong by up to `tolerance`,
        and is −inf where it cannot be computed. The method is free to ignore `near`.
        """

    def guess(self, share: float, V: float) -> Array:
        """Own entries to start a run from.

        `share` is the share of the events that the background should explain. `V` is how stiff it
        should be: 30 follows bursts, 300 follows an ordinary day, and 10⁴ is nearly flat.
        """

    def curve(self, point: Point, K: Array) -> "Curve":
        """The fitted background at this point. K is the excitation at each event."""

    def is_unimodal(self, x: Array) -> bool:
        """Is the objective so smooth around x that the search may take its shortcuts?"""
        return True

    def stiffness(self, own: Array) -> float:
        """V at these entries, or 0 if the model has no V."""
        return 0.0

    def neighbours(self, own: Array) -> list[Array]:
        """Own entries to restart from, after a run has failed at `own`."""
        return []

    def nudges(self, own: Array) -> list[Array]:
        """Own entries to restart from, in case a higher optimum lies right beside one at `own`."""
        return []

    def resume(self, curve: "Curve") -> tuple[Array, Any]:
        """The own entries and the `Point.state` that come closest to a curve of any model."""
        return self.guess(share=0.5, V=USUAL_V), None


class Curve(Protocol):
    """A fitted background, in the user's unit. Times count from the start of the window.

    Several methods allow for the uncertainty of x. They take either its `covariance`, or `shifts`,
    in which each row is one random draw of x minus the estimate.

    Attributes
    ----------
    m
        The number of basis functions, or of grid cells.
    mu_c
        The typical level of μ.
    knot_time
        The time between knots. A kernel that is about this slow can be mistaken for the background.
    memory
        The time in which a change of μ fades, or None if changes do not fade.
    parameters
        The background's own parameters by name, for summaries.
    dynamics
        How μ moves after the window's end.
    """

    m: int
    mu_c: float
    knot_time: float
    memory: float | None = None
    parameters: Mapping[str, float] = {}
    dynamics: Dynamics = Dynamics()

    def rate(self, elapsed: Array) -> Array:
        """μ at these times."""

    def integrals(self) -> Array:
        """The integral of μ over each of the n + 1 gaps."""

    def band(self, elapsed: Array, covariance: Array, z: float, moved: Moved) -> Band:
        """μ at these times, z standard errors lower and z standard errors higher."""

    def ceilings(self) -> tuple[Array, Array]:
        """Edges that cut the window into pieces, and the largest μ on each piece, for thinning."""

    def plain(self) -> "Curve":
        """The curve without any cycle or pause."""
        return self

    def hazards(self) -> Array:
        """Minus the log of the chance that the background puts no event in each gap."""
        return self.integrals()

    def ending(self, shifts: Array, rng: np.random.Generator) -> tuple[Array, Array]:
        """Draws of μ at the window's end, and draws of V, one for each row of `shifts`."""
        edges, _ = self.ceilings()
        last_rate = self.rate(edges[-1:])
        return np.repeat(last_rate, len(shifts)), np.full(len(shifts), self.dynamics.V)

    def reversions(self, shifts: Array) -> Array:
        """The values of a `Reversion` for each row of `shifts`. By default, μ does not revert."""
        never = Reversion(sigma=0.0, memory=np.inf, mu_c=1.0, step=np.inf)
        return np.tile(never, (len(shifts), 1))

    def errors(self, covariance: Array) -> dict[str, Array]:
        """The standard errors of the background's own parameters, by name."""
        return {}

    def jumps(self) -> Jumps:
        """Where μ may have jumped. The arrays are empty if it cannot jump."""
        return Jumps(chances=np.empty(0), sizes=np.empty(0))


def errors_from_logs(values: Mapping[str, float], covariance: Array) -> dict[str, Array]:
    """The standard errors of values whose logarithms are the last entries of x."""
    variances = np.diag(covariance)[-len(values) :]
    relative_errors = np.sqrt(variances)
    return {name: values[name] * error for name, error in zip(values, relative_errors, strict=True)}
