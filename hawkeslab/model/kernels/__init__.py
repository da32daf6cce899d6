"""What a kernel must provide. The search and the backgrounds never ask which one they have.

A `Kernel` is the user's choice. Given events it makes a `KernelTerm`, which alone knows what its
parameters θ mean. To a background it hands a `Response`; the best θ becomes a `Triggering`.
"""

from typing import NamedTuple, Protocol, runtime_checkable

import numpy as np

from ...events.checks import MAX_COMPONENTS
from ...numerics import Array, Bounds, compiled, dot, weighted_dot
from ..timeline import Timeline
from .triggering import Triggering

BLOCK = 4096  # events that are read many times over while they fit in the processor's cache


class Response(NamedTuple):
    """The excitation K_i at θ. Its derivatives are made of a few `rows` of n + 1 entries."""

    total: float  # the integral of K over the window
    K: Array
    rows: Array
    areas: Array  # the integral of each row
    scale: Array  # ∂K/∂θ_k = scale[k] rows[k]
    K_hessian: Array  # ∂²K/∂θ_k∂θ_j = Σ_r K_hessian[k, j, r] rows[r]

    def extended(self, count: int) -> "Response":
        """A copy whose θ ends in `count` more entries. K is linear in them: fill in their rows."""
        size = len(self.scale)
        kept = np.r_[:size, size + count : len(self.rows) + count]
        rows, areas = np.empty((len(kept) + count, len(self.K))), np.empty(len(kept) + count)
        rows[kept], areas[kept] = self.rows, self.areas
        K_hessian = np.zeros((size + count, size + count, len(rows)))
        K_hessian[:size, :size, kept] = self.K_hessian
        scale = np.append(self.scale, np.ones(count))
        return Response(self.total, self.K.copy(), rows, areas, scale, K_hessian)


@compiled
def likelihood_derivatives(
    response: Response, size: int, inverse: Array, inverse_squared: Array
) -> tuple[Array, Array]:
    """The gradient of log L = Σ log λ_i − ∫ λ by θ, and minus its Hessian.

    `inverse` is 1/λ_i. θ leads an x of `size` entries; the rest are left at zero for the caller.
    """
    _, _, rows, areas, scale, K_hessian = response
    gradient, hessian = np.zeros(size), np.zeros((size, size))
    for first in range(0, len(inverse), BLOCK):
        block = slice(first, first + BLOCK)
        for k in range(len(scale)):
            for j in range(k + 1):
                product = weighted_dot(inverse_squared[block], rows[k][block], rows[j][block])
                hessian[k, j] += product * scale[k] * scale[j]
    slopes = np.empty(len(rows))  # of log L, were each row added to K
    for r in range(len(rows)):
        slopes[r] = dot(inverse, rows[r]) - areas[r]
    for k in range(len(scale)):
        gradient[k] = scale[k] * slopes[k]
        for j in range(k + 1):
            hessian[j, k] = hessian[k, j] = hessian[k, j] - dot(K_hessian[k, j], slopes)
    return gradient, hessian


class Components(NamedTuple):
    """The parts of a kernel that can be added or dropped. An inactive part has a ratio of 0."""

    ratios: Array  # events triggered by each event
    log_rates: Array  # minus the log of the time scale, in mean gaps


class KernelTerm(Protocol):
    """A kernel on given events. θ grows by one component at a time, from an empty array.

    Its first entries are the components' ratios, and K is proportional to each.
    """

    most: int = MAX_COMPONENTS  # components
    extras: int = 0  # parameters besides each component's ratio and time scale

    def bounds(self, theta: Array) -> Bounds:
        """Bounds and scales for any θ of this length."""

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
        """θ with an inactive component added in every distinct way. Neighbours are alike."""
        return []

    def inactive_row(self, trial: Array) -> tuple[Array, float]:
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
        return np.ones(len(theta))

    def triggering(self, theta: Array) -> Triggering:
        """The kernel at θ, in the user's unit."""

    def errors(self, theta: Array, covariance: Array) -> dict[str, Array]:
        """The standard errors of the kernel's parameters and of "branching_ratio", by name."""
        count = len(self.components(theta).ratios)
        return {"branching_ratio": np.sqrt(covariance[:count, :count].sum())}


@runtime_checkable
class Kernel(Protocol):
    """A family of kernels."""

    def term(self, timeline: Timeline, max_timescale: float | None) -> KernelTerm:
        """This family on these events, with no time scale longer than `max_timescale`."""
