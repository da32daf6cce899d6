"""Cut a lesson into parts: headings, paragraphs, formulas, listings, outputs and so on."""

import math
import re
from dataclasses import dataclass, field, replace
from enum import Enum, auto

from nbformat import NotebookNode

from ..cells import has_widget, tagged
from .listings import listings_of, listings_of_cell, listings_of_figure

# A paragraph ends at a blank line, unless that line is inside a listing.
PARAGRAPH = re.compile(r"(?:^```.*?^```|.)+?(?=\n\n|\Z)", re.DOTALL | re.MULTILINE)
COMMENT = re.compile(r"<!--.*?-->", re.DOTALL)
LIST_ITEM = re.compile(r"^(?=(?:-|\d+\.) )", re.MULTILINE)
EXERCISE_NUMBER = re.compile(r"\*\*(Build )?(\d+)\.\*\*")
PREDICT = "**Predict.**"
MOST_TABLE_ROWS = 9  # on one slide


class Kind(Enum):
    """What a part is."""

    # Each of these starts a slide, and gives it a heading.
    HEADING = auto()
    EXERCISE = auto()
    SOLUTION = auto()
    # These are Markdown.
    PARAGRAPH = auto()
    QUESTION = auto()  # a Predict
    ITEM = auto()  # of a list
    FORMULA = auto()
    TABLE = auto()
    LISTING = auto()
    # These are code cells, by what they show. The code itself appears only as a LISTING.
    FIGURE = auto()
    WIDGET = auto()
    REPORT = auto()  # a table of results, or other HTML
    OUTPUT = auto()  # printed text


HEADINGS = (Kind.HEADING, Kind.EXERCISE, Kind.SOLUTION)
EXHIBITS = (Kind.FIGURE, Kind.WIDGET, Kind.REPORT)


@dataclass
class Part:
    """Something that the audience sees: a piece of Markdown, or the outputs of a code cell."""

    kind: Kind
    text: str = ""
    cell: NotebookNode | None = None
    is_folded: bool = False  # it comes from an answer or a solution
    is_answer: bool = False
    is_optional: bool = False  # it is code that the lesson's words can do without
    notes: list[str] = field(default_factory=list)

    @property
    def has_bold_words(self) -> bool:
        """The lessons put new terms and findings in bold."""
        return self.kind is Kind.PARAGRAPH and "**" in self.text


def parts_of(lesson: NotebookNode) -> list[Part]:
    """What the audience sees of a lesson, in order. Hints become notes for the speaker."""
    parts: list[Part] = []
    first_code = next((cell for cell in lesson.cells if cell.cell_type == "code"), None)
    for cell in lesson.cells:
        if cell is first_code:  # it only sets up
            continue
        if tagged(cell, "result"):  # its outputs answer the question above it
            parts += [replace(part, is_answer=True) for part in _code_cell(cell)]
        elif cell.cell_type == "code":
            parts += _code_cell(cell)
        elif tagged(cell, "answer"):
            parts += _answer(cell, earlier=parts)
        elif tagged(cell, "solution"):
            parts += [Part(Kind.SOLUTION), *_folded(cell)]
        else:
            prose, *hints = re.split(r"<details>.*?</summary>|</details>", cell.source)
            parts += _markdown(prose)
            parts[-1].notes += [hint.strip() for hint in hints if hint.strip()]
    return parts


def _answer(cell: NotebookNode, earlier: list[Part]) -> list[Part]:
    """The parts of an answer. The speaker also gets it as a note on its question."""
    parts = _folded(cell)
    for part in parts:
        part.is_answer = True
    questions = [part for part in earlier if part.kind is Kind.QUESTION]
    if questions:
        answer = "\n\n".join(part.text for part in parts)
        questions[-1].notes += ["Take a vote before you go on.", f"**Answer.** {answer}"]
    return parts


def _folded(cell: NotebookNode) -> list[Part]:
    parts = _markdown(re.sub(r"</?details>|<summary>.*?</summary>", "", cell.source))
    for part in parts:
        part.is_folded = True
    return parts


def _markdown(source: str) -> list[Part]:
    parts = []
    for paragraph in PARAGRAPH.findall(COMMENT.sub("", source).strip()):
        if paragraph.strip():
            parts += _paragraph(paragraph.strip())
    return parts


def _paragraph(text: str) -> list[Part]:
    if text.startswith("#"):
        return [Part(Kind.HEADING, text.lstrip("# "))]
    if text.startswith("$$"):
        return [Part(Kind.FORMULA, text)]
    if text.startswith("```python"):
        code = text.removeprefix("```python").removesuffix("```")
        return _listings(listings_of(code))
    if text.startswith("```"):
        return [Part(Kind.LISTING, text)]
    if text.startswith("|"):
        return [Part(Kind.TABLE, table) for table in _split_table(text)]
    if LIST_ITEM.match(text):
        return [Part(Kind.ITEM, item.strip()) for item in LIST_ITEM.split(text)[1:]]
    if PREDICT in text:
        return [Part(Kind.QUESTION, text.replace(PREDICT, "", 1).strip())]
    if number := EXERCISE_NUMBER.match(text):
        name = (number[1] or "Exercise ") + number[2]
        task = text[number.end() :].strip()
        return [Part(Kind.EXERCISE, name), Part(Kind.PARAGRAPH, task)]
    return [Part(Kind.PARAGRAPH, text)]


def _listings(texts: list[str], *, is_optional: bool = False) -> list[Part]:
    return [Part(Kind.LISTING, text, is_optional=is_optional) for text in texts]


def _split_table(markdown: str) -> list[str]:
    """Cut a long table into tables of equal size, each with the header."""
    header, rule, *rows = markdown.splitlines()
    count = math.ceil(len(rows) / MOST_TABLE_ROWS)
    size = math.ceil(len(rows) / count)
    return ["\n".join([header, rule, *rows[i : i + size]]) for i in range(0, len(rows), size)]


def _code_cell(cell: NotebookNode) -> list[Part]:
    """The lines of a cell that are worth reading, and then its outputs."""
    if has_widget(cell):
        return [Part(Kind.WIDGET, cell=cell)]
    if any("image/png" in output.get("data", {}) for output in cell.outputs):
        return [
            *_listings(listings_of_figure(cell), is_optional=True),
            Part(Kind.FIGURE, cell=cell),
        ]

    html = "".join(output.get("data", {}).get("text/html", "") for output in cell.outputs)
    if 'class="dataframe"' in html:  # its code only arranges the table
        return [Part(Kind.REPORT, cell=cell)]

    if tagged(cell, "exercise"):  # its output says only that it has not been tried
        return _listings(listings_of(cell.source))

    parts = _listings(listings_of_cell(cell), is_optional=True)
    has_output = any(output.get("text") or output.get("data") for output in cell.outputs)
    if has_output:
        parts.append(Part(Kind.REPORT if html else Kind.OUTPUT, cell=cell))
    return parts
