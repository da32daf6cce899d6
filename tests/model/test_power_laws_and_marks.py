from dataclasses import astuple
from functools import cache

import direct
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from samples import MODELS, WINDOW, day

import hawkeslab as hl
from hawkeslab import alerts
from hawkeslab.course import ridgecrest
from hawkeslab.inference.fitting import family_of, objective_of
from hawkeslab.model.kernels.multivariate import Multivariate
from hawkeslab.results.fit import quiet_fit

pytestmark = pytest.mark.filterwarnings("ignore::hawkeslab.HawkesWarning")

LAW, POOL = hl.PowerLaw(0.1, 0.2, 1.6), 3 + np.random.default_rng(0).exponential(0.43, 2000)
KINDS = {
    "law": {"kernel": hl.PowerLaw()},
    "marks": {"marks": True, "M": 1},
    "both": {"kernel": hl.PowerLaw(), "marks": True},
}


def quakes(kind="both", seed=1, mu=None, window=WINDOW):
    kernel = {"alpha": 0.25, "beta": 1} if kind == "marks" else {"kernel": LAW}
    gamma = 0 if kind == "law" else 1.0
    return hl.simulate(mu or 0.06, window=window, marks=POOL, gamma=gamma, seed=seed, **kernel)


@cache
def fitted(kind, model="constant"):
    return quiet_fit(quakes(kind), MODELS[model], **{"M": None} | KINDS[kind])


@given(st.floats(-3, 3), st.floats(0.2, 5).filter(lambda p: abs(p - 1) > 1e-3), st.floats(-2, 2))
def test_the_exponentials_match_a_sum_over_all_pairs(log_c, p, gamma):
    events, law = quakes(window=(5, 2000)), hl.PowerLaw(10 ** (log_c * (p - 1)), 10**log_c, p)
    t = np.r_[events.times, 5, 777.7, 2000]
    rates, areas = direct.omori(events, astuple(law), gamma, t)
    assert_allclose(hl.intensity(events, 0, t=t, kernel=law, gamma=gamma), rates, rtol=5e-4)
    exact = np.log(0.1 + rates[:-3]).sum() - 199.5 - areas[-1]
    assert hl.log_likelihood(events, 0.1, kernel=law, gamma=gamma) == pytest.approx(exact, rel=2e-4)


@pytest.mark.parametrize("paused", [False, True])
@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("kind", [*KINDS, "streams"])
def test_derivatives_match_differences(kind, model, paused):
    events = quakes(window=(0, 6000))
    if paused:
        events = events.with_pauses(
            [events.times[[k, k + 1]] + [0.1 * (k == 9), 0] for k in (9, 99)]
        )
    options = KINDS.get(kind, {})
    family = family_of(options.get("kernel"), "marks" in options)
    objective = objective_of(events, MODELS[model], None, family)
    theta = {"law": [0.3, -2, 1.3], "marks": [0.2, 0.1, 2, -1, 1.5], "both": [0.3, -2, 1.0, 2]}
    if kind == "streams":
        objective = objective.replace(
            family=Multivariate({"other": quakes(seed=2, window=(0, 6000))})
        )
    theta = theta.get(kind, [0.2, 0.1, 0.1, 2, -1, 1, 0, 1, 0])
    x = np.r_[theta, objective.background.guess(0.6, 300)]
    point = objective.evaluate(x, None, 1e-13)
    for k, step in enumerate(1e-5 * np.eye(len(x))[: len(theta)]):
        up, down = (objective.evaluate(x + s, point, 1e-13) for s in (step, -step))
        assert (up.value - down.value) / 2e-5 == pytest.approx(point.gradient[k], abs=1e-3)
        if not objective.background.is_evidence:
            assert_allclose((down.gradient - up.gradient) / 2e-5, point.hessian[k], atol=1e-2)
    if model == "constant" and kind != "streams":  # the objective is the likelihood, pauses and all
        found, gap = objective.kernel.triggering(x[:-1]), objective.timeline.mean_gap
        kernel = (
            {"kernel": hl.PowerLaw(*found.law)}
            if found.law
            else {"alpha": found.alpha, "beta": found.beta}
        )
        exact = hl.log_likelihood(events, x[-1] / gap, gamma=found.gamma, **kernel)
        assert point.value - len(events) * np.log(gap) == pytest.approx(exact, abs=1e-3)


def check_reference(fit, mu, K, c, p, gamma, log_likelihood):
    assert fit.log_likelihood == pytest.approx(log_likelihood, abs=0.005)
    assert_allclose([fit.kernel.p, fit.gamma or 0], [p, gamma], atol=5e-4)
    assert_allclose([fit.mu_c, fit.kernel.K, fit.kernel.c], [mu, K, c], rtol=5e-3)


def test_ridgecrest_matches_an_independent_fit_by_all_pairs():
    fit = hl.fit(ridgecrest(marks=True), hl.Constant(), kernel=hl.PowerLaw(), marks=True)
    check_reference(fit, 7.9920, 0.054877, 0.0051036, 1.01255, 1.02592, 3358.010)


