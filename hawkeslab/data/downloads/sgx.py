"""Download trades from the Singapore Exchange.

SGX addresses its files by number, and gives a file's date only in the answer. There is about one
number for each weekday, but some numbers have no file, and some are repeats or out of order.
"""

import datetime
import re
from collections.abc import Callable
from typing import Any

import numpy as np
from requests import Response

from ...alerts import warn
from ...numerics import Seed
from ...numerics.progress import progress
from ..hours import HOURS
from ..readers.trades.options import check_options
from ..sessions import Session
from .cache import Cache, Folder, is_whole_archive
from .daily_files import DailyFiles, read_days
from .dates import MAX_EXCHANGE_DAYS, Day, finished_weekdays
from .failures import BadFile, DownloadError
from .http import Client

ADDRESS = "https://links.sgx.com/1.0.0/derivatives-historical"
FIRST_DAY = datetime.date(2013, 4, 5)  # The numbers of earlier files follow no order.
# The search starts from one file whose number and date are known.
KNOWN_NUMBER = 3479
KNOWN_DAY = datetime.date(2016, 1, 4)
CORRECTIONS = 4  # How many times the estimate of a day's number is corrected.
MAX_MISSES = 6  # How many numbers in a row may have no file, or be out of order.


def fetch_sgx(
    start: Any,
    end: Any = None,
    *,
    product: str = "NK",
    hours: Any = HOURS,
    coarsen: int | None = None,
    seed: Seed = 0,
    cache: Folder = None,
) -> list[Session]:
    """Download trades of futures from the Singapore Exchange. Its terms of use apply.

    Parameters
    ----------
    start, end : str or date
        The first and the last day, from 5 April 2013 on. Without `end`, one day.
    product : str
        The exchange's code: "NK" is the Nikkei 225 future.
    hours, coarsen, seed
        As for `read_sessions`. The hours are by default the paper's, which are 08:00 to 14:10 in
        Singapore.
    cache : path, optional
        The folder that keeps downloads. By default, the user's cache folder.

    Returns
    -------
    list of Session
        One for each day. A weekday without a usable file is left out, with a warning.
    """
    where = {"product": str(product).upper()}
    options = check_options(hours=hours, seed=seed, coarsen=coarsen, where=where)
    days = finished_weekdays(start, end)
    if days[0] < FIRST_DAY:
        raise ValueError(f"start is {days[0]}. SGX's files can be found only from {FIRST_DAY} on.")
    files = _download_days(days, Cache(cache, is_whole_archive))
    return read_days(files, options, "SGX", advice="It may have withdrawn its older files.")


def _download_days(days: list[Day], cache: Cache) -> DailyFiles:
    files = DailyFiles(days)
    for day in days:
        path = cache.find(_file_name(day))
        if path:
            files.paths[day] = path

    wanted = files.missing_days()
    if wanted:
        with progress("downloading", len(wanted)) as step:
            archive = _Archive(files, cache, on_saved=step)
            number = _estimate_number(archive, wanted[0])
            _scan(archive, number, direction=1, is_beyond=lambda day: day > wanted[-1])
            _scan(archive, number, direction=-1, is_beyond=lambda day: day < wanted[0])
    return files


class _Archive:
    """SGX's numbered files. Looking up a file's date also saves the file, if it is wanted."""

    def __init__(self, files: DailyFiles, cache: Cache, on_saved: Callable[[], None]) -> None:
        self._files = files
        self._cache = cache
        self._on_saved = on_saved
        self._client = Client()
        self._dates: dict[int, Day | None] = {}

    def has_all_days(self) -> bool:
        return len(self._files.paths) == len(self._files.days)

    def date_of(self, number: int) -> Day | None:
        """The date of the file with this number, or None if there is no such file."""
        if number not in self._dates:
            self._dates[number] = None
            url = f"{ADDRESS}/{number}/WEBPXTICK_DT.zip"
            try:
                self._client.ask(url, lambda reply: self._receive(number, reply))
            except BadFile as error:
                self._note_fault(self._dates[number], error)
        return self._dates[number]

    def _receive(self, number: int, reply: Response) -> None:
        day = _date_in_reply(reply)
        self._dates[number] = day
        if day is None or day not in self._files.days or day in self._files.paths:
            return
        self._files.paths[day] = self._cache.keep(_file_name(day), reply.content)
        self._files.faults.pop(day, None)  # A repeat under another number may have been bad.
        self._on_saved()

    def _note_fault(self, day: Day | None, error: BadFile) -> None:
        if day is None:
            warn(f"One of SGX's files is skipped, and its date is unknown. {error}")
        else:
            self._files.faults[day] = str(error)


def _estimate_number(archive: _Archive, target: Day) -> int:
    """Count weekdays from a known file to the target, and repeat from the file that is found."""
    estimate = KNOWN_NUMBER + _weekdays_between(KNOWN_DAY, target)
    for _ in range(CORRECTIONS):
        for number in range(estimate, estimate - MAX_MISSES, -1):
            day = archive.date_of(number)
            if day is not None:
                estimate = number + _weekdays_between(day, target)
                break
    return estimate


def _scan(archive: _Archive, start: int, direction: int, is_beyond: Callable[[Day], bool]) -> None:
    """Ask for one number after another, until all days are found or the dates leave the range."""
    number = start
    misses = 0
    while misses < MAX_MISSES and not archive.has_all_days():
        day = archive.date_of(number)
        if day is None or is_beyond(day):
            misses += 1
        else:
            misses = 0
        number += direction
        if abs(number - start) > 2 * MAX_EXCHANGE_DAYS:
            raise DownloadError(
                f"{ADDRESS} no longer numbers its files in order of date. Download the files from "
                "SGX's web site, and pass them to read_sessions."
            )


def _date_in_reply(reply: Response) -> Day | None:
    """The date in the name of the file sent. A number without a file gives a nameless web page."""
    name = re.search(r"WEBPXTICK_DT-(\d{8})", reply.headers.get("Content-Disposition", ""))
    if not name:
        return None
    try:
        return Day.fromisoformat(name[1])
    except ValueError:
        return None


def _file_name(day: Day) -> str:
    return f"WEBPXTICK_DT-{day:%Y%m%d}.zip"


def _weekdays_between(first: Day, second: Day) -> int:
    return int(np.busday_count(first, second))
