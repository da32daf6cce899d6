"""`show`: display a figure with a description, for readers who cannot see it."""

from html import escape
from typing import Any

import matplotlib.pyplot as plt
from IPython.core.getipython import get_ipython
from IPython.display import display

DESCRIPTION = "alt"  # an output's metadata holds the description under this name


def show(description: str) -> None:
    """Show the present figure, as `plt.show()` does, and give it a description.

    A screen reader speaks the description, and the site and the decks keep it.

    Parameters
    ----------
    description : str
        What the figure shows, in whole sentences.
    """
    shell: Any = get_ipython()
    if shell is None:
        plt.show()
        return

    figure = plt.gcf()
    data, metadata = shell.display_formatter.format(figure)
    plt.close(figure)
    text = on_one_line(description)
    data["text/plain"] = text
    if "image/png" in data:
        width = metadata.get("image/png", {}).get("width")
        data["text/html"] = image_tag(data["image/png"], text, width)
    display(data, metadata=metadata | {DESCRIPTION: text}, raw=True)  # type: ignore[no-untyped-call]


def image_tag(png: str, description: str, width: int | None = None) -> str:
    """A picture in base64, as HTML. JupyterLab can give a description to no other kind."""
    size = f' width="{width}"' if width else ""
    return f'<img alt="{escape(description)}"{size} src="data:image/png;base64,{png.strip()}">'


def on_one_line(text: str) -> str:
    """The text without its line breaks and indentation."""
    return " ".join(text.split())
