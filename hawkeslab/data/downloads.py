"""Free real data: earthquakes from the USGS, and trades from Binance, TAIFEX and SGX."""

import csv
import datetime
import hashlib
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlencode

import numpy as np
from requests import Response

from ..alerts import warn
from ..events import Events, Ties
from ..events.clock import SECOND, seconds_in
from ..numerics import Seed
from ..numerics.progress import progress
from .http import Cache, Damaged, DownloadError, Folder, ask
from .readers import read_sessions
from .sessions import HOURS, Session, check_options

USGS = "https://earthquake.usgs.gov/fdsnws/event/1/query"
BINANCE = "https://data.binance.vision/data/spot/daily/aggTrades"
TAIFEX = "https://www.taifex.com.tw/file/taifex/Dailydownload/DailydownloadCSV"
SGX = "https://links.sgx.com/1.0.0/derivatives-historical"

MAX_EARTHQUAKES = 20_000  # the service's own limit for a query
MAX_DAYS, MAX_EXCHANGE_DAYS = 31, 400
TAIFEX_DAYS = 60  # enough calendar days to hold the 30 trading days on offer, even at New Year
SGX_ANCHOR = 3479, datetime.date(2016, 1, 4)  # one file's ID, and its date
SGX_FIRST = datetime.date(2013, 4, 5)  # before it, the IDs are out of order
SGX_SLACK = 6  # how many IDs in a row may be dead or out of place

Day = datetime.date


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
    """Download the earthquakes in the USGS catalogue. The service gives 20,000 at most.

    Parameters
    ----------
    start, end : str or datetime
        The period, in UTC. Text must be ISO 8601, such as "2016-04-14".
    min_magnitude : float
        The smallest magnitude to ask for.
    region : sequence of 4 floats, optional
        South, north, west and east, in degrees: (24, 46, 122, 150) holds Japan. Across the date
        line, let east pass 180. By default, the world.
    unit : str
        The unit of time of the result.
    ties : {"raise", "jitter", "drop"}
        As for `Events`.
    marks : bool
        Whether to give each earthquake its magnitude.
    cache : path, optional
        The folder that keeps downloads. By default, the user's cache folder.

    Returns
    -------
    Events
        Counted from `start`.
    """
    first, last = _moment("start", start), _moment("end", end)
    # An answer about the future would be kept, and its empty end would look like a calm.
    if not first < last <= _now(0):
        raise ValueError(f"The period is {first} to {last}. Give start < end, both in the past.")
    if not (step := seconds_in(str(unit))):
        raise ValueError(f"unit is {unit!r}. Give s, minutes, hours, days or years.")
    # The service drops fractions of a second, so ask for whole seconds around the period.
    until = (last + datetime.timedelta(microseconds=999_999)).isoformat(timespec="seconds")
    query = {
        "eventtype": "earthquake",  # the catalogue also holds quarry blasts and the like
        "orderby": "time-asc",
        "starttime": first.isoformat(timespec="seconds"),
        "endtime": until,
        "minmagnitude": _numbers("min_magnitude", min_magnitude, 1)[0],
    }
    if region is not None:
        south, north, west, east = edges = _numbers("region", region, 4)
        if not (-90 <= south < north <= 90 and -360 <= west < east <= min(360, west + 360)):
            raise ValueError(
                f"region is {region!r}. Give degrees (south, north, west, east), up to 360 wide."
            )
        keys = ("minlatitude", "maxlatitude", "minlongitude", "maxlongitude")
        query.update(zip(keys, edges, strict=True))
    rows, times = _catalogue(_usgs_file(query, cache).read_bytes())
    origin, closing = np.datetime64(first), np.datetime64(last)
    within = (times >= origin) & (times <= closing)
    if within.sum() < 2:
        raise ValueError("Fewer than 2 earthquakes match. Lower min_magnitude, or widen the query.")
    events = Events(
        (times[within] - origin) / SECOND / step,
        (0, (closing - origin) / SECOND / step),
        ties=ties,
        unit=unit,
        origin=origin,
        label=f"USGS earthquakes of magnitude {min_magnitude:g} and above, from {first.date()}",
        marks=np.array([row["mag"] or "nan" for row in rows], float)[within] if marks else None,
    )
    events.clock, events.origin = "UTC", events.origin if step == 1 else None
    return events


