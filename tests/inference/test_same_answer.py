"""The same events give the same answer in any unit, and a seed that matters is named."""

from functools import cache

import numpy as np
import pytest
from samples import MODELS, WINDOW, case

import hawkeslab as hl
from hawkeslab.inference.jitter import redrawn

pytestmark = pytest.mark.filterwarnings("ignore::hawkeslab.HawkesWarning")
SIZES = [1, 2, 3, "auto"]
CLOCKS = [(1 / 60, 0), (1000, 1.7e9)]  # a factor on the times, and a new origin


@cache
def bursty_stamps(seed=7):
    """Whole seconds. With this seed, several optima of the spline score nearly the same."""
    news = hl.NewsShock(time=2500, base=0.07, height=1.5, decay=150)
    return np.floor(hl.simulate(news, [0.45, 0.2], [1.5, 0.05], (0, 5000), seed=seed).times)


def spread(stamps, seed, window=(0, 5000)):
    return hl.Events(stamps, window, ties="jitter", resolution=1, seed=seed)


def assert_same_on_any_clock(times, window, model, M):
    usual = hl.fit(hl.Events(times, window), model, M=M)
    for scale, origin in CLOCKS:
        events = hl.Events(times * scale + origin, np.multiply(window, scale) + origin)
        fit = hl.fit(events, model, M=M)
        assert fit.M == usual.M
        assert fit.branching_ratio == pytest.approx(usual.branching_ratio, abs=1e-3)
        assert fit.score + len(times) * np.log(scale) == pytest.approx(usual.score, abs=0.01)


@pytest.mark.parametrize("model", ["spline", "walk", "reverting", "switching"])
@pytest.mark.parametrize("M", SIZES)
def test_the_clock_does_not_matter(model, M):
    assert_same_on_any_clock(spread(bursty_stamps(), 0).times, (0, 5000), MODELS[model], M)


@pytest.mark.parametrize("M", SIZES)
def test_nor_does_it_among_the_spikes_of_a_real_day(shared, M):
    events, _ = case(shared, "gold_20131009")
    assert_same_on_any_clock(events.times, WINDOW, hl.BayesianSpline(), M)


@pytest.mark.parametrize("model", ["smooth", "reverting"])
def test_nor_does_it_when_stamps_lie_on_the_edges_of_steps(model):
    stamps = np.unique(bursty_stamps())[:500]
    end = 1000 * np.ceil(stamps[-1] / 1000)  # a mean gap is then a whole number of seconds
    assert_same_on_any_clock(stamps, (0, end), MODELS[model], 1)


def names_the_seed(fit):
    return any("depends on the seed" in str(doubt) for doubt in fit.warnings)


def assert_every_moved_fit_warns(stamps, window, seeds):
    fits = [hl.fit(spread(stamps, seed, window)) for seed in seeds]
    ratios = [fit.branching_ratio for fit in fits]
    assert np.ptp(ratios) > 0.15
    for fit in fits:
        low, high = fit.branching_interval()
        assert names_the_seed(fit) or low <= min(ratios) <= max(ratios) <= high


def test_a_fit_that_the_seed_decides_says_so():
    assert_every_moved_fit_warns(bursty_stamps(), (0, 5000), range(6))
    with pytest.warns(hl.alerts.RivalOptimumWarning, match="This seed gives a branching ratio of"):
        hl.fit(spread(bursty_stamps(), 0))


def test_so_do_the_fits_of_two_third_party_records(shared):
    stamps = np.loadtxt(shared / "inputs" / "failing" / "bursty_stamps.txt")
    assert_every_moved_fit_warns(stamps, (0, 5000), range(10))
    stamps = np.floor(case(shared, "gold_20131008")[0].times)
    assert_every_moved_fit_warns(stamps, WINDOW, range(10))


def test_a_fit_that_no_seed_moves_does_not():
    fits = [hl.fit(spread(bursty_stamps(5), seed)) for seed in range(3)]
    assert np.ptp([fit.branching_ratio for fit in fits]) < 0.02
    assert not any(map(names_the_seed, fits))


def test_the_range_covers_what_other_seeds_give():
    stamps = np.floor(hl.simulate(0.2, 0.6, 0.12, (0, 1200), seed=3).times)
    results = [hl.analyse(spread(stamps, seed, (0, 1200))) for seed in range(2)]
    ratios = [result.branching_ratio for result in results]
    assert np.ptp(ratios) > 0.4
    for result in results:
        low, high = result.branching_range
        assert low <= min(ratios) and max(ratios) <= high
        assert "The seed with which tied events were spread decides" in result.verdict


def test_the_range_covers_both_optima_of_a_third_party_record(shared):
    stamps = np.loadtxt(shared / "inputs" / "failing" / "bursty_stamps.txt")
    low, high = hl.analyse(spread(stamps, 0)).branching_range
    for seed in range(4):
        assert low < hl.fit(spread(stamps, seed)).branching_ratio < high


def test_another_draw_keeps_each_event_in_its_step_and_with_its_mark():
    stamps = bursty_stamps()
    stamps = stamps[(stamps > 0) & (stamps < 5000)]
    events = hl.Events(stamps, (0, 5000), ties="jitter", resolution=1, marks=stamps)
    other = redrawn(events, 1)
    assert np.mean(np.abs(other.times - events.times)) > 0.1
    assert np.abs(other.times - other.marks).max() <= 0.5
