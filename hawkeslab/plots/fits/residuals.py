"""Figures of the residual tests."""

from typing import Any, cast

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.special import kolmogi

from ...inference.diagnostics import diagnostics
from ...inference.estimate import Fitted
from ...numerics import Array
from ..axes import given_or_new, labelled, thinned, three_axes
from ..style import DATA, ESTIMATE, TEXT, styled


@styled
def ks_plot(residuals: Array, *, ax: Axes | None = None, **style: Any) -> Axes:
    """How far the residuals' distribution strays from the uniform. Grey is the 95% zone.

    Parameters
    ----------
    residuals : array
        Values that should be uniform on [0, 1].
    ax : matplotlib Axes, optional
        Where to draw. By default, in a new figure.
    **style : dict
        Passed to matplotlib's `plot`.

    Returns
    -------
    matplotlib Axes
    """
    ax = given_or_new(ax)
    n = len(residuals)
    u = np.sort(residuals)
    excess = (np.arange(n) + 0.5) / n - u
    zone = kolmogi(0.05) / np.sqrt(n)
    ax.fill_between([0, 1], -zone, zone, alpha=0.25, linewidth=0, **DATA)
    ax.plot(thinned(u, 500), thinned(excess, 500), **(ESTIMATE | style))

    # The limit is the zone doubled a whole number of times, so similar plots get the same scale.
    needed = 1.1 * np.abs(excess).max()
    doublings = max(1, np.ceil(np.log2(needed / zone)))
    limit = zone * 2**doublings
    ax.set(xlim=(0, 1), ylim=(-limit, limit), xlabel="residual u", ylabel="CDF minus u")
    return ax


@styled
def residual_plots(fit: Fitted, *, ax: Any = None) -> Figure:
    """The three tests. Under a true model the curves stay in the grey, and the dots lie evenly."""
    if ax is None:
        _, ax = plt.subplots(1, 3, figsize=(10.5, 3.6))
    panels = three_axes(ax, "They are for the gaps, the times and their independence.")
    gaps_ax, times_ax, pairs_ax = panels
    estimate = fit.estimate
    residuals = estimate.residuals()

    ks_plot(residuals, ax=gaps_ax)
    ks_plot(estimate.rescaled_times(), ax=times_ax)
    times_ax.set(xlabel="rescaled time, Λ(t)/Λ(T)", ylabel="share of events so far, minus that")
    _draw_pairs(pairs_ax, residuals)

    for panel, (name, test) in zip(panels, diagnostics(estimate).items(), strict=True):
        panel.set_title(f"{name.capitalize()}: p = {test.pvalue:.2g}")
    title = labelled(estimate.events, f"{estimate.objective.name}, {estimate.kernel_name}")
    figure = cast(Figure, gaps_ax.figure)
    figure.suptitle(title, fontsize=12, **TEXT)
    return figure


def _draw_pairs(ax: Axes, residuals: Array) -> None:
    """Each residual against the next, and the mean of the next within each tenth of the range."""
    earlier = residuals[:-1]
    later = residuals[1:]
    ax.plot(thinned(earlier, 2000), thinned(later, 2000), ".", markersize=2.5, **DATA)

    tenth = np.minimum(10 * earlier, 9).astype(int)
    counts = np.bincount(tenth, minlength=10)
    sums = np.bincount(tenth, weights=later, minlength=10)
    means = sums / np.where(counts > 0, counts, np.nan)
    ax.plot(np.arange(0.05, 1, 0.1), means, "o-", markersize=4, **ESTIMATE)
    ax.set(xlim=(0, 1), ylim=(0, 1), xlabel="residual u", ylabel="the next u, and its mean")
