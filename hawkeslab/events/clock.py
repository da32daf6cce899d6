"""Clocks: datetimes as numbers, the step of a clock, and spreading events within a step."""

import datetime
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..numerics import Array, Seed

SECOND = np.timedelta64(1, "s")
# Seconds in each unit that we can convert, by its names.
SECONDS = {
    name: size
    for names, size in {
        "ns nanosecond": 1e-9,
        "us µs microsecond": 1e-6,
        "ms millisecond": 1e-3,
        "s sec second": 1.0,
        "min minute": 60.0,
        "h hour": 3600.0,
        "d day": 86400.0,
        "week": 604800.0,
        "year": 31557600.0,
    }.items()
    for name in names.split()
}


def seconds_in(unit: str) -> float | None:
    """The length of a unit of time, or None if we do not know it."""
    return SECONDS.get(unit.lower()) or SECONDS.get(unit.lower().removesuffix("s"))


def read_clock(text: object) -> int | None:
    """Seconds since midnight for "09:30" or "09:30:15", and None for anything else."""
    found = re.fullmatch(r"(\d\d?):([0-5]\d)(?::([0-5]\d))?", str(text).strip())
    seconds = 3600 * int(found[1]) + 60 * int(found[2]) + int(found[3] or 0) if found else None
    return seconds if seconds is not None and seconds <= 86400 else None


def clock_text(seconds: float, *, in_full: bool = False) -> str:
    """Seconds since midnight as "09:30:15". Whole minutes are "09:30", unless `in_full`."""
    minutes, second = divmod(round(seconds), 60)
    text = f"{minutes // 60:02}:{minutes % 60:02}"
    return f"{text}:{second:02}" if second or in_full else text


def as_times(values: Any, name: str) -> NDArray[Any]:
    """Return floats, whole numbers or datetime64. Zoned datetimes become UTC, durations seconds."""
    if np.ma.is_masked(values):
        raise ValueError(f"{name} has masked entries. Remove them, or fill them in.")
    array = np.asarray(values)
    if array.dtype == object and array.size:
        if isinstance(array.flat[0], datetime.date | datetime.timedelta | np.datetime64):
            import pandas as pd

            flat = array.ravel()
            if isinstance(flat[0], datetime.timedelta):
                flat = pd.to_timedelta(flat).to_numpy()
            else:
                flat = pd.to_datetime(flat, utc=True).tz_localize(None).to_numpy()
            array = flat.reshape(array.shape)
        else:
            try:
                array = array.astype(float)
            except (TypeError, ValueError) as error:
                raise ValueError(f"{name} must hold only numbers or datetimes: {error}.") from None
    if array.dtype.kind == "m":
        return np.asarray(array / SECOND)
    if array.dtype.kind == "M":
        coarse = np.datetime_data(array.dtype)[0] in "YMWDh"
        return array.astype("datetime64[s]") if coarse else array
    if array.dtype.kind not in "iuf":
        raise ValueError(
            f"{name} must be numbers or datetimes, not {array.dtype.name}. Read a file with "
            "hl.read_events, and turn text into datetimes with pandas.to_datetime."
        )
    return array.astype(float if array.dtype.kind == "f" else np.int64)


def infer_resolution(times: Array, rounding: float = 0.0) -> float:
    """The step of the grid that sorted `times` lie on, or 0 when they lie on none.

    `rounding` is the floating-point error that the times already carry.
    """
    gaps = np.diff(times)
    gaps = gaps[gaps > 0]
    if not len(gaps):
        return 0.0
    error = 4 * max(rounding, float(np.spacing(np.abs(times).max())))
    smallest = float(gaps.min())
    # A decimal step gives the exact answer. The smallest gap covers seconds written as minutes.
    decimal = 10.0 ** (np.floor(np.log10(smallest + error)) - np.arange(10))
    for step, step_error in [*((step, 0.0) for step in decimal), (smallest, error)]:
        counts = np.round(gaps / step)
        slack = error + counts * step_error
        if 100 * error < step and np.all(np.abs(gaps - counts * step) <= slack):
            return float(step * np.gcd.reduce(counts.astype(np.int64)))
    return 0.0


def jitter(times: Array, resolution: float, window: tuple[float, float], seed: Seed) -> Array:
    """Move each time uniformly within half a clock step, staying in the window. Not sorted."""
    low = np.maximum(times - resolution / 2, window[0])
    high = np.minimum(times + resolution / 2, window[1])
    return np.random.default_rng(seed).uniform(low, high)
