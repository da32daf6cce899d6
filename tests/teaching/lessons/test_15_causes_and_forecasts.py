import numpy as np
import pytest
from lessons import Lesson

import hawkeslab as hl


class Test15(Lesson):
    number = "15"

    def test_the_visible_sums_are_the_packages(self, lesson):
        assert lesson.chance == pytest.approx(lesson.fit.background_probabilities())
        assert lesson.share == pytest.approx(lesson.fit.endogenous_share(lesson.t, width=600))
        assert lesson.expected == pytest.approx(lesson.simulated, rel=0.1)

    def test_answer_parents_change_more_than_immigrants(self, lesson):
        parents = np.array([lesson.fit.family_tree(seed=s)[lesson.shown] for s in range(1, 41)])
        roots = parents < 0
        assert roots[:, 0].mean() > 0.9 and roots[:, 1:].mean() < 0.15
        assert np.mean(parents[1:] != parents[:-1]) > 3 * np.mean(roots[1:] != roots[:-1])

    def test_answer_the_share_swings_widely(self, lesson):
        t = lesson.t
        for seed in range(1, 6):
            events, outside = lesson.simulate_clusters(seed)
            truth = lesson.near(events.times, ~outside, t)
            for share in (truth, hl.fit(events, M=1).endogenous_share(t, width=600)):
                assert share.min() < 0.3 and share.max() > 0.65
            burst = truth[(t > 11100) & (t < 11800)]
            assert np.abs(burst - 0.5).max() < 0.1 and burst.std() < truth[t < 10800].std() / 2

    def test_answer_forecasts_miss_the_news_and_then_overshoot(self, lesson):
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
        assert np.mean(inside) > 0.5
