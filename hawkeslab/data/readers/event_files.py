"""Read one series of events, or the streams of one file."""

import copy
import datetime
import re
import warnings
from collections.abc import Mapping
from contextlib import ExitStack
from decimal import Decimal
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from ...alerts import DataWarning
from ...events import MAX_EVENTS, Events, Ties
from ...events.checks import MAX_STREAMS
from ...events.clock import SECOND, seconds_in
from ...events.wording import length
from ...model.timeline import MIN_EVENTS
from ...numerics import Array, Seed
from ...numerics.progress import progress
from . import unused
from .event_columns import choose_rows, read_times, spread_counts
from .files import MAX_ROWS, File, find_files, is_stand_in, measure, warn
from .spellings import DAY, MISSING, NANO, read_date, split_stamp
from .stamps import Stamps
from .table import Table

SIZES = re.compile(r"mag\w*|m[lw]?|size|severity", re.IGNORECASE)
# Lean keeps a day's contracts side by side, under names that start alike.
CONTRACT_OF_A_DAY = re.compile(r".*\d{8}_\w+?_tick_(trade|quote)_", re.IGNORECASE)


def read_events(
    source: Any,
    *,
    column: Any = None,
    unit: str | None = None,
    window: Any = None,
    ties: Ties = "raise",
    seed: Seed = 0,
    dayfirst: bool | None = None,
    missing: Literal["raise", "drop"] = "raise",
    counts: Any = None,
    where: Mapping[Any, Any] | None = None,
    marks: Any = None,
) -> Events:
    r"""Read event times from a table or a log: a path, an open file, bytes or a DataFrame.

    Parameters
    ----------
    source : path, open file, bytes or DataFrame
        What to read.
    column : str, int or list, optional
        The name of the time column, or its position from 0. A date and a time in two columns are a
        list of the two. By default it is recognised.
    unit : str, optional
        The unit of the result, such as "s", "minutes" or "days". Datetimes and Unix times are
        counted in it from the window's start, and clock times from midnight; the default is
        seconds. Plain numbers stay as they are: for them, it only names their unit.
    window : (float, float), optional
        (start, end), written as the file's times are; for Unix times, datetimes will do too. By
        default, from the first event to the last.
    ties, seed : str, int, optional
        As for Events.
    dayfirst : bool, optional
        Whether 01/02/2016 is in February. Needed only if no date in the file settles it.
    missing : {"raise", "drop"}, optional
        "drop" leaves out the rows that have no time, and says how many they are.
    counts : str or int, optional
        A column with the number of events in the period that starts at each row's time. They are
        placed at random within it, by `seed`.
    where : dict, optional
        The rows to read, as in {"symbol": "AAPL"}. A list stands for any of its values.
    marks : str or int, optional
        A column with a number for each event, such as its magnitude.

    Returns
    -------
    Events

    Examples
    --------
    >>> hl.read_events(b"time,place\n2024-01-01,Oslo\n2024-01-08,Bergen", unit="days")
    Events(2 events in [0, 7] days)
    """
    step = round(NANO * (seconds_in(str(unit or "s")) or 0))
    if not step:
        raise ValueError(f"unit is {unit!r}. Give ns, us, ms, s, minutes, hours, days or years.")
    if missing not in ("raise", "drop"):
        raise ValueError(f'missing is {missing!r}. Choose "raise" or "drop".')
    if counts is not None and marks is not None:
        raise ValueError("A count has no single mark. Give counts= or marks=, not both.")
    # Archives stay open to the end, since any fault is traced to its line.
    with progress("reading"), ExitStack() as archives:
        table = Table(one_table(list(find_files(source, archives))))
        if where is not None:
            choose_rows(table, where, MAX_EVENTS)
        tally = None if counts is None else table.position(counts)
        extra = tally if marks is None else table.position(marks)
        stamps = read_times(table, column, dayfirst, missing == "drop", extra, MAX_EVENTS)
        sizes = None if marks is None else table.numbers(table.position(marks))
        if stamps.unit and step != round(NANO * (seconds_in(stamps.unit) or 0)) and unit:
            raise ValueError(f"{table.name} can be read only in {stamps.unit}. Leave unit= out.")
        if stamps.columns:  # a vendor's layout has no loose ends
            unused.report_stamp_parts(table, stamps, column is not None)
            if stamps.kind == "number" and not (unit or stamps.unit):
                unused.report_serials(table, stamps)
            if counts is None:
                unused.report_counts(table, stamps, column is not None, extra)
            unused.report_series(table, stamps)
        unit = unit or stamps.unit
        return _as_events(table, stamps, unit, step, window, ties, seed, dayfirst, tally, sizes)


