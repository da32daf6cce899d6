"""Figures of the events alone."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..events import Events
from .axes import given_or_new, thinned, time_axis
from .style import DATA, styled


@styled
def rug(times: Any, *, ax: Axes | None = None, level: float = 0.0, **style: Any) -> Axes:
    """A tick for each event, at height `level`.

    Parameters
    ----------
    times : array
        Event times.
    ax : matplotlib Axes, optional
        Where to draw. By default, in a new figure.
    level : float, optional
        The height of the ticks.
    **style : dict
        Passed to matplotlib's `plot`.

    Returns
    -------
    matplotlib Axes
    """
    ax = given_or_new(ax)
    heights = np.full(len(times), level)
    ax.plot(times, heights, "|", markersize=16, **(DATA | style))
    return ax


def draw_count(ax: Axes, events: Events) -> None:
    """The number of events so far, against time."""
    counts = np.arange(1.0, len(events) + 1)
    ax.plot(thinned(events.times, 2000), thinned(counts, 2000), **DATA)
    ax.set(xlim=events.window, ylabel="events so far", title=f"{len(events):,} events")
    time_axis(ax, events)
