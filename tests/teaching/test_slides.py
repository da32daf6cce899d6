"""Decks: the rules that make them, the command, and the real thing in Voilà and Chromium."""

import re
from collections import namedtuple
from functools import cache
from importlib.util import find_spec
from itertools import pairwise

import jupytext
import nbformat
import pytest
from browser import BROWSER, cut_off, open_page, presenting
from nbclient import NotebookClient
from nbformat import v4

from hawkeslab.cli import course_command, main
from hawkeslab.course.handout import read_lessons
from hawkeslab.teaching.cells import has_widget, tagged, text_of
from hawkeslab.teaching.slides import deck

BUILT = read_lessons()
REAL = BUILT["01_events_that_cause_events"]
# Listings, comments, headings, the tags that fold a cell, and the labels that become headings.
NOT_PROSE = re.compile(
    r"```.*?```|<!--.*?-->|^#[^\n]*|</?details>|<summary>.*?</summary>"
    r"|\*\*(Predict|(Build )?\d+)\.\*\*",
    re.DOTALL | re.MULTILINE,
)
Slide = namedtuple("Slide", "heading classes shown notes code")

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
from IPython.display import display
import hawkeslab as hl
from hawkeslab.widgets import setup, show

setup()

# %%
print("at once", flush=True)
time.sleep(0.5)
print("later")

# %%
plt.subplots(3, figsize=(9, 9))
display({}, raw=True)  # as a finished progress report leaves
show('Three "empty" <panels>.')

# %% [markdown]
# **Predict.** What does V do?

# %%
days = {"a day": hl.simulate(hl.UShape(), alpha=0.5, beta=1, window=(0, 22200), seed=1)}
hl.explore(days)

# %% [markdown] tags=["answer"]
# **V smooths.**
"""


def slides_of(notebook):
    """Each slide's heading, classes, Markdown and notes, and the code whose outputs it shows."""
    slides = []
    latest_code = None
    for cell in notebook.cells:
        role = cell.metadata.slideshow.slide_type
        if role == "slide":
            heading = cell.source.removeprefix("## ")
            slides.append(Slide(heading, cell.metadata.tags, shown=[], notes=[], code=[]))
        elif role == "notes":
            slides[-1].notes.append(cell.source)
        elif role == "skip":
            continue
        elif cell.cell_type == "code":
            latest_code = cell.source
            slides[-1].code.append(latest_code)
        elif tagged(cell, "again"):
            slides[-1].code.append(latest_code)
        else:
            slides[-1].shown.append(cell.source)
    return slides


@cache
def slides_for(name):
    return slides_of(deck(BUILT[name]))


def code_of(notebook):
    return [cell.source for cell in notebook.cells if cell.cell_type == "code"]


def one_line(*texts):
    return " ".join(" ".join(texts).split())


def bold_in(text):
    return one_line(text).split("**")[1::2]


def pictures_in(cell):
    return [output for output in cell.get("outputs", []) if "image/png" in output.get("data", {})]


def small_lesson(*cells):
    title = v4.new_markdown_cell("# A lesson")
    return v4.new_notebook(cells=[title, v4.new_code_cell("x = 0"), *cells], metadata=REAL.metadata)


