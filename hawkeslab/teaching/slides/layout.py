"""Put the parts of a lesson on slides.

An exhibit is a figure, a widget or a table of results. It has slides of its own, with the words
that introduce it and the words that comment on it, and it appears again for as long as those words
last. All other parts fill slides of text.
"""

import re
from dataclasses import dataclass, field, replace

from .breaks import height_of, paginate, split_paragraph
from .heights import BESIDE_EXHIBIT, GAP, ROOM, ROOM_WITH_EXHIBIT
from .parts import EXHIBITS, HEADINGS, Kind, Part

THREE_LINES = GAP + 3 * BESIDE_EXHIBIT.line
FOUR_LINES = GAP + 4 * BESIDE_EXHIBIT.line
EXERCISE_HEADING = re.compile(r"(Exercise|Build) \d")
POINTS_AT_EXHIBIT = re.compile(
    r"\b(figure|picture|panel|explorer|table|plot|we draw)s?\b", re.IGNORECASE
)


@dataclass
class Slide:
    """A heading and the parts below it."""

    heading: str
    parts: list[Part]
    css_classes: list[str]  # from deck.css
    notes: list[str] = field(default_factory=list)  # besides those of its parts


def lay_out(parts: list[Part]) -> list[Slide]:
    """The slides for the parts of a lesson."""
    (title, opening), *sections = _sections(parts)
    aims = next((i for i, part in enumerate(opening) if part.text.startswith("**Aims.**")), 0)
    slides = [Slide(title, opening[:aims], ["title"])]
    for heading, content in [(title, opening[aims:]), *sections]:
        for slide in _slides_of_section(heading, content):
            if _says_little(slide, section=content):
                slides[-1].notes += [part.text for part in slide.parts]
            else:
                slides.append(slide)
    return slides


def _says_little(slide: Slide, section: list[Part]) -> bool:
    """Whether a slide has only a little code, or only a short remark that is its whole section."""
    height = sum(height_of(part) for part in slide.parts)
    if all(part.is_optional for part in slide.parts):
        return height < ROOM / 2
    is_one_paragraph = [part.kind for part in section] == [Kind.PARAGRAPH]
    is_about_an_exercise = EXERCISE_HEADING.match(slide.heading)
    return is_one_paragraph and not is_about_an_exercise and height < ROOM / 5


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
        question = _take_question(text, part)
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


def _take_question(text: list[Part], exhibit: Part) -> list[Part]:
    """Remove the question from the end of the text, unless the exhibit shows its answer."""
    if text and text[-1].kind is Kind.QUESTION and not exhibit.is_answer:
        return [text.pop()]
    return []


def _take_introduction(text: list[Part], exhibit: Part) -> list[Part]:
    """Remove from the end of the text what belongs with the exhibit."""
    start = len(text)
    for i in reversed(range(len(text))):
        part = text[i]
        if part.is_answer or part.kind not in (Kind.PARAGRAPH, Kind.ITEM, Kind.LISTING):
            break
        has_code = any(one.kind is Kind.LISTING for one in text[i:])
        if has_code and not _fit(text[i:], _room_beside(exhibit)):
            break
        if part.kind is Kind.PARAGRAPH and _introduces(text, i, exhibit):
            start = i
    introduction = text[start:]
    del text[start:]
    return introduction


def _introduces(text: list[Part], i: int, exhibit: Part) -> bool:
    """Whether paragraph i speaks of the exhibit, or starts a text too short for its own slide."""
    has_list = any(part.kind is Kind.ITEM for part in text)
    is_short_text = i == 0 and not has_list and _fit(text, _room_beside(exhibit))
    return is_short_text or bool(POINTS_AT_EXHIBIT.search(text[i].text))


def _take_comments(remaining: list[Part]) -> list[Part]:
    """Remove the answer or the finding, and the prose after it, from the remaining parts."""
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
    introduces_more = bool(later) and later[0].kind is not Kind.PARAGRAPH
    is_finding = is_first and part.has_bold_words
    return is_finding or not introduces_more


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
        return Slide(f"Predict · {heading}", parts, [*css_classes, "question"])
    if any(part.is_answer for part in parts):
        return Slide(f"Answer · {heading}", parts, [*css_classes, "answer"])
    return Slide(heading, parts, css_classes)
