"""A forecast's horizon, from a number, a text such as "30 days", or a timedelta."""

import datetime
import re

import numpy as np

from ..events import Events, positive
from ..events.clock import SECOND, SECONDS, seconds_in
from ..events.wording import date_of

Horizon = float | str | datetime.timedelta | np.timedelta64

MONTH = SECONDS["year"] / 12  # The mean length, in seconds.
MONTHS_IN = {"mo": 1, "month": 1, "quarter": 3, "y": 12, "yr": 12, "year": 12}
SHORT_NAMES = {"hr": "hour", "w": "week", "wk": "week"}
MOST_CALENDAR_MONTHS = 12_000  # Longer horizons use the mean month, so that no date overflows.
LONGEST_TEXT = 100
PART = re.compile(r"(\d+(?:\.\d+)?|\.\d+|an?(?= )) *([a-zµ]+)(?:,? and |,? *)")


def horizon_length(events: Events, horizon: Horizon) -> float:
    """The horizon in the events' unit. Whole months and years follow the events' calendar."""
    if isinstance(horizon, str):
        months, seconds = _read_text(horizon)
    elif isinstance(horizon, datetime.timedelta | np.timedelta64):
        months, seconds = _read_timedelta(horizon)
    else:
        return positive("horizon", horizon)

    unit = MONTH if events.unit.lower() in ("month", "months") else seconds_in(events.unit)
    if not unit:
        raise ValueError(
            f"horizon is {horizon!r}, but the events' unit of time is not known. Give the horizon "
            'as a number in their unit, or name the unit, as in hl.Events(times, unit="days").'
        )
    seconds += _seconds_in_months(events, months)
    if not seconds > 0:
        raise ValueError(f"horizon is {horizon!r}. Give a length of time above 0.")
    return seconds / unit


def _read_text(horizon: str) -> tuple[float, float]:
    """The months and the seconds that a text such as "1 year 2 days" adds up to."""
    unreadable = ValueError(
        f"horizon is {horizon!r:.80}. Give a number above 0 and a unit of time, such as "
        '"90 minutes", "30 days" or "6 months", or give a plain number with no quotes.'
    )
    text = " ".join(horizon.lower().split())
    if not text or len(text) > LONGEST_TEXT or PART.sub("", text):
        raise unreadable

    months = 0.0
    seconds = 0.0
    for number, name in PART.findall(text):
        count = 1.0 if number in ("a", "an") else float(number)
        singular = name.removesuffix("s")
        if singular in MONTHS_IN:
            months += count * MONTHS_IN[singular]
        elif length := seconds_in(SHORT_NAMES.get(singular, name)):
            seconds += count * length
        else:
            raise unreadable
    return months, seconds


def _read_timedelta(horizon: datetime.timedelta | np.timedelta64) -> tuple[float, float]:
    """The months and the seconds in a timedelta. Only NumPy's can hold months."""
    if isinstance(horizon, datetime.timedelta):
        return 0.0, horizon / datetime.timedelta(seconds=1)
    unit, _ = np.datetime_data(horizon.dtype)
    if unit == "generic":
        raise ValueError(f'horizon is {horizon!r}. Give it a unit, as in timedelta64(30, "D").')
    if unit in ("Y", "M"):
        return float(horizon / np.timedelta64(1, "M")), 0.0
    return 0.0, float(horizon / SECOND)


def _seconds_in_months(events: Events, months: float) -> float:
    """How long so many months last, from the window's end."""
    if not (months.is_integer() and 0 < months <= MOST_CALENDAR_MONTHS):
        return months * MONTH
    end = date_of(events, events.window[1])
    if end is None:
        return months * MONTH
    day = end.astype("datetime64[D]")
    month = end.astype("datetime64[M]")
    later_month = month + int(months)
    last_day = later_month + 1 - np.timedelta64(1, "D")
    later_day = min(later_month + (day - month), last_day)  # February has no 31st.
    return float((later_day - day) / SECOND)
