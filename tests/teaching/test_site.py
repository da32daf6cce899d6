"""The web pages, and the still pictures that stand in for their sliders."""

import base64
import io
import re
import sys
from html import escape

import pytest
from browser import BROWSER, cut_off, open_page
from nbformat import v4
from PIL import Image

from hawkeslab.cli import main
from hawkeslab.course import source_folder
from hawkeslab.course.handout import TOUR, read_lessons
from hawkeslab.teaching.cells import STILLS, is_widget, tagged, title_of
from hawkeslab.widgets import Live, choice, new_draw, player, slider
from tools.stills import stills

pytest.importorskip("nbconvert")
pytest.importorskip("ziamath")
from hawkeslab.teaching.markdown import as_html
from hawkeslab.teaching.site import pages

NAMES = sorted(path.stem for path in (source_folder() / "notebooks").glob("[0-9]*.ipynb"))


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    assert main(["course", str(folder), "--html", "--student"]) == 0
    return folder


def read(site, name):
    return (site / f"{name}.html").read_text(encoding="utf-8")


def widgets_of(lesson):
    return [x for cell in lesson.cells for x in cell.get("outputs", []) if is_widget(x)]


def draw(figure, **values):
    figure.subplots().set_title(str(values))
    return f"<i>{len(values)}</i>"


def test_the_index_and_the_links_lead_through_the_course(site):
    assert sorted(path.stem for path in site.iterdir()) == [*NAMES, "index"]
    assert re.findall(r'href="(\w+)\.html"', read(site, "index")) == NAMES
    for i, name in enumerate(NAMES):
        page = read(site, name)
        assert re.findall(r'href="(\w+)\.html" rel="prev"', page) == 2 * NAMES[:i][-1:]
        assert re.findall(r'href="(\w+)\.html" rel="next"', page) == 2 * NAMES[i + 1 : i + 2]
        assert all((site / link).exists() for link in re.findall(r'href="([^"#:]+)"', page))


def test_pages_are_whole_in_themselves_and_keep_answers_folded(site):
    for name, lesson in read_lessons().items():
        page = read(site, name)
        assert not re.search(r'<script|<link|src="(?!data:)|url\(|@import', page)
        assert "$" not in re.sub(r"<pre.*?</pre>|<code.*?</code>", "", page, flags=re.DOTALL)
        assert 'class="formula"' in page and "<figure>" in page
        answers = sum(tagged(cell, "answer") for cell in lesson.cells)
        assert page.count("<details><summary>Answer") == answers
        assert "<summary>Solution" not in page and "Click to open" not in page


def test_every_slider_of_the_course_has_its_pictures(site):
    for name, lesson in read_lessons().items():
        counts = [len(widget.metadata.get(STILLS, [])) for widget in widgets_of(lesson)]
        assert min(counts) >= 2, f"build {name} again"
        assert read(site, name).count("data:image/webp") == sum(counts)


@pytest.mark.parametrize(
    ("controls", "captions"),
    [
        (lambda: [slider("m", 4, 40, 5), new_draw()], ["m = 4", "m = 16", "m = 28", "m = 40"]),
        (lambda: [slider("V", 1, 1e3, 5, log=True)], ["V = 1", "V = 10", "V = 100", "V = 1,000"]),
        (lambda: [player("step", 0, 2, 0)], ["step = 0", "step = 1", "step = 2"]),
        (lambda: [new_draw()], ["Draw 1", "Draw 2", "Draw 3"]),
        (
            lambda: [slider("α", 0.0, 0.9, 0.5, step=0.1), choice("day", "ab")],
            ["α = 0.5, day = a", "α = 0, day = a", "α = 0.9, day = a", "α = 0.5, day = b"],
        ),
    ],
)
def test_stills_span_the_controls_and_leave_them_as_they_were(controls, captions):
    live = Live(draw, **dict(zip("xy", controls(), strict=False)))
    before, pictures = live.image.value, stills(live)
    assert [picture["values"] for picture in pictures] == captions
    assert len({picture["webp"] for picture in pictures}) == len(captions)
    assert Image.open(io.BytesIO(base64.b64decode(pictures[0]["webp"]))).width == 810
    assert live.image.value == before


def test_a_still_that_cannot_be_drawn_stops_the_build():
    with pytest.raises(ValueError, match="x = 0 cannot be drawn: division"):
        stills(Live(lambda figure, x: str(1 / x), x=slider("x", 0, 3, 1)))


def test_captions_and_titles_stay_text():
    lesson = read_lessons()[TOUR]
    lesson.cells[0].source = "# a <script> & more"
    widgets_of(lesson)[0].metadata[STILLS] = stills(Live(draw, x=choice("<u>", ['"1"', "2"])))
    site = pages({"first": lesson})
    assert f"<title>{escape(title_of(lesson))}</title>" in site["first"]
    assert "<script>" not in site["index"]
    assert "<b>&lt;u&gt; = &quot;1&quot;</b>&lt;i&gt;1&lt;/i&gt;" in site["first"]


def test_a_formula_keeps_its_punctuation_on_its_line():
    kept = re.findall('<span class="together">(.*?)</span>', as_html("So $a$, ($b$) and $c$ too."))
    assert [re.sub("<img .*?>", "x", text) for text in kept] == ["x,", "(x)"]


def test_sentences_wrap_and_printed_tables_do_not():
    lesson = read_lessons()[TOUR]
    lesson.cells[-1] = v4.new_code_cell("pass")
    lesson.cells[-1].outputs = [
        v4.new_output("stream", name="stderr", text="AWarning: one\ntwo.\nBWarning: three.\n"),
        v4.new_output("stream", name="stdout", text="a sentence\n"),
        v4.new_output("stream", name="stdout", text="a  1\nbb 2\n"),
    ]
    page = pages({"first": lesson})["first"]
    wrapped = re.findall('<pre class="[^"]*wraps">(.*?)</pre>', page, re.DOTALL)
    assert wrapped[-2:] == ["AWarning: one two.\nBWarning: three.", "a sentence"]
    assert ">a  1\nbb 2</pre>" in page


def test_a_bad_formula_and_a_missing_library_are_named(tmp_path, monkeypatch, capsys):
    with pytest.raises(ValueError, match=r"The formula \$x\^\$"):
        as_html("So $x^$.")
    monkeypatch.setitem(sys.modules, "hawkeslab.teaching.site", None)
    assert main(["course", str(tmp_path), "--html"]) == 1
    assert "pip install nbconvert ziamath" in capsys.readouterr().err
    assert not any(tmp_path.iterdir())


@pytest.mark.skipif(not BROWSER, reason="needs Chromium or Chrome on the PATH")
def test_every_page_fits_a_phone_with_no_network(site):
    with pytest.importorskip("playwright.sync_api").sync_playwright() as driver:
        page = open_page(driver, 390, 844)
        stopped = cut_off(page)
        for name in ["index", *NAMES]:
            page.goto((site / f"{name}.html").as_uri())
            assert page.evaluate("document.documentElement.scrollWidth") <= 390, name
            assert page.evaluate("[...document.images].every(i => i.naturalWidth > 0)"), name
            assert page.locator("a p, p > a.anchor-link").count() == 0, "a link was left open"
        assert stopped == []
