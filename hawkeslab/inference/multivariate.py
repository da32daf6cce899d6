"""Select the components of one stream's kernel, when other streams may excite it.

The likelihood of several streams is a product over them, so each stream is a fit of its own.
"""

from itertools import islice
from typing import cast

import numpy as np

from ..model.kernels.multivariate import MultivariateTerm
from ..model.objective import Objective
from ..numerics import Point
from .estimate import Estimate
from .fitting import coarse_search, polished
from .local import LocalOptimum, Start
from .search import Search
from .selection import penalised_score

ADDITIONS_TRIED = 4  # At each step we try only this many new components: the most promising ones.


def select(objective: Objective) -> Estimate:
    """Add or drop one component at a time, for as long as the penalised score rises.

    An early component may only stand in for a later one from another stream. So every step tries to
    drop each of them.
    """
    search = coarse_search(objective)
    found = [*search.untriggered(), *next(search.nested_fits(1))]
    best = _best_of(found, objective)
    while True:
        for start in _starts_beside(best.point, search):
            end = _run_from(start, search)
            is_new = not search.among([known.point for known in found], end.point)
            if is_new:
                found.append(end)
        leader = _best_of(found, objective)
        if leader is best:
            break
        best = leader

    rivals = [end for end in found if end is not best and end.converged]
    return Estimate(objective, [polished(search, best), *rivals], "auto")


def _best_of(found: list[LocalOptimum], objective: Objective) -> LocalOptimum:
    """The highest penalised score with no inactive component. Converged runs go before others."""
    active = [end for end in found if objective.all_active(end.point.x)]
    return max(active, key=lambda end: (end.converged, penalised_score(objective, end.point)))


def _starts_beside(point: Point, search: Search) -> list[Start]:
    """Starts with one component fewer than `point`, and starts with one more."""
    kernel = cast(MultivariateTerm, search.objective.kernel)
    theta, own = search.objective.split(point.x)
    starts: list[Start] = [(np.append(fewer, own), None) for fewer in kernel.reductions(theta)]
    has_room = len(kernel.sources(theta)) < kernel.most
    if has_room:
        starts += islice(search.promising(point, search.plan.least), ADDITIONS_TRIED)
    return starts


def _run_from(start: Start, search: Search) -> LocalOptimum:
    """One run. If it leaves components inactive, they are dropped and a second run follows."""
    objective = search.objective
    end = search.maximise(start, search.plan.roughly)
    if objective.all_active(end.point.x):
        return end
    kernel = cast(MultivariateTerm, objective.kernel)
    theta, own = objective.split(end.point.x)
    x = np.append(kernel.without_inactive(theta), own)
    return search.maximise((x, None), search.plan.roughly)
