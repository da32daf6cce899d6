"""Estimate how long a lesson takes, by counting what a student must read.

The rates are our assumptions for a student who reads English as a second language. No student has
been timed. The exercises are not counted.
"""

import re
from typing import NamedTuple

from nbformat import NotebookNode

from .cells import tagged

WORDS_A_MINUTE = 100
CODE_LINES_A_MINUTE = 4
MINUTES_FOR_A_FORMULA = 1.5  # for one that stands on a line of its own
MINUTES_FOR_A_PREDICTION = 2.0  # to decide, and then to try the controls

FORMULA = re.compile(r"\$\$.*?\$\$", re.DOTALL)
END_OF_READING = re.compile(r"^## (Exercises|Build it|Read next)", re.MULTILINE)


class Counts(NamedTuple):
    """What a lesson holds before its exercises."""

    words: int
    code_lines: int
    formulas: int
    predictions: int

    @property
    def minutes(self) -> int:
        """The estimated time to work through them."""
        reading = self.words / WORDS_A_MINUTE + self.code_lines / CODE_LINES_A_MINUTE
        formulas = self.formulas * MINUTES_FOR_A_FORMULA
        predictions = self.predictions * MINUTES_FOR_A_PREDICTION
        return round(reading + formulas + predictions)


def counts_of(lesson: NotebookNode) -> Counts:
    """Count the text, with the folded answers, and the code that is not folded."""
    text = ""
    code = ""
    for cell in lesson.cells:
        if cell.cell_type == "code":
            if not tagged(cell, "folded"):
                code += f"{cell.source}\n"
            continue
        reading, *after_the_end = END_OF_READING.split(cell.source)
        text += f"{reading}\n"
        if after_the_end:
            break

    return Counts(
        words=len(FORMULA.sub("", text).split()),
        code_lines=sum(1 for line in code.splitlines() if line.strip()),
        formulas=len(FORMULA.findall(text)),
        predictions=text.count("**Predict.**"),
    )
