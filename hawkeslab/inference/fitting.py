"""From events to an `Estimate`."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from ..events import MAX_COMPONENTS, Events, positive, whole
from ..model.backgrounds.protocol import Background
from ..model.backgrounds.spline.background import BayesianSpline
from ..model.kernels.exponentials import Exponentials
from ..model.kernels.marks import Marked
from ..model.kernels.power_law import PowerLaw
from ..model.kernels.protocol import Kernel
from ..model.objective import Objective
from ..numerics import Point
from .climbing import EXACTLY, Explored, Summit
from .estimate import Estimate
from .long_records import search_for
from .search import FAR, Search
from .tolls import FAST, FAST_TOLL, after_tolls, time_scales

Size = int | Literal["auto"] | None
SLOTS, MOST = 2, 5  # components when M is left out, and at most when it is "auto"


def objective_of(
    events: Events,
    background: Background | None,
    max_timescale: float | None,
    family: Kernel | None = None,
) -> Objective:
    """Check a user's choices, and put them together."""
    background = BayesianSpline() if background is None else background
    if isinstance(background, type) or not isinstance(background, Background):
        raise ValueError(
            f"background is {background!r}. Give hl.BayesianSpline(), hl.JumpWalk(), "
            "hl.Constant() or hl.PiecewiseLinear(spacing=...), with the brackets."
        )
    if max_timescale is not None:
        positive("max_timescale", max_timescale)
    return Objective(events, background, max_timescale, family)


def family_of(kernel: PowerLaw | None, marks: bool) -> Kernel:
    """The kernel that a user chose."""
    if not (kernel is None or isinstance(kernel, PowerLaw)):
        raise ValueError(
            f"kernel is {kernel!r}. Give hl.PowerLaw(), with the brackets, or leave it out for a "
            "sum of exponentials."
        )
    if not isinstance(marks, bool | np.bool_):
        raise ValueError(
            "marks= here is True or False. The marks themselves belong to the events: "
            'hl.Events(times, marks=...) or hl.read_events(path, marks="column").'
        )
    family: Kernel = kernel or Exponentials()
    return Marked(family) if marks else family


def checked_size(M: Size, objective: Objective) -> Size:
    """M, if it is a number of components, "auto" or None."""
    if objective.kernel.has_tail:
        if M not in (None, 1, "auto"):
            raise ValueError(f"M is {M!r}, but a power law is one component. Leave M out.")
        return M or 1
    if isinstance(M, str) and M != "auto":
        raise ValueError(f'M is {M!r}. Give "auto", or a whole number from 1 to {MAX_COMPONENTS}.')
    return M if M is None or isinstance(M, str) else whole("M", M, 1, MAX_COMPONENTS)


def estimate(objective: Objective, M: Size) -> Estimate:
    """The full search. A number of components is the paper's estimator; the rest pay tolls."""
    if M == "auto":
        return earned(objective)
    search = search_for(objective)
    if M is None:
        return _two_slots(search)
    *_, summits = search.ladder(M)
    return Estimate.of(objective, summits, "given", _one_more(search, summits[0].point))


def ladder(objective: Objective, M: int) -> list[Estimate]:
    """The estimates with 1, 2, ..., M components. The search passes through them all anyway."""
    search = search_for(objective)
    rungs = list(search.ladder(M))
    larger = [[point for point, converged in rung if converged] for rung in rungs[1:]]
    larger.append(_one_more(search, rungs[-1][0].point))
    return [Estimate.of(objective, a, "given", b) for a, b in zip(rungs, larger, strict=True)]


def refit(objective: Objective, M: int, earlier: Estimate, tolerance: float = EXACTLY) -> Estimate:
    """One climb from an earlier estimate, which may be of other events or another model."""
    theta = objective.kernel.resume(earlier.triggering, M)
    own, mode = objective.background.resume(earlier.curve.plain())
    return Estimate.of(objective, [Search(objective).resume(theta, own, mode, tolerance)], "given")


