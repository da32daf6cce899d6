"""Read a column of stamps that are written as text. Each distinct spelling is read once."""

import re
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ....numerics import Whole
from ..rows.text_rows import CHUNK_ROWS
from ..spellings import (
    DAY,
    MISSING,
    YEAR_AND_MONTH,
    YEARLESS,
    YEARS,
    ZONE_NAME,
    ZONES,
    direction,
    read_date,
    split_stamp,
)
from ..table import Table
from .values import Stamps

ISO = re.compile(
    r"(?P<date>\d{4}-\d\d-\d\d[ T])?\d\d:\d\d:\d\d(?:\.\d+)?(?P<zone>Z|[-+]\d\d:\d\d)?"
)
HISTDATA = re.compile(r"\d{8} \d{9}")
TWO_DIGIT_YEAR = re.compile(r"\d\d\D\d\d\D\d\d")
A_STAMP = "a date or time such as 2016-01-04 09:00:00, in the years 1678 to 2261"
LEAP_YEAR = 1972  # it has every date, so it stands in for a year that is not given
MOST_NEW_YEARS = 30  # dates without years that turn back more often than this are in no order


class StampParts(NamedTuple):
    """An entry for each row. A part that a row lacks is MISSING."""

    days: Whole  # since 1970
    clock: Whole  # nanoseconds since midnight
    offsets: Whole  # nanoseconds by which the zone is ahead of UTC


def read_text(table: Table, column: int) -> StampParts:
    """The parts of each row's stamp, in any spelling that `spellings` knows."""
    quick = _read_with_pandas(table.frame[column], table.first_cell(column))
    if quick:
        return quick
    codes, text = table.distinct(column)
    dates, clocks, offsets = zip(*map(split_stamp, _without_unknown_zone(table, text)), strict=True)
    date_codes, spellings = pd.factorize(np.array(dates, dtype=object))
    read = _without_years if YEARLESS.fullmatch(spellings[0]) else _with_years
    days = read(table, column, spellings, date_codes[codes])
    return StampParts(days, np.array(clocks)[codes], np.array(offsets)[codes])


def read_in_format(table: Table, columns: tuple[int, ...]) -> Stamps:
    """The stamps in the user's `strptime` format."""
    view = table.joined(columns)
    column = columns[0]
    has_year = re.search("%[Yy]", table.format)
    has_day = re.search("%[dj]", table.format)
    offsets = 0 if re.search("%[zZ]", table.format) else None

    codes, text = view.distinct(column)
    if has_year:
        moments = pd.to_datetime(text, format=table.format, errors="coerce", utc=True)
    else:
        text = f"{LEAP_YEAR} " + text
        moments = pd.to_datetime(text, format=f"%Y {table.format}", errors="coerce", utc=True)
    view.require(moments.notna().to_numpy()[codes], column, f"in the format {table.format!r}")
    values = _nanoseconds(moments.dt.tz_localize(None))[codes]

    if has_year:
        return Stamps("datetime", values, offsets, columns=columns)
    if not has_day:
        return Stamps("clock", values % DAY, offsets, columns=columns)
    date_codes, spellings = pd.factorize(moments.dt.strftime("%b %d").to_numpy())
    days = _without_years(view, column, spellings, date_codes[codes])
    return Stamps("datetime", days * DAY + values % DAY, offsets, columns=columns)


def _without_unknown_zone(table: Table, text: "pd.Series[str]") -> "pd.Series[str]":
    """A zone that every row shares does not affect the times between events."""
    zone = ZONE_NAME.search(text[0])
    if not zone or zone[1] in ZONES or not all(zone[0] in cell for cell in text):
        return text
    table.warn(f"the zone {zone[1]} is not known, so the times stay as they are.")
    return text.str.replace(zone[0], "")


# In the next functions, `spellings` are the distinct dates, and `rows` says which each row has.


def _with_years(table: Table, column: int, spellings: Any, rows: Whole) -> Whole:
    if all(YEAR_AND_MONTH.fullmatch(date) for date in spellings):
        spellings = spellings + "-01"
    days = _in_the_right_order(table, spellings, rows)
    if TWO_DIGIT_YEAR.fullmatch(spellings[0]) and days[0] != MISSING:
        _doubt_two_digit_years(table, spellings, days)
    table.require(((days != MISSING) | (spellings == ""))[rows], column, A_STAMP)
    return np.asarray(days[rows])


def _in_the_right_order(table: Table, spellings: Any, rows: Whole) -> Whole:
    """Read 01/02/2016 with the day or the month first: as stated, or else as suits more dates."""
    day_first = np.array([read_date(date, True, table.years) for date in spellings])
    month_first = np.array([read_date(date, False, table.years) for date in spellings])
    if table.stated.dayfirst is not None:
        return day_first if table.stated.dayfirst else month_first

    lead_of_day_first = np.sum(day_first != MISSING) - np.sum(month_first != MISSING)
    # Every country that writes dates with dots puts the day first.
    doubtful = [date for date in spellings[day_first != month_first] if "." not in date]
    if lead_of_day_first == 0 and doubtful:
        raise ValueError(
            f"{table.place(spellings[rows] == doubtful[0])}: {doubtful[0]!r} could have the day or "
            "the month first. Pass dayfirst=True or dayfirst=False, or write dates as YYYY-MM-DD."
        )
    return day_first if lead_of_day_first >= 0 else month_first


