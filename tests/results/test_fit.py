"""What a fit says about itself: curves, intervals, tests, summaries and warnings."""

import copy
import json
import pickle
import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose
from samples import MODELS, REVERTING, TRUTHS, WINDOW, case, day, fitted
from scipy import stats

import hawkeslab as hl
from hawkeslab import alerts, textbook
from hawkeslab.inference.replicates import replicate
from hawkeslab.numerics import optimise
from hawkeslab.results.fit import quiet_fit
from hawkeslab.summaries import as_json


@pytest.mark.parametrize("model", MODELS)
def test_intensity_residuals_and_ks(model):
    fit = fitted(model)
    t = fit.events.times
    assert_allclose(
        fit.intensity(t), fit.background(t) + textbook.excitation(t, fit.alpha, fit.beta, t)
    )
    edges = np.union1d(t, fit.estimate.curve.ceilings()[0])  # μ is straight between these
    areas = np.r_[0, np.cumsum(np.diff(edges) * fit.background(edges[:-1] + np.diff(edges) / 2))]
    total = areas[np.searchsorted(edges, t)] + textbook.triggered(t, fit.alpha, fit.beta, t)
    if model not in ("walk", *REVERTING):  # their residuals use the past alone
        assert_allclose(fit.residuals(), 1 - np.exp(-np.diff(total)), atol=1e-9)
    assert_allclose(fit.estimate.integrals()[1:-1], np.diff(total), atol=1e-9)
    assert_allclose(fit.ks_test(), stats.kstest(fit.residuals(), "uniform")[:2])


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("t", [5.0, [], [[0, 22200], [3, 4]]])
def test_curves_keep_the_shape_of_t(model, t):
    fit = fitted(model)
    for values in (fit.background(t), fit.intensity(t), *fit.band(t), fit.endogenous_share(t)):
        assert np.shape(values) == np.shape(t)


@pytest.mark.parametrize("t", [-1, 22201, np.nan])
def test_no_curve_outside_the_window(t):
    with pytest.raises(ValueError, match="outside the window"):
        fitted().background(t)


@pytest.mark.parametrize(
    ("model", "truth"),
    [*(("spline", truth) for truth in TRUTHS), ("linear", "u_shape"), ("constant", "flat")],
)
def test_intervals_cover(model, truth):
    t, bands, ratios = np.linspace(*WINDOW, 200), [], []
    for seed in range(200):
        fit = quiet_fit(day(truth, seed), MODELS[model], M=2)
        (low, high), (least, most) = fit.band(t), fit.branching_interval()
        bands.append((low <= TRUTHS[truth](t)) & (TRUTHS[truth](t) <= high))
        ratios.append(least <= 0.41 <= most)
    assert 0.90 <= np.mean(bands) <= 0.995
    assert 0.88 <= np.mean(ratios) <= 0.99


def test_level():
    widths = [np.ptp(fitted().branching_interval(level=level)) for level in (0.6827, 0.9545)]
    assert_allclose(
        widths, np.array([2, 4]) * fitted().standard_errors["branching_ratio"], rtol=1e-3
    )
    with pytest.raises(ValueError, match="level is 95"):
        fitted().band(0, level=95)


def test_the_bootstrap_makes_p_values_uniform():
    fits = [
        quiet_fit(hl.simulate(0.1, 0.5, 1, (0, 2000), seed=s), hl.Constant(), M=1)
        for s in range(60)
    ]
    corrected = [fit.ks_test(bootstrap=49, seed=i).pvalue for i, fit in enumerate(fits)]
    assert np.mean([fit.ks_test().pvalue for fit in fits]) > 0.7
    assert stats.kstest(corrected, "uniform").pvalue > 0.05