@pytest.mark.parametrize(
    ("marks", "values"),
    [
        (False, (1.15486, 0.077210, 0.037857, 1.13499, 0, 1736.327)),
        (True, (1.57101, 0.0050515, 0.023141, 1.11305, 1.37071, 1862.681)),
    ],
)
def test_japan_matches_independent_fits_by_all_pairs(shared, marks, values):
    path, window = shared / "real" / "japanese-earthquakes.csv", ("2015-01-01", "2020-01-01")
    events = hl.read_events(path, column="Timestamp", unit="days", window=window, marks="Mag")
    check_reference(hl.fit(events, hl.Constant(), kernel=hl.PowerLaw(), marks=marks), *values)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("kind", KINDS)
def test_every_tool_works_under_every_background(kind, model):
    fit = fitted(kind, model)
    errors, gamma = fit.standard_errors, 0 if kind == "law" else 1
    area = 0.25 if kind == "marks" else LAW.area(WINDOW[1])
    truth = area * np.exp(gamma * (fit.events.marks - POOL.min())).mean()
    assert fit.converged and abs(fit.branching_ratio - truth) < 3 * errors["branching_ratio"] < 0.25
    assert kind == "law" or abs(fit.gamma - 1) < 3 * errors["gamma"] < 0.5
    assert kind == "marks" or abs(fit.kernel.p - LAW.p) < 3 * errors["p"] < 1.5
    assert fit.ks_test().pvalue > 0.05 and fit.ks_test(bootstrap=3, seed=1).pvalue >= 0.25
    assert len(fit.simulate(seed=1)) == pytest.approx(len(fit.events), rel=0.2)
    triggered = np.mean(fit.family_tree(seed=1) >= 0)
    assert triggered == pytest.approx(1 - fit.background_probabilities().mean(), abs=0.03)
    expected = len(fit.events) / 10
    assert np.median(fit.forecast(2220, draws=100, seed=1).counts) == pytest.approx(
        expected, rel=0.5
    )
    assert ("power law" in str(fit), "gamma" in str(fit)) == (kind != "marks", kind != "law")
    warm = hl.fit(fit.events, fit.model, start=fit, **KINDS[kind])
    assert warm.score == pytest.approx(fit.score, abs=1e-4)


def test_errors_match_the_spread_of_many_fits():
    fits = [hl.fit(quakes(seed=s), hl.Constant(), **KINDS["both"]) for s in range(40)]
    values = pd.DataFrame([(*astuple(f.kernel), f.gamma, f.branching_ratio) for f in fits])
    errors = pd.DataFrame([f.standard_errors for f in fits])[[*"Kcp", "gamma", "branching_ratio"]]
    assert_allclose(errors.median(), values.std(), rtol=0.4)
    assert (abs(values.median() - [*astuple(LAW), 1, 0]) < 0.6 * values.std())[:4].all()


def test_residuals_and_parents_match_all_pairs():
    fit = hl.fit(quakes(window=(0, 1500)), hl.Constant(), **KINDS["both"])
    events, t = fit.events, fit.events.times
    rates, areas = direct.omori(events, astuple(fit.kernel), fit.gamma, t)
    assert_allclose(fit.residuals(), -np.expm1(-np.diff(areas + fit.mu_c * t)), atol=1e-4)
    chances = fit.kernel(np.subtract.outer(t, t)) * np.exp(
        fit.gamma * (events.marks - events.marks.min())
    )
    chances = np.tril(chances, -1) / (fit.mu_c + rates)[:, None]
    trees = np.array([fit.family_tree(seed=seed) for seed in range(400)])
    assert_allclose((trees[:, :, None] == np.arange(len(t))).mean(axis=0), chances, atol=0.1)


def test_a_forecast_remembers_a_great_shock_and_draws_new_marks():
    drawn = quakes("marks")
    marks = np.append(drawn.marks, 7.0)
    events = hl.Events(np.append(drawn.times, WINDOW[1]), WINDOW, marks=marks)
    fit = hl.fit(events, hl.Constant(), M=1, marks=True)
    children = fit.alpha[0] * np.exp(fit.gamma * (7 - marks.min()))
    expected = (children + 40 * fit.mu_c) / (1 - fit.branching_ratio)
    assert fit.forecast(40, draws=3000, seed=1).counts.mean() == pytest.approx(expected, rel=0.1)


def test_a_forecast_can_be_given_its_marks():
    fit = fitted("marks")
    small = fit.forecast(5000, draws=200, seed=1, marks=[fit.events.marks.min()]).counts.mean()
    assert small == pytest.approx(5000 * fit.mu_c / (1 - fit.alpha[0]), rel=0.03)
    with pytest.raises(ValueError, match="does not use marks"):
        fitted("law").forecast(10, marks=[3])


def test_the_range_holds_a_long_tail_and_the_reading_without_it():
    law = hl.PowerLaw(0.169, 1, 1.17)
    low, high = hl.analyse(hl.simulate(0.03, kernel=law, window=WINDOW, seed=4)).branching_range
    assert 0 < low < 0.55 < law.area(22200) < high


