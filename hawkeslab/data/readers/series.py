"""`read_events` for the command line and for reports: with its notes, and for several streams."""

import copy
import warnings
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np

from ...events import MAX_EVENTS, Events
from ...events.arguments import MAX_STREAMS
from ...events.clock import SECOND, seconds_in
from ...events.warning_types import DataWarning
from ...model.timeline import MIN_EVENTS
from .event_files import one_table, read_events
from .files import find_files
from .table import Table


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
        wide.times = wide.elapsed + start
        wide.window = (start, end)
        wide.duration = end - start
        wide.epoch = min(epochs, default=None)
        wide.origin = None if events.origin is None else wide.epoch
    return moved
