import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from samples import MODELS, day, fitted

import hawkeslab as hl
from hawkeslab import textbook
from hawkeslab.inference.fitting import nested_fits
from hawkeslab.model.kernels import Components, KernelTerm, Response
from hawkeslab.model.kernels.triggering import Triggering
from hawkeslab.model.objective import Objective
from hawkeslab.numerics import Bounds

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


class FixedRates(KernelTerm):
    """A kernel with another θ: only the areas of exponentials whose rates are given."""

    def __init__(self, beta):
        self.beta = beta

    def term(self, timeline, max_timescale):
        self.events, self.log_rates = timeline.events, np.log(self.beta * timeline.mean_gap)
        t, gap = self.events.elapsed, timeline.mean_gap
        self.rows = np.array(
            [np.r_[0, gap * textbook.excitation(t, [1], [b], t)] for b in self.beta]
        )
        self.areas = np.ravel([textbook.triggered(t, [1], [b], [22200]) for b in self.beta])
        return self

    def bounds(self, theta):
        return Bounds(*np.outer([0, 10, 0.25], np.ones(len(theta))))

    def response(self, theta):
        M = len(theta)
        rows, areas = self.rows[:M], self.areas[:M]
        return Response(theta @ areas, theta @ rows, rows, areas, np.ones(M), np.zeros((M, M, M)))

    def components(self, theta):
        return Components(theta, self.log_rates[: len(theta)])

    def grown(self, theta, ratio, log_rate):
        return np.append(theta, ratio)

    def trials(self, theta):
        return [np.append(theta, 0)] if len(theta) < len(self.beta) else []

    def in_use(self, theta):
        return theta

    def triggering(self, theta):
        return Triggering(self.events, theta, self.beta[: len(theta)])

    def errors(self, theta, covariance):
        return {"branching_ratio": np.sqrt(covariance.sum())}


@pytest.mark.parametrize("model", MODELS)
def test_another_kernel_needs_no_change_to_the_search_or_the_backgrounds(model):
    free = fitted(model)
    *_, estimate = nested_fits(Objective(day(), MODELS[model], family=FixedRates(free.beta)), 2)
    fit = hl.Fit(estimate)
    assert_allclose(fit.alpha, free.alpha, atol=1e-4)
    assert fit.score == pytest.approx(free.score + 2, abs=1e-3)  # two parameters fewer
    assert 0 < np.ptp(fit.branching_interval()) < np.ptp(free.branching_interval())
    assert_allclose(fit.residuals(), free.residuals(), atol=1e-3)
