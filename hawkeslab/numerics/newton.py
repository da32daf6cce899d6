"""The compiled arithmetic of one Newton step within bounds. `optimise.py` chains such steps.

Here `hessian` always means minus the Hessian, so it is positive definite at a maximum.
"""

from typing import NamedTuple

import numpy as np

from .arrays import Array, dot
from .jit import compiled


class Bounds(NamedTuple):
    """Bounds on x, and how far each entry may move in one large step."""

    lower: Array
    upper: Array
    scale: Array


@compiled
def propose(
    x: Array, gradient: Array, hessian: Array, bounds: Bounds, radius: float
) -> tuple[Array, float, float]:
    """The next x, the gain that it promises, and the step's length in scales.

    Damping is added to the hessian until the step goes uphill and stays within `radius`.
    """
    lower, upper, scale = bounds
    size = len(x)
    steepest = 0.0
    pinned = np.zeros(size)
    for k in range(size):
        if (x[k] <= lower[k] and gradient[k] <= 0) or (x[k] >= upper[k] and gradient[k] >= 0):
            pinned[k] = 1.0
        else:
            steepest = max(steepest, abs(gradient[k]) * scale[k])
    target, step = x.copy(), np.zeros(size)
    damping = 1e-9
    while 0 < steepest < np.inf and damping < 1e30:
        held = pinned.copy()
        step[:] = 0.0
        # An entry that crosses its bound is held there, and the others are solved for again.
        crossed = True
        while crossed and _damped_step(gradient, hessian, scale, damping, held, step):
            crossed = False
            for k in range(size):
                if not held[k]:
                    target[k] = min(max(x[k] + step[k], lower[k]), upper[k])
                    if target[k] != x[k] + step[k]:
                        step[k], held[k], crossed = target[k] - x[k], 1.0, True
        gain, length = dot(gradient, step), 0.0
        for k in range(size):
            gain -= 0.5 * step[k] * dot(hessian[k], step)
            length = max(length, abs(step[k]) / scale[k])
        if not crossed and gain > 0 and length <= radius:
            return target, gain, length
        damping = max(2 * damping, 1e-3 * steepest / radius)
    return x.copy(), 0.0 if steepest == 0 else np.inf, 0.0


@compiled
def _damped_step(
    gradient: Array, hessian: Array, scale: Array, damping: float, held: Array, step: Array
) -> bool:
    """Solve (hessian + damping) step = gradient for the entries that are not held.

    This is Gaussian elimination. It fails, on a pivot that is not positive, exactly when the
    quadratic has no maximum.
    """
    size = len(step)
    A = np.zeros((size, size + 1))
    for k in range(size):
        if held[k]:
            A[k, k], A[k, size] = 1.0, step[k]
        else:
            for j in range(size):
                A[k, j] = hessian[k, j]
            A[k, k] += damping / scale[k] ** 2
            A[k, size] = gradient[k]
    for k in range(size):
        if not A[k, k] > 0:
            return False
        for row in range(k + 1, size):
            multiplier = A[row, k] / A[k, k]
            for j in range(k, size + 1):
                A[row, j] -= multiplier * A[k, j]
    for k in range(size - 1, -1, -1):
        step[k] = (A[k, size] - dot(A[k, k + 1 : size], step[k + 1 :])) / A[k, k]
    return True


@compiled
def rounded(
    x: Array, before: Array, gain: float, hessian: Array, lower: Array, upper: Array, scale: Array
) -> Array:
    """The end of a step, rounded so coarsely that it loses just under 1% of the step's gain.

    On a rough objective each step can multiply a rounding error by ten, until that error decides
    which maximum is found. A step that ends on round binary numbers removes the error at once.
    """
    result = x.copy()
    for k in range(len(x)):
        is_free = lower[k] < x[k] < upper[k] and x[k] != before[k]
        if is_free:
            harmless = min(np.sqrt(gain / abs(hessian[k, k])), scale[k]) / 8
            spacing = 2.0 ** np.floor(np.log2(harmless))
            result[k] = min(max(np.rint(x[k] / spacing) * spacing, lower[k]), upper[k])
    return result


@compiled
def secant_update(learnt: Array, step: Array, change: Array, before: Array, after: Array) -> None:
    """Update `learnt`, the part of the hessian that the model leaves out.

    The gradient fell by `change` over `step`. The model's own hessians at the two ends are `before`
    and `after`. This is the secant update of Dennis, Gay and Welsch.
    """
    missing, claimed = change.copy(), 0.0
    for k in range(len(step)):
        missing[k] -= (dot(before[k], step) + dot(after[k], step)) / 2
        claimed += step[k] * dot(learnt[k], step)
    # First shrink what was learnt elsewhere, if it overstates what is missing here.
    along, needed = dot(change, step), abs(dot(missing, step))
    trust = 1.0
    if not along > 0:
        trust = 0.0
    elif needed < abs(claimed):
        trust = needed / abs(claimed)
    for k in range(len(step)):
        for j in range(len(step)):
            learnt[k, j] *= trust
        missing[k] -= dot(learnt[k], step)
    if not along > 0:
        return
    excess = dot(missing, step) / along
    for k in range(len(step)):
        for j in range(len(step)):
            both = missing[k] * change[j] + change[k] * missing[j]
            learnt[k, j] += (both - excess * change[k] * change[j]) / along