@pytest.mark.parametrize("name", BUILT)
class TestEveryDeck:
    def test_it_runs_all_the_code_in_order(self, name):
        made = deck(BUILT[name])
        nbformat.validate(made)
        assert code_of(made)[1:] == code_of(BUILT[name])

    def test_no_prose_is_lost_and_every_bold_term_is_shown(self, name):
        slides = slides_for(name)
        shown = one_line(*(text for slide in slides for text in slide.shown))
        everything = one_line(shown, *(text for slide in slides for text in slide.notes))
        for cell in (cell for cell in BUILT[name].cells if cell.cell_type == "markdown"):
            prose = re.sub(NOT_PROSE, "", cell.source)
            for sentence in re.split(r"\n|(?<=[.?*]) ", prose):
                assert one_line(sentence) in everything
            for term in bold_in(re.sub(NOT_PROSE, "", cell.source.partition("<summary>Hint")[0])):
                assert term in shown

    def test_no_slide_is_blank_of_meaning(self, name):
        for slide in slides_for(name)[1:]:
            shown = "\n".join(slide.shown)
            assert slide.shown or slide.code, slide
            assert not re.search(r"Live\(|<details|<!--|def draw_|^import |^check\(", shown, re.M)
            if slide.heading.endswith(": solution"):
                assert not re.search(r"(=|return) \.\.\.", shown), slide
            if not slide.code:
                assert not re.match(r"\**(It|They|That|Those|Here)\b", shown), slide

    def test_no_slide_prints_a_raw_dict(self, name):
        shown = [code for slide in slides_for(name) for code in slide.code]
        for cell in (cell for cell in BUILT[name].cells if cell.source in shown):
            assert not any(text_of(output).startswith(("{", "(")) for output in cell.outputs)

    def test_a_slide_has_one_picture_at_most_and_it_has_a_description(self, name):
        pictures = {cell.source: pictures_in(cell) for cell in BUILT[name].cells}
        for slide in slides_for(name):
            on_slide = [picture for code in slide.code for picture in pictures[code]]
            assert len(on_slide) <= 1, slide
            assert all(picture.metadata["alt"] for picture in on_slide)

    def test_a_finding_stands_beside_its_figure_or_table(self, name):
        checked = 0
        for cell, following in pairwise(BUILT[name].cells):
            has_result = cell.get("outputs") and not tagged(cell, "exercise")
            first_paragraph = re.sub(NOT_PROSE, "", following.source).strip().split("\n\n")[0]
            if has_result and following.cell_type == "markdown" and first_paragraph[:2] == "**":
                beside = [slide for slide in slides_for(name) if cell.source in slide.code]
                shown = one_line(*(text for slide in beside for text in slide.shown))
                assert bold_in(first_paragraph)[0] in shown
                checked += 1
        assert checked

    def test_a_question_has_its_picture_and_never_its_answer(self, name):
        cells = BUILT[name].cells
        slides = slides_for(name)
        questions = [i for i, slide in enumerate(slides) if slide.heading.startswith("Predict")]
        answers = [i for i, cell in enumerate(cells) if tagged(cell, "answer")]
        for question, answer in zip(questions, answers, strict=True):
            opening = one_line(re.sub(NOT_PROSE, "", cells[answer].source))[:40]
            (told,) = (i for i, slide in enumerate(slides) if opening in one_line(*slide.shown))
            assert told > question
            assert slides[told].heading.startswith("Answer")
            assert opening in one_line(*slides[question].notes)

            before = cells[answer - 1]
            if tagged(before, "result"):  # its output is the answer
                assert before.source not in slides[question].code
                assert before.source in slides[told].code
            elif before.cell_type == "code":
                assert slides[question].code == slides[told].code == [before.source]

    def test_the_controls_of_every_widget_are_on_some_slide(self, name):
        usable = [slide.code for slide in slides_for(name) if "no-controls" not in slide.classes]
        for cell in BUILT[name].cells:
            if cell.cell_type == "code" and has_widget(cell):
                assert [cell.source] in usable


def test_a_plain_paragraph_is_shown_and_a_comment_is_not():
    text = "## A section\n\nWe call it the rate.\n<!-- a\n\ncomment -->\n\nThe **rate** is 2."
    _, slide = slides_of(deck(small_lesson(v4.new_markdown_cell(text))))
    assert slide.shown == ["We call it the rate.", "The **rate** is 2."]


def test_a_lone_remark_and_a_little_code_become_notes_but_a_short_exercise_does_not():
    cells = [
        v4.new_markdown_cell("## Code"),
        v4.new_code_cell("y = 1"),
        v4.new_markdown_cell("## Exercises\n\nKeep a copy.\n\n**1.** Why?"),
    ]
    title, exercise = slides_of(deck(small_lesson(*cells)))
    assert title.notes == ["```python\ny = 1\n```", "Keep a copy."]
    assert (exercise.heading, exercise.shown) == ("Exercise 1", ["Why?"])


