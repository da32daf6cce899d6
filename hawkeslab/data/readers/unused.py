"""Report whatever else in a table would change the meaning of its times.

Every table that `read_events` reads passes through here, however its times were found. So a
column that was not understood cannot be dropped in silence.
"""

import re

import numpy as np
import pandas as pd

from ...alerts import warn
from .columns import SERIALS, SUFFIX, look_of, stamp_parts, within
from .layouts import header_layout, roles_in
from .patterns import KNOWN, MONTH, SAY_FORMAT, SHORT, STAMP, plain
from .spellings import DAY, NANO, direction
from .stamps import Stamps
from .table import Table

DATE_NAME = re.compile("(?<!up)date|^days?(no|number|ofyear)?$|^doy$")
# Loose patterns, since they are for the spellings that `spellings` cannot read.
DATE_INSIDE = re.compile(
    rf"\d[-/]W?\d\d?[-/]\d|\d\. ?\d\d?\. ?\d{{4}}|\b{MONTH}\W{{1,2}}\d"
    rf"|\d\W?{MONTH}\b|^\d\d?[-/]\d\d?$|^\[\d\d?\W\d\d?$|^(19|20)\d\d([-/]?\d\d){{0,2}}$"
    rf"|^({MONTH}|(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?)$",
    re.IGNORECASE,
)
CLOCK_INSIDE = re.compile(r"(?i)\d[:h時]\d\d|(^|-)\d\d?([-.]\d\d){2}(?!\d)|\d ?([ap]\.?m|uhr)\b")
PACKED_DATE = re.compile(r"\D?(\d\d)?(0[1-9]|1[0-2])[0-3]\d|[0-3]\d(0[1-9]|1[0-2])(\d\d){1,2}")
STAMP_TAIL = re.compile(r"[-+.,:]\d|[ap]\.m\.", re.IGNORECASE)
HHMMSS = re.compile(r"([01]\d|2[0-3])([0-5]\d){2}")
FRACTION = re.compile(r"[mnuμ]s(ecs?)?|(milli|micro|nano)(s|secs?|seconds?)?|frac(tion)?|subsec.*")
GAPS = re.compile("gap|wait|inter|duration|delta|^dt|sincelast|between|^(iat|iei|isi)$")
SERIES = re.compile(
    r"(cascade|sequence|series|trial|run|realization|realisation|replicate|episode)(id|no|number)?"
)
COUNTS = re.compile(
    r"(new|daily|weekly|total|num|numberof|n)?(counts?|cases|deaths|events|incidents|incidence)"
    r"|n|freq|frequency|.*[^cs]count|anzahl|件数"
)


