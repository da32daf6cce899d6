"""The claims of lesson 09."""

import numpy as np
import pytest
from lessons import Lesson, across

import hawkeslab as hl


class Test09(Lesson):
    number = "09"

    def test_the_visible_filter_is_the_packages(self, lesson):
        assert np.array_equal(lesson.movements(lesson.prices, lesson.tick), lesson.session.kept)
        by_hand = lesson.movements([50, 51, 50, 51, 51, 52, 51, 53], 1)
        assert np.flatnonzero(by_hand).tolist() == lesson.positions

    def test_answer_all_bounce_wider_than_a_tick_is_kept(self, lesson):
        for spread in across(lesson.bounce.controls["spread"]):
            for seed in range(5):
                prices = lesson.still_market(spread, seed)
                changes = np.count_nonzero(np.diff(prices))
                assert changes > 20
                assert lesson.movements(prices, 1).sum() == (changes if spread > 1 else 0)
                assert not any(lesson.wide_movements(prices, spread))

    def test_echoes_expose_wide_bounce_that_passes_for_triggering(self, lesson):
        assert lesson.false_ratio > 0.6
        assert 0.55 < lesson.echo_share(lesson.toy_prices, 1) < 0.65
        assert lesson.echo_share(lesson.prices, lesson.tick) < 0.01
        assert lesson.echo_share(lesson.still_market(1), 1) == 0
        assert lesson.echo_share(lesson.still_market(2), 1) > 0.9

    def test_answer_rounded_times_have_no_peak(self, lesson):
        betas = np.geomspace(0.1, 1e6, 71)
        for seed in range(4):
            times = hl.simulate(0.05, 0.5, 5, (0, 22200), seed=seed).times
            assert 4 < betas[np.argmax(lesson.log_likelihood(times, betas))] < 6.5
            rounded = lesson.log_likelihood(np.round(times), betas)
            assert np.all(np.diff(rounded) > 0)

    def test_the_visible_likelihood_is_the_packages(self, lesson):
        fit = hl.fit(lesson.exact, hl.Constant(), M=1)
        ours = lesson.log_likelihood(lesson.exact.times, fit.beta, fit.mu_c, fit.alpha[0])
        assert ours[0] == pytest.approx(fit.log_likelihood)

    def test_answer_a_coarse_clock_spoils_beta_and_spares_alpha(self, lesson):
        steps = across(lesson.blur.controls["step"])
        for seed in range(4):
            fits = [hl.fit(lesson.through_clock(step, seed), hl.Constant(), M=1) for step in steps]
            assert [fit.alpha[0] for fit in fits] == pytest.approx([0.5] * len(steps), abs=0.04)
            beta = np.interp([0.01, 1, 10], steps, [fit.beta[0] for fit in fits])
            assert beta[:2] == pytest.approx([5, 2.5], rel=0.1)
            assert beta[2] < 0.5
            assert "ResolutionWarning" in [type(doubt).__name__ for doubt in fits[-1].warnings]

    def test_the_solutions_say_what_they_find(self, lesson):
        assert lesson.scatter < lesson.repeats[0].standard_errors["branching_ratio"] / 4
        assert lesson.thinned_ratio == pytest.approx(0.5 / 4, abs=0.03)
        assert hl.fit(lesson.thinned, hl.Constant(), M=1).warnings
