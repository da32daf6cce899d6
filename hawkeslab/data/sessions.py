"""From one day's trades to events: the hours, the busiest contract, the filter and the jitter."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..events import Events, positive
from ..numerics import Array, Mask, Seed
from .hours import DAY_SECONDS, HOURS, Hours, trading_hours
from .jitter import clock_step, jittered_times
from .kept_rows import KeptRows
from .packing import PackedTrades
from .price_grid import checked_prices, on_grid
from .price_warnings import warn_of_two_symbols
from .tick_filter import Filtered, OffTick, check_off_tick, filter_quotes, filter_trades

FINEST_JITTER = 1e-7  # A finer clock step, in seconds, holds too few floats to draw times again.
CLOSING_DELAY = 60  # Trades may be stamped up to this many seconds after an early close.


class TooFewMovements(ValueError):
    """A day has too few market movements to make a session."""


@dataclass(frozen=True, eq=False)
class Session:
    """One trading day of one contract.

    `prices`, `trade_times` and `kept` cover every trade within the hours, in execution order.
    They are stored compressed, so that months of sessions stay small: each use unpacks a copy.

    Attributes
    ----------
    events
        The market movements, jittered, in seconds since the opening.
    tick_size
        The step of the price. For quotes, it is the step of the mid-price.
    dropped
        The number of rows left out at each step. These and len(events) add up to the day's rows.
    truth
        The parameters that generated a synthetic day.
    coarsen
        The step of the grid on which the filter saw the prices, in ticks.
    exchange
        "TAIFEX" or "SGX", for days from their files.
    """

    date: datetime.date
    events: Events
    tick_size: float
    contract: str
    dropped: dict[str, int]
    _trades: PackedTrades = field(repr=False)
    synthetic: bool = False
    truth: Any = field(default=None, repr=False)
    coarsen: int = 1
    exchange: str = ""

    @property
    def prices(self) -> Array:
        """The price of each trade, or the mid-price of each quote."""
        return self._trades.prices()

    @property
    def trade_times(self) -> Array:
        """Seconds since the opening, as stamped: without jitter."""
        return self._trades.times()

    @property
    def kept(self) -> Mask:
        """True for each trade that became an event."""
        return self._trades.kept()


def make_session(
    date: datetime.date,
    times: ArrayLike,
    prices: ArrayLike,
    *,
    volumes: ArrayLike | None = None,
    contracts: ArrayLike = "",
    hours: Any = HOURS,
    tick_size: float | None = None,
    resolution: float | None = None,
    seed: Seed = 0,
    quotes: bool = False,
    hidden: ArrayLike = False,
    dropped: Mapping[str, int] | None = None,
    synthetic: bool = False,
    truth: Any = None,
    off_tick: OffTick = "raise",
    coarsen: int = 1,
    closes: Mapping[Any, float] | None = None,
) -> Session:
    """Turn one day's trades into a Session. Real and synthetic days both come through here.

    The options that are not listed here are those of `read_sessions`.

    Parameters
    ----------
    times : array
        Seconds since midnight. Trades with equal stamps must be in the order of execution. If the
        hours span midnight, the times up to the close are those of the day after `date`.
    volumes, contracts : array, optional
        One for each trade. Without volumes, every trade counts as 1.
    quotes : bool
        Whether `prices` are mid-prices. Those have no bounce, so every change is an event.
    hidden : array of bool, optional
        The trades of hidden orders, which may lie between ticks.
    dropped : dict, optional
        The number of rows that the caller has already left out, for each reason.
    closes : dict, optional
        The early close of each contract that may expire today. It applies if trading ends there.
    """
    check_off_tick(off_tick, tick_size)
    if tick_size is not None:
        tick_size = positive("tick_size", tick_size)
    span = trading_hours(hours)
    trades = _as_trades(date, times, prices, volumes, contracts, hidden, span)

    # 1. Choose the rows, and put them in order of time.
    kept = KeptRows(np.arange(len(trades.times)), dict(dropped or {}))
    kept.drop(~span.contain(trades.times), "outside hours")
    if not len(kept.rows):
        raise TooFewMovements(f"{date} has no trade from {hours[0]} to {hours[1]}")
    contract = _keep_busiest_contract(trades, kept)
    if closes and contract in closes:
        span = _close_early(trades, kept, span, closes[contract])
    if off_tick == "drop" and tick_size is not None:
        _drop_between_ticks(date, trades, kept, step=tick_size / 2 if quotes else tick_size)
    rows = kept.rows[np.argsort(trades.times[kept.rows], kind="stable")]
    stamps = np.round(trades.times[rows] - span.opening, 9)
    day_prices = trades.prices[rows]

    # 2. Find the market movements among them.
    filtered = _filter(date, day_prices, trades.is_hidden[rows], tick_size, coarsen, quotes)

    # 3. Jitter the movements, so that no two have the same time.
    step = clock_step(stamps) if resolution is None else positive("resolution", resolution)
    events = _as_events(date, stamps[filtered.is_movement], span, step, seed, synthetic)

    return Session(
        date=date,
        events=events,
        tick_size=filtered.tick_size,
        contract=str(contract),
        dropped=kept.dropped | _dropped_by_filter(filtered),
        _trades=PackedTrades(stamps, day_prices, filtered.is_movement),
        synthetic=synthetic,
        truth=truth,
        coarsen=coarsen,
    )


class _Trades(NamedTuple):
    """All of a day's rows, as arrays of one length."""

    times: Array  # Seconds since the midnight before the opening.
    prices: Array
    volumes: Array
    contracts: np.ndarray
    is_hidden: Mask


