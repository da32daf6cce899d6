"""Lesson 15's answers, and the claims in its prose."""

import numpy as np
import pytest
from lessons import Lesson

import hawkeslab as hl


class Test15(Lesson):
    number = "15"

    def test_the_visible_sums_are_the_packages(self, lesson):
        assert lesson.p_outside == pytest.approx(lesson.fit.background_probabilities())
        assert lesson.share == pytest.approx(lesson.fit.endogenous_share(lesson.t, width=600))
        assert lesson.expected == pytest.approx(lesson.simulated, rel=0.1)

    def test_the_puzzle_is_answered_as_the_text_says(self, lesson):
        assert np.ptp(lesson.times[lesson.ten]) < 4
        assert np.mean(lesson.outside_counts == 1) > 0.5
        assert lesson.outside_counts.max() < 10
        assert lesson.is_immigrant[lesson.ten].sum() == 2
        assert round(lesson.expected) == 3
        assert round(lesson.expected / (10 * lesson.average)) == 4

    def test_the_forecasts_are_calibrated(self, lesson):
        assert lesson.coverage == pytest.approx(0.9, abs=0.06)

    def test_answer_parents_change_more_than_immigrants(self, lesson):
        is_root = lesson.parents < 0
        assert is_root[:, 0].mean() > 0.9
        assert is_root[:, 1:].mean() < 0.15
        parent_changes = np.mean(lesson.parents[1:] != lesson.parents[:-1])
        assert parent_changes > 3 * np.mean(is_root[1:] != is_root[:-1])

    def test_answer_the_share_varies_widely(self, lesson):
        t = lesson.t
        assert lesson.share.max() == pytest.approx(0.8, abs=0.03)
        assert t[np.argmax(lesson.share)] == pytest.approx(11100 - 300, abs=60)
        for seed in range(1, 6):
            events, is_immigrant = lesson.simulate_clusters(seed)
            truth = lesson.local_mean(events.times, ~is_immigrant, t)
            for share in (truth, hl.fit(events, M=1).endogenous_share(t, width=600)):
                assert share.min() < 0.3 and share.max() > 0.65
            burst = truth[(t > 11100) & (t < 11800)]
            assert np.abs(burst - 0.5).max() < 0.1 and burst.std() < truth[t < 10800].std() / 2

    def test_answer_forecasts_are_too_low_before_the_news_and_too_high_after(self, lesson):
        inside = []
        for seed in range(1, 6):
            times = lesson.simulate_clusters(seed)[0].times
            before, after = (
                lesson.fit_until(now, times).forecast(600, draws=400, seed=0)
                for now in (11000, 11400)
            )
            real = [np.sum((times > now) & (times <= now + 600)) for now in (11000, 11400)]
            assert real[0] > 3 * before.interval(level=0.9)[1]
            assert real[1] < np.median(after.counts)
            low, high = after.interval(level=0.9)
            assert high > 3 * low
            inside.append(low <= real[1] <= high)
            if seed == 1:  # the lesson's own day
                assert real[0] == 593
                assert high == np.inf
                assert low <= real[1] < np.median(after.counts) / 2
        assert np.mean(inside) > 0.5
