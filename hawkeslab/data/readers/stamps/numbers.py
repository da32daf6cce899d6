"""Numbers that stand for times: Unix times, and times of day."""

import re
import time
from decimal import Decimal

import numpy as np
import pandas as pd

from ....numerics import Array, Mask, Whole
from ..headers import HHMM, plain
from ..spellings import DAY, HOUR, MINUTE, NANO, SERIALS
from ..table import Table
from .values import Stamps

STEPS = {"s": NANO, "ms": 10**6, "us": 10**3, "ns": 1}  # nanoseconds in each unit
UNIT_IN_HEADER = re.compile(r"[(\[_ ](s|ms|us|ns)[)\]]?$")
# Unix seconds from 1973 to 2103. This range is so narrow that a number's size tells its unit.
EARLIEST = 1e8
LATEST = 4.2e9
LATEST_STATED = 9e9  # 2255, which is nearly the last datetime
LARGEST_PACKED_CLOCK = 2.4e8  # a smaller number could be HHMMSSmmm
YEAR_2001 = 1e9
A_YEAR = 365 * 86400  # seconds


# Unix times


def as_unix_times(table: Table, column: int, values: np.ndarray) -> Stamps | None:
    """The column as Unix times, if the user or its header says so, or if it is of that size."""
    if table.format:
        step = STEPS.get(table.format.removeprefix("unix "), 0)
        is_good = np.abs(values) <= LATEST_STATED * NANO / (step or 1)
    elif re.search("unix|epoch", plain(table.header[column])):
        step = _step_by_size(values)
        is_good = (np.abs(values) <= LATEST * NANO / (step or 1)) & (values != 0)
    else:
        step = _step_if_unix(table, column, values)
        is_good = _in_usual_years(values, step or 1)
    if not step:
        return None
    table.require(is_good, column, "a Unix time like the others")

    if values.dtype.kind != "f":
        return Stamps("datetime", values.astype(np.int64) * step, offsets=0, unix_step=step)
    codes, text = table.numerals(column)  # a float has lost some of the digits
    exact = np.array([int(Decimal(cell) * step) for cell in text], dtype=np.int64)
    return Stamps("datetime", exact[codes], offsets=0, unix_step=step)


def _in_usual_years(values: np.ndarray, step: int) -> Mask:
    return (values >= EARLIEST * NANO / step) & (values <= LATEST * NANO / step)


def _step_by_size(values: np.ndarray) -> int:
    """The unit in which the middle number is a usual Unix time, or 0 if there is none."""
    middle = float(np.median(values))
    return next((step for step in STEPS.values() if EARLIEST <= middle * step / NANO <= LATEST), 0)


def _step_if_unix(table: Table, column: int, values: np.ndarray) -> int:
    """The unit of numbers that only look like Unix times, or 0 if something speaks against it."""
    step = _step_by_size(values)
    if not step:
        return 0
    named_unit = UNIT_IN_HEADER.search(table.header[column].lower().replace("µ", "u"))
    if named_unit and STEPS[named_unit[1]] != step:
        return 0
    if table.stated.step < step and _counts_the_stated_unit(table, column, values, step):
        return 0
    if float(np.median(values)) * step / NANO < LARGEST_PACKED_CLOCK:
        return 0

    # A few stray numbers are faults. Many show a plain count from zero, in small units.
    usual = values[_in_usual_years(values, step)]
    if len(usual) == len(values):
        return step
    is_a_plain_count = len(usual) < 0.6 * len(values) or np.ptp(usual) > usual.min()
    return 0 if is_a_plain_count else step


def _counts_the_stated_unit(table: Table, column: int, values: np.ndarray, step: int) -> bool:
    """The user's `unit=` is finer than the Unix times' would be. Do the numbers count that unit?"""
    first = float(values.min()) * step / NANO
    last = float(values.max()) * step / NANO
    are_recent_dates = YEAR_2001 <= first <= last <= time.time()
    if not are_recent_dates:
        return True
    if values.dtype.kind == "f":  # their fractions are the reason for a finer unit
        return False
    is_count = last - first >= A_YEAR  # nobody asks for years in milliseconds
    table.warn(
        f"column {table.title(column)} is read as {'it is' if is_count else 'Unix times'}. To be "
        'sure, pass format="times" if it counts the unit, or format="unix s" (or ms).'
    )
    return is_count


# Times of day


def clock_from_parts(table: Table, columns: tuple[int, ...]) -> Whole:
    """The time of day from an hour, a minute and a second. Catalogues round some up to 60."""
    parts = [(column, table.numbers(column)) for column in columns]
    if plain(table.header[columns[0]]) in HHMM:
        hours, minutes = np.divmod(parts[0][1], 100)
        parts = [(columns[0], hours), (columns[0], minutes), *parts[1:]]

    clock = np.zeros(len(table.frame), dtype=np.int64)
    is_carried = np.zeros(len(table.frame), dtype=bool)
    sizes = [(HOUR, 24), (MINUTE, 60), (NANO, 60)]
    for (column, values), (size, full) in zip(parts, sizes, strict=False):
        limit = full + (2 if size == NANO else 1)  # a leap second can be rounded up too
        table.require((values >= 0) & (values < limit), column, f"from 0 to {full}")
        clock += np.round(values * float(size)).astype(np.int64)
        is_carried |= values >= full
    if is_carried.any():
        fault = f"an hour of 24, or a minute or second of 60 ({is_carried.sum():,} row(s))"
        table.warn(f"{fault} is carried into the next day, hour or minute.", is_carried)
    return clock


