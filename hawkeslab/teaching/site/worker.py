"""The process that runs one lesson, and draws its widgets. `running` starts it."""

import pickle
from pathlib import Path
from typing import Any

from IPython.core.interactiveshell import InteractiveShell
from nbformat import NotebookNode

from ...studies.workers import end_with_parent
from ...widgets import Live
from ..cells import has_widget, is_widget
from .grids import Grids, draw_grid

# The files through which the two processes talk, in the worker's own temporary folder.
LESSON_FILE = "lesson.pickle"
RESULT_FILE = "result.pickle"


def main(parent: int) -> None:
    """Read the lesson. Write its grids, or a sentence that says why there are none."""
    end_with_parent(parent)
    folder = Path.cwd()
    lesson = pickle.loads((folder / LESSON_FILE).read_bytes())
    result: Grids | str
    try:
        result = _draw_widgets(lesson)
    except ValueError as error:
        result = str(error)
    (folder / RESULT_FILE).write_bytes(pickle.dumps(result))


def widget_cells(lesson: NotebookNode) -> list[int]:
    """The numbers of the cells that show a `Live`."""
    cells = enumerate(lesson.cells)
    return [number for number, cell in cells if cell.cell_type == "code" and has_widget(cell)]


def _draw_widgets(lesson: NotebookNode) -> Grids:
    """Run the cells as far as the last widget.

    Each widget is drawn right after its cell, because a later cell may reuse one of its names.
    """
    shown: list[Live] = []
    shell: Any = InteractiveShell.instance()
    shell.display_formatter.ipython_display_formatter.for_type(Live, shown.append)

    grids = {}
    last = widget_cells(lesson)[-1]
    for number, cell in enumerate(lesson.cells[: last + 1]):
        if cell.cell_type != "code":
            continue
        shown.clear()
        outcome = shell.run_cell(cell.source)
        error = outcome.error_before_exec or outcome.error_in_exec
        if error:
            raise ValueError(f"Cell {number} raised {type(error).__name__}: {error}")
        if len(shown) != sum(map(is_widget, cell.outputs)):
            raise ValueError(f"Cell {number} shows other widgets than its stored outputs have.")
        for live in shown:
            if live.error:
                raise ValueError(f"The widget in cell {number} fails at its start: {live.error}")
        grids[number] = [draw_grid(live) for live in shown]
    return grids
