"""Download trades from Binance's public archive."""

import hashlib
import re
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import quote

from requests import Response

from ...alerts import warn
from ...numerics import Seed
from ..readers.trades.options import check_options
from ..sessions import Session
from .cache import Cache, Folder, is_whole_archive
from .daily_files import download_days, read_days
from .dates import Day, calendar_days
from .failures import Damaged, DownloadError
from .http import Client

ADDRESS = "https://data.binance.vision/data/spot/daily/aggTrades"
MAX_DAYS = 31  # in one call


def fetch_binance(
    symbol: str,
    start: Any,
    end: Any = None,
    *,
    hours: Any = ("00:00", "24:00"),
    tick_size: float | None = None,
    seed: Seed = 0,
    cache: Folder = None,
    coarsen: int | None = None,
) -> list[Session]:
    """Download the trades of a Binance spot pair.

    Parameters
    ----------
    symbol : str
        The pair, such as "BTCUSDT".
    start, end : str or date
        The first and the last day (UTC), at most 31 in all. Without `end`, one day.
    hours, tick_size, seed, coarsen
        As for `read_sessions`.
    cache : path, optional
        The folder that keeps downloads. By default, the user's cache folder.

    Returns
    -------
    list of Session
        One for each day. A day without a usable file is left out, with a warning.
    """
    if not re.fullmatch(r"[^\W_]{2,30}", str(symbol)):
        raise ValueError(f'symbol is {symbol!r}. Give letters and digits, such as "BTCUSDT".')
    options = check_options(hours=hours, tick_size=tick_size, seed=seed, coarsen=coarsen)
    days = calendar_days(start, end, MAX_DAYS)
    download = partial(_download_day, Client(), Cache(cache, is_whole_archive), symbol.upper())
    files = download_days(days, download)
    advice = "Check the symbol and the date. A day's file appears on the day after."
    return read_days(files, options, "Binance", advice)


def _download_day(client: Client, cache: Cache, pair: str, day: Day) -> Path | None:
    name = f"{pair}-aggTrades-{day}.zip"
    url = f"{ADDRESS}/{quote(pair)}/{quote(name)}"

    def save(reply: Response) -> Path:
        checksum = hashlib.sha256(reply.content).hexdigest()
        published = _published_checksum(client, url)
        if published and published != checksum:
            raise Damaged("arrived damaged: it fails its checksum.")
        return cache.keep(name, reply.content)

    return cache.find(name) or client.ask(url, save)


def _published_checksum(client: Client, url: str) -> str | None:
    """The SHA-256 that Binance publishes beside a file, or None with a warning."""
    message = f"{url} has no checksum that could be read, so only the archive's own check was made."
    try:
        text = client.ask(f"{url}.CHECKSUM", lambda reply: reply.text)
    except DownloadError as error:
        warn(f"{message} {error}")
        return None
    checksum = re.match(r"\s*([0-9a-f]{64})\b", text or "", re.IGNORECASE)
    if not checksum:
        warn(message)
        return None
    return checksum[1].lower()
