"""What a kernel must provide. The search and the backgrounds never ask which one they have.

A `Kernel` is the user's choice. Given events it makes a `KernelTerm`, which alone knows what its
parameters θ mean. To a background it hands a `Response`; the best θ becomes a `Triggering`.
"""

from typing import NamedTuple, Protocol

from ...events import MAX_COMPONENTS
from ...numerics import Array, Box
from ..timeline import Timeline
from .response import Response
from .triggering import Triggering


class Components(NamedTuple):
    """The parts of a kernel that can be added or dropped. An idle part has a ratio of 0."""

    ratios: Array  # events triggered by each event
    log_rates: Array  # minus the log of the time scale, in mean gaps


class KernelTerm(Protocol):
    """A kernel on given events. θ grows by one component at a time, from an empty array.

    Its first entries are the components' ratios, and K is proportional to each.
    """

    most: int = MAX_COMPONENTS  # components
    extras: int = 0  # parameters besides each component's ratio and time scale
    has_tail: bool = False  # does one component act on every time scale, as a power law does?

    def box(self, theta: Array) -> Box:
        """Bounds and strides for any θ of this length."""

    def response(self, theta: Array, weights: Array | None = None) -> Response:
        """The excitation at each event, if each has this weight. The next call may overwrite it."""

    def components(self, theta: Array) -> Components:
        """How much each component triggers, and how fast."""

    def count(self, theta: Array) -> int:
        """How many parameters θ stands for."""
        return len(theta)

    def foreign(self, theta: Array) -> Array:
        """1 for each component that another stream drives, and 0 for the rest."""
        return 0 * self.components(theta).ratios

    def grown(self, theta: Array, ratio: float, log_rate: float) -> Array:
        """θ with one more component, which comes last."""

    def trials(self, theta: Array) -> list[Array]:
        """θ with an idle component added in every distinct way. Neighbours are alike."""

    def idle_row(self, trial: Array) -> tuple[Array, float]:
        """The derivative of K by the ratio of a trial's new component, and its integral."""
        found = self.response(trial)
        new = len(self.components(trial).ratios) - 1
        return found.rows[new], found.areas[new]

    def splits(self, theta: Array) -> list[Array]:
        """θ with one component cut in two, for each component that can be."""
        return []

    def resume(self, earlier: Triggering, size: int) -> Array:
        """The θ with `size` components that comes closest to an earlier answer."""

    def in_use(self, theta: Array) -> Array:
        """1 for each entry of θ that has an error to estimate, and 0 for the rest."""

    def triggering(self, theta: Array) -> Triggering:
        """The kernel at θ, in the user's unit."""

    def errors(self, theta: Array, covariance: Array) -> dict[str, Array]:
        """The standard errors of the kernel's parameters and of "branching_ratio", by name."""


class Kernel(Protocol):
    """A family of kernels."""

    def term(self, timeline: Timeline, max_timescale: float | None) -> KernelTerm:
        """This family on these events, with no time scale longer than `max_timescale`."""
