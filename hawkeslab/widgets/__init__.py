"""Controls above a picture that follows them, and all else that a lesson imports from here.

Each `Live` owns one off-screen figure and sends it to an Image widget. That is several times faster
than a new inline figure, needs no interactive backend, and shares nothing with other cells.
"""

import base64
import io
import sys
import textwrap
import warnings
from collections import Counter
from collections.abc import Callable
from html import escape
from typing import Any

import ipywidgets as w
import matplotlib as mpl
import numpy as np
import traitlets
from IPython.core.getipython import get_ipython
from IPython.core.pylabtools import retina_figure
from IPython.display import display
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from ..alerts import HawkesWarning
from ..model.simulation import simulate
from ..plots.style import STYLE, styled
from ..results.fit import quiet_fit
from .exercises import Key, check

LABEL = {"description_width": "11em"}


def slider(
    label: str, low: float, high: float, value: float, *, log: bool = False, step: float = 0
) -> Any:
    """A slider: of whole numbers if `low` and `high` are ints, and on a log scale if asked.

    Parameters
    ----------
    label : str
        What the control is called.
    low, high, value : int or float
        Its ends, and where it starts.
    log : bool, optional
        Use a logarithmic scale.
    step : float, optional
        By default 1, or about a hundredth of the range.

    Returns
    -------
    widget
    """
    look = {"description": label, "style": LABEL, "layout": {"width": "46em"}}
    if log:
        ends = {"min": np.log10(low), "max": np.log10(high)}
        look["readout_format"] = ".3r" if high <= 1e6 else ".3s"  # 2000 or 2.00k, and not 2.00e+3
        return w.FloatLogSlider(value=value, step=step or _log_step(low, value), **ends, **look)
    if isinstance(low, int) and isinstance(high, int):
        return w.IntSlider(value=value, min=low, max=high, step=step or 1, **look)
    return w.FloatSlider(value=value, min=low, max=high, step=step or (high - low) / 100, **look)


def _log_step(low: float, value: float) -> float:
    """About 0.01 decades, and landing on `value`: the browser would show 600 as 599 otherwise."""
    decades = float(np.log10(max(value, low) / low))
    steps = round(decades / 0.01)
    return decades / steps if steps else 0.01


def choice(label: str, options: Any) -> Any:
    """A drop-down list.

    Parameters
    ----------
    label : str
        What the control is called.
    options : iterable
        The first is chosen at the start.

    Returns
    -------
    widget
    """
    return w.Dropdown(description=label, options=[*options], style=LABEL, layout={"width": "30em"})


class _Counter(w.HBox):  # type: ignore[misc]
    """A row of widgets that stands for one whole number."""

    value = traitlets.Int()


def player(label: str, low: int, high: int, value: int, *, seconds: float = 0.5) -> Any:
    """A slider of steps, with a play button that takes one every so many seconds.

    Parameters
    ----------
    label : str
        What the control is called.
    low, high, value : int
        Its ends, and where it starts.
    seconds : float, optional
        The time between steps.

    Returns
    -------
    widget
    """
    steps = slider(label, low, high, value)
    play = w.Play(value=value, min=low, max=high)
    play.interval, steps.layout.width = round(1000 * seconds), "38em"
    row = _Counter([steps, play])
    row.min, row.max = low, high
    # Linked in the browser, so that a slow picture cannot drag the slider back.
    shown = steps, "value"
    row.links = w.jslink((play, "value"), shown), w.link(shown, (row, "value"))
    return row


def new_draw(label: str = "New draw", seed: int = 0) -> Any:
    """A button whose value, a seed, goes up by one at each click.

    Parameters
    ----------
    label : str, optional
        What the control is called.
    seed : int, optional
        Its first value.

    Returns
    -------
    widget
    """
    button = w.Button(description=label, layout={"width": "14em", "margin": "2px 0 2px 11.6em"})
    row = _Counter([button], value=seed)
    button.on_click(lambda _: setattr(row, "value", row.value + 1))
    return row


def uploaded(button: Any) -> io.BytesIO | None:
    """The file given to an `ipywidgets.FileUpload`, ready for a reader, or else None.

    Parameters
    ----------
    button : ipywidgets.FileUpload
        The button.

    Returns
    -------
    io.BytesIO or None
    """
    if not button.value:
        return None
    if isinstance(button.value, dict):  # ipywidgets 7
        name, item = next(iter(button.value.items()))
    else:
        name, item = button.value[0]["name"], button.value[0]
    file = io.BytesIO(item["content"])
    file.name = name
    return file


WIDGET_TEXT = "Run this cell for live controls."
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

    Parameters
    ----------
    draw : callable
        Draws one picture.
    **controls : widgets
        From `slider`, `choice`, `player` or `new_draw`, each under the name of an argument of
        `draw`.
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


SLIDE = (10, 5)  # in inches: a figure of this size fills a slide, with labels of about 20 pixels
_in_this_cell: Counter[tuple[str, str]] = Counter()  # warnings, by their kind and their model


def setup() -> None:
    """Start a lesson: the course's figure style, short warnings, and three decimals in arrays."""
    mpl.rcParams.update(STYLE)
    # Let a first compile, and its notice, happen here and not in the middle of an argument.
    quiet_fit(simulate(1, 0.5, 1, (0, 20), seed=0), None, M=1)
    np.set_printoptions(precision=3, suppress=True)
    warnings.showwarning = _show_briefly
    if shell := get_ipython():
        shell.events.register("post_run_cell", _count_repeats)  # which ignores a second request


def fill_the_screen() -> None:
    """Start a deck: sharper figures, and no tall ones, whose labels would shrink on a slide."""
    shell: Any = get_ipython()
    shell.display_formatter.formatters["image/png"].for_type(Figure, _for_a_slide)


def _for_a_slide(figure: Figure) -> Any:
    if figure.get_figheight() > SLIDE[1]:
        figure.set_size_inches(SLIDE)
    return retina_figure(figure, base64=True)  # type: ignore[no-untyped-call]


def _show_briefly(message: Any, category: type[Warning], *place: Any, **more: Any) -> None:
    if not issubclass(category, HawkesWarning):
        sys.stderr.write(warnings.formatwarning(message, category, *place[:2]))
        return
    # A loop of fits would repeat itself. Other warnings are repeats only if every word is.
    kind = category.__name__, getattr(message, "model", "") or str(message)
    _in_this_cell[kind] += bool(get_ipython())
    if _in_this_cell[kind] <= 1:
        print(textwrap.fill(f"{category.__name__}: {message}", 100), file=sys.stderr)


def _count_repeats(result: object) -> None:
    for (name, about), count in _in_this_cell.items():
        if count > 1:
            print(f"{name} came {count} times in all ({about[:60]}).", file=sys.stderr)
    _in_this_cell.clear()
