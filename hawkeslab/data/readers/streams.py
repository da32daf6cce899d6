"""Several streams of events, from one file or from one file each."""

import copy
from collections.abc import Mapping
from contextlib import ExitStack
from typing import Any

import numpy as np
import pandas as pd

from ...events import MAX_EVENTS, Events
from ...events.checks import MAX_STREAMS
from ...events.clock import SECOND, seconds_in
from ...model.timeline import MIN_EVENTS
from .event_columns import choose_rows
from .event_files import one_file
from .options import Stated
from .table import Table, open_table


def stream_options(source: Any, by: Any, where: Any, encoding: Any) -> dict[str, dict[str, Any]]:
    """For each stream of one file, the options with which `read_events` reads it.

    The column `by` names each row's stream. Without it, each column is a stream.
    """
    with ExitStack() as archives:
        table = open_table(one_file(source, archives), Stated(encoding=encoding), MAX_EVENTS)
        if by is None and table.rows.sequences:
            by = "sequence"
        if by is None:
            if len(table.header) < 2 or not all(table.header):
                raise ValueError("Give a file or a named column for each stream, or --by COLUMN.")
            return {name: {"column": name, "missing": "drop"} for name in table.header}
        if where:
            choose_rows(table, where)
        names = _stream_names(table, table.position(by))
    return {name: {"where": {**where, by: name}} for name in names}


def _stream_names(table: Table, column: int) -> "pd.Index[str]":
    """The values of a column that have enough rows to be fitted."""
    table.frame = table.peek([column], MAX_EVENTS)
    codes, text = table.distinct(column)
    table.require((text != "").to_numpy()[codes], column, "the name of a stream")
    counts = text.iloc[codes].value_counts().sort_index()
    is_large_enough = counts >= MIN_EVENTS
    if is_large_enough.sum() > MAX_STREAMS or len(counts) > 10 * MAX_STREAMS:
        raise ValueError(
            f"{table.name}: column {table.title(column)} has {len(counts):,} values, past the "
            f"limit of {MAX_STREAMS} streams. Choose some with --where."
        )
    for name, count in counts[~is_large_enough].items():
        table.warn(f"{name!r} has only {count} row(s), too few to fit, and is left out.")
    return counts.index[is_large_enough]


def in_one_window(streams: Mapping[str, Events]) -> dict[str, Events]:
    """The streams in one window, which runs from the first event of any to the last."""
    _require_one_clock(list(streams.values()))
    epoch = min((one.epoch for one in streams.values() if one.epoch is not None), default=None)
    windows = {name: _window_since(epoch, events) for name, events in streams.items()}
    start = min(opens for opens, _ in windows.values())
    end = max(closes for _, closes in windows.values())
    return {
        name: _widened(events, (start, end), windows[name][0] - start, epoch)
        for name, events in streams.items()
    }


def _require_one_clock(streams: list[Events]) -> None:
    if len({(one.epoch is None, one.unit) for one in streams}) > 1:
        raise ValueError("Some files hold dates and some plain numbers. Write their times alike.")
    if len({one.clock for one in streams}) > 1:
        raise ValueError("Some files' times have a zone and some have none. Write them all alike.")


def _window_since(epoch: np.datetime64 | None, events: Events) -> tuple[float, float]:
    """A stream's window, counted from an earlier date."""
    shift = 0.0
    if epoch is not None and events.epoch is not None:
        shift = float((events.epoch - epoch) / SECOND) / (seconds_in(events.unit) or 1)
    return float(events.window[0] + shift), float(events.window[1] + shift)


def _widened(
    events: Events, window: tuple[float, float], head_start: float, epoch: np.datetime64 | None
) -> Events:
    """The same events in a window that opens earlier by `head_start`."""
    wide = copy.copy(events)
    wide.window = window
    wide.duration = window[1] - window[0]
    wide.elapsed = np.minimum(events.elapsed + head_start, wide.duration)
    wide.times = wide.elapsed + window[0]
    wide.stamps = events.stamps + head_start
    wide.centres = events.centres + head_start
    wide.leads = events.leads + [[head_start], [0]]
    wide.epoch = epoch
    wide.origin = None if events.origin is None else epoch
    return wide
