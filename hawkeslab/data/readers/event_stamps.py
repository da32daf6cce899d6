"""Step 6, stamps: load the chosen columns, and read the time of each event."""

from functools import partial

import numpy as np

from ...events import MAX_EVENTS
from ...events.clock import seconds_in
from ...numerics import Mask
from .columns import StampColumns
from .event_columns import EventColumns, as_option
from .options import Options
from .patterns import SAY_FORMAT, pattern_of
from .spellings import ALL_YEARS
from .stamps import Stamps, read_stamps
from .stamps.text import read_in_format
from .table import Table
from .trades import vendor_stamps


def read_event_stamps(table: Table, columns: EventColumns, options: Options) -> Stamps:
    """A stamp for each row that `table.frame` is left with."""
    vendors = vendor_stamps(table) if columns.is_vendors else None
    if vendors:
        return vendors

    table.years = ALL_YEARS  # a historical catalogue becomes decimal years
    if columns.candidates:
        _load(table, columns, drop_empty=options.missing == "drop")
    if pattern_of(table.format) and len(columns.candidates) == 1:
        return read_in_format(table, columns.candidates[0].time)

    table.remedy_for_empty_cells = 'Fill it in, or pass missing="drop" to leave out such rows.'
    stamps = read_stamps(table, columns.layout, columns.candidates, partial(_how_to_choose, table))
    if stamps.unit and options.unit and seconds_in(options.unit) != seconds_in(stamps.unit):
        raise ValueError(f"{table.name} can be read only in {stamps.unit}. Leave unit= out.")
    return _from_gaps(table, stamps) if table.format == "gaps" else stamps


def _load(table: Table, columns: EventColumns, drop_empty: bool) -> None:
    times = [i for candidate in columns.candidates for i in candidate.all]
    table.load([*times, *columns.extras, *columns.other_dates], as_text=True, limit=MAX_EVENTS)
    if not drop_empty:
        return
    lacks_a_part = [
        np.any([table.is_empty(i) for i in candidate.all], axis=0)
        for candidate in columns.candidates
    ]
    _drop(table, np.all(lacks_a_part, axis=0), "time")
    for column in columns.extras:
        _drop(table, table.is_empty(column), table.title(column))


def _drop(table: Table, is_empty: Mask, what: str) -> None:
    if is_empty.all():
        raise ValueError(f"{table.name}: no row has a {what}. Check the column.")
    if is_empty.any():
        share = f"{is_empty.sum():,} of {len(is_empty):,} rows"
        table.warn(f"{share} have no {what}, starting with this one, and are left out.", is_empty)
        table.frame = table.frame[~is_empty]


def _how_to_choose(table: Table, readable: list[StampColumns]) -> str:
    """A stamp in several columns is hard to name, so offer each one that could be read."""
    if any(len(candidate.all) > 1 and candidate.date for candidate in readable):
        offers = [as_option(table, one.all if one.date else one.time[:1]) for one in readable]
        return f"Choose one: pass {' or '.join(offers)}."
    remedy = f"Choose one with column=, by name or by position from 0. {SAY_FORMAT}"
    if table.header == ["", ""]:
        remedy += ' If it is one column with decimal commas, put the header "time" above it.'
    return remedy


def _from_gaps(table: Table, waits: Stamps) -> Stamps:
    is_a_wait = (waits.values >= 0) & (waits.kind != "datetime")
    table.require(is_a_wait, waits.columns[0], "a waiting time")
    return waits._replace(values=np.cumsum(waits.values))
