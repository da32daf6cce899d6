"""The paper's filter: which trades move the market, and which only bounce. All in whole ticks."""

from datetime import date
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ..alerts import warn
from ..events import positive
from ..numerics import Array, Mask, Whole

OffTick = Literal["raise", "drop"]
PAPERS_SHARE = 0.03  # of its trades pass the filter
MAX_COARSEN = 1_000_000
DROP = ' If the tick is right, pass off_tick="drop" to leave those prices out.'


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
    tick = _price_grid(values) if tick_size is None else positive("tick_size", tick_size)
    return _movements(_whole_ticks(values, tick), one_tick=1)


def filter_day(
    prices: Array, tick_size: float | None, coarsen: int, quotes: bool, hidden: Mask, date: date
) -> tuple[float, Whole, Mask]:
    """The tick size, the prices as whole steps of the grid, and the mask of movements."""
    tick = None if tick_size is None else positive("tick_size", tick_size)
    _doubt_one_market(prices, date)
    if quotes:
        grid = tick / 2 if tick else _price_grid(prices)  # a mid-price moves by half ticks
        ticks = _whole_ticks(prices, grid, DROP) // coarsen
        return grid, ticks, np.r_[False, np.diff(ticks) != 0]
    visible = prices[~hidden]
    tick = tick or _price_grid(visible)
    ticks = _whole_ticks(visible, tick, DROP)
    if tick_size is None:
        _doubt_tick(ticks, tick, date)
    one_tick = 1
    if hidden.any():
        grid = _price_grid(np.r_[prices, tick])
        ticks, one_tick = _whole_ticks(prices, grid), round(tick / grid)
    if coarsen > 1:
        ticks, one_tick = ticks // (coarsen * one_tick), 1
    return tick, ticks, _movements(ticks, one_tick)


