"""Read one series of events, or the streams of one file."""

import copy
import re
import warnings
from collections.abc import Mapping
from contextlib import ExitStack
from decimal import Decimal
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from ...alerts import DataWarning, warn
from ...events import MAX_EVENTS, Events, Ties
from ...events.checks import MAX_STREAMS
from ...events.clock import SECOND, seconds_in
from ...events.wording import length
from ...model.timeline import MIN_EVENTS
from ...numerics import Seed
from ...numerics.progress import progress
from . import unused
from .columns import SIZES
from .event_columns import choose_rows, read_times, spread_counts
from .files import MAX_ROWS, File, Stated, find_files, is_stand_in, measure
from .spellings import DAY, MISSING, NANO, read_date, split_stamp
from .stamps import Stamps
from .table import Table

WINDOWS = {"number": "numbers, such as (0, 22200)", "clock": 'clock times, such as "09:00"'}
WINDOWS["datetime"] = 'datetimes, such as ("2015-01-01", "2020-01-01 12:00")'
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
    format: str | None = None,
    encoding: str | None = None,
    crop: bool = False,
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
        "drop" leaves out the rows that have no time or mark, and says how many they are.
    counts : str or int, optional
        A column with the number of events in the period that starts at each row's time. They are
        placed at random within it, by `seed`.
    where : dict, optional
        The rows to read, as in {"symbol": "AAPL"}. A list stands for any of its values.
    marks : str or int, optional
        A column with a number for each event, such as its magnitude.
    format : str, optional
        How the times are written: a `strptime` pattern such as "%y%m%d %H%M%S"; "unix s" (or ms,
        us, ns); "times", for plain numbers; or "gaps", for waiting times. By default it is
        recognised.
    encoding : str, optional
        The text's encoding, such as "cp950". By default it is recognised.
    crop : bool, optional
        Leave out the events that lie outside `window`, and say how many they are.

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
        file, limit = one_table(source, archives), MAX_EVENTS if where is None else MAX_ROWS
        table = Table(file, limit, Stated(dayfirst, encoding, format, column, step))
        if where is not None:
            choose_rows(table, where)
        elif table.facts.get("sequences", 1) > 1:
            raise ValueError(
                f"{table.name} holds {table.facts['sequences']:,} separate sequences, and a fit "
                'takes one. Pick it by its number from 0, as in where={"sequence": 0}.'
            )
        extras = [table.position(name) for name in (counts, marks) if name is not None]
        stamps = read_times(table, missing == "drop", extras)
        if stamps.unit and unit and seconds_in(unit) != seconds_in(stamps.unit):
            raise ValueError(f"{table.name} can be read only in {stamps.unit}. Leave unit= out.")
        if format == "gaps":
            waits = (stamps.values >= 0) & (stamps.kind != "datetime")
            table.require(waits, stamps.columns[0], "a waiting time")
            stamps = stamps._replace(values=np.cumsum(stamps.values))
            window = (0, stamps.values[-1]) if window is None else window
        if stamps.columns:  # a vendor's layout has no loose ends
            if stamps.kind == "number" and not (format or stamps.unit):
                unused.report_numbers(table, stamps, step if unit else 0)
            unused.report_stamp_parts(table, stamps)
            if counts is None:
                unused.report_counts(table, stamps, extras)
            unused.report_series(table, stamps)
        edges = None if window is None else _edges(table, stamps, window)
        stamps = _within(table, stamps, edges, crop)
        sizes = None if marks is None else table.numbers(extras[0])
        unit = unit or (stamps.unit if stamps.kind == "number" else "s")
        options = {"ties": ties, "seed": seed, "marks": sizes, "unit": unit}
        return _as_events(table, stamps, edges, None if counts is None else extras[0], options)


def one_table(source: Any, archives: ExitStack) -> File | pd.DataFrame:
    """The only table in `source`, or the busiest of a day's contracts."""
    files = list(find_files(source, archives))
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
    busiest = max(named, key=lambda file: measure(file, MAX_ROWS)[0])
    warn(
        f"Of {len(files)} contracts, the one with the most rows is read: {busiest.name}. For "
        "another, give its path in that form."
    )
    return busiest