def _usgs_file(query: dict[str, Any], folder: Folder) -> Path:
    """The service streams rows with no footer, so only its own count shows that all have come."""
    url = f"{USGS}?format=csv&{urlencode(query)}"
    cache = Cache(folder, lambda path: _catalogue(path.read_bytes())[1] is not None)
    name, count = f"usgs-{hashlib.sha256(url.encode()).hexdigest()[:16]}", None
    if path := cache.find(f"{name}-counted.csv"):
        return path
    with suppress(ValueError):  # the query itself will show what is wrong
        count = ask(f"{USGS.removesuffix('query')}count?{urlencode(query)}", lambda x: int(x.text))
    if count and count > MAX_EARTHQUAKES:
        raise ValueError(
            f"{count:,} earthquakes match, and the service gives {MAX_EARTHQUAKES:,} at most. "
            "Raise min_magnitude, or narrow the query."
        )
    name += ".csv" if count is None else "-counted.csv"

    def save(reply: Response) -> Path:
        if count and (sent := len(_catalogue(reply.content)[0])) < count:
            raise Damaged(f"sent a damaged answer, with {sent:,} of {count:,} earthquakes.")
        return cache.keep(name, reply.content)

    with progress("downloading"):
        if not (path := cache.find(name) or ask(url, save)):
            raise DownloadError(f"{USGS} is not there (HTTP 404). Check the USGS's web site.")
    if count is None:
        warn("The USGS gave no count, so the catalogue may be cut short. Call again to check it.")
    return path


