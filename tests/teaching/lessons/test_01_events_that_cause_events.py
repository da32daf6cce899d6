import numpy as np
import pytest
from lessons import Lesson, across

import hawkeslab as hl


class Test01(Lesson):
    number = "01"

    def test_answer_only_the_poisson_row_measures_one(self, lesson):
        rows = [(lesson.row_a, lesson.row_b)] + [
            [hl.simulate(1 - alpha, alpha, 4, (0, 10_000), seed=seed) for alpha in (0, 0.7)]
            for seed in range(10, 15)
        ]
        for poisson, hawkes in rows:
            assert lesson.variance_over_mean(poisson, 500) == pytest.approx(1, abs=0.2)
            assert 7 < lesson.variance_over_mean(hawkes, 500) < 14
        assert lesson.variance_over_mean(lesson.quakes, 56) > 5

    @pytest.mark.parametrize("seed", range(3))
    def test_answer_the_mean_count_ignores_beta_and_soars_with_alpha(self, lesson, seed):
        for beta in across(lesson.process.controls["beta"], 3):
            means = [lesson.many_runs(0.3, a, beta, seed)[1].mean() for a in (0, 0.4, 0.8, 0.9)]
            assert means == pytest.approx([30, 50, 150, 300], rel=0.18)
            assert means[3] - means[2] > 3 * (means[1] - means[0])

    def test_the_mean_count_follows_the_formula_along_the_sliders(self, lesson):
        controls = lesson.process.controls
        for mu in across(controls["mu"], 2):
            for alpha in across(controls["alpha"], 4):
                counts = lesson.many_runs(mu, alpha, across(controls["beta"])[0], 0)[1]
                assert abs(counts.mean() - 100 * mu / (1 - alpha)) < 4 * counts.std() / 10

    def test_answer_most_events_are_triggered_in_most_draws(self, lesson):
        rng = np.random.default_rng
        draws = [lesson.clusters(0.4, 0.7, 1.5, 30, rng(seed))[1] for seed in range(200)]
        assert 0.7 < np.mean([(parents >= 0).mean() > 0.5 for parents in draws]) < 1
        parents = lesson.clusters(0.4, 0.7, 1.5, 30_000, rng(0))[1]
        assert (parents >= 0).mean() == pytest.approx(0.7, abs=0.02)
        assert np.isin(np.flatnonzero(parents < 0), parents).mean() == pytest.approx(0.5, abs=0.03)

    @pytest.mark.parametrize("seed", range(5))
    def test_answer_darts_are_rejected_under_fresh_bounds(self, lesson, seed):
        _, bound, _, kept = lesson.thin(0.4, 0.7, 2, 3000, np.random.default_rng(seed)).T
        assert kept[1:][kept[:-1] > 0].mean() < 0.75
        assert kept[bound < 0.44].mean() > 0.95

    def test_each_magnitude_is_drawn_at_its_own_time(self, lesson):
        stamps = np.loadtxt(lesson.catalogue, str, delimiter=",", skiprows=1, usecols=0)
        assert list(stamps) == sorted(stamps)
        assert len(lesson.magnitudes) == len(lesson.quakes) == 830