def one_table(files: list[File | pd.DataFrame]) -> File | pd.DataFrame:
    """The only table, or the busiest of a day's contracts."""
    if not files:
        raise ValueError("The list of files is empty. Give one file.")
    if len(files) == 1:
        return files[0]
    named = [file for file in files if isinstance(file, File)]
    days = {day and day[0] for day in (CONTRACT_OF_A_DAY.match(file.name) for file in named)}
    example = f", as in {named[0].name}" if named else ""
    if len(named) < len(files) or len(days) > 1 or None in days:
        raise ValueError(
            f"There is more than one table ({len(files):,}), and read_events takes one. Give its "
            f"path, which may lead into an archive{example}. For trades, use read_sessions."
        )
    busiest = max(named, key=lambda file: measure(file, MAX_ROWS).lines)
    warn(
        f"Of {len(files)} contracts, the one with the most rows is read: {busiest.name}. For "
        "another, give its path in that form."
    )
    return busiest


def _as_events(
    table: Table,
    stamps: Stamps,
    unit: str,
    step: int,
    window: Any,
    ties: Ties,
    seed: Seed,
    dayfirst: bool | None,
    counts: int | None,
    marks: Array | None,
) -> Events:
    times, epoch = stamps.utc if stamps.kind == "datetime" else stamps.values, None
    edges = None if window is None else _edges(window, stamps, step, dayfirst)
    if stamps.kind == "clock":
        epoch = np.datetime64(0, "ns")
        times, edges = times / step, edges and [edge / step for edge in edges]
    elif stamps.kind == "datetime":
        start, end = edges or (int(times.min()), int(times.max()))
        span = f"the window from {pd.Timestamp(start)} to {pd.Timestamp(end)}"
        outside = np.flatnonzero((times < start) | (times > end))
        if len(outside):
            raise ValueError(
                f"{table.place(table.frame.index[outside[0]])}: {len(outside):,} events lie "
                f"outside {span}, this one at {pd.Timestamp(times[outside[0]])}. Widen it."
            )
        # Unsigned, since centuries of nanoseconds overflow a signed difference.
        times = (times - start).view(np.uint64) / step
        edges = edges and [0, float(end - start) / step]
        epoch = np.datetime64(start, "ns")
    origin = epoch if stamps.kind == "datetime" else None
    name = unit or ("" if stamps.kind == "number" else "s")
    label = "synthetic stand-in" if is_stand_in(table.name) else ""
    period = None
    if counts is not None:
        start = times.min()
        times, period, stop = spread_counts(table, counts, times, seed)
        edges = [start, stop] if window is None else edges
    try:
        events = Events(
            times,
            edges,
            ties=ties,
            seed=seed,
            resolution=period,
            unit=name,
            origin=origin,
            label=label,
            marks=marks,
        )
    except ValueError as error:
        raise ValueError(f"{table.name}: {error}") from None
    zone = "" if stamps.offsets is None else "UTC"
    events.epoch, events.origin = epoch, origin if step == NANO else None
    events.clock = "time of day" if stamps.kind == "clock" else zone
    if marks is None:
        events.size_column = next(filter(SIZES.fullmatch, table.header), "")
    if period:
        warn(
            f"{table.name}: {len(events):,} events are placed at random, each within the period of "
            f"{length(events, period)} that starts at its row's time. Their order and spacing "
            "within a period are made up, so triggering faster than that cannot be seen."
        )
    return events


def _edges(window: Any, stamps: Stamps, step: int, dayfirst: bool | None) -> list[Any]:
    """The window's two ends, on the same scale as the stamps."""
    pair = list(window) if np.iterable(window) and not isinstance(window, str) else []
    edges: list[Any] = [_edge(edge, stamps, step, dayfirst) for edge in pair]
    if len(edges) != 2 or None in edges or not edges[0] < edges[1]:
        example = {
            "number": "numbers, such as (0, 22200)",
            "clock": 'clock times, such as ("09:00", "15:10")',
            "datetime": 'datetimes, such as ("2015-01-01", "2020-01-01 12:00")',
        }
        raise ValueError(
            f"window is {window!r}. Give a start and a later end. To match the file, they must "
            f"be {example[stamps.kind]}."
        )
    return edges


