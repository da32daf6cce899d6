"""Cut a lesson into parts, and decide which are shown and which become the speaker's notes."""

import ast
import math
import re
from dataclasses import dataclass
from enum import Enum, auto

from nbformat import NotebookNode

from ..cells import has_widget, tagged
from .heights import SLIDE_HEIGHT, code_height, output_height, text_height

# A paragraph ends at a blank line, unless that line is inside a listing.
PARAGRAPH = re.compile(r"(?:^```.*?^```|.)+?(?=\n\n|\Z)", re.DOTALL | re.MULTILINE)
LIST_ITEM = re.compile(r"^(?=(?:-|\d+\.) )", re.MULTILINE)
EXERCISE_NUMBER = re.compile(r"\*\*(\d+)\.\*\*")
DRAWS_OR_READS_SETTINGS = re.compile(r"\b(plt|plots|figure|ax|os)\.")
IMPORTS_OR_PRINTS = re.compile(r"(import|from) |print\(|[\w.]+(\.round\(\d*\))?$")
MOST_TABLE_ROWS = 9  # on one slide


class Kind(Enum):
    """What a part is."""

    # Each of these starts a slide.
    HEADING = auto()
    EXERCISE = auto()
    SOLUTION = auto()
    PREDICT = auto()
    ANSWER = auto()
    # These are Markdown that is shown.
    TEXT = auto()
    LISTING = auto()
    # These are Markdown for the speaker.
    NOTE = auto()
    HINTS = auto()
    # These are code cells, by what they show. The code itself appears only as a LISTING.
    FIGURE = auto()
    WIDGET = auto()
    OUTPUT = auto()
    HIDDEN = auto()


@dataclass
class Part:
    """A piece of Markdown, or a code cell."""

    kind: Kind
    text: str = ""
    height: float = 0  # in lines. A part with no height is not shown
    cell: NotebookNode | None = None
    introduces_next: bool = False  # it should share a slide with the next part
    ends_slide: bool = False

    @property
    def is_shown(self) -> bool:
        """Whether the audience sees it."""
        return self.height > 0


def parts_of(lesson: NotebookNode) -> list[Part]:
    """The lesson in order. Every code cell is there, since the deck must run them all."""
    parts: list[Part] = []
    for cell in lesson.cells:
        if cell.cell_type == "code":
            is_first_code = not any(part.cell for part in parts)
            parts += _code_cell(cell, only_sets_up=is_first_code)
        elif tagged(cell, "answer"):
            parts += _folded_cell(cell, Kind.ANSWER)
        elif tagged(cell, "solution"):
            parts += _folded_cell(cell, Kind.SOLUTION)
        else:
            parts += _markdown_cell(cell)
    _judge_paragraphs_in_context(parts)
    return parts


def _folded_cell(cell: NotebookNode, kind: Kind) -> list[Part]:
    """An answer or a solution, all of which is shown."""
    text = re.sub(r"</?details>|<summary>.*?</summary>", "", cell.source).strip()
    parts = [Part(kind, text)]
    parts += [_shown(paragraph) for paragraph in _paragraphs(text)]
    parts[-1].ends_slide = True
    return parts


def _markdown_cell(cell: NotebookNode) -> list[Part]:
    prose, *hints = re.split(r"<details>.*?</summary>|</details>", cell.source)
    parts = []
    for paragraph in _paragraphs(prose):
        parts += _parts_of_paragraph(paragraph)
    if hints:
        parts.append(Part(Kind.HINTS, hints[0].strip()))
    return parts


def _paragraphs(markdown: str) -> list[str]:
    return [text.strip() for text in PARAGRAPH.findall(markdown.strip()) if text.strip()]


def _parts_of_paragraph(text: str) -> list[Part]:
    if text.startswith("#"):
        return [Part(Kind.HEADING, text.lstrip("# "))]
    if "**Predict.**" in text:
        return [Part(Kind.PREDICT, text.replace("**Predict.**", "", 1).strip())]
    number = EXERCISE_NUMBER.match(text)
    if number:
        question = text[number.end() :].strip()
        return [Part(Kind.EXERCISE, number[1]), _shown(question)]
    if LIST_ITEM.match(text):
        return [_shown(item.strip()) for item in LIST_ITEM.split(text)[1:]]
    if text.startswith("|"):
        return [_shown(table) for table in _split_table(text)]

    is_formula_or_listing = text.startswith(("$$", "```"))
    has_bold_words = "**" in text  # the lessons put new terms and findings in bold
    if is_formula_or_listing or has_bold_words:
        return [_shown(text)]
    return [Part(Kind.NOTE, text)]


