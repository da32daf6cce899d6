"""Step 4, the table: columns of cells, which know the file and the line that they came from."""

import copy
import re
import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ...alerts import warn
from ...numerics import Mask, Whole
from .files import File
from .headers import plain
from .limits import MAX_ROWS
from .numerals import ambiguous_numeral, in_plain_spelling
from .options import Stated
from .records import cell_text
from .rows import Rows, find_rows
from .rows.cells import NOT_A_NUMBER
from .spellings import YEARS
from .text import decode

NO_VALUE = re.compile(rf"{NOT_A_NUMBER}|(|-+|\.|\?|none|unknown|missing|<na>|\\n)$", re.IGNORECASE)
CORRECT_IT = "Correct the cell, or delete the row."
MOST_LISTED = 40  # columns in one message


class Table:
    """Columns are known by their position. At first only a sample of each is at hand.

    `load` then reads the columns that turn out to be needed into `frame`. A reader leaves rows out
    by replacing `frame` with a part of it.
    """

    def __init__(self, rows: Rows, stated: Stated) -> None:
        self.rows = rows
        self.stated = stated
        self.name = rows.name
        self.header = list(rows.header)
        self.samples = [_sample_of(rows, column) for column in range(len(self.header))]
        self.frame = pd.DataFrame()
        # "%s" only serves to find a Unix time within a line, and that has been done.
        self.format = (stated.format or rows.format).replace("%s", "")
        self.years = YEARS  # that a date may have
        self.remedy_for_empty_cells = CORRECT_IT

    # Naming columns and rows

    def title(self, column: int) -> str:
        """A column's name for a message, or its position if it has no name."""
        return repr(self.header[column][:60] or column)

    def listing(self, columns: Iterable[int] | None = None) -> str:
        """The titles of these columns, or of all."""
        if columns is None:
            columns = range(len(self.header))
        titles = [self.title(column) for column in columns]
        if len(titles) > MOST_LISTED:
            titles[MOST_LISTED:] = ["..."]
        return ", ".join(titles)

    def position(self, column: Any) -> int:
        """The position of a column that the user gave by name, or by number from 0."""
        found = [i for i, name in enumerate(self.header) if name == column]
        if not found:
            found = [i for i, x in enumerate(self.header) if x and plain(x) == plain(column)]
        if not found and str(column).isdecimal() and int(column) < len(self.header):
            return int(column)
        if len(found) != 1:
            raise ValueError(
                f"{self.name} has {len(found) or 'no'} columns called {column!r}. Its columns are "
                f"{self.listing()}. Give one of these, or a position counted from 0."
                f"{encoding_advice(self.header)}"
            )
        return found[0]

    def place(self, rows: Any) -> str:
        """Where the first of these loaded rows is, for a message."""
        return self.rows.place(self.frame.index[rows][0])

    def warn(self, message: str, rows: Any = None) -> None:
        """Warn about the whole table, or about some of its rows."""
        place = self.name if rows is None else self.place(rows)
        warn(f"{place}: {message}")

    def require(self, is_good: Any, column: int, what: str) -> None:
        """Stop at the first cell of `column` that is not good. `what` says what it should be."""
        bad = np.flatnonzero(~np.asarray(is_good))
        if not len(bad):
            return
        cell = self.frame[column].iloc[bad[0]]
        shown = "an empty cell" if pd.isna(cell) else repr(str(cell)[:60])
        fault = f"{shown} in column {self.title(column)} is not {what}"
        if len(bad) > 1:
            fault += f" ({len(bad):,} rows are like this)"
        is_empty = pd.isna(cell) or NO_VALUE.match(str(cell).strip())
        remedy = self.remedy_for_empty_cells if is_empty else CORRECT_IT
        raise ValueError(f"{self.place(bad)}: {fault}. {remedy}{encoding_advice([shown])}")

    # Loading

    def load(self, columns: Iterable[int], *, as_text: bool = False, limit: int = MAX_ROWS) -> None:
        """Read these columns. If some rows have been chosen already, keep to those."""
        chosen = self.frame.index
        self.frame = self.rows.read(sorted(set(columns)), as_text, limit)
        if len(chosen):
            self.frame = self.frame[self.frame.index.isin(chosen)]
        if not len(self.frame):
            raise ValueError(f"{self.name} holds no rows. Give a table with an event on each row.")

    def peek(self, columns: Iterable[int], limit: int = MAX_ROWS) -> pd.DataFrame:
        """Further columns as text, for the rows that are loaded. Before any are, for all rows."""
        view = copy.copy(self)
        with warnings.catch_warnings(action="ignore"):  # `load` gives the same warnings
            view.load(columns, as_text=True, limit=limit)
        return view.frame.reindex(self.frame.index) if len(self.frame) else view.frame

    def joined(self, columns: tuple[int, ...]) -> "Table":
        """A view in which the first of these columns holds the text of them all."""
        if len(columns) == 1:
            return self
        first, *others = columns
        text = self.frame[list(columns)].astype(str).fillna("")
        view = copy.copy(self)
        view.frame = text[first].str.cat(text[others], sep=" ").to_frame(first)
        view.samples = [[] for _ in self.samples]
        return view

    # Reading cells

    def first_cell(self, column: int) -> str:
        """A column's first cell that holds something, or else ""."""
        return self.samples[column][0] if self.samples[column] else ""

    def distinct(self, column: int) -> tuple[Whole, "pd.Series[str]"]:
        """Which of a column's distinct cells each row holds, and those cells as tidy text.

        Work on the distinct cells is far quicker, since dates and labels repeat.
        """
        codes, cells = pd.factorize(self.frame[column], use_na_sentinel=False)
        tidy = [cell_text(cell).strip().lstrip("'") for cell in cells.tolist()]
        if cells.dtype.kind == "f":  # one empty cell turns 20160104 into 20160104.0
            tidy = [cell.removesuffix(".0") for cell in tidy]
        return codes, pd.Series(tidy, dtype=object)

    def has(self, column: int, pattern: str | re.Pattern[str]) -> Mask:
        """Which rows' cells in this column start with a pattern."""
        codes, text = self.distinct(column)
        matches = re.compile(pattern).match
        return np.array([bool(matches(cell)) for cell in text], dtype=bool)[codes]

    def is_empty(self, column: int) -> Mask:
        """Which rows have nothing in this column, or a word for nothing such as NA."""
        cells = self.frame[column]
        holds_numbers_or_dates = cells.dtype.kind in "iufmM"
        return cells.isna().to_numpy() if holds_numbers_or_dates else self.has(column, NO_VALUE)

    def numerals(self, column: int) -> tuple[Whole, "pd.Series[str]"]:
        """Like `distinct`, with numbers spelt as Python writes them: 1.234,5 becomes 1234.5."""
        codes, text = self.distinct(column)
        return codes, in_plain_spelling(text, self.rows.has_decimal_commas)

    def numbers(self, column: int, *, blank: float | None = None) -> np.ndarray:
        """The column as finite numbers. An empty cell is a fault, unless `blank` replaces it."""
        self._doubt_thousands(column)
        cells = self.frame[column]
        if cells.dtype.kind == "i" and not cells.hasnans:
            values = np.asarray(cells, dtype=np.int64)
        elif cells.dtype == float and not cells.hasnans:
            values = np.asarray(cells, dtype=float)
        else:
            values = self._numbers_from_text(column, blank)
        self.require(np.isfinite(values), column, "a number")
        return values

    def _numbers_from_text(self, column: int, blank: float | None) -> np.ndarray:
        codes, text = self.numerals(column)
        if blank is not None:
            text = text.mask(text == "", str(blank))
        values = pd.to_numeric(text, errors="coerce").to_numpy()
        if values.dtype.kind == "f" and np.isfinite(values).all():
            values = text.to_numpy().astype(float)  # this is exact, and pandas may be one bit out
        return np.asarray(values[codes])

    def _doubt_thousands(self, column: int) -> None:
        rows = self.rows
        doubt = ambiguous_numeral(
            self.samples[column], rows.has_decimal_commas, rows.has_semicolons
        )
        if doubt:
            self.warn(
                f"the {doubt.mark!r} of {doubt.cell} in column {self.title(column)} is read as "
                f"{doubt.meaning}. If that is wrong, save the file with decimal points and nothing "
                "between thousands."
            )


def open_table(file: File | pd.DataFrame, stated: Stated, max_rows: int) -> Table:
    """Steps 2 to 4, for the readers of trades and of streams."""
    text = decode(file, stated.encoding, max_rows)
    return Table(find_rows(text, stated, max_rows), stated)


def encoding_advice(cells: Iterable[str]) -> str:
    """A further sentence for an error that shows cells, if a wrong encoding could spoil them."""
    if all(cell.isascii() for cell in cells):
        return ""
    return " If the file's encoding was guessed wrongly, pass encoding=."


def _sample_of(rows: Rows, column: int) -> list[str]:
    """A column's first cells. Words such as NA must not hide what kind of cells it has."""
    cells = [row[column] for row in rows.sample if column < len(row) and row[column]]
    return [cell for cell in cells if not NO_VALUE.match(cell)] or cells
