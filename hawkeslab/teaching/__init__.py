"""The explorer, the site and the slides. Here is what the last two know of a lesson's cells."""

from typing import Any

from ..widgets import WIDGET_TEXT

STILLS = "hawkeslab_stills"  # in a widget's stored output: its pictures across the sliders' range


def tagged(cell: Any, tag: str) -> bool:
    """Whether the cell has this tag."""
    return tag in cell.metadata.get("tags", [])


def title_of(lesson: Any) -> str:
    """The lesson's first heading, such as "02 · Likelihood"."""
    return str(lesson.cells[0].source).partition("\n")[0].lstrip("# ")


def text_of(output: Any) -> str:
    """What an output says in plain text."""
    return str(output.get("text") or output.get("data", {}).get("text/plain", "")).rstrip()


def is_widget(output: Any) -> bool:
    """Whether a stored output stands for a `Live`."""
    return text_of(output).startswith(WIDGET_TEXT)
