"""Look at the first lines of a text to find its separator, its header and its data."""

import io
import re
from collections import Counter
from typing import NamedTuple

from ..limits import check_size, too_long
from ..patterns import HAS_CLOCK, SAY_FORMAT, STAMP, find_stamp
from ..text import Text
from .cells import COMMENT, DATA, LOG, ONE_COLUMN, RULED_LINE, SPACES, Row, split_line, split_rows
from .header import aligned, data_columns, split_off_header
from .logs import holds_only_stamps, is_log, is_log_in_format, stamps_in
from .separators import find_separator

SAMPLE_LINES = 300
TOTAL = re.compile(r"#?(grand )?(totals?|sum|合計)[ :]*", re.IGNORECASE)
ROW_COUNT = re.compile(r"\(?[\d,]+ (rows?|records?|events?|results?|earthquakes?)\b", re.IGNORECASE)
PROSE = re.compile(r"[^\W\d_]{2}\S* +\S|\w:$|^(end|eof)$", re.IGNORECASE)


class Shape(NamedTuple):
    """How a text is laid out."""

    separator: str
    header: list[str]  # empty if the file has none
    skip: int  # the number of lines above the data
    sample: list[list[str]]  # the first rows of data
    width: int
    data_columns: list[int]  # those that hold numbers or times
    has_stamps: bool  # do the rows have a date with a time of day?
    is_quoted: bool = False  # is the header or the first cell in quotes, as R writes them?
    data: re.Pattern[str] = DATA  # matches a cell of data
    stamp: re.Pattern[str] | None = None  # matches the user's format in a line of a log


def find_shape(text: Text, stamp: re.Pattern[str] | None, has_columns: bool) -> Shape:
    """`stamp` matches the user's `format=`, and `has_columns` says that they gave `column=`."""
    lines = _first_lines(text)
    separator = find_separator(lines, text.name)
    rows = _filled_rows(lines, separator)
    check_size(text.name, len(rows), max((len(row.cells) for row in rows), default=0))

    if stamp and not has_columns and is_log_in_format(lines, rows, stamp):
        return _shape_of_log(lines, stamp)
    stamps = stamps_in(lines)
    if stamps and is_log(lines, stamps, separator):
        if not holds_only_stamps(lines, stamps):
            return _shape_of_log(lines, None)
        separator = ONE_COLUMN

    data = re.compile(f"{DATA.pattern}|{stamp.pattern}", re.IGNORECASE) if stamp else DATA
    return _shape_of_table(lines, separator, data, bool(stamps), text.name)


def _first_lines(text: Text) -> list[str]:
    _require_plain_text(text)
    lines = list(io.StringIO(text.start, newline=None))
    if text.goes_on:
        lines.pop()  # the last is cut short
        if not lines:
            raise too_long(f"{text.name}, line 1")
    return lines[:SAMPLE_LINES]


def _require_plain_text(text: Text) -> None:
    control_codes = len(re.findall("[\x00-\x08\x0e-\x19]", text.start))
    if control_codes > len(text.start) / 50 or text.start.startswith("%PDF"):
        raise ValueError(
            f"{text.name} is a binary file: it holds zero bytes or other codes that text does not. "
            "Give a text table, JSON, an Excel workbook or Parquet. If it is text, pass encoding=."
        )
    # A header may be written <DATE>, so only closing tags count.
    is_markup = text.start.lstrip().startswith("<") and len(re.findall("</|/>", text.start)) > 1
    holds_plain_text = re.search("<pre>", text.start, re.IGNORECASE)  # as some catalogues do
    if is_markup and not holds_plain_text:
        raise ValueError(f"{text.name} is markup (HTML or XML), and not a table. Save it as CSV.")


def _filled_rows(lines: list[str], separator: str) -> list[Row]:
    return [row for row in split_rows(lines, separator) if any(row.cells)]


def _shape_of_log(lines: list[str], stamp: re.Pattern[str] | None) -> Shape:
    found = [find_stamp(line, stamp) for line in lines]
    sample = [cells for cells in found if cells]
    skip = 0
    if not stamp:  # the lines above the first clock time are a title
        skip = next((i for i, line in enumerate(lines) if HAS_CLOCK.search(line)), 0)
    return Shape(LOG, ["time", "text"], skip, sample, 2, [0], has_stamps=True, stamp=stamp)


def _shape_of_table(
    lines: list[str], separator: str, data: re.Pattern[str], has_stamps: bool, name: str
) -> Shape:
    rows = _filled_rows(lines, separator)
    rows = [row for row in rows if not RULED_LINE.fullmatch(lines[row.line - 1])]

    # The lower rows are clear of titles, so they show the width and the columns of data.
    uncommented = [row.cells for row in rows if not COMMENT.match(row.cells[0])]
    body = [cells for cells in uncommented if any(data.match(cell) for cell in cells)][-50:]
    if not body:
        raise _no_data(name, uncommented, is_blank=not rows)
    ((width, _),) = Counter(len(cells) for cells in body).most_common(1)
    columns = data_columns(body, data)

    header, rows = split_off_header(rows, columns, data, name)
    header = aligned(header, width, separator, lines)
    skip = rows[0].line - 1
    is_quoted = any(line.startswith('"') for line in lines[max(skip - 1, 0) : skip + 1])
    width = len(header) or width
    shape = Shape(separator, header, skip, [], width, columns, has_stamps, is_quoted, data)

    while len(rows) > 1 and is_footer(lines[rows[-1].line - 1], shape):
        rows.pop()
    return shape._replace(sample=[row.cells for row in rows])


def _no_data(name: str, rows: list[list[str]], is_blank: bool) -> ValueError:
    remedy = "Check that it was saved or downloaded in full."
    if is_blank:
        return ValueError(f"{name} is empty, so it holds no rows. {remedy}")
    if not rows:
        return ValueError(f"{name} has only comments, and no rows under them. {remedy}")
    first, last = (", ".join(cells)[:80] for cells in (rows[0], rows[-1]))
    if len(rows) == 1:
        return ValueError(f"{name} has only a header, {first!r}, and no rows under it. {remedy}")
    return ValueError(
        f"{name} has rows, but no times: no cell is a number or a date. It starts with {first!r}, "
        f"and a later row is {last!r}. Give a table with a column of times. {SAY_FORMAT}"
    )


def is_footer(line: str, shape: Shape) -> bool:
    """Is this line, at the end of a table, a remark or a total, and not a damaged row?"""
    cells = split_line(line, shape.separator)
    if not any(cells) or RULED_LINE.fullmatch(line) or COMMENT.match(line):
        return True
    if TOTAL.fullmatch(cells[0]) and not STAMP.search(line):
        return True

    opening = line.strip() if shape.separator == SPACES else next(filter(None, cells))
    starts_a_row = opening == cells[0] and any(cells[1:])
    if ROW_COUNT.match(opening) and not starts_a_row:
        return True

    is_prose = (PROSE.search(opening[:200]) or line[0] == "#") and not shape.data.match(opening)
    ends_a_quoted_cell = line.count('"') % 2 == 1
    return bool(is_prose) and not ends_a_quoted_cell and not _could_be_a_row(cells, shape)


def _could_be_a_row(cells: list[str], shape: Shape) -> bool:
    """Could these cells be a row, although the first holds words?"""
    has_data = any(shape.data.match(cells[i]) for i in shape.data_columns if i < len(cells))
    words_are_usual = 0 not in shape.data_columns
    is_complete = len(cells) == shape.width and all(cells)
    return has_data and (words_are_usual or is_complete)
