"""Backgrounds and kernel sizes side by side, and the range of ratios that the data allow."""

from typing import NamedTuple

import numpy as np

from ..events import Events
from ..events.clock import SECONDS, seconds_in
from ..model.backgrounds.jump_walk import JumpWalk
from ..model.backgrounds.linear import Constant
from ..model.backgrounds.spline import BayesianSpline
from ..model.kernels.power_law import PowerLaw
from ..model.objective import Objective
from ..numerics import Array, Point, delta_method
from .cycles import MOST_PERIODS, Period, first_shape, flat_cycle, with_cycle
from .estimate import Estimate, covariance
from .fitting import family_of, from_hints, select_order
from .local import Start, value_of
from .search import Search
from .selection import FAST_PENALTY, SLOW_PENALTY, SURELY_TRIGGERED, penalised, penalty, time_scales

RULED_OUT = 3.5  # a fit this far behind, with the penalties halved, is outside the range


class Comparison(NamedTuple):
    """Each background with the exponentials selected for it, and with a power law."""

    constant: Estimate  # only to show what the usual assumption would give
    spline: Estimate
    walk: Estimate
    constant_law: Estimate
    laws: list[Estimate]  # under the spline, and under the jump walk if it stood a chance
    explained: bool = False  # do the marks account for what looked like a changing background?

    @property
    def moving(self) -> list[Estimate]:
        """The fits whose background can change. The spline can also be flat."""
        return [self.spline, self.walk, *self.laws]

    @property
    def chosen(self) -> Estimate:
        """The best of those after penalties, unless the marks leave no need of them."""
        return self.usual if self.explained else max(self.moving, key=penalised_objective)

    @property
    def usual(self) -> Estimate:
        """The best with a constant background."""
        return max(self.constant, self.constant_law, key=penalised_objective)


def compare(events: Events, cycle: Period | None = None) -> list[Comparison]:
    """Compare without and with the likeliest cycle, then with any marks. The best comes first.

    A given `cycle` is used in any case. Otherwise a day and a week are tried, if the unit is known.
    """
    found = sorted(
        map(_beside, _splines(events, cycle)), key=lambda one: -penalised_objective(one.chosen)
    )
    if events.marks is not None and np.ptp(events.marks):
        marked = _beside(
            select_order(found[0].spline.objective.replace(family=family_of(None, marks=True)))
        )
        marked = marked._replace(explained=_explains(marked, found[0]))
        better = marked.explained or penalised_objective(marked.chosen) > penalised_objective(
            found[0].chosen
        )
        found.insert(0 if better else len(found), marked)
    return found


def _explains(marked: Comparison, plain: Comparison) -> bool:
    """What a great event sets off looks just like a changing background. Prefer the visible cause.

    The marks must help a constant background far more than a moving one, and bring it close.
    """
    helps = penalised_objective(marked.usual) - penalised_objective(plain.usual)
    helps_anyway = max(penalised_objective(marked.chosen) - penalised_objective(plain.chosen), 0)
    best = max(marked.chosen.best.score, plain.chosen.best.score)
    return helps > helps_anyway + SLOW_PENALTY and marked.usual.best.score > best - 2 * RULED_OUT


def _splines(events: Events, cycle: Period | None) -> list[Estimate]:
    plain = Objective(events, BayesianSpline())
    if cycle is not None:
        return [with_cycle(plain, cycle, select_order)]
    splines = [select_order(plain)]
    days = events.duration * (seconds_in(events.unit) or 0) / 86400
    periods: dict[Period, int] = {"day": 1, "week": 7} if _shows_hours(events) else {}
    to_beat = 0.0
    for period in (name for name, size in periods.items() if 3 <= days / size <= MOST_PERIODS):
        # The raw counts must show the rhythm, and a week must show more than a day does.
        if (gain := first_shape(events, flat_cycle(events, period))[1]) > to_beat + FAST_PENALTY:
            splines.append(with_cycle(plain, period, select_order))
            to_beat = gain
    return list(dict.fromkeys([splines[0], max(splines, key=penalised_objective)]))


