"""Step 7, events: put the stamps into a window, in the user's unit."""

from typing import Any, NamedTuple

import numpy as np

from ...events import Events
from ...events.wording import length
from ...numerics import Array
from .counts import Spread, spread_counts
from .event_columns import EventColumns
from .files import is_stand_in
from .headers import SIZES
from .options import Options
from .stamps import Stamps
from .table import Table
from .window import Edges, read_window, within_window


class Times(NamedTuple):
    """Stamps and their window, as numbers in the user's unit."""

    values: np.ndarray
    window: Edges | None
    origin: np.datetime64 | None = None  # the date and time for which 0 stands


def to_events(
    table: Table,
    columns: EventColumns,
    stamps: Stamps,
    options: Options,
    resolution: float | None = None,
) -> Events:
    """The events, with what the file tells of their clock."""
    edges = _edges(table, stamps, options.window)
    if edges:
        stamps = within_window(table, stamps, edges, options.crop)
    times = _in_unit(stamps, edges, table.stated.step)
    unit = options.unit or (stamps.unit if stamps.kind == "number" else "s")
    shared = {"ties": options.ties, "seed": options.seed, "unit": unit, "origin": times.origin}

    if columns.counts is not None:
        spread = spread_counts(table, columns.counts, times.values, options.seed)
        window = times.window or spread.window
        events = _events(table, spread.times, window, resolution=spread.period, **shared)
    else:
        marks = None if columns.marks is None else table.numbers(columns.marks)
        events = _events(
            table, times.values, times.window, marks=marks, resolution=resolution, **shared
        )

    _note_the_clock(events, stamps, times, table.stated.step)
    if columns.counts is not None:
        _note_the_periods(events, spread, table)
    if columns.marks is None:
        events.size_column = next(filter(SIZES.fullmatch, table.header), "")
    return events


def _edges(table: Table, stamps: Stamps, window: Any) -> Edges | None:
    if window is None and table.format == "gaps":  # the first wait starts at 0
        window = 0, stamps.values[-1]
    return None if window is None else read_window(window, stamps, table.stated)


def _in_unit(stamps: Stamps, edges: Edges | None, step: int) -> Times:
    """Datetimes count from the window's start, and clock times from midnight."""
    if stamps.kind == "number" or not len(stamps.values):
        return Times(stamps.values, edges)
    if stamps.kind == "clock":
        window = (edges[0] / step, edges[1] / step) if edges else None
        return Times(stamps.values / step, window)
    start = edges[0] if edges else int(stamps.utc.min())
    window = (0, float(edges[1] - start) / step) if edges else None
    elapsed = (stamps.utc - start).view(np.uint64)  # centuries would overflow a signed difference
    return Times(elapsed / step, window, np.datetime64(start, "ns"))


def _events(table: Table, times: np.ndarray, window: Edges | None, **options: Any) -> Events:
    """`Events`, whose errors now name the file."""
    label = "synthetic stand-in" if is_stand_in(table.name) else ""
    try:
        return Events(times, window, label=label, **options)
    except ValueError as error:
        remedy = " Choose it with column=, or give format=." if "time column" in str(error) else ""
        raise ValueError(f"{table.name}: {error}{remedy}") from None


def _note_the_clock(events: Events, stamps: Stamps, times: Times, step: int) -> None:
    """So that pauses can be given, and results shown, on the file's own clock."""
    if stamps.kind == "clock":
        events.epoch = np.datetime64(0, "ns")
        events.clock = "time of day"
    else:
        events.epoch = times.origin
        events.clock = "" if stamps.offsets is None else "UTC"
    events.leads = _changes_of_offset(times.values, (stamps.values - stamps.utc) / step)


def _changes_of_offset(times: np.ndarray, offsets: Array) -> Array:
    """A row of times and a row of offsets, on each side of every change, as at summer time."""
    in_order = np.array([times, offsets])[:, np.argsort(times)]
    changes = np.flatnonzero(np.diff(in_order[1]))
    return np.asarray(in_order[:, np.unique([0, *changes, *changes + 1])])


def _note_the_periods(events: Events, spread: Spread, table: Table) -> None:
    events.centres = np.sort(spread.centres) - events.window[0]
    events.widths = spread.period
    table.warn(
        f"{len(events):,} events are placed at random, each within the period of "
        f"{length(events, spread.period)} that starts at its row's time. Their order and spacing "
        "within a period are made up, so triggering faster than that cannot be seen."
    )
