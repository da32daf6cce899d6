"""The explorer's panels. Each makes its axes and lines once, and then changes their data."""

import math
from typing import Any, Literal, Protocol

import numpy as np
from matplotlib import ticker
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.text import Annotation
from scipy.interpolate import BSpline, PchipInterpolator

from ... import plots
from ...inference.tuning import SPARE_RATIO
from ...numerics import Array
from ...plots.axes import time_scale_axis
from ...plots.style import COLOURS, DATA, ESTIMATE, OTHER, TEXT, TRUTH
from ...results.fit_result import Fit
from ...widgets.value_box import as_text
from .fits import LARGEST_M, V_GRID, EvidenceCurve, V_of, log_evidence_of

Point = tuple[float, float]

FONT_SIZE = 11
WHITE_BOX = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 0}
MOST_BASIS_FUNCTIONS = 250  # more than this would blur into a solid band
LARGEST_RATIO = 1.2  # the end of its axis
LEAST_EVIDENCE_SPAN = 10.0  # a narrower axis would make a trivial difference look large


class Panel(Protocol):
    """One panel. `changing` holds all that `update` can change."""

    changing: list[Artist]

    def update(self, fit: Fit, curve: EvidenceCurve) -> None: ...


class BackgroundPanel:
    """The fitted background and its band, over the rate of all events."""

    def __init__(self, ax: Axes, fit: Fit, truth: Any) -> None:
        self._ax = plots.background(fit, truth=truth, ax=ax)
        self._line = ax.lines[0]
        self._t = np.asarray(self._line.get_xdata())
        self._is_paused = np.isnan(np.asarray(self._line.get_ydata()))
        self._bottom = ax.get_ylim()[0]

        ax.collections[-1].remove()  # the band, which `update` draws in a quicker way
        self._band = Polygon([(0, 0)], alpha=0.25, linewidth=0, **ESTIMATE)
        ax.add_artist(self._band)
        ax.set_xlabel("")
        ax.tick_params(labelbottom=False)
        ax.legend(loc="upper left", ncols=3, fontsize=10, borderaxespad=0, columnspacing=1)
        label = f": {fit.events.label}" if fit.events.label else ""
        _dress(ax, f"Background{label}")
        self.changing = [*ax.patches, *ax.collections, *ax.lines]
        if ax.get_yscale() == "log":
            self.changing.append(_changing_y_axis(ax))

    def update(self, fit: Fit, curve: EvidenceCurve) -> None:
        mu = np.where(self._is_paused, np.nan, fit.background(self._t))
        self._line.set_ydata(mu)
        low, high = np.where(self._is_paused, mu[~self._is_paused].min(), fit.band(self._t))
        outline = [np.r_[self._t, self._t[::-1]], np.r_[low, high[::-1]]]
        self._band.set_xy(np.transpose(outline))
        if self._ax.get_yscale() == "log":  # a slow kernel can push the background far down
            self._ax.set_ylim(bottom=min(self._bottom, float(np.nanmedian(mu)) / 2))


class BasisPanel:
    """The basis functions on the clock. They crowd together where the events do."""

    def __init__(self, ax: Axes, fit: Fit) -> None:
        events = fit.events
        self._clock = np.r_[events.window[0], events.times, events.window[1]]
        self._lines = LineCollection([], colors=[COLOURS[1], COLOURS[5]])
        ax.add_collection(self._lines)
        ax.set(xlim=events.window, ylim=(0, 0.7), yticks=[])
        ax.spines["left"].set_visible(False)
        plots.time_axis(ax, events)
        _dress(ax, "The m basis functions that build it")
        self._note = _label(ax, (1, 1), (0, 5), xycoords="axes fraction", ha="right")
        self.changing = [self._lines, self._note]

    def update(self, fit: Fit, curve: EvidenceCurve) -> None:
        m = int(fit.m)
        stride = math.ceil(m / MOST_BASIS_FUNCTIONS)
        u = np.linspace(0, 4, 17)  # one function spans four knot intervals
        heights = BSpline.basis_element(np.arange(5))(u)

        last = len(self._clock) - 1  # the natural time at the end of the window
        j = np.arange(0, m, stride)[:, None]
        natural_times = (j - 3 + u) * last / (m - 3)  # a row for each function
        times = np.interp(natural_times, np.arange(last + 1), self._clock, np.nan, np.nan)
        lines = [np.column_stack([t, heights]) for t in times]
        self._lines.set_segments(lines)
        self._lines.set_linewidth(min(1.3, 60 / len(lines)))
        self._note.set_text(f"1 in {stride:,} is drawn" if stride > 1 else "")


