"""Several records, joined into one series that knows where each of them ends.

The time between two records is a pause, so every background, test and plot can treat the series as
one record. Only the kernel needs to know more: it forgets all earlier events at each boundary.
"""

import copy
from collections.abc import Sequence
from typing import Any, Self

import numpy as np

from ..numerics import Array
from .checks import MAX_EVENTS, whole
from .clock import SECOND, seconds_in
from .events import Events
from .pauses import MAX_PAUSES, merged

OneOrSeveral = Events | Sequence[Events]

SEPARATORS_PER_RECORD = 1000  # The pause between two records is too short to show in a plot.
ROUNDING = 1e-14  # Windows that touch may seem to overlap by this share of the whole time.


def as_one_series(events: OneOrSeveral) -> Events:
    """Join a list of records. Anything else is returned as it is, for the caller to check."""
    if not is_list_of_records(events):
        return events  # type: ignore[return-value]
    records = records_in(events)
    if len(records) == 1:
        return records[0]
    return JoinedEvents(records)


def is_list_of_records(value: object) -> bool:
    """Is this a list with any `Events` in it?"""
    return isinstance(value, list | tuple) and any(isinstance(one, Events) for one in value)


def records_in(events: Any) -> list[Events]:
    """The single records in a list."""
    records = []
    for number, one in enumerate(events):
        if not isinstance(one, Events):
            raise ValueError(
                f"Record {number} of the list is a {type(one).__name__}. Wrap each record's times "
                "first: hl.Events(times, window=(start, end))."
            )
        records += one.records
    return records


def same_unit(a: Events, b: Events) -> bool:
    """Can the two have one unit? An unnamed unit may be any, and "s" is the same as "seconds"."""
    if not a.unit or not b.unit:
        return True
    if seconds_in(a.unit) is None:
        return a.unit == b.unit
    return seconds_in(a.unit) == seconds_in(b.unit)


class JoinedEvents(Events):
    """Records that follow one another in time keep their times. Any others are laid end to end.

    Attributes
    ----------
    given : list of Events
        The records as the user gave them.
    starts, ends : ndarray
        Where each record's window lies, counted from the start of the first.
    """

    def __init__(self, records: list[Events]) -> None:
        _check_size(records)
        self.given = records
        self.unit = _shared_unit(records)
        self.marks = _joined_marks(records)
        self.label = _shared_label(records)
        self.size_column = records[0].size_column
        self._note_how_they_were_made()

        self._place_windows()
        self.elapsed = self._joined([one.elapsed for one in records])
        self.times = np.minimum(self.elapsed + self.window[0], self.window[1])
        if not np.diff(self.elapsed).all():
            raise ValueError(
                "Some events are too close together to stay apart once the records are joined. "
                'Round the times, and make each record with ties="jitter".'
            )
        self._set_boundaries()
        self.unobserved = self._with_separators(self._joined([one.unobserved for one in records]))
        self._note_ties()
        self._make_read_only()

    def _note_how_they_were_made(self) -> None:
        """Keep what all the records share, as those from one file do."""
        for name in ("ties", "seed", "reading"):
            values = [getattr(one, name) for one in self.given]
            if len({repr(value) for value in values}) == 1:
                setattr(self, name, values[0])

    def _place_windows(self) -> None:
        first = self.given[0]
        durations = np.array([one.duration for one in self.given])
        own_starts = _starts_on_one_clock(self.given)
        if own_starts is None:
            self.is_end_to_end = True
            # A pause keeps one record's last event apart from the next one's first.
            pause = durations.mean() / SEPARATORS_PER_RECORD
            self.starts = np.append(0.0, np.cumsum(durations + pause)[:-1])
        else:
            self.starts = own_starts
            self.origin, self.epoch, self.clock = first.origin, first.epoch, first.clock
            shifts = first.window[0] + own_starts - [one.window[0] for one in self.given]
            pairs = zip(self.given, shifts, strict=True)
            self.leads = np.hstack([one.leads + [[shift], [0]] for one, shift in pairs])
        self.ends = self.starts + durations
        self.duration = float(self.ends[-1])
        self.window = (first.window[0], first.window[0] + self.duration)

    def _joined(self, elapsed: list[Array]) -> Array:
        """Times from the start of each record, as times from the start of the first."""
        return np.concatenate([t + start for t, start in zip(elapsed, self.starts, strict=True)])

    def _set_boundaries(self) -> None:
        # Where two windows touch, an event on that instant may belong to the later record.
        first_events = self.starts + [one.elapsed.min(initial=np.inf) for one in self.given]
        self.boundaries = np.minimum(self.ends[:-1], np.nextafter(first_events[1:], 0))

    def _with_separators(self, pauses: Array) -> Array:
        """These pauses, and the time between each record and the next."""
        spans = np.vstack([pauses, np.column_stack([self.ends[:-1], self.starts[1:]])])
        spans = spans[spans[:, 0] < spans[:, 1]]
        return merged(spans[np.argsort(spans[:, 0])])

    def _note_ties(self) -> None:
        records = self.given
        # A short record can seem to have a coarse clock by chance, so the finest one counts.
        self.resolution = min(one.resolution for one in records)
        self.dropped = sum(one.dropped for one in records)
        self.spread = sum(one.spread for one in records)
        jittered = [one for one in records if len(one.centres)]
        if not jittered:
            return
        self.resolution = min(one.resolution for one in jittered)
        self.stamps = self._joined([one.stamps if one.spread else one.elapsed for one in records])
        self.centres = self._joined(
            [one.centres if len(one.centres) else one.elapsed for one in records]
        )
        self.widths = np.concatenate([np.broadcast_to(one.widths, len(one)) for one in records])

    @property
    def longest_lag(self) -> float:
        return float((self.ends - self.starts).max())

    @property
    def records(self) -> list[Events]:
        cuts = np.searchsorted(self.elapsed, self.boundaries, side="right")
        records = []
        for number, members in enumerate(np.split(np.arange(len(self)), cuts)):
            given = self.given[number]
            elapsed = np.clip(self.elapsed[members] - self.starts[number], 0, given.duration)
            marks = None if self.marks is None else self.marks[members]
            is_unchanged = np.array_equal(
                self.elapsed[members], given.elapsed + self.starts[number]
            )
            records.append(given if is_unchanged else given.with_times(elapsed, marks))
        return records

    def with_pauses(self, pauses: Any) -> Self:
        if self.is_end_to_end:  # The pauses are on each record's own clock.
            return type(self)([one.with_pauses(pauses) for one in self.records])
        paused = copy.copy(self)
        paused.unobserved = self._with_separators(super().with_pauses(pauses).unobserved)
        return paused

    def since_start_in(self, record: int | None, t: Any) -> Array:
        if record is None:
            return self.since_start(t)
        number = whole("record", record, 0, len(self.given) - 1)
        elapsed = self.starts[number] + self.given[number].since_start(t)
        if number == 0:
            return np.asarray(elapsed)
        return np.asarray(np.maximum(elapsed, np.nextafter(self.boundaries[number - 1], np.inf)))


