"""`where=`: the rows whose cells have given values. A key is a column, or else a role."""

import unicodedata
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..tick_filter import Mask
from .contracts import named_contracts
from .files import warn
from .layouts import Layout
from .names import ROLES, plain
from .table import Table


class Where:
    """A user's choice of rows. It remembers what it has met, since that may take several files."""

    def __init__(self, where: Any) -> None:
        if not isinstance(where, Mapping) or not where:
            raise ValueError(f'where is {where!r}. Give columns and values: {{"symbol": "AAPL"}}.')
        self.wanted = {
            key: list(value) if pd.api.types.is_list_like(value) else [value]
            for key, value in where.items()
        }
        self.absent = {key: list(values) for key, values in self.wanted.items()}
        self.seen: dict[Any, list[str]] = {key: [] for key in where}

    def columns(self, table: Table, layout: Layout, key: Any) -> list[int]:
        """Where to look for a key. A product with no column of its own is part of the contract."""
        role = plain(key)
        if role in map(plain, table.header) or role not in ROLES:
            return [table.position(key)]
        of_contract = role == "contract" or role == "product" and not layout.roles[role]
        if of_contract and (layout.roles["contract"] or layout.contract):
            return layout.roles["contract"]
        return layout.roles[role][:1] or [table.position(key)]

    def rows(self, table: Table, layout: Layout) -> dict[Any, Mask]:
        """For each key, the loaded rows that match it and all the keys before it."""
        found, so_far = {}, np.ones(len(table.frame), bool)
        for key, values in self.wanted.items():
            columns = self.columns(table, layout, key)
            whole = len(columns) == 1
            codes, names = table.distinct(columns[0]) if whole else named_contracts(table, layout)
            text, present = pd.Series(names, dtype=object), np.unique(codes[so_far])
            chosen = np.zeros(len(text), bool)
            for value in values:
                chosen |= (same := _same(value, text, whole))
                if same[present].any() and value in self.absent[key]:
                    self.absent[key].remove(value)
            self.seen[key] = self.seen[key] or text[present[:8]].tolist()
            found[key] = so_far = so_far & chosen[codes]
        return found

    def report(self, place: str) -> None:
        """Warn of each value that no row had, or stop if none of a key's values was found."""
        for key, absent in self.absent.items():
            message = (
                f"{place} has no row with {' or '.join(map(repr, absent or [[]]))} in column "
                f"{key!r}. Give where= one of its values, such as {self.seen[key]}."
            )
            if len(absent) == len(self.wanted[key]):
                raise ValueError(message)
            if absent:
                warn(message)


def _same(value: Any, text: "pd.Series[Any]", whole: bool) -> Mask:
    """Which cells spell this value. Unless it must fill the `whole` cell, one word will do."""
    # An accent may be saved with its letter, or after it. The two look the same.
    word, text = unicodedata.normalize("NFC", str(value)), text.str.normalize("NFC")
    found = text == word if whole else (" " + text + " ").str.contains(f" {word} ", regex=False)
    if not found.any():  # 1 may be written 1.0
        found = pd.to_numeric(text, errors="coerce") == pd.to_numeric(word, errors="coerce")
    return found.to_numpy(bool)
