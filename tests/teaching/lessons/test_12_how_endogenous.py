"""Lesson 12's answers, and the numbers in its prose."""

import numpy as np
import pytest
from lessons import Lesson, across, execute, solutions_of

import hawkeslab as hl
from hawkeslab.keys import how_endogenous
from hawkeslab.widgets import check
from hawkeslab.widgets.exercises import WRONG


class Test12(Lesson):
    number = "12"

    def test_answer_stiff_backgrounds_and_spare_exponentials_inflate_the_ratio(self, lesson):
        ratios = lesson.ratios
        assert ratios.loc["CONST", 2] == pytest.approx(0.67, abs=0.01)
        assert ratios.loc["CONST", 2] > ratios.loc["PL 2h", 2] > ratios.loc["PL 30min", 2]
        assert ratios.loc["BCB", 1] < 0.35
        assert ratios.loc["BCB", 2] == pytest.approx(0.41, abs=0.02)
        assert ratios.loc["BCB", 4] == pytest.approx(0.6, abs=0.04)

    def test_answer_the_ratio_rises_and_the_score_does_not(self, lesson):
        plateau = lesson.limited
        assert plateau.branching_interval() == pytest.approx((0.40, 0.52), abs=0.006)
        for limit in across(lesson.limiter.controls["limit"], 12):
            fit = hl.fit(lesson.difficult.events, M=3, max_timescale=limit)
            assert fit.score < plateau.score + 2
            if limit < 5:
                assert fit.score < plateau.score - 3
            elif 12 < limit < 3000:
                assert fit.branching_ratio == pytest.approx(0.46, abs=0.01)
        assert fit.branching_ratio > 1

    def test_the_two_remedies_agree_on_the_difficult_day(self, lesson):
        analysis = lesson.analysis
        assert analysis.branching_ratio == pytest.approx(lesson.limited.branching_ratio, abs=0.02)
        assert analysis.branching_range[0] < 0.41 < analysis.branching_range[1] < 0.6
        assert analysis.branching_range[0] == pytest.approx(0.16, abs=0.005)
        assert 1 / max(lesson.limited.beta) < lesson.difficult.events.resolution

    def test_the_first_pictures_do_not_show_the_answers(self, lesson):
        assert lesson.limiter.controls["limit"].value == pytest.approx(10)
        assert lesson.answers.controls["slow"].value == 0

    def test_the_days_differ_and_extra_exponentials_are_often_slow(self, lesson):
        low, high = lesson.study.backgrounds().quantile([0.05, 0.95], axis=1).to_numpy()
        assert min(high / low) > 5
        assert lesson.doubts.loc[[2, 4], "SlowKernel"].tolist() == [1, 56]

    def test_answer_the_best_guess_follows_slow_triggering_and_the_range_doubts(self, lesson):
        def draws(slow):
            return zip(*(lesson.slow_market(slow, seed) for seed in range(8)), strict=True)

        def covered(slow):
            ranges = [analysis.branching_range for analysis in draws_of[slow][1]]
            return sum(low < 0.41 + slow < high for low, high in ranges)

        draws_of = {slow: tuple(draws(slow)) for slow in (0.0, 0.1, 0.2, 0.5)}
        limited, analyses = draws_of[0.5]
        assert max(fit.branching_interval()[1] for fit in limited) < 0.8
        assert sum(analysis.branching_ratio > 0.8 for analysis in analyses) >= 6
        assert max(analysis.branching_range[0] for analysis in analyses) < 0.45
        assert np.median([analysis.branching_range[1] for analysis in analyses]) > 0.95
        assert min(covered(0.0), covered(0.5)) >= 7
        assert 8 < covered(0.1) + covered(0.2) < 15

    def test_the_fast_part_is_identified(self, lesson):
        assert np.allclose(lesson.in_a_minute.loc[2:, "fast"], 0.42, atol=0.005)

    @pytest.mark.parametrize(
        ("right", "slip", "reply"),
        [
            ("1 - np.exp", "np.exp", "after s"),
            ("alpha * (", "alpha * beta * (", "height"),
            ("-beta * s", "-s / beta", "β is a rate"),
            ("np.sum", "np.array", "wanted one number"),
        ],
    )
    def test_slips_in_the_area_get_their_own_reply(self, cells, right, slip, reply):
        source, _ = solutions_of(cells)[0].split("bcb = ")
        names = {"np": np, "check": check, "keys": how_endogenous}
        printed = execute(source.replace(right, slip), names)
        assert printed.startswith(WRONG)
        assert reply in printed
