"""`Events`: sorted, distinct times in a window, with any marks and pauses."""

import copy
from functools import cached_property
from typing import Any, Literal, Self

import numpy as np

from ..numerics import Array, Seed, Whole
from . import clock
from .checks import checked_marks, positive, whole
from .clock import DAY, SECOND, seconds_in
from .pauses import Calendar, as_spans, shortened_for_events
from .times import are_datetimes, as_times, checked_times, checked_window

Ties = Literal["raise", "jitter", "drop"]

# NumPy's nanoseconds cover only the years 1685 to 2255: this many microseconds around 1970.
NANOSECOND_RANGE = 9e15


class Events:
    """Sorted, distinct event times in a closed window.

    Parameters
    ----------
    times : array of numbers or datetimes
        Numbers in any unit, or datetimes, which become seconds since the window's start.
    window : (float, float), optional
        (start, end), of the same kind. By default, from the first event to the last.
    ties : {"raise", "jitter", "drop"}, optional
        What to do about equal times. "jitter" spreads every event within its clock step; "drop"
        keeps one event per time, and counts the rest in `.dropped`.
    seed : int or numpy.random.Generator, optional
        The source of randomness. The same seed gives the same result.
    resolution : float, optional
        The step of the clock. By default it is inferred from the times.
    unit : str, optional
        The name of the time unit, for axes and summaries.
    origin : datetime, optional
        The datetime at which numeric `times` are zero. Plots then show the clock.
    label : str, optional
        A title that every summary and figure of these events carries.
    pauses : list of (start, end), optional
        (start, end) pairs in which nothing could be observed. For events with dates, a pair of
        clock times such as ("17:00", "09:00") stands for that pause on every day. "auto" takes the
        long silences that stand well apart from all other gaps.
    marks : array, optional
        A number for each of `times`, such as a magnitude. Each stays with its event. Of tied events
        that are dropped, the first one given is kept.

    Examples
    --------
    >>> hl.Events([7.0, 0.5, 2.5], window=(0, 10), unit="days")
    Events(3 events in [0, 10] days)
    """

    times: Array
    elapsed: Array  # The times since the window's start, at full precision. Formulas use these.
    window: tuple[float, float]
    duration: float
    unit: str
    label: str
    marks: Array | None = None
    unobserved: Array = np.empty((0, 2))  # A row for each pause, counted from the window's start.

    # The calendar, if the events have one.
    origin: np.datetime64 | None = None
    epoch: np.datetime64 | None = None  # The datetime of time zero, whatever the unit is.
    clock: str = ""  # What the epoch's clock is, if that needs saying: "UTC" or "time of day".
    # Row 0 holds some times. Row 1 holds how far the file's clock is ahead of UTC at each of them.
    leads: Array = np.zeros((2, 1))

    # What was done about tied times.
    dropped: int = 0  # The number of ties that were dropped.
    spread: int = 0  # The number of ties that made jitter necessary.
    stamps: Array = np.empty(0)  # `elapsed` before that jitter.
    centres: Array = np.empty(0)  # The middle of the clock step in which each event was jittered.
    widths: Array | float = 0.0  # The width of that step.

    # Several records can be joined into one series. See `records.py`.
    boundaries: Array = np.empty(0)  # Where each record but the last ends, from the window's start.
    is_end_to_end: bool = False  # Were the records moved from their own times?

    size_column: str = ""  # A column of the events' file that could serve as marks, but does not.

    # How the events were made, for the record in JSON and reports.
    ties: Ties = "raise"
    seed: Seed = None
    reading: dict[str, Any] | None = None  # The file's name, and the options of `read_events`.

    def __init__(
        self,
        times: Any,
        window: Any = None,
        *,
        ties: Ties = "raise",
        seed: Seed = 0,
        resolution: float | None = None,
        unit: str = "",
        origin: Any = None,
        label: str = "",
        pauses: Any = None,
        marks: Any = None,
    ) -> None:
        if ties not in ("raise", "jitter", "drop"):
            raise ValueError(f'ties is {ties!r}. Choose "raise", "jitter" or "drop".')
        self.unit = unit
        self.label = label
        self.ties = ties
        self.seed = seed

        unsorted = checked_times(times)
        values = np.sort(unsorted)
        if marks is not None:
            order = np.argsort(unsorted, kind="stable")
            self.marks = checked_marks(marks, len(values))[order]

        has_default_window = window is None
        if has_default_window:
            window = (values[0], values[-1])
        start, end = checked_window(window)

        if origin is not None:
            self._set_origin(origin)
        self._set_times(values, start, end)
        self._check_inside_window(values, start, end)
        if resolution is not None:
            self.resolution = positive("resolution", resolution)
        self._settle_ties(values, ties, seed, has_default_window)
        if pauses is not None:
            self.unobserved = self.with_pauses(pauses).unobserved
        self._make_read_only()

    def _set_origin(self, origin: Any) -> None:
        """Record the datetime at which numeric times are zero."""
        self.unit = self.unit or "s"
        if not seconds_in(self.unit):
            raise ValueError(
                f'unit is {self.unit!r}. With origin=, give a unit of time such as "s" or "days".'
            )
        self.origin = np.datetime64(origin, "us")
        if abs(self.origin.astype(np.int64)) < NANOSECOND_RANGE:
            self.origin = np.datetime64(origin, "ns")
        self.epoch = self.origin

    def _set_times(self, values: np.ndarray, start: Any, end: Any) -> None:
        """Store the times and the window as floats. Datetimes become seconds since `start`."""
        if are_datetimes(values) != are_datetimes(start):
            raise ValueError("times and window must both be numbers, or both be datetimes.")
        if are_datetimes(values):
            self.origin = start
            self.epoch = start
            self.unit = "s"
            self.elapsed = (values - start) / SECOND
            self.duration = float((end - start) / SECOND)
            self.times = self.elapsed
            self.window = (0.0, self.duration)
        else:
            # We subtract before we convert, because a float cannot hold Unix nanoseconds.
            self.elapsed = (values - start).astype(float)
            self.duration = float(end - start)
            self.times = values.astype(float)
            self.window = (float(start), float(end))

    def _check_inside_window(self, values: np.ndarray, start: Any, end: Any) -> None:
        outside = (self.elapsed < 0) | (self.elapsed > self.duration)
        if outside.any():
            raise ValueError(
                f"{outside.sum():,} of {len(values):,} events lie outside the window [{start}, "
                f"{end}], the first at {values[outside][0]}. Widen the window, or select the "
                "events inside it first."
            )

    def _settle_ties(
        self, values: np.ndarray, ties: Ties, seed: Seed, has_default_window: bool
    ) -> None:
        """Refuse, drop or jitter the events that have the same time as the one before."""
        is_tied = np.append(False, np.diff(self.elapsed) == 0)
        if not is_tied.any():
            return
        if ties == "raise":
            raise ValueError(
                f"{is_tied.sum():,} events are tied with the one before, the first at "
                f"{values[is_tied][0]}. Ties make the likelihood unbounded. Pass "
                'ties="jitter" to spread events within their clock step, or ties="drop" to '
                "keep one event per time."
            )
        if ties == "drop":
            self._drop(is_tied)
        else:
            self._jitter(is_tied, seed, has_default_window)

    def _drop(self, is_tied: np.ndarray) -> None:
        self.dropped = int(is_tied.sum())
        self.times = self.times[~is_tied]
        self.elapsed = self.elapsed[~is_tied]
        if self.marks is not None:
            self.marks = self.marks[~is_tied]

    def _jitter(self, is_tied: np.ndarray, seed: Seed, has_default_window: bool) -> None:
        """Move every event to a random place within its clock step."""
        self.spread = int(is_tied.sum())
        self.stamps = self.elapsed
        if not self.resolution:
            self.resolution = float(np.diff(self.stamps[~is_tied]).min())
        self.widths = self.resolution

        # A time of day is taken as the middle of its step, but a date is the start of its day.
        self.centres = self.stamps
        if self.dated:
            if has_default_window:
                self.duration += self.resolution  # The window must include the whole last day.
            self.window = (self.window[0], self.window[0] + self.duration)
            day_starts = np.minimum(self.stamps, self.duration - self.resolution)
            self.centres = day_starts + self.resolution / 2
        self.move_to(clock.jitter(self.centres, self.resolution, (0, self.duration), seed))

    def _make_read_only(self) -> None:
        self.times.flags.writeable = False
        self.elapsed.flags.writeable = False

    @classmethod
    def unchecked(
        cls, elapsed: Array, window: tuple[float, float], unit: str, marks: Array | None = None
    ) -> Self:
        """Wrap simulated times without any check. A simulation may rightly give no event at all."""
        start, end = window
        self = cls.__new__(cls)
        self.elapsed = elapsed
        self.times = np.minimum(elapsed + start, end)
        self.window = window
        self.duration = end - start
        self.resolution = 0.0
        self.unit = unit
        self.label = "simulated"
        self.marks = marks
        self._make_read_only()
        return self

    @cached_property
    def resolution(self) -> float:
        """The step of the clock that stamped the events, or 0 for a continuous one."""
        rounding = float(np.spacing(np.abs(self.window).max()))
        return clock.infer_resolution(self.elapsed, rounding)

    @property
    def dated(self) -> bool:
        """Were the events stamped with dates that have no time of day?"""
        if self.epoch is None or not len(self):
            return False
        day = DAY / (seconds_in(self.unit) or 1)
        if self.resolution < 0.999 * day:
            return False
        stamps = self.stamps if self.spread else self.elapsed
        first = self.window[0] + stamps[0]
        days = clock.since_midnight(self.epoch) / DAY + first / day
        is_at_midnight = abs(days - round(days)) < 1e-6
        return bool(is_at_midnight)

    @property
    def pauses(self) -> list[tuple[float, float]]:
        """The stretches in which nothing could be observed, in order."""
        spans = self.unobserved + self.window[0]
        return [(start, end) for start, end in spans.tolist()]

    @property
    def observed(self) -> float:
        """The length of the window, less its pauses."""
        return self.duration - float(np.diff(self.unobserved).sum())

    @property
    def records(self) -> "list[Events]":
        """The separate records, if a fit joined several. Otherwise a list of these events alone."""
        return [self]

    @property
    def longest_lag(self) -> float:
        """The longest time over which one event could trigger another: one record's length."""
        return self.duration

    def record_at(self, elapsed: Array) -> Whole:
        """The number of the record at each time. A boundary belongs to the record that it ends."""
        return np.searchsorted(self.boundaries, elapsed, side="left")

    @property
    def per_unit(self) -> str:
        """The unit of a rate, such as "per s" or "per day"."""
        unit = self.unit or "unit of time"
        is_symbol = len(unit) <= 2  # The s of "ms" is no plural.
        if is_symbol:
            return f"per {unit}"
        return f"per {unit.removesuffix('s')}"

    def with_pauses(self, pauses: Any) -> Self:
        """The same events, with these pauses in place of any others.

        Parameters
        ----------
        pauses : list of (start, end)
            Stretches in which nothing could be observed, as for `Events`.

        Returns
        -------
        Events
        """
        if isinstance(pauses, str) and pauses == "auto":
            pauses = clock.silences(self.elapsed) + self.window[0]
            if not len(pauses):
                raise ValueError("No silences stand out from the other gaps. List the pauses.")
        calendar = None
        if self.epoch is not None:
            calendar = Calendar.of(self.epoch, self.unit, self.leads)
        spans = as_spans(pauses, self.window, calendar)

        paused = copy.copy(self)
        paused.unobserved = shortened_for_events(
            spans, self.elapsed, slack=self._largest_shift(), window_start=self.window[0]
        )
        if paused.observed <= 0:
            raise ValueError("The pauses fill the whole window. Give the closed times only.")
        return paused

    def with_times(self, elapsed: Array, marks: Array | None) -> Self:
        """Simulated events, with the window, pauses, calendar and records of these."""
        other = copy.copy(self)
        vars(other).update(vars(Events.unchecked(elapsed, self.window, self.unit, marks)))
        other.duration = self.duration
        other.dropped = other.spread = 0
        other.stamps = other.centres = np.empty(0)
        other.widths = 0.0
        other.size_column = ""
        return other

    def _largest_shift(self) -> float:
        """How far jitter and rounding can have moved an event from its stamp."""
        rounding = 1e-12 * self.duration
        if not self.spread:
            return rounding
        # A time moves by up to half a step, and a date by up to a whole one. We allow 2% more.
        steps = 1.02 if self.dated else 0.51
        return steps * self.resolution + rounding

    def move_to(self, moved: Array) -> None:
        """Give the events these elapsed times, after jitter. Each keeps its mark and its step."""
        order = np.argsort(moved)
        self.elapsed = moved[order]
        self.centres = self.centres[order]
        if self.marks is not None:
            self.marks = self.marks[order]
        if isinstance(self.widths, np.ndarray):
            self.widths = self.widths[order]
        if not np.diff(self.elapsed).all():
            raise ValueError(
                f"Ties remain after jitter by {self.resolution:g}, a step too fine for times of "
                'this size. Pass a larger resolution=, or ties="drop".'
            )
        start, end = self.window
        self.times = np.minimum(self.elapsed + start, end)

    def since_start(self, t: Any, name: str = "The time") -> Array:
        """Times (or datetimes) in the window, measured from its start.

        Parameters
        ----------
        t : float, datetime or array of these
            Times in the window.
        name : str, optional
            What an error calls these times.

        Returns
        -------
        ndarray
        """
        values = self._as_numbers(t, name)
        start, end = self.window
        slack = 4 * np.spacing(max(abs(start), abs(end)))
        is_inside = (values >= start - slack) & (values <= end + slack)
        if not is_inside.all():
            first_outside = np.asarray(values)[~is_inside][0]
            raise ValueError(
                f"{name} {first_outside} is outside the window [{start}, {end}]. "
                "Give times inside it. To look past its end, use fit.forecast."
            )
        elapsed = np.clip(values - start, 0, self.duration)
        if not len(self):
            return np.asarray(elapsed)

        # An event's own time must map to the event exactly, whatever `times` lost in rounding.
        nearest = np.minimum(np.searchsorted(self.times, values), len(self) - 1)
        is_event = self.times[nearest] == values
        return np.where(is_event, self.elapsed[nearest], elapsed)

    def since_start_in(self, record: int | None, t: Any) -> Array:
        """`since_start`, for times on the own clock of one record, if its number is given."""
        if record is not None:
            whole("record", record, 0, 0)
        return self.since_start(t)

    def _as_numbers(self, t: Any, name: str) -> np.ndarray:
        """Numbers or datetimes, as numbers on the scale of `times`."""
        values = as_times(t, name)
        if not are_datetimes(values):
            return values
        if self.epoch is None:
            raise ValueError("These events are plain numbers. Give times as numbers too.")
        seconds = (values - self.epoch) / SECOND
        return np.asarray(seconds / (seconds_in(self.unit) or 1))

    def __len__(self) -> int:
        return len(self.times)

    def __repr__(self) -> str:
        start, end = self.window
        parts = [f"{len(self):,} events in [{start:.12g}, {end:.12g}] {self.unit}".strip()]
        if self.origin is not None:
            origin = np.datetime_as_string(self.origin, "s").replace("T", " ")
            parts.append(f"from {origin}")
        if len(self.boundaries):
            layout = " laid end to end" if self.is_end_to_end else ""
            parts.append(f"{len(self.boundaries) + 1:,} records{layout}")
        elif len(self.unobserved):
            parts.append(f"{len(self.unobserved):,} pause(s)")
        if self.marks is not None and len(self):
            parts.append(f"marks from {self.marks.min():.4g} to {self.marks.max():.4g}")
        if self.dropped:
            parts.append(f"{self.dropped:,} ties dropped")
        if self.label:
            parts.append(self.label)
        return f"Events({', '.join(parts)})"
