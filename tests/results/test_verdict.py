"""The verdict claims no more than the data show, and awkward records still get one."""

import re
from functools import cache

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import hawkeslab as hl
from hawkeslab import alerts
from hawkeslab.cli import main
from hawkeslab.inference import factors
from hawkeslab.inference.diagnostics import KSTest
from hawkeslab.inference.jumps import split_off_bursts
from hawkeslab.model.backgrounds.gaussian_process import GaussianTerm
from hawkeslab.model.backgrounds.linear import LinearTerm
from hawkeslab.model.backgrounds.spline import SplineTerm
from hawkeslab.model.objective import Objective
from hawkeslab.results import verdict

pytestmark = pytest.mark.filterwarnings("ignore::hawkeslab.HawkesWarning")
DAY = 86400


@cache
def plain():
    return hl.simulate(0.1, 0.5, 2, (0, 5000), seed=1)


def run(capsys, path, *flags):
    assert main(["analyse", str(path), *flags]) == 0
    return capsys.readouterr().out


def fail(*arguments):
    raise ValueError("The model could not be evaluated from any start.")


@pytest.mark.parametrize(
    ("term", "left_out"),
    [
        (GaussianTerm, "1 of 8 models, which failed: Gaussian process."),
        (SplineTerm, "1 of 8 models, which failed: Bayesian spline."),
        (LinearTerm, "2 of 8 models, which failed: constant."),  # with each of two kernels
    ],
)
def test_a_model_that_fails_is_left_out_and_counted(term, left_out, monkeypatch, tmp_path):
    monkeypatch.setattr(term, "evaluate", fail)
    result = hl.analyse(plain())
    assert f"The comparison leaves out {left_out}" in result.verdict
    assert result.table["background"].nunique() == 5
    assert result.branching_ratio == pytest.approx(0.5, abs=0.05)
    assert left_out in result.save(tmp_path / "report.html").read_text(encoding="utf-8")


def test_if_every_model_fails_there_is_no_verdict(monkeypatch):
    monkeypatch.setattr(Objective, "evaluate", fail)
    with pytest.raises(ValueError, match="No model could be fitted"):
        hl.analyse(plain())


def test_a_failed_refit_does_not_lose_the_cycle(monkeypatch):
    def wave(t):
        return 0.1 + 0.08 * np.sin(2 * np.pi * t / 100)

    monkeypatch.setattr(factors, "refit", fail)
    result = hl.analyse(hl.simulate(wave, 0.3, 2, (0, 8000), seed=1), cycle=100)
    assert "leaves out" not in result.verdict
    assert result.branching_ratio == pytest.approx(0.3, abs=0.05)


def test_a_catalogue_with_huge_jumps_gets_a_verdict(shared):
    result = hl.analyse(shared / "inputs" / "failing" / "catalogue_stops_analyse.csv")
    low, high = result.branching_range
    assert 0.5 < low < result.branching_ratio <= high == 1


def test_a_clock_of_whole_years_cannot_rule_triggering_out():
    years = 2031 + np.floor(hl.simulate(115, 0.6, 100, (0, 5), seed=1).times)
    result = hl.analyse(years)
    low, high = result.branching_range
    assert low == 0 and high > 0.6
    assert re.match("Triggering: These data cannot tell.*clock is too coarse", result.verdict)
    with pytest.warns(alerts.ResolutionWarning, match="too coarse to rule triggering out"):
        hl.fit(result.fit.events, M="auto")


@pytest.mark.parametrize("ratio", [0.0, 0.6])
def test_many_coarse_steps_bound_the_ratio_by_their_scatter(ratio):
    times = hl.simulate(10 * (1 - ratio), ratio, 1000, (0, 300), seed=1).times
    high = hl.analyse(np.floor(times)).branching_range[1]
    assert ratio <= high < ratio + 0.25


@pytest.mark.parametrize("column", ["Mag", "magnitude", "mag_ml", "Size (m)"])
def test_a_column_of_sizes_is_named(column, tmp_path, capsys):
    times = plain().times[:200]
    sizes = 4 + np.random.default_rng(0).exponential(0.4, 200)
    path = tmp_path / "events.csv"
    pd.DataFrame({"time": times, column: sizes}).to_csv(path, index=False)
    said = run(capsys, path)
    assert re.search(f"--marks ['\"]?{re.escape(column)}", said)
    assert "--marks" not in run(capsys, path, "--marks", column)