@pytest.mark.parametrize("model", MODELS)
def test_the_bootstrap_is_seeded_and_rejects_a_wrong_kernel(model):
    fit = quiet_fit(
        hl.Events(np.cumsum(np.random.default_rng(0).gamma(3, 9, 300))), MODELS[model], M=1
    )
    assert fit.ks_test(bootstrap=19, seed=1).pvalue == 0.05
    assert fitted(model).ks_test(bootstrap=9, seed=1) == fitted(model).ks_test(bootstrap=9, seed=1)


def test_text_html_json_and_pickle():
    fit = hl.fit(hl.Events(day().times, WINDOW, label="<script>", unit="<b>"))
    for text in (str(fit), fit.summary(), fit._repr_html_()):
        assert f"{fit.branching_ratio:.3f}" in text
    assert "<script>" in str(fit)
    assert "&lt;script&gt;" in fit._repr_html_()
    assert "<script>" not in fit._repr_html_()
    values = json.loads(as_json(fit))
    assert all(hasattr(fit, key) for key in values)
    assert (values["alpha"], values["score"]) == (fit.alpha.tolist(), fit.score)
    assert str(pickle.loads(pickle.dumps(fit))) == str(fit)


def warned(kind, events, *args, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        fit = hl.fit(events, *args, **options)
    (found,) = [warning for warning in caught if warning.category is kind]
    assert found.filename == __file__
    assert str(found.message) in str(fit)
    return fit, str(found.message)


def test_warns_of_a_slow_component():
    fit, message = warned(alerts.SlowKernelWarning, day(), hl.Constant(), M=3)
    assert f"Without the slow part it is {fit.alpha[:2].sum():.2f}" in message
    assert "hl.analyse" in message


def test_warns_of_a_close_rival():
    fit, message = warned(alerts.RivalOptimumWarning, day(), M=3)
    rival = next(r for r in fit.rivals if abs(r.branching_ratio - fit.branching_ratio) > 0.15)
    assert fit.score - 5 < rival.score <= fit.score
    assert f"{rival.branching_ratio:.2f}" in message
    assert "close rival" in str(fit)


def test_warns_of_an_explosive_ratio():
    fit, _ = warned(
        alerts.ExplosiveWarning, hl.simulate(1, 1.3, 1, (0, 18), seed=1), hl.Constant(), M=1
    )
    assert fit.branching_ratio == pytest.approx(1.3, abs=0.2)


def test_warns_of_a_time_scale_under_the_clock():
    stamps = np.round(hl.simulate(0.05, 0.5, 5, WINDOW, seed=1).times)
    _, message = warned(alerts.ResolutionWarning, hl.Events(stamps, WINDOW, ties="jitter"), M=1)
    assert "resolution of 1" in message


def test_warns_of_a_wide_window():
    assert "span only 10%" in warned(alerts.WindowWarning, hl.Events(day().times, (0, 222000)))[1]


def test_warns_when_the_run_is_cut_short(monkeypatch):
    monkeypatch.setattr(optimise, "MAX_STEPS", 1)
    assert not warned(alerts.ConvergenceWarning, day())[0].converged


@pytest.mark.parametrize("truth", TRUTHS)
def test_no_warning_on_clean_simulations(truth):
    assert fitted(truth=truth).warnings == []


@pytest.mark.parametrize("name", TRUTHS)
def test_no_warning_on_the_simulated_cases(shared, name):
    assert quiet_fit(case(shared, name)[0], None, M=2).warnings == []


@pytest.mark.parametrize("model", MODELS)
def test_bootstrap_replicates_follow_the_fitted_background(model):
    fit, rng = fitted(model, "news_shock"), np.random.default_rng(0)
    inactive = fit.estimate.triggering._replace(alpha=0 * fit.alpha)
    barren = copy.copy(fit.estimate)
    barren.triggering = inactive
    times = np.concatenate([replicate(barren, rng).times for _ in range(50)])
    expected = 50 * fit.background(np.arange(0.05, 22200, 0.1)).reshape(74, -1).sum(axis=1) / 10
    assert np.abs((np.histogram(times, 74, WINDOW)[0] - expected) / np.sqrt(expected)).max() < 4
