from types import SimpleNamespace

import numpy as np
import pytest
from lessons import Lesson, across, execute, solutions_of

from hawkeslab import textbook
from hawkeslab.keys import prior_and_mode
from hawkeslab.widgets.exercises import WRONG

# A slip is a piece of the solution, what a student writes in its place, and a piece of the reply.
SLIPS_IN_THE_PRECISION = [
    ("/ (2 * h)", "/ 2", "Divide them by h, to get"),
    ("/ (2 * h)", "/ 2 * h", "You multiplied"),
    ("range(1, n + 1)", "range(n)", "0 to n − 1"),
    (" + W / m**2", "", "W is missing"),
    ("W / m**2", "W / m**2 * np.eye(m)", "only to the diagonal"),
    ("W / m**2", "W / m", "and not by m"),
    ("W / m**2", "W", "not their sum"),
    ("V * D.T @ D + W / m**2", "V * (D.T @ D + W / m**2)", "V multiplies only"),
    ("D.T @ D", "D @ D.T", "an array of shape"),
    ("-((1 - u) ** 2)", "(1 - u) ** 2", "Each row adds up to 0"),
]
SLIPS_IN_THE_MODE = [
    ("return a, H", "return a", "`a` alone"),
    ("return a, H", "return H, a", "wrong order"),
    (
        "gaps - p * (1 - p)",
        "gaps + p * (1 - p)",
        "H is wrong. The term p(1 − p) has the wrong sign",
    ),
    ("H = P + (", "H = P - (", "H is wrong. The sum over the gaps has the wrong sign"),
    ("(mu * gaps - p *", "(-mu * gaps - p *", "H is wrong. The term μΔ has the wrong sign"),
    ("H = P + (", "H = -P + (", "H is wrong. The prior's precision P has the wrong sign"),
    ("H = P + (", "H = -P - (", "You gave the Hessian"),
    (" - p * (1 - p)", "", "is missing"),
    ("p * (1 - p)", "p * (1 - p) / 2", "You have a right. In H,"),
    ("(mu[1:] + K)", "mu[1:]", "every event counts as background"),
    ("(a - np.log(mu_c))", "a", "the mean 0"),
    ("(a - np.log(mu_c))", "(a - mu_c)", "the mean μ_c"),
    ("np.append(0,", "np.append(1,", "In a,"),
    ("mu[1:]", "mu[:-1]", "In a,"),
    ("solve(safe,", "solve(H,", "must use `safe`"),
]


def reply_to_slip(cells, name, key, right, wrong):
    (solution,) = (code for code in solutions_of(cells) if f"def {name}(" in code)
    assert right in solution
    definition, _ = solution.replace(right, wrong).split("check(")
    names = {"np": np}
    execute(definition, names)
    return key.judge(names[name])


class Test04(Lesson):
    number = "04"

    @pytest.fixture(params=[1, 2, 3])
    def day(self, request, ran, cells):
        """The lesson's variables, with its visible code run again on another simulated day."""
        names = dict(ran.variables)
        for cell in cells:
            is_plain = cell.cell_type == "code" and not cell.metadata.get("tags")
            if is_plain and "Live" not in cell.source:
                execute(cell.source.replace("seed=1", f"seed={request.param}"), names)
        assert (names["n"] == ran.variables["n"]) == (request.param == 1)
        return SimpleNamespace(**names)

    def test_the_visible_code_agrees_with_the_textbook(self, lesson):
        for V in (1, 3000, 300_000):
            P = lesson.precision(V)
            assert np.allclose(P, textbook.prior_precision(lesson.n, lesson.m, V))
            a, _ = textbook.posterior_mode(lesson.F, P, lesson.gaps, lesson.K, lesson.mu_c)
            assert lesson.newton(P)[-1] == pytest.approx(a, abs=1e-6)

    def test_answer_the_posterior_lies_between_and_is_narrower(self, lesson):
        rates = []
        for P in across(lesson.belief.controls["P"], 15):
            posterior = lesson.beliefs(P)[2]
            assert np.cov(lesson.a_grid, aweights=posterior, ddof=0) < 1 / P
            rates.append(np.exp(lesson.newton1(P)[-1]))
        assert (np.diff([0.6, *rates, 0.15]) < 0).all()

    def test_the_posterior_starts_with_the_shape_of_the_likelihood(self, lesson):
        _, likelihood, posterior = lesson.beliefs(lesson.belief.controls["P"].value)
        assert posterior == pytest.approx(likelihood, abs=0.01)

    def test_answer_newton_goes_too_far_and_needs_four_iterations(self, lesson):
        top = lesson.a_grid[lesson.beliefs(1)[2].argmax()]
        path = lesson.newton1(1)
        assert path[-1] == pytest.approx(top, abs=0.003)
        assert path[0] < top < path[1]
        assert np.argmax(np.abs(path - path[-1]) < 0.001) == 4

    def test_answer_the_cloud_shrinks_to_the_diagonal(self, lesson):
        for V in across(lesson.two_weights.controls["V"]):
            drawn = lesson.pairs(V)
            assert np.diff(drawn).std() == pytest.approx(V**-0.5, rel=0.1)
            assert drawn.mean(axis=1).std() == pytest.approx(1, rel=0.1)

    @pytest.mark.parametrize("seed", range(3))
    def test_answer_prior_curves_change_as_one_over_root_V(self, lesson, seed):
        for V in across(lesson.prior_draws.controls["V"], 5):
            scaled = lesson.prior_curves(V, 300, seed) * V**0.5
            assert scaled.std(axis=0).mean() == pytest.approx(18, rel=0.1)
            assert np.std(scaled[1:] - scaled[:-1]) == pytest.approx(1 / 8, rel=0.1)
            assert np.std(scaled[500:] - scaled[:-500]) == pytest.approx(500**0.5, rel=0.1)

    def test_answer_forty_unknowns_need_five_iterations(self, day):
        P = day.precision(1000)
        gradients = [day.gradient_and_curvature(a, P)[0] for a in day.newton(P, 6)]
        assert np.argmax(np.abs(gradients).max(axis=1) < 0.001) == 5

    def test_the_middle_V_is_closest_to_the_truth(self, lesson):
        errors = []
        for V in (1, 3000, 300_000):
            log_mu = lesson.F @ lesson.newton(lesson.precision(V))[-1]
            errors.append(np.std(log_mu[1:] - np.log(lesson.truth(lesson.times))))
        assert errors[1] < 0.7 * min(errors[0], errors[2])

    @pytest.mark.parametrize(("right", "wrong", "words"), SLIPS_IN_THE_PRECISION)
    def test_a_slip_in_the_precision_is_explained(self, cells, right, wrong, words):
        key = prior_and_mode.prior_precision
        reply = reply_to_slip(cells, "my_prior_precision", key, right, wrong)
        assert reply.startswith(WRONG)
        assert words in reply

    @pytest.mark.parametrize(("right", "wrong", "words"), SLIPS_IN_THE_MODE)
    def test_a_slip_in_the_mode_is_explained(self, cells, right, wrong, words):
        key = prior_and_mode.posterior_mode
        reply = reply_to_slip(cells, "my_posterior_mode", key, right, wrong)
        assert reply.startswith(WRONG)
        assert words in reply
