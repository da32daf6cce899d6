"""The penalised score within one model, which selects the components. It is not in the paper.

    penalised score = objective − Σ over the active components of penalty(time scale) − extras

A slow component can gain much just by imitating the background, so the penalty rises with the time
scale. The extras are a power law's exponent, marks, a cycle and records' levels.
"""

import numpy as np

from ..model.objective import Objective
from ..numerics import Array, Point, promised_gain
from . import tuning
from .local import Ends, LocalOptimum


def choose(objective: Objective, orders: list[Ends], *, fast_is_free: bool = False) -> LocalOptimum:
    """The end with the highest penalised score. A tie goes to the first.

    `orders` holds the results of several searches. A failed run competes only if it was the answer
    of its own search.
    """
    eligible = []
    for ends in orders:
        eligible += ends[:1]
        eligible += [rival for rival in ends[1:] if rival.converged]

    values = [
        penalised_score(objective, point, fast_is_free=fast_is_free) - inflation(objective, point)
        for point, _ in eligible
    ]
    good_enough = max(values) - tuning.TIE
    return next(end for end, value in zip(eligible, values, strict=True) if value >= good_enough)


def penalised_score(objective: Objective, point: Point, *, fast_is_free: bool = False) -> float:
    """The penalised score at this point, to compare with others of the same model.

    With `fast_is_free`, a fast component pays nothing.
    """
    score, slow_penalty = score_and_slow_penalty(objective, point, fast_is_free=fast_is_free)
    return score - slow_penalty


def score_and_slow_penalty(
    objective: Objective, point: Point, *, fast_is_free: bool = False
) -> tuple[float, float]:
    """Two parts of the penalised score: the score before the slow penalty, and that penalty."""
    base_penalty = tuning.FAST_PENALTY
    if fast_is_free:
        base_penalty = 0.0
    is_active = objective.components(point.x).ratios > 0

    extras = len(objective.cycles)
    if objective.levels:
        extras += 1
    if is_active.any():
        extras += objective.kernel.extras
    score = point.value - base_penalty * is_active.sum() - tuning.FAST_PENALTY * extras
    slow_penalties = _penalties_for_slowness(objective, point, base_penalty)
    return float(score), float(slow_penalties[is_active].sum())


def _penalties_for_slowness(objective: Objective, point: Point, base_penalty: float) -> Array:
    """What each component pays on top of the base penalty."""
    tau = time_scales(objective, point)
    slowness = _ramp(tau, tuning.FAST_TIME_SCALE, tuning.SLOW_TIME_SCALE)
    penalties = (tuning.SLOW_PENALTY - base_penalty) * slowness

    # In a long record, a very slow component also gains by extrapolating a trend.
    growth = np.sqrt(max(len(objective.events) / tuning.EVENTS_FOR_TREND_PENALTY, 1)) - 1
    extreme_slowness = _ramp(tau, tuning.SLOW_TIME_SCALE, tuning.VERY_SLOW_TIME_SCALE)
    penalties += tuning.TREND_PENALTY * growth * extreme_slowness

    is_a_link = objective.kernel.foreign(objective.theta(point.x)) > 0
    penalties[is_a_link] *= tuning.LINK_PENALTY_FACTOR
    return penalties


def _ramp(tau: Array, start: float, end: float) -> Array:
    """0 up to `start`, 1 from `end` on, and linear in log τ between them."""
    return np.interp(np.log(tau), np.log([start, end]), [0.0, 1.0])


def time_scales(objective: Objective, point: Point) -> Array:
    """The time scale of each component, in usual gaps."""
    in_mean_gaps = np.exp(-objective.components(point.x).log_rates)
    return in_mean_gaps * objective.timeline.mean_gap / objective.timeline.usual_gap


def inflation(objective: Objective, point: Point) -> float:
    """How much a spike may have added to the objective here. It is 0 at an optimum.

    The height of a spike grows as the logarithm of its slope. We measure that slope, and do not ask
    whether the run converged, because the last digits of the data can decide that.
    """
    slope = promised_gain(point, objective.bounds(point.x))
    return float(np.log1p(min(slope, tuning.STEEPEST_SPIKE)))
