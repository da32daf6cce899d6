"""Fill slides with the parts of a lesson, in order."""

from dataclasses import dataclass, field

from .heights import SLIDE_HEIGHT, text_height
from .parts import Kind, Part

QUOTED_QUESTION_HEIGHT = 2.5  # an answer's slide repeats the question at its top
SHORT_PARAGRAPH = 5  # lines. A shorter paragraph can move to the slide of the question after it


@dataclass
class Slide:
    """A heading and the parts below it, which include its notes and its hidden code."""

    heading: str
    css_classes: str = ""  # from deck.css
    parts: list[Part] = field(default_factory=list)

    @property
    def shown(self) -> list[Part]:
        """The parts that the audience sees."""
        return [part for part in self.parts if part.is_shown]


def lay_out(parts: list[Part]) -> list[Slide]:
    """The slides for the parts of a lesson."""
    layout = Layout()
    for i, part in enumerate(parts):
        layout.add(part, later=parts[i + 1 :])
    return layout.slides


class Layout:
    """The slides so far. Each new part goes on the last slide, or starts another."""

    def __init__(self) -> None:
        self.slides: list[Slide] = []
        self.room: float = SLIDE_HEIGHT  # the lines that are still free on the last slide
        self.section = ""  # the name of the present section or exercise
        self.heading = ""  # for the next slide, if the last one is full
        self.question = ""  # the latest Predict question

    def add(self, part: Part, later: list[Part]) -> None:
        """Place one part. `later` holds the rest of the lesson."""
        if part.kind is Kind.HEADING:
            self._start_section(part.text)
        elif part.kind is Kind.EXERCISE:
            self._start_section(f"Exercise {part.text}")
        elif part.kind is Kind.SOLUTION:
            self.heading = f"{self.section}: solution"
            self._start_slide(self.heading)
        elif part.kind is Kind.PREDICT:
            self._ask(part.text, later)
        elif part.kind is Kind.ANSWER:
            self._start_answer()
        else:
            self._add_content(part, later)

    def _start_section(self, name: str) -> None:
        self.section = name
        self.heading = name
        is_first_slide = not self.slides
        self._start_slide(name, "title" if is_first_slide else "")

    def _start_slide(self, heading: str, css_classes: str = "") -> None:
        slide = Slide(heading, css_classes)
        # A heading with nothing to show gets no slide, but its code must still run.
        if self.slides and not self.slides[-1].shown:
            slide.parts = self.slides.pop().parts
        self.slides.append(slide)
        self.room = SLIDE_HEIGHT

    def _ask(self, question: str, later: list[Part]) -> None:
        """Give a Predict question its own slide."""
        self.question = question
        context = _take_context(self.slides[-1], room=SLIDE_HEIGHT - text_height(question))
        self._start_slide("Predict", "predict beside" if context else "predict")
        self.slides[-1].parts += [
            *context,
            Part(Kind.TEXT, question, height=1),
            Part(Kind.NOTE, "Take a vote before you go on."),
            _note_with_answer(later),
        ]
        self.room = 0

    def _start_answer(self) -> None:
        self._start_slide("Answer", "answer")
        on_one_line = " ".join(self.question.split())
        quotation = Part(Kind.TEXT, f"> {on_one_line}", QUOTED_QUESTION_HEIGHT)
        self.slides[-1].parts.append(quotation)
        self.room -= quotation.height

    def _add_content(self, part: Part, later: list[Part]) -> None:
        if part.is_shown and _room_needed(part, later) > self.room:
            self._start_slide(self.heading)

        slide = self.slides[-1]
        slide.parts.append(part)
        if part.kind is Kind.WIDGET:
            slide.css_classes = "live"
            slide.parts += [Part(Kind.NOTE, f"Asked: {self.question}"), _note_with_answer(later)]

        self.room -= part.height
        if part.ends_slide:
            self.room = 0


def _room_needed(part: Part, later: list[Part]) -> float:
    """The height of a part, and of as much of what it introduces as one slide can hold."""
    height = part.height
    previous = part
    for following in later:
        if not following.is_shown:
            continue
        if not previous.introduces_next or height + following.height > SLIDE_HEIGHT:
            break
        height += following.height
        previous = following
    return height


def _take_context(slide: Slide, room: float) -> list[Part]:
    """Remove what a question refers to from the slide before it, if that fits in `room`."""
    context = _context_on(slide)
    if not context or sum(part.height for part in context) > room:
        return []
    first = slide.parts.index(context[0])
    taken = slide.parts[first:]
    del slide.parts[first:]
    return taken


def _context_on(slide: Slide) -> list[Part]:
    """A last figure with the words that introduce it, or a short paragraph that is alone."""
    shown = slide.shown
    is_ordinary_slide = not slide.css_classes
    if not shown or not is_ordinary_slide:
        return []

    last = shown[-1]
    if last.kind is Kind.FIGURE:
        is_introduced = len(shown) > 1 and shown[-2].introduces_next
        return shown[-2:] if is_introduced else [last]
    if len(shown) == 1 and last.kind is Kind.TEXT and last.height < SHORT_PARAGRAPH:
        return [last]
    return []


def _note_with_answer(later: list[Part]) -> Part:
    """The next answer in the lesson, as a note for the speaker."""
    answers = (part.text for part in later if part.kind is Kind.ANSWER)
    return Part(Kind.NOTE, f"**Answer.** {next(answers, '')}")
