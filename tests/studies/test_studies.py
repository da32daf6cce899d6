import base64
import dataclasses
import json
import re
from pathlib import Path

import joblib
import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import hawkeslab as hl
from hawkeslab.alerts import DataWarning, WindowWarning
from hawkeslab.inference.search import Search
from hawkeslab.market import write_jpx
from hawkeslab.studies import cache, saved, workers
from hawkeslab.studies.days import describe, pick_examples, portrait
from hawkeslab.studies.output import write_report

pytestmark = pytest.mark.filterwarnings("ignore::hawkeslab.HawkesWarning")
QUICK = {"n_jobs": 1, "other_k": [200], "cache": False, "progress": False}


@pytest.fixture(scope="module")
def sessions():
    return hl.stand_in(["2016-01-04", "2016-01-05", "2016-01-06", "2016-01-07"])


@pytest.fixture(scope="module")
def study(sessions):
    return hl.study(sessions, **QUICK)


@pytest.fixture
def fitted_days(monkeypatch):
    """The event counts of the days that are really fitted, and not taken from the cache."""
    seen = []
    real = workers.fit_numbered_day

    def fit_day(i, events, *rest):
        seen.append(len(events))
        return real(i, events, *rest)

    monkeypatch.setattr(workers, "fit_numbered_day", fit_day)
    return seen


def test_tables_are_averages_of_single_fits(sessions, study):
    def mean(name, model, M):
        return np.mean([getattr(hl.fit(s.events, model, M=M), name) for s in sessions])

    scores, by_k = study.scores(), study.scores_by_k()
    assert (list(scores.index), list(scores.columns)) == (
        ["CONST", "PL 2h", "PL 30min", "BCB"],
        [1, 2, 3, 4],
    )
    assert scores.max(axis=None) == by_k.max(axis=None) == 0
    spline = mean("score", hl.BayesianSpline(), 2)
    assert scores.loc["BCB", 2] - scores.loc["CONST", 3] == pytest.approx(
        spline - mean("score", hl.Constant(), 3)
    )
    assert by_k.loc[50, 2] - by_k.loc[200, 1] == pytest.approx(
        spline - mean("score", hl.BayesianSpline(k=200), 1)
    )
    assert study.branching_ratios().loc["PL 2h", 1] == pytest.approx(
        mean("branching_ratio", hl.PiecewiseLinear(7200), 1), abs=1e-6
    )
    assert len(study.fits) == 4 * 5 * 4


def test_ks_tests_and_calm_days(sessions, study):
    from scipy import stats

    row = study.ks_tests().loc["BCB"]
    p = [hl.fit(s.events, M=int(row["M"])).ks_test().pvalue for s in sessions]
    assert row["second-level p"] == pytest.approx(stats.kstest(p, "uniform").pvalue, rel=1e-3)
    wildest = max(sessions, key=lambda s: np.ptp(s.prices))
    assert list(study.days.index[~study.days["calm"]]) == [str(wildest.date)]
    assert set(study.calm_days()["days"]) == {3}


def assert_same(first, second):
    # The last of the six digits kept may round either way. The data fix the single components of a
    # large kernel less well than that, so those are compared through the score and the ratio.
    assert_frame_equal(
        *(s.fits.drop(columns=["alpha", "beta"]) for s in (first, second)), rtol=2e-5
    )


def test_the_same_for_any_n_jobs(sessions, study):
    assert_same(hl.study(sessions[::-1], **QUICK | {"n_jobs": 2}), study)


def test_on_a_dask_cluster(sessions, study):
    distributed = pytest.importorskip("distributed", reason="needs the dask extra")
    cluster = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with distributed.Client(**cluster) as client, joblib.parallel_config(backend="dask"):
        with distributed.get_task_stream(client) as stream:
            result = hl.study(sessions, **QUICK | {"n_jobs": -1})
        assert len(stream.data) >= len(sessions)
    assert_same(result, study)


