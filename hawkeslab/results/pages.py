"""Reports: one HTML page that needs no other file, written whole or not at all."""

import base64
import io
import os
import uuid
from collections.abc import Mapping
from contextlib import suppress
from html import escape
from pathlib import Path

import matplotlib.pyplot as plt
from matplotlib.figure import Figure

STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; max-width: 62em; margin: 2em auto; padding: 0 1em }
table { border-collapse: collapse; margin: 1em 0 } img { max-width: 100% }
td, th { padding: .2em .8em; text-align: right; border-bottom: 1px solid #ddd }
.notice { background: #fff3cd; padding: .8em 1em }
"""


class OutputError(OSError, ValueError):
    """A file cannot be written, or must not be."""


def page(title: str, body: str, style: str) -> str:
    """`title` is text, `body` is HTML, and `style` is CSS."""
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
    """A heading, and the figure within the page itself. The figure is closed."""
    png = io.BytesIO()
    figure.savefig(png, format="png", dpi=100)
    plt.close(figure)
    caption = escape(caption)
    data = base64.b64encode(png.getvalue()).decode()
    return f'<h2>{caption}</h2><img alt="{caption}" src="data:image/png;base64,{data}">'


def write_text(path: Path, text: str) -> None:
    """Write one file, so that an interruption never leaves half of it."""
    write_files({path: text.encode()})


def write_files(files: Mapping[Path, bytes]) -> None:
    """Write all of the files, or leave all as they were."""
    new = {path: path.with_name(f".{uuid.uuid4().hex}.partial") for path in files}
    replaced: dict[Path, bytes | None] = {}
    try:
        for path, content in files.items():  # a full disk shows here, before anything has changed
            path.parent.mkdir(parents=True, exist_ok=True)
            with new[path].open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
        for path in files:
            old = path.read_bytes() if path.is_file() else None
            new[path].replace(path)
            replaced[path] = old
    except BaseException as error:
        for done, old in replaced.items():
            if old is None:
                done.unlink()
            else:
                new[done].write_bytes(old)
                new[done].replace(done)
        if isinstance(error, OSError):
            raise unwritable(path, error) from error
        raise
    finally:
        for partial in new.values():
            with suppress(OSError):
                partial.unlink()


def unwritable(path: Path, error: OSError) -> OutputError:
    """The error for a file that the system will not let us write."""
    locked = isinstance(error, PermissionError) and path.is_file()
    remedy = "If it is open in Excel or elsewhere, close it; or choose" if locked else "Choose"
    return OutputError(
        f"{path} cannot be written ({error.strerror or error}), so no file was changed. "
        f"{remedy} another folder."
    )


def start_of(path: Path, size: int = 2000) -> str:
    """The first characters of a file, by which to tell who wrote it. Empty if it is no file."""
    if not path.is_file():
        return ""
    try:
        with path.open(encoding="utf-8-sig", errors="replace") as file:
            return file.read(size)
    except OSError as error:
        raise unwritable(path, error) from error