def _shows_hours(events: Events) -> bool:
    """Bare dates and decimal years all fall at one time of day, which is no rhythm."""
    step = seconds_in(events.unit) or 0
    coarse = events.resolution * step > 1.01 * SECONDS["hour"] and not events.spread
    return not coarse and (events.epoch is not None or step <= SECONDS["day"])


def _beside(spline: Estimate) -> Comparison:
    """The other backgrounds and the power law, with the spline's cycle and use of marks."""
    constant = select_order(spline.objective.replace(model=Constant()))
    # The walk's own search is light. The others, being stiffer, know where the slow optima are.
    walk = select_order(spline.objective.replace(model=JumpWalk()), [constant, spline])
    constant_law = _power_law(constant, [constant, walk])
    laws = [_power_law(spline, [spline, walk, constant_law])]
    if walk.size > 1 or penalised_objective(laws[0]) > penalised_objective(spline) - RULED_OUT:
        laws.append(_power_law(walk, [walk, laws[0]]))
    return Comparison(constant, spline, walk, constant_law, laws)


def _power_law(like: Estimate, hints: list[Estimate]) -> Estimate:
    """A power law under `like`'s background, by a run from each of the hints."""
    family = family_of(PowerLaw(), marks=like.triggering.gamma is not None)
    return from_hints(like.objective.replace(family=family), 1, hints)


def penalised_objective(fit: Estimate) -> float:
    """The objective after penalties."""
    return penalised(fit.objective, fit.point)


def optima(fit: Estimate) -> list[Point]:
    """The estimate, and every other optimum of any size that its search found."""
    return [fit.point, *(point for point, converged in fit.others if converged)]


def ratio_range(comparison: Comparison) -> tuple[float, float]:
    """From what is too fast to be background, up to the most that any plausible fit finds.

    A component that its penalty rejects is not disproved, so here it pays only half. Each fit
    then reaches as many standard errors as would use up the rest of the allowed loss.
    """

    def standing(objective: Objective, point: Point) -> float:
        paid = penalty(objective, point)
        if objective.kernel.most == 1:  # the head foretells the tail, so that pays less
            paid = (paid + FAST_PENALTY * (1 + objective.kernel.extras + bool(objective.cycle))) / 2
        return point.value - paid / 2

    chosen = comparison.chosen
    # A component on the scale of one mean gap has a standard error of √(2/n), and a small one
    # may have left no optimum at all.
    low = ratio = chosen.best.branching_ratio
    high = max(chosen.interval()[1], ratio + 2 * np.sqrt(2 / len(chosen.events)))
    high = min(high, max(ratio, 1))
    for fit in comparison.moving:
        for point in optima(fit):
            behind = standing(chosen.objective, chosen.point) - standing(fit.objective, point)
            if behind < RULED_OUT:
                z = np.sqrt(2 * (RULED_OUT - max(behind, 0)))
                (sure, whole), errors = _sure_and_whole(fit.objective, point)
                low = min(low, sure - z * errors[0])
                high = max(high, min(whole + z * errors[1], max(whole, 1)))
    return max(float(low), 0.0), float(high)


def _sure_and_whole(objective: Objective, point: Point) -> tuple[Array, Array]:
    """The part of the ratio that is too fast to be background, and all of it. Also their errors."""
    fast = time_scales(objective, point) < SURELY_TRIGGERED
    limit = SURELY_TRIGGERED * objective.timeline.usual_gap

    def parts(x: Array) -> Array:
        ratios = objective.components(x).ratios
        if objective.kernel.most == 1:
            return np.array([objective.triggering(x).within(limit).sum(), ratios.sum()])
        return np.array([ratios @ fast, ratios.sum()])

    spread = delta_method(parts, point.x, covariance(objective, point, point.hessian))
    return parts(point.x), np.sqrt(np.abs(np.diag(spread)))


def ratio_profile(fit: Estimate, caps: Array) -> Array:
    """The best fit's ratio when no time scale may pass each of the rising `caps`. Not penalised.

    Runs start from the answer for the cap before, from the highest optimum known, and from
    `fit` with a component added at the cap.
    """
    latest, highest, ratios = fit.point, max(optima(fit), key=value_of), []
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
