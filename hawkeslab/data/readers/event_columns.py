"""Apply what the caller of `read_events` said about columns and rows, and read their times."""

import re
from typing import Any

import numpy as np
import pandas as pd

from ...alerts import warn
from ...events import MAX_EVENTS
from ...events.clock import infer_resolution
from ...numerics import Array, Seed
from .columns import Layout, Recipe, find_recipes, header_layout, look_of, with_suffixes
from .patterns import pattern_of
from .rows import Where
from .spellings import ALL_YEARS, DAY, MISSING, SAY_FORMAT, read_date, read_text
from .stamps import Stamps, counts_on, read_days, read_stamps
from .table import YEARS, Table
from .trades import known_layout, vendor_stamps


def choose_rows(table: Table, where: Any) -> None:
    """Keep the table to the rows whose cells have the given values, as text or as numbers."""
    choice = Where(where)
    layout = known_layout(table) or header_layout(table)
    columns = [i for key in choice.wanted for i in choice.columns(table, layout, key)]
    table.frame = table.peek(columns or [0], MAX_EVENTS)
    *_, chosen = choice.rows(table, layout).values()
    choice.report(table.name)
    table.frame = table.frame[chosen]


def read_times(table: Table, column: Any, drop: bool, extra: int | None) -> Stamps:
    """The time of each row that `table.frame` is left with. An `extra` column is loaded too."""
    unasked = column is None and extra is None and not drop and not table.format
    if unasked and (stamps := vendor_stamps(table)):
        return stamps._replace(columns=())
    layout, table.years = header_layout(table), ALL_YEARS
    recipes, beside = _recipes(table, layout, column)
    recipes = [r for r in recipes if extra not in r.date + r.time]
    extras = [] if extra is None else [extra]
    dates = [i for i in layout.roles["date"] if column is None and look_of(table, i) == "date"]
    if recipes:
        needed = [i for r in recipes for i in r.date + r.time]
        table.load([*needed, *beside, *extras, *dates], as_text=True, limit=MAX_EVENTS)
    if drop and recipes:
        gaps = [np.any([table.gaps(i) for i in r.date + r.time], axis=0) for r in recipes]
        _drop(table, np.all(gaps, axis=0), "time")
        for i in extras:
            _drop(table, table.gaps(i), table.title(i))
    if "%" in table.format and len(recipes) == 1:
        return _by_format(table, recipes[0].time)
    remedy = f"Choose one with column=, by name or by position from 0. {SAY_FORMAT}"
    if table.header == ["", ""]:
        remedy += ' If it is one column with decimal commas, put the header "time" above it.'
    table.gap_remedy = 'Fill it in, or pass missing="drop" to leave out such rows.'
    stamps = read_stamps(table, layout, recipes, remedy)
    if stamps.unit:
        years = stamps.values
        warn(
            f"{table.place(years == years.min())}: this date is before {YEARS[0]}, where datetimes "
            "end. All are read as decimal years on the Gregorian calendar, from "
            f"{years.min():.2f} to {years.max():.2f}. If the year is mistyped, correct it."
        )
    # A table may hold two dates, such as an event's and its upload's.
    for i in dates if stamps.kind == "datetime" else ():
        days = np.array([read_date(str(x), bool(table.dayfirst)) for x in table.frame[i].head(50)])
        if MISSING not in days and np.median(np.abs(days - stamps.values[:50] / DAY)) > 4:
            raise ValueError(
                f"{table.name}: the dates in {table.title(i)} are not those of the times in "
                f"{table.listing(stamps.columns[-1:])}. Choose one, as in column={table.title(i)}."
            )
    if beside and stamps.kind == "number" and not _elapsed(table, stamps, beside):
        both = [table.header[i] or i for i in (*beside, *stamps.columns)]
        table.warn(
            f"the numbers in column {table.listing(stamps.columns)} are used as they are, without "
            f"the date in {table.listing(beside)}. If they are times of day, pass column={both}."
        )
    return stamps