def doubt_grid(sessions: list[Any]) -> None:
    """The filter drops only a bounce of one tick. Where ticks are tiny, the bounce is wider."""
    kept = sum(len(session.events) for session in sessions)
    filtered = sum(s.dropped["price unchanged"] + s.dropped["bid-ask bounce"] for s in sessions)
    # With few trades a day, the price really does move between most of them.
    if kept > 4 * PAPERS_SHARE * (kept + filtered) and kept + filtered > 1000 * len(sessions):
        sample = sessions[:: 1 + len(sessions) // 6]
        k, share = _suggested_coarsening([np.round(s.prices / s.tick_size) for s in sample])
        warn(
            f"The filter keeps {kept / (kept + filtered):.0%} of the trades, and in the paper "
            f"{PAPERS_SHARE:.0%}. Ticks this fine let the bid-ask bounce through. Pass coarsen={k} "
            f"for a coarser grid, on which it keeps about {share:.1%}, or coarsen=1 to keep this."
        )


def _suggested_coarsening(days: list[Array]) -> tuple[int, float]:
    """The k at which the filter comes nearest to the paper's share, and its share then.

    days: each day's prices, in ticks.
    """
    changes = [ticks[np.diff(ticks, prepend=np.nan) != 0] for ticks in days]
    trades, shares = sum(map(len, days)), {}
    for k in np.unique(np.geomspace(2, MAX_COARSEN, 150).round()).tolist():
        kept = sum(_movements((ticks // k).astype(np.int64), 1).sum() for ticks in changes)
        shares[int(k)] = max(kept, 1) / trades
        if kept <= PAPERS_SHARE * trades:
            break
    return min(shares.items(), key=lambda pair: abs(np.log(pair[1] / PAPERS_SHARE)))


def check_off_tick(off_tick: OffTick, tick_size: float | None) -> None:
    if off_tick not in ("raise", "drop"):
        raise ValueError(f'off_tick is {off_tick!r}. Choose "raise" or "drop".')
    if off_tick == "drop" and tick_size is None:
        raise ValueError('off_tick="drop" needs to know the tick. Give tick_size= too.')


def _movements(ticks: Whole, one_tick: int) -> Mask:
    moved = np.flatnonzero(np.diff(ticks)) + 1
    change = ticks[moved] - ticks[moved - 1]
    previous = np.r_[0, change][:-1]
    kept = np.zeros(len(ticks), dtype=bool)
    kept[moved] = (np.sign(change) == np.sign(previous)) | (np.abs(change) > one_tick)
    return kept


def checked_prices(prices: ArrayLike) -> Array:
    values = np.asarray(prices)
    if values.dtype == np.float32:  # by way of text, so that 1313.8 does not become 1313.80005
        values = values.astype(str)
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
    # The slack allows for floating-point error alone. Past 10¹² steps, that hides the grid.
    size = np.abs(steps)
    return np.asarray((np.abs(steps - np.round(steps)) <= 1e-6 + 1e-14 * size) & (size < 1e12))


def _price_grid(prices: Array) -> float:
    """The largest decimal step of which every price is a multiple."""
    levels = np.unique(prices[prices != 0])
    for decimals in range(11):
        steps = levels * 10.0**decimals
        if on_grid(steps).all() and np.round(steps).all():
            return float(max(np.gcd.reduce(np.round(steps).astype(np.int64)), 1) / 10**decimals)
    raise ValueError("The prices lie on no grid of ticks. Round them to the market's tick size.")


def _whole_ticks(prices: Array, tick: float, remedy: str = "") -> Whole:
    steps = prices / tick
    off = np.flatnonzero(~on_grid(steps))
    if len(off):
        raise ValueError(
            f"{len(off):,} prices are not multiples of the tick size {tick:g}; the first is "
            f"{prices[off[0]]:.12g}, at position {off[0]}. Give this market's tick_size, or "
            f"tick_size=None to infer it.{remedy}"
        )
    return np.round(steps).astype(np.int64)


def _doubt_one_market(prices: Array, date: date) -> None:
    """Two symbols that no column tells apart still show, as two distant bands of prices."""
    sample = prices[:: 1 + len(prices) // 2000 | 1]  # an odd stride, in case they take turns
    levels = np.unique(sample)
    if len(levels) >= 6:
        cut = int(np.argmax(np.diff(levels)))
        low, high = levels[cut : cut + 2]
        distant = high - low > max(0.02 * abs(high), 0.7 * np.ptp(levels))
        if distant and 1 <= cut < len(levels) - 2 and np.diff(sample > low).sum() >= 6:
            warn(
                f"{date}: the price leaps to and fro between {low:g} and {high:g}, as if two "
                'symbols were mixed. If so, name their column, as in columns={"contract": "Name"}, '
                "or give each its own file."
            )


def _doubt_tick(ticks: Whole, tick: float, date: date) -> None:
    """A few odd prices make the inferred tick too fine, and then every bounce is kept."""
    changes = np.diff(ticks)
    moved = ticks[1:][changes != 0]
    if len(moved) < 20:
        return
    typical = int(np.quantile(np.abs(changes[changes != 0]), 0.25, method="lower"))
    for multiple in sorted({10000, 1000, 100, 10, 5, 2, typical} - {1}, reverse=True):
        # By chance, one price in `multiple` would lie on the coarser grid.
        on = moved[moved % multiple == 0]
        clear = max(0.7 if multiple == 2 else 0.5, 1 / multiple + 2 / np.sqrt(len(moved)))
        if len(on) > clear * len(moved) and np.ptp(on) > 0:
            usual = int(np.gcd.reduce(on)) * tick
            warn(
                f"{date}: some prices make the inferred tick {tick:g}, but most move in steps of "
                f'{usual:g}, so bid-ask bounce is kept. Pass tick_size={usual:g}, off_tick="drop" '
                f"to leave out the trades between ticks, or tick_size={tick:g} if it is right."
            )
            return
