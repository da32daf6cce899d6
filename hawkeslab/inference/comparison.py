"""Fit all the models, choose among them, and find the range of ratios. It is not in the paper."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from ..events import Events
from ..model.backgrounds import Background
from ..model.backgrounds.gaussian_process import GaussianProcess
from ..model.backgrounds.jump_walk import JumpWalk
from ..model.backgrounds.linear import Constant
from ..model.backgrounds.mean_reverting import MeanReverting
from ..model.backgrounds.spline import BayesianSpline
from ..model.covariates import Covariates
from ..model.kernels.power_law import PowerLaw
from ..model.objective import Objective
from ..numerics.progress import progress
from . import tuning
from .candidates import Candidate, best_of, candidates_of, ranked, shortfalls
from .cycles import Period, Periods, likely_periods, raw_cycle
from .estimate import Estimate
from .factors import (
    Searcher,
    with_best_coefficients,
    with_best_shapes,
    with_factors,
    with_rivals_at_own_b,
)
from .fitting import coarse_search, family_of, polished, select_order
from .levels import is_promising, with_levels
from .local import LocalOptimum
from .shortcuts import one_component_from, quick_search

# Each of these gets a quick search first, because a full one takes long.
COSTLY_BACKGROUNDS: list[Background] = [
    GaussianProcess(),
    JumpWalk(),
    MeanReverting(),
    MeanReverting(switching=True),
]
# A round fits the spline, and then these others: the constant, the costly ones and two power laws.
OTHER_MODELS = 1 + len(COSTLY_BACKGROUNDS) + 2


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
        rounds = _Rounds(step)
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
    dropped_early: list[Objective]  # the models that had only a quick search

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


def pooling_allowance(events: Events) -> float:
    """How much of a lead may be due to pooling records under a wrong background. One gets 0."""
    counts = np.bincount(events.record_at(events.elapsed))
    return tuning.DOUBT_PER_POOLED_EVENT * float(len(events) - counts.max())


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


def _select_order_and_cycle(objective: Objective) -> Estimate:
    return with_best_shapes(objective, select_order)


class _Rounds:
    """Fits the models and collects the results. `step` is called after each model."""

    def __init__(self, step: Callable[[], None]) -> None:
        self.step = step
        self.fits: list[Estimate] = []
        self.failures: list[str] = []
        self.dropped_early: list[Objective] = []

    def fit_plain(self, spline: Objective) -> None:
        """The first round, with no marks, and with a cycle only if the user gave one."""
        spline_fits = self._fit(spline, _select_order_and_cycle)
        if spline_fits:
            spline = spline_fits[0].objective  # which has the fitted shape of that cycle
        self._fit_others(spline, spline_fits)

    def fit_with_cycles(self, spline: Objective, periods: list[Period]) -> None:
        """Fit the spline with each period, and the other models with the best of those."""
        spline_fits = []
        for period in periods:
            with_cycle = spline.replace(cycles=(raw_cycle(spline.events, period),))
            spline_fits += self._fit(with_cycle, _select_order_and_cycle)
        if spline_fits:
            best = best_of(spline_fits)
            self._fit_others(best.objective, [best])

    def fit_with_levels(self) -> None:
        """A round with a level for each of several records, if the spline gains by them."""
        splines = [fit for fit in self.fits if fit.objective.model == BayesianSpline()]
        if not splines:
            return
        best = best_of(splines)
        first_look = with_levels(best)
        if first_look and is_promising(first_look, best):
            self._fit_others(first_look.objective, self._fit(first_look.objective, select_order))

    def fit_with_marks(self) -> None:
        """A round with marks, and with the cycle of the best fit so far."""
        if not self.fits:
            return
        best = best_of(self.fits).objective
        spline = best.replace(model=BayesianSpline(), family=family_of(None, marks=True))
        spline_fits = self._fit(spline, select_order)
        self._fit_others(spline, spline_fits, marks=True)

    def _fit_others(
        self, spline: Objective, spline_fits: list[Estimate], *, marks: bool = False
    ) -> None:
        """The rest of a round. Each model gets the spline's cycle, and starts from earlier fits."""
        constant = spline.replace(model=Constant())
        constant_fits = self._fit(constant, partial(select_order, polish=False))

        hints = constant_fits + spline_fits
        moving_fits = list(spline_fits)
        for model in COSTLY_BACKGROUNDS:
            rivals = constant_fits + moving_fits
            search = partial(self._search_if_promising, rivals=rivals, hints=hints)
            moving_fits += self._fit(spline.replace(model=model), search)

        # A power law is fitted under the constant, and under the best moving background.
        if not moving_fits:
            self._fit_power_law(constant, marks, hints=constant_fits)
            return
        best = best_of(moving_fits)
        law_fits = self._fit_power_law(constant, marks, hints=[*constant_fits, best])
        self._fit_power_law(best.objective, marks, hints=[best, *law_fits])

    def _fit_power_law(self, like: Objective, marks: bool, hints: list[Estimate]) -> list[Estimate]:
        objective = like.replace(family=family_of(PowerLaw(), marks))
        return self._fit(objective, partial(one_component_from, hints=hints))

    def _search_if_promising(
        self, objective: Objective, rivals: list[Estimate], hints: list[Estimate]
    ) -> Estimate:
        """Search quickly from the best rival's kernel, and fully only if this model can compete."""
        if rivals:
            quick = with_rivals_at_own_b(quick_search(objective, best_of(rivals)))
            own = candidates_of(quick)
            own_shortfalls = shortfalls(own + candidates_of(*self.fits))[: len(own)]
            tolerance = tuning.WORTH_A_FULL_SEARCH + pooling_allowance(objective.events)
            if own_shortfalls.min() > tolerance:
                self.dropped_early.append(objective)
                return quick
        return select_order(objective, hints, polish=False)

    def _fit(self, objective: Objective, search: Searcher) -> list[Estimate]:
        """Fit one model. Returns a list of its fit, which is empty if the search failed."""
        try:
            found = [with_best_coefficients(search(objective), search)]
        except (ValueError, ArithmeticError):
            found = []
            self.failures.append(objective.name)
        if found and objective in self.dropped_early:  # new coefficients make a new objective
            self.dropped_early += [one.objective for one in candidates_of(*found)]
        self.fits += found
        self.step()
        return found
