"""A table from a file or a DataFrame, which knows the file and line of each of its cells."""

import copy
import re
import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ...alerts import warn
from ...numerics import Mask, Whole
from .documents import open_document
from .files import MAX_ROWS, File, Stated, check_memory, check_size, measure
from .patterns import plain
from .sniffing import GAP
from .text_rows import TextRows

YEARS = range(1678, 2262)  # the reach of 64 bits of nanoseconds
NO_VALUE = re.compile(rf"{GAP}|(|-+|\.|\?|none|unknown|missing|<na>|\\n)$", re.IGNORECASE)
POINT = r"[-+]?([1-9]\d{0,2}(,\d{3})+|\d*)(\.\d*)?([eE][-+]?\d+)?"
COMMA = r"[-+]?([1-9]\d{0,2}(\.\d{3})+|\d*)(,\d*)?([eE][-+]?\d+)?"


def _text(cell: Any) -> str:
    return "" if pd.isna(cell) is True else str(cell)


def _plain_cells(cells: "pd.Series[Any]") -> "pd.Series[Any]":
    """Lists as text, and short floats as the decimals that they were written from."""
    if cells.dtype == np.float32:
        return cells.astype(str).astype(float)
    nested = cells.dtype == object and not all(map(pd.api.types.is_scalar, cells.head(1000)))
    return cells.map(_text) if nested else cells


