import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from samples import ALPHA, BETA, CASES, MODELS, TRUTHS, WINDOW, case, day, fit_orders, fitted
from scipy.optimize import minimize

import hawkeslab as hl
from hawkeslab.course import coal_disasters
from hawkeslab.model.objective import Objective

pytestmark = pytest.mark.filterwarnings("ignore::hawkeslab.HawkesWarning")


def slopes(fit):
    """The evidence's slopes by log α, log β, log V and log μ_c, through the public function."""
    x, M = np.r_[fit.alpha, fit.beta, fit.V, fit.mu_c], fit.M

    def value(x):
        return hl.log_evidence(fit.events, alpha=x[:M], beta=x[M:-2], V=x[-2], mu_c=x[-1], m=fit.m)

    assert value(x) == pytest.approx(fit.log_evidence, abs=1e-5)
    return np.array([value(x * (1 + h)) - value(x * (1 - h)) for h in 1e-4 * np.eye(len(x))]) / 2e-4


@pytest.mark.parametrize("name", CASES)
def test_reaches_every_best_known_score(shared, name):
    events, reference = case(shared, name)
    for key, best in reference["best_known"].items():
        fit = hl.fit(events, MODELS[key.split("_")[0]], M=int(key[-1]))
        assert fit.converged
        assert fit.score > best["score"] - 0.1, key
    assert np.abs(slopes(hl.fit(events, M=2))).max() < 0.01


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("k", [25, 10])
def test_small_k_on_real_cases(shared, name, k):
    one, two = fit_orders(case(shared, name)[0], hl.BayesianSpline(k=k), M=2)
    assert -np.inf < one.log_evidence <= two.log_evidence + 1e-6
    assert two.converged or "did not converge" in str(two)
    assert np.isfinite(two.band(two.events.times)).all()


def test_retweets(shared):
    seconds = np.unique(pd.read_csv(shared / "real" / "retweets_niwa.csv")["unix_time"])
    fit = hl.fit(hl.Events((seconds - seconds[0]) / 60), hl.Constant(), M=1)
    assert_allclose(
        [fit.mu_c, *fit.alpha * fit.beta, *fit.beta], [0.06328, 0.07597, 0.07911], rtol=1e-3
    )
    assert_allclose(
        [*fit.standard_errors["mu"], *fit.standard_errors["beta"]], [0.01778, 0.00811], rtol=5e-3
    )


def test_earthquakes(shared):
    path = shared / "real" / "japanese-earthquakes.csv"
    fit = hl.fit(
        hl.read_events(path, unit="days", window=("2015-01-01", "2020-01-01")), hl.Constant(), M=1
    )
    found = [fit.mu_c, *fit.alpha * fit.beta, *fit.beta, fit.log_likelihood]
    assert_allclose(found, [1.9696, 1.0367, 2.5532, 1655.740], rtol=1e-3)


def test_gold_from_trades_to_the_shock(shared):
    (session,) = hl.read_sessions(
        shared / "real" / "gc_20131009_trade.zip", hours=("12:50", "19:00")
    )
    assert (len(session.prices), len(session.events)) == (35294, 8466)
    events, _ = case(shared, "gold_20131009")
    spline, linear = hl.fit(events, M=2), hl.fit(events, MODELS["linear"], M=2)
    assert spline.score >= max(-6868.0, linear.score + 200)
    for fit in (spline, hl.fit(session.events)):  # 18:00 is 18,600 s after 12:50
        assert fit.background(np.arange(18600, 18630)).max() > 10 * fit.background(18400)


@pytest.mark.parametrize(
    ("mu", "tolerance"), [(hl.UShape(middle=0.015, edge=0.105), 0.01), (hl.NewsShock(), 0.02)]
)
def test_the_branching_ratio_is_nearly_unbiased(mu, tolerance):
    fits = [hl.fit(hl.simulate(mu, 0.5, 1, WINDOW, seed=seed), M=1) for seed in range(100)]
    assert 1900 < np.mean([len(fit.events) for fit in fits]) < 2200
    assert abs(np.mean([fit.branching_ratio for fit in fits]) - 0.5) < tolerance


@pytest.mark.parametrize("truth", TRUTHS)
def test_converged_means_a_vanishing_gradient(truth):
    fit = fitted(truth=truth)
    assert fit.converged
    assert np.abs(slopes(fit)).max() < 0.01


def test_no_random_start_of_scipy_beats_the_search():
    fit, rng = fitted("constant", "news_shock", 3), np.random.default_rng(0)
    objective = Objective(fit.events, hl.Constant())

    def loss(x):
        point = objective.evaluate(x, None, 0)
        return -point.value, -point.gradient

    bounds = [(0, 2)] * 3 + [(-7, 9)] * 3 + [(1e-3, 2)]
    starts = [np.r_[0.2, 0.2, 0.2, rng.uniform(-6, 6, 3), 0.4] for _ in range(30)]
    best = -min(minimize(loss, x, jac=True, bounds=bounds).fun for x in starts)
    assert fit.estimate.point.value == pytest.approx(best, abs=1e-3)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("truth", TRUTHS)
