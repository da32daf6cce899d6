"""The search for the best optimum: grow the kernel one component at a time, from several starts.

Real data has rival optima, in the time scales and in the smoothness. Nothing here is random.
"""

import os
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import chain, islice
from queue import SimpleQueue
from typing import Any

import numba
import numpy as np

from ..model.objective import TRIALS_AT_ONCE, Objective
from ..numerics import Array, Point, promised_gain
from .local import EXACTLY, Ends, Explored, LocalOptimiser, LocalOptimum, Run, Start, value_of

SPIKE = 15.0  # more than a nearly singular H adds to the log evidence before a run gives up
FAR = 100.0  # an optimum this far below a run that failed is never the best of its size
BEAM_WIDTH = 10.0  # how far behind the best an optimum may be, and still be grown
LONG = 50_000  # events. From here on, a run is dear enough to be worth a thread of its own
ROUGHLY = 0.02  # a long record has long flat ridges, and only the best run need reach their ends


class Search(LocalOptimiser):
    """Finds the optima of one objective."""

    def __init__(self, objective: Objective, *, polish: bool = True) -> None:
        super().__init__(objective)
        self.polish = polish  # take the best optimum of each model order to its last digits?

    def nested_fits(self, M: int) -> Iterator[Ends]:
        """The optima, best first, with 1, 2, ..., M components. A failure may come last."""
        seen = Explored()
        found = self.explore(self.first_starts(seen.optima), None, seen)
        yield found
        for _ in range(1, M):
            found = self.explore(self._starts_from(found), found[0])
            yield found

    def untriggered(self) -> Ends:
        """The optima with no component at all."""
        guess = self.objective.background.guess
        return self.explore([(guess(1, V), None) for V in self.plan.stiffness], None)

    def runs(self, starts: Iterable[Start], seen: Explored, tolerance: float) -> Iterator[Run]:
        """A run from each start. The caller adds to `seen` as they come."""
        return (self.run(start, tolerance, seen) for start in starts)

    def _starts_from(self, parents: Ends) -> Iterator[Start]:
        best = parents[0].point
        for parent, converged in parents[: self.plan.beam]:
            if parent is best or (converged and parent.value > best.value - BEAM_WIDTH):
                yield from self.promising(parent, self.plan.least)
        yield from self.restarts(best)

    def explore(
        self, starts: Iterable[Start], parent: LocalOptimum | None, seen: Explored | None = None
    ) -> Ends:
        """One model order: the best optimum, its rivals, and any failure far ahead of them."""
        optima, ends = self._survey(starts, seen or Explored())
        best = None
        while optima and not best:
            first = optima.pop(0)
            point, converged = self.finish(first.x, first) if self.polish else (first, True)
            best = LocalOptimum(point, True) if converged else None
            ends += [point, first]
        if best and (twin := self._higher_twin(best.point)):
            optima.insert(0, best.point)
            best = twin
        gained = best.point.value - parent.point.value if best and parent else np.inf
        if parent and (not best or gained < 1e-6):
            # With α = 0 for the new component, a larger M does at least as well as a smaller.
            # This also settles ties, in which rounding would choose the inactive component's β.
            optima[:0] = [best.point] if best else []
            ends.append(self.objective.with_inactive(parent.point, EXACTLY))
            best, gained = LocalOptimum(ends[-1], True) if parent.converged else None, 0.0
        highest = max(ends, key=value_of)
        if not best or highest.value > best.point.value + SPIKE:
            highest = self._least_inflated(ends, parent)
        # A spike inflates the evidence a little, so an unfinished run must lead by far to win:
        # by twice what the optimum itself has gained from the new component.
        if not best or highest.value > best.point.value + np.clip(2 * gained, 2 * SPIKE, FAR):
            optima[:0] = [best.point] if best else []
            best = LocalOptimum(highest, False)
        found = [best, *(LocalOptimum(p, True) for p in optima if not self.among([best.point], p))]
        if highest.value > best.point.value + SPIKE:
            found.append(LocalOptimum(highest, False))  # too far ahead to pass over in silence
        return found

    def _higher_twin(self, best: Point) -> LocalOptimum | None:
        """A better optimum right beside this one. Which of two such a run finds is luck."""
        theta, own = self.objective.split(best.x)
        for other in self.objective.background.nudges(own):
            start = np.concatenate([theta, other]), None
            end = self.maximise(start, self.plan.roughly, [best])
            is_higher = end.converged and end.point.value > best.value + 10 * self.plan.roughly
            if is_higher and self.polish:
                end = self.finish(end.point.x, end.point)
            if is_higher and end.converged:
                return end
        return None

    def _least_inflated(self, ends: list[Point], parent: LocalOptimum | None) -> Point:
        """Of the highest ends of runs, the one that is most nearly level, and so off any spike.

        In a long record some stretch nearly always has a singular H, and then the true top of a
        broad hill is a narrow spike on it.
        """
        highest = sorted(ends, key=value_of, reverse=True)[:10]
        exact = [self.objective.evaluate(point.x, point, EXACTLY) for point in highest]
        top = max(exact, key=value_of)
        floor = max(top.value - SPIKE, parent.point.value if parent else -np.inf)
        return min(
            (point for point in exact if point.value > floor),
            key=lambda p: promised_gain(p, self.objective.bounds(p.x)),
            default=top,
        )

    def _survey(self, starts: Iterable[Start], seen: Explored) -> tuple[list[Point], list[Point]]:
        """A rough run from each start. Returns distinct optima, best first, and failures."""
        tried: set[bytes] = set()
        failures: list[Point] = []

        def untried(starts: Iterable[Start]) -> Iterator[Start]:
            for x, near in starts:
                key = np.clip(x, *self.objective.bounds(x)[:2]).tobytes()  # a fixed V repeats some
                if key not in tried:
                    tried.add(key)
                    yield x, near

        for group in (starts, self.after_failures(failures, seen.optima)):
            runs = self.runs(untried(group), seen, self.plan.roughly)
            for (point, converged), joined, path in runs:
                if converged or joined:
                    seen.visited += path
                if not joined and not self.among(seen.optima, point):
                    (seen.optima if converged else failures).append(point)
        return sorted(seen.optima, key=value_of, reverse=True), failures


