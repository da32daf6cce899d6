"""A lesson as a deck: a notebook whose cells say where slides start, and which are notes."""

import ast
import base64
import io
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from nbformat import v4
from PIL import Image

from . import is_widget, tagged, text_of

LINES, LETTERS = 15, 72  # what a slide holds below its heading
PARAGRAPH = re.compile(r"(?:^```.*?^```|.)+?(?=\n\n|\Z)", re.DOTALL | re.MULTILINE)
ITEM = re.compile(r"^(?=(?:-|\d+\.) )", re.MULTILINE)
CHORES = re.compile(r"\b(plt|plots|figure|ax|os)\.")  # drawing, and reading settings
QUIET = re.compile(r"(import|from) |print\(|[\w.]+(\.round\(\d*\))?$")  # imports, and showing


@dataclass
class Part:
    """Some Markdown, or a code cell. Only the outputs of a code cell are ever shown."""

    # Markdown is text, code or a note. A cell is a figure, live, other output, or hidden.
    # A heading, predict, answer, exercise or solution starts a slide.
    kind: str
    text: str = ""
    height: float = 0
    cell: Any = None
    leads: bool = False  # it introduces the next part, so they should share a slide
    ends: bool = False  # nothing may follow it on its slide


def parts_of(lesson: Any) -> list[Part]:
    """The lesson in order. Every code cell is there, since the deck must run them all."""
    parts: list[Part] = []
    for cell in lesson.cells:
        if cell.cell_type == "code":
            parts += _code(cell, first=not any(part.cell for part in parts))
        elif kinds := [kind for kind in ("answer", "solution") if tagged(cell, kind)]:
            inner = re.sub(r"</?details>|<summary>.*?</summary>", "", cell.source)
            parts += [Part(kinds[0], inner.strip()), *map(_shown, _paragraphs(inner))]
            parts[-1].ends = True
        else:
            prose, *hints = re.split(r"<details>.*?</summary>|</details>", cell.source)
            parts += [part for text in _paragraphs(prose) for part in _prose(text)]
            parts += [Part("hints", text.strip()) for text in hints[:1]]
    _reconsider(parts)
    return parts


def _paragraphs(markdown: str) -> list[str]:
    return [text.strip() for text in PARAGRAPH.findall(markdown.strip()) if text.strip()]


def _prose(text: str) -> Iterator[Part]:
    if text.startswith("#"):
        yield Part("heading", text.lstrip("# "))
    elif "**Predict.**" in text:
        before, question = text.split("**Predict.**", 1)
        yield Part("predict", f"{before}{question}".strip())
    elif number := re.match(r"\*\*(\d+)\.\*\*", text):
        yield Part("exercise", number[1])
        yield _shown(text[number.end() :].strip())
    elif ITEM.match(text):
        yield from (_shown(item.strip()) for item in ITEM.split(text)[1:])
    elif text.startswith("|"):
        head, rule, *rows = text.splitlines()
        size = math.ceil(len(rows) / math.ceil(len(rows) / 9))  # in equal parts of up to nine rows
        for i in range(0, len(rows), size):
            yield _shown("\n".join([head, rule, *rows[i : i + size]]))
    elif text.startswith(("$$", "```")) or "**" in text:  # bold marks a term or a finding
        yield _shown(text)
    else:
        yield Part("note", text)


def _reconsider(parts: list[Part]) -> None:
    """Judge each paragraph by its neighbours. Without some, a slide would make no sense."""
    seen = [part for part in parts if part.kind not in ("hidden", "hints")]
    for before, part, after in zip(seen, seen[1:], [*seen[2:], Part("")], strict=False):
        if part.kind not in ("note", "text") or before.text == "Exercises":
            continue
        if _is_paragraph(part) and not _is_paragraph(after) and not part.ends:
            part.leads = after.kind in ("text", "code", "figure", "output")
        opens = before.kind in ("heading", "exercise")
        ends_a_sentence = before.text.startswith("$$") and not before.text.endswith(".$$")
        crowded_out = after.kind == "figure" and text_height(part.text) + after.height > LINES
        if part.kind == "note" and part.leads and crowded_out:
            part.leads = False  # "Here is..." would be alone on a slide, before what it introduces
        elif part.leads or opens or ends_a_sentence:
            part.kind, part.height = "text", text_height(part.text)
        elif _is_paragraph(part) and before.kind == "figure":
            part.kind, part.height = "note", 0  # it is for saying while the figure is up


