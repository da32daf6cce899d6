"""Passes on the cells where the posterior lies, against passes on every cell."""

from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose

import hawkeslab as hl
from hawkeslab.model.backgrounds import checkpoints, pruning
from hawkeslab.model.objective import Objective
from hawkeslab.results.fit import quiet_fit

LENGTH = 6000
ROUGH = pruning.LEAST_TOLERANCE
RATES = {
    "flat": lambda t: 0.7 + 0 * t,
    "bowl": lambda t: 0.3 + 1.2 * (2 * t / LENGTH - 1) ** 2,
    "step": lambda t: np.where(t < LENGTH / 2, 0.3, 1.2),
    "shock": hl.NewsShock(time=3000, base=0.6, height=10, decay=60),
}
MODELS = {
    "walk": (hl.JumpWalk(), [2e4, 1e-4]),
    "reverting": (hl.MeanReverting(), [0.8, 5000, 0.6]),
}
each_rate = pytest.mark.parametrize("rate", RATES)
each_model = pytest.mark.parametrize("name", MODELS)


@cache
def record(rate):
    return hl.simulate(RATES[rate], 0.4, 5, (0, LENGTH), seed=3)


def objective_and_x(name, rate):
    model, own = MODELS[name]
    return Objective(record(rate), model), np.r_[0.4, np.log([4, *own])]


def assert_close(point, exact):
    assert point.value == pytest.approx(exact.value, abs=0.005)
    standard_errors = np.abs(np.diag(exact.hessian) + 1) ** -0.5
    assert_allclose((point.gradient - exact.gradient) * standard_errors, 0, atol=0.02)


@pytest.fixture
def shares(monkeypatch):
    """The share of the cells that each run of the passes was given."""
    found, run = [], pruning.Pruner._run

    def recording(self, task, ranges):
        found.append(np.diff(ranges).mean() / len(task.mu))
        return run(self, task, ranges)

    monkeypatch.setattr(pruning.Pruner, "_run", recording)
    return found


@each_model
@each_rate
def test_a_short_step_needs_few_cells_and_loses_little(name, rate, shares):
    objective, x = objective_and_x(name, rate)
    near = objective.evaluate(x, None, ROUGH)
    point = objective.evaluate(x + 0.02, near, ROUGH)
    whole, pruned = shares
    assert whole == 1
    assert pruned < 0.5
    assert_close(point, objective.evaluate(x + 0.02, None, 0))


@each_model
@each_rate
def test_long_steps_lose_little(name, rate):
    objective, x = objective_and_x(name, rate)
    rng = np.random.default_rng(0)
    point = objective.evaluate(x, None, ROUGH)
    for _ in range(8):
        moved = objective.clip(x + objective.bounds(x).scale * rng.uniform(-1, 1, len(x)))
        point = objective.evaluate(moved, point, ROUGH)
        assert_close(point, objective.evaluate(moved, None, 0))


@each_model
def test_a_support_in_the_wrong_place_is_noticed(name, shares):
    objective, x = objective_and_x(name, "bowl")
    exact = objective.evaluate(x, None, 0)
    lowest, highest = exact.state
    misleading = exact._replace(state=pruning.Support(lowest + 2, highest + 2))
    assert_close(objective.evaluate(x, misleading, ROUGH), exact)
    assert len(shares) > 2


@each_model
def test_an_exact_evaluation_does_not_depend_on_the_nearby_point(name):
    objective, x = objective_and_x(name, "shock")
    near = objective.evaluate(x + 0.02, None, ROUGH)
    objective.evaluate(x, near, ROUGH)
    fresh, _ = objective_and_x(name, "shock")
    assert objective.evaluate(x, near, 1e-8).value == fresh.evaluate(x, None, 0).value


@each_model
def test_the_pruned_gradient_is_that_of_the_pruned_value(name):
    objective, x = objective_and_x(name, "step")
    near = objective.evaluate(x, None, ROUGH)
    h = 1e-6
    slopes = []
    for shift in h * np.eye(len(x)):
        above, below = (objective.evaluate(x + sign * shift, near, ROUGH) for sign in (1, -1))
        slopes.append((above.value - below.value) / (2 * h))
    assert_allclose(objective.evaluate(x, near, ROUGH).gradient, slopes, atol=1e-3)


@each_model
def test_repeating_the_forward_pass_gives_what_storing_it_does(name, monkeypatch):
    def pruned_point():
        objective, x = objective_and_x(name, "shock")
        return objective.evaluate(x + 0.02, objective.evaluate(x, None, ROUGH), ROUGH)

    stored = pruned_point()
    monkeypatch.setattr(checkpoints, "WHOLE", 0)
    repeated = pruned_point()
    assert repeated.value == stored.value
    assert_allclose(repeated.gradient, stored.gradient, rtol=1e-12)


@each_model
@pytest.mark.parametrize("rate", ["bowl", "shock"])
def test_a_fit_is_the_same_without_pruning(name, rate, shares, monkeypatch):
    model, _ = MODELS[name]
    fit = quiet_fit(record(rate), model, M=1)
    assert min(shares) < 0.6
    monkeypatch.setattr(pruning, "LEAST_WORK", np.inf)
    direct = quiet_fit(record(rate), model, M=1)
    assert fit.converged
    assert fit.score == pytest.approx(direct.score, abs=1e-6)
    assert fit.branching_ratio == pytest.approx(direct.branching_ratio, abs=1e-5)


def test_objectives_share_what_depends_only_on_the_events():
    walk = Objective(record("flat"), hl.JumpWalk())
    assert walk.replace(model=hl.Constant()).kernel.breakpoints is walk.kernel.breakpoints
    other = walk.replace(events=record("bowl"))
    assert other.timeline.events is record("bowl")
    assert len(other.kernel.breakpoints.gaps) == len(record("bowl")) + 1
