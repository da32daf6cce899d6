"""Times that are listed along a line, and not down a column."""

import re
from typing import Any

import pandas as pd

from ..limits import check_size
from ..records import Records
from ..text import Text
from .cells import COMMENT, DATA

MAX_BYTES = 100_000_000
MAX_TIMES = 5_000_000
SHORTEST_LIST = 5  # this many rising times make a line a list, and not a row of a table
WRAPPING = re.compile(r'^[^\d#]*[=:(]|^ *\[\d+\] |[][)"]')  # what R and Python print around a list
A_VALUE = re.compile(r"\d[^,;|\s]*")


def read_lists(text: Text) -> Records | None:
    """The series that a text lists, one or several. None if its lines are the rows of a table."""
    if not _series_in(text.start.splitlines()[:50]):
        return None
    whole = text.whole("text", MAX_BYTES)
    _, count = A_VALUE.subn("", whole, count=MAX_TIMES + 1)  # it stops just past the limit
    check_size(text.name, count, 1, MAX_TIMES)
    series = _series_in(whole.splitlines())
    return as_sequences(text.name, series) if series else None


def as_sequences(name: str, series: list[list[Any]]) -> Records:
    """A table with a row for each time, which says which of the series it belongs to."""
    rows = [(number, time) for number, times in enumerate(series) for time in times]
    frame = pd.DataFrame(rows, columns=["sequence", "time"], dtype=object)
    return Records(name, frame, sequences=len(series))


def are_series(rows: list[Any]) -> bool:
    """Are these all lists of rising numbers or ISO dates, and is one of them long?"""
    if not all(isinstance(row, list) for row in rows):
        return False
    longest = max(rows, key=len)
    if len(longest) < SHORTEST_LIST:
        return False
    are_dates = all(re.match(r"\d{4}-\d\d-\d\d", str(cell)) for cell in longest)
    for row in rows[:1000]:
        times = row if are_dates else pd.to_numeric([str(cell) for cell in row], errors="coerce")
        if not pd.Index(times).is_monotonic_increasing:
            return False
    return True


def _series_in(lines: list[str]) -> list[list[str]]:
    rows, header_width = _values_by_line(lines)
    longest = max(map(len, rows), default=0)
    fits_the_header = longest < header_width + 2
    if longest < SHORTEST_LIST or fits_the_header:
        return []
    if len(rows) > 1 and not are_series(rows):
        return []
    joined = [cell for row in rows for cell in row]
    return [joined] if are_series([joined]) else rows  # one series may be wrapped over many lines


def _values_by_line(lines: list[str]) -> tuple[list[list[str]], int]:
    """The values on each line of data, and the most cells on any line above the data."""
    rows: list[list[str]] = []
    header_width = 0
    for line in lines:
        cells = _cells_of(line)
        if not cells:
            continue
        ends_in_data = all(DATA.match(cell) for cell in cells[-3:]) and not COMMENT.match(line)
        if rows or ends_in_data:
            has_label = not DATA.match(cells[0])
            rows.append(cells[1:] if has_label else cells)
        else:
            header_width = max(header_width, len(cells))
    return rows, header_width


def _cells_of(line: str) -> list[str]:
    line = WRAPPING.sub(" ", line)
    separator = next((separator for separator in ";\t|," if separator in line), None)
    return [cell.strip() for cell in line.split(separator) if cell.strip()]
