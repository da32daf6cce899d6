"""Find a local maximum within bounds, by Newton steps in a trust region.

Each model computes its Hessian at little extra cost, so a run takes about a third of the
evaluations that L-BFGS-B needs. That saving lets the search try many starts.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .arrays import Array
from .newton import Bounds, propose, rounded, secant_update

MAX_STEPS = 100  # A run that needs more steps counts as not converged.
MAX_SETBACKS = 8  # More steps than this that gain far too little mean a cliff or a spike.
LEAST_GAIN_TO_ROUND = 1e-4  # Smaller steps shrink rounding errors by themselves.

# A run is hopeless if, after this many steps, even that many more like the next would not win.
STEPS_BEFORE_GIVING_UP = 4
STEPS_TO_CATCH_UP = 20

# A run that stops has converged if the model's own Hessian promises little, or the slope is level.
TOLERANCES_LEFT = 10  # The promise may be this many tolerances,
NEGLIGIBLE_GAIN = 1e-6  # or this much if that is more.
LEVEL_SLOPE = 1e-3  # This is the gain of a step of one scale, by the gradient alone.

# The trust region's radius is in scales. It follows the share of its promise that a step gains.
POOR_SHARE = 0.1  # Below this share, the radius shrinks.
GOOD_SHARE = 0.5  # Above this share, the radius grows.
SHRINK_FACTOR = 3
GROWTH_FACTOR = 2.5
MAX_RADIUS = 4.0
LONGEST_SECANT = 0.5  # A longer step says little about the curvature at its end.


class Point(NamedTuple):
    """An objective, evaluated at x."""

    x: Array
    value: float  # It is −inf where the objective cannot be evaluated.
    gradient: Array
    hessian: Array  # Minus the Hessian, or an approximation of that.
    state: Any = None  # Whatever the objective keeps, to speed up an evaluation nearby.


def maximise(
    evaluate: Callable[[Array, Point, float], Point],
    point: Point,
    bounds: Bounds,
    tolerance: float,
    known: Callable[[Array, float, float], bool],
    to_beat: float,
) -> tuple[Point, bool]:
    """Step uphill from `point`. Returns the last point, and whether the run converged there.

    Parameters
    ----------
    evaluate : callable
        Gives the objective at x. It also gets the present point, and the gain that x promises.
    tolerance : float
        The run stops when a step promises less than this.
    known : callable
        Gets the next x, its promised value and the step's length. If it answers that the run is
        heading for a known optimum, the run gives up.
    to_beat : float
        The run also gives up if it climbs too slowly to reach this value.
    """
    radius = 1.0
    setbacks = 0
    correction = np.zeros_like(point.hessian)  # What the model's Hessian seems to leave out.

    for steps in range(MAX_STEPS):
        if point.value == -np.inf:
            break

        # 1. Decide whether to stop. A small radius must not make the promise look small.
        hessian = point.hessian + correction
        x, gain, length = propose(point.x, point.gradient, hessian, bounds, max(radius, 1.0))
        if gain < tolerance or setbacks > MAX_SETBACKS:
            return point, _is_maximum(point, bounds, tolerance)
        is_too_slow = point.value + STEPS_TO_CATCH_UP * gain < to_beat
        is_hopeless = steps > STEPS_BEFORE_GIVING_UP and is_too_slow
        if is_hopeless or known(x, point.value + gain, length):
            break

        # 2. Try a step within the trust region.
        if length > radius:
            x, gain, length = propose(point.x, point.gradient, hessian, bounds, radius)
        if gain > LEAST_GAIN_TO_ROUND:
            x = rounded(x, point.x, gain, hessian, *bounds)
        trial = evaluate(x, point, gain)

        # 3. Learn from the trial, and move there if it is higher.
        if length < LONGEST_SECANT and trial.value > -np.inf:
            change = point.gradient - trial.gradient
            secant_update(correction, x - point.x, change, point.hessian, trial.hessian)
        rise = _rise(point, trial, tolerance)
        if rise > 0:
            point = trial

        # 4. Adapt the trust region.
        if rise > POOR_SHARE * gain:
            radius = _radius_after_success(radius, length, rise, gain)
        else:
            radius = length / SHRINK_FACTOR
            setbacks += 1
    return point, False


def _radius_after_success(radius: float, length: float, rise: float, gain: float) -> float:
    """The radius grows after a long step that gave most of the `gain` that it promised."""
    if rise > GOOD_SHARE * gain:
        return min(max(radius, GROWTH_FACTOR * length), MAX_RADIUS)
    return radius


def _rise(point: Point, trial: Point, tolerance: float) -> float:
    """How much higher the trial is. Errors of rounding and of evaluation count in its favour."""
    return trial.value - point.value + 1e-13 * abs(point.value) + tolerance / 10


def _is_maximum(point: Point, bounds: Bounds, tolerance: float) -> bool:
    """Has a run that stops at this point converged?"""
    # We leave out the secant correction. Beside a spike it is so large that even a steep slope
    # would promise nothing.
    if promised_gain(point, bounds) < max(TOLERANCES_LEFT * tolerance, NEGLIGIBLE_GAIN):
        return True
    # On a flat ridge the model's Hessian can have the wrong sign, so a level point counts too.
    without_curvature = point._replace(hessian=0 * point.hessian)
    return promised_gain(without_curvature, bounds) < LEVEL_SLOPE


def promised_gain(point: Point, bounds: Bounds) -> float:
    """What one more Newton step from this point promises. It is 0 at a maximum."""
    _, gain, _ = propose(point.x, point.gradient, point.hessian, bounds, 1.0)
    return gain