def _catalogue(content: bytes) -> tuple[list[dict[str, str]], Any]:
    """The rows of a USGS answer, and their times. There are none unless every row is whole."""
    with suppress(ValueError, KeyError, csv.Error):
        rows = list(csv.DictReader(io.StringIO(content.decode()), strict=True))
        whole = not any(None in (*row, *row.values()) for row in rows)
        if whole and content[:5] in (b"time,", b""):
            # NumPy reads any year, where pandas may stop at 1678.
            return rows, np.array([row["time"].removesuffix("Z") for row in rows], "M8[us]")
    return [], None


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
        One for each day. A day without a file is left out, with a warning.
    """
    if not re.fullmatch(r"[^\W_]{2,30}", str(symbol)):
        raise ValueError(f'symbol is {symbol!r}. Give letters and digits, such as "BTCUSDT".')
    check_options(hours, tick_size, seed, coarsen)  # before a long download
    days, pair, store = _days(start, end, MAX_DAYS), symbol.upper(), Cache(cache, _is_archive)

    def fetch(day: Day) -> Path | None:
        name = f"{pair}-aggTrades-{day}.zip"
        url = f"{BINANCE}/{quote(pair)}/{quote(name)}"
        return store.find(name) or ask(url, lambda x: store.keep(name, _checked(url, x.content)))

    advice = "Check the symbol and the date. A day's file appears on the day after."
    paths = _present("Binance", _each(days, fetch), advice)
    return read_sessions(paths, hours=hours, tick_size=tick_size, seed=seed, coarsen=coarsen)


def _checked(url: str, content: bytes) -> bytes:
    """The content, if it has the SHA-256 that Binance publishes beside it."""
    text = None
    with suppress(DownloadError):
        text = ask(f"{url}.CHECKSUM", lambda reply: reply.text.lower())
    if not (published := re.match(r"\s*([0-9a-f]{64})\b", text or "")):
        warn(f"{url} has no checksum to be had, so only the archive's own check was made.")
    elif published[1] != hashlib.sha256(content).hexdigest():
        raise Damaged("arrived damaged: it fails its checksum.")
    return content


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
        One for each day. A weekday without a file is left out, with a warning.
    """
    check_options(hours, None, seed, coarsen)
    latest, store = _latest_day(), Cache(cache, _is_archive)
    on_offer = start is None and end is None
    if on_offer:
        start, end = latest - datetime.timedelta(TAIFEX_DAYS), latest

    def fetch(day: Day) -> Path | None:
        name = f"Daily_{day:%Y_%m_%d}.zip"

        def save(reply: Response) -> Path | None:  # a day without a file leads to a web page
            return store.keep(name, reply.content) if reply.content[:2] == b"PK" else None

        return store.find(name) or ask(f"{TAIFEX}/{name}", save)

    found = _each(_weekdays(start, end, latest), fetch)
    if on_offer and any(found.values()):  # that the older ones are gone is no news
        oldest = min(day for day, path in found.items() if path)
        found = {day: path for day, path in found.items() if day >= oldest}
    advice = "It has none for holidays, and offers only the last 30 trading days."
    paths, where = _present("TAIFEX", found, advice), {"product": str(product).upper()}
    return read_sessions(paths, where=where, hours=hours, coarsen=coarsen, seed=seed)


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
        One for each day. A weekday without a file is left out, with a warning.
    """
    check_options(hours, None, seed, coarsen)
    days, store = _weekdays(start, end, _latest_day()), Cache(cache, _is_archive)
    if days[0] < SGX_FIRST:
        raise ValueError(f"start is {days[0]}. SGX's files can be found only from {SGX_FIRST} on.")
    found = {day: store.find(f"WEBPXTICK_DT-{day:%Y%m%d}.zip") for day in days}
    missing, dates = [day for day in days if not found[day]], dict[int, Day | None]()

    def look(reply: Response) -> Day | None:
        """The date of a file, which is kept if it is wanted. A dead ID gives a web page."""
        name = re.search(r"WEBPXTICK_DT-(\d{8})", reply.headers.get("Content-Disposition", ""))
        day = Day.fromisoformat(name[1]) if name else None
        if name and day in found and not found[day]:
            found[day] = store.keep(f"{name[0]}.zip", reply.content)
            step()
        return day

    def date_of(number: int) -> Day | None:
        if number not in dates:
            dates[number] = ask(f"{SGX}/{number}/WEBPXTICK_DT.zip", look)
        return dates[number]

    with progress("downloading", len(missing)) as step:
        if missing:
            _walk_sgx(missing[0], missing[-1], date_of, lambda: all(found.values()))
    advice = "It may have withdrawn its older files."
    paths, where = _present("SGX", found, advice), {"product": str(product).upper()}
    return read_sessions(paths, where=where, hours=hours, coarsen=coarsen, seed=seed)


def _walk_sgx(
    first: Day, last: Day, date_of: Callable[[int], Day | None], done: Callable[[], bool]
) -> None:
    """Ask for every ID that may lie between two days. There is about one for each weekday."""
    number, day = SGX_ANCHOR
    for _ in range(4):  # each answer corrects the guess, by the weekdays that it is out
        guess = number + int(np.busday_count(day, first))
        nearby = ((i, date_of(i)) for i in range(guess, guess - SGX_SLACK, -1))
        number, day = next(((i, found) for i, found in nearby if found), (guess, first))
    number += int(np.busday_count(day, first))
    for way in (1, -1):
        i, astray = number, 0
        while astray < SGX_SLACK and not done():
            found = date_of(i)
            beyond = not found or (found > last if way > 0 else found < first)
            i, astray = i + way, astray + 1 if beyond else 0
            if abs(i - number) > 2 * MAX_EXCHANGE_DAYS:
                raise DownloadError(f"{SGX} no longer numbers its files in order of date.")


def _each(days: list[Day], fetch: Callable[[Day], Path | None]) -> dict[Day, Path | None]:
    found = {}
    with progress("downloading", len(days)) as step:
        for day in days:
            found[day] = fetch(day)
            step()
    return found


def _present(service: str, found: dict[Day, Path | None], advice: str) -> list[Path]:
    """The files that there are. A day without one is reported, and does not stop the rest."""
    missing = [str(day) for day, path in found.items() if not path]
    listed = ", ".join(missing if len(missing) < 9 else [*missing[:4], "...", *missing[-4:]])
    message = f"{service} has no file for {len(missing)} of {len(found)} days ({listed}). {advice}"
    if len(missing) == len(found):
        raise DownloadError(f"{message} If your network has a sign-in page, use it.")
    if missing:
        warn(f"{message} Those days are left out.")
    return [path for path in found.values() if path]


def _is_archive(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            filled = any(member.file_size for member in archive.infolist())
            return filled and archive.testzip() is None
    except (zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError, ValueError):
        return False


def _days(start: Any, end: Any, most: int) -> list[Day]:
    first, last = _moment("start", start).date(), _moment("end", end or start).date()
    if not 0 <= (last - first).days < most:
        raise ValueError(f"The days are {first} to {last}. Give 1 to {most} days, in order.")
    return [first + datetime.timedelta(i) for i in range((last - first).days + 1)]


def _weekdays(start: Any, end: Any, latest: Day) -> list[Day]:
    days = [day for day in _days(start, end, MAX_EXCHANGE_DAYS) if day.weekday() < 5]
    if not days or days[0] > latest:
        raise ValueError(f"No trading day from start to end is over. Give weekdays up to {latest}.")
    if days[-1] > latest:
        warn(f"The days after {latest} are not over, and are left out.")
    return [day for day in days if day <= latest]


def _latest_day() -> Day:
    """The last day that is over at 19:00 in Taipei and Singapore. Half a day must not be kept."""
    return _now(8 - 19).date()


def _now(hours_ahead: float) -> datetime.datetime:
    utc = datetime.datetime.now(datetime.UTC).replace(tzinfo=None)
    return utc + datetime.timedelta(hours=hours_ahead)


def _moment(name: str, value: Any) -> datetime.datetime:
    """A date or datetime in UTC. Text must be ISO 8601, which leaves nothing to guess."""
    text = re.sub(r"(?<=[-/])(?=\d(?!\d))", "0", str(value).strip()).replace("/", "-")
    try:
        found = datetime.datetime.fromisoformat(text + "-01-01"[len(text) - 4 :] * (len(text) < 8))
    except ValueError:
        raise ValueError(f'{name} is {value!r}. Give a date such as "2016-04-14".') from None
    return found.astimezone(datetime.UTC).replace(tzinfo=None) if found.tzinfo else found


def _numbers(name: str, value: Any, count: int) -> list[float]:
    array = np.ravel(value)
    if array.dtype.kind not in "iuf" or len(array) != count or not np.isfinite(array).all():
        raise ValueError(f"{name} is {value!r}. Give {count} finite number(s).")
    return [float(number) for number in array]
