import direct
import numpy as np
import pytest
from numpy.testing import assert_allclose
from samples import ALPHA, BETA, MODELS, TRUTHS, WINDOW, fitted

import hawkeslab as hl
from hawkeslab import textbook
from hawkeslab.results.fit import quiet_fit


@pytest.mark.parametrize(
    ("model", "truth"),
    [("spline", "news_shock"), ("walk", "news_shock"), ("linear", "u_shape"), ("constant", "flat")],
)
def test_probabilities_are_calibrated(model, truth):
    rng, chances, outside = np.random.default_rng(0), [], []
    for _ in range(30):
        immigrants = hl.simulate(TRUTHS[truth], 0, 1, WINDOW, seed=rng).times
        times, parents = direct.families(immigrants, ALPHA, BETA, WINDOW[1], rng)
        chances += [
            *quiet_fit(hl.Events(times, WINDOW), MODELS[model], M=2).background_probabilities()
        ]
        outside += [*(parents < 0)]
    bins = np.digitize(chances, [0.2, 0.4, 0.6, 0.8])
    assert_allclose(
        np.bincount(bins, outside) / np.bincount(bins),
        np.bincount(bins, chances) / np.bincount(bins),
        atol=0.035,
    )


def test_trees_follow_the_exact_chances_of_each_parent():
    fit = quiet_fit(hl.simulate(0.1, [0.3, 0.4], [2, 0.1], (0, 300), seed=3), hl.Constant(), M=2)
    t, rng = fit.events.times, np.random.default_rng(0)
    exact = np.array(
        [textbook.excitation([parent], fit.alpha, fit.beta, t) for parent in t]
        + [fit.background(t)]
    )
    counts = np.zeros_like(exact)
    for _ in range(4000):
        parents = fit.family_tree(seed=rng)
        assert (parents < np.arange(len(t))).all()
        counts[parents, np.arange(len(t))] += 1
    assert fit.alpha.min() > 0.05
    assert_allclose(counts / 4000, exact / fit.intensity(t), atol=0.035)


def test_endogenous_share():
    fit = fitted()
    near = np.abs(fit.events.times - 5000) <= 400
    assert fit.endogenous_share(5000, width=800) == pytest.approx(
        1 - fit.background_probabilities()[near].mean()
    )
    assert fit.endogenous_share(11100, width=22200) == pytest.approx(fit.branching_ratio, abs=0.005)
    assert np.isnan(fit.endogenous_share(5000, width=1e-6))
