"""Does a result depend on the seed with which tied events were spread? It is not in the paper.

Jitter moves one optimum by less than its standard error. But it also moves the scores, and so it
can decide which of two optima wins. We draw the jitter again only if there is such a contest.
"""

import copy
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from ..events import Events
from ..events.clock import inside, jitter
from ..model.objective import Objective
from ..numerics import Seed
from .candidates import Candidate
from .estimate import Estimate
from .fitting import QUICKLY
from .search import Search

DRAWS = 8  # a seed that changes the result half of the time is then missed once in 256
MOST_EVENTS = 200_000  # over all the draws together. A long record gets fewer, but at least two
CONTESTED = 5.0  # jitter seldom moves the difference between two scores by more than this
MOST_CONTENDERS = 4


def redrawn(events: Events, seed: Seed) -> Events:
    """The same stamps, spread within their clock steps again. No event moves into a pause."""
    moved = jitter(events.centres, events.widths, (0, events.duration), seed)
    other = copy.copy(events)
    other.move_to(np.where(inside(events.unobserved, moved), events.elapsed, moved))
    return other


def _other_draws(events: Events) -> Iterator[Events]:
    count = int(np.clip(MOST_EVENTS // len(events), 2, DRAWS))
    for number in range(count):
        yield redrawn(events, np.random.default_rng([number, 1]))  # no user's seed gives these


def ratio_with_another_seed(fit: Estimate, search: Callable[[Objective], Estimate]) -> float | None:
    """A ratio outside this fit's interval that the same search finds after another jitter."""
    if not len(fit.events.centres) or not fit.contenders:
        return None
    low, high = fit.interval()
    if not _is_contested(fit, low, high):
        return None
    for events in _other_draws(fit.events):
        try:
            ratio = search(fit.objective.replace(events=events)).best.branching_ratio
        except ValueError:
            continue
        if not low <= ratio <= high:
            return ratio
    return None


def _is_contested(fit: Estimate, low: float, high: float) -> bool:
    """Could an optimum with a ratio outside the interval win?"""
    objective = fit.objective
    for point, converged in fit.contenders:
        differs = not low <= objective.triggering(point.x).ratios.sum() <= high
        lead = fit.point.value - point.value if fit.rule == "given" else fit.behind(point)
        # Among spikes, the jitter also decides which optima exist, however far apart they score.
        among_spikes = not (converged and objective.background.is_unimodal(fit.point.x))
        if differs and (lead < CONTESTED or among_spikes):
            return True
    return False


def winners_with_other_seeds(candidates: Sequence[Candidate]) -> list[Candidate]:
    """The candidates with another ratio that win after another jitter. The first is the best."""
    best = candidates[0]
    events = best.objective.events
    contenders = _contenders(candidates) if len(events.centres) else []
    winners = []
    for other in _other_draws(events) if contenders else ():
        moved = [_moved_to(candidate, other) for candidate in [best, *contenders]]
        winner = max(moved, key=Candidate.score)
        if winner is not moved[0]:
            winners.append(winner)
    return winners


def _contenders(candidates: Sequence[Candidate]) -> list[Candidate]:
    """The close candidates whose ratios lie outside the intervals of all the better ones."""
    best = candidates[0]
    found, taken = list[Candidate](), [best.interval()]
    for candidate in candidates[1:]:
        is_close = candidate.score() > best.score() - CONTESTED
        is_new = not any(low <= candidate.ratio <= high for low, high in taken)
        if is_close and is_new:
            found.append(candidate)
            taken.append(candidate.interval())
    return found[:MOST_CONTENDERS]


def _moved_to(candidate: Candidate, events: Events) -> Candidate:
    """The nearest optimum of the same model, on these events."""
    objective = candidate.objective.replace(events=events)
    start = candidate.point.x, candidate.point
    point, converged = Search(objective).maximise(start, QUICKLY)
    return candidate._replace(objective=objective, point=point, converged=converged)
