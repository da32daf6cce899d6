import datetime

import direct
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from samples import ALPHA, BETA, MODELS, fitted

import hawkeslab as hl
from hawkeslab.alerts import ExplosiveWarning
from hawkeslab.inference.forecasting import _history, _shifted_parameters
from hawkeslab.inference.horizons import horizon_length
from hawkeslab.inference.trends import clear_trend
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


def january(unit="days", days=30):
    """Events whose window ends on 31 January 2024."""
    per_day = {"days": 1, "hours": 24, "s": 86400}[unit]
    times = np.sort(np.random.default_rng(0).uniform(0, days * per_day, 200))
    origin = np.datetime64("2024-01-31") - days
    return hl.Events(times, (0, days * per_day), unit=unit, origin=origin)


@pytest.mark.parametrize(
    ("horizon", "days"),
    [
        ("30 days", 30),
        ("30D", 30),
        (" 2 Weeks ", 14),
        ("a week", 7),
        ("1.5h", 1 / 16),
        ("1 day, 2 hrs and 60 mins", 1.125),
        ("500 ms", 0.5 / 86400),
        ("1 month", 29),
        ("6 months", 182),
        ("1 year", 366),
        ("0.5 years", 182),
        (pd.Timedelta(hours=36), 1.5),
        (datetime.timedelta(days=3), 3),
        (np.timedelta64(12, "h"), 0.5),
        (np.timedelta64(1, "Y"), 366),
    ],
)
def test_horizons_as_people_write_them(horizon, days):
    assert horizon_length(january(), horizon) == pytest.approx(days)
    assert horizon_length(january("hours"), horizon) == pytest.approx(24 * days)


def test_months_without_a_calendar_have_their_mean_length():
    assert horizon_length(hl.Events([1, 2], unit="days"), "6 months") == 365.25 / 2
    assert horizon_length(hl.Events([1, 2], unit="months"), "1 year") == 12
    with pytest.raises(ValueError, match="unit of time is not known"):
        horizon_length(hl.Events([1, 2]), "30 days")


@pytest.mark.parametrize(
    "horizon",
    ["", "30", "5 m", "-3 days", "0 days", "3 moons", "1,000 days", None, pd.NaT]
    + [pd.Timedelta(-1), np.timedelta64(3), np.timedelta64("NaT", "D")],
)
def test_bad_horizons(horizon):
    with pytest.raises(ValueError, match="horizon is"):
        horizon_length(january(), horizon)


def test_dates_are_printed_plotted_and_offered():
    fit = quiet_fit(january("s", days=1), hl.Constant(), M=1)
    forecast = fit.forecast("30 days", draws=20, seed=0)
    assert np.array_equal(forecast.paths, fit.forecast(30 * 86400, draws=20, seed=0).paths)
    assert forecast.times[-1] == 31 * 86400
    assert forecast.dates[-1] == np.datetime64("2024-03-01")
    assert "from 2024-01-31 00:00:00 to 2024-03-01 00:00:00" in repr(forecast)
    assert any("Feb" in label.get_text() for label in forecast.plot().get_xticklabels())
    plt.close("all")
    assert fitted().forecast(10, draws=5).dates is None


def test_a_clear_trend_goes_on():
    events = hl.simulate(lambda t: 5 * np.exp(t / 500), 0, 1, (0, 1000), seed=1)
    fit = quiet_fit(events, None, M=1, max_timescale=1)
    assert clear_trend(fit.estimate).slope == pytest.approx(1 / 500, rel=0.05)
    expected = 2500 * (np.exp(2.2) - np.exp(2))  # A level background would give 10% fewer.
    median = fit.forecast(100, draws=300, seed=0).quantiles(0.5)
    assert median == pytest.approx(expected, rel=0.04)


@pytest.mark.parametrize(
    "mu", [lambda t: np.where(t < 500, 1, 4), lambda t: 1 + (t / 250 - 2) ** 2]
)
def test_a_jump_or_a_valley_is_no_trend(mu):
    events = hl.simulate(mu, 0, 1, (0, 1000), seed=1)
    assert clear_trend(quiet_fit(events, None, M="auto").estimate) is None


