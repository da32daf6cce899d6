"""Put the parts of a lesson on slides.

An exhibit is a figure, a widget or a table of results. It has slides of its own, with the words
that introduce it and the words that comment on it, and it appears again for as long as those words
last. All other parts fill slides of text.
"""

import re
from dataclasses import dataclass, replace

from .breaks import continues, height_of, paginate, split_paragraph
from .heights import BESIDE_EXHIBIT, GAP, ROOM, ROOM_WITH_EXHIBIT
from .parts import EXHIBITS, HEADINGS, Kind, Part

THREE_LINES = GAP + 3 * BESIDE_EXHIBIT.line
FOUR_LINES = GAP + 4 * BESIDE_EXHIBIT.line
POINTS_AT_EXHIBIT = re.compile(r"\b(figure|picture|panel|explorer|table|plot)s?\b")


@dataclass
class Slide:
    """A heading and the parts below it."""

    heading: str
    parts: list[Part]
    css_classes: list[str]  # from deck.css


def lay_out(parts: list[Part]) -> list[Slide]:
    """The slides for the parts of a lesson."""
    (title, opening), *sections = _sections(parts)
    aims = next((i for i, part in enumerate(opening) if part.text.startswith("**Aims.**")), 0)
    slides = [Slide(title, opening[:aims], ["title"])]
    for heading, content in [(title, opening[aims:]), *sections]:
        slides += _slides_of_section(heading, content)
    return slides


def _sections(parts: list[Part]) -> list[tuple[str, list[Part]]]:
    """Each heading, with the parts below it."""
    sections: list[tuple[str, list[Part]]] = []
    for part in parts:
        if part.kind is Kind.SOLUTION:
            exercise, _ = sections[-1]
            sections.append((f"{exercise}: solution", []))
        elif part.kind in HEADINGS:
            sections.append((part.text, []))
        else:
            sections[-1][1].append(part)
    return sections


def _slides_of_section(heading: str, parts: list[Part]) -> list[Slide]:
    slides: list[Slide] = []
    text: list[Part] = []  # the parts that have no slide yet
    remaining = list(parts)
    while remaining:
        part = remaining.pop(0)
        if part.kind not in EXHIBITS:
            text.append(part)
            continue
        question = _take_question(text, part, remaining)
        introduction = _take_introduction(text, part)
        comments = _take_comments(remaining)
        slides += _text_slides(heading, text)
        slides += _exhibit_slides(heading, part, introduction, question, comments)
        text = []
    return slides + _text_slides(heading, text)


def _text_slides(heading: str, parts: list[Part]) -> list[Slide]:
    """Slides with no exhibit. A question ends its slide, since what follows gives the answer."""
    pages = []
    start = 0
    for end, part in enumerate(parts, start=1):
        if part.kind is Kind.QUESTION or end == len(parts):
            pages += paginate(parts[start:end], ROOM)
            start = end
    return [_slide(heading, page) for page in pages]


def _take_question(text: list[Part], exhibit: Part, remaining: list[Part]) -> list[Part]:
    """Remove the question that may be seen with the exhibit, if there is one.

    A widget's first picture does not give the answer. A figure or table below a question does.
    """
    if exhibit.kind is Kind.WIDGET and text and text[-1].kind is Kind.QUESTION:
        return [text.pop()]
    is_about_exhibit = (
        len(remaining) > 1 and remaining[0].kind is Kind.QUESTION and remaining[1].is_answer
    )
    if is_about_exhibit:
        return [remaining.pop(0)]
    return []


def _take_introduction(text: list[Part], exhibit: Part) -> list[Part]:
    """Remove from the end of the text what belongs with the exhibit."""
    start = len(text)
    for i in reversed(range(len(text))):
        part = text[i]
        if part.is_answer or part.kind not in (Kind.PARAGRAPH, Kind.ITEM, Kind.LISTING):
            break
        if part.kind is Kind.LISTING and not _fit(text[i:], _room_beside(exhibit)):
            break
        if part.kind is Kind.PARAGRAPH and _introduces(text[i:], exhibit, earlier=text[:i]):
            start = i
    introduction = text[start:]
    del text[start:]
    return introduction


