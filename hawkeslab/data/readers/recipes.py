"""Find the columns that hold a table's times, by their headers and by the look of their cells."""

import re
from collections import Counter
from dataclasses import dataclass

import pandas as pd

from .files import warn
from .layouts import Layout
from .names import SHORT, plain
from .spellings import MISSING, YEAR_AND_MONTH, YEARLESS, ZONE_NAME, ZONES, read_date, split_stamp
from .table import Table

SERIALS = range(25569, 73051)  # a spreadsheet's numbers for the days of 1970 to 2099
NUMBER = re.compile(r"[-+−']?(\d[\d\s']*)?(([.,]\d{3})*[.,]\d*)?(?<=[\d.])([eE][-+]?\d+)?")
PACKED_STAMP = re.compile(r"(19|20)\d\d[01]\d[0-3]\d ?[0-2]\d[0-5]\d([0-5]\d(\.\d+|\d{3})?)?")
# What may follow a time of day in a cell of its own.
SUFFIX = re.compile(rf"[AaPp]\.?[Mm]\.?|{'|'.join(ZONES.keys() - {'Z'})}|[-+][01]\d:?(00|30|45)")
EARLY_YEAR = re.compile(r"^(0\d|1[0-6])\d\d(?=[-/.]\d)|(?<=[-/. ])(0\d|1[0-6])\d\d(?=$| \d+:)")


@dataclass(frozen=True)
class Recipe:
    """The columns that make one time stamp."""

    date: tuple[int, ...] = ()  # one column, or year, month and day
    time: tuple[int, ...] = ()  # one column and any AM or zone, or hour, minute and second


def find_recipes(table: Table, layout: Layout) -> list[Recipe]:
    """Every way in which the table seems to give the time."""
    roles, header = layout.roles, table.header
    looks = [look_of(table, column, column in roles["date"]) for column in range(len(header))]

    def looking(*kinds: str) -> list[int]:
        return [column for column, look in enumerate(looks) if look in kinds]

    parts = stamp_parts(table, layout)
    split = tuple(parts[part] for part in ("year", "month", "day") if part in parts)
    clock = tuple(parts[part] for part in ("hour", "minute", "second") if part in parts)
    clock = clock[: 0 if "hour" not in parts else 3 if "minute" in parts else 1]
    # Headers that name a time come first; then what the cells look like; then any number.
    pool = [i for i in roles["date"] + roles["time"] if i not in clock[1:]]
    if all(looks[i] == "date" for i in pool):
        pool += looking("clock", "full")
    if not pool and not any(header) and (unnamed := _unnamed_parts(table)):
        return [unnamed]
    if not pool and len(split) < 3:
        pool = [i for i, name in enumerate(header) if re.search("time|date", plain(name))]
        pool = pool or looking("date") or ([] if len(clock) > 1 else looking("number"))
        # A column without a name, beside named ones, holds row numbers.
        pool = [i for i in pool if header[i] or not any(header)]

    dates: list[tuple[int, ...]] = [(i,) for i in pool if looks[i] == "date"]
    dates += [split] if len(split) == 3 else []
    if any(looks[i] == "clock" for i in pool):
        # A spreadsheet may write a date as a datetime at midnight.
        dates += [(i,) for i in roles["date"] if looks[i] == "full"]
        dates = dates or [(i,) for i in looking("date")]
    times = [with_suffixes(table, i) for i in pool if (i,) not in dates]
    times += [clock] if not times and len(clock) > (0 if dates else 1) else []
    recipes = []
    for time in times:
        alone = looks[time[0]] == "full" or not dates
        recipes += [Recipe((), time)] if alone else [Recipe(date, time) for date in dates]
    return recipes or [Recipe(date) for date in dates]


def with_suffixes(table: Table, column: int) -> tuple[int, ...]:
    """A column, and those after it that finish its times with AM, PM or a zone."""
    end, first = column + 1, "".join(table.samples[column][:1])
    if ":" in first and split_stamp(first)[2] == MISSING:
        for cells in table.samples[end : end + 2]:
            if not cells or not all(map(SUFFIX.fullmatch, cells)):
                break
            end += 1
    return tuple(range(column, end))


