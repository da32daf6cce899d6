"""Find every way in which a table's columns could give the time."""

import re
from typing import NamedTuple

from ..headers import HHMM, SIZES, plain
from ..patterns import ZONE
from ..spellings import MISSING, split_stamp
from ..table import Table
from .kinds import Kind, kind_of
from .layouts import Layout
from .parts import Parts, affixed_parts, clock_columns, date_columns, named_parts, unnamed_parts

# What may follow a time of day in a cell of its own.
SUFFIX = re.compile(rf"[AaPp]\.?[Mm]\.?|{ZONE}|[-+][01]\d:?(00|30|45)")
IDENTIFIER = re.compile("(^|_)(id|idx|index)$", re.IGNORECASE)
DATE_OR_TIME = re.compile("date|time")

Columns = tuple[int, ...]


class StampColumns(NamedTuple):
    """The columns that together make one time stamp."""

    date: Columns = ()  # one column, or the year, month and day
    time: Columns = ()  # one column with any AM or zone after it, or the hour, minute and second

    @property
    def all(self) -> Columns:
        return self.date + self.time


def find_stamp_columns(table: Table, layout: Layout) -> list[StampColumns]:
    """Headers that name a time come first, then cells that look like times, then any number."""
    kinds = [
        kind_of(table, column, is_named_date=column in layout.roles["date"])
        for column in range(len(table.header))
    ]
    parts = named_parts(table, layout)
    clock = clock_columns(parts) or _packed_clock(table, layout)

    likely = [i for i in layout.roles["date"] + layout.roles["time"] if i not in clock[1:]]
    if all(kinds[i] == "date" for i in likely):  # no header names the time of day
        likely += _of_kind(kinds, "clock", "datetime")

    groups = [parts] if date_columns(parts) else []
    if not groups and all(kinds[i] == "clock" for i in likely):
        groups = affixed_parts(table)
    if not groups and not likely and not any(table.header):
        groups = list(filter(None, [unnamed_parts(table)]))
    if not groups and not likely:
        likely = _last_resorts(table, kinds, has_clock=len(clock) > 1)

    found = []
    for group in groups or [Parts()]:
        own_clock = clock_columns(group) or clock
        found += _combine(table, layout, kinds, likely, date_columns(group), own_clock)
    return found


def _of_kind(kinds: list[Kind], *wanted: Kind) -> list[int]:
    return [column for column, kind in enumerate(kinds) if kind in wanted]


def _packed_clock(table: Table, layout: Layout) -> Columns:
    """A column of HHMM, with any column of seconds."""
    packed = [i for i, name in enumerate(table.header) if plain(name) in HHMM]
    return (packed[0], *layout.roles["second"][:1]) if packed else ()


def _last_resorts(table: Table, kinds: list[Kind], has_clock: bool) -> list[int]:
    """The columns to try when no header is known and no cell has a time of day."""
    header = table.header
    found = [i for i, name in enumerate(header) if DATE_OR_TIME.search(plain(name))]
    if not found:
        found = _of_kind(kinds, "date")
    if not found and not has_clock:
        found = _of_kind(kinds, "number")
    if any(header):  # a column without a name, beside named ones, holds row numbers
        found = [i for i in found if header[i]]
    found = [i for i in found if not SIZES.fullmatch(header[i])] or found
    only_identifiers = all(IDENTIFIER.search(header[i]) for i in found)
    return [] if only_identifiers else found


def _combine(
    table: Table,
    layout: Layout,
    kinds: list[Kind],
    likely: list[int],
    date_parts: Columns,
    clock_parts: Columns,
) -> list[StampColumns]:
    """Give each time of day its date."""
    dates = _dates(layout, kinds, likely, date_parts)
    times = [with_suffixes(table, i) for i in likely if (i,) not in dates]
    clock_is_enough = len(clock_parts) > 1 or (clock_parts and dates)  # an hour needs a date
    if not times and clock_is_enough:
        times = [clock_parts]

    found = []
    for time in times:
        if kinds[time[0]] == "datetime" or not dates:
            found.append(StampColumns(time=time))
        else:
            found += [StampColumns(date, time) for date in _own_dates(table, kinds, time[0], dates)]
    parts_are_unused = not any(columns.date for columns in found)
    if date_parts and len(clock_parts) > 1 and parts_are_unused:
        found.append(StampColumns(date_parts, clock_parts))  # they may be finer than a whole stamp
    return found or [StampColumns(date) for date in dates]


def _dates(layout: Layout, kinds: list[Kind], likely: list[int], parts: Columns) -> list[Columns]:
    dates: list[Columns] = [(i,) for i in likely if kinds[i] == "date"]
    if parts:
        dates.append(parts)
    needs_a_date = any(kinds[i] == "clock" for i in likely)
    if needs_a_date:  # a spreadsheet may write a date as a datetime at midnight
        dates += [(i,) for i in layout.roles["date"] if kinds[i] == "datetime"]
    if needs_a_date and not dates:
        dates = [(i,) for i in _of_kind(kinds, "date")]
    return dates


def _own_dates(table: Table, kinds: list[Kind], time: int, dates: list[Columns]) -> list[Columns]:
    """Of several dates, the one that belongs to this time. All of them, if nothing shows which."""

    def stem(column: int) -> str:
        return DATE_OR_TIME.sub("", plain(table.header[column]))

    namesakes = [date for date in dates if stem(date[0]) == stem(time)]  # start_date, start_time
    if len(namesakes) == 1:
        return namesakes
    clocks = _of_kind(kinds, "clock")
    come_in_pairs = len(clocks) > 1 and all((i - 1,) in dates for i in clocks)
    if come_in_pairs and time in clocks:
        return [(time - 1,)]
    return dates


def with_suffixes(table: Table, column: int) -> Columns:
    """A column, and up to two after it that finish its times with AM, PM or a zone."""
    first = table.first_cell(column)
    is_unfinished = ":" in first and split_stamp(first).offset == MISSING
    if not is_unfinished:
        return (column,)
    columns = [column]
    for cells in table.samples[column + 1 : column + 3]:
        if not cells or not all(SUFFIX.fullmatch(cell) for cell in cells):
            break
        columns.append(columns[-1] + 1)
    return tuple(columns)
