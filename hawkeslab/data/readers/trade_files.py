"""Read files of trades or quotes as one session a day."""

import datetime
import tempfile
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import IO, Any
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from ...events import positive, whole
from ...events.clock import clock_text
from ...numerics import Seed
from ...numerics.progress import progress
from ..sessions import HOURS, Session, TooFewMovements, make_session, root_seed, trading_hours
from ..tick_filter import MAX_COARSEN, PAPERS_SHARE, OffTick, check_off_tick, suggested_coarsening
from .exchanges import EXCHANGES, early_closes
from .files import File, find_files, is_stand_in, warn
from .rows import Where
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
    where: Mapping[Any, Any] | None = None,
    coarsen: int | None = None,
    encoding: str | None = None,
) -> list[Session]:
    r"""Read trades or quotes, and return a Session for each day, in order of date.

    Parameters
    ----------
    source : path, open file, bytes or DataFrame
        A file, folder, archive, open file, bytes or DataFrame, or a list of these.
    hours : (str, str), optional
        The opening and the close, both included, on the file's clock (UTC for Unix times). They may
        span midnight. If none are given, a LOBSTER file's name gives its own.
    tick_size, resolution : float, optional
        The steps of the price and of the clock (in seconds). By default they are inferred for each
        day.
    seed : int or numpy.random.Generator, optional
        The source of randomness. The same seed gives the same result.
    columns : list or dict, optional
        The names of the columns in order, as in ["time", "price", "volume"], or some roles with
        their columns, as in {"price": "Close"}. By default they are recognised.
    timezone : str, optional
        The market's zone, such as "Asia/Tokyo", to convert Unix, zoned and vendors' times to.
    dayfirst : bool, optional
        Whether 01/02/2016 is in February. Needed only if no date in a file settles it.
    off_tick : {"raise", "drop"}, optional
        "drop" leaves out and counts the trades that are no multiple of tick_size.
    where : dict, optional
        The rows to read, by a role or a column, as in {"product": "TX"}.
    coarsen : int, optional
        Put prices on a grid of this many ticks before the paper's filter.
    encoding : str, optional
        The text's encoding, such as "cp950". By default it is recognised.

    Returns
    -------
    list of Session

    Examples
    --------
    >>> trades = "time,price\n" + "".join(f"2024-01-04 09:0{i}:00,{100 + i}\n" for i in range(6))
    >>> (session,) = hl.read_sessions(trades.encode())
    >>> session.kept.tolist()
    [False, False, True, True, True, True]
    """
    span, tick_size, seed, grid = check_options(hours, tick_size, seed, coarsen)
    check_off_tick(off_tick, tick_size)
    resolution = None if resolution is None else positive("resolution", resolution)
    choice = None if where is None else Where(where)
    try:
        if timezone is not None:
            ZoneInfo(timezone)
    except (KeyError, ValueError, TypeError, OSError):
        raise ValueError(f'timezone is {timezone!r}. Give a name such as "Asia/Tokyo".') from None

    days: dict[datetime.date, list[Piece]] = defaultdict(list)
    sessions, skipped = [], []
    with progress("reading"), tempfile.TemporaryFile() as disk:
        waiting = _Waiting(disk)
        for file in find_files(source, None, encoding):
            if isinstance(file, File) and file.name.upper().endswith(".CHECKSUM"):
                continue  # Binance puts one beside each file, and a wildcard finds it too
            waiting.spill()
            for piece, rows in split_days(Table(file), columns, span, dayfirst, timezone, choice):
                days[piece.date].append(piece)
                waiting.in_memory.append((piece.date, rows))
        every = [piece for pieces in days.values() for piece in pieces]
        if choice and every:
            files = {piece.file for piece in every}
            choice.report(every[0].file if len(files) == 1 else f"The set of {len(files)} files")
        usual = max((piece.product for piece in every), default="")
        for date, pieces in sorted(days.items()):
            if usual and all(piece.products and not piece.product for piece in pieces):
                skipped.append(f"{date} has no row of product {usual}")
                continue
            rows, contracts = _join(pieces, waiting.take(date))
            vendor = pieces[0].vendor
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
                    coarsen=grid,
                    closes=early_closes(vendor, date, contracts, pieces[0].shift),
                    quotes=pieces[0].quotes,
                    hidden=rows["hidden"],
                    dropped=dropped,
                    synthetic=any(is_stand_in(piece.file) for piece in pieces),
                )
                contract, exchange = (
                    contracts[int(session.contract)],
                    vendor * (vendor in EXCHANGES),
                )
                sessions.append(replace(session, contract=contract, exchange=exchange))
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
    if (products := max(piece.products for piece in every)) > 1:
        used = [usual] if usual else sorted({session.contract for session in sessions})
        warn(
            f"There are {products:,} products, of which {', '.join(used[:5])} was used. To choose, "
            f"pass where={{'product': {(used[0].split() or [''])[0]!r}}}."
        )
    if coarsen != 1 and not every[0].quotes:
        _doubt_grid(sessions)
    return sessions


def check_options(
    hours: Any, tick_size: float | None, seed: Seed, coarsen: int | None
) -> tuple[tuple[float, float] | None, float | None, int, int]:
    """These options of `read_sessions`, in the form in which it uses them."""
    return (
        None if hours is HOURS or hours is None else trading_hours(hours),
        None if tick_size is None else positive("tick_size", tick_size),
        root_seed(seed),
        1 if coarsen is None else whole("coarsen", coarsen, 1, MAX_COARSEN),
    )


def _doubt_grid(sessions: list[Session]) -> None:
    """The filter drops only a bounce of one tick. Where ticks are tiny, the bounce is wider."""
    kept = sum(len(session.events) for session in sessions)
    filtered = sum(s.dropped["price unchanged"] + s.dropped["bid-ask bounce"] for s in sessions)
    # With few trades a day, the price really does move between most of them.
    if kept > 4 * PAPERS_SHARE * (kept + filtered) and kept + filtered > 1000 * len(sessions):
        sample = sessions[:: 1 + len(sessions) // 6]
        k, share = suggested_coarsening([np.round(s.prices / s.tick_size) for s in sample])
        warn(
            f"The filter keeps {kept / (kept + filtered):.0%} of the trades, and in the paper "
            f"{PAPERS_SHARE:.0%}. Ticks this fine let the bid-ask bounce through. Pass coarsen={k} "
            f"for a coarser grid, on which it keeps about {share:.1%}, or coarsen=1 to keep this."
        )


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
