"""The race in `analyse`, against the full search in which nothing is dropped."""

from contextlib import contextmanager

import numpy as np
import pytest
from numpy.testing import assert_allclose
from samples import day

import hawkeslab as hl
from hawkeslab.inference import tuning
from hawkeslab.inference.fitting import select_further, select_order
from hawkeslab.inference.local import Explored, LocalOptimiser
from hawkeslab.inference.race import Race
from hawkeslab.inference.starts import with_one_component
from hawkeslab.model.objective import Objective


def ten_days(depth):
    """A steep trend, which makes the raw counts show a daily rhythm even if `depth` is 0."""

    def rate(t):
        return 500 * np.exp(-t / 1.5) * (1 + depth * np.sin(2 * np.pi * t)) + 10

    return hl.simulate(rate, 0.4, 5000, (0, 10), seed=1, unit="days")


def three_time_scales():
    return hl.simulate(hl.UShape(), [0.2, 0.2, 0.2], [300, 10, 0.3], (0, 22200), seed=1)


RECORDS = {
    "flat": lambda: day("flat"),
    "U-shape": lambda: day("u_shape"),
    "news shock": lambda: day("news_shock"),
    "no cycle": lambda: ten_days(0),
    "a cycle": lambda: ten_days(0.5),
}


@pytest.mark.parametrize("kind", RECORDS)
def test_the_race_agrees_with_the_full_search(kind, monkeypatch):
    events = RECORDS[kind]()
    raced = hl.analyse(events)
    monkeypatch.setattr(tuning, "WORTH_A_FULL_SEARCH", np.inf)
    full = hl.analyse(events)
    assert raced.table["dropped_early"].any()
    assert not full.table["dropped_early"].any()
    assert raced.table["background"][0] == full.table["background"][0]
    assert raced.branching_ratio == pytest.approx(full.branching_ratio, abs=1e-3)
    assert_allclose(raced.branching_range, full.branching_range, atol=0.02)


def test_the_table_marks_each_kind_of_dropped_model():
    table = hl.analyse(day("news_shock")).table
    dropped = table[table["dropped_early"]]
    assert {"Bayesian spline", "Gaussian process", "switching"} <= set(dropped["background"])
    assert "power law" in set(dropped["kernel"])
    assert dropped["score"].max() < -tuning.WORTH_A_FULL_SEARCH
    kept = table[~table["dropped_early"]]
    assert {"constant", "jump walk"} <= set(kept["background"])


def test_the_spline_gets_a_third_component_if_the_kernel_has_one():
    table = hl.analyse(three_time_scales()).table
    spline = table[table["background"] == "Bayesian spline"].iloc[0]
    assert spline["M"] == 3
    assert not spline["dropped_early"]


def test_no_model_is_dropped_on_a_short_record():
    events = hl.simulate(hl.NewsShock(time=2000), 0.4, 1, (0, 4000), seed=1)
    table = hl.analyse(events).table
    assert table["score"].min() < -20
    assert not table["dropped_early"].any()


def test_a_false_cycle_is_dropped_and_progress_still_ends(monkeypatch):
    counts = []

    @contextmanager
    def counting(title, total):
        counts.append(total)
        yield lambda: counts.append(-1)

    monkeypatch.setattr("hawkeslab.inference.comparison.progress", counting)
    table = hl.analyse(ten_days(0)).table
    with_cycle = table[table["background"].str.contains("cycle")]
    assert set(with_cycle["background"]) == {"Bayesian spline + daily cycle"}
    assert with_cycle["dropped_early"].all()
    assert counts[0] == 16 and sum(counts) == 0


def test_a_true_cycle_gets_a_whole_round():
    table = hl.analyse(ten_days(0.5)).table
    assert table["background"][0].endswith("daily cycle")
    assert "constant + daily cycle" in set(table["background"])


def test_a_run_stops_early_only_if_it_cannot_catch_up():
    optimiser = LocalOptimiser(Objective(day(), hl.JumpWalk()))
    start = next(with_one_component(optimiser, []))
    whole = optimiser.run(start, 1e-3, Explored())

    def raced(lead):
        needed = whole.end.point.value + lead
        return optimiser.run(start, 1e-3, Explored(deficit=lambda point: needed - point.value))

    assert len(raced(100).path) < len(whole.path)
    assert raced(-1).end.point.value == whole.end.point.value


def test_with_no_rivals_nothing_has_lost():
    events = day()
    assert not Race(events, []).is_lost_by(hl.fit(events, hl.Constant(), M=0).estimate)


def test_a_search_that_goes_on_ends_like_one_that_never_stopped():
    objective = Objective(three_time_scales(), hl.BayesianSpline())
    stopped = select_order(objective, most=2)
    resumed, whole = select_further(stopped), select_order(objective)
    assert (stopped.size, resumed.size, whole.size) == (2, 3, 3)
    assert resumed.point.value == pytest.approx(whole.point.value, abs=1e-6)
