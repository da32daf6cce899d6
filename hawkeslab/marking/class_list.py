"""Read the students' names from a class list."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from ..data.readers.files import in_memory
from ..data.readers.text import Text, decode

SEPARATORS = "\t;,|"
# The headings of a column that names each student, the best first. They are written as by `_plain`.
HEADINGS = ["student", "students", "studentname", "fullname", "name", "names", "username"]
HEADINGS += ["email", "emailaddress", "studentid", "studentnumber", "idnumber", "id"]
LARGEST_LIST = 10**7  # bytes
MOST_TITLE_ROWS = 20

Rows = list[list[str]]


class Reading(NamedTuple):
    """One way to read the list."""

    header: list[str]
    places: list[int]  # of the columns that make a name
    rows: Rows  # below the header


def read_class_list(path: Path, columns: Sequence[str] = ()) -> list[str]:
    """The names in a table with a header, or in a file with one name on each line.

    `columns` gives the headings of the columns that together make a name.
    """
    text = _text_of(path)
    tables = [_rows(text, separator) for separator in SEPARATORS]
    choices = [columns] if columns else [[heading] for heading in HEADINGS]
    readings = [found for headings in choices for found in _readings(headings, tables)]
    if readings:
        # A title such as "Students" can stand above the header, but the header is wider.
        best = max(readings, key=lambda reading: len(reading.header))
        names = [_name_in(row, best.places) for row in best.rows if row != best.header]
        return _checked(names, path)

    has_one_column = all(len(row) == 1 for rows in tables for row in rows)
    if has_one_column and not columns:
        return _checked([name for (name,) in tables[0]], path)
    wanted = " and ".join(map(repr, columns)) or "'student', 'name', 'email' or 'id'"
    first_line = text.strip().partition("\n")[0].strip()
    raise ValueError(
        f"{path} has no column called {wanted}. Its first line is {first_line[:100]!r}. Put the "
        "heading 'student' above the names, or give their heading with --column."
    )


def _text_of(path: Path) -> str:
    """The package's readers find the encoding, and write out a workbook as text."""
    if not path.is_file():
        raise ValueError(f"There is no class list at {path}. Give a file with a student on a line.")
    text = decode(in_memory(path.name, path.read_bytes()), encoding=None, max_rows=LARGEST_LIST)
    if not isinstance(text, Text) or "\0" in text.start:
        raise ValueError(f"{path} is not text or an Excel workbook. Save the class list as CSV.")
    return text.whole("class list", LARGEST_LIST)


def _rows(text: str, separator: str) -> Rows:
    """The rows that have a letter or a digit, with tidy cells."""
    lines = io.StringIO(text, newline=None)
    try:
        rows = list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
    except csv.Error as error:
        raise ValueError(f"The class list cannot be read ({error}). Save it as CSV.") from None
    tidy = [[unicodedata.normalize("NFC", " ".join(cell.split())) for cell in row] for row in rows]
    return [row for row in tidy if re.search(r"[^\W_]", "".join(row))]


def _readings(headings: Sequence[str], tables: list[Rows]) -> Iterator[Reading]:
    """Each row near the top that has these headings, with any of the separators."""
    wanted = [_plain(heading) for heading in headings]
    for rows in tables:
        for number, row in enumerate(rows[:MOST_TITLE_ROWS]):
            cells = [_plain(cell) for cell in row]
            if set(wanted) <= set(cells):
                places = [cells.index(heading) for heading in wanted]
                yield Reading(row, places, rows[number + 1 :])


def _name_in(row: list[str], places: list[int]) -> str:
    name = " ".join(row[place] for place in places if place < len(row)).strip()
    if not name:
        raise ValueError(f"The class list has no name in the row {row}. Add it, or delete the row.")
    return name


def _plain(heading: str) -> str:
    return re.sub(r"[\s_.#*-]", "", heading).casefold()


def _checked(names: list[str], path: Path) -> list[str]:
    if not names:
        raise ValueError(f"{path} names no students. Give a file with a student on each line.")
    name, count = Counter(names).most_common(1)[0]
    if count > 1:
        raise ValueError(
            f"{path} has {name!r} {count} times, and those students would get the same data. Make "
            "the names differ, or choose a column of student numbers with --column."
        )
    return names
