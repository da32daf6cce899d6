"""Rows that need no splitting, because they come from a DataFrame, Parquet, JSON or the like."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pandas as pd

from .files import File
from .limits import check_memory, check_size, read_whole

MAX_PARQUET = 1_000_000_000  # bytes
SAMPLE_ROWS = 50


def cell_text(cell: Any) -> str:
    """A cell as text. A missing value is empty."""
    return "" if pd.isna(cell) is True else str(cell)


class Records:
    """The rows of a DataFrame. `TextRows` offers the same for a text file."""

    is_log = False
    has_decimal_commas = False
    has_semicolons = False

    def __init__(self, name: str, frame: pd.DataFrame, *, format: str = "", sequences: int = 0):
        self.name = name
        self.format = format  # of the times, if the kind of file tells it
        self.sequences = sequences  # how many separate series the file lists, if it is such a list
        index_holds_data = isinstance(frame.index, pd.DatetimeIndex) or any(frame.index.names)
        self.frame = frame.reset_index(allow_duplicates=True) if index_holds_data else frame
        self.header = [str(name) for name in self.frame.columns]
        first_rows = self.frame.head(SAMPLE_ROWS).itertuples(index=False)
        self.sample = [[cell_text(cell) for cell in row] for row in first_rows]

    def read(self, columns: list[int], as_text: bool, max_rows: int) -> pd.DataFrame:
        """These columns, by position, without the empty rows. Cells keep their own types."""
        frame = self.frame.set_axis(range(len(self.header)), axis=1).reset_index(drop=True)
        is_filled = frame.notna().any(axis=1)
        return frame.loc[is_filled, columns].apply(_simplified)

    def place(self, row: int) -> str:
        """Where a row is, for a message."""
        return f"{self.name}, row {self.frame.index[row]}"


def _simplified(cells: "pd.Series[Any]") -> "pd.Series[Any]":
    if cells.dtype == np.float32:
        return cells.astype(str).astype(float)  # back to the decimals that were written
    holds_lists = cells.dtype == object and not all(map(pd.api.types.is_scalar, cells.head(1000)))
    return cells.map(cell_text) if holds_lists else cells


@contextmanager
def plain_errors(name: str, kind: str, package: str = "") -> Iterator[None]:
    """Turn whatever another library raises for a damaged file into a message with a remedy."""
    try:
        yield
    except ImportError:
        raise ValueError(f"{name} is {kind}. To read it: pip install {package}") from None
    except Exception as error:
        cause = str(error)[:200] or "too large"
        raise ValueError(
            f"{name} cannot be read as {kind} ({cause}). If it is damaged, copy it again. "
            "Otherwise save it as CSV."
        ) from None


def read_parquet(file: File, max_rows: int) -> Records:
    """A Parquet file. Its size is checked before its cells are read."""
    with plain_errors(file.name, "a Parquet file", "pyarrow"), file.open() as stream:
        import pyarrow.parquet

        metadata = pyarrow.parquet.read_metadata(stream)
    check_size(file.name, metadata.num_rows, metadata.num_columns, max_rows)
    check_memory(file.name, metadata.num_rows * (100 + 24 * metadata.num_columns))
    content = io.BytesIO(read_whole(file, "Parquet", MAX_PARQUET))
    with plain_errors(file.name, "a Parquet file", "pyarrow"):
        # Without this option, one empty cell would turn Unix nanoseconds into inexact floats.
        frame = pyarrow.parquet.read_table(content).to_pandas(integer_object_nulls=True)
    return Records(file.name, frame)
