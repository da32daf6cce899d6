"""`study`: fit the days in parallel, and remember each as it finishes."""

import os
import sys
import threading
import time
import warnings
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

import joblib
import numpy as np
import platformdirs
from tqdm import tqdm

from ..alerts import DataWarning, HawkesWarning, WindowWarning
from ..data.sessions import Session
from ..events import MAX_EVENTS, Events, positive, whole
from .days import describe, excerpt, fit_day, fit_numbered_day, pick_examples, portrait
from .doubts import about_all_kinds
from .tables import DayCache, Study, estimator_version


def study(
    sessions: Iterable[Session],
    *,
    n_jobs: int = -1,
    other_k: Sequence[int] = (75, 100, 150, 200),
    max_timescale: float | None = None,
    cache: bool | str | Path = True,
    progress: bool = True,
) -> Study:
    """Fit the paper's four backgrounds, each with M = 1 to 4, to every session.

    Parameters
    ----------
    sessions : list of Session
        Trading days, from `read_sessions`, a downloader or `stand_in`.
    n_jobs : int, optional
        Processes to use; −1 is one for each core. Results agree to six digits.
    other_k : list of int, optional
        More k for the spline, for Table III. () skips them, and is four times faster.
    max_timescale : float, optional
        The longest 1/β allowed. By default, the length of the window.
    cache : bool or path, optional
        A folder for finished days, so that an interrupted study resumes. True is the user's cache
        folder (or HAWKESLAB_CACHE, if that is set), and False is none.
    progress : bool, optional
        Show a bar.

    Returns
    -------
    Study

    Examples
    --------
    >>> study = hl.study(hl.stand_in("2016-02-01"), other_k=(), n_jobs=1, cache=False)
    >>> study.scores().shape
    (4, 4)
    """
    days = _checked(sessions)
    other_k = sorted({whole("k", k, 2, MAX_EVENTS) for k in other_k} - {50})
    longest = None if max_timescale is None else positive("max_timescale", max_timescale)
    settings = {"other_k": other_k, "max_timescale": longest}
    if cache is True:
        home = os.environ.get("HAWKESLAB_CACHE") or platformdirs.user_cache_dir("hawkeslab")
        cache = Path(home, "days")
    store = DayCache(Path(cache).expanduser() if cache else None, settings)

    records = {i: record for i, day in enumerate(days) if (record := store.get(day.events))}
    # The longest days go first, so that no core is left with one of them at the end.
    to_do = sorted(set(range(len(days))) - set(records), key=lambda i: -len(days[i].events))
    tasks = [joblib.delayed(fit_numbered_day)(i, days[i].events, other_k, longest) for i in to_do]
    if tasks and joblib.effective_n_jobs(n_jobs) > 1:  # compile here, once, and not in every worker
        fit_day(Events(np.arange(20)), (), None)
    workers = {"n_jobs": n_jobs, "initializer": end_with, "initargs": (os.getpid(),)}
    parallel = joblib.Parallel(return_as="generator_unordered", batch_size=1, **workers)
    with tqdm(total=len(days), initial=len(records), unit="day", disable=not progress) as bar:
        for i, record in parallel(tasks) if tasks else ():
            records[i] = record
            store.put(days[i].events, record)
            bar.update()

    fitted = [day for i, day in enumerate(days) if "fits" in records[i]]
    if not fitted:
        raise ValueError(f"No day could be fitted. On {days[0].date}: {records[0]['error']}")
    drawn = {day.date: records[i].pop("drawn", None) for i, day in enumerate(days)}
    examples = pick_examples(fitted)
    result = Study(
        {
            "settings": settings | {"estimator": estimator_version()},
            "synthetic": any(day.synthetic for day in days),
            "source": _source(days),
            "days": [describe(day) | records[i] for i, day in enumerate(days)],
            "true_background": _true_background(fitted),
            "excerpt": excerpt(examples[0]),
            "examples": [portrait(day, drawn=drawn[day.date]) for day in examples],
        }
    )
    _warn(result)
    return result


def _checked(sessions: Iterable[Session]) -> list[Session]:
    days = [sessions] if isinstance(sessions, Session | str | Path) else list(sessions)
    checked = [day for day in days if isinstance(day, Session)]
    if not days or len(checked) < len(days):
        raise ValueError("A study needs sessions. Get them from hl.read_sessions or hl.stand_in.")
    date, count = Counter(day.date for day in checked).most_common(1)[0]
    if count > 1:
        raise ValueError(f"{date} appears {count} times. Give each day once, one market at a time.")
    return sorted(checked, key=lambda day: day.date)


def _source(days: list[Session]) -> str:
    """What the data is, for labels. The grid is the analyst's choice, so it goes with the name."""
    if any(day.synthetic for day in days):
        return "synthetic stand-in"
    names = {f"{day.exchange} {day.contract.split()[0]}" if day.exchange else "" for day in days}
    grids = "/".join(map(str, sorted({day.coarsen for day in days})))
    name = names.pop() if len(names) == 1 else ""
    return (name or "your data") + (f", grid of {grids} ticks" if grids != "1" else "")


def _true_background(days: list[Session]) -> list[float] | None:
    """The median over the days of the true μ, by minute, if every day has a truth."""
    if not all(day.truth for day in days):
        return None
    minutes = np.arange(30, days[0].events.duration, 60)
    return list(np.median([day.truth.mu(minutes) for day in days], axis=0).tolist())


def _warn(result: Study) -> None:
    for date, why in result.failures.items():
        warnings.warn(DataWarning(f"{date} is left out of every average. {why}"), stacklevel=3)
    fits = result.fits
    empty = fits["date"][fits["warnings"].str.contains("Window")].nunique()
    if empty:
        message = (
            f"On {empty} of {len(result.days)} days the trades start late or end early, which "
            "inflates the branching ratios. Set the hours to those of this market."
        )
        warnings.warn(WindowWarning(message), stacklevel=3)

    if said := about_all_kinds(fits):
        advice = "These fits stay in the averages. study.doubts() counts them by model and kind."
        warnings.warn(HawkesWarning(f"{said} {advice}"), stacklevel=3)


def end_with(parent: int) -> None:
    """Run in each worker. A killed process cannot stop its workers, so they must watch it."""
    threading.Thread(target=_watch, args=(parent,), daemon=True).start()


def _watch(parent: int) -> None:
    try:
        if sys.platform == "win32":
            import _winapi

            process = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent)
            _winapi.WaitForSingleObject(process, _winapi.INFINITE)
        else:
            while os.getppid() == parent:  # an orphan is given another parent
                time.sleep(0.5)
    finally:
        os._exit(1)
