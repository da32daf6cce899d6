"""The rows of a text file: by pandas where it is a table, and line by line where it is free text.

Either way, rows are numbered from 0 with the blank lines left out, so the two readings line up.
"""

import io
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import IO, Any, cast

import numpy as np
import pandas as pd

from ...alerts import warn
from .files import File
from .patterns import HAS_CLOCK, RULE, find_stamp
from .sniffing import DATA, LOG, REMARK, TOTAL, WORD, is_footer, sniff, split_rows

CHUNK_ROWS = 250_000
CHUNK_CELLS, CHUNK_MEGABYTES = 4_000_000, 32  # so that wide rows come in shorter chunks


class TextRows:
    """A file, and the shape that its first lines show."""

    def __init__(self, file: File, encoding: str, stamp: re.Pattern[str] | None) -> None:
        self.file, self.name, self.encoding, self.stamp = file, file.name, encoding, stamp
        self.shape = sniff(file, encoding, stamp)
        self.is_log = self.shape.separator == LOG

    def has_decimal_commas(self) -> bool:
        """Between semicolons, "1,234" has decimals. Elsewhere it takes a "12,5" to show that."""
        if self.shape.separator in (",", LOG):
            return False
        decimals = r"\d+" if self.shape.separator == ";" else r"(\d\d?|\d{4,})"
        cells = (cell for row in self.shape.sample for cell in row)
        return any(re.fullmatch(rf"-?[\d.]+,{decimals}", cell) for cell in cells)

    def line_of(self, row: int, by_line: bool) -> int:
        """A row's line in the file. Lines are counted only now, when there is a fault to report."""
        with self._data_lines() as text:
            plain = enumerate(map(str.strip, text), 1)
            rows = plain if by_line else split_rows(text, self.shape.separator)
            lines = (number for number, cells in rows if cells)
            return self.shape.skip + next(islice(lines, row, None), 0)

    def is_free_text(self, wanted: list[int]) -> bool:
        """Whether this is a log, or spaces part the cells and words follow those wanted."""
        if self.shape.separator != " " or not wanted:
            return self.is_log
        cut, rows = wanted[-1] + 1, self.shape.sample
        if any(" " in cell for row in rows for cell in row[:cut]) or self.shape.quoted:
            return False
        words = {i for xs in rows for i, x in enumerate(xs) if WORD.search(x) and not DATA.match(x)}
        # Text before a plain number could shift another number into its place, unnoticed.
        return max(words, default=0) >= cut and (self.shape.stamped or min(words) >= cut)

    def by_lines(self, wanted: list[int]) -> pd.DataFrame:
        """Read free text, in which quotes mean nothing."""
        numbers, passed, log = [], [], self.is_log
        columns: dict[int, list[str | None]] = {i: [] for i in wanted}
        with self._data_lines() as text:
            for number, line in enumerate(line for line in text if not line.isspace()):
                cells = find_stamp(line, self.stamp) if log else line.removeprefix("# ").split()
                is_row, remark = cells and (log or self._is_row(cells)), REMARK.match(line)
                if is_row and not remark:
                    numbers.append(number)
                    for i, column in columns.items():
                        column.append(cells[i] if i < len(cells) else None)
                elif is_row or not (remark or RULE.fullmatch(line)):
                    passed.append(number)
        self._report(passed, by_line=True)
        return pd.DataFrame(columns, index=numbers, dtype=object)

    def _report(self, passed: list[int], by_line: bool) -> None:
        if passed:
            warn(
                f"{self.name}, line {self.line_of(passed[0], by_line)}: {len(passed):,} line(s) "
                "without a time or commented out, starting here, are left out. Mend any event's."
            )

    def _is_row(self, cells: list[str]) -> bool:
        """Whether a line of words has data where the others do, even if that is damaged."""
        data = [cells[i] for i in self.shape.columns[:3] if i < len(cells)]
        timed = self.shape.stamped and any(map(HAS_CLOCK.search, data))
        return timed or 2 * sum(bool(DATA.match(x)) for x in data) > len(self.shape.columns[:3])

    def by_cells(self, wanted: list[int], textual: Any, fewest: int, spaces: Any) -> pd.DataFrame:
        """Read a table, a chunk at a time. The `textual` columns are not turned into numbers.

        `fewest` and `spaces` are as `measure` gives them.
        """
        shape, width = self.shape, self.shape.width
        spare = max(width, *map(len, shape.sample)) + 1  # to catch rows with too many cells
        length = 1 + sum(len(cell) + 1 for row in shape.sample for cell in row) // len(shape.sample)
        rows = min(CHUNK_CELLS // spare, CHUNK_MEGABYTES * min(fewest, 2**20 // length))
        parts, done = [], 0
        with self._data_lines() as text, warnings.catch_warnings():
            warnings.simplefilter("ignore", pd.errors.DtypeWarning)  # `Table` checks each cell
            feed = WithoutFooter(text, self._without_footer)
            try:
                for part in pd.read_csv(
                    cast(IO[str], feed),
                    sep=r"\s+" if shape.separator == " " else shape.separator,
                    names=range(spare),
                    dtype=dict.fromkeys(textual, object),
                    keep_default_na=False,
                    na_values=[""],
                    skipinitialspace=spaces,  # it slows the parser by a quarter
                    chunksize=min(CHUNK_ROWS, rows),
                ):
                    feed.unparsed, done = 0, done + len(part)
                    part = self._without_filler(part)
                    if (extra := part.iloc[:, width:].notna().any(axis=1)).any():
                        raise self._too_wide(self.line_of(part.index[extra][0], by_line=False))
                    parts.append(pd.DataFrame({i: _narrow(part[i]) for i in wanted}))
            except (OverflowError, pd.errors.ParserError) as error:
                if found := re.search(r"(line|row) (\d+)", str(error)):  # its rows count from 0
                    raise self._too_wide(shape.skip + int(found[2]) + (found[1] == "row")) from None
                with self._data_lines() as again:
                    odd = (i for i, line in enumerate(again) if i >= done and line.count('"') % 2)
                    raise self._too_wide(shape.skip + 1 + next(odd, done)) from None
        return pd.concat(parts)

    @contextmanager
    def _data_lines(self) -> Iterator[IO[str]]:
        with self.file.open() as raw, io.TextIOWrapper(raw, self.encoding, "replace") as text:
            for _ in range(self.shape.skip):
                text.readline()
            yield text

    def _without_footer(self, lines: list[str]) -> list[str]:
        """The last lines of a file, less any remarks or totals below the table."""
        end = len(lines)
        while end > 1 and is_footer(lines[end - 1], self.shape):
            end -= 1
        said = [x.strip() for x in lines[end:] if not RULE.fullmatch(x) and x[0] != "#"]
        if said := [line for line in said if WORD.search(line)]:
            with self._data_lines() as text:
                line = self.shape.skip + sum(1 for _ in text) - len(lines) + 1
            line += [x.strip() for x in lines].index(said[0], end)
            what = "row of totals" if TOTAL.match(said[0]) else f"footer {said[0][:60]!r}"
            warn(f"{self.name}, line {line}: the {what} is left out ({len(said)} line(s)).")
        return lines[:end]

    def _without_filler(self, part: pd.DataFrame) -> pd.DataFrame:
        """Drop the rows that hold no data: empty ones, comments, repeated headers."""
        first, last = part[0], min(self.shape.columns[-1], self.shape.width - 1)
        filler = part.isna().all(axis=1).to_numpy() if first.hasnans else np.zeros(len(part), bool)
        if first.dtype.kind == "O":
            marked = np.isin(first.to_numpy(dtype="U1"), ["#", "`", "\x1a"])
            marked[marked] = [bool(REMARK.match(cell)) for cell in first[marked]]
            filler = filler | marked
            rows: Any = part[last][marked].dropna().items() if last else ()  # these may hold data
            self._report([row for row, cell in rows if DATA.match(str(cell))], by_line=False)
        for name in self.shape.header[last : last + 1] if part[last].dtype.kind == "O" else ():
            filler = filler | part[last].isin([name, f"\ufeff{name}"])
        return part[~filler] if filler.any() else part

    def _too_wide(self, line: int) -> ValueError:
        return ValueError(
            f"{self.name}, line {line}: the row does not split into {self.shape.width} cell(s) "
            "like the others. Close any open quote, and put quotes around a cell that holds the "
            'separator. For a log, give its format="%Y%m%d-%H:%M:%S" or the like.'
        )


def _narrow(cells: "pd.Series[Any]") -> "pd.Series[Any]":
    """Whole numbers in as few bytes as hold them. That more than halves a month of trades."""
    if cells.dtype.kind != "i" or cells.empty:
        return cells
    return cells.astype(np.min_scalar_type(min(int(cells.min()), -int(cells.max()) - 1)))


class WithoutFooter(io.TextIOBase):
    """Text whose end is held back until `trim` has seen it.

    It also stops a parser that reads on and on without giving rows, as after an open quote.
    """

    HELD, PATIENCE = 2**13, 2**27  # characters

    def __init__(self, text: IO[str], trim: Callable[[list[str]], list[str]]) -> None:
        self.text, self.trim, self.held = text, trim, ""
        self.unparsed = 0  # the reader sets this back whenever it gets rows

    def read(self, size: int | None = -1) -> str:
        while block := self.text.read(2**18):
            self.unparsed += len(block)
            if self.unparsed > self.PATIENCE:
                raise OverflowError
            block = self.held + block.replace("\0", "\ufffd")  # pandas would end the cell there
            cut = block.rfind("\n", 0, max(len(block) - self.HELD, 0)) + 1
            self.held = block[cut:]
            if cut:
                return block[:cut]
        last, self.held = self.held, ""
        return "".join(self.trim(list(io.StringIO(last)))) if last else ""
