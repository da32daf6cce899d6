"""Check a table of covariates, which comes as a DataFrame or in a file."""

import os
from contextlib import ExitStack
from typing import Any

import numpy as np
import pandas as pd

from ..alerts import warn
from ..events import MAX_EVENTS
from ..model.covariates import Covariates
from .readers.columns import find_stamp_columns, header_layout
from .readers.event_columns import choose_columns
from .readers.event_files import one_file
from .readers.event_stamps import read_event_stamps
from .readers.options import Options, Stated
from .readers.table import Table, open_table

MAX_COVARIATES = 50
MAX_ROWS = MAX_EVENTS
TRUE = "(?i)(true|yes)$"
FALSE = "(?i)(false|no)$"
STARTS_AS_A_NUMBER = r"\W*\d"


def as_covariates(source: Any) -> Covariates:
    """The user's `covariates=`: a DataFrame or a Series indexed by time, or the path of a file."""
    if isinstance(source, str | os.PathLike):
        source = read_covariates(source)
    if isinstance(source, pd.Series):
        source = source.to_frame("covariate" if source.name is None else source.name)
    if not isinstance(source, pd.DataFrame):
        raise ValueError(
            f"covariates is a {type(source).__name__}. Give a DataFrame with the times as its "
            "index and a column for each covariate, or the path of a file."
        )
    _check_size(source)
    table = source.set_axis(_checked_index(source.index)).sort_index()
    names = [str(name) for name in table.columns]
    if len(set(names)) < len(names):
        raise ValueError("covariates has two columns of one name. Rename one, or drop it.")

    values = np.column_stack([_checked_column(table.iloc[:, i]) for i in range(len(names))])
    if not isinstance(table.index, pd.DatetimeIndex):
        return Covariates(names, table.index.to_numpy(float), values)
    has_zone = table.index.tz is not None
    times = table.index.tz_convert(None) if has_zone else table.index
    return Covariates(names, times.to_numpy("datetime64[ns]"), values, has_zone)


def _check_size(table: pd.DataFrame) -> None:
    rows, columns = table.shape
    if not rows or not columns:
        raise ValueError("covariates is empty. Give a row for each step, and at least one column.")
    if columns > MAX_COVARIATES or rows > MAX_ROWS:
        raise ValueError(
            f"covariates has {rows:,} rows of {columns:,} columns, past the limits of {MAX_ROWS:,} "
            f"and {MAX_COVARIATES}. Use longer steps, or fewer columns."
        )


def _checked_index(index: "pd.Index[Any]") -> "pd.Index[Any]":
    """Distinct numbers or datetimes."""
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    if index.dtype.kind not in "iufM":
        try:
            index = pd.to_datetime(index, format="ISO8601")
        except (ValueError, TypeError):
            raise ValueError(
                f"The index of covariates starts with {index[0]!r}. It must hold the time at which "
                "each row starts: numbers on the events' scale, or dates."
            ) from None
    is_infinite = index.dtype.kind == "f" and np.isinf(index.to_numpy(float)).any()
    if index.hasnans or is_infinite:
        raise ValueError("The index of covariates has a missing time. Fill it in, or drop the row.")
    if index.has_duplicates:
        repeated = index[index.duplicated()][0]
        raise ValueError(f"covariates has two rows at {repeated}. Keep one of them.")
    return index


def _checked_column(column: "pd.Series[Any]") -> np.ndarray:
    """Finite numbers. True and False count as 1 and 0."""
    if column.dtype.kind in "mM":
        raise ValueError(
            f"The covariate {column.name!r} holds dates or durations. If they are the times of the "
            f"rows, make them the index with set_index({column.name!r})."
        )
    numbers = pd.to_numeric(column, errors="coerce").to_numpy(float, na_value=np.nan)
    is_bad = ~np.isfinite(numbers)
    if not is_bad.any():
        return np.asarray(numbers)
    first = int(np.argmax(is_bad))
    cell = column.iloc[first]
    place = f"at {column.index[first]} ({is_bad.sum():,} row(s) in all)"
    if pd.isna(cell):
        raise ValueError(
            f"The covariate {column.name!r} has a missing value {place}. Fill it in, for example "
            "with interpolate() or ffill()."
        )
    raise ValueError(
        f"The covariate {column.name!r} has {cell!r} {place}, which is not a finite number. For "
        "categories, make columns of 0 and 1 with pandas.get_dummies(..., drop_first=True)."
    )


def read_covariates(path: Any, dayfirst: bool | None = None) -> pd.DataFrame:
    """A file with a column of times, which is read as for events. The other columns are numbers."""
    with ExitStack() as archives:
        table = open_table(one_file(path, archives), Stated(dayfirst=dayfirst), MAX_ROWS)
        candidates = find_stamp_columns(table, header_layout(table))
        if len(candidates) != 1:  # the time is not clear, so take the first column
            table.stated = table.stated._replace(column=table.header[0] or 0)
        time_columns = choose_columns(table, Options())
        stamps = read_event_stamps(table, time_columns, Options())
        others = [i for i, name in enumerate(table.header) if name and i not in stamps.columns]
        if others:
            table.load(others, as_text=True)
        others = _without_columns_of_words(table, others)
        if not others:
            raise ValueError(
                f"{table.name} has no named column of numbers besides the time. Give each "
                "covariate a column with a header."
            )
        table.remedy_for_empty_cells = "Fill in the missing value."
        columns = {table.header[i]: _numbers(table, i) for i in others}
    if stamps.kind == "number":
        return pd.DataFrame(columns, index=stamps.values)
    times = pd.to_datetime(stamps.utc, unit="ns", utc=stamps.offsets is not None)
    return pd.DataFrame(columns, index=times)


def _without_columns_of_words(table: Table, columns: list[int]) -> list[int]:
    """Leave out columns such as remarks. A column with even one value is kept, and checked."""
    kept = []
    for column in columns:
        has_a_value = any(
            table.has(column, pattern).any() for pattern in (STARTS_AS_A_NUMBER, TRUE, FALSE)
        )
        if has_a_value or table.is_empty(column).all():
            kept.append(column)
        else:
            warn(
                f"The column {table.header[column]!r} of {table.name} holds words, so it is not "
                "used as a covariate. To use a category, give it a column of 0 and 1."
            )
    return kept


def _numbers(table: Table, column: int) -> np.ndarray:
    is_true = table.has(column, TRUE)
    if np.all(is_true | table.has(column, FALSE)):
        return is_true.astype(float)
    return table.numbers(column)
