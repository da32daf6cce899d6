"""The mean-reverting backgrounds, against a dense filter and against known truths."""

from functools import cache

import direct
import numpy as np
import pytest
from numpy.testing import assert_allclose
from samples import REVERTING, fitted, rough

import hawkeslab as hl
from hawkeslab import textbook
from hawkeslab.events.clock import inside
from hawkeslab.model.backgrounds import checkpoints
from hawkeslab.model.objective import Objective
from hawkeslab.results.fit import quiet_fit

both = pytest.mark.parametrize("switching", [False, True])


@cache
def short(switching):
    return rough(1, switching=switching, alpha=0.3, length=200)[0]


@cache
def fit_and_truth(switching, seed=1):
    events, rate = rough(seed, switching=switching, alpha=0.3, memory=20, length=2000)
    return quiet_fit(events, hl.MeanReverting(switching=switching), M=1), rate


def at(events, switching, sigma, memory):
    """The log evidence in the events' own unit, and the curve. The memory counts in steps."""
    objective = Objective(events, hl.MeanReverting(switching=switching))
    gap = objective.timeline.mean_gap
    x = np.r_[0.3, np.log([20 * gap, sigma, memory, 0.9 * gap])]
    point = objective.evaluate(x, None, 0)
    return point.value - len(events) * np.log(gap), objective.curve(point)


def dense_filter(fit, events):
    """What `direct.reverting` finds on these events, with the parameters of this fit."""
    sigma, memory, mu_c, step, switching = fit.estimate.curve.dynamics.reversion
    z, prior, move = direct.standard_process(memory / step, switching=switching)
    mu = mu_c * np.exp(sigma * z)
    return direct.reverting(events, fit.alpha, fit.beta, mu, prior, move, step)


@both
@pytest.mark.parametrize(("sigma", "memory"), [(0.1, 5), (0.8, 12), (2.0, 200)])
def test_matches_a_dense_filter_on_the_same_grid(switching, sigma, memory):
    events = short(switching)
    evidence, curve = at(events, switching, sigma, memory)
    _, prior, up, down = curve.chain
    move = np.diag(1 - up - down) + np.diag(up[:-1], 1) + np.diag(down[1:], -1)
    step = events.duration / len(events)
    expected, posterior, _ = direct.reverting(events, [0.3], [20], curve.rates, prior, move, step)
    assert evidence == pytest.approx(expected, abs=1e-8)
    assert_allclose(curve.steps, posterior @ curve.rates, rtol=1e-8)


@both
@pytest.mark.parametrize(
    ("sigma", "memory", "error"), [(0.5, 5, 1.0), (0.8, 15, 0.3), (0.8, 100, 0.3)]
)
def test_matches_the_process_in_continuous_time(switching, sigma, memory, error):
    events = short(switching)
    evidence, curve = at(events, switching, sigma, memory)
    z, prior, move = direct.standard_process(memory, switching=switching)
    mu, step = 0.9 * np.exp(sigma * z), events.duration / len(events)
    expected, posterior, _ = direct.reverting(events, [0.3], [20], mu, prior, move, step)
    # Two levels need no grid. The Gaussian's grid is coarsest where the memory is shortest.
    assert evidence == pytest.approx(expected, abs=1e-8 if switching else error)
    assert_allclose(curve.steps, posterior @ mu, rtol=1e-8 if switching else error / 4)


@both
@pytest.mark.parametrize("cells", [1, 500])
def test_many_blocks_give_what_one_does(switching, cells, monkeypatch):
    def results():
        fit = quiet_fit(short(switching), hl.MeanReverting(switching=switching), M=1)
        waits = fit.forecast(10, draws=20, seed=1).waiting_times
        blocks = sum(1 for _ in fit.estimate.curve.blocks())
        return blocks, np.r_[fit.score, fit.alpha, *fit.band(fit.events.times), waits]

    one, whole = results()
    monkeypatch.setattr(checkpoints, "WHOLE", 0)
    monkeypatch.setattr(checkpoints, "BLOCK", cells)
    many, in_blocks = results()
    assert one == 1 < many
    assert_allclose(in_blocks, whole, rtol=1e-7)


