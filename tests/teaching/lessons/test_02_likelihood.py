import numpy as np
import pytest
from lessons import Lesson, across
from scipy.stats import kstest

import hawkeslab as hl


def clustered(seed):
    return hl.simulate(0.5, 0.5, 2, (0, 1000), seed=seed)


class Test02(Lesson):
    number = "02"

    def test_the_visible_code_agrees_with_the_package(self, lesson):
        assert lesson.best == pytest.approx(lesson.theirs, rel=1e-3)
        ours = lesson.residuals(lesson.events.times, *lesson.theirs)
        assert ours == pytest.approx(lesson.fit.residuals()[-len(ours) :])
        assert lesson.fit.log_likelihood - lesson.best_poisson(len(lesson.events), 1000) > 100

    @pytest.mark.parametrize("seed", range(1, 6))
    def test_answer_rescaled_gaps_are_only_as_even_as_chance(self, lesson, seed):
        events = clustered(seed)
        fit = hl.fit(events, hl.Constant(), M=1)
        gaps = [
            lesson.partly_rescaled(events.times, np.r_[fit.mu_c, fit.alpha, fit.beta], step / 20)
            for step in across(lesson.rescaling.controls["step"])
        ]
        spreads = np.std(gaps, axis=1)
        assert (np.diff(spreads) < 0).all()
        assert (spreads[0], spreads[-1]) == pytest.approx((1.5, 1), abs=0.15)
        assert kstest(gaps[0], "expon").pvalue < 0.001 < 0.05 < kstest(gaps[-1], "expon").pvalue

    @pytest.mark.parametrize("seed", range(1, 6))
    def test_answer_without_kernels_the_line_bulges_above(self, lesson, seed):
        times, betas = clustered(seed).times, across(lesson.guess.controls["beta"])
        u, *others = (lesson.residuals(times, len(times) / 1000, 0, beta) for beta in betas)
        assert all(np.array_equal(u, other) for other in others)
        test = kstest(u, "uniform")
        assert test.statistic_sign == 1
        assert test.pvalue < 1e-6

    def test_answer_a_small_swing_fools_the_fit_and_the_test(self, lesson):
        ratios = {}
        for swing in {*across(lesson.trap.controls["swing"], 3), 0.2, 0.35, 0.8}:
            fits = [hl.fit(lesson.shop(swing, seed)[1], hl.Constant(), M=1) for seed in range(1, 9)]
            ratios[swing] = np.array([fit.branching_ratio for fit in fits])
            assert sum(fit.ks_test().pvalue > 0.05 for fit in fits) >= 7
        assert np.median(ratios[0]) < 0.05
        assert np.median(ratios[0.2]) < 0.5
        assert all((ratios[swing] > 0.5).all() for swing in ratios if swing > 0.3)
        assert ratios[0.8] == pytest.approx(0.9, abs=0.05)

    @pytest.mark.parametrize("seed", range(1, 5))
    def test_answer_the_cure_needs_the_spline_and_the_cap(self, lesson, seed):
        fits = lesson.four_fits(lesson.shop(0.8, seed)[1], 2).values()
        neither, cap, spline, both = fits
        assert [fit.branching_ratio for fit in fits] == pytest.approx([0.9, 0.5, 0.85, 0], abs=0.06)
        assert 1 / cap.beta[0] == pytest.approx(2)
        assert cap.score < neither.score - 100
        assert both.score < spline.score

    def test_the_prose_reads_the_coal_fits_rightly(self, lesson):
        analyst, *_, both = fits = lesson.coal_fits.values()
        assert analyst.branching_ratio == pytest.approx(0.74, abs=0.005)
        assert 1 / analyst.beta[0] > 2
        assert both.branching_ratio < 0.1
        assert min(fit.ks_test().pvalue for fit in fits) > 0.05
        assert lesson.analysis.branching_ratio == lesson.low == 0
        assert lesson.high < 0.3
