"""The explorer's panels. Each makes its axes and lines once, and then changes their data."""

import math
from typing import Any, Protocol

import numpy as np
from matplotlib import ticker
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Polygon
from matplotlib.text import Text
from scipy.interpolate import BSpline, PchipInterpolator

from ... import plots
from ...inference.tuning import SPARE_RATIO
from ...numerics import Array
from ...plots.axes import time_scale_axis
from ...plots.style import COLOURS, DATA, ESTIMATE, OTHER, TEXT, TRUTH
from ...results.fit_result import Fit
from ...widgets.value_box import as_text
from .fits import LARGEST_M, V_GRID, EvidenceCurve, V_of

FONT_SIZE = 11
MOST_BASIS_FUNCTIONS = 70  # more than this would blur into a solid band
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
            self.changing.append(ax.yaxis)

    def update(self, fit: Fit, curve: EvidenceCurve) -> None:
        mu = np.where(self._is_paused, np.nan, fit.background(self._t))
        self._line.set_ydata(mu)
        low, high = np.where(self._is_paused, mu[~self._is_paused].min(), fit.band(self._t))
        outline = [np.r_[self._t, self._t[::-1]], np.r_[low, high[::-1]]]
        self._band.set_xy(np.transpose(outline))
        if self._ax.get_yscale() == "log":  # a slow kernel can push the background far down
            self._ax.set_ylim(bottom=min(self._bottom, float(np.nanmedian(mu)) / 2))


class BasisPanel:
    """The basis functions on the clock. They are alike in natural time, so they crowd in a burst."""

    def __init__(self, ax: Axes, fit: Fit) -> None:
        events = fit.events
        self._clock = np.r_[events.window[0], events.times, events.window[1]]
        self._lines = LineCollection([], colors=[COLOURS[1], COLOURS[5]], linewidths=1)
        ax.add_collection(self._lines)
        ax.set(xlim=events.window, ylim=(0, 0.7), yticks=[])
        ax.spines["left"].set_visible(False)
        plots.time_axis(ax, events)
        self._title = _dress(ax)
        self.changing = [self._lines, self._title]

    def update(self, fit: Fit, curve: EvidenceCurve) -> None:
        m = int(fit.m)
        stride = math.ceil(m / MOST_BASIS_FUNCTIONS)
        u = np.linspace(0, 4, 25)  # one function spans four knot intervals
        heights = BSpline.basis_element(np.arange(5))(u)

        last = len(self._clock) - 1  # the natural time at the end of the window
        lines = []
        for j in range(0, m, stride):
            natural_time = (j - 3 + u) * last / (m - 3)
            t = np.interp(natural_time, np.arange(last + 1), self._clock, np.nan, np.nan)
            lines.append(np.column_stack([t, heights]))
        self._lines.set_segments(lines)
        left_out = f" (one in {stride} is drawn)" if stride > 1 else ""
        self._title.set_text(f"It is built from m = {m:,} basis functions{left_out}")


class RatioPanel:
    """The branching ratio and its interval, beside the truth."""

    def __init__(self, ax: Axes, truth: float | None) -> None:
        (self._interval,) = ax.plot([], [], linewidth=9, solid_capstyle="butt", **ESTIMATE)
        self._interval.set_alpha(0.35)
        (self._dot,) = ax.plot([], [], "o", markersize=8, clip_on=False, **ESTIMATE)
        if truth is not None:
            ax.axvline(truth, **TRUTH)
            ax.annotate("truth", (truth, 1), (4, -9), textcoords="offset points", fontsize=10)
        ax.set(xlim=(0, LARGEST_RATIO), ylim=(-0.6, 1), yticks=[])
        ax.spines["left"].set_visible(False)
        self._title = _dress(ax)
        self.changing = [*ax.lines, self._title]

    def update(self, fit: Fit, curve: EvidenceCurve) -> None:
        low, high = fit.branching_interval()
        self._interval.set_data([low, min(high, LARGEST_RATIO)], [0, 0])
        self._dot.set_data([min(fit.branching_ratio, LARGEST_RATIO)], [0])
        self._title.set_text(
            f"Branching ratio {fit.branching_ratio:.2f}, with 95% interval {low:.2f} to {high:.2f}"
        )


