"""`Live`: controls above a picture that follows them.

Each `Live` owns one off-screen figure and sends it to an Image widget. That is several times faster
than a new inline figure, needs no interactive backend, and shares nothing with other cells.
"""

import io
import warnings
from collections.abc import Callable
from html import escape
from typing import Any

import ipywidgets as w
import numpy as np
from IPython.display import display
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from ..alerts import HawkesWarning
from ..plots.style import styled
from . import waiting
from .figures import DESCRIPTION, on_one_line
from .outputs import spare_output, widget_output
from .value_box import with_box

TEXT_STYLE = "white-space:pre-wrap;word-break:normal;line-height:1.4;max-width:810px"
ERROR_STYLE = f"color:#D55E00;{TEXT_STYLE}"
SPOKEN_ONLY_STYLE = "position:absolute;width:1px;height:1px;overflow:hidden;clip-path:inset(50%)"
# The arrow that ipywidgets draws on a list is dark in every theme. The browser's own arrow is not.
LIST_STYLE = (
    ".hawkeslab-live .widget-dropdown > select { appearance: auto; background-image: none }"
)
STYLE = f"<style>{LIST_STYLE}{waiting.STYLE}</style>"


class Live(w.VBox):  # type: ignore[misc]
    """Calls `draw(figure, **values)` whenever a control moves, and shows the figure.

    `draw` gets an empty figure, and may return a line of text to show with it. Its warnings and
    errors appear in the same place, and `.error` holds the latest error or None.

    Parameters
    ----------
    draw : callable
        Draws one picture. Its docstring describes the picture, for readers who cannot see it.
    **controls : widgets
        From `slider`, `choice`, `player` or `new_draw`, each under the name of an argument of
        `draw`.
    """

    dpi: float | None = None  # a deck of slides sets a higher one

    @styled
    def __init__(self, draw: Callable[..., str | None], /, **controls: w.Widget) -> None:
        self.draw = draw
        self.controls = controls
        self.figure = Figure(figsize=(9, 3.8), dpi=self.dpi)
        self.canvas: Any = FigureCanvasAgg(self.figure)  # matplotlib gives its methods no types
        self.image = w.Image(format="png", layout={"max_width": "810px"})
        self.description = on_one_line(draw.__doc__ or "")
        self.status = w.HTML()
        self.error: Exception | None = None
        self.text = ""
        self._is_drawing = False
        self._waiting = waiting.Waiting(controls.values())

        rows = [with_box(control) for control in controls.values()]
        super().__init__([*rows, self.image, self.status, self._waiting])
        self.add_class("hawkeslab-live")
        for control in controls.values():
            control.observe(self.refresh, "value")
        self.refresh()

    @styled
    def refresh(self, change: object = None) -> None:
        """Draw again for the controls' present values."""
        if self._is_drawing:  # `draw` itself has moved a control
            return
        self._is_drawing = True
        self._waiting.set(is_out_of_date=True)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", HawkesWarning)
            try:
                text = self._update_image()
                self.error = None
            except Exception as error:  # Jupyter would send it to a log that no reader opens
                text = f"Error: {error} (The picture is out of date.)"
                self.error = error
            finally:
                self._is_drawing = False
        self._update_status(text, caught)
        self._waiting.set(is_out_of_date=self.error is not None)

    def show_values(self, **values: object) -> None:
        """Move several controls, given by their names, and then draw once."""
        self._is_drawing = True
        try:
            for name, value in values.items():
                self.controls[name].value = value
        finally:
            self._is_drawing = False
        self.refresh()

    def clear(self) -> None:
        """Make the figure ready for the next picture."""
        self.figure.clear()

    def render(self) -> None:
        """Paint the figure on the canvas."""
        self.canvas.draw()

    def _update_image(self) -> str:
        """Call `draw`, show its picture, and return its text."""
        values = {name: control.value for name, control in self.controls.items()}
        self.clear()
        text = self.draw(self.figure, **values)
        self.render()
        self.image.value = self._png()
        return text or ""

    def _png(self) -> bytes:
        pixels = Image.fromarray(np.asarray(self.canvas.buffer_rgba()))
        buffer = io.BytesIO()
        pixels.convert("RGB").save(buffer, "png", compress_level=1)  # speed matters more than size
        return buffer.getvalue()

    def _update_status(self, text: str, caught: list[warnings.WarningMessage]) -> None:
        distinct_warnings = dict.fromkeys(f"Warning: {warning.message}" for warning in caught)
        self.text = "\n".join([text, *distinct_warnings]).strip()
        style = ERROR_STYLE if self.error else TEXT_STYLE
        # An Image widget cannot hold a description, so it stands in the text below the picture.
        description = f'<span style="{SPOKEN_ONLY_STYLE}">{escape(self.description)}</span>'
        self.status.value = f'{STYLE}{description}<div style="{style}">{escape(self.text)}</div>'

    def _ipython_display_(self) -> None:
        # Jupyter calls this hook in both ipywidgets 7 and 8.
        png = self.image.value
        widget = widget_output(self.model_id, png, self.text)
        spare = spare_output(png, self.description)
        for output in (widget, spare):
            display(output, metadata={DESCRIPTION: self.description}, raw=True)  # type: ignore[no-untyped-call]
