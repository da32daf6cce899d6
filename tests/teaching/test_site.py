"""The web pages, and the grids of pictures behind their sliders."""

import base64
import io
import json
import re
import sys
from html import escape, unescape

import ipywidgets
import pytest
from browser import BROWSER, cut_off, open_page
from nbformat import v4
from PIL import Image

import hawkeslab as hl
from hawkeslab.cli import main
from hawkeslab.course.handout import read_lessons
from hawkeslab.teaching.cells import is_widget, tagged, text_of
from hawkeslab.teaching.contents import LESSONS, PARTS, moves
from hawkeslab.teaching.duration import counts_of
from hawkeslab.widgets import Live, choice, new_draw, player, slider
from hawkeslab.widgets.outputs import WIDGET_TEXT

pytest.importorskip("nbconvert")
pytest.importorskip("ziamath")
from hawkeslab.teaching.site import site_files
from hawkeslab.teaching.site.axes import BUDGET, MOST_FRAMES, axes_of
from hawkeslab.teaching.site.grids import draw_grid
from hawkeslab.teaching.site.markdown import as_html
from hawkeslab.teaching.site.worker import widget_cells

NAMES = [lesson.name for lesson in LESSONS]
FIRST, SECOND = NAMES[:2]
HOSTILE = '</script><b id="injected">"&'

START = f"""
import os
from pathlib import Path
from hawkeslab.widgets import Live, choice, new_draw, player, slider

Path("litter.txt").touch()

def draw(figure, **values):
    '''A <plain> picture.'''
    figure.set_size_inches(6, 1)
    figure.text(0.1, 0.5, str(values))
    return " ".join(str(value) for value in values.values())

def divide(figure, x):
    '''An empty picture.'''
    return str(6 // x)

def say_word(figure, x):
    '''An empty picture.'''
    return word

HOSTILE = {HOSTILE!r}
"""
# As in the explorer, the list changes the range and the start of a slider.
DAYS = """
m = slider("size m", 4, 8, 6)
day = choice("day", ["short", HOSTILE])

def open_day(change):
    m.max = 40 if day.index else 8
    m.value = 20 if day.index else 6

day.observe(open_day, "value")
Live(draw, day=day, V=slider("smoothness V", 1, 100, 10, log=True), m=m)
"""
GAME = """
seed = new_draw("New day", seed=3)
guess = choice("guess", ["none", "news"])
seed.observe(lambda change: setattr(guess, "index", 0), "value")
Live(draw, seed=seed, guess=guess)
"""
PLAYER = 'Live(draw, frame=player("frame", 0, 3, 0, seconds=0.05))'
FAILING = 'Live(divide, x=slider("divisor", 0, 2, 1))'
ENVIRONMENT = """
word = os.environ.get("HAWKESLAB_TICKS", "no trades")
Live(say_word, x=choice("x", [1]))
"""


def widget_cell(source):
    png = io.BytesIO()
    Image.new("RGB", (8, 4)).save(png, "png")
    data = {
        "image/png": base64.b64encode(png.getvalue()).decode(),
        "text/plain": f"{WIDGET_TEXT}\nstored <text>",
    }
    output = v4.new_output("display_data", data, metadata={"alt": 'A "stored" picture.'})
    return v4.new_code_cell(source, outputs=[output])


def made_up(*cells, title="# A lesson"):
    return v4.new_notebook(cells=[v4.new_markdown_cell(title), *cells])


def write(files, folder):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def data_of(page):
    texts = re.findall('<script type="application/json">(.*?)</script>', page)
    return [json.loads(text) for text in texts]


def read(files, name):
    return files[f"{name}.html"].decode()


def images_without_description(page):
    tags = re.findall("<img [^>]*>", page)
    return [tag[:120] for tag in tags if not re.search(r'alt="\s*[^"\s]', tag)]


@pytest.fixture(scope="module")
def lessons():
    return read_lessons(student=True)


