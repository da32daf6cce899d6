"""From events to an `Estimate`."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ..events import Events
from ..events.checks import MAX_COMPONENTS, positive, whole
from ..model.backgrounds import Background
from ..model.backgrounds.spline import BayesianSpline
from ..model.kernels import Kernel
from ..model.kernels.exponential import EXPONENTIALS, FixedDecays
from ..model.kernels.marks import Marked
from ..model.objective import Objective
from ..numerics import Point
from .estimate import Estimate
from .local import EXACTLY, Ends, Explored, LocalOptimum
from .search import Search, search_for
from .selection import FAST, FAST_PENALTY, inflation, penalised, time_scales

Size = int | Literal["auto"] | None
DEFAULT_M, MOST = 2, 5  # components when M is left out, and at most when it is "auto"
QUICKLY = 0.05  # a gain too small to pursue in a first look


def objective_of(
    events: Events,
    background: Background | None,
    max_timescale: float | None,
    family: Kernel = EXPONENTIALS,
) -> Objective:
    """Check a user's choices, and put them together."""
    background = BayesianSpline() if background is None else background
    if isinstance(background, type) or not isinstance(background, Background):
        raise ValueError(
            f"background is {background!r}. Give hl.BayesianSpline(), hl.JumpWalk(), "
            "hl.GaussianProcess(), hl.MeanReverting(), hl.Constant() or hl.PiecewiseLinear(...), "
            "with the brackets."
        )
    if max_timescale is not None:
        positive("max_timescale", max_timescale)
    return Objective(events, background, max_timescale, family)


def family_of(kernel: Kernel | None, marks: bool, beta: ArrayLike | None = None) -> Kernel:
    """The kernel that a user chose."""
    if beta is not None:
        if kernel is not None:
            raise ValueError("beta= gives the decays of exponentials. Leave it out, or kernel=.")
        kernel = FixedDecays(beta)
    if not (kernel is None or isinstance(kernel, Kernel)) or isinstance(kernel, type):
        raise ValueError(
            f"kernel is {kernel!r}. Give hl.PowerLaw(), with the brackets, or leave it out for a "
            "sum of exponentials."
        )
    if not isinstance(marks, bool | np.bool_):
        raise ValueError(
            "marks= here is True or False. The marks themselves belong to the events: "
            'hl.Events(times, marks=...) or hl.read_events(path, marks="column").'
        )
    return Marked(kernel or EXPONENTIALS) if marks else kernel or EXPONENTIALS


def checked_size(M: Size, objective: Objective) -> Size:
    """M, if it is a number of components, "auto" or None."""
    if objective.kernel.most == 1:
        if M not in (None, 1, "auto"):
            raise ValueError(
                f"M is {M!r}, but this kernel, like a power law, is one component. Leave M out."
            )
        return M or 1
    if isinstance(M, str) and M != "auto":
        raise ValueError(f'M is {M!r}. Give "auto", or a whole number from 1 to {MAX_COMPONENTS}.')
    return M if M is None or isinstance(M, str) else whole("M", M, 1, MAX_COMPONENTS)


def estimate(objective: Objective, M: Size) -> Estimate:
    """The full search. A number of components is the paper's estimator; the rest are penalised."""
    if M == "auto":
        return select_order(objective)
    search = search_for(objective)
    if M is None:
        return _default_order(search)
    *_, ends = search.nested_fits(M)
    return Estimate(objective, ends, "given", _one_more(search, ends[0].point))


def nested_fits(objective: Objective, M: int) -> list[Estimate]:
    """The estimates with 1, 2, ..., M components. The search passes through them all anyway."""
    search = search_for(objective)
    orders = list(search.nested_fits(M))
    larger = [[point for point, converged in order if converged] for order in orders[1:]]
    larger.append(_one_more(search, orders[-1][0].point))
    return [Estimate(objective, a, "given", b) for a, b in zip(orders, larger, strict=True)]


def refit(objective: Objective, M: int, earlier: Estimate, tolerance: float = EXACTLY) -> Estimate:
    """One run from an earlier estimate, which may be of other events or another model."""
    theta = objective.kernel.resume(earlier.triggering, M)
    own, state = objective.background.resume(earlier.curve.plain())
    return Estimate(objective, [Search(objective).resume(theta, own, state, tolerance)], "given")


def _one_more(search: Search, point: Point) -> list[Point]:
    """A quick look for a missing component: a run at each time scale that promises enough."""
    starts = search.promising(point, least=FAST_PENALTY / 2)
    return [run.end.point for run in search.runs(starts, Explored(), QUICKLY)]