def test_a_building_exercise_has_its_own_heading():
    headings = [slide.heading for slide in slides_for("04_prior_and_mode")]
    assert headings.index("Build 5: solution") < headings.index("Build 6")


def test_a_finished_progress_report_gets_no_slide():
    cell = v4.new_code_cell("print(end='')", outputs=[v4.new_output("display_data", {})])
    slides = slides_of(deck(small_lesson(v4.new_markdown_cell("## A section"), cell)))
    assert [slide.heading for slide in slides] == ["A lesson"]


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
    student, full = ({x.heading for x in slides_of(nbformat.read(p, 4))} for p in (lost, other))
    assert {"Summary", "Exercise 1"} <= student & full
    assert any(heading.startswith("Answer") for heading in student)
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
            classes = slide.get_attribute("class").split()
            if "live" in classes and "question" in classes:
                picture = slide.locator("img")
                expect(picture).to_have_attribute("src", re.compile("blob:"), timeout=60_000)
                expect(picture).to_have_attribute("alt", re.compile(r"\w+ \w+"))
                source = picture.get_attribute("src")
                before = picture.screenshot()
                box = slide.locator(".noUi-base").first.bounding_box()
                page.mouse.click(box["x"] + 0.9 * box["width"], box["y"] + box["height"] / 2)
                expect(picture).not_to_have_attribute("src", source, timeout=60_000)
                assert picture.screenshot() != before
                assert picture.bounding_box()["height"] > 400
                assert "Answer." in slide.locator(".notes").text_content()
                value = slide.locator("input[type=text]").first.input_value()
                moved += 1
            elif "live" in classes and "answer" in classes:  # the widget is as the speaker left it
                expect(slide.locator("input[type=text]").first).to_have_value(value)
            page.wait_for_function(
                """b => b.scrollHeight <= b.clientHeight + 1 && b.scrollWidth <= b.clientWidth + 1
                    && parseFloat(getComputedStyle(b).fontSize) >= 24""",
                arg=slide.locator(".body").element_handle(),
                timeout=30_000,
            )
            assert not re.search(r"\$|Error|Take a vote", slide.inner_text())
            page.keyboard.press("ArrowRight")  # which must work after a click on a slider too
        assert moved >= 3
        assert stopped == []

    def test_printing_a_tall_figure_and_the_explorer_suit_the_slide(self, served):
        page, address, _, expect = served
        page.goto(address)
        page.get_by_role("link", name="tall").click()
        page.locator("section.present").wait_for()
        expect(page.locator(".printed")).to_have_text(["at once later"])
        width, height = page.locator(".figure").evaluate("i => [i.naturalWidth, i.naturalHeight]")
        assert width > 1280
        assert width / height == pytest.approx(2, abs=0.05)
        expect(page.locator(".figure")).to_have_attribute("alt", 'Three "empty" <panels>.')

        slide = page.locator("section.live:not(.no-controls)")
        expect(slide.locator("img")).to_have_attribute("src", re.compile("blob:"), timeout=60_000)
        for _ in range(slide.evaluate("s => [...document.querySelectorAll('section')].indexOf(s)")):
            page.keyboard.press("ArrowRight")
        expect(slide).to_be_visible()
        expect(slide).to_contain_text("Warning")  # long warnings must not squeeze the picture
        box = slide.locator("img").bounding_box()
        assert box["height"] > 500
        assert box["y"] + box["height"] < 720
        assert all(rail.bounding_box()["width"] > 100 for rail in slide.locator(".noUi-base").all())

        handle = slide.locator(".noUi-handle").first
        handle.hover()
        expect(handle).to_have_css("background-color", "rgb(213, 94, 0)")
        page.mouse.down()
        expect(handle).to_have_css("background-color", "rgb(213, 94, 0)")
        page.mouse.up()

    def test_an_error_is_the_first_thing_shown(self, served):
        page, address, stopped, _ = served
        page.goto(address)
        page.get_by_role("link", name="failing").click()
        page.locator("section.present").wait_for()
        assert "ValueError: <b>no data</b>" in page.locator("section.present").inner_text()
        assert stopped == []
