"""Hide a day's market movements among trades that the paper's filter will throw away.

A bounce reverses the last change of price by one tick. A movement either repeats the last change
by one tick, or reverses it by two. So the filter keeps exactly the movements.
"""

import datetime
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..model.simulation import simulate
from ..numerics import Array, Mask, Whole
from .calendar import OPENING, SESSION_LENGTH, open_contracts
from .truth import ALPHA, BETA, Truth, is_halted

# These figures are the paper's.
TICK = 5  # yen
KEPT_SHARE = 0.03  # The filter keeps this share of the main contract's trades.
MAIN_VOLUME_SHARE = 0.91  # The main contract has this share of the volume.

# These are our own choices.
BOUNCE_SHARE = 0.25  # This share of the other trades bounces. The rest repeat the price.
REVERSAL_CHANCE = 0.1  # This share of the movements reverses the last change.
NEWS_REVERSAL_CHANCE = 0.05  # Bad news adds up to this much to the chance that a rise is reversed.
SCATTER = 20  # Other trades lie about this many seconds from a movement.
TICKS_PER_EXPIRY = 10  # Each later contract is this much cheaper.
SINGLE_LOT_SHARE = 0.12  # Volumes are geometric, and this share of them is 1.


class ContractTrades(NamedTuple):
    """Trades in order of time."""

    times: Array  # seconds since the opening
    ticks: Whole  # the prices
    expiries: Whole  # 0 for the main contract, 1 for the next to expire, and so on


def simulate_trades(
    date: datetime.date, truth: Truth, opening_ticks: int, rng: np.random.Generator
) -> pd.DataFrame:
    """One day's trades, with the columns "second", "price", "volume" and "contract"."""
    movements = _simulate_movements(truth, rng)
    main = _main_contract(truth, movements, opening_ticks, rng)
    later = _later_contracts(truth, movements, main, rng)

    times = np.concatenate([main.times, later.times])
    ticks = np.concatenate([main.ticks, later.ticks])
    expiries = np.concatenate([main.expiries, later.expiries])
    order = np.argsort(times, kind="stable")
    return pd.DataFrame(
        {
            "second": OPENING + np.round(times[order]).astype(np.int64),
            "price": TICK * ticks[order],
            "volume": rng.geometric(SINGLE_LOT_SHARE, len(order)),
            "contract": np.take(open_contracts(date), expiries[order]),
        }
    )


def _simulate_movements(truth: Truth, rng: np.random.Generator) -> Array:
    """The events of the Hawkes process. It starts afresh after a halt."""
    windows = [(0, SESSION_LENGTH)]
    if truth.halt:
        halt_start, halt_end = truth.halt
        windows = [(0, halt_start), (halt_end, SESSION_LENGTH)]
    parts = [simulate(truth.mu, ALPHA, BETA, window, seed=rng).times for window in windows]
    return np.concatenate(parts)


def _main_contract(
    truth: Truth, movements: Array, opening_ticks: int, rng: np.random.Generator
) -> ContractTrades:
    other_count = int(len(movements) * (1 / KEPT_SHARE - 1))
    others = _times_near(movements, other_count, truth, rng)
    draws = rng.random(len(movements))
    is_bounce = rng.random(len(others)) < BOUNCE_SHARE
    is_reversal = _reversals(truth, movements, others[is_bounce], draws)

    # The day opens with a trade and a bounce, so that the first movement has a change to follow.
    times = np.concatenate([[0, 0], movements, others])
    sizes = np.concatenate([[0, 1], np.where(is_reversal, 2, 1), np.where(is_bounce, 1, 0)])
    turns = np.concatenate([[False, True], is_reversal, is_bounce])

    order = np.argsort(times, kind="stable")
    directions = np.cumprod(np.where(turns[order], -1, 1))
    ticks = opening_ticks + np.cumsum(sizes[order] * directions)
    return ContractTrades(times[order], ticks, expiries=np.zeros(len(times), dtype=np.int64))


def _later_contracts(
    truth: Truth, movements: Array, main: ContractTrades, rng: np.random.Generator
) -> ContractTrades:
    """Trades in the next two contracts, whose prices follow the main contract's."""
    count = int(len(main.times) * (1 / MAIN_VOLUME_SHARE - 1))
    times = _times_near(movements, count, truth, rng)
    expiries = rng.integers(1, 3, len(times))
    last_main_trade = np.searchsorted(main.times, times, side="right") - 1
    ticks = main.ticks[last_main_trade] - TICKS_PER_EXPIRY * expiries
    return ContractTrades(times, ticks, expiries)


def _times_near(movements: Array, count: int, truth: Truth, rng: np.random.Generator) -> Array:
    """Up to `count` sorted times near the movements, since trading is busy when prices move."""
    centres = rng.choice(movements, count)
    times = np.abs(centres + rng.laplace(0, SCATTER, count))
    is_open = (times < SESSION_LENGTH) & ~is_halted(times, truth.halt)
    return np.sort(times[is_open])


def _reversals(truth: Truth, movements: Array, bounces: Array, draws: Array) -> Mask:
    """Which movements reverse the last change. `draws` has a uniform number for each of them."""
    news = np.zeros(len(movements))
    for shock in truth.shocks:
        news = news + shock(movements)
    news_strength = news / (1 + news)  # from 0 to 1
    bounces_before = np.diff(np.searchsorted(bounces, movements), prepend=0)

    is_reversal = np.zeros(len(movements), dtype=bool)
    is_rising = False  # The opening bounce is a fall.
    for i in range(len(movements)):
        if bounces_before[i] % 2 == 1:
            is_rising = not is_rising
        chance = REVERSAL_CHANCE
        if is_rising:
            chance += NEWS_REVERSAL_CHANCE * news_strength[i]
        if draws[i] < chance:
            is_reversal[i] = True
            is_rising = not is_rising
    return is_reversal
