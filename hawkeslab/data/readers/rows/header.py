"""Find a table's header, among any titles above the data."""

import re
from collections import Counter

from ....alerts import warn
from ..headers import KNOWN, plain
from .cells import SPACES, Row

UNIT = re.compile(
    r"-?|[(\[].*"  # nothing, or anything in brackets
    r"|[mnuµ]?s|sec|min|utc|(second|minute|hour|day)s|(yy|dd|hh).*"
    r"|[$€£¥%°].?|k?m|deg",
    re.IGNORECASE,
)
LIKE_A_TIME = re.compile(r"\d\.\d|\d:\d|^\d")


def data_columns(body: list[list[str]], data: re.Pattern[str]) -> list[int]:
    """The positions of the columns that mostly hold numbers or times."""
    counts = Counter(i for cells in body for i, cell in enumerate(cells) if data.match(cell))
    return sorted(i for i, count in counts.items() if count >= max(counts.values()) / 2)


def split_off_header(
    rows: list[Row], columns: list[int], data: re.Pattern[str], name: str
) -> tuple[list[str], list[Row]]:
    """The header, which may be empty, and the rows of data. A header has words in `columns`."""
    values = [_filled_cells(row, columns) for row in rows]
    data_counts = [_count_data(cells, data) for cells in values]
    first = next((i for i, count in enumerate(data_counts) if count > len(columns) / 2), 0)
    headers = [i for i in range(first) if not data_counts[i] and _is_wide(rows[i], columns)]

    if headers:
        best = max(headers, key=lambda i: (_count_known(rows[i]), i))
        header = rows[best].cells
        first = best + 1
        if _is_row_of_units(rows[first], data) and first + 1 < len(rows):
            first += 1
    else:
        header = []
        # A row with some data is a damaged row and not a title, so it must be read and reported.
        first = next((i for i in range(first) if data_counts[i] and len(values[i]) > 1), first)
    _doubt_titles(rows[:first], name)
    return header, rows[first:]


def aligned(header: list[str], width: int, separator: str, lines: list[str]) -> list[str]:
    """Mend a header that has one cell more or fewer than the rows, for a known reason."""
    if separator == SPACES and len(header) == width + 1 and header[0].startswith("#"):
        return header[1:]  # "# time size", or a server's "#Fields: date time"
    all_start_with_a_quote = all(line.startswith('"') for line in lines if line.strip())
    if header and len(header) == width - 1 and all_start_with_a_quote:
        return ["", *header]  # R gives no name to its column of row names
    return header


def _filled_cells(row: Row, columns: list[int]) -> list[str]:
    return [row.cells[i] for i in columns if i < len(row.cells) and row.cells[i]]


def _count_data(cells: list[str], data: re.Pattern[str]) -> int:
    if any(plain(cell) in KNOWN for cell in cells):  # a header's other names may be numbers
        return 0
    return sum(bool(data.match(cell)) for cell in cells)


def _count_known(row: Row) -> int:
    return sum(plain(cell) in KNOWN for cell in row.cells)


def _is_wide(row: Row, columns: list[int]) -> bool:
    """A title fills one cell, and a header fills most."""
    filled = len(_filled_cells(row, columns))
    if _count_known(row) or not row.cells[0]:  # pandas leaves the first name empty
        filled += 1
    return filled > len(columns) / 2


def _is_row_of_units(row: Row, data: re.Pattern[str]) -> bool:
    has_a_unit = any(UNIT.fullmatch(cell) for cell in row.cells if cell)
    return has_a_unit and not any(data.match(cell) for cell in row.cells)


def _doubt_titles(rows_above: list[Row], name: str) -> None:
    """Unless a known header marks the start of the data, a title could be a damaged first row."""
    if any(_count_known(row) for row in rows_above):
        return
    for line, cells in rows_above:
        if LIKE_A_TIME.search(cells[0]) and not cells[0].startswith("#"):
            warn(f"{name}, line {line}: {cells[0]!r} is taken as a title, not as data.")
