"""Cut one table of trades or quotes into days."""

import datetime
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...alerts import warn
from ...numerics import Array, Mask, Whole
from ..sessions import HOURS, after_midnight, trading_hours
from .columns import find_recipes
from .exchanges import EXCHANGES, book_nights, code_columns, not_trades, without_night
from .layouts import Layout, roles_in
from .rows import Where, find_contracts, label_columns, named_contracts
from .spellings import DAY, MISSING, NANO, direction
from .stamps import Stamps, read_days, read_stamps
from .table import Table
from .vendors import trade_layout, vendor_layout

EPOCH = datetime.date(1970, 1, 1)
EXECUTIONS, HIDDEN_EXECUTION = (4, 5), 5  # LOBSTER's message types
CANCELLED = "0*(7|8|10|11|12)$"  # TAQ's codes for cancelled or wrong trades, and their records
# The fields of a row, named as the arguments of `make_session`.
ROW = [("times", "f8"), ("prices", "f8"), ("volumes", "f8"), ("contracts", "i4"), ("hidden", "?")]


class Piece(NamedTuple):
    """What one file holds of one day, apart from the rows themselves."""

    date: datetime.date
    file: str
    layout: Layout  # with the hours and the product that the rows were kept to
    contracts: list[str]  # the rows refer to these by position
    dropped: dict[str, int]
    shift: float  # the lead of their clock over the file's, in seconds
    products: int  # how many there were to choose from


