"""The three residual tests: against SciPy and direct sums, and on faults that each should find."""

import numpy as np
import pytest
from samples import MODELS, WINDOW, day, fitted
from scipy import stats

import hawkeslab as hl
from hawkeslab.alerts import MisfitWarning
from hawkeslab.results.fit import quiet_fit


def test_against_direct_sums():
    fit = fitted("constant")
    t, end = fit.events.times, np.append(fit.events.times, WINDOW[1])
    age = np.maximum(np.subtract.outer(end, t), 0)
    kernel = sum(a * -np.expm1(-b * age).sum(1) for a, b in zip(fit.alpha, fit.beta, strict=True))
    compensator = fit.mu_c * end + kernel
    u = -np.expm1(-np.diff(compensator[:-1]))
    table = fit.diagnostics()
    assert list(table.index) == ["gaps", "times", "independence"]
    assert list(table.columns) == ["statistic", "pvalue"]
    for name, values in {"gaps": u, "times": compensator[:-1] / compensator[-1]}.items():
        assert tuple(table.loc[name]) == pytest.approx(tuple(stats.kstest(values, "uniform")))
    assert tuple(table.loc["gaps"]) == tuple(fit.ks_test())
    pearson = stats.pearsonr(u[:-1], u[1:])
    assert table.loc["independence", "statistic"] == pytest.approx(pearson.statistic, abs=1e-3)
    assert table.loc["independence", "pvalue"] == pytest.approx(pearson.pvalue, abs=0.03)


@pytest.mark.parametrize("model", MODELS)
def test_a_true_model_is_seldom_rejected(model):
    fits = (quiet_fit(day("flat", seed), MODELS[model], M=2) for seed in range(20))
    assert (sum(fit.diagnostics()["pvalue"] < 0.05 for fit in fits) <= 3).all()


def test_every_kind_of_fit_has_them():
    marked = hl.simulate(1, 0.2, 2, (0, 600), seed=1, marks=[0, 1, 2], gamma=0.5)
    paused = hl.Events(marked.times[(marked.times < 200) | (marked.times > 400)], (0, 600))
    streams = hl.simulate_streams({"a": 1, "b": 1}, [[0.2, 0], [0.4, 0.2]], 5, (0, 400), seed=1)
    rhythm = hl.simulate(lambda t: 2 + np.sin(t), 0.3, 9, (0, 400), seed=1)
    for fit in [
        quiet_fit(marked, hl.Constant(), kernel=hl.PowerLaw(), marks=True),
        quiet_fit(paused.with_pauses([(200, 400)]), hl.Constant()),
        quiet_fit(rhythm, hl.Constant(), cycle=2 * np.pi),
        hl.fit_streams(streams).fits["b"],
    ]:
        assert (fit.diagnostics()["pvalue"] > 0.01).all()
        assert len(fit.plot_diagnostics().axes) == 3


def test_the_times_find_a_stiff_background_that_the_gaps_miss_and_the_advice_helps():
    events = hl.simulate(hl.UShape(), 0.5, 1, WINDOW, seed=1)
    with pytest.warns(MisfitWarning, match="rescaled times.*hl.BayesianSpline"):
        p = hl.fit(events, hl.Constant(), M=1).diagnostics()["pvalue"]
    assert p["times"] < 1e-6 < 0.01 < p["gaps"]
    assert not hl.fit(events, hl.BayesianSpline(), M=1).warnings


def test_independence_finds_gaps_that_take_turns():
    gaps = np.sort(np.random.default_rng(0).exponential(size=(500, 2)), axis=1).ravel()
    events = hl.Events(np.cumsum(gaps))
    with pytest.warns(MisfitWarning, match="independence.*follow a long one"):
        result = hl.analyse(events)
    assert result.fit.diagnostics()["pvalue"].lt(0.01).tolist() == [False, False, True]
    assert "does not fit" in result.verdict


def test_the_authors_own_example(shared):
    """The manual of the first author's program, Hawkes_TDB, prints these values."""
    events = hl.Events(np.loadtxt(shared / "real" / "authors_sample.txt"), (0, 21600))
    fit = quiet_fit(events, None, M=2)
    assert (fit.alpha.round(2).tolist(), round(fit.log_evidence, 2)) == ([0.31, 0.27], 4715.65)
    assert fit.beta == pytest.approx([2.83, 0.21], abs=0.006)  # ours is 2.825
