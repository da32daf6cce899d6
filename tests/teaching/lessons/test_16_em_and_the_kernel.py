import numpy as np
import pytest
from lessons import Lesson


class Test16(Lesson):
    number = "16"

    def test_answer_em_rises_to_the_maximum(self, lesson):
        assert np.diff(lesson.heights).min() > -1e-3  # the M-step ignores the window's end
        assert lesson.heights[-1] == pytest.approx(lesson.direct.log_likelihood, abs=0.01)

    def test_answer_more_bins_add_noise_and_keep_the_area(self, lesson):
        for seed in range(3):
            errors = {}
            for bins in 2, 16, 100:
                edges, s = np.linspace(0, 12, bins + 1), np.linspace(0.01, 11.99, 600)
                _, found = lesson.histogram_kernel(lesson.illness(seed), 10_000, edges)
                assert found @ np.diff(edges) == pytest.approx(0.6, abs=0.08)
                truth = 0.6 * lesson.incubation.pdf(s)
                errors[bins] = np.std(found[np.searchsorted(edges, s) - 1] - truth)
            assert errors[16] < min(errors[2], errors[100]) / 1.5

    def test_answer_only_the_late_hump_follows_the_swing(self, lesson):
        edges = lesson.long_edges
        for seed in range(3):
            flat, swung = (
                np.diff(edges) * lesson.histogram_kernel(lesson.swinging(x, seed), 4000, edges)[1]
                for x in (0, 0.8)
            )
            early = edges[1:] < 4
            assert [flat[early].sum(), swung[early].sum()] == pytest.approx([0.3, 0.3], abs=0.1)
            assert flat[~early].sum() < 0.2 and swung.sum() > 0.6

    def test_ridgecrest_falls_over_several_powers_of_ten(self, lesson):
        assert lesson.quake_kernel[0] > 300 * lesson.quake_kernel[-2] > 0

    def test_a_moving_background_removes_the_false_tail(self, lesson):
        assert lesson.areas.sum() == pytest.approx(0.3, abs=0.07)
