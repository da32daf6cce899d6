"""Find the character that separates the cells of a table."""

import re
from collections import Counter

from ....alerts import warn
from ..headers import KNOWN, plain
from ..patterns import MONTH, REACH
from .cells import DATA, ONE_COLUMN, SPACES

SEPARATORS = "\t;|,"  # of two that suit equally, the earlier is taken
EXCELS_HINT = re.compile(r'"?sep=(.)')
QUOTED_CELL = re.compile(r'(?m)(^|(?<=[,;\t|]))"([^"]|"")*+"(?=[,;\t|\n])')
NUMBER_OR_STAMP = re.compile(r"[-+\d.,:/ TZ]+")
WITH_DECIMAL_COMMA = re.compile(r"[-\d.]+(,\d+)?|[-\d./ T]+:[\d:]+,\d{3,}")  # 12,5 or 9:30:00,250
WITH_SPACED_THOUSANDS = re.compile(r"\d{1,3}( \d{3})*([.,]\d+)?")  # 1 300
ONE_STAMP = re.compile(
    rf"[^:]*\d:\d\d[:.,\d]* ?([a-z.]+|[-+][\d:]+( \d+)?)?|[^:]*{MONTH}[^:]*", re.IGNORECASE
)


def find_separator(lines: list[str], name: str) -> str:
    """The separator that gives the most regular table, or else SPACES or ONE_COLUMN."""
    hint = EXCELS_HINT.match(lines[0]) if lines else None
    if hint:
        return hint[1]

    lines = _without_quotes_and_comments(lines)
    body = [line for line in lines if re.search(r"\d", line)][-50:]
    headers = [line for line in lines if not re.search(r"\d", line)][:3]
    common = [separator for separator in SEPARATORS if _is_in_most(separator, headers, body)]
    if not common:
        return SPACES if _has_spaces_between_cells(lines, body) else ONE_COLUMN

    separator = max(common, key=lambda separator: _regularity(separator, headers, body))
    if separator == "," and _commas_are_decimal(lines, body, name):
        return ONE_COLUMN
    return separator


def _without_quotes_and_comments(lines: list[str]) -> list[str]:
    """The lines, with a 0 in place of each quoted cell, since those may hold any separator."""
    # The two ends of a long line show its separator as well, and are quick to search.
    lines = [x if len(x) <= 4 * REACH else x[: 2 * REACH] + x[-2 * REACH :] for x in lines]
    text = QUOTED_CELL.sub("0", "".join(lines))
    lines = [line for line in text.split("\n") if line.strip()]
    uncommented = [line for line in lines if line[0] not in "#`"]
    if any(DATA.search(line) for line in uncommented[1:]):  # otherwise "#" starts the data too
        lines = uncommented
    return [re.sub(r'"[^"]*"', "0", line).strip(" \n") for line in lines]


def _is_in_most(separator: str, headers: list[str], body: list[str]) -> bool:
    header_has_tabs = any("\t" in line.strip() for line in headers)
    if not header_has_tabs:  # then a leading tab only indents, and is not an empty cell
        body = [line.lstrip("\t") for line in body]
    return sum(separator in line for line in body) > len(body) / 2


def _regularity(separator: str, headers: list[str], body: list[str]) -> tuple[bool, bool, bool]:
    """Three signs of a table, the strongest first."""
    ((cuts, rows),) = Counter(line.count(separator) for line in body).most_common(1)
    rows_agree = rows >= 0.9 * len(body)
    header_agrees = rows_agree and any(line.count(separator) == cuts for line in headers)
    has_a_whole_value = any(NUMBER_OR_STAMP.fullmatch(cell) for cell in body[-1].split(separator))
    return header_agrees, rows_agree, has_a_whole_value


def _commas_are_decimal(lines: list[str], body: list[str], name: str) -> bool:
    """A row such as "12,5" is one number if the header above it names only one column."""
    is_one_number = [bool(WITH_DECIMAL_COMMA.fullmatch(line)) for line in lines]
    if not all(is_one_number[-len(body) // 2 :]):
        return False
    header = lines[is_one_number.index(True) - 1]
    if "," in header:
        return False
    if plain(header) not in KNOWN:
        warn(f"{name} is read as one column, {header[:60]!r}, with decimal commas. Check that.")
    return True


def _has_spaces_between_cells(lines: list[str], body: list[str]) -> bool:
    """Spaces may also lie within one stamp, or between the thousands of one number."""
    all_could_be_numbers = all(WITH_SPACED_THOUSANDS.fullmatch(line) for line in body)
    some_have_no_space = any(" " not in line for line in lines[-len(body) - 1 :])
    if all_could_be_numbers and some_have_no_space:
        return False
    spaced = sum(" " in line and not ONE_STAMP.fullmatch(line) for line in body)
    return spaced > len(body) / 2
