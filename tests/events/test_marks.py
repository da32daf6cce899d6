import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hawkeslab as hl


@given(st.lists(st.integers(0, 30), min_size=3).filter(lambda t: len(set(t)) > 1))
def test_marks_follow_sorting_jitter_and_drops(times):
    rows = np.arange(len(times))
    spread = hl.Events(times, ties="jitter", resolution=0.5, marks=rows)
    assert sorted(spread.marks) == rows.tolist()
    assert np.abs(np.take(times, spread.marks.astype(int)) - spread.times).max() <= 0.25
    kept = hl.Events(times, ties="drop", marks=rows)
    assert kept.marks.tolist() == [times.index(t) for t in kept.times]


@pytest.mark.parametrize(
    ("marks", "cause"),
    [
        ([1, 2], "3 numbers"),
        ([1, None, 2], "position 1"),
        (list("abc"), "numbers"),
        (True, "shape"),
    ],
)
def test_bad_marks(marks, cause):
    with pytest.raises(ValueError, match=cause):
        hl.Events([1, 2, 3], marks=marks)


def test_marks_from_a_file_follow_the_rows_that_are_kept(tmp_path):
    path = tmp_path / "quakes.csv"
    rows = ["2020-01-03;a;3,5", ";a;9,9", "2020-01-02;b;", "2020-01-01;a;1,5", "2020-01-07;a;7"]
    path.write_text("\n".join(["time;zone;mag", *rows]), encoding="utf-8")
    with pytest.warns(hl.HawkesWarning, match="no time"):
        events = hl.read_events(path, marks="mag", missing="drop", where={"zone": "a"}, unit="days")
    assert (events.times.tolist(), events.marks.tolist()) == ([0, 2, 6], [1.5, 3.5, 7])
    with pytest.raises(ValueError, match="line 4: an empty cell.*mag"):
        hl.read_events(path, marks="mag", where={"zone": "b"})
    with pytest.raises(ValueError, match="not both"):
        hl.read_events(path, marks="mag", counts="mag")


def test_marks_from_a_frame():
    frame = pd.DataFrame({"size": [3, 1, 2], "time": [0.3, 0.1, 0.25]}, index=[7, 7, 2])
    assert hl.read_events(frame, marks="size").marks.tolist() == [1, 2, 3]
