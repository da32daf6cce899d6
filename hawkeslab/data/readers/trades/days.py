"""Cut one table of trades or quotes into days."""

import datetime
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....numerics import Array, Mask, Whole
from ...hours import Hours
from ...kept_rows import KeptRows
from ..spellings import direction
from ..table import Table
from .dropping import HIDDEN_EXECUTION, marked_rows, select_rows
from .loading import TradeTable, load_trades
from .options import Options
from .prices import Prices, read_mid_prices, read_trade_prices, warn_of_mixed_venues
from .times import EPOCH, RowTimes, read_row_times
from .vendors import Vendor

# A day's rows are one NumPy array with these fields, so that they are easy to keep on disk.
ROW = np.dtype(
    [("time", "f8"), ("price", "f8"), ("volume", "f8"), ("contract", "i4"), ("hidden", "?")]
)
Rows = NDArray[np.void]


class Piece(NamedTuple):
    """What one file holds of one day, apart from the rows themselves."""

    date: datetime.date
    file: str
    vendor: Vendor
    has_quotes: bool
    hours: Hours
    clock_shift: float  # How many seconds the rows' clock is ahead of the file's.
    contracts: list[str]  # A row gives its contract as a position in this list.
    product_count: int  # How many products there were to choose from.
    default_product: str  # The vendor's default product, if the rows were kept to it.
    dropped: dict[str, int]  # How many rows were left out, for each reason.


def split_days(table: Table, options: Options) -> Iterator[tuple[Piece, Rows]]:
    """Yield each day of a table, with its rows in the order of execution."""
    trades = load_trades(table, options.columns, options.where)
    selection = select_rows(trades, options.where)
    times = read_row_times(trades, options.hours, options.timezone)
    dropped = selection.dropped | times.dropped | marked_rows(trades)
    if trades.has_quotes:
        warn_of_mixed_venues(trades, selection.dropped)
        prices = read_mid_prices(trades, times, dropped)
    else:
        prices = read_trade_prices(trades, times, dropped)
    fields = _read_fields(trades, times, prices)

    for date, day in _rows_by_date(times.days):
        for reason, is_dropped in prices.dropped.items():
            day.drop(is_dropped[day.rows], reason)
        piece = Piece(
            date=date,
            file=table.name,
            vendor=trades.vendor,
            has_quotes=trades.has_quotes,
            hours=times.hours,
            clock_shift=times.clock_shift,
            contracts=prices.contracts.names,
            product_count=selection.product_count,
            default_product=selection.default_product,
            dropped=day.dropped,
        )
        in_order = _execution_order(fields, day.rows)
        yield piece, _gather(fields, in_order, trades.vendor.scale)


class _Fields(NamedTuple):
    """The values of all rows of a table. None stands for a column that the table lacks."""

    seconds: Array
    prices: Array
    contracts: Whole
    volumes: Array | None
    sequence_numbers: Array | None
    is_hidden: Mask | None


def _read_fields(trades: TradeTable, times: RowTimes, prices: Prices) -> _Fields:
    volumes = sequence_numbers = is_hidden = None
    if "volume" in trades.columns:
        volumes = trades.table.numbers(trades.columns["volume"], blank=0)
    if "order" in trades.columns:
        sequence_numbers = trades.table.numbers(trades.columns["order"])
    if "message" in trades.columns:
        is_hidden = trades.table.numbers(trades.columns["message"]) == HIDDEN_EXECUTION
    contracts = prices.contracts.codes
    return _Fields(times.seconds, prices.values, contracts, volumes, sequence_numbers, is_hidden)


def _rows_by_date(days: Whole) -> Iterator[tuple[datetime.date, KeptRows]]:
    order = np.argsort(days, kind="stable")
    day_starts = np.flatnonzero(np.diff(days[order])) + 1
    for rows in np.split(order, day_starts):
        date = EPOCH + datetime.timedelta(days=int(days[rows[0]]))
        yield date, KeptRows(rows)


def _execution_order(fields: _Fields, rows: Whole) -> Whole:
    """Sort rows by their sequence numbers. Without those, reverse them if the newest is first."""
    if fields.sequence_numbers is None:
        return rows[:: direction(fields.seconds[rows])]
    return rows[np.argsort(fields.sequence_numbers[rows], kind="stable")]


def _gather(fields: _Fields, rows: Whole, price_scale: int) -> Rows:
    gathered = np.zeros(len(rows), ROW)
    gathered["time"] = fields.seconds[rows]
    gathered["price"] = fields.prices[rows] / price_scale
    gathered["contract"] = fields.contracts[rows]
    gathered["volume"] = 1 if fields.volumes is None else fields.volumes[rows]
    if fields.is_hidden is not None:
        gathered["hidden"] = fields.is_hidden[rows]
    return gathered
