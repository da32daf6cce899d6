"""Daily and weekly rhythms."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

import hawkeslab as hl
from hawkeslab import plots, textbook
from hawkeslab.inference.replicates import replicate
from hawkeslab.model.objective import Objective

pytestmark = pytest.mark.filterwarnings("ignore::hawkeslab.HawkesWarning")
RHYTHMS = {  # of time in days, each with a mean of 1
    "wave": lambda t: 1 + 0.9 * np.sin(2 * np.pi * t),
    "office": lambda t: np.where(abs(t % 1 - 13 / 24) < 4 / 24, 2.7, 0.15),
    "week": lambda t: (1 + 0.9 * np.sin(2 * np.pi * t)) * np.where(t % 7 < 5, 1.3, 0.25),
}
MODELS = [hl.BayesianSpline(), hl.JumpWalk(), hl.PiecewiseLinear(40), hl.Constant()]
MONDAY = np.datetime64("2024-01-01T00:00:00", "ms")


def days(rhythm, a_day=10, alpha=0.0, n=2000, seed=1):
    def mu(t):
        return a_day * (1 - alpha) * RHYTHMS[rhythm](t)

    return hl.simulate(mu, alpha, 48, (0, n / a_day), seed=seed, unit="days")


def dated(events):
    return hl.Events(MONDAY + (events.times * 86_400_000).astype(int), ties="jitter")


@pytest.mark.parametrize("rhythm", ["wave", "office"])
@pytest.mark.parametrize("a_day", [2, 10, 50])
def test_a_rhythm_is_not_booked_as_triggering(rhythm, a_day):
    def ratio(alpha):
        fits = [hl.fit(days(rhythm, a_day, alpha, seed=seed), cycle=1.0) for seed in range(3)]
        return np.median([fit.branching_ratio for fit in fits])

    assert ratio(0) <= 0.05
    assert ratio(0.4) == pytest.approx(0.4, abs=0.05)


def test_without_the_cycle_it_is():
    assert hl.fit(days("office")).branching_ratio > 0.3


def test_the_shared_file(shared):
    events = hl.read_events(shared / "inputs" / "daily_cycle_no_triggering.txt")
    assert hl.fit(events, cycle=1.0).branching_ratio <= 0.05 < hl.fit(events).branching_ratio


@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.name)
def test_every_background_carries_the_cycle(model):
    events = days("wave", alpha=0.4)
    fit, t = hl.fit(events, model, M=1, cycle="day"), np.arange(0.5, 96 * 200) / 96
    (low, high), truth = fit.band(t), 6 * RHYTHMS["wave"](t)
    assert fit.converged
    assert np.mean(np.abs(fit.background(t) - truth)) < 0.8
    assert np.all((low <= fit.background(t)) & (fit.background(t) <= high))
    assert fit.ks_test().pvalue > 0.05
    assert "daily cycle" in str(fit)
    assert fit.ks_test(bootstrap=4, seed=0).pvalue > 0
    assert hl.fit(events, model, M=1, cycle=1, start=fit).score == pytest.approx(fit.score, abs=0.5)


def test_the_likelihood_and_its_gradient_match_the_direct_ones():
    events = days("office", alpha=0.4, n=500).with_pauses([(10.0, 10.0 + 1e-3)])
    fit, t = hl.fit(events, hl.Constant(), M=1, cycle=1), events.times
    fine = np.arange(0.5, 96 * 50 * 125) / (96 * 125)
    rate = fit.background(t) + textbook.excitation(t, fit.alpha, fit.beta, t)
    total = fit.background(fine).mean() * 50 + textbook.triggered(
        t, fit.alpha, fit.beta, [10, 10.001, 50]
    ) @ [1, -1, 1]
    assert fit.log_likelihood == pytest.approx(np.log(rate).sum() - total, abs=1e-3)
    assert fit.score == pytest.approx(fit.log_likelihood - 3 - fit.cycle.cost, abs=1e-6)
    for model in MODELS:
        objective = Objective(events, model, cycles=fit.cycles)
        x = np.r_[0.3, 1.0, objective.background.guess(0.6, 300)]
        values = [
            [objective.evaluate(x + s, None, 1e-14).value for s in (h, -h)]
            for h in 1e-5 * np.eye(len(x))
        ]
        assert_allclose(
            objective.evaluate(x, None, 1e-14).gradient, -np.diff(values)[:, 0] / 2e-5, atol=1e-4
        )


def test_forecasts_and_replicates_follow_the_clock():
    events = days("office", 50)
    fit = hl.fit(
        hl.Events(events.times[events.times < 39.25], (0, 39.25)), hl.Constant(), cycle=1.0
    )
    forecast = fit.forecast(
        1.0, draws=2000, seed=0
    )  # from 06:00, with the office open 09:00 to 17:00
    counts = np.diff(forecast.paths.mean(axis=0)[[0, 12, 46, 100]])
    assert_allclose(counts, [0.9, 45, 4.1], rtol=0.15, atol=0.6)
    hours = replicate(fit.estimate, np.random.default_rng(0)).times % 1 * 24
    assert np.mean(abs(hours - 13) < 4) == pytest.approx(0.9, abs=0.03)


@pytest.mark.parametrize(
    ("rhythm", "name", "peak"), [("wave", "daily", "0[4-7]:"), ("week", "weekly", r"\w+ 0[4-7]:")]
)
def test_analyse_finds_the_cycle_by_itself(rhythm, name, peak):
    result = hl.analyse(dated(days(rhythm, alpha=0.4, n=3000)))
    assert result.fit.cycle.name == name
    assert result.branching_ratio == pytest.approx(0.4, abs=0.05)
    assert result.branching_range[0] < 0.4 < result.branching_range[1]
    assert re.search(rf"{name} cycle.*times \(around {peak}.*Without the cycle", result.verdict)
    assert len(result.plot().axes) == len(result.fit.plot().axes) == 4
    assert {"constant", f"jump walk + {name} cycle"} <= set(result.table["background"])


@pytest.mark.parametrize("seed", range(4))
def test_analyse_invents_no_cycle(seed):
    assert hl.analyse(dated(hl.simulate(4, 0.7, 12, (0, 100), seed=seed))).fit.cycle is None


def test_the_plot_shows_the_shape():
    fit = hl.fit(days("wave", n=5000), hl.Constant(), cycle=1.0)
    shape, edges, _ = plots.cycle(fit).patches[1].get_data()
    assert_allclose(shape, RHYTHMS["wave"]((edges[1:] + edges[:-1]) / 2), atol=0.2)


@pytest.mark.parametrize("step", ["D", "h", "years"])
def test_coarse_stamps_are_no_rhythm(step):
    hours = np.random.default_rng(0).choice(24 * 4000, 150, replace=False)
    if step == "years":
        events = hl.Events(np.unique(1900 + hours // 24 / 365.25).round(6), unit="years")
    else:
        dates = np.datetime64("2000-01-01T00") + hours.astype("m8[h]")
        events = hl.Events(np.unique(dates.astype(f"M8[{step}]")))
    assert hl.analyse(events).fit.cycle is None


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: hl.fit(days("wave"), cycle="month"), '"day", "week"'),
        (lambda: hl.fit(days("wave"), cycle=0), "cycle is 0"),
        (lambda: hl.fit(days("wave"), cycle=86400), "in the events' unit"),
        (lambda: hl.fit(days("wave"), cycle=1e-9), "50,000"),
        (lambda: hl.fit(hl.Events(days("wave").times), cycle="day"), "unit="),
        (lambda: hl.Tracker(hl.fit(days("wave"), cycle=1)), "Use hl.track"),
        (lambda: plots.cycle(hl.fit(days("wave"))), "no cycle"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