def _split_table(markdown: str) -> list[str]:
    """Cut a long table into tables of equal size, each with the header."""
    header, rule, *rows = markdown.splitlines()
    count = math.ceil(len(rows) / MOST_TABLE_ROWS)
    size = math.ceil(len(rows) / count)
    return ["\n".join([header, rule, *rows[i : i + size]]) for i in range(0, len(rows), size)]


def _shown(markdown: str) -> Part:
    text = re.sub(r"\n{3,}", "\n\n", markdown)
    kind = Kind.LISTING if text.startswith("```") else Kind.TEXT
    return Part(kind, text, text_height(text))


def _code_cell(cell: NotebookNode, *, only_sets_up: bool) -> list[Part]:
    """The lines of a cell that are worth reading, and then the cell itself, for its outputs."""
    hidden = Part(Kind.HIDDEN, cell=cell)
    if tagged(cell, "exercise"):  # its output says only that it has not been tried
        return [*_listings(cell.source), hidden]
    if only_sets_up:
        return [hidden]

    has_picture = any("image/png" in output.get("data", {}) for output in cell.outputs)
    hides_code = (
        has_picture or tagged(cell, "folded") or DRAWS_OR_READS_SETTINGS.search(cell.source)
    )
    listings = [] if hides_code else _listings(_without_imports_and_prints(cell.source))
    if not cell.outputs:
        return [*listings, hidden]

    if listings:
        listings[-1].introduces_next = True  # code belongs beside what it prints
    if has_widget(cell):
        kind = Kind.WIDGET
    elif has_picture:
        kind = Kind.FIGURE
    else:
        kind = Kind.OUTPUT
    height = sum(output_height(output) for output in cell.outputs)
    return [*listings, Part(kind, height=height, cell=cell)]


def _listings(code: str) -> list[Part]:
    """Code that is too long for one slide is cut at the blank lines between its statements."""
    if not code:
        return []
    pieces = [code]
    if code_height(code) > SLIDE_HEIGHT - 1:
        pieces = re.split(r"\n\n+(?=\S)", code)
    return [_shown(f"```python\n{piece}\n```") for piece in pieces]


def _without_imports_and_prints(source: str) -> str:
    try:
        statements = ast.parse(source).body
    except SyntaxError:  # IPython's magic commands are not Python
        return source

    left_out: set[int] = set()
    for statement in statements:
        if IMPORTS_OR_PRINTS.match(ast.unparse(statement)):
            last_line = statement.end_lineno or statement.lineno
            left_out.update(range(statement.lineno, last_line + 1))
    numbered_lines = enumerate(source.splitlines(), start=1)
    return "\n".join(line for number, line in numbered_lines if number not in left_out).strip()


def _judge_paragraphs_in_context(parts: list[Part]) -> None:
    """Show the notes that a slide needs to make sense, and make notes of remarks on figures."""
    sequence = [part for part in parts if part.kind not in (Kind.HIDDEN, Kind.HINTS)]
    sequence.append(Part(Kind.HIDDEN))  # this gives the last part a neighbour
    for i in range(1, len(sequence) - 1):
        before, part, after = sequence[i - 1 : i + 2]
        opens_the_exercises = before.text == "Exercises"
        if part.kind in (Kind.NOTE, Kind.TEXT) and not opens_the_exercises:
            _judge_paragraph(before, part, after)


def _judge_paragraph(before: Part, part: Part, after: Part) -> None:
    is_lead_in = _is_prose(part) and _is_exhibit(after) and not part.ends_slide
    if is_lead_in and part.kind is Kind.NOTE and _has_no_room_beside_figure(part, after):
        return  # it stays a note, since "Here is..." would be alone on its slide

    part.introduces_next = is_lead_in
    opens_a_section = before.kind in (Kind.HEADING, Kind.EXERCISE)
    continues_a_formula = before.text.startswith("$$") and not before.text.endswith(".$$")
    if is_lead_in or opens_a_section or continues_a_formula:
        part.kind = Kind.TEXT
        part.height = text_height(part.text)
    elif _is_prose(part) and before.kind is Kind.FIGURE:
        part.kind = Kind.NOTE  # the speaker says it while the figure is up
        part.height = 0


def _is_prose(part: Part) -> bool:
    """Whether a part is an ordinary paragraph, and not a list, formula, table or listing."""
    if part.kind not in (Kind.NOTE, Kind.TEXT):
        return False
    return not LIST_ITEM.match(part.text) and not part.text.startswith(("$$", "|", "```"))


def _is_exhibit(part: Part) -> bool:
    """Whether a part is something that a paragraph can introduce, such as a formula or a figure."""
    return part.kind in (Kind.TEXT, Kind.LISTING, Kind.FIGURE, Kind.OUTPUT) and not _is_prose(part)


def _has_no_room_beside_figure(part: Part, after: Part) -> bool:
    return after.kind is Kind.FIGURE and text_height(part.text) + after.height > SLIDE_HEIGHT
