"""Cut a lesson into parts, and decide which are shown and which become the speaker's notes."""

import math
import re
from dataclasses import dataclass, field
from enum import Enum, auto

from nbformat import NotebookNode

from ..cells import has_widget, tagged
from .listings import listings_of, listings_of_cell

# A paragraph ends at a blank line, unless that line is inside a listing.
PARAGRAPH = re.compile(r"(?:^```.*?^```|.)+?(?=\n\n|\Z)", re.DOTALL | re.MULTILINE)
COMMENT = re.compile(r"<!--.*?-->", re.DOTALL)
LIST_ITEM = re.compile(r"^(?=(?:-|\d+\.) )", re.MULTILINE)
EXERCISE_NUMBER = re.compile(r"\*\*(Build )?(\d+)\.\*\*")
PREDICT = "**Predict.**"
MOST_TABLE_ROWS = 9  # on one slide
SHORT_REMARK = 160  # letters. A section that has no more than this gets no slide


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
    notes: list[str] = field(default_factory=list)

    @property
    def has_bold_words(self) -> bool:
        """The lessons put new terms and findings in bold."""
        return self.kind is Kind.PARAGRAPH and "**" in self.text


def parts_of(lesson: NotebookNode) -> list[Part]:
    """What the audience sees of a lesson, in order. The rest of the prose is in their notes."""
    parts: list[Part] = []
    first_code = next((cell for cell in lesson.cells if cell.cell_type == "code"), None)
    for cell in lesson.cells:
        if cell is first_code:  # it only sets up
            continue
        if cell.cell_type == "code":
            parts += _code_cell(cell)
        elif tagged(cell, "answer"):
            parts += _answer(cell, earlier=parts)
        elif tagged(cell, "solution"):
            parts += [Part(Kind.SOLUTION), *_folded(cell)]
        else:
            prose, *hints = re.split(r"<details>.*?</summary>|</details>", cell.source)
            parts += _markdown(prose)
            parts[-1].notes += [hint.strip() for hint in hints if hint.strip()]
    return _without_closing_remarks(_without_code_below_questions(parts))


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
        return [Part(Kind.LISTING, listing) for listing in listings_of(code)]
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
        return [Part(Kind.FIGURE, cell=cell)]

    html = "".join(output.get("data", {}).get("text/html", "") for output in cell.outputs)
    if 'class="dataframe"' in html:  # its code only arranges the table
        return [Part(Kind.REPORT, cell=cell)]

    parts = [Part(Kind.LISTING, listing) for listing in listings_of_cell(cell)]
    has_output = any(output.get("text") or output.get("data") for output in cell.outputs)
    if has_output and not tagged(cell, "exercise"):  # an exercise says only that it is not tried
        parts.append(Part(Kind.REPORT if html else Kind.OUTPUT, cell=cell))
    return parts


def _without_code_below_questions(parts: list[Part]) -> list[Part]:
    """Leave out the code that works out an answer, so that the answer follows its question."""
    shown: list[Part] = []
    for part in parts:
        follows_question = bool(shown) and shown[-1].kind is Kind.QUESTION
        if not (follows_question and part.kind is Kind.LISTING):
            shown.append(part)
    return shown


def _without_closing_remarks(parts: list[Part]) -> list[Part]:
    """Make notes of the plain paragraphs that end a section. No slide can depend on them."""
    shown: list[Part] = []
    for part in [*parts, Part(Kind.HEADING)]:
        if part.kind in HEADINGS:
            while len(shown) > 2 and _is_remark(shown[-1], before=shown[-2]):
                remark = shown.pop()
                content = [one for one in shown if one.kind not in HEADINGS]
                content[-1].notes += [remark.text, *remark.notes]
        shown.append(part)
    return shown[:-1]


def _is_remark(part: Part, before: Part) -> bool:
    is_plain = part.kind is Kind.PARAGRAPH and not part.has_bold_words and not part.is_folded
    has_symbols = "$" in part.text
    explains_what_is_before = before.kind in (Kind.FORMULA, Kind.OUTPUT, *EXHIBITS)
    is_task = before.kind is Kind.EXERCISE
    is_whole_section = before.kind is Kind.HEADING and len(part.text) > SHORT_REMARK
    return is_plain and not (has_symbols or explains_what_is_before or is_task or is_whole_section)
