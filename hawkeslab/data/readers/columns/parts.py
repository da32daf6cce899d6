"""Find a stamp that is spread over columns for the year, month, day, hour, minute and second."""

from collections import defaultdict

from ..headers import HHMM, ROLES, SHORT_NAMES, plain
from ..spellings import YEARS
from ..table import Table
from .kinds import lies_within
from .layouts import Layout

Parts = dict[str, int]  # the position of each part, by its name
DATE_PARTS = "year", "month", "day"
CLOCK_PARTS = "hour", "minute", "second"


def date_columns(parts: Parts) -> tuple[int, ...]:
    """The year, month and day, or nothing if one of them is missing."""
    if all(part in parts for part in DATE_PARTS):
        return tuple(parts[part] for part in DATE_PARTS)
    return ()


def clock_columns(parts: Parts) -> tuple[int, ...]:
    """The hour, minute and second, up to the first that is missing."""
    columns = []
    for part in CLOCK_PARTS:
        if part not in parts:
            break
        columns.append(parts[part])
    return tuple(columns)


def named_parts(table: Table, layout: Layout) -> Parts:
    """The columns whose whole headers name a part."""
    names = [plain(name) for name in table.header]
    parts = {part: layout.roles[part][0] for part in SHORT_NAMES if layout.roles[part]}
    # "MM" beside an hour is a minute, and otherwise a month. So minutes are looked for first.
    for part in ("year", "day", "hour", "minute", "month", "second"):
        found = [i for i, name in enumerate(names) if name in SHORT_NAMES[part]]
        found = [i for i in found if i not in parts.values() and table.samples[i]]
        found = _in_their_usual_place(part, found, parts, names)
        if found:
            parts.setdefault(part, found[0])
    if date_columns(parts) or "hour" in parts:
        return parts
    # A lone "y" or "m" means something else.
    return {part: i for part, i in parts.items() if len(names[i]) > 1 or layout.roles[part]}


def _in_their_usual_place(part: str, found: list[int], parts: Parts, names: list[str]) -> list[int]:
    """A short name for a part of the clock counts only beside its neighbour."""
    if part == "hour":
        minutes = [*SHORT_NAMES["minute"], *ROLES["minute"].split()]
        before_a_minute = [i - 1 for i, name in enumerate(names) if name in minutes]
        return [i for i in found if names[i] == "hh" or i in before_a_minute]
    larger = {"minute": "hour", "second": "minute"}.get(part)
    if larger is None:
        return found
    if larger not in parts:
        return []
    return [i for i in (parts[larger] + 1, parts[larger] - 1) if i in found]


def affixed_parts(table: Table) -> list[Parts]:
    """Each set of parts whose headers share a prefix or a suffix, as iyear, imonth and iday do."""
    by_affix: dict[tuple[str, str], Parts] = defaultdict(dict)
    for column, name in enumerate(map(plain, table.header)):
        for part in (*DATE_PARTS, *CLOCK_PARTS):
            for word in (*ROLES[part].split(), *SHORT_NAMES[part]):
                prefix, found, suffix = name.rpartition(word)
                if found and len(word) > 1 and (prefix or suffix):
                    by_affix[prefix, suffix].setdefault(part, column)
    groups = [parts for parts in by_affix.values() if len(set(date_columns(parts))) == 3]
    return list({date_columns(parts): parts for parts in groups}.values())


def holds_hours(table: Table, layout: Layout, column: int) -> bool:
    """Does this column's header say that its numbers are hours, or hours and minutes?"""
    groups = [named_parts(table, layout), *affixed_parts(table)]
    is_hour = any(parts.get("hour") == column for parts in groups)
    return is_hour or plain(table.header[column]) in HHMM


def unnamed_parts(table: Table) -> Parts:
    """Without a header: a year, month and day side by side, and any time of day after them."""
    for year in range(min(len(table.header) - 2, 20)):
        if _starts_a_date(table, year):
            columns = [year, year + 1, year + 2, *_clock_after(table, year + 2)]
            parts = dict(zip((*DATE_PARTS, *CLOCK_PARTS), columns, strict=False))
            table.warn(
                f"columns {columns} are read as {', '.join(parts)}. To be sure, pass "
                f"column={columns}."
            )
            return parts
    return {}


def _starts_a_date(table: Table, year: int) -> bool:
    return (
        len(table.samples[year]) >= 5  # fewer could look like dates by chance
        and lies_within(table, year, YEARS[0], YEARS[-1], whole=False)
        and lies_within(table, year + 1, 1, 12)
        and lies_within(table, year + 2, 1, 31)
    )


def _clock_after(table: Table, day: int) -> list[int]:
    for hour in (day + 1, day + 3):  # ZMAP catalogues have a magnitude and a depth in between
        if lies_within(table, hour, 0, 24) and lies_within(table, hour + 1, 0, 60):
            has_seconds = lies_within(table, hour + 2, 0, 61, whole=False)
            return [hour, hour + 1, hour + 2] if has_seconds else [hour, hour + 1]
    return []
