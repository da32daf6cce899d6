"""The internal protocols are enough: a contributor's kernel and background need nothing else."""

import numpy as np
import pytest
from scipy.optimize import minimize

import hawkeslab as hl
from hawkeslab import textbook
from hawkeslab.model.backgrounds import BackgroundTerm, Curve
from hawkeslab.model.kernels import Components, KernelTerm, Response, likelihood_derivatives
from hawkeslab.model.kernels.triggering import Triggering
from hawkeslab.numerics import Bounds, Point

T, RATES, SHARES = 6000, np.array([8.0, 2.0, 0.5]), np.array([0.5, 0.3, 0.2])


class KnownShape:
    """A kernel whose shape is known, so that θ is its area alone."""

    def term(self, timeline, max_timescale):
        return KnownShapeTerm(timeline)


class KnownShapeTerm(KernelTerm):
    most = 1

    def __init__(self, timeline):
        self.timeline, unit = timeline, Triggering(timeline.events, SHARES, RATES)
        self.rows = timeline.mean_gap * np.append(0, unit.rate(timeline.events.elapsed))[None]
        self.areas = unit.integrals().sum(keepdims=True)

    def bounds(self, theta):
        return Bounds(*np.repeat([[0.0], [2.0], [0.25]], len(theta), axis=1))

    def response(self, theta, weights=None):
        rows, areas, size = self.rows[: len(theta)], self.areas[: len(theta)], len(theta)
        linear = np.zeros((size, size, size))
        return Response(float(theta @ areas), theta @ rows, rows, areas, np.ones(size), linear)

    def components(self, theta):
        return Components(theta, np.full(len(theta), np.log(2 * self.timeline.mean_gap)))

    def grown(self, theta, ratio, log_rate):
        return np.array([ratio])

    def resume(self, earlier, size):
        return np.full(size, earlier.ratios.sum())

    def triggering(self, theta):
        return Triggering(self.timeline.events, theta.sum() * SHARES, RATES)


class Halves:
    """A background with one rate for each half of the window."""

    name = "two halves"

    def term(self, timeline):
        return HalvesTerm(timeline)


class HalvesTerm(BackgroundTerm):
    is_evidence = False
    bounds = Bounds(np.full(2, 1e-6), np.full(2, 100.0), np.full(2, 0.3))

    def __init__(self, timeline):
        self.timeline, events = timeline, timeline.events
        late = np.append(0, events.elapsed) >= events.duration / 2
        self.rows = np.array([~late, late], dtype=float)
        self.areas = np.full(2, timeline.gaps.sum() / 2)

    def evaluate(self, x, response, near, tolerance):
        # λ is linear in the two rates, so they can ride along as two more rows of the response.
        both = response.extended(2)
        both.rows[len(x) - 2 : len(x)], both.areas[len(x) - 2 : len(x)] = self.rows, self.areas
        rates = (response.K + x[-2:] @ self.rows)[1:]
        inverse = np.append(0, 1 / rates)
        value = np.log(rates).sum() - response.total - x[-2:] @ self.areas
        return Point(x, value, *likelihood_derivatives(both, len(x), inverse, inverse**2))

    def guess(self, share, V):
        return np.full(2, float(share))

    def curve(self, point, K):
        return HalvesCurve(self.timeline, point.x[-2:] / self.timeline.mean_gap)


class HalvesCurve(Curve):
    m = 2

    def __init__(self, timeline, rates):
        self.timeline, self.rates, self.mu_c = timeline, rates, rates.mean()
        self.edges = np.linspace(0, timeline.events.duration, 3)
        self.knot_time = self.edges[1]

    def rate(self, elapsed):
        return np.where(elapsed < self.edges[1], *self.rates)

    def integrals(self):
        times = np.r_[0, self.timeline.events.elapsed, self.edges[2]]
        return np.diff(np.interp(times, self.edges, np.r_[0, self.rates.cumsum()] * self.edges[1]))

    def band(self, elapsed, covariance, z, moved):
        errors = np.sqrt(np.diag(covariance)[-2:]) / self.timeline.mean_gap
        half = z * np.where(elapsed < self.edges[1], *errors)
        return self.rate(elapsed) - half, self.rate(elapsed) + half

    def ceilings(self):
        return self.edges, self.rates


@pytest.fixture(scope="module")
def events():
    return hl.simulate(lambda t: np.where(t < T / 2, 0.1, 0.3), 0.5 * SHARES, RATES, (0, T), seed=1)


def test_the_new_pair_reaches_the_maximum_of_its_likelihood(events):
    def loss(x):
        mu = np.where(events.times < T / 2, *x[1:])
        K = textbook.excitation_at_events(events.times, x[0] * SHARES, RATES)
        spent = textbook.triggered(events.times, x[0] * SHARES, RATES, [T])[0]
        return spent + x[1:].sum() * T / 2 - np.log(mu + K).sum()

    best = minimize(loss, [0.4, 0.2, 0.2], bounds=[(0.01, 1)] * 3)
    fit = hl.fit(events, Halves(), kernel=KnownShape())
    assert fit.log_likelihood == pytest.approx(-best.fun, abs=1e-4)
    assert [fit.branching_ratio, *fit.background([0, T])] == pytest.approx(best.x, abs=1e-3)


@pytest.mark.parametrize(
    ("background", "kernel", "M"),
    [
        (Halves(), None, 2),
        (Halves(), KnownShape(), "auto"),
        (hl.BayesianSpline(), KnownShape(), None),
        (hl.JumpWalk(), KnownShape(), None),
    ],
)
def test_all_that_follows_a_fit_works_unchanged(events, background, kernel, M):
    fit = hl.fit(events, background, kernel=kernel, M=M)
    low, high = fit.branching_interval()
    assert low < 0.5 < high and background.name in fit.summary()
    assert fit.band(1000)[0] < 0.1 < fit.band(1000)[1]
    assert fit.diagnostics()["pvalue"].min() > 0.01 < fit.ks_test(bootstrap=3, seed=0).pvalue
    assert len(fit.simulate(seed=0)) == pytest.approx(len(events), rel=0.2)
    assert fit.forecast(500, draws=100, seed=0).quantiles(0.5) == pytest.approx(300, rel=0.3)
    assert len(fit.plot().axes) == 3
