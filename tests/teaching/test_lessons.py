"""The course as a whole. Each lesson's own tests are in lessons/."""

from pathlib import Path

import jupytext
import pytest
from lessons import LESSONS, elsewhere, execute, widgets_in

from hawkeslab.market import write_jpx


def test_the_course_is_whole():
    assert [path.name[:2] for path in LESSONS] == [f"{i:02}" for i in range(22)]
    tour = LESSONS[0].read_text(encoding="utf-8")
    assert all(f"({path.stem}.ipynb)" in tour for path in LESSONS[1:])
    tests = sorted((Path(__file__).parent / "lessons").glob("test_*.py"))
    assert [path.name[5:7] for path in tests] == [path.name[:2] for path in LESSONS]


@pytest.mark.parametrize("path", LESSONS[7:11], ids=lambda path: path.stem)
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
