"""Omori's law, g(s) = K (s + c)^−p, as a few dozen exponentials. It is not in the paper.

    (s + c)^−p = ∫ β^p e^(−βc) e^(−βs) d(log β) / Γ(p)

The trapezoid rule turns that into a sum, so the O(n) recursion still serves.
"""

import math
from typing import NamedTuple

import numpy as np

from ...numerics import Array

STEP = 0.5  # in log β. The sum is then right to 10⁻⁵ for p up to 3, and 10⁻⁴ up to 5


class Law(NamedTuple):
    """A power law whose values are all known."""

    K: float
    c: float
    p: float

    def area(self, until: float = np.inf) -> float:
        """The integral of g from 0 to `until`."""
        K, c, p = self
        if K == 0:
            return 0.0
        span = float(np.log1p(until / c))
        return float(K * c ** (1 - p) * (np.expm1((1 - p) * span) / (1 - p) if p != 1 else span))

    def exponentials(self, longest: float) -> tuple[Array, Array]:
        """The α and β, fastest first, that add up to this law at any lag up to `longest`."""
        K, c, p = self
        beta = decay_rates(max(longest, c), c)
        alpha = K * STEP / math.gamma(p) * heights_at(beta, c, p) / beta
        return alpha[::-1].copy(), beta[::-1].copy()


def decay_rates(longest: float, c: float) -> Array:
    """From a β that hardly decays in the longest lag, to one that e^(−βc) removes."""
    return np.asarray(np.exp(np.arange(np.log(1e-3 / longest), np.log(40 / c), STEP)))


def heights_at(beta: Array, c: float, p: float) -> Array:
    """Each exponential's height at s = 0, apart from a common factor."""
    heights = beta**p * np.exp(-beta * c)
    heights[0] /= -np.expm1(-p * STEP)  # the slowest stands for all slower ones: a geometric sum
    return np.asarray(heights)
