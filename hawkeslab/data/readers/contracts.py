"""Name the contract of each row of a table."""

import unicodedata
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...numerics import Whole
from .columns import Layout
from .table import Table


class Contracts(NamedTuple):
    """Row i belongs to the contract `names[codes[i]]`."""

    codes: Whole
    names: list[str]


def named_contracts(table: Table, layout: Layout) -> Contracts:
    """Join the cells of the contract's columns, such as "MTX" and "202411", into one name.

    A row without such cells gets the contract that the file's name gives, if any.
    """
    contracts = Contracts(codes=np.zeros(len(table.frame), dtype=np.intp), names=[""])
    for column in layout.roles["contract"]:
        contracts = _add_column(contracts, table, column)
    names = [name or layout.contract for name in contracts.names]
    return Contracts(contracts.codes, names)


def _add_column(contracts: Contracts, table: Table, column: int) -> Contracts:
    """Make a contract of each pair of an earlier contract and a cell of this column."""
    cell_codes, cells = _distinct_names(table, column)
    codes, pairs = pd.factorize(contracts.codes * len(cells) + cell_codes)
    names = []
    for pair in pairs:
        contract, cell = divmod(pair, len(cells))
        names.append(f"{contracts.names[contract]} {cells[cell]}".strip())
    return Contracts(codes, names)


def _distinct_names(table: Table, column: int) -> tuple[Whole, list[str]]:
    """Like `Table.distinct`, but cells that look the same count as one."""
    row_codes, cells = table.distinct(column)
    # Unicode can store an accented letter in two ways.
    cell_codes, names = pd.factorize(cells.str.normalize("NFC"))
    return cell_codes[row_codes], names.tolist()


def warn_of_similar_names(table: Table, contracts: Contracts) -> None:
    """Names such as "AAPL", "aapl" and "AAPL." may be one contract that was typed in two ways."""
    first_spelling: dict[str, str] = {}
    for name in contracts.names:
        simplified = unicodedata.normalize("NFKC", name).casefold().rstrip(".")
        other = first_spelling.setdefault(simplified, name)
        if other != name:
            table.warn(
                f"{other!r} and {name!r} are read as two contracts, and only the busiest contract "
                "is used. If they are one, give it the same spelling in every row."
            )
            return
