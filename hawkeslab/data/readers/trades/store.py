"""Keep the pieces of each day until all files are read, and then join them.

A day may continue in a later file. Its rows wait on disk, so that memory holds one file at most.
"""

import datetime
import tempfile
import uuid
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ....alerts import warn
from .days import Piece, Rows


class Day(NamedTuple):
    """One day's rows, from all of its files."""

    rows: Rows
    contracts: list[str]  # A row gives its contract as a position in this list.
    dropped: dict[str, int]


class _Part(NamedTuple):
    piece: Piece
    rows: Rows


class DayStore:
    """The pieces of all days, with their rows in a folder."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._saved: dict[datetime.date, list[tuple[Piece, Path]]] = defaultdict(list)

    def add(self, pieces: Iterable[tuple[Piece, Rows]]) -> None:
        """Store all of these pieces. If reading them fails halfway, none is stored."""
        saved = []
        for piece, rows in pieces:
            path = self._folder / f"{uuid.uuid4().hex}.npy"
            np.save(path, rows)
            saved.append((piece, path))
        for piece, path in saved:
            self._saved[piece.date].append((piece, path))

    def dates(self) -> list[datetime.date]:
        return sorted(self._saved)

    def pieces(self, date: datetime.date) -> list[Piece]:
        return [piece for piece, _ in self._saved[date]]

    def all_pieces(self) -> list[Piece]:
        return [piece for date in self._saved for piece in self.pieces(date)]

    def join(self, date: datetime.date) -> Day:
        """Load one day's rows from all of its files."""
        pieces = self.pieces(date)
        _require_one_kind(pieces)
        parts = [_Part(piece, np.load(path)) for piece, path in self._saved[date]]
        parts.sort(key=lambda part: part.rows["time"].min(initial=np.inf))
        if len(parts) > 1:
            parts = _rename_overlapping_contracts(parts)

        # Each file has its own list of contracts. The rows now get positions in a common list.
        contracts = sorted({name for part in parts for name in part.piece.contracts})
        for piece, rows in parts:
            positions = np.searchsorted(contracts, piece.contracts)
            rows["contract"] = positions[rows["contract"]]
        return Day(_concatenate(parts), contracts, _total_dropped(pieces))


@contextmanager
def temporary_store() -> Iterator[DayStore]:
    """An empty store, whose folder is deleted at the end of the block."""
    with tempfile.TemporaryDirectory() as folder:
        yield DayStore(Path(folder))


def _require_one_kind(pieces: list[Piece]) -> None:
    of_trades = [piece.file for piece in pieces if not piece.has_quotes]
    of_quotes = [piece.file for piece in pieces if piece.has_quotes]
    if of_trades and of_quotes:
        raise ValueError(
            f"{pieces[0].date} has both trades and quotes, in {of_trades[0]} and {of_quotes[0]}. "
            "Read the two kinds in separate calls."
        )


def _rename_overlapping_contracts(parts: list[_Part]) -> list[_Part]:
    """Files that follow each other continue a contract. Files that overlap in time cannot."""
    last_time: dict[str, float] = {}
    last_file: dict[str, str] = {}
    renamed = []
    for piece, rows in parts:
        names = list(piece.contracts)
        for code in np.unique(rows["contract"]):
            name = piece.contracts[code]
            times = rows["time"][rows["contract"] == code]
            if name in last_time and times.min() < last_time[name]:
                warn(
                    f"{last_file[name]} and {piece.file} overlap in time on {piece.date}. They are "
                    "read as two contracts, and the busier is used. If they are one, merge them."
                )
                names[code] = f"{name} ({piece.file})".strip()
            else:
                last_time[name] = times.max()
                last_file[name] = piece.file
        renamed.append(_Part(piece._replace(contracts=names), rows))
    return renamed


def _concatenate(parts: list[_Part]) -> Rows:
    if len(parts) == 1:  # A large day is then not copied.
        return parts[0].rows
    return np.concatenate([part.rows for part in parts])


def _total_dropped(pieces: list[Piece]) -> dict[str, int]:
    total: dict[str, int] = {}
    for piece in pieces:
        for reason, count in piece.dropped.items():
            total[reason] = total.get(reason, 0) + count
    return total
