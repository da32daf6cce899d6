"""The course as web pages. Each holds its own style, pictures and formulas."""

import re
from collections.abc import Mapping
from functools import cache
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import quote

from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from ziamath.zmath import Latex

from ..results.pages import page
from ..widgets import WIDGET_TEXT
from . import STILLS, is_widget, tagged, text_of, title_of

STYLE = Path(__file__).with_name("site.css").read_text(encoding="utf-8")
WELCOME = """# Hawkes processes

Some events come from outside, and some are set off by earlier ones. These lessons show how to tell
them apart from their times alone. They assume basic probability and NumPy.

The pages hold still pictures. To move the sliders and check your answers, install hawkeslab and get
the notebooks with `hawkeslab course DIR`."""


def pages(lessons: Mapping[str, Any]) -> dict[str, str]:
    """The index and a page for each lesson, by their names without `.html`."""
    site, names = {"index": _index(lessons)}, list(lessons)
    for before, name, after in zip(["", *names[:-1]], names, [*names[1:], ""], strict=True):
        links = [
            _link(before, "prev", f"← {title_of(lessons[before])}") if before else "<span></span>",
            _link("index", "index", "Contents"),
            _link(after, "next", f"{title_of(lessons[after])} →") if after else "<span></span>",
        ]
        nav = f"<nav>{''.join(links)}</nav>"
        body = "\n".join(map(_cell, lessons[name].cells))
        site[name] = page(title_of(lessons[name]), f"{nav}<main>{body}</main>{nav}", STYLE)
    return site


def _link(name: str, relation: str, text: str) -> str:
    return f'<a href="{name}.html" rel="{relation}">{escape(text)}</a>'


def _index(lessons: Mapping[str, Any]) -> str:
    entries = []
    for name, lesson in lessons.items():
        puzzle = re.findall(r"\*\*The puzzle\.\*\*(.*?)(?:\n\n|$)", lesson.cells[0].source, re.S)
        link = _link(name, "chapter", title_of(lesson))
        entries.append(f"<h2>{link}</h2>{as_html(''.join(puzzle).strip())}")
    body = f'<main class="index">{as_html(WELCOME)}{"".join(entries)}</main>'
    return page("Hawkes processes", body, STYLE)


def _cell(cell: Any) -> str:
    if cell.cell_type != "code":
        return as_html(cell.source)
    hidden = tagged(cell, "folded") or any(map(is_widget, cell.outputs))
    code = "" if hidden else as_html(f"````python\n{cell.source}\n````")
    # A blank exercise only says that it has not been tried.
    return code + "".join(map(_output, [] if tagged(cell, "exercise") else cell.outputs))


def _output(output: Any) -> str:
    data, text = output.get("data", {}), text_of(output)
    if stills := output.get("metadata", {}).get(STILLS):
        figures = [_figure("webp", x["webp"], x["values"], x["text"]) for x in stills]
        return f'<div class="stills">{"".join(figures)}</div>'
    if "image/png" in data:
        caption = text.removeprefix(WIDGET_TEXT).strip() if is_widget(output) else ""
        return _figure("png", data["image/png"], "", caption)
    if "text/html" in data:
        return f'<div class="wide">{data["text/html"]}</div>'
    return _printed(text.rstrip(), output.get("name", "stdout"))


def _printed(text: str, stream: str) -> str:
    """Sentences wrap to the screen. Several printed lines may be a table, and keep their shape."""
    if stream == "stderr":
        text = re.sub(r"\n(?!\w+Warning\b)", " ", text)
    wraps = stream == "stderr" or "\n" not in text
    return f'<pre class="{stream} {"wraps" if wraps else ""}">{escape(text)}</pre>'


def _figure(kind: str, picture: str, values: str, text: str) -> str:
    alt = escape(f"The picture at {values}" if values else "A figure of the lesson")
    image = f'<img alt="{alt}" src="data:image/{kind};base64,{picture.strip()}">'
    caption = f"<figcaption><b>{escape(values)}</b>{escape(text)}</figcaption>"
    # A tap gives it the focus, and the style then shows it at full size.
    return f'<figure><div tabindex="0">{image}</div>{caption if values or text else ""}</figure>'


EM = 15  # formulas are drawn at size 16, and look best a little larger than the text
# A browser may break the line after any picture, even before a comma.
PUNCTUATED = re.compile(r'\(?<img class="math"[^>]*>[,.;:?)]+|\(<img class="math"[^>]*>')


def as_html(markdown: str) -> str:
    """Jupyter's dialect of Markdown, with its code coloured and its formulas drawn."""
    html = MarkdownWithMath(renderer=_Renderer(escape=False)).render(markdown)
    return PUNCTUATED.sub(r'<span class="together">\g<0></span>', html)


class _Renderer(IPythonRenderer):
    def inline_math(self, body: str) -> str:
        return _drawn(body, inline=True)

    def block_math(self, body: str) -> str:
        # On a phone, formulas that stand side by side can go one below the other.
        parts = [part for part in body.split(r"\qquad") if part.strip()]
        if re.search(r"\\(begin|left)\b", body) or any(x.count("{") != x.count("}") for x in parts):
            parts = [body]
        drawn = "".join(f"<span>{_drawn(part, inline=False)}</span>" for part in parts)
        return f'<span class="formula">{drawn}</span>'


@cache
def _drawn(latex: str, inline: bool) -> str:
    latex = " ".join(latex.split())
    try:
        spaced = latex.replace(r"\det ", r"\det\, ")  # ziamath leaves no gap there
        svg = Latex(spaced, size=16, inline=inline).svg()
    except Exception as error:  # its errors have no common class
        raise ValueError(f"The formula ${latex}$ cannot be drawn. Check its LaTeX.") from error
    _, top, width, height = (float(x) / EM for x in re.findall('viewBox="(.*?)"', svg)[0].split())
    place = f"--width:{width:.2f}em;vertical-align:{-top - height:.2f}em"  # the baseline is y = 0
    source = "data:image/svg+xml," + quote(svg.replace('"', "'"), safe=" '=/:")
    return f'<img class="math" alt="{escape(latex)}" style="{place}" src="{source}">'
