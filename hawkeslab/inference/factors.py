"""Fit the factors of the exposure, cycles and covariates, in turn with the rest of the model."""

from collections.abc import Callable, Sequence

import numpy as np

from ..model.backgrounds import WarmStart
from ..model.covariates import Covariates, Effects
from ..model.objective import Objective
from ..numerics import Array, Point
from . import tuning
from .coefficients import (
    Curvature,
    bfgs_update,
    first_effects,
    limited,
    poisson_curvature,
    slope_at,
)
from .cycle_shapes import next_shape
from .cycles import Periods, raw_cycles
from .estimate import Estimate
from .fitting import refit
from .local import LocalOptimum
from .search import Search
from .selection import penalised_score
from .starts import with_one_component

Searcher = Callable[[Objective], Estimate]


def with_factors(
    objective: Objective, cycle: Periods | None, covariates: Covariates | None = None
) -> Objective:
    """The objective with first guesses at the user's cycles and covariates."""
    if cycle is not None:
        objective = objective.replace(cycles=raw_cycles(objective.events, cycle))
    if covariates is not None:
        objective = objective.replace(effects=first_effects(covariates, objective.events))
        objective = _after_a_pilot_fit(objective)
    return objective


def _after_a_pilot_fit(objective: Objective) -> Objective:
    """Poisson regression ignores the background's own changes, and a rough fit corrects that.

    Otherwise the full search would nearly always have to be made twice.
    """
    search = Search(objective)
    start = next(with_one_component(search, []))
    end = search.maximise(start, tuning.QUICKLY)
    if end.point.value == -np.inf:
        return objective
    return _roughly_at_own_b(objective, end).objective


def search_with_factors(objective: Objective, search: Searcher) -> Estimate:
    """Call `search`, and fit the objective's cycles and covariates too."""
    return with_best_coefficients(with_best_shapes(objective, search), search)


def with_best_shapes(objective: Objective, search: Searcher) -> Estimate:
    """Search. If there are cycles, update their shapes and the rest in turn, and search again."""
    fit = search(objective)
    if not objective.cycles:
        return fit
    one_round = list(range(len(objective.cycles)))
    for which in one_round * tuning.CYCLE_ROUNDS:
        cycles = list(fit.objective.cycles)
        cycles[which] = next_shape(fit, cycles[which])
        objective = fit.objective.replace(cycles=tuple(cycles))
        try:
            fit = refit(objective, fit.size, fit, tuning.CYCLE_TOLERANCE)
        except ValueError:  # the last optimum does not suit the new shape, but a search may work
            break
        if objective.effects:
            fit = _newton(fit, fit.curvature, tuning.QUICKLY)
            objective = fit.objective
    return search(objective)


def with_best_coefficients(fit: Estimate, search: Searcher) -> Estimate:
    """Move b to its optimum. If the kernel is being selected, let each rival have its own b."""
    if not fit.objective.effects:
        return fit
    fit = _settled(fit, search)
    if fit.rule != "auto":
        return fit

    def penalised(one: Estimate) -> float:
        return penalised_score(one.objective, one.point)

    best = max([with_rivals_at_own_b(fit), *fit.rivals_at_own_b], key=penalised)
    has_same_size = len(best.point.x) == len(fit.point.x)
    if has_same_size:
        return fit
    fit = search(best.objective)
    fit = _settled(fit, search)
    return with_rivals_at_own_b(fit)


def with_rivals_at_own_b(fit: Estimate) -> Estimate:
    """Fill in `rivals_at_own_b`, with the best optimum of each size.

    A kernel and a rough background leave different work to the covariates. At the winner's b, a
    rival would look worse than it is.
    """
    if not fit.objective.effects:
        return fit
    rivals = [end for end in fit.others if end.converged]
    ends = [LocalOptimum(fit.point, fit.converged), *rivals]
    ends.sort(key=lambda end: end.point.value)
    best_of_size = {len(end.point.x): end for end in ends}  # a higher end replaces a lower one
    fit.rivals_at_own_b = [_roughly_at_own_b(fit.objective, end) for end in best_of_size.values()]
    return fit


def _roughly_at_own_b(objective: Objective, end: LocalOptimum) -> Estimate:
    start = Estimate(objective, [end], "auto")
    curvature = poisson_curvature(_effects(start), len(objective.events), len(end.point.x))
    return _newton(start, curvature, tuning.ROUGH_COEFFICIENT_TOLERANCE)


def _settled(fit: Estimate, search: Searcher) -> Estimate:
    """After a large move in b another optimum may be the best, so search again."""
    for _ in range(tuning.MOST_SEARCHES_FOR_COEFFICIENTS):
        moved = _newton(fit, fit.curvature, tuning.COEFFICIENT_TOLERANCE)
        if _is_near(fit, moved):
            return _with_rivals_of(fit, moved)
        fit = search(moved.objective)
    moved = _newton(fit, fit.curvature, tuning.COEFFICIENT_TOLERANCE)
    return _with_rivals_of(fit, moved)


def _newton(fit: Estimate, curvature: Curvature, tolerance: float) -> Estimate:
    """Quasi-Newton steps in b. After each, the other parameters move to their optimum."""
    covariance, sensitivity = curvature
    slope = slope_at(fit.objective, fit.point)
    for _ in range(tuning.MOST_COEFFICIENT_STEPS):
        expected_gain = slope @ covariance @ slope / 2
        if expected_gain < tolerance:
            break
        effects = _effects(fit)
        step = limited(covariance @ slope, effects)
        objective = fit.objective.replace(effects=effects.at(effects.b + step))
        end = _nearest_optimum(objective, fit.point, sensitivity @ step, tolerance)
        if end.point.value == -np.inf:
            break
        fit = Estimate(objective, [end], fit.rule)

        new_slope = slope_at(objective, end.point)
        covariance = bfgs_update(covariance, step, slope - new_slope)
        slope = new_slope
    return fit


def _nearest_optimum(
    objective: Objective, point: Point, shift: Array, tolerance: float
) -> LocalOptimum:
    """One run. It starts at the optimum of a slightly different objective, moved by `shift`."""
    scale = objective.bounds(point.x).scale
    shift = np.clip(shift, -scale, scale)
    start = WarmStart(objective.clip(point.x + shift), point.state)
    is_rough = tolerance > tuning.COEFFICIENT_TOLERANCE
    return Search(objective).resume(start, tolerance if is_rough else tuning.EXACTLY)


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
