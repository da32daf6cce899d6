"""Choose the code that is worth reading on a slide."""

import ast
import re

from nbformat import NotebookNode

from ..cells import tagged
from .heights import ROOM, code_height

DRAWS_OR_READS_SETTINGS = re.compile(r"\b(plt|plots|figure|ax|os)\.")
# These match the start of a statement.
CHECKS = re.compile(r"check\(")
IMPORTS = re.compile(r"(import|from) ")
ONLY_DISPLAYS = re.compile(r"print\(|(for|if|with) .*\bprint\(|[\w.]+(\.round\(\d*\))?$", re.DOTALL)


def listings_of_cell(cell: NotebookNode) -> list[str]:
    """The code of a cell as Markdown, without what only imports, draws or prints."""
    if tagged(cell, "exercise"):
        return listings_of(cell.source)
    if tagged(cell, "folded") or DRAWS_OR_READS_SETTINGS.search(cell.source):
        return []
    return listings_of(_without(cell.source, IMPORTS, ONLY_DISPLAYS))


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
