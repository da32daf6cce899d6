"""Each warning appears when it should, and following its advice helps."""

import re

import numpy as np
import pandas as pd
import pytest
from samples import WINDOW, case, day

import hawkeslab as hl
from hawkeslab import alerts

pytestmark = pytest.mark.filterwarnings("ignore::hawkeslab.HawkesWarning")


def said(fit, kind):
    return " ".join(str(doubt) for doubt in fit.warnings if isinstance(doubt, kind))


def richer(events):
    return hl.fit(events, hl.JumpWalk(), M="auto")


def test_too_regular_is_cured_by_taking_out_the_dead_time():
    free = hl.simulate(0.1, 0.4, 0.5, WINDOW, seed=1).times
    times = free + 3 * np.arange(len(free))
    fit = hl.fit(hl.Events(times))
    assert "too regular" in said(fit, alerts.MisfitWarning)
    assert "dead time" in said(fit, alerts.MisfitWarning)
    dead = 0.999 * np.diff(times).min()
    cured = hl.fit(hl.Events(times - dead * np.arange(len(times))))
    assert not said(cured, alerts.MisfitWarning)
    assert abs(cured.branching_ratio - 0.4) < 0.05 < abs(fit.branching_ratio - 0.4)


def test_too_bunched_is_cured_by_a_richer_model():
    events = hl.simulate(hl.NewsShock(), [0.3, 0.3], [100, 0.5], WINDOW, seed=1)
    message = said(hl.fit(events, hl.Constant(), M=1), alerts.MisfitWarning)
    assert "too bunched" in message
    assert 'hl.JumpWalk() with M="auto"' in message
    assert not said(richer(events), alerts.MisfitWarning)
    assert richer(events).branching_ratio == pytest.approx(0.6, abs=0.05)


def test_nudged_stamps_are_cured_by_jitter():
    stamps = np.round(hl.simulate(0.1, 0.5, 0.5, WINDOW, seed=1).times)
    nudged = stamps + 0.001 * pd.Series(stamps).groupby(stamps).cumcount().to_numpy()
    assert "nudged" in said(hl.fit(hl.Events(nudged)), alerts.MisfitWarning)
    cured = hl.fit(hl.Events(stamps, ties="jitter"), M=1)
    assert (cured.warnings, 1 / cured.beta[0]) == ([], pytest.approx(2, rel=0.2))


def test_dropped_ties_are_cured_by_jitter():
    stamps = np.round(hl.simulate(0.3, 0.5, 0.7, (0, 8000), seed=1).times)
    dropped, spread = (hl.fit(hl.Events(stamps, ties=ties), M=1) for ties in ("drop", "jitter"))
    assert 'ties="jitter"' in said(dropped, alerts.DataWarning)
    assert not said(spread, alerts.DataWarning)
    assert abs(spread.branching_ratio - 0.5) < 0.05 < 0.2 < abs(dropped.branching_ratio - 0.5)


def test_a_capped_time_scale_is_cured_by_lifting_the_cap():
    events = hl.simulate(0.05, 0.6, 0.1, WINDOW, seed=1)
    capped, free = hl.fit(events, M=1, max_timescale=2), hl.fit(events, M=1)
    assert "Leave the limit out" in said(capped, alerts.CappedTimescaleWarning)
    assert abs(free.branching_ratio - 0.6) < 0.05 < abs(capped.branching_ratio - 0.6)
    assert hl.fit(events, M=1, max_timescale=100).warnings == []


@pytest.mark.parametrize(
    ("M", "beta"), [(1, [30, 0.5]), (2, [1000, 30, 0.5]), (None, [1000, 30, 0.5])]
)
def test_a_missing_component_is_cured_by_auto(M, beta):
    events = hl.simulate(0.1, np.full(len(beta), 0.6 / len(beta)), beta, WINDOW, seed=1)
    small, auto = hl.fit(events, M=M), hl.fit(events, M="auto")
    assert 'M="auto"' in said(small, alerts.KernelSizeWarning)
    assert auto.warnings == []
    assert abs(auto.branching_ratio - 0.6) < 0.03 < 0.06 < abs(small.branching_ratio - 0.6)


@pytest.mark.parametrize(
    ("kind", "events", "options", "truth"),
    [
        (
            alerts.SlowKernelWarning,
            hl.simulate(hl.NewsShock(), 0.5, 1, WINDOW, seed=1),
            {"M": 2},
            0.5,
        ),
        (alerts.RivalOptimumWarning, day(), {"M": 3}, 0.41),
    ],
)
def test_an_unidentified_ratio_is_cured_by_analyse(kind, events, options, truth):
    fit, result = hl.fit(events, **options), hl.analyse(events)
    assert "hl.analyse" in said(fit, kind)
    assert abs(result.branching_ratio - truth) < 0.05 < abs(fit.branching_ratio - truth)
    assert result.branching_range[0] < truth < result.branching_range[1]


