"""`Streams.log_likelihood_of`, against a direct sum over all pairs of events."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import hawkeslab as hl

pytestmark = pytest.mark.filterwarnings("ignore::hawkeslab.HawkesWarning")

ALPHA = [[0.3, 0.0], [0.5, 0.3]]
STREAMS = hl.simulate_streams({"a": 0.2, "b": 0.1}, ALPHA, 2, (0, 2000), seed=1)
SPLIT = STREAMS["a"].times[400] + 0.01  # just after an event, so that the past matters


def between(start, end):
    return {
        name: hl.Events(one.times[(one.times > start) & (one.times <= end)], (start, end))
        for name, one in STREAMS.items()
    }


def direct(result, start, end, remembered_from):
    total = 0.0
    sources = between(remembered_from, end)
    for name, events in between(start, end).items():
        fit = result.fits[name]
        own = fit.estimate.triggering
        rates = np.full(len(events), fit.mu_c)
        total -= fit.mu_c * (end - start)
        for source, kernel in {name: own, **own.others}.items():
            times = sources[source].times
            lags = events.times[:, None] - times
            lags[lags <= 0] = np.inf
            for alpha, beta in zip(kernel.alpha, kernel.beta, strict=True):
                rates += alpha * beta * np.exp(-beta * lags).sum(axis=1)
                left_at_start = np.exp(-beta * np.maximum(start - times, 0))
                total -= alpha * (left_at_start - np.exp(-beta * (end - times))).sum()
        total += np.log(rates).sum()
    return total


@pytest.fixture(scope="module")
def result():
    return hl.fit_streams(between(0, SPLIT), hl.Constant())


@pytest.mark.parametrize(
    ("start", "end", "remembered_from"),
    [(SPLIT, 2000, 0), (SPLIT, SPLIT + 30, 0), (1800, 2000, 1800), (0, SPLIT, 0)],
)
def test_the_score_is_the_direct_sum(result, start, end, remembered_from):
    assert result.matrix.loc["b", "a"] > 0.3
    expected = direct(result, start, end, remembered_from)
    assert_allclose(result.log_likelihood_of(between(start, end)), expected, rtol=1e-9)


def test_a_moving_background_scores_like_a_constant_where_the_truth_is_one(result):
    later = between(SPLIT, 2000)
    score = hl.fit_streams(between(0, SPLIT)).log_likelihood_of(later)
    assert abs(score - result.log_likelihood_of(later)) < 3
    alone = [hl.fit(fit.events).log_likelihood_of(later[name]) for name, fit in result.fits.items()]
    assert score > sum(alone) + 10


def test_other_streams_are_refused(result):
    later = between(SPLIT, 2000)
    for given, message in [
        (later["a"], "Give a dict"),
        ({"a": later["a"]}, "each of"),
        (later | {"b": later["b"].times}, "Stream 'b' is a ndarray"),
        (later | {"b": between(SPLIT, 1900)["b"]}, "windows differ"),
    ]:
        with pytest.raises(ValueError, match=message):
            result.log_likelihood_of(given)
