"""Fit days in parallel, in worker processes that end when the study's own process ends."""

import os
import sys
import threading
import time
from collections.abc import Iterator, Mapping

import joblib
import numpy as np

from ..events import Events
from .records import Record, fit_day


def fit_in_parallel(
    days: Mapping[int, Events], settings: Record, n_jobs: int
) -> Iterator[tuple[int, Record]]:
    """Yield the number and the record of each day, in the order in which they finish."""
    if not days:
        return
    if joblib.effective_n_jobs(n_jobs) > 1:
        _compile_fast_loops()

    # If the longest day went last, the other cores would be idle while it ran.
    longest_first = sorted(days, key=lambda number: len(days[number]), reverse=True)
    task = joblib.delayed(fit_numbered_day)
    parallel = joblib.Parallel(
        n_jobs=n_jobs,
        return_as="generator_unordered",
        batch_size=1,
        initializer=end_with_parent,
        initargs=(os.getpid(),),
    )
    yield from parallel([task(number, days[number], settings) for number in longest_first])


def fit_numbered_day(number: int, events: Events, settings: Record) -> tuple[int, Record]:
    """A worker's task. Days finish in any order, so each keeps its number."""
    return number, fit_day(events, **settings)


def _compile_fast_loops() -> None:
    """Fit a tiny day, so that numba compiles once here and not once in every worker."""
    fit_day(Events(np.arange(20)), other_k=(), max_timescale=None)


def end_with_parent(parent: int) -> None:
    """Run in each worker. A killed process cannot stop its workers, so they must watch it."""
    threading.Thread(target=_exit_after, args=(parent,), daemon=True).start()


def _exit_after(parent: int) -> None:
    try:
        if sys.platform == "win32":
            import _winapi

            process = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent)
            _winapi.WaitForSingleObject(process, _winapi.INFINITE)
        else:
            while os.getppid() == parent:  # when the parent ends, the system assigns another
                time.sleep(0.5)
    finally:
        os._exit(1)
