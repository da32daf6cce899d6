"""Free real data: earthquakes from the USGS and trades from Binance, downloaded once and kept."""

import csv
import datetime
import hashlib
import io
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlencode

import numpy as np
import pandas as pd
import pooch

from ..events import Events, Ties
from ..numerics import Seed
from .readers import read_events, read_sessions
from .readers.files import warn
from .sessions import Session, trading_hours

USGS = "https://earthquake.usgs.gov/fdsnws/event/1/query"
BINANCE = "https://data.binance.vision/data/spot/daily/aggTrades"
MAX_DAYS = 31
TIMEOUT = 120  # seconds of silence; a large USGS query is slow to start

Folder = str | os.PathLike[str] | None


class DownloadError(ConnectionError, ValueError):
    """A service could not be reached, or did not send what was asked for."""


def fetch_earthquakes(
    start: Any,
    end: Any,
    *,
    min_magnitude: float = 4.5,
    region: Sequence[float] | None = None,
    unit: str = "days",
    ties: Ties = "raise",
    marks: bool = False,
    cache: Folder = None,
) -> Events:
    """The earthquakes in the USGS catalogue from `start` to `end` (UTC), in days since `start`.

    region: (south, north, west, east) in degrees; (24, 46, 122, 150) holds Japan. By default,
        the world. Across the date line, let east pass 180.
    unit, ties: as for read_events. marks: give each earthquake its magnitude.
    cache: the folder that keeps downloads. By default, the user's cache folder.

    The service gives at most 20,000 earthquakes for a query.
    """
    first, last = _moment("start", start), _moment("end", end)
    # An answer about the future would be kept, and its empty end would look like a calm.
    if not first < last <= pd.Timestamp.now("UTC").tz_localize(None):
        raise ValueError(f"The period is {first} to {last}. Give start < end, both in the past.")
    query = {
        "format": "csv",
        "eventtype": "earthquake",  # the catalogue also holds quarry blasts and the like
        "orderby": "time-asc",
        "starttime": first.isoformat(),
        "endtime": last.isoformat(),
        "minmagnitude": _numbers("min_magnitude", min_magnitude, 1)[0],
    }
    if region is not None:
        south, north, west, east = edges = _numbers("region", region, 4)
        if not (-90 <= south < north <= 90 and -360 <= west < east <= 360):
            raise ValueError(f"region is {region!r}. Give (south, north, west, east) in degrees.")
        keys = ("minlatitude", "maxlatitude", "minlongitude", "maxlongitude")
        query.update(zip(keys, edges, strict=True))
    url = f"{USGS}?{urlencode(query)}"
    name = f"usgs-{hashlib.sha256(url.encode()).hexdigest()[:16]}.csv"
    advice = "A query may match 20,000 earthquakes at most: raise min_magnitude, or narrow it."
    path = _download(url, name, cache, _is_catalogue, {400: advice})
    if len(path.read_bytes().splitlines()) < 3:
        path.unlink()
        raise ValueError("Fewer than 2 earthquakes match. Lower min_magnitude, or widen the query.")
    mag = "mag" if marks else None
    events = read_events(path, column="time", unit=unit, window=(first, last), ties=ties, marks=mag)
    events.label = f"USGS earthquakes of magnitude {min_magnitude:g} and above, from {first.date()}"
    return events


def fetch_binance(
    symbol: str,
    start: Any,
    end: Any = None,
    *,
    hours: Any = ("00:00", "24:00"),
    tick_size: float | None = None,
    seed: Seed = 0,
    cache: Folder = None,
) -> list[Session]:
    """A Session for each day (UTC) of a Binance spot pair, such as "BTCUSDT".

    start, end: the first and the last day, at most 31 in all. By default, one day.
    hours, tick_size, seed: as for read_sessions.
    cache: the folder that keeps downloads. By default, the user's cache folder.
    """
    if not re.fullmatch(r"[^\W_]{2,30}", str(symbol)):
        raise ValueError(f'symbol is {symbol!r}. Give letters and digits, such as "BTCUSDT".')
    trading_hours(hours)  # refuse bad hours before a long download
    first = _moment("start", start).date()
    last = _moment("end", end or start).date()
    count = (last - first).days + 1
    if not 1 <= count <= MAX_DAYS:
        raise ValueError(f"The days are {first} to {last}. Give 1 to {MAX_DAYS} days, in order.")
    advice = "Check the symbol and the date. A day's file appears on the day after."
    pair, paths = symbol.upper(), []
    for day in range(count):
        name = f"{pair}-aggTrades-{first + datetime.timedelta(day)}.zip"
        url = f"{BINANCE}/{quote(pair)}/{quote(name)}"
        paths.append(_download(url, name, cache, _is_archive, {404: advice}, f"{url}.CHECKSUM"))
    return read_sessions(paths, hours=hours, tick_size=tick_size, seed=seed)


