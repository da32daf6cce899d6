"""Load the columns of a table of trades or quotes that the reader needs."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from ..columns import Layout, StampColumns, find_stamp_columns
from ..headers import plain
from ..spellings import DAY, MISSING
from ..stamps import Stamps, read_stamps
from ..table import Table
from ..where import Where
from .options import Columns
from .roles import find_vendor, trade_layout
from .vendors import Vendor

TRADE_ROLES = ("price", "volume")
QUOTE_ROLES = ("bid", "ask", "venue")
SHARED_ROLES = ("order", "executed", "strategy", "product", "message", "suspicious", "corrected")

# The price depends on the side of a trade, so a side could be mistaken for a contract.
SIDE_OR_PRICE_HEADER = re.compile("price|^(bid|ask|ofr|offer)|side|direction|aggressor")
SIDE_CELLS = [{"b", "s"}, {"buy", "sell"}, {"bid", "ask"}, {"true", "false"}, {"1", "-1"}]


@dataclass(frozen=True)
class TradeTable:
    """A loaded table of trades or quotes, and what its columns mean."""

    table: Table
    vendor: Vendor
    layout: Layout
    columns: dict[str, int]  # The column of each role, apart from the time and the contract.
    candidates: list[StampColumns]  # The ways in which the columns give the time.
    label_columns: list[int]  # Further columns, which might name contracts.

    def __len__(self) -> int:
        return len(self.table.frame)

    @property
    def has_quotes(self) -> bool:
        """Whether the rows are read as quotes, and not as trades."""
        return "price" not in self.columns

    def read_stamps(self) -> Stamps:
        """The time of each row. Times of day take their date from the file's name."""
        remedy = 'Name the one to use, as in columns={"time": "Stamp"}.'
        stamps = read_stamps(self.table, self.layout, self.candidates, lambda _: remedy)
        if stamps.kind == "clock" and self.layout.date != MISSING:
            return stamps._replace(kind="datetime", values=stamps.values + self.layout.date * DAY)
        return stamps


def load_trades(table: Table, columns: Columns = None, where: Where | None = None) -> TradeTable:
    """Recognise a table's vendor and columns, and load the columns that are needed."""
    vendor = find_vendor(table)
    layout = trade_layout(table, vendor, columns)
    candidates = find_stamp_columns(table, layout)
    role_columns = _role_columns(table, layout)

    user_named_contract = isinstance(columns, Mapping) and "contract" in columns
    contract_is_known = bool(vendor.name) or user_named_contract
    if vendor.is_exchange or not contract_is_known:
        # Several products may share an expiry, so the product is a part of the contract's name.
        layout.roles["contract"] = layout.roles["product"][:1] + layout.roles["contract"]

    needed = {*role_columns.values(), *layout.roles["contract"]}
    needed.update(mark.column for mark in vendor.marks)
    for candidate in candidates:
        needed.update(candidate.all)
    if where:
        for key in where.wanted:
            needed.update(where.columns(table, layout, key))

    label_columns = [] if contract_is_known else _label_columns(table, needed)
    table.load([*needed, *label_columns])
    return TradeTable(table, vendor, layout, role_columns, candidates, label_columns)


def _role_columns(table: Table, layout: Layout) -> dict[str, int]:
    """The best column for each role that takes a single column."""
    roles = layout.roles
    # Only a column of whole numbers can give the order of execution.
    roles["order"] = [i for i in roles["order"] if "".join(table.samples[i]).isdecimal()]
    own_roles = TRADE_ROLES if roles["price"] else QUOTE_ROLES
    return {role: roles[role][0] for role in (*own_roles, *SHARED_ROLES) if roles[role]}


def _label_columns(table: Table, used: set[int]) -> list[int]:
    """The unused columns that could name a contract. They hold words, or numbers that repeat."""
    found = []
    for column, cells in enumerate(table.samples):
        has_side_header = SIDE_OR_PRICE_HEADER.search(plain(table.header[column]))
        has_side_cells = {cell.lower() for cell in cells} in SIDE_CELLS
        if column in used or has_side_header or has_side_cells:
            continue
        repeats = len(set(cells)) <= len(cells) / 2
        has_words = any(cell.isalpha() for cell in cells)
        if repeats or has_words:
            found.append(column)
    return found
