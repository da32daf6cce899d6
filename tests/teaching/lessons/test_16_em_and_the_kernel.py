"""Lesson 16's answers, and the claims in its prose."""

import numpy as np
import pytest
from lessons import Lesson, execute, solutions_of

from hawkeslab.widgets.exercises import WRONG

# A right piece of a solution, a student's slip in its place, and words of the reply.
SLIPS = [
    ("p.sum(axis=0)", "p.sum(axis=1)", "other index"),
    ("mu + g.sum", "1e-300 + g.sum", "includes μ"),
    ("alpha * beta * np.exp", "alpha * np.exp", "height αβ"),
    ("(lag > 0)", "(lag >= 0)", "its own parent"),
    ("(lag > 0)", "(lag < 0)", "before its child"),
    ("intensity[:, None]", "intensity", "each column"),
    (", weights=p_outside", "", "every event"),
    ("weights=p_outside", "weights=1 - p_outside", "rates of children"),
    ("immigrants / np.diff(knots)", "immigrants", "counts"),
    ("np.diff(knots)", "(knots[1] - knots[0])", "differ in length"),
]


class Test16(Lesson):
    number = "16"

    def test_answer_em_rises_to_near_the_direct_fit(self, lesson):
        assert np.diff(lesson.objectives).min() > -1e-9  # only rounding can lower it
        direct = lesson.direct
        estimates = (direct.mu_c, direct.alpha[0], direct.beta[0])
        assert lesson.path[30] == pytest.approx(estimates, rel=0.01)

    def test_the_first_pictures_do_not_show_the_answers(self, lesson):
        _, right = lesson.iterations.figure.axes
        assert len(right.lines[0].get_xdata()) == 1
        assert lesson.tail.controls["amplitude"].value == 0

    def test_answer_more_bins_add_noise_and_keep_the_area(self, lesson):
        s = np.linspace(0.01, 11.99, 600)
        truth = 0.6 * lesson.incubation.pdf(s)
        for seed in range(3):
            errors = {}
            for bins in 2, 16, 100:
                edges = np.linspace(0, 12, bins + 1)
                heights = lesson.histogram_kernel(lesson.illness(seed), 10_000, edges)
                assert heights @ np.diff(edges) == pytest.approx(0.6, abs=0.08)
                errors[bins] = np.std(heights[np.searchsorted(edges, s) - 1] - truth)
            assert errors[16] < min(errors[2], errors[100]) / 1.5

    def test_answer_a_moving_background_adds_a_false_tail(self, lesson):
        edges = lesson.long_edges
        is_short = edges[1:] < 4
        for seed in range(3):
            flat, moving = (
                np.diff(edges) * lesson.histogram_kernel(lesson.wave_times(A, seed), 4000, edges)
                for A in (0, 0.8)
            )
            short = [flat[is_short].sum(), moving[is_short].sum()]
            assert short == pytest.approx([0.3, 0.3], abs=0.1)
            assert 0.05 < flat[~is_short].sum() < 0.2 and moving.sum() > 0.6
            if seed == 0:  # the numbers that the answer quotes
                assert short == pytest.approx([0.32, 0.37], abs=0.006)
                assert [flat.sum(), moving.sum()] == pytest.approx([0.42, 0.88], abs=0.006)

    def test_ridgecrest_follows_the_power_law_at_long_lags(self, lesson):
        (alpha,), (beta,) = lesson.single.alpha, lesson.single.beta
        for lag in (0.25, 0.7):  # the middles of two bins
            height = lesson.quake_kernel[np.searchsorted(lesson.quake_edges, lag) - 1]
            assert height == pytest.approx(lesson.law(lag), rel=0.5)
            assert height > 5 * alpha * beta * np.exp(-beta * lag)
        assert lesson.quake_kernel[0] > lesson.law(0.0) > alpha * beta

    def test_a_moving_background_removes_the_false_tail(self, lesson):
        assert lesson.areas.sum() == pytest.approx(0.3, abs=0.07)

    @pytest.mark.parametrize(("right", "slip", "words"), SLIPS)
    def test_each_slip_gets_its_own_reply(self, cells, ran, right, slip, words):
        exercises = [code.partition("\nwave = ")[0] for code in solutions_of(cells)]
        (code,) = (code for code in exercises if right in code)
        reply = " ".join(execute(code.replace(right, slip), dict(ran.variables)).split())
        assert reply.startswith(WRONG) and words in reply
