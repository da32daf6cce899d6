"""From the user's choices to an `Objective`, and from that to an `Estimate`."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..events import Events
from ..model.backgrounds import Background, WarmStart
from ..model.backgrounds.spline import BayesianSpline
from ..model.kernels import Kernel
from ..model.kernels.exponential import EXPONENTIALS, FixedDecays
from ..model.kernels.marks import Marked
from ..model.objective import Objective
from ..model.timeline import checked_events
from ..numerics import Point
from . import arguments, tuning
from .arguments import Size
from .estimate import Estimate
from .local import Ends, Explored, LocalOptimum
from .long_records import search_for
from .search import Search
from .selection import choose, time_scales
from .starts import cold_start

# The model


def family_of(kernel: Kernel | None, marks: bool, beta: ArrayLike | None = None) -> Kernel:
    """Check the three arguments that describe the kernel, and return that kernel."""
    if kernel is not None and beta is not None:
        raise ValueError("beta= gives the decays of exponentials. Give beta= or kernel=, not both.")
    arguments.check_marks(marks)

    family: Kernel = EXPONENTIALS
    if beta is not None:
        family = FixedDecays(arguments.checked_decays(beta))
    if kernel is not None:
        arguments.check_kernel(kernel)
        family = kernel
    if marks:
        family = Marked(family)
    return family


def objective_of(
    events: Events,
    background: Background | None,
    max_timescale: float | None,
    family: Kernel = EXPONENTIALS,
) -> Objective:
    """Check the other choices, and join them with the kernel."""
    if background is None:
        background = BayesianSpline()
    arguments.check_background(background)
    if max_timescale is not None:
        arguments.check_max_timescale(max_timescale, checked_events(events))
    return Objective(events, background, max_timescale, family)


# A full search


def estimate(objective: Objective, M: Size) -> Estimate:
    """Search for the best optimum, by the rule that M stands for."""
    if M == "auto":
        return select_order(objective)
    if M is None:
        return _with_default_order(objective)
    if M == 0:
        return _without_triggering(objective)
    return _with_given_order(objective, M)


def _without_triggering(objective: Objective) -> Estimate:
    """A Poisson process, in which the background explains every event."""
    search = search_for(objective)
    ends = search.untriggered()
    return Estimate(objective, ends, "untriggered", larger=_one_more(search, ends[0].point))


def _with_given_order(objective: Objective, M: int) -> Estimate:
    """The paper's estimator: M components, and no penalty."""
    search = search_for(objective)
    ends = list(search.nested_fits(M))[-1]
    return Estimate(objective, ends, "given", larger=_one_more(search, ends[0].point))


def _with_default_order(objective: Objective) -> Estimate:
    """The paper's estimator with M = 2, except that a slow component is penalised."""
    search = search_for(objective)
    one, two = search.nested_fits(tuning.DEFAULT_M)

    orders = [two, one]
    even_the_first_is_slow = time_scales(objective, one[0].point)[0] > tuning.FAST_TIME_SCALE
    if even_the_first_is_slow:
        orders.append(search.untriggered())
    best = choose(objective, orders, fast_is_free=True)
    if best is not two[0]:
        best = polished(search, best)

    larger = []
    in_use = objective.components(best.point.x).ratios > tuning.SPARE_RATIO
    if in_use.sum() == tuning.DEFAULT_M:
        larger = _one_more(search, best.point)

    # The answer always has two components. One that was rejected gets α = 0.
    point = best.point
    while len(point.x) < len(two[0].point.x):
        point = objective.with_inactive(point, tuning.EXACTLY)
    rivals = [end for end in two if not search.among([point], end.point)]
    ends = [LocalOptimum(point, best.converged), *rivals]
    return Estimate(objective, ends, "slow penalised", larger)


def select_order(
    objective: Objective,
    hints: Sequence[Estimate] = (),
    *,
    polish: bool = True,
    most: int = tuning.MOST_AUTO_M,
) -> Estimate:
    """Add components for as long as the newest gains more than its penalty.

    `hints` are estimates under other backgrounds, whose kernels are tried too. `most` is the
    largest number of components to try.
    """
    search = coarse_search(objective)
    orders = [search.untriggered()]
    larger = search.nested_fits(min(most, objective.kernel.most))
    _add_orders(objective, orders, larger)
    for hint in hints:
        orders.append(_new_optimum_from(hint, search, orders))
    return _best_order(search, orders, polish)