def _download(
    url: str,
    name: str,
    cache: Folder,
    is_sound: Callable[[Path], bool],
    advice: dict[int, str],
    checksum_url: str = "",
) -> Path:
    """The path of the kept file. pooch gives it its name only once it has passed every check."""

    def fetch(url: str, arriving: str, store: Any) -> None:
        pooch.HTTPDownloader(timeout=TIMEOUT)(url, arriving, store)
        if not is_sound(Path(arriving)):
            raise DownloadError(
                f"{url} did not send data, or sent it damaged. Try again. If your network has a "
                "sign-in page, use it."
            )
        if checksum_url and _published_hash(checksum_url) not in ("", pooch.file_hash(arriving)):
            raise DownloadError(f"{url} arrived damaged: it fails its checksum. Try again.")

    path = Path(pooch.os_cache("hawkeslab") if cache is None else cache).expanduser() / name
    if path.exists() and is_sound(path):
        return path
    try:
        if path.exists():
            warn(f"{path} is damaged, and is downloaded again.")
            path.unlink()
        # The services revise their files, so there is no fixed hash to check them against.
        store = pooch.create(path.parent, "", registry={name: None}, urls={name: url})
        store.fetch(name, downloader=fetch)
    except DownloadError:
        raise
    except OSError as error:  # which includes every error of the requests library
        status = getattr(getattr(error, "response", None), "status_code", None)
        if status:
            problem = f"was refused with HTTP {status}. {advice.get(status, 'Try again later.')}"
        elif hasattr(error, "request"):
            problem = "could not be downloaded. Check that you are online, and try again."
        else:
            problem = f"could not be saved ({error}). Give a folder you can write to as cache=."
        raise DownloadError(f"{url} {problem}") from error
    return path


def _published_hash(url: str) -> str:
    """The SHA-256 that a .CHECKSUM file gives, or "" if the service has none."""
    answer = io.BytesIO()
    try:
        pooch.HTTPDownloader(timeout=TIMEOUT)(url, answer, None)
    except OSError as error:
        if getattr(getattr(error, "response", None), "status_code", None) not in (403, 404):
            raise
    found = re.match(rb"\s*([0-9a-f]{64})\b", answer.getvalue().lower())
    return found[1].decode() if found else ""


def _is_archive(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            filled = any(member.file_size for member in archive.infolist())
            return filled and archive.testzip() is None
    except (zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError, ValueError):
        return False


def _is_catalogue(path: Path) -> bool:
    """Whether every row is whole. A query that matches nothing may get an empty answer."""
    try:
        text = path.read_text(encoding="utf-8")
        rows = [row for row in csv.reader(io.StringIO(text), strict=True) if row]
        pd.to_datetime([row[0] for row in rows[1:]], format="ISO8601", utc=True)
    except (ValueError, csv.Error):
        return False
    return not text or text.startswith("time,") and len(set(map(len, rows))) == 1


def _moment(name: str, value: Any) -> pd.Timestamp:
    """A date or datetime in UTC. Text must be ISO 8601, which leaves nothing to guess."""
    try:
        moment = pd.to_datetime(str(value), format="ISO8601", utc=True)
    except ValueError:
        moment = None
    if moment is None or pd.isna(moment):
        raise ValueError(f'{name} is {value!r}. Give a date such as "2016-04-14".')
    return moment.tz_localize(None)


def _numbers(name: str, value: Any, count: int) -> list[float]:
    array = np.ravel(value)
    if array.dtype.kind not in "iuf" or len(array) != count or not np.isfinite(array).all():
        raise ValueError(f"{name} is {value!r}. Give {count} finite number(s).")
    return [float(number) for number in array]
