"""The Hawkes model that generates each of the stand-in's days."""

import datetime
from dataclasses import dataclass, replace
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..model.simulation import NewsShock
from ..numerics import Array, Mask
from .calendar import DATES, SESSION_LENGTH

# These figures are the paper's.
MEAN_EVENTS = 2090
FEWEST_EVENTS = 465
MOST_EVENTS = 18_505
ALPHA = (0.25, 0.16)  # Their sum is the paper's branching ratio of 0.41. The split is ours.

# Everything below is our own choice.
BETA = (2.0, 0.1)
RUSH_DECAY = 1200  # seconds
WAVE_COUNT = 6
SHORTEST_WAVE = 2400  # seconds


class NewsDay(NamedTuple):
    """A day with news. A shock's time is in seconds since the opening, and its height in levels."""

    expected_events: int
    shocks: list[NewsShock]


NEWS = {
    datetime.date(2016, 1, 29): NewsDay(
        expected_events=9000,
        shocks=[
            NewsShock(time=13080, base=0, height=20, decay=500),
            NewsShock(time=15600, base=0, height=5, decay=900),
        ],
    ),
    datetime.date(2016, 4, 28): NewsDay(
        expected_events=6000,
        shocks=[
            NewsShock(time=10860, base=0, height=40, decay=300),
            NewsShock(time=12660, base=0, height=5, decay=600),
        ],
    ),
    datetime.date(2016, 6, 24): NewsDay(
        expected_events=MOST_EVENTS,
        shocks=[
            NewsShock(time=9600, base=0, height=15, decay=1500),
            NewsShock(time=13200, base=0, height=30, decay=400),
            NewsShock(time=14280, base=0, height=15, decay=900),
        ],
    ),
}
HALTS = {datetime.date(2016, 6, 24): (13680, 14280)}  # No trade happens between these times.


@dataclass(frozen=True, eq=False)
class Truth:
    """What generated one day. Times are seconds since the opening."""

    level: float
    rush: float  # At the opening, the rate is higher by this many levels.
    waves: Array  # Each row is the amplitude, period and phase of a slow wave in log μ.
    shocks: list[NewsShock]
    halt: tuple[int, int] | None
    alpha: tuple[float, float] = ALPHA
    beta: tuple[float, float] = BETA

    def mu(self, t: ArrayLike) -> Array:
        """The true background rate, per second."""
        t = np.asarray(t, dtype=float)
        opening_rush = 1 + self.rush * np.exp(-t / RUSH_DECAY)
        waves = sum(
            amplitude * np.sin(2 * np.pi * t / period + phase)
            for amplitude, period, phase in self.waves
        )
        news = sum(shock(t) for shock in self.shocks)
        rate = self.level * (opening_rush * np.exp(waves) + news)
        return np.where(is_halted(t, self.halt), 0.0, rate)


def is_halted(times: Array, halt: tuple[int, int] | None) -> Mask:
    """Which times fall within a halt of trading."""
    if halt is None:
        return np.zeros(times.shape, dtype=bool)
    start, end = halt
    return (times > start) & (times < end)


def draw_expected_events(rng: np.random.Generator) -> dict[datetime.date, float]:
    """The expected number of events on each day.

    The ordinary days get the quantiles of a log-normal distribution, in random order. Its
    parameters are chosen so that all days together have the paper's smallest and mean count.
    """
    on_news_days = {date: float(day.expected_events) for date, day in NEWS.items()}
    ordinary_days = [date for date in DATES if date not in NEWS]
    count = len(ordinary_days)
    mean = (MEAN_EVENTS * len(DATES) - sum(on_news_days.values())) / count

    z = np.array([NormalDist().inv_cdf((rank + 0.5) / count) for rank in range(count)])
    # This σ solves mean · exp(σ z[0] − σ² / 2) = FEWEST_EVENTS.
    sigma = z[0] + np.sqrt(z[0] ** 2 + 2 * np.log(mean / FEWEST_EVENTS))
    expected = rng.permutation(mean * np.exp(sigma * z - sigma**2 / 2))
    return on_news_days | dict(zip(ordinary_days, expected.tolist(), strict=True))


def draw_truth(date: datetime.date, expected_events: float, rng: np.random.Generator) -> Truth:
    """Draw the shape of a day's background, and scale it to give the expected number of events."""
    amplitudes = rng.normal(0, 0.15, WAVE_COUNT)
    periods = rng.uniform(SHORTEST_WAVE, SESSION_LENGTH, WAVE_COUNT)
    phases = rng.uniform(0, 2 * np.pi, WAVE_COUNT)
    shape = Truth(
        level=1.0,
        rush=3 * rng.lognormal(0, 0.3),
        waves=np.column_stack([amplitudes, periods, phases]),
        shocks=list(NEWS[date].shocks) if date in NEWS else [],
        halt=HALTS.get(date),
    )
    area = shape.mu(np.arange(0.5, SESSION_LENGTH, 5)).mean() * SESSION_LENGTH
    background_events = expected_events * (1 - sum(ALPHA))
    return replace(shape, level=background_events / area)
