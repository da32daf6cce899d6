"""`study`: fit every model to every day, and gather the results."""

import warnings
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
from tqdm import tqdm

from ..alerts import DataWarning, HawkesWarning, WindowWarning
from ..data.sessions import Session
from ..events import MAX_EVENTS, positive, whole
from .cache import DayCache, cache_folder, estimator_version
from .days import describe, excerpt, how_made, pick_examples, portrait
from .doubts import about_all_kinds
from .records import DEFAULT_K, Record
from .tables import Study
from .workers import fit_in_parallel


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
        The number of processes, or −1 for one on each core. Results agree to six digits.
    other_k : list of int, optional
        More values of k for the spline, for Table III. Pass () to skip these fits, which makes the
        study four times faster.
    max_timescale : float, optional
        The longest 1/β allowed. By default, the length of the window.
    cache : bool or path, optional
        A folder for finished days, so that an interrupted study resumes. True uses your cache
        folder, or HAWKESLAB_CACHE if that is set. False turns the cache off.
    progress : bool, optional
        Show a progress bar.

    Returns
    -------
    Study

    Examples
    --------
    >>> study = hl.study(hl.stand_in("2016-02-01"), other_k=(), n_jobs=1, cache=False)
    >>> study.scores().shape
    (4, 4)
    """
    days = _checked_days(sessions)
    settings = _checked_settings(other_k, max_timescale)
    day_cache = DayCache(cache_folder(cache), settings)
    records = _fit_days(days, settings, day_cache, n_jobs=n_jobs, progress=progress)
    result = _gather(days, records, settings)
    _warn(result)
    return result


def _checked_days(sessions: Iterable[Session]) -> list[Session]:
    """The sessions in order of date."""
    is_one_item = isinstance(sessions, Session | str | Path)
    given = [sessions] if is_one_item else list(sessions)
    days = [day for day in given if isinstance(day, Session)]
    if not days or len(days) < len(given):
        raise ValueError("A study needs sessions. Get them from hl.read_sessions or hl.stand_in.")

    date, count = Counter(day.date for day in days).most_common(1)[0]
    if count > 1:
        raise ValueError(
            f"{date} appears {count} times. Give each day once, and study one market at a time."
        )
    return sorted(days, key=lambda day: day.date)


def _checked_settings(other_k: Sequence[int], max_timescale: float | None) -> Record:
    """The options that affect a day's record, named as the arguments of `fit_day`."""
    all_k = {whole("k", k, 2, MAX_EVENTS) for k in other_k}
    if max_timescale is not None:
        max_timescale = positive("max_timescale", max_timescale)
    return {"other_k": sorted(all_k - {DEFAULT_K}), "max_timescale": max_timescale}


def _fit_days(
    days: list[Session], settings: Record, cache: DayCache, *, n_jobs: int, progress: bool
) -> list[Record]:
    """A record for each day. A day is fitted only if the cache does not have it."""
    records = {}
    to_fit = {}
    for number, day in enumerate(days):
        cached = cache.get(day.events)
        if cached:
            records[number] = cached
        else:
            to_fit[number] = day.events

    with tqdm(total=len(days), initial=len(records), unit="day", disable=not progress) as bar:
        for number, record in fit_in_parallel(to_fit, settings, n_jobs):
            records[number] = record
            cache.put(to_fit[number], record)
            bar.update()
    return [records[number] for number in range(len(days))]


def _gather(days: list[Session], records: list[Record], settings: Record) -> Study:
    """Join the days' records, and what the figures need, into one study."""
    rows = []
    fitted_days = []
    curves = {}
    for day, record in zip(days, records, strict=True):
        if "fits" in record:
            fitted_days.append(day)
            curves[day.date] = record.pop("drawn")  # only the example days keep their curves
        rows.append(describe(day) | record)
    if not fitted_days:
        raise ValueError(f"No day could be fitted. On {days[0].date}: {records[0]['error']}")

    examples = pick_examples(fitted_days)
    content = {
        "settings": settings | {"estimator": estimator_version()},
        "made": how_made(days, settings),
        "synthetic": any(day.synthetic for day in days),
        "source": _source(days),
        "days": rows,
        "true_background": _true_background(fitted_days),
        "excerpt": excerpt(examples[0]),
        "examples": [portrait(day, drawn=curves[day.date]) for day in examples],
    }
    return Study(content)


def _source(days: list[Session]) -> str:
    """A label for the data. It names the grid of prices too, since the analyst chose that."""
    if any(day.synthetic for day in days):
        return "synthetic stand-in"

    markets = {_market(day) for day in days}
    label = markets.pop() if len(markets) == 1 else "your data"
    grids = sorted({day.coarsen for day in days})
    if grids != [1]:
        sizes = "/".join(str(grid) for grid in grids)
        label += f", grid of {sizes} ticks"
    return label


def _market(day: Session) -> str:
    if not day.exchange:
        return "your data"
    product = day.contract.split()[0]
    return f"{day.exchange} {product}"


def _true_background(days: list[Session]) -> list[float] | None:
    """The median over the days of the true μ, by minute, if every day has a truth."""
    if not all(day.truth for day in days):
        return None
    middles_of_minutes = np.arange(30, days[0].events.duration, 60)
    rates = [day.truth.mu(middles_of_minutes) for day in days]
    return list(np.median(rates, axis=0).tolist())


def _warn(result: Study) -> None:
    """Warn of the failed days, of hours that are too wide, and of the fits' own warnings."""
    for date, reason in result.failures.items():
        warnings.warn(DataWarning(f"{date} is left out of every average. {reason}"), stacklevel=3)

    fits = result.fits
    has_window_warning = fits["warnings"].str.contains("Window")
    short_days = fits["date"][has_window_warning].nunique()
    if short_days:
        message = (
            f"On {short_days} of {len(result.days)} days the trades start late or end early, which "
            "inflates the branching ratios. Set the hours to those of this market."
        )
        warnings.warn(WindowWarning(message), stacklevel=3)

    summary = about_all_kinds(fits)
    if summary:
        advice = "These fits stay in the averages. study.doubts() counts them by model and kind."
        warnings.warn(HawkesWarning(f"{summary} {advice}"), stacklevel=3)
