"""One look for every figure: data is grey, the truth is dashed black, our estimate is vermilion.

The colours are Okabe and Ito's, which colour-blind readers can tell apart.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
from cycler import cycler
from matplotlib import dates, ticker
from matplotlib.axes import Axes

from ..events import Events
from ..events.clock import SECONDS, clock_text, seconds_in, since_midnight
from ..events.wording import SPOKEN, date_of, plural

COLOURS = ["#D55E00", "#0072B2", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"]
DATA: dict[str, Any] = {"color": "#8C8C8C"}
TRUTH: dict[str, Any] = {"color": "black", "linestyle": "--", "linewidth": 1.6, "zorder": 4}
ESTIMATE: dict[str, Any] = {"color": COLOURS[0]}
OTHER: dict[str, Any] = {"color": COLOURS[1]}  # whatever the estimate is compared with
MODEL_STYLES: dict[str, dict[str, Any]] = {
    "BCB": ESTIMATE,
    "PL 30min": OTHER | {"linestyle": (0, (5, 1))},
    "PL 2h": {"color": COLOURS[2], "linestyle": "-."},
    "CONST": {"color": COLOURS[3], "linestyle": ":"},
}

STYLE: dict[Any, Any] = {
    "figure.figsize": (9, 3.6),
    "figure.dpi": 90,
    "figure.constrained_layout.use": True,
    "font.size": 12,
    "axes.titlesize": 12,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": cycler(color=COLOURS),
    "lines.linewidth": 2,
    "legend.fontsize": 11,
    "legend.edgecolor": "none",
    "legend.framealpha": 0.85,
}
TEXT: dict[str, Any] = {"parse_math": False}  # for users' words: a $ in a label is just a $

P = ParamSpec("P")
R = TypeVar("R")


def styled(draw: Callable[P, R]) -> Callable[P, R]:
    """Draw in our style, and leave the user's own settings as they were."""

    @wraps(draw)
    def wrapper(*args: P.args, **kwargs: P.kwargs) -> R:
        # Not rc_context: it would also undo what Jupyter sets up when the first figure is made.
        before = {key: mpl.rcParams[key] for key in STYLE}
        mpl.rcParams.update(STYLE)
        try:
            return draw(*args, **kwargs)
        finally:
            mpl.rcParams.update(before)

    return wrapper


def axes(ax: Axes | None) -> Axes:
    """`ax`, or the axes of a new figure."""
    return plt.subplots()[1] if ax is None else ax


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
    ax.yaxis.set_major_locator(ticker.LogLocator(subs=(1, 3) if high < 300 * low else (1,)))
    ax.yaxis.set_major_formatter("{x:g}")
    ax.yaxis.set_minor_locator(ticker.NullLocator())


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
    step = seconds_in(events.unit)
    if events.epoch is None or not step:
        _number_axis(ax, events.unit, step)
    elif step == 1 and events.duration <= 2 * 86400:
        clock_axis(ax, events.epoch)
    else:
        first, last = (np.array(date_of(events, t)).item() for t in ax.get_xlim())
        locator = dates.AutoDateLocator(minticks=3, maxticks=max(int(ax.bbox.width / 90), 5))
        days = np.array(locator.tick_values(first, last))
        start, end = dates.date2num([first, last])
        days = days[(start <= days) & (days <= end)]
        writer = dates.ConciseDateFormatter(locator)
        writer.formats[2] = writer.zero_formats[2] = "%d %b"  # a bare "05" could be anything
        ax.set_xticks(ax.get_xlim()[0] + (days - start) * 86400 / step, writer.format_ticks(days))
        undated = events.clock == "time of day"
        ax.set_xlabel("time of day" if undated else f"date, from {first:%Y-%m-%d}")


def _number_axis(ax: Axes, unit: str, step: float | None) -> None:
    """Plain numbers, with no exponent in a corner. Millions of seconds become days or years."""
    start, end = ax.get_xlim()
    if step and end - start >= 1e6:
        name = next(x for x in SPOKEN if (end - start) * step >= 3 * SECONDS[x] or x == "ns")
        scale, unit = step / SECONDS[name], plural(name)
        ticks = np.array(ticker.MaxNLocator(5).tick_values(start * scale, end * scale))
        ticks = ticks[(start * scale <= ticks) & (ticks <= end * scale)]
        ax.set_xticks(ticks / scale, [f"{tick:,.10g}" for tick in ticks])
    elif max(abs(start), abs(end)) >= 1e6:
        ax.xaxis.set_major_locator(ticker.MaxNLocator(3))
        ax.xaxis.set_major_formatter("{x:,.12g}")
    ax.set_xlabel(f"time ({unit})" if unit else "time", **TEXT)


def clock_axis(ax: Axes, origin: np.datetime64) -> None:
    """Show seconds since `origin` as the time of day. Call it once the x-limits are set."""
    offset = since_midnight(origin)
    start, end = np.array(ax.get_xlim()) + offset
    steps = [1, 5, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14400, 21600, 43200]
    most = max(3.0, ax.bbox.width / ax.figure.dpi * 1.2)
    step = next((step for step in steps if (end - start) / step <= most), 86400)
    ticks = np.arange(np.ceil(start / step) * step, end + 1e-9, step).astype(int)
    ax.set_xticks(ticks - offset, [clock_text(t % 86400, in_full=step < 60) for t in ticks])
    ax.set_xlabel("time of day")
