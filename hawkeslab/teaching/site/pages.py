"""The course as web pages. Each holds its own style, pictures and formulas."""

import re
from collections.abc import Mapping
from html import escape
from pathlib import Path

from nbformat import NotebookNode

from ...results.pages import page
from ...widgets.outputs import WIDGET_TEXT
from ..cells import STILLS, has_widget, is_widget, tagged, text_of, title_of
from .markdown import as_html

STYLE = Path(__file__).with_name("site.css").read_text(encoding="utf-8")
WELCOME = """# Hawkes processes

Some events come from outside, and some are set off by earlier ones. These lessons show how to tell
them apart from their times alone. They assume basic probability and NumPy.

The pages hold still pictures. To move the sliders and check your answers, install hawkeslab and get
the notebooks with `hawkeslab course DIR`."""
PUZZLE = re.compile(r"\*\*The puzzle\.\*\*(.*?)(?:\n\n|$)", re.DOTALL)
NO_LINK = "<span></span>"  # this keeps the other links of the bar in their places


def pages(lessons: Mapping[str, NotebookNode]) -> dict[str, str]:
    """The index and a page for each lesson, by their names without `.html`."""
    site = {"index": _index(lessons)}
    for name, lesson in lessons.items():
        navigation = _navigation(lessons, name)
        cells = "\n".join(_cell(cell) for cell in lesson.cells)
        site[name] = page(title_of(lesson), f"{navigation}<main>{cells}</main>{navigation}", STYLE)
    return site


def _index(lessons: Mapping[str, NotebookNode]) -> str:
    entries = []
    for name, lesson in lessons.items():
        link = _link(name, "chapter", title_of(lesson))
        puzzle = "".join(PUZZLE.findall(lesson.cells[0].source)).strip()
        entries.append(f"<h2>{link}</h2>{as_html(puzzle)}")
    body = f'<main class="index">{as_html(WELCOME)}{"".join(entries)}</main>'
    return page("Hawkes processes", body, STYLE)


def _navigation(lessons: Mapping[str, NotebookNode], name: str) -> str:
    """A bar with links to the previous lesson, the index and the next lesson."""
    names = list(lessons)
    position = names.index(name)
    back = NO_LINK
    if position > 0:
        previous = names[position - 1]
        back = _link(previous, "prev", f"← {title_of(lessons[previous])}")
    forward = NO_LINK
    if position < len(names) - 1:
        following = names[position + 1]
        forward = _link(following, "next", f"{title_of(lessons[following])} →")
    contents = _link("index", "index", "Contents")
    return f"<nav>{back}{contents}{forward}</nav>"


def _link(name: str, relation: str, text: str) -> str:
    return f'<a href="{name}.html" rel="{relation}">{escape(text)}</a>'


def _cell(cell: NotebookNode) -> str:
    if cell.cell_type != "code":
        return as_html(cell.source)

    pieces = []
    hides_its_code = tagged(cell, "folded") or has_widget(cell)
    if not hides_its_code:
        pieces.append(as_html(f"````python\n{cell.source}\n````"))
    if not tagged(cell, "exercise"):  # a blank exercise prints only that it has not been tried
        pieces += [_output(output) for output in cell.outputs]
    return "".join(pieces)


def _output(output: NotebookNode) -> str:
    stills = output.get("metadata", {}).get(STILLS)
    if stills:
        figures = [
            _figure("webp", still["webp"], values=still["values"], text=still["text"])
            for still in stills
        ]
        return f'<div class="stills">{"".join(figures)}</div>'

    data = output.get("data", {})
    if is_widget(output):
        caption = text_of(output).removeprefix(WIDGET_TEXT).strip()
        return _figure("png", data["image/png"], text=caption)
    if "image/png" in data:
        return _figure("png", data["image/png"])
    if "text/html" in data:
        return f'<div class="wide">{data["text/html"]}</div>'
    return _printed(text_of(output), stream=output.get("name", "stdout"))


def _printed(text: str, stream: str) -> str:
    """Sentences wrap to the screen. Several printed lines may be a table, and keep their shape."""
    holds_warnings = stream == "stderr"
    if holds_warnings:
        text = re.sub(r"\n(?!\w+Warning\b)", " ", text)  # one line for each warning
    is_one_line = "\n" not in text
    wrap_class = "wraps" if holds_warnings or is_one_line else ""
    return f'<pre class="{stream} {wrap_class}">{escape(text)}</pre>'


def _figure(image_format: str, data: str, *, values: str = "", text: str = "") -> str:
    """A picture in base64. Its caption gives the controls' `values` and the widget's `text`."""
    alt = f"The picture at {values}" if values else "A figure of the lesson"
    image = f'<img alt="{escape(alt)}" src="data:image/{image_format};base64,{data.strip()}">'
    caption = ""
    if values or text:
        caption = f"<figcaption><b>{escape(values)}</b>{escape(text)}</figcaption>"
    # A tap gives the picture the focus, and site.css then shows it at full size.
    return f'<figure><div tabindex="0">{image}</div>{caption}</figure>'
