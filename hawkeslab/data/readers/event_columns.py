"""Apply what the caller of `read_events` said about columns and rows, and read their times."""

import re
from typing import Any

import numpy as np
import pandas as pd

from ...events import MAX_EVENTS
from ...events.clock import infer_resolution
from ...numerics import Array, Mask, Seed
from .columns import Recipe, find_recipes, look_of, with_suffixes
from .layouts import Layout, header_layout
from .patterns import SAY_FORMAT, pattern_of
from .spellings import ALL_YEARS, DAY, read_date, read_text, split_stamp
from .stamps import Stamps, read_stamps
from .table import Table
from .trades import known_layout, vendor_stamps
from .where import Where


def choose_rows(table: Table, where: Any) -> None:
    """Keep the table to the rows whose cells have the given values, as text or as numbers."""
    choice = Where(where)
    layout = known_layout(table) or header_layout(table)
    columns = [i for key in choice.wanted for i in choice.columns(table, layout, key)]
    table.frame = table.peek(columns or [0], MAX_EVENTS)
    *_, chosen = choice.rows(table, layout).values()
    choice.report(table.name)
    table.frame = table.frame[chosen]


def read_times(table: Table, drop: bool, extras: list[int]) -> Stamps:
    """The time of each row that `table.frame` is left with. The `extras` columns are loaded too."""
    column = table.stated.column
    unasked = column is None and not extras and not drop and not table.format
    if unasked and (stamps := vendor_stamps(table)):
        return stamps._replace(columns=())
    layout, table.years = header_layout(table), ALL_YEARS
    recipes = [r for r in _recipes(table, layout, column) if not {*extras} & {*r.date, *r.time}]
    dated = [i for i in range(len(table.header)) if look_of(table, i) in ("date", "full")]
    rivals = dated if column is None else []
    if recipes:
        needed = [i for r in recipes for i in r.date + r.time]
        table.load([*needed, *extras, *rivals], as_text=True, limit=MAX_EVENTS)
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
    for i in rivals if stamps.kind == "datetime" else ():
        _doubt_date(table, stamps, i, named=i in layout.roles["date"])
    return stamps


def _doubt_date(table: Table, stamps: Stamps, column: int, named: bool) -> None:
    """An upload or a report follows its event, so an earlier date in the row may be the event's."""
    dates = [split_stamp(str(cell))[0] for cell in table.frame[column].head(50)]
    days = np.array([[read_date(date, way) for date in dates] for way in (True, False)])
    lag = min(np.median(stamps.values[:50] / DAY - days, axis=1), key=abs)
    doubt = (
        f"the dates in {table.title(column)} are not those of the times. If they are the events', "
        f"pass column={table.title(column)}. If not, pass column={table.title(stamps.columns[-1])}."
    )
    if named and 4 < abs(lag) < 1e6 and look_of(table, column) == "date":
        raise ValueError(f"{table.name}: {doubt}")
    if 1 < lag < 1e6:  # it is larger where the dates are missing
        table.warn(doubt)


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
    kind: Any = "clock" if timeless and not dated else "datetime"
    return Stamps(kind, values % DAY if kind == "clock" else values, zone, columns=columns)


def _recipes(table: Table, layout: Layout, column: Any) -> list[Recipe]:
    """The ways to read the times, from any columns that the user chose."""
    if column is None and "%" in table.format:
        fits = pattern_of(table.format).fullmatch
        alone = [Recipe((), (i,)) for i, xs in enumerate(table.samples) if any(map(fits, xs))]
        return alone or [Recipe((), r.date + r.time) for r in find_recipes(table, layout)[:1]]
    if column is None:
        return find_recipes(table, layout)
    chosen = tuple(map(table.position, np.ravel(np.array(column, object))))
    if "%" in table.format:
        return [Recipe((), chosen)]
    if len(chosen) != 1:
        if not 2 <= len(chosen) <= 6:
            raise ValueError(
                f"column is {column!r}. Give one column, a date and a time, or year, month and "
                "day followed by a time or by hour, minute and second."
            )
        cut = 1 if len(chosen) == 2 or look_of(table, chosen[0], True) in ("date", "full") else 3
        time = with_suffixes(table, chosen[cut]) if len(chosen) == cut + 1 else chosen[cut:]
        return [Recipe(chosen[:cut], time)]
    position = chosen[0]
    if position in layout.roles["date"] and look_of(table, position, True) == "date":
        return [Recipe((position,))]
    layout.roles["time"] = [position]
    layout.roles["date"] = [i for i in layout.roles["date"] if i != position]
    found = [r for r in find_recipes(table, layout) if r.time[:1] == (position,)]
    # A time of day needs its date. Anything else that was asked for stands alone.
    clocked = ":" in "".join(table.samples[position][:1]) or layout.clock
    return found if found and clocked else [Recipe((), (position,))]


def _drop(table: Table, gaps: Mask, what: str) -> None:
    if gaps.all():
        raise ValueError(f"{table.name}: no row has a {what}. Check the column.")
    if gaps.any():
        share = f"{gaps.sum():,} of {len(gaps):,} rows"
        table.warn(f"{share} have no {what}, starting with this one, and are left out.", gaps)
        table.frame = table.frame[~gaps]


def spread_counts(
    table: Table, column: int, starts: Any, seed: Seed
) -> tuple[Array, Array, float, float]:
    """Each row's count, placed uniformly from its time on.

    Returns the times, the middle of each one's period, the usual period, and the last one's end.
    """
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
    return times, levels[rows] + widths[rows] / 2, period, levels[-1] + period
