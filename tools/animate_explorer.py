"""Draw the README's animation of the explorer in a browser: python tools/animate_explorer.py"""

import io
import sys
import tempfile
from pathlib import Path

import nbformat
import numpy as np
from nbformat.v4 import new_code_cell, new_notebook
from PIL import Image
from playwright.sync_api import Locator, Page, sync_playwright

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests"))
from browser import jupyterlab, open_page, run_all_cells, wait_until_idle  # noqa: E402

CODE = """import hawkeslab as hl
news = hl.NewsShock()
events = hl.simulate(news, 0.5, 1, (0, 22200), seed=1, unit="s")
hl.explore(events, truth=news, true_ratio=0.5, M=1)"""
# Each slider in turn, and the values that it visits.
MOVES = [
    ("smoothness V", [30, 5, 1, 10, 240, *np.geomspace(1e3, 1e5, 5).round(-2), 1e7, 1e4, 240]),
    ("basis functions m", [25, 14, 8, 20, 90, 160, 45]),
    ("smoothness V", [1e4, 1e7]),
    ("exponentials M", [2]),
]
MILLISECONDS = 450  # for each frame
PAUSE = 1800  # milliseconds, when a slider has finished
WIDTH = 830  # pixels
HEIGHT = 526  # this leaves out the warnings, which would make the frames differ in size


def frame(page: Page, explorer: Locator) -> Image.Image:
    box = explorer.bounding_box()
    png = page.screenshot(clip={"x": box["x"], "y": box["y"], "width": WIDTH, "height": HEIGHT})
    picture = Image.open(io.BytesIO(png)).convert("RGB")
    return picture.quantize(48, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)


def film(page: Page) -> tuple[list[Image.Image], list[int]]:
    """The frames, and how long each is shown."""
    explorer = page.locator(".hawkeslab-explorer")
    frames = [frame(page, explorer)]
    durations = [PAUSE]
    for label, values in MOVES:
        row = explorer.locator(".hawkeslab-slider", has=page.get_by_text(label, exact=True))
        for value in values:
            row.get_by_role("textbox").fill(f"{value:g}")
            row.get_by_role("textbox").press("Enter")
            wait_until_idle(page)
            frames.append(frame(page, explorer))
            durations.append(MILLISECONDS)
        durations[-1] = PAUSE
    return frames, durations


def main() -> None:
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    notebook = new_notebook(cells=[new_code_cell(CODE)], metadata=kernel)
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as driver:
        nbformat.write(notebook, Path(folder) / "explore.ipynb")
        with jupyterlab(Path(folder)) as address:
            page = open_page(driver, width=1100, height=1000)
            run_all_cells(page, address("explore.ipynb"))
            wait_until_idle(page, finished=True)
            (first, *others), durations = film(page)
    path = ROOT / "docs" / "explorer.gif"
    first.save(path, save_all=True, append_images=others, duration=durations, loop=0)


if __name__ == "__main__":
    main()