def report_stamp_parts(table: Table, stamps: Stamps) -> None:
    """Warn of each column that holds a part of a stamp which the times lack."""
    named = {i: part for part, i in stamp_parts(table, header_layout(table)).items()}
    values, last, unused = stamps.values, max(stamps.columns), []
    clocks = np.zeros(1, int) if stamps.kind == "number" else values % DAY
    finest, hours = np.gcd.reduce(clocks) or DAY, set(pd.unique(clocks // (3600 * NANO)))
    # Times that are all at one hour of the day have no time of day of their own.
    timeless = stamps.kind == "datetime" and not np.ptp(clocks)
    for i, cells in enumerate(table.samples):
        if i in stamps.columns or not cells:
            continue
        look = look_of(table, i)
        name = plain(table.header[i])
        part = named.get(i)
        if not part and name not in ("se", "ho") and len(name) > 1:  # out of its usual place
            part = next((p for p in reversed(SHORT) if name in SHORT[p]), None)
        first = [cell[:500] for cell in cells[:25]]
        holds = 2 * sum(bool(STAMP.search(cell)) for cell in first) > len(first)
        dated = holds or look in ("date", "full") or part in ("year", "month", "day")
        dated = dated or bool(DATE_NAME.search(name)) or all(map(DATE_INSIDE.search, first))
        timed = holds or part == "hour" or all(map(CLOCK_INSIDE.search, first))
        timed = timed or look in ("clock", "full")
        if stamps.kind == "number":
            lacking = dated or timed
            if lacking and table.stated.column is not None:
                # They may be times of day if they start again, or have no "minute" past 59.
                falls = np.any(direction(values) * np.diff(values) < 0)
                daily = bool(falls or np.isin(values % 100, range(60)).all())
                lacking = daily and (look == "date" or part in ("year", "month", "day"))
        elif stamps.kind == "clock":
            lacking = dated or (i < last and all(map(PACKED_DATE.fullmatch, cells)))
        elif timeless:
            hourly = i == last + 1 and within(table, i, 0, 24)
            hourly = hourly and (not name or within(table, i + 1, 0, 60)) and len(set(cells)) > 4
            packed = re.search("time|hour|hhmm|^hrs?$", name) and look == "number"
            lacking = timed or hourly or bool(packed)
        else:
            # In a log: a second stamp in each line, or what looks like the rest of the first.
            lacking = table.is_log and (holds or all(map(STAMP_TAIL.match, first)))
        if stamps.kind != "number" and not timeless:
            lacking |= part == "minute" and finest >= 3600 * NANO
            lacking |= (part == "second" or name == "seconds") and finest >= 60 * NANO
            millis = i == last + 1 and name in ("", "text") and min(cells) < "1"
            millis = millis and all(re.match(r"\d{3}\b", cell) for cell in cells)
            lacking |= bool(millis or FRACTION.fullmatch(name)) and finest >= NANO
            lacking |= max(hours) <= 12 and all(cell.upper() in ("AM", "PM") for cell in cells)
            zoned = all(map(SUFFIX.fullmatch, cells)) or name in ("tz", "timezone", "utcoffset")
            lacking |= zoned and stamps.offsets is None and len(set(cells)) > 1
        if lacking:
            unused.append(i)
    if unused:
        parts = [*stamps.columns, *unused] if stamps.kind == "datetime" else [*unused, last]
        table.warn(
            f"the times come from {table.listing(stamps.columns)} alone, but "
            f"{table.listing(unused)} (such as {table.samples[unused[0]][0][:40]!r}) may hold a "
            f"date or a part of one. If a part, pass column={[table.header[i] or i for i in parts]}"
            " (the largest part first). If the whole stamp, give its format=."
        )
    elif (min(hours), max(hours)) == (1, 12) and len(values) >= 10 and stamps.offsets is None:
        table.warn("all hours are from 1 to 12. If that is a 12-hour clock, add 'AM' and 'PM'.")


def report_numbers(table: Table, stamps: Stamps, step: int) -> None:
    """Stop, or warn, if plain numbers look like something else. `step` is any stated unit's."""
    values, column = stamps.values[:1000], stamps.columns[0]
    name, cells = plain(table.header[column]), table.samples[column]
    said = f"{table.name}: the numbers in column {table.title(column)}"
    if_not = 'If they are plain times, pass format="times".'
    if len(cells) >= 10 and all(map(HHMMSS.fullmatch, cells)):
        raise ValueError(f"{said} look like HHMMSS. {SAY_FORMAT} {if_not}")
    if NANO <= step <= DAY and np.ptp(stamps.values) > 1e4 * 365 * DAY / step:
        unix = 'If they count from 1970, pass format="unix ms" (or s, us, ns).'
        raise ValueError(f"{said} span over 10,000 years in this unit. {unix} {if_not}")
    moves, named = np.sign(np.diff(values)), GAPS.search(name)
    if abs(moves.sum()) < 0.4 * np.abs(moves).sum() and (named or len(values) >= 10):
        gaps = f"{said} are in no order, and look like gaps between events. If they are, pass "
        gaps += f'format="gaps". {if_not}'
        skewed = values.min() >= 0 and values.mean() < 0.35 * values.max()
        if named or skewed and name not in KNOWN:
            raise ValueError(gaps)
        if table.stated.column is None:
            warn(gaps)
    if all(re.fullmatch(r"(19|20)\d\d[01]\d[0-3]\d", cell) for cell in cells):
        table.warn(f'{values[0]} stays a number. For dates, use the header "date".')
    if step or not SERIALS[0] <= values.min() <= values.max() <= SERIALS[-1]:
        return
    # Seconds since midnight are of the same size, but are not whole seconds written as days.
    long = np.any(np.abs(values * 1e4 - np.round(values * 1e4)) > 1e-3)
    whole = long and np.all(np.abs(values * 86400 - np.round(values * 86400)) < 0.05)
    recent = 36526 <= values.min() <= values.max() < 51136 and not np.any(values % 1)  # 2000-2039
    if whole or re.search("date|stamp|day", name) or recent and not re.search("time|sec|^t$", name):
        first = pd.Timestamp(round((values[0] - SERIALS[0]) * 86400) * NANO)
        warn(
            f"{said} look like spreadsheet dates ({values[0]} would be {first}). They stay "
            'numbers. If so, pass unit="days"; for a calendar too, save them formatted as dates.'
        )


def report_series(table: Table, stamps: Stamps) -> None:
    """Warn if the rows are several series: by a column that says so, or as time restarts."""
    others = [i for i, cells in enumerate(table.samples) if i not in stamps.columns and cells]
    labels = roles_in(table.header)["contract"]
    labels = [i for i in others if i in labels or SERIES.fullmatch(plain(table.header[i]))]
    # Dates in any order are still on one calendar. Other times may each have their own zero.
    restarts = _restarts(stamps.values) if stamps.kind != "datetime" else np.empty(0, int)
    said = f"time restarts {len(restarts):,} time(s)" if len(restarts) else ""
    suspects = labels + (others[:20] if said else [])
    cells = table.peek(suspects) if suspects else pd.DataFrame()
    for i in suspects:
        codes, levels = pd.factorize(cells[i])
        changes = np.flatnonzero(np.diff(codes)) + 1
        explains = said and np.isin(restarts, changes).all() and len(changes) <= 2 * len(restarts)
        if 1 < len(levels) <= len(codes) / 2 and (i in labels or explains):
            busiest = str(levels[int(np.bincount(codes[codes >= 0]).argmax())])
            table.warn(
                f"{said and said + '; '}column {table.title(i)} names {len(levels):,} different "
                f"series, here overlaid. Pick one, as in where={{{table.title(i)}: {busiest!r}}}."
            )
            return
    # Times of day that are out of order may be of several days, wherever the date went.
    against = np.max(-direction(stamps.values) * np.diff(stamps.values), initial=0)
    if stamps.kind == "clock" and against > DAY / 24:
        what = "seem to pass midnight" if against > DAY / 2 else "are out of order"
        table.warn(
            f"the times of day {what}, but have no date{said and f' ({said})'}. All "
            "are taken as one day. Add dates, or if it is one day, sort the file."
        )
    elif said and stamps.kind != "clock":
        warn(
            f"{table.place(restarts)}: {said}, first here. If these are separate sequences, they "
            "are laid over each other: pick one with where=. If they are one series, sort the file."
        )


def _restarts(values: np.ndarray) -> np.ndarray:
    """The rows at which times that were in order fall back over most of the ground covered."""
    times = direction(values) * values.astype(float)
    steps = np.diff(times)
    back = np.flatnonzero(steps < 0) + 1
    if len(times) < 8 or len(back) > 0.3 * np.count_nonzero(steps):  # in no order at all
        return back[:0]
    fallen, covered = -steps[back - 1], times[back - 1] - times[np.r_[0, back][:-1]]
    return np.asarray(back[(2 * fallen > covered) & (fallen > 0.01 * np.ptp(times))])


def report_counts(table: Table, stamps: Stamps, marks: list[int]) -> None:
    """Stop, or warn, if a row seems to be a period with a count, and not an event."""
    levels, repeats = np.unique(stamps.values, return_counts=True)
    gaps = np.diff(levels)
    # Months differ in length, and a table of counts may leave out its weekends.
    even = len(gaps) >= 7 and np.mean(gaps <= 1.12 * gaps.min()) >= 0.75 and not np.ptp(repeats)
    whole = [i for i in range(len(table.header)) if i not in (*stamps.columns, *marks)]
    whole = [i for i in whole if within(table, i, 0, np.inf)]
    named = [i for i in whole if COUNTS.fullmatch(plain(table.header[i]))]
    suspects = named or (whole[:20] if even and repeats[0] == 1 else [])
    cells = table.peek(suspects) if suspects else pd.DataFrame()
    for i in suspects:
        counts = pd.to_numeric(cells[i], errors="coerce").fillna(0).to_numpy()
        if not np.ptp(counts) or np.all(np.abs(np.diff(np.sort(counts))) == 1):  # row numbers
            continue
        message = (
            f"{table.name}: its {len(counts):,} rows look like counts, not single events: column "
            f"{table.title(i)} adds up to {counts.sum():,.0f}. Pass counts={table.title(i)} to "
            "spread each count over its period."
        )
        if named and even and table.stated.column is None:
            raise ValueError(f"{message} If each row is one event, name the time with column=.")
        warn(f"{message} As it is, each row is one event.")
        return
