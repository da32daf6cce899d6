"""Fit the factors of the exposure, cycles and covariates, in turn with the rest of the model."""

from collections.abc import Callable, Sequence

import numpy as np

from ..model.backgrounds import WarmStart
from ..model.covariates import Covariates, Effects
from ..model.objective import Objective
from ..numerics import Array, Point
from . import tuning
from .coefficients import first_effects, limited, slope_at
from .cycle_shapes import next_shape
from .cycles import Periods, raw_cycles
from .estimate import Estimate
from .fitting import refit
from .local import LocalOptimum
from .search import Search

Searcher = Callable[[Objective], Estimate]


def with_factors(
    objective: Objective, cycle: Periods | None, covariates: Covariates | None = None
) -> Objective:
    """The objective with first guesses at the user's cycles and covariates."""
    if cycle is not None:
        objective = objective.replace(cycles=raw_cycles(objective.events, cycle))
    if covariates is not None:
        objective = objective.replace(effects=first_effects(covariates, objective.events))
    return objective


def search_with_factors(objective: Objective, search: Searcher) -> Estimate:
    """Call `search`, and fit the objective's cycles and covariates too."""
    return with_best_coefficients(with_best_shapes(objective, search), search)


def with_best_shapes(objective: Objective, search: Searcher) -> Estimate:
    """Search. If there are cycles, update their shapes and the rest in turn, and search again."""
    fit = search(objective)
    if not objective.cycles:
        return fit
    for which in tuning.CYCLE_ROUNDS * list(range(len(objective.cycles))):
        cycles = list(fit.objective.cycles)
        cycles[which] = next_shape(fit, cycles[which])
        objective = fit.objective.replace(cycles=tuple(cycles))
        try:
            fit = refit(objective, fit.size, fit, tuning.CYCLE_TOLERANCE)
        except ValueError:  # the last optimum does not suit the new shape, but a search may work
            break
        if objective.effects:
            fit = _newton(fit)
            objective = fit.objective
    return search(objective)


def with_best_coefficients(fit: Estimate, search: Searcher) -> Estimate:
    """Move b to its optimum. After a large move another optimum may be best, so search again."""
    for _ in range(tuning.MOST_SEARCHES_FOR_COEFFICIENTS):
        if not fit.objective.effects:
            return fit
        moved = _newton(fit)
        if _is_near(fit, moved):
            return _with_rivals_of(fit, moved)
        fit = search(moved.objective)
    return _with_rivals_of(fit, _newton(fit))


def _newton(fit: Estimate) -> Estimate:
    """Newton's method in b. After each step, the other parameters move to their optimum."""
    curvature = fit.curvature
    last_gain = np.inf
    for _ in range(tuning.MOST_COEFFICIENT_STEPS):
        effects = _effects(fit)
        slope = slope_at(fit.objective, fit.point)
        gain = float(slope @ curvature.covariance @ slope) / 2
        if gain < tuning.COEFFICIENT_TOLERANCE:
            break
        if gain > tuning.SLOW_PROGRESS * last_gain:  # the curvature is out of date
            curvature = fit.curvature
        last_gain = gain

        step = limited(curvature.covariance @ slope, effects)
        objective = fit.objective.replace(effects=effects.at(effects.b + step))
        end = _nearest_optimum(objective, fit.point, curvature.sensitivity @ step)
        fit = Estimate(objective, [end], fit.rule)
    return fit


def _nearest_optimum(objective: Objective, point: Point, shift: Array) -> LocalOptimum:
    """One run from a point of a slightly different objective, and from `shift` beside it."""
    scale = objective.bounds(point.x).scale
    start = WarmStart(objective.clip(point.x + np.clip(shift, -scale, scale)), point.state)
    return Search(objective).resume(start, tuning.EXACTLY)


def _is_near(before: Estimate, after: Estimate) -> bool:
    """Has the covariates' factor hardly changed, at the times when events are expected?"""
    old, new = _effects(before), _effects(after)
    change = np.sqrt(new.shares @ (new.log_levels - old.log_levels) ** 2)
    return bool(change < tuning.SMALL_CHANGE_IN_LOG_RATE)


def _with_rivals_of(searched: Estimate, moved: Estimate) -> Estimate:
    """The optimum at the new b, with the rivals that the search found at the old one."""
    if moved is searched:
        return searched
    objective = moved.objective
    search = Search(objective)

    def carried(points: Sequence[Point]) -> list[LocalOptimum]:
        return [search.resume(WarmStart(one.x, one.state), tuning.QUICKLY) for one in points]

    ends = [LocalOptimum(moved.point, moved.converged)]
    for rival in carried([end.point for end in searched.others if end.converged]):
        if not search.among([end.point for end in ends], rival.point):
            ends.append(rival)
    larger = [end.point for end in carried(searched.larger)]
    fit = Estimate(objective, ends, searched.rule, larger)
    if _is_near(searched, moved):
        fit.curvature = searched.curvature  # it would come out nearly the same, and takes long
    return fit


def _effects(fit: Estimate) -> Effects:
    assert fit.objective.effects
    return fit.objective.effects