@pytest.fixture(scope="module")
def stills(lessons):
    return site_files(lessons, sliders=False)


@pytest.fixture(scope="module")
def users_folder(tmp_path_factory):
    return tmp_path_factory.mktemp("user")


@pytest.fixture(scope="module")
def sliders(users_folder):
    """A made-up lesson with each kind of control, built with sliders."""
    lesson = made_up(
        v4.new_code_cell(START),
        widget_cell(DAYS),
        v4.new_markdown_cell("A long paragraph.\n\n" * 150),
        *map(widget_cell, [GAME, PLAYER, FAILING, ENVIRONMENT]),
        widget_cell('word = "reused"\nLive(say_word, x=choice("x", [1]))'),
        v4.new_code_cell("raise RuntimeError('no cell after the last widget needs to run')"),
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(users_folder)
        patch.setenv("HAWKESLAB_TICKS", str(users_folder))
        with pytest.warns(hl.HawkesWarning, match="1 of 3 pictures .* divisor: 0. Error: int"):
            return site_files({FIRST: lesson, SECOND: made_up()})


# The pages of the whole course, without sliders


def test_the_index_follows_the_contents(stills, lessons):
    index = read(stills, "index")
    assert next(iter(stills)) == "index.html"
    assert re.findall(r'href="(\w+)\.html"', index) == NAMES
    assert tuple(map(unescape, re.findall(r"<h2>Part \d\. (.*?)</h2>", index))) == PARTS
    for entry, item in zip(LESSONS, re.findall("<li>.*?</li>", index), strict=True):
        assert escape(entry.question) in item
        assert f"about {counts_of(lessons[entry.name]).minutes} minutes" in item
        assert ("★" in item) == entry.on_short_path


def test_the_links_lead_through_the_course(stills):
    for i, name in enumerate(NAMES):
        page = read(stills, name)
        assert re.findall(r'href="(\w+)\.html" rel="prev"', page) == 2 * NAMES[:i][-1:]
        assert re.findall(r'href="(\w+)\.html" rel="next"', page) == 2 * NAMES[i + 1 : i + 2]
        assert set(re.findall(r'(?:href|src)="([^"#:]+)["#]', page)) <= set(stills)
    assert 'continues with <a href="08_news_shock.html"' in read(stills, "05_evidence")
    assert "continues with" not in read(stills, "04_prior_and_mode")


def test_each_old_address_leads_to_its_lesson(stills):
    for old_name, successors in moves().items():
        page = read(stills, old_name)
        assert f'content="0; url={successors[0].name}.html"' in page
        assert re.findall(r'href="(\w+)\.html"', page) == [entry.name for entry in successors]
    assert not set(moves()) & set(NAMES)


def test_every_file_is_a_marked_page_or_a_picture_of_a_lesson(stills):
    for path, content in stills.items():
        if path.endswith(".html"):
            assert b'<meta name="generator" content="hawkeslab course">' in content
        else:
            folder, name, _ = path.split("/")
            assert folder == "pictures" and path in read(stills, name)


def test_pages_need_no_network_and_keep_answers_folded(stills, lessons):
    for name, lesson in lessons.items():
        page = read(stills, name)
        assert not re.search(r'<script|<link|src="(?!data:|pictures/)|url\(|@import', page)
        assert "$" not in re.sub(r"<pre.*?</pre>|<code.*?</code>", "", page, flags=re.DOTALL)
        answers = sum(tagged(cell, "answer") for cell in lesson.cells)
        assert page.count("<details><summary>Answer") == answers
        assert "<summary>Solution" not in page and "Click to open" not in page
        assert page.count("A web page cannot run code") == 1


def test_every_image_has_a_description(stills, sliders):
    lacking = [name for name in NAMES if images_without_description(read(stills, name))]
    assert lacking == []
    assert images_without_description(read(sliders, FIRST)) == []
    assert images_without_description('<img alt=" " src="a"><img src="b">') != []


# Made-up lessons, without sliders


def test_without_sliders_nothing_runs_and_text_stays_text():
    lesson = made_up(widget_cell("1 / 0"), title="# a <script> & more")
    files = site_files({FIRST: lesson}, sliders=False)
    page = read(files, FIRST)
    assert list(files) == ["index.html", f"{FIRST}.html", f"pictures/{FIRST}/1.png"]
    assert "<title>a &lt;script&gt; &amp; more</title>" in page
    assert 'alt="A &quot;stored&quot; picture."' in page
    assert "stored &lt;text&gt;" in page and "<button" not in page


def test_a_formula_keeps_its_punctuation_on_its_line():
    kept = re.findall('<span class="together">(.*?)</span>', as_html("So $a$, ($b$) and $c$ too."))
    assert [re.sub("<img .*?>", "x", text) for text in kept] == ["x,", "(x)"]


def test_sentences_wrap_and_printed_tables_do_not():
    outputs = [
        v4.new_output("stream", name="stderr", text="AWarning: one\ntwo.\nBWarning: three.\n"),
        v4.new_output("stream", name="stdout", text="A sentence.\nAnother one.\n"),
        v4.new_output("stream", name="stdout", text="a  1\nbb 2\n"),
    ]
    page = read(site_files({FIRST: made_up(v4.new_code_cell("pass", outputs=outputs))}), FIRST)
    wrapped = re.findall('<pre class="[^"]*wraps">(.*?)</pre>', page, re.DOTALL)
    assert wrapped == ["AWarning: one two.\nBWarning: three.", "A sentence.\nAnother one."]
    assert ">a  1\nbb 2</pre>" in page


def test_a_bad_formula_lesson_or_control_is_named():
    with pytest.raises(ValueError, match=r"The formula \$x\^\$"):
        as_html("So $x^$.")
    with pytest.raises(ValueError, match="no lesson 'first'"):
        site_files({"first": made_up()})
    with pytest.raises(ValueError, match="cannot show a Checkbox"):
        axes_of({"x": ipywidgets.Checkbox()})


def test_a_missing_library_is_named(tmp_path, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "hawkeslab.teaching.site", None)
    assert main(["course", str(tmp_path), "--html"]) == 1
    assert "pip install nbconvert ziamath" in capsys.readouterr().err
    assert not any(tmp_path.iterdir())


# The grids


@pytest.mark.parametrize(
    ("control", "texts"),
    [
        (lambda: slider("m", 4, 50, 13, stops=[37]), "4 5 10 13 15 20 25 30 35 37 40 45 50"),
        (lambda: slider("n", 2, 50, 2), "2 3 4 5 6 8 10 12 15 20 25 30 40 50"),
        (lambda: slider("c", 1, 7, 7, step=2), "1 3 5 7"),
        (lambda: slider("w", -0.5, 0.5, 0.0, step=0.25), "-0.5 -0.25 0 0.25 0.5"),
        (lambda: slider("a", 0.0, 0.4, 0.3, step=0.1), "0 0.1 0.2 0.3 0.4"),
        (lambda: slider("b", 0.3, 4, 1.3, log=True), "0.3 0.4 0.5 0.6 0.8 1 1.2 1.3 1.5 2 2.5 3 4"),
        (lambda: player("step", 0, 4, 2), "0 1 2 3 4"),
        (lambda: choice("day", [("one", 1), ("two", 2)]), "one two"),
    ],
)
def test_an_axis_has_the_ends_the_start_the_stops_and_round_values(control, texts):
    (axis,) = axes_of({"x": control()})
    assert axis.texts == texts.split()


def test_controls_share_the_budget_but_keep_what_the_text_needs():
    V, seed = axes_of(
        {"V": slider("V", 1, 1e6, 37, log=True, stops=[420]), "seed": new_draw("", 5)}
    )
    assert {1, 37, 420, 1000, 1e6} <= set(V.numbers) and V.numbers[V.start] == 37
    assert seed.numbers == [5, 6, 7]
    assert BUDGET / 2 < len(V.numbers) * len(seed.numbers) <= BUDGET

    many = axes_of({name: slider(name, 0, 1000, 0) for name in "abcd"})
    assert [len(axis.numbers) for axis in many] == [5, 5, 5, 5]

    (frames,) = axes_of({"frame": player("frame", 0, 1000, 33)})
    assert {0, 33, 1000} <= set(frames.numbers) and len(frames.numbers) <= MOST_FRAMES + 2


def test_the_explorer_has_enough_values_of_each_slider():
    events = hl.simulate(mu=1, alpha=0.5, beta=1, window=(0, 200), seed=0)
    V, m, M = axes_of(hl.explore(events).controls)
    assert len(V.numbers) >= 12 and {10.0**power for power in range(10)} <= set(V.numbers)
    assert len(m.numbers) >= 5
    assert M.numbers == [1, 2, 3, 4]


def test_each_setting_is_drawn_once_and_the_controls_are_put_back():
    drawn = []

    def draw(figure, a, b):
        drawn.append((a, b))
        figure.text(0.5, 0.5, f"{a} {b}")

    grid = draw_grid(Live(draw, a=slider("a", 0, 2, 1), b=slider("b", 0, 1, 0)))
    assert sorted(drawn[:-1]) == [(a, b) for a in range(3) for b in range(2)]
    assert drawn[-1] == (1, 0)
    assert len({frame.picture for frame in grid.frames.values()}) == 6


def test_every_setting_has_its_own_text_and_picture(sliders):
    days, game, *_ = data_of(read(sliders, FIRST))
    assert [axes[2]["numbers"][-1] for axes in days["axes"].values()] == [8, 40]
    for key, text in days["texts"].items():
        day, V, m = map(int, key.split("-"))
        axes = days["axes"][str(day)]
        assert text == f"{axes[0]['texts'][day]} {axes[1]['numbers'][V]} {axes[2]['numbers'][m]}"
        assert Image.open(io.BytesIO(sliders[f"{days['stem']}_{key}.webp"])).format == "WEBP"
    assert len(days["texts"]) == 2 * 5 * 5
    assert game["texts"]["2-1"] == "5 news"
    assert game["newDrawResetsLists"] and not days["newDrawResetsLists"]


def test_a_lesson_runs_apart_from_the_users_files_and_trades(sliders, users_folder):
    *_, environment, reused = data_of(read(sliders, FIRST))
    assert environment["texts"] == {"0": "no trades"}
    assert reused["texts"] == {"0": "reused"}
    assert not any(users_folder.iterdir())


def test_a_real_lesson_starts_with_the_text_that_its_notebook_stores(lessons):
    name = "04_prior_and_mode"
    first = widget_cells(lessons[name])[0]
    cells = lessons[name].cells[: first + 1]  # one widget is enough, and keeps the test short
    (stored,) = filter(is_widget, cells[-1].outputs)
    page = read(site_files({name: v4.new_notebook(cells=cells)}), name)
    (grid,) = data_of(page)
    start = "-".join(map(str, grid["start"]))
    assert text_of(stored) == f"{WIDGET_TEXT}\n{grid['texts'][start]}".strip()
    assert f'alt="{escape(stored.metadata.alt)}"' in page
    assert len(grid["texts"]) >= 10 and grid["failed"] == []


def test_a_lesson_that_fails_is_named():
    with pytest.raises(ValueError, match=f"(?s){FIRST} .* Cell 1 raised ZeroDivision.*--stills"):
        site_files({FIRST: made_up(widget_cell("1 / 0"))})


# In a browser

SHRUNK_FORMULAS = """images => images.filter(image => {
    const em = parseFloat(getComputedStyle(image).fontSize);
    return image.width + 1 < em * parseFloat(image.style.getPropertyValue("--width"));
}).map(image => image.alt)"""


def check_the_sliders(page, expect):
    days = page.locator(".live").first
    text = days.get_by_role("status")
    size = days.get_by_role("slider", name="size m")
    first_picture = days.locator("img").get_attribute("src")
    size.press("ArrowRight")
    expect(text).to_have_text("short 10.0 7")
    expect(size).to_have_attribute("aria-valuetext", "7")
    expect(days).not_to_have_class(re.compile("out-of-date"))
    assert days.locator("img").get_attribute("src") != first_picture

    days.get_by_role("button", name="Back to the start").click()
    days.get_by_role("slider", name="smoothness V").press("End")
    days.get_by_role("combobox", name="day").select_option(index=1)
    expect(text).to_have_text(f"{HOSTILE} 100.0 20")  # V stays, and m goes to its new start
    size.press("End")
    expect(text).to_have_text(f"{HOSTILE} 100.0 40")
    assert page.locator("#injected").count() == 0


def check_the_other_controls(page, expect):
    _, game, playing, failing, *_ = page.locator(".live").all()
    game.get_by_role("combobox").select_option("news")
    expect(game.get_by_role("status")).to_have_text("3 news")
    game.get_by_role("button", name="New day").click()
    expect(game.get_by_role("status")).to_have_text("4 none")

    playing.get_by_role("button", name="Play").click()
    expect(playing.get_by_role("status")).to_have_text("3")
    expect(playing.get_by_role("button")).to_have_text("Play")

    failing.get_by_role("slider").press("Home")
    expect(failing).to_have_class(re.compile("out-of-date"))
    expect(failing.get_by_role("status")).to_contain_text("Error")
    failing.get_by_role("slider").press("ArrowRight")
    expect(failing).not_to_have_class(re.compile("out-of-date"))


def check_that_pages_fit(page, folder):
    for name in ["index", *NAMES]:
        page.goto((folder / f"{name}.html").as_uri())
        assert page.evaluate("document.documentElement.scrollWidth") <= 390, name
        assert page.locator("a p, p > a.anchor-link").count() == 0, "a link was left open"
        shrunk = page.locator("table .math:visible").evaluate_all(SHRUNK_FORMULAS)
        assert shrunk == [], name


@pytest.mark.skipif(not BROWSER, reason="needs Chromium or Chrome on the PATH")
def test_the_site_works_on_a_phone_from_a_disk(sliders, stills, tmp_path):
    playwright = pytest.importorskip("playwright.sync_api")
    write(sliders, tmp_path / "sliders")
    write(stills, tmp_path / "stills")
    address = (tmp_path / "sliders" / f"{FIRST}.html").as_uri()
    with playwright.sync_playwright() as driver:
        page = open_page(driver, 390, 844)
        stopped = cut_off(page)
        errors = []
        requested = set()
        page.on("pageerror", lambda error: errors.append(error))
        page.on("request", lambda request: requested.add(request.url.rpartition("/")[-1]))

        with page.expect_request(re.compile("1_0-2-3.webp")):  # a neighbour of the start
            page.goto(address)
        assert "1_0-0-0.webp" not in requested and "3_1.webp" not in requested
        check_the_sliders(page, playwright.expect)
        check_the_other_controls(page, playwright.expect)
        assert page.evaluate("document.documentElement.scrollWidth") <= 390

        check_that_pages_fit(page, tmp_path / "stills")
        page.goto((tmp_path / "stills" / "19_theory_and_checks.html").as_uri())
        page.wait_for_url("**/06_theory_and_checks.html")
        assert stopped == [] and errors == []

        plain = page.context.browser.new_page(java_script_enabled=False)
        plain.goto(address)
        assert plain.locator("input:visible, select:visible, button:visible").count() == 0
        assert plain.locator(f'img[src*="{FIRST}/1_"]:visible').count() == 5