class RatioPanel:
    """The branching ratio and its interval, beside the truth."""

    def __init__(self, ax: Axes, truth: float | None) -> None:
        (self._interval,) = ax.plot([], [], linewidth=9, solid_capstyle="butt", **ESTIMATE)
        self._interval.set_alpha(0.35)
        (self._dot,) = ax.plot([], [], "o", markersize=8, clip_on=False, **ESTIMATE)
        if truth is not None:
            ax.axvline(truth, **TRUTH)
            _label(ax, (truth, 1), (4, -9)).set_text("truth")
        ax.set(xlim=(0, LARGEST_RATIO), ylim=(-0.6, 1), yticks=[])
        ax.spines["left"].set_visible(False)
        _dress(ax, "Branching ratio, with its 95% interval")
        self.changing: list[Artist] = list(ax.lines)

    def update(self, fit: Fit, curve: EvidenceCurve) -> None:
        low, high = fit.branching_interval()
        self._interval.set_data([low, min(high, LARGEST_RATIO)], [0, 0])
        self._dot.set_data([min(fit.branching_ratio, LARGEST_RATIO)], [0])


class EvidencePanel:
    """The log evidence against V, with the present V and the best one."""

    def __init__(self, ax: Axes) -> None:
        self._ax = ax
        (self._line,) = ax.plot([], [], **DATA)
        (self._best,) = ax.plot([], [], "*", markersize=15, clip_on=False, **OTHER)
        (self._now,) = ax.plot([], [], "o", markersize=7, clip_on=False, **ESTIMATE)
        ax.set(xlim=(-0.4, 9.4), xlabel="smoothness V (flexible to stiff)")
        ax.set_xticks([0, 3, 6, 9], ["1", "1,000", "10⁶", "10⁹"])
        ax.yaxis.set_major_locator(ticker.MaxNLocator(3))
        ax.yaxis.set_major_formatter("{x:.0f}")
        self._best_label = _label(ax, (0, 0), (0, 9), **OTHER)
        self._now_label = _label(ax, (0, 0), (0, -16), bbox=WHITE_BOX, **ESTIMATE)
        self._now_label.set_text("now")
        _dress(ax, "The log evidence for each V")
        self.changing = [*ax.lines, self._best_label, self._now_label, ax.yaxis]

    def update(self, fit: Fit, curve: EvidenceCurve) -> None:
        now = _evidence_point(fit)
        best = _evidence_point(curve.best)
        grid = list(zip(np.log10(V_GRID), curve.log_evidence, strict=True))
        x, y = _smooth_line_through([now, best, *grid])
        self._line.set_data(x, y)
        _place(self._now, self._now_label, now)
        _place(self._best, self._best_label, best)
        is_flat = V_of(curve.best) > len(fit.events) ** 2  # log μ then moves by under 1/√n in all
        rounded_V = float(f"{V_of(curve.best):.2g}")  # the slider cannot be set more finely
        best_V = "a flat curve" if is_flat else f"V ≈ {as_text(rounded_V)}"
        self._best_label.set_text(f"best: {best_V}")

        # The limits ignore the present V, so that they stand still while its slider moves.
        top = max(best[1], curve.log_evidence.max())
        span = max(top - curve.log_evidence.min(), LEAST_EVIDENCE_SPAN)
        self._ax.set_ylim(min(top - 1.35 * span, now[1]), max(top + 0.35 * span, now[1]))