class EvidencePanel:
    """The log evidence against V, with the present V and the best one."""

    def __init__(self, ax: Axes) -> None:
        self._ax = ax
        (self._line,) = ax.plot([], [], **DATA)
        (self._best,) = ax.plot([], [], "*", markersize=15, label="best", clip_on=False, **OTHER)
        (self._now,) = ax.plot([], [], "o", markersize=7, label="now", clip_on=False, **ESTIMATE)
        ax.set(xlim=(-0.4, 9.4), xlabel="smoothness V (flexible to stiff)", ylabel="log evidence")
        ax.set_xticks([0, 3, 6, 9], ["1", "1,000", "10⁶", "10⁹"])
        ax.yaxis.set_major_locator(ticker.MaxNLocator(3))
        ax.yaxis.set_major_formatter("{x:.0f}")
        ax.legend(loc="upper right", ncols=2, fontsize=10, borderaxespad=0, borderpad=0, **_TIGHT)
        self._title = _dress(ax)
        self.changing = [*ax.lines, ax.yaxis, self._title]

    def update(self, fit: Fit, curve: EvidenceCurve) -> None:
        now = _evidence_point(fit)
        best = _evidence_point(curve.best)
        grid = list(zip(np.log10(V_GRID), curve.log_evidence, strict=True))
        x, y = _smooth_line_through([now, best, *grid])
        self._line.set_data(x, y)
        self._now.set_data([np.clip(now[0], 0, 9)], [now[1]])
        self._best.set_data([np.clip(best[0], 0, 9)], [best[1]])

        # The limits ignore the present V, so that they stand still while its slider moves.
        top = max(best[1], curve.log_evidence.max())
        span = max(top - curve.log_evidence.min(), LEAST_EVIDENCE_SPAN)
        self._ax.set_ylim(min(top - 1.1 * span, now[1]), max(top + 0.35 * span, now[1]))
        if best[0] >= 9:
            self._title.set_text("The evidence prefers a flat curve")
        else:
            self._title.set_text(f"The evidence prefers V = {as_text(V_of(curve.best))}")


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
        ax.legend(loc="upper right", fontsize=10, borderaxespad=0, borderpad=0, **_TIGHT)
        self._title = _dress(ax)
        self.changing = [*ax.lines, *self._labels, self._title]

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
        remark = f", {unused} with α ≈ 0" if unused else ""
        self._title.set_text(f"Kernel: M = {fit.M}{remark}")

    def _drawable(self, heights: Array) -> Array:
        """A log axis cannot take 0, so a line leaves the panel just below its edge."""
        return np.maximum(heights, self._lowest / 10)


_TIGHT: dict[str, Any] = {"handletextpad": 0.3, "handlelength": 1.2, "columnspacing": 0.8}


def _dress(ax: Axes, title: str = "") -> Text:
    """Give a panel the explorer's sizes of text, and return its title."""
    ax.tick_params(labelsize=FONT_SIZE - 1)
    ax.xaxis.label.set_size(FONT_SIZE)
    ax.yaxis.label.set_size(FONT_SIZE)
    return ax.set_title(title, fontsize=FONT_SIZE, y=1, pad=5, **TEXT)


def _evidence_point(fit: Fit) -> tuple[float, float]:
    return math.log10(V_of(fit)), float(fit.log_evidence)


def _smooth_line_through(points: list[tuple[float, float]]) -> tuple[Array, Array]:
    """A line with no peak but those of the points. Of two close points, it takes the first."""
    x, y = np.transpose(points)
    _, kept = np.unique(np.round(5 * x), return_index=True)
    fine = np.linspace(x.min(), x.max(), 150)
    return fine, PchipInterpolator(x[kept], y[kept])(fine)
