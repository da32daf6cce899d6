"""Does a result depend on the seed with which tied events were spread? It is not in the paper.

Jitter moves one optimum by less than its standard error. But it also changes the objective there,
so it can decide which of two optima wins. We draw the jitter again only if two optima are close.
"""

import copy
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..events import Events
from ..events.clock import inside, jitter
from ..model.objective import Objective
from ..numerics import Seed
from . import tuning
from .candidates import Candidate
from .estimate import Estimate
from .local import LocalOptimum
from .search import Search


def ratio_with_another_seed(fit: Estimate, search: Callable[[Objective], Estimate]) -> float | None:
    """A ratio outside this fit's interval that the same search finds after another jitter."""
    if not _were_jittered(fit.events) or not fit.contenders:
        return None
    low, high = fit.interval()
    if not any(_could_win(rival, fit, low, high) for rival in fit.contenders):
        return None
    for events in _other_draws(fit.events):
        try:
            ratio = search(fit.objective.replace(events=events)).best.branching_ratio
        except ValueError:
            continue
        if not low <= ratio <= high:
            return ratio
    return None


def _could_win(rival: LocalOptimum, fit: Estimate, low: float, high: float) -> bool:
    """Does this rival have a ratio outside the interval, and a chance to win with another seed?"""
    if low <= fit.objective.triggering(rival.point.x).ratios.sum() <= high:
        return False
    # Among spikes, the jitter also decides which optima exist, however far apart their values are.
    is_smooth = rival.converged and fit.objective.background.is_unimodal(fit.point.x)
    if not is_smooth:
        return True
    if fit.is_penalised:
        return fit.penalised_lead_over(rival.point) < tuning.JITTER_SWING
    return fit.point.value - rival.point.value < tuning.JITTER_SWING


def winners_with_other_seeds(candidates: Sequence[Candidate]) -> list[Candidate]:
    """The candidates with another ratio that beat the first candidate after another jitter."""
    best = candidates[0]
    if not _were_jittered(best.objective.events):
        return []
    rivals = _close_rivals(candidates)
    if not rivals:
        return []
    winners = []
    for events in _other_draws(best.objective.events):
        refitted = [_refitted(candidate, events) for candidate in [best, *rivals]]
        winner = max(refitted, key=Candidate.penalised_score)
        if winner is not refitted[0]:
            winners.append(winner)
    return winners


def _close_rivals(candidates: Sequence[Candidate]) -> list[Candidate]:
    """The close candidates whose ratios lie outside the intervals of all the better ones."""
    best, *others = candidates
    close_enough = best.penalised_score() - tuning.JITTER_SWING
    covered = [best.interval()]
    rivals = []
    for candidate in others:
        is_close = candidate.penalised_score() > close_enough
        is_covered = any(low <= candidate.ratio <= high for low, high in covered)
        if is_close and not is_covered:
            rivals.append(candidate)
            covered.append(candidate.interval())
    return rivals[: tuning.MOST_JITTER_RIVALS]


def _refitted(candidate: Candidate, events: Events) -> Candidate:
    """The nearest optimum of the same model, on these events."""
    objective = candidate.objective.replace(events=events)
    start = candidate.point.x, candidate.point
    point, converged = Search(objective).maximise(start, tuning.QUICKLY)
    return replace(candidate, objective=objective, point=point, converged=converged)


def redrawn(events: Events, seed: Seed) -> Events:
    """The same stamps, spread within their clock steps again. No event leaves the observed time."""
    moved = jitter(events.centres, events.widths, (0, events.duration), seed)
    is_in_a_pause = inside(events.unobserved, moved)
    leaves_its_record = events.record_at(moved) != events.record_at(events.elapsed)
    other = copy.copy(events)
    other.move_to(np.where(is_in_a_pause | leaves_its_record, events.elapsed, moved))
    return other


def _other_draws(events: Events) -> Iterator[Events]:
    affordable = tuning.JITTER_EVENTS // len(events)
    count = int(np.clip(affordable, tuning.FEWEST_JITTER_DRAWS, tuning.MOST_JITTER_DRAWS))
    for number in range(count):
        # A pair as the seed cannot repeat the jitter that the user's own whole number gave.
        yield redrawn(events, np.random.default_rng([number, 1]))


def _were_jittered(events: Events) -> bool:
    return len(events.centres) > 0
