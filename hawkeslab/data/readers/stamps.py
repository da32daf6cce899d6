"""Put a table's times together from the columns that hold them."""

import re
import time
from decimal import Decimal
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from ...alerts import warn
from ...numerics import Array, Mask, Whole
from .columns import SERIALS, Recipe, look_of, stamp_parts
from .layouts import Layout
from .patterns import HHMM, plain
from .spellings import DAY, MISSING, MONTHS, NANO, read_date, read_text
from .table import YEARS, Table

STEPS = {"s": NANO, "ms": 10**6, "us": 10**3, "ns": 1}
MONTH_NUMBERS = {name: i for i, month in enumerate(MONTHS, 1) for name in (month, str(i))}


class Stamps(NamedTuple):
    """Datetimes are nanoseconds since 1970, and clock times nanoseconds since midnight."""

    kind: Literal["datetime", "clock", "number"]
    values: np.ndarray  # on the file's own clock
    offsets: Whole | int | None = None  # that clock's lead over UTC, if the file tells it
    unix_step: int = 0  # nanoseconds in the unit of a column of Unix times
    columns: tuple[int, ...] = ()  # those that were read, and that the values account for
    unit: str = ""  # of numbers, where it is known

    @property
    def utc(self) -> np.ndarray:
        return self.values if self.offsets is None else self.values - self.offsets

    def only(self, kept: Mask) -> "Stamps":
        """The stamps of these rows."""
        offsets = self.offsets[kept] if isinstance(self.offsets, np.ndarray) else self.offsets
        return self._replace(values=self.values[kept], offsets=offsets)


def read_stamps(table: Table, layout: Layout, recipes: list[Recipe], remedy: str) -> Stamps:
    """The table's times. Several recipes are no ambiguity if they give the same times."""
    columns = list(dict.fromkeys(i for recipe in recipes for i in recipe.date + recipe.time))
    if not recipes:
        raise ValueError(f"{table.name} has no time among its columns {table.listing()}. {remedy}")
    doubt = f"{table.name}: the times could be in any of the columns {table.listing(columns)}"
    try:
        found = [_follow(table, layout, recipe) for recipe in recipes]
    except ValueError as error:
        if len(recipes) == 1:  # if no cell is understood, correcting one would not help
            advice = "" if look_of(table, columns[-1]) else f" {remedy}"
            raise ValueError(f"{error}{advice}") from None
        # The fault may lie in a column that is not the time at all.
        fault = f" Besides: {error}" if any(table.header) else ""
        raise ValueError(f"{doubt}. {remedy}{fault}") from None
    for other in found[1:]:
        slack = 0 if other.kind == "number" else max(_step(other), _step(found[0]), NANO) - 1
        if other.kind != found[0].kind or np.any(np.abs(other.utc - found[0].utc) > slack):
            raise ValueError(f"{doubt}, which differ. {remedy}")
    best = found[0] if found[0].kind == "number" else min(found, key=_step)
    return best._replace(columns=tuple(columns))


def _step(stamps: Stamps) -> int:
    """How finely the times are given."""
    return int(np.gcd.reduce(stamps.values[:1000].astype(np.int64), initial=DAY))


def _follow(table: Table, layout: Layout, recipe: Recipe) -> Stamps:
    if not recipe.time:
        return _dated(table, read_days(table, recipe.date), 0, None)
    column, offsets = recipe.time[0], None
    look, cells = look_of(table, column), table.samples[column]
    hourly = stamp_parts(table, layout).get("hour") == column or plain(table.header[column]) in HHMM
    if look not in ("clock", "full") and (len(recipe.time) > 1 or recipe.date and hourly):
        clock = _from_parts(table, recipe.time)
    elif table.frame[column].dtype.kind == "m":
        table.require(table.frame[column].notna(), column, "a time")
        clock = table.frame[column].to_numpy("timedelta64[ns]").view(np.int64)
    elif look == "number" or not look and ":" not in "".join(cells):
        values = table.numbers(column)
        if layout.clock in ("", "guess") and (unix := _unix(table, column, values)):
            return unix
        if not recipe.date and not layout.clock:
            return Stamps("number", values)
        if not layout.clock and counts_on(values, read_days(table, recipe.date)):
            table.warn(
                f"{table.title(column)} counts on from day to day, so it is used without the date. "
                f"Pass column={table.title(column)} to confirm that, and unit= to name its unit."
            )
            return Stamps("number", values)
        undated = not recipe.date and layout.date == MISSING
        brief = values.dtype.kind == "f" and int(values[0]) in SERIALS and np.ptp(values) < 400
        if undated and brief and layout.clock == "guess" and "sec" not in table.header[column]:
            raise ValueError(
                f"{table.name}: {values[0]} in column {table.title(column)} could be seconds since "
                'midnight or a spreadsheet\'s date. Name the column "seconds", or save it as text.'
            )
        clock = _time_of_day(table, column, values, layout.clock)
    else:
        days, clock, zones = read_text(table.joined(recipe.time), column)
        if np.any(zones != MISSING):
            table.require(zones != MISSING, column, "a time with a zone, as the others are")
            offsets = zones
        if look != "clock":
            table.require(days != MISSING, column, "a date and time, as the others are")
            return _dated(table, days, np.maximum(clock, 0), offsets)
        table.require((clock != MISSING) & (days == MISSING), column, "a time such as 09:30:00")
    if not recipe.date:
        return Stamps("clock", clock, offsets)
    return _dated(table, read_days(table, recipe.date, clock), clock, offsets)


