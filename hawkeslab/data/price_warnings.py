"""Warn of prices that would mislead the paper's filter."""

import datetime

import numpy as np

from ..alerts import warn
from ..numerics import Array, Whole

# Two bands of prices suggest two symbols if all of these hold.
SAMPLE_SIZE = 2000  # About this many prices are examined.
MIN_LEVELS = 6  # There are this many distinct prices, and at least two in each band.
MIN_GAP_TO_PRICE = 0.02  # The gap between the bands is over this share of the price,
MIN_GAP_TO_RANGE = 0.7  # and over this share of the day's range.
MIN_CROSSINGS = 6  # The price crosses the gap this many times.

MIN_CHANGES = 20  # Fewer changes of price say too little about the tick.
COMMON_MULTIPLES = {2, 5, 10, 100, 1000, 10_000}  # The true tick is often this many inferred ticks.


def warn_of_two_symbols(prices: Array, date: datetime.date) -> None:
    """Two symbols that no column tells apart still show, as two distant bands of prices."""
    stride = 1 + len(prices) // SAMPLE_SIZE
    if stride % 2 == 0:  # An even stride would see only one of two symbols that take turns.
        stride += 1
    sample = prices[::stride]
    levels = np.unique(sample)
    if len(levels) < MIN_LEVELS:
        return

    widest_gap = int(np.argmax(np.diff(levels)))
    low = levels[widest_gap]
    high = levels[widest_gap + 1]
    are_distant = high - low > max(MIN_GAP_TO_PRICE * abs(high), MIN_GAP_TO_RANGE * np.ptp(levels))
    are_bands = low > levels[0] and high < levels[-1]
    crossings = np.count_nonzero(np.diff(sample > low))
    if are_distant and are_bands and crossings >= MIN_CROSSINGS:
        warn(
            f"{date}: the price jumps back and forth between {low:g} and {high:g}, as if two "
            'symbols were mixed. If so, name their column, as in columns={"contract": "Name"}, '
            "or give each its own file."
        )


def warn_of_too_fine_tick(ticks: Whole, tick: float, date: datetime.date) -> None:
    """A few odd prices make the inferred tick too fine, and then the filter keeps every bounce."""
    multiple = _usual_multiple(ticks)
    if multiple is None:
        return
    usual = multiple * tick
    warn(
        f"{date}: some prices make the inferred tick {tick:g}, but most move in steps of "
        f'{usual:g}, so bid-ask bounce is kept. Pass tick_size={usual:g}, off_tick="drop" '
        f"to leave out the trades between ticks, or tick_size={tick:g} if it is right."
    )


def _usual_multiple(ticks: Whole) -> int | None:
    """The step, in ticks, of a coarser grid on which most new prices lie, if there is one."""
    changes = np.diff(ticks)
    new_prices = ticks[1:][changes != 0]
    if len(new_prices) < MIN_CHANGES:
        return None
    small_change = int(np.quantile(np.abs(changes[changes != 0]), 0.25, method="lower"))
    multiples = (COMMON_MULTIPLES | {small_change}) - {1}
    for multiple in sorted(multiples, reverse=True):
        on_coarse_grid = new_prices[new_prices % multiple == 0]
        needed = _convincing_share(multiple, len(new_prices)) * len(new_prices)
        if len(on_coarse_grid) > needed and np.ptp(on_coarse_grid) > 0:
            return int(np.gcd.reduce(on_coarse_grid))
    return None


def _convincing_share(multiple: int, count: int) -> float:
    """The share of `count` prices that must lie on a coarser grid, for chance not to explain it."""
    by_chance = 1 / multiple
    margin = 2 / np.sqrt(count)  # This is at least four standard errors.
    majority = 0.7 if multiple == 2 else 0.5
    return float(max(majority, by_chance + margin))