def test_units_of_time_and_of_marks_do_not_matter():
    fit = fitted("both")
    events = hl.Events(fit.events.times / 60 + 9, (9, 379), marks=1000 * fit.events.marks - 5e4)
    other = hl.fit(events, hl.Constant(), **KINDS["both"])
    found = other.branching_ratio, other.kernel.p, 60 * other.kernel.c, 1000 * other.gamma
    assert_allclose(found, [fit.branching_ratio, fit.kernel.p, fit.kernel.c, fit.gamma], rtol=1e-4)


def test_an_endless_area_is_counted_within_the_window_and_says_so():
    fit = quiet_fit(quakes("law"), hl.Constant(), M=None, kernel=hl.PowerLaw(p=1))
    assert fit.kernel.p == 1 and fit.kernel.area() == np.inf and fit.standard_errors["p"] == 0
    assert fit.branching_ratio == pytest.approx(
        fit.kernel.K * np.log1p(22200 / fit.kernel.c), rel=1e-4
    )
    assert "infinite" in str(fit.warnings[0]) and "one window" in str(fit)


def test_exponential_data_is_sent_back_to_exponentials():
    events = hl.simulate(0.2, 0.5, 1, WINDOW, seed=1)
    fit = hl.fit(events, hl.Constant(), kernel=hl.PowerLaw())
    assert any(
        isinstance(w, alerts.KernelSizeWarning) and "Leave kernel= out" in str(w)
        for w in fit.warnings
    )
    assert hl.fit(events, hl.Constant(), M=1).score > fit.score


@pytest.mark.parametrize("kind", KINDS)
def test_no_triggering_and_a_cycle(kind):
    events = hl.simulate(lambda t: 1.1 + np.sin(t * 2 * np.pi), 0, 1, (0, 900), seed=1, marks=POOL)
    fit = hl.fit(events, cycle=1, **KINDS[kind] | {"M": "auto"})
    assert fit.M == 0 and fit.kernel is None and "branching ratio  0.000" in str(fit)
    assert 5 < fit.forecast(10, draws=50, seed=1).counts.mean() < 20


def test_analyse_finds_a_power_law_and_marks_and_invents_neither():
    law = hl.PowerLaw(0.02, 0.01, 1.35)
    events = hl.simulate(hl.UShape(), window=WINDOW, kernel=law, marks=POOL, gamma=1, seed=1)
    result = hl.analyse(events)
    truth = law.area(22200) * np.exp(events.marks - POOL.min()).mean()
    assert result.fit.kernel and result.fit.gamma == pytest.approx(1, abs=0.15)
    assert result.branching_ratio == pytest.approx(truth, abs=0.05)
    assert "power law with p" in result.verdict and "Marks matter" in result.verdict
    assert len(result.plot().axes) == 3

    plain = day()
    result = hl.analyse(plain.times, marks=np.resize(POOL, len(plain)))
    assert result.fit.gamma is None and "no clear difference" in result.verdict
    assert {"power law", "exponentials with marks"} < set(result.table["kernel"])


def test_a_fading_background_may_be_aftershocks():
    for result in hl.analyse(ridgecrest()), hl.analyse(ridgecrest(marks=True)):
        assert result.branching_range == pytest.approx((0, 1), abs=0.05)
        assert "cannot tell" in result.verdict.split(".")[0] and "main shock" in result.verdict
    assert "would give 0.94, with marks" in result.verdict


@pytest.mark.parametrize(
    ("call", "remedy"),
    [
        (lambda: hl.fit(day(), marks=True), "no marks"),
        (lambda: hl.fit(quakes(), marks=POOL), "True or False"),
        (lambda: hl.fit(hl.Events(range(20), marks=[1] * 20), marks=True), "Every mark is 1"),
        (lambda: hl.fit(day(), kernel=hl.PowerLaw), "brackets"),
        (lambda: hl.fit(day(), kernel=hl.PowerLaw(), M=2), "Leave M out"),
        (lambda: hl.fit(day(), kernel=hl.PowerLaw(), max_timescale=9), "no longest"),
        (lambda: hl.fit(day(), kernel=LAW), "always estimates K"),
        (lambda: hl.PowerLaw(c=-1), "above 0"),
        (lambda: hl.PowerLaw(p=9), "from 0.2 to 5"),
        (lambda: hl.simulate(1, window=(0, 9), kernel=hl.PowerLaw()), "all three"),
        (lambda: hl.simulate(1, 0.5, 1, (0, 9), kernel=LAW), "either"),
        (lambda: hl.simulate(1, 0.5, 1, (0, 9), gamma=1), "marks="),
        (lambda: hl.simulate(1, 0.5, 1, (0, 9), gamma=99, marks=[0, 9]), "range"),
        (lambda: hl.simulate(1, 0.5, 1, (0, 999), gamma=3, marks=[0, 9]), "explosive"),
        (lambda: hl.simulate(1, 0.5, 1), "two numbers"),
    ],
)
def test_bad_input_gets_a_remedy(call, remedy):
    with pytest.raises(ValueError, match=remedy):
        call()
