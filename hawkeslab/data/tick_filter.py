"""The paper's filter, which tells trades that move the market from bid-ask bounce."""

import datetime
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..events import positive
from ..numerics import Array, Mask, Whole
from .price_grid import checked_prices, infer_tick, whole_ticks
from .price_warnings import warn_of_too_fine_tick

OffTick = Literal["raise", "drop"]
MAX_COARSEN = 1_000_000
DROP_REMEDY = 'If the tick is right, pass off_tick="drop" to leave those prices out.'


class Filtered(NamedTuple):
    """What the filter made of one day's prices."""

    tick_size: float
    ticks: Whole  # The prices, in steps of the grid on which the filter saw them.
    is_movement: Mask


def market_movements(prices: ArrayLike, tick_size: float | None = 5) -> Mask:
    """Mark the trades that move the market, rather than bounce between the bid and the ask.

    A trade is kept if its price change has the sign of the previous non-zero change, or is larger
    than one tick.

    Parameters
    ----------
    prices : array
        Of each trade, in order.
    tick_size : float or None, optional
        The smallest step of the price. None takes the coarsest grid that holds all prices.

    Returns
    -------
    ndarray of bool
    """
    values = checked_prices(prices)
    tick = infer_tick(values) if tick_size is None else positive("tick_size", tick_size)
    return find_movements(whole_ticks(values, tick))


def find_movements(ticks: Whole, one_tick: int = 1) -> Mask:
    """Apply the paper's rule to prices in whole steps, of which `one_tick` make a tick."""
    changed = np.flatnonzero(np.diff(ticks)) + 1
    change = ticks[changed] - ticks[changed - 1]
    previous_change = np.r_[0, change][:-1]
    continues = np.sign(change) == np.sign(previous_change)
    is_large = np.abs(change) > one_tick
    is_movement = np.zeros(len(ticks), dtype=bool)
    is_movement[changed] = continues | is_large
    return is_movement


def filter_trades(
    prices: Array, is_hidden: Mask, tick_size: float | None, coarsen: int, date: datetime.date
) -> Filtered:
    """Find the movements among one day's trades. Those of hidden orders may lie between ticks."""
    visible = prices[~is_hidden]
    tick = tick_size or infer_tick(visible)
    ticks = whole_ticks(visible, tick, DROP_REMEDY)
    if tick_size is None:
        warn_of_too_fine_tick(ticks, tick, date)

    one_tick = 1
    if is_hidden.any():
        finer_step = infer_tick(np.append(prices, tick))
        ticks = whole_ticks(prices, finer_step)
        one_tick = round(tick / finer_step)
    if coarsen > 1:
        ticks = ticks // (coarsen * one_tick)
        one_tick = 1
    return Filtered(tick, ticks, find_movements(ticks, one_tick))


def filter_quotes(mid_prices: Array, tick_size: float | None, coarsen: int) -> Filtered:
    """Find the movements among one day's quotes. They have no bounce, so every change counts."""
    # A mid-price moves by half a tick when one side moves by a whole tick.
    step = infer_tick(mid_prices) if tick_size is None else tick_size / 2
    ticks = whole_ticks(mid_prices, step, DROP_REMEDY) // coarsen
    is_movement = np.r_[False, np.diff(ticks) != 0]
    return Filtered(step, ticks, is_movement)


def check_off_tick(off_tick: OffTick, tick_size: float | None) -> None:
    if off_tick not in ("raise", "drop"):
        raise ValueError(f'off_tick is {off_tick!r}. Choose "raise" or "drop".')
    if off_tick == "drop" and tick_size is None:
        raise ValueError('off_tick="drop" needs to know the tick. Give tick_size= too.')
