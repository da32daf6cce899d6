"""The stand-in's trading days, hours and contracts."""

import datetime
from collections.abc import Iterable
from typing import Any

import pandas as pd

HOLIDAYS = [
    "2016-01-11",
    "2016-02-11",
    "2016-03-21",
    "2016-04-29",
    "2016-05-03",
    "2016-05-04",
    "2016-05-05",
]
DATES = list(pd.bdate_range("2016-01-04", "2016-06-30", freq="C", holidays=HOLIDAYS).date)

OPENING = 9 * 3600  # seconds since midnight
SESSION_LENGTH = 22_200  # seconds, from 09:00 to 15:10

CONTRACTS = [201603, 201606, 201609, 201612, 201703]
EXPIRIES = [datetime.date(2016, 3, 11), datetime.date(2016, 6, 10)]  # of the first two contracts


def open_contracts(date: datetime.date) -> list[int]:
    """The contracts that have not expired, with the nearest first."""
    expired = [expiry for expiry in EXPIRIES if expiry <= date]
    return CONTRACTS[len(expired) :]


def chosen_dates(dates: Iterable[Any] | None) -> list[datetime.date]:
    """The days that the user asks for, in order. None asks for all of them."""
    if dates is None:
        return DATES
    if isinstance(dates, str | datetime.date):
        dates = [dates]
    chosen = {pd.Timestamp(date).date() for date in dates}
    unknown = chosen - set(DATES)
    if unknown:
        raise ValueError(
            f"The stand-in has no {min(unknown)}. "
            "Choose Tokyo business days of January to June 2016."
        )
    return sorted(chosen)