def _is_paragraph(part: Part) -> bool:
    prose = part.kind in ("note", "text")
    return prose and not ITEM.match(part.text) and not part.text.startswith(("$$", "|", "```"))


def _shown(text: str) -> Part:
    text = re.sub(r"\n{3,}", "\n\n", text)
    return Part("code" if text.startswith("```") else "text", text, text_height(text))


def text_height(text: str) -> float:
    """The lines that one paragraph, formula, table or listing needs."""
    if text.startswith("```"):
        return 0.9 + _printed("\n".join(text.splitlines()[1:-1]))
    if text.startswith("$$"):
        return 2.5 + text.count(r"\\") + (r"\underbrace" in text)
    # What a reader sees of a link or a symbol is much shorter than its source.
    seen = re.sub(r"\]\(.*?\)|[*`${}_^]", "", re.sub(r"\\[A-Za-z]+", "x", text))
    if text.startswith("|"):
        return sum(0.3 + 0.8 * math.ceil(len(row) / 85) for row in seen.splitlines()) - 0.6
    return 0.45 + math.ceil(len(seen) / LETTERS)


def _printed(text: str) -> float:
    lengths = [len(line) or 1 for line in text.split("\n")]
    size = min(0.82, 59 / min(100, max(lengths)))  # long lines are set smaller, and then wrap
    return size * sum(math.ceil(length / 100) for length in lengths)


def _code(cell: Any, first: bool) -> list[Part]:
    """The lines worth reading, and then the cell itself. The first cell only sets things up."""
    pictures = any("image/png" in output.get("data", {}) for output in cell.outputs)
    quiet = first or pictures or tagged(cell, "folded") or CHORES.search(cell.source)
    listing = cell.source if tagged(cell, "exercise") else "" if quiet else _idea(cell.source)
    height = 0 if first or tagged(cell, "exercise") else sum(map(_output_height, cell.outputs))
    # A long listing goes on over several slides, and breaks where it has a blank line.
    long = _printed(listing) > LINES - 1
    pieces = re.split(r"\n\n+(?=\S)", listing) if long else filter(None, [listing])
    parts = [_shown(f"```python\n{piece}\n```") for piece in pieces]
    if parts and height:
        parts[-1].leads = True  # code belongs beside what it prints
    kind = "live" if any(map(is_widget, cell.outputs)) else "figure" if pictures else "output"
    return [*parts, Part(kind if height else "hidden", height=height, cell=cell)]


def _idea(source: str) -> str:
    """The code without its imports and its printing, which the room need not read."""
    try:
        statements = ast.parse(source).body
    except SyntaxError:  # such as IPython's magics
        return source
    lines: list[str | None] = [*source.splitlines()]
    for node in statements:
        if QUIET.match(ast.unparse(node)):
            for i in range(node.lineno - 1, node.end_lineno or node.lineno):
                lines[i] = None
    return "\n".join(line for line in lines if line is not None).strip()


def _output_height(output: Any) -> float:
    data = output.get("data", {})
    if "image/png" in data:
        width, height = Image.open(io.BytesIO(base64.b64decode(data["image/png"]))).size
        return LINES if is_widget(output) else min(LINES, 26 * height / width)
    if "text/html" in data:
        rows = data["text/html"].count("<tr")
        below = sum(map(text_height, re.findall("<p>(.*?)</p>", data["text/html"])))
        return min(LINES, 1 + rows + below) if rows else LINES
    return 0.6 + _printed(text_of(output))


FIRST_CELL = """# Figures fill the screen, so they need its shape, and more pixels.
%matplotlib inline
from hawkeslab.widgets import Live, fill_the_screen

fill_the_screen()
Live.dpi = 130"""


