import re

import numpy as np
import pytest
from lessons import Lesson, across

import hawkeslab as hl


def band_width(fit):
    low, high = fit.band(np.linspace(0, 22200, 200))
    return np.log(high / low).mean()


def another_day(seed):
    return hl.simulate(hl.NewsShock(), 0.5, 1, (0, 22200), seed=seed)


def least_p_value(fit):
    return fit.diagnostics()["pvalue"].min()


class Test00(Lesson):
    number = "00"

    def test_answer_stiffness_raises_the_ratio_and_flexibility_widens_the_band(self, lesson):
        V = lesson.explorer.controls["V"]
        start = V.value
        fits = []
        for value in across(V):
            V.value = value
            fits.append(lesson.explorer.fit)
        V.value = start
        assert "branching ratio 0.51" in lesson.explorer.text
        ratios = [fit.branching_ratio for fit in fits]
        assert np.diff(ratios).min() > -0.01
        assert (ratios[0], ratios[-1]) == pytest.approx((0.51, 0.67), abs=0.01)
        assert max(fit.score for fit in fits) <= lesson.fit.score + 0.01
        assert fits[-1].score < lesson.fit.score - 100
        assert fits[0].score < lesson.fit.score - 10
        assert band_width(fits[0]) > 1.2 * band_width(lesson.fit)

    @pytest.mark.parametrize("seed", [1, 3, 4])
    def test_answer_holds_on_other_days(self, seed):
        day = another_day(seed)
        loose, chosen, stiff = (hl.fit(day, hl.BayesianSpline(V=V), M=1) for V in (1, None, 1e9))
        assert stiff.branching_ratio > chosen.branching_ratio + 0.05
        assert band_width(loose) > band_width(chosen)
        assert chosen.score > max(loose.score, stiff.score)

    def test_the_day_is_typical(self, lesson):
        others = [hl.fit(another_day(seed), M=1) for seed in range(3, 23)]
        least_p_values = np.array([least_p_value(fit) for fit in others])
        assert (least_p_values > 0.05).mean() >= 0.75
        # Like most days it passes, and it does so by no more than the median day.
        assert 0.05 < least_p_value(lesson.fit) < np.median(least_p_values)
        low, high = np.quantile([fit.branching_ratio for fit in others], [0.25, 0.75])
        assert low < lesson.fit.branching_ratio < high

    def test_the_spline_passes_and_only_the_times_reject_the_constant(self, lesson):
        assert least_p_value(lesson.fit) > 0.05
        p_values = lesson.constant_fit.diagnostics()["pvalue"]
        assert list(p_values.index[p_values < 0.05]) == ["times"]
        assert lesson.fit.score - lesson.constant_fit.score > 100

    def test_the_prose_reads_the_analysis_rightly(self, lesson):
        low, high = lesson.analysis.branching_range
        assert 0.4 < low < 0.5 < high < 0.6
        (rise,) = lesson.analysis.fit.jumps().itertuples()
        assert abs(rise.time - lesson.news.time) < 10
        verdict = str(lesson.analysis.verdict)
        assert "passes the three residual tests" in verdict
        assert "would give 0.86" in verdict

    def test_the_range_reaches_one_on_another_day(self):
        assert hl.analyse(another_day(6)).branching_range[1] == pytest.approx(1)

    def test_the_prose_reads_the_solutions_rightly(self, lesson):
        assert 40 < lesson.peak - lesson.news.time < 60
        assert lesson.two.branching_ratio == pytest.approx(0.96, abs=0.01)
        assert lesson.moving < 0.05 < 0.3 < lesson.constant
        assert lesson.two.score - lesson.fit.score == pytest.approx(2, abs=0.5)
        assert hl.fit(lesson.events).branching_ratio == pytest.approx(0.5, abs=0.03)

    def test_the_glossary_defines_the_words_with_a_fixed_meaning(self, cells):
        terms = re.findall(r"^\| ([^|]+) \|", cells[-1].source, re.MULTILINE)
        assert {"Score", "Lead", "Penalty", "Stand-in", "Range"} <= set(terms)
