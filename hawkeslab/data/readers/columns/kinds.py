"""What kind of values a column holds, judged by its first cells."""

import re
from collections import Counter
from typing import Literal

import pandas as pd

from ..spellings import (
    ALL_YEARS,
    LONGEST_STAMP,
    MISSING,
    SERIALS,
    YEAR_AND_MONTH,
    YEARLESS,
    YEARS,
    ZONE_NAME,
    read_date,
    split_stamp,
)
from ..table import Table

Kind = Literal["datetime", "date", "clock", "number", ""]  # the last is anything else

NUMBER = re.compile(r"[-+−']?(\d[\d\s']*)?(([.,]\d{3})*[.,]\d*)?(?<=[\d.])([eE][-+]?\d+)?")
THOUSANDS_MARK = re.compile(r"[.,\s'](?=\d{3}\b)")
# Such as 20210302213101, which would also pass for a number.
PACKED_STAMP = re.compile(r"(19|20)\d\d[01]\d[0-3]\d ?[0-2]\d[0-5]\d([0-5]\d(\.\d+|\d{3})?)?")


def kind_of(table: Table, column: int, *, is_named_date: bool = False) -> Kind:
    """The commonest kind among a column's first cells.

    In a column that `is_named_date`, a number such as 20210302 or 44257 counts as a date.
    """
    counts = Counter(_kind_of_cell(cell, is_named_date) for cell in table.samples[column][:25])
    if "datetime" in counts:  # spreadsheets leave out the time at midnight
        counts["datetime"] += counts.pop("date", 0)
    return max(counts, key=lambda kind: (counts[kind], kind), default="")


def _kind_of_cell(cell: str, is_named_date: bool) -> Kind:
    is_number = len(cell) <= LONGEST_STAMP and NUMBER.fullmatch(cell)
    if not is_number or PACKED_STAMP.fullmatch(cell):
        return _kind_of_text(cell)
    if is_named_date and _could_be_a_date(cell):
        return "date"
    return "number"


def _could_be_a_date(numeral: str) -> bool:
    number = pd.to_numeric(THOUSANDS_MARK.sub("", numeral), errors="coerce")
    is_serial = SERIALS[0] <= number <= SERIALS[-1]
    is_packed = YEARS.start < number / 10_000 < YEARS.stop
    return bool((is_serial or is_packed) and number % 1 == 0)


def _kind_of_text(cell: str) -> Kind:
    date, clock, _ = split_stamp(ZONE_NAME.sub("", cell))
    if not date:
        return "" if clock == MISSING else "clock"
    if YEAR_AND_MONTH.fullmatch(date):
        date += "-01"
    elif YEARLESS.fullmatch(date):
        date += " 2000"
    if all(read_date(date, dayfirst, ALL_YEARS) == MISSING for dayfirst in (True, False)):
        return ""
    return "date" if clock == MISSING else "datetime"


def lies_within(table: Table, column: int, low: float, high: float, *, whole: bool = True) -> bool:
    """Are a column's first cells all numbers from low to high, and whole ones if so asked?"""
    if column >= len(table.samples) or not table.samples[column]:
        return False
    values = pd.to_numeric(pd.Series(table.samples[column], dtype=object), errors="coerce")
    if not values.between(low, high).all():
        return False
    return not whole or not (values % 1).any()
