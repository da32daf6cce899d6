"""Write the table of marks, and a page of feedback for each notebook."""

import hashlib
from html import escape
from pathlib import Path

import pandas as pd

from .. import __version__
from ..results.pages import STYLE, page
from ..results.writing import start_of, write_files
from ..studies.output import never_a_formula
from .assignments.parts import READER_MARKS, Assignment
from .file_names import file_stems
from .issued import Issued
from .marks import Marked

COLUMNS = ["student", "notebook", "marks", "out_of", "for_a_reader", "notes", "issued_to"]
COLUMNS += ["file", "feedback"]
NEEDS_A_READER = "needs a reader"
CHECKSUM = ".table.sha256"  # of the table as we wrote it. It lies among the pages
MOST_ERRORS = 10  # on one page
LONGEST_ANSWER = 20_000  # characters
FEEDBACK_STYLE = f"""{STYLE}
body {{ overflow-wrap: break-word }}
td, th {{ text-align: left; vertical-align: top }} td:nth-child(2) {{ white-space: nowrap }}
td:last-child {{ overflow-wrap: anywhere }}
blockquote {{ white-space: pre-wrap; margin: 1em 0; padding: 0 1em; border-left: 4px solid #ddd }}
"""


def feedback_folder(table: Path) -> Path:
    """The pages for marks.csv go in marks_feedback."""
    return table.with_name(f"{table.stem}_feedback")


def check_table(table: Path) -> None:
    """Refuse to replace a file of the teacher's, such as a table with a reader's marks in it."""
    if table.suffix.lower() != ".csv" or table.is_dir():
        raise ValueError(f"The table is a CSV file, and {table} is not. Try --out marks.csv")
    recorded = start_of(feedback_folder(table) / CHECKSUM)
    if table.exists() and _checksum(table.read_bytes()) != recorded:
        raise ValueError(
            f"{table} was edited, or was not written by this command, so it is not replaced. "
            "Give --out another name."
        )


def write_reports(everyone: list[Marked], table: Path, seed: int) -> None:
    """Write all of the files, or none of them."""
    folder = feedback_folder(table)
    names = [marked.submission.file.removesuffix(".ipynb") for marked in everyone]
    files = {}
    rows = []
    for marked, stem in zip(everyone, file_stems(names), strict=True):
        path = folder / f"{stem}.html"
        files[path] = _feedback(marked, seed).encode(errors="replace")
        rows.append(_row(marked) | {"feedback": f"{folder.name}/{path.name}"})

    cells = [{name: never_a_formula(cell) for name, cell in row.items()} for row in rows]
    text = pd.DataFrame(cells, dtype=object).to_csv(index=False, lineterminator="\r\n")
    files[table] = text.encode("utf-8-sig", errors="replace")  # Excel needs the mark for accents
    files[folder / CHECKSUM] = _checksum(files[table]).encode()
    write_files(files)


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _row(marked: Marked) -> dict[str, object]:
    submission = marked.submission
    notes = [submission.problem, marked.run.ending, *marked.doubts, *marked.run.errors[:1]]
    row: dict[str, object] = dict.fromkeys(COLUMNS, "")
    row["student"] = submission.student
    row["notebook"] = submission.task.title if submission.task else ""
    row["notes"] = " ".join(" ".join(notes).split())
    row["file"] = submission.file
    if not marked.marks:  # an empty cell, since 0 would say that the answers were wrong
        return row

    row["marks"] = sum(mark.earned for mark in marked.marks)
    row["out_of"] = sum(mark.out_of for mark in marked.marks)
    for number, mark in enumerate(marked.marks, start=1):
        row[f"question_{number}"] = mark.earned
    if marked.issued:
        row["issued_to"] = marked.issued.student
        row["for_a_reader"] = READER_MARKS
        row[f"question_{len(marked.marks) + 1}"] = NEEDS_A_READER
    return row


def _feedback(marked: Marked, seed: int) -> str:
    submission = marked.submission
    task = submission.task
    title = f"Feedback for {submission.student}"
    parts = [_tag("h1", title), _tag("p", f"File: {submission.file}")]
    if task:
        parts.append(_tag("h2", task.title))
    if submission.problem:
        parts.append(_notice(f"This submission was not marked. {submission.problem}"))
    if marked.run.ending:
        parts.append(_notice(f"{marked.run.ending} The answers before that point were marked."))
    if marked.marks:
        parts += _marks(marked)
    if marked.run.errors:
        parts += _errors(marked.run.errors)
    if marked.marks and marked.issued and task and task.assignment:
        parts += _for_the_reader(marked, marked.issued, task.assignment)
    parts.append(_tag("p", f"Marked by hawkeslab {__version__}, with the seed {seed}."))
    return page(title, "\n".join(parts), FEEDBACK_STYLE)


def _marks(marked: Marked) -> list[str]:
    earned = sum(mark.earned for mark in marked.marks)
    out_of = sum(mark.out_of for mark in marked.marks)
    total = f"You have {earned} of the {out_of} marks that are given automatically."
    parts = [f"<p>{_tag('strong', total)}</p>", "<table>"]
    parts.append(_table_row("th", "Question", "Marks", "Reply"))
    for number, mark in enumerate(marked.marks, start=1):
        question = f"{number}. {mark.name.replace('_', ' ')}"
        parts.append(_table_row("td", question, f"{mark.earned} of {mark.out_of}", mark.reply))
    if marked.issued:
        question = f"{len(marked.marks) + 1}. written answer"
        parts.append(_table_row("td", question, f"? of {READER_MARKS}", "This needs a reader."))
    return [*parts, "</table>"]


def _errors(errors: list[str]) -> list[str]:
    items = [_tag("li", error) for error in errors[:MOST_ERRORS]]
    if len(errors) > MOST_ERRORS:
        items.append(_tag("li", f"There were {len(errors) - MOST_ERRORS} more."))
    about = "The notebook was run from the top. Cells are counted from 1, with the cells of text."
    return [_tag("h2", "Errors"), _tag("p", about), "<ul>", *items, "</ul>"]


def _for_the_reader(marked: Marked, issued: Issued, assignment: Assignment) -> list[str]:
    pairs = zip(assignment.estimate.names, issued.truth, strict=True)
    truth = ", ".join(f"{name} = {value:.3g}" for name, value in pairs)
    return [
        _tag("h2", "The written answer"),
        _tag("blockquote", marked.written_answer[:LONGEST_ANSWER] or "No answer was found."),
        _tag("p", f"What the reader looks for: {assignment.for_the_reader}"),
        _tag("p", f"Your data were simulated with {truth}."),
    ]


def _tag(name: str, text: str) -> str:
    return f"<{name}>{escape(text)}</{name}>"


def _notice(text: str) -> str:
    return f'<p class="notice">{escape(text)}</p>'


def _table_row(kind: str, *cells: str) -> str:
    return f"<tr>{''.join(_tag(kind, cell) for cell in cells)}</tr>"
