"""Choose the code that is worth reading on a slide."""

import ast
import re

from nbformat import NotebookNode

from ..cells import tagged
from .heights import ROOM, code_height

DRAWS_OR_READS_SETTINGS = re.compile(r"\b(plt|plots|figure|ax|os)\.")
CALLS_THE_PACKAGE = re.compile(r"^\w+ = hl\.\w+\(.*\)$", re.MULTILINE)
# These match the start of a statement.
CHECKS = re.compile(r"check\(")
IMPORTS = re.compile(r"(import|from) ")
DISPLAYS = re.compile(r"print\(|[\w.]+(\.round\(\d*\))?$")
# A loop that prints, unless it also calls the package.
PRINTS_IN_A_LOOP = re.compile(r"for (?!.*\bhl\.\w+\().*\bprint\(", re.DOTALL)


def listings_of_cell(cell: NotebookNode) -> list[str]:
    """The code of a cell as Markdown, without what only imports, draws or prints."""
    if tagged(cell, "folded") or DRAWS_OR_READS_SETTINGS.search(cell.source):
        return []
    return listings_of(_without(cell.source, IMPORTS, DISPLAYS, PRINTS_IN_A_LOOP))


def listings_of_figure(cell: NotebookNode) -> list[str]:
    """Of the code that draws a figure, only a call such as `fit = hl.fit(events)` is shown."""
    if tagged(cell, "folded"):
        return []
    return listings_of("\n".join(CALLS_THE_PACKAGE.findall(cell.source)))


def listings_of(code: str) -> list[str]:
    """Code as Markdown. If it is too long for one slide, it is cut between its statements."""
    code = _without(code, CHECKS)
    pieces = [code]
    if code_height(code) > 0.7 * ROOM:  # it would leave no room for a sentence about it
        pieces = re.split(r"\n\n(?=\S)", code)
    return [f"```python\n{piece}\n```" for piece in pieces if piece]


def _without(code: str, *patterns: re.Pattern[str]) -> str:
    """The code without the top-level statements that match, and without double blank lines."""
    try:
        statements = ast.parse(code).body
    except SyntaxError:  # IPython's magic commands are not Python
        statements = []

    left_out: set[int] = set()
    for statement in statements:
        if any(pattern.match(ast.unparse(statement)) for pattern in patterns):
            last_line = statement.end_lineno or statement.lineno
            left_out.update(range(statement.lineno, last_line + 1))
    numbered_lines = enumerate(code.splitlines(), start=1)
    kept = "\n".join(line for number, line in numbered_lines if number not in left_out)
    return re.sub(r"\n{3,}", "\n\n", kept).strip()