def select_further(fit: Estimate) -> Estimate:
    """Continue a search that `select_order` stopped because it had reached `most` components."""
    search = coarse_search(fit.objective)
    ends = [LocalOptimum(fit.point, fit.converged), *fit.others]
    of_same_size = [end for end in ends if len(end.point.x) == len(fit.point.x)]
    larger = search.larger_fits(of_same_size, tuning.MOST_AUTO_M - fit.size)
    orders = [ends]
    _add_orders(fit.objective, orders, larger)
    return _best_order(search, orders, polish=True)


def _add_orders(objective: Objective, orders: list[Ends], larger: Iterable[Ends]) -> None:
    """Append the results in `larger`, until one of them fails to beat all the smaller kernels."""
    for ends in larger:
        best_before = choose(objective, orders)
        orders.append([end for end in ends if objective.all_active(end.point.x)])
        if choose(objective, orders) is best_before:
            return


def _best_order(search: Search, orders: list[Ends], polish: bool) -> Estimate:
    """The end with the highest penalised score, with all the others as its rivals."""
    best = choose(search.objective, orders)
    rivals = [end for ends in orders for end in ends if end is not best]
    if polish:
        best = polished(search, best)
    return Estimate(search.objective, [best, *rivals], "auto")


def _new_optimum_from(hint: Estimate, search: Search, orders: list[Ends]) -> Ends:
    """One run from the hint's kernel. The list is empty unless the run finds a new optimum."""
    objective = search.objective
    known = [end.point for ends in orders for end in ends]
    theta = objective.kernel.resume(hint.triggering, min(hint.size, objective.kernel.most))
    start = cold_start(objective, theta, tuning.HINT_BACKGROUND_SHARE, tuning.HINT_V)
    end = search.maximise(start, search.plan.roughly, known)
    is_usable = end.converged and objective.all_active(end.point.x)
    if is_usable and not search.among(known, end.point):
        return [end]
    return []


def nested_fits(objective: Objective, M: int) -> list[Estimate]:
    """The paper's estimates with 1, 2, ..., M components. One search passes through them all."""
    search = search_for(objective)
    orders = list(search.nested_fits(M))
    # For each order, the optima with one more component.
    larger = [[end.point for end in ends if end.converged] for ends in orders[1:]]
    larger.append(_one_more(search, orders[-1][0].point))
    pairs = zip(orders, larger, strict=True)
    return [Estimate(objective, ends, "given", points) for ends, points in pairs]


# One run from an earlier estimate


def resume(objective: Objective, M: Size, earlier: Estimate) -> Estimate:
    """`refit`, for any value of the argument M. "auto" keeps the earlier active components."""
    if M == "auto":
        active = int(np.count_nonzero(earlier.best.alpha))
        return refit(objective, min(active, earlier.size, objective.kernel.most), earlier)
    if M == 0:
        fit = refit(objective, 0, earlier)
        fit.rule = "untriggered"
        return fit
    return refit(objective, M or tuning.DEFAULT_M, earlier)


def refit(
    objective: Objective, M: int, earlier: Estimate, tolerance: float = tuning.EXACTLY
) -> Estimate:
    """One run from an earlier estimate, which may be of other events or another model."""
    theta = objective.kernel.resume(earlier.triggering, M)
    own, state = objective.background.resume(earlier.curve.plain())
    start = WarmStart(np.concatenate([theta, own]), state)
    return Estimate(objective, [Search(objective).resume(start, tolerance)], "given")


# Steps that several searches share


def coarse_search(objective: Objective) -> Search:
    """A search that polishes only a multimodal objective, where rough optima may be spikes."""
    return search_for(objective, polish=objective.background.is_multimodal)


def polished(search: Search, rough: LocalOptimum) -> LocalOptimum:
    """Find a rough optimum's last digits. If that run climbs a spike, keep the rough point."""
    if rough.converged:
        exact = search.finish(rough.point.x, rough.point)
        if exact.converged:
            return exact
    return LocalOptimum(rough.point, converged=False)


def _one_more(search: Search, point: Point) -> list[Point]:
    """Look quickly for a missing component, with a run at each time scale that promises enough."""
    starts = search.promising(point, least=tuning.PROMISE_OF_A_MISSING_COMPONENT)
    return [run.end.point for run in search.runs(starts, Explored(), tuning.QUICKLY)]
