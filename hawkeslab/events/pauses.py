"""Pauses as the user writes them, turned into sorted, disjoint rows of (start, end)."""

import datetime
from typing import Any, NamedTuple

import numpy as np

from ..numerics import Array
from .clock import DAY, SECOND, inside, read_clock, seconds_in, since_midnight
from .times import are_datetimes, as_times

MAX_PAUSES = 100_000

Window = tuple[float, float]


class Calendar(NamedTuple):
    """What is needed to turn a date or a time of day into a time of the events."""

    epoch: np.datetime64  # The datetime of time zero.
    seconds_per_unit: float
    leads: Array  # How far the file's clock is ahead of UTC. See `Events.leads`.

    @classmethod
    def of(cls, epoch: np.datetime64, unit: str, leads: Array) -> "Calendar | None":
        """The calendar, or None if the length of the unit is not known."""
        seconds = seconds_in(unit)
        if not seconds:
            return None
        return cls(epoch, seconds, leads)

    def from_local(self, local: Array) -> Array:
        """Turn times on the file's clock into the events' times, by the nearest known lead."""
        times, leads = self.leads
        known = times + leads
        midpoints = (known[1:] + known[:-1]) / 2
        nearest = np.searchsorted(midpoints, local)
        return np.asarray(local - leads[nearest])


def as_spans(pauses: Any, window: Window, calendar: Calendar | None) -> Array:
    """Sorted, disjoint rows of (start, end) within the window, counted from its start."""
    pairs = _checked_pairs(pauses)
    parts = [_spans_of(pair, window, calendar) for pair in pairs[: MAX_PAUSES + 1]]
    spans = np.concatenate([np.empty((0, 2)), *parts])
    if len(spans) > MAX_PAUSES:
        raise ValueError(f"The pauses are past the limit of {MAX_PAUSES:,}. Use a shorter window.")

    spans = spans[np.argsort(spans[:, 0])]
    spans = np.clip(spans, *window) - window[0]
    has_length = spans[:, 0] < spans[:, 1]
    return merged(spans[has_length])


def _checked_pairs(pauses: Any) -> list[Any]:
    if np.iterable(pauses) and not isinstance(pauses, str):
        pairs: list[Any] = list(pauses)
        if all(np.shape(pair) == (2,) for pair in pairs):
            return pairs
    raise ValueError(f"pauses is {pauses!r:.80}. Give [(start, end), ...], or 'auto'.")


def _spans_of(pair: Any, window: Window, calendar: Calendar | None) -> Array:
    """The rows that one pair stands for. Two times of day give a row for each day."""
    start, end = (read_clock(edge) for edge in pair)
    if start is not None and end is not None:
        return _daily_spans(start, end, window, _required(calendar, pair))

    edges = _as_numbers(pair, calendar)
    if not (np.isfinite(edges).all() and edges[0] < edges[1]):
        raise ValueError(f"The pause {pair} must be a start and a later end.")
    if edges[1] < window[0] or edges[0] > window[1]:
        raise ValueError(f"The pause {pair} lies outside the window. Check its unit, or drop it.")
    return np.array([edges], dtype=float)


def _required(calendar: Calendar | None, pair: Any) -> Calendar:
    if calendar is None:
        raise ValueError(f"The events have no dates, so give the pause {pair} as two numbers.")
    return calendar


def _daily_spans(start: int, end: int, window: Window, calendar: Calendar) -> Array:
    """A row for each day in or near the window. `start` and `end` are seconds since midnight."""
    if end < start:
        end += DAY  # The pause runs overnight.
    midnight = -since_midnight(calendar.epoch)
    first_day = (window[0] * calendar.seconds_per_unit - midnight) // DAY
    last_day = (window[1] * calendar.seconds_per_unit - midnight) // DAY
    last_day = min(last_day, first_day + MAX_PAUSES)

    # The extra days cover a pause that began the evening before, and the offset of any time zone.
    midnights = midnight + DAY * np.arange(first_day - 2, last_day + 2)
    seconds = np.add.outer(midnights, [start, end])
    return calendar.from_local(seconds / calendar.seconds_per_unit)


def _as_numbers(pair: Any, calendar: Calendar | None) -> Array:
    """Two numbers or datetimes, as the events' times. With no zone, they use the file's clock."""
    values = [_parsed(edge) for edge in pair]
    edges = as_times(values, "A pause")
    if not are_datetimes(edges):
        return edges

    calendar = _required(calendar, pair)
    numbers: Array = (edges - calendar.epoch) / SECOND / calendar.seconds_per_unit
    has_zone = getattr(values[0], "tzinfo", None) is not None
    if has_zone:
        return numbers
    return calendar.from_local(numbers)


def _parsed(edge: Any) -> Any:
    """Read text, such as a command line gives, as a number or an ISO date."""
    if not isinstance(edge, str):
        return edge
    for parse in (float, datetime.datetime.fromisoformat, np.datetime64):
        try:
            return parse(edge)
        except ValueError:
            continue
    raise ValueError(
        f'A pause has the end {edge!r}. Write it as 12.5, "17:00" or "2024-03-05 17:00".'
    )


def merged(spans: Array) -> Array:
    """Join the rows that touch or overlap. They must be sorted by their starts."""
    if not len(spans):
        return np.empty((0, 2))
    starts = spans[:, 0]
    latest_ends = np.maximum.accumulate(spans[:, 1])
    is_apart = starts[1:] > latest_ends[:-1]
    opens_group = np.append(True, is_apart)
    closes_group = np.append(is_apart, True)
    return np.column_stack([starts[opens_group], latest_ends[closes_group]])


def shortened_for_events(spans: Array, elapsed: Array, slack: float, window_start: float) -> Array:
    """Shorten each pause so that it holds no event. An event over `slack` inside is an error.

    Jitter or rounding can move an event from the edge of a pause to just inside it.
    """
    times = elapsed[inside(spans, elapsed)]
    rows = np.searchsorted(spans[:, 1], times)
    is_near_start = times - spans[rows, 0] <= slack
    is_near_end = ~is_near_start & (spans[rows, 1] - times <= slack)
    is_deep = ~(is_near_start | is_near_end)
    if is_deep.any():
        raise ValueError(
            f"{is_deep.sum():,} events lie within a pause, the first at "
            f"{times[is_deep][0] + window_start:.10g}. Shorten the pause, or remove those events."
        )
    shortened = spans.copy()
    np.maximum.at(shortened[:, 0], rows[is_near_start], times[is_near_start])
    np.minimum.at(shortened[:, 1], rows[is_near_end], times[is_near_end])
    return shortened
