"""Read all the rows of a text file: by pandas if it is a table, and line by line if it is not.

Both ways number the rows from 0 and leave out blank lines, so their rows line up.
"""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import IO, Any, cast

import numpy as np
import pandas as pd

from ....alerts import warn
from ..limits import Extent, check_memory, check_size, measure
from ..patterns import HAS_CLOCK, find_stamp
from ..text import BYTE_ORDER_MARK, Text
from .cells import COMMENT, LOG, RULED_LINE, SPACES, WORD, split_rows
from .footers import WithoutFooter
from .shape import TOTAL, Shape, is_footer

CHUNK_ROWS = 250_000
# Wide or long rows come in shorter chunks.
CHUNK_CELLS = 4_000_000
CHUNK_MEGABYTES = 32
TOO_LONG_FOR_A_FLOAT = re.compile(r"\d{9}[\d.]{8}")  # as Unix nanoseconds are


class TextRows:
    """The rows of a text file. `Records` offers the same for a DataFrame."""

    format = ""
    sequences = 0

    def __init__(self, text: Text, shape: Shape) -> None:
        self.text = text
        self.shape = shape
        self.name = text.name
        self.header = list(shape.header) or [""] * shape.width
        self.sample = shape.sample
        self.is_log = shape.separator == LOG
        self.has_semicolons = shape.separator == ";"
        self.has_decimal_commas = _has_decimal_commas(shape)
        self.is_read_by_line = self.is_log

    def read(self, columns: list[int], as_text: bool, max_rows: int) -> pd.DataFrame:
        """These columns, by position. Unless `as_text` is set, numbers are read as numbers."""
        extent = measure(self.text.file, max_rows, self.shape.skip)
        check_size(self.name, extent.lines, len(self.header))
        if as_text or self.has_decimal_commas:
            text_columns = columns
        else:
            text_columns = [i for i in columns if self._has_long_numbers(i)]
        check_memory(self.name, self._memory_needed(columns, text_columns, extent))

        if self._ends_in_free_text(columns):
            self.is_read_by_line = True
        try:
            if self.is_read_by_line:
                return self._read_by_line(columns)
            return self._read_by_cell(columns, text_columns, extent)
        except MemoryError:
            raise ValueError(f"{self.name} does not fit in memory. Split the file.") from None

    def place(self, row: int) -> str:
        """Where a row is, for a message."""
        return f"{self.name}, line {self._line_of(row)}"

    def _line_of(self, row: int) -> int:
        """Lines are counted only now, when there is something to report."""
        with self._data_lines() as lines:
            if self.is_read_by_line:
                filled = (number for number, line in enumerate(lines, 1) if line.strip())
            else:
                filled = (x.line for x in split_rows(lines, self.shape.separator) if x.cells)
            return self.shape.skip + next(islice(filled, row, None), 0)

    @contextmanager
    def _data_lines(self) -> Iterator[IO[str]]:
        with self.text.open() as lines:
            for _ in range(self.shape.skip):
                lines.readline()
            yield lines

    def _sample_of(self, column: int) -> list[str]:
        return [cells[column] for cells in self.sample if column < len(cells)]

    def _has_long_numbers(self, column: int) -> bool:
        return any(TOO_LONG_FOR_A_FLOAT.match(cell) for cell in self._sample_of(column))

    def _memory_needed(self, columns: list[int], text_columns: list[int], extent: Extent) -> float:
        """In bytes. The figures were measured."""
        for_arrays = extent.lines * (130 + 4 * len(columns))
        for_strings = 70 * extent.lines + 2 * extent.bytes / len(self.header)  # of one column
        clocks = [i for i in columns if any(":" in cell for cell in self._sample_of(i)[:1])]
        return for_arrays + for_strings * len({*text_columns, *clocks})

    def _report_left_out(self, rows: list[int]) -> None:
        if rows:
            warn(
                f"{self.place(rows[0])}: {len(rows):,} line(s) without a time or commented out, "
                "starting here, are left out. If any of them is an event, correct it."
            )

    # Line by line

    def _ends_in_free_text(self, columns: list[int]) -> bool:
        """With spaces between cells, do words follow these columns? Such rows differ in width."""
        if self.shape.separator != SPACES or not columns or self.shape.is_quoted:
            return False
        end = columns[-1] + 1
        if any(" " in cell for cells in self.sample for cell in cells[:end]):
            return False
        word_columns = {
            i for cells in self.sample for i, cell in enumerate(cells) if self._is_word(cell)
        }
        if max(word_columns, default=0) < end:
            return False
        # Words before a plain number could shift another number into its place, unnoticed.
        return self.shape.has_stamps or min(word_columns) >= end

    def _is_word(self, cell: str) -> bool:
        return bool(WORD.search(cell)) and not self.shape.data.match(cell)

    def _read_by_line(self, columns: list[int]) -> pd.DataFrame:
        """Read free text, in which quotes mean nothing."""
        kept = []
        left_out = []
        values: dict[int, list[str | None]] = {i: [] for i in columns}
        with self._data_lines() as lines:
            for row, line in enumerate(line for line in lines if not line.isspace()):
                cells = self._cells_of(line)
                is_comment = COMMENT.match(line)
                if cells and not is_comment:
                    kept.append(row)
                    for i in columns:
                        values[i].append(cells[i] if i < len(cells) else None)
                elif cells or not (is_comment or RULED_LINE.fullmatch(line)):
                    left_out.append(row)
        self._report_left_out(left_out)
        return pd.DataFrame(values, index=kept, dtype=object)

    def _cells_of(self, line: str) -> list[str]:
        """The cells of a line that has data where the others do, even if damaged. Otherwise []."""
        if self.is_log:
            return find_stamp(line, self.shape.stamp)
        cells = line.removeprefix("# ").split()
        first_columns = self.shape.data_columns[:3]
        values = [cells[i] for i in first_columns if i < len(cells)]
        has_clock = self.shape.has_stamps and any(HAS_CLOCK.search(cell) for cell in values)
        data_count = sum(bool(self.shape.data.match(cell)) for cell in values)
        return cells if has_clock or data_count > len(first_columns) / 2 else []

    # By pandas

    def _read_by_cell(
        self, columns: list[int], text_columns: list[int], extent: Extent
    ) -> pd.DataFrame:
        """Read a table, one chunk of rows at a time."""
        parts = []
        rows_read = 0
        with self._data_lines() as lines, warnings.catch_warnings():
            warnings.simplefilter("ignore", pd.errors.DtypeWarning)  # `Table` checks each cell
            feed = WithoutFooter(lines, self._without_footer)
            try:
                for chunk in self._chunks(cast(IO[str], feed), text_columns, extent):
                    feed.note_progress()
                    rows_read += len(chunk)
                    data = self._only_data(chunk)
                    self._require_width(data)
                    parts.append(pd.DataFrame({i: _narrowed(data[i]) for i in columns}))
            except (OverflowError, pd.errors.ParserError) as error:
                raise self._wrong_width(self._line_of_error(error, rows_read)) from None
        return pd.concat(parts)

    def _chunks(self, feed: IO[str], text_columns: list[int], extent: Extent) -> Any:
        # One spare column catches the rows that have too many cells.
        width = max(self.shape.width, *map(len, self.sample)) + 1
        characters = sum(len(cell) + 1 for cells in self.sample for cell in cells)
        usual_length = 1 + characters // len(self.sample)
        rows_in_a_megabyte = min(extent.fewest_lines_in_a_megabyte, 2**20 // usual_length)
        return pd.read_csv(
            feed,
            sep=r"\s+" if self.shape.separator == SPACES else self.shape.separator,
            names=range(width),
            dtype=dict.fromkeys(text_columns, object),
            keep_default_na=False,
            na_values=[""],
            skipinitialspace=extent.has_spaces,  # it slows the parser by a quarter
            chunksize=min(CHUNK_ROWS, CHUNK_CELLS // width, CHUNK_MEGABYTES * rows_in_a_megabyte),
        )

    def _without_footer(self, last_lines: list[str]) -> list[str]:
        """The last lines of the file, without any remarks or totals below the table."""
        end = len(last_lines)
        while end > 1 and is_footer(last_lines[end - 1], self.shape):
            end -= 1
        remarks = [i for i in range(end, len(last_lines)) if _is_worth_reporting(last_lines[i])]
        if remarks:
            with self._data_lines() as lines:
                lines_before = self.shape.skip + sum(1 for _ in lines) - len(last_lines)
            remark = last_lines[remarks[0]].strip()
            what = "row of totals" if TOTAL.match(remark) else f"footer {remark[:60]!r}"
            place = f"{self.name}, line {lines_before + remarks[0] + 1}"
            warn(f"{place}: the {what} is left out ({len(remarks)} line(s)).")
        return last_lines[:end]

    def _only_data(self, chunk: pd.DataFrame) -> pd.DataFrame:
        """Leave out empty rows, comments and repeated headers."""
        last = min(self.shape.data_columns[-1], self.shape.width - 1)
        unwanted = np.zeros(len(chunk), dtype=bool)
        if chunk[0].hasnans:
            unwanted |= chunk.isna().all(axis=1).to_numpy()
        if _holds_text(chunk[0]):
            is_comment = _comments(chunk[0])
            unwanted |= is_comment
            if last > 0:  # a row of data may have been commented out
                cells: Any = chunk[last][is_comment].dropna().items()
                self._report_left_out([row for row, x in cells if self.shape.data.match(str(x))])
        if self.shape.header and _holds_text(chunk[last]):
            name = self.shape.header[last]
            unwanted |= chunk[last].isin([name, BYTE_ORDER_MARK + name]).to_numpy()
        return chunk[~unwanted] if unwanted.any() else chunk

    def _require_width(self, chunk: pd.DataFrame) -> None:
        is_too_wide = chunk.iloc[:, self.shape.width :].notna().any(axis=1)
        if is_too_wide.any():
            raise self._wrong_width(self._line_of(chunk.index[is_too_wide][0]))

    def _line_of_error(self, error: Exception, rows_read: int) -> int:
        """The line that pandas names, or else the next one with an open quote."""
        named = re.search(r"(line|row) (\d+)", str(error))
        if named:
            first = 0 if named[1] == "row" else 1  # pandas counts rows from 0, and lines from 1
            return self.shape.skip + int(named[2]) - first + 1
        with self._data_lines() as lines:
            unread = islice(enumerate(lines), rows_read, None)
            open_quotes = (i for i, line in unread if line.count('"') % 2)
            return self.shape.skip + next(open_quotes, rows_read) + 1

    def _wrong_width(self, line: int) -> ValueError:
        return ValueError(
            f"{self.name}, line {line}: the row does not split into {self.shape.width} cell(s) "
            "like the others. Close any open quote, and put quotes around a cell that holds the "
            'separator. For a log, give its format="%Y%m%d-%H:%M:%S" or the like. If the file is '
            f"not in {self.text.encoding}, pass encoding=."
        )


def _has_decimal_commas(shape: Shape) -> bool:
    """Between semicolons, "1,234" has decimals. Elsewhere, only a cell such as "12,5" shows it."""
    if shape.separator in (",", LOG):
        return False
    decimals = r"\d+" if shape.separator == ";" else r"(\d\d?|\d{4,})"
    number = re.compile(rf"-?[\d.]+,{decimals}")
    return any(number.fullmatch(cell) for cells in shape.sample for cell in cells)


def _is_worth_reporting(footer: str) -> bool:
    return bool(WORD.search(footer)) and footer[0] != "#" and not RULED_LINE.fullmatch(footer)


def _holds_text(cells: "pd.Series[Any]") -> bool:
    return cells.dtype.kind == "O"


def _comments(cells: "pd.Series[Any]") -> np.ndarray:
    """Which cells start a comment. The first character rules most of them out quickly."""
    found = np.isin(cells.to_numpy(dtype="U1"), ["#", "`", "\x1a"])
    found[found] = [bool(COMMENT.match(cell)) for cell in cells[found]]
    return found


def _narrowed(cells: "pd.Series[Any]") -> "pd.Series[Any]":
    """Whole numbers in as few bytes as hold them. That more than halves a month of trades."""
    if cells.dtype.kind != "i" or cells.empty:
        return cells
    most_negative = min(int(cells.min()), -int(cells.max()) - 1)  # so that the type has a sign
    return cells.astype(np.min_scalar_type(most_negative))
