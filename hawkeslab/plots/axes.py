"""The axes that figures share: their scales, ticks and labels."""

import re
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib import dates, ticker
from matplotlib.axes import Axes

from ..events import Events
from ..events.clock import DAY, SECONDS, clock_text, seconds_in, since_midnight
from ..events.wording import date_of, length, longest_unit_within, plural
from ..numerics import Array
from .style import TEXT

LOG_SCALE_FROM = 30  # Rates that differ by this factor get a log scale, so that the low ones show.
WIDEST_LOG_SCALE = 1e5  # A rate that is this many times below the highest is left off the axis.
MILLION = 1e6  # From here on, matplotlib would put an exponent in a corner of the axis.
# The round numbers of seconds that may lie between two ticks on a clock.
CLOCK_STEPS = [1, 5, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14400, 21600, 43200]
# The round lengths of time, in seconds, that may get a tick on a log scale.
ROUND_LENGTHS = np.array(
    [
        *10.0 ** np.arange(-9, 2),
        *(count * SECONDS["minute"] for count in (1, 10)),
        *(count * SECONDS["hour"] for count in (1, 6)),
        *(count * SECONDS["day"] for count in (1, 10, 100)),
        *(count * SECONDS["year"] for count in (1, 10, 100)),
    ]
)


def given_or_new(ax: Axes | None) -> Axes:
    """`ax`, or the axes of a new figure."""
    if ax is None:
        _, ax = plt.subplots()
    return ax


def three_axes(ax: Any, advice: str) -> list[Axes]:
    """The three axes that the user gave, in whatever shape. `advice` ends the error if not."""
    if np.size(ax) != 3:
        raise ValueError(f"ax must be three axes. {advice}")
    return list(np.ravel(ax))


def thinned(values: Array, most: int) -> Array:
    """At most `most` evenly spaced entries, the ends among them. A screen shows no more."""
    count = min(most, len(values))
    indices = np.linspace(0, len(values) - 1, count).astype(int)
    return np.asarray(values[indices])


def labelled(events: Events, title: str) -> str:
    """A title, after the events' label if they have one."""
    return f"{events.label}: {title}" if events.label else title


def log_scale(ax: Axes, low: float, high: float) -> None:
    """A logarithmic y-axis from `low` to `high`, labelled with plain numbers.

    Parameters
    ----------
    ax : matplotlib Axes
        The axes to change.
    low, high : float
        The limits.
    """
    ax.set(yscale="log", ylim=(low, high))
    is_narrow = high < 300 * low
    multiples = (1, 3) if is_narrow else (1,)
    ax.yaxis.set_major_locator(ticker.LogLocator(subs=multiples))
    ax.yaxis.set_major_formatter("{x:g}")
    ax.yaxis.set_minor_locator(ticker.NullLocator())


def rate_axes(ax: Axes, events: Events, lowest: float, highest: float, unit: str) -> None:
    """Limits and labels for a rate over time. `unit` is such as "per hour"."""
    lowest = max(lowest, highest / WIDEST_LOG_SCALE)
    if highest > LOG_SCALE_FROM * lowest:
        log_scale(ax, lowest / 2, highest * 4)
    else:
        if ax.get_yscale() != "linear":
            ax.set_yscale("linear")
        ax.set_ylim(0, highest * 1.3)
    ax.set_xlim(events.window)
    ax.set_ylabel(f"events {unit}", **TEXT)
    time_axis(ax, events)


def time_axis(ax: Axes, events: Events) -> None:
    """Label the x-axis with the clock if the events have one, and otherwise with their unit.

    Parameters
    ----------
    ax : matplotlib Axes
        Its x-limits must be set.
    events : Events
        The event times, with their window.
    """
    ax.xaxis.set_major_locator(ticker.MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]))
    seconds_per_unit = seconds_in(events.unit)
    if events.epoch is None or not seconds_per_unit:
        _number_axis(ax, events.unit)
    elif seconds_per_unit == 1 and events.duration <= 2 * DAY:
        clock_axis(ax, events.epoch)
    else:
        _date_axis(ax, events, seconds_per_unit)


