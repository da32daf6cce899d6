import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from samples import CASES, MODELS, case, day, fit_orders, fitted
from scipy import optimize, stats

import hawkeslab as hl
from hawkeslab import textbook
from hawkeslab.alerts import RivalOptimumWarning
from hawkeslab.model.backgrounds.spline import spline_count
from hawkeslab.model.kernels.triggering import Triggering
from hawkeslab.model.objective import Objective


@pytest.mark.filterwarnings("ignore::hawkeslab.alerts.RivalOptimumWarning")
@pytest.mark.parametrize("name", CASES)
def test_evidence_and_ks_match_the_reference(shared, name):
    events, reference = case(shared, name)
    at = reference["at"]
    alpha, beta = np.array(at["alpha"]), np.array(at["beta"])
    value = hl.log_evidence(events, alpha=alpha, beta=beta, V=at["V"], mu_c=at["mu_c"])
    assert value == pytest.approx(at["log_evidence"], abs=1e-4)

    objective = Objective(events, hl.BayesianSpline())
    gap = objective.timeline.mean_gap
    x = np.r_[alpha, np.log([*beta * gap, at["V"], at["mu_c"] * gap])]
    point = objective.background.modes(x, objective.kernel.response(x[:-2]), 1e-12)[0]
    integrals = objective.curve(point).integrals() + Triggering(events, alpha, beta).integrals()
    assert objective.background.m == reference["m"]
    assert_allclose(
        stats.kstest(-np.expm1(-integrals[1:-1]), "uniform").pvalue, at["ks_pvalue"], rtol=1e-3
    )


def test_a_better_second_mode_is_reported(shared):
    events, _ = case(shared, "gold_20131009")
    with pytest.warns(RivalOptimumWarning, match="-7614.9"):
        hl.log_evidence(events, alpha=[0.25, 0.15], beta=[2, 0.1], V=300, mu_c=0.1)


@given(st.integers(0, 2**32), st.integers(1, 4), st.integers(4, 15))
def test_evidence_matches_the_dense_formula(seed, M, m):
    rng = np.random.default_rng(seed)
    events = hl.simulate(hl.UShape(window=(50, 2050)), 0.4, 1, (50, 2050), seed=rng)
    values = {
        "alpha": rng.uniform(0, 0.6 / M, M),
        "beta": np.exp(rng.uniform(-3, 3, M)),
        "V": np.exp(rng.uniform(3, 12)),
        "mu_c": np.exp(rng.uniform(-4, -2)),
        "m": m,
    }
    assert hl.log_evidence(events, **values) == pytest.approx(
        textbook.log_evidence(events.elapsed, 2000, **values), abs=1e-6
    )


@pytest.mark.parametrize("model", MODELS)
@given(st.integers(0, 2**32), st.integers(1, 3))
def test_gradient_matches_finite_differences(model, seed, M):
    rng, objective = np.random.default_rng(seed), Objective(day("news_shock"), MODELS[model])
    own = objective.background.guess(rng.uniform(0.4, 1), np.exp(rng.uniform(4, 10)))
    x = np.r_[rng.uniform(0.05, 0.2, M), rng.uniform(-1, 4, M), own]
    point = objective.evaluate(x, None, 1e-14)
    pairs = [
        [objective.evaluate(x + s, point, 1e-14) for s in (h, -h)] for h in 1e-5 * np.eye(len(x))
    ]
    assert_allclose(
        point.gradient, [(a.value - b.value) / 2e-5 for a, b in pairs], rtol=1e-5, atol=1e-4
    )
    hessian = np.array([(b.gradient - a.gradient) / 2e-5 for a, b in pairs])
    assert_allclose(objective.hessian(point), hessian, rtol=2e-2, atol=0.1)


def test_the_fitted_spline_matches_the_dense_one():
    fit = fitted(truth="news_shock")
    times, kernel, n = fit.events.times, (fit.alpha, fit.beta), len(fit.events)
    F, P = textbook.basis(n, fit.m), textbook.prior_precision(n, fit.m, fit.V)
    gaps, K = np.diff(times, prepend=0, append=22200), textbook.excitation(times, *kernel, times)
    a, H = textbook.posterior_mode(F, P, gaps, K, fit.mu_c)
    mu, variance = np.exp(F @ a), np.sum(F @ np.linalg.inv(H) * F, axis=1)
    evidence = textbook.log_evidence(times, 22200, *kernel, fit.V, fit.mu_c)
    log_L = textbook.log_likelihood(times, 22200, mu, *kernel)
    assert_allclose([fit.log_evidence, fit.log_likelihood], [evidence, log_L], atol=1e-5, rtol=0)
    assert_allclose(fit.background(np.r_[0, fit.events.times]), mu, rtol=1e-6)
    assert_allclose(fit.estimate.curve._variance, variance, rtol=1e-5)


@pytest.mark.parametrize(("n", "m"), [(10, 4), (74, 4), (75, 5), (125, 6), (2000, 43)])
def test_halves_round_up(n, m):
    assert spline_count(n, 50) == m