class KernelPanel:
    """The kernel and its components, on log axes."""

    def __init__(self, ax: Axes, fit: Fit) -> None:
        events = fit.events
        mean_gap = events.duration / len(events)
        shortest = min(1 / fit.beta.max(), mean_gap) / 30
        self._lags = np.geomspace(shortest, 3 * events.duration, 150)
        (self._sum,) = ax.plot([], [], linewidth=6, alpha=0.35, label="sum", **ESTIMATE)
        self._components = [
            ax.plot([], [], linewidth=1.5, color=colour)[0] for colour in COLOURS[1 : 1 + LARGEST_M]
        ]
        self._labels = [
            ax.text(0, 0, "", color=line.get_color(), fontsize=10, ha="center", va="bottom")
            for line in self._components
        ]
        self._lowest = 0.01 / events.duration
        self._highest = 3 / shortest
        ax.set(xscale="log", xlim=(shortest, self._lags[-1]), xlabel="time since an event")
        time_scale_axis(ax, events, most_labels=3)
        ax.set(yscale="log", ylim=(self._lowest, self._highest))
        ax.yaxis.set_major_locator(ticker.LogLocator(numticks=4))
        ax.yaxis.set_minor_locator(ticker.NullLocator())
        ax.set_ylabel(f"events {events.per_unit}", **TEXT)
        ax.legend(loc="upper right", fontsize=10, borderaxespad=0, borderpad=0, handlelength=1)
        self._note = _label(ax, (0, 0), (4, 4), xycoords="axes fraction")
        _dress(ax, "The kernel's M components")
        self.changing = [*ax.lines, *self._labels, self._note]

    def update(self, fit: Fit, curve: EvidenceCurve) -> None:
        for artist in [*self._components, *self._labels]:
            artist.set_visible(False)

        total = np.zeros(len(self._lags))
        for j, (alpha, beta) in enumerate(zip(fit.alpha, fit.beta, strict=True)):
            heights = alpha * beta * np.exp(-beta * self._lags)
            total += heights
            self._components[j].set(data=(self._lags, self._drawable(heights)), visible=True)
            if alpha >= SPARE_RATIO:
                x = np.clip(1 / beta, 10 * self._lags[0], self._lags[-1] / 10)
                y = np.clip(1.5 * alpha * beta, self._lowest, self._highest / 10)
                self._labels[j].set(position=(x, y), text=f"α = {alpha:.2f}", visible=True)
        self._sum.set_data(self._lags, self._drawable(total))

        unused = np.count_nonzero(fit.alpha < SPARE_RATIO)
        self._note.set_text(f"{unused} unused" if unused else "")

    def _drawable(self, heights: Array) -> Array:
        """A log axis cannot take 0, so a line leaves the panel just below its edge."""
        return np.maximum(heights, self._lowest / 10)


def _dress(ax: Axes, title: str) -> None:
    """Give a panel its title, and the explorer's sizes of text."""
    ax.tick_params(labelsize=FONT_SIZE - 1)
    ax.xaxis.label.set_fontsize(FONT_SIZE)
    ax.yaxis.label.set_fontsize(FONT_SIZE)
    ax.set_title(title, fontsize=FONT_SIZE, y=1, pad=5, **TEXT)


def _label(ax: Axes, place: Point, offset: Point, **style: Any) -> Annotation:
    """An empty label, which stands `offset` points away from a place."""
    return ax.annotate("", place, offset, textcoords="offset points", size=FONT_SIZE - 1, **style)


def _changing_y_axis(ax: Axes) -> Artist:
    """The y-axis, for a panel whose limits change. Its name becomes a text that is painted once."""
    name = _label(ax, (0, 0.5), (-52, 0), xycoords="axes fraction", rotation=90, va="center")
    name.set(text=ax.get_ylabel(), size=FONT_SIZE, **TEXT)
    ax.set_ylabel("")
    return ax.yaxis


def _place(marker: Line2D, label: Annotation, point: Point) -> None:
    """Move a marker and its label. A V beyond the axis is shown at its end."""
    x = float(np.clip(point[0], 0, 9))
    marker.set_data([x], [point[1]])
    label.xy = (x, point[1])
    label.set_horizontalalignment(_side_for(x))


def _side_for(log_V: float) -> Literal["left", "center", "right"]:
    """How to align a label at this V, so that it stays within its panel."""
    if log_V < 2:
        return "left"
    if log_V > 6:
        return "right"
    return "center"


def _evidence_point(fit: Fit) -> Point:
    return math.log10(V_of(fit)), log_evidence_of(fit.estimate)


def _smooth_line_through(points: list[Point]) -> tuple[Array, Array]:
    """A line with no peak but those of the points. Of two close points, it takes the first."""
    x, y = np.transpose(points)
    _, kept = np.unique(np.round(5 * x), return_index=True)
    fine = np.linspace(x.min(), x.max(), 150)
    return fine, PchipInterpolator(x[kept], y[kept])(fine)