def _one_more(search: Search, point: Point) -> list[Point]:
    """A quick look for a missing component: a climb at each time scale that promises to pay."""
    starts = search.promising(point, least=FAST_TOLL / 2)
    return [trip.summit.point for trip in search.trips(starts, Explored(), 0.05)]


def rough_search(objective: Objective) -> Search:
    """A search that polishes only where there are spikes: there, nothing else shows an optimum."""
    return search_for(objective, polish=objective.background.is_rugged)


def earned(objective: Objective, hints: Sequence[Estimate] = ()) -> Estimate:
    """Grow the kernel for as long as a new component pays its toll.

    hints: estimates under other backgrounds, whose kernels are tried too.
    """
    search = rough_search(objective)
    rungs = [search.untriggered()]
    for summits in search.ladder(min(MOST, objective.kernel.most)):
        before = _choose(objective, rungs)
        rungs.append([s for s in summits if objective.all_used(s.point.x)])
        if _choose(objective, rungs) is before:
            break
    for hint in hints:
        known = [summit.point for rung in rungs for summit in rung]
        theta = objective.kernel.resume(hint.triggering, min(hint.size, objective.kernel.most))
        x = np.concatenate([theta, objective.background.guess(0.5, 1000.0)])
        point, converged = search.climb((x, None), search.plan.roughly, known)
        if converged and objective.all_used(point.x) and not search.among(known, point):
            rungs.append([Summit(point, True)])
    best = _choose(objective, rungs)
    others = [summit for rung in rungs for summit in rung if summit is not best]
    return Estimate.of(objective, [polished(search, best), *others], "auto")


def from_hints(objective: Objective, M: int, hints: Sequence[Estimate]) -> Estimate:
    """The best of a rough climb from each of some estimates under other kernels."""
    starts = []
    for hint in hints:
        if hint.objective.model == objective.model:
            own = hint.objective.split(hint.point.x)[1]
        else:
            own = objective.background.guess(max(1 - hint.best.branching_ratio, 0.1), 1e3)
        starts.append((np.append(objective.kernel.resume(hint.triggering, M), own), None))
    return Estimate.of(objective, rough_search(objective).explore(starts, None), "auto")


def _two_slots(search: Search) -> Estimate:
    """The paper's estimator with M = 2, except that a slow component must pay its toll."""
    objective = search.objective
    one, two = search.ladder(SLOTS)
    best = _choose(objective, [two, one], fast_is_free=True)
    if time_scales(objective, one[0].point)[0] > FAST:  # even the first is slow
        best = _choose(objective, [two, one, search.untriggered()], fast_is_free=True)
    point, converged = best if best is two[0] else polished(search, best)
    full = np.sum(objective.components(point.x).ratios > 1e-3) == SLOTS
    larger = _one_more(search, point) if full else []
    while len(point.x) < len(two[0].point.x):
        point = objective.with_idle(point, EXACTLY)
    others = [summit for summit in two if not search.among([point], summit.point)]
    return Estimate.of(objective, [Summit(point, converged), *others], "slow toll", larger)


def _choose(
    objective: Objective, rungs: list[list[Summit]], *, fast_is_free: bool = False
) -> Summit:
    """The best after tolls. Ties go to the first, and a climb that did not end must lead by far."""
    eligible = [s for rung in rungs for s in rung if s.converged or s is rung[0]]
    values = [
        after_tolls(objective, point, fast_is_free=fast_is_free) - (0 if converged else FAR)
        for point, converged in eligible
    ]
    return next(s for s, value in zip(eligible, values, strict=True) if value >= max(values) - 1e-6)


def polished(search: Search, rough: Summit) -> Summit:
    """A rival was climbed only roughly. If its last digits lead up a spike, stay below."""
    exact = search.finish(rough.point.x, rough.point) if rough.converged else rough
    return exact if exact.converged else Summit(rough.point, False)
