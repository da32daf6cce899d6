"""What the web pages and the slides need to know about a lesson's cells and stored outputs."""

from nbformat import NotebookNode

from ..widgets.outputs import WIDGET_TEXT


def tagged(cell: NotebookNode, tag: str) -> bool:
    """Whether the cell has this tag."""
    return tag in cell.metadata.get("tags", [])


def title_of(lesson: NotebookNode) -> str:
    """The lesson's first heading, such as "02 · Likelihood"."""
    first_line = str(lesson.cells[0].source).partition("\n")[0]
    return first_line.lstrip("# ")


def text_of(output: NotebookNode) -> str:
    """What an output says in plain text."""
    text = output.get("text") or output.get("data", {}).get("text/plain", "")
    return str(text).rstrip()


def is_widget(output: NotebookNode) -> bool:
    """Whether a stored output stands for a `Live`."""
    return text_of(output).startswith(WIDGET_TEXT)


def has_widget(cell: NotebookNode) -> bool:
    """Whether a code cell shows a `Live`."""
    return any(is_widget(output) for output in cell.outputs)
