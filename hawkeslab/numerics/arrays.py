"""Array arithmetic for compiled loops, written so that the processor does several at once.

A fit is mostly exponentials and logarithms, and numba calls the C library for them one at a time.
"""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from .jit import compiled

Array: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Whole: TypeAlias = NDArray[np.int64]
Seed: TypeAlias = "int | np.random.Generator | None"

DIFFERENCE_STEP = 1e-6  # The step in x with which `delta_method` measures a slope.

# The Taylor coefficients of e^r in groups of four, with the highest powers first. The processor
# works on several short groups at once, which it cannot do with one long chain of steps.
_TAYLOR = tuple(tuple(1 / math.factorial(k + j) for j in range(4)) for k in (8, 4, 0))
_LAST = 1 / math.factorial(12)
_LOG2 = math.log(2)
_SHIFT = 2.0**52 + 1023


@compiled
def exp(x: float) -> float:
    """e^x = 2^k e^r with |r| < 0.35, to 13 digits. Beyond ±300, x counts as ±300."""
    x = (x if x < 300.0 else 300.0) if x > -300.0 else -300.0
    k = np.rint(x * (1 / _LOG2))
    r = x - k * _LOG2
    series, r2 = _LAST, r * r
    for c0, c1, c2, c3 in _TAYLOR:
        series = series * (r2 * r2) + ((c0 + c1 * r) + (c2 + c3 * r) * r2)
    # 2^k is the float whose exponent field holds k + 1023. Adding 2⁵² puts that in the low bits.
    return series * float(np.int64(np.float64(k + _SHIFT).view(np.int64) << 52).view(np.float64))


@compiled
def sum_of_logs(x: Array) -> float:
    """Σ log x, with one logarithm for every 512 entries. It is −inf unless all are positive.

    A float is 2^k times a number from 1 to 2. We add up the k, and multiply those numbers.
    """
    total, powers, bad = 0.0, 0, 0
    for first in range(0, len(x), 512):
        product, block = 1.0, x[first : first + 512]
        for i in range(len(block)):
            bits = int(np.float64(block[i]).view(np.int64))
            powers += (bits >> 52) - 1023
            bad += (block[i] <= 0) | ((bits >> 52) & 2047 == 2047)  # the second: infinite or NaN
            product *= float(np.int64(bits & (2**52 - 1) | 1023 << 52).view(np.float64))
        total += np.log(product)
    return -np.inf if bad else total + powers * _LOG2


@compiled
def dot(x: Array, y: Array) -> float:
    """Σ x y. Unlike BLAS it starts no threads, so results do not depend on their number."""
    total = 0.0
    for i in range(len(x)):
        total += x[i] * y[i]
    return total


@compiled
def weighted_dot(weight: Array, x: Array, y: Array) -> float:
    """Σ weight x y."""
    total = 0.0
    for i in range(len(x)):
        total += weight[i] * x[i] * y[i]
    return total


def delta_method(function: Callable[[Array], Array], x: Array, covariance: Array) -> Array:
    """The covariance of function(x), if the function is about linear over the spread of x."""
    centre = function(x)
    steps = DIFFERENCE_STEP * np.eye(len(x))
    changes = np.array([function(x + step) - centre for step in steps])
    slopes = changes.reshape(len(x), -1) / DIFFERENCE_STEP
    return np.asarray(slopes.T @ covariance @ slopes)