def test_main_shocks_that_pass_for_jumps_widen_the_range(tmp_path):
    pool = np.r_[4 + np.random.default_rng(0).exponential(0.3, 299), 8]
    law = hl.PowerLaw(0.004, 0.05, 1.5)
    quakes = hl.simulate(1, window=(0, 700), kernel=law, marks=pool, gamma=2.0, seed=1)
    path = tmp_path / "quakes.csv"
    pd.DataFrame({"time": quakes.times, "Mag": quakes.marks}).to_csv(path, index=False)
    result = hl.analyse(path)
    assert result.branching_range[1] == 1
    assert "sizes that were not used" in result.verdict
    assert 'pass marks="Mag"' in result.verdict


def test_ten_minutes_a_day_get_a_report(tmp_path, capsys):
    seconds = np.random.default_rng(0).uniform(0, 600, (60, 10)) + DAY * np.arange(60)[:, None]
    stamps = np.datetime64("2024-01-01T09:00") + (1000 * np.sort(seconds.ravel())).astype("m8[ms]")
    path, page = tmp_path / "calls.csv", tmp_path / "report.html"
    pd.DataFrame({"time": stamps}).to_csv(path, index=False)
    said = run(capsys, path, "--pause", "09:10", "09:00", "--out", str(page))
    assert "No triggering" in said
    assert "steady, at about 60 per hour" in said
    assert "<img" in page.read_text(encoding="utf-8")


def test_rates_peaks_and_pictures_cover_the_open_hours_alone():
    def rush(t):
        return 0.012 + 0.035 * np.exp(-t / 3500)

    days = [hl.simulate(rush, 0.3, 0.05, (0, 17880), seed=i).times + DAY * i for i in range(10)]
    nights = [(DAY * i + 17880, DAY * (i + 1)) for i in range(9)]
    result = hl.analyse(hl.Events(np.concatenate(days), (0, 795480), unit="s", pauses=nights))
    rate = re.search(r"steady, at about (\d+) per hour", result.verdict)[1]
    assert float(rate) == pytest.approx(3600 * rush(np.arange(17880)).mean(), rel=0.1)
    lowest, highest = re.findall(r"around ([\d.]+) (hours|minutes) into it", result.verdict)
    assert lowest[1] == "hours" and 3 < float(lowest[0]) < 5
    assert highest[1] == "minutes" and float(highest[0]) < 30

    drawn, edges, _ = hl.plots.cycle(result.fit).patches[-1].get_data()
    assert np.isfinite(drawn[edges[1:] < 17880]).all()
    assert np.isnan(drawn[edges[:-1] > 17880]).all()


def test_a_cycle_that_is_cut_by_nights_is_not_taken_for_triggering():
    def wave(t):
        return 0.004 * (1 + 0.8 * np.sin(2 * np.pi * t / DAY))

    t = hl.simulate(wave, 0.3, 1 / 20, (0, 10 * DAY), seed=2).times
    nights = [(DAY * i + 30000, DAY * (i + 1)) for i in range(10)]
    result = hl.analyse(hl.Events(t[t % DAY < 30000], (0, 10 * DAY), unit="s", pauses=nights))
    assert result.fit.cycle.name == "daily"
    assert result.branching_ratio == pytest.approx(0.3, abs=0.05)


def test_an_outbreak_that_passes_for_a_rising_background_is_warned_of():
    with pytest.warns(alerts.RivalOptimumWarning, match="An outbreak, with a branching ratio of 1"):
        fit = hl.fit(hl.simulate(0.5, 1.3, 1, (0, 17), seed=6))
    assert fit.branching_ratio < 1
    assert hl.fit(plain()).warnings == []


