import datetime

import numpy as np
import pytest

import hawkeslab as hl
from hawkeslab.market import write_jpx
from hawkeslab.results.fit import quiet_fit


def test_has_the_papers_descriptive_figures():
    sessions = hl.stand_in()
    counts = np.array([len(session.events) for session in sessions])
    trades = sum(len(session.kept) for session in sessions)
    assert (len(sessions), str(sessions[0].date), str(sessions[-1].date)) == (
        122,
        "2016-01-04",
        "2016-06-30",
    )
    assert [counts.mean(), counts.min(), counts.max()] == pytest.approx([2090, 465, 18505], rel=0.1)
    assert counts.sum() / trades == pytest.approx(0.03, rel=0.02)
    assert trades / (trades + sum(s.dropped["other contracts"] for s in sessions)) == pytest.approx(
        0.91, abs=0.005
    )
    assert all(s.synthetic and "synthetic stand-in" in s.events.label for s in sessions)
    ratios = [quiet_fit(s.events, None, M=2).branching_ratio for s in sessions[::4]]
    assert np.median(ratios) == pytest.approx(sum(sessions[0].truth.alpha), abs=0.03)


def test_shocks_and_the_halt():
    shock, brexit = hl.stand_in(["2016-04-28", datetime.date(2016, 6, 24)])
    assert shock.truth.mu(10861) > 10 * shock.truth.mu(10859)
    start, end = brexit.truth.halt
    assert not np.any((brexit.trade_times > start) & (brexit.trade_times < end))
    assert brexit.truth.mu(start + 1) == 0
    assert not np.any(brexit.prices % 5)
    assert not np.any(brexit.trade_times % 1)


def test_a_day_depends_on_the_seed_alone():
    (alone,), (_, second) = hl.stand_in("2016-02-01"), hl.stand_in(["2016-01-04", "2016-02-01"])
    assert np.array_equal(alone.events.times, second.events.times)
    assert len(hl.stand_in("2016-02-01", seed=1)[0].events) != len(alone.events)


@pytest.mark.parametrize("layout", ["old", "new"])
def test_files_read_back_to_the_same_events(tmp_path, layout):
    dates = ["2016-01-04", "2016-01-05", "2016-03-11"]
    assert len(write_jpx(tmp_path, dates, layout=layout)) == 2
    for read, made in zip(hl.read_sessions(tmp_path), hl.stand_in(dates), strict=True):
        assert np.array_equal(read.events.times, made.events.times)
        assert (read.date, read.tick_size, read.synthetic) == (made.date, 5, True)


def test_no_holidays():
    with pytest.raises(ValueError, match="no 2016-05-03"):
        hl.stand_in("2016-05-03")
