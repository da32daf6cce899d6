"""Download earthquakes from the catalogue of the U.S. Geological Survey."""

import csv
import datetime
import hashlib
import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlencode

import numpy as np
from numpy.typing import ArrayLike, NDArray
from requests import Response

from ...alerts import warn
from ...events import Events, Ties
from ...events.clock import SECOND, seconds_in
from ...numerics import Array
from ...numerics.progress import progress
from .cache import Cache, Folder, discard
from .dates import read_moment, utc_now
from .failures import Damaged, DownloadError
from .http import Client

ADDRESS = "https://earthquake.usgs.gov/fdsnws/event/1"
MAX_EARTHQUAKES = 20_000  # the service's own limit for a query


class Catalogue(NamedTuple):
    """The earthquakes in one answer of the service."""

    times: NDArray[np.datetime64]
    magnitudes: Array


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
    first = read_moment("start", start)
    last = read_moment("end", end)
    # An answer about the future would stay in the cache, and its end would look like a quiet time.
    if not first < last <= utc_now():
        raise ValueError(f"The period is {first} to {last}. Give start < end, both in the past.")
    unit_seconds = seconds_in(str(unit))
    if not unit_seconds:
        raise ValueError(f"unit is {unit!r}. Give s, minutes, hours, days or years.")

    query = _query(first, last, min_magnitude, region)
    path = _download(query, Cache(cache, _is_whole_catalogue))
    origin = np.datetime64(first)
    closing = np.datetime64(last)
    catalogue = _earthquakes_between(path, origin, closing)

    events = Events(
        (catalogue.times - origin) / SECOND / unit_seconds,
        (0, (closing - origin) / SECOND / unit_seconds),
        ties=ties,
        unit=unit,
        origin=origin,
        label=f"USGS earthquakes of magnitude {min_magnitude:g} and above, from {first.date()}",
        marks=catalogue.magnitudes if marks else None,
    )
    events.clock = "UTC"
    return events


def _query(
    first: datetime.datetime,
    last: datetime.datetime,
    min_magnitude: float,
    region: Sequence[float] | None,
) -> str:
    """The part of the address that says which earthquakes are wanted."""
    # The service drops fractions of a second, so the end is rounded up to a whole second.
    rounded_up = last + datetime.timedelta(microseconds=999_999)
    (magnitude,) = _finite_numbers("min_magnitude", min_magnitude, count=1)
    fields: dict[str, str | float] = {
        "eventtype": "earthquake",  # The catalogue also holds quarry blasts and the like.
        "orderby": "time-asc",
        "starttime": first.isoformat(timespec="seconds"),
        "endtime": rounded_up.isoformat(timespec="seconds"),
        "minmagnitude": magnitude,
    }
    if region is not None:
        fields.update(_region_fields(region))
    return urlencode(fields)


def _region_fields(region: Sequence[float]) -> dict[str, float]:
    south, north, west, east = _finite_numbers("region", region, count=4)
    latitudes_fit = -90 <= south < north <= 90
    longitudes_fit = -360 <= west < east <= min(360, west + 360)
    if not (latitudes_fit and longitudes_fit):
        raise ValueError(
            f"region is {region!r}. Give degrees (south, north, west, east), up to 360 wide."
        )
    return {"minlatitude": south, "maxlatitude": north, "minlongitude": west, "maxlongitude": east}


def _finite_numbers(name: str, value: ArrayLike, count: int) -> list[float]:
    array = np.ravel(value)
    are_numbers = array.dtype.kind in "iuf"
    if not are_numbers or len(array) != count or not np.isfinite(array).all():
        raise ValueError(f"{name} is {value!r}. Give {count} finite number(s).")
    return [float(number) for number in array]


def _download(query: str, cache: Cache) -> Path:
    """The file that answers a query.

    Nothing marks the end of an answer, so only the service's own count shows that all rows have
    come. A file that could not be counted gets another name, and the next call tries again.
    """
    url = f"{ADDRESS}/query?format=csv&{query}"
    stem = f"usgs-{hashlib.sha256(url.encode()).hexdigest()[:16]}"
    counted_name = f"{stem}-counted.csv"
    uncounted_name = f"{stem}.csv"
    cached = cache.find(counted_name)
    if cached:
        return cached

    client = Client()
    try:
        count = _ask_count(client, query)
    except DownloadError as error:
        path = cache.find(uncounted_name) or _ask_rows(client, url, cache, uncounted_name, count=0)
        warn(
            "The USGS gave no count, so the catalogue may be cut short. Call again to check it. "
            f"The cause: {error}"
        )
        return path
    if count > MAX_EARTHQUAKES:
        raise ValueError(
            f"{count:,} earthquakes match, and the service gives {MAX_EARTHQUAKES:,} at most. "
            "Raise min_magnitude, or narrow the query."
        )
    return _ask_rows(client, url, cache, counted_name, count)


def _ask_count(client: Client, query: str) -> int:
    url = f"{ADDRESS}/count?{query}"
    text = client.ask(url, lambda reply: reply.text.strip())
    if not text or not text.isdecimal():
        raise DownloadError(f"{url} did not answer with a number.")
    return int(text)


def _ask_rows(client: Client, url: str, cache: Cache, name: str, count: int) -> Path:
    """Download a catalogue, which must hold at least `count` earthquakes."""

    def save(reply: Response) -> Path:
        catalogue = _parse(reply.content)
        sent = len(catalogue.times) if catalogue else 0
        if sent < count:
            raise Damaged(f"sent a damaged answer, with {sent:,} of {count:,} earthquakes.")
        return cache.keep(name, reply.content)

    with progress("downloading"):
        path = client.ask(url, save)
    if path is None:
        raise DownloadError(f"{ADDRESS}/query is not there (HTTP 404). Check the USGS's web site.")
    return path


def _earthquakes_between(path: Path, first: np.datetime64, last: np.datetime64) -> Catalogue:
    catalogue = _parse(path.read_bytes())
    if catalogue:
        is_within = (catalogue.times >= first) & (catalogue.times <= last)
        if np.count_nonzero(is_within) >= 2:
            return Catalogue(catalogue.times[is_within], catalogue.magnitudes[is_within])
    discard(path)  # The answer may have been wrong, and the next call should not rest on it.
    raise ValueError("Fewer than 2 earthquakes match. Lower min_magnitude, or widen the query.")


def _is_whole_catalogue(path: Path) -> bool:
    return _parse(path.read_bytes()) is not None


def _parse(content: bytes) -> Catalogue | None:
    """The earthquakes in an answer, or None unless every row is whole."""
    if content and not content.startswith(b"time,"):
        return None
    try:
        rows = list(csv.DictReader(io.StringIO(content.decode()), strict=True))
        # DictReader puts None in a row that has too many cells, or too few.
        if any(None in row or None in row.values() for row in rows):
            return None
        # NumPy reads any year, where pandas may stop at 1678.
        times = np.array([row["time"].removesuffix("Z") for row in rows], dtype="datetime64[us]")
        magnitudes = np.array([row.get("mag") or "nan" for row in rows], dtype=float)
    except (ValueError, csv.Error):
        return None
    if np.isnat(times).any():
        return None
    return Catalogue(times, magnitudes)
