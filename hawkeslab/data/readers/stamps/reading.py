"""Put each row's date and time of day together."""

from collections.abc import Callable

import numpy as np

from ....alerts import warn
from ....numerics import Whole
from ..columns import Layout, StampColumns, kind_of
from ..columns.parts import holds_hours
from ..spellings import DAY, MISSING, NANO, YEARS, read_date
from ..table import Table, encoding_advice
from .dates import read_days
from .numbers import as_time_of_day, as_unix_times, clock_from_parts, counts_on, refuse_serials
from .text import read_text
from .values import Stamps

# Tells the user how to choose the time. It is given the candidates that could be read.
Remedy = Callable[[list[StampColumns]], str]


def read_stamps(
    table: Table, layout: Layout, candidates: list[StampColumns], remedy: Remedy
) -> Stamps:
    """The table's times. If there are several candidates, they must all give the same times."""
    if not candidates:
        cells = [cell for sample in table.samples for cell in sample]
        advice = remedy([]) + encoding_advice(cells)
        raise ValueError(f"{table.name} has no time among its columns {table.listing()}. {advice}")
    columns = tuple(dict.fromkeys(i for candidate in candidates for i in candidate.all))

    readings: dict[StampColumns, Stamps] = {}
    errors = []
    for candidate in candidates:
        try:
            readings[candidate] = _read(table, layout, candidate)
        except ValueError as error:
            errors.append(error)
    advice = remedy(list(readings))
    doubt = f"{table.name}: the times could be in any of the columns {table.listing(columns)}"
    if errors and len(candidates) == 1:
        if kind_of(table, columns[-1]):
            raise errors[0]
        raise ValueError(f"{errors[0]} {advice}")  # no cell is understood, so one is not at fault
    if errors:  # the fault may lie in a column that is not the time at all
        fault = f" Besides: {errors[0]}" if any(table.header) else ""
        raise ValueError(f"{doubt}. {advice}{fault}")

    first, *others = readings.values()
    if not all(_agree(first, other) for other in others):
        raise ValueError(f"{doubt}, which differ. {advice}")
    finest = first if first.kind == "number" else min(readings.values(), key=_resolution)
    return finest._replace(columns=columns)


def _agree(a: Stamps, b: Stamps) -> bool:
    """Are these the same times, apart from the rounding of the coarser?"""
    if a.kind != b.kind:
        return False
    if a.kind == "number":
        return bool(np.all(a.values == b.values))
    step = max(_resolution(a), _resolution(b), NANO)
    return bool(np.all(np.abs(a.utc - b.utc) < step))


def _resolution(stamps: Stamps) -> int:
    """How finely the times are given, in nanoseconds."""
    return int(np.gcd.reduce(stamps.values[:1000].astype(np.int64), initial=DAY))


def _read(table: Table, layout: Layout, columns: StampColumns) -> Stamps:
    """Read the time. If that is only a time of day, add the date."""
    if not columns.time:
        return _datetimes(table, read_days(table, columns.date), 0, None)
    time = _read_time(table, layout, columns)
    if time.kind != "clock" or not columns.date:
        return time
    days = read_days(table, columns.date, time.values)
    return _datetimes(table, days, time.values, time.offsets)


def _read_time(table: Table, layout: Layout, columns: StampColumns) -> Stamps:
    column = columns.time[0]
    cells = table.frame[column]
    kind = kind_of(table, column)

    is_hour_of_a_date = columns.date and holds_hours(table, layout, column)
    if kind not in ("clock", "datetime") and (len(columns.time) > 1 or is_hour_of_a_date):
        return Stamps("clock", clock_from_parts(table, columns.time))
    if cells.dtype.kind == "m":  # a DataFrame's durations
        table.require(cells.notna(), column, "a time")
        return Stamps("clock", cells.to_numpy("timedelta64[ns]").view(np.int64))
    has_no_clock = not any(":" in cell for cell in table.samples[column])
    if kind == "number" or (not kind and has_no_clock):
        return _from_numbers(table, layout, columns)
    return _from_text(table, columns.time, is_clock=kind == "clock")


def _from_numbers(table: Table, layout: Layout, columns: StampColumns) -> Stamps:
    """Numbers are Unix times, times of day, or plain numbers."""
    column = columns.time[0]
    values = table.numbers(column)
    if layout.clock in ("", "guess"):
        unix_times = as_unix_times(table, column, values)
        if unix_times:
            return unix_times

    may_be_plain = not layout.clock  # trades always have a time of day
    if may_be_plain and not columns.date:
        return Stamps("number", values)
    if may_be_plain and counts_on(values, read_days(table, columns.date)):
        title = table.title(column)
        table.warn(
            f"{title} counts on from day to day, so it is used without the date. Pass "
            f"column={title} to confirm that, and unit= to name its unit."
        )
        return Stamps("number", values)

    has_no_date = not columns.date and layout.date == MISSING
    if layout.clock == "guess" and has_no_date:
        refuse_serials(table, column, values)
    return Stamps("clock", as_time_of_day(table, column, values, layout.clock))


def _from_text(table: Table, columns: tuple[int, ...], is_clock: bool) -> Stamps:
    """Text is a time of day or a whole stamp. Every row must have the same parts."""
    column = columns[0]
    days, clock, offsets = read_text(table.joined(columns), column)
    has_zone = offsets != MISSING
    if has_zone.any():
        table.require(has_zone, column, "a time with a zone, as the others are")
    known_offsets = offsets if has_zone.any() else None

    if is_clock:
        table.require((clock != MISSING) & (days == MISSING), column, "a time such as 09:30:00")
        return Stamps("clock", clock, known_offsets)
    table.require(days != MISSING, column, "a date and time, as the others are")
    return _datetimes(table, days, np.maximum(clock, 0), known_offsets)  # a bare date is midnight


def _datetimes(
    table: Table, days: Whole, clock: Whole | int, offsets: Whole | int | None
) -> Stamps:
    """Datetimes, or else decimal years if some are too early for a datetime to hold."""
    if days.min() >= read_date(f"{YEARS[0]}-01-01", dayfirst=True):
        return Stamps("datetime", days * DAY + clock, offsets)
    clock_in_utc = clock if offsets is None else clock - offsets
    years = 1970 + (days + clock_in_utc / DAY) / 365.2425
    warn(
        f"{table.place([years.argmin()])}: this date is before {YEARS[0]}, so all are read as "
        f"decimal years (Gregorian), from {years.min():.2f}. If the year is mistyped, correct it."
    )
    return Stamps("number", years, unit="years")
