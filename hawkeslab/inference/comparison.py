"""One rule that chooses among all the models, and gives the range of ratios. Not in the paper.

    score = objective − 2 × (the background's parameters) − 4 × (parts) − w × (slow penalty)

The parts and the slow penalty are those of `selection`. The best guess has w = 1, or w = 0 under a
constant background, which has nothing to confound. But w is only a presumption, so the range holds
every fit that comes close to the best for a w of 0, 1 or 3.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..events import Events
from ..model.backgrounds.gaussian_process import GaussianProcess
from ..model.backgrounds.jump_walk import JumpWalk
from ..model.backgrounds.linear import Constant
from ..model.backgrounds.spline import BayesianSpline
from ..model.kernels.power_law import PowerLaw
from ..model.objective import Objective
from ..numerics import Array, Point, delta_method
from ..numerics.progress import progress
from .cycles import Period, likely_periods, with_cycle
from .estimate import Estimate, covariance
from .fitting import coarse_search, family_of, from_hints, polished, select_order
from .local import LocalOptimum, Start, value_of
from .search import FAR, Search
from .selection import penalised

WEIGHTS = None, 0.0, 1.0, 3.0  # the first stands for the best guess's
CLOSE_TO_BEST = 2.0  # the usual support interval: a likelihood ratio of about 7
REACH = 2.58  # standard errors. A 99% interval, since no kernel of ours has quite the true shape


class Candidate(NamedTuple):
    """One local optimum of one model."""

    objective: Objective
    point: Point
    converged: bool

    def score(self, weight: float | None = None) -> float:
        """The rule's score for this w, or else for the best guess's."""
        if weight is None:
            weight = float(not isinstance(self.objective.model, Constant))
        parameters = len(self.objective.split(self.point.x)[1])
        doubt = 0 if self.converged else FAR  # a run that failed must lead by far
        return penalised(self.objective, self.point, weight=weight) - 2 * parameters - doubt

    @property
    def ratio(self) -> float:
        return float(self.objective.components(self.point.x).ratios.sum())

    def interval(self) -> tuple[float, float]:
        """The ratio, give or take its sampling error."""
        objective, point, _ = self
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


class Comparison:
    """Four backgrounds with exponentials, and two with a power law; again with a cycle, and marks.

    A given `cycle` is used in any case. Otherwise a day, a week and a year are tried.
    """

    def __init__(self, events: Events, cycle: Period | None = None) -> None:
        plain = Objective(events, BayesianSpline())
        periods = likely_periods(events) if cycle is None else []
        marked = events.marks is not None and bool(np.ptp(events.marks))
        total = 6 * (1 + marked) + (len(periods) + 5 if periods else 0)
        self.fits: list[Estimate] = []
        with progress("comparing models", total) as self._step:
            self._beside(self._add(with_cycle(plain, cycle, select_order)))
            if splines := [self._add(with_cycle(plain, one, select_order)) for one in periods]:
                self._beside(max(splines, key=best_score))
            if marked:
                best, family = max(self.fits, key=best_score), family_of(None, marks=True)
                objective = best.objective.replace(model=BayesianSpline(), family=family)
                self._beside(self._add(select_order(objective)))
        del self._step
        self.candidates = sorted(candidates_of(*self.fits), key=Candidate.score, reverse=True)
        objective, point, converged = self.candidates[0]
        others = [LocalOptimum(*c[1:]) for c in self.candidates[1:] if c.objective is objective]
        exact = polished(coarse_search(objective), LocalOptimum(point, converged))
        self.best = self.candidates[0] = Candidate(objective, *exact)
        self.chosen = Estimate(objective, [exact, *others], "compared")

    def _add(self, fit: Estimate) -> Estimate:
        self.fits.append(fit)
        self._step()
        return fit

    def _beside(self, spline: Estimate) -> None:
        """The other five models, with the spline's cycle and use of marks."""
        like = spline.objective
        constant = self._add(select_order(like.replace(model=Constant()), polish=False))
        # These two have light searches. The stiffer backgrounds know where the slow optima are.
        smooth = select_order(like.replace(model=GaussianProcess()), [constant], polish=False)
        self._add(smooth)
        walk = select_order(like.replace(model=JumpWalk()), [constant, spline], polish=False)
        self._add(walk)
        family = family_of(PowerLaw(), marks=spline.triggering.gamma is not None)
        law = from_hints(constant.objective.replace(family=family), 1, [constant, walk])
        moving = max(spline, smooth, walk, key=best_score)
        self._add(law)
        self._add(from_hints(moving.objective.replace(family=family), 1, [moving, law]))

    @cached_property
    def plausible(self) -> list[Candidate]:
        """The fits that the data cannot rule out, best first."""
        scores = np.array([[c.score(w) for w in WEIGHTS] for c in self.candidates])
        close = (scores > scores.max(axis=0) - CLOSE_TO_BEST).any(axis=1)
        return [self.candidates[i] for i in np.flatnonzero(close)]

    @cached_property
    def allowed(self) -> tuple[float, float]:
        """From the lowest of their intervals to the highest, but past 1 only with the best fit."""
        ratio = self.chosen.best.branching_ratio
        ends = [ratio, *(end for candidate in self.plausible for end in candidate.interval())]
        return float(min(ends)), float(min(max(ends), max(ratio, 1)))


def ratio_profile(fit: Estimate, caps: Array) -> Array:
    """The best fit's ratio when no time scale may pass each of the rising `caps`. Not penalised.

    Runs start from the answer for the cap before, from the highest optimum known, and from
    `fit` with a component added at the cap.
    """
    highest = max((c.point for c in candidates_of(fit)), key=value_of)
    latest, ratios = fit.point, []
    for cap in caps:
        objective = fit.objective.replace(max_timescale=cap)
        search = Search(objective, polish=False)
        theta, own = objective.split(fit.point.x)
        slowest = np.log(objective.timeline.mean_gap / cap)
        if objective.components(highest.x).log_rates.min(initial=np.inf) >= slowest:
            starts: list[Start] = [(highest.x, highest)]
        else:
            share = max(1 - fit.best.branching_ratio, 0.1) / 3
            added = objective.kernel.grown(theta, share, slowest)
            starts = [(latest.x, latest), (highest.x, highest), (np.r_[added, own], None)]
        latest = max((search.maximise(start, 0.05).point for start in starts), key=value_of)
        ratios.append(objective.components(latest.x).ratios.sum())
    return np.array(ratios)
