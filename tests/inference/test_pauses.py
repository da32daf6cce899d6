"""Halts, nights and outages count as unobserved."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose
from samples import MODELS, REVERTING, WINDOW, day, fitted

import hawkeslab as hl
from hawkeslab import textbook
from hawkeslab.events.clock import inside
from hawkeslab.model.objective import Objective

pytestmark = pytest.mark.filterwarnings("ignore::hawkeslab.HawkesWarning")
PAUSES = [(0, 300), (5000, 5004), (5004.5, 5010), (9000, 12600), (22000, 22200)]


def paused(truth="flat"):
    t = day(truth).times
    return hl.Events(t[~inside(np.array(PAUSES, float), t)], WINDOW, pauses=PAUSES)


def shop(days=12):
    """Open from 09:00 to 17:00, with stamps to the second."""
    t = hl.simulate(0.005, 0.4, 0.05, (0, 86400 * days), seed=1).times
    return np.datetime64("2024-03-04") + np.round(t[abs(t % 86400 - 46800) < 14400]).astype("m8[s]")


def test_the_likelihood_leaves_the_pauses_out():
    fit = hl.fit(paused(), hl.Constant(), M=2)
    t, edges = fit.events.times, np.ravel(PAUSES)[1:-1]
    rate = fit.mu_c + textbook.excitation(t, fit.alpha, fit.beta, t)
    total = np.diff(fit.mu_c * edges + textbook.triggered(t, fit.alpha, fit.beta, edges))[::2].sum()
    assert fit.log_likelihood == pytest.approx(np.log(rate).sum() - total, abs=1e-7)
    assert fit.score == pytest.approx(fit.log_likelihood - 5, abs=1e-7)
    assert fit.intensity(9001) == fit.background(9001) == 0


@pytest.mark.parametrize("model", MODELS)
def test_gradients_and_curvature(model):
    objective = Objective(paused(), MODELS[model])
    x = np.r_[0.2, 0.3, 1, -5, objective.background.guess(0.5, 300)]
    point = objective.evaluate(x, None, 1e-14)
    pairs = [
        [objective.evaluate(x + s, point, 1e-14) for s in (h, -h)] for h in 1e-5 * np.eye(len(x))
    ]
    assert_allclose(point.gradient, [(a.value - b.value) / 2e-5 for a, b in pairs], atol=1e-4)
    hessian = [(b.gradient - a.gradient) / 2e-5 for a, b in pairs]
    assert_allclose(objective.hessian(point), hessian, rtol=2e-2, atol=0.1)


@pytest.mark.parametrize("model", MODELS)
def test_a_declared_halt_does_no_harm(model):
    fit = hl.fit(paused(), MODELS[model], M=2)
    whole = fitted(model, "flat")
    assert fit.warnings == []
    assert fit.branching_ratio == pytest.approx(whole.branching_ratio, abs=0.02)
    # With or without a halt, a rough background takes over some of this day's slower component.
    slack = 1.5 if model in REVERTING else 1
    assert fit.branching_ratio == pytest.approx(0.41, abs=0.06 * slack)
    assert np.median(fit.background(fit.events.times)) == pytest.approx(0.05, rel=0.12 * slack)
    assert fit.residuals().max() < 1 - 1e-6
    assert fit.ks_test(bootstrap=9, seed=0).pvalue >= 0.1
    assert np.isnan(fit.plot().axes[2].lines[0].get_ydata()).any()  # a break in the curve
    assert fit.forecast(1000, seed=0).quantiles(0.5) == pytest.approx(85, rel=0.4)


def test_an_undeclared_one_does():
    assert hl.fit(hl.Events(paused().times, WINDOW), hl.Constant(), M=2).branching_ratio > 0.8


def test_pauses_are_sorted_merged_and_cut_to_the_window():
    events = hl.Events([11, 19], (10, 30), pauses=[(25, 99), (12, 14), (13, 15), (15, 16)])
    assert (events.pauses, events.observed) == ([(12, 16), (25, 30)], 11)


def test_pauses_as_dates_and_as_hours_of_every_day():
    nights = hl.Events(shop(3), ties="jitter", pauses=[("17:00", "09:00")])
    listed = [
        ("2024-03-04 17:00", "2024-03-05 09:00"),
        np.array(["2024-03-05T17", "2024-03-06T09"], "M8[h]"),
    ]
    assert_allclose(nights.pauses, hl.Events(shop(3), ties="jitter", pauses=listed).pauses)
    assert_allclose(np.diff(nights.pauses), 16 * 3600)


def test_jitter_at_the_close_is_no_error():
    events = hl.Events([1, 5, 5, 5, 5, 9, 9, 9, 9, 12], ties="jitter", pauses=[(5, 9)])
    assert_allclose(events.pauses, [(5.25, 8.75)], atol=0.25)


def test_analyse_points_out_the_nights_and_its_advice_works():
    (advice,) = re.findall(
        r'(?s)11 long silences of about 16 hours.*pauses="(\w+)"', hl.analyse(shop()).verdict
    )
    result = hl.analyse(shop(), pauses=advice)
    assert "silences" not in result.verdict
    assert (result.fit.cycle, result.branching_ratio) == (None, pytest.approx(0.4, abs=0.04))
    assert "silences" not in hl.analyse(hl.simulate(0.01, 0.9, 1, WINDOW, seed=1)).verdict


@pytest.mark.parametrize(
    ("pauses", "message"),
    [
        ((3, 4), "or 'auto'"),
        ("auto", "No silences stand out"),
        ([(4, 3)], "a later end"),
        ([(1.5, 2.5)], "1 events lie within a pause, the first at 2"),
        ([(100, 200)], "outside the window"),
        ([("17:00", "09:00")], "no dates"),
        ([("noon", "dusk")], "'noon'"),
        ([(1, 2), (2, 9)], "within a pause"),
    ],
)
def test_refusals(pauses, message):
    with pytest.raises(ValueError, match=message):
        hl.Events([1, 2, 9], pauses=pauses)


def test_a_track_does_not_take_them_for_lulls():
    events, fit = paused(), hl.fit(paused(), hl.JumpWalk(), M=1)
    assert hl.track(events, fit).log_likelihood == pytest.approx(fit.log_evidence, abs=1e-4)
