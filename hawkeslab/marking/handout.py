"""Write an assignment's notebook for each student."""

from pathlib import Path

import jupytext
from tqdm import tqdm

from ..results.writing import write_files
from ..teaching.cells import tagged
from .assignments.parts import Assignment
from .file_names import file_stems
from .issued import data_cell
from .secret import Secret

KERNEL = {"name": "python3", "display_name": "Python 3 (ipykernel)", "language": "python"}


def hand_out(assignment: Assignment, students: list[str], secret: Secret, folder: Path) -> None:
    """Write the notebooks. A second run gives the same ones, so a class list can grow."""
    files = {}
    for student, stem in zip(tqdm(students, unit="notebook"), file_stems(students), strict=True):
        path = folder / f"{stem}_assignment_{assignment.number}.ipynb"
        files[path] = notebook_for(assignment, student, secret).encode()
        if path.exists() and path.read_bytes() != files[path]:
            raise ValueError(
                f"{path} exists and has other contents, so nothing was written. Choose another "
                "folder, and check that the secret is the one that you used before."
            )
    write_files(files)


def notebook_for(assignment: Assignment, student: str, secret: Secret) -> str:
    """The text of one student's .ipynb file."""
    notebook = jupytext.reads(assignment.source.read_text(encoding="utf-8"), fmt="md")
    notebook.metadata = {"kernelspec": KERNEL}
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"  # random ids would differ in a second run
        if tagged(cell, "data"):
            cell.source = data_cell(assignment, student, secret)
            cell.metadata.jupyter = {"source_hidden": True}
    return str(jupytext.writes(notebook, fmt="ipynb"))
