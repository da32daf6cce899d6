"""Choose where one slide ends and the next begins.

Every break has a cost, and so has empty room. We take the breaks with the least total cost, as TeX
does for the lines of a paragraph.
"""

import re
from functools import cache

from .heights import PROSE, Font, outputs_height, text_height
from .parts import Kind, Part

# The costs of a break. A slide that is wholly empty costs 1.
NEW_SLIDE = 0.3
UNTIDY = 0.4
CONFUSING = 1.5
NEVER = 100
OVERFLOW = 25  # for each slide's worth. The browser can shrink the text by a little

REFERS_BACK = re.compile(
    r"\**(It|Its|They|Their|That|This|These|Those|Here|So|But|And|Then|Both|Yet|[a-z]+)\b"
)
SENTENCE_END = re.compile(r"(?:(?<=[.?])|(?<=[.?]\*\*))\s+(?=[A-Z*\[])")


def height_of(part: Part, font: Font = PROSE) -> float:
    """The room that a part needs."""
    return outputs_height(part.cell) if part.cell else text_height(part.text, font)


def paginate(parts: list[Part], room: float, font: Font = PROSE) -> list[list[Part]]:
    """Share the parts among slides that each have this much room."""
    heights = [height_of(part, font) for part in parts]

    @cache
    def best_from(start: int) -> tuple[float, list[list[Part]]]:
        """The least cost of the parts from `start` on, and the slides that have that cost."""
        if start == len(parts):
            return 0, []
        options = []
        for end in range(start + 1, len(parts) + 1):
            later_cost, later_slides = best_from(end)
            cost = _cost_of_slide(sum(heights[start:end]) / room) + later_cost
            if end < len(parts):
                cost += _cost_of_break(parts[end - 1], parts[end])
            options.append((cost, [parts[start:end], *later_slides]))
        return min(options, key=lambda option: option[0])

    return best_from(0)[1]


def _cost_of_slide(fullness: float) -> float:
    if fullness > 1:
        return NEW_SLIDE + OVERFLOW * (fullness - 1)
    return NEW_SLIDE + (1 - fullness) ** 2


def _cost_of_break(before: Part, after: Part) -> float:
    is_finding = before.kind is Kind.OUTPUT and (after.has_bold_words or after.is_answer)
    if is_finding:
        return NEVER
    if after.kind is Kind.PARAGRAPH:
        return _cost_before_paragraph(before, after)
    if after.kind is Kind.QUESTION:
        return 2 * UNTIDY
    if after.kind is Kind.LISTING:
        return 2 * UNTIDY if before.kind is Kind.PARAGRAPH else UNTIDY
    is_introduced = before.kind is Kind.PARAGRAPH or after.kind in (Kind.FORMULA, Kind.OUTPUT)
    return 2 * CONFUSING if is_introduced else CONFUSING


def _cost_before_paragraph(before: Part, paragraph: Part) -> float:
    explains_a_solution = paragraph.is_folded and before.kind is Kind.LISTING
    explains_a_formula = before.kind is Kind.FORMULA and not paragraph.text.startswith("**")
    if REFERS_BACK.match(paragraph.text) or explains_a_solution or explains_a_formula:
        return CONFUSING
    if before.kind is Kind.OUTPUT:
        return 2 * UNTIDY
    return 0 if before.kind in (Kind.PARAGRAPH, Kind.LISTING) else UNTIDY


def split_paragraph(text: str, room: float, font: Font) -> list[str]:
    """Cut a paragraph between its sentences, into the fewest and most even pieces that fit."""
    passages = _passages(text)
    rooms = [room - lines * font.line for lines in (2, 1, 0)]  # less room gives more even pieces
    return min((_fill(passages, smaller, font) for smaller in rooms), key=len)


def _fill(passages: list[str], room: float, font: Font) -> list[str]:
    pieces: list[str] = []
    for passage in passages:
        if pieces and text_height(f"{pieces[-1]} {passage}", font) <= room:
            pieces[-1] += f" {passage}"
        else:
            pieces.append(passage)
    return pieces


def _passages(text: str) -> list[str]:
    """The sentences of a paragraph. One that cannot stand alone is joined to the one before."""
    first, *others = SENTENCE_END.split(text)
    passages = [first]
    for sentence in others:
        is_inside_markup = any(passages[-1].count(mark) % 2 for mark in ("**", "$", "`"))
        if is_inside_markup or REFERS_BACK.match(sentence):
            passages[-1] += f" {sentence}"
        else:
            passages.append(sentence)
    return passages
