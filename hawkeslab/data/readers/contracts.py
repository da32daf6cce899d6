"""Name the contract of each row of a table."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...numerics import Whole
from .layouts import Layout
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
    cell_codes, cells = table.distinct(column)
    codes, pairs = pd.factorize(contracts.codes * len(cells) + cell_codes)
    names = []
    for pair in pairs:
        contract, cell = divmod(pair, len(cells))
        names.append(f"{contracts.names[contract]} {cells[cell]}".strip())
    return Contracts(codes, names)