def stamp_parts(table: Table, layout: Layout) -> dict[str, int]:
    """The columns whose headers name a year, a month, a day, an hour, a minute or a second."""
    names, roles = [plain(name) for name in table.header], layout.roles
    parts = {part: roles[part][0] for part in SHORT if roles[part]}
    for part in ("year", "day", "hour", "minute", "month", "second"):
        found = [i for i, name in enumerate(names) if name in SHORT[part].split()]
        found = [i for i in found if i not in parts.values() and table.samples[i]]
        if part in ("minute", "second"):  # "MM" beside an hour is a minute, and else a month
            larger = parts.get("hour" if part == "minute" else "minute", -9)
            found = [i for i in (larger + 1, larger - 1) if i in found]
        elif part == "hour":
            found = [i for i in found if names[i] == "hh" or _minute_follows(names, i)]
        if found:
            parts.setdefault(part, found[0])
    if not {"year", "month", "day"} <= parts.keys():  # a lone "y" or "m" is something else
        parts = {k: i for k, i in parts.items() if len(names[i]) > 1 or roles[k] or "hour" in parts}
    return parts


def _minute_follows(names: list[str], column: int) -> bool:
    return "".join(names[column + 1 : column + 2]) in [*SHORT["minute"].split(), "minute", "min"]


def within(table: Table, column: int, low: float, high: float, whole: bool = True) -> bool:
    """Whether a column's first cells are all (whole) numbers from low to high."""
    cells = table.samples[column] if column < len(table.samples) else []
    values = pd.to_numeric(pd.Series(cells, dtype=object), errors="coerce")
    return bool(cells and values.between(low, high).all() and not (whole and (values % 1).any()))


def _unnamed_parts(table: Table) -> Recipe | None:
    """Year, month and day side by side with no header, and the time of day that follows them."""
    for i in range(min(len(table.header) - 2, 20)):
        year = len(table.samples[i]) >= 5 and within(table, i, 1678, 2261, whole=False)
        if year and within(table, i + 1, 1, 12) and within(table, i + 2, 1, 31):
            time: tuple[int, ...] = ()
            for j in (i + 3, i + 5):  # ZMAP puts magnitude and depth in between
                if not time and within(table, j, 0, 24) and within(table, j + 1, 0, 60):
                    time = (j, j + 1, j + 2)[: 2 + within(table, j + 2, 0, 61, whole=False)]
            columns = [i, i + 1, i + 2, *time]
            warn(
                f"{table.name}: columns {columns} are read as "
                f"{', '.join(list(SHORT)[: len(columns)])}. To be sure, pass column={columns}."
            )
            return Recipe((i, i + 1, i + 2), time)
    return None


def look_of(table: Table, column: int, named_date: bool = False) -> str:
    """What most of a column's first cells are: "full", "date", "clock", "number" or ""."""

    def look(cell: str) -> str:
        if len(cell) > 100:
            return ""
        if NUMBER.fullmatch(cell) and not PACKED_STAMP.fullmatch(cell):
            if not named_date:
                return "number"
            number = pd.to_numeric(re.sub(r"[.,\s'](?=\d{3}\b)", "", cell), errors="coerce")
            is_date = (SERIALS[0] <= number <= SERIALS[-1]) or 1678e4 < number < 2262e4
            return "date" if is_date and number % 1 == 0 else "number"
        date, clock, _ = split_stamp(ZONE_NAME.sub("", cell))
        date = f"{date}-01" if YEAR_AND_MONTH.fullmatch(date) else date
        date = f"{date} 2000" if YEARLESS.fullmatch(date) else EARLY_YEAR.sub("2000", date)
        if max(read_date(date, True), read_date(date, False)) != MISSING:
            return "date" if clock == MISSING else "full"
        return "" if clock == MISSING or date else "clock"

    looks = Counter(map(look, table.samples[column][:25]))
    if looks["full"]:  # spreadsheets leave out the time at midnight
        looks["full"] += looks.pop("date", 0)
    return max(+looks, key=lambda name: (looks[name], name), default="")
