"""Fit all the models, choose among them, and find the range of ratios. It is not in the paper."""

from collections.abc import Callable
from contextlib import suppress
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
from .race import Race, pooling_allowance
from .shortcuts import one_component_from, quick_search, quick_search_with_cycle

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
        """Fit the spline with each period, and the other models with the best of those.

        The other models are left out if the spline is clearly better without any of the cycles.
        """
        if not periods:
            return
        plain_fits = [fit for fit in self._spline_fits() if not fit.triggering.law]
        search = partial(self._search_if_cycle_helps, plain_fits=plain_fits)
        spline_fits = []
        for period in periods:
            with_cycle = spline.replace(cycles=(raw_cycle(spline.events, period),))
            spline_fits += self._fit(with_cycle, search)
        contenders = [fit for fit in spline_fits if fit.objective not in self.dropped_early]
        if contenders:
            best = best_of(contenders)
            self._fit_others(best.objective, [best])
        else:
            self._skip(OTHER_MODELS)

    def fit_with_levels(self) -> None:
        """A round with a level for each of several records, if the spline gains by them."""
        splines = self._spline_fits()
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

        # A power law is fitted under the constant, and under the best moving background. The
        # verdict quotes the best constant even if it loses, so there it races only the constant.
        if not moving_fits:
            self._fit_power_law(constant, marks, hints=constant_fits, rivals=constant_fits)
            return
        best = best_of(moving_fits)
        law_fits = self._fit_power_law(constant, marks, [*constant_fits, best], constant_fits)
        self._fit_power_law(best.objective, marks, hints=[best, *law_fits], rivals=self.fits)

    def _fit_power_law(
        self, like: Objective, marks: bool, hints: list[Estimate], rivals: list[Estimate]
    ) -> list[Estimate]:
        race = Race(like.events, rivals)

        def search(objective: Objective) -> Estimate:
            fit = one_component_from(objective, hints, race)
            self._drop_if_lost(fit, race)
            return fit

        return self._fit(like.replace(family=family_of(PowerLaw(), marks)), search)

    def _search_if_promising(
        self, objective: Objective, rivals: list[Estimate], hints: list[Estimate]
    ) -> Estimate:
        """Search quickly from the best rival's kernel, and fully only if this model can compete."""
        if rivals:
            race = Race(objective.events, self.fits)
            known_V = max((hint.stiffness for hint in hints), default=0.0)
            quick = with_rivals_at_own_b(quick_search(objective, best_of(rivals), race, known_V))
            if self._drop_if_lost(quick, race):
                return quick
        return select_order(objective, hints, polish=False)

    def _search_if_cycle_helps(self, objective: Objective, plain_fits: list[Estimate]) -> Estimate:
        """Search quickly, and fully only if the spline with this cycle can match the plain one.

        It does not race the other backgrounds, because they may gain from the cycle too.
        """
        if plain_fits:
            race = Race(objective.events, plain_fits)
            with suppress(ValueError):  # the plain fit may not suit the cycle, but a search can
                quick = quick_search_with_cycle(objective, best_of(plain_fits), race)
                if self._drop_if_lost(with_rivals_at_own_b(quick), race):
                    return quick
        return _select_order_and_cycle(objective)

    def _drop_if_lost(self, fit: Estimate, race: Race) -> bool:
        """Mark this fit as dropped if it has lost the race, and say whether it has."""
        has_lost = race.is_lost_by(fit)
        if has_lost:
            self.dropped_early.append(fit.objective)
        return has_lost

    def _spline_fits(self) -> list[Estimate]:
        return [fit for fit in self.fits if fit.objective.model == BayesianSpline()]

    def _skip(self, count: int) -> None:
        """Count these models as done, for the display of progress."""
        for _ in range(count):
            self.step()

    def _fit(self, objective: Objective, search: Searcher) -> list[Estimate]:
        """Fit one model. Returns a list of its fit, which is empty if the search failed."""
        try:
            fit = search(objective)
            was_dropped = fit.objective in self.dropped_early
            found = [with_best_coefficients(fit, search)]
            if was_dropped:  # new coefficients make a new objective
                self.dropped_early += [one.objective for one in candidates_of(*found)]
        except (ValueError, ArithmeticError):
            found = []
            self.failures.append(objective.name)
        self.fits += found
        self.step()
        return found
