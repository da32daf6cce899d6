"""Uniform cubic B-splines in natural time, where event i sits at i.

Only four splines are non-zero on a knot interval, and each is a cubic in the position u within
it. So every sum over events comes down to sums of powers of u, and no n-by-m matrix is stored.
A symmetric band matrix A is held as `band[j, d] = A[j, j + d]` for d = 0..3.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .numerics import Array, compiled

# Row r: the coefficients of 1, u, u², u³ in the r-th of the four splines.
CUBICS = np.array([[1, -3, 3, -1], [4, 0, -6, 3], [1, 3, 3, -3], [0, 0, 0, 1]]) / 6
# The same for their derivatives by u.
SLOPES = np.column_stack([CUBICS[:, 1:] * [1, 2, 3], np.zeros(4)])


def _products(cubics: Array) -> Array:
    """Entry [r, c] holds the coefficients of 1, u, ..., u⁶ in the product of cubics r and c."""
    return np.array([[np.convolve(p, q) for q in cubics] for p in cubics])


PRODUCTS = _products(CUBICS)
SLOPE_PRODUCTS = _products(SLOPES)


class Basis(NamedTuple):
    """Where the natural times 0..n fall among the knots."""

    # Knot interval s holds the times edges[s] ≤ i < edges[s + 1]. Unsigned indices are faster.
    edges: NDArray[np.uint64]
    u: Array  # The position of each natural time within its interval, from 0 to 1.


def natural_basis(n: int, m: int) -> Basis:
    """m splines for n events, with knots every (n + 1)/(m − 3).

    Parameters
    ----------
    n, m : int
        The numbers of events and of splines.

    Returns
    -------
    Basis
        For `expand`.
    """
    # Time i lies i (m − 3)/(n + 1) intervals from the start. Whole numbers keep that exact.
    natural_times = np.arange(n + 1, dtype=np.int64)
    interval, remainder = np.divmod(natural_times * (m - 3), n + 1)
    edges = np.searchsorted(interval, np.arange(m - 2))
    return Basis(edges.astype(np.uint64), u=remainder / (n + 1))


def roughness(basis: Basis) -> Array:
    """The band of Q = DᵀD, where D_ij is the slope of spline j at natural time i = 1..n."""
    knot_spacing = len(basis.u) / (len(basis.edges) - 1)
    weights = np.full(len(basis.u), 1 / knot_spacing**2)  # This turns slopes by u into slopes by i.
    weights[0] = 0.0  # Natural time 0 is the window's start, which is no event.
    return gram(basis, weights, SLOPE_PRODUCTS.copy())


@compiled
def expand(basis: Basis, a: Array, out: Array) -> None:
    """out_i = Σ_j a_j F^j(i).

    Parameters
    ----------
    basis : Basis
        From `natural_basis`.
    a : ndarray of m
        The splines' weights.
    out : ndarray of n + 1
        Filled with the sum at each natural time.
    """
    edges, u = basis
    for s in range(len(edges) - 1):
        c0 = c1 = c2 = c3 = 0.0
        for r in range(4):
            c0 += a[s + r] * CUBICS[r, 0]
            c1 += a[s + r] * CUBICS[r, 1]
            c2 += a[s + r] * CUBICS[r, 2]
            c3 += a[s + r] * CUBICS[r, 3]
        for i in range(edges[s], edges[s + 1]):
            out[i] = c0 + u[i] * (c1 + u[i] * (c2 + u[i] * c3))


@compiled
def collect(basis: Basis, x: Array, y: Array) -> Array:
    """Σ_i x_i y_i f_i, where f_i is the row of all splines at i."""
    edges, u = basis
    out = np.zeros(len(edges) + 2)
    for s in range(len(edges) - 1):
        s0 = s1 = s2 = s3 = 0.0
        for i in range(edges[s], edges[s + 1]):
            term, u1 = x[i] * y[i], u[i]
            s0, s1 = s0 + term, s1 + term * u1
            s2, s3 = s2 + term * u1 * u1, s3 + term * u1 * u1 * u1
        for r in range(4):
            out[s + r] += (
                CUBICS[r, 0] * s0 + CUBICS[r, 1] * s1 + CUBICS[r, 2] * s2 + CUBICS[r, 3] * s3
            )
    return out


@compiled
def gram(basis: Basis, weights: Array, products: Array) -> Array:
    """The band of Σ_i weights_i f_i f_iᵀ, given the PRODUCTS of the cubics in f."""
    edges, u = basis
    band = np.zeros((len(edges) + 2, 4))
    for s in range(len(edges) - 1):
        s0 = s1 = s2 = s3 = s4 = s5 = s6 = 0.0
        for i in range(edges[s], edges[s + 1]):
            w, u1 = weights[i], u[i]
            u2 = u1 * u1
            u3 = u2 * u1
            s0, s1, s2, s3 = s0 + w, s1 + w * u1, s2 + w * u2, s3 + w * u3
            s4, s5, s6 = s4 + w * u3 * u1, s5 + w * u3 * u2, s6 + w * u3 * u3
        sums = (s0, s1, s2, s3, s4, s5, s6)
        for r in range(4):
            for c in range(r, 4):
                total = 0.0
                for power in range(7):
                    total += products[r, c, power] * sums[power]
                band[s + r, c - r] += total
    return band


@compiled
def quadratic_forms(basis: Basis, band: Array, out: Array) -> None:
    """out_i = f_iᵀ A f_i. With A the covariance of a, that is the variance of log μ_i."""
    edges, u = basis
    polynomial = np.empty(7)
    for s in range(len(edges) - 1):
        polynomial[:] = 0.0
        for r in range(4):
            for c in range(r, 4):
                entry = band[s + r, c - r] * (1 if c == r else 2)
                for power in range(7):
                    polynomial[power] += entry * PRODUCTS[r, c, power]
        c0, c1, c2, c3, c4, c5, c6 = polynomial
        for i in range(edges[s], edges[s + 1]):
            v = u[i]
            out[i] = c0 + v * (c1 + v * (c2 + v * (c3 + v * (c4 + v * (c5 + v * c6)))))
