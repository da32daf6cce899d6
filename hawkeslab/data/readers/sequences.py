"""A file that lists several sequences gives one record for each."""

from dataclasses import replace

import numpy as np

from ...events import Events
from ...events.clock import infer_resolution
from ...events.pauses import MAX_PAUSES
from ...numerics import Whole
from .event_columns import EventColumns
from .options import Options
from .records import Records
from .stamps import Stamps
from .table import Table
from .to_events import to_events


def sequence_numbers(table: Table) -> Whole | None:
    """The sequence of each chosen row, or None unless there are several sequences."""
    if not isinstance(table.rows, Records) or table.rows.sequences < 2:
        return None
    numbers: Whole = table.rows.frame["sequence"].to_numpy(int)[table.frame.index]
    return numbers if len(np.unique(numbers)) > 1 else None


def to_records(
    table: Table, columns: EventColumns, stamps: Stamps, options: Options, numbers: Whole
) -> list[Events]:
    """The events of each sequence. A given window applies to all of them."""
    groups = np.split(np.arange(len(numbers)), np.flatnonzero(np.diff(numbers)) + 1)
    _check_readable(table, len(groups))
    # One short sequence cannot show the step of the clock, but the whole file can.
    resolution = None
    if stamps.kind == "number":
        resolution = infer_resolution(np.sort(stamps.values).astype(float)) or None
    # Each sequence must get other random numbers for its ties.
    options = replace(options, seed=np.random.default_rng(options.seed))

    name, frame = table.name, table.frame
    records = []
    for rows in groups:
        own_stamps = stamps.only(rows)
        if np.ptp(own_stamps.values) > 0:
            table.name = f"{name}, sequence {numbers[rows[0]]}"
            table.frame = frame.iloc[rows]
            records.append(to_events(table, columns, own_stamps, options, resolution))
    table.name, table.frame = name, frame

    if not records:
        raise ValueError(f"{name} has no sequence with two different times. Check the file.")
    listed = len(groups) if options.where else table.rows.sequences
    if len(records) < listed:
        table.warn(
            f"{listed - len(records):,} of {listed:,} sequences have fewer than two different "
            "times, and are left out. Without these quiet ones the background comes out too high."
        )
    return records


def _check_readable(table: Table, count: int) -> None:
    if count > MAX_PAUSES:
        raise ValueError(
            f"{table.name} holds {count:,} sequences, past the limit of {MAX_PAUSES:,}. Choose "
            'some, as in where={"sequence": range(1000)}.'
        )
    if table.format == "gaps":
        raise ValueError(
            f"{table.name} holds {count:,} sequences, and waiting times are read for one at a "
            'time. Pick it by its number from 0, as in where={"sequence": 0}.'
        )
