"""Run lessons, and write each .ipynb from its .py: python tools/build_notebooks.py [03 11 ...]"""

import base64
import io
import os
import re
import sys
import tempfile
import time
from pathlib import Path

import jupytext
from nbclient import NotebookClient
from nbformat import NotebookNode
from PIL import Image

from hawkeslab.teaching.cells import tagged
from hawkeslab.widgets.figures import DESCRIPTION, image_tag
from hawkeslab.widgets.outputs import WIDGET_VIEW

NOTEBOOKS = Path(__file__).resolve().parents[1] / "notebooks"
NAMED_CACHE = os.environ.get("HAWKESLAB_CACHE")
# A line with a notice, such as "hawkeslab is compiling", or with a progress bar.
PROGRESS_LINE = re.compile(r"^.*(hawkeslab is \w+ing|%\|).*\n?", re.MULTILINE)


def main(numbers: list[str]) -> None:
    # The outputs are committed, so they must not come from somebody's real trades.
    os.environ.pop("HAWKESLAB_TICKS", None)
    os.environ.pop("HAWKESLAB_HOURS", None)

    for source in sorted(NOTEBOOKS.glob("[0-9]*.py")):
        if not numbers or source.name.startswith(tuple(numbers)):
            start = time.perf_counter()
            build(source)
            print(f"{source.stem}: {time.perf_counter() - start:.0f} s", flush=True)


def build(source: Path) -> None:
    notebook = jupytext.read(source)
    execute(notebook)
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    # If the notebook named its script as a pair, JupyterLab would load the script in its place,
    # and would hide answers that were saved in the notebook alone.
    del notebook.metadata.jupytext["formats"]
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"  # random ids would change in every build
        if cell.cell_type == "code":
            for output in cell.outputs:
                tidy(output)
            cell.outputs = [output for output in cell.outputs if is_worth_storing(output)]
        if tagged(cell, "result"):
            fold_outputs(cell)
    text = jupytext.writes(notebook, fmt="ipynb") + "\n"
    source.with_suffix(".ipynb").write_text(text, encoding="utf-8", newline="\n")


def execute(notebook: NotebookNode) -> None:
    """Run a notebook in place."""
    client = NotebookClient(
        notebook, timeout=600, record_timing=False, store_widget_state=False, coalesce_streams=True
    )
    with tempfile.TemporaryDirectory() as scratch:
        # Unless a cache is named, start with an empty one, so that the printed time is a student's.
        os.environ["HAWKESLAB_CACHE"] = NAMED_CACHE or scratch
        client.execute(cwd=scratch)


def tidy(output: NotebookNode) -> None:
    """Keep what a reader without a kernel can use. A widget is replaced by its first picture."""
    data = output.get("data", {})
    data.pop(WIDGET_VIEW, None)
    if "image/png" in data:
        data["image/png"] = with_palette(data["image/png"])
        data["text/html"] = image_tag(data["image/png"], output.metadata.get(DESCRIPTION, ""))
    if output.get("name") == "stderr":
        lines = output.text.replace("\r", "\n")
        output.text = PROGRESS_LINE.sub("", lines).lstrip()


def fold_outputs(cell: NotebookNode) -> None:
    """These outputs answer the prediction above them. Running the cell unfolds them."""
    cell.metadata.setdefault("jupyter", {})["outputs_hidden"] = True
    cell.metadata.collapsed = True  # the older name of the same setting


def is_worth_storing(output: NotebookNode) -> bool:
    is_empty = output.get("text") == "" or output.get("data") == {}
    is_spare_picture = "hawkeslab-spare" in str(output.get("data", ""))
    return not is_empty and not is_spare_picture


def with_palette(png: str) -> str:
    """A plot has few colours, so a palette makes it a third of the size."""
    picture = Image.open(io.BytesIO(base64.b64decode(png))).convert("RGB")
    reduced = picture.quantize(128, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    buffer = io.BytesIO()
    reduced.save(buffer, "png")
    return base64.b64encode(buffer.getvalue()).decode()


if __name__ == "__main__":
    main(sys.argv[1:])
