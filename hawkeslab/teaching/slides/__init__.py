"""Turn a lesson into a deck: a notebook whose cells say where slides start, and which are notes.

1. `parts` cuts the lesson into paragraphs, listings and outputs. `listings` chooses the code.
2. `heights` estimates how much room each part needs.
3. `layout` gives each figure, widget and table its slides. `breaks` shares out the other parts.
"""

from collections.abc import Iterable

from nbformat import NotebookNode, v4

from .layout import lay_out
from .parts import Kind, Part, parts_of

FIRST_CELL = """# Figures fill the screen, so they need its shape, and more pixels.
%matplotlib inline
from hawkeslab.widgets import Live, fill_the_screen

fill_the_screen()
Live.dpi = 130"""
SAME_SLIDE = "-"  # Jupyter's slide type for a cell that continues the present slide
AGAIN = "again"  # in place of a cell with this tag, the template repeats the latest outputs


def deck(lesson: NotebookNode) -> NotebookNode:
    """The deck for a lesson. The lesson's stored outputs tell how much room each will need."""
    waiting = [cell for cell in lesson.cells if cell.cell_type == "code"]  # all of it must run
    cells = [_cell("code", FIRST_CELL, "skip")]
    for slide in lay_out(parts_of(lesson)):
        cells.append(_cell("markdown", f"## {slide.heading}", "slide", slide.css_classes))
        for part in slide.parts:
            cells += _code_up_to(part.cell, waiting) if part.cell else [_markdown(part)]
            cells += [_cell("markdown", note, "notes") for note in part.notes]
        cells += [_cell("markdown", note, "notes") for note in slide.notes]
    cells += [_cell("code", cell.source, "skip") for cell in waiting]
    for number, cell in enumerate(cells):
        cell.id = f"cell-{number}"

    metadata = {key: lesson.metadata[key] for key in ("kernelspec", "language_info")}
    notebook: NotebookNode = v4.new_notebook(cells=cells, metadata=metadata)  # type: ignore[no-untyped-call]
    return notebook


def _code_up_to(shown: NotebookNode, waiting: list[NotebookNode]) -> list[NotebookNode]:
    """Take the hidden cells before this one from `waiting`, and then the cell itself."""
    has_run = not any(cell is shown for cell in waiting)
    if has_run:
        return [_cell("markdown", "*The last output is shown again here.*", SAME_SLIDE, [AGAIN])]
    cells = []
    while (cell := waiting.pop(0)) is not shown:
        cells.append(_cell("code", cell.source, "skip"))
    return [*cells, _cell("code", shown.source, SAME_SLIDE)]


def _markdown(part: Part) -> NotebookNode:
    if part.kind is Kind.QUESTION:
        return _cell("markdown", part.text, SAME_SLIDE, ["asked"])
    return _cell("markdown", part.text, SAME_SLIDE)


def _cell(cell_type: str, source: str, slide_type: str, tags: Iterable[str] = ()) -> NotebookNode:
    new_cell = v4.new_code_cell if cell_type == "code" else v4.new_markdown_cell
    metadata = {"slideshow": {"slide_type": slide_type}, "tags": list(tags)}
    cell: NotebookNode = new_cell(source, metadata=metadata)  # type: ignore[no-untyped-call]
    return cell
