"""A lesson as a deck: a notebook whose cells say where slides start, and which are notes."""

from dataclasses import dataclass, field
from typing import Any

from nbformat import v4

from .slide_parts import LINES, Part, parts_of, text_height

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
                cells.append(_cell("markdown", part.text, "notes" if part.kind == "note" else "-"))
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