def _doubt_two_digit_years(table: Table, spellings: Any, days: Whole) -> None:
    """The year may be the first number, if that reading brings the dates closer together."""
    year_first = np.array([read_date(f"20{date}", True) for date in spellings])
    if MISSING not in year_first and np.ptp(year_first) < np.ptp(days[days != MISSING]):
        raise ValueError(
            f"{table.name}: {spellings[0]!r} could have the year first. Say how the stamps are "
            'written, as in format="%y/%m/%d %H:%M:%S".'
        )
    first = days[0].astype("datetime64[D]")
    table.warn(f"{spellings[0]!r} is read as {first}. If wrong, write years with four digits.")


def _without_years(table: Table, column: int, spellings: Any, rows: Whole) -> Whole:
    """Dates such as "Mar 2", as a system log has them. The rows' order shows each New Year."""

    def in_year(year: int) -> Whole:
        return np.array([read_date(f"{date} {year}", True) for date in spellings], dtype=np.int64)

    days = in_year(LEAP_YEAR)[rows]
    table.require(days != MISSING, column, "a month and a day, as the first row has")
    way = direction(days)
    is_new_year = way * np.diff(days, prepend=days[0]) < -31
    years_passed = way * np.cumsum(is_new_year)
    years_passed -= years_passed.min()
    new_years = years_passed.max()

    if new_years < MOST_NEW_YEARS:
        for first in (1973, 1972, 1971, 1970):  # one of these puts any 29 February in a leap year
            by_year = np.array([in_year(first + k) for k in range(new_years + 1)])
            days = by_year[years_passed, rows]
            if np.all(days != MISSING):
                table.warn(
                    f"the year is unknown in {spellings[0]!r}. Dates are read from {first}, "
                    f"passing New Year {new_years} time(s), so the weekdays may be wrong. Add the "
                    "year."
                )
                return np.asarray(days)
    raise ValueError(f"{table.name}: the dates have no year, and are not in order. Add the year.")


# The commonest spellings, at the speed of pandas


def _read_with_pandas(cells: "pd.Series[Any]", first: str) -> StampParts | None:
    """Datetimes, or stamps that are all in the form of the first. Otherwise None."""
    iso = ISO.fullmatch(first)
    offset = MISSING
    has_dates = True
    if cells.dtype.kind == "M":
        moments = cells
    elif HISTDATA.fullmatch(first):
        uncut = cells.where(cells.astype(str).str.len() == len(first))
        moments = pd.to_datetime(uncut, format="%Y%m%d %H%M%S%f", errors="coerce")
    elif iso:
        offset = split_stamp(first).offset
        has_dates = bool(iso["date"])
        chunks = np.array_split(np.asarray(cells), 1 + len(cells) // CHUNK_ROWS)
        try:
            moments = pd.concat([_parse_iso(chunk, has_dates, iso["zone"]) for chunk in chunks])
        except (ValueError, TypeError):
            return None
    else:
        return None
    return _parts_of(moments, offset, has_dates)


def _parts_of(moments: "pd.Series[Any]", offset: int, has_dates: bool) -> StampParts | None:
    if moments.hasnans or moments.min().year not in YEARS or moments.max().year not in YEARS:
        return None  # the slower way names the faulty cell
    local = _nanoseconds(moments.dt.tz_localize(None))
    if moments.dt.tz is None:
        offsets = np.broadcast_to(offset, local.shape)
    else:
        offsets = local - _nanoseconds(moments.dt.tz_convert(None))
    days, clock = np.divmod(local, DAY)
    return StampParts(days if has_dates else np.full(len(local), MISSING), clock, offsets)


def _parse_iso(cells: Any, has_dates: bool, zone: str | None) -> "pd.Series[Any]":
    if zone:
        cells = [cell[: -len(zone)] if cell[-len(zone) :] == zone else "" for cell in cells]
    if not has_dates:
        cells = ["1970-01-01 " + cell for cell in cells]
    # pandas would accept a stamp that is cut short, and one with a zone among those without.
    text = "".join(cells)
    one_is_short = min(map(len, cells)) < len("2016-01-04 09:00:00")
    one_has_a_zone = "Z" in text or "+" in text or text.count("-") > 2 * len(cells)
    if one_is_short or one_has_a_zone:
        raise ValueError("The stamps are not all of one form.")
    return pd.Series(pd.to_datetime(np.asarray(cells, object), format="ISO8601", cache=False))


def _nanoseconds(moments: "pd.Series[Any]") -> Whole:
    return moments.to_numpy("datetime64[ns]").view(np.int64)