def coarse_search(objective: Objective) -> Search:
    """A search that polishes only where there are spikes: there, nothing else shows an optimum."""
    return search_for(objective, polish=objective.background.is_multimodal)


def select_order(
    objective: Objective, hints: Sequence[Estimate] = (), *, polish: bool = True
) -> Estimate:
    """Grow the kernel for as long as a new component outweighs its penalty.

    hints: estimates under other backgrounds, whose kernels are tried too.
    """
    search = coarse_search(objective)
    orders = [search.untriggered()]
    for ends in search.nested_fits(min(MOST, objective.kernel.most)):
        before = _choose(objective, orders)
        orders.append([s for s in ends if objective.all_active(s.point.x)])
        if _choose(objective, orders) is before:
            break
    for hint in hints:
        known = [end.point for order in orders for end in order]
        theta = objective.kernel.resume(hint.triggering, min(hint.size, objective.kernel.most))
        x = np.concatenate([theta, objective.background.guess(0.5, 1000.0)])
        point, converged = search.maximise((x, None), search.plan.roughly, known)
        if converged and objective.all_active(point.x) and not search.among(known, point):
            orders.append([LocalOptimum(point, True)])
    best = _choose(objective, orders)
    others = [end for order in orders for end in order if end is not best]
    return Estimate(objective, [polished(search, best) if polish else best, *others], "auto")


def quick_search(objective: Objective, hint: Estimate) -> Estimate:
    """Rough runs from the kernel of a fit under another background.

    Its slow components may be doing this background's work, so it is also tried without them.
    """
    kernel = hint.triggering
    fast = int(np.sum(time_scales(hint.objective, hint.point) <= FAST))
    search = coarse_search(objective)
    ends = []
    for size in range(hint.size, fast - 1, -1):
        fastest = kernel._replace(alpha=kernel.alpha[:size], beta=kernel.beta[:size])
        theta = objective.kernel.resume(fastest, size)
        share = max(1 - fastest.ratios.sum(), 0.1)
        own = objective.background.guess(share, 1000.0 if size == hint.size else 100.0)
        ends.append(search.maximise((np.append(theta, own), None), QUICKLY))
    best = _choose(objective, [[end] for end in ends])
    return Estimate(objective, [best, *(end for end in ends if end is not best)], "auto")


def from_hints(objective: Objective, M: int, hints: Sequence[Estimate]) -> Estimate:
    """The best of a rough run from each of some estimates under other kernels."""
    starts = []
    for hint in hints:
        if hint.objective.model == objective.model:
            own = hint.objective.split(hint.point.x)[1]
        else:
            own = objective.background.guess(max(1 - hint.best.branching_ratio, 0.1), 1e3)
        starts.append((np.append(objective.kernel.resume(hint.triggering, M), own), None))
    search = coarse_search(objective)
    return Estimate(objective, search.explore(starts or search.first_starts([]), None), "auto")


def _default_order(search: Search) -> Estimate:
    """The paper's estimator with M = 2, except that a slow component is penalised."""
    objective = search.objective
    one, two = search.nested_fits(DEFAULT_M)
    best = _choose(objective, [two, one], fast_is_free=True)
    if time_scales(objective, one[0].point)[0] > FAST:  # even the first is slow
        best = _choose(objective, [two, one, search.untriggered()], fast_is_free=True)
    point, converged = best if best is two[0] else polished(search, best)
    full = np.sum(objective.components(point.x).ratios > 1e-3) == DEFAULT_M
    larger = _one_more(search, point) if full else []
    while len(point.x) < len(two[0].point.x):
        point = objective.with_inactive(point, EXACTLY)
    others = [end for end in two if not search.among([point], end.point)]
    return Estimate(objective, [LocalOptimum(point, converged), *others], "slow penalised", larger)


def _choose(
    objective: Objective, orders: list[Ends], *, fast_is_free: bool = False
) -> LocalOptimum:
    """The best after penalties. Ties go to the first."""
    eligible = [s for order in orders for s in order if s.converged or s is order[0]]
    values = [
        penalised(objective, point, fast_is_free=fast_is_free) - inflation(objective, point)
        for point, _ in eligible
    ]
    return next(s for s, value in zip(eligible, values, strict=True) if value >= max(values) - 1e-6)


def polished(search: Search, rough: LocalOptimum) -> LocalOptimum:
    """A rival was optimised only roughly. If its last digits lead up a spike, stay below."""
    exact = search.finish(rough.point.x, rough.point) if rough.converged else rough
    return exact if exact.converged else LocalOptimum(rough.point, False)
