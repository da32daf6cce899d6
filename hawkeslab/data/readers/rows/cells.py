"""Split lines into cells, and tell data from the words around it."""

import csv
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..patterns import MONTH

# These stand in place of a separator. No file holds either of the last two characters.
SPACES = " "  # any run of white space
ONE_COLUMN = "\x1f"
LOG = "\x1e"  # there are no cells, but each line has a stamp somewhere

# What programs write for a missing number.
NOT_A_NUMBER = r"(n/?a|nan|nat|null|-?inf|#(n/a|div/0!|value!|ref!|num!|name\?|#{3,}))$"
# The start of a cell that is data and not a header, even if it is damaged.
DATA = re.compile(
    r"[-+−$€£¥'.\s]*\d"  # a number, or a date in digits
    rf"|(\w+,? +)?(\d\d? )?{MONTH}\W+\d"  # a date with its month in words
    rf"|{NOT_A_NUMBER}",
    re.IGNORECASE,
)
# The start of a line that is not data. A label such as "#general" or "#12" is data.
COMMENT = re.compile(
    r"(?!#{4,}$)"  # Excel shows #### for a number that does not fit
    r"#([#\s]|$|[A-Z][-\w]*:|[a-z]+ed |\d+[-./:]\d)"  # "# a note", "#Date:", "#saved by", "#9:30"
    r"|```"  # a Markdown fence
    r"|\x1a"  # the end of a DOS file
)
RULED_LINE = re.compile(r"[-=_*+|:\s]{3,}|\s*(</?\w+>| +</\w+>)+\s*")  # or bare HTML tags
WORD = re.compile(r"[^\W\d_]{2}")


class Row(NamedTuple):
    """One row of a table. A quoted cell may go on over several lines."""

    line: int  # on which it starts, counted from 1
    cells: list[str]  # empty for a blank line


def split_rows(lines: Iterable[str], separator: str) -> Iterator[Row]:
    """The rows of these lines."""
    if separator == SPACES:
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    lines_read = 0
    usual_limit = csv.field_size_limit(2**31 - 1)
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            yield Row(lines_read + 1, [] if cells == [""] else cells)
            lines_read = reader.line_num
    finally:  # the whole program shares this limit
        csv.field_size_limit(usual_limit)


def split_line(line: str, separator: str) -> list[str]:
    """The cells of one line."""
    return next(split_rows([line], separator)).cells
