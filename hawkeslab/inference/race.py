"""The race between models: can a fit still enter the range? It is not in the paper.

Every way of dropping a model asks `Race.deficit`. So if `tuning.WORTH_A_FULL_SEARCH` is infinite,
nothing is dropped. The tests and `benchmarks/racing.py` get the full search in that way.
"""

from collections.abc import Sequence

import numpy as np

from ..events import Events
from ..model.objective import Objective
from ..numerics import Point
from . import tuning
from .candidates import Candidate, candidates_of
from .estimate import Estimate


def pooling_allowance(events: Events) -> float:
    """How much of a lead may be due to pooling records under a wrong background. One gets 0."""
    counts = np.bincount(events.record_at(events.elapsed))
    return tuning.DOUBT_PER_POOLED_EVENT * float(len(events) - counts.max())


class Race:
    """The scores that a new model must come close to. With no `rivals`, any model can compete."""

    def __init__(self, events: Events, rivals: Sequence[Estimate]) -> None:
        scores = [one.all_penalised_scores() for one in candidates_of(*rivals)]
        margin = tuning.WORTH_A_FULL_SEARCH + pooling_allowance(events)
        if len(events) < tuning.FEWEST_EVENTS_TO_RACE:
            margin = np.inf
        self.needed = np.max(scores, axis=0, initial=-np.inf) - margin  # one for each weight

    def deficit(self, objective: Objective, point: Point) -> float:
        """What this point must still gain to compete, with the weight that favours it most."""
        scores = Candidate(objective, point, converged=True).all_penalised_scores()
        return float(np.min(self.needed - np.array(scores)))

    def is_lost_by(self, fit: Estimate) -> bool:
        """Is every optimum of this fit too far behind?"""
        return all(self.deficit(one.objective, one.point) > 0 for one in candidates_of(fit))
