"""Simulate the stand-in's days, and make sessions of them."""

import datetime
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..data.jitter import root_seed
from ..data.sessions import Session, make_session
from ..numerics import Seed
from .calendar import DATES, chosen_dates
from .trades import TICK, simulate_trades
from .truth import Truth, draw_expected_events, draw_truth

FIRST_PRICE = 18_000  # yen
DAILY_VOLATILITY = 0.015  # of the log of the opening price


class SimulatedDay(NamedTuple):
    """One day's trades, and the model that generated them."""

    date: datetime.date
    truth: Truth
    trades: pd.DataFrame


def stand_in(dates: Iterable[Any] | None = None, *, seed: Seed = 0) -> list[Session]:
    """Synthetic sessions for the 122 Tokyo business days of January to June 2016, or some of them.

    Each is built from trades by the same filter as a real day, and has its `.truth`.

    Parameters
    ----------
    dates : date or list of dates, optional
        Which days. By default, all 122.
    seed : int or numpy.random.Generator, optional
        The source of randomness. The same seed gives the same result.

    Returns
    -------
    list of Session
    """
    seed = root_seed(seed)
    sessions = []
    for day in simulate_days(dates, seed):
        session = make_session(
            day.date,
            day.trades["second"],
            day.trades["price"],
            volumes=day.trades["volume"],
            contracts=day.trades["contract"],
            tick_size=TICK,
            seed=seed,
            synthetic=True,
            truth=day.truth,
        )
        sessions.append(session)
    return sessions


def simulate_days(dates: Iterable[Any] | None, seed: int) -> Iterator[SimulatedDay]:
    """Simulate the chosen days, one at a time and in order."""
    rng = np.random.default_rng(seed)
    expected_events = draw_expected_events(rng)
    returns = rng.normal(0, DAILY_VOLATILITY, len(DATES))
    opening_prices = FIRST_PRICE * np.exp(np.cumsum(returns))

    for date in chosen_dates(dates):
        # Each day has its own generator, so that it is the same whichever other days are made.
        day_rng = np.random.default_rng([seed, date.toordinal(), 1])
        truth = draw_truth(date, expected_events[date], day_rng)
        opening_ticks = round(opening_prices[DATES.index(date)] / TICK)
        yield SimulatedDay(date, truth, simulate_trades(date, truth, opening_ticks, day_rng))
