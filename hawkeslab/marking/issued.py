"""The cell that gives a student their data, sealed so that marking notices any change to it."""

import ast
import json
import re
import textwrap
from collections.abc import Iterable
from typing import Any, NamedTuple

from .assignments.parts import Assignment, Data
from .secret import Secret
from .submissions import Unmarkable

HEADING = "# Your own data. Do not change this cell, or the notebook cannot be marked."
RECORD = re.compile(r"^ISSUED = (\{.*^\})", re.MULTILINE | re.DOTALL)


class Issued(NamedTuple):
    """Whose notebook this is, the data in it, and the parameters from which they were drawn."""

    student: str
    data: Data
    truth: list[float]


def data_cell(assignment: Assignment, student: str, secret: Secret) -> str:
    """The source of the cell. It holds neither the truth nor a seed."""
    truth = _truth(assignment, student, secret)
    data = assignment.draw_data(truth, secret.generator("data", assignment.topic, student))
    seal = secret.digest("seal", assignment.topic, student, data)

    lines = [HEADING, "ISSUED = {", f'    "student": {student!r},']
    lines.append(f'    "fingerprint": "{secret.fingerprint}",')
    lines.append(f'    "seal": "{seal}",')
    lines += textwrap.wrap(
        f'"data": {json.dumps(data)},',
        width=100,
        initial_indent="    ",
        subsequent_indent="        ",
        break_on_hyphens=False,
    )
    return "\n".join([*lines, "}"])


def read_issued(cells: Iterable[str], assignment: Assignment, secret: Secret | None) -> Issued:
    """What a notebook was issued with. The cell is read as data, and is not run."""
    if secret is None:
        raise Unmarkable(
            "An assignment needs the teacher's secret, and none was found. Give --secret the file "
            "that `hawkeslab assign` used."
        )
    student, fingerprint, seal, data = _fields(cells)
    if fingerprint != secret.fingerprint:
        raise Unmarkable(
            "This notebook was issued with another secret. Give --secret the file that "
            "`hawkeslab assign` used."
        )
    if seal != secret.digest("seal", assignment.topic, student, data):
        raise Unmarkable("The name or the data in this notebook were changed after it was issued.")
    return Issued(student, data, _truth(assignment, student, secret))


def _fields(cells: Iterable[str]) -> list[Any]:
    records = [match[1] for match in map(RECORD.search, cells) if match]
    try:
        record = json.loads(json.dumps(ast.literal_eval(records[0])))  # only JSON can be sealed
        return [record[name] for name in ("student", "fingerprint", "seal", "data")]
    except (LookupError, SyntaxError, ValueError, TypeError, RecursionError, MemoryError):
        raise Unmarkable("The cell with the student's own data is missing or damaged.") from None


def _truth(assignment: Assignment, student: str, secret: Secret) -> list[float]:
    return assignment.draw_truth(secret.generator("truth", assignment.topic, student))