def _introduces(parts: list[Part], exhibit: Part, earlier: list[Part]) -> bool:
    """Whether these parts, which start with a paragraph, lead up to the exhibit."""
    paragraph, *later = parts
    if POINTS_AT_EXHIBIT.search(paragraph.text):
        return True
    is_last_paragraph = all(part.kind is Kind.LISTING for part in later)
    follows_on = bool(earlier) and continues(earlier[-1], paragraph)
    return is_last_paragraph and not follows_on and _fit(parts, _room_beside(exhibit))


def _take_comments(remaining: list[Part]) -> list[Part]:
    """Remove the answer, the findings and their lists from the start of the remaining parts."""
    comments: list[Part] = []
    while remaining and _is_comment(remaining, is_first=not comments):
        comments.append(remaining.pop(0))
    return comments


def _is_comment(remaining: list[Part], *, is_first: bool) -> bool:
    part, *later = remaining
    if part.is_answer or part.kind is Kind.ITEM:
        return True
    if part.kind is not Kind.PARAGRAPH:
        return False
    if not later or (is_first and part.has_bold_words):
        return True
    introduces_more = later[0].kind not in (Kind.PARAGRAPH, Kind.QUESTION)
    return part.text.startswith("**") and not introduces_more


def _exhibit_slides(
    heading: str,
    exhibit: Part,
    introduction: list[Part],
    question: list[Part],
    comments: list[Part],
) -> list[Slide]:
    room = _room_beside(exhibit)
    pages_before = [[*words, exhibit] for words in _pages_of_words(introduction, room)]
    question_pages = [[exhibit, *question]] if question else []
    comment_pages = [[exhibit, *words] for words in _pages_of_words(comments, room)]

    pages_after = question_pages + comment_pages
    if pages_before and pages_after:
        last_words = pages_before[-1][:-1]
        first_words = pages_after[0][1:]
        if _fit(last_words + first_words, room):
            pages_before.pop()
            pages_after[0] = [*last_words, exhibit, *first_words]
    slides = [_slide(heading, page) for page in pages_before + pages_after]

    if exhibit.kind is Kind.WIDGET and _free_room(exhibit) < THREE_LINES:
        # The controls give their room to the words, and the widget gets one more slide.
        for slide in slides:
            slide.css_classes.append("no-controls")
        slides.insert(len(slides) - len(comment_pages), _slide(heading, [exhibit]))
    return slides or [_slide(heading, [exhibit])]


def _pages_of_words(parts: list[Part], room: float) -> list[list[Part]]:
    """Cut the words about an exhibit into portions that fit beside it."""
    pieces = []
    for part in parts:
        if part.kind is Kind.PARAGRAPH:
            *first, last = split_paragraph(part.text, room, BESIDE_EXHIBIT)
            pieces += [replace(part, text=text, notes=[]) for text in first]
            pieces.append(replace(part, text=last))
        else:
            pieces.append(part)
    return paginate(pieces, room, BESIDE_EXHIBIT)


def _free_room(exhibit: Part) -> float:
    return ROOM_WITH_EXHIBIT - height_of(exhibit)


def _room_beside(exhibit: Part) -> float:
    return max(_free_room(exhibit), FOUR_LINES)


def _fit(parts: list[Part], room: float) -> bool:
    return sum(height_of(part, BESIDE_EXHIBIT) for part in parts) <= room


def _slide(heading: str, parts: list[Part]) -> Slide:
    kinds = {part.kind for part in parts}
    css_classes = []
    if kinds.intersection(EXHIBITS):
        css_classes.append("exhibit")
    if Kind.WIDGET in kinds:
        css_classes.append("live")

    if Kind.QUESTION in kinds:
        return Slide("Predict", parts, [*css_classes, "question"])
    if any(part.is_answer for part in parts):
        return Slide("Answer", parts, [*css_classes, "answer"])
    return Slide(heading, parts, css_classes)