def _dated(table: Table, days: Whole, clock: Whole | int, offsets: Whole | None) -> Stamps:
    """Datetimes; or decimal years, if some are earlier than datetimes reach."""
    if days.min() >= read_date(f"{YEARS[0]}-01-01", True):
        return Stamps("datetime", days * DAY + clock, offsets)
    years = 1970 + (days + (clock if offsets is None else clock - offsets) / DAY) / 365.2425
    warn(
        f"{table.place([years.argmin()])}: this date is before {YEARS[0]}, so all are read as "
        f"decimal years (Gregorian), from {years.min():.2f}. If the year is mistyped, correct it."
    )
    return Stamps("number", years, unit="years")


def _from_parts(table: Table, columns: tuple[int, ...]) -> Whole:
    """The time of day from an hour, a minute and a second. Catalogues round some up to 60."""
    clock = np.zeros(len(table.frame), dtype=np.int64)
    over = np.zeros(len(table.frame), bool)
    parts = [(column, table.numbers(column)) for column in columns]
    if plain(table.header[columns[0]]) in HHMM:
        parts[:1] = [(columns[0], values) for values in np.divmod(parts[0][1], 100)]
    for (column, values), size, full in zip(parts, (3600, 60, 1), (24, 60, 60), strict=False):
        limit = full + 1 + (size == 1)
        table.require((values >= 0) & (values < limit), column, f"from 0 to {full}")
        clock += np.round(values * float(size * NANO)).astype(np.int64)
        over |= values >= full
    if over.any():
        full_parts = f"an hour of 24, or a minute or second of 60 ({over.sum():,} row(s))"
        table.warn(f"{full_parts} is carried into the next day, hour or minute.", over)
    return clock


def counts_on(values: np.ndarray, days: Whole) -> bool:
    """Whether numbers beside dates are time elapsed, since they never start again at midnight."""
    spans = pd.Series(values).groupby(days).agg(["min", "max"]).to_numpy()
    if len(spans) < 2 or np.any(spans[1:, 0] < spans[:-1, 1]):
        return False
    # On a few dates, times of day could rise by chance. They must then keep pace with the dates.
    paces = (1 / 365.25, 1, 24, 1440, 86400)
    paced = any(np.ptp(values / pace - days) <= 1 for pace in paces)
    return len(spans) >= 8 or (paced and len(values) >= 5)


def read_days(table: Table, columns: tuple[int, ...], clock: Whole | None = None) -> Whole:
    """The days from 1970 to each row's date, which is in one column or in three.

    clock: the time of day that will be added. A date that has another of its own is reported.
    """
    column = columns[-1]
    years = table.years if len(columns) == 3 else YEARS
    if len(columns) == 3:
        year, day = table.numbers(columns[0]), table.numbers(column)
        year = np.floor(year)  # a decimal year only repeats what the other parts say
        table.require(np.isin(year, years), columns[0], f"a year from {years[0]} to {years[-1]}")
        codes, text = table.distinct(columns[1])
        names = [re.sub(r"^0|[.,]0+$", "", name.lower())[:3] for name in text]
        month = np.array([MONTH_NUMBERS.get(name, 0) for name in names])[codes]
        table.require(month > 0, columns[1], "a month")
        table.require(np.isin(day, range(1, 32)), column, "a day of the month")
        numbers = 10000 * year + 100 * month + day
    elif look_of(table, column) == "number":
        numbers = table.numbers(column)
    else:
        days, own, _ = read_text(table, column)
        table.require(days != MISSING, column, "a date")
        timed = np.flatnonzero(own > 0)
        if len(timed) and (clock is None or np.any(abs(own[timed] - clock[timed]) >= 60 * NANO)):
            unused = f"column {table.title(column)} has a time of day too, which is not used."
            table.warn(f"{unused} To use it, choose that column alone.", timed)
        return days
    codes, levels = pd.factorize(numbers)
    if np.isin(levels, SERIALS).all():
        days = levels.astype(np.int64) - SERIALS[0]
        table.warn(
            f"{levels[0]:g} in column {table.title(column)} is read as "
            f"{days[0].astype('M8[D]')}, as in a spreadsheet. To be sure, write YYYY-MM-DD."
        )
    else:
        days = np.array([read_date(f"{level:08.12g}", True, years) for level in levels])
    table.require((days != MISSING)[codes], column, "a date that exists")
    return np.asarray(days[codes])


