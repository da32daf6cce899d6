"""`explore`: sliders for V, m and M over any events."""

import warnings
from collections.abc import Mapping
from typing import Any, NamedTuple

import ipywidgets as w
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import plots
from ..events import Events, whole
from ..inference.fitting import nested_fits, objective_of, refit
from ..inference.tuning import EVENTS_FOR_THREADS
from ..model.backgrounds.spline import BayesianSpline, spline_count
from ..results.fit import quiet_fit
from ..results.fit_result import Fit
from ..widgets import Live, choice, slider

LARGEST_M = 4
SCORE_TOLERANCE = 1e-4  # a more exact fit would change none of the digits on show
SAME_SCORE = 0.1  # two fits whose scores are this close have found the same optimum
V_ROUNDING = 0.03  # the browser rounds the V slider by up to this share


def explore(events: Events | Mapping[str, Events], *, truth: Any = None, M: int = 2) -> "Explorer":
    """Sliders for the smoothness V, the number of splines m and the number of exponentials M.

    Parameters
    ----------
    events : Events or dict of Events
        A dict adds a drop-down list.
    truth : float or callable, optional
        The true background, if it is known (a dict of them, for a dict of events).
    M : int, optional
        Where the slider for M starts.

    Returns
    -------
    widget
        Its `fit` is the fit on show.
    """
    return Explorer(events, truth, M)


class Setting(NamedTuple):
    """What a full search was run for. An m of None is the default number of splines."""

    data: str
    M: int
    m: int | None = None


class Explorer(Live):
    """The spline fit at the sliders' V, m and M, which is kept in `.fit`.

    A full search runs once for each M. Each move of a slider is then one local optimisation that
    starts from the result of that search. So a move is quick, and the picture depends only on
    where the sliders are, and not on how they got there.
    """

    def __init__(self, events: Events | Mapping[str, Events], truth: Any, M: int) -> None:
        controls = {}
        if isinstance(events, Mapping):
            self._data = dict(events)
            self._truths = truth or {}
            controls["data"] = choice("data", self._data)
        else:
            self._data = {"": events}
            self._truths = {"": truth}
        if not self._data:
            raise ValueError("There are no events to explore. Give Events, or a dict of them.")

        self._searched: dict[Setting, Fit] = {}
        self._data_on_show: str | None = None
        self._painted_limits: list[object] = []
        self._button_was_clicked = False
        first_data = next(iter(self._data))
        self.fit = self._search(Setting(first_data, whole("M", M, 1, LARGEST_M)))

        controls["V"] = slider("V", low=1, high=1e9, value=100, log=True)
        controls["m"] = slider("m", low=4, high=5, value=4)  # `_move_sliders` sets its true range
        controls["M"] = slider("M", low=1, high=LARGEST_M, value=M)
        super().__init__(self._draw, **controls)
        self.button = w.Button(description="Let the evidence choose V", layout={"width": "18em"})
        self.button.on_click(self._choose_V)
        self.children = [*controls.values(), self.button, self.image, self.status]

    def _choose_V(self, button: w.Button) -> None:
        self._button_was_clicked = True
        self.refresh()

    def _draw(self, figure: Figure, V: float, m: int, M: int, data: str = "") -> str:
        if data != self._data_on_show:
            V, m = self._move_sliders(self._search(Setting(data, M)))
            self._data_on_show = data
        if self._button_was_clicked:
            self._button_was_clicked = False
            V, m = self._move_sliders(self._search(Setting(data, M, m)))

        start = self._starting_fit(Setting(data, M, m), V)
        objective = objective_of(start.events, BayesianSpline(m=m, V=V), None)
        self.fit = Fit(refit(objective, M, start.estimate, SCORE_TOLERANCE))

        plots.background(self.fit, truth=self._truths.get(data), ax=figure.axes[0])
        plots.ks_plot(self.fit.residuals(), ax=figure.axes[1])
        _repeat_warnings(self.fit, start)
        return _caption(self.fit)

    def _starting_fit(self, setting: Setting, V: float) -> Fit:
        """The button's fit while V is where the button put it, and otherwise the default fit."""
        chosen = self._searched.get(setting)
        if chosen and np.isclose(V, chosen.estimate.curve.dynamics.V, rtol=V_ROUNDING):
            return chosen
        return self._search(Setting(setting.data, setting.M))

    def _search(self, setting: Setting) -> Fit:
        """The result of a full search, which is run only the first time."""
        if setting in self._searched:
            return self._searched[setting]

        events = self._data[setting.data]
        if setting.m is None and len(events) < EVENTS_FOR_THREADS:
            # The search for the largest M passes through the others, so that slider never waits.
            for estimate in nested_fits(objective_of(events, None, None), LARGEST_M):
                fit = Fit(estimate)
                self._searched[Setting(setting.data, fit.M)] = fit
        if setting not in self._searched:
            self._searched[setting] = quiet_fit(events, BayesianSpline(m=setting.m), M=setting.M)
        return self._searched[setting]

    def _move_sliders(self, fit: Fit) -> tuple[float, int]:
        """Move the V and m sliders to the values of a fit, and return where they now are."""
        V_slider = self.controls["V"]
        exponent = np.log10(fit.estimate.curve.dynamics.V)
        V_slider.min = min(V_slider.min, np.floor(exponent))
        V_slider.max = max(V_slider.max, np.ceil(exponent))
        V_slider.value = fit.V

        m_slider = self.controls["m"]
        m_slider.max = max(spline_count(len(fit.events), 10), 8)  # a knot at every tenth event
        m_slider.value = fit.m
        return V_slider.value, m_slider.value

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
        # Painting text takes most of the time. So the empty axes are kept as an image, which is
        # painted again only when their limits change, and the curves are painted over it.
        artists = self._changing_artists()
        limits: list[object] = [self._data_on_show]
        for ax in self.figure.axes:
            limits += [ax.get_xlim(), ax.get_ylim(), ax.get_yscale()]

        if limits != self._painted_limits:
            for artist in artists:
                artist.set_animated(True)  # a full draw leaves out the animated artists
            self.canvas.draw()
            self._empty_axes = self.canvas.copy_from_bbox(self.figure.bbox)
            self._painted_limits = limits

        self.canvas.restore_region(self._empty_axes)
        for artist in sorted(artists, key=Artist.get_zorder):
            artist.set_animated(False)
            self.figure.draw_artist(artist)

    def _changing_artists(self) -> list[Artist]:
        artists = []
        for ax in self.figure.axes:
            artists += _curves(ax)
            legend = ax.get_legend()
            if legend:
                artists.append(legend)
        return artists


def _curves(ax: Axes) -> list[Artist]:
    return [*ax.patches, *ax.collections, *ax.lines]


def _repeat_warnings(fit: Fit, searched: Fit) -> None:
    """Give the warnings of a fit.

    One local optimisation cannot know of rival optima. If it has found the optimum of the full
    search, the warnings of that search are given instead.
    """
    is_same_optimum = abs(fit.score - searched.score) < SAME_SCORE
    source = searched if is_same_optimum else fit
    for warning in source.warnings:
        warnings.warn(warning, stacklevel=1)


def _caption(fit: Fit) -> str:
    low, high = fit.branching_interval()
    return (
        f"score {fit.score:.1f}  |  branching ratio {fit.branching_ratio:.3f} "
        f"({low:.3f} to {high:.3f})  |  KS p-value {fit.ks_test().pvalue:.2g}"
    )
