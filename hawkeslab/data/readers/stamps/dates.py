"""Read each row's date, which may be text, one number, or a year, a month and a day."""

import re

import numpy as np
import pandas as pd

from ....numerics import Whole
from ..columns import kind_of
from ..spellings import MINUTE, MISSING, MONTHS, SERIALS, YEARS, read_date
from ..table import Table
from .text import read_text

MONTH_NUMBERS = {name: i for i, month in enumerate(MONTHS, 1) for name in (month, str(i))}


def read_days(table: Table, columns: tuple[int, ...], clock: Whole | None = None) -> Whole:
    """The days from 1970 to each row's date. `clock` is any time of day that will be added."""
    if len(columns) == 3:
        packed = _packed_from_parts(table, *columns)
        return _from_numbers(table, columns[-1], packed, table.years)
    (column,) = columns
    if kind_of(table, column) == "number":
        return _from_numbers(table, column, table.numbers(column), YEARS)

    days, own_clock, _ = read_text(table, column)
    table.require(days != MISSING, column, "a date")
    _report_unused_clock(table, column, own_clock, clock)
    return days


def _packed_from_parts(table: Table, year: int, month: int, day: int) -> np.ndarray:
    """Numbers such as 20210302."""
    years = np.floor(table.numbers(year))  # a decimal year only repeats what the other parts say
    first, last = table.years[0], table.years[-1]
    table.require(np.isin(years, table.years), year, f"a year from {first} to {last}")

    codes, text = table.distinct(month)
    names = [re.sub(r"^0|[.,]0+$", "", name.lower())[:3] for name in text]  # 03 and 3.0 are 3
    months = np.array([MONTH_NUMBERS.get(name, 0) for name in names])[codes]
    table.require(months > 0, month, "a month")

    days = table.numbers(day)
    table.require(np.isin(days, range(1, 32)), day, "a day of the month")
    return np.asarray(10_000 * years + 100 * months + days)


def _from_numbers(table: Table, column: int, numbers: np.ndarray, years: range) -> Whole:
    """Dates that are packed as 20210302, or counted as a spreadsheet counts them."""
    codes, distinct = pd.factorize(numbers)
    if np.isin(distinct, SERIALS).all():
        days = distinct.astype(np.int64) - SERIALS[0]
        table.warn(
            f"{distinct[0]:g} in column {table.title(column)} is read as "
            f"{days[0].astype('M8[D]')}, as in a spreadsheet. To be sure, write YYYY-MM-DD."
        )
    else:
        days = np.array([read_date(f"{number:08.12g}", True, years) for number in distinct])
    table.require((days != MISSING)[codes], column, "a date that exists")
    return np.asarray(days[codes])


def _report_unused_clock(table: Table, column: int, own: Whole, used: Whole | None) -> None:
    """A date's column may have a time of day of its own, which differs from the one in use."""
    rows = np.flatnonzero(own > 0)
    if not len(rows):
        return
    if used is None or np.any(np.abs(own[rows] - used[rows]) >= MINUTE):
        fault = f"column {table.title(column)} has a time of day too, which is not used."
        table.warn(f"{fault} To use it, choose that column alone.", rows)
