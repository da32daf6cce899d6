"""One rule that scores the fits of all the models. It is not in the paper.

    score = objective − (the background's charge) − 4 × (parts) − w × (slow penalty)

The background pays 2 for each parameter. The parts and the slow penalty are those of `selection`.
The best guess has w = 1, or w = 0 under a constant background, which has nothing to confound. But w
is only a presumption, so the range holds every fit that comes close to the best for a w of 0, 1
or 2.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..model.objective import Objective
from ..numerics import Array, Point, delta_method
from .estimate import Estimate, covariance
from .selection import inflation, penalised

WEIGHTS = 0.0, 1.0, 2.0
CLOSE_TO_BEST = 2.0  # the usual support interval: a likelihood ratio of about 7
REACH = 2.58  # standard errors. A 99% interval, since no kernel of ours has quite the true shape


class Candidate(NamedTuple):
    """One local optimum of one model."""

    objective: Objective
    point: Point
    converged: bool
    lacks_cycle: bool = False  # do the data show a cycle that this model leaves out?

    def score(self, weight: float | None = None) -> float:
        """The rule's score for this w, or else for the best guess's."""
        background = self.objective.background
        if weight is None:
            weight = float(background.can_change or self.lacks_cycle)
        parameters = len(self.objective.split(self.point.x)[1])
        charge = 2 * parameters + background.extra_penalty
        doubt = inflation(self.objective, self.point)
        return penalised(self.objective, self.point, weight=weight) - charge - doubt

    def scores(self) -> list[float]:
        """For the best guess, and then for each w. The score falls in a straight line with w."""
        at_0, at_1 = self.score(0.0), self.score(1.0)
        return [self.score(), *(at_0 + weight * (at_1 - at_0) for weight in WEIGHTS)]

    @property
    def ratio(self) -> float:
        return float(self.objective.components(self.point.x).ratios.sum())

    def interval(self) -> tuple[float, float]:
        """The ratio, give or take its sampling error."""
        objective, point = self.objective, self.point
        if not self.ratio:  # take the error of a component on the scale of one mean gap
            return 0.0, REACH * np.sqrt(2 / len(objective.events))

        def areas(x: Array) -> Array:
            found, gap = objective.triggering(x), objective.timeline.usual_gap
            parts = found.within(gap), found.within(10 * gap), found.ratios
            return np.array([part.sum() for part in parts])

        spread = delta_method(areas, point.x, covariance(objective, point, point.hessian))
        half = REACH * np.sqrt(np.abs(np.diag(spread)))
        # Doubt about a slow part cannot take away what is sure to come early.
        return max(*(areas(point.x) - half), 0.0), self.ratio + half[-1]


def candidates_of(*fits: Estimate) -> list[Candidate]:
    """These estimates, and every other optimum of any size that their searches found."""
    return [
        Candidate(fit.objective, *end)
        for fit in fits
        for end in [(fit.point, fit.converged), *(end for end in fit.others if end.converged)]
    ]


def best_score(fit: Estimate) -> float:
    """Of all the optima that this fit's search found."""
    return max(candidate.score() for candidate in candidates_of(fit))


def ranked(fits: Sequence[Estimate]) -> list[Candidate]:
    """The candidates of all these fits, best first.

    A slow kernel can do a cycle's work. So a cycle is judged with w = 1 for all, and if it wins, a
    constant background without it does have something to confound.
    """
    candidates = candidates_of(*fits)
    if max(candidates, key=lambda one: one.score(1.0)).objective.cycle:
        candidates = [one._replace(lacks_cycle=not one.objective.cycle) for one in candidates]
    return sorted(candidates, key=Candidate.score, reverse=True)


def shortfalls(candidates: Sequence[Candidate]) -> Array:
    """How far each candidate is behind the best, with the weight w that is kindest to it."""
    scores = np.array([one.scores() for one in candidates])
    return np.asarray((scores.max(axis=0) - scores).min(axis=1))
