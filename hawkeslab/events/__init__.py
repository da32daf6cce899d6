"""Event times and the window in which they were observed. Nothing here knows of models."""

import copy
from functools import cached_property
from typing import Any, Literal, Self

import numpy as np

from ..numerics import Array, Seed
from . import clock
from .checks import MAX_EVENTS, checked_marks, kernel_parameters, positive, tails, whole
from .clock import SECOND, SECONDS, as_times, seconds_in

Ties = Literal["raise", "jitter", "drop"]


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
    elapsed: Array  # since the window's start, at full precision: every formula uses this
    window: tuple[float, float]
    duration: float
    unit: str
    origin: np.datetime64 | None = None
    epoch: np.datetime64 | None = None  # like `origin`, but for times in any unit
    clock: str = ""  # what the epoch's clock is, if that needs saying: "UTC" or "time of day"
    leads: Array = np.zeros((2, 1))  # some times, and the lead of the file's clock over UTC at each
    label: str
    unobserved: Array = np.empty((0, 2))  # the pauses, counted from the window's start
    marks: Array | None = None
    size_column: str = ""  # a column of their file that could serve as marks, and does not
    dropped: int = 0
    spread: int = 0  # ties that made jitter necessary
    stamps: Array = np.empty(0)  # `elapsed` before that jitter
    # If the events were placed at random: the middle of each one's clock step, and its width.
    centres: Array = np.empty(0)
    widths: Array | float = 0.0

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
        values = _checked_times(times)
        if marks is not None:
            self.marks = checked_marks(marks, len(values))[np.argsort(values, kind="stable")]
        values = np.sort(values)
        start, end = checked_window((values[0], values[-1]) if window is None else window)
        self.unit, self.label = unit, label
        if origin is not None:
            if not seconds_in(unit or "s"):
                raise ValueError(f'unit is {unit!r}. With origin=, give one such as "s" or "days".')
            self.origin, self.unit = np.datetime64(origin, "us"), unit or "s"
            if abs(self.origin.astype(np.int64)) < 9e15:  # nanoseconds reach from 1685 to 2255
                self.origin = np.datetime64(origin, "ns")
        if values.dtype.kind == "M" and start.dtype.kind == "M":
            self.origin, self.unit = start, "s"
            elapsed = (values - start) / SECOND
            self.duration = float((end - start) / SECOND)
            shown, self.window = elapsed, (0.0, self.duration)
        elif "M" in (values.dtype.kind, start.dtype.kind):
            raise ValueError("times and window must both be numbers, or both be datetimes.")
        else:
            # Subtract before converting: a float cannot hold Unix nanoseconds.
            elapsed = (values - start).astype(float)
            self.duration = float(end - start)
            shown, self.window = values.astype(float), (float(start), float(end))
        self.epoch = self.origin
        outside = (elapsed < 0) | (elapsed > self.duration)
        if outside.any():
            raise ValueError(
                f"{outside.sum():,} of {len(values):,} events lie outside the window [{start}, "
                f"{end}], the first at {values[outside][0]}. Widen the window, or select the "
                "events inside it first."
            )
        self.times, self.elapsed = shown, elapsed
        if resolution is not None:
            self.resolution = positive("resolution", resolution)
        self._settle_ties(ties, seed, values, window is None)
        if pauses is not None:
            self.unobserved = self.with_pauses(pauses).unobserved
        self.times.flags.writeable = self.elapsed.flags.writeable = False

    @classmethod
    def unchecked(
        cls, elapsed: Array, window: tuple[float, float], unit: str, marks: Array | None = None
    ) -> Self:
        """Wrap simulated times unchecked. A simulation may rightly give no event at all."""
        self = cls.__new__(cls)
        self.elapsed, self.times = elapsed, np.minimum(elapsed + window[0], window[1])
        self.window = window
        self.duration = window[1] - window[0]
        self.resolution = 0.0
        self.unit, self.label, self.marks = unit, "simulated", marks
        self.times.flags.writeable = self.elapsed.flags.writeable = False
        return self

    @cached_property
    def resolution(self) -> float:
        """The step of the clock that stamped the events, or 0 for a continuous one."""
        return clock.infer_resolution(self.elapsed, float(np.spacing(np.abs(self.window).max())))

    @property
    def dated(self) -> bool:
        """Were the events stamped with bare dates?"""
        day = SECONDS["day"] / (seconds_in(self.unit) or 1)
        if self.epoch is None or not len(self) or self.resolution < 0.999 * day:
            return False
        first = self.window[0] + (self.stamps if self.spread else self.elapsed)[0]
        days = clock.since_midnight(self.epoch) / 86400 + first / day
        return bool(abs(days - round(days)) < 1e-6)

    @property
    def pauses(self) -> list[tuple[float, float]]:
        """The stretches in which nothing could be observed, in order."""
        return [(start, end) for start, end in (self.unobserved + self.window[0]).tolist()]

    @property
    def observed(self) -> float:
        """The length of the window, less its pauses."""
        return self.duration - float(np.diff(self.unobserved).sum())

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
        spans = clock.as_spans(pauses, self.window, self.epoch, seconds_in(self.unit), self.leads)
        # Jitter or rounding can carry an event at an edge just inside. The pause then gives way.
        jittered = 0.51 * self.resolution * (1 + self.dated) if self.spread else 0
        slack = jittered + 1e-12 * self.duration
        strays = self.elapsed[clock.inside(spans, self.elapsed)]
        rows = np.searchsorted(spans[:, 1], strays)
        early = strays - spans[rows, 0] <= slack
        late = spans[rows, 1] - strays <= slack
        if not (early | late).all():
            raise ValueError(
                f"{np.sum(~early & ~late):,} events lie within a pause, the first at "
                f"{strays[~early & ~late][0] + self.window[0]:.10g}. Shorten the pause, or remove "
                "those events."
            )
        np.maximum.at(spans[:, 0], rows[early], strays[early])
        np.minimum.at(spans[:, 1], rows[late & ~early], strays[late & ~early])
        paused = copy.copy(self)
        paused.unobserved = spans
        if paused.observed <= 0:
            raise ValueError("The pauses fill the whole window. Give the closed times only.")
        return paused

    @property
    def per_unit(self) -> str:
        """How a rate's unit reads: "per s", "per day"."""
        unit = self.unit or "unit of time"
        return f"per {unit.removesuffix('s') if len(unit) > 2 else unit}"

    def _settle_ties(self, ties: Ties, seed: Seed, values: np.ndarray, open_ended: bool) -> None:
        repeat = np.r_[False, np.diff(self.elapsed) == 0]
        if not repeat.any():
            return
        if ties == "raise":
            raise ValueError(
                f"{repeat.sum():,} events are tied with the one before, the first at "
                f"{values[repeat][0]}. Ties make the likelihood unbounded. Pass "
                'ties="jitter" to spread events within their clock step, or ties="drop" to '
                "keep one event per time."
            )
        if ties == "drop":
            self.times, self.elapsed = self.times[~repeat], self.elapsed[~repeat]
            self.marks = None if self.marks is None else self.marks[~repeat]
            self.dropped = int(repeat.sum())
            return
        self.spread = int(repeat.sum())
        self.resolution = self.resolution or float(np.diff(self.elapsed[~repeat]).min())
        self.stamps = middles = self.elapsed
        if self.dated:  # a date is the start of its day, where a time is rounded to the nearest
            self.duration += self.resolution * open_ended
            self.window = self.window[0], self.window[0] + self.duration
            middles = np.minimum(middles, self.duration - self.resolution) + self.resolution / 2
        self.centres, self.widths = middles, self.resolution
        self.move_to(clock.jitter(middles, self.resolution, (0, self.duration), seed))

    def move_to(self, moved: Array) -> None:
        """Give the events these elapsed times, after jitter. Each keeps its mark."""
        order = np.argsort(moved)
        self.elapsed, self.centres = moved[order], self.centres[order]
        if self.marks is not None:
            self.marks = self.marks[order]
        if isinstance(self.widths, np.ndarray):
            self.widths = self.widths[order]
        if not np.diff(self.elapsed).all():
            raise ValueError(
                f"Ties remain after jitter by {self.resolution:g}, a step too fine for times of "
                'this size. Pass a larger resolution=, or ties="drop".'
            )
        self.times = np.minimum(self.elapsed + self.window[0], self.window[1])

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
        values = as_times(t, name)
        if values.dtype.kind == "M":
            if self.epoch is None:
                raise ValueError("These events are plain numbers. Give times as numbers too.")
            values = (values - self.epoch) / SECOND / (seconds_in(self.unit) or 1)
        start, end = self.window
        slack = 4 * np.spacing(max(abs(start), abs(end)))
        outside = ~((values >= start - slack) & (values <= end + slack))
        if outside.any():
            raise ValueError(
                f"{name} {np.asarray(values)[outside][0]} is outside the window [{start}, {end}]. "
                "Give times inside it. To look past its end, use fit.forecast."
            )
        elapsed = np.clip(values - start, 0, self.duration)
        if not len(self):
            return np.asarray(elapsed)
        # An event's own time must map to the event exactly, whatever `times` lost in rounding.
        nearest = np.minimum(np.searchsorted(self.times, values), len(self) - 1)
        return np.where(self.times[nearest] == values, self.elapsed[nearest], elapsed)

    def __len__(self) -> int:
        return len(self.times)

    def __repr__(self) -> str:
        start, end = self.window
        parts = [f"{len(self):,} events in [{start:.12g}, {end:.12g}] {self.unit}".strip()]
        if self.origin is not None:
            parts.append(f"from {np.datetime_as_string(self.origin, 's').replace('T', ' ')}")
        if len(self.unobserved):
            parts.append(f"{len(self.unobserved):,} pause(s)")
        if self.marks is not None and len(self):
            parts.append(f"marks from {self.marks.min():.4g} to {self.marks.max():.4g}")
        if self.dropped:
            parts.append(f"{self.dropped:,} ties dropped")
        return f"Events({', '.join([*parts, self.label] if self.label else parts)})"


def checked_window(window: Any) -> tuple[Any, Any]:
    """Return the start and end of a window as NumPy scalars."""
    edges = as_times(window, "window")
    if edges.shape != (2,) or not np.isfinite(edges).all() or not edges[0] < edges[1]:
        raise ValueError(f"window is {window!r}. Give (start, end), finite, with start < end.")
    return edges[0], edges[1]


def _checked_times(times: Any) -> np.ndarray:
    values = as_times(times, "times")
    if values.ndim == 2 and values.shape[1] == 1:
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
