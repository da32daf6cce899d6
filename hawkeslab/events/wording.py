"""Lengths of time, moments and rates as a person would say them."""

import numpy as np

from .clock import DAY, SECONDS, seconds_in
from .events import Events

WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
LENGTH_UNITS = ["year", "day", "hour", "minute", "s", "ms", "µs", "ns"]  # the longest first
RATE_UNITS = ["s", "minute", "hour", "day", "year"]  # the shortest first


def rounded(value: float) -> str:
    """Two significant digits, with no exponent for everyday sizes."""
    two_digits = float(f"{value:.2g}")
    return f"{two_digits:,.10g}"


def plural(name: str) -> str:
    """The plural of a word. Symbols such as "ms" have none."""
    is_symbol = len(name) <= 2
    return name if is_symbol else f"{name}s"


def counted(count: int | str, name: str) -> str:
    """A count with its noun, such as "1 day" or "2 days"."""
    if count in (1, "1"):
        return f"{count} {name}"
    return f"{count} {plural(name)}"


def longest_unit_within(seconds: float, *, at_least: float) -> str:
    """The longest everyday unit that fits `at_least` times into so many seconds."""
    for name in LENGTH_UNITS:
        if seconds >= at_least * SECONDS[name]:
            return name
    return LENGTH_UNITS[-1]


def length(events: Events, span: float) -> str:
    """A span in the events' unit, as "40 ms" or "2.5 days"."""
    seconds_per_unit = seconds_in(events.unit)
    if not seconds_per_unit:
        return _length_in_own_unit(events, span)
    seconds = span * seconds_per_unit
    name = longest_unit_within(seconds, at_least=0.995)  # That much is rounded to 1.
    return counted(rounded(seconds / SECONDS[name]), name)


def _length_in_own_unit(events: Events, span: float) -> str:
    """A span in a unit that we cannot convert."""
    # The user knows the length of the window, so two digits of it would look like a mistake.
    is_long_window = span == events.duration and span >= 100
    digits = f"{span:,.0f}" if is_long_window else rounded(span)
    if events.unit:
        return f"{digits} {events.unit}"
    return counted(digits, "time unit")


def rate_unit(events: Events, rate: float) -> tuple[float, str]:
    """A factor that makes this rate an everyday number, and its unit then, as "per hour"."""
    seconds_per_unit = seconds_in(events.unit)
    if not seconds_per_unit:
        return 1.0, events.per_unit
    per_second = rate / seconds_per_unit
    suitable = [name for name in RATE_UNITS if per_second * SECONDS[name] >= 2]
    name = suitable[0] if suitable else "year"
    return SECONDS[name] / seconds_per_unit, f"per {name}"


def rates(events: Events, *values: float) -> str:
    """One rate or a range of them, as "3 to 40 per hour"."""
    factor, unit = rate_unit(events, max(values))
    numbers = " to ".join(rounded(value * factor) for value in values)
    return f"{numbers} {unit}"


def date_of(events: Events, t: float) -> np.datetime64 | None:
    """The date and time at t, if the events have a calendar."""
    seconds_per_unit = seconds_in(events.unit)
    if events.epoch is None or not seconds_per_unit:
        return None
    start: np.datetime64 = events.epoch.astype("datetime64[us]")
    microseconds = round(t * seconds_per_unit * 1e6)
    return start + np.timedelta64(microseconds, "us")


def moment(events: Events, t: float) -> str:
    """A time in the window, as precisely as the window's length makes useful."""
    date = date_of(events, t)
    if date is None:
        decimals = max(4 - int(np.floor(np.log10(events.duration))), 0)
        return f"t = {t:,.{decimals}f} {events.unit}".rstrip()

    in_full = str(np.datetime_as_string(date, "ms")).replace("T", " ")
    text = in_full[: len(_date_pattern(events))]
    if events.clock == "time of day":
        return text[len("YYYY-MM-DD ") :]
    return f"{text} {events.clock}".rstrip()


def _date_pattern(events: Events) -> str:
    """How much of a date and time is worth showing."""
    days = events.duration * (seconds_in(events.unit) or 1) / DAY
    is_over_ten_years = days > 3653
    if is_over_ten_years or events.dated:
        return "YYYY-MM-DD"
    if days > 7:
        return "YYYY-MM-DD hh:mm"
    if days > 1e-3:
        return "YYYY-MM-DD hh:mm:ss"
    return "YYYY-MM-DD hh:mm:ss.sss"
