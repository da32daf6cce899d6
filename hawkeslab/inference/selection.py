"""Model selection: a component stays only if it gains more than its penalty. Not in the paper.

AIC's penalty of 2 is too low for a slow component, which can gain more than that merely by doing
the background's work. So the penalty rises with the time scale.
`benchmarks/penalties.py` tries others.
"""

import numpy as np

from ..model.objective import Objective
from ..numerics import Array, Point, promised_gain

FAST_PENALTY, SLOW_PENALTY = 4.0, 12.0
FAST, SLOW = 1.0, 100.0  # usual gaps. Between them the penalty rises with the log of the time scale
# A very slow component also gains by carrying a smooth trend forward, which a random walk cannot
# do. That gain grows about as √n, so in records longer than this its penalty does too.
LONG = 20_000
# Another stream is a second witness of any background that the two share, so a slow link from it
# gains more than a stream's own past does. Its penalty rises this many times as steeply.
FOREIGN = 3.0
SURELY_TRIGGERED = 3.0  # usual gaps. No background of ours can follow what is faster than this


def time_scales(objective: Objective, point: Point) -> Array:
    """Of each component, in usual gaps."""
    timeline = objective.timeline
    return np.exp(-objective.components(point.x).log_rates) * timeline.mean_gap / timeline.usual_gap


def _rise(tau: Array, start: float, end: float) -> Array:
    """From 0 at `start` to 1 at `end`, in a straight line against log τ."""
    return np.interp(np.log(tau), np.log([start, end]), [0.0, 1.0])


def penalised(
    objective: Objective, point: Point, *, fast_is_free: bool = False, weight: float = 1.0
) -> float:
    """The objective, less the penalties of its active components, and any exponent, marks or cycle.

    `weight` multiplies what a component pays for being slow.
    """
    active, tau = objective.components(point.x).ratios > 0, time_scales(objective, point)
    least = 0 if fast_is_free else FAST_PENALTY
    growth = np.sqrt(max(len(objective.events) / LONG, 1)) - 1
    slow = (SLOW_PENALTY - least) * _rise(tau, FAST, SLOW)
    slow += 2 * SLOW_PENALTY * growth * _rise(tau, SLOW, 100 * SLOW)
    slow *= 1 + (FOREIGN - 1) * objective.kernel.foreign(objective.split(point.x)[0])
    extras = objective.kernel.extras * active.any() + bool(objective.cycle)
    return float(point.value - (least + weight * slow) @ active - FAST_PENALTY * extras)


def inflation(objective: Objective, point: Point) -> float:
    """How much a spike may have added to the objective here. It is 0 at an optimum.

    Where the posterior's Hessian is nearly singular, Laplace's evidence has a false spike, whose
    height grows as the logarithm of its slope. We measure that slope, and do not ask whether the
    run converged, because the last digits of the data can decide that.
    """
    return float(np.log1p(min(promised_gain(point, objective.bounds(point.x)), 1e6)))
