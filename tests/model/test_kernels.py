import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from samples import MODELS, day, fitted

import hawkeslab as hl
from hawkeslab import textbook
from hawkeslab.model.kernels.triggering import Triggering

seeds = st.integers(0, 2**32)


@given(seeds, st.integers(1, 4))
def test_excitation_and_its_integrals(seed, M):
    rng = np.random.default_rng(seed)
    events = hl.Events(rng.uniform(0, 100, 60), (0, 100))
    alpha, beta = rng.uniform(0, 0.5, M), np.exp(rng.uniform(-5, 5, M))
    t, edges = np.r_[rng.uniform(0, 100, 20), events.times], np.r_[0, events.times, 100]
    assert_allclose(
        Triggering(events, alpha, beta).rate(t),
        textbook.excitation(events.times, alpha, beta, t),
        atol=1e-10,
    )
    assert_allclose(
        Triggering(events, alpha, beta).integrals(),
        np.diff(textbook.triggered(events.times, alpha, beta, edges)),
        atol=1e-10,
    )


@pytest.mark.parametrize("model", MODELS)
def test_decays_held_fixed(model):
    free = fitted(model)
    fit = hl.fit(day(), MODELS[model], beta=free.beta[::-1])
    assert fit.beta.tolist() == free.beta.tolist() and not fit.standard_errors["beta"].any()
    assert_allclose(fit.alpha, free.alpha, atol=1e-4)
    assert fit.score == pytest.approx(free.score + 2, abs=1e-3)  # two parameters fewer


def test_a_fixed_decay_that_does_nothing_stays_in_the_fit():
    fit = hl.fit(hl.simulate(0.1, 0.5, 2, (0, 9000), seed=2), hl.Constant(), beta=[500, 2, 1e-3])
    assert fit.beta.tolist() == [500, 2, 1e-3] and fit.alpha[1] == pytest.approx(0.5, abs=0.05)
    assert fit.ks_test(bootstrap=3, seed=0).pvalue > 0


@pytest.mark.parametrize(
    "options",
    [
        {"beta": [1, 1]},
        {"beta": -1},
        {"beta": [1, 2], "M": 3},
        {"beta": 1, "kernel": hl.PowerLaw()},
    ],
)
def test_bad_decays_are_refused(options):
    with pytest.raises(ValueError, match="beta"):
        hl.fit(day(), **options)
