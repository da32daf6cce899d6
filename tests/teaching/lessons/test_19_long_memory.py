import numpy as np
import pytest
from lessons import Lesson, across, ends, solutions_of
from scipy.integrate import quad

import hawkeslab as hl
from hawkeslab.keys import long_memory as keys
from hawkeslab.widgets.exercises import RIGHT, WRONG


class Test19(Lesson):
    number = "19"

    def test_the_visible_sums_are_the_packages(self, lesson):
        s = np.geomspace(0.01, lesson.T, 50)
        assert lesson.components(22, s).sum(axis=1) == pytest.approx(lesson.law(s), rel=5e-3)
        for p in (0.8, 1, 1.2, 2):
            law = hl.PowerLaw(0.3, 2, p)
            assert lesson.area(60, 0.3, 2, p) == pytest.approx(law.area(60))
            assert lesson.area(60, 0.3, 2, p) == pytest.approx(quad(law, 0, 60)[0])
        assert lesson.cluster_sizes(0.6).mean() == pytest.approx(1 / (1 - 0.6), rel=0.03)

    def test_the_waiting_times_in_the_text(self, lesson):
        assert [lesson.law.area(31), lesson.law.area()] == pytest.approx([0.5, 1])
        assert lesson.law.area(86400) < 0.9 < 1 - np.exp(-lesson.fade * 120)
        assert lesson.half_time(1, 1.1) / 60 == pytest.approx(17, abs=0.5)
        assert lesson.half_time(1, 1.05) / 86400 == pytest.approx(12, abs=0.5)

    def test_answer_fifteen_exponentials_reach_a_day(self, lesson):
        low, high = ends(lesson.builder.controls["count"])
        reach = np.array([lesson.reach(count) for count in range(low, high + 1)])
        assert round(reach[0]) == 3
        assert low + np.argmax(reach > lesson.T) == 15
        assert reach[1:] / reach[:-1] == pytest.approx(np.e, rel=0.2)

    def test_answer_the_area_never_levels_off_at_one(self, lesson):
        for p in [*across(lesson.tails.controls["p"], 12), 1]:
            law = lesson.with_tail(p)
            growth = np.diff([law.area(10**k) for k in range(4, 9)])
            assert law.area(60) == pytest.approx(0.5)
            assert np.isinf(law.area()) == (p <= 1)
            assert growth[1:] / growth[:-1] == pytest.approx(10 ** (1 - p), rel=1e-3)
        whole = [lesson.with_tail(p).area() for p in (2, 1.17, 1.05)]
        assert whole == pytest.approx([0.51, 0.99, 2.69], abs=0.005)
        assert lesson.with_tail(1.05).area(lesson.T) < whole[-1] / 2

    def test_answer_a_typical_critical_cluster_is_tiny(self, lesson):
        for seed in range(3):
            size = lesson.cluster_sizes(1, seed)
            assert np.mean(size <= 2) == pytest.approx(0.5, abs=0.015)
            assert np.mean(size > 1000) == pytest.approx(1 / 40, rel=0.15)
            for n in across(lesson.clusters.controls["alpha"], 8)[:-2]:
                assert lesson.cluster_sizes(n, seed).max() < 30 / (1 - n) ** 2
            endless = np.mean(lesson.cluster_sizes(1.1, seed) >= 100_000)
            assert endless == pytest.approx(0.18, abs=0.015)

    def test_answer_a_wave_fakes_criticality(self, lesson):
        for seed in range(5):
            ratios = []
            for amplitude in across(lesson.waves.controls["amplitude"], 5):
                events = lesson.market(lesson.wave(amplitude), lesson.short, seed)
                rigid = lesson.fit_law(events, hl.Constant())
                spline = lesson.fit_law(events, hl.BayesianSpline())
                assert spline.branching_ratio == pytest.approx(0.4, abs=0.1)
                ratios.append(rigid.branching_ratio)
            assert ratios[0] == pytest.approx(0.4, abs=0.06) and ratios[1] < 0.55
            assert np.all(np.diff(ratios[1:]) > -0.02)
            assert ratios[-1] == pytest.approx(1, abs=0.08)
            assert rigid.kernel.p == pytest.approx(1.1, abs=0.06)
            assert rigid.mu_c < 0.1 * 0.06

    def test_the_rescaled_times_the_warnings_and_analyse_see_through_it(self, lesson):
        assert lesson.rigid.branching_interval()[0] > 0.9
        pvalues = lesson.rigid.diagnostics()["pvalue"]
        assert pvalues["times"] < 0.01 and pvalues[["gaps", "independence"]].min() > 0.05
        assert ["hl.analyse" in str(warning) for warning in lesson.rigid.warnings] == [True] * 2
        low, high = lesson.result.branching_range
        assert low < 0.4 < high < 0.6
        assert lesson.result.branching_ratio == pytest.approx(0.4, abs=0.05)

    def test_answer_the_spline_misses_a_real_tail(self, lesson):
        for p in reversed(across(lesson.missed.controls["p"], 3)):  # the longest tail comes last
            law = lesson.with_tail(p)
            days = [lesson.market(0.03, law, seed) for seed in range(2, 10)]
            memory, moving = zip(*map(lesson.two_models, days), strict=True)
            errors = np.array([fit.branching_ratio for fit in memory]) - law.area(lesson.T)
            ratios = np.array([fit.branching_ratio for fit in moving])
            assert np.mean(abs(errors) < 0.1) >= 0.75 and abs(errors).max() < 0.15
            assert np.mean((ratios > 0.45) & (ratios < 0.65)) > 0.5
            minute = [lesson.born_by(fit, [60])[0] for fit in moving]
            assert np.median(minute) == pytest.approx(0.5, abs=0.05)
        assert law.area(lesson.T) == pytest.approx(0.81, abs=0.005)
        mu = np.array([fit.background(np.linspace(0, lesson.T, 101)) for fit in moving])
        assert np.median(mu.mean(axis=1)) == pytest.approx(2 * 0.03, rel=0.15)
        assert np.mean(mu[:, 50] > 1.2 * mu[:, 0]) >= 0.5

    def test_analyse_favours_a_real_tail_and_cannot_prove_it(self, lesson):
        for result in lesson.results:
            low, high = result.branching_range
            assert result.branching_ratio == pytest.approx(0.81, abs=0.15)
            assert low < 0.4 and high > 0.81

    def test_the_next_day_tells_them_apart(self, lesson):
        assert min(lesson.with_a_wave) > -65 and max(lesson.with_a_wave) < -45
        assert min(lesson.with_a_tail) > 2 and max(lesson.with_a_tail) < 11

    def test_each_picture_starts_where_its_prediction_does(self, lesson):
        assert lesson.builder.text.startswith("6 components")
        assert lesson.tails.controls["p"].value == 2
        assert lesson.waves.controls["amplitude"].value == 0
        assert "within a day: 0.51" in lesson.missed.text

    @pytest.mark.parametrize(
        ("right", "wrong", "reply"),
        [
            ("(p - 1)", "p", "height has halved"),
            ("(p - 1)", "(1 - p)", "sign"),
            (") - 1)", "))", "Subtract c"),
            ("c * ", "", "Multiply by c"),
        ],
    )
    def test_slips_in_the_half_time_are_named(self, cells, lesson, right, wrong, reply):
        source = solutions_of(cells)[0].split("check(")[0]
        names = {}
        exec(source.replace(right, wrong), names)
        for seed in range(10):
            key = keys.half_time.with_seed(seed)
            assert key.judge(lesson.half_time) == RIGHT
            judged = key.judge(names["half_time"])
            assert judged.startswith(WRONG) and reply in judged

    def test_a_critical_process_grows_as_the_solution_says(self, lesson):
        error = np.std(lesson.counts) / np.sqrt(len(lesson.counts))
        assert np.mean(lesson.counts) == pytest.approx(lesson.mean_count, abs=3 * error)
