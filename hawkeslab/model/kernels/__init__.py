"""What a kernel must provide. These protocols are internal: they are for contributors.

A kernel takes three forms during a fit:

1. A `Kernel` is the family that the user chose, such as a power law.
2. A `KernelTerm` is that family on given events. Only it knows what its parameters θ mean. For any
   θ it computes a `Response`, from which the background computes the objective.
3. A `Triggering` is the kernel at the best θ, written as a sum of exponentials.

A `KernelTerm` measures time in mean gaps, so that the user's unit cannot affect the search. A
`Triggering` is in the user's unit.
"""

from typing import NamedTuple, Protocol, runtime_checkable

import numpy as np

from ...events.checks import MAX_COMPONENTS
from ...numerics import Array, Bounds
from ..timeline import Timeline
from .response import Response, likelihood_derivatives
from .triggering import Triggering

__all__ = ["Components", "Kernel", "KernelTerm", "Response", "likelihood_derivatives"]


class Components(NamedTuple):
    """The parts of a kernel that the search can add or drop. Each array has an entry for each.

    A component with a ratio of 0 is called inactive.
    """

    ratios: Array  # The mean number of events that one event triggers through the component.
    log_rates: Array  # Minus the log of the component's time scale, which is in mean gaps.


@runtime_checkable
class Kernel(Protocol):
    """A family of kernels."""

    def term(self, timeline: Timeline, max_timescale: float | None) -> "KernelTerm":
        """This family on these events. No time scale may exceed `max_timescale`, if it is given."""


class KernelTerm(Protocol):
    """A family of kernels on given events. Inherit from this class to get its default methods.

    The search starts from an empty θ, which means no triggering, and adds one component at a time.
    So every method must accept an empty θ. The first entries of θ must be the components' ratios,
    and each component's part of the excitation K must be proportional to its ratio.

    Attributes
    ----------
    most : int
        The largest number of components.
    extras : int
        The number of parameters besides each component's ratio and time scale. Model selection
        penalises each of them.
    """

    most: int = MAX_COMPONENTS
    extras: int = 0

    # The kernel at a given θ.

    def bounds(self, theta: Array) -> Bounds:
        """The bounds and scales of θ. They may depend on its length, but not on its values."""

    def response(self, theta: Array, weights: Array | None = None) -> Response:
        """The excitation at each event, with its derivatives by θ.

        `weights` multiply the kernel of each of the n events. By default they are all 1. The next
        call may overwrite the arrays of the result, so the caller must copy what it keeps.
        """

    def release(self) -> None:
        """Free any arrays that `response` keeps for its next call."""
        return None

    def components(self, theta: Array) -> Components:
        """The ratio and the time scale of each component."""

    def count(self, theta: Array) -> int:
        """The number of estimated parameters in θ. Each lowers the score by 1."""
        return len(theta)

    def foreign(self, theta: Array) -> Array:
        """For each component, 1 if the events of another stream drive it, and otherwise 0."""
        return np.zeros(len(self.components(theta).ratios))

    # Starting points for the search.

    def grown(self, theta: Array, ratio: float, log_rate: float) -> Array:
        """θ with one more component, which comes last. `Components` explains the two values."""

    def trials(self, theta: Array) -> list[Array]:
        """Copies of θ with one inactive component added, at each time scale that is worth trying.

        The search starts from the trials that promise more than their neighbours in the list, so
        neighbours must be alike.
        """
        return []

    def inactive_row(self, trial: Array) -> tuple[Array, float]:
        """The derivative of K by the ratio of a trial's new component, and the integral of that."""
        response = self.response(trial)
        new = len(self.components(trial).ratios) - 1
        return response.rows[new], response.areas[new]

    def splits(self, theta: Array) -> list[Array]:
        """A copy of θ for each component that can be split, with that component cut in two."""
        return []

    def resume(self, earlier: Triggering, size: int) -> Array:
        """The θ with `size` components that comes closest to the kernel of an earlier fit."""

    # The result of the fit.

    def in_use(self, theta: Array) -> Array:
        """For each entry of θ, 1 if it gets a standard error, and otherwise 0.

        For example, the time scale of an inactive component has no effect, so it gets none.
        """
        return np.ones(len(theta))

    def triggering(self, theta: Array) -> Triggering:
        """The kernel at θ, in the user's unit."""

    def errors(self, theta: Array, covariance: Array) -> dict[str, Array]:
        """Standard errors by name and in the user's unit, from the covariance of θ.

        The result must include "branching_ratio".
        """
        count = len(self.components(theta).ratios)
        variance_of_sum = covariance[:count, :count].sum()
        return {"branching_ratio": np.sqrt(variance_of_sum)}
