"""Covariates: known quantities x(t) that multiply the background by exp(x(t)·b).

They are not in the paper. `Covariates` is the user's table, and `Effects` is that table on given
events, with values for b. It is one factor of the `Exposure`.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from ..events import Events
from ..events.clock import SECOND, seconds_in
from ..events.pauses import Calendar
from ..events.records import JoinedEvents
from ..events.wording import length, moment
from ..numerics import Array, Whole
from .exposure import Exposure

# A table is regular if this share of its rows lasts the usual time. Then a missing row shows.
REGULAR_SHARE = 0.75
# Months differ in length, and so do the days on which summer time starts or ends.
UNEVEN = 1.15
FEWEST_REGULAR_ROWS = 8
# The last row of an irregular table may hold for this many times as long as any other row.
LAST_ROW_FACTOR = 3
# Columns are collinear if the others explain all but this share of one's variance.
COLLINEAR = 1e-9
LEAST_LOG_LEVEL = -30.0  # no event may have a background of 0


class Steps(NamedTuple):
    """The rows of a table that reach into a window. The first starts at 0."""

    starts: Array  # the time from the window's start
    values: Array  # a row for each start, and a column for each covariate


@dataclass(frozen=True, eq=False)
class Covariates:
    """A table of steps in time. Each row holds from its time until that of the next."""

    names: list[str]
    times: np.ndarray  # rising numbers or datetimes
    values: Array
    has_zone: bool = False  # then the datetimes are in UTC

    def steps(self, events: Events, what: str = "the window") -> Steps:
        """The rows for these events. Refuse a table that does not cover `what` is needed."""
        if isinstance(events, JoinedEvents) and events.is_end_to_end:
            # Each record reads the table on its own clock.
            parts = [self.steps(one, f"record {i}") for i, one in enumerate(events.given)]
            shifted = [part.starts + at for part, at in zip(parts, events.starts, strict=True)]
            return Steps(np.concatenate(shifted), np.vstack([part.values for part in parts]))
        starts = self._elapsed(events)
        _require_no_gap(starts, self.values, events, what)
        first = max(int(np.searchsorted(starts, 0.0, side="right")) - 1, 0)
        last = np.searchsorted(starts, events.duration, side="left")
        return Steps(np.append(0.0, starts[first + 1 : last]), self.values[first:last])

    def followed_by(self, later: "Covariates") -> "Covariates":
        """This table until `later` starts, and then that one."""
        missing = [name for name in self.names if name not in later.names]
        if missing:
            raise ValueError(
                f"covariates lacks the column {missing[0]!r}, which the fit has. Add it."
            )
        if (later.times.dtype.kind, later.has_zone) != (self.times.dtype.kind, self.has_zone):
            raise ValueError(
                "The index of covariates must be of the same kind as the fit's: numbers, dates, or "
                "dates with a zone."
            )
        is_earlier = self.times < later.times[0]
        later_values = later.values[:, [later.names.index(name) for name in self.names]]
        times = np.append(self.times[is_earlier], later.times)
        return replace(self, times=times, values=np.vstack([self.values[is_earlier], later_values]))

    def _elapsed(self, events: Events) -> Array:
        """The rows' times, from the window's start. Dates with no zone are on the events' clock."""
        if self.times.dtype.kind != "M":
            return np.asarray(self.times - events.window[0])
        seconds = seconds_in(events.unit)
        if events.epoch is None or not seconds:
            raise ValueError(
                "covariates is indexed by dates, but the events are plain numbers. Index it by "
                "numbers on the events' scale, or give the events an origin= and a unit=."
            )
        numbers = (self.times - events.epoch) / SECOND / seconds
        if not self.has_zone:
            numbers = Calendar(events.epoch, seconds, events.leads).from_local(numbers)
        return np.asarray(numbers - events.window[0])


def _require_no_gap(starts: Array, values: Array, events: Events, what: str) -> None:
    """Every observed time must lie within a row."""
    ends = _ends_of_rows(starts, values)
    gap_starts = np.clip(np.append(0.0, ends), 0, events.duration)
    gap_ends = np.clip(np.append(starts, events.duration), 0, events.duration)
    observed_time = Exposure(events).warp
    is_gap = observed_time(gap_ends) - observed_time(gap_starts) > 1e-9 * events.duration
    if not is_gap.any():
        return

    first = int(np.argmax(is_gap))
    opens = moment(events, events.window[0] + gap_starts[first])
    closes = moment(events, events.window[0] + gap_ends[first])
    if first in (0, len(starts)):
        raise ValueError(
            f"covariates does not cover {what}: it has no values from {opens} to {closes}. Add "
            "rows for that time, and check that the index is in the events' unit."
        )
    usual = length(events, float(np.median(np.diff(starts))))
    raise ValueError(
        f"covariates has a gap from {opens} to {closes}, although most rows are {usual} apart. Add "
        "the missing rows. If the last values do hold through the gap, repeat them."
    )