def _as_trades(
    date: datetime.date,
    times: ArrayLike,
    prices: ArrayLike,
    volumes: ArrayLike | None,
    contracts: ArrayLike,
    hidden: ArrayLike,
    hours: Hours,
) -> _Trades:
    seconds = np.asarray(times, dtype=float)
    values = checked_prices(prices)
    if seconds.shape != values.shape or not np.isfinite(seconds).all():
        raise ValueError(f"{date}: give one finite time for each of the {len(values):,} prices.")
    if hours.span_midnight:
        seconds = np.where(hours.after_midnight(seconds), seconds + DAY_SECONDS, seconds)
    return _Trades(
        times=seconds,
        prices=values,
        volumes=np.broadcast_to(1 if volumes is None else volumes, seconds.shape),
        contracts=np.broadcast_to(contracts, seconds.shape),
        is_hidden=np.broadcast_to(np.asarray(hidden, dtype=bool), seconds.shape),
    )


def _keep_busiest_contract(trades: _Trades, kept: KeptRows) -> Any:
    """Keep only the contract with the most volume, and return it."""
    contracts = trades.contracts[kept.rows]
    names = np.unique(contracts)
    codes = np.searchsorted(names, contracts)  # This is far quicker than return_inverse=True.
    volume_of_each = np.bincount(codes, weights=np.abs(trades.volumes[kept.rows]))
    busiest = np.argmax(volume_of_each)
    kept.drop(codes != busiest, "other contracts")
    return names[busiest]


def _close_early(trades: _Trades, kept: KeptRows, hours: Hours, time_of_day: float) -> Hours:
    """End the hours at this time, if trading did end there. Return the hours that apply."""
    close = hours.opening + (time_of_day - hours.opening) % DAY_SECONDS
    times = trades.times[kept.rows]
    shortens_the_day = times.min() < close < hours.closing
    trading_ended = times.max() < close + CLOSING_DELAY
    if not (shortens_the_day and trading_ended):
        return hours
    kept.drop(times > close, "outside hours")
    return Hours(hours.opening, close)


def _drop_between_ticks(date: datetime.date, trades: _Trades, kept: KeptRows, step: float) -> None:
    is_allowed = on_grid(trades.prices[kept.rows] / step) | trades.is_hidden[kept.rows]
    kept.drop(~is_allowed, "between ticks")
    if not len(kept.rows):
        raise ValueError(f"{date}: no price is a multiple of {step:g}. Correct tick_size.")


def _filter(
    date: datetime.date,
    prices: Array,
    is_hidden: Mask,
    tick_size: float | None,
    coarsen: int,
    quotes: bool,
) -> Filtered:
    warn_of_two_symbols(prices, date)
    try:
        if quotes:
            filtered = filter_quotes(prices, tick_size, coarsen)
        else:
            filtered = filter_trades(prices, is_hidden, tick_size, coarsen, date)
    except ValueError as error:
        raise ValueError(f"{date}: {error}") from None
    movements = np.count_nonzero(filtered.is_movement)
    if movements < 2:
        raise TooFewMovements(f"{date} has {movements} movement(s) in {len(prices):,} trades")
    return filtered


def _dropped_by_filter(filtered: Filtered) -> dict[str, int]:
    changes = int(np.count_nonzero(np.diff(filtered.ticks)))
    movements = int(np.count_nonzero(filtered.is_movement))
    return {
        "price unchanged": len(filtered.ticks) - changes,
        "bid-ask bounce": changes - movements,
    }


def _as_events(
    date: datetime.date, stamps: Array, hours: Hours, step: float, seed: Seed, synthetic: bool
) -> Events:
    """Make Events of stamps that count seconds since the opening, on a clock with this step."""
    window = (0.0, hours.closing - hours.opening)
    events = Events(
        jittered_times(stamps, step, window, seed, date),
        window,
        seed=seed,
        resolution=step,
        origin=np.datetime64(date, "s") + np.timedelta64(round(hours.opening), "s"),
        label=f"{date}, synthetic stand-in" if synthetic else str(date),
    )
    has_ties = (np.diff(stamps) == 0).any()
    if has_ties and step > FINEST_JITTER:
        # With these, an analysis can draw the jitter again and see whether it matters.
        events.centres = stamps
        events.widths = step
    return events