def split_days(
    table: Table, columns: Any, hours: Any, timezone: str | None, where: Where | None
) -> Iterator[tuple[Piece, np.ndarray]]:
    """Each day of a table, with its rows in execution order. Without hours, the file's own."""
    layout = trade_layout(table, columns)
    told = isinstance(columns, Mapping) and "contract" in columns
    at, labels, stamps = _load(table, layout, where, search=not (layout.vendor or told))
    if stamps.kind == "clock":
        warn(
            f"{table.name} gives no date, so it is read as one day, {EPOCH}. Add a date column, or "
            "put the date in the file's name, as in trades_2016-01-04.csv."
        )
    local = stamps.values if timezone is None else _local_times(table, layout, stamps, timezone)
    shift = int(local[0] - stamps.values[0]) / NANO
    if hours is None and layout.hours:  # they are on the file's clock, so they move with it
        opening = (layout.hours[0] + shift) % 86400
        hours = opening, opening + layout.hours[1] - layout.hours[0]
    layout.hours = hours = hours or trading_hours(HOURS)
    days, clock = np.divmod(local, DAY)
    seconds = clock / NANO
    days, night = without_night(layout.vendor, stamps.values, days, hours[0], shift)
    if "executed" in at:
        # JPX books night and holiday trades to the next business day. They are counted there,
        # but those within the hours asked for make a session on the day that they took place.
        within = (seconds >= hours[0]) & (seconds <= hours[1]) | after_midnight(seconds, hours)
        days += within * (read_days(table, (at["executed"],)) - stamps.values // DAY)
    del stamps, local, clock

    others, products = _other_rows(table, layout, at, where)
    unwanted = others | night | _unwanted(table, layout, at)
    if hours[1] > 86400:
        days, seconds = _join_nights(table, layout, days, seconds)
    if "price" in at:
        prices = _trade_prices(table, layout, unwanted)
    else:
        sides = pd.DataFrame({side: table.numbers(at[side], blank=0) for side in ("bid", "ask")})
        sides = sides.replace(0, np.nan)
        prices = sides.to_numpy().mean(axis=1)
    if labels:
        sound = np.where(np.any([*unwanted.values()], axis=0), np.nan, prices)
        find_contracts(table, layout, labels, days * 86400 + seconds, sound)
    contracts, names = named_contracts(table, layout)
    if "price" not in at:
        asked_for = ~np.any([np.zeros(len(days), bool), *others.values()], axis=0)
        venues = table.frame[at["venue"]][asked_for].dropna().unique() if "venue" in at else []
        if len(venues) > 1:
            warn(
                f"{table.name} mixes the quotes of {len(venues)} venues, so each switch "
                f"counts as a movement. Choose one, as in where={{'venue': {str(venues[0])!r}}}."
            )
        # An empty side of a quote stays as it was, in the last sound quote.
        sides.loc[unwanted.get("suspicious", [])] = np.nan
        step = direction(days * 86400 + seconds)
        sides = sides[::step].groupby([days[::step], contracts[::step]]).ffill()[::step]
        prices = sides.to_numpy().mean(axis=1)
        unwanted["one-sided quotes"] = np.isnan(prices)
    numbers = {role: table.numbers(at[role]) for role in ("order", "message") if role in at}
    volumes = table.numbers(at["volume"], blank=0) if "volume" in at else None

    by_day = np.argsort(days, kind="stable")
    for index in np.split(by_day, np.flatnonzero(np.diff(days[by_day])) + 1):
        date, dropped = EPOCH + datetime.timedelta(int(days[index[0]])), {}
        for reason, mask in unwanted.items():
            dropped[reason], index = int(mask[index].sum()), index[~mask[index]]
        if "order" in at:
            index = index[np.argsort(numbers["order"][index], kind="stable")]
        else:
            index = index[:: direction(seconds[index])]
        rows = np.zeros(len(index), ROW)
        rows["times"], rows["contracts"] = seconds[index], contracts[index]
        rows["prices"] = prices[index] / layout.scale
        rows["volumes"] = 1 if volumes is None else volumes[index]
        rows["hidden"] = "message" in at and numbers["message"][index] == HIDDEN_EXECUTION
        yield Piece(date, table.name, layout, names, dropped, shift, products), rows


def _trade_prices(table: Table, layout: Layout, unwanted: dict[str, Mask]) -> Array:
    """Beside a bid and an ask, a row without a price is a change of quote, and so `unwanted`."""
    mixed = layout.roles["bid"] and layout.roles["ask"]
    prices = table.numbers(layout.roles["price"][0], blank=0 if mixed else None)
    if mixed and (prices == 0).any():
        unwanted["not executions"] = prices == 0
    if (zero := (prices == 0) & ~np.any([*unwanted.values()], axis=0)).any():
        table.warn("a price of 0 is taken as real. If not, delete the row.", zero)
    return prices


def known_layout(table: Table) -> Layout | None:
    """The table's layout if it is a known vendor's, and has not just a name like a vendor's."""
    priced = not any(table.header) or len(roles_in(table.header)["price"]) == 1
    known = vendor_layout(table).vendor and len(table.header) > 2 and priced
    return trade_layout(table, None) if known else None


def vendor_stamps(table: Table) -> Stamps | None:
    """The times of a known vendor's trades or quotes, or None if the table is not a vendor's.

    Only the busiest contract's sound rows are kept, and `table.frame` is cut to match.
    """
    if not (layout := known_layout(table)):
        return None
    at, _, stamps = _load(table, layout, None, search=False)
    values = stamps.values
    if "executed" in at:
        values = read_days(table, (at["executed"],)) * DAY + values % DAY
    kept, counts = np.ones(len(values), dtype=bool), {}
    unwanted = _other_rows(table, layout, at, None)[0] | _unwanted(table, layout, at)
    for reason, mask in (unwanted | book_nights(layout.vendor, values)[1]).items():
        counts[reason], kept = int(np.sum(kept & mask)), kept & ~mask
    if not kept.any():
        raise ValueError(f"{table.name} holds no valid trade or quote. Give another file.")
    contracts, names = named_contracts(table, layout)
    sizes = np.abs(table.numbers(at["volume"], blank=0)[kept]) if "volume" in at else None
    busiest = np.argmax(np.bincount(contracts[kept], weights=sizes))
    counts[f"contracts other than {names[busiest]}"] = int(np.sum(contracts[kept] != busiest))
    kept &= contracts == busiest
    if listed := ", ".join(f"{reason}: {count:,}" for reason, count in counts.items() if count):
        warn(
            f"{table.name} is in {layout.vendor}'s layout. {np.sum(~kept):,} of its {len(kept):,} "
            f"rows are left out ({listed}). To keep every row, name the time with column=."
        )
    table.frame = table.frame[kept]
    return stamps._replace(values=values).only(kept)


def _load(table: Table, layout: Layout, where: Any, search: bool) -> tuple[Any, list[int], Stamps]:
    """Load the columns that matter.

    Returns the column of each role, any others in which to `search` for contracts, and the times.
    """
    roles, recipes = layout.roles, find_recipes(table, layout)
    roles["order"] = [i for i in roles["order"] if "".join(table.samples[i]).isdecimal()]
    single = ["price", "volume"] if roles["price"] else ["bid", "ask", "venue"]
    single += ["order", "executed", "strategy", "product", "message", "suspicious", "corrected"]
    if search or layout.vendor in EXCHANGES:
        roles["contract"][:0] = roles["product"][:1]
    at = {role: roles[role][0] for role in single if roles.get(role)}
    used = [*at.values(), *roles["contract"], *(i for r in recipes for i in r.date + r.time)]
    used += [i for key in where.wanted for i in where.columns(table, layout, key)] if where else []
    labels = label_columns(table, used) if search else []
    table.load([*used, *labels, *code_columns(layout.names).values()])
    remedy = 'Name the one to use, as in columns={"time": "Stamp"}.'
    stamps = read_stamps(table, layout, recipes, remedy)
    if stamps.kind == "clock" and layout.date != MISSING:
        stamps = stamps._replace(kind="datetime", values=stamps.values + layout.date * DAY)
    return at, labels, stamps


def _other_rows(table: Table, layout: Layout, at: Any, where: Where | None) -> tuple[Any, int]:
    """The rows that were not asked for, by reason, and the number of products on offer.

    `layout.product` is cleared unless the rows are kept to it.
    """
    others, chosen = {}, np.ones(len(table.frame), bool)
    usual, layout.product = layout.product, ""
    for key, chosen in where.rows(table, layout).items() if where else ():
        of_product = where and where.columns(table, layout, key) == layout.roles["product"][:1]
        others["other products" if of_product else "not in where"] = ~chosen
    if "product" not in at:
        return others, 0
    codes, text = table.distinct(at["product"])
    offered = set(text[np.flatnonzero(np.bincount(codes[chosen]))])
    if usual in offered and "other products" not in others:
        layout.product, others["other products"] = usual, (text != usual).to_numpy()[codes]
        if layout.vendor not in EXCHANGES:
            layout.roles["contract"] = layout.roles["contract"][-1:]  # the month then says it all
    return others, len(offered)


def _unwanted(table: Table, layout: Layout, at: dict[str, int]) -> dict[str, Mask]:
    """The rows that the vendor marks as no ordinary trade, by reason."""
    unwanted = not_trades(table, layout.names, layout.roles) if layout.vendor in EXCHANGES else {}
    if "strategy" in at:
        unwanted["strategy legs"] = table.numbers(at["strategy"], blank=0) == 1
    if "message" in at:
        unwanted["not executions"] = ~np.isin(table.numbers(at["message"]), EXECUTIONS)
    if "suspicious" in at and (marked := table.has(at["suspicious"], r"(?i)(1|1\.0|true)$")).any():
        unwanted["suspicious"] = marked
    if "corrected" in at:
        unwanted["cancelled"] = table.has(at["corrected"], CANCELLED)
    if layout.vendor == "Binance" and "price" in at and not table.numbers(at["price"]).all():
        unwanted["invalid"] = table.numbers(at["price"]) == 0
    return unwanted


def _join_nights(table: Table, layout: Layout, days: Whole, seconds: Array) -> tuple[Whole, Array]:
    """Give the rows after midnight to the day of the opening, as seconds past 24:00."""
    late, times = after_midnight(seconds, layout.hours), days * 86400 + seconds
    step = direction(times)
    # Some files keep one date for a whole night: its morning rows follow its evening rows.
    groups = [days[::step], named_contracts(table, layout)[0][::step]]
    evening = pd.Series(seconds[::step] >= layout.hours[0]).groupby(groups)
    in_order = np.mean(np.diff(times[::step]) < 0) < 0.2 if len(times) > 1 else False
    same_date = late & in_order & evening.cummax().to_numpy()[::step]
    same_date &= layout.vendor in ("", "JPX")  # the others always give the calendar date
    if layout.vendor == "JPX" and not layout.roles["executed"]:
        same_date = late
    if same_date.any():
        warn(
            f"{table.place(same_date)}: the time passes midnight, but the date stays. The night is "
            "read as one session that opens on that date. If not, give each row its calendar date."
        )
    return days - (late & ~same_date), seconds + 86400 * late


def _local_times(table: Table, layout: Layout, stamps: Stamps, timezone: str) -> Whole:
    """Nanoseconds since 1970, on the clock of `timezone`."""
    if stamps.offsets is None and not layout.vendor:
        raise ValueError(
            f"The times in {table.name} have no zone to convert from. Leave timezone= out, and "
            "give the hours on the file's own clock."
        )
    if not (zone := layout.zone if stamps.offsets is None else "UTC"):
        table.warn(
            "its clock is taken as UTC, as Oanda's is. FXCM's is UTC-5. To be sure, keep the file "
            'in a folder named "oanda" or "fxcm", as Lean does.'
        )
    instants = pd.DatetimeIndex(stamps.utc.view("datetime64[ns]"))
    instants = instants.tz_localize(zone or "UTC", ambiguous=False, nonexistent="shift_forward")
    return np.asarray(instants.tz_convert(timezone).tz_localize(None)).view(np.int64)
