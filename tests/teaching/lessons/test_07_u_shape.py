"""The claims of lesson 07."""

import warnings

import numpy as np
import pytest
from lessons import Lesson, across, solutions_of

import hawkeslab as hl


@pytest.fixture(scope="module")
def fresh():
    days = (hl.simulate(hl.UShape(), 0.5, 1, (0, 22200), seed=seed) for seed in range(100, 200))
    return [hl.fit(day, M=1) for day in days]


class Test07(Lesson):
    number = "07"

    def test_answer_V_matters_more_than_m_and_extra_exponentials_lower_the_score(self, lesson):
        explorer = lesson.explorer
        start = explorer.fit
        moved = {}
        for name, value in [("m", explorer.controls["m"].max), ("V", 10), ("M", 3)]:
            control = explorer.controls[name]
            before = control.value
            control.value = value
            moved[name] = explorer.fit
            control.value = before

        def change(fit):
            return np.abs(fit.background(lesson.t) / start.background(lesson.t) - 1).mean()

        assert change(moved["m"]) < 0.01
        assert change(moved["V"]) > 0.1
        assert -4.01 < moved["M"].score - start.score < -3

    def test_the_first_picture_has_one_day_and_so_does_not_show_the_bias(self, lesson):
        assert lesson.average.controls["days"].value == 1

    def test_the_errors_are_as_the_findings_say(self, lesson):
        size = np.abs(lesson.bias) / lesson.deviation
        assert size[111] == pytest.approx(1, abs=0.15)
        assert size[[0, 55, 222]].max() < 0.5
        assert lesson.alphas.mean() == pytest.approx(0.5, abs=0.005)
        assert lesson.betas.mean() == pytest.approx(1, abs=0.015)
        assert np.mean(lesson.errors) == pytest.approx(lesson.alphas.std(), rel=0.15)
        assert lesson.inside[:, 111].mean() < 0.95 < lesson.inside.mean() < 0.985

    def test_answer_averaging_leaves_the_bias(self, lesson, fresh):
        for fits in (lesson.fits, fresh):
            errors = np.array([fit.background(lesson.t) for fit in fits]) / lesson.truth(lesson.t)
            means = [errors[:days].mean(0) - 1 for days in across(lesson.average.controls["days"])]
            assert means[-1][[0, 111, 222]] == pytest.approx([-0.05, 0.1, -0.05], abs=0.04)
            assert all(np.diff(mean).std() < np.diff(means[0]).std() / 2 for mean in means[1:])

    def test_answer_intervals_keep_their_promise_at_every_level(self, lesson, fresh):
        for fits in (lesson.fits, fresh):
            lengths = {}
            for percent in [95, *across(lesson.intervals.controls["level"])]:
                level = percent / 100
                low, high = np.transpose([fit.branching_interval(level=level) for fit in fits])
                chance = np.sqrt(level * (1 - level) / len(fits))
                assert abs(lesson.covers((low, high), 0.5).mean() - level) < 3 * chance
                lengths[percent] = np.mean(high - low)
            assert lengths[50] / lengths[95] == pytest.approx(1 / 3, abs=0.03)

    def test_the_solutions_say_what_comes_out(self, lesson):
        assert lesson.whole == pytest.approx(0.5, abs=0.1)
        assert (lesson.with_one, lesson.with_two) == pytest.approx((0.54, 0.9), abs=0.03)
        assert lesson.with_one - 0.5 > 2 * lesson.alphas.std()
        assert np.mean([lesson.covers(fit.branching_interval(), 0.5) for fit in lesson.one]) < 0.5
        assert all(fit.warnings for fit in lesson.one + lesson.two)
        assert lesson.times_as_long == pytest.approx(15, abs=1)

    def test_no_heap_of_warnings(self, lesson, cells):
        assert not any(fit.warnings for fit in lesson.fits)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            for code in solutions_of(cells):
                exec(code, dict(vars(lesson)))
        assert not caught
