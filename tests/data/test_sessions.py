import dataclasses
import datetime
import pickle
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hawkeslab import textbook
from hawkeslab.alerts import DataWarning
from hawkeslab.data.sessions import TooFewMovements, make_session
from hawkeslab.data.tick_filter import market_movements

DAY = datetime.date(2016, 1, 4)
PRICES = [100, 105, 100, 100, 105, 110, 110, 115, 110, 100, 110]
TIMES = 32400 + np.array([0, 1, 1, 2, 7, 9, 9, 9, 20, 22200, 22200])


@pytest.mark.parametrize("tick_size", [5, None])
def test_worked_example(tick_size):
    assert np.flatnonzero(market_movements(PRICES, tick_size)).tolist() == [5, 7, 9, 10]


@given(
    st.lists(st.integers(-3, 3), max_size=40),
    st.sampled_from([5, 0.1, 0.005, 1e-8, 1 / 32, 0.25]),
    st.sampled_from([-7, 13138, 9_000_000]),
)
def test_filter_matches_a_plain_loop_at_any_tick(steps, tick, level):
    ticks = level + np.cumsum(steps, dtype=int)
    assert (
        market_movements(ticks * tick, tick).tolist()
        == textbook.market_movements(ticks, 1).tolist()
    )


@pytest.mark.parametrize("dtype", [np.float32, float])
@pytest.mark.parametrize("tick", [0.1, 0.005, 0.25, 5])
def test_tick_is_inferred(tick, dtype):
    prices = np.round((np.array(PRICES) / 5 + 13100) * tick, 3).astype(dtype)
    session = make_session(DAY, TIMES, prices)
    assert (session.tick_size, len(session.events)) == (tick, 4)


@pytest.mark.parametrize(
    ("prices", "tick", "message"),
    [
        ([100, 102, 105], 5, "not multiples of the tick size 5; the first is 102, at position 1"),
        ([1, np.pi, 3000 * np.e], None, "no grid"),
        ([100, np.nan], 5, "position 1 is nan"),
        (["a"], 5, "must be numbers"),
        ([[5, 10]], 5, "flat list"),
        ([5, 10], 0, "tick_size is 0"),
    ],
)
def test_bad_prices(prices, tick, message):
    with pytest.raises(ValueError, match=message):
        market_movements(prices, tick)


def test_session_accounts_for_every_row():
    # The minor contract has less volume, though the most of it outside the hours.
    session = make_session(
        DAY,
        np.r_[32399, TIMES, 54601, [40000] * 12],
        np.r_[500, PRICES, 500, [900] * 12],
        volumes=[999] + [2] * 11 + [999] + [1] * 12,
        contracts=["Jun"] + ["Mar"] * 11 + ["Jun"] * 13,
        dropped={"strategy legs": 3},
    )
    assert session.contract == "Mar"
    assert session.dropped == {
        "strategy legs": 3,
        "outside hours": 2,
        "other contracts": 12,
        "price unchanged": 3,
        "bid-ask bounce": 4,
    }
    assert session.prices.tolist() == PRICES
    assert session.trade_times.tolist() == (TIMES - 32400).tolist()
    events = session.events
    assert (events.window, events.resolution, events.label) == ((0, 22200), 1, "2016-01-04")
    assert events.origin == np.datetime64("2016-01-04T09:00")
    assert np.abs(events.times - session.trade_times[session.kept]).max() <= 0.5
    assert events.times[-1] <= 22200


def test_jitter_depends_on_seed_and_date_alone():
    def times(date, seed):
        return make_session(date, TIMES, PRICES, seed=seed).events.times.tolist()

    assert times(DAY, 1) == times(DAY, 1) != times(DAY, 2)
    assert times(DAY, 1) != times(DAY + datetime.timedelta(1), 1)
    assert times(DAY, np.random.default_rng(3)) == times(DAY, np.random.default_rng(3))


def test_jitter_fills_the_clock_step():
    stamps = 32500 + np.arange(4000) * 3 + np.arange(4000) % 2
    session = make_session(DAY, stamps, np.arange(4000))
    noise = session.events.times - session.trade_times[session.kept]
    assert np.quantile(noise, [0, 0.25, 0.75, 1]) == pytest.approx(
        [-0.5, -0.25, 0.25, 0.5], abs=0.03
    )


@pytest.mark.parametrize(("step", "expected"), [(0.001, 0.001), (1e-6, 1e-6), (5, 1), (60, 60)])
def test_resolution_is_inferred(step, expected):
    session = make_session(DAY, 50040 + step * np.array([0, 3, 4, 9, 11]), [1, 2, 3, 4, 5])
    assert session.events.resolution == pytest.approx(expected)


@pytest.mark.parametrize("stamp", [32400, 54000.123456789, 54600])
def test_a_burst_within_one_nanosecond_keeps_every_event(stamp):
    session = make_session(DAY, np.full(500, stamp), np.arange(500), resolution=1e-9)
    assert len(session.events) == 498
    assert session.events.times == pytest.approx(stamp - 32400, abs=1e-8)


def test_a_stray_price_makes_the_inferred_tick_doubtful():
    prices = np.r_[np.tile([20.01, 20.02], 50), 20.0151]
    with pytest.warns(DataWarning, match="inferred tick 0.0001, but most move in steps of 0.01"):
        make_session(DAY, 33000 + np.arange(101), prices)


def test_synthetic_sessions_say_so_and_travel():
    session = make_session(DAY, TIMES, PRICES, synthetic=True, truth={"alpha": 0.4})
    copy = pickle.loads(pickle.dumps(session))
    assert "synthetic stand-in" in copy.events.label
    assert (copy.truth, copy.prices.tolist()) == ({"alpha": 0.4}, PRICES)
    with pytest.raises(dataclasses.FrozenInstanceError):
        session.contract = "other"


@pytest.mark.parametrize(
    "hours", [("24:00", "09:00"), ("9", "15"), "09:00", ("0:00", "24:01"), None]
)
def test_bad_hours(hours):
    with pytest.raises(ValueError, match="Give the opening and a later close"):
        make_session(DAY, TIMES, PRICES, hours=hours)


def test_too_few_movements():
    with pytest.raises(TooFewMovements, match="2016-01-04 has 0 movement"):
        make_session(DAY, TIMES, [100] * 11)


def test_import_needs_no_pandas():
    code = "import sys, hawkeslab.data.sessions; print('pandas' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