def thread_count() -> int:
    """Two, unless we are told one, or are already one of several workers.

    Each thread needs its own work arrays, and jobs come in pairs. joblib and dask tell their
    worker processes through OMP_NUM_THREADS.
    """
    alone = threading.current_thread() is not threading.main_thread()
    told = os.environ.get("OMP_NUM_THREADS") == "1" or numba.config.NUMBA_NUM_THREADS == 1
    return 1 if alone or told else 2


class LongSearch(Search):
    """Makes two runs at a time, on threads: compiled loops let go of Python's lock.

    Neither run knows of the other. That holds on one thread too, so the result is the same.
    """

    def __init__(self, objective: Objective, *, polish: bool = True) -> None:
        super().__init__(objective, polish=polish)
        self.plan = self.plan._replace(roughly=ROUGHLY)
        self._free: SimpleQueue[LocalOptimiser] = SimpleQueue()
        self._free.put(LocalOptimiser(objective, self.halted))

    def map(self, job: Callable[[LocalOptimiser, Any], Any], tasks: Sequence[Any]) -> list[Any]:
        """The result of each task, in order."""

        def work(task: Any) -> Any:
            worker = self._free.get()
            try:
                return job(worker, task)
            finally:
                self._free.put(worker)

        if (count := min(thread_count(), len(tasks))) < 2:
            return list(map(work, tasks))
        while self._free.qsize() < count:
            self._free.put(LocalOptimiser(self.objective.replace(), self.halted))
        with ThreadPoolExecutor(count) as pool:
            try:
                return list(pool.map(work, tasks))
            except BaseException:
                self.halted.set()
                raise

    def with_trials(self, parent: Point, trials: list[Array]) -> Iterator[Point]:
        batches = [trials[k : k + TRIALS_AT_ONCE] for k in range(0, len(trials), TRIALS_AT_ONCE)]
        found = self.map(lambda worker, some: list(worker.with_trials(parent, some)), batches)
        return chain.from_iterable(found)

    def runs(self, starts: Iterable[Start], seen: Explored, tolerance: float) -> Iterator[Run]:
        starts = iter(starts)
        while pair := list(islice(starts, 2)):
            yield from self.map(partial(LocalOptimiser.run, tolerance=tolerance, seen=seen), pair)

    def polish_and_look(self, x: Array, near: Point | None) -> tuple[LocalOptimum, Point]:
        polish = partial(LocalOptimiser.maximise, start=(x, near), tolerance=EXACTLY)
        look = partial(LocalOptimiser.evaluate, x=x, near=None, tolerance=self.plan.roughly)
        end, cold = self.map(lambda worker, job: job(worker), [polish, look])
        return end, cold


def search_for(objective: Objective, *, polish: bool = True) -> Search:
    """The search that suits this many events."""
    kind = LongSearch if len(objective.events) >= LONG else Search
    return kind(objective, polish=polish)
