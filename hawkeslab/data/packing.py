"""A day's trades, held without loss in a couple of bytes each, so that months fit in memory."""

import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..numerics import Array


class PackedTrades:
    """Prices become positions in a list of levels, and sorted times become gaps in clock steps."""

    def __init__(self, times: Array, prices: Array, kept: NDArray[np.bool_]) -> None:
        gaps = np.diff(np.round(times * 1e9).astype(np.int64), prepend=0)
        self._step = int(np.gcd.reduce(gaps)) or 1
        self._levels = np.unique(prices)
        self._gaps = _pack(gaps // self._step)
        self._kept = _pack(kept.view(np.uint8))
        self._prices = _pack(np.searchsorted(self._levels, prices))

    def times(self) -> Array:
        return np.cumsum(_unpack(*self._gaps), dtype=np.int64) * self._step / 1e9

    def prices(self) -> Array:
        return np.take(self._levels, _unpack(*self._prices))

    def kept(self) -> NDArray[np.bool_]:
        return _unpack(*self._kept).astype(bool)


def _pack(counts: NDArray[Any]) -> tuple[bytes, np.dtype[Any]]:
    narrow = counts.astype(np.min_scalar_type(counts.max()))
    packer = zlib.compressobj(1, strategy=zlib.Z_RLE)  # much faster than looking for repeats
    return packer.compress(narrow.tobytes()) + packer.flush(), narrow.dtype


def _unpack(data: bytes, dtype: np.dtype[Any]) -> NDArray[Any]:
    return np.frombuffer(zlib.decompress(data), dtype)
