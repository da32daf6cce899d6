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
from nbformat import NotebookNode, v4
from PIL import Image

from hawkeslab.teaching import STILLS
from hawkeslab.widgets import WIDGET_VIEW

NOTEBOOKS = Path(__file__).resolve().parents[1] / "notebooks"
NAMED_CACHE = os.environ.get("HAWKESLAB_CACHE")
PASSING = re.compile(r"^.*(hawkeslab is \w+ing|%\|).*\n?", re.MULTILINE)  # notices and bars
# Run after the last cell, so that moving the sliders cannot change what the lesson prints.
SWEEP = f"""from IPython.display import JSON
from hawkeslab.widgets import Live
import sys
sys.path.append({str(Path(__file__).resolve().parent)!r})
from stills import stills

JSON({{x.model_id: stills(x) for x in list(globals().values()) if isinstance(x, Live)}})"""


def with_palette(png: str) -> str:
    """A plot has few colours, so a palette makes it a third of the size."""
    picture, buffer = Image.open(io.BytesIO(base64.b64decode(png))).convert("RGB"), io.BytesIO()
    picture.quantize(128, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(buffer, "png")
    return base64.b64encode(buffer.getvalue()).decode()


def tidy(cell: NotebookNode, stills: dict[str, list]) -> None:
    """Keep what a reader without a kernel can use. A widget leaves its still pictures."""
    for output in cell.outputs:
        view = output.get("data", {}).pop(WIDGET_VIEW, {})
        if view.get("model_id") in stills:
            output.metadata[STILLS] = stills[view["model_id"]]
        if "image/png" in output.get("data", {}):
            output.data["image/png"] = with_palette(output.data["image/png"])
        if output.get("name") == "stderr":
            output.text = PASSING.sub("", output.text.replace("\r", "\n")).lstrip()
    cell.outputs = [
        output
        for output in cell.outputs
        if output.get("text", True) and "hawkeslab-spare" not in str(output.get("data", ""))
    ]


def build(source: Path) -> None:
    notebook = jupytext.read(source)
    notebook.cells.append(v4.new_code_cell(SWEEP))
    with tempfile.TemporaryDirectory() as scratch:
        # Unless a cache is named, start cold, so that the printed time is honest.
        os.environ["HAWKESLAB_CACHE"] = NAMED_CACHE or scratch
        options = {"record_timing": False, "store_widget_state": False, "coalesce_streams": True}
        NotebookClient(notebook, timeout=600, **options).execute(cwd=scratch)
    stills = notebook.cells.pop().outputs[-1].data["application/json"]
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    # Only the script names the pair. JupyterLab would otherwise load it in place of the notebook,
    # and hide answers that were saved in the notebook alone.
    del notebook.metadata.jupytext["formats"]
    for i, cell in enumerate(notebook.cells):
        cell.id = f"cell-{i}"  # random ids would change every line of a diff
        if cell.cell_type == "code":
            tidy(cell, stills)
    text = jupytext.writes(notebook, fmt="ipynb") + "\n"
    source.with_suffix(".ipynb").write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    for name in (
        "HAWKESLAB_TICKS",
        "HAWKESLAB_HOURS",
    ):  # someone's real trades must not be committed
        os.environ.pop(name, None)
    for source in sorted(NOTEBOOKS.glob("[0-9]*.py")):
        if source.name.startswith(tuple(sys.argv[1:]) or ""):
            start = time.perf_counter()
            build(source)
            print(f"{source.stem}: {time.perf_counter() - start:.0f} s", flush=True)
