"""Choose among a table's rows: by their contract, or by the user's `where=`."""

import re
import unicodedata
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_list_like

from ...alerts import warn
from ...numerics import Array, Mask, Whole
from .layouts import Layout
from .patterns import ROLES, plain
from .table import Table

SIDES = [{"b", "s"}, {"buy", "sell"}, {"bid", "ask"}, {"true", "false"}, {"1", "-1"}]
# Headers of columns that go with the price, and of those that describe a trade in words.
PRICED = re.compile("price|^(bid|ask|ofr|offer)|side|direction|aggressor")
DESCRIPTIVE = re.compile(
    "^ex$|exch|venue|cond|corr|flag|type|status|mode|action|buy|sell|broker|maker|mmid|source|"
    "tape|note|comment|session|day|stop|trf|liquid|role"
)
REMEDY = 'If it names contracts, pass columns={"contract": %s}; else columns={"contract": None}.'
FAR = 4  # contracts lie at least this many of their own price steps apart


def named_contracts(table: Table, layout: Layout) -> tuple[Whole, list[str]]:
    """Each row's contract, as a position in a list of names."""
    codes, names = np.zeros(len(table.frame), dtype=np.intp), [""]
    for column in layout.roles["contract"]:
        index, text = table.distinct(column)
        codes, pairs = pd.factorize(codes * len(text) + index)
        names = [f"{names[pair // len(text)]} {text[pair % len(text)]}".strip() for pair in pairs]
    return codes, [name or layout.contract for name in names]


def label_columns(table: Table, used: list[int]) -> list[int]:
    """The unused columns that could name a contract: words, or numbers that repeat."""
    found = []
    for i, cells in enumerate(table.samples):
        priced = PRICED.search(plain(table.header[i])) or set(map(str.lower, cells)) in SIDES
        labels = 2 * len(set(cells)) <= len(cells) or any(map(str.isalpha, cells))
        found += [i] if labels and not priced and i not in used else []
    return found


def find_contracts(table: Table, layout: Layout, columns: Any, times: Array, prices: Array) -> None:
    """Give the role of contract to any of these columns along which the prices part."""
    labels = {column: pd.factorize(table.frame[column])[0] + 1 for column in columns}
    labels = {column: label for column, label in labels.items() if np.ptp(label)}
    if not labels:
        return
    rows = np.flatnonzero(np.isfinite(prices))
    rows = rows[np.argsort(times[rows], kind="stable")]
    days = pd.factorize(times[rows] // 86400)[0]
    while labels:
        series = named_contracts(table, layout)[0][rows] * (days.max(initial=0) + 1) + days
        gaps = {i: _separation(series, label[rows], prices[rows]) for i, label in labels.items()}
        # A column that only repeats the contracts known so far cannot be another.
        labels = {i: label for i, label in labels.items() if gaps[i] >= 0}
        column = max(labels, key=gaps.__getitem__, default=None)
        if column is None or gaps[column] < FAR:
            break
        table.warn(
            f"prices jump whenever column {table.title(column)} changes, so it is taken to name "
            f"the contracts, and only the busiest is used. {REMEDY % table.title(column)}"
        )
        layout.roles["contract"].append(column)
        del labels[column]
    for column in labels:
        header, text = plain(table.header[column]), table.distinct(column)[1]
        words = text[text.str.contains(r"[^\W\d]" if header else r"[^\W\d]\w")]
        if 2 <= len(words) <= len(rows) / 2 and not DESCRIPTIVE.search(header):
            table.warn(
                f"rows with {words.iloc[0]!r} and with {words.iloc[1]!r} in column "
                f"{table.title(column)} are read as one contract. {REMEDY % table.title(column)}"
            )


def _separation(series: Whole, label: Whole, prices: Array) -> float:
    """The price's step when the label changes, in steps that it takes under one label.

    The rows are in order of time. Negative if the label never changes within a series.
    """
    steps, order = _steps(series, prices)
    switches = steps[(np.diff(label[order]) != 0) & ~np.isnan(steps)]
    if len(switches) < 4:  # such as an auction at the opening, or the close
        return 0 if len(switches) else -1
    own = _steps(series * (label.max() + 1) + label, prices)[0]
    own = own[own > 0]
    return float(np.median(switches) / np.median(own)) if len(own) else 0


def _steps(series: Whole, prices: Array) -> tuple[Array, np.ndarray]:
    """The size of each price step within a series (NaN between two), and the rows' order."""
    order = np.argsort(series.astype(np.min_scalar_type(series.max(initial=0))), kind="stable")
    return np.where(np.diff(series[order]), np.nan, np.abs(np.diff(prices[order]))), order


class Where:
    """A user's choice of rows. It remembers what it has met, since that may take several files."""

    def __init__(self, where: Any) -> None:
        if not isinstance(where, Mapping) or not where:
            raise ValueError(f'where is {where!r}. Give columns and values: {{"symbol": "AAPL"}}.')
        self.wanted = {key: list(x) if is_list_like(x) else [x] for key, x in where.items()}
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
