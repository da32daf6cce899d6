"""Lengths of time, moments and rates as a person would say them."""

import numpy as np

from . import Events
from .clock import SECONDS, seconds_in

WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
SPOKEN = ["year", "day", "hour", "minute", "s", "ms", "µs", "ns"]


def rounded(value: float) -> str:
    """Two significant digits, with no exponent for everyday sizes."""
    return f"{float(f'{value:.2g}'):,.10g}"


def plural(name: str) -> str:
    """Symbols such as "ms" have no plural."""
    return f"{name}s" if len(name) > 2 else name


def counted(count: int, name: str) -> str:
    """Such as "1 day" or "2 days"."""
    return f"{count} {name if count == 1 else plural(name)}"


def length(events: Events, span: float) -> str:
    """A span in the events' unit, as "40 ms" or "2.5 days"."""
    step = seconds_in(events.unit)
    if not step:
        digits = f"{span:,.0f}" if span == events.duration >= 100 else rounded(span)
        unnamed = "time unit" if digits == "1" else "time units"
        return f"{digits} {events.unit or unnamed}"
    name = next((name for name in SPOKEN if span * step >= 0.995 * SECONDS[name]), "ns")
    count = rounded(span * step / SECONDS[name])
    return f"{count} {name if count == '1' else plural(name)}"


def rate_unit(events: Events, rate: float) -> tuple[float, str]:
    """A factor that makes this rate an everyday number, and its unit then, as "per hour"."""
    if not (step := seconds_in(events.unit)):
        return 1.0, events.per_unit
    name = next((name for name in SPOKEN[4::-1] if rate / step * SECONDS[name] >= 2), "year")
    return SECONDS[name] / step, f"per {name}"


def rates(events: Events, *values: float) -> str:
    """One rate or a range of them, as "3 to 40 per hour"."""
    scale, per = rate_unit(events, max(values))
    return f"{' to '.join(rounded(value * scale) for value in values)} {per}"


def date_of(events: Events, t: float) -> np.datetime64 | None:
    """The date and time at t, if the events have a calendar."""
    step = seconds_in(events.unit)
    if events.epoch is None or not step:
        return None
    start: np.datetime64 = events.epoch.astype("datetime64[us]")
    return start + np.timedelta64(round(t * step * 1e6), "us")


def moment(events: Events, t: float) -> str:
    """A time in the window, as precisely as the window's length makes useful."""
    date = date_of(events, t)
    if date is None:
        digits = max(4 - int(np.floor(np.log10(events.duration))), 0)
        return f"t = {t:,.{digits}f} {events.unit}".rstrip()
    days = events.duration * (seconds_in(events.unit) or 1) / 86400
    width = 10 if days > 3653 or events.dated else 16 if days > 7 else 19 if days > 1e-3 else 23
    text = str(np.datetime_as_string(date, "ms"))[:width].replace("T", " ")
    return text[11:] if events.clock == "time of day" else f"{text} {events.clock}".rstrip()
