"""Read files of trades or quotes as one session a day."""

import datetime
import tempfile
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np

from ...alerts import warn
from ...events import positive
from ...events.clock import clock_text
from ...numerics import Seed
from ...numerics.progress import progress
from ..sessions import HOURS, Session, TooFewMovements, check_options, make_session
from ..tick_filter import OffTick, check_off_tick, doubt_grid
from .exchanges import EXCHANGES, early_closes
from .files import MAX_ROWS, File, Stated, find_files, is_stand_in
from .rows import Where
from .table import Table
from .trades import ROW, Piece, split_days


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
    # A day may go on in a later file. Rows wait on disk, so that memory holds one file at most.
    with progress("reading"), tempfile.TemporaryDirectory() as disk:
        for file in find_files(source):
            if isinstance(file, File) and file.name.upper().endswith(".CHECKSUM"):
                continue  # Binance puts one beside each file, and a wildcard finds it too
            # Trades come in columns, so no line is taken for a list of times.
            table = Table(file, MAX_ROWS, Stated(dayfirst, encoding, column=columns or ()))
            for piece, rows in split_days(table, columns, span, timezone, choice):
                np.save(Path(disk, f"{piece.date} {len(days[piece.date])}.npy"), rows)
                days[piece.date].append(piece)
            del table  # or its cells would stay in memory through the next file
        every = [piece for pieces in days.values() for piece in pieces]
        if choice and every:
            files = {piece.file for piece in every}
            choice.report(every[0].file if len(files) == 1 else f"The set of {len(files)} files")
        usual = max((piece.layout.product for piece in every), default="")
        for date, pieces in sorted(days.items()):
            if usual and all(piece.products and not piece.layout.product for piece in pieces):
                skipped.append(f"{date} has no row of product {usual}")
                continue
            parts = [np.load(Path(disk, f"{date} {i}.npy")) for i in range(len(pieces))]
            rows, contracts, dropped = _join(pieces, parts)
            layout = pieces[0].layout
            try:
                session = make_session(
                    date,
                    **{field: rows[field] for field, _ in ROW},
                    hours=_widest_hours(pieces) if span is None else hours,
                    tick_size=tick_size,
                    resolution=resolution,
                    seed=seed,
                    off_tick=off_tick,
                    coarsen=grid,
                    closes=early_closes(layout.vendor, date, contracts, pieces[0].shift),
                    quotes=not layout.roles["price"],
                    dropped=dropped,
                    synthetic=any(is_stand_in(piece.file) for piece in pieces),
                )
                exchange = layout.vendor if layout.vendor in EXCHANGES else ""
                contract = contracts[int(session.contract)]
                sessions.append(replace(session, contract=contract, exchange=exchange))
            except TooFewMovements as error:
                skipped.append(f"{error} ({_extent(rows['times'])})")
            except ValueError as error:
                raise ValueError(f"{pieces[0].file}, {error}") from None

    if not sessions:
        some = "; ".join(skipped[:3]) or "no file was given"
        raise ValueError(f"No day makes a session: {some}. Check the files, and hours=.")
    if skipped:
        report = "; ".join(skipped) + ". Check hours=, which is on the file's own clock."
        warn(f"{len(skipped)} of {len(days)} days are left out: {report}")
    if (products := max(piece.products for piece in every)) > 1:
        used = [usual] if usual else sorted({session.contract for session in sessions})
        warn(
            f"There are {products:,} products, of which {', '.join(used[:5])} was used. To choose, "
            f"pass where={{'product': {(used[0].split() or [''])[0]!r}}}."
        )
    if coarsen != 1 and every[0].layout.roles["price"]:
        doubt_grid(sessions)
    return sessions


def _join(pieces: list[Piece], parts: list[Any]) -> tuple[np.ndarray, list[str], dict[str, int]]:
    """One day's rows from all of its files, their contracts' names, and the rows left out."""
    date, files = pieces[0].date, " and ".join(piece.file for piece in pieces[:2])
    if len({not piece.layout.roles["price"] for piece in pieces}) > 1:
        raise ValueError(f"{date} has both trades and quotes, as in {files}. Read them apart.")
    dropped = {why: sum(x.dropped.get(why, 0) for x in pieces) for p in pieces for why in p.dropped}
    # Files that follow each other continue a contract. Files that overlap cannot.
    order = np.argsort([rows["times"].min(initial=np.inf) for rows in parts], kind="stable")
    pieces, parts = [pieces[i] for i in order], [parts[i] for i in order]
    labels: list[list[str]] = []
    reached: dict[str, tuple[float, str]] = {}
    for piece, rows in zip(pieces, parts, strict=True):
        labels.append(list(piece.contracts))
        for code in np.unique(rows["contracts"]) if len(pieces) > 1 else ():
            name, times = piece.contracts[code], rows["times"][rows["contracts"] == code]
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
        rows["contracts"] = np.searchsorted(names, listed)[rows["contracts"]]
    return parts[0] if len(parts) == 1 else np.concatenate(parts), names, dropped


def _widest_hours(pieces: list[Piece]) -> list[str]:
    openings, closes = zip(*(piece.layout.hours for piece in pieces), strict=True)
    return [clock_text(min(openings)), clock_text(max(closes) - 86400 * (max(closes) > 86400))]


def _extent(times: np.ndarray) -> str:
    if not len(times):
        return "none of its rows is a trade"
    first, last = (datetime.timedelta(seconds=int(t)) for t in (times.min(), times.max()))
    return f"its {len(times):,} rows run from {first} to {last}"
