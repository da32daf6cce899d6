"""Omori's law, g(s) = K (s + c)^−p, as a sum of exponentials. It is not in the paper.

A power law is an integral over exponentials:

    (s + c)^−p = ∫ β^p e^(−βc) e^(−βs) d(log β) / Γ(p)

The trapezoid rule turns that into a sum, so the O(n) recursion for exponentials still serves.
"""

import math
from typing import NamedTuple

import numpy as np

from ...numerics import Array

STEP = 0.5  # The step in log β. The sum is then right to 10⁻⁵ for p up to 3, and 10⁻⁴ up to 5.
SLOWEST_DECAY = 1e-3  # β times the longest lag. Slower exponentials are as good as constant.
FASTEST_DECAY = 40  # β times c. The factor e^(−βc) makes faster exponentials negligible.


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
        log_span = float(np.log1p(until / c))
        if p == 1:
            return float(K * log_span)
        growth = np.expm1((1 - p) * log_span) / (1 - p)
        return float(K * c ** (1 - p) * growth)

    def exponentials(self, longest: float) -> tuple[Array, Array]:
        """The α and β, fastest first, that add up to this law at any lag up to `longest`."""
        K, c, p = self
        beta = decay_rates(max(longest, c), c)
        alpha = K * STEP / math.gamma(p) * heights_at(beta, c, p) / beta
        return alpha[::-1].copy(), beta[::-1].copy()


def decay_rates(longest: float, c: float) -> Array:
    """The β that are needed for lags up to `longest`, slowest first."""
    log_beta = np.arange(np.log(SLOWEST_DECAY / longest), np.log(FASTEST_DECAY / c), STEP)
    return np.asarray(np.exp(log_beta))


def heights_at(beta: Array, c: float, p: float) -> Array:
    """Each exponential's height at s = 0, apart from a common factor."""
    heights = beta**p * np.exp(-beta * c)
    # The slowest exponential stands for all the slower ones too. Their heights are a geometric sum.
    heights[0] /= -np.expm1(-p * STEP)
    return np.asarray(heights)
