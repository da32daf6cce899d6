"""The figure of a fitted cycle."""

from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes

from ...events import Events, whole
from ...events.wording import MONTHS, WEEKDAYS
from ...inference.estimate import Fitted
from ...model.exposure import Cycle, Exposure
from ...numerics import Array
from ..axes import given_or_new
from ..style import DATA, ESTIMATE, TEXT, styled

HOURS = [f"{hour:02}:00" for hour in range(0, 24, 3)]
# For each cycle of the calendar: the name of its period, and the labels of its ticks.
CALENDAR_AXES = {
    "daily": ("day", HOURS),
    "weekly": ("week", WEEKDAYS),
    "yearly": ("year", MONTHS),
}


@styled
def cycle(fit: Fitted, *, ax: Axes | None = None, which: int = 0) -> Axes:
    """The fitted cycle's shape, over the raw rhythm of all events.

    Parameters
    ----------
    fit : Fit
        The result of `fit`.
    ax : matplotlib Axes, optional
        Where to draw. By default, in a new figure.
    which : int, optional
        The cycle's position in `fit.cycles`, if there are several.

    Returns
    -------
    matplotlib Axes
    """
    events = fit.estimate.events
    cycles = fit.estimate.objective.cycles
    if not cycles:
        raise ValueError('This fit has no cycle. Fit one with cycle="day", "week" or a period.')
    fitted = cycles[whole("which", which, 0, len(cycles) - 1)]
    ax = given_or_new(ax)

    parts = len(fitted.shape)
    parts_per_bin = 4 if parts > 24 else 1  # The raw counts of short parts are too noisy to show.
    edges = np.linspace(0, fitted.period, parts + 1)
    raw = _raw_shape(events, fitted, parts_per_bin)
    shape = np.where(fitted.observed, fitted.shape, np.nan)
    ax.stairs(raw, edges[::parts_per_bin], baseline=None, label="all events", **DATA)
    ax.stairs(shape, edges, baseline=None, linewidth=2, label="background", **ESTIMATE)

    top = 1.35 * max(np.nanmax(raw), np.nanmax(shape))
    ax.set(xlim=(0, fitted.period), ylim=(0, top), ylabel="times the average")
    _label_phases(ax, events, fitted)
    ax.legend(loc="upper left", ncols=2, borderaxespad=0.2)
    opening = f"{events.label}: the" if events.label else "The"
    ax.set_title(f"{opening} {fitted.name} cycle", **TEXT)
    return ax


def _raw_shape(events: Events, fitted: Cycle, parts_per_bin: int) -> Array:
    """The count of events in each bin of the cycle, over what a constant rate would give."""
    parts = len(fitted.shape)
    counts = np.bincount(fitted.parts(events.elapsed), minlength=parts)
    # With a level shape, the exposure's clock simply counts the observed time.
    exposure = Exposure(events, [replace(fitted, shape=np.ones(parts))])
    observed = np.bincount(
        fitted.parts(exposure.middles), weights=np.diff(exposure.ticks), minlength=parts
    )

    bin_counts = counts.reshape(-1, parts_per_bin).sum(axis=1)
    bin_times = observed.reshape(-1, parts_per_bin).sum(axis=1)
    expected = bin_times * len(events) / events.observed
    return np.asarray(bin_counts / np.where(expected > 0, expected, np.nan))


def _label_phases(ax: Axes, events: Events, fitted: Cycle) -> None:
    """Label the x-axis with hours, weekdays or months if possible, and otherwise with numbers."""
    unit = f" ({events.unit})" if events.unit else ""
    ax.set_xlabel(f"time into the cycle{unit}", **TEXT)
    if events.epoch is None or fitted.name not in CALENDAR_AXES:
        return
    period, labels = CALENDAR_AXES[fitted.name]
    ax.set_xticks(np.linspace(0, fitted.period, len(labels), endpoint=False), labels)
    ax.set_xlabel(f"time of {period} {events.clock}".strip())
