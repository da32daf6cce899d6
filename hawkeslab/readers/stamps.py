"""Find the columns that hold a table's times, and put them together."""

import re
from collections import Counter
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .files import warn
from .layouts import Layout
from .names import plain
from .spellings import DAY, MISSING, NANO, YEARS, Whole, read_date, read_text, split_stamp
from .table import Table

STEPS = {"s": NANO, "ms": 10**6, "us": 10**3, "ns": 1}
UNIX_SECONDS = (1e8, 4.2e9)  # 1973 to 2103: narrow enough for the size to tell the unit


@dataclass(frozen=True)
class Recipe:
    """The columns that make one time stamp."""

    date: tuple[int, ...] = ()  # one column, or year, month and day
    time: tuple[int, ...] = ()  # one column, or hour, minute and perhaps second


@dataclass(frozen=True)
class Stamps:
    """Datetimes are nanoseconds since 1970, and clock times nanoseconds since midnight."""

    kind: Literal["datetime", "clock", "number"]
    values: NDArray[Any]  # on the file's own clock
    offsets: Whole | int | None = None  # that clock's lead over UTC, if the file tells it
    unix_step: int = 0  # nanoseconds in the unit of a column of Unix times

    @property
    def utc(self) -> NDArray[Any]:
        return self.values if self.offsets is None else self.values - self.offsets


def find_recipes(table: Table, layout: Layout) -> list[Recipe]:
    """Every way in which the table seems to give the time."""
    roles, everything = layout.roles, range(len(table.header))
    looks = [_look(table, column, column in roles["date"]) for column in everything]
    split = tuple(roles[part][0] for part in ("year", "month", "day") if roles[part])
    clock = tuple(roles[part][0] for part in ("hour", "minute", "second") if roles[part])
    pool = roles["date"] + roles["time"]
    if not any(looks[i] != "date" for i in pool):  # no telling header: go by the cells
        pool += [i for i in everything if looks[i] == "clock" or not pool and looks[i] == "full"]
    if not pool and len(split) < 3:
        pool = [i for i in everything if re.search("time|date", plain(table.header[i]))]
        # An unnamed column beside named ones holds row numbers.
        pool = pool or [
            i for i in everything if looks[i] and (table.header[i] or not any(table.header))
        ]
    dates: list[tuple[int, ...]] = [(i,) for i in pool if looks[i] == "date"]
    dates += [split] if len(split) == 3 else []
    if not dates and all(looks[i] == "clock" for i in pool):
        dates = [(i,) for i in everything if looks[i] == "date"]
        # A spreadsheet may write a date as a datetime at midnight.
    if any(looks[i] == "clock" for i in pool):
        dates += [(i,) for i in roles["date"] if looks[i] == "full"]
    times: list[tuple[int, ...]] = [(i,) for i in pool if (i,) not in dates]
    times += [clock] if roles["hour"] and roles["minute"] and not times else []
    recipes = []
    for time in times:
        alone = looks[time[0]] == "full" or not dates
        recipes += [Recipe((), time)] if alone else [Recipe(date, time) for date in dates]
    return recipes or [Recipe(date) for date in dates]


def read_stamps(
    table: Table, layout: Layout, recipes: list[Recipe], dayfirst: bool | None, remedy: str
) -> Stamps:
    """The table's times. Several recipes are no ambiguity if they give the same times."""
    columns = list(dict.fromkeys(i for recipe in recipes for i in recipe.date + recipe.time))
    if not recipes:
        raise ValueError(f"{table.name} has no time among its columns {table.listing()}. {remedy}")
    found = [_follow(table, layout, recipe, dayfirst) for recipe in recipes]
    for other in found[1:]:
        slack = 0 if other.kind == "number" else NANO - 1
        if other.kind != found[0].kind or np.any(np.abs(other.utc - found[0].utc) > slack):
            raise ValueError(
                f"{table.name}: the times could be in any of the columns "
                f"{table.listing(columns)}, which differ. {remedy}"
            )
    return max(found, key=lambda stamps: np.count_nonzero(stamps.values[:1000] % NANO))


def _look(table: Table, column: int, named_date: bool) -> str:
    """What most of a column's first cells are: "full", "date", "clock", "number" or ""."""

    def look(cell: str) -> str:
        if re.fullmatch(
            r"[-+−']?(\d[\d\s']*|\d*[.,]\d+|[\d.,]*[.,]\d{3}([.,]\d*)?)([eE].*)?", cell
        ):
            is_date = named_date and read_date(cell.removesuffix(".0"), True) != MISSING
            if not re.fullmatch(r"(19|20)\d\d[01]\d[0-3]\d ?[0-2]\d[0-5]\d[0-5]\d", cell):
                return "date" if is_date else "number"
        date, clock, _ = split_stamp(cell)
        if max(read_date(date, True), read_date(date, False)) != MISSING:
            return "date" if clock == MISSING else "full"
        return "" if clock == MISSING or date not in ("", "0 days") else "clock"

    looks = Counter(map(look, table.samples[column][:25]))
    if looks["full"]:  # spreadsheets leave out the time at midnight
        looks["full"] += looks.pop("date", 0)
    return max(looks, key=lambda name: (looks[name], name), default="")