def test_a_larger_M_is_never_worse(model, truth):
    fits = list(fit_orders(day(truth), MODELS[model], M=5))
    assert np.diff([fit.log_evidence or fit.log_likelihood for fit in fits]).min() > -1e-7
    assert all(fit.converged and (np.diff(fit.beta) <= 0).all() for fit in fits)
    assert fits[1].score == fitted(model, truth).score


@pytest.mark.parametrize(
    ("model", "extra"), [("spline", 2), ("walk", 2), ("linear", 13), ("constant", 1)]
)
def test_scores(model, extra):
    fit = fitted(model)
    assert fit.score == pytest.approx(
        (fit.log_evidence or fit.log_likelihood) - 4 - extra, abs=1e-7
    )


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(("scale", "origin"), [(1e-6, 0), (1e9, 0), (1, 1.7e9), (1, -5e4)])
def test_unit_and_origin_do_not_matter(model, scale, origin):
    fit = fitted(model)
    events = hl.Events(fit.events.times * scale + origin, np.multiply(WINDOW, scale) + origin)
    moved = hl.fit(events, hl.PiecewiseLinear(1800 * scale) if model == "linear" else MODELS[model])
    assert_allclose([moved.alpha, moved.beta * scale], [fit.alpha, fit.beta], rtol=1e-4)
    assert moved.score + len(events) * np.log(scale) == pytest.approx(fit.score, abs=1e-4)
    assert_allclose(
        np.multiply(moved.band(events.times), scale), fit.band(fit.events.times), rtol=1e-3
    )


AWKWARD = {
    "ten events": lambda t: t[:: len(t) // 10][:10],
    "twenty events": lambda t: t[:: len(t) // 20][:20],
    "Poisson": lambda t: np.random.default_rng(0).uniform(*WINDOW, 2000),
    "evenly spaced": lambda t: np.linspace(*WINDOW, 300),
    "an hour's gap": lambda t: t[(t < 9000) | (t > 12600)],
    "a near tie": lambda t: np.r_[t, t[500] + 1e-10],
    "one burst": lambda t: np.r_[t[::100], 5000 + t / 1e4],
}


@pytest.mark.parametrize(
    "model", [*MODELS.values(), hl.BayesianSpline(k=25), hl.BayesianSpline(k=10)]
)
@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_data(name, model):
    fit = hl.fit(hl.Events(AWKWARD[name](day().times), WINDOW), model)
    t = np.linspace(*WINDOW, 50)
    (low, high), (least, most) = fit.band(t), fit.branching_interval()
    if name in ("one burst", "an hour's gap"):  # the spline's evidence is then full of spikes
        assert fit.converged or "did not converge" in str(fit)
    else:
        assert fit.converged
    assert np.all((low <= fit.background(t)) & (fit.background(t) <= high) & np.isfinite(high))
    assert 0 <= least <= fit.branching_ratio < most
    assert "nan" not in str(fit)


def test_a_flat_background_is_an_answer():
    fit = hl.fit(hl.Events(np.linspace(*WINDOW, 500)), M=1)
    assert (fit.converged, fit.branching_ratio, fit.V) == (True, 0, pytest.approx(100 * 500**2))
    assert "flat" in str(fit)


def test_fixed_V_and_m_are_held():
    fit = hl.fit(day(), hl.BayesianSpline(V=50, m=17))
    assert (fit.V, fit.m, fit.standard_errors["V"]) == (50, 17, 0)
    assert np.abs(np.delete(slopes(fit), 4)).max() < 0.01


def test_max_timescale_bounds_the_kernel():
    assert 1 / fitted("constant", M=3).beta[-1] > 100
    assert 1 / hl.fit(day(), hl.Constant(), M=3, max_timescale=60).beta[-1] == pytest.approx(60)


@pytest.mark.parametrize("before", MODELS)
@pytest.mark.parametrize("M", [1, 2, 3])
def test_a_warm_start_from_any_fit(before, M):
    start = hl.fit(day(seed=2), MODELS[before], M=M, max_timescale=20)
    assert hl.fit(day(), start=start).score == pytest.approx(fitted().score, abs=1e-4)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"events": [1, 2, 3]}, "hl.Events"),
        ({"events": hl.Events(range(9))}, "Too few events: 9"),
    ],
)
def test_bad_events_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        hl.fit(**{"events": day()} | options)


def test_a_fit_imports_no_heavy_library():
    code = f"""import sys, hawkeslab as hl
hl.fit(hl.simulate(0.05, {ALPHA}, {BETA}, {WINDOW}, seed=1))
print(sorted(set(sys.modules) & set(["matplotlib", "pandas", "ipywidgets", "scipy.stats"])))"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


@pytest.mark.filterwarnings("ignore::hawkeslab.HawkesWarning")
def test_a_weak_component_finds_its_best_time_scale():
    coal = coal_disasters()
    best = max(hl.fit(coal, M=1, beta=beta).log_evidence for beta in np.geomspace(2, 500, 12))
    assert hl.fit(coal, M=1, max_timescale=0.5).log_evidence >= best - 1e-6
