"""Find contracts in a column whose header we do not know, such as "Wertpapier".

Two contracts trade at different prices. So a column names contracts if the price jumps whenever
the column's value, here called its label, changes from one row to the next.
"""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from ....numerics import Array, Mask, Whole
from ...hours import DAY_SECONDS
from ..contracts import Contracts, named_contracts, warn_of_similar_names
from ..headers import plain
from ..table import Table
from .loading import TradeTable
from .times import RowTimes

MIN_JUMP = 4  # Contracts lie at least this many of their usual price changes apart.
MIN_SWITCHES = 4  # Fewer changes of label may only mark the auctions at the opening and the close.
# Columns with these headers describe a trade in words, and do not name its contract.
DESCRIPTIVE_HEADER = re.compile(
    "^ex$|exch|venue|cond|corr|flag|type|status|mode|action|buy|sell|broker|maker|mmid|source|"
    "tape|note|comment|session|day|stop|trf|liquid|role"
)


class PriceChanges(NamedTuple):
    """The changes of price from row to row, after the rows have been sorted by group."""

    sizes: Array  # NaN where one group ends and the next begins.
    order: Whole  # The rows, in that sorted order.


def find_contracts(
    trades: TradeTable, times: RowTimes, prices: Array, remaining: Mask
) -> Contracts:
    """Each row's contract. A column that turns out to name contracts gets that role."""
    labels = _varying_labels(trades)
    if labels:
        moments = times.since_1970()
        rows = np.flatnonzero(remaining & np.isfinite(prices))
        rows = rows[np.argsort(moments[rows], kind="stable")]
        days = pd.factorize(moments[rows] // DAY_SECONDS)[0]
        undecided = _add_contract_columns(trades, labels, rows, days, prices[rows])
        for column in undecided:
            _warn_of_possible_symbols(trades.table, column, len(rows))
    contracts = named_contracts(trades.table, trades.layout)
    warn_of_similar_names(trades.table, contracts)
    return contracts


def _varying_labels(trades: TradeTable) -> dict[int, Whole]:
    """For each candidate column with more than one value, its values numbered from 0."""
    labels = {}
    for column in trades.label_columns:
        codes = pd.factorize(trades.table.frame[column])[0] + 1  # pandas gives a gap the code -1.
        if np.ptp(codes) > 0:
            labels[column] = codes
    return labels


def _add_contract_columns(
    trades: TradeTable, labels: dict[int, Whole], rows: Whole, days: Whole, prices: Array
) -> list[int]:
    """Accept the column with the largest jumps, and repeat. Return the columns left undecided.

    `rows` are the usable rows in order of time. `days` and `prices` have an entry for each of them.
    """
    table = trades.table
    candidates = list(labels)
    while candidates:
        contracts = named_contracts(table, trades.layout)
        groups = _pair_codes(contracts.codes[rows], days)
        jumps = {}
        for column in candidates:
            jump = _relative_jump(groups, labels[column][rows], prices)
            if jump is not None:
                jumps[column] = jump
        candidates = list(jumps)
        if max(jumps.values(), default=0) < MIN_JUMP:
            break
        best = max(jumps, key=lambda column: jumps[column])
        table.warn(
            f"prices jump whenever column {table.title(best)} changes, so it is taken to name "
            f"the contracts, and only the busiest is used. {_remedy(table, best)}"
        )
        trades.layout.roles["contract"].append(best)
        candidates.remove(best)
    return candidates


def _relative_jump(groups: Whole, labels: Whole, prices: Array) -> float | None:
    """The median change of price where the label changes, over the median change where it stays.

    A group is one known contract on one day. The result is None if the label never changes within
    a group, because the column then only repeats what is known.
    """
    changes = _price_changes(groups, prices)
    label_changes = np.diff(labels[changes.order]) != 0
    jumps = changes.sizes[label_changes & ~np.isnan(changes.sizes)]
    if len(jumps) == 0:
        return None
    if len(jumps) < MIN_SWITCHES:
        return 0
    within_label = _price_changes(_pair_codes(groups, labels), prices).sizes
    usual = within_label[within_label > 0]
    if len(usual) == 0:
        return 0
    return float(np.median(jumps) / np.median(usual))


def _pair_codes(first: Whole, second: Whole) -> Whole:
    """One code for each distinct pair of two codes."""
    return np.asarray(first * (second.max(initial=0) + 1) + second)


def _price_changes(groups: Whole, prices: Array) -> PriceChanges:
    # NumPy sorts narrow integers much faster.
    narrow = groups.astype(np.min_scalar_type(groups.max(initial=0)))
    order = np.argsort(narrow, kind="stable")
    same_group = np.diff(groups[order]) == 0
    sizes = np.where(same_group, np.abs(np.diff(prices[order])), np.nan)
    return PriceChanges(sizes, order)


def _warn_of_possible_symbols(table: Table, column: int, row_count: int) -> None:
    """Symbols that trade at the same price show no jumps, so the user must decide."""
    header = plain(table.header[column])
    if DESCRIPTIVE_HEADER.search(header):
        return
    # Under no header, a single letter is more likely to be the code of a venue than a symbol.
    word = r"[^\W\d]" if header else r"[^\W\d]\w"
    _, cells = table.distinct(column)
    words = cells[cells.str.contains(word)]
    if 2 <= len(words) <= row_count / 2:
        table.warn(
            f"rows with {words.iloc[0]!r} and with {words.iloc[1]!r} in column "
            f"{table.title(column)} are read as one contract. {_remedy(table, column)}"
        )


def _remedy(table: Table, column: int) -> str:
    return (
        f'If the column names contracts, pass columns={{"contract": {table.title(column)}}}. '
        'If it does not, pass columns={"contract": None}.'
    )
