"""M left out, and M="auto"."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from samples import MODELS, WINDOW, day, fitted

import hawkeslab as hl
from hawkeslab.inference.search import Search

pytestmark = pytest.mark.filterwarnings("ignore::hawkeslab.HawkesWarning")


def news(alpha, seed=1):
    return hl.simulate(hl.NewsShock(), alpha, 1, WINDOW, seed=seed)


@pytest.mark.parametrize(("alpha", "least"), [(0.5, 18), (0, 15)])
def test_the_plain_call_is_right_on_a_news_day(alpha, least):
    ratios = np.array([hl.fit(news(alpha, seed)).branching_ratio for seed in range(20)])
    assert np.sum(np.abs(ratios - alpha) < 0.1) >= least


def test_a_rejected_component_is_inactive_and_shows_as_a_rival():
    events = news(0.5, seed=2)
    plain, one, two = (hl.fit(events, M=M) for M in (None, 1, 2))
    assert two.branching_ratio > 0.65  # the paper's estimator is left as it is
    assert (plain.M, plain.converged) == (2, True)
    assert plain.alpha[1 / plain.beta > 30].sum() == 0
    assert one.score - 2 - 1e-6 <= plain.score == plain.log_evidence - 6 < two.score
    assert plain.rivals[0].score == pytest.approx(two.score)
    assert "behind after its penalty" in str(plain)


def test_with_no_slow_component_the_plain_call_is_the_papers():
    assert_allclose(hl.fit(day()).alpha, fitted().alpha)
    assert hl.fit(day()).score == pytest.approx(fitted().score)


@pytest.mark.parametrize("M", [None, "auto"])
def test_a_real_slow_component_pays(M):
    fit = hl.fit(hl.simulate(0.05, [0.3, 0.4], [1, 1 / 40], (0, 60000), seed=1), M=M)
    assert_allclose(fit.alpha, [0.3, 0.4], atol=0.07)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("size", range(4))
def test_auto_finds_the_number_of_components(model, size):
    alpha, beta = [0.2] * size or [0], [1, 30, 1000][:size] or [1]
    days = [hl.simulate(0.1, alpha, beta, WINDOW, seed=seed) for seed in range(5)]
    fits = [hl.fit(events, MODELS[model], M="auto") for events in days]
    assert [size == fit.M for fit in fits].count(True) >= 4
    assert all(fit.alpha.all() for fit in fits)
    # A steady rate may never visit the second of two levels, which leaves a flat, curved ridge.
    assert sum(fit.converged for fit in fits) >= (4 if model == "switching" else 5)


def test_auto_stops_at_five():
    events = hl.simulate(0.1, [0.1] * 7, 30.0 ** np.arange(7), (0, 20000), seed=1)
    assert hl.fit(events, hl.Constant(), M="auto").M == 5


@pytest.mark.parametrize("model", MODELS)
def test_a_fit_with_no_component_does_everything(model):
    events = hl.simulate(0.05, 0, 1, WINDOW, seed=2)
    fit = hl.fit(events, MODELS[model], M="auto")
    assert (fit.M, fit.branching_ratio, fit.warnings) == (0, 0, [])
    assert 0.01 < fit.branching_interval()[1] < 0.2
    assert_allclose(fit.background_probabilities(), 1)
    assert set(fit.family_tree(seed=0)) == {-1}
    assert fit.forecast(1000, seed=0).quantiles(0.5) == pytest.approx(50, rel=0.35)
    assert fit.ks_test(bootstrap=9, seed=0).pvalue >= 0.1
    assert hl.track(events, fit, V=1e4).mean[-1] == pytest.approx(0.05, rel=0.3)
    assert "M = 0" in str(fit)
    assert fit.plot().axes
    assert hl.fit(events, MODELS[model], M="auto", start=fit).score == pytest.approx(fit.score)
    assert hl.fit(day("flat"), M=1, start=fit).branching_ratio > 0.2


def test_only_auto_is_a_word():
    with pytest.raises(ValueError, match='"auto"'):
        hl.fit(day(), M="best")


def test_a_spike_on_the_summit_does_not_send_the_search_back_down(shared):
    events = hl.Events(np.loadtxt(shared / "real" / "xauusd_20140501_events.txt.gz"), WINDOW)
    one, two = (hl.fit(events, M=M) for M in (1, 2))
    assert two.score > one.score + 2600
    assert two.converged or "did not converge" in str(two)


def test_a_failed_polish_keeps_the_optimum(monkeypatch):
    """The same fault without the third-party file: the last run of M = 2 is made to fail."""
    real = Search.finish

    def finish(self, x, near):
        end = real(self, x, near)
        return end._replace(converged=end.converged and len(x) < 6)

    events = hl.simulate(0.05, [0.3, 0.3], [30, 0.3], WINDOW, seed=1)
    expected = hl.fit(events, M=2)
    monkeypatch.setattr(Search, "finish", finish)
    fit = hl.fit(events, M=2)
    assert (fit.converged, fit.score) == (False, pytest.approx(expected.score, abs=0.01))


def test_a_smooth_trend_in_a_long_record_does_not_buy_a_slow_component():
    window = (0, 120 * 22200)
    events = hl.simulate(hl.UShape(window=window), [0.25, 0.16], [2, 0.1], window, seed=1)
    assert hl.fit(events, M="auto").branching_ratio == pytest.approx(0.41, abs=0.02)
