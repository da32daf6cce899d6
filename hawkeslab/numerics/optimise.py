"""Find a local maximum within bounds, by Newton steps in a trust region.

Each model hands over its hessian almost for free, so a run takes about a third of the
evaluations that L-BFGS-B needs. That is what pays for trying many starts.

On a rough objective each step can multiply a rounding error by ten, until the error decides which
maximum is found. So steps end on round binary numbers, which wipes out such errors as they arise.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .arrays import Array, dot
from .jit import compiled

MAX_STEPS = 100
MAX_SETBACKS = 8  # steps that fall short of their promise: more mean a cliff or a spike
NEARLY_THERE = 1e-4  # a gain. Smaller steps shrink errors by themselves, and are not rounded


class Point(NamedTuple):
    """An objective, evaluated at x."""

    x: Array
    value: float  # −inf where it cannot be evaluated
    gradient: Array
    hessian: Array  # minus the Hessian, or close to it
    state: Any = None  # whatever the objective keeps, to speed up an evaluation nearby


class Bounds(NamedTuple):
    """Bounds on x, and how far each entry may move in one large step."""

    lower: Array
    upper: Array
    scale: Array


def maximise(
    evaluate: Callable[[Array, Point, float], Point],
    point: Point,
    bounds: Bounds,
    tolerance: float,
    known: Callable[[Array, float, float], bool],
    to_beat: float,
) -> tuple[Point, bool]:
    """Step uphill until under `tolerance` is left to gain. Returns the end, and if it converged.

    Gives up if it is heading for an optimum that is `known(x, value, distance)`, or is too slow
    ever to reach the value `to_beat`. `evaluate` is told the last point, and the gain promised.
    """
    radius, setbacks = 1.0, 0
    learnt = np.zeros_like(point.hessian)
    for steps in range(MAX_STEPS):
        if point.value == -np.inf:
            break
        hessian = point.hessian + learnt
        x, gain, length = propose(point.x, point.gradient, hessian, bounds, max(radius, 1.0))
        if gain < tolerance or setbacks > MAX_SETBACKS:
            # Judge by the model's own hessian: on the flank of a spike the learnt part is so
            # large that even a steep slope promises nothing.
            left = promised_gain(point, bounds)
            # But on a flat ridge that hessian can have the wrong sign, so a level point will do.
            level = propose(point.x, point.gradient, 0 * hessian, bounds, 1.0)[1] < 1e-3
            return point, left < max(10 * tolerance, 1e-6) or level
        hopeless = steps > 4 and point.value + 20 * gain < to_beat
        if hopeless or known(x, point.value + gain, length):
            break
        if length > radius:
            x, gain, length = propose(point.x, point.gradient, hessian, bounds, radius)
        if gain > NEARLY_THERE:
            x = rounded(x, point.x, gain, hessian, *bounds)
        trial = evaluate(x, point, gain)
        rise = trial.value - point.value + 1e-13 * abs(point.value) + tolerance / 10
        if length < 0.5 and trial.value > -np.inf:
            change = point.gradient - trial.gradient
            _learn(learnt, x - point.x, change, point.hessian, trial.hessian)
        if rise > 0:
            point = trial
        if not rise > gain / 10:
            radius, setbacks = length / 3, setbacks + 1
        elif rise > gain / 2:
            radius = min(max(radius, 2.5 * length), 4.0)
    return point, False


def promised_gain(point: Point, bounds: Bounds) -> float:
    """What one more Newton step from this point promises. It is 0 at a maximum."""
    return propose(point.x, point.gradient, point.hessian, bounds, 1.0)[1]


@compiled
def rounded(
    x: Array, before: Array, gain: float, hessian: Array, lower: Array, upper: Array, scale: Array
) -> Array:
    """The end of a step, rounded as coarsely as costs under 1% of the step's gain."""
    result = x.copy()
    for k in range(len(x)):
        is_free = lower[k] < x[k] < upper[k] and x[k] != before[k]
        if is_free:
            harmless = min(np.sqrt(gain / abs(hessian[k, k])), scale[k]) / 8
            spacing = 2.0 ** np.floor(np.log2(harmless))
            result[k] = min(max(np.rint(x[k] / spacing) * spacing, lower[k]), upper[k])
    return result


@compiled
def _learn(learnt: Array, step: Array, change: Array, before: Array, after: Array) -> None:
    """Update the part of the hessian that the model leaves out, from how the gradient changed.

    This is the secant update of Dennis, Gay and Welsch.
    """
    missing, claimed = change.copy(), 0.0
    for k in range(len(step)):
        missing[k] -= (dot(before[k], step) + dot(after[k], step)) / 2
        claimed += step[k] * dot(learnt[k], step)
    # First shrink what was learnt elsewhere, if it overstates what is missing here.
    along, needed = dot(change, step), abs(dot(missing, step))
    trust = 0.0 if not along > 0 else needed / abs(claimed) if needed < abs(claimed) else 1.0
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