class Table:
    """Columns are known by position. `load` fetches the ones that turn out to be needed."""

    def __init__(self, source: File | pd.DataFrame, limit: int, stated: Stated = Stated()) -> None:
        self.name = source.name if isinstance(source, File) else "the DataFrame"
        self.frame, self.stated, self.years = pd.DataFrame(), stated, YEARS
        self.decimal_comma = self.semicolons = self.is_log = self.by_line = False
        self.gap_remedy = "Correct the cell, or delete the row."
        self.source = open_document(source, limit, stated) if isinstance(source, File) else source
        self.facts = getattr(self.source, "attrs", {})  # what the file's own kind tells
        self.format: str = (stated.format or self.facts.get("format", "")).replace("%s", "")
        if isinstance(found := self.source, TextRows):
            self.header, rows = found.shape.header or [""] * found.shape.width, found.shape.sample
            self.is_log, self.decimal_comma = found.is_log, found.has_decimal_commas()
            self.semicolons = found.shape.separator == ";"
        else:
            if isinstance(found.index, pd.DatetimeIndex) or any(found.index.names):
                self.source = found = found.reset_index(allow_duplicates=True)
            self.header = [str(name) for name in found.columns]
            rows = [list(map(_text, row)) for row in found.head(50).itertuples(index=False)]
        cells = [[x[i] for x in rows if i < len(x) and x[i]] for i in range(len(self.header))]
        # Gaps must not hide what kind of cells a column has.
        self.samples = [[x for x in xs if not NO_VALUE.match(x)] or xs for xs in cells]

    def title(self, column: int) -> str:
        return repr(self.header[column][:60] or column)

    def listing(self, columns: Iterable[int] | None = None) -> str:
        titles = list(map(self.title, range(len(self.header)) if columns is None else columns))
        return ", ".join(titles if len(titles) <= 40 else [*titles[:40], "..."])

    def position(self, column: Any) -> int:
        """The position of a column that the user gave by name, or by number from 0."""
        alike = [i for i, name in enumerate(self.header) if name and plain(name) == plain(column)]
        found = [i for i, name in enumerate(self.header) if name == column] or alike
        if not found and str(column).isdecimal() and int(column) < len(self.header):
            return int(column)
        if len(found) != 1:
            raise ValueError(
                f"{self.name} has {len(found) or 'no'} columns called {column!r}. Its columns are "
                f"{self.listing()}. Give one of these, or a position counted from 0."
            )
        return found[0]

    def load(self, columns: Iterable[int], *, as_text: bool = False, limit: int = MAX_ROWS) -> None:
        """Fetch these columns. If some rows have been chosen already, keep to those."""
        wanted, chosen = sorted(set(columns)), self.frame.index
        if isinstance(self.source, pd.DataFrame):
            frame = self.source.set_axis(range(len(self.header)), axis=1).reset_index(drop=True)
            self.frame = frame.loc[frame.notna().any(axis=1), wanted].apply(_plain_cells)
        else:
            self.frame = self._read(self.source, wanted, as_text, limit)
        if len(chosen):
            self.frame = self.frame[self.frame.index.isin(chosen)]
        if not len(self.frame):
            raise ValueError(f"{self.name} holds no rows. Give a table with an event a row.")

    def peek(self, columns: Iterable[int], limit: int = MAX_ROWS) -> pd.DataFrame:
        """Further columns as text, of the rows that are loaded (of all rows, before that)."""
        view = copy.copy(self)
        with warnings.catch_warnings(action="ignore"):  # `load` has said it all once
            view.load(columns, as_text=True, limit=limit)
        return view.frame.reindex(self.frame.index) if len(self.frame) else view.frame

    def gaps(self, column: int) -> Mask:
        """Which rows have nothing in this column, or a word for nothing such as NA."""
        typed = self.frame[column].dtype.kind in "iufmM"
        return self.frame[column].isna().to_numpy() if typed else self.has(column, NO_VALUE)

    def has(self, column: int, pattern: str | re.Pattern[str]) -> Mask:
        """Which rows' cells in this column start with a pattern."""
        codes, text = self.distinct(column)
        return np.fromiter(map(bool, map(re.compile(pattern).match, text)), bool)[codes]

    def joined(self, columns: tuple[int, ...]) -> "Table":
        """A view in which the first of these columns holds the text of them all."""
        if len(columns) == 1:
            return self
        view, first = copy.copy(self), columns[0]
        parts = self.frame[list(columns)].astype(str).fillna("")
        view.frame = parts[first].str.cat(parts.iloc[:, 1:], sep=" ").to_frame(first)
        view.samples = [[] for _ in self.samples]
        return view

    def _read(self, text: TextRows, wanted: list[int], as_text: bool, limit: int) -> pd.DataFrame:
        lines, size, *scan = measure(text.file, limit, text.shape.skip)
        check_size(self.name, lines, len(self.header))
        # Text keeps what a float would lose: the last digits of Unix nanoseconds.
        long = [i for i in wanted if any(re.match(r"\d{9}[\d.]{8}", x) for x in self.samples[i])]
        textual = wanted if as_text or self.decimal_comma else long
        # Measured: the working arrays of a row, and a Python string for each time written as text.
        strings = [i for i in wanted if i in textual or ":" in "".join(self.samples[i][:1])]
        for_text = len(strings) * (70 * lines + 2 * size / len(self.header))
        check_memory(self.name, lines * (130 + 4 * len(wanted)) + for_text)
        self.by_line = self.by_line or text.is_free_text(wanted)
        try:
            return text.by_lines(wanted) if self.by_line else text.by_cells(wanted, textual, *scan)
        except MemoryError:
            raise ValueError(f"{self.name} does not fit in memory. Split the file.") from None

    def _doubt_thousands(self, column: int) -> None:
        """Say how 1,234 or 1.234 is read, if no other cell of the column settles it."""
        # Those who put semicolons between cells often put dots between thousands.
        mark, cells = "." if self.decimal_comma or self.semicolons else ",", self.samples[column]
        read = "a decimal point" if self.semicolons and not self.decimal_comma else "thousands"
        marked = [x for x in cells if re.search("[.,]", x) or len(x) == 3 and read == "thousands"]
        if marked and all(re.fullmatch(rf"\D?[1-9]\d{{0,2}}[{mark}]\d{{3}}", x) for x in marked):
            self.warn(
                f"the {mark!r} of {marked[0]} in column {self.title(column)} is read as {read}. "
                "If that is wrong, save the file with decimal points and nothing between thousands."
            )

    def place(self, rows: Any) -> str:
        """Where the first of these loaded rows is, for a message."""
        row = self.frame.index[rows][0]
        if isinstance(self.source, pd.DataFrame):
            return f"{self.name}, row {self.source.index[row]}"
        return f"{self.name}, line {self.source.line_of(row, self.by_line)}"

    def warn(self, message: str, rows: Any = None) -> None:
        warn(f"{self.name if rows is None else self.place(rows)}: {message}")

    def require(self, good: Any, column: int, what: str) -> None:
        """Stop at the first cell of `column` that is not `good`."""
        if len(bad := np.flatnonzero(~np.asarray(good))):
            cell = self.frame[column].iloc[bad[0]]
            shown = "an empty cell" if pd.isna(cell) else repr(str(cell)[:60])
            others = f" ({len(bad):,} rows are like this)" if len(bad) > 1 else ""
            gap = pd.isna(cell) or NO_VALUE.match(str(cell).strip())
            remedy = self.gap_remedy if gap else "Correct the cell, or delete the row."
            said = f"{shown} in column {self.title(column)} is not {what}{others}"
            raise ValueError(f"{self.place(bad)}: {said}. {remedy}")

    def distinct(self, column: int) -> tuple[Whole, "pd.Series[str]"]:
        """The column's distinct cells as tidy text, and which of them each row holds."""
        codes, cells = pd.factorize(self.frame[column], use_na_sentinel=False)
        # A gap turns a column of whole numbers into floats: 20160104.0 was 20160104.
        tidy = [_text(cell).strip().lstrip("'") for cell in cells.tolist()]
        if cells.dtype.kind == "f":
            tidy = [cell.removesuffix(".0") for cell in tidy]
        return codes, pd.Series(tidy, dtype=object)

    def numerals(self, column: int) -> tuple[Whole, "pd.Series[str]"]:
        """Like `distinct`, with numbers respelled as Python writes them: 1.234,5 as 1234.5."""
        codes, text = self.distinct(column)
        if not re.search(r"[^-+0-9eE\n" + ("]" if self.decimal_comma else ".]"), "\n".join(text)):
            return codes, text
        text = text.str.normalize("NFKC").str.replace("−", "-")
        text = text.str.replace(r"(?<=\d)[\s'’](?=\d{3})|^[$€£¥]\s*|\s*[$€£¥円]$", "", regex=True)
        point, comma = text.str.fullmatch(POINT), text.str.fullmatch(COMMA)
        # Where all cells fit both, as 1,234 and 1.234 do, the rest of the file decides.
        if comma.sum() > point.sum() or comma.sum() == point.sum() and self.decimal_comma:
            return codes, text.where(comma, "?").str.replace(".", "").str.replace(",", ".")
        return codes, text.where(point, "?").str.replace(",", "")

    def numbers(self, column: int, *, blank: float | None = None) -> np.ndarray:
        """The column as finite numbers. An empty cell is a fault, unless `blank` replaces it."""
        self._doubt_thousands(column)
        cells = self.frame[column]
        if (cells.dtype.kind == "i" or cells.dtype == float) and not cells.hasnans:
            values = np.asarray(cells, dtype=np.int64 if cells.dtype.kind == "i" else float)
        else:
            codes, text = self.numerals(column)
            if blank is not None:
                text = text.mask(text == "", str(blank))
            values = pd.to_numeric(text, errors="coerce").to_numpy()
            if values.dtype.kind == "f" and np.isfinite(values).all():
                values = text.to_numpy().astype(float)  # exact, where pandas may be one bit out
            values = values[codes]
        self.require(np.isfinite(values), column, "a number")
        return values