def test_a_shock_puts_no_false_peaks_into_the_evidence():
    estimate = fitted("reverting", "news_shock").estimate
    values = []
    for shift in np.linspace(-1, 1, 21):
        x = estimate.point.x.copy()
        x[-2] += shift  # the log of the memory, which sets the size of the cells
        values.append(estimate.objective.evaluate(x, None, 0).value)
    assert (np.diff(values[:11]) > 0).all()
    assert (np.diff(values[10:]) < 0).all()


@both
def test_recovers_its_parameters_and_its_band_covers(switching):
    fits, rates = zip(*(fit_and_truth(switching, seed) for seed in range(5)), strict=True)
    assert all(fit.converged for fit in fits)
    reversions = [fit.estimate.curve.dynamics.reversion[:3] for fit in fits]
    assert_allclose(np.mean(reversions, axis=0), [0.8, 20, 1], rtol=0.15)
    assert np.mean([fit.branching_ratio for fit in fits]) == pytest.approx(0.3, abs=0.015)

    t, covered, widths = np.linspace(0, 2000, 500), [], []
    for fit, rate in zip(fits, rates, strict=True):
        low, high = fit.band(t)
        covered.append((low <= rate(t)) & (rate(t) <= high))
        widths.append(high / low)
    assert 0.92 < np.mean(covered) < 0.995
    # With no events to go on, the band would span both levels, or a factor of 23.
    assert np.median(widths) < (2 if switching else 6)


@both
def test_residuals_are_uniform_when_it_is_the_truth(switching):
    residuals = np.concatenate([fit_and_truth(switching, seed)[0].residuals() for seed in range(5)])
    assert_allclose(np.quantile(residuals, [0.1, 0.5, 0.9]), [0.1, 0.5, 0.9], atol=0.01)


@both
def test_the_track_is_the_forward_pass(switching):
    fit = quiet_fit(short(switching), hl.MeanReverting(switching=switching), M=1)
    track = hl.track(fit.events, fit)
    assert track.log_likelihood == pytest.approx(fit.log_evidence, abs=1e-6)
    assert_allclose(track.mean, dense_filter(fit, fit.events)[2], rtol=1e-8 if switching else 0.1)
    tracker = hl.Tracker(fit)
    assert_allclose([tracker.update(t) for t in fit.events.times], track.mean, rtol=1e-8)


@both
def test_scores_other_events_as_the_dense_filter_does(switching):
    fit, _ = fit_and_truth(switching)
    end = 400 * fit.estimate.curve.dynamics.reversion.step
    times = short(switching).times
    other = hl.Events(times[times < end], (0, end))
    expected = dense_filter(fit, other)[0]
    assert fit.log_likelihood_of(other) == pytest.approx(expected, abs=1e-8 if switching else 0.3)


@both
def test_its_clock_stands_still_in_a_pause(switching):
    whole, _ = fit_and_truth(switching)
    times = whole.events.times
    cut = times[np.argmax(np.diff(times))] + 1  # in a silence, so that no triggering is lost
    later = np.where(times > cut, times + 500, times)
    events = hl.Events(later, (0, 2500), pauses=[(cut, cut + 500)])
    fit = quiet_fit(events, whole.model, M=1)
    assert fit.score == pytest.approx(whole.score, abs=1e-4)
    assert_allclose(fit.background(later), whole.background(times), rtol=1e-3)
    assert fit.background(cut + 250) == 0
    assert not inside(events.unobserved, fit.simulate(seed=1).elapsed).any()
    assert hl.track(events, fit).log_likelihood == pytest.approx(fit.log_evidence, abs=1e-6)


