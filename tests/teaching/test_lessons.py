"""The course as a whole. Each lesson's own tests are in lessons/."""

import re
import runpy
from pathlib import Path

import jupytext
import pytest
from lessons import LESSONS, elsewhere, execute, widgets_in

from hawkeslab.market import write_jpx
from hawkeslab.teaching import contents
from hawkeslab.teaching.duration import Counts, counts_of

ROOT = Path(__file__).parents[2]
TOOL = runpy.run_path(str(ROOT / "tools" / "write_contents.py"))
PAGES = [*ROOT.glob("*.md"), *ROOT.glob("d[oa]*/*.md")]


def test_the_files_follow_the_list():
    names = [lesson.name for lesson in contents.LESSONS]
    assert [path.stem for path in LESSONS] == names
    tests = sorted((Path(__file__).parent / "lessons").glob("test_*.py"))
    assert [path.stem.removeprefix("test_") for path in tests] == names
    parts = [lesson.part for lesson in contents.LESSONS]
    assert parts == sorted(parts, key=contents.PARTS.index)


@pytest.mark.parametrize("name", TOOL["TABLES"])
def test_every_table_of_lessons_follows_the_list(name):
    text = (ROOT / name).read_text(encoding="utf-8")
    assert text == TOOL["with_tables"](name), "run tools/write_contents.py"


@pytest.mark.parametrize("plan", TOOL["PLANS"])
def test_in_every_plan_a_lesson_comes_after_those_that_it_needs(plan):
    read = set()
    for lesson in TOOL["PLANS"][plan]:
        assert set(lesson.needs) <= read, lesson.name
        read.add(lesson.topic)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_manual_gives_each_lesson_its_own_number(page):
    links = re.findall(r"\[(?:[Ll]esson )?(\d\d)[^]]*\]\([./\w]*/(\d\d)_", page.read_text("utf-8"))
    assert [shown for shown, _ in links] == [target for _, target in links]


def test_the_estimate_counts_all_that_is_read_before_the_exercises():
    script = """# %% [markdown]
# **Predict.** one two $$x = 1$$
# %%
a = 1

b = 2
# %% tags=["folded"]
c = 3
# %% [markdown]
# three
# ## Exercises
# four
# %%
d = 4
"""
    assert counts_of(jupytext.reads(script, fmt="py:percent")) == (4, 2, 1, 1)
    assert Counts(words=1000, code_lines=40, formulas=2, predictions=1).minutes == 25


@pytest.mark.parametrize("path", LESSONS[9:13], ids=lambda path: path.stem)
def test_market_lessons_take_real_files_of_any_date(path, tmp_path):
    (file,) = write_jpx(tmp_path, ["2016-01-05", "2016-01-06"])
    trades = file.read_text(encoding="utf-8")
    trades = trades.replace("\n201601", "\n202303").replace(",2016010", ",2023030")
    (tmp_path / "mine.csv").write_text(trades, encoding="utf-8")
    names = {}
    with elsewhere(tmp_path) as patch:
        patch.setenv("HAWKESLAB_TICKS", str(tmp_path / "mine.csv"))
        for cell in jupytext.read(path).cells:
            if cell.cell_type == "code":
                execute(cell.source, names)
    first = names["sessions"][0] if "sessions" in names else names["session"]
    assert (str(first.date), first.synthetic) == ("2023-03-05", False)
    assert all(live.error is None for live in widgets_in(names))
