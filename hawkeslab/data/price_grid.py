"""Check prices, and express them as whole numbers of ticks."""

import numpy as np
from numpy.typing import ArrayLike

from ..numerics import Array, Mask, Whole

MAX_DECIMALS = 10  # of a tick size
MAX_TICKS = 1e12  # In a larger number of ticks, floating-point error hides the grid.


def checked_prices(prices: ArrayLike) -> Array:
    """The prices as a flat array of finite floats."""
    values = np.asarray(prices)
    if values.dtype == np.float32:
        values = values.astype(str)  # Going through text keeps 1313.8 from becoming 1313.80005.
    try:
        values = values.astype(float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"prices must be numbers: {error}.") from None
    if values.ndim != 1:
        raise ValueError(f"prices has shape {values.shape}. Give one flat list of prices.")
    bad = np.flatnonzero(~np.isfinite(values))
    if len(bad):
        raise ValueError(f"The price at position {bad[0]} is {values[bad[0]]}. Remove that trade.")
    return values


def on_grid(steps: Array) -> Mask:
    """Which values are whole numbers, apart from floating-point error."""
    size = np.abs(steps)
    error = np.abs(steps - np.round(steps))
    tolerance = 1e-6 + 1e-14 * size
    return np.asarray((error <= tolerance) & (size < MAX_TICKS))


def infer_tick(prices: Array) -> float:
    """The largest decimal step of which every price is a multiple."""
    levels = np.unique(prices[prices != 0])
    for decimals in range(MAX_DECIMALS + 1):
        steps = levels * 10.0**decimals
        rounded = np.round(steps)
        if on_grid(steps).all() and (rounded != 0).all():
            divisor = max(np.gcd.reduce(rounded.astype(np.int64)), 1)
            return float(divisor / 10**decimals)
    raise ValueError("The prices lie on no grid of ticks. Round them to the market's tick size.")


def whole_ticks(prices: Array, tick: float, further_remedy: str = "") -> Whole:
    """Each price as a number of ticks. A price between two ticks is an error."""
    steps = prices / tick
    off_grid = np.flatnonzero(~on_grid(steps))
    if len(off_grid):
        first = off_grid[0]
        raise ValueError(
            f"{len(off_grid):,} prices are not multiples of the tick size {tick:g}; the first is "
            f"{prices[first]:.12g}, at position {first}. Give this market's tick_size, or "
            f"tick_size=None to infer it. {further_remedy}".strip()
        )
    return np.round(steps).astype(np.int64)