def _within(table: Table, stamps: Stamps, edges: list[Any] | None, crop: bool) -> Stamps:
    """Refuse the rows outside the window, or else leave them out."""
    if crop and not edges:
        raise ValueError("crop=True leaves out what lies outside a window. Give window= too.")
    times = stamps.utc if stamps.kind == "datetime" else stamps.values
    if not edges or (kept := (edges[0] <= times) & (times <= edges[1])).all():
        return stamps
    ends = map(pd.Timestamp, edges) if stamps.kind == "datetime" else edges
    said = f"{table.place(~kept)}: {np.sum(~kept):,} events lie outside the "
    said += "window" if stamps.kind == "clock" else "window from {} to {}".format(*ends)
    if not crop:
        raise ValueError(f"{said}, starting with this one. Widen it, or pass crop=True.")
    warn(f"{said}, starting with this one, and are left out.")
    table.frame = table.frame[kept]
    return stamps.only(kept)


def _as_events(table: Table, stamps: Stamps, edges: Any, counts: Any, options: Any) -> Events:
    times, step, epoch, period = stamps.values, table.stated.step, None, None
    if stamps.kind == "clock":
        epoch = np.datetime64(0, "ns")
        times, edges = times / step, edges and [edge / step for edge in edges]
    elif stamps.kind == "datetime" and len(times):
        start = edges[0] if edges else int(stamps.utc.min())
        # Unsigned, since centuries of nanoseconds overflow a signed difference.
        times = (stamps.utc - start).view(np.uint64) / step
        edges = edges and [0, float(edges[1] - start) / step]
        epoch = options["origin"] = np.datetime64(start, "ns")
    label = "synthetic stand-in" if is_stand_in(table.name) else ""
    leads = np.array([times, (stamps.values - stamps.utc) / step])[:, np.argsort(times)]
    if counts is not None:
        start = times.min()
        times, centres, period, stop = spread_counts(table, counts, times, options["seed"])
        edges = edges or [start, stop]
    try:
        events = Events(times, edges, resolution=period, label=label, **options)
    except ValueError as error:
        remedy = " Choose it with column=, or give format=." if "time column" in str(error) else ""
        raise ValueError(f"{table.name}: {error}{remedy}") from None
    zone = "" if stamps.offsets is None else "UTC"
    events.epoch, events.origin = epoch, events.origin if step == NANO else None
    events.clock = "time of day" if stamps.kind == "clock" else zone
    changes = np.flatnonzero(np.diff(leads[1]))  # as when summer time starts
    events.leads = leads[:, np.unique([0, *changes, *changes + 1])]
    if events.marks is None:
        events.size_column = next(filter(SIZES.fullmatch, table.header), "")
    if period:
        events.centres, events.widths = np.sort(centres) - events.window[0], period
        table.warn(
            f"{len(events):,} events are placed at random, each within the period of "
            f"{length(events, period)} that starts at its row's time. Their order and spacing "
            "within a period are made up, so triggering faster than that cannot be seen."
        )
    return events


def _edges(table: Table, stamps: Stamps, window: Any) -> list[Any]:
    """The window's two ends, on the same scale as the stamps."""
    pair = list(window) if np.iterable(window) and not isinstance(window, str) else []
    edges: list[Any] = [_edge(edge, stamps, table.stated) for edge in pair]
    if len(edges) != 2 or None in edges or not edges[0] < edges[1]:
        raise ValueError(
            f"window is {window!r}. Give a start and a later end. To match the file, they must "
            f"be {WINDOWS[stamps.kind]}."
        )
    return edges