@dataclass
class Slide:
    """A heading, and the parts below it, among which are its notes and hidden code."""

    heading: str
    look: str = ""  # a class in deck.css
    parts: list[Part] = field(default_factory=list)

    @property
    def height(self) -> float:
        """How much of it is used, in lines."""
        return sum(part.height for part in self.parts)


def deck(lesson: Any) -> Any:
    """The deck for a lesson. The lesson's stored outputs tell how much room each will need."""
    cells = [_cell("code", FIRST_CELL, "skip")]
    for slide in _slides(parts_of(lesson)):
        cells.append(_cell("markdown", f"## {slide.heading}", "slide", slide.look))
        for part in slide.parts:
            if part.cell:
                cells.append(_cell("code", part.cell.source, "-" if part.height else "skip"))
            else:
                cells.append(_cell("markdown", part.text, "-" if part.height else "notes"))
    for i, cell in enumerate(cells):
        cell.id = f"cell-{i}"
    about = {key: lesson.metadata[key] for key in ("kernelspec", "language_info")}
    return v4.new_notebook(cells=cells, metadata=about)  # type: ignore[no-untyped-call]


def _cell(kind: str, source: str, slide_type: str, look: str = "") -> Any:
    new: Any = v4.new_code_cell if kind == "code" else v4.new_markdown_cell
    return new(source, metadata={"slideshow": {"slide_type": slide_type}, "tags": look.split()})


def _slides(parts: list[Part]) -> list[Slide]:
    slides: list[Slide] = []
    section = heading = question = ""
    room: float = LINES  # on the last slide

    def start(title: str, look: str = "") -> None:
        nonlocal room
        # A heading with nothing under it gets no slide, but its code must still run.
        empty = slides.pop().parts if slides and not slides[-1].height else []
        slides.append(Slide(title, look, empty))
        room = LINES

    for i, part in enumerate(parts):
        if part.kind == "heading":
            section = heading = part.text
            start(heading, "" if slides else "title")
        elif part.kind == "exercise":
            section = heading = f"Exercise {part.text}"
            start(heading)
        elif part.kind == "solution":
            heading = f"{section}: solution"
            start(heading)
        elif part.kind == "predict":
            question, vote = part.text, "Take a vote before you go on."
            setting = _take_setting(slides[-1], LINES - text_height(question))
            start("Predict", "predict beside" if setting else "predict")
            slides[-1].parts += [*setting, Part("text", question, 1), Part("note", vote)]
            slides[-1].parts += _answer_after(parts, i)
            room = 0
        elif part.kind == "answer":
            start("Answer", "answer")
            slides[-1].parts.append(Part("text", f"> {' '.join(question.split())}", 2.5))
            room -= 2.5
        else:
            if part.height and _needed(parts, i) > room:
                start(heading)
            slides[-1].parts.append(part)
            if part.kind == "live":
                slides[-1].look = "live"
                slides[-1].parts += [Part("note", f"Asked: {question}"), *_answer_after(parts, i)]
            room = 0 if part.ends else room - part.height
    return slides


def _take_setting(slide: Slide, room: float) -> list[Part]:
    """Move a question's setting off the slide before: a lone short paragraph, or a last figure."""
    shown = [part for part in slide.parts if part.height]
    if not shown or slide.look:
        return []
    if shown[-1].kind == "figure":
        setting = shown[-2:] if len(shown) > 1 and shown[-2].leads else shown[-1:]
    elif len(shown) == 1 and shown[0].kind == "text" and slide.height < 5:
        setting = shown
    else:
        return []
    if sum(part.height for part in setting) > room:
        return []
    first = slide.parts.index(setting[0])
    taken, slide.parts = slide.parts[first:], slide.parts[:first]
    return taken


def _needed(parts: list[Part], i: int) -> float:
    """The room for a part, and for as much of what it introduces as one slide can hold."""
    first, *others = (part for part in parts[i:] if part.height)
    together, leads = first.height, first.leads
    for part in others:
        if not leads or together + part.height > LINES:
            break
        together, leads = together + part.height, part.leads
    return together


def _answer_after(parts: list[Part], i: int) -> list[Part]:
    answer = next((part.text for part in parts[i:] if part.kind == "answer"), "")
    return [Part("note", f"**Answer.** {answer}")]
