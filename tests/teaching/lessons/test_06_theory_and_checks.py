import numpy as np
import pytest
from lessons import Lesson


class Test06(Lesson):
    number = "06"

    def test_answer_too_little_triggering_drifts_up(self, lesson):
        def ends(alpha):
            return [
                len(x) - lesson.compensator(np.array([200]), x, 0, alpha, 2)[0] - 100
                for x in lesson.runs
            ]

        assert min(ends(0.3)) > 0 and abs(np.mean(ends(0.6))) < 6
        assert np.std(ends(0.6)) == pytest.approx(250**0.5, rel=0.3)

    def test_answer_a_nearly_critical_process_settles_slowly(self, lesson):
        runs = [lesson.hl.simulate(1, 0.95, 1, (0, 40), seed=s).times for s in range(500)]
        late = np.mean([np.sum(times > 38) / 2 for times in runs])
        assert late == pytest.approx(lesson.mean_intensity(39, 1, 0.95, 1), rel=0.1)
        assert lesson.mean_intensity(40, 1, 0.95, 1) < 0.9 * 20

    def test_answer_each_fault_has_a_test_of_its_own(self, lesson):
        fits = [lesson.faulty_fit(fault) for fault in lesson.FAULTS]
        *faults, right = (lesson.three_tests(*lesson.rescale(fit)) for fit in fits)
        failed = [[name for name, p in tests.items() if p < 1e-4] for tests in faults]
        assert failed == [["times"], ["gaps"], ["independence"]] and min(right.values()) > 0.05

    def test_answer_a_swing_spoils_long_windows(self, lesson):
        for seed in range(3):
            flat, swung = lesson.swinging(0, seed), lesson.swinging(0.3, seed)
            for width in 0.3, 3, 100:
                expected = lesson.fano_formula(width, 0.5, 2)
                assert lesson.fano(flat, 50_000, width) == pytest.approx(expected, rel=0.15)
            assert lesson.fano(swung, 50_000, 0.3) < 1.1 * lesson.fano(flat, 50_000, 0.3)
            assert 0.62 < 1 - lesson.fano(swung, 50_000, 100) ** -0.5 < 0.72

    def test_answer_the_error_falls_as_a_root_and_the_profile_becomes_a_parabola(self, lesson):
        def misfit(end):
            fit, error, alphas, falls = lesson.profiled(end)
            z = (alphas - fit.branching_ratio) / error
            return np.abs(falls + z**2 / 2)[abs(z) < 2.1].max()

        assert 3 < lesson.profiled(250)[1] / lesson.profiled(4000)[1] < 5
        assert misfit(4000) < 0.1 and misfit(60) > 0.5

    def test_the_puzzle_and_the_prose(self, lesson):
        assert lesson.rigid.branching_interval() == pytest.approx((0.61, 0.69), abs=0.01)
        assert lesson.errors[1] == pytest.approx(lesson.scatter, rel=0.1)
        assert np.mean(lesson.fixed > 2.71) < 0.07 and np.mean(lesson.free > 2.71) > 0.15
        counts = np.histogram(lesson.day.times, 74)[0]
        assert lesson.ratio_from_counts(counts) == pytest.approx(0.9, abs=0.03)
        assert lesson.largest_drift(*lesson.rescale(lesson.rigid)) == pytest.approx(3, abs=0.2)
        assert lesson.largest_drift(*lesson.rescale(lesson.fit)) < 1.36
