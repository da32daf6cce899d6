"""The explorer's controls, and what happens when one of them moves."""

import warnings
from collections.abc import Mapping
from typing import Any, NamedTuple

import ipywidgets as w
import numpy as np
from matplotlib.figure import Figure

from ...events import Events, whole
from ...inference.diagnostics import diagnostics
from ...model.backgrounds.spline import spline_count
from ...results.fit_result import Fit
from ...widgets import Live, choice, slider
from .fits import LARGEST_M, V_GRID, Fits, V_of, is_same_V
from .picture import Picture

# Two fits whose scores and branching ratios are this close have found the same optimum.
SAME_SCORE = 0.1
SAME_RATIO = 0.005
FEWEST_EVENTS_PER_KNOT = 10  # this sets the top of the slider for m
V_STOPS = (*V_GRID, 300, 3000)  # the site draws these. The best V is often near the last two


class Record(NamedTuple):
    """Events, and what is known of the process that made them."""

    events: Events
    background: Any
    ratio: float | None


class Explorer(Live):
    """The spline fit at the sliders' V, m and M, which is kept in `.fit`."""

    fit: Fit

    def __init__(self, records: Mapping[str, Record], M: int, *, has_list: bool) -> None:
        self._records = records
        self._fits = {name: Fits(record.events) for name, record in records.items()}
        self._name_on_show: str | None = None
        self._V_on_show = 0.0
        self._V_is_the_readers = False  # whether the reader has moved V away from the best
        # Bad input must raise its error here, where `Live` would only show it as text.
        next(iter(self._fits.values())).searched(whole("M", M, 1, LARGEST_M))

        controls = {}
        if has_list:
            controls["data"] = choice("data", records)
        # `_open` sets the true starting values, and the true range of m.
        controls["V"] = slider("smoothness V", 1, V_GRID[-1], 100, log=True, stops=V_STOPS)
        controls["m"] = slider("basis functions m", 4, 5, 4)
        controls["M"] = slider("exponentials M", 1, LARGEST_M, M)
        super().__init__(self._draw, **controls)

        self.button = w.Button(description="Let the evidence choose V", layout={"width": "16em"})
        self.button.on_click(self._choose_V)
        row_of_V = self.children[list(controls).index("V")]
        row_of_V.children = [row_of_V.slider, row_of_V.box, self.button, row_of_V.complaint]
        self.add_class("hawkeslab-explorer")

    def _draw(self, figure: Figure, V: float, m: int, M: int, data: str = "") -> str:
        """Four panels for one fit. The largest shows the background rate over time, above its basis
        functions, which are narrow where events are dense. The others show the log evidence against
        V, the kernel with its components on log axes, and the branching ratio with its interval.
        """
        if data != self._name_on_show:
            V, m = self._open(data, M)
        fits = self._fits[data]
        curve = fits.curve(m, M)
        self.fit = fits.at(V, m, M)
        V_has_moved = self._V_on_show != V
        if V_has_moved:
            self._V_is_the_readers = not is_same_V(V, V_of(curve.best))
        self._V_on_show = V

        self._picture.update(self.fit, curve)
        _repeat_warnings(self.fit, fits.searched(M))
        return _caption(self.fit)

    def _open(self, name: str, M: int) -> tuple[float, int]:
        """Turn to another record, and return where the sliders for V and m then are."""
        record = self._records[name]
        searched = self._fits[name].searched(M)
        m_slider = self.controls["m"]
        m_slider.max = max(spline_count(len(record.events), FEWEST_EVENTS_PER_KNOT), 8)
        m_slider.value = searched.m
        if not self._V_is_the_readers:  # a V that the reader chose stays, to compare the records
            self._move_V(V_of(searched))

        self._picture = Picture(self.figure, searched, record.background, record.ratio)
        self._name_on_show = name
        self._V_on_show = self.controls["V"].value
        return self._V_on_show, m_slider.value

    def _choose_V(self, button: w.Button) -> None:
        fits = self._fits[self._name_on_show or ""]
        curve = fits.curve(self.controls["m"].value, self.controls["M"].value)
        self._move_V(V_of(curve.best))

    def _move_V(self, V: float) -> None:
        """Move the slider for V, and make it longer if it does not reach."""
        V_slider = self.controls["V"]
        V_slider.min = min(V_slider.min, np.floor(np.log10(V)))
        V_slider.max = max(V_slider.max, np.ceil(np.log10(V)))
        V_slider.value = V

    def clear(self) -> None:
        """Keep the figure, because the picture changes its own lines."""

    def render(self) -> None:
        """Paint only what a move can change."""
        self._picture.paint(self.canvas)


def _repeat_warnings(fit: Fit, searched: Fit) -> None:
    """Give the warnings of a fit.

    One local optimisation cannot know of rival optima. If it has found the optimum of the full
    search, the warnings of that search are given instead.
    """
    has_same_score = abs(fit.score - searched.score) < SAME_SCORE
    has_same_ratio = abs(fit.branching_ratio - searched.branching_ratio) < SAME_RATIO
    source = searched if has_same_score and has_same_ratio else fit
    for warning in source.warnings:
        warnings.warn(warning, stacklevel=1)


def _caption(fit: Fit) -> str:
    low, high = fit.branching_interval()
    tests = diagnostics(fit.estimate)
    pvalues = ", ".join(f"{name} {test.pvalue:.2g}" for name, test in tests.items())
    return (
        f"score {fit.score:.1f}  |  branching ratio {fit.branching_ratio:.3f} "
        f"({low:.3f} to {high:.3f})  |  p-values: {pvalues}"
    )
