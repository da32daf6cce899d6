"""The penalised score between models, which ranks all their fits. It is not in the paper.

    penalised score = objective − (the background's penalty) − 4 × (parts) − w × (slow penalty)

The background pays 2 for each parameter. The parts and the slow penalty are those of `selection`.
The best guess uses w = 1. A constant background uses w = 0, because it has no changes that a slow
kernel could be confused with. Since w is only an assumption, the range holds every fit that comes
close to the best with a w of 0, 1 or 2.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..model.objective import Objective
from ..numerics import Array, Point, delta_method
from . import tuning
from .estimate import Estimate, covariance
from .selection import inflation, score_and_slow_penalty


@dataclass(frozen=True, eq=False)
class Candidate:
    """One local optimum of one model."""

    objective: Objective
    point: Point
    converged: bool
    lacks_cycle: bool = False  # do the data show a cycle that this model leaves out?

    @property
    def ratio(self) -> float:
        """The branching ratio."""
        return self.objective.branching_ratio(self.point.x)

    def penalised_score(self) -> float:
        """The penalised score that decides the best guess."""
        could_be_confounded = self.objective.background.can_change or self.lacks_cycle
        if could_be_confounded:
            return self.penalised_score_with(weight=1.0)
        return self.penalised_score_with(weight=0.0)

    def penalised_score_with(self, weight: float) -> float:
        """The penalised score with this weight w on the slow penalty."""
        at_zero, slow_penalty = self._score_and_slow_penalty
        return at_zero - weight * slow_penalty

    def all_penalised_scores(self) -> list[float]:
        """The best guess's penalised score, and then one for each weight that the range tries."""
        weighted = [self.penalised_score_with(weight) for weight in tuning.SLOW_PENALTY_WEIGHTS]
        return [self.penalised_score(), *weighted]

    @cached_property
    def _score_and_slow_penalty(self) -> tuple[float, float]:
        """The penalised score with w = 0, and the slow penalty that w multiplies."""
        objective = self.objective
        parameters = len(objective.own(self.point.x))
        background_penalty: float = tuning.BACKGROUND_PARAMETER_PENALTY * parameters
        if objective.background.is_rough:
            background_penalty += tuning.ROUGH_BACKGROUND_PENALTY
        within_the_model, slow_penalty = score_and_slow_penalty(objective, self.point)
        at_zero = within_the_model - background_penalty - inflation(objective, self.point)
        return at_zero, slow_penalty

    def interval(self) -> tuple[float, float]:
        """The interval for the ratio that this candidate adds to the range."""
        if self.ratio == 0:
            # This is about the standard error of a component whose time scale is one mean gap.
            return 0.0, tuning.RANGE_Z * np.sqrt(2 / len(self.objective.events))

        x_covariance = covariance(self.objective, self.point, self.point.hessian)
        variances = np.diag(delta_method(self._areas, self.point.x, x_covariance))
        half_widths = tuning.RANGE_Z * np.sqrt(np.abs(variances))
        # The whole ratio is at least as large as its early part, which is often better known.
        low_ends = self._areas(self.point.x) - half_widths
        return max(*low_ends, 0.0), self.ratio + half_widths[-1]

    def _areas(self, x: Array) -> Array:
        """The kernel's area up to each early lag, and last its whole area."""
        kernel = self.objective.triggering(x)
        usual_gap = self.objective.timeline.usual_gap
        early = [kernel.within(lag * usual_gap).sum() for lag in tuning.EARLY_LAGS]
        return np.array([*early, kernel.ratios.sum()])


def candidates_of(*fits: Estimate) -> list[Candidate]:
    """These estimates, and every other optimum that their searches found."""
    candidates = []
    for fit in fits:
        candidates.append(Candidate(fit.objective, fit.point, fit.converged))
        for point, converged in fit.others:
            if converged:
                candidates.append(Candidate(fit.objective, point, converged))
        candidates += candidates_of(*fit.rivals_at_own_b)
    return candidates


def best_penalised_score(fit: Estimate) -> float:
    """The highest penalised score among the optima that this fit's search found."""
    return max(candidate.penalised_score() for candidate in candidates_of(fit))


def best_of(fits: Sequence[Estimate]) -> Estimate:
    """The fit whose search found the highest penalised score."""
    return max(fits, key=best_penalised_score)


def ranked(fits: Sequence[Estimate]) -> list[Candidate]:
    """The candidates of all these fits, best first.

    A slow kernel can imitate a cycle. So we first ask whether a model with a cycle wins when all
    use w = 1. If it does, a constant background without the cycle must use w = 1 too.
    """
    candidates = candidates_of(*fits)
    winner = max(candidates, key=lambda one: one.penalised_score_with(weight=1.0))
    if winner.objective.cycles:
        candidates = [replace(one, lacks_cycle=not one.objective.cycles) for one in candidates]
    return sorted(candidates, key=Candidate.penalised_score, reverse=True)


def shortfalls(candidates: Sequence[Candidate]) -> Array:
    """How far each candidate is behind the best, with the weight that favours it most."""
    table = np.array([one.all_penalised_scores() for one in candidates])  # a column for each weight
    behind = table.max(axis=0) - table
    return np.asarray(behind.min(axis=1))
