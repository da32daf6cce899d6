"""Cheap searches that start from the fits of other models. The comparison of models uses them."""

from collections.abc import Sequence

import numpy as np

from ..model.objective import Objective
from . import starts, tuning
from .estimate import Estimate
from .fitting import coarse_search
from .local import Start
from .selection import choose, time_scales


def quick_search(objective: Objective, hint: Estimate) -> Estimate:
    """Rough runs from the kernel of a fit under another background.

    The hint's slow components may only imitate this background. So they are dropped one at a time,
    with a run after each.
    """
    is_fast = time_scales(hint.objective, hint.point) <= tuning.FAST_TIME_SCALE
    sizes = reversed(range(int(is_fast.sum()), hint.size + 1))
    search = coarse_search(objective)
    ends = [search.maximise(_fastest_of(hint, size, objective), tuning.QUICKLY) for size in sizes]
    best = choose(objective, [[end] for end in ends])
    rivals = [end for end in ends if end is not best]
    return Estimate(objective, [best, *rivals], "auto")


def _fastest_of(hint: Estimate, size: int, objective: Objective) -> Start:
    """A start with the hint's `size` fastest components."""
    kernel = hint.triggering
    fastest = kernel._replace(alpha=kernel.alpha[:size], beta=kernel.beta[:size])
    theta = objective.kernel.resume(fastest, size)
    V = tuning.HINT_V
    if size < hint.size:
        V = tuning.HINT_V_WITHOUT_SLOW_PARTS
    return starts.cold_start(objective, theta, starts.background_share(fastest.ratios.sum()), V)


def one_component_from(objective: Objective, hints: Sequence[Estimate]) -> Estimate:
    """Fit a kernel of one component, such as a power law, with a run from each hint."""
    search = coarse_search(objective)
    from_starts = [_one_component_like(hint, objective) for hint in hints]
    if not from_starts:  # the fits that would have been the hints have failed
        from_starts = list(starts.with_one_component(search, found=[]))
    return Estimate(objective, search.explore(from_starts), "auto")


def _one_component_like(hint: Estimate, objective: Objective) -> Start:
    """A start that resembles the hint, and keeps its background if the model is the same."""
    theta = objective.kernel.resume(hint.triggering, 1)
    if hint.objective.model == objective.model:
        return np.concatenate([theta, hint.objective.own(hint.point.x)]), None
    share = starts.background_share(hint.best.branching_ratio)
    return starts.cold_start(objective, theta, share, tuning.HINT_V)