def _by_format(table: Table, columns: tuple[int, ...]) -> Stamps:
    view, format = table.joined(columns), table.format
    codes, text = view.distinct(columns[0])
    dated, timeless = re.search("%[Yy]", format), not re.search("%[dj]", format)
    # A leap year has every date. The rows' order then shows the years, as in a system log.
    padded = (text, format) if dated else ("1972 " + text, f"%Y {format}")
    found = pd.to_datetime(padded[0], format=padded[1], errors="coerce", utc=True)
    view.require(found.notna().to_numpy()[codes], columns[0], f"in the format {format!r}")
    values = found.dt.tz_localize(None).to_numpy("datetime64[ns]").view(np.int64)[codes]
    if not dated and not timeless:
        view.frame = pd.DataFrame({columns[0]: found.dt.strftime("%b %d").to_numpy()[codes]})
        values = values % DAY + read_text(view, columns[0])[0] * DAY
    zone = 0 if re.search("%[zZ]", format) else None
    if timeless and not dated:
        return Stamps("clock", values % DAY, zone, columns=columns)
    return Stamps("datetime", values, zone, columns=columns)


def _recipes(table: Table, layout: Layout, column: Any) -> tuple[list[Recipe], tuple[int, ...]]:
    """The ways to read the times, and the columns of any date beside a chosen number."""
    if column is None and "%" in table.format:
        fits = pattern_of(table.format).fullmatch
        return [Recipe((), (i,)) for i, xs in enumerate(table.samples) if any(map(fits, xs))], ()
    if column is None:
        return find_recipes(table, layout), ()
    chosen = tuple(map(table.position, np.ravel(np.array(column, object))))
    if "%" in table.format:
        return [Recipe((), chosen)], ()
    if len(chosen) != 1:
        if not 2 <= len(chosen) <= 6:
            raise ValueError(
                f"column is {column!r}. Give one column, a date and a time, or year, month and "
                "day followed by a time or by hour, minute and second."
            )
        cut = 1 if len(chosen) == 2 or look_of(table, chosen[0], True) in ("date", "full") else 3
        time = with_suffixes(table, chosen[cut]) if len(chosen) == cut + 1 else chosen[cut:]
        return [Recipe(chosen[:cut], time)], ()
    position = chosen[0]
    if position in layout.roles["date"] and look_of(table, position, True) == "date":
        return [Recipe((position,))], ()
    layout.roles["time"] = [position]
    layout.roles["date"] = [i for i in layout.roles["date"] if i != position]
    found = [r for r in find_recipes(table, layout) if r.time[:1] == (position,)]
    # A time of day needs its date. Anything else that was asked for stands alone.
    if found and (":" in "".join(table.samples[position][:1]) or layout.clock):
        return found, ()
    return [Recipe((), (position,))], found[0].date if found else ()


def _elapsed(table: Table, stamps: Stamps, date: tuple[int, ...]) -> bool:
    try:
        return counts_on(stamps.values, read_days(table, date))
    except ValueError:  # dates that were not asked for need not be readable
        return False


def _drop(table: Table, gaps: Any, what: str) -> None:
    if gaps.all():
        raise ValueError(f"{table.name}: no row has a {what}. Check the column.")
    if gaps.any():
        share = f"{gaps.sum():,} of {len(gaps):,} rows"
        table.warn(f"{share} have no {what}, starting with this one, and are left out.", gaps)
        table.frame = table.frame[~gaps]


def spread_counts(table: Table, column: int, starts: Any, seed: Seed) -> tuple[Array, float, float]:
    """Each row's count, placed uniformly from its time on. Also the period, and the last's end."""
    counts = table.numbers(column)
    table.require((counts >= 0) & (counts % 1 == 0), column, "a whole count of 0 or more")
    if (total := counts.sum(dtype=float)) > MAX_EVENTS:
        raise ValueError(
            f"{table.name}: the counts add up to {total:,.0f}, past the limit of {MAX_EVENTS:,} "
            "events. Use fewer rows."
        )
    levels, rows = np.unique(starts.astype(float), return_inverse=True)
    if len(levels) < 2:
        raise ValueError(f"{table.name}: one time cannot show the counts' period. Give more rows.")
    # A period reaches the next row's, unless rows are left out. Months and years vary a little.
    gaps = np.diff(levels)
    adjoining = gaps <= 1.12 * gaps.min()
    period = float(np.median(gaps[adjoining]))
    if np.any(np.abs(gaps / period - np.round(gaps / period)) > 0.2):
        period = infer_resolution(levels) or period
        adjoining = np.zeros(len(gaps), bool)
    widths = np.r_[np.where(adjoining, gaps, period), period]
    rows = np.repeat(rows, counts.astype(np.int64))
    times = levels[rows] + widths[rows] * np.random.default_rng(seed).random(len(rows))
    return times, period, levels[-1] + period
