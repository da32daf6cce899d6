"""Decks: the rules that make them, the command, and the real thing in Voilà and Chromium."""

import re
from importlib.util import find_spec

import jupytext
import nbformat
import pytest
from browser import BROWSER, cut_off, open_page, presenting
from nbclient import NotebookClient

from hawkeslab.cli import course_command, main
from hawkeslab.course.handout import read_lessons
from hawkeslab.teaching.cells import is_widget, tagged
from hawkeslab.teaching.slides import deck

BUILT = read_lessons()
REAL = BUILT["01_events_that_cause_events"]
FAILING = """# %% [markdown]
# # A lesson

# %%
print("hidden, as the first cell is")

# %%
raise ValueError("<b>no data</b>")
"""


TALL = """# %% [markdown]
# # A lesson

# %%
import time
import matplotlib.pyplot as plt
from hawkeslab.widgets import setup

setup()

# %%
print("at once", flush=True)
time.sleep(0.5)
print("later")

# %%
plt.subplots(3, figsize=(9, 9))
plt.show()
"""


def slides_of(notebook):
    """Each slide's heading, its Markdown, its notes, and the code whose output it shows."""
    slides = []
    for cell in notebook.cells:
        role = cell.metadata.slideshow.slide_type
        if role == "slide":
            slides.append({"heading": cell.source[3:], "shown": "", "notes": "", "code": ""})
        elif role == "notes":
            slides[-1]["notes"] += cell.source + "\n"
        elif role != "skip":
            key = "code" if cell.cell_type == "code" else "shown"
            slides[-1][key] += cell.source + "\n"
    return slides


def code_of(notebook):
    return [cell.source for cell in notebook.cells if cell.cell_type == "code"]


@pytest.mark.parametrize("name", BUILT)
def test_a_deck_runs_all_the_code_hides_the_drawing_and_loses_no_prose(name):
    lesson, made = BUILT[name], deck(BUILT[name])
    nbformat.validate(made)
    assert code_of(made)[1:] == code_of(lesson)
    slides = slides_of(made)
    assert all(slide["shown"] or slide["code"] for slide in slides)
    shown = "".join(slide["shown"] for slide in slides)
    assert not re.search(r"Key\(|Live\(|<details|def draw_", shown)
    everything = shown + "".join(slide["notes"] for slide in slides)
    for cell in (cell for cell in lesson.cells if cell.cell_type == "markdown"):
        for line in cell.source.splitlines():
            if not line.startswith(("#", "<")):
                assert re.sub(r".*\*\*(Predict|\d+)\.\*\*", "", line).strip() in everything


@pytest.mark.parametrize("name", BUILT)
def test_each_prediction_has_a_slide_before_its_slider_and_its_answer(name):
    cells, slides = BUILT[name].cells, slides_of(deck(BUILT[name]))
    answers = [cell.source.split("\n\n")[1] for cell in cells if tagged(cell, "answer")]
    asked = [i for i, slide in enumerate(slides) if slide["heading"] == "Predict"]
    told = [i for i, slide in enumerate(slides) if slide["heading"] == "Answer"]
    for answer, question, reply in zip(answers, asked, told, strict=True):
        assert question < reply
        assert answer in slides[question]["notes"]
        assert [i for i, slide in enumerate(slides) if answer in slide["shown"]] == [reply]
    for cell in (cell for cell in cells if any(map(is_widget, cell.get("outputs", [])))):
        (i,) = (i for i, slide in enumerate(slides) if slide["code"] == cell.source + "\n")
        assert not slides[i]["shown"]
        assert any(question < i < reply for question, reply in zip(asked, told, strict=True))


def test_code_shares_a_slide_with_what_it_prints():
    (slide,) = (x for x in slides_of(deck(BUILT["05_u_shape"])) if "claimed =" in x["shown"])
    assert "claimed =" in slide["code"]


def test_words_that_only_announce_a_large_figure_get_no_slide():
    slides = slides_of(deck(BUILT["08_four_days"]))
    (slide,) = (x for x in slides if "Here is our version" in x["shown"] + x["notes"])
    assert slide["code"] and not slide["shown"]


