"""The jump walk, against a dense filter and against known truths."""

import pickle

import direct
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from samples import ALPHA, BETA, TRUTHS, WINDOW, day, fitted

import hawkeslab as hl
from hawkeslab.model.backgrounds import checkpoints
from hawkeslab.model.backgrounds import hidden_markov as grid
from hawkeslab.model.objective import Objective
from hawkeslab.results.fit import quiet_fit

SHORT = hl.simulate(hl.NewsShock(time=1500, decay=100), 0.4, 1, (0, 4000), seed=1)


def at(events, alpha, beta, V, p):
    """The log evidence in the events' own unit, and the curve."""
    objective = Objective(events, hl.JumpWalk())
    gap = objective.timeline.mean_gap
    point = objective.evaluate(np.r_[alpha, np.log([*np.multiply(beta, gap), V, p])], None, 0)
    return point.value - len(events) * np.log(gap), objective.curve(point)


@given(st.floats(0, 0.8), st.floats(-3, 2), st.floats(2.4, 12), st.floats(-9, -2.5))
def test_matches_a_dense_filter_on_the_same_grid(alpha, log_beta, log_V, log_p):
    values = [alpha], [np.exp(log_beta)], np.exp(log_V), np.exp(log_p)
    evidence, curve = at(SHORT, *values)
    z, transition = curve.grid.z, 0.5 / (values[2] * np.diff(curve.grid.z)[0] ** 2)
    step = transition * (np.eye(len(z), k=1) + np.eye(len(z), k=-1))
    expected, posterior, jumps = direct.walk(SHORT, *values, z, step + np.diag(1 - step.sum(1)))
    assert evidence == pytest.approx(expected, abs=1e-8)
    assert_allclose(curve.steps, posterior @ np.exp(z) * curve.dynamics.centre, rtol=1e-8)
    assert_allclose(curve.jumps().chances, jumps, rtol=1e-7)


def test_the_grid_grows_to_hold_a_long_lull_and_a_fierce_burst():
    burst = 3999 + np.linspace(0, 0.1, 40)
    events = hl.Events([*SHORT.times[SHORT.times < 3999], *burst], (0, 40_000))
    evidence, curve = at(events, [0.1], [1], 100, 0.01)
    z, reach = curve.grid.z, curve.dynamics.reach
    assert min(reach) > 7
    step = 0.5 / (100 * (z[1] - z[0]) ** 2) * (np.eye(len(z), k=1) + np.eye(len(z), k=-1))
    step += np.diag(1 - step.sum(axis=1))
    expected = direct.walk(events, [0.1], [1], 100, 0.01, z, step, reach)[0]
    assert evidence == pytest.approx(expected, abs=1e-8)
    assert curve.rate(burst[20:21]) == pytest.approx(390, rel=0.3)


@pytest.mark.parametrize("cells", [1, 1000, 10_000])
def test_many_blocks_give_what_one_does(cells, monkeypatch):
    def results():
        fit = quiet_fit(SHORT, hl.JumpWalk(), M=1)
        band, jumps = fit.band(SHORT.times), fit.estimate.curve.jumps()
        waits = fit.forecast(10, draws=20, seed=1).waiting_times
        return np.r_[fit.score, fit.alpha, *band, jumps.chances, jumps.sizes, waits]

    whole = results()
    monkeypatch.setattr(checkpoints, "WHOLE", 0)
    monkeypatch.setattr(checkpoints, "BLOCK", cells)
    assert_allclose(results(), whole, rtol=1e-7)


@pytest.mark.parametrize("V", [30, 300, 3000])
def test_is_close_to_a_fine_filter_with_gaussian_steps(V):
    z = np.arange(-7, 7, 0.015)
    expected, posterior, _ = direct.walk(SHORT, [0.4], [1], V, 0.003, z)
    evidence, curve = at(SHORT, [0.4], [1], V, 0.003)
    assert evidence == pytest.approx(expected, abs=0.15)
    assert_allclose(curve.steps, posterior @ np.exp(z) * curve.dynamics.centre, rtol=0.04)


@pytest.mark.parametrize(("mu", "V"), [(hl.NewsShock(), 1e3), (hl.UShape(), 1e4), (0.5, 1e6)])
def test_converges_in_the_cell_size(mu, V, monkeypatch):
    events, values = hl.simulate(mu, 0.5, 1, WINDOW, seed=1), []
    for fineness in grid.FINENESS * np.array([2, 1, 0.5, 0.25]):
        monkeypatch.setattr(grid, "FINENESS", fineness)
        values.append(at(events, [0.5], [1], V, 1e-3)[0])
    coarse, usual, fine = np.abs(np.subtract(values[:3], values[3]))
    assert fine < usual / 2 < coarse / 4
    assert usual < 0.2


def test_finer_cells_leave_the_estimate_alone(monkeypatch):
    events = hl.simulate(0.5, 0.5, 1, WINDOW, seed=1)  # flat and long: the hardest case for a grid
    usual = quiet_fit(events, hl.JumpWalk(), M=1)
    monkeypatch.setattr(grid, "FINENESS", grid.FINENESS / 3)
    fine = quiet_fit(events, hl.JumpWalk(), M=1, start=usual)
    assert fine.m > 2.5 * usual.m
    assert fine.branching_ratio == pytest.approx(usual.branching_ratio, abs=3e-4)


