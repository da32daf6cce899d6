"""Controls above a picture that follows them, and all else that a lesson imports from here.

Each `Live` owns one off-screen figure and sends it to an Image widget. That is several times faster
than a new inline figure, needs no interactive backend, and shares nothing with other cells.
"""

import base64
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

from ..events.warning_types import HawkesWarning
from ..plots.style import styled
from .cells import WIDGET_TEXT
from .controls import choice, new_draw, player, slider, uploaded
from .exercises import Key, check
from .session import fill_the_screen, setup

__all__ = [
    "Key",
    "Live",
    "check",
    "choice",
    "fill_the_screen",
    "new_draw",
    "player",
    "setup",
    "slider",
    "uploaded",
]

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
# When a saved notebook is reopened, JupyterLab puts a bare error where each widget was. These
# rules swap it for the spare picture, and grey out controls whose kernel has been restarted.
LOST = ".jp-OutputArea-child:has(> .jp-OutputArea-output.jupyter-widgets)"
LOST += ":not(:has(.hawkeslab-live))"  # ipywidgets 7 can leave that mark on a working widget
SPARE = f"""<style>
{LOST}:has(+ * .hawkeslab-spare) {{ display: none }}
{LOST} + * .hawkeslab-spare {{ display: block !important }}
.hawkeslab-live.jupyter-widgets-disconnected > :not(img, .widget-html) {{
  opacity: 0.3; pointer-events: none }}
.hawkeslab-live.jupyter-widgets-disconnected::after {{ order: -1; color: #D55E00;
  content: "The kernel has restarted. Run the notebook again to bring these controls back." }}
</style>"""


class Live(w.VBox):  # type: ignore[misc]
    """Calls `draw(figure, **values)` whenever a control moves, and shows the figure.

    `draw` gets an empty figure, and may return a line of text to show with it. Its warnings and
    errors appear in the same place, and `.error` holds the latest error or None.
    """

    dpi: float | None = None  # a deck raises it

    @styled
    def __init__(self, draw: Callable[..., str | None], /, **controls: Any) -> None:
        self.draw, self.controls = draw, controls
        self.figure = Figure(figsize=(9, 3.8), dpi=self.dpi)
        self.canvas: Any = FigureCanvasAgg(self.figure)
        self.image = w.Image(format="png", layout={"max_width": "810px"})
        self.status = w.HTML()
        self.error: Exception | None = None
        self.text, self._drawing = "", False
        super().__init__([*controls.values(), self.image, self.status])
        self.add_class("hawkeslab-live")
        for control in controls.values():
            control.observe(self.refresh, "value")
        self.refresh()

    def clear(self) -> None:
        """Make the figure ready for the next picture."""
        self.figure.clear()

    def render(self) -> None:
        """Paint the figure on the canvas."""
        self.canvas.draw()

    def _png(self) -> bytes:
        pixels = Image.fromarray(np.asarray(self.canvas.buffer_rgba()))
        buffer = io.BytesIO()
        pixels.convert("RGB").save(buffer, "png", compress_level=1)  # speed matters more than size
        return buffer.getvalue()

    @styled
    def refresh(self, change: Any = None) -> None:
        """Draw again for the controls' present values."""
        if self._drawing:  # `draw` itself moved a control
            return
        self._drawing = True
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", HawkesWarning)
            try:
                self.clear()
                text = self.draw(self.figure, **{k: c.value for k, c in self.controls.items()})
                self.render()
                self.image.value, self.error = self._png(), None
            except Exception as error:  # or else it goes to a log that no reader opens
                text, self.error = f"Error: {error} (The picture is out of date.)", error
            finally:
                self._drawing = False
        notes = dict.fromkeys(f"Warning: {warning.message}" for warning in caught)
        self.text = "\n".join([text or "", *notes]).strip()
        colour = "color:#D55E00;" if self.error else ""
        lines = "white-space:pre-wrap;word-break:normal;line-height:1.4;max-width:810px"
        self.status.value = f'<div style="{colour}{lines}">{escape(self.text)}</div>'

    def _ipython_display_(self) -> None:
        # The still picture is for readers without a kernel. This hook works in ipywidgets 7 and 8.
        png = base64.b64encode(self.image.value).decode()
        bundle = {
            WIDGET_VIEW: {"version_major": 2, "version_minor": 0, "model_id": self.model_id},
            "image/png": png,
            "text/plain": f"{WIDGET_TEXT}\n{self.text}",
        }
        spare = (
            f'{SPARE}<div class="hawkeslab-spare" style="display:none">'
            f'<img alt="The picture as first drawn" src="data:image/png;base64,{png}">'
            "<p>This is a saved picture. Run the notebook again for its controls.</p></div>"
        )
        for output in (bundle, {"text/html": spare}):
            display(output, raw=True)  # type: ignore[no-untyped-call]
