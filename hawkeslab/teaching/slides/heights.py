"""Estimate how much of a slide something needs, in lines of ordinary text.

The numbers follow the sizes in deck.css. If a slide still overflows, the browser shrinks its text.
"""

import base64
import io
import math
import re

from nbformat import NotebookNode
from PIL import Image

from ..cells import is_widget, text_of

SLIDE_HEIGHT = 15  # the lines that a slide holds below its heading
SLIDE_WIDTH = 26  # in the same unit, for figures
LETTERS_IN_PROSE = 72  # the letters that fit in one line
LETTERS_IN_TABLE = 85
LETTERS_IN_CODE = 100


def text_height(markdown: str) -> float:
    """The height of one paragraph, formula, table or listing, with the space around it."""
    if markdown.startswith("```"):
        code = "\n".join(markdown.splitlines()[1:-1])
        return 0.9 + code_height(code)
    if markdown.startswith("$$"):
        return _formula_height(markdown)
    if markdown.startswith("|"):
        return _table_height(markdown)
    return 0.45 + math.ceil(len(_visible(markdown)) / LETTERS_IN_PROSE)


def code_height(text: str) -> float:
    """The height of code or printed text. Long lines are set in a smaller font, and then wrap."""
    lengths = [max(len(line), 1) for line in text.split("\n")]
    widest = min(max(lengths), LETTERS_IN_CODE)
    line_height = min(0.82, 59 / widest)
    lines = sum(math.ceil(length / LETTERS_IN_CODE) for length in lengths)
    return line_height * lines


def output_height(output: NotebookNode) -> float:
    """The height of one stored output of a code cell."""
    data = output.get("data", {})
    if is_widget(output):
        return SLIDE_HEIGHT
    if "image/png" in data:
        width, height = Image.open(io.BytesIO(base64.b64decode(data["image/png"]))).size
        return min(SLIDE_HEIGHT, SLIDE_WIDTH * height / width)
    if "text/html" in data:
        return _html_height(data["text/html"])
    return 0.6 + code_height(text_of(output))


def _formula_height(latex: str) -> float:
    height = 2.5 + latex.count(r"\\")
    if r"\underbrace" in latex:
        height += 1
    return height


def _table_height(markdown: str) -> float:
    lines_by_row = [
        math.ceil(len(row) / LETTERS_IN_TABLE) for row in _visible(markdown).splitlines()
    ]
    height = sum(0.3 + 0.8 * lines for lines in lines_by_row)
    return height - 0.6  # the rule below the header is not a row


def _html_height(html: str) -> float:
    """A table needs a line for each row. Any other HTML gets a whole slide."""
    rows = html.count("<tr")
    if not rows:
        return SLIDE_HEIGHT
    paragraphs = sum(text_height(text) for text in re.findall("<p>(.*?)</p>", html))
    return min(SLIDE_HEIGHT, 1 + rows + paragraphs)


def _visible(markdown: str) -> str:
    """About as many letters as a reader sees: no addresses, no markup, one letter for a symbol."""
    short_symbols = re.sub(r"\\[A-Za-z]+", "x", markdown)
    return re.sub(r"\]\(.*?\)|[*`${}_^]", "", short_symbols)
