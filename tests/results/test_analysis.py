import json
import re
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from samples import WINDOW, day

import hawkeslab as hl
from hawkeslab import alerts
from hawkeslab.cli import main
from hawkeslab.events import wording

LOG = Path(__file__).parents[2] / "data" / "simulated_errors.csv"  # ratio 0.45, a shock at 15:30


@cache
def of_log():
    return hl.analyse(LOG)


def test_a_file_needs_no_options():
    result = of_log()
    assert result.branching_ratio == pytest.approx(0.45, abs=0.03)
    assert result.branching_range[0] < 0.45 < result.branching_range[1]
    assert re.search(r"200 were tied.*spread.*1 s", result.verdict)
    assert re.search(r"within about [78](\.\d)? s", result.verdict)
    assert re.search(r"up \d+-fold at 2024-03-05 15:(29|30)", result.verdict)
    assert "passes the three residual tests" in result.verdict
    assert hl.analyze is hl.analyse


def test_the_table_compares_backgrounds_and_sizes():
    table = of_log().table
    assert set(table["background"]) == {
        "constant",
        "Bayesian spline",
        "jump walk",
        "Gaussian process",
        "mean-reverting",
        "switching",
    }
    assert {0, 1, 2} <= set(table["M"])
    assert table["chosen"].tolist() == [True] + [False] * (len(table) - 1)
    assert (table["branching_ratio"][0], table["score"].max()) == (of_log().branching_ratio, 0)


@pytest.mark.parametrize("truth", ["flat", "u_shape", "news_shock"])
def test_is_right_and_its_range_holds(truth):
    results = [hl.analyse(day(truth, seed)) for seed in range(10)]
    ranges = np.array([result.branching_range for result in results])
    assert sum(abs(result.branching_ratio - 0.41) < 0.1 for result in results) >= 9
    assert np.sum((ranges[:, 0] < 0.41) & (ranges[:, 1] > 0.41)) >= 9
    assert np.median(np.diff(ranges)) < (0.6 if truth == "news_shock" else 0.3)


def test_a_swing_is_no_triggering():
    result = hl.analyse(hl.simulate(lambda t: 0.1 + 0.08 * np.sin(t / 500), 0, 1, WINDOW, seed=1))
    assert result.branching_range[1] < 0.15 and result.fit.model == hl.GaussianProcess()


def test_overwhelming_evidence_gives_a_narrow_range():
    low, high = hl.analyse(hl.simulate(1, 0.9, 2, (0, 200), seed=1)).branching_range
    assert 0.8 < low < 0.9 < high < 1


def test_weak_evidence_leads_with_that_and_gives_both_readings():
    result = hl.analyse(hl.simulate(0.03, 0.7, 1 / 150, WINDOW, seed=1))
    assert result.branching_range[0] == 0 and result.branching_range[1] > 0.7
    assert result.verdict.startswith("Triggering: These data cannot tell")
    assert re.search("also be read as 0.*Quote the range, not", result.verdict, re.DOTALL)


def test_progress_counts_every_model_of_its_total(monkeypatch):
    counts = []

    @contextmanager
    def counting(title, total):
        counts.append(total)
        yield lambda: counts.append(-1)

    monkeypatch.setattr("hawkeslab.inference.comparison.progress", counting)
    rate = lambda t: 20 + 15 * np.sin(2 * np.pi * t)  # noqa: E731
    hl.analyse(hl.simulate(rate, 0, 1, (0, 30), seed=1, unit="days", marks=[1, 2], gamma=0))
    assert counts[0] == 24 and sum(counts) == 0


def test_no_triggering():
    result = hl.analyse(hl.simulate(hl.NewsShock(), 0, 1, WINDOW, seed=3))
    assert result.branching_ratio == 0
    assert "no triggering" in result.verdict.lower()
    assert re.search(r"up \d+-fold at t = 11,10\d", result.verdict)


def test_a_misfit_is_told_and_warned_of():
    with pytest.warns(alerts.MisfitWarning):
        result = hl.analyse(np.cumsum(np.random.default_rng(0).gamma(3, 1, 1000)))
    assert re.search("does not fit.*too regular", result.verdict)