def _unix(table: Table, column: int, values: np.ndarray) -> Stamps | None:
    """The column as Unix times, if the user says so, or else if its numbers are of that size."""
    low, high = 1e8, 4.2e9  # seconds, from 1973 to 2103: so narrow that the size tells the unit
    middle, header = float(np.median(values)), table.header[column].lower()
    step = next((step for step in STEPS.values() if low <= middle * step / NANO <= high), 0)
    named = bool(re.search("unix|epoch", plain(header)))
    in_header = re.findall(r"[(\[_ ](s|ms|us|ns)[)\]]?$", header.replace("µ", "u"))
    if table.format:
        step, named = STEPS.get(table.format.removeprefix("unix "), 0), True
    elif not named and STEPS.get("".join(in_header), step) != step:
        return None
    elif not named and table.stated.step < step:
        # A finer unit was stated. The numbers count it, unless they are all dates since 2001.
        first, last = (float(end) * step / NANO for end in (values.min(), values.max()))
        if not 1e9 <= first <= last <= time.time():
            return None
        if values.dtype.kind != "f":  # then nothing in the file calls for a finer unit
            step *= last - first < 365 * 86400  # nobody asks for years in milliseconds
            table.warn(
                f"column {table.title(column)} is read as {'Unix times' if step else 'it is'}. To "
                'be sure, pass format="times" if it counts the unit, or format="unix s" (or ms).'
            )
    if not step or (middle * step / NANO < 2.4e8 and not named):  # which could be HHMMSSmmm
        return None
    good = (values >= low * NANO / step) & (values <= high * NANO / step)
    if named:
        good = np.abs(values) <= (9e9 if table.format else high) * NANO / step
        good &= (values != 0) | bool(table.format)
    elif not good.all() and (good.mean() < 0.6 or np.ptp(values[good]) > values[good].min()):
        return None  # not a few strays, but a plain count from zero in small units
    table.require(good, column, "a Unix time like the others")
    if values.dtype.kind != "f":
        return Stamps("datetime", values.astype(np.int64) * step, 0, step)
    codes, text = table.numerals(column)  # by way of the digits, to lose none of them
    exact = np.array([int(Decimal(cell) * step) for cell in text], dtype=np.int64)
    return Stamps("datetime", exact[codes], 0, step)


def _time_of_day(table: Table, column: int, values: np.ndarray, unit: str) -> Whole:
    """Numbers as a time of day: packed as HHMMSS or HHMMSSmmm, or counted from midnight."""
    # The width is decided for the whole column, since leading zeros may have been lost.
    levels = np.unique(values[:: 1 + len(values) // 10_000])
    digits = next((k for k in (0, 3, 6) if np.median(levels) <= 240_000 * 10**k), 9)
    scale = 10**digits  # parts of a second
    unit = _clock_unit(table, column, values, levels, scale) if unit in ("", "guess") else unit
    if unit == "HHMM":
        values, step = values // 100 * 60 + values % 100, 60 * NANO
    elif unit == "packed":
        (values, valid), step = _unpack(values, scale), NANO // scale
        table.require(valid, column, "a time of day as HHMMSS" + "m" * digits)
    else:
        step = STEPS[unit]
        table.require((values >= 0) & (values <= DAY / step), column, f"{unit} since midnight")
    return np.asarray(np.round(values * step), dtype=np.int64)


def _clock_unit(table: Table, column: int, values: Array, levels: Array, scale: int) -> str:
    """How numbers seem to give the time of day: "HHMM", "packed", or a key of STEPS."""
    header, name, middle = table.header[column].lower(), table.title(column), np.median(levels)
    if stated := re.search(r"(?<![a-z])(?:(ms|milli)|s$|s\)|sec)", header):
        return "ms" if stated[1] else "s"
    if values.max() <= 24:
        raise ValueError(
            f"{table.name}: the numbers in column {name} are too small to show their unit. If they "
            f'count from midnight, name it "hour" or "seconds". If not, pass column={name}.'
        )
    fits = [key for key, step in STEPS.items() if middle * step <= DAY]
    narrow = values.dtype.kind == "f" or max(map(len, table.samples[column])) <= 4
    if narrow and np.isin(values, [hhmm for hhmm in range(2401) if hhmm % 100 < 60]).all():
        unit, said, sure = "HHMM", "HHMM", "hhmm" in header
    elif fits and _unpack(levels, scale)[1].mean() < 0.95:
        unit, said, sure = fits[0], f"{fits[0]} since midnight", False
    else:  # of a hundred counts from midnight, some would have 60 or more as their "seconds"
        unit, said = "packed", "HHMMSS" + "m" * round(np.log10(scale))
        sure = "hhmmss" in header or len({*levels // scale}) >= 100 and float(middle) >= 10_000
    if not sure:
        other = "time (HHMM)" if unit == "HHMM" else "milliseconds"
        table.warn(
            f"the numbers in column {name} are read as {said}. To be sure, name the column "
            f'"seconds" or "{other}", or write times as 09:30:00.'
        )
    return unit


def _unpack(values: np.ndarray, scale: int) -> tuple[np.ndarray, Mask]:
    """HHMMSS as a count from midnight (of 1/scale seconds), and whether it is a time at all."""
    rest, seconds = np.divmod(values, 100 * scale)
    hours, minutes = np.divmod(rest, 100)
    valid = (values >= 0) & (hours < 24) & (minutes < 60) & (seconds < 60 * scale)
    return (60 * hours + minutes) * 60 * scale + seconds, valid
