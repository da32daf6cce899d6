"""See decks as a room does: python tools/look_at_deck.py OUT_FOLDER 04 13

This runs each deck in Voilà, in Chromium at 1280 by 720. It saves the slides on contact sheets, and
prints the smallest sizes on each deck, in pixels of the screen.
"""

import io
import sys
import tempfile
from pathlib import Path

import nbformat
from PIL import Image
from playwright.sync_api import Page, sync_playwright

from hawkeslab.course.handout import read_lessons
from hawkeslab.teaching.slides import deck

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from browser import open_page, presenting

COLUMNS = 3
ROWS = 4
THUMBNAIL = (432, 243)
BORDER = 4

# A figure is drawn at 180 dots an inch, and a widget's picture at 130. Labels have 12 points.
MEASURE = """body => {
  const zoom = body.getBoundingClientRect().width / body.offsetWidth;
  const font = (element) => parseFloat(getComputedStyle(element).fontSize);
  const label = (image) => {
    const scale = Math.min(
      image.clientWidth / image.naturalWidth, image.clientHeight / image.naturalHeight);
    return scale * (image.closest(".widget") ? 130 : 180) * 12 / 72;
  };
  const least = (selector, size) => {
    const visible = [...body.querySelectorAll(selector)].filter((element) => element.offsetWidth);
    return zoom * Math.min(...visible.map(size));
  };
  return {
    "text": zoom * font(body),
    "table or warning": least("td, .warning", font),
    "code": least("pre", font),
    "label": least("img", label),
    "slider's length": least(".noUi-base", (rail) => rail.offsetWidth),
    "spare height": body.clientHeight - body.scrollHeight,
  };
}"""
HAS_LOADED = """() => document.querySelector("section.present")
  && [...document.querySelectorAll(".live .widget")].every(w => w.querySelector("img[src]"))"""


def main(out: Path, numbers: list[str]) -> None:
    lessons = read_lessons()
    decks = {name[:2]: deck(lesson) for name, lesson in lessons.items() if name[:2] in numbers}
    look_at(decks, out)


def look_at(decks: dict[str, nbformat.NotebookNode], out: Path) -> None:
    out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as driver:
        slides = Path(folder) / "slides"
        slides.mkdir()
        for name, notebook in decks.items():
            nbformat.write(notebook, slides / f"{name}.ipynb")
        with presenting(folder) as address:
            page = open_page(driver, 1280, 720)
            page.set_default_timeout(300_000)
            for name in decks:
                page.goto(address)
                page.get_by_role("link", name=name).click()
                page.wait_for_function(HAS_LOADED, polling=500)
                page.wait_for_timeout(1500)  # for the formulas
                pictures, sizes = turn_slides(page)
                save_sheets(pictures, out, name)
                report(name, sizes)


def turn_slides(page: Page) -> tuple[list[Image.Image], list[dict[str, float]]]:
    pictures = []
    sizes = []
    for _ in range(page.locator("section").count()):
        pictures.append(Image.open(io.BytesIO(page.screenshot(type="jpeg"))))
        sizes.append(page.locator("section.present .body").evaluate(MEASURE))
        page.keyboard.press("ArrowRight")
    return pictures, sizes


def save_sheets(pictures: list[Image.Image], out: Path, name: str) -> None:
    width = THUMBNAIL[0] + BORDER
    height = THUMBNAIL[1] + BORDER
    count = COLUMNS * ROWS
    for first in range(0, len(pictures), count):
        sheet = Image.new("RGB", (COLUMNS * width, ROWS * height), "grey")
        for i, picture in enumerate(pictures[first : first + count]):
            row, column = divmod(i, COLUMNS)
            sheet.paste(picture.resize(THUMBNAIL), (column * width, row * height))
        sheet.save(out / f"{name}_{first + 1:02}.png")


def report(name: str, sizes: list[dict[str, float]]) -> None:
    findings = []
    for measure in sizes[0]:
        least, number = min((size[measure], i) for i, size in enumerate(sizes, start=1))
        findings.append(f"{measure} {least:.1f} (slide {number})")
    print(f"Deck {name} has {len(sizes)} slides. Least:", ", ".join(findings), flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
