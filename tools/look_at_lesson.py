"""See a lesson as a student does: python tools/look_at_lesson.py 03 OUT_FOLDER

This runs the lesson in JupyterLab, in Chromium at 1366 by 768. It saves the whole page in strips,
and each picture with each of its sliders at both ends.
"""

import io
import shutil
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import Locator, Page, sync_playwright

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests"))
from browser import jupyterlab, open_page, run_all_cells, wait_until_idle  # noqa: E402

STRIP_HEIGHT = 2000  # in pixels
STRIP_STEP = 1850  # the strips overlap a little
PICTURE_WIDTH = 860
HANDLE_RADIUS = 8


def main(number: str, out: Path) -> None:
    (source,) = (ROOT / "notebooks").glob(f"{number}*.ipynb")
    prefix = source.stem[:2]
    out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as driver:
        shutil.copy(source, folder)
        with jupyterlab(Path(folder)) as address:
            page = open_page(driver)
            run_all_cells(page, address(source.name))
            wait_until_idle(page, finished=True)
            save_strips(page, out, prefix)
            save_slider_ends(page, out, prefix)
    print(*sorted(out.glob(f"{prefix}_*.png")), sep="\n")


def save_strips(page: Page, out: Path, prefix: str) -> None:
    """Save the whole page, with its answers unfolded."""
    page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
    page.set_viewport_size({"width": 1366, "height": STRIP_HEIGHT})
    scroller = page.locator(".jp-WindowedPanel-outer").first
    height = scroller.evaluate("e => e.scrollHeight")
    for number, top in enumerate(range(0, height, STRIP_STEP), start=1):
        scroller.evaluate(f"e => e.scrollTop = {top}")
        page.wait_for_timeout(400)
        scroller.screenshot(path=out / f"{prefix}_page_{number}.png")


def save_slider_ends(page: Page, out: Path, prefix: str) -> None:
    """Save a sheet for each widget. A row shows one slider at its two ends."""
    for number, live in enumerate(page.locator(".hawkeslab-live").all(), start=1):
        sliders = live.locator(".noUi-base").all()
        rows = [pictures_at_both_ends(page, live, rail) for rail in sliders]
        if rows:
            as_sheet(rows).save(out / f"{prefix}_ends_{number}.png")


def pictures_at_both_ends(page: Page, live: Locator, rail: Locator) -> list[Image.Image]:
    """Move a slider to each end, and then back to where it was."""
    handle = rail.locator(".noUi-handle")
    handle.scroll_into_view_if_needed()
    box = rail.bounding_box()
    start = handle.bounding_box()["x"] + HANDLE_RADIUS - box["x"]
    pictures = []
    for end in (1, box["width"] - 1):
        click_rail(page, rail, end)
        pictures.append(Image.open(io.BytesIO(live.screenshot())).convert("RGB"))
    click_rail(page, rail, start)
    return pictures


def click_rail(page: Page, rail: Locator, pixels_from_left: float) -> None:
    box = rail.bounding_box()
    page.mouse.click(box["x"] + pixels_from_left, box["y"] + box["height"] / 2)
    wait_until_idle(page)


def as_sheet(rows: list[list[Image.Image]]) -> Image.Image:
    height = max(picture.height for row in rows for picture in row)
    sheet = Image.new("RGB", (2 * PICTURE_WIDTH, len(rows) * height), "white")
    for i, (left, right) in enumerate(rows):
        sheet.paste(left, (0, i * height))
        sheet.paste(right, (PICTURE_WIDTH, i * height))
    return sheet


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
