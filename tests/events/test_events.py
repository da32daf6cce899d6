import datetime

import numpy as np
import pandas as pd
import pytest

import hawkeslab as hl
from hawkeslab.events import MAX_EVENTS


def test_sorts_and_allows_the_edges():
    times = np.array([10.0, 0.0, 4.0])
    events = hl.Events(times, window=(0, 10))
    assert (events.times.tolist(), events.window, len(events)) == ([0, 4, 10], (0, 10), 3)
    assert times.tolist() == [10, 0, 4]
    assert hl.Events([5, 2, 9]).window == (2, 9)


@pytest.mark.parametrize(
    ("times", "window", "message"),
    [
        ([1, 2, 2, 3], None, 'tied.*at 2.*ties="jitter"'),
        ([1, np.nan, 3], None, "NaN.*position 1"),
        ([1, np.inf, 3], None, "infinite"),
        ([1, None, 3], None, "NaN"),
        ([1, 2, 30], (0, 10), "outside the window.*30"),
        ([], (0, 1), "Too few"),
        ([4, 4, 4], (0, 9), "Too few"),
        ([1, 2], (5, 0), "start < end"),
        ([1, 2], 5, "start, end"),
        ([[1, 2], [3, 4]], None, "flat"),
        (["1", "2"], None, "numbers or datetimes"),
        (np.ma.array([1, 2, 3], mask=[0, 1, 0]), None, "masked"),
        (pd.date_range("2020", periods=3), (0, 10), "both be"),
    ],
)
def test_each_fault_has_its_own_message(times, window, message):
    with pytest.raises(ValueError, match=message):
        hl.Events(times, window)


def test_refuses_past_the_limit():
    with pytest.raises(ValueError, match="limit"):
        hl.Events(np.zeros(MAX_EVENTS + 1))


def test_unix_nanoseconds_keep_every_digit():
    start = 1_700_000_000_000_000_001
    events = hl.Events([start + 1, start + 2, start + 7], (start, start + 9))
    assert events.elapsed.tolist() == [1, 2, 7]


@pytest.mark.parametrize(
    "kind", [list, pd.Series, pd.DatetimeIndex, lambda x: pd.DataFrame({"t": x})]
)
@pytest.mark.parametrize("zone", [None, datetime.timezone(datetime.timedelta(hours=9))])
def test_datetimes_become_seconds_since_the_start(kind, zone):
    start = datetime.datetime(2016, 1, 4, 9, tzinfo=zone)
    stamps = [start + datetime.timedelta(seconds=s) for s in (0.25, 60, 3)]
    events = hl.Events(kind(stamps), (start, start + datetime.timedelta(hours=1)))
    assert (events.times.tolist(), events.window) == ([0.25, 3, 60], (0, 3600))
    assert events.since_start(stamps).tolist() == [0.25, 60, 3]


def test_jitter_is_seeded_and_stays_in_its_step_and_the_window():
    stamps = np.repeat(np.arange(0, 101, 5), 3)
    events = hl.Events(stamps, (0, 100), ties="jitter", seed=4)
    assert events.resolution == 5
    assert np.diff(events.times).min() > 0
    assert 0 <= events.times[0] < events.times[-1] <= 100
    assert 2 < np.abs(events.times - stamps).max() <= 2.5
    assert np.array_equal(events.times, hl.Events(stamps, (0, 100), ties="jitter", seed=4).times)


def test_dropped_ties_are_counted():
    events = hl.Events([1, 2, 2, 2, 3], ties="drop")
    assert events.times.tolist() == [1, 2, 3]
    assert "2 ties dropped" in repr(events)


@pytest.mark.parametrize(("step", "origin"), [(1, 0), (0.001, 1.5e9), (1 / 60, 0), (60, 1.5e9)])
def test_infers_the_resolution(step, origin):
    events = hl.Events(origin + step * np.array([0, 3, 4, 90, 1000]))
    assert events.resolution == pytest.approx(step)


def test_a_continuous_clock_has_no_resolution():
    assert hl.Events(np.random.default_rng(0).uniform(0, 1e4, 500)).resolution == 0
