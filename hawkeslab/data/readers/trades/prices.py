"""Give each row its price: that of the trade, or the mid-price of the quote."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ....alerts import warn
from ....numerics import Array
from ..contracts import Contracts
from ..spellings import direction
from .contract_search import find_contracts
from .dropping import Dropped, remaining_rows
from .loading import TradeTable
from .times import RowTimes


class Prices(NamedTuple):
    """Each row's price as it is written, and the contract that it is a price of."""

    values: Array
    contracts: Contracts
    dropped: Dropped  # The rows dropped so far, and those that have no price.


def read_trade_prices(trades: TradeTable, times: RowTimes, dropped: Dropped) -> Prices:
    """The price of each trade."""
    table = trades.table
    roles = trades.layout.roles
    if roles["bid"] and roles["ask"]:
        # Beside a bid and an ask, a row without a price is only a change of the quote.
        prices = table.numbers(trades.columns["price"], blank=0)
        if (prices == 0).any():
            dropped = dropped | {"not executions": prices == 0}
    else:
        prices = table.numbers(trades.columns["price"])

    remaining = remaining_rows(trades, dropped)
    is_zero = remaining & (prices == 0)
    if is_zero.any():
        table.warn("a price of 0 is taken as real. If it is not, delete the row.", is_zero)
    contracts = find_contracts(trades, times, prices, remaining)
    return Prices(prices, contracts, dropped)


def read_mid_prices(trades: TradeTable, times: RowTimes, dropped: Dropped) -> Prices:
    """The mean of the bid and the ask. A side that is empty or 0 keeps its last value."""
    bids = trades.table.numbers(trades.columns["bid"], blank=0)
    asks = trades.table.numbers(trades.columns["ask"], blank=0)
    sides = pd.DataFrame({"bid": bids, "ask": asks}).replace(0, np.nan)
    contracts = find_contracts(trades, times, _mid_prices(sides), remaining_rows(trades, dropped))

    if "suspicious" in dropped:  # A suspicious value must not be carried into later rows.
        sides.loc[dropped["suspicious"]] = np.nan
    prices = _mid_prices(_carry_forward(sides, times, contracts))
    return Prices(prices, contracts, dropped | {"one-sided quotes": np.isnan(prices)})


def warn_of_mixed_venues(trades: TradeTable, dropped: Dropped) -> None:
    """Two venues quote different prices, so their rows together show movements that never were."""
    if "venue" not in trades.columns:
        return
    cells = trades.table.frame[trades.columns["venue"]]
    venues = cells[remaining_rows(trades, dropped)].dropna().unique()
    if len(venues) > 1:
        warn(
            f"{trades.table.name} mixes the quotes of {len(venues)} venues, so each switch between "
            f"them counts as a movement. Choose one, as in where={{'venue': {str(venues[0])!r}}}."
        )


def _mid_prices(sides: pd.DataFrame) -> Array:
    return np.asarray(sides.to_numpy().mean(axis=1))


def _carry_forward(sides: pd.DataFrame, times: RowTimes, contracts: Contracts) -> pd.DataFrame:
    """Fill each gap with the last value of the same day and contract."""
    oldest_first = slice(None, None, direction(times.since_1970()))
    groups = [times.days[oldest_first], contracts.codes[oldest_first]]
    filled = sides[oldest_first].groupby(groups).ffill()
    return filled[oldest_first]  # The same slice restores the file's order.
