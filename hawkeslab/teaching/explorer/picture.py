"""The explorer's figure: where its panels stand, and how it is painted quickly."""

from typing import Any

from matplotlib.artist import Artist
from matplotlib.figure import Figure

from ...results.fit_result import Fit
from .fits import EvidenceCurve
from .panels import BackgroundPanel, BasisPanel, EvidencePanel, KernelPanel, Panel, RatioPanel

SIZE = (9, 4.5)  # inches. With its controls, the explorer then fits a screen of 1280 by 720
# Each panel's left, bottom, width and height, as shares of the figure.
BACKGROUND = (0.085, 0.555, 0.485, 0.385)
BASIS = (0.085, 0.37, 0.485, 0.105)
RATIO = (0.085, 0.075, 0.485, 0.085)
EVIDENCE = (0.69, 0.645, 0.295, 0.295)
KERNEL = (0.69, 0.115, 0.295, 0.295)


class Picture:
    """The panels for one record.

    Painting text takes most of the time. So all that no slider can change is painted once and kept
    as an image, and the rest is painted over it.
    """

    def __init__(self, figure: Figure, fit: Fit, background: Any, ratio: float | None) -> None:
        figure.clear()
        figure.set_layout_engine("none")
        figure.set_size_inches(SIZE)
        self._figure = figure
        self._fixed_image: object = None
        self._panels: list[Panel] = [
            BackgroundPanel(figure.add_axes(BACKGROUND), fit, background),
            BasisPanel(figure.add_axes(BASIS), fit),
            RatioPanel(figure.add_axes(RATIO), ratio),
            EvidencePanel(figure.add_axes(EVIDENCE)),
            KernelPanel(figure.add_axes(KERNEL), fit),
        ]

    def update(self, fit: Fit, curve: EvidenceCurve) -> None:
        """Make every panel show this fit."""
        for panel in self._panels:
            panel.update(fit, curve)

    def paint(self, canvas: Any) -> None:
        """Paint the figure on its canvas."""
        changing: list[Artist] = []
        for panel in self._panels:
            changing += panel.changing

        if self._fixed_image is None:
            for artist in changing:
                artist.set_animated(True)  # a full draw leaves out the animated artists
            canvas.draw()
            self._fixed_image = canvas.copy_from_bbox(self._figure.bbox)
            for artist in changing:
                artist.set_animated(False)

        canvas.restore_region(self._fixed_image)
        for artist in sorted(changing, key=Artist.get_zorder):
            self._figure.draw_artist(artist)
