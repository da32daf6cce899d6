import direct
import numpy as np
import pytest
from numpy.testing import assert_allclose
from samples import ALPHA, BETA, MODELS, fitted

import hawkeslab as hl
from hawkeslab.alerts import ExplosiveWarning
from hawkeslab.inference.forecasting import _history
from hawkeslab.results.fit import quiet_fit


@pytest.mark.parametrize(
    ("model", "V"),
    [
        ("spline", 3000),
        ("walk", 3000),
        ("spline", np.inf),
        ("linear", np.inf),
        ("constant", np.inf),
    ],
)
@pytest.mark.filterwarnings("ignore::hawkeslab.alerts.ExplosiveWarning")
def test_intervals_cover(model, V):
    rng, counts, waits = np.random.default_rng(0), [], []
    while len(counts) < 300:
        times = direct.wandering(0.1, ALPHA, BETA, V, 6000, rng)
        past, future = times[times <= 5400], times[times > 5400]
        forecast = quiet_fit(hl.Events(past, (0, 5400)), MODELS[model], M=2).forecast(
            600, draws=400, seed=rng
        )
        low, high = forecast.interval(level=0.9)
        counts.append(low <= len(future) <= high)
        low, high = np.quantile(forecast.waiting_times, [0.05, 0.95])
        waits.append(low <= np.append(future, np.inf)[0] - 5400 <= high)
    assert 0.85 <= np.mean(counts) <= 0.95
    assert 0.85 <= np.mean(waits) <= 0.95


def test_continues_from_the_history():
    events = hl.simulate(0.05, 0.7, 0.5, (0, 40000), seed=1)
    fit = quiet_fit(events, hl.Constant(), M=1)
    end = events.times[2000 + np.argmax(fit.intensity(events.times[2000:]))]
    fit = quiet_fit(hl.Events(events.times[events.times <= end], (0, end)), hl.Constant(), M=1)
    # The expected intensity relaxes from its present value to μ/(1 − α), at the rate β(1 − α).
    (alpha,), (beta,) = fit.alpha, fit.beta
    now, later, rate = fit.intensity(end) + alpha * beta, fit.mu_c / (1 - alpha), beta * (1 - alpha)
    expected = 10 * later + (now - later) * (1 - np.exp(-10 * rate)) / rate
    assert expected > 5 * 10 * later
    assert fit.forecast(10, draws=20000, seed=0).counts.mean() == pytest.approx(expected, rel=0.02)


def test_history_matches_the_direct_sum():
    events, beta = fitted().events, np.exp(np.random.default_rng(0).uniform(-5, 1, (50, 2)))
    sizes, ages = np.random.default_rng(1).exponential(0.4, len(events)), 22200 - events.times
    for gamma in np.zeros(50), np.linspace(0.8, 1.5, 50):
        exact = np.exp(np.outer(gamma, sizes)[:, None] - beta[..., None] * ages).sum(axis=-1)
        assert_allclose(_history(events, beta, sizes, gamma), exact, rtol=2e-3)


def test_seeded_and_ordered():
    first, second = (fitted().forecast(300, seed=3) for _ in range(2))
    assert np.array_equal(first.paths, second.paths)
    assert (np.diff(first.paths) >= 0).all()
    assert np.array_equal(first.counts > 0, first.waiting_times < 300)
    assert (first.times[0], first.times[-1]) == (22200, 22500)
    assert f"{first.quantiles(0.5):.0f} events" in repr(first)


@pytest.mark.parametrize("events", [10**4, 10**6])
def test_the_size_of_a_batch_changes_nothing(events, monkeypatch):
    whole = fitted("walk").forecast(300, draws=150, seed=3)
    monkeypatch.setattr("hawkeslab.inference.forecasting.BATCH", events)
    split = fitted("walk").forecast(300, draws=150, seed=3)
    assert np.array_equal(whole.paths, split.paths)
    assert np.array_equal(whole.waiting_times, split.waiting_times)


def test_runaway_futures_are_declared():
    fit = quiet_fit(hl.simulate(1, 1.3, 1, (0, 18), seed=1), hl.Constant(), M=1)
    with pytest.warns(ExplosiveWarning, match="infinite"):
        assert np.isinf(fit.forecast(60, draws=20, seed=0).quantiles(0.5))


@pytest.mark.parametrize(
    ("horizon", "draws", "message"), [(0, 9, "horizon"), (9, 0, "draws"), (1e9, 999, "limit")]
)
def test_refusals(horizon, draws, message):
    with pytest.raises(ValueError, match=message):
        fitted().forecast(horizon, draws=draws)


def test_a_wildly_uncertain_background_still_ends():
    fit = quiet_fit(hl.Events(np.arange(100)), hl.BayesianSpline(), M=1)
    fit.estimate.curve._variance[-1] = 1000**2  # so that some draws of μ would overflow a float
    with pytest.warns(ExplosiveWarning):
        assert not np.isnan(fit.forecast(50, draws=200, seed=0).paths).any()
