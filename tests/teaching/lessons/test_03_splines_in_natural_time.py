import numpy as np
import pytest
from lessons import Lesson, across, execute, solutions_of

import hawkeslab as hl
from hawkeslab.basis import expand, natural_basis
from hawkeslab.keys import splines_in_natural_time
from hawkeslab.widgets.exercises import WRONG

# A slip is a piece of the solution, what a student writes in its place, and a piece of the reply.
SLIPS = [
    (" / 6", "", "adds up to 6"),
    ("np.array(cubics)", "np.array(cubics[::-1])", "wrong order"),
    ("- 6 * u**2", "+ 6 * u**2", "Each row adds up to 1"),
    ("(m - 3) / (n + 1)", "(m - 4) / (n + 1)", "the position i/h"),
    ("(m - 3) / (n + 1)", "(m - 3) / n", "raised ValueError"),
]


def edges_of(seed):
    return np.r_[0, hl.simulate(hl.NewsShock(), 0, 1, (0, 22200), seed=seed).times, 22200]


class Test03(Lesson):
    number = "03"

    def test_the_visible_code_agrees_with_the_formula_and_the_package(self, lesson):
        assert lesson.shapes[-1] == pytest.approx(lesson.b_spline(lesson.z), abs=0.01)
        n = len(lesson.events)
        weights = np.random.default_rng(0).normal(size=20)
        curve = np.empty(n + 1)
        expand(natural_basis(n, 20), weights, curve)
        assert curve == pytest.approx(lesson.basis(np.arange(n + 1) / (n + 1), 20) @ weights)
        assert 45 < lesson.shortest < 90
        assert lesson.longest > 1800

    @pytest.mark.parametrize("seed", range(1, 6))
    def test_answer_the_burst_grows_to_a_third_and_the_marks_become_even(self, lesson, seed):
        edges = edges_of(seed)
        burst = np.array([11100, 12100])
        steps = across(lesson.clocks.controls["step"])
        shares = [np.ptp(lesson.warped(burst, edges, step / 20)) for step in steps]
        assert (np.diff(shares) > 0).all()
        assert shares[0] < 1 / 20
        assert 1 / 3 < shares[-1] < 0.42
        assert np.diff(lesson.warped(edges, edges, 1)) == pytest.approx(1 / (len(edges) - 1))

    @pytest.mark.parametrize("seed", range(1, 6))
    def test_answer_knots_gather_only_after_the_news(self, lesson, seed):
        edges = edges_of(seed)
        for m in range(20, lesson.functions.controls["m"].max + 1):
            knots = lesson.knot_times(edges, m)
            first, last = np.searchsorted(knots, [11100, 12100])
            assert (last - first) / len(knots) == pytest.approx(1 / 3, abs=0.08)
            assert np.diff(knots)[first - 2] > 5 * np.diff(knots)[first]

    @pytest.mark.parametrize("seed", range(1, 4))
    def test_answer_natural_time_is_better_and_then_overfits(self, lesson, seed):
        edges = edges_of(seed)
        errors = {}
        before = np.searchsorted(edges, 11100) - 1
        for m in range(4, 101):
            results = lesson.both_fits(m, edges).values()
            fixed, errors[m] = (result["error"] for result in results)
            assert errors[m] < fixed or m > 60
            assert m != 20 or all(result["rate"][before] > 2 * 0.03 for result in results)
        best = min(errors, key=errors.get)
        assert 28 <= best <= 52
        assert errors[100] > errors[best] + 0.04
        assert errors[100] == pytest.approx(fixed, abs=0.04)

    def test_the_likelihood_passes_that_of_the_truth(self, lesson):
        thirty = lesson.by_size[list(lesson.sizes).index(30)]["natural time"]
        assert thirty["error"] < min(both["fixed width"]["error"] for both in lesson.by_size)
        assert all(result["log L"] > lesson.true_log_L for result in lesson.by_size[-1].values())

    @pytest.mark.parametrize(("right", "wrong", "words"), SLIPS)
    def test_a_slip_in_the_basis_is_rejected(self, cells, right, wrong, words):
        solution = solutions_of(cells)[-1]
        assert right in solution
        definition, _ = solution.replace(right, wrong).split("check(")
        names = {"np": np}
        execute(definition, names)
        reply = splines_in_natural_time.basis.judge(names["my_basis"])
        assert reply.startswith(WRONG)
        assert words in reply
