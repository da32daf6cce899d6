"""Tell a log, which has a stamp somewhere in each line, from a table."""

import re
from collections import Counter

from ..headers import KNOWN, plain
from ..patterns import COLOUR, HAS_CLOCK, find_stamp
from .cells import COMMENT, DATA, SPACES, Row, split_line, split_rows

MOST = 0.8  # of the lines


def stamps_in(lines: list[str]) -> dict[int, str]:
    """The stamp of each line that has one, by the line's index. Empty if only a few have one."""
    stamps = {}
    for index, line in enumerate(lines):
        cells = [] if COMMENT.match(line) else find_stamp(line)
        if cells:
            stamps[index] = cells[0]
    lines_with_digits = sum(bool(re.search(r"\d", line)) for line in lines)
    return stamps if len(stamps) > lines_with_digits / 5 else {}


def is_log_in_format(lines: list[str], rows: list[Row], stamp: re.Pattern[str]) -> bool:
    """Lines that hold the user's format are a log, unless it fills a column under a header."""
    if not rows or not any(stamp.search(line) for line in lines):
        return False
    fills_a_cell = any(stamp.fullmatch(cell) for cell in rows[-1].cells)
    first_row_is_data = any(DATA.match(cell) or stamp.search(cell) for cell in rows[0].cells)
    return first_row_is_data or not fills_a_cell


def is_log(lines: list[str], stamps: dict[int, str], separator: str) -> bool:
    """Would splitting the lines into cells break their stamps, or leave them within other text?"""
    is_coloured = any(COLOUR.search(lines[index]) for index in stamps)
    if is_coloured and separator == SPACES:
        return True
    rows = {index: split_line(lines[index], separator) for index in stamps}
    columns = Counter(_column_of(stamps[index], rows[index], separator) for index in stamps)
    broken = columns.pop(None, 0)
    in_one_column = max(columns.values(), default=0)
    is_usual = separator != SPACES or in_one_column >= MOST * len(stamps)
    if in_one_column >= broken and is_usual:
        return False

    widths = [len(cells) for cells in rows.values()]
    return not _has_header(lines[: min(stamps)], max(widths, key=widths.count), separator)


def holds_only_stamps(lines: list[str], stamps: dict[int, str]) -> bool:
    """Then any spaces or commas belong to the stamps, and the file is one column."""
    alone = sum(lines[index].strip() == stamp for index, stamp in stamps.items())
    return alone >= MOST * len(stamps)


def _column_of(stamp: str, cells: list[str], separator: str) -> int | None:
    """Where a stamp starts, if it fills one cell, or a date's cell and then a time's."""
    parts = split_line(stamp, separator)
    clock_comes_early = any(HAS_CLOCK.search(part) for part in parts[:2])
    first_is_whole = bool(re.search(r"\d\D*\d", parts[0]))  # and not just "Mar" or "2"
    cuts_off_a_fraction = separator == "," and parts[-1].isdecimal()
    may_be_split = clock_comes_early and first_is_whole and not cuts_off_a_fraction
    for column, cell in enumerate(cells):
        if cell.lstrip("'") == stamp:
            return column
        if may_be_split and cells[column : column + len(parts)] == parts:
            return column
    return None


def _has_header(lines: list[str], width: int, separator: str) -> bool:
    """Is one of these lines as wide as the rows? With spaces, it must also have a known name."""
    for _, cells in split_rows(lines, separator):
        is_named = separator != SPACES or any(plain(cell) in KNOWN for cell in cells)
        if len(cells) == width > 1 and is_named:
            return True
    return False
