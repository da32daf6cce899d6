"""The rounds of the comparison: which models are fitted, in what order, and how fully."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from ..model.backgrounds import Background
from ..model.backgrounds.gaussian_process import GaussianProcess
from ..model.backgrounds.jump_walk import JumpWalk
from ..model.backgrounds.linear import Constant
from ..model.backgrounds.mean_reverting import MeanReverting
from ..model.backgrounds.spline import BayesianSpline
from ..model.kernels.power_law import PowerLaw
from ..model.objective import Objective
from . import tuning
from .candidates import best_of, candidates_of
from .cycles import Period, raw_cycle
from .estimate import Estimate
from .factors import Searcher, with_best_coefficients, with_best_shapes, with_rivals_at_own_b
from .fitting import family_of, select_further, select_order
from .levels import is_promising, with_levels
from .race import Race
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


def _select_order_and_cycle(objective: Objective, most: int = tuning.MOST_AUTO_M) -> Estimate:
    return with_best_shapes(objective, partial(select_order, most=most))


class Rounds:
    """Fits the models and collects the results. `step` is called after each model."""

    def __init__(self, step: Callable[[], None]) -> None:
        self.step = step
        self.fits: list[Estimate] = []
        self.failures: list[str] = []
        self.dropped_early: list[Objective] = []

    def fit_plain(self, spline: Objective) -> None:
        """The first round, with no marks, and with a cycle only if the user gave one.

        At first, the spline gets at most two components. If it cannot follow the true background,
        it adds slow components in its place, and the search for those is the longest of all.
        """
        up_to_two_components = partial(_select_order_and_cycle, most=tuning.DEFAULT_M)
        spline_fits = self._fit(spline, up_to_two_components)
        if spline_fits:
            spline = spline_fits[0].objective  # which has the fitted shape of that cycle
        constant_fits, costly_fits = self._fit_backgrounds(spline, spline_fits)
        spline_fits = [self._grown_if_promising(fit) for fit in spline_fits]
        self._fit_power_laws(spline, constant_fits, spline_fits + costly_fits)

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
        constant_fits, costly_fits = self._fit_backgrounds(spline, spline_fits)
        self._fit_power_laws(spline, constant_fits, spline_fits + costly_fits, marks=marks)

    def _fit_backgrounds(
        self, spline: Objective, spline_fits: list[Estimate]
    ) -> tuple[list[Estimate], list[Estimate]]:
        """The fit of the constant, and those of the costly backgrounds."""
        constant = spline.replace(model=Constant())
        constant_fits = self._fit(constant, partial(select_order, polish=False))

        hints = constant_fits + spline_fits
        costly_fits: list[Estimate] = []
        for model in COSTLY_BACKGROUNDS:
            search = partial(self._search_if_promising, rivals=hints + costly_fits, hints=hints)
            costly_fits += self._fit(spline.replace(model=model), search)
        return constant_fits, costly_fits

    def _fit_power_laws(
        self,
        spline: Objective,
        constant_fits: list[Estimate],
        moving_fits: list[Estimate],
        *,
        marks: bool = False,
    ) -> None:
        """A power law under the constant, and one under the best moving background.

        The verdict quotes the best constant even if it loses, so the first races only the constant.
        """
        constant = spline.replace(model=Constant())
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

    def _grown_if_promising(self, spline_fit: Estimate) -> Estimate:
        """Finish the search of a spline that stopped at two components, if it can compete."""
        needs_no_more_components = spline_fit.size < tuning.DEFAULT_M
        if needs_no_more_components:
            return spline_fit

        try:
            if not self._spline_can_compete(spline_fit):
                self._drop(spline_fit)
                return spline_fit
            full = select_further(spline_fit)
            full = with_best_coefficients(full, select_order)
        except (ValueError, ArithmeticError):  # a search has failed, so the first fit stays
            return spline_fit
        place = self.fits.index(spline_fit)
        self.fits[place] = full
        return full

    def _spline_can_compete(self, spline_fit: Estimate) -> bool:
        """Is the spline close to the best fit, with its own kernel or with that fit's kernel?"""
        race = Race(spline_fit.events, self.fits)
        if not race.is_lost_by(spline_fit):
            return True
        # The best fit may lead only because its kernel has more components.
        best = best_of(self.fits)
        quick = quick_search(spline_fit.objective, best, race, spline_fit.stiffness)
        return not race.is_lost_by(with_rivals_at_own_b(quick))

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
            self._drop(fit)
        return has_lost

    def _drop(self, fit: Estimate) -> None:
        # With covariates, each optimum has its own coefficients, and so its own objective.
        self.dropped_early += [one.objective for one in candidates_of(fit)]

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
            fit = with_best_coefficients(fit, search)
            if was_dropped:  # new coefficients make a new objective
                self._drop(fit)
            found = [fit]
        except (ValueError, ArithmeticError):
            found = []
            self.failures.append(objective.name)
        self.fits += found
        self.step()
        return found
