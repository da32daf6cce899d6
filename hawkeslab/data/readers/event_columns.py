"""Step 5, the chosen columns: which rows are events, and which columns give their times."""

import copy
from typing import Any, NamedTuple

import numpy as np

from ...events import MAX_EVENTS
from .columns import Layout, StampColumns, find_stamp_columns, header_layout, kind_of, with_suffixes
from .options import Options
from .patterns import pattern_of
from .table import Table
from .trades import known_layout
from .where import Where


class EventColumns(NamedTuple):
    """The columns of a table that matter, by position."""

    layout: Layout
    candidates: list[StampColumns]  # for the time. If there are several, they must agree
    other_dates: list[int]  # any of these might be the events' own, if the user chose no column
    counts: int | None = None
    marks: int | None = None
    is_vendors: bool = False  # then the vendor's layout says how to read the times

    @property
    def extras(self) -> list[int]:
        """The columns that are read besides the time."""
        return [column for column in (self.counts, self.marks) if column is not None]


def choose_rows(table: Table, where: Any) -> None:
    """Keep the table to the rows that have the values in `where`."""
    if where is None:
        return
    choice = Where(where)
    layout = known_layout(table) or header_layout(table)
    columns = [i for key in choice.wanted for i in choice.columns(table, layout, key)]
    table.frame = table.peek(columns or [0], MAX_EVENTS)
    *_, chosen = choice.rows(table, layout).values()
    choice.report(table.name)
    table.frame = table.frame[chosen]


def choose_columns(table: Table, options: Options) -> EventColumns:
    """The columns that the user named, or else those that seem to give the time."""
    counts = None if options.counts is None else table.position(options.counts)
    marks = None if options.marks is None else table.position(options.marks)
    is_named = table.stated.column is not None
    layout = header_layout(table)

    asks_for_more = counts is not None or marks is not None or options.missing == "drop"
    is_plain_call = not (is_named or table.format or asks_for_more)
    if is_plain_call and known_layout(copy.copy(table)):
        return EventColumns(layout, [], [], is_vendors=True)

    candidates = _named_by_the_user(table, layout) if is_named else _recognised(table, layout)
    candidates = [one for one in candidates if counts not in one.all and marks not in one.all]
    other_dates = [] if is_named else _columns_of_dates(table)
    return EventColumns(layout, candidates, other_dates, counts, marks)


def _columns_of_dates(table: Table) -> list[int]:
    return [i for i in range(len(table.header)) if kind_of(table, i) in ("date", "datetime")]


def _recognised(table: Table, layout: Layout) -> list[StampColumns]:
    stamp = pattern_of(table.format)
    if not stamp:
        return find_stamp_columns(table, layout)
    fitting = [i for i, cells in enumerate(table.samples) if any(map(stamp.fullmatch, cells))]
    if fitting:
        return [StampColumns(time=(i,)) for i in fitting]
    # The format may span several columns, such as a date and a time.
    return [StampColumns(time=one.all) for one in find_stamp_columns(table, layout)[:1]]


def _named_by_the_user(table: Table, layout: Layout) -> list[StampColumns]:
    names = np.ravel(np.array(table.stated.column, dtype=object))
    columns = tuple(table.position(name) for name in names)
    if pattern_of(table.format):
        return [StampColumns(time=columns)]
    if len(columns) == 1:
        return _around_one_column(table, layout, columns[0])
    if not 2 <= len(columns) <= 6:
        raise ValueError(
            f"column is {table.stated.column!r}. Give one column, or a date and a time. Or give "
            "the year, month and day, followed by a time or by the hour, minute and second."
        )
    first_is_a_date = kind_of(table, columns[0], is_named_date=True) in ("date", "datetime")
    date_width = 1 if len(columns) == 2 or first_is_a_date else 3
    date, time = columns[:date_width], columns[date_width:]
    return [StampColumns(date, with_suffixes(table, time[0]) if len(time) == 1 else time)]


def _around_one_column(table: Table, layout: Layout, column: int) -> list[StampColumns]:
    """A time of day still needs its date. Any other column that was asked for stands alone."""
    if column in layout.roles["date"] and kind_of(table, column, is_named_date=True) == "date":
        return [StampColumns(date=(column,))]
    layout.roles["time"] = [column]
    layout.roles["date"] = [i for i in layout.roles["date"] if i != column]
    found = [one for one in find_stamp_columns(table, layout) if one.time[:1] == (column,)]
    has_a_clock = ":" in table.first_cell(column) or layout.clock
    return found if found and has_a_clock else [StampColumns(time=(column,))]


def as_option(table: Table, columns: tuple[int, ...]) -> str:
    """How a user would name these columns, such as column=['date', 'time']."""
    names = [table.header[i] or i for i in columns]
    return f"column={names if len(names) > 1 else names[0]!r}"
