"""All that a background needs of a kernel: the excitation at each event, and its derivatives."""

from typing import NamedTuple

import numpy as np

from ...numerics import Array, compiled, dot, weighted_dot

BLOCK = 4096  # events that are read many times over while they fit in the processor's cache


class Response(NamedTuple):
    """The excitation K_i at θ. Its derivatives are made of a few `rows` of n + 1 entries."""

    total: float  # the integral of K over the window
    K: Array
    rows: Array
    areas: Array  # the integral of each row
    scale: Array  # ∂K/∂θ_k = scale[k] rows[k]
    bends: Array  # ∂²K/∂θ_k∂θ_j = Σ_r bends[k, j, r] rows[r]

    def with_room(self, count: int) -> "Response":
        """A copy whose θ ends in `count` more entries. K is linear in them: fill in their rows."""
        size = len(self.scale)
        kept = np.r_[:size, size + count : len(self.rows) + count]
        rows = np.empty((len(kept) + count, len(self.K)))
        areas = np.empty(len(kept) + count)
        bends = np.zeros((size + count, size + count, len(rows)))
        rows[kept], areas[kept], bends[:size, :size, kept] = self.rows, self.areas, self.bends
        scale = np.append(self.scale, np.ones(count))
        return Response(self.total, self.K.copy(), rows, areas, scale, bends)


@compiled
def likelihood_derivatives(
    response: Response, size: int, inverse: Array, inverse_squared: Array
) -> tuple[Array, Array]:
    """The gradient of log L = Σ log λ_i − ∫ λ by θ, and minus its Hessian.

    `inverse` is 1/λ_i. θ leads an x of `size` entries; the rest are left at zero for the caller.
    """
    _, _, rows, areas, scale, bends = response
    gradient, curvature = np.zeros(size), np.zeros((size, size))
    for first in range(0, len(inverse), BLOCK):
        block = slice(first, first + BLOCK)
        for k in range(len(scale)):
            for j in range(k + 1):
                product = weighted_dot(inverse_squared[block], rows[k][block], rows[j][block])
                curvature[k, j] += product * scale[k] * scale[j]
    slopes = np.empty(len(rows))  # of log L, were each row added to K
    for r in range(len(rows)):
        slopes[r] = dot(inverse, rows[r]) - areas[r]
    for k in range(len(scale)):
        gradient[k] = scale[k] * slopes[k]
        for j in range(k + 1):
            curvature[j, k] = curvature[k, j] = curvature[k, j] - dot(bends[k, j], slopes)
    return gradient, curvature
