"""Turn counts per period into events."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...events import MAX_EVENTS
from ...events.clock import infer_resolution
from ...numerics import Array, Seed
from .table import Table


def spread_counts(
    table: Table, column: int, starts: NDArray[Any], seed: Seed
) -> tuple[Array, float, float]:
    """Each row's count, placed uniformly from its time on. Also the period, and the last's end."""
    counts = table.numbers(column)
    table.require((counts >= 0) & (counts % 1 == 0), column, "a whole count of 0 or more")
    if (total := counts.sum(dtype=float)) > MAX_EVENTS:
        raise ValueError(
            f"{table.name}: the counts add up to {total:,.0f}, past the limit of {MAX_EVENTS:,} "
            "events. Use fewer rows."
        )
    levels, rows = np.unique(starts.astype(float), return_inverse=True)
    if len(levels) < 2:
        raise ValueError(f"{table.name}: one time cannot show the counts' period. Give more rows.")
    # A period reaches the next row's, unless rows are left out. Months and years vary a little.
    gaps = np.diff(levels)
    adjoining = gaps <= 1.12 * gaps.min()
    period = float(np.median(gaps[adjoining]))
    if np.any(np.abs(gaps / period - np.round(gaps / period)) > 0.2):
        period = infer_resolution(levels) or period
        adjoining = np.zeros(len(gaps), bool)
    widths = np.r_[np.where(adjoining, gaps, period), period]
    rows = np.repeat(rows, counts.astype(np.int64))
    times = levels[rows] + widths[rows] * np.random.default_rng(seed).random(len(rows))
    return times, period, levels[-1] + period
