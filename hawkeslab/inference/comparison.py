"""Fit all the models, choose among them, and find the range of ratios. It is not in the paper."""

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np

from ..events import Events
from ..model.backgrounds import Background
from ..model.backgrounds.gaussian_process import GaussianProcess
from ..model.backgrounds.jump_walk import JumpWalk
from ..model.backgrounds.linear import Constant
from ..model.backgrounds.mean_reverting import MeanReverting
from ..model.backgrounds.spline import BayesianSpline
from ..model.kernels.marks import Marked
from ..model.kernels.power_law import PowerLaw
from ..model.objective import Objective
from ..numerics import Array
from ..numerics.progress import progress
from .candidates import CLOSE_TO_BEST, Candidate, best_score, candidates_of, ranked, shortfalls
from .cycles import Period, adjust_cycle, likely_periods, raw_cycle
from .estimate import Estimate
from .fitting import coarse_search, family_of, from_hints, polished, quick_search, select_order
from .local import LocalOptimum, Start, value_of
from .search import Search

COSTLY: list[Background] = [
    GaussianProcess(),
    JumpWalk(),
    MeanReverting(),
    MeanReverting(switching=True),
]
MODELS = len(COSTLY) + 4  # the spline, the constant, and two with a power law
# How far behind the best a quick search may end, and still be followed by a full one. A fit must
# come within 2 to enter the range, and a full search seldom gains more than the other 2.
WITHIN_REACH = 4.0


def search_with_cycle(objective: Objective) -> Estimate:
    """Select the kernel, and the shape of any cycle."""
    return adjust_cycle(objective, select_order)


class Comparison:
    """Six backgrounds with exponentials, and two with a power law; again with a cycle, and marks.

    A given `cycle` is used in any case. Otherwise a day, a week and a year are tried. A model that
    cannot be fitted is left out, and named in `failures`.
    """

    def __init__(self, events: Events, cycle: Period | None = None) -> None:
        self.fits: list[Estimate] = []
        self.failures: list[str] = []
        self.dropped_early: list[Objective] = []  # these had a quick search only
        self._fit_all(Objective(events, BayesianSpline()), cycle)
        if not self.fits:
            raise ValueError("No model could be fitted. Look for wild times among the events.")
        self.candidates = ranked(self.fits)
        objective, point, converged, _ = self.candidates[0]
        others = [LocalOptimum(*c[1:3]) for c in self.candidates[1:] if c.objective is objective]
        exact = polished(coarse_search(objective), LocalOptimum(point, converged))
        self.best = self.candidates[0] = Candidate(objective, *exact)
        self.chosen = Estimate(objective, [exact, *others], "compared")

    def _fit_all(self, plain: Objective, cycle: Period | None) -> None:
        events = plain.events
        if cycle is not None:
            plain = plain.replace(cycle=raw_cycle(events, cycle))
        periods = likely_periods(events) if cycle is None else []
        has_marks = events.marks is not None and bool(np.ptp(events.marks))
        total = MODELS * (1 + has_marks) + (len(periods) + MODELS - 1 if periods else 0)

        with progress("comparing models", total) as self._step:
            spline = self._fit(plain, search_with_cycle)
            self._fit_others(spline[0].objective if spline else plain, spline)
            with_cycles = []
            for period in periods:
                objective = plain.replace(cycle=raw_cycle(events, period))
                with_cycles += self._fit(objective, search_with_cycle)
            if with_cycles:
                best = max(with_cycles, key=best_score)
                self._fit_others(best.objective, [best])
            if has_marks and self.fits:
                best = max(self.fits, key=best_score)
                family = family_of(None, marks=True)
                marked = best.objective.replace(model=BayesianSpline(), family=family)
                self._fit_others(marked, self._fit(marked, select_order))
        del self._step

    def _fit(self, objective: Objective, search: Callable[[Objective], Estimate]) -> list[Estimate]:
        """Add one model. Returns a list of its fit, which is empty if the search failed."""
        try:
            found = [search(objective)]
        except (ValueError, ArithmeticError):
            found = []
            self.failures.append(objective.name)
        self.fits += found
        self._step()
        return found

    def _fit_others(self, like: Objective, spline: list[Estimate]) -> None:
        """All the models but the spline, with its cycle and its use of marks."""

        def power_law(model: Background, hints: list[Estimate]) -> list[Estimate]:
            family = family_of(PowerLaw(), marks=isinstance(like.family, Marked))
            search = partial(from_hints, M=1, hints=hints)
            return self._fit(like.replace(model=model, family=family), search)

        constant = self._fit(like.replace(model=Constant()), partial(select_order, polish=False))
        moving = list(spline)
        for model in COSTLY:
            search = partial(self._race, rivals=constant + moving, hints=constant + spline)
            moving += self._fit(like.replace(model=model), search)

        best = [max(moving, key=best_score)] if moving else []
        law = power_law(Constant(), constant + best)
        for fit in best:
            power_law(fit.objective.model, [fit, *law])

    def _race(
        self, objective: Objective, rivals: list[Estimate], hints: list[Estimate]
    ) -> Estimate:
        """Search quickly from the best rival's kernel, and fully only if this model can compete."""
        if rivals:
            quick = quick_search(objective, max(rivals, key=best_score))
            own = candidates_of(quick)
            behind = shortfalls(own + candidates_of(*self.fits))[: len(own)].min()
            if behind > WITHIN_REACH:
                self.dropped_early.append(objective)
                return quick
        return select_order(objective, hints, polish=False)

    @cached_property
    def plausible(self) -> list[Candidate]:
        """The fits that the data cannot rule out, best first."""
        close = shortfalls(self.candidates) < CLOSE_TO_BEST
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