def _follow(table: Table, layout: Layout, recipe: Recipe, dayfirst: bool | None) -> Stamps:
    if not recipe.time:
        return Stamps("datetime", read_days(table, recipe.date, dayfirst))
    column, offsets = recipe.time[0], None
    look = _look(table, column, False)
    if len(recipe.time) > 1:
        clock = np.zeros(len(table.frame), dtype=np.int64)
        for part, size, limit in zip(recipe.time, (3600, 60, 1), (24, 60, 61), strict=False):
            values = table.numbers(part)
            table.require((values >= 0) & (values < limit), part, f"from 0 to under {limit}")
            clock += np.round(values * float(size * NANO)).astype(np.int64)
    elif table.frame[column].dtype.kind == "m":
        table.require(table.frame[column].notna(), column, "a time")
        clock = table.frame[column].to_numpy("timedelta64[ns]").view(np.int64)
    elif look in ("number", ""):
        values = table.numbers(column)
        if unix := _unix(table, column, values):
            return unix
        if not recipe.date and not layout.clock:
            return Stamps("number", values)
        clock = _time_of_day(table, column, values, layout.clock)
    else:
        days, clock, zones = read_text(table, column, dayfirst)
        if np.any(zones != MISSING):
            table.require(zones != MISSING, column, "a time with a zone, as the others are")
            offsets = zones
        if look != "clock":
            table.require(days != MISSING, column, "a date and time, as the others are")
            return Stamps("datetime", days + np.maximum(clock, 0), offsets)
        table.require((clock != MISSING) & (days == MISSING), column, "a time such as 09:30:00")
    if not recipe.date:
        return Stamps("clock", clock, offsets)
    return Stamps("datetime", read_days(table, recipe.date, dayfirst) + clock, offsets)


def read_days(table: Table, columns: tuple[int, ...], dayfirst: bool | None) -> Whole:
    """The start of each row's date, which is in one column or in three."""
    if len(columns) == 1:
        days = read_text(table, columns[0], dayfirst)[0]
    else:
        parts = [table.distinct(column) for column in columns]
        year, month, day = (text.to_numpy()[codes] for codes, text in parts)
        codes, dates = pd.factorize(year + " " + month + " " + day)
        known = np.isin(year, [str(number) for number in YEARS])
        table.require(known, columns[0], "a year from 1678 to 2261")
        days = np.array([read_date(date, True) for date in dates])[codes]
    table.require(days != MISSING, columns[-1], "a date, or the day of a date that exists")
    return days


def _unix(table: Table, column: int, values: NDArray[Any]) -> Stamps | None:
    low, high = UNIX_SECONDS
    middle = float(np.median(values))
    step = next((step for step in STEPS.values() if low <= middle * step / NANO <= high), 0)
    if not step:
        return None
    good = (values >= low * NANO / step) & (values <= high * NANO / step)
    if re.search("unix|epoch", plain(table.header[column])):
        good = (np.abs(values) <= high * NANO / step) & (values != 0)
    elif not good.all() and (good.mean() < 0.6 or np.ptp(values[good]) > values[good].min()):
        return None  # not a few strays, but a plain count from zero in small units
    table.require(good, column, "a Unix time like the others")
    if values.dtype.kind != "f":
        return Stamps("datetime", values.astype(np.int64) * step, 0, step)
    codes, text = table.numerals(column)  # by way of the digits, to lose none of them
    exact = np.array([int(Decimal(cell) * step) for cell in text], dtype=np.int64)
    return Stamps("datetime", exact[codes], 0, step)


def _time_of_day(table: Table, column: int, values: NDArray[Any], unit: str) -> Whole:
    """Numbers as a time of day: packed as HHMMSS or HHMMSSmmm, or counted from midnight."""
    codes, levels = pd.factorize(values)
    # The width is decided for the whole column, since leading zeros may have been lost.
    scale = 1000 if np.median(levels) > 240000 else 1
    hours, minutes, seconds = (
        levels // (10000 * scale),
        levels // (100 * scale) % 100,
        levels % (100 * scale),
    )
    valid = (levels >= 0) & (hours < 24) & (minutes < 60) & (seconds < 60 * scale)
    if unit not in (*STEPS, "packed"):
        name = table.header[column].lower()
        stated = re.search(r"(?<![a-z])(?:(ms|milli)|s$|s\)|sec)", name)
        fits = [key for key, step in STEPS.items() if np.median(levels) * step <= DAY]
        packed = valid.mean() > 0.95 or not fits
        unit = ("ms" if stated[1] else "s") if stated else "packed" if packed else fits[0]
        if not stated and (not packed or len(np.unique(levels // scale)) < 100):
            reading = "HHMMSS" + "mmm" * (scale > 1) if packed else f"{unit} since midnight"
            warn(
                f"{table.name}: the numbers in column {table.title(column)} are read as {reading}. "
                'To settle it, name the column "seconds" or "milliseconds", or write 09:30:00.'
            )
    if unit == "packed":
        table.require(valid[codes], column, "a time of day as HHMMSS" + "mmm" * (scale > 1))
        whole = (3600 * hours + 60 * minutes).astype(np.int64) * NANO
        return np.asarray(whole + np.round(seconds * (NANO / scale)).astype(np.int64))[codes]
    clock = np.round(levels * float(STEPS[unit]))
    table.require(((clock >= 0) & (clock <= DAY))[codes], column, f"{unit} since midnight")
    return np.asarray(clock.astype(np.int64)[codes])
