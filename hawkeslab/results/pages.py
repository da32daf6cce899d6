"""Build an HTML page that holds its own style and pictures, and so needs no other file."""

import base64
import io
import json
from html import escape
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.figure import Figure

from .writing import write_files

STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; max-width: 62em; margin: 2em auto; padding: 0 1em }
table { border-collapse: collapse; margin: 1em 0 } img { max-width: 100% }
td, th { padding: .2em .8em; text-align: right; border-bottom: 1px solid #ddd }
.notice { background: #fff3cd; padding: .8em 1em }
"""


def page(title: str, body: str, style: str) -> str:
    """A whole page. `title` is text, `body` is HTML, and `style` is CSS."""
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{escape(title)}</title><style>{style}</style></head>
<body>{body}</body></html>
"""


def report(title: str, body: str) -> str:
    """A page in the reports' style, with its title as a heading."""
    return page(title, f"<h1>{escape(title)}</h1>\n{body}\n", STYLE)


def picture(figure: Figure, caption: str) -> str:
    """The HTML for a heading and an embedded figure. This function closes the figure."""
    png = io.BytesIO()
    figure.savefig(png, format="png", dpi=100)
    plt.close(figure)
    heading = escape(caption)
    data = base64.b64encode(png.getvalue()).decode()
    return f'<h2>{heading}</h2><img alt="{heading}" src="data:image/png;base64,{data}">'


def how_it_was_made(record: dict[str, Any]) -> str:
    """The HTML for a result's version and seed, with its whole record folded away below them."""
    version = record["version"] or "of a version that was not recorded"
    seed = "not recorded" if record["seed"] is None else record["seed"]
    sentence = f"This result was made by hawkeslab {version}. The seed was {seed}."
    text = escape(json.dumps(record, indent=2, ensure_ascii=False), quote=False)
    return (
        f"<h2>How this result was made</h2><p>{escape(sentence)}</p>"
        f"<details><summary>All the options</summary><pre>{text}</pre></details>"
    )


def save(path: Path, text: str) -> None:
    """Save a page, so that an interruption never leaves half of it."""
    write_files({path: text.encode()})
