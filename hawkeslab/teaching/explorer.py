"""`explore`: sliders for V, m and M over any events."""

import warnings
from collections.abc import Mapping
from typing import Any

import ipywidgets as w
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import plots
from ..events import Events, whole
from ..inference.fitting import nested_fits, objective_of, refit
from ..inference.search import LONG
from ..model.backgrounds.spline import BayesianSpline, spline_count
from ..results.fit import Fit, quiet_fit
from ..widgets import Live, choice, slider

LARGEST_M = 4
ENOUGH = 1e-4  # of the score: no digit on show depends on the rest


class Explorer(Live):
    """The spline fit at the sliders' V, m and M, which is kept in `.fit`.

    Each move is one run from the fully searched fit for that M, so it is quick, and the same
    slider positions give the same picture whichever way they were reached.
    """

    def __init__(self, events: Events | Mapping[str, Events], truth: Any, M: int) -> None:
        self._data = dict(events) if isinstance(events, Mapping) else {"": events}
        self._truths = (truth or {}) if isinstance(events, Mapping) else {"": truth}
        if not self._data:
            raise ValueError("There are no events to explore. Give Events, or a dict of them.")
        self._searched: dict[tuple[str, int, int | None], Fit] = {}
        self._name: str | None = None  # of the data on show
        self._frame: list[Any] = []
        self._choosing = False
        self.fit = self._search(next(iter(self._data)), whole("M", M, 1, LARGEST_M))

        controls = {"data": choice("data", self._data)} if isinstance(events, Mapping) else {}
        controls["V"] = slider("V", 1, 1e9, 100, log=True)
        controls["m"] = slider("m", 4, 5, 4)  # its range is set for each choice of data
        controls["M"] = slider("M", 1, LARGEST_M, M)
        super().__init__(self._draw, **controls)
        self.button = w.Button(description="Let the evidence choose V", layout={"width": "18em"})
        self.button.on_click(self._choose_V)
        self.children = [*controls.values(), self.button, self.image, self.status]

    def _search(self, name: str, M: int, m: int | None = None) -> Fit:
        events = self._data[name]
        if m is None and (name, M, m) not in self._searched and len(events) < LONG:
            # The search for the largest M passes through the others, so that slider never waits.
            for fit in map(Fit, nested_fits(objective_of(events, None, None), LARGEST_M)):
                self._searched[name, fit.M, m] = fit
        if (name, M, m) not in self._searched:
            self._searched[name, M, m] = quiet_fit(events, BayesianSpline(m=m), M=M)
        return self._searched[name, M, m]

    def _choose_V(self, button: Any) -> None:
        self._choosing = True
        self.refresh()

    def _move_to(self, fit: Fit) -> tuple[float, int]:
        """Put the V and m sliders where a search put them, and return those values."""
        V = self.controls["V"]
        m = self.controls["m"]
        exponent = np.log10(fit.estimate.curve.dynamics.V)
        m.max = max(spline_count(len(fit.events), 10), 8)
        V.min, V.max = min(V.min, np.floor(exponent)), max(V.max, np.ceil(exponent))
        V.value, m.value = fit.V, fit.m
        return V.value, m.value

    def clear(self) -> None:
        # Keeping the axes, with their ticks and layout, halves the time of a redraw.
        if not self.figure.axes:
            self.figure.set_layout_engine("none")
            margins = {"left": 0.115, "right": 0.98, "bottom": 0.15, "top": 0.91, "wspace": 0.36}
            self.figure.subplots(1, 2, width_ratios=[3, 1], gridspec_kw=margins)
        for ax in self.figure.axes:
            for artist in _curves(ax):
                artist.remove()

    def render(self) -> None:
        # Text is most of the cost, so the empty axes are repainted only when they change.
        axes = self.figure.axes
        frame = [(ax.get_xlim(), ax.get_ylim(), ax.get_yscale(), self._name) for ax in axes]
        artists = [artist for ax in axes for artist in (*_curves(ax), ax.get_legend()) if artist]
        if frame != self._frame:
            for artist in artists:
                artist.set_animated(True)  # which leaves it out of a full draw
            self.canvas.draw()
            self._frame, self._empty = frame, self.canvas.copy_from_bbox(self.figure.bbox)
        self.canvas.restore_region(self._empty)
        for artist in sorted(artists, key=Artist.get_zorder):
            artist.set_animated(False)
            self.figure.draw_artist(artist)

    def _draw(self, figure: Figure, V: float, m: int, M: int, data: str = "") -> str:
        start = self._search(data, M)
        if data != self._name:
            self._name = data
            V, m = self._move_to(start)
        if self._choosing:
            self._choosing = False
            V, m = self._move_to(self._search(data, M, m))
        # At the button's V, stay with the button's optimum. The browser rounds V a little.
        chosen = self._searched.get((data, M, m))
        if chosen and np.isclose(V, chosen.estimate.curve.dynamics.V, rtol=0.03):
            start = chosen
        objective = objective_of(start.events, BayesianSpline(m=m, V=V), None)
        fit = self.fit = Fit(refit(objective, M, start.estimate, ENOUGH))
        plots.background(fit, truth=self._truths.get(data), ax=figure.axes[0])
        plots.ks_plot(fit.residuals(), ax=figure.axes[1])
        # One run knows of no rivals. Where it lands on the searched fit, that one does.
        for doubt in (start if abs(fit.score - start.score) < 0.1 else fit).warnings:
            warnings.warn(doubt, stacklevel=1)
        low, high = fit.branching_interval()
        return (
            f"score {fit.score:.1f}  |  branching ratio {fit.branching_ratio:.3f} "
            f"({low:.3f} to {high:.3f})  |  KS p-value {fit.ks_test().pvalue:.2g}"
        )


def _curves(ax: Axes) -> list[Artist]:
    return [*ax.patches, *ax.collections, *ax.lines]


def explore(events: Events | Mapping[str, Events], *, truth: Any = None, M: int = 2) -> Explorer:
    """Sliders for the smoothness V, the number of splines m and the number of exponentials M.

    Parameters
    ----------
    events : Events or dict of Events
        A dict adds a drop-down list.
    truth : float or callable, optional
        The true background, if it is known (a dict of them, for a dict of events).
    M : int, optional
        Where that slider starts.

    Returns
    -------
    widget
        Its `fit` is the fit on show.
    """
    return Explorer(events, truth, M)