def test_a_random_walk_does_not_feed_on_its_own_steps():
    fit = quiet_fit(hl.Events(np.arange(1.0, 400)), hl.BayesianSpline(V=100), M="auto")
    # 50 events are expected. With full steps at every event, some futures would have thousands.
    assert fit.forecast(50, draws=2000, seed=0).quantiles(0.99) < 10 * 50


def test_a_gaussian_process_stays_within_its_spread():
    events = hl.simulate(lambda t: np.exp(np.sin(t / 3)), 0, 1, (0, 300), seed=1)
    fit = quiet_fit(events, hl.GaussianProcess(), M="auto")
    low, high = fit.forecast(300, seed=0).interval()
    assert len(events) / 6 < low < high < 3 * len(events)


def test_like_components_keep_their_sum_within_the_bounds():
    fit = quiet_fit(hl.simulate(1, 0.4, 5, (0, 900), seed=1), hl.Constant(), beta=[5, 5.01])
    x, covariance = fit.estimate.point.x, fit.estimate.covariance
    covariance[:2, :2] += [[25, -25], [-25, 25]]  # Only the sum of the two α is known.
    shifts = np.random.default_rng(0).multivariate_normal(0 * x, covariance, 500)
    rows = _shifted_parameters(fit.estimate, shifts)
    ratios = [fit.estimate.objective.branching_ratio(row) for row in rows]
    assert np.mean(ratios) == pytest.approx(fit.branching_ratio, abs=0.02)


def test_two_cycles_go_on():
    def mu(t):
        return 20 * (1 + 0.8 * np.sin(2 * np.pi * t / 3)) * (1 + 0.6 * np.sin(2 * np.pi * t / 10))

    fit = quiet_fit(hl.simulate(mu, 0, 1, (0, 301), seed=1), hl.Constant(), M="auto", cycle=[3, 10])
    # Both cycles repeat after 30, so the fitted background from 271 on is the future one.
    rates = fit.background(271 + np.arange(0.5, 10_000) / 1000)
    found = np.diff(fit.forecast(10, draws=4000, seed=0).paths.mean(axis=0)[::10])
    assert_allclose(found, rates.reshape(10, -1).mean(axis=1), rtol=0.04)


def with_a_line(background, rows):
    """A fit to 100 days whose log rate rises in a line, and a table with so many days."""
    table = pd.DataFrame({"x": np.arange(rows) / 100})
    events = hl.simulate(lambda t: 5 * np.exp(np.floor(t) / 100), 0, 1, (0, 100), seed=2)
    return quiet_fit(events, background, M="auto", covariates=table)


def test_covariates_go_on_with_the_doubt_about_their_effect():
    fit = with_a_line(hl.Constant(), rows=200)
    counts = fit.forecast(100, draws=2000, seed=0).counts

    # A Poisson regression gives the expected count, and its error by the delta method.
    b = fit.estimate.coefficients()["x"].estimate
    x = np.column_stack([np.ones(200), np.arange(200) / 100])
    rates = np.exp(b * x[:, 1])
    rates *= len(fit.events) / rates[:100].sum()
    gradient = rates[100:] @ x[100:]
    variance = gradient @ np.linalg.solve(x[:100].T * rates[:100] @ x[:100], gradient)
    assert np.median(counts) == pytest.approx(rates[100:].sum(), rel=0.02)
    assert counts.std() == pytest.approx(np.sqrt(variance + rates[100:].sum()), rel=0.1)


def test_future_values_come_from_the_table_or_the_call():
    long, short = (with_a_line(None, rows) for rows in (120, 100))
    later = pd.DataFrame({"x": np.arange(100, 120) / 100}, index=np.arange(100, 120))
    given = short.forecast(20, draws=300, seed=0, covariates=later)
    assert np.array_equal(given.paths, long.forecast(20, draws=300, seed=0).paths)
    assert given.quantiles(0.5) == pytest.approx(5 * np.exp(later["x"]).sum(), rel=0.15)
    with pytest.raises(ValueError, match="needs their future values"):
        short.forecast(20)
