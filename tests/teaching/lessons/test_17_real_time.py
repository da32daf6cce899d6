"""Lesson 17's answers, and the claims in its prose."""

import numpy as np
import pytest
from lessons import LINK, Lesson, across

import hawkeslab as hl


class Test17(Lesson):
    number = "17"

    def test_the_visible_filter_is_the_packages(self, lesson):
        assert lesson.estimates == pytest.approx(lesson.track.mean, rel=0.01)

    def test_the_teaching_relies_only_on_lessons_up_to_the_news_shock(self, cells):
        text = "\n".join(cell.source for cell in cells).partition("## Summary")[0]
        assert max(number for number, _ in LINK.findall(text)) == "08"

    def test_the_alarms_are_as_described(self, lesson):
        filtered = lesson.first_alarm(lesson.track.mean)
        smoothed = lesson.first_alarm(lesson.smoother.background(lesson.times))
        assert 11115 < filtered < 11160
        assert filtered - smoothed == pytest.approx(30, abs=5)
        assert lesson.time == filtered
        assert lesson.low < 0.03 < lesson.high
        assert lesson.first_alarm(lesson.tracks[10].mean) < 11100 - 7200
        assert lesson.first_alarm(lesson.tracks[10_000].mean) > 11100 + 120
        assert min(lesson.gains) > 0

    def test_a_wrong_model_predicts_almost_as_well(self, lesson):
        single = hl.fit(lesson.yesterday, hl.Constant(), M=1)
        predictive = hl.log_likelihood(lesson.today, single.mu_c, single.alpha, single.beta)
        assert round(lesson.track.log_likelihood - predictive) == 123
        assert round(lesson.gain) == 14
        assert lesson.constant.branching_ratio == pytest.approx(0.84, abs=0.006)

    def test_the_sliders_start_where_the_text_says(self, lesson):
        assert lesson.one_step.controls["K"].value == 0
        now = lesson.watch.controls["now"].value
        assert lesson.smoother.background(now) < 1.3 * 0.03  # it has not yet begun to rise

    def test_answer_excitation_weakens_the_shift(self, lesson):
        before = lesson.first_belief
        values = across(lesson.one_step.controls["K"], 21)
        shift = [lesson.weight(before, 0.5, K) @ lesson.mu / (before @ lesson.mu) for K in values]
        assert (np.diff(shift) < 0).all()
        assert shift[0] > 2 and shift[-1] == pytest.approx(1, abs=0.1)

    def test_answer_only_the_smoother_rises_early(self, lesson):
        assert lesson.smoother.background(11090) > 2 * 0.03
        for seed in range(2, 7):
            day = hl.simulate(lesson.news, 0.5, 1, (0, 22200), seed=seed)
            whole = hl.track(day, lesson.fit).mean
            smoothed = hl.fit(day, M=1).background(11090)
            filtered = whole[day.times <= 11090][-1]
            assert smoothed > 1.5 * 0.03 and abs(filtered - 0.03) < smoothed - 0.03
            for now in across(lesson.watch.controls["now"]):
                seen = hl.Events(day.times[day.times <= now], (0, now))
                assert np.array_equal(hl.track(seen, lesson.fit).mean, whole[: len(seen)])
