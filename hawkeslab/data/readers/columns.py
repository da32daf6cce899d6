"""Find the columns that give the time."""

import re
from collections import Counter
from typing import NamedTuple

import pandas as pd

from .layouts import Layout
from .patterns import HHMM, SHORT, ZONE, plain
from .spellings import MISSING, look_of_text, split_stamp
from .table import Table

SIZES = re.compile(
    r"(.*[\W_])?mag(nitud.*|[\W_].*)?|(m[lwbsd]?|size|severity)( *\(.*)?", re.IGNORECASE
)
SERIALS = range(25569, 73051)  # a spreadsheet's numbers for the days of 1970 to 2099
NUMBER = re.compile(r"[-+−']?(\d[\d\s']*)?(([.,]\d{3})*[.,]\d*)?(?<=[\d.])([eE][-+]?\d+)?")
PACKED_STAMP = re.compile(r"(19|20)\d\d[01]\d[0-3]\d ?[0-2]\d[0-5]\d([0-5]\d(\.\d+|\d{3})?)?")
# What may follow a time of day in a cell of its own.
SUFFIX = re.compile(rf"[AaPp]\.?[Mm]\.?|{ZONE}|[-+][01]\d:?(00|30|45)")


class Recipe(NamedTuple):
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
    if packed := [i for i, name in enumerate(header) if plain(name) in HHMM and not clock]:
        clock = (packed[0], *roles["second"][:1])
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
        pool = [i for i in pool if not SIZES.fullmatch(header[i])] or pool
        pool = [] if all(re.search("(?i)(^|_)(id|idx|index)$", header[i]) for i in pool) else pool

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
    if len(split) == 3 and len(clock) > 1 and all(not recipe.date for recipe in recipes):
        recipes.append(Recipe(split, clock))  # the parts may be finer than a whole stamp
    return recipes or [Recipe(date) for date in dates]


def with_suffixes(table: Table, column: int) -> tuple[int, ...]:
    """A column, and those after it that finish its times with AM, PM or a zone."""
    first, after = "".join(table.samples[column][:1]), table.samples[column + 1 : column + 3]
    unfinished = ":" in first and split_stamp(first)[2] == MISSING
    fits = [bool(unfinished and cells and all(map(SUFFIX.fullmatch, cells))) for cells in after]
    return tuple(range(column, column + 1 + [*fits, False].index(False)))


def stamp_parts(table: Table, layout: Layout) -> dict[str, int]:
    """The columns whose headers name a year, a month, a day, an hour, a minute or a second."""
    names, roles = [plain(name) for name in table.header], layout.roles
    parts = {part: roles[part][0] for part in SHORT if roles[part]}
    for part in ("year", "day", "hour", "minute", "month", "second"):
        found = [i for i, name in enumerate(names) if name in SHORT[part]]
        found = [i for i in found if i not in parts.values() and table.samples[i]]
        if part in ("minute", "second"):  # "MM" beside an hour is a minute, and else a month
            larger = parts.get("hour" if part == "minute" else "minute", -9)
            found = [i for i in (larger + 1, larger - 1) if i in found]
        elif part == "hour":
            minutes = [i for i, name in enumerate(names) if name in SHORT["minute"]]
            found = [i for i in found if names[i] == "hh" or i + 1 in minutes + roles["minute"]]
        if found:
            parts.setdefault(part, found[0])
    if not {"year", "month", "day"} <= parts.keys():  # a lone "y" or "m" is something else
        parts = {k: i for k, i in parts.items() if len(names[i]) > 1 or roles[k] or "hour" in parts}
    return parts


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
            parts = ", ".join(list(SHORT)[: len(columns)])
            table.warn(f"columns {columns} are read as {parts}. To be sure, pass column={columns}.")
            return Recipe((i, i + 1, i + 2), time)
    return None


def look_of(table: Table, column: int, named_date: bool = False) -> str:
    """What most of a column's first cells are: "full", "date", "clock", "number" or ""."""

    def look(cell: str) -> str:
        if len(cell) > 100 or not NUMBER.fullmatch(cell) or PACKED_STAMP.fullmatch(cell):
            return look_of_text(cell)
        number = pd.to_numeric(re.sub(r"[.,\s'](?=\d{3}\b)", "", cell), errors="coerce")
        is_date = (SERIALS[0] <= number <= SERIALS[-1]) or 1678e4 < number < 2262e4
        return "date" if named_date and is_date and number % 1 == 0 else "number"

    looks = Counter(map(look, table.samples[column][:25]))
    if looks["full"]:  # spreadsheets leave out the time at midnight
        looks["full"] += looks.pop("date", 0)
    return max(+looks, key=lambda name: (looks[name], name), default="")
