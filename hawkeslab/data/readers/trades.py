"""Cut one table of trades or quotes into days."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...numerics import Array
from ..sessions import HOURS, after_midnight, trading_hours
from .columns import Layout, find_recipes, header_layout, trade_layout, vendor_layout
from .exchanges import EXCHANGES, MORNING, TAIFEX_NIGHT, book_nights, not_trades
from .files import warn
from .rows import Where, find_contracts, label_columns, named_contracts
from .spellings import DAY, MISSING, NANO, Whole
from .stamps import Stamps, read_days, read_stamps
from .table import Table

EPOCH = datetime.date(1970, 1, 1)
EXECUTIONS, HIDDEN_EXECUTION = (4, 5), 5  # LOBSTER's message types
CANCELLED = "7", "8", "10", "11", "12"
ROW = np.dtype(
    [("time", "f8"), ("price", "f8"), ("volume", "f8"), ("contract", "i4"), ("hidden", "?")]
)


@dataclass(frozen=True)
class Piece:
    """What one file holds of one day, apart from the rows themselves."""

    date: datetime.date
    file: str
    contracts: list[str]  # the rows refer to these by position
    dropped: dict[str, int]
    quotes: bool
    hours: tuple[float, float]  # in seconds since midnight
    shift: float  # the lead of their clock over the file's, in seconds
    vendor: str
    product: str  # the vendor's usual one, if the rows were kept to it
    products: int  # how many there were to choose from


def split_days(
    table: Table,
    columns: Any,
    hours: tuple[float, float] | None,
    dayfirst: bool | None,
    timezone: str | None,
    where: Where | None,
) -> Iterator[tuple[Piece, NDArray[Any]]]:
    """Each day of a table, with its rows in execution order. Without hours, the file's own."""
    layout = trade_layout(table, columns)
    at, stamps = _load(table, layout, dayfirst, where)
    quotes = "price" not in at
    local = _local_times(table, layout, stamps, timezone)
    shift = int(local[0] - stamps.values[0]) / NANO
    if hours is None and layout.hours:  # they are on the file's clock, so they move with it
        opening = (layout.hours[0] + shift) % 86400
        hours = opening, opening + layout.hours[1] - layout.hours[0]
    hours = hours or trading_hours(HOURS)
    days, clock = np.divmod(local, DAY)
    seconds = clock / NANO
    booked = stamps.values // DAY if "executed" in at else 0
    unwanted: dict[str, NDArray[np.bool_]] = {}
    opens = (hours[0] - shift) % 86400  # on the file's clock
    if layout.vendor in EXCHANGES and MORNING[0] <= opens <= TAIFEX_NIGHT:  # or the night is wanted
        night, trading_days = book_nights(layout.vendor, stamps.values)
        unwanted["night session"] = night
        days = np.where(night, trading_days + int((opens + shift) // 86400), days)
    del stamps, local, clock
    if "executed" in at:
        # JPX books night and holiday trades to the next business day. They are counted there,
        # but those within the hours asked for make a session on the day that they took place.
        within = (seconds >= hours[0]) & (seconds <= hours[1]) | after_midnight(seconds, hours)
        executed = read_days(table, (at["executed"],), dayfirst) // DAY
        days = np.where(within, days + executed - booked, days)

    others, product, products = _other_rows(table, layout, at, where)
    unwanted = others | unwanted | _unwanted(table, layout, at)
    kinds = table.numbers(at["message"]) if "message" in at else None
    contracts, names = named_contracts(table, layout)
    if hours[1] > 86400:
        days, seconds = _join_nights(table, layout, days, seconds, contracts, hours)
    if quotes:
        bid, ask = (table.numbers(at[side], blank=0) for side in ("bid", "ask"))
        sides = pd.DataFrame({"bid": bid, "ask": ask}).replace(0, np.nan)
        prices = (sides["bid"] + sides["ask"]).to_numpy() / 2
    else:
        # Beside a bid and an ask, a row without a price is a change of quote.
        mixed = layout.roles["bid"] and layout.roles["ask"]
        prices = table.numbers(at["price"], blank=0 if mixed else None)
        if mixed and (prices == 0).any():
            unwanted["not executions"] = prices == 0
        zero = table.frame.index[(prices == 0) & ~np.any([*unwanted.values()], axis=0)]
        if len(zero):
            warn(f"{table.place(zero[0])}: a price of 0 is taken as real. If not, delete the row.")
    if layout.labels:
        sound = np.where(np.any([*unwanted.values()], axis=0), np.nan, prices)
        contracts, names = find_contracts(table, layout, days * 86400 + seconds, sound)
    if quotes:
        asked_for = ~np.any([np.zeros(len(days), bool), *others.values()], axis=0)
        venues = table.frame[at["venue"]][asked_for].dropna().unique() if "venue" in at else []
        if len(venues) > 1:
            warn(
                f"{table.name} mixes the quotes of {len(venues)} venues, so each switch "
                f"counts as a movement. Choose one, as in where={{'venue': {str(venues[0])!r}}}."
            )
        # An empty side of a quote stays as it was, in the last sound quote.
        sides.loc[unwanted.get("suspicious", [])] = np.nan
        step = -1 if _newest_first(days * 86400 + seconds) else 1
        sides = sides[::step].groupby([days[::step], contracts[::step]]).ffill()[::step]
        prices = (sides["bid"] + sides["ask"]).to_numpy() / 2
        unwanted["one-sided quotes"] = np.isnan(prices)
    volumes = table.numbers(at["volume"], blank=0) if "volume" in at else None
    order = table.numbers(at["order"]) if "order" in at else None

    whole = Piece(
        EPOCH, table.name, names, {}, quotes, hours, shift, layout.vendor, product, products
    )
    by_day = np.argsort(days, kind="stable")
    for index in np.split(by_day, np.flatnonzero(np.diff(days[by_day])) + 1):
        date, dropped = EPOCH + datetime.timedelta(int(days[index[0]])), {}
        for reason, mask in unwanted.items():
            dropped[reason], index = int(mask[index].sum()), index[~mask[index]]
        if order is not None:
            index = index[np.argsort(order[index], kind="stable")]
        elif _newest_first(seconds[index]):
            index = index[::-1]
        rows = np.zeros(len(index), ROW)
        rows["time"], rows["contract"] = seconds[index], contracts[index]
        rows["price"] = prices[index] / layout.price_scale
        rows["volume"] = 1 if volumes is None else volumes[index]
        rows["hidden"] = kinds is not None and kinds[index] == HIDDEN_EXECUTION
        yield replace(whole, date=date, dropped=dropped), rows


def is_vendors(table: Table) -> bool:
    """Whether a table is in a known vendor's layout, and has not just a name like a vendor's."""
    priced = not any(table.header) or len(header_layout(table).roles["price"]) == 1
    return bool(vendor_layout(table).vendor) and len(table.header) > 2 and priced


def vendor_stamps(table: Table, dayfirst: bool | None) -> Stamps | None:
    """The times of a known vendor's trades or quotes, or None if the table is not a vendor's.

    Only the busiest contract's sound rows are kept, and `table.frame` is cut to match.
    """
    if not is_vendors(table):
        return None
    layout = trade_layout(table, None)
    at, stamps = _load(table, layout, dayfirst, None)
    values = stamps.values
    if "executed" in at:
        values = read_days(table, (at["executed"],), dayfirst) + values % DAY
    if stamps.kind == "clock" and layout.date != MISSING:
        stamps, values = replace(stamps, kind="datetime"), values + layout.date
    kept, counts = np.ones(len(values), dtype=bool), {}
    unwanted = _other_rows(table, layout, at, None)[0] | _unwanted(table, layout, at)
    if layout.vendor in EXCHANGES:
        unwanted["night session"] = book_nights(layout.vendor, values)[0]
    for reason, mask in unwanted.items():
        counts[reason], kept = int(np.sum(kept & mask)), kept & ~mask
    if not kept.any():
        raise ValueError(f"{table.name} holds no valid trade or quote. Give another file.")
    contracts, names = named_contracts(table, layout)
    sizes = np.abs(table.numbers(at["volume"], blank=0)[kept]) if "volume" in at else None
    busiest = np.argmax(np.bincount(contracts[kept], weights=sizes))
    counts[f"contracts other than {names[busiest]}"] = int(np.sum(contracts[kept] != busiest))
    kept &= contracts == busiest
    if not kept.all():
        listed = ", ".join(f"{reason}: {count:,}" for reason, count in counts.items() if count)
        warn(
            f"{table.name} is in {layout.vendor}'s layout. {np.sum(~kept):,} of its {len(kept):,} "
            f"rows are left out ({listed}). To keep every row, name the time with column=."
        )
    table.frame = table.frame[kept]
    return replace(stamps, values=values).only(kept)


def _load(
    table: Table, layout: Layout, dayfirst: bool | None, where: Where | None
) -> tuple[dict[str, int], Stamps]:
    """Load the columns that matter. Returns the column of each role, and the times."""
    roles, recipes = layout.roles, find_recipes(table, layout)
    roles["order"] = [i for i in roles["order"] if "".join(table.samples[i]).isdecimal()]
    single = ["price", "volume"] if roles["price"] else ["bid", "ask", "venue"]
    single += ["order", "executed", "strategy", "product", "message", "suspicious", "corrected"]
    single += ["kind", "code", "amended"] * (layout.vendor in EXCHANGES)
    if layout.search or layout.vendor in EXCHANGES:
        roles["contract"][:0] = roles["product"][:1]
    at = {role: roles[role][0] for role in single if roles[role]}
    used = [*at.values(), *roles["contract"], *(i for r in recipes for i in r.date + r.time)]
    used += [i for key in where.wanted for i in where.columns(table, layout, key)] if where else []
    layout.labels = label_columns(table, used) if layout.search else []
    table.load(used + layout.labels)
    remedy = 'Name the one to use, as in columns={"time": "Stamp"}.'
    return at, read_stamps(table, layout, recipes, dayfirst, remedy)


def _other_rows(
    table: Table, layout: Layout, at: dict[str, int], where: Where | None
) -> tuple[dict[str, NDArray[np.bool_]], str, int]:
    """The rows that were not asked for, by reason. Also the `product` and `products` of a Piece."""
    others, chosen, product = {}, np.ones(len(table.frame), bool), ""
    for key, chosen in where.rows(table, layout).items() if where else ():
        of_product = where and where.columns(table, layout, key) == layout.roles["product"][:1]
        others["other products" if of_product else "not in where"] = ~chosen
    if "product" not in at:
        return others, product, 0
    codes, text = table.distinct(at["product"])
    offered = set(text[np.flatnonzero(np.bincount(codes[chosen]))])
    if layout.product in offered and "other products" not in others:
        product = layout.product
        others["other products"] = (text != product).to_numpy()[codes]
    if layout.vendor not in EXCHANGES and product:
        layout.roles["contract"] = layout.roles["contract"][-1:]  # the month then says it all
    return others, product, len(offered)


def _unwanted(table: Table, layout: Layout, at: dict[str, int]) -> dict[str, NDArray[np.bool_]]:
    """The rows that the vendor marks as no ordinary trade, by reason."""
    unwanted = not_trades(table, layout.roles) if layout.vendor in EXCHANGES else {}
    if "strategy" in at:
        unwanted["strategy legs"] = table.numbers(at["strategy"], blank=0) == 1
    if "message" in at:
        unwanted["not executions"] = ~np.isin(table.numbers(at["message"]), EXECUTIONS)
    if "suspicious" in at:
        codes, text = table.distinct(at["suspicious"])
        unwanted["suspicious"] = text.str.lower().isin(["1", "1.0", "true"]).to_numpy()[codes]
    if "corrected" in at:  # TAQ's codes for trades that were cancelled or wrong, and their records
        codes, text = table.distinct(at["corrected"])
        unwanted["cancelled"] = text.str.lstrip("0").isin(CANCELLED).to_numpy()[codes]
    if layout.vendor == "Binance" and "price" in at:
        unwanted["invalid"] = table.numbers(at["price"]) == 0
    return {
        reason: mask
        for reason, mask in unwanted.items()
        if mask.any() or reason not in ("suspicious", "invalid")
    }


def _join_nights(
    table: Table,
    layout: Layout,
    days: Whole,
    seconds: Array,
    contracts: NDArray[np.intp],
    hours: tuple[float, float],
) -> tuple[Whole, Array]:
    """Give the rows after midnight to the day of the opening, as seconds past 24:00."""
    late, times = after_midnight(seconds, hours), days * 86400 + seconds
    step = -1 if _newest_first(times) else 1
    # Some files keep one date for a whole night: its morning rows follow its evening rows.
    evening = pd.Series(seconds[::step] >= hours[0]).groupby([days[::step], contracts[::step]])
    in_order = np.mean(np.diff(times[::step]) < 0) < 0.2 if len(times) > 1 else False
    same_date = late & in_order & evening.cummax().to_numpy()[::step]
    if layout.vendor == "JPX" and not layout.roles["executed"]:
        same_date = late
    elif layout.vendor not in ("", "JPX"):
        same_date[:] = False
    if same_date.any():
        warn(
            f"{table.place(table.frame.index[same_date][0])}: the time passes midnight, but the "
            "date stays. The night is read as one session that opens on that date. If it opened "
            "on another, give each row its calendar date."
        )
    return days - (late & ~same_date), seconds + 86400 * late


def _newest_first(times: NDArray[Any]) -> bool:
    steps = np.diff(times)
    return bool(np.sum(steps < 0) > np.sum(steps > 0))


def _local_times(table: Table, layout: Layout, stamps: Stamps, timezone: str | None) -> Whole:
    """Nanoseconds since 1970, on the clock that the trading hours refer to."""
    if stamps.kind == "clock":
        if layout.date == MISSING:
            warn(
                f"{table.name} gives no date, so it is read as one day, {EPOCH}. Add a date "
                "column, or put the date in the file's name, as in trades_2016-01-04.csv."
            )
        date = 0 if layout.date == MISSING else layout.date
        stamps = replace(stamps, values=stamps.values + date)
    if timezone is None:
        return stamps.values
    if stamps.offsets is not None:
        instants = pd.DatetimeIndex(stamps.utc.view("datetime64[ns]"), tz="UTC")
    elif layout.vendor:
        if not layout.zone:
            warn(
                f"{table.name}: its clock is taken as UTC, as Oanda's is. FXCM's is UTC-5. To be "
                'sure, keep the file in a folder named "oanda" or "fxcm", as Lean does.'
            )
        instants = pd.DatetimeIndex(stamps.values.view("datetime64[ns]")).tz_localize(
            layout.zone or "UTC", ambiguous=False, nonexistent="shift_forward"
        )
    else:
        raise ValueError(
            f"The times in {table.name} have no zone to convert from. Leave timezone= out, and "
            "give the hours on the file's own clock."
        )
    return np.asarray(instants.tz_convert(timezone).tz_localize(None)).view(np.int64)
