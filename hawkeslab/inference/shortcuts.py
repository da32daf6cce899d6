"""Cheap searches that start from the fits of other models. The comparison of models uses them."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from ..model.objective import Objective
from . import starts, tuning
from .candidates import best_of
from .estimate import Estimate
from .factors import with_best_shapes
from .fitting import coarse_search, refit
from .local import Explored, Start
from .race import Race
from .selection import choose, time_scales


def quick_search(objective: Objective, hint: Estimate, race: Race, known_V: float) -> Estimate:
    """Rough runs from the kernel of another fit. A run stops when it has lost the race.

    `known_V` is the stiffness that the spline has found, or 0.
    """
    search = coarse_search(objective)
    seen = Explored(deficit=partial(race.deficit, objective))
    from_starts = _quick_starts(objective, hint, known_V)
    ends = [search.run(start, tuning.QUICKLY, seen).end for start in from_starts]
    best = choose(objective, [[end] for end in ends])
    rivals = [end for end in ends if end is not best]
    return Estimate(objective, [best, *rivals], "auto")


def _quick_starts(objective: Objective, hint: Estimate, known_V: float) -> Iterator[Start]:
    """The hint's kernel, and the kernels that this background may prefer to it."""
    background = objective.background
    stiff = tuning.HINT_V
    flexible = tuning.FLEXIBLE_HINT_V
    has_V = background.stiffness(background.guess(1, stiff)) > 0
    if has_V:  # on a long record, most of a run would be the climb to that V
        stiff = max(stiff, known_V)
        flexible = max(flexible, starts.least_V(objective, known_V))
    yield _fastest_of(hint, hint.size, objective, stiff)

    # A smooth background can have one optimum that follows short waves, and one that ignores them.
    if not (background.can_jump or background.is_rough):
        yield _fastest_of(hint, hint.size, objective, flexible)

    # The hint's slow components may only imitate this background, so drop them one at a time.
    is_fast = time_scales(hint.objective, hint.point) <= tuning.FAST_TIME_SCALE
    for size in reversed(range(int(is_fast.sum()), hint.size)):
        yield _fastest_of(hint, size, objective, flexible)

    # The hint's background may have followed changes that this one must leave to a kernel.
    if hint.size == 0:
        log_rate, V, share_taken = tuning.START_FOR_A_HINT_WITHOUT_A_KERNEL
        theta = objective.kernel.grown(np.empty(0), share_taken, log_rate)
        yield starts.cold_start(objective, theta, 1 - share_taken, V)


def _fastest_of(hint: Estimate, size: int, objective: Objective, V: float) -> Start:
    """A start with the hint's `size` fastest components."""
    kernel = hint.triggering
    fastest = kernel._replace(alpha=kernel.alpha[:size], beta=kernel.beta[:size])
    theta = objective.kernel.resume(fastest, size)
    return starts.cold_start(objective, theta, starts.background_share(fastest.ratios.sum()), V)


def quick_search_with_cycle(objective: Objective, plain: Estimate, race: Race) -> Estimate:
    """Fit a cycle's shape, with rough runs from the `plain` fit of the same model without it."""

    def search(with_shape: Objective) -> Estimate:
        nearest = refit(with_shape, plain.size, plain, tuning.QUICKLY)
        return best_of([quick_search(with_shape, plain, race, plain.stiffness), nearest])

    return with_best_shapes(objective, search)


def one_component_from(objective: Objective, hints: Sequence[Estimate], race: Race) -> Estimate:
    """Fit a kernel of one component, such as a power law, with a run from each hint.

    A run stops when it has lost the race.
    """
    search = coarse_search(objective)
    from_starts = [_one_component_like(hint, objective) for hint in hints]
    if not from_starts:  # the fits that would have been the hints have failed
        from_starts = list(starts.with_one_component(search, found=[]))
    seen = Explored(deficit=partial(race.deficit, objective))
    return Estimate(objective, search.explore(from_starts, seen=seen), "auto")


def _one_component_like(hint: Estimate, objective: Objective) -> Start:
    """A start that resembles the hint, and keeps its background if the model is the same."""
    theta = objective.kernel.resume(hint.triggering, 1)
    if hint.objective.model == objective.model:
        return np.concatenate([theta, hint.objective.own(hint.point.x)]), None
    share = starts.background_share(hint.best.branching_ratio)
    return starts.cold_start(objective, theta, share, tuning.HINT_V)
