import numpy as np
import pytest
from lessons import Lesson, across

import hawkeslab as hl


class Test17(Lesson):
    number = "17"

    def test_the_visible_filter_is_the_packages(self, lesson):
        assert lesson.estimates == pytest.approx(lesson.track.mean, rel=0.01)

    def test_the_alarms_and_predictions_are_as_described(self, lesson):
        assert 15 < lesson.first_alarm(lesson.track.mean) < 60
        assert lesson.first_alarm(lesson.smoother.background(lesson.times)) < 15
        assert lesson.first_alarm(lesson.tracks[10].mean) < -7200
        assert lesson.first_alarm(lesson.tracks[10_000].mean) > 120
        assert lesson.lead[1] > 100 and abs(lesson.lead[2]) < 20
        assert lesson.rigid[2].branching_ratio > 0.8

    def test_answer_excitation_weakens_the_push(self, lesson):
        before, values = lesson.first_belief, across(lesson.one_step.controls["K"], 21)
        push = [lesson.weight(before, 0.5, K) @ lesson.mu / (before @ lesson.mu) for K in values]
        assert (np.diff(push) < 0).all()
        assert push[0] > 2 and push[-1] == pytest.approx(1, abs=0.1)

    def test_answer_only_the_smoother_rises_early(self, lesson):
        for seed in range(2, 7):
            day = hl.simulate(lesson.news, 0.5, 1, (0, 22200), seed=seed)
            whole, smooth = hl.track(day, lesson.fit).mean, hl.fit(day, M=1).background(11090)
            filtered = whole[day.times <= 11090][-1]
            assert smooth > 1.5 * 0.03 and abs(filtered - 0.03) < smooth - 0.03
            for now in across(lesson.watch.controls["now"]):
                seen = hl.Events(day.times[day.times <= now], (0, now))
                assert np.array_equal(hl.track(seen, lesson.fit).mean, whole[: len(seen)])
