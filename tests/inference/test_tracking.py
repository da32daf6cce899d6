import numpy as np
import pytest
from numpy.testing import assert_allclose
from samples import ALPHA, BETA, WINDOW, case, day, fitted

import hawkeslab as hl
from hawkeslab import textbook
from hawkeslab.results.fit import quiet_fit


def test_matches_a_dense_filter():
    fit = fitted(truth="news_shock")
    events = hl.simulate(hl.NewsShock(time=1000), ALPHA, BETA, (0, 1500), seed=2)
    t = events.times
    excitation = textbook.excitation(t, fit.alpha, fit.beta, t)

    x = np.linspace(-8, 8, 801)
    mu = fit.mu_c * np.exp(x)
    step = np.exp(-fit.V * np.subtract.outer(x, x) ** 2 / 2)
    step /= step[400].sum()
    p = np.exp(-(x**2) / 2)
    p /= p.sum()

    total = -textbook.triggered(t, fit.alpha, fit.beta, [1500])[0]
    means = []
    lows = []
    for gap, K in zip(np.diff(t, prepend=0), excitation, strict=True):
        p = p * np.exp(-mu * gap) * (mu + K)
        total += np.log(p.sum())
        p /= p.sum()
        means.append(p @ mu)
        lows.append(np.interp(0.025, np.cumsum(p) - p / 2, mu))
        p = step @ p
    track = hl.track(events, fit)
    assert_allclose(track.mean, means, rtol=0.03)
    assert_allclose(track.band()[0], lows, rtol=0.05)
    assert track.log_likelihood == pytest.approx(
        total + np.log(p @ np.exp(-mu * (1500 - t[-1]))), abs=0.1
    )


def test_later_events_never_change_earlier_estimates():
    events = day("news_shock", seed=2)
    early_events = hl.Events(events.times[:700], (0, events.times[700]))
    whole = hl.track(events, fitted())
    part = hl.track(early_events, fitted())
    assert np.array_equal(whole.mean[:700], part.mean)
    assert np.array_equal(np.array(whole.band())[:, :700], part.band())


def test_one_at_a_time_is_the_same():
    times = 500 + day(seed=2).times[:300]
    tracker = hl.Tracker(fitted(), start=500)
    track = hl.track(hl.Events(times, (500, times[-1])), fitted())
    assert_allclose([tracker.update(t) for t in times], track.mean, rtol=1e-9)
    assert_allclose(tracker.band(), np.array(track.band())[:, -1], rtol=1e-9)
    assert tracker.log_likelihood == pytest.approx(track.log_likelihood)
    for time in (times[-1], 0, np.nan):
        with pytest.raises(ValueError, match="in order"):
            tracker.update(time)


@pytest.mark.parametrize("V", [1, 100, 1e4])
def test_stays_on_its_grid_through_a_huge_shock_and_a_long_silence(V):
    fit = quiet_fit(hl.Events(np.arange(0, 5000, 10)), hl.Constant(), M=1)  # no triggering
    times = np.cumsum(np.r_[np.full(100, 10.0), np.full(5000, 1e-8), 1e6, np.full(5000, 10.0)])
    track = hl.track(hl.Events(times), fit, V=V)
    assert np.isfinite(track.log_likelihood)
    assert_allclose(track.mean[[99, 5099, -1]], [0.1, 1e8, 0.1], rtol=0.5)


def predictive(events, constant):
    t = events.times
    rate = constant.mu_c + textbook.excitation_at_events(t, constant.alpha, constant.beta)
    return (
        np.log(rate).sum()
        - constant.mu_c * WINDOW[1]
        - textbook.triggered(t, constant.alpha, constant.beta, WINDOW[1:])[0]
    )


@pytest.mark.parametrize(("before", "after", "gain"), [("07", "08", 79), ("08", "09", 177)])
def test_beats_the_constant_model_on_the_next_gold_day(shared, before, after, gain):
    old, new = (case(shared, f"gold_201310{date}")[0] for date in (before, after))
    ours = hl.track(new, quiet_fit(old, None, M=2)).log_likelihood
    found = ours - predictive(new, quiet_fit(old, hl.Constant(), M=2))
    assert found > gain


def test_sees_the_shock_quickly_and_not_before(shared):
    events, _ = case(shared, "news_shock")
    alarms = events.times[(hl.track(events, hl.fit(events)).mean > 0.15) & (events.times > 1000)]
    assert 11100 < alarms[0] < 11130


def test_a_rigid_fit_needs_V():
    with pytest.raises(ValueError, match="V="):
        hl.track(day(), fitted("constant"))