def test_a_bad_day_is_reported_and_left_out(sessions, study):
    bad = dataclasses.replace(hl.stand_in("2016-01-08")[0], events=hl.Events([1, 2, 3], (0, 22200)))
    with pytest.warns(DataWarning, match="2016-01-08 is left out.*Too few"):
        result = hl.study([bad, *sessions], **QUICK)
    assert list(result.failures) == ["2016-01-08"]
    assert_frame_equal(result.scores(), study.scores())
    with pytest.raises(ValueError, match="No day could be fitted"):
        hl.study([bad], **QUICK)


def test_the_cache_resumes_and_heals(tmp_path, sessions, study, fitted_days, monkeypatch):
    options = QUICK | {"cache": tmp_path}
    hl.study(sessions[:3], **options)
    cut, edited, _ = sorted(tmp_path.iterdir())
    cut.write_bytes(cut.read_bytes()[:100])
    edited.write_bytes(edited.read_bytes().replace(b'"score": -', b'"score": ', 1))
    assert_frame_equal(hl.study(sessions, **options).fits, study.fits, check_exact=True)
    assert len(fitted_days) == 3 + 3
    hl.study(sessions, **options)
    assert len(fitted_days) == 6
    hl.study(sessions[:1], **options, max_timescale=60)
    monkeypatch.setattr(cache, "estimator_version", lambda: "another")
    hl.study(sessions[:1], **options)
    assert len(fitted_days) == 8


def test_an_interrupted_study_keeps_its_finished_days(tmp_path, sessions, fitted_days, monkeypatch):
    real = workers.fit_numbered_day

    def interrupt(*arguments):
        if len(fitted_days) == 2:
            raise KeyboardInterrupt
        return real(*arguments)

    monkeypatch.setattr(workers, "fit_numbered_day", interrupt)
    with pytest.raises(KeyboardInterrupt):
        hl.study(sessions, **QUICK | {"cache": tmp_path})
    assert len(list(tmp_path.iterdir())) == 2


def test_an_unwritable_cache_only_warns(tmp_path, sessions):
    (tmp_path / "file").touch()
    with pytest.warns(hl.HawkesWarning, match="cannot be resumed"):
        assert len(hl.study(sessions[:1], **QUICK | {"cache": tmp_path / "file"}).days) == 1


def test_save_and_load(tmp_path, study):
    path = tmp_path / "études" / "study.json"
    study.save(path)
    assert_frame_equal(hl.Study.load(path).fits, study.fits, check_exact=True)
    assert hl.Study.load(path)._content == study._content
    for text, message in [
        ('{"format": "hawkeslab-study", "version": 99}', "Upgrade"),
        ("[1", "damaged"),
        ('{"format": "hawkeslab-study", "version": 1}', "damaged"),
    ]:
        path.write_text(text, encoding="utf-8")
        with pytest.raises(ValueError, match=message):
            hl.Study.load(path)