def _edge(edge: Any, stamps: Stamps, stated: Stated) -> float | None:
    text, dayfirst = str(edge).strip(), stated.dayfirst
    date, clock, offset = split_stamp(text)
    day, other = (read_date(date, way if dayfirst is None else dayfirst) for way in (True, False))
    if stamps.kind == "datetime" and max(day, other) != MISSING:
        wall = max(day, other) * DAY + max(clock, 0)
        if offset == MISSING:  # an end with no zone is on the file's own clock
            nearest = np.argmin(np.abs(stamps.values - float(wall)))
            offset = int(stamps.values[nearest] - stamps.utc[nearest])
        return wall - offset if day == other or MISSING in (day, other) else None
    if stamps.kind == "clock" and clock != MISSING and not date:
        return clock
    try:
        number = Decimal(text)
        if stamps.kind == "number":
            return int(number) if number == int(number) and abs(number) < 2**63 else float(number)
        scaled = int(number * (stated.step if stamps.kind == "clock" else stamps.unix_step))
    except (ArithmeticError, ValueError):
        return None
    # Beside Unix times, a small number is a mistake rather than a day in 1970.
    return scaled if stamps.kind == "clock" or DAY * 365 < abs(scaled) < 2**63 else None


def read_with_notes(source: Any, **options: Any) -> tuple[Events, list[str]]:
    """`read_events`, with what it guessed or left out. A saved report must say that too."""
    with warnings.catch_warnings(record=True, action="always", category=DataWarning) as caught:
        events = read_events(source, **options)
    notes = [str(note.message) for note in caught]
    if isinstance(source, str | Path):  # a report may be passed on, so leave the folders out
        notes = [note.replace(str(Path(source)), Path(source).name) for note in notes]
    return events, notes


def stream_options(source: Any, by: Any, where: Any, encoding: Any) -> dict[str, dict[str, Any]]:
    """How to read each stream of one file: by its name in a column, or from a column of its own."""
    with ExitStack() as archives:
        table = Table(one_table(source, archives), MAX_EVENTS, Stated(encoding=encoding))
        by = "sequence" if by is None and "sequences" in table.facts else by
        if by is None:
            if len(table.header) < 2 or not all(table.header):
                raise ValueError("Give a file or a named column for each stream, or --by COLUMN.")
            return {name: {"column": name, "missing": "drop"} for name in table.header}
        if where:
            choose_rows(table, where)
        position = table.position(by)
        table.frame = table.peek([position], MAX_EVENTS)
        codes, text = table.distinct(position)
        table.require((text != "").to_numpy()[codes], position, "the name of a stream")
        counts = text.iloc[codes].value_counts().sort_index()
    if len(counts) > 10 * MAX_STREAMS or np.sum(counts >= MIN_EVENTS) > MAX_STREAMS:
        raise ValueError(
            f"{table.name}: column {table.title(position)} has {len(counts):,} values, past the "
            f"limit of {MAX_STREAMS} streams. Choose some with --where."
        )
    for name, count in counts[counts < MIN_EVENTS].items():
        table.warn(f"{name!r} has only {count} row(s), too few to fit, and is left out.")
    return {name: {"where": {**where, by: name}} for name in counts.index[counts >= MIN_EVENTS]}


def in_one_window(streams: Mapping[str, Events]) -> dict[str, Events]:
    """The streams in the window that runs from the first event of any to the last."""
    first, *others = streams.values()
    if any((s.epoch is None, s.unit) != (first.epoch is None, first.unit) for s in others):
        raise ValueError("Some files hold dates and some plain numbers. Write their times alike.")
    if any(s.clock != first.clock for s in others):
        raise ValueError("Some files' times have a zone and some have none. Write them all alike.")
    epochs = [s.epoch for s in streams.values() if s.epoch is not None]
    step, moved = seconds_in(first.unit) or 1, {}
    shifts = [float((e - min(epochs)) / SECOND) / step for e in epochs] or [0.0] * len(streams)
    edges = np.array([s.window for s in streams.values()]) + np.array(shifts)[:, None]
    start, end = float(edges.min()), float(edges.max())
    for (name, events), opens in zip(streams.items(), edges[:, 0], strict=True):
        moved[name] = wide = copy.copy(events)
        wide.elapsed = np.minimum(events.elapsed + (opens - start), end - start)
        wide.times, wide.stamps = wide.elapsed + start, events.stamps + (opens - start)
        wide.centres = events.centres + (opens - start)
        wide.window, wide.leads = (start, end), events.leads + [[opens - start], [0]]
        wide.duration = end - start
        wide.epoch = min(epochs, default=None)
        wide.origin = None if events.origin is None else wide.epoch
    return moved
