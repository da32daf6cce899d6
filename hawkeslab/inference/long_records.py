"""The search of a long record, which makes two runs at a time on threads."""

import os
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import chain, islice
from queue import SimpleQueue
from typing import Any, TypeVar

import numba

from ..model.objective import TRIALS_AT_ONCE, Objective
from ..numerics import Array, Point
from . import tuning
from .local import Explored, LocalOptimiser, LocalOptimum, Run, Start
from .search import Search

Task = TypeVar("Task")
Result = TypeVar("Result")


def search_for(objective: Objective, *, polish: bool = True) -> Search:
    """The search that suits this many events."""
    if len(objective.events) >= tuning.EVENTS_FOR_THREADS:
        return LongSearch(objective, polish=polish)
    return Search(objective, polish=polish)


def thread_count() -> int:
    """Two, unless the environment asks for one, or this is already one of several workers.

    joblib and dask set OMP_NUM_THREADS in their worker processes.
    """
    is_a_worker = threading.current_thread() is not threading.main_thread()
    one_is_asked = os.environ.get("OMP_NUM_THREADS") == "1" or numba.config.NUMBA_NUM_THREADS == 1
    if is_a_worker or one_is_asked:
        return 1
    return tuning.RUNS_AT_ONCE


class LongSearch(Search):
    """Makes its runs in pairs. Threads help, because compiled loops release Python's lock.

    Neither run of a pair knows what the other finds, even on one thread. So the result does not
    depend on the number of threads.
    """

    def __init__(self, objective: Objective, *, polish: bool = True) -> None:
        super().__init__(objective, polish=polish)
        self.plan = self.plan._replace(roughly=tuning.LONG_RECORD_TOLERANCE)
        self._idle_workers: SimpleQueue[LocalOptimiser] = SimpleQueue()
        self._idle_workers.put(LocalOptimiser(objective, self.halted))

    def runs(self, from_starts: Iterable[Start], seen: Explored, tolerance: float) -> Iterator[Run]:
        def run(worker: LocalOptimiser, start: Start) -> Run:
            return worker.run(start, tolerance, seen)

        remaining = iter(from_starts)
        while pair := list(islice(remaining, tuning.RUNS_AT_ONCE)):
            yield from self.map(run, pair)

    def with_trials(self, parent: Point, trials: list[Array]) -> Iterator[Point]:
        def try_batch(worker: LocalOptimiser, first: int) -> list[Point]:
            return list(worker.with_trials(parent, trials[first : first + TRIALS_AT_ONCE]))

        firsts = range(0, len(trials), TRIALS_AT_ONCE)
        return chain.from_iterable(self.map(try_batch, firsts))

    def polish_and_evaluate_cold(self, x: Array, near: Point | None) -> tuple[LocalOptimum, Point]:
        def polish(worker: LocalOptimiser) -> LocalOptimum:
            return worker.maximise((x, near), tuning.EXACTLY)

        def evaluate_cold(worker: LocalOptimiser) -> Point:
            return worker.evaluate(x, None, self.plan.roughly)

        jobs: list[Callable[[LocalOptimiser], Any]] = [polish, evaluate_cold]
        end, cold = self.map(lambda worker, job: job(worker), jobs)
        return end, cold

    def map(
        self, job: Callable[[LocalOptimiser, Task], Result], tasks: Sequence[Task]
    ) -> list[Result]:
        """Call `job(worker, task)` for each task, and return the results in order."""

        def work(task: Task) -> Result:
            worker = self._idle_workers.get()
            try:
                return job(worker, task)
            finally:
                self._idle_workers.put(worker)

        threads = min(thread_count(), len(tasks))
        if threads < 2:
            return [work(task) for task in tasks]

        # Each worker needs its own copy of the objective, which holds work arrays.
        while self._idle_workers.qsize() < threads:
            self._idle_workers.put(LocalOptimiser(self.objective.replace(), self.halted))
        with ThreadPoolExecutor(threads) as pool:
            try:
                return list(pool.map(work, tasks))
            except BaseException:
                self.halted.set()
                raise