def _ends_of_rows(starts: Array, values: Array) -> Array:
    """When each row stops holding. In a regular table, no row holds for much over one step."""
    lengths = np.diff(starts)
    if len(starts) < FEWEST_REGULAR_ROWS:
        return np.append(starts[1:], np.inf)
    usual = np.median(lengths)
    is_usual = (lengths < UNEVEN * usual) & (lengths > usual / UNEVEN)
    is_long = lengths >= 1.5 * usual
    # Rows of zeros between short episodes, such as announcements, are long on purpose.
    are_episodes = is_long.sum() > 1 and not values[:-1][is_long].any()
    if is_usual.mean() < REGULAR_SHARE or are_episodes:
        return np.append(starts[1:], starts[-1] + LAST_ROW_FACTOR * lengths.max())
    ends = np.where(is_long, starts[:-1] + usual, starts[1:])
    return np.append(ends, starts[-1] + UNEVEN * usual)


@dataclass(frozen=True, eq=False)
class Effects:
    """The factor exp(x(t)·b), scaled to a mean of 1 over the fitted events' observed time."""

    table: Covariates
    steps: Steps
    lengths: Array  # the observed time in each step
    ranges: Array  # each covariate's largest observed value, less its smallest
    b: Array
    log_levels: Array  # of each step
    log_mean: float  # of exp(x·b)

    @classmethod
    def on(cls, table: Covariates, events: Events) -> Self:
        """The table on the events that are to be fitted, with b = 0."""
        steps = table.steps(events)
        lengths = np.diff(Exposure(events).warp(np.append(steps.starts, events.duration)))
        observed = steps.values[lengths > 0]
        _require_independent(table.names, observed)
        ranges = np.ptp(observed, axis=0)
        b = np.zeros(len(table.names))
        return cls(table, steps, lengths, ranges, b, log_levels=np.zeros(len(lengths)), log_mean=0)

    def at(self, b: Array) -> Self:
        """The same covariates with other coefficients."""
        linear = self.steps.values @ b
        is_observed = self.lengths > 0
        top = linear[is_observed].max()
        mean = np.average(np.exp(linear[is_observed] - top), weights=self.lengths[is_observed])
        log_mean = float(top + np.log(mean))
        return replace(self, b=b, log_levels=_bounded(linear - log_mean), log_mean=log_mean)

    def carried_to(self, events: Events, what: str = "the window") -> Self:
        """The same factor in another window. It serves only as a factor, and is not fitted."""
        steps = self.table.steps(events, what)
        return replace(
            self, steps=steps, log_levels=_bounded(steps.values @ self.b - self.log_mean)
        )

    @cached_property
    def shares(self) -> Array:
        """Each step's share of the exposure."""
        return np.asarray(self.lengths * np.exp(self.log_levels) / self.lengths.sum())

    @cached_property
    def centred(self) -> Array:
        """The derivative of each step's log level by b: x, less its mean over the exposure."""
        return np.asarray(self.steps.values - self.shares @ self.steps.values)

    def rows(self, elapsed: Array) -> Whole:
        """The step that each time falls in."""
        return np.searchsorted(self.steps.starts, elapsed, side="right") - 1

    def changes(self, duration: float) -> Array:
        return self.steps.starts

    def level(self, elapsed: Array) -> Array:
        return np.asarray(np.exp(self.log_levels)[self.rows(elapsed)])


def _bounded(log_levels: Array) -> Array:
    return np.clip(log_levels, LEAST_LOG_LEVEL, -LEAST_LOG_LEVEL)


def _require_independent(names: list[str], values: Array) -> None:
    """A column's effect can be told only if it varies in a way that the others do not."""
    for name, column in zip(names, values.T, strict=True):
        if not np.ptp(column):
            raise ValueError(
                f"The covariate {name!r} is constant over the observed time, so it is collinear "
                "with the background's own level. Drop that column."
            )
    correlations = np.atleast_2d(np.corrcoef(values, rowvar=False))
    variances, combinations = np.linalg.eigh(correlations)
    if variances[0] < COLLINEAR:
        involved = [
            repr(name) for name, x in zip(names, combinations[:, 0], strict=True) if abs(x) > 1e-4
        ]
        raise ValueError(
            f"The covariates {', '.join(involved)} are collinear: one of them follows from the "
            "rest, so their effects cannot be told apart. Drop one of these columns."
        )
