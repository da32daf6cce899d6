"""From one day's trades to events: the hours, the busiest contract, the filter and the jitter."""

import datetime
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..events import Events, positive, whole
from ..events.clock import infer_resolution, jitter, read_clock
from ..numerics import Array, Mask, Seed
from .tick_filter import MAX_COARSEN, OffTick, check_off_tick, checked_prices, filter_day, on_grid


class PackedTrades:
    """Prices become positions in a list of levels, and sorted times become gaps in clock steps."""

    def __init__(self, times: Array, prices: Array, kept: Mask) -> None:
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

    def kept(self) -> Mask:
        return _unpack(*self._kept).astype(bool)


def _pack(counts: np.ndarray) -> tuple[bytes, np.dtype[Any]]:
    narrow = counts.astype(np.min_scalar_type(counts.max()))
    packer = zlib.compressobj(1, strategy=zlib.Z_RLE)  # much faster than looking for repeats
    return packer.compress(narrow.tobytes()) + packer.flush(), narrow.dtype


def _unpack(data: bytes, dtype: np.dtype[Any]) -> np.ndarray:
    return np.frombuffer(zlib.decompress(data), dtype)


HOURS = ("09:00", "15:10")

FINEST_JITTER = 1e-7  # seconds. Within a finer step there are too few floats to draw times again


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
        The step of the price. For quotes, that of the mid-price.
    dropped
        The rows left out at each step. With len(events) they add up to the day's rows.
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

    times: seconds since midnight. Trades with equal stamps must be in execution order.
    hours: if they span midnight, the times up to the close are those of the day after `date`.
    volumes, contracts: one for each trade. Without volumes, every trade counts as 1.
    quotes: `prices` are mid-prices. They have no bounce, so every change is an event.
    hidden: marks the trades that may lie between ticks, as those of hidden orders do.
    dropped: the rows that the caller has already left out, by reason.
    off_tick: "drop" leaves out the trades that are no multiple of `tick_size`.
    coarsen: the filter sees prices on a grid of this many ticks.
    closes: for contracts that may expire today, their early close. It holds if trading ends there.
    """
    check_off_tick(off_tick, tick_size)
    opening, closing = trading_hours(hours)
    stamps, values = np.asarray(times, dtype=float), checked_prices(prices)
    if stamps.shape != values.shape or not np.isfinite(stamps).all():
        raise ValueError(f"{date}: give one finite time for each of the {len(values):,} prices.")
    if closing > 86400:
        stamps = stamps + 86400 * after_midnight(stamps, (opening, closing))
    rows = np.flatnonzero((stamps >= opening) & (stamps <= closing))
    counts = {**(dropped or {}), "outside hours": len(stamps) - len(rows)}
    if not len(rows):
        raise TooFewMovements(f"{date} has no trade from {hours[0]} to {hours[1]}")

    names = np.broadcast_to(contracts, stamps.shape)[rows]
    sizes = np.broadcast_to(1 if volumes is None else volumes, stamps.shape)[rows]
    listed = np.unique(names)
    index = np.searchsorted(listed, names)  # far quicker than return_inverse
    busiest = np.argmax(np.bincount(index, weights=np.abs(sizes)))
    counts["other contracts"] = int(np.sum(index != busiest))
    rows = rows[index == busiest]
    early = opening + ((closes or {}).get(listed[busiest], closing) - opening) % 86400
    if stamps[rows].min() < early < closing and stamps[rows].max() < early + 60:
        counts["outside hours"] += int(np.sum(stamps[rows] > early))
        rows, closing = rows[stamps[rows] <= early], early
    if off_tick == "drop" and tick_size is not None:
        grid = positive("tick_size", tick_size) / (2 if quotes else 1)
        fine = on_grid(values[rows] / grid) | np.broadcast_to(hidden, stamps.shape)[rows]
        counts["between ticks"], rows = int(np.sum(fine == 0)), rows[fine != 0]
        if not len(rows):
            raise ValueError(f"{date}: no price is a multiple of {grid:g}. Correct tick_size.")
    rows = rows[np.argsort(stamps[rows], kind="stable")]
    stamps, values = np.round(stamps[rows] - opening, 9), values[rows]

    try:
        between = np.broadcast_to(hidden, np.shape(times))[rows].astype(bool)
        tick, ticks, kept = filter_day(values, tick_size, coarsen, quotes, between, date)
    except ValueError as error:
        raise ValueError(f"{date}: {error}") from None
    counts["price unchanged"] = len(ticks) - int(np.count_nonzero(np.diff(ticks)))
    counts["bid-ask bounce"] = len(ticks) - counts["price unchanged"] - int(kept.sum())
    if kept.sum() < 2:
        raise TooFewMovements(f"{date} has {kept.sum()} movement(s) in {len(kept):,} trades")

    window = (0.0, closing - opening)
    step = _clock_step(stamps) if resolution is None else positive("resolution", resolution)
    # Seeding by date makes a day's events the same whichever other days are read with it.
    rng = np.random.default_rng([root_seed(seed), date.toordinal()])
    events = Events(
        _spread(stamps[kept], step, window, rng),
        window,
        resolution=step,
        origin=np.datetime64(date, "s") + np.timedelta64(round(opening), "s"),
        label=f"{date}, synthetic stand-in" if synthetic else str(date),
    )
    has_ties = not np.diff(stamps[kept]).all()
    if has_ties and step > FINEST_JITTER:
        events.centres, events.widths = stamps[kept], step
    packed = PackedTrades(stamps, values, kept)
    return Session(
        date, events, tick, str(listed[busiest]), counts, packed, synthetic, truth, coarsen
    )


def check_options(
    hours: Any, tick_size: float | None, seed: Seed, coarsen: int | None
) -> tuple[tuple[float, float] | None, float | None, int, int]:
    """These options of `read_sessions`, in the form in which it uses them."""
    return (
        None if hours is HOURS or hours is None else trading_hours(hours),
        None if tick_size is None else positive("tick_size", tick_size),
        root_seed(seed),
        1 if coarsen is None else whole("coarsen", coarsen, 1, MAX_COARSEN),
    )


def trading_hours(hours: Any) -> tuple[float, float]:
    """The opening and the close, in seconds since the midnight before the opening."""
    edges = [read_clock(edge) for edge in np.ravel(hours)]
    opening, closing = edges if len(edges) == 2 else (None, None)
    if opening is None or closing is None or opening == 86400:
        raise ValueError(
            f'hours is {hours!r}. Give the opening and a later close, such as ("09:00", "15:10"), '
            'or ("17:00", "16:00") for a close on the next day. Midnight as a close is "24:00".'
        )
    return float(opening), float(closing + 86400 if closing <= opening else closing)


def after_midnight(seconds: Array, hours: tuple[float, float]) -> Mask:
    """Which times of day belong to a session that opened on the day before."""
    return (seconds < hours[0]) & (seconds <= hours[1] - 86400) & (hours[1] > 86400)


def root_seed(seed: Seed) -> int:
    """One whole number that, with a date, seeds that day's jitter."""
    if seed is None or isinstance(seed, np.random.Generator):
        return int(np.random.default_rng(seed).integers(2**63))
    return whole("seed", seed, 0, 2**128)


def _clock_step(stamps: Array) -> float:
    step = infer_resolution(stamps, float(np.spacing(86400.0)))
    # A thin day can fall on a 2 s or 5 s grid by chance. Only whole minutes are believed.
    if step > 1 and step % 60:
        return next(10.0**-k for k in range(10) if k == 9 or on_grid(np.array(step * 10**k)))
    return step or 1e-9


def _spread(
    stamps: Array, step: float, window: tuple[float, float], rng: np.random.Generator
) -> Array:
    """Jitter and sort. Within a nanosecond there are so few floats that two draws can agree."""
    times = np.sort(jitter(stamps, step, window, rng))
    # Positive floats are ordered as their bits are, so this parts ties by the least amount.
    rank = np.arange(len(times))
    bits = np.maximum.accumulate(times.view(np.int64) - rank)
    last = np.float64(window[1]).view(np.int64) - rank[-1]
    return np.asarray((np.minimum(bits, last) + rank).view(np.float64))
