"""Stretches of the window in which nothing could be observed: halts, nights and outages."""

from typing import Any

import numpy as np

from ..numerics import Array
from .clock import SECOND, as_times, read_clock

MAX_PAUSES = 100_000


def as_spans(
    pauses: Any, window: tuple[float, float], epoch: np.datetime64 | None, step: float | None
) -> Array:
    """Sorted, disjoint rows of (start, end) within the window, counted from its start.

    `epoch` is the date of time zero, and `step` the seconds in the unit of time, if known.
    """
    pairs: list[Any] = (
        list(pauses) if np.iterable(pauses) and not isinstance(pauses, str) else [None]
    )
    if not all(np.shape(pair) == (2,) for pair in pairs):
        raise ValueError(f"pauses is {pauses!r:.80}. Give a list of pairs: [(start, end), ...].")
    if len(pairs) > MAX_PAUSES:
        raise ValueError(f"{len(pairs):,} pauses are past the limit of {MAX_PAUSES:,}.")
    rows: Array = np.concatenate(
        [np.empty((0, 2)), *(_rows(p, window, epoch, step) for p in pairs)]
    )
    rows = np.clip(rows[np.argsort(rows[:, 0])], *window) - window[0]
    rows = rows[rows[:, 0] < rows[:, 1]]
    if not len(rows):
        return rows
    reached = np.maximum.accumulate(rows[:, 1])
    apart = rows[1:, 0] > reached[:-1]
    return np.column_stack([rows[np.r_[True, apart], 0], reached[np.r_[apart, True]]])


def _rows(
    pair: Any, window: tuple[float, float], epoch: np.datetime64 | None, step: float | None
) -> Array:
    """One pause; or one for each day, if it is given as two times of day."""
    clocks = [seconds for seconds in map(read_clock, pair) if seconds is not None]
    edges = None if len(clocks) == 2 else as_times([_value(edge) for edge in pair], "A pause")
    if edges is None or edges.dtype.kind == "M":
        if epoch is None or not step:
            raise ValueError(f"The events have no dates, so give the pause {pair} as two numbers.")
        if edges is None:
            start, end = clocks
            midnight = (epoch.astype("datetime64[D]") - epoch) / SECOND
            first, last = ((edge * step - midnight) // 86400 for edge in window)
            days = midnight + 86400 * np.arange(first - 1, last + 1)
            return np.asarray(np.add.outer(days, [start, end + 86400 * (end < start)]) / step)
        edges = (edges - epoch) / SECOND / step
    if not (np.isfinite(edges).all() and edges[0] < edges[1]):
        raise ValueError(f"The pause {pair} must be a start and a later end.")
    if edges[1] < window[0] or edges[0] > window[1]:
        raise ValueError(f"The pause {pair} lies outside the window. Check its unit, or drop it.")
    return np.array([edges], dtype=float)


def _value(edge: Any) -> Any:
    """Text, as from a command line, is a number or an ISO date."""
    if not isinstance(edge, str):
        return edge
    for kind in (float, np.datetime64):
        try:
            return kind(edge)
        except ValueError:
            continue
    raise ValueError(
        f'A pause has the end {edge!r}. Write it as 12.5, "17:00" or "2024-03-05 17:00".'
    )


def inside(spans: Array, elapsed: Array) -> Any:
    """Which times lie strictly within a pause."""
    edges = spans.ravel()
    return (
        np.searchsorted(edges, elapsed, "left") & np.searchsorted(edges, elapsed, "right") & 1
    ) > 0