@pytest.mark.parametrize("offset", [0.5, 0.25])
def test_stamps_in_the_middle_of_their_step_are_left_alone(offset):
    stamps = np.floor(hl.simulate(0.3, 0.5, 0.5, (0, 3000), seed=1).times) + offset
    result = hl.analyse(stamps)
    assert "rounded" not in result.verdict
    assert np.abs(result.fit.events.times - stamps).max() <= 0.5
    assert result.branching_ratio == pytest.approx(0.5, abs=0.05)


def test_a_rise_that_is_undone_within_seconds_is_one_burst(tmp_path):
    rng = np.random.default_rng(0)
    steady = np.r_[rng.uniform(0, 10_000, 500), rng.uniform(10_000, 12_000, 1000)]
    times = np.sort([*steady, *rng.uniform(5000, 5002, 60)])
    result = hl.analyse(hl.Events(times, (0, 12_000), unit="s"))
    (jump,), (burst,) = split_off_bursts(result.fit.estimate)
    assert (jump.time, jump.factor) == (pytest.approx(10_000, abs=20), pytest.approx(10, rel=0.3))
    assert_allclose([burst.time, burst.end], [5000, 5002], atol=0.2)

    assert re.search(r"It had 1 brief burst: 60 events in (1\.9|2) s, at t = 5,000", result.verdict)
    assert result.verdict.count("-fold") == 1
    summary = str(result.fit)
    assert "1 likely and 1 brief burst" in summary
    typical = re.search(r"typical rate +([\d.]+)", summary)[1]
    assert float(typical) == pytest.approx(0.05, rel=0.15)
    page = result.save(tmp_path / "report.html").read_text(encoding="utf-8")
    assert re.findall(r"<td>(rise|fall|burst)", page) == ["burst", "rise"]


@pytest.mark.parametrize(
    ("unit", "shortest"),
    [("s", "20 s"), ("minutes", "20 minutes"), ("days", "20 days"), ("", "20 time units")],
)
def test_the_shortest_time_scale_is_given_in_the_users_unit(unit, shortest):
    times = np.sort(np.random.default_rng(0).uniform(0, 200, 50))  # the mean gap is 4
    said = hl.analyse(hl.Events(times, (0, 200), unit=unit)).verdict
    assert f"takes at least {shortest} to change, so any clustering that is faster counts" in said


def test_time_in_a_pause_does_not_lengthen_it():
    times = np.sort(np.random.default_rng(0).uniform(0, 200, 50))
    events = hl.Events(times, (0, 1000), unit="s", pauses=[(200, 1000)])
    assert "takes at least 20 s to change" in hl.analyse(events).verdict


def words_in(figure):
    texts = [text.get_text() for text in figure.findobj(lambda part: hasattr(part, "get_text"))]
    return "\n".join(texts)


def test_no_single_ratio_is_offered_when_the_data_cannot_tell():
    result = hl.analyse(hl.simulate(0.03, 0.7, 1 / 150, (0, 22200), seed=1))
    low, high = result.branching_range
    assert high - low > 0.5

    words = words_in(result.plot())
    assert "the data cannot tell" in words
    assert "one possible background" in words
    assert not re.search("answer|estimate:", words)
    assert "branching ratio not determined" in words_in(result.fit.plot())
    assert f"the data cannot tell: anything from {low:.2f} to {high:.2f}" in str(result.fit)
    assert "95%:" not in str(result.fit)
    assert re.findall(r"\d\.\d\d", result.verdict.splitlines()[0]) == [f"{low:.2f}", f"{high:.2f}"]


def test_one_is_offered_when_they_can():
    result = hl.analyse(plain())
    assert f"estimate: {result.branching_ratio:.2f}" in words_in(result.plot())
    assert f"{result.branching_ratio:.3f} (95%:" in str(result.fit)
    assert not re.search("cannot tell|leaves out", result.verdict)


def test_a_tripled_p_value_is_explained():
    def said(least):
        pvalues = {"gaps": least, "times": 0.5, "independence": 0.9}
        tests = {name: KSTest(0.0, p) for name, p in pvalues.items()}
        return verdict.about_fit(hl.fit(plain(), hl.Constant(), M=1).estimate, tests, 0)

    assert re.search(r"passes.*gaps p = 0\.02.*the least p is tripled, to 0\.06\.", said(0.02))
    assert "tripled" not in said(0.4)