def _starts_on_one_clock(records: list[Events]) -> Array | None:
    """When each record starts after the first, if each follows the one before on a shared clock."""
    first = records[0]
    if len({(one.epoch is None, one.clock) for one in records}) > 1:
        return None
    starts = np.array([one.window[0] - first.window[0] for one in records])
    if first.epoch is not None:
        epochs = np.array([one.epoch for one in records])
        starts += (epochs - first.epoch) / SECOND / (seconds_in(first.unit) or 1)

    ends = starts + [one.duration for one in records]
    first_events = starts + [one.elapsed.min(initial=np.inf) for one in records]
    last_events = starts + [one.elapsed.max(initial=-np.inf) for one in records]
    overlaps = ends[:-1] - starts[1:]
    windows_follow = np.all(overlaps <= ROUNDING * np.abs(ends).max())
    events_follow = np.all(last_events[:-1] < first_events[1:])
    return starts if windows_follow and events_follow else None


def _check_size(records: list[Events]) -> None:
    if len(records) > MAX_PAUSES:
        raise ValueError(
            f"{len(records):,} records are past the limit of {MAX_PAUSES:,}. Fit a sample of them."
        )
    count = sum(len(one) for one in records)
    if count > MAX_EVENTS:
        raise ValueError(
            f"The records hold {count:,} events, past the limit of {MAX_EVENTS:,}. Fit a sample of "
            "the records."
        )


def _shared_unit(records: list[Events]) -> str:
    named = next((one for one in records if one.unit), records[0])
    for number, one in enumerate(records):
        if not same_unit(one, named):
            raise ValueError(
                f"Record {number} is in {one.unit}, but an earlier record is in {named.unit}. "
                "Give all the records in one unit."
            )
    return named.unit


def _joined_marks(records: list[Events]) -> Array | None:
    marks = [one.marks for one in records if one.marks is not None]
    if not marks:
        return None
    for number, one in enumerate(records):
        if one.marks is None:
            raise ValueError(
                f"Record {number} has no marks, but others do. Give marks to all the records, or "
                "to none."
            )
    return np.concatenate(marks)


def _shared_label(records: list[Events]) -> str:
    labels = {one.label for one in records}
    return labels.pop() if len(labels) == 1 else ""
