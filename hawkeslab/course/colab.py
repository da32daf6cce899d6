"""Prepare a lesson for Google Colab, which lacks hawkeslab and folds cells in its own way."""

import re

from nbformat import NotebookNode, v4

from ..teaching.cells import tagged

# The address goes into a shell command, so it may hold no other characters. A branch or a tag may
# follow an @. A password cannot come before the host, where every student would see it.
ADDRESS = re.compile(r"(https://[\w.-]+(:\d+)?|file://)/[\w./~-]+(@[\w./-]+)?", re.ASCII)
INSTALL = """# On Google Colab, this cell installs hawkeslab. Anywhere else, it does nothing.
import sys

if "google.colab" in sys.modules:
    %pip install --quiet --prefer-binary "git+{address}\""""


def checked_address(repository: str) -> str:
    """The address of a git repository, in the form that pip takes after `git+`."""
    address = repository.strip().removeprefix("git+").rstrip("/")
    if not ADDRESS.fullmatch(address):
        raise ValueError(
            "The repository's address must look like https://example.org/you/hawkeslab, with no "
            "name or password before the host. Add @TAG at its end to choose a release."
        )
    return address


def prepare_for_colab(lesson: NotebookNode, address: str) -> None:
    """Add a cell that installs hawkeslab, and make each folded cell a form with hidden code."""
    for cell in lesson.cells:
        if tagged(cell, "folded"):
            cell.metadata.cellView = "form"
            cell.source = cell.source.replace("# ", "# @title ", 1)  # its first line is a comment

    install = v4.new_code_cell(INSTALL.format(address=address), id="install")  # type: ignore[no-untyped-call]
    lesson.cells.insert(1, install)  # the title comes first
