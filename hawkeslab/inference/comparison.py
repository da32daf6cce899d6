"""Fit all the models, choose among them, and find the range of ratios. It is not in the paper."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..events import Events
from ..model.backgrounds.spline import BayesianSpline
from ..model.covariates import Covariates
from ..model.objective import Objective
from ..numerics.progress import progress
from . import tuning
from .candidates import Candidate, ranked, shortfalls
from .cycles import Period, Periods, likely_periods
from .estimate import Estimate
from .factors import with_factors
from .fitting import coarse_search, polished
from .local import LocalOptimum
from .race import pooling_allowance
from .rounds import OTHER_MODELS, Rounds


def compare_models(
    events: Events, cycle: Periods | None = None, covariates: Covariates | None = None
) -> "Comparison":
    """Fit six backgrounds with exponentials and two with a power law, and choose the best.

    That round is repeated with the likeliest cycle, with a level for each of several records, and
    with any marks. A given `cycle` and any covariates are used in every round. A model that cannot
    be fitted is left out.
    """
    spline = with_factors(Objective(events, BayesianSpline()), cycle, covariates)
    could_find_a_cycle = cycle is None and not events.is_end_to_end
    periods = likely_periods(events) if could_find_a_cycle else []
    has_marks = events.marks is not None and bool(np.ptp(events.marks) > 0)

    with progress("comparing models", _model_count(events, periods, has_marks)) as step:
        rounds = Rounds(step)
        rounds.fit_plain(spline)
        rounds.fit_with_cycles(spline, periods)
        rounds.fit_with_levels()
        if has_marks:
            rounds.fit_with_marks()
    if not rounds.fits:
        raise ValueError("No model could be fitted. Look for wild times among the events.")

    candidates = ranked(rounds.fits)
    chosen = _exact_estimate(candidates)
    candidates[0] = Candidate(chosen.objective, chosen.point, chosen.converged)
    return Comparison(chosen, candidates, rounds.fits, rounds.failures, rounds.dropped_early)


@dataclass(eq=False)
class Comparison:
    """What `compare_models` found."""

    chosen: Estimate  # the fit with the highest penalised score
    candidates: list[Candidate]  # every optimum of every model, best first
    fits: list[Estimate]  # one for each model
    failures: list[str]  # the names of the models that could not be fitted
    dropped_early: list[Objective]  # the models that lost the race, and got no full search

    @property
    def best(self) -> Candidate:
        """The chosen fit, as a candidate."""
        return self.candidates[0]

    @cached_property
    def plausible(self) -> list[Candidate]:
        """The candidates that the data cannot rule out, best first."""
        tolerance = tuning.CLOSE_TO_BEST + pooling_allowance(self.chosen.events)
        is_close = shortfalls(self.candidates) < tolerance
        return [self.candidates[i] for i in np.flatnonzero(is_close)]

    @cached_property
    def ratio_range(self) -> tuple[float, float]:
        """The range that covers all their intervals. It passes 1 only if the best fit does."""
        ratio = self.chosen.best.branching_ratio
        ends = [ratio]
        for candidate in self.plausible:
            ends += candidate.interval()
        ceiling = max(ratio, 1)
        return float(min(ends)), float(min(max(ends), ceiling))


def _model_count(events: Events, periods: list[Period], has_marks: bool) -> int:
    """How many models will be fitted, for the display of progress."""
    count = 1 + OTHER_MODELS
    if periods:
        count += len(periods) + OTHER_MODELS
    if len(events.boundaries):
        count += 1 + OTHER_MODELS
    if has_marks:
        count += 1 + OTHER_MODELS
    return count


def _exact_estimate(candidates: list[Candidate]) -> Estimate:
    """The best candidate to its last digits, with the other optima of its model as rivals."""
    best, *others = candidates
    exact = polished(coarse_search(best.objective), LocalOptimum(best.point, best.converged))
    same_model = [other for other in others if other.objective is best.objective]
    rivals = [LocalOptimum(other.point, other.converged) for other in same_model]
    return Estimate(best.objective, [exact, *rivals], "compared")
