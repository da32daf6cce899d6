"""Times and windows as the user gives them, turned into checked NumPy arrays."""

import datetime
from typing import Any

import numpy as np

from .checks import MAX_EVENTS
from .clock import SECOND

COARSE_UNITS = ("Y", "M", "W", "D", "h")  # Datetimes in these NumPy units are changed to seconds.


def are_datetimes(values: np.ndarray | np.generic) -> bool:
    """Does this array or NumPy scalar hold datetimes?"""
    return values.dtype.kind == "M"


def as_times(values: Any, name: str) -> np.ndarray:
    """Return floats, whole numbers or datetime64. Zoned datetimes become UTC, durations seconds."""
    if np.ma.is_masked(values):
        raise ValueError(f"{name} has masked entries. Remove them, or fill them in.")
    array = np.asarray(values)
    if array.dtype == object and array.size:
        array = _from_objects(array, name)

    match array.dtype.kind:
        case "f":
            return array.astype(float)
        case "i" | "u":
            return array.astype(np.int64)
        case "m":  # durations
            return np.asarray(array / SECOND)
        case "M":  # datetimes
            unit, _ = np.datetime_data(array.dtype)
            if unit in COARSE_UNITS:
                return array.astype("datetime64[s]")
            return array
    raise ValueError(
        f"{name} must be numbers or datetimes, not {array.dtype.name}. Read a file with "
        "hl.read_events, and turn text into datetimes with pandas.to_datetime."
    )


def _from_objects(array: np.ndarray, name: str) -> np.ndarray:
    """Convert an array of Python objects. Its first entry says what they all should be."""
    first = array.flat[0]
    if not isinstance(first, datetime.date | datetime.timedelta | np.datetime64):
        try:
            return array.astype(float)
        except (TypeError, ValueError) as error:
            raise ValueError(f"{name} must hold only numbers or datetimes: {error}.") from None

    import pandas as pd  # It is slow to load, and plain numbers do not need it.

    if isinstance(first, datetime.timedelta):
        durations = pd.to_timedelta(array.ravel())
        return durations.to_numpy().reshape(array.shape)
    in_utc = pd.to_datetime(array.ravel(), utc=True).tz_localize(None)
    return in_utc.to_numpy().reshape(array.shape)


def checked_times(times: Any) -> np.ndarray:
    """Return event times as a flat array, if they are finite and at least two of them differ."""
    values = as_times(times, "times")
    is_column = values.ndim == 2 and values.shape[1] == 1
    if is_column:
        values = values[:, 0]
    if values.ndim != 1:
        raise ValueError(f"times has shape {values.shape}. Give one flat list or column of times.")
    if len(values) > MAX_EVENTS:
        raise ValueError(
            f"{len(values):,} events are past the limit of {MAX_EVENTS:,}. Split the window."
        )
    missing = np.flatnonzero(~np.isfinite(values))
    if len(missing):
        raise ValueError(
            f"{len(missing):,} times are NaN, NaT or infinite, the first at position "
            f"{missing[0]}. Remove or repair them."
        )
    if len(values) < 2:
        raise ValueError(f"Too few events: {len(values)}. Give at least 2 (a fit needs 10).")
    if values.min() == values.max():
        raise ValueError("Too few events: all are tied at one time. Check the time column.")
    return values


def checked_window(window: Any) -> tuple[Any, Any]:
    """Return the start and end of a window as NumPy scalars: two numbers or two datetimes."""
    edges = as_times(window, "window")
    is_finite_pair = edges.shape == (2,) and np.isfinite(edges).all()
    if not (is_finite_pair and edges[0] < edges[1]):
        raise ValueError(f"window is {window!r}. Give (start, end), finite, with start < end.")
    return edges[0], edges[1]
