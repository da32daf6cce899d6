"""Another column may hold a part of the stamp that the times lack, such as their date."""

import re
import warnings
from functools import cached_property

import numpy as np
import pandas as pd

from ..columns import StampColumns, find_stamp_columns, header_layout, kind_of
from ..columns.candidates import SUFFIX
from ..columns.kinds import lies_within
from ..columns.parts import DATE_PARTS, named_parts
from ..headers import SHORT_NAMES, plain
from ..patterns import MONTH, STAMP
from ..spellings import DAY, HOUR, MINUTE, NANO, direction
from ..stamps import Stamps
from ..table import Table
from .advice import advice_on_parts

NAMED_AS_DATE = re.compile("(?<!up)date|^days?(no|number|ofyear)?$|^doy$")
NAMED_AS_CLOCK = re.compile("time|hour|hhmm|^hrs?$")
NAMED_AS_FRACTION = re.compile(
    r"[mnuμ]s(ecs?)?|(milli|micro|nano)(s|secs?|seconds?)?|frac(tion)?|subsec.*"
)
NAMED_AS_ZONE = "tz", "timezone", "utcoffset"
# These patterns are loose, because they are for the spellings that we cannot read.
LIKE_A_DATE = re.compile(
    r"\d[-/]W?\d\d?[-/]\d|\d\. ?\d\d?\. ?\d{4}"  # 2021-W09-2, 2. 3. 2021
    rf"|\b{MONTH}\W{{1,2}}\d|\d\W?{MONTH}\b"  # Mar 2, 2Mar
    r"|^\d\d?[-/]\d\d?$|^\[\d\d?\W\d\d?$|^(19|20)\d\d([-/]?\d\d){0,2}$"  # 03-02, [03.02, 202103
    rf"|^({MONTH}|(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?)$",
    re.IGNORECASE,
)
LIKE_A_CLOCK = re.compile(
    r"\d[:h時]\d\d|(^|-)\d\d?([-.]\d\d){2}(?!\d)|\d ?([ap]\.?m|uhr)\b", re.IGNORECASE
)
PACKED_DATE = re.compile(r"\D?(\d\d)?(0[1-9]|1[0-2])[0-3]\d|[0-3]\d(0[1-9]|1[0-2])(\d\d){1,2}")
REST_OF_A_STAMP = re.compile(r"[-+.,:]\d|[ap]\.m\.", re.IGNORECASE)


def check_for_unused_parts(table: Table, stamps: Stamps) -> None:
    times = _Times(table, stamps)
    others = [i for i, cells in enumerate(table.samples) if cells and i not in stamps.columns]
    unused = [i for i in others if times.lack(_Column(table, i))]
    if unused and stamps.kind == "datetime":
        elsewhere = _columns_of_other_stamps(table, stamps)
        unused = [i for i in unused if i not in elsewhere]

    if unused:
        joinable = [i for i in unused if not times.would_skip_a_part(_Column(table, i))]
        example = table.first_cell(unused[0])[:40]
        table.warn(
            f"the times come from {table.listing(stamps.columns)} alone, but "
            f"{table.listing(unused)} (such as {example!r}) may hold a date or a part of one. "
            f"{advice_on_parts(table, stamps, joinable)}"
        )
    elif times.could_be_on_a_twelve_hour_clock:
        table.warn("all hours are from 1 to 12. If that is a 12-hour clock, add 'AM' and 'PM'.")


def _columns_of_other_stamps(table: Table, stamps: Stamps) -> set[int]:
    """An end time belongs to the end date, and is no part of the start."""
    with warnings.catch_warnings(action="ignore"):
        pairs = [one for one in find_stamp_columns(table, header_layout(table)) if one.date]

    def is_ours(pair: StampColumns) -> bool:
        return not set(pair.all).isdisjoint(stamps.columns)

    ours = {i for pair in pairs if is_ours(pair) for i in pair.all}
    return {i for pair in pairs for i in pair.all} - ours


class _Column:
    """What a column that was not used seems to hold."""

    def __init__(self, table: Table, position: int) -> None:
        self.table = table
        self.position = position
        self.name = plain(table.header[position])
        self.cells = table.samples[position]
        self.first_cells = [cell[:500] for cell in self.cells[:25]]
        self.kind = kind_of(table, position)

    def all_hold(self, pattern: re.Pattern[str]) -> bool:
        return all(pattern.search(cell) for cell in self.first_cells)

    @cached_property
    def part(self) -> str:
        """The part of a stamp that its header names, even out of the usual place."""
        for part, position in named_parts(self.table, header_layout(self.table)).items():
            if position == self.position:
                return part
        has_other_meanings = len(self.name) == 1 or self.name in ("se", "ho")
        parts = [part for part, names in SHORT_NAMES.items() if self.name in names]
        return parts[-1] if parts and not has_other_meanings else ""

    @cached_property
    def has_stamps_in_its_text(self) -> bool:
        count = sum(bool(STAMP.search(cell)) for cell in self.first_cells)
        return count > len(self.first_cells) / 2

    @property
    def has_a_date(self) -> bool:
        is_named = self.part in DATE_PARTS or bool(NAMED_AS_DATE.search(self.name))
        is_readable = self.kind in ("date", "datetime") or self.has_stamps_in_its_text
        return is_named or is_readable or self.all_hold(LIKE_A_DATE)

    @property
    def has_a_clock(self) -> bool:
        is_readable = self.kind in ("clock", "datetime") or self.has_stamps_in_its_text
        return self.part == "hour" or is_readable or self.all_hold(LIKE_A_CLOCK)


