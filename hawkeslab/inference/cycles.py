"""Which periods to try for a cycle, and the first guess at its shape."""

from collections.abc import Sequence
from typing import Literal, cast

import numpy as np

from ..events import Events
from ..events.clock import SECOND, SECONDS, seconds_in
from ..events.wording import date_of, length
from ..model.exposure import Cycle
from . import tuning
from .arguments import is_positive_number, shown
from .cycle_shapes import DAYS_IN_A_WEEK, HOURS_IN_A_WEEK, PARTS, first_shape

NamedPeriod = Literal["day", "week", "year"]
Period = float | NamedPeriod
Periods = Period | Sequence[Period]
NAMES: dict[NamedPeriod, str] = {"day": "daily", "week": "weekly", "year": "yearly"}
FEWEST_PERIODS = 2
MOST_PERIODS = 50_000
MOST_CYCLES = 4
A_MONDAY = np.datetime64("2001-01-01")  # it is also the first day of a year


def raw_cycles(events: Events, cycle: Periods) -> tuple[Cycle, ...]:
    """First guesses for the user's `cycle`, which is one period or a list of them."""
    periods = list(cycle) if isinstance(cycle, list | tuple) else [cycle]
    if not 1 <= len(periods) <= MOST_CYCLES:
        raise ValueError(f"cycle holds {len(periods)} periods. Give 1 to {MOST_CYCLES}.")
    if events.is_end_to_end:
        raise ValueError(
            "cycle= needs records that follow one another on one clock, and these overlap or are "
            "out of order. List them in order of time, each with its own dates or window."
        )
    cycles = tuple(raw_cycle(events, cast(Period, period)) for period in periods)
    if len({one.period for one in cycles}) < len(cycles):
        raise ValueError(f"cycle is {shown(cycle)}, which has one period twice. List it once.")
    return cycles


def raw_cycle(events: Events, period: Period) -> Cycle:
    """The first guess at a cycle of this period, from the raw counts."""
    return first_shape(events, flat_cycle(events, period)).cycle


def likely_periods(events: Events) -> list[Period]:
    """Those of a day, a week and a year whose rhythm shows in the raw counts."""
    found: list[Period] = []
    daily_gain = 0.0
    for period in NAMES:
        if not _could_show(events, period):
            continue
        gain = first_shape(events, flat_cycle(events, period)).gain
        needed = tuning.FAST_PENALTY
        if period == "week":  # a weekly shape contains the daily one, so it must add to that
            needed += daily_gain
        if gain > needed:
            found.append(period)
            if period == "day":
                daily_gain = gain
    return found


def _could_show(events: Events, period: NamedPeriod) -> bool:
    """Are the stamps fine enough, and the window long enough, to show this period?"""
    unit = seconds_in(events.unit)
    if not unit:
        return False
    seconds = SECONDS[period]
    clock_is_fine = events.resolution * unit < seconds / tuning.CLOCK_STEPS_TO_TRY_A_CYCLE
    # Decimal years, for example, do not give the time of day.
    unit_is_fine = events.epoch is not None or unit <= seconds
    count = events.duration * unit / seconds
    return clock_is_fine and unit_is_fine and tuning.PERIODS_TO_TRY_A_CYCLE <= count <= MOST_PERIODS


def flat_cycle(events: Events, cycle: Period) -> Cycle:
    """A cycle with the user's period, and with a shape that is still flat."""
    period = _checked_period(events, cycle)
    unit = seconds_in(events.unit)
    # If the unit is unknown, a period of 1 or 7 most likely counts days. That guess chooses the
    # number of parts, but is not shown to the user.
    name = _name_of(period * (unit or SECONDS["day"]))
    parts = PARTS
    if name == "weekly":
        parts = _parts_of_a_week(events, period)
    if not unit:
        name = "periodic"
    return Cycle(period, np.ones(parts), name, phase_of(events, period))


def _checked_period(events: Events, cycle: Period) -> float:
    """The user's `cycle`, as a length in the events' unit."""
    if isinstance(cycle, str) and cycle in NAMES:
        period = _length_of(events, cycle)
    elif is_positive_number(cycle):
        period = float(cycle)
    else:
        raise ValueError(
            f'cycle is {shown(cycle)}. Give "day", "week", "year", or a period in the events\' '
            "unit, as a finite number above 0."
        )
    count = events.duration / period
    if not FEWEST_PERIODS <= count <= MOST_PERIODS:
        raise ValueError(
            f"cycle is {shown(cycle)}, so the window of {length(events, events.duration)} holds "
            f"{count:.3g} cycles. It must hold {FEWEST_PERIODS} to {MOST_PERIODS:,}. Check that "
            "the period is in the events' unit."
        )
    return period


def _length_of(events: Events, period: NamedPeriod) -> float:
    unit = seconds_in(events.unit)
    if not unit:
        raise ValueError(
            f"The events' unit of time is not known, so neither is a {period}. Give cycle= as a "
            'number in their unit, or name the unit, as in unit="days".'
        )
    return SECONDS[period] / unit


def _name_of(seconds: float) -> str:
    for period, name in NAMES.items():
        if np.isclose(seconds, SECONDS[period]):
            return name
    return "periodic"


def _parts_of_a_week(events: Events, week: float) -> int:
    has_only_dates = events.resolution * 7.1 > week  # a little over 7, to allow for rounding
    if has_only_dates:
        return DAYS_IN_A_WEEK
    return HOURS_IN_A_WEEK


def phase_of(events: Events, period: float) -> float:
    """How far into a period the window starts."""
    start = events.window[0]
    date = date_of(events, start)
    if date is not None:
        start = float((date - A_MONDAY) / SECOND) / (seconds_in(events.unit) or 1)
    return start % period
