"""A synthetic stand-in for the paper's Nikkei 225 mini trades, which are proprietary.

From the paper it takes only descriptive figures: the calendar, the events a day, the share of
trades kept, the busiest contract's share of volume, and the branching ratio. Every shape and time
scale is our own choice, not tuned to the paper's tables. Results on it say nothing of the Nikkei.
"""

import datetime
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path
from statistics import NormalDist
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .data.sessions import Session, make_session, root_seed
from .model.simulation import NewsShock, simulate
from .numerics import Array, Seed

HOLIDAYS = [f"2016-{x}" for x in ("01-11", "02-11", "03-21", "04-29", "05-03", "05-04", "05-05")]
DATES = list(pd.bdate_range("2016-01-04", "2016-06-30", freq="C", holidays=HOLIDAYS).date)
OPENING, LENGTH, TICK = 9 * 3600, 22200, 5

# The paper's descriptive figures.
MEAN_EVENTS, FEWEST_EVENTS, MOST_EVENTS = 2090, 465, 18505
KEPT_SHARE, MAIN_VOLUME_SHARE = 0.03, 0.91
ALPHA = (0.25, 0.16)  # their sum is the paper's 0.41; the split is ours

# Our choices. A news day has its expected events, and shocks: (seconds after 09:00, decay, weight).
BETA = (2.0, 0.1)
NEWS = {
    datetime.date(2016, 1, 29): (9000, [(13080, 500, 4), (15600, 900, 1)]),
    datetime.date(2016, 4, 28): (6000, [(10860, 300, 8), (12660, 600, 1)]),
    datetime.date(2016, 6, 24): (MOST_EVENTS, [(9600, 1500, 3), (13200, 400, 6), (14280, 900, 3)]),
}
HALTS = {datetime.date(2016, 6, 24): (13680, 14280)}
EXPIRIES = [datetime.date(2016, 3, 11), datetime.date(2016, 6, 10)]
CONTRACTS = [201603, 201606, 201609, 201612, 201703]


@dataclass(frozen=True, eq=False)
class Truth:
    """What generated one day. Times are seconds since the opening."""

    level: float
    rush: float  # how many times the level is added at the opening
    waves: Array  # rows of amplitude, period and phase: slow swings of log μ
    shocks: list[NewsShock]
    halt: tuple[int, int] | None
    alpha: tuple[float, float] = ALPHA
    beta: tuple[float, float] = BETA

    def mu(self, t: ArrayLike) -> Array:
        """The true background rate, per second."""
        t = np.asarray(t, dtype=float)
        swing = sum(a * np.sin(2 * np.pi * t / period + phase) for a, period, phase in self.waves)
        shape = (1 + self.rush * np.exp(-t / 1200)) * np.exp(swing)
        shape = shape + sum(shock(t) for shock in self.shocks)
        return np.asarray(self.level * shape * ~_within(t, self.halt))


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
    return [
        make_session(
            date,
            trades["second"],
            trades["price"],
            volumes=trades["volume"],
            contracts=trades["contract"],
            tick_size=TICK,
            seed=seed,
            synthetic=True,
            truth=truth,
        )
        for date, truth, trades in _days(dates, seed)
    ]


def write_jpx(
    folder: str | Path,
    dates: Iterable[Any] | None = None,
    *,
    layout: Literal["old", "new"] = "new",
    seed: Seed = 0,
) -> list[Path]:
    """Write the stand-in's trades as monthly files in JPX's layout, before or since July 2022.

    Parameters
    ----------
    folder : str or Path
        Where to write.
    dates : date or list of dates, optional
        Which days. By default, all 122.
    layout : {"new", "old"}, optional
        Since July 2022, or before.
    seed : int or numpy.random.Generator, optional
        The source of randomness. The same seed gives the same result.

    Returns
    -------
    list of Path
        The files written.
    """
    if layout not in ("old", "new"):
        raise ValueError(f'layout is {layout!r}. Choose "old" or "new".')
    folder = Path(folder).expanduser()
    folder.mkdir(parents=True, exist_ok=True)
    paths = []
    for month, days in groupby(_days(dates, root_seed(seed)), key=lambda day: day[0].month):
        paths.append(folder / f"stand-in_future_tick_19_2016{month:02}.csv")
        with paths[-1].open("w", encoding="utf-8", newline="") as file:
            for i, (date, _, trades) in enumerate(days):
                rows = _jpx_rows(date, trades, old=layout == "old")
                rows.to_csv(file, header=not i, index=False, lineterminator="\n")
    return paths


def _jpx_rows(date: datetime.date, trades: pd.DataFrame, old: bool) -> pd.DataFrame:
    second, day = trades["second"], int(f"{date:%Y%m%d}")
    clock = second // 3600 * 10000 + second // 60 % 60 * 100 + second % 60
    rows = pd.DataFrame(
        {
            "trade_date": day,
            "execution_date": day,
            "index_type": 19,
            "security_code": 160000019 + trades["contract"] % 1000 * 1000,
            "time": clock if old else clock * 1000,
            "trade_price": trades["price"],
            "price_type": "N",
            "trade_volume": trades["volume"],
            "no": trades.groupby("contract").cumcount() + 1,
            "contract_month": trades["contract"],
            "sco_category": 0,
        }
    )
    return rows.drop(columns="execution_date").rename(columns=str.title) if old else rows


