"""Turn a lesson into a deck: a notebook whose cells say where slides start, and which are notes.

1. `parts` cuts the lesson into paragraphs, listings and outputs, and decides which are shown.
2. `heights` estimates how much room each part needs.
3. `layout` fills the slides with the parts, in order.
"""

from nbformat import NotebookNode, v4

from .layout import lay_out
from .parts import Part, parts_of

FIRST_CELL = """# Figures fill the screen, so they need its shape, and more pixels.
%matplotlib inline
from hawkeslab.widgets import Live, fill_the_screen

fill_the_screen()
Live.dpi = 130"""
SAME_SLIDE = "-"  # Jupyter's slide type for a cell that continues the present slide


def deck(lesson: NotebookNode) -> NotebookNode:
    """The deck for a lesson. The lesson's stored outputs tell how much room each will need."""
    cells = [_cell("code", FIRST_CELL, slide_type="skip")]
    for slide in lay_out(parts_of(lesson)):
        heading = _cell("markdown", f"## {slide.heading}", slide_type="slide")
        heading.metadata.tags = slide.css_classes.split()
        cells.append(heading)
        cells += [_cell_for(part) for part in slide.parts]
    for number, cell in enumerate(cells):
        cell.id = f"cell-{number}"

    metadata = {key: lesson.metadata[key] for key in ("kernelspec", "language_info")}
    notebook: NotebookNode = v4.new_notebook(cells=cells, metadata=metadata)  # type: ignore[no-untyped-call]
    return notebook


def _cell_for(part: Part) -> NotebookNode:
    if part.cell:
        return _cell("code", part.cell.source, SAME_SLIDE if part.is_shown else "skip")
    return _cell("markdown", part.text, SAME_SLIDE if part.is_shown else "notes")


def _cell(cell_type: str, source: str, slide_type: str) -> NotebookNode:
    new_cell = v4.new_code_cell if cell_type == "code" else v4.new_markdown_cell
    metadata = {"slideshow": {"slide_type": slide_type}, "tags": []}
    cell: NotebookNode = new_cell(source, metadata=metadata)  # type: ignore[no-untyped-call]
    return cell
