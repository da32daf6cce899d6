"""Clocks: datetimes as numbers, the step of a clock, jitter within it, and pauses."""

import datetime
import re
from typing import Any

import numpy as np

from ..numerics import Array, Seed

SECOND = np.timedelta64(1, "s")
# Seconds in each unit that we can convert, by its names.
SECONDS = {
    **dict.fromkeys(["ns", "nanosecond"], 1e-9),
    **dict.fromkeys(["us", "µs", "microsecond"], 1e-6),
    **dict.fromkeys(["ms", "millisecond"], 1e-3),
    **dict.fromkeys(["s", "sec", "second"], 1.0),
    **dict.fromkeys(["min", "minute"], 60.0),
    **dict.fromkeys(["h", "hour"], 3600.0),
    **dict.fromkeys(["d", "day"], 86400.0),
    "week": 604800.0,
    "year": 31557600.0,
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


def as_times(values: Any, name: str) -> np.ndarray:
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


def since_midnight(date: Any) -> float:
    """The time of day of a datetime64, in seconds."""
    return float((date - date.astype("datetime64[D]")) / SECOND)


def jitter(
    times: Array, resolution: float | Array, window: tuple[float, float], seed: Seed
) -> Array:
    """Move each time uniformly within half a clock step, staying in the window. Not sorted."""
    low = np.maximum(times - resolution / 2, window[0])
    high = np.minimum(times + resolution / 2, window[1])
    return np.random.default_rng(seed).uniform(low, high)


MAX_PAUSES = 100_000


def as_spans(
    pauses: Any, window: tuple[float, float], epoch: Any, step: float | None, leads: Array
) -> Array:
    """Sorted, disjoint rows of (start, end) within the window, counted from its start.

    `epoch` is the date of time zero, and `step` the seconds in the unit of time, if known. Dates
    and clock times without a zone are on the file's clock, which `leads` gives.
    """
    pairs: Any = list(pauses) if np.iterable(pauses) and not isinstance(pauses, str) else [None]
    if not all(np.shape(pair) == (2,) for pair in pairs):
        raise ValueError(f"pauses is {pauses!r:.80}. Give [(start, end), ...], or 'auto'.")
    parts = [_rows(pair, window, epoch, step, leads) for pair in pairs[: MAX_PAUSES + 1]]
    if len(rows := np.concatenate([np.empty((0, 2)), *parts])) > MAX_PAUSES:
        raise ValueError(f"The pauses are past the limit of {MAX_PAUSES:,}. Use a shorter window.")
    rows = np.clip(rows[np.argsort(rows[:, 0])], *window) - window[0]
    rows = rows[rows[:, 0] < rows[:, 1]]
    if not len(rows):
        return np.empty((0, 2))
    reached = np.maximum.accumulate(rows[:, 1])
    apart = rows[1:, 0] > reached[:-1]
    return np.column_stack([rows[np.r_[True, apart], 0], reached[np.r_[apart, True]]])


def _rows(
    pair: Any, window: tuple[float, float], epoch: Any, step: float | None, leads: Array
) -> Array:
    """One pause; or one for each day, if it is given as two times of day."""
    clocks = [seconds for seconds in map(read_clock, pair) if seconds is not None]
    edges = None if len(clocks) == 2 else as_times([_value(edge) for edge in pair], "A pause")
    if edges is None or edges.dtype.kind == "M":
        if epoch is None or not step:
            raise ValueError(f"The events have no dates, so give the pause {pair} as two numbers.")
        if edges is None:
            start, end = clocks
            midnight = -since_midnight(epoch)
            first, last = ((edge * step - midnight) // 86400 for edge in window)
            days = midnight + 86400 * np.arange(first - 2, min(last, first + MAX_PAUSES) + 2)
            daily = np.add.outer(days, [start, end + 86400 * (end < start)]) / step
            return np.asarray(daily - _lead(daily, leads))
        edges = (edges - epoch) / SECOND / step
        if not getattr(_value(pair[0]), "tzinfo", None):
            edges = edges - _lead(edges, leads)
    if not (np.isfinite(edges).all() and edges[0] < edges[1]):
        raise ValueError(f"The pause {pair} must be a start and a later end.")
    if edges[1] < window[0] or edges[0] > window[1]:
        raise ValueError(f"The pause {pair} lies outside the window. Check its unit, or drop it.")
    return np.array([edges], dtype=float)


def _lead(local: Array, leads: Array) -> Array:
    """The lead of the file's clock at these times of its own: that of the nearest event."""
    known = leads.sum(axis=0)
    middles = (known[1:] + known[:-1]) / 2
    return np.asarray(leads[1, np.searchsorted(middles, local)])


def _value(edge: Any) -> Any:
    """Text, as from a command line, is a number or an ISO date."""
    if not isinstance(edge, str):
        return edge
    for kind in (float, datetime.datetime.fromisoformat, np.datetime64):
        try:
            return kind(edge)
        except ValueError:
            continue
    raise ValueError(
        f'A pause has the end {edge!r}. Write it as 12.5, "17:00" or "2024-03-05 17:00".'
    )


def silences(times: Array) -> Array:
    """Rows of (start, end): three or more long gaps that stand well apart, as closed hours do."""
    order = np.argsort(-np.diff(times), kind="stable")
    gaps = np.diff(times)[order]
    k = np.arange(3, len(gaps) // 4)  # were the k longest the silences...
    ordinary = (gaps.sum() - np.cumsum(gaps)[k - 1]) / (len(gaps) - k)
    # ...the least would be far longer than any other gap, or the longest of n Poisson gaps.
    apart = gaps[k - 1] > np.maximum(2 * gaps[k], (np.log(len(gaps)) + 5) * ordinary)
    # The gaps between bursts come in every length, and not mostly in one.
    apart &= (gaps[k - 1] > gaps[k // 2] / 3) & (ordinary < 0.8 * gaps.mean())
    if not apart.any():
        return np.empty((0, 2))
    before, margin = np.sort(order[: k[apart][-1]]), ordinary[apart][-1]
    return np.column_stack([times[before] + margin, times[before + 1] - margin])


def inside(spans: Array, elapsed: Array) -> Any:
    """Which times lie strictly within a pause."""
    edges = spans.ravel()
    return (np.searchsorted(edges, elapsed) & np.searchsorted(edges, elapsed, "right") & 1) > 0