def _days(
    dates: Iterable[Any] | None, seed: int
) -> Iterator[tuple[datetime.date, Truth, pd.DataFrame]]:
    if isinstance(dates, str | datetime.date):
        dates = [dates]
    wanted = DATES if dates is None else sorted({pd.Timestamp(date).date() for date in dates})
    if absent := set(wanted) - set(DATES):
        days = "Tokyo business days of January to June 2016"
        raise ValueError(f"The stand-in has no {min(absent)}. Choose {days}.")
    rng = np.random.default_rng(seed)
    expected = _expected_events(rng)
    opening_prices = 18000 * np.exp(np.cumsum(rng.normal(0, 0.015, len(DATES))))
    for date in wanted:
        rng = np.random.default_rng([seed, date.toordinal(), 1])  # so each day can be made alone
        truth = _truth(date, expected[date], rng)
        ticks = round(opening_prices[DATES.index(date)] / TICK)
        yield date, truth, _trades(date, truth, ticks, rng)


def _expected_events(rng: np.random.Generator) -> dict[datetime.date, float]:
    """Ordinary days are log-normal, placed to give the paper's least and mean count."""
    news = {date: float(count) for date, (count, _) in NEWS.items()}
    ordinary = [date for date in DATES if date not in news]
    mean = (MEAN_EVENTS * len(DATES) - sum(news.values())) / len(ordinary)
    z = np.array([NormalDist().inv_cdf((i + 0.5) / len(ordinary)) for i in range(len(ordinary))])
    spread = z[0] + np.sqrt(z[0] ** 2 + 2 * np.log(mean / FEWEST_EVENTS))
    counts = rng.permutation(mean * np.exp(spread * z - spread**2 / 2))
    return news | dict(zip(ordinary, counts.tolist(), strict=True))


def _truth(date: datetime.date, expected: float, rng: np.random.Generator) -> Truth:
    waves = np.c_[rng.normal(0, 0.15, 6), rng.uniform(2400, 22200, 6), rng.uniform(0, 2 * np.pi, 6)]
    shocks = [
        NewsShock(time=time, base=0, height=5 * weight, decay=decay)
        for time, decay, weight in NEWS.get(date, (0, []))[1]
    ]
    truth = Truth(1.0, 3 * rng.lognormal(0, 0.3), waves, shocks, HALTS.get(date))
    area = truth.mu(np.arange(0.5, LENGTH, 5)).mean() * LENGTH
    return replace(truth, level=expected * (1 - sum(ALPHA)) / area)


def _within(t: Array, halt: tuple[int, int] | None) -> Any:
    return (t > halt[0]) & (t < halt[1]) if halt else np.zeros(t.shape, bool)


def _trades(
    date: datetime.date, truth: Truth, opening_ticks: int, rng: np.random.Generator
) -> pd.DataFrame:
    """Hide the day's movements among trades that the paper's filter will throw away."""
    windows = np.reshape([0, *(truth.halt or ()), LENGTH], (-1, 2))
    moves = np.concatenate(
        [simulate(truth.mu, ALPHA, BETA, (a, b), seed=rng).times for a, b in windows]
    )

    def other_times(count: float) -> Array:  # other trading is busy when the market moves
        times = np.abs(rng.choice(moves, int(count)) + rng.laplace(0, 20, int(count)))
        return np.sort(times[(times < LENGTH) & ~_within(times, truth.halt)])

    # A bounce reverses the last change by one tick. A movement repeats it, or reverses it by two.
    # The day opens with a trade and a bounce, so that the first movement has a change to follow.
    noise = other_times(len(moves) * (1 / KEPT_SHARE - 1))
    chances, bounces = rng.random(len(moves)), rng.random(len(noise)) < 0.25
    leaps = _leaps(truth, moves, noise[bounces], chances)
    times = np.r_[0, 0, moves, noise]
    order = np.argsort(times, kind="stable")
    sizes = np.r_[0, 1, 1 + leaps, bounces][order]
    reverses = np.r_[0, 1, leaps, bounces][order]
    times = times[order]
    ticks = opening_ticks + np.cumsum(sizes * np.cumprod(1 - 2 * reverses))

    minor = other_times(len(times) * (1 / MAIN_VOLUME_SHARE - 1))
    later = rng.integers(1, 3, len(minor))  # how many expiries behind the main contract
    minor_ticks = ticks[np.searchsorted(times, minor, side="right") - 1] - 10 * later
    front = sum(date >= expiry for expiry in EXPIRIES)
    order = np.argsort(np.r_[times, minor], kind="stable")
    return pd.DataFrame(
        {
            "second": OPENING + np.round(np.r_[times, minor][order]).astype(np.int64),
            "price": TICK * np.r_[ticks, minor_ticks][order],
            "volume": rng.geometric(0.12, len(order)),
            "contract": np.take(CONTRACTS, front + np.r_[np.zeros(len(times), int), later][order]),
        }
    )


def _leaps(truth: Truth, moves: Array, bounces: Array, chances: Array) -> Any:
    """Which movements reverse the last change: one in ten, and more of the rises on bad news."""
    news = sum((shock(moves) for shock in truth.shocks), 0 * moves)
    news = news / (1 + news)
    bounced = np.diff(np.searchsorted(bounces, moves), prepend=0) % 2
    leaps, rising = np.zeros(len(moves), int), False  # the opening bounce is a fall
    for i in range(len(moves)):
        rising ^= bool(bounced[i])
        leaps[i] = chances[i] < 0.1 + 0.05 * news[i] * rising
        rising ^= bool(leaps[i])
    return leaps