def test_the_command_keeps_edited_decks_and_drops_solutions_if_asked(tmp_path, capsys):
    assert main(["course", str(tmp_path), "--slides"]) == 0
    assert f'hawkeslab course "{tmp_path}" --present' in capsys.readouterr().out
    edited, lost, other, *_ = decks = sorted(tmp_path.glob("*/*"))
    assert [path.stem for path in decks] == list(BUILT)
    edited.write_text("my work", encoding="utf-8")
    lost.unlink()
    assert main(["course", str(tmp_path), "--slides", "--student"]) == 0
    assert edited.read_text(encoding="utf-8") == "my work"
    assert f"Kept your {edited}" in capsys.readouterr().out
    student, full = ({x["heading"] for x in slides_of(nbformat.read(p, 4))} for p in (lost, other))
    assert {"Answer", "Exercise 1"} <= student & full
    assert "Exercise 1: solution" in full - student


def test_presenting_says_what_it_lacks(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(course_command, "find_spec", lambda name: None)
    for flags, status, remedy in [
        (["--present"], 1, "--slides"),
        (["--slides"], 0, "pip install voila"),
        (["--present"], 1, "pip install voila"),
        (["--present", "--student"], 1, "--slides --student"),
    ]:
        assert main(["course", str(tmp_path), *flags]) == status
        assert remedy in "".join(capsys.readouterr())


@pytest.mark.skipif(not BROWSER or not find_spec("voila"), reason="needs Chromium and Voilà")
class TestInABrowser:
    @pytest.fixture(scope="class")
    @classmethod
    def served(cls, tmp_path_factory):
        folder = tmp_path_factory.mktemp("cours d'été")
        failing = jupytext.reads(FAILING, fmt="py:percent")
        failing.metadata = REAL.metadata
        tall = jupytext.reads(TALL, fmt="py:percent")
        tall.metadata = REAL.metadata
        NotebookClient(tall).execute()
        (folder / "slides").mkdir()
        for name, lesson in [("real", REAL), ("failing", failing), ("tall", tall)]:
            nbformat.write(deck(lesson), folder / "slides" / f"{name}.ipynb")
        playwright = pytest.importorskip("playwright.sync_api")
        with presenting(folder) as address, playwright.sync_playwright() as driver:
            page = open_page(driver, 1280, 720)
            page.set_default_timeout(180_000)
            yield page, address, cut_off(page), playwright.expect

    def test_a_slider_moves_and_every_slide_fits_with_no_network(self, served):
        page, address, stopped, expect = served
        page.goto(address)
        page.get_by_role("link", name="real").click()
        slide, moved = page.locator("section.present"), 0
        page.locator(".body mjx-container").first.wait_for(state="attached")
        count = page.locator("section").count()
        for number in range(1, count + 1):
            expect(page.locator(".slide-number-a")).to_have_text(str(number))
            if "live" in slide.get_attribute("class").split():
                picture, rail = slide.locator("img"), slide.locator(".noUi-base").first
                expect(picture).to_have_attribute("src", re.compile("blob:"), timeout=60_000)
                source, before = picture.get_attribute("src"), picture.screenshot()
                box = rail.bounding_box()
                page.mouse.click(box["x"] + 0.9 * box["width"], box["y"] + box["height"] / 2)
                expect(picture).not_to_have_attribute("src", source, timeout=60_000)
                assert picture.screenshot() != before
                assert picture.bounding_box()["height"] > 450
                assert "Answer." in slide.locator(".notes").text_content()
                moved += 1
            page.wait_for_function(
                """b => b.scrollHeight <= b.clientHeight + 1 && b.scrollWidth <= b.clientWidth + 1
                    && parseFloat(b.style.fontSize) >= 26""",
                arg=slide.locator(".body").element_handle(),
                timeout=30_000,
            )
            assert not re.search(r"\$|Error|Take a vote", slide.inner_text())
            page.keyboard.press("ArrowRight")  # which must work after a click on a slider too
        assert moved >= 3
        assert stopped == []

    def test_slow_printing_is_one_block_and_a_tall_figure_takes_the_slides_shape(self, served):
        page, address, _, expect = served
        page.goto(address)
        page.get_by_role("link", name="tall").click()
        page.locator("section.present").wait_for()
        expect(page.locator(".printed")).to_have_text(["at once later"])
        width, height = page.locator(".figure").evaluate("i => [i.naturalWidth, i.naturalHeight]")
        assert width > 1280
        assert width / height == pytest.approx(2, abs=0.05)

    def test_an_error_is_the_first_thing_shown(self, served):
        page, address, stopped, _ = served
        page.goto(address)
        page.get_by_role("link", name="failing").click()
        page.locator("section.present").wait_for()
        assert "ValueError: <b>no data</b>" in page.locator("section.present").inner_text()
        assert stopped == []