@both
def test_carries_a_cycle(switching):
    def wave(t):
        return 1 + 0.7 * np.sin(2 * np.pi * t / 25)

    _, rate = rough(1, switching=switching, sigma=0.6, memory=60, length=2000)
    events = hl.simulate(lambda t: rate(t) * wave(t), 0.3, 20, (0, 2000), seed=1)
    fit = quiet_fit(events, hl.MeanReverting(switching=switching), M=1, cycle=25)
    middles = (np.arange(len(fit.cycle.shape)) + 0.5) * fit.cycle.width
    assert_allclose(fit.cycle.shape, wave(middles), atol=0.15)
    assert fit.branching_ratio == pytest.approx(0.3, abs=0.03)
    assert fit.estimate.curve.parameters["sigma"] == pytest.approx(0.6, abs=0.12)
    evidence = hl.track(events, fit).log_likelihood - fit.cycle.cost
    assert evidence == pytest.approx(fit.log_evidence, abs=1e-6)

    # The first half of the next period is the busy one.
    counts = fit.forecast(25, draws=1000, seed=0).paths.mean(axis=0)
    assert counts[50] / counts[100] == pytest.approx(0.5 + 0.7 / np.pi, abs=0.05)


@both
@pytest.mark.parametrize("pick", [np.argmin, np.argmax])
def test_a_forecast_returns_to_the_usual_level(switching, pick):
    whole, _ = fit_and_truth(switching)
    times = whole.events.times
    end = times[2000 + pick(hl.track(whole.events, whole).mean[2000:])] + 0.3
    fit = quiet_fit(hl.Events(times[times < end], (0, end)), whole.model, M=1)
    sigma, memory, mu_c, step, _ = fit.estimate.curve.dynamics.reversion

    # The dense filter gives the chances of the last level, and then of each later one.
    z, _, move = direct.standard_process(memory / step, switching=switching)
    chances, expected = dense_filter(fit, fit.events)[1][-1], []
    for _ in range(200):
        chances = chances @ move
        expected.append(step * chances @ (mu_c * np.exp(sigma * z)) / (1 - fit.branching_ratio))
    assert not 0.6 < expected[0] / expected[-1] < 1.5

    paths = fit.forecast(200 * step, draws=3000, seed=0).paths
    found = np.diff(paths.mean(axis=0)[[0, 10, 50, 100]])
    assert_allclose(found, np.add.reduceat(expected, [0, 20, 100]), rtol=0.08)


@pytest.mark.parametrize("model", REVERTING)
def test_a_steady_rate_gets_no_wild_forecast(model):
    fit = fitted(model, "flat")
    assert fit.standard_errors["sigma"] > 0.5 * fit.estimate.curve.parameters["sigma"]
    steady = fitted("constant", "flat").forecast(1000, seed=0).interval()
    assert_allclose(fit.forecast(1000, seed=0).interval(), steady, rtol=0.15)


@both
@pytest.mark.filterwarnings("ignore::hawkeslab.HawkesWarning")
def test_a_rough_rate_is_not_taken_for_triggering(switching):
    records = [rough(seed, switching=switching, length=1200)[0] for seed in range(4)]
    assert all(hl.fit(events, M=1).branching_ratio > 0.4 for events in records)  # it fools a spline
    results = [hl.analyse(events) for events in records]
    assert [result.branching_range[0] for result in results] == [0] * 4
    right = [result for result in results if result.branching_ratio < 0.1]
    assert len(right) >= 3
    assert {result.fit.model for result in right} == {hl.MeanReverting(switching=switching)}


def test_its_likelihood_is_that_of_its_curve():
    fit = quiet_fit(short(False), hl.MeanReverting(), M=1)
    t, step = fit.events.times, 200 / len(fit.events)
    rates = fit.background(t) + textbook.excitation(t, fit.alpha, fit.beta, t)
    area = step * fit.background(np.arange(step / 2, 200, step)).sum()
    area += textbook.triggered(t, fit.alpha, fit.beta, [200])[0]
    assert fit.log_likelihood == pytest.approx(np.log(rates).sum() - area, abs=1e-7)
