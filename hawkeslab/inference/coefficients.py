"""The slope and the curvature of the objective in b, the coefficients of the covariates.

Each event counts by its chance p_i of being background, so the slope is

    Σ p_i x(t_i) − ∫ x(t) μ(t) dt.

Differences of that slope give the curvature. They include the background's path, which is found
again at each b. The Schur complement then allows for the kernel and the background's parameters.
"""

from typing import NamedTuple

import numpy as np

from ..events import Events
from ..model.covariates import Covariates, Effects
from ..model.objective import Objective
from ..numerics import Array, Point
from . import tuning


class Curvature(NamedTuple):
    """What the data say about b, once everything else may adjust."""

    covariance: Array  # of b
    sensitivity: Array  # how the optimum x moves with b. It has a column for each covariate


def first_effects(table: Covariates, events: Events) -> Effects:
    """A first guess at b, by Poisson regression, as if no event were triggered."""
    effects = Effects.on(table, events)
    counts = np.bincount(effects.rows(events.elapsed), minlength=len(effects.lengths))
    for _ in range(tuning.MOST_COEFFICIENT_STEPS):
        slope = counts @ effects.centred - _prior_precision(effects) * effects.b
        information = _poisson_information(effects, len(events))
        step = np.asarray(np.linalg.solve(information, slope), dtype=float)
        effects = effects.at(effects.b + limited(step, effects))
        if step @ slope / 2 < tuning.COEFFICIENT_TOLERANCE:
            break
    return effects


def limited(step: Array, effects: Effects) -> Array:
    """A step in b, shortened if it would change some rate by too large a factor."""
    largest = np.abs(effects.centred[effects.lengths > 0] @ step).max()
    return np.asarray(step / max(1, largest / tuning.LARGEST_STEP_IN_LOG_RATE))


def slope_at(objective: Objective, point: Point) -> Array:
    """The derivative of the objective by b."""
    effects, exposure = objective.effects, objective.exposure
    assert effects and exposure
    curve = objective.curve(point).plain()
    times = exposure.warped.elapsed
    rates = curve.rate(times)
    K = objective.response(point.x).K[1:] / objective.timeline.mean_gap
    chances = rates / (rates + K)

    size = len(effects.lengths)
    found = np.bincount(effects.rows(objective.events.elapsed), chances, size)
    expected = np.bincount(effects.rows(exposure.middles), exposure.integrals(curve), size)
    return np.asarray((found - expected) @ effects.centred - _prior_precision(effects) * effects.b)


def curvature_at(objective: Objective, point: Point, x_covariance: Array) -> Curvature:
    """`x_covariance` is the covariance of x while b is held fixed."""
    effects = objective.effects
    assert effects
    errors = np.diag(_poisson_information(effects, len(objective.events))) ** -0.5
    steps = tuning.DIFFERENCE_IN_ERRORS * errors

    centre = objective.evaluate(point.x, point, tuning.EXACTLY)
    slope = slope_at(objective, centre)
    by_b = []
    by_x = []
    for step, shift in zip(steps, np.diag(steps), strict=True):
        moved = objective.replace(effects=effects.at(effects.b + shift))
        there = moved.evaluate(point.x, centre, tuning.EXACTLY)
        by_b.append((slope - slope_at(moved, there)) / step)
        by_x.append((centre.gradient - there.gradient) / step)

    cross = np.transpose(by_x)
    sensitivity = -x_covariance @ cross
    information = (np.array(by_b) + np.transpose(by_b)) / 2 + cross.T @ sensitivity
    return Curvature(_inverse(information, errors), sensitivity)


def poisson_curvature(effects: Effects, count: int, size: int) -> Curvature:
    """A cheap first guess at the curvature, for `count` events and an x of this size."""
    covariance = np.linalg.inv(_poisson_information(effects, count))
    return Curvature(np.asarray(covariance, dtype=float), np.zeros((size, len(effects.b))))


def bfgs_update(covariance: Array, step: Array, fall_in_slope: Array) -> Array:
    """Correct an inverse Hessian, so that it agrees with what the last step did to the slope."""
    curving = step @ fall_in_slope
    if curving <= 0:  # such a step would leave the matrix indefinite
        return covariance
    projection = np.eye(len(step)) - np.outer(step, fall_in_slope) / curving
    return np.asarray(projection @ covariance @ projection.T + np.outer(step, step) / curving)


def _inverse(information: Array, errors: Array) -> Array:
    """A direction in which the data say nothing gets a huge but finite variance."""
    scale = np.outer(errors, errors)
    curvatures, axes = np.linalg.eigh(information * scale)
    curvatures = np.maximum(np.abs(curvatures), tuning.LEAST_SHARE_OF_INFORMATION)
    return np.asarray((axes / curvatures) @ axes.T * scale)


def _poisson_information(effects: Effects, count: int) -> Array:
    """The information about b if the background were constant and nothing were triggered."""
    centred = effects.centred
    information = count * (centred.T * effects.shares) @ centred
    return np.asarray(information + np.diag(_prior_precision(effects)))


def _prior_precision(effects: Effects) -> Array:
    return np.asarray((effects.ranges / tuning.PRIOR_SPREAD_OF_AN_EFFECT) ** 2)
