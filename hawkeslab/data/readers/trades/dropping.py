"""Mark the rows that are left out, each with its reason."""

from typing import NamedTuple

import numpy as np

from ....numerics import Mask
from ..where import Where
from .loading import TradeTable

# For each reason, the rows that it applies to. A row is counted under the first of its reasons.
Dropped = dict[str, Mask]

# These are LOBSTER's types of message.
VISIBLE_EXECUTION = 4
HIDDEN_EXECUTION = 5

CANCELLED = "0*(7|8|10|11|12)$"  # TAQ's codes for cancelled or wrong trades, and their records
FLAG_IS_SET = r"(?i)(1|1\.0|true)$"


class Selection(NamedTuple):
    """The outcome of choosing rows by `where=` and by the vendor's default product."""

    dropped: Dropped
    product_count: int  # How many products there were to choose from.
    default_product: str = ""  # The vendor's default product, if the rows were kept to it.


def remaining_rows(trades: TradeTable, dropped: Dropped) -> Mask:
    """The rows to which no reason applies."""
    remaining = np.ones(len(trades), dtype=bool)
    for rows in dropped.values():
        remaining &= ~rows
    return remaining


def select_rows(trades: TradeTable, where: Where | None) -> Selection:
    """Apply `where=`. If that names no product, keep to the vendor's default one if it is there."""
    dropped = _not_in_where(trades, where) if where else {}
    if "product" not in trades.columns:
        return Selection(dropped, product_count=0)

    codes, products = trades.table.distinct(trades.columns["product"])
    rows_per_product = np.bincount(codes[remaining_rows(trades, dropped)])
    on_offer = set(products[np.flatnonzero(rows_per_product)])
    default = trades.vendor.product
    user_chose_product = "other products" in dropped
    if user_chose_product or not default or default not in on_offer:
        return Selection(dropped, len(on_offer))

    dropped["other products"] = (products != default).to_numpy()[codes]
    if not trades.vendor.is_exchange:
        # Within one of JPX's products, the month alone names the contract.
        roles = trades.layout.roles
        roles["contract"] = roles["contract"][-1:]
    return Selection(dropped, len(on_offer), default)


def _not_in_where(trades: TradeTable, where: Where) -> Dropped:
    product_column = trades.layout.roles["product"][:1]
    dropped = {}
    for key, matching in where.rows(trades.table, trades.layout).items():
        is_product = where.columns(trades.table, trades.layout, key) == product_column
        reason = "other products" if is_product else "not in where"
        dropped[reason] = ~matching
    return dropped


def marked_rows(trades: TradeTable) -> Dropped:
    """The rows that the vendor marks as something other than an ordinary trade or quote."""
    table = trades.table
    columns = trades.columns
    dropped = {mark.reason: table.has(mark.column, mark.pattern) for mark in trades.vendor.marks}
    if "strategy" in columns:
        dropped["strategy legs"] = table.numbers(columns["strategy"], blank=0) == 1
    if "message" in columns:
        messages = table.numbers(columns["message"])
        dropped["not executions"] = ~np.isin(messages, [VISIBLE_EXECUTION, HIDDEN_EXECUTION])
    if "suspicious" in columns:
        is_suspicious = table.has(columns["suspicious"], FLAG_IS_SET)
        if is_suspicious.any():
            dropped["suspicious"] = is_suspicious
    if "corrected" in columns:
        dropped["cancelled"] = table.has(columns["corrected"], CANCELLED)
    if trades.vendor.name == "Binance" and "price" in columns:
        is_invalid = table.numbers(columns["price"]) == 0
        if is_invalid.any():
            dropped["invalid"] = is_invalid
    return dropped
