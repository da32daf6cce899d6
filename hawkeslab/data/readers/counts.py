"""Turn a count for each period into event times."""

from typing import NamedTuple

import numpy as np

from ...events import MAX_EVENTS
from ...events.clock import infer_resolution
from ...numerics import Array, Seed
from .table import Table

UNEVEN = 1.12  # the longest month over the shortest, with a little to spare


class Spread(NamedTuple):
    """Events that were placed at random within their periods."""

    times: Array
    centres: Array  # the middle of each event's period
    period: float  # the usual length of one
    window: tuple[float, float]  # from the start of the first period to the end of the last


def spread_counts(table: Table, column: int, starts: np.ndarray, seed: Seed) -> Spread:
    """Place each row's count uniformly in the period that starts at its time."""
    counts = table.numbers(column)
    table.require((counts >= 0) & (counts % 1 == 0), column, "a whole count of 0 or more")
    total = counts.sum(dtype=float)
    if total > MAX_EVENTS:
        raise ValueError(
            f"{table.name}: the counts add up to {total:,.0f}, past the limit of {MAX_EVENTS:,} "
            "events. Use fewer rows."
        )
    distinct, period_of_row = np.unique(starts.astype(float), return_inverse=True)
    if len(distinct) < 2:
        raise ValueError(f"{table.name}: one time cannot show the counts' period. Give more rows.")
    period, lengths = _periods(distinct)

    period_of_event = np.repeat(period_of_row, counts.astype(np.int64))
    opens = distinct[period_of_event]
    lasts = lengths[period_of_event]
    times = opens + lasts * np.random.default_rng(seed).random(len(opens))
    return Spread(times, opens + lasts / 2, period, (distinct[0], distinct[-1] + period))


def _periods(starts: Array) -> tuple[float, Array]:
    """The usual length, and that of each period. One reaches the next, unless rows are left out."""
    gaps = np.diff(starts)
    reaches_the_next = gaps <= UNEVEN * gaps.min()
    period = float(np.median(gaps[reaches_the_next]))
    are_whole_periods = np.all(np.abs(gaps / period - np.round(gaps / period)) <= 0.2)
    if not are_whole_periods:  # even the shortest gap skips some periods
        period = infer_resolution(starts) or period
        return period, np.full(len(starts), period)
    return period, np.append(np.where(reaches_the_next, gaps, period), period)