@pytest.mark.parametrize(
    ("spacing", "knots"),
    [(7200, [0, 7200, 14400, 22200]), (1800, [*range(0, 21600, 1800), 22200]), (1e6, [0, 22200])],
)
def test_the_last_interval_takes_the_remainder(spacing, knots):
    assert Objective(day(), hl.PiecewiseLinear(spacing)).background.knots.tolist() == knots
    assert Objective(day(), hl.PiecewiseLinear(knots=knots)).background.knots.tolist() == knots


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: hl.BayesianSpline(m=3), "m is 3"),
        (lambda: hl.BayesianSpline(m=1500), "limit"),
        (lambda: hl.BayesianSpline(k=0), "k is 0"),
        (lambda: hl.BayesianSpline(V=float("nan")), "V is nan"),
        (lambda: hl.BayesianSpline(V=1e20), "V is"),
        (lambda: hl.PiecewiseLinear(), "one of"),
        (lambda: hl.PiecewiseLinear(1e-9), "limit"),
        (lambda: hl.PiecewiseLinear(knots=[0, 100]), "both ends"),
        (lambda: hl.PiecewiseLinear(knots=[0, 9, 9, 22200]), "must rise"),
        (lambda: hl.Constant, "brackets"),
    ],
)
def test_bad_models_are_refused(make, message):
    with pytest.raises(ValueError, match=message):
        hl.fit(day(), make())


def test_the_gaussian_process_matches_a_dense_laplace_approximation():
    events = hl.simulate(hl.UShape(window=(0, 3000)), 0.4, 1, (0, 3000), seed=1)
    objective, (alpha, sigma, length, level) = (
        Objective(events, hl.GaussianProcess(m=12)),
        (0.3, 0.7, 0.2, 0.6),
    )
    term, gap = objective.background, 3000 / len(events)
    s = sigma * np.sqrt(2 * 2.438 * length / 1.3) * (1 + (length * term.omega / 3) ** 2) ** -2.5
    B, K = term.cosines * s, gap * textbook.excitation_at_events(events.times, [alpha], [1.0])

    def loss(z):
        mu = level * np.exp(B @ z)
        return mu @ term.widths - np.log(mu[term.nearest] + K).sum() + z @ z / 2

    best, steps = optimize.minimize(loss, np.zeros(12), method="BFGS"), 1e-3 * np.eye(12)
    H = [
        [sum(i * j * loss(best.x + i * a + j * b) for i in (1, -1) for j in (1, -1)) for a in steps]
        for b in steps
    ]
    dense = -best.fun - np.linalg.slogdet(np.divide(H, 4e-6))[1] / 2
    dense -= textbook.triggered(events.times, [alpha], [1.0], [3000])[0]
    x = np.r_[alpha, np.log([gap, sigma, length, level])]
    assert objective.evaluate(x, None, 1e-12).value == pytest.approx(dense, abs=2e-3)


def test_the_gaussian_process_follows_waves_with_a_band_and_predicts_them():
    def waves(t):
        return 0.1 + 0.07 * np.sin(t / 400)

    days, t = [hl.simulate(waves, 0.3, 2, (0, 22200), seed=s) for s in range(6)], np.arange(22200)
    fits = [hl.fit(events, hl.GaussianProcess()) for events in days]
    assert np.mean([fit.branching_ratio for fit in fits]) == pytest.approx(0.3, abs=0.02)
    assert np.mean([(a < waves(t)) & (waves(t) < b) for a, b in (f.band(t) for f in fits)]) > 0.9
    steady = hl.fit(days[0], hl.Constant(), beta=2)
    assert fits[0].log_likelihood_of(days[1]) > steady.log_likelihood_of(days[1]) + 50
    low, high = fits[0].forecast(300, seed=0).interval()
    assert low < waves(22300) * 300 / 0.7 < high


@pytest.mark.parametrize("truth", ["flat", "u_shape"])
def test_the_gaussian_process_is_polished_to_its_last_digits(truth):
    for seed in range(1, 6):
        fit = hl.fit(day(truth, seed), hl.GaussianProcess(), M=2)
        assert fit.converged and fit.alpha.all()


def test_a_linear_background_is_not_trapped_near_zero():
    """On this stormy day, one long step of the search can leave an event with almost no cause."""
    (session,) = hl.stand_in("2016-06-24")
    fits = fit_orders(session.events, MODELS["linear"], M=4)
    assert all(fit.converged for fit in fits)
    best_known = [-11473.94, -11096.70, -11094.39, -11093.65]
    assert_allclose([fit.log_likelihood for fit in fits], best_known, atol=0.1, rtol=0)
    # At an optimum, the background explains as many events as its area says.
    for fit in fits:
        area = fit.estimate.curve.integrals().sum()
        assert fit.background_probabilities().sum() == pytest.approx(area, rel=1e-4)