def test_the_bootstrap_catches_what_the_plain_test_lets_pass():
    results = (
        hl.analyse(np.cumsum(np.random.default_rng(s).gamma(1.15, 1, 800))) for s in range(20)
    )
    assert any(r.fit.ks_test().pvalue > 0.05 and "doubtfully" in r.verdict for r in results)


def test_the_unit_changes_nothing_that_is_said():
    def told(result):
        return result.verdict.splitlines()[:3]

    in_days = hl.analyse(LOG, unit="days")
    assert told(in_days) == told(of_log())
    assert_allclose(in_days.branching_range, of_log().branching_range, atol=1e-3)


@pytest.mark.parametrize("wrap", [np.array, list, pd.Series, pd.DatetimeIndex])
def test_times_in_memory(wrap):
    stamps = pd.to_datetime(pd.read_csv(LOG)["time"]).tolist()
    assert hl.analyse(wrap(stamps)).branching_ratio == pytest.approx(of_log().branching_ratio)


def test_the_picture_shows_the_ratio_against_the_longest_time_scale():
    figure = hl.analyse(hl.simulate(0.1, [0.3, 0.3], [30, 0.2], WINDOW, seed=1, unit="s")).plot()
    for line in figure.axes[1].lines[1:]:
        caps, ratios = line.get_data()
        assert_allclose(np.interp([0.1, 10], caps, ratios), [0.31, 0.6], atol=0.06)
    assert "10 s" in [label.get_text() for label in figure.axes[1].get_xticklabels()]


def test_the_report_is_one_page_and_users_text_stays_text(tmp_path):
    events = hl.Events(day("news_shock").times, WINDOW, label="<script>$x^$", unit="<i>")
    page = hl.analyse(events).save(tmp_path / "é" / "report.html").read_text(encoding="utf-8")
    assert not re.search("<script>|<i>|href=|http", re.sub("base64,[^>]+", "", page))
    assert page.count("src=") == page.count('src="data:image/png') == 1
    assert "<h2>Jumps</h2>" in page


def test_the_command(tmp_path, capsys):
    assert main(["analyse", str(LOG)]) == 0
    assert capsys.readouterr().out.strip() == of_log().verdict
    assert main(["analyse", str(LOG), "--json", "--out", str(tmp_path / "r.html")]) == 0
    values = json.loads(capsys.readouterr().out)
    assert values["branching_range"] == list(of_log().branching_range)
    assert values["fit"]["jumps"] == of_log().fit.jumps().to_dict("records")
    assert "simulated_errors.csv" in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_refusals(tmp_path):
    with pytest.raises(ValueError, match="unit= is for reading"):
        hl.analyse(day(), unit="s")
    with pytest.raises(ValueError, match="Too few"):
        hl.analyse([1, 2, 3])
    with pytest.raises(ValueError, match=r"\.html"):
        of_log().save(tmp_path / "events.csv")


@pytest.mark.parametrize(
    ("unit", "span", "text"),
    [
        ("s", 0.04, "40 ms"),
        ("s", 7200, "2 hours"),
        ("days", 0.01, "14 minutes"),
        ("", 3, "3 time units"),
        ("years", 1, "1 year"),
    ],
)
def test_lengths_read_as_a_person_would_say_them(unit, span, text):
    assert wording.length(hl.Events([0, 1], unit=unit), span) == text


def test_years_are_plotted_as_dates_and_clock_times_told_as_such():
    seconds = np.sort(np.random.default_rng(0).integers(0, 5 * 365 * 86400, 300))
    result = hl.analyse(np.datetime64("2015-01-01T00:00:00") + seconds)
    ax = result.plot().axes[0]
    labels = dict(zip((x.get_text() for x in ax.get_xticklabels()), ax.get_xticks(), strict=True))
    assert labels["2016"] == pytest.approx(365 * 86400 - seconds[0])
    assert ax.get_ylabel() == "events per year"
    assert wording.moment(hl.read_events(b"time\n09:00:00\n11:30:00\n"), 34200) == "09:30:00"
