"""Dates and clock times written as text. Each distinct spelling is read once."""

import datetime
import re
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from ...numerics import Whole
from .patterns import MONTH, with_am_pm
from .table import YEARS, Table
from .text_rows import CHUNK_ROWS

NANO = 10**9
DAY = 86400 * NANO
MISSING = np.iinfo(np.int64).min  # what NumPy stores for NaT
ALL_YEARS = range(100, YEARS.stop)
MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
MONTH_WORD = rf"(?:{'|'.join(MONTHS)})[a-z]*"  # "Januar" and "Februar" pass too
ZONES = {"Z": 0, "UTC": 0, "UT": 0, "GMT": 0, "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "CEST": 2}
ZONES |= {"MEZ": 1, "MESZ": 2, "EET": 2, "EEST": 3, "JST": 9, "KST": 9, "AEST": 10, "AEDT": 11}
ZONES |= {"NZST": 12, "NZDT": 13}
ZONES |= {"EST": -5, "EDT": -4, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7}
ISO = re.compile(r"(\d{4}-\d\d-\d\d[ T])?\d\d:\d\d:\d\d(?:\.\d+)?(Z|[-+]\d\d:\d\d)?")
CLOCK = re.compile(
    r"T?(?<![\d:])(\d\d?)[:時]([0-5]\d)(?:[:分]([0-5]\d|60)(?:[.,](\d+)|:(\d{3}))?)?[分秒]?(?![\d:])"
    rf" *(?:([AP])\.? ?M\.?)? ?({'|'.join(ZONES)})?"
    r"(?: ?([-+])(\d\d?):?(\d\d)?(?: \([a-z ]+\)| [a-z]{1,3}[tc]$)?)?",  # a name may follow
    re.IGNORECASE,
)
PACKED = re.compile(r"^(\d{8})[T _-]?(\d\d)(\d\d)(?:(\d\d)(\d{3,9})?)?(?!\d)")
JOINT = re.compile(r"(?<=[/-]\d{4}):| at ")  # between date and time, as in 02/Mar/2021:21:31:01
YEAR_THEN_ZONE = re.compile(r" (?<=:\d\d )(\d{4}) ([-+]\d\d:?\d\d)$")  # as git writes them
ZONE_NAME = re.compile(r"(?<=[\dM])( (?!OCT|SAT|SEPT)[A-Z]{2,3}[TK])\b")
YEAR_AND_MONTH = re.compile(r"\d{4}-\d\d")
YEARLESS = re.compile(rf"(\w+,? +)?({MONTH}\.? +\d\d?|\d\d?[ -]{MONTH})", re.IGNORECASE)
A_STAMP = "a date or time such as 2016-01-04 09:00:00, in the years 1678 to 2261"


def split_stamp(text: str) -> tuple[str, int, int]:
    """Part a stamp into its date, its nanoseconds since midnight and its zone's offset."""
    if len(text) > 100:
        return "?", MISSING, MISSING
    text = PACKED.sub(_with_colons, with_am_pm(text).strip("[]"))
    text = YEAR_THEN_ZONE.sub(r" \2 \1", JOINT.sub(" ", text))
    found = CLOCK.search(text)
    if not found or int(found[1]) > (12 if found[6] else 24):
        return text, MISSING, MISSING
    hour, minute, second, fraction, milli, half, zone, sign, zone_hour, zone_minute = found.groups()
    hours = int(hour) % 12 + 12 * (half in "Pp") if half else int(hour)
    clock = (3600 * hours + 60 * int(minute) + int(second or 0)) * NANO
    clock += int((fraction or milli or "").ljust(9, "0")[:9])
    offset = ZONES[zone.upper()] * 3600 * NANO if zone else MISSING
    if sign:
        offset = int(f"{sign}1") * (60 * int(zone_hour) + int(zone_minute or 0)) * 60 * NANO
    date = f"{text[: found.start()]} {text[found.end() :]}".strip(" ,")
    if days := re.fullmatch(r"(\d{1,4}) days?", date):  # a duration, as pandas writes one
        return "", int(days[1]) * DAY + clock, offset
    return date, clock, offset


def _with_colons(packed: re.Match[str]) -> str:
    return "{} {}:{}:{}".format(*packed.groups("00")) + (f".{packed[5]}" if packed[5] else "")


def read_date(text: str, dayfirst: bool, years: range = YEARS) -> int:
    """The days from 1970 to a date in these years, or MISSING if it is not one.

    Every word and number must have its place. A lenient parser would fill in or skip a part.
    """
    text = re.sub(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(st|nd|rd|th)", "", text.lower())
    parts = re.findall(r"\d+", re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", text))
    name = re.search(MONTH_WORD, text)
    if len(parts) != (2 if name else 3) or re.search("[a-z:]", re.sub(MONTH_WORD, "", text)):
        return MISSING
    if name:
        parts.insert(1, str(MONTHS.index(name[0][:3]) + 1))
    if len(parts[0]) == 4:
        year, month, day = parts
    elif name or dayfirst:
        day, month, year = parts
    else:
        month, day, year = parts
    number = int(year) + (0 if len(year) != 2 else 2000 if int(year) < 69 else 1900)
    try:
        days = (datetime.date(number, int(month), int(day)) - datetime.date(1970, 1, 1)).days
    except (ValueError, OverflowError):
        return MISSING
    return days if number in years and len(year) != 3 else MISSING


def look_of_text(cell: str) -> str:
    """Whether a cell is a "full" stamp, a "date" or a "clock" time. Empty if it is none."""
    date, clock, _ = split_stamp(ZONE_NAME.sub("", cell))
    date += "-01" if YEAR_AND_MONTH.fullmatch(date) else " 2000" if YEARLESS.fullmatch(date) else ""
    if max(read_date(date, True, ALL_YEARS), read_date(date, False, ALL_YEARS)) != MISSING:
        return "date" if clock == MISSING else "full"
    return "" if clock == MISSING or date else "clock"


def read_text(table: Table, column: int) -> tuple[Whole, Whole, Whole]:
    """Each row's day, and its time of day and zone offset in nanoseconds; MISSING for none."""
    if quick := _read_iso(table.frame[column], "".join(table.samples[column][:1])):
        return quick
    codes, text = table.distinct(column)
    zone = ZONE_NAME.search(text[0])
    if zone and zone[1][1:] not in ZONES and all(zone[1] in cell for cell in text):
        table.warn(f"the zone{zone[1]} is not known, so the times stay as they are.")
        text = text.str.replace(zone[1], "")
    dates, clocks, offsets = zip(*map(split_stamp, text), strict=True)
    index, spellings = pd.factorize(np.array(dates, dtype=object))
    read = _without_years if YEARLESS.fullmatch(spellings[0]) else _with_years
    days = read(table, column, spellings, index[codes])
    return days, np.array(clocks)[codes], np.array(offsets)[codes]


def _with_years(table: Table, column: int, spellings: Any, rows: Whole) -> Whole:
    """Each row's day, given which of the distinct `spellings` it has."""
    if all(map(YEAR_AND_MONTH.fullmatch, spellings)):
        spellings = spellings + "-01"
    by_day = np.array([read_date(x, True, table.years) for x in spellings])
    by_month = np.array([read_date(x, False, table.years) for x in spellings])
    lead = np.sum(by_day != MISSING) - np.sum(by_month != MISSING)
    # With dots, the day comes first in every country that uses them.
    doubtful = [x for x in spellings[by_day != by_month] if "." not in x]
    if (dayfirst := table.stated.dayfirst) is None and lead == 0 and doubtful:
        raise ValueError(
            f"{table.place(spellings[rows] == doubtful[0])}: {doubtful[0]!r} could have the day or "
            "the month first. Pass dayfirst=True or dayfirst=False, or write dates as YYYY-MM-DD."
        )
    days = by_day if dayfirst or dayfirst is None and lead >= 0 else by_month
    if re.fullmatch(r"\d\d\D\d\d\D\d\d", spellings[0]) and days[0] != MISSING:
        by_year = np.array([read_date(f"20{x}", True) for x in spellings])
        if MISSING not in by_year and np.ptp(by_year) < np.ptp(days[days != MISSING]):
            raise ValueError(
                f"{table.name}: {spellings[0]!r} could have the year first. Say how the stamps are "
                'written, as in format="%y/%m/%d %H:%M:%S".'
            )
        first = days[0].astype("datetime64[D]")
        table.warn(f"{spellings[0]!r} is read as {first}. If wrong, write years with four digits.")
    table.require(((days != MISSING) | (spellings == ""))[rows], column, A_STAMP)
    return np.asarray(days[rows])


def _without_years(table: Table, column: int, spellings: Any, rows: Whole) -> Whole:
    """Dates such as "Mar 2", as a system log has them. The rows' order shows each new year."""

    def in_year(year: int) -> Whole:
        return np.array([read_date(f"{x} {year}", True) for x in spellings], dtype=np.int64)

    days = in_year(1972)[rows]  # a leap year, which has every date
    table.require(days != MISSING, column, "a month and a day, as the first row has")
    way = direction(days)
    turns = way * np.cumsum(way * np.diff(days, prepend=days[0]) < -31)
    turns -= turns.min()
    for first in (1973, 1972, 1971, 1970) if turns.max() < 30 else ():
        days = np.array([in_year(first + turn) for turn in range(turns.max() + 1)])[turns, rows]
        if np.all(days != MISSING):
            table.warn(
                f"the year is unknown in {spellings[0]!r}. Dates are read from {first}, passing "
                f"New Year {turns.max()} time(s), so the weekdays may be wrong. Add the year."
            )
            return np.asarray(days)
    raise ValueError(f"{table.name}: the dates have no year, and are not in order. Add the year.")


def direction(times: np.ndarray) -> int:
    """1 if the rows mostly run forward in time, and -1 if the newest come first."""
    return 1 if np.sum(times[1:] > times[:-1]) >= np.sum(times[1:] < times[:-1]) else -1


def _read_iso(cells: "pd.Series[Any]", first: str) -> tuple[Whole, Whole, Whole] | None:
    """The common case, at pandas's speed: datetimes, or ISO text with one zone throughout."""
    zone, dated = MISSING, True
    if cells.dtype.kind != "M" and re.fullmatch(r"\d{8} \d{9}", first):  # HistData
        whole = cells.where(cells.astype(str).str.len() == 18)
        cells = pd.to_datetime(whole, format="%Y%m%d %H%M%S%f", errors="coerce")
    elif cells.dtype.kind != "M" and (form := ISO.fullmatch(first)):
        zone, dated = split_stamp(first)[2], bool(form[1])
        chunks = np.array_split(np.asarray(cells), 1 + len(cells) // CHUNK_ROWS)
        with suppress(ValueError, TypeError):
            cells = pd.concat([_parse_iso(chunk, dated, form[2]) for chunk in chunks])
    read = cells.dtype.kind == "M" and not cells.hasnans
    if not read or cells.min().year not in YEARS or cells.max().year not in YEARS:
        return None
    wall = cells.dt.tz_localize(None).to_numpy("datetime64[ns]").view(np.int64)
    offsets = np.broadcast_to(zone, wall.shape)
    if cells.dt.tz is not None:
        offsets = wall - cells.dt.tz_convert(None).to_numpy("datetime64[ns]").view(np.int64)
    days, clocks = np.divmod(wall, DAY)
    return days if dated else np.full(len(wall), MISSING), clocks, offsets


def _parse_iso(cells: Any, dated: bool, suffix: str | None) -> "pd.Series[Any]":
    if suffix:
        cells = [cell[: -len(suffix)] if cell[-len(suffix) :] == suffix else "" for cell in cells]
    if not dated:
        cells = ["1970-01-01 " + cell for cell in cells]
    # pandas would accept a stamp cut short, and one with a zone among those without.
    text = "".join(cells)
    if min(map(len, cells)) < 19 or "Z" in text or "+" in text or text.count("-") > 2 * len(cells):
        raise ValueError("The stamps are not all of one form.")
    return pd.Series(pd.to_datetime(np.asarray(cells, object), format="ISO8601", cache=False))
