"""Do forecasts of next year's count beat "the same as last year"?

Each series has 17 years of bare dates, about 20 events a year, a rising trend, and weekly and
yearly seasons. Each of its last 4 years is forecast from the years before it.

    python benchmarks/backtest.py [number of series] [first seed]
"""

import sys
import warnings
from collections.abc import Iterator
from typing import Any

import common  # noqa: F401  # isort: skip
import numpy as np
import pandas as pd

import hawkeslab as hl

FIRST_DAY = np.datetime64("2001-01-01")  # a Monday
NEW_YEARS = np.arange("2001", "2019", dtype="datetime64[Y]").astype("datetime64[D]")
YEARS = len(NEW_YEARS) - 1
TESTED_YEARS = 4
YEAR = 365.25
WEEKDAYS = np.array([1.3, 1.2, 1.2, 1.2, 1.3, 0.4, 0.4])
TRENDS = [  # events a year, after so many years
    lambda years: 5 + 30 * years / YEARS,
    lambda years: 7 * np.exp(0.11 * years),
    lambda years: 11 + 26 / (1 + np.exp(11 - years)),
]
RATIOS = [0.0, 0.25]  # Triggering, if there is any, takes ten days.
ABSURD = 3  # An upper end is absurd if it is this many times the record of any earlier year.


def series(seed: int) -> np.ndarray:
    """The dates of one series. The seed also chooses its trend and its branching ratio."""
    trend = TRENDS[seed % len(TRENDS)]
    ratio = RATIOS[seed % len(RATIOS)]

    def mu(days: np.ndarray) -> np.ndarray:
        seasons = WEEKDAYS[days.astype(int) % 7] * (1 + 0.5 * np.cos(2 * np.pi * days / YEAR))
        return np.asarray((1 - ratio) * trend(days / YEAR) / YEAR * seasons)

    length = int((NEW_YEARS[-1] - FIRST_DAY).astype(int))
    days = hl.simulate(mu, ratio, 0.1, (0, length), seed=seed, bound=1.0).times
    return FIRST_DAY + days.astype(int)


def fits(events: hl.Events) -> Iterator[tuple[str, hl.Fit]]:
    """Each way to fit that is tested, with its name."""
    yield "analyse", hl.analyse(events).fit
    yield "fit", hl.fit(events)
    yield "fit with cycles", hl.fit(events, cycle=["week", "year"])
    months = pd.date_range("2001-01-01", "2019-01-01", freq="MS")
    trend = pd.DataFrame({"years": np.arange(len(months)) / 12}, index=months)
    yield "fit with a trend", hl.fit(events, covariates=trend)


def cases(seed: int) -> Iterator[tuple[str, hl.Fit, np.ndarray]]:
    """Each fit to one series, with the yearly counts. The last is the one to forecast."""
    dates = series(seed)
    counts = np.diff(np.searchsorted(dates, NEW_YEARS))
    for year in range(YEARS - TESTED_YEARS, YEARS):
        end = NEW_YEARS[year]
        events = hl.Events(dates[dates < end], (FIRST_DAY, end), ties="jitter")
        for name, fit in fits(events):
            yield name, fit, counts[: year + 1]


def scores(name: str, quantiles: np.ndarray, counts: np.ndarray) -> dict[str, Any]:
    """How well the 5%, 50% and 95% quantiles foresaw the last of the counts."""
    low, median, high = quantiles
    truth = counts[-1]
    return {
        "method": name,
        "error": abs(median - truth),
        "last year's error": abs(counts[-2] - truth),
        "bias": median - truth,
        "covered": low <= truth <= high,
        "width": high - low,
        "absurd": high > ABSURD * counts[:-1].max(),
    }


def table(rows: list[dict[str, Any]]) -> str:
    """The mean scores of each method, with the median and the largest width."""
    methods = pd.DataFrame(rows).groupby("method")
    means = methods.mean().assign(width=methods["width"].median(), widest=methods["width"].max())
    return str(means.round(2).to_string())


def main(count: int = 12, first_seed: int = 0) -> None:
    warnings.simplefilter("ignore", hl.HawkesWarning)
    rows = []
    for seed in range(first_seed, first_seed + count):
        for name, fit, counts in cases(seed):
            rows.append(scores(name, fit.forecast("1 year", seed=0).quantiles(), counts))
    print(table(rows))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