def test_finds_the_news_on_time_and_its_band_covers():
    t, covered, on_time = np.linspace(*WINDOW, 300), [], []
    for seed in range(20):
        fit = quiet_fit(day("news_shock", seed), hl.JumpWalk(), M="auto")
        (low, high), jumps = fit.band(t), fit.jumps()
        covered.append((low <= TRUTHS["news_shock"](t)) & (TRUTHS["news_shock"](t) <= high))
        rise = jumps.loc[jumps["factor"].idxmax()]
        on_time.append(abs(rise["time"] - 11100) < 10 and rise["earliest"] < 11100 < rise["latest"])
        assert 10 < rise["factor"] < 100
        assert fit.background(11000) < 0.06
    assert sum(on_time) >= 18
    assert 0.9 <= np.mean(covered) <= 0.995


def test_a_smooth_background_seldom_jumps():
    fits = [quiet_fit(day("u_shape", seed), hl.JumpWalk(), M="auto") for seed in range(20)]
    assert sum(len(fit.jumps()) > 0 for fit in fits) <= 1
    assert list(fits[0].jumps()) == ["time", "earliest", "latest", "probability", "factor"]


def test_a_rise_and_a_fall_in_the_events_own_times():
    events = hl.simulate(lambda t: 0.05 + (abs(t - 6000) < 100), 0, 1, (1000, 9000), seed=1)
    jumps = quiet_fit(events, hl.JumpWalk(), M="auto").jumps()
    assert_allclose(jumps["time"], [5900, 6100], atol=10)
    assert_allclose(jumps["factor"], [21, 1 / 21], rtol=0.4)


@pytest.mark.parametrize(
    ("name", "hours", "news"),
    [
        ("gc_20131009_trade", ("12:50", "19:00"), 18600),
        ("eurusd_20140502_quote", ("07:00", "08:00"), 1800),
    ],
)
def test_real_news(shared, name, hours, news):
    (session,) = hl.read_sessions(shared / "real" / f"{name}.zip", hours=hours)
    jumps = quiet_fit(session.events, hl.JumpWalk(), M="auto").jumps()
    assert (jumps.loc[jumps["factor"] > 1, "time"] - news).abs().min() < 30


def test_given_values_are_held():
    fit = quiet_fit(day("news_shock"), hl.JumpWalk(V=200, jump_rate=0), M=1)
    assert (fit.V, fit.jump_rate, fit.standard_errors["V"], len(fit.jumps())) == (200, 0, 0, 0)
    assert fit.converged
    assert fit.score < fitted("walk", "news_shock", 1).score - 10


def test_the_tracker_is_the_forward_pass():
    fit = fitted("walk", "news_shock")
    track = hl.track(fit.events, fit)
    assert track.log_likelihood == pytest.approx(fit.log_evidence, abs=1e-6)


def test_jumps_make_the_tracker_quick():
    def delay(fit, events):
        return events.times[(hl.track(events, fit).mean > 0.15) & (events.times > 11100)][0] - 11100

    days = [day("news_shock", seed) for seed in range(2, 12)]
    walk, spline = (
        np.median([delay(fitted(model, "news_shock"), events) for events in days])
        for model in ("walk", "spline")
    )
    assert walk < 15 < spline


def test_forecasts_jump_as_often_as_the_fit_says():
    events = hl.simulate(1, 0, 1, (0, 1000), seed=1)
    fit = quiet_fit(events, hl.JumpWalk(V=1e6, jump_rate=0.01), M="auto")
    calm = quiet_fit(events, hl.JumpWalk(V=1e6, jump_rate=0), M="auto")
    far, never = (
        np.abs(np.log((f.forecast(50, seed=0).counts + 1) / 51)) > 0.6 for f in (fit, calm)
    )
    assert never.mean() < 0.01
    assert 0.1 < far.mean() < 1 - np.exp(-0.5)  # only some of the jumps are large and early


def test_residuals_are_uniform_when_the_walk_is_the_truth():
    rng = np.random.default_rng(0)
    days = [
        hl.Events(direct.wandering(0.1, ALPHA, BETA, 1000, 5000, rng), (0, 5000)) for _ in range(10)
    ]
    residuals = np.concatenate([quiet_fit(e, hl.JumpWalk(), M=2).residuals() for e in days])
    assert_allclose(np.quantile(residuals, [0.1, 0.5, 0.9]), [0.1, 0.5, 0.9], atol=0.012)


def test_survives_pickling():
    fit = fitted("walk", "news_shock")
    assert pickle.loads(pickle.dumps(fit)).jumps().equals(fit.jumps())


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: hl.JumpWalk(V=1), "V is 1"),
        (lambda: hl.JumpWalk(jump_rate=1), "jump_rate is 1"),
        (lambda: hl.JumpWalk(jump_rate="often"), "jump_rate"),
        (lambda: fitted().jumps(), "hl.JumpWalk"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
