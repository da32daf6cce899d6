import re

import numpy as np
import pytest
from lessons import LESSONS, Lesson, across

import hawkeslab as hl


def band_width(fit):
    low, high = fit.band(np.linspace(0, 22200, 200))
    return np.log(high / low).mean()


class Test00(Lesson):
    number = "00"

    def test_answer_stiffness_raises_the_ratio_and_looseness_widens_the_band(self, lesson):
        V, fits = lesson.explorer.controls["V"], []
        start = V.value
        for value in across(V):
            V.value = value
            fits.append(lesson.explorer.fit)
        V.value = start
        assert "branching ratio 0.50" in lesson.explorer.text
        ratios = [fit.branching_ratio for fit in fits]
        assert np.diff(ratios).min() > -0.01
        assert (ratios[0], ratios[-1]) == pytest.approx((0.5, 0.65), abs=0.02)
        assert max(fit.score for fit in fits) <= lesson.fit.score + 0.01
        assert fits[-1].score < lesson.fit.score - 100
        assert fits[0].score < lesson.fit.score - 10
        assert band_width(fits[0]) > 1.2 * band_width(lesson.fit)

    @pytest.mark.parametrize("seed", [2, 3, 4])
    def test_answer_holds_on_other_days(self, lesson, seed):
        day = hl.simulate(lesson.news, 0.5, 1, (0, 22200), seed=seed)
        loose, chosen, stiff = (hl.fit(day, hl.BayesianSpline(V=V), M=1) for V in (1, None, 1e9))
        assert stiff.branching_ratio > chosen.branching_ratio + 0.05
        assert band_width(loose) > band_width(chosen)
        assert chosen.score > max(loose.score, stiff.score)

    def test_the_prose_reads_the_analysis_rightly(self, lesson):
        (low, high), interval = lesson.analysis.branching_range, lesson.fit.branching_interval()
        assert low < 0.5 < high and (low, high) == pytest.approx(interval, abs=0.03)
        rise, fall = lesson.analysis.fit.jumps().itertuples()
        assert abs(rise.time - lesson.news.time) < 10
        assert fall.factor < 1 < rise.factor

    def test_the_prose_reads_the_solutions_rightly(self, lesson):
        assert 30 < lesson.peak - lesson.news.time < 120
        assert lesson.two.branching_ratio == pytest.approx(0.93, abs=0.02)
        assert lesson.moving < 0.05 < 0.3 < lesson.constant
        assert 0 < lesson.two.score - lesson.fit.score < 2
        assert hl.fit(lesson.events).branching_ratio == pytest.approx(0.5, abs=0.03)

    def test_the_map_links_every_other_lesson_once(self):
        links = re.findall(r"\]\((\w+)\.ipynb\)", self.path.read_text(encoding="utf-8"))
        assert links == [path.stem for path in LESSONS[1:]]