def counts_on(values: np.ndarray, days: Whole) -> bool:
    """Are numbers beside dates the time elapsed? Then they never start again at midnight."""
    by_day = pd.Series(values).groupby(days)
    firsts, lasts = by_day.min().to_numpy(), by_day.max().to_numpy()
    if len(firsts) < 2 or np.any(firsts[1:] < lasts[:-1]):
        return False
    if len(firsts) >= 8:
        return True
    # On a few dates, times of day could rise by chance. They must then keep pace with the dates.
    units_in_a_day = 1 / 365.25, 1, 24, 1440, 86400
    keeps_pace = any(np.ptp(values / units - days) <= 1 for units in units_in_a_day)
    return keeps_pace and len(values) >= 5


def refuse_serials(table: Table, column: int, values: np.ndarray) -> None:
    """A spreadsheet's number for a date is of the same size as the seconds since midnight."""
    could_be_dates = values.dtype.kind == "f" and int(values[0]) in SERIALS and np.ptp(values) < 400
    if could_be_dates and "sec" not in table.header[column]:
        raise ValueError(
            f"{table.name}: {values[0]} in column {table.title(column)} could be seconds since "
            'midnight or a spreadsheet\'s date. Name the column "seconds", or save it as text.'
        )


def as_time_of_day(table: Table, column: int, values: np.ndarray, unit: str) -> Whole:
    """Numbers that are packed as HHMM, HHMMSS or HHMMSSmmm, or that count from midnight."""
    # Leading zeros may have been lost, so the width is decided for the whole column.
    some = np.unique(values[:: 1 + len(values) // 10_000])
    decimals = next((k for k in (0, 3, 6) if np.median(some) <= 240_000 * 10**k), 9)
    if unit in ("", "guess"):
        unit = _unit_in_header(table, column) or _likely_unit(table, column, values, some, decimals)

    if unit == "HHMM":
        counts = values // 100 * 60 + values % 100
        step = MINUTE
    elif unit == "packed":
        counts, is_valid = _unpacked(values, decimals)
        step = NANO // 10**decimals
        table.require(is_valid, column, "a time of day as HHMMSS" + "m" * decimals)
    else:
        counts = values
        step = STEPS[unit]
        table.require((values >= 0) & (values <= DAY / step), column, f"{unit} since midnight")
    return np.asarray(np.round(counts * step), dtype=np.int64)


def _unit_in_header(table: Table, column: int) -> str:
    found = re.search(r"(?<![a-z])(?:(ms|milli)|s$|s\)|sec)", table.header[column].lower())
    if not found:
        return ""
    return "ms" if found[1] else "s"


def _likely_unit(table: Table, column: int, values: Array, some: Array, decimals: int) -> str:
    """ "HHMM", "packed", or a key of STEPS. `some` are distinct values from all over the column."""
    header = table.header[column].lower()
    title = table.title(column)
    if values.max() <= 24:
        raise ValueError(
            f"{table.name}: the numbers in column {title} are too small to show their unit. If "
            f'they count from midnight, name it "hour" or "seconds". If not, pass column={title}.'
        )

    def doubt(reading: str, other_name: str) -> None:
        table.warn(
            f"the numbers in column {title} are read as {reading}. To be sure, name the column "
            f'"seconds" or "{other_name}", or write times as 09:30:00.'
        )

    is_narrow = values.dtype.kind == "f" or max(map(len, table.samples[column])) <= 4
    if is_narrow and np.isin(values, [hhmm for hhmm in range(2401) if hhmm % 100 < 60]).all():
        if "hhmm" not in header:
            doubt("HHMM", "time (HHMM)")
        return "HHMM"

    middle = float(np.median(some))
    units = [unit for unit, step in STEPS.items() if middle * step <= DAY]
    _, is_valid = _unpacked(some, decimals)
    if units and is_valid.mean() < 0.95:
        doubt(f"{units[0]} since midnight", "milliseconds")
        return units[0]

    # Of a hundred counts from midnight, some would have 60 or more in the place of the seconds.
    is_proved = len(set(some // 10**decimals)) >= 100 and middle >= 10_000
    if "hhmmss" not in header and not is_proved:
        doubt("HHMMSS" + "m" * decimals, "milliseconds")
    return "packed"


def _unpacked(values: np.ndarray, decimals: int) -> tuple[np.ndarray, Mask]:
    """HHMMSS as a count from midnight, in units of its last digit, and which are times at all."""
    in_a_second = 10**decimals
    hhmm, seconds = np.divmod(values, 100 * in_a_second)
    hours, minutes = np.divmod(hhmm, 100)
    is_valid = (values >= 0) & (hours < 24) & (minutes < 60) & (seconds < 60 * in_a_second)
    return (60 * hours + minutes) * 60 * in_a_second + seconds, is_valid
