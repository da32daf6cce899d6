"""Download trades from the Taiwan Futures Exchange."""

import datetime
from functools import partial
from pathlib import Path
from typing import Any

from requests import Response

from ...numerics import Seed
from ..hours import HOURS
from ..readers.trades.options import check_options
from ..sessions import Session
from .cache import Cache, Folder, is_whole_archive
from .daily_files import download_days, read_days
from .dates import Day, finished_weekdays, last_finished_day
from .http import Client

ADDRESS = "https://www.taifex.com.tw/file/taifex/Dailydownload/DailydownloadCSV"
# This period holds the 30 trading days on offer, even around the New Year holidays.
PERIOD_ON_OFFER = datetime.timedelta(days=60)


def fetch_taifex(
    start: Any = None,
    end: Any = None,
    *,
    product: str = "MTX",
    hours: Any = HOURS,
    coarsen: int | None = None,
    seed: Seed = 0,
    cache: Folder = None,
) -> list[Session]:
    """Download trades of futures from the Taiwan Futures Exchange. Its terms of use apply.

    Parameters
    ----------
    start, end : str or date, optional
        The first and the last day. Without `end`, one day. Without either, all the days on offer,
        which are the last 30 trading days.
    product : str
        The exchange's code: "MTX" is the mini index future, and "TX" the large one.
    hours, coarsen, seed
        As for `read_sessions`. The hours are by default 08:45 to 13:45, Taipei time.
    cache : path, optional
        The folder that keeps downloads. By default, the user's cache folder.

    Returns
    -------
    list of Session
        One for each day. A weekday without a usable file is left out, with a warning.
    """
    where = {"product": str(product).upper()}
    options = check_options(hours=hours, seed=seed, coarsen=coarsen, where=where)
    wants_all_on_offer = start is None and end is None
    if wants_all_on_offer:
        end = last_finished_day()
        start = end - PERIOD_ON_OFFER

    download = partial(_download_day, Client(), Cache(cache, is_whole_archive))
    files = download_days(finished_weekdays(start, end), download)
    if wants_all_on_offer and files.paths:
        # The days before the oldest file are no longer on offer, and need no warning.
        oldest = min([*files.paths, *files.faults])
        files.days = [day for day in files.days if day >= oldest]
    advice = "It has none for holidays, and offers only the last 30 trading days."
    return read_days(files, options, "TAIFEX", advice)


def _download_day(client: Client, cache: Cache, day: Day) -> Path | None:
    name = f"Daily_{day:%Y_%m_%d}.zip"

    def save(reply: Response) -> Path | None:
        # For a day without a file, the exchange sends a web page with the status of a success.
        is_zip = reply.content.startswith(b"PK")
        return cache.keep(name, reply.content) if is_zip else None

    return cache.find(name) or client.ask(f"{ADDRESS}/{name}", save)