class _Times:
    """The times that were read, and what they could still lack."""

    def __init__(self, table: Table, stamps: Stamps) -> None:
        self.table = table
        self.stamps = stamps
        self.last_column = max(stamps.columns)
        clock = np.zeros(1, int) if stamps.kind == "number" else stamps.values % DAY
        self.resolution = np.gcd.reduce(clock) or DAY
        self.hours = set(pd.unique(clock // HOUR))
        self.are_bare_dates = stamps.kind == "datetime" and not np.ptp(clock)

    @property
    def could_be_on_a_twelve_hour_clock(self) -> bool:
        from_one_to_twelve = (min(self.hours), max(self.hours)) == (1, 12)
        return from_one_to_twelve and len(self.stamps.values) >= 10 and self.stamps.offsets is None

    def would_skip_a_part(self, column: _Column) -> bool:
        """Seconds that were joined to whole hours would be taken for minutes."""
        return column.part == "second" and bool(self.resolution >= HOUR)

    def lack(self, column: _Column) -> bool:
        """Does this column seem to hold something that the times lack?"""
        if self.stamps.kind == "number":
            return self._lack_a_stamp(column)
        if self.are_bare_dates:
            return self._lack_a_clock(column)
        if self.stamps.kind == "clock":
            return self._lack_a_date(column) or self._lack_a_detail(column)
        return self._were_cut_short(column) or self._lack_a_detail(column)

    def _lack_a_stamp(self, column: _Column) -> bool:
        if self.table.stated.column is None:
            return column.has_a_date or column.has_a_clock
        # The user chose these numbers. They need a date only if they may be times of day.
        values = self.stamps.values
        start_again = np.any(direction(values) * np.diff(values) < 0)
        could_be_hhmm = np.isin(values % 100, range(60)).all()
        is_a_date = column.kind == "date" or column.part in DATE_PARTS
        return bool(start_again or could_be_hhmm) and is_a_date

    def _lack_a_date(self, column: _Column) -> bool:
        comes_first = column.position < self.last_column
        is_packed = comes_first and all(PACKED_DATE.fullmatch(cell) for cell in column.cells)
        return column.has_a_date or is_packed

    def _lack_a_clock(self, column: _Column) -> bool:
        is_packed = column.kind == "number" and bool(NAMED_AS_CLOCK.search(column.name))
        return column.has_a_clock or is_packed or self._is_the_hour(column)

    def _is_the_hour(self, column: _Column) -> bool:
        """Is it next to the date, with values like hours? If it has a name, minutes must follow."""
        if column.position != self.last_column + 1 or len(set(column.cells)) <= 4:
            return False
        after = column.position + 1
        stays_small = lies_within(self.table, after, 0, 24)
        minutes_follow = lies_within(self.table, after, 0, 60) and not stays_small
        is_like_hours = lies_within(self.table, column.position, 0, 24)
        return is_like_hours and (not column.name or minutes_follow)

    def _were_cut_short(self, column: _Column) -> bool:
        """A line of a log may go on with the rest of its stamp, or hold a second stamp."""
        goes_on = all(REST_OF_A_STAMP.match(cell) for cell in column.first_cells)
        return self.table.rows.is_log and (goes_on or column.has_stamps_in_its_text)

    def _lack_a_detail(self, column: _Column) -> bool:
        """Minutes, seconds, a fraction of a second, AM or PM, or a zone."""
        if column.part == "minute" and self.resolution >= HOUR:
            return True
        if (column.part == "second" or column.name == "seconds") and self.resolution >= MINUTE:
            return True
        if self._is_a_fraction(column) and self.resolution >= NANO:
            return True
        if all(cell.upper() in ("AM", "PM") for cell in column.cells) and max(self.hours) <= 12:
            return True
        is_a_zone = column.name in NAMED_AS_ZONE or all(map(SUFFIX.fullmatch, column.cells))
        varies = len(set(column.cells)) > 1
        return is_a_zone and varies and self.stamps.offsets is None

    def _is_a_fraction(self, column: _Column) -> bool:
        if NAMED_AS_FRACTION.fullmatch(column.name):
            return True
        follows_unnamed = column.position == self.last_column + 1 and column.name in ("", "text")
        has_three_digits = all(re.match(r"\d{3}\b", cell) for cell in column.cells)
        has_leading_zeros = any(cell.startswith("0") for cell in column.cells)
        return follows_unnamed and has_three_digits and has_leading_zeros
