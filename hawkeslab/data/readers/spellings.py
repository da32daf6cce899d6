"""Read one date or one clock time that is written as text."""

import datetime
import re
from typing import NamedTuple

import numpy as np

from .patterns import MONTH, with_am_pm

NANO = 10**9  # nanoseconds in a second
MINUTE = 60 * NANO
HOUR = 60 * MINUTE
DAY = 24 * HOUR
MISSING = np.iinfo(np.int64).min  # what NumPy stores for "not a time"
EPOCH = datetime.date(1970, 1, 1)
YEARS = range(1678, 2262)  # those that 64 bits of nanoseconds can hold
ALL_YEARS = range(100, YEARS.stop)
SERIALS = range(25569, 73051)  # a spreadsheet's numbers for the days of 1970 to 2099
LONGEST_STAMP = 100  # characters

MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
MONTH_WORD = re.compile(rf"(?:{'|'.join(MONTHS)})[a-z]*")  # "Januar" and "Februar" pass too
WEEKDAY_OR_ORDINAL = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(st|nd|rd|th)")
YEAR_AND_MONTH = re.compile(r"\d{4}-\d\d")
YEARLESS = re.compile(rf"(\w+,? +)?({MONTH}\.? +\d\d?|\d\d?[ -]{MONTH})", re.IGNORECASE)

# The hours by which each zone is ahead of UTC.
ZONES = {"Z": 0, "UTC": 0, "UT": 0, "GMT": 0, "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "CEST": 2}
ZONES |= {"MEZ": 1, "MESZ": 2, "EET": 2, "EEST": 3, "JST": 9, "KST": 9, "AEST": 10, "AEDT": 11}
ZONES |= {"NZST": 12, "NZDT": 13}
ZONES |= {"EST": -5, "EDT": -4, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7}
ZONE_NAME = re.compile(r"(?<=[\dM]) (?!OCT|SAT|SEPT)([A-Z]{2,3}[TK])\b")  # known or not

CLOCK = re.compile(
    r"T?(?<![\d:])(?P<hour>\d\d?)[:時](?P<minute>[0-5]\d)"
    r"(?:[:分](?P<second>[0-5]\d|60)(?:[.,](?P<fraction>\d+)|:(?P<milli>\d{3}))?)?[分秒]?(?![\d:])"
    r" *(?:(?P<half>[AP])\.? ?M\.?)?"
    rf" ?(?P<zone>{'|'.join(ZONES)})?"
    r"(?: ?(?P<sign>[-+])(?P<zone_hour>\d\d?):?(?P<zone_minute>\d\d)?"
    r"(?: \([a-z ]+\)| [a-z]{1,3}[tc]$)?)?",  # the zone's name may follow its offset
    re.IGNORECASE,
)
PACKED = re.compile(r"^(\d{8})[T _-]?(\d\d)(\d\d)(?:(\d\d)(\d{3,9})?)?(?!\d)")  # 20210302213101
JOINT = re.compile(r"(?<=[/-]\d{4}):| at ")  # between date and time, as in 02/Mar/2021:21:31:01
YEAR_THEN_ZONE = re.compile(r" (?<=:\d\d )(\d{4}) ([-+]\d\d:?\d\d)$")  # as git writes them
DAYS_OF_A_DURATION = re.compile(r"(\d{1,4}) days?")  # as pandas writes one


class SplitStamp(NamedTuple):
    """The parts of a stamp. The date stays text, since other rows may show how to read it."""

    date: str
    clock: int = MISSING  # nanoseconds since midnight
    offset: int = MISSING  # nanoseconds by which its zone is ahead of UTC


def split_stamp(text: str) -> SplitStamp:
    """Find the clock time and the zone in a stamp. Whatever is left is its date."""
    if len(text) > LONGEST_STAMP:
        return SplitStamp("?")
    text = with_am_pm(text).strip("[]")
    text = PACKED.sub(_with_colons, text)
    text = JOINT.sub(" ", text)
    text = YEAR_THEN_ZONE.sub(r" \2 \1", text)

    found = CLOCK.search(text)
    if not found or int(found["hour"]) > (12 if found["half"] else 24):
        return SplitStamp(text)
    date = f"{text[: found.start()]} {text[found.end() :]}".strip(" ,")
    duration = DAYS_OF_A_DURATION.fullmatch(date)
    if duration:
        return SplitStamp("", int(duration[1]) * DAY + _clock(found), _offset(found))
    return SplitStamp(date, _clock(found), _offset(found))


def _with_colons(packed: re.Match[str]) -> str:
    date, hour, minute, second, fraction = packed.groups()
    stamp = f"{date} {hour}:{minute}:{second or '00'}"
    return f"{stamp}.{fraction}" if fraction else stamp


def _clock(found: re.Match[str]) -> int:
    hour = int(found["hour"])
    if found["half"]:
        is_afternoon = found["half"].upper() == "P"
        hour = hour % 12 + (12 if is_afternoon else 0)
    fraction = found["fraction"] or found["milli"] or ""
    nanoseconds = int(fraction.ljust(9, "0")[:9])
    seconds = int(found["second"] or 0)
    return hour * HOUR + int(found["minute"]) * MINUTE + seconds * NANO + nanoseconds


def _offset(found: re.Match[str]) -> int:
    if found["sign"]:
        size = int(found["zone_hour"]) * HOUR + int(found["zone_minute"] or 0) * MINUTE
        return size if found["sign"] == "+" else -size
    if found["zone"]:
        return ZONES[found["zone"].upper()] * HOUR
    return MISSING


def read_date(text: str, dayfirst: bool, years: range = YEARS) -> int:
    """The days from 1970 to a date in these years, or MISSING if the text is not one.

    Every word and number must have its place. A lenient parser would fill in or skip a part.
    """
    parts = _year_month_day(text, dayfirst)
    if not parts or len(parts[0]) == 3:
        return MISSING
    year, month, day = map(int, parts)
    if len(parts[0]) == 2:
        year += 2000 if year < 69 else 1900  # the rule of POSIX
    if year not in years:
        return MISSING
    try:
        return (datetime.date(year, month, day) - EPOCH).days
    except (ValueError, OverflowError):
        return MISSING


def _year_month_day(text: str, dayfirst: bool) -> list[str]:
    """The three numbers of a date, in that order. [] if there are more or fewer."""
    text = WEEKDAY_OR_ORDINAL.sub("", text.lower())
    text = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", text)
    numbers = re.findall(r"\d+", text)
    month_name = MONTH_WORD.search(text)
    if month_name:
        numbers.insert(1, str(MONTHS.index(month_name[0][:3]) + 1))
    has_other_words = re.search("[a-z:]", MONTH_WORD.sub("", text))
    if len(numbers) != 3 or has_other_words:
        return []

    first, second, third = numbers
    if len(first) == 4:
        return [first, second, third]
    if month_name or dayfirst:
        return [third, second, first]
    return [third, first, second]


def direction(times: np.ndarray) -> int:
    """1 if the rows mostly run forward in time, and -1 if the newest come first."""
    rises = np.sum(times[1:] > times[:-1])
    falls = np.sum(times[1:] < times[:-1])
    return 1 if rises >= falls else -1
