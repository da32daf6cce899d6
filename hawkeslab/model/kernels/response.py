"""The excitation at the events with its derivatives, and the derivatives of log L that follow."""

from typing import NamedTuple

import numpy as np

from ...numerics import Array, compiled, dot, weighted_dot

BLOCK = 4096  # This many events fit in the processor's cache, so reading them again is cheap.


class Response(NamedTuple):
    """The excitation K at the parameters θ, with its first and second derivatives.

    Each derivative of K is a combination of a few `rows`, so that no row is stored twice. Below, θ
    has P entries and there are R ≥ P rows. An axis of n + 1 is the window's start and the events.

    Attributes
    ----------
    total : float
        The integral of K over the observed time.
    K : ndarray of shape (n + 1,)
        The excitation just before each event.
    rows : ndarray of shape (R, n + 1)
        The functions of time from which the derivatives are made.
    areas : ndarray of shape (R,)
        The integral of each row over the observed time.
    scale : ndarray of shape (P,)
        ∂K/∂θ_k = scale[k] rows[k].
    K_hessian : ndarray of shape (P, P, R)
        ∂²K/∂θ_k∂θ_j = Σ_r K_hessian[k, j, r] rows[r].
    """

    total: float
    K: Array
    rows: Array
    areas: Array
    scale: Array
    K_hessian: Array

    def extended(self, count: int) -> "Response":
        """A copy whose θ ends in `count` more entries, in which K is linear.

        The caller must fill in their rows and areas, which are those from P to P + count − 1.
        """
        size = len(self.scale)
        row_count = len(self.rows) + count
        old_rows = np.concatenate([np.arange(size), np.arange(size + count, row_count)])

        rows = np.empty((row_count, len(self.K)))
        rows[old_rows] = self.rows
        areas = np.empty(row_count)
        areas[old_rows] = self.areas
        scale = np.append(self.scale, np.ones(count))
        K_hessian = np.zeros((size + count, size + count, row_count))
        K_hessian[:size, :size, old_rows] = self.K_hessian
        return Response(self.total, self.K.copy(), rows, areas, scale, K_hessian)


@compiled
def likelihood_derivatives(
    response: Response, size: int, inverse: Array, inverse_squared: Array
) -> tuple[Array, Array]:
    """The gradient of log L = Σ log λ_i − ∫ λ by θ, and minus its Hessian.

    `inverse` is 1/λ_i. The results have `size` entries along each axis, of which θ's come first.
    The others are zero, for the caller to fill in.
    """
    _, _, rows, areas, scale, K_hessian = response
    gradient, hessian = np.zeros(size), np.zeros((size, size))
    for first in range(0, len(inverse), BLOCK):
        block = slice(first, first + BLOCK)
        for k in range(len(scale)):
            for j in range(k + 1):
                product = weighted_dot(inverse_squared[block], rows[k][block], rows[j][block])
                hessian[k, j] += product * scale[k] * scale[j]
    slopes = np.empty(len(rows))  # The slope of log L as each row is added to K.
    for r in range(len(rows)):
        slopes[r] = dot(inverse, rows[r]) - areas[r]
    for k in range(len(scale)):
        gradient[k] = scale[k] * slopes[k]
        for j in range(k + 1):
            hessian[j, k] = hessian[k, j] = hessian[k, j] - dot(K_hessian[k, j], slopes)
    return gradient, hessian
