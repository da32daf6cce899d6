import numpy as np
import pytest
from lessons import Lesson, execute, solutions_of

import hawkeslab as hl
from hawkeslab.keys import theory_and_checks
from hawkeslab.widgets.exercises import WRONG

# A slip is a function, a piece of its solution, what a student writes, and a piece of the reply.
SLIPS = [
    ("ratio_from_counts", "np.sqrt(phi)", "phi", "square root is missing"),
    ("ratio_from_counts", "counts.var()", "counts.std()", "not the standard deviation"),
    ("ratio_from_counts", "1 / np.sqrt(phi)", "np.sqrt(phi)", "upside down"),
    ("largest_drift", "np.abs(differences)", "differences", "absolute value"),
    ("largest_drift", "np.abs(differences)", "(-differences)", "absolute value"),
    ("largest_drift", " / np.sqrt(n)", "", "by √n"),
    ("largest_drift", "np.arange(1, n + 1)", "np.arange(n)", "starts at 0"),
    ("largest_drift", "n * rescaled / total", "rescaled", "ends at n"),
    ("error_of_alpha", "np.linalg.inv(", "1 / np.abs(", "Invert the whole matrix"),
    ("error_of_alpha", "np.sqrt(covariance[1, 1])", "covariance[1, 1]", "the variance"),
    ("error_of_alpha", "covariance[1, 1]", "covariance[0, 0]", "error of μ"),
]


class Test06(Lesson):
    number = "06"

    def test_answer_too_little_triggering_drifts_up(self, lesson):
        def ends(alpha):
            end = np.array([200])
            return [len(x) - lesson.compensator(end, x, 0.5, alpha, 2)[0] for x in lesson.runs]

        assert min(ends(0.3)) > 0
        assert abs(np.mean(ends(0.6))) < 6
        assert np.std(ends(0.6)) == pytest.approx(250**0.5, rel=0.3)

    def test_answer_a_nearly_critical_process_settles_slowly(self, lesson):
        runs = [hl.simulate(1, 0.95, 1, (0, 40), seed=seed).times for seed in range(500)]
        late = np.mean([np.sum(times > 38) / 2 for times in runs])
        assert late == pytest.approx(lesson.mean_intensity(39, 1, 0.95, 1), rel=0.1)
        assert lesson.mean_intensity(40, 1, 0.95, 1) < 0.9 * 20

    def test_answer_each_test_finds_a_fault_but_none_finds_the_wave(self, lesson):
        fits = [lesson.faulty_fit(fault) for fault in lesson.FAULTS]
        true, *faults, wave = (lesson.three_tests(*lesson.rescale(fit)) for fit in fits)
        failed = [[name for name, p in tests.items() if p < 1e-4] for tests in faults]
        assert failed == [
            ["KS test of the times"],
            ["KS test of the gaps"],
            ["test of independence"],
        ]
        assert min(true.values()) > 0.05
        assert min(wave.values()) > 0.05
        assert fits[-1].branching_ratio == pytest.approx(0.9, abs=0.05)

    @pytest.mark.parametrize("seed", range(3))
    def test_answer_a_swing_raises_the_fano_factor_of_long_windows(self, lesson, seed):
        flat = lesson.swinging(0, seed)
        swung = lesson.swinging(0.3, seed)
        assert lesson.fano(flat, 50_000, 100) == pytest.approx(4, rel=0.15)
        assert lesson.fano(flat, 50_000, 0.3) < 2
        assert lesson.fano(swung, 50_000, 0.3) < 1.1 * lesson.fano(flat, 50_000, 0.3)
        assert 0.62 < 1 - lesson.fano(swung, 50_000, 100) ** -0.5 < 0.72

    def test_answer_the_error_falls_as_a_root_and_the_profile_becomes_a_parabola(self, lesson):
        def misfit(T):
            fit, error, alphas, heights = lesson.profiled(T)
            z = (alphas - fit.branching_ratio) / error
            return np.abs(heights + z**2 / 2)[abs(z) < 2.1].max()

        assert 3 < lesson.profiled(250)[1] / lesson.profiled(4000)[1] < 5
        assert misfit(4000) < 0.1
        assert misfit(60) > 0.5

        short = lesson.profiled(60)[0]
        _, wald_top = short.branching_interval()
        assert lesson.profile(short, 0.5) < -1.92 < lesson.profile(short, wald_top)

    def test_the_three_tests_agree_with_the_package(self, lesson):
        ours = lesson.three_tests(*lesson.rescale(lesson.colleague))
        gaps, times, independence = ours.values()
        theirs = lesson.colleague.diagnostics().pvalue
        assert gaps == pytest.approx(theirs["gaps"], rel=0.01)
        assert times == pytest.approx(theirs["times"], rel=0.01)
        # The package adds 1/n to the correlation, to remove its bias. The lesson does not.
        assert independence == pytest.approx(theirs["independence"], rel=0.1)
        assert gaps > 0.05 > max(times, independence)

    def test_the_outer_product_is_near_the_hessian_and_the_scatter(self, lesson):
        error = np.sqrt(lesson.covariance[1, 1])
        assert error == pytest.approx(lesson.fit.standard_errors["alpha"][0], rel=0.05)
        assert error == pytest.approx(np.std(lesson.estimates), rel=0.1)
        assert error > lesson.from_diagonal

    def test_the_puzzle_and_the_solutions(self, lesson):
        assert (lesson.low, lesson.high) == pytest.approx((0.62, 0.69), abs=0.005)
        assert lesson.ratio_from_counts(lesson.counts) == pytest.approx(0.9, abs=0.03)
        assert lesson.largest_drift(*lesson.rescale(lesson.colleague)) == pytest.approx(3, abs=0.2)
        assert lesson.largest_drift(*lesson.rescale(lesson.fit)) < 1.36

    @pytest.mark.parametrize(("name", "right", "wrong", "words"), SLIPS)
    def test_a_slip_is_explained(self, cells, lesson, name, right, wrong, words):
        (solution,) = (code for code in solutions_of(cells) if f"def {name}(" in code)
        assert right in solution
        definition, _ = solution.replace(right, wrong).split("check(")
        names = {"np": np, "information": lesson.information}
        execute(definition, names)
        reply = getattr(theory_and_checks, name).judge(names[name])
        assert reply.startswith(WRONG)
        assert words in reply