def test_a_failed_save_leaves_the_old_file(tmp_path, study, monkeypatch):
    def full(descriptor):
        raise OSError("disk full")

    (tmp_path / "study.json").write_text("old", encoding="utf-8")
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(OSError, match="disk full"):
        study.save(tmp_path / "study.json")
    assert [path.read_text(encoding="utf-8") for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("version", [1, 2, 3, 4])
def test_a_study_saved_in_any_format_opens_whole(tmp_path, version):
    """These files stand for what users have stored. Never regenerate them."""
    path = Path(__file__).parents[1] / "stored" / f"study_format_{version}.json"
    study, raw = hl.Study.load(path), json.loads(path.read_text(encoding="utf-8"))
    assert raw["version"] == version
    assert study.fits["score"].tolist() == [fit["score"] for fit in raw["days"][0]["fits"]]
    for edge in ("opening_burst", "closing_burst"):  # the first two versions do not have these
        assert study.days[edge].tolist() == [raw["days"][0][edge] if version > 2 else None]
    page = write_report(study, tmp_path).read_text(encoding="utf-8")
    assert page.count("<img") == 4
    assert study.made["options"]["other_k"] == raw["settings"]["other_k"]
    if version > 3:
        assert "made by hawkeslab 0.3.0. The seed was 7." in page
    else:
        assert "a version that was not recorded. The seed was not recorded." in page


def test_the_newest_format_has_a_stored_file(study):
    path = Path(__file__).parents[1] / "stored" / f"study_format_{saved.VERSION}.json"
    stored, fresh = json.loads(path.read_text(encoding="utf-8")), json.loads(study.to_json())
    assert set(stored) == set(fresh)
    assert set(stored["days"][0]) == set(fresh["days"][0])


def test_leads_match_a_direct_computation(study):
    def daily_scores(model):
        rows = study.fits[study.fits["model"] == model]
        by_M = [rows.loc[rows["M"] == M, "score"].to_numpy() for M in (1, 2, 3, 4)]
        return max(by_M, key=np.mean)

    leads = study.leads()
    assert list(leads.index) == ["CONST", "PL 2h", "PL 30min"]
    for model in leads.index:
        lead = np.sort(daily_scores("BCB") - daily_scores(model))
        expected = {
            "mean": lead.mean(),
            "standard_error": lead.std(ddof=1) / 2,
            "median": (lead[1] + lead[2]) / 2,
            "share_won": np.sum(lead > 0) / 4,
            "without_best_day": lead[:3].mean(),
        }
        assert leads.loc[model].to_dict() == pytest.approx(expected)


def test_a_day_counts_the_events_of_a_burst_at_each_edge(sessions):
    steady = np.linspace(100, 22100, 1000)

    def bursts(*extra):
        events = hl.Events(np.sort([*steady, *extra]), (0, 22200))
        facts = describe(dataclasses.replace(sessions[0], events=events))
        return facts["opening_burst"], facts["closing_burst"]

    burst = np.linspace(0.1, 0.9, 15)
    assert bursts() == (0, 0)
    assert bursts(*burst) == (15, 0)
    assert bursts(*(22200 - burst)) == (0, 15)
    assert bursts(*(60 + burst)) == (0, 0)


def test_report(tmp_path, study):
    page = write_report(study, tmp_path).read_text(encoding="utf-8")
    pictures = re.findall(r'src="data:image/png;base64,([^"]+)"', page)
    assert [base64.b64decode(picture)[1:4] for picture in pictures] == [b"PNG"] * 5
    assert page.count("src=") == 5
    assert "href=" not in page
    assert "not from market data" in page
    table = pd.read_csv(tmp_path / "table1_scores.csv", index_col=0)
    assert set(table.pop("data")) == {"synthetic stand-in"}
    assert np.allclose(table, study.scores())


def test_users_text_stays_text(tmp_path, sessions):
    result = hl.study([dataclasses.replace(sessions[0], contract="=1+1")], **QUICK)
    result.failures["2016-01-09"] = "<script>"
    assert "<script>" not in write_report(result, tmp_path).read_text(encoding="utf-8")
    assert pd.read_csv(tmp_path / "days.csv")["contract"][0] == "'=1+1"


@pytest.mark.parametrize("number", [1, 4, 5, 6, 7])
def test_every_figure_says_that_it_is_synthetic(study, number):
    assert "synthetic stand-in" in study.figure(number).axes[0].get_title("left")


def test_refusals(sessions):
    for bad, message in [
        ([], "needs sessions"),
        ("folder", "needs sessions"),
        (sessions * 2, "2 times"),
    ]:
        with pytest.raises(ValueError, match=message):
            hl.study(bad)


def test_hours_that_open_too_early_are_reported(tmp_path):
    write_jpx(tmp_path, "2016-01-05")
    with pytest.warns(WindowWarning, match="1 of 1 days.*hours"):
        hl.study(hl.read_sessions(tmp_path, hours=("07:45", "15:10")), **QUICK)


def test_each_day_is_searched_once_and_a_cached_study_not_at_all(tmp_path, sessions, monkeypatch):
    searches, real = [], Search.nested_fits
    monkeypatch.setattr(Search, "nested_fits", lambda *a: searches.append(a) or real(*a))
    first, again = (hl.study(sessions[:2], **QUICK | {"cache": tmp_path}) for _ in range(2))
    assert len(searches) == 2 * 5
    assert again._content == first._content
    drawn, afresh = (
        day["models"]["BCB"]
        for day in (first._content["examples"][0], portrait(pick_examples(sessions[:2])[0]))
    )
    assert drawn["background"] == pytest.approx(afresh["background"])
