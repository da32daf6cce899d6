"""Read files of trades or quotes as one session a day."""

import datetime
import tempfile
from collections import Counter, defaultdict
from dataclasses import replace
from typing import IO, Any
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from ...events import positive
from ...events.clock import clock_text
from ...numerics import Seed
from ...numerics.progress import progress
from ..sessions import HOURS, Session, TooFewMovements, make_session, root_seed, trading_hours
from ..tick_filter import OffTick, check_off_tick
from .files import File, find_files, is_stand_in, warn
from .table import Table
from .trades import Piece, split_days


def read_sessions(
    source: Any,
    *,
    hours: Any = HOURS,
    tick_size: float | None = None,
    seed: Seed = 0,
    resolution: float | None = None,
    columns: Any = None,
    timezone: str | None = None,
    dayfirst: bool | None = None,
    off_tick: OffTick = "raise",
) -> list[Session]:
    """Read trades or quotes, and return a Session for each day, in order of date.

    source: a file, folder, archive, open file, bytes or DataFrame, or a list of these.
    hours: the opening and the close, both included, on the file's clock (UTC for Unix times).
        They may span midnight. If none are given, a LOBSTER file's name gives its own.
    tick_size, resolution: the steps of the price and of the clock (in seconds). By default they
        are inferred for each day.
    columns: the names of the columns in order, as in ["time", "price", "volume"], or some roles
        with their columns, as in {"price": "Close"}. By default they are recognised.
    timezone: the market's zone, such as "Asia/Tokyo", to convert Unix, zoned and vendors' times
        to.
    dayfirst: whether 01/02/2016 is in February. Needed only if no date in a file settles it.
    off_tick: "drop" leaves out and counts the trades that are no multiple of tick_size.
    """
    span = None if hours is HOURS else trading_hours(hours)
    seed = root_seed(seed)
    check_off_tick(off_tick, tick_size)
    tick_size = None if tick_size is None else positive("tick_size", tick_size)
    resolution = None if resolution is None else positive("resolution", resolution)
    try:
        if timezone is not None:
            ZoneInfo(timezone)
    except (KeyError, ValueError, TypeError, OSError):
        raise ValueError(f'timezone is {timezone!r}. Give a name such as "Asia/Tokyo".') from None

    days: dict[datetime.date, list[Piece]] = defaultdict(list)
    sessions, skipped = [], []
    with progress("reading"), tempfile.TemporaryFile() as disk:
        waiting = _Waiting(disk)
        for file in find_files(source):
            if isinstance(file, File) and file.name.upper().endswith(".CHECKSUM"):
                continue  # Binance puts one beside each file, and a wildcard finds it too
            waiting.spill()
            for piece, rows in split_days(Table(file), columns, span, dayfirst, timezone):
                days[piece.date].append(piece)
                waiting.in_memory.append((piece.date, rows))
        for date, pieces in sorted(days.items()):
            parts = waiting.take(date)
            rows, contracts = _join(pieces, parts)
            dropped: Counter[str] = Counter()
            for piece in pieces:
                dropped.update(piece.dropped)
            try:
                session = make_session(
                    date,
                    rows["time"],
                    rows["price"],
                    volumes=rows["volume"],
                    contracts=rows["contract"],
                    hours=_widest_hours(pieces) if span is None else hours,
                    tick_size=tick_size,
                    resolution=resolution,
                    seed=seed,
                    off_tick=off_tick,
                    quotes=pieces[0].quotes,
                    hidden=rows["hidden"],
                    dropped=dropped,
                    synthetic=any(is_stand_in(piece.file) for piece in pieces),
                )
                sessions.append(replace(session, contract=contracts[int(session.contract)]))
            except TooFewMovements as error:
                skipped.append(f"{error} ({_extent(rows['time'])})")
            except ValueError as error:
                raise ValueError(f"{pieces[0].file}, {error}") from None

    report = "; ".join(skipped) + ". Check hours=, which is on the file's own clock."
    if not sessions:
        some = "; ".join(skipped[:3]) or "no file was given"
        raise ValueError(f"No day makes a session: {some}. Check the files, and hours=.")
    if skipped:
        warn(f"{len(skipped)} of {len(days)} days are left out: {report}")
    return sessions


class _Waiting:
    """A day may go on in a later file. Rows wait on disk, so that memory holds one file at most."""

    def __init__(self, disk: IO[bytes]) -> None:
        self.disk = disk
        self.on_disk: dict[datetime.date, list[int]] = defaultdict(list)
        self.in_memory: list[tuple[datetime.date, NDArray[Any]]] = []

    def spill(self) -> None:
        for date, rows in self.in_memory:
            self.on_disk[date].append(self.disk.tell())
            np.save(self.disk, rows)
        self.in_memory = []

    def take(self, date: datetime.date) -> list[NDArray[Any]]:
        """A day's rows from each file, in the order read."""
        parts = []
        for offset in self.on_disk[date]:
            self.disk.seek(offset)
            parts.append(np.load(self.disk))
        parts += [rows for day, rows in self.in_memory if day == date]
        self.in_memory = [entry for entry in self.in_memory if entry[0] != date]
        return parts


def _join(pieces: list[Piece], parts: list[NDArray[Any]]) -> tuple[NDArray[Any], list[str]]:
    """One day's rows from all of its files, and the names that their contracts refer to."""
    date, files = pieces[0].date, " and ".join(piece.file for piece in pieces[:2])
    if len({piece.quotes for piece in pieces}) > 1:
        raise ValueError(f"{date} has both trades and quotes, as in {files}. Read them apart.")
    if len(pieces) > 1:
        # Files that follow each other continue a contract. Files that overlap cannot.
        order = np.argsort([rows["time"].min(initial=np.inf) for rows in parts], kind="stable")
        pieces, parts = [pieces[i] for i in order], [parts[i] for i in order]
    labels: list[list[str]] = []
    reached: dict[str, tuple[float, str]] = {}
    for piece, rows in zip(pieces, parts, strict=True):
        labels.append(list(piece.contracts))
        for code in np.unique(rows["contract"]) if len(pieces) > 1 else ():
            name, times = piece.contracts[code], rows["time"][rows["contract"] == code]
            if name in reached and times.min() < reached[name][0]:
                warn(
                    f"{reached[name][1]} and {piece.file} overlap in time on {date}. Taken as "
                    "two contracts, of which the busier is used. If they are one, merge them."
                )
                labels[-1][code] = f"{name} ({piece.file})".strip()
            else:
                reached[name] = times.max(), piece.file
    names = sorted({name for listed in labels for name in listed})
    for listed, rows in zip(labels, parts, strict=True):
        rows["contract"] = np.searchsorted(names, listed)[rows["contract"]]
    return parts[0] if len(parts) == 1 else np.concatenate(parts), names


def _widest_hours(pieces: list[Piece]) -> list[str]:
    opening = min(p.hours[0] for p in pieces)
    closing = max(p.hours[1] for p in pieces)
    return [clock_text(opening), clock_text(closing - 86400 if closing > 86400 else closing)]


def _extent(times: NDArray[Any]) -> str:
    if not len(times):
        return "none of its rows is a trade"
    first, last = (datetime.timedelta(seconds=int(t)) for t in (times.min(), times.max()))
    return f"its {len(times):,} rows run from {first} to {last}"
