"""The figures of three panels that sum up a fit or an analysis."""

from typing import Any, cast

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...inference.diagnostics import uniformity
from ...inference.estimate import Estimate, Fitted
from ...inference.tuning import TOO_WIDE
from ...model.simulation.rates import Rate
from ...numerics import Array
from ..axes import labelled, three_axes, time_scale_axis
from ..events import draw_count
from ..style import DATA, ESTIMATE, OTHER, TEXT, styled
from .backgrounds import background
from .cycles import cycle
from .residuals import ks_plot

CYCLE_HEIGHT = 2.6  # inches


@styled
def overview(fit: Fitted, *, truth: Rate | None = None, ax: Any = None) -> Figure:
    """The count of events, the background and the KS plot. `ax` is three axes, in that order."""
    if ax is None:
        ax = _new_panels(fit, rows=["AC", "BB"], heights=[2.5, 3.7])
    count_ax, rate_ax, ks_ax = three_axes(ax, "For one panel, use hawkeslab.plots.background.")
    estimate = fit.estimate

    draw_count(count_ax, estimate.events)
    background(fit, truth=truth, ax=rate_ax)
    rate_ax.set_title(_overview_title(estimate), **TEXT)
    residuals = estimate.residuals()
    ks_plot(residuals, ax=ks_ax)
    ks_ax.set_title(f"KS test of the gaps: p = {uniformity(residuals).pvalue:.2g}")
    return cast(Figure, rate_ax.figure)


def _overview_title(fit: Estimate) -> str:
    if _is_determined(fit.quoted_range()):
        ratio = f"{fit.best.branching_ratio:.2f}"
    else:
        ratio = "not determined"
    return labelled(fit.events, f"{fit.objective.name}, {fit.kernel_name}, branching ratio {ratio}")


@styled
def analysis_figure(
    fit: Fitted,
    allowed: tuple[float, float],
    caps: Array,
    profiles: dict[str, Array],
    truth: Rate | None,
    ax: Any,
) -> Figure:
    """The background, the ratio against the longest time scale allowed, and the KS plot.

    `allowed` is the range of the ratio. `profiles` holds each model's ratio at each of `caps`,
    which are limits on the kernel's time scales.
    """
    if ax is None:
        ax = _new_panels(fit, rows=["AA", "BC"], heights=[3.2, 3.2], widths=[5, 2])
    advice = "They are for the background, the ratio and the KS plot."
    rate_ax, ratio_ax, ks_ax = three_axes(ax, advice)
    estimate = fit.estimate

    background(fit, truth=truth, ax=rate_ax, spoken=True)
    rate_ax.set_title(_analysis_title(estimate, allowed), **TEXT)
    _draw_range(ratio_ax, estimate, allowed)
    _draw_profiles(ratio_ax, estimate, allowed, caps, profiles)
    ks_plot(estimate.residuals(), ax=ks_ax)
    ks_ax.set_title("KS plot")
    return cast(Figure, rate_ax.figure)


def _analysis_title(fit: Estimate, allowed: tuple[float, float]) -> str:
    subject = "the background" if _is_determined(allowed) else "one possible background"
    if not fit.events.label:
        subject = subject.capitalize()
    return labelled(fit.events, f"{subject} ({fit.objective.name})")


def _draw_range(ax: Axes, fit: Estimate, allowed: tuple[float, float]) -> None:
    """The range of the ratio, and the estimate if the range is narrow enough to support one."""
    if not _is_determined(allowed):
        label = "range allowed: the data cannot tell"
        ax.axhspan(*allowed, alpha=0.2, linewidth=0, label=label, **DATA)
        return
    ratio = fit.best.branching_ratio
    ax.axhspan(*allowed, alpha=0.2, linewidth=0, label="range allowed", **DATA)
    ax.axhline(ratio, color="black", linewidth=1, label=f"estimate: {ratio:.2f}")


def _draw_profiles(
    ax: Axes, fit: Estimate, allowed: tuple[float, float], caps: Array, profiles: dict[str, Array]
) -> None:
    """Each model's ratio against the cap. The chosen model stands out, or else the first one."""
    highlighted = fit.objective.name
    if highlighted not in profiles:
        highlighted = next(iter(profiles))
    for model, ratios in profiles.items():
        style = (ESTIMATE | {"zorder": 3}) if model == highlighted else OTHER
        without_cycle, _, _ = model.partition(" + ")
        ax.plot(caps, ratios, "o-", markersize=4, label=without_cycle, **style)

    highest = max(allowed[1], *(ratios.max() for ratios in profiles.values()))
    top = 1.35 * np.clip(highest, 1, 2)  # The legend needs room above the curves.
    ax.set_yticks(np.linspace(0, 1, 6))
    ax.set(xscale="log", xlim=(caps[0] / 1.3, caps[-1] * 1.3), ylim=(-0.02, top))
    ax.set(xlabel="longest time scale allowed", ylabel="branching ratio")
    ax.set_title("The ratio, with no penalty on slow components")
    ax.legend(loc="upper left", ncols=2, borderaxespad=0.2, columnspacing=1)
    time_scale_axis(ax, fit.events)


def _is_determined(ratio_range: tuple[float, float]) -> bool:
    low, high = ratio_range
    return high - low <= TOO_WIDE


def _new_panels(
    fit: Fitted, rows: list[str], heights: list[float], widths: list[float] | None = None
) -> list[Axes]:
    """Three axes, laid out as the letters A, B and C. A cycle gets a row, which is drawn here."""
    has_cycle = bool(fit.estimate.objective.cycles)
    if has_cycle:
        rows = [*rows, "DD"]
        heights = [*heights, CYCLE_HEIGHT]
    _, panels = plt.subplot_mosaic(
        ";".join(rows), figsize=(9, sum(heights)), height_ratios=heights, width_ratios=widths
    )
    if has_cycle:
        cycle(fit, ax=panels["D"])
    return [panels["A"], panels["B"], panels["C"]]