def test_an_explosive_ratio_is_bracketed_by_analyse():
    events = hl.simulate(lambda t: 0.01 * np.exp(t / 1500), 0.3, 5, (0, 8000), seed=1)
    assert "hl.analyse" in said(hl.fit(events, hl.Constant(), M=2), alerts.ExplosiveWarning)
    low, high = hl.analyse(events).branching_range
    assert 0.2 < low < 0.3 < high


@pytest.mark.parametrize("seed", range(5))
def test_a_swing_that_can_pay_its_penalty_is_never_silent(seed):
    events = hl.simulate(lambda t: 0.1 + 0.08 * np.sin(t / 500), 0, 1, WINDOW, seed=seed)
    assert said(hl.fit(events), alerts.SlowKernelWarning | alerts.RivalOptimumWarning)


def test_spikes_in_the_evidence_are_cured_by_the_walk(shared):
    events, _ = case(shared, "gold_20131008")
    spline, walk = hl.fit(events, M=3), hl.fit(events, hl.JumpWalk(), M=3)
    assert "hl.JumpWalk()" in said(spline, alerts.ConvergenceWarning | alerts.RivalOptimumWarning)
    assert walk.converged
    assert walk.score > spline.score


def test_no_advice_leads_to_a_silent_cap_on_the_retweets(shared):
    events = hl.read_events(shared / "real" / "retweets_niwa.csv", ties="jitter")
    assert "max_timescale" not in said(hl.fit(events, M=2), hl.HawkesWarning)
    assert said(
        hl.fit(events, hl.Constant(), M=1, max_timescale=200), alerts.CappedTimescaleWarning
    )


@pytest.mark.parametrize("dead_time", [0.5, 1, 2])
def test_a_short_dead_time_is_named_though_the_other_gaps_are_bunched(dead_time):
    heard = []
    for time in hl.simulate(0.05, 0.5, 1 / 8, WINDOW, seed=0).times:
        if not heard or time - heard[-1] > dead_time:
            heard.append(time)
    advice = said(hl.fit(hl.Events(heard), hl.Constant(), M=1), alerts.MisfitWarning)
    assert "too regular" in advice and "dead time" in advice


@pytest.mark.parametrize("wild", [-1e9, 1e8, 1e9])
def test_one_wild_time_is_pointed_out_and_cured_by_a_pause(wild):
    times = np.r_[day("news_shock").times, wild]
    result = hl.analyse(times)
    assert result.branching_range[0] < 0.41 < result.branching_range[1]
    assert re.search(r"Without it, the ratio is 0\.(3[6-9]|4[0-6])", result.verdict)
    (advice,) = re.findall(r"pauses=(\[.*?\])", said(result, alerts.WindowWarning))
    cured = hl.analyse(times, pauses=eval(advice))
    assert (cured.warnings, cured.branching_ratio) == ([], pytest.approx(0.41, abs=0.05))


@pytest.mark.parametrize(
    ("name", "ties", "advice"),
    [("ties_nudged_1ms.txt", "raise", "nudged"), ("whole_seconds.txt", "drop", "were dropped")],
)
def test_files_that_are_read_rightly_but_mislead_a_fit(shared, name, ties, advice):
    events = hl.read_events(shared / "inputs" / name, ties=ties)
    for result in (hl.fit(events), hl.fit(events, M=1), hl.analyse(events)):
        assert advice in said(result, hl.HawkesWarning)


def test_a_component_that_only_hides_a_shock_is_cured_by_the_walk():
    events = hl.simulate(hl.NewsShock(), 0.5, 1, WINDOW, seed=1)
    rigid = hl.fit(events, hl.Constant(), M=1)
    assert "hl.JumpWalk()" in said(rigid, alerts.KernelSizeWarning)
    assert abs(richer(events).branching_ratio - 0.5) < 0.05 < abs(rigid.branching_ratio - 0.5)


@pytest.mark.parametrize("M", [0, "auto"])
def test_a_fit_with_no_kernel_is_not_told_about_its_ratio(M):
    events = hl.simulate(lambda t: 1 + 100 * np.exp(-t / 5), 0, 1, (0, 100), seed=0)
    fit = hl.fit(events, hl.JumpWalk(), M=M)
    warning = said(fit, alerts.RivalOptimumWarning)
    assert fit.M == 0
    assert "triggering is not ruled out, although this fit has none" in warning
    assert "main shock. Quote" not in warning
    assert hl.analyse(events).branching_range[1] > 0.9
