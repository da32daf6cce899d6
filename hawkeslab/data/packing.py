"""Compress a day's trades, so that months of sessions fit in memory."""

import zlib
from typing import Any

import numpy as np

from ..numerics import Array, Mask

Packed = tuple[bytes, np.dtype[Any]]  # compressed whole numbers, and their type


class PackedTrades:
    """A day's trades as small whole numbers, which compress well. Nothing is lost.

    A time is stored as the gap since the last trade, in steps of the clock. A price is stored as
    its position among the day's distinct prices.
    """

    def __init__(self, times: Array, prices: Array, kept: Mask) -> None:
        nanoseconds = np.round(times * 1e9).astype(np.int64)
        gaps = np.diff(nanoseconds, prepend=0)
        self._step = max(int(np.gcd.reduce(gaps)), 1)
        self._gaps = _pack(gaps // self._step)
        self._levels = np.unique(prices)
        self._prices = _pack(np.searchsorted(self._levels, prices))
        self._kept = _pack(kept.view(np.uint8))

    def times(self) -> Array:
        steps = np.cumsum(_unpack(self._gaps), dtype=np.int64)
        return steps * self._step / 1e9

    def prices(self) -> Array:
        return np.take(self._levels, _unpack(self._prices))

    def kept(self) -> Mask:
        return _unpack(self._kept).astype(bool)


def _pack(counts: np.ndarray) -> Packed:
    narrow = counts.astype(np.min_scalar_type(counts.max()))
    # Run-length encoding is much faster than zlib's usual search for repeats.
    compressor = zlib.compressobj(level=1, strategy=zlib.Z_RLE)
    data = compressor.compress(narrow.tobytes()) + compressor.flush()
    return data, narrow.dtype


def _unpack(packed: Packed) -> np.ndarray:
    data, dtype = packed
    return np.frombuffer(zlib.decompress(data), dtype)
