"""Linear algebra in O(m) for H = B + c 11ᵀ, where B is symmetric with three off-diagonals.

LAPACK's banded Cholesky would not do: B may be indefinite while H is not, and we need the band
of the inverse. Bands are held as `band[j, d] = B[j, j + d]`, with zeros past the edge.
"""

from typing import NamedTuple

import numpy as np

from .arrays import Array, dot
from .jit import compiled


class Factor(NamedTuple):
    """B = L D Lᵀ, and Sherman-Morrison's H⁻¹ = B⁻¹ − shrink z zᵀ with z = B⁻¹ 1."""

    ld: Array  # ld[j, 0] = D_j and ld[j, d] = L[j + d, j], then three rows of padding
    z: Array
    shrink: float
    lemma: float  # det H / det B
    positive: bool  # is H positive definite?


@compiled
def factorise(band: Array, c: float) -> Factor:
    """Factorise H = B + c 11ᵀ."""
    m = len(band)
    ld = np.zeros((m + 3, 4))
    negative = 0
    for j in range(m):
        for d in range(4):
            ld[j, d] += band[j, d]
        negative += not ld[j, 0] > 0
        reciprocal = 1 / ld[j, 0]
        for d in range(1, 4):
            multiplier = ld[j, d] * reciprocal
            for e in range(d, 4):
                ld[j + d, e - d] -= multiplier * ld[j, e]
            ld[j, d] = multiplier
    ones = np.ones(m)
    z = _solve_band(ld, ones)
    lemma = 1 + c * dot(z, ones)
    # The rank-one term can lift one negative eigenvalue of B, and then the determinant flips sign.
    positive = (negative == 0 and lemma > 0) or (negative == 1 and lemma < 0)
    return Factor(ld, z, c / lemma, lemma, positive)


@compiled
def _solve_band(ld: Array, b: Array) -> Array:
    m = len(b)
    x = np.zeros(m + 3)
    for j in range(m):
        x[j] += b[j]
        for d in range(1, 4):
            x[j + d] -= ld[j, d] * x[j]
    for j in range(m - 1, -1, -1):
        x[j] = x[j] / ld[j, 0] - ld[j, 3] * x[j + 3] - ld[j, 2] * x[j + 2] - ld[j, 1] * x[j + 1]
    return x[:m]


@compiled
def solve(factor: Factor, b: Array) -> Array:
    """H⁻¹ b."""
    x = _solve_band(factor.ld, b)
    along = factor.shrink * dot(factor.z, b)
    for j in range(len(x)):
        x[j] -= along * factor.z[j]
    return x


@compiled
def log_determinant(factor: Factor) -> float:
    """log det H, by the matrix determinant lemma."""
    total = np.log(abs(factor.lemma))
    for j in range(len(factor.z)):
        total += np.log(abs(factor.ld[j, 0]))
    return float(total)


@compiled
def inverse_band(factor: Factor) -> Array:
    """The band of H⁻¹. Takahashi's recurrence finds it without the rest of the inverse."""
    ld, z, m = factor.ld, factor.z, len(factor.z)
    band = np.zeros((m + 3, 4))
    for j in range(m - 1, -1, -1):
        band[j, 0] = 1 / ld[j, 0]
        for d in range(1, 4):
            for e in range(1, 4):
                band[j, d] -= ld[j, e] * band[j + min(d, e), abs(d - e)]
            band[j, 0] -= ld[j, d] * band[j, d]
    for j in range(m):
        for d in range(min(4, m - j)):
            band[j, d] -= factor.shrink * z[j] * z[j + d]
    return band[:m]


@compiled
def multiply(band: Array, x: Array) -> Array:
    """B x."""
    out = np.zeros(len(x))
    for j in range(len(x)):
        out[j] += band[j, 0] * x[j]
        for d in range(1, min(4, len(x) - j)):
            out[j] += band[j, d] * x[j + d]
            out[j + d] += band[j, d] * x[j]
    return out
