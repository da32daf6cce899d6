"""The HTML of a code cell and its outputs."""

import base64
import re
from html import escape

from nbformat import NotebookNode

from ...widgets.figures import DESCRIPTION
from ...widgets.outputs import WIDGET_TEXT
from ..cells import has_widget, is_widget, tagged, text_of
from .controls import live_figure
from .figures import figure
from .grids import Grid
from .markdown import as_html
from .pictures import Pictures

STILL_TITLE = "A still picture. In the notebook, it has controls."


def code_cell(cell: NotebookNode, grids: list[Grid], pictures: Pictures) -> str:
    """`grids` has one grid for each widget of the cell, or none on a site without sliders."""
    pieces = []
    hides_its_code = tagged(cell, "folded") or has_widget(cell)
    if not hides_its_code:
        pieces.append(as_html(f"````python\n{cell.source}\n````"))
    if tagged(cell, "exercise"):  # a blank exercise prints only that it has not been tried
        return "".join(pieces)

    outputs = _outputs(cell, grids, pictures)
    if tagged(cell, "result"):  # it answers the prediction above it
        outputs = f"<details><summary>Result</summary>{outputs}</details>"
    return "".join([*pieces, outputs])


def _outputs(cell: NotebookNode, grids: list[Grid], pictures: Pictures) -> str:
    pieces = []
    next_grids = iter(grids)
    for output in cell.outputs:
        if grids and is_widget(output):
            pieces.append(live_figure(next(next_grids), pictures))
        else:
            pieces.append(_stored_output(output, pictures))
    return "".join(pieces)


def _stored_output(output: NotebookNode, pictures: Pictures) -> str:
    data = output.get("data", {})
    if "image/png" in data:
        return _stored_figure(output, pictures)
    if "text/html" in data:
        return f'<div class="wide">{data["text/html"]}</div>'
    return _printed(text_of(output), stream=output.get("name", "stdout"))


def _stored_figure(output: NotebookNode, pictures: Pictures) -> str:
    path = f"{pictures.next_figure()}.png"
    pictures.files[path] = base64.b64decode(output.data["image/png"])
    description = output.metadata.get(DESCRIPTION, "")
    if not is_widget(output):
        return figure(path, description, pictures)
    text = text_of(output).removeprefix(WIDGET_TEXT).strip()
    return figure(path, description, pictures, title=STILL_TITLE, text=text)


def _printed(text: str, stream: str) -> str:
    """Sentences wrap to the screen. Several printed lines may be a table, and keep their shape."""
    holds_warnings = stream == "stderr"
    if holds_warnings:
        text = re.sub(r"\n(?!\w+Warning\b)", " ", text)  # one line for each warning
    has_columns = "\n" in text and "  " in text
    wrap_class = "" if has_columns and not holds_warnings else "wraps"
    return f'<pre class="{stream} {wrap_class}">{escape(text)}</pre>'
