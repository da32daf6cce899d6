"""The search on a long record, where a climb is dear enough to be worth a thread of its own.

Starts are climbed two at a time, and neither knows of the other. That holds on one thread too, so
the result does not depend on the number of threads.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice
from threading import Event

from ..model.objective import TRIALS_AT_ONCE, Objective
from ..numerics import Array, Point
from ..numerics.threads import Crew
from .climbing import EXACTLY, Climber, Explored, Summit, Trip
from .search import Search
from .starts import Start

LONG = 50_000  # events
ROUGHLY = 0.02  # a long record has long flat ridges, and only the winner need reach their ends


def search_for(objective: Objective, *, polish: bool = True) -> Search:
    """The search that suits this many events."""
    kind = LongSearch if len(objective.timeline.events) >= LONG else Search
    return kind(objective, polish=polish)


class _Helper(Climber):
    """One thread's climber. Only the main thread hears Ctrl+C, so it must be told."""

    def __init__(self, objective: Objective, halted: Event) -> None:
        super().__init__(objective)
        self.halted = halted

    def evaluate(self, x: Array, near: Point | None, tolerance: float) -> Point:
        if self.halted.is_set():
            raise InterruptedError
        return super().evaluate(x, near, tolerance)


class LongSearch(Search):
    """See the top of this file."""

    def __init__(self, objective: Objective, *, polish: bool = True) -> None:
        super().__init__(objective, polish=polish)
        self.plan, halted = self.plan._replace(roughly=ROUGHLY), Event()
        first = _Helper(objective, halted)
        self.crew = Crew(first, lambda: _Helper(objective.but(), halted), halted)

    def with_trials(self, parent: Point, trials: list[Array]) -> Iterator[Point]:
        batches = [trials[k : k + TRIALS_AT_ONCE] for k in range(0, len(trials), TRIALS_AT_ONCE)]
        for points in self.crew.map(lambda s, b: list(s.objective.with_trials(parent, b)), batches):
            yield from points

    def trips(self, starts: Iterable[Start], seen: Explored, tolerance: float) -> Iterator[Trip]:
        starts = iter(starts)
        job = partial(Climber.trip, tolerance=tolerance, seen=seen)
        while pair := list(islice(starts, 2)):
            yield from list(self.crew.map(job, pair))

    def polish_and_look(self, x: Array, near: Point | None) -> tuple[Summit, Point]:
        jobs: list[Callable[[Climber], Summit]] = [
            lambda search: search.climb((x, near), EXACTLY),
            lambda search: Summit(search.evaluate(x, None, self.plan.roughly), False),
        ]
        summit, fresh = self.crew.map(lambda search, job: job(search), jobs)
        return summit, fresh.point
