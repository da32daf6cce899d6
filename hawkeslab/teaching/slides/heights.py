"""Estimate how much of a slide something needs, in the pixels of a slide of 1200 by 675.

The numbers follow the sizes in deck.css. If a slide still overflows, the browser shrinks its text.
"""

import base64
import io
import math
import re
from typing import NamedTuple

from nbformat import NotebookNode
from PIL import Image

from ...plots.style import STYLE
from ...widgets.slides import SLIDE_HEIGHT
from ..cells import is_widget, text_of


class Font(NamedTuple):
    """The height of a line, and the letters that fit in it."""

    line: int
    letters: int


PROSE = Font(40, 72)
BESIDE_EXHIBIT = Font(33, 83)
SMALL = Font(26, 104)  # warnings, and the text that a widget writes under its picture
TABLE = Font(32, 85)
REPORT = Font(30, 90)  # a table of results
CODE = Font(30, 100)  # at its largest. Long lines are set smaller

ROOM = 610  # below the heading
ROOM_WITH_EXHIBIT = 635  # such a slide has a smaller heading
GAP = 13  # between two parts
CONTROLS = 40  # one row of them
PIXELS_PER_INCH = 105  # a picture may shrink to this. Its labels are then 17 pixels high
BOLD_WIDTH = 1.14  # of a bold letter, compared with a plain one


def text_height(markdown: str, font: Font = PROSE) -> float:
    """The height of one paragraph, item, formula, table or listing, with the gap after it."""
    if markdown.startswith("```"):
        code = "\n".join(markdown.splitlines()[1:-1])
        return 2 * GAP + code_height(code)
    if markdown.startswith("$$"):
        return font.line * _formula_lines(markdown)
    if markdown.startswith("|"):
        header, _, *rows = markdown.splitlines()
        return GAP + sum(8 + _height(_visible(row), TABLE) for row in [header, *rows])

    bold = "".join(markdown.split("**")[1::2])
    letters = len(_visible(markdown)) + (BOLD_WIDTH - 1) * len(_visible(bold))
    return GAP + font.line * math.ceil(letters / font.letters)


def code_height(text: str) -> float:
    """The height of code or printed text. Long lines are set in a smaller font, and then wrap."""
    lines = text.split("\n")
    widest = min(max(map(len, lines)), CODE.letters)
    line_height = min(CODE.line, 2340 // max(widest, 1))
    return sum(_height(line, Font(line_height, CODE.letters)) for line in lines)


def outputs_height(cell: NotebookNode) -> float:
    """The least height at which the stored outputs of a code cell can be read."""
    return sum(_output_height(output) for output in cell.outputs)


def _output_height(output: NotebookNode) -> float:
    data = output.get("data", {})
    if is_widget(output):
        _, _, caption = text_of(output).partition("\n")
        lines = sum(_height(line, SMALL) for line in caption.splitlines())
        return CONTROLS + _picture_height(data["image/png"]) + min(lines, 3 * SMALL.line)
    if "image/png" in data:
        return GAP + _picture_height(data["image/png"])
    if "text/html" in data:
        return _html_height(data["text/html"])
    if output.get("name") == "stderr":
        return GAP + _height(text_of(output), SMALL) + SMALL.line
    return GAP + code_height(text_of(output)) if text_of(output) else 0


def _picture_height(png: str) -> float:
    pixels = Image.open(io.BytesIO(base64.b64decode(png))).height
    inches: float = pixels / STYLE["figure.dpi"]
    return PIXELS_PER_INCH * min(inches, SLIDE_HEIGHT)  # a deck draws a taller one again


def _html_height(html: str) -> float:
    if "hawkeslab-spare" in html:  # a deck leaves out the spare picture of a widget
        return 0
    rows = html.count("<tr")
    prose = re.sub(r"<(table|style).*?</\1>", "", html, flags=re.DOTALL)
    paragraphs = re.sub(r"<.*?>", "", re.sub(r"</(p|li)>", "\n", prose)).strip().splitlines()
    return GAP + rows * (8 + REPORT.line) + sum(_height(text, REPORT) for text in paragraphs)


def _formula_lines(latex: str) -> float:
    is_tall = re.search(r"\\(frac|sum|int|prod)", latex)
    lines = (2.6 if is_tall else 1.7) + latex.count(r"\\")
    if r"\underbrace" in latex:
        lines += 1
    return lines


def _height(text: str, font: Font) -> int:
    return font.line * max(1, math.ceil(len(text) / font.letters))


def _visible(markdown: str) -> str:
    """About as many letters as a reader sees: no addresses, no markup, one letter for a symbol."""
    short_symbols = re.sub(r"\\[A-Za-z]+", "x", markdown)
    return re.sub(r"\]\(.*?\)|[*`${}_^]", "", short_symbols)