def _edge(edge: Any, stamps: Stamps, step: int, dayfirst: bool | None) -> float | None:
    text = (edge.isoformat() if isinstance(edge, datetime.date) else str(edge)).strip()
    date, clock, offset = split_stamp(text)
    day, other = (read_date(date, way if dayfirst is None else dayfirst) for way in (True, False))
    if stamps.kind == "datetime" and max(day, other) != MISSING:
        if offset == MISSING:  # an end with no zone is on the file's own clock
            wall = max(day, other) + max(clock, 0)
            nearest = np.argmin(np.abs(stamps.values - float(wall)))
            offset = int(stamps.values[nearest] - stamps.utc[nearest])
        clear = day == other or MISSING in (day, other)
        return max(day, other) + max(clock, 0) - offset if clear else None
    if stamps.kind == "clock" and clock != MISSING and not date:
        return clock
    try:
        number = Decimal(text)
        if stamps.kind == "number":
            return int(number) if number == int(number) and abs(number) < 2**63 else float(number)
        scaled = int(number * (step if stamps.kind == "clock" else stamps.unix_step))
    except (ArithmeticError, ValueError):
        return None
    # Beside Unix times, a small number is a mistake rather than a day in 1970.
    return scaled if stamps.kind == "clock" or DAY * 365 < abs(scaled) < 2**63 else None


def read_with_notes(source: Any, **options: Any) -> tuple[Events, list[str]]:
    """`read_events`, with what it guessed or left out. A saved report must say that too."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", DataWarning)
        events = read_events(source, **options)
    notes = [str(note.message) for note in caught]
    if isinstance(source, str | Path):  # a report may be passed on, so leave the folders out
        notes = [note.replace(str(Path(source)), Path(source).name) for note in notes]
    return events, notes


def stream_names(source: Any, column: Any) -> list[str]:
    """The values in a column that says which stream each row belongs to."""
    with ExitStack() as archives:
        table = Table(one_table(list(find_files(source, archives))))
        position = table.position(column)
        table.frame = table.peek([position], MAX_EVENTS)
        table.require(~table.gaps(position), position, "the name of a stream")
        codes, text = table.distinct(position)
        counts = text.iloc[codes].value_counts()
    names = sorted(counts.index)
    if len(names) > MAX_STREAMS:
        raise ValueError(
            f"{table.name}: column {table.title(position)} has {len(names):,} values, past the "
            f"limit of {MAX_STREAMS} streams. Choose some with --where."
        )
    if counts.min() < MIN_EVENTS:
        raise ValueError(
            f"{table.name}: {counts.idxmin()!r} in column {table.title(position)} has only "
            f"{counts.min()} row(s), too few for a stream. Correct its spelling, or choose the "
            "streams with --where."
        )
    return names


def in_one_window(streams: Mapping[str, Events]) -> dict[str, Events]:
    """The streams in the window that runs from the first event of any to the last."""
    first, *others = streams.values()
    if any((s.epoch is None, s.unit) != (first.epoch is None, first.unit) for s in others):
        raise ValueError("Some files hold dates and some plain numbers. Write their times alike.")
    epochs = [s.epoch for s in streams.values() if s.epoch is not None]
    step, moved = seconds_in(first.unit) or 1, {}
    shifts = [float((e - min(epochs)) / SECOND) / step for e in epochs] or [0.0] * len(streams)
    edges = np.array([s.window for s in streams.values()]) + np.array(shifts)[:, None]
    start, end = float(edges.min()), float(edges.max())
    for (name, events), opens in zip(streams.items(), edges[:, 0], strict=True):
        moved[name] = wide = copy.copy(events)
        wide.elapsed = np.minimum(events.elapsed + (opens - start), end - start)
        wide.times, wide.stamps = wide.elapsed + start, events.stamps + (opens - start)
        wide.window = (start, end)
        wide.duration = end - start
        wide.epoch = min(epochs, default=None)
        wide.origin = None if events.origin is None else wide.epoch
    return moved
