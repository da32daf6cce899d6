"""Let `read_events` read a vendor's file, with each trade or quote as an event."""

import numpy as np

from ....alerts import warn
from ...kept_rows import KeptRows
from ..columns import Layout, roles_in
from ..contracts import named_contracts
from ..spellings import DAY
from ..stamps import Stamps, read_days
from ..table import Table
from .dropping import marked_rows, select_rows
from .exchanges import find_nights
from .loading import TradeTable, load_trades
from .roles import find_vendor, trade_layout


def known_layout(table: Table) -> Layout | None:
    """The layout of a vendor's table, or None if the table is not a vendor's."""
    if not _is_vendors(table):
        return None
    return trade_layout(table, find_vendor(table), columns=None)


def vendor_stamps(table: Table) -> Stamps | None:
    """The times of a vendor's trades or quotes, or None if the table is not a vendor's.

    Only the valid rows of the busiest contract are kept, and `table.frame` is cut to match.
    """
    if not _is_vendors(table):
        return None
    trades = load_trades(table)
    stamps = _stamps_of_execution(trades)
    kept = _valid_rows(trades, stamps)
    _keep_busiest_contract(trades, kept)
    _report_dropped_rows(trades, kept)

    is_kept = np.zeros(len(trades), dtype=bool)
    is_kept[kept.rows] = True
    table.frame = table.frame[is_kept]
    return stamps.only(is_kept)


def _is_vendors(table: Table) -> bool:
    """A file's name may look like a vendor's by chance, so its columns must fit too."""
    has_header = any(table.header)
    if has_header and len(roles_in(table.header)["price"]) != 1:
        return False
    return len(table.header) > 2 and find_vendor(table).name != ""


def _stamps_of_execution(trades: TradeTable) -> Stamps:
    """The stamps, with the date of execution in place of JPX's trading date."""
    stamps = trades.read_stamps()
    if "executed" not in trades.columns:
        return stamps
    days = read_days(trades.table, (trades.columns["executed"],))
    return stamps._replace(values=days * DAY + stamps.values % DAY)


def _valid_rows(trades: TradeTable, stamps: Stamps) -> KeptRows:
    dropped = select_rows(trades, where=None).dropped | marked_rows(trades)
    if trades.vendor.is_exchange:
        dropped["night session"] = find_nights(trades.vendor, stamps.values).is_night
    kept = KeptRows(np.arange(len(trades)))
    for reason, is_dropped in dropped.items():
        kept.drop(is_dropped[kept.rows], reason)
    if not len(kept.rows):
        raise ValueError(f"{trades.table.name} holds no valid trade or quote. Give another file.")
    return kept


def _keep_busiest_contract(trades: TradeTable, kept: KeptRows) -> None:
    contracts = named_contracts(trades.table, trades.layout)
    codes = contracts.codes[kept.rows]
    volumes = None
    if "volume" in trades.columns:
        volumes = np.abs(trades.table.numbers(trades.columns["volume"], blank=0)[kept.rows])
    busiest = np.argmax(np.bincount(codes, weights=volumes))
    kept.drop(codes != busiest, f"contracts other than {contracts.names[busiest]}")


def _report_dropped_rows(trades: TradeTable, kept: KeptRows) -> None:
    reasons = [f"{reason}: {count:,}" for reason, count in kept.dropped.items() if count]
    if reasons:
        warn(
            f"{trades.table.name} is in {trades.vendor.name}'s layout. "
            f"{len(trades) - len(kept.rows):,} of its {len(trades):,} rows are left out "
            f"({', '.join(reasons)}). To keep every row, name the time with column=."
        )