def _number_axis(ax: Axes, unit: str) -> None:
    """Plain numbers, with no exponent in a corner. Millions of seconds become days or years."""
    start, end = ax.get_xlim()
    seconds_per_unit = seconds_in(unit)
    if seconds_per_unit and end - start >= MILLION:
        longer_unit = longest_unit_within((end - start) * seconds_per_unit, at_least=3)
        factor = seconds_per_unit / SECONDS[longer_unit]
        ticks = np.array(ticker.MaxNLocator(5).tick_values(start * factor, end * factor))
        ticks = _between(ticks, start * factor, end * factor)
        ax.set_xticks(ticks / factor, [f"{tick:,.10g}" for tick in ticks])
        unit = plural(longer_unit)
    elif max(abs(start), abs(end)) >= MILLION:
        ax.xaxis.set_major_locator(ticker.MaxNLocator(3))
        ax.xaxis.set_major_formatter("{x:,.12g}")
    ax.set_xlabel(f"time ({unit})" if unit else "time", **TEXT)


def _date_axis(ax: Axes, events: Events, seconds_per_unit: float) -> None:
    """Ticks at round dates. matplotlib chooses them, and counts them in days."""
    left, right = ax.get_xlim()
    first = np.array(date_of(events, left)).item()
    last = np.array(date_of(events, right)).item()
    most_ticks = max(int(ax.bbox.width / 90), 5)
    locator = dates.AutoDateLocator(minticks=3, maxticks=most_ticks)
    first_day, last_day = dates.date2num([first, last])
    days = _between(np.array(locator.tick_values(first, last)), first_day, last_day)

    formatter = dates.ConciseDateFormatter(locator)
    formatter.formats[2] = "%d %b"  # A day needs its month, because a bare "05" could be anything.
    formatter.zero_formats[2] = "%d %b"
    ticks = left + (days - first_day) * DAY / seconds_per_unit
    ax.set_xticks(ticks, formatter.format_ticks(list(days)))
    if events.clock == "time of day":
        ax.set_xlabel("time of day")
    else:
        ax.set_xlabel(f"date, from {first:%Y-%m-%d}")


def clock_axis(ax: Axes, origin: np.datetime64) -> None:
    """Show seconds since `origin` as the time of day. Call it once the x-limits are set."""
    offset = since_midnight(origin)
    start, end = np.array(ax.get_xlim()) + offset
    inches = ax.bbox.width / ax.figure.dpi
    most_ticks = max(3.0, inches * 1.2)
    wide_enough = [step for step in CLOCK_STEPS if (end - start) / step <= most_ticks]
    step = min(wide_enough, default=DAY)

    first_tick = np.ceil(start / step) * step
    ticks = np.arange(first_tick, end + 1e-9, step).astype(int)
    labels = [clock_text(tick % DAY, in_full=step < 60) for tick in ticks]
    ax.set_xticks(ticks - offset, labels)
    ax.set_xlabel("time of day")


def time_scale_axis(ax: Axes, events: Events, most_labels: int = 7) -> None:
    """Round lengths of time on a logarithmic x-axis, such as 10 ms, 10 minutes and 10 days."""
    low, high = ax.get_xlim()
    seconds_per_unit = seconds_in(events.unit)
    if seconds_per_unit:
        ticks = ROUND_LENGTHS / seconds_per_unit
    else:
        ticks = 10.0 ** np.arange(np.floor(np.log10(low)), np.log10(high))
    ticks = _between(ticks, low, high)
    stride = len(ticks) // most_labels + 1
    ticks = ticks[::stride]
    ax.set_xticks(ticks, [_short_length(events, tick) for tick in ticks], **TEXT)
    ax.xaxis.set_minor_locator(ticker.NullLocator())


def _short_length(events: Events, span: float) -> str:
    text = length(events, span).removesuffix(" time units")
    text = re.sub("minutes?", "min", text)
    return re.sub("hours?", "h", text)


def _between(values: Array, low: float, high: float) -> Array:
    return values[(low <= values) & (values <= high)]
