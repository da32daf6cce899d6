"""Choose the rows of a table that the option `where=` asks for."""

import unicodedata
from collections.abc import Hashable, Mapping

import numpy as np
import pandas as pd
from pandas.api.types import is_list_like

from ...alerts import warn
from ...numerics import Mask, Whole
from .columns import Layout
from .contracts import named_contracts
from .headers import ROLES, plain
from .table import Table, encoding_advice

MAX_EXAMPLES = 8  # how many of a column's values a message shows


class Where:
    """The user's choice of rows, such as {"symbol": ["AAPL", "MSFT"]}.

    A key is a column or a role. A wanted value may appear in only one of several files, so the
    object remembers what it has found, and `report` is called after the last file.
    """

    def __init__(self, where: object) -> None:
        if not isinstance(where, Mapping) or not where:
            raise ValueError(
                f'where is {where!r}. Give columns and values, as in where={{"symbol": "AAPL"}}.'
            )
        self.wanted: dict[Hashable, list[object]] = {}
        for key, value in where.items():
            self.wanted[key] = list(value) if is_list_like(value) else [value]
        self._not_found = {key: list(values) for key, values in self.wanted.items()}
        self._examples: dict[Hashable, list[str]] = {key: [] for key in where}

    def columns(self, table: Table, layout: Layout, key: Hashable) -> list[int]:
        """The columns in which to look for a key's values."""
        role = plain(key)
        is_header = role in map(plain, table.header)
        if is_header or role not in ROLES:
            return [table.position(key)]

        # A product that has no column of its own is a part of the contract's name.
        product_in_contract = role == "product" and not layout.roles["product"]
        has_contract = layout.roles["contract"] or layout.contract
        if has_contract and (role == "contract" or product_in_contract):
            return layout.roles["contract"]
        if layout.roles[role]:
            return layout.roles[role][:1]
        return [table.position(key)]

    def rows(self, table: Table, layout: Layout) -> dict[Hashable, Mask]:
        """For each key, the loaded rows that match it and all the keys before it."""
        matches = {}
        remaining = np.ones(len(table.frame), dtype=bool)
        for key in self.wanted:
            remaining = remaining & self._match_key(table, layout, key, remaining)
            matches[key] = remaining
        return matches

    def report(self, place: str) -> None:
        """Warn of each value that no row had, or stop if none of a key's values was found."""
        for key, not_found in self._not_found.items():
            values = " or ".join(map(repr, not_found)) or "[]"
            message = (
                f"{place} has no row with {values} in column {key!r}. "
                f"Give where= one of its values, such as {self._examples[key]}."
                f"{encoding_advice(self._examples[key])}"
            )
            if len(not_found) == len(self.wanted[key]):
                raise ValueError(message)
            if not_found:
                warn(message)

    def _match_key(self, table: Table, layout: Layout, key: Hashable, remaining: Mask) -> Mask:
        """The rows that have one of the key's values. Only `remaining` rows count as found."""
        columns = self.columns(table, layout, key)
        codes, cells = _distinct_cells(table, layout, columns)
        present = np.unique(codes[remaining])
        if not self._examples[key]:
            self._examples[key] = cells[present[:MAX_EXAMPLES]].tolist()

        chosen = np.zeros(len(cells), dtype=bool)
        for value in self.wanted[key]:
            matching = _cells_matching(value, cells, whole_cell=len(columns) == 1)
            chosen |= matching
            if matching[present].any() and value in self._not_found[key]:
                self._not_found[key].remove(value)
        return chosen[codes]


def _distinct_cells(
    table: Table, layout: Layout, columns: list[int]
) -> tuple[Whole, "pd.Series[str]"]:
    """Like `Table.distinct`, for one column or for the columns that name a contract together."""
    if len(columns) == 1:
        return table.distinct(columns[0])
    contracts = named_contracts(table, layout)
    return contracts.codes, pd.Series(contracts.names, dtype=object)


def _cells_matching(value: object, cells: "pd.Series[str]", whole_cell: bool) -> Mask:
    """Which cells hold this value. Without `whole_cell`, it may be one word among others."""
    # Unicode can store an accented letter in two ways, which look the same.
    word = unicodedata.normalize("NFC", str(value))
    cells = cells.str.normalize("NFC")
    if whole_cell:
        matching = cells == word
    else:
        padded = " " + cells + " "
        matching = padded.str.contains(f" {word} ", regex=False)
    if not matching.any():  # The number 1 may be written as 1.0.
        matching = pd.to_numeric(cells, errors="coerce") == pd.to_numeric(word, errors="coerce")
    return matching.to_numpy(bool)
