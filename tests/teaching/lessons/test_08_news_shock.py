"""The claims of lesson 08."""

import re

import jupytext
import numpy as np
import pytest
from lessons import LESSONS, Lesson, across, execute, solutions_of

import hawkeslab as hl
from hawkeslab.keys import news_shock as keys
from hawkeslab.widgets.exercises import RIGHT, WRONG


def ratios(fits):
    return np.array([fit.branching_ratio for fit in fits])


class Test08(Lesson):
    number = "08"

    def test_answer_a_stiff_background_raises_the_ratio(self, lesson):
        for fit in lesson.fits[:4]:
            stiffer = [1e3, 1e4, 1e5, 1e6]
            found = ratios(hl.fit(fit.events, hl.BayesianSpline(V=V), M=1) for V in stiffer)
            assert 120 < fit.V < 300
            assert fit.branching_ratio == pytest.approx(0.5, abs=0.04)
            assert np.diff(found).min() > -0.002
            assert found[-1] == pytest.approx(0.66, abs=0.025)

    def test_the_estimate_rises_early_on_a_ramp_of_about_a_hundred_events(self, lesson):
        assert np.mean(lesson.early > 0) > 0.6
        assert np.median(lesson.early) > 60
        climbed = np.log(np.median(lesson.ramps, axis=0) / 0.03) / lesson.h
        start, end = np.interp([0.07, 0.9], np.maximum.accumulate(climbed), lesson.offsets)
        assert -35 < start < -15
        assert 80 < end - start < 120

    def test_the_cost_of_an_event_is_what_a_poisson_ramp_loses(self, lesson):
        """Simulate immigrants, and score a ramp of 400 of them against the true step."""
        i = np.arange(-140, 260) + 0.5
        error = lesson.h * (0.35 + i / 400 - (i > 0))
        gaps = np.random.default_rng(0).exponential(size=(500, 400))  # in expected immigrants
        lost = np.mean(np.expm1(error) * gaps - error)
        assert lesson.cost_per_event(0.35) == pytest.approx(lost / 2, rel=0.02)
        assert lesson.cost_per_event(0.35) == pytest.approx(0.24, abs=0.005)
        assert lesson.cost_per_event(0) > 2 * lesson.cost_per_event(0.35)
        assert 0.3 < min(np.linspace(0, 1, 101), key=lesson.cost_per_event) < 0.4

    def test_answer_the_best_ramp_splits_its_cost_evenly(self, lesson):
        lengths = np.array(across(lesson.lengths.controls["r"], 291))
        best = lengths[np.argmin(sum(lesson.ramp_costs(lengths)))]
        assert best == pytest.approx(70, abs=5)
        assert best == pytest.approx(lesson.h * np.sqrt(lesson.median_V / 2 / lesson.c), abs=1)
        assert lesson.ramp_costs(best) == pytest.approx((17, 17), abs=1)

    def test_every_shock_on_the_slider_has_the_same_area(self, lesson):
        t = 11100 + np.r_[0, np.geomspace(1e-3, 11100, 4000)]
        for decay in across(lesson.shocks.controls["decay"]):
            extra = lesson.shock_of(decay)(t) - 0.03
            assert np.diff(t) @ (extra[1:] + extra[:-1]) / 2 == pytest.approx(400, rel=0.001)

    def test_answer_fast_shocks_fool_the_lines(self, lesson):
        for decay in [*across(lesson.shocks.controls["decay"], 5), 30, 100]:
            days = [lesson.fit_models(decay, seed) for seed in range(5)]
            constant, lines, spline = (ratios(day[name] for day in days) for name in lesson.models)
            if decay <= 100:
                assert lines == pytest.approx(0.7, abs=0.05)
                assert lines == pytest.approx(constant, abs=0.02)
            if decay >= 30:
                assert spline == pytest.approx(0.5, abs=0.08)  # four standard errors
                assert np.median(spline) == pytest.approx(0.5, abs=0.05)
            if decay > 2999:
                assert lines == pytest.approx(0.5, abs=0.04)

    def test_answer_the_fastest_shocks_now_and_then_flatten_the_spline(self, lesson):
        days = [lesson.simulate_day(i, lesson.shock_of(s)) for s in (2, 10) for i in range(12)]
        fits = [hl.fit(day, M=1) for day in days]
        flat = np.array([fit.V > 1e5 for fit in fits])
        assert 0 < flat.mean() < 0.25
        assert ratios(fits)[flat] == pytest.approx(0.7, abs=0.04)
        assert 0.51 < np.median(ratios(fits)[~flat]) < 0.57

    def test_the_second_draw_of_the_fastest_shock_is_flat(self, lesson):
        seed = lesson.shocks.controls["seed"].value
        first, second = ratios(lesson.fit_models(2, seed + i)["spline"] for i in range(2))
        assert first < 0.58
        assert second == pytest.approx(0.7, abs=0.03)

    def test_answer_an_extra_component_imitates_the_background(self, lesson):
        assert lesson.components.controls["M"].value == 1
        assert ratios(lesson.with_two).min() > 0.6
        assert np.median(ratios(lesson.with_two)) == pytest.approx(0.9, abs=0.05)
        assert np.median([1 / fit.beta[1] for fit in lesson.with_two]) > 2000
        assert np.median([fit.background(20000) for fit in lesson.with_two]) < 0.015
        assert np.median([fit.alpha[0] for fit in lesson.with_two]) == pytest.approx(0.5, abs=0.03)
        assert "SlowKernelWarning" in [type(doubt).__name__ for doubt in lesson.first_day.warnings]
        assert ratios(lesson.penalised) == pytest.approx(0.5, abs=0.05)

    def test_counting_foretells_the_ratio_of_exercise_2(self, lesson):
        days = [lesson.simulate_day(seed, lesson.shock_of(30, area=1000)) for seed in range(3)]
        found = ratios(hl.fit(day, hl.Constant(), M=1) for day in days)
        assert found == pytest.approx(lesson.expected_ratio, abs=0.025)

    def test_the_band_seldom_covers_before_the_news(self, lesson):
        assert lesson.covered < 0.25

    def test_any_good_knots_pass_and_poor_ones_are_told_their_ratio(self):
        judge = keys.good_knots.judge
        assert judge(np.array([0, 11095, 11101, 11400, 11900, 12800, 22200])) == RIGHT
        assert "mean branching ratio of 0.6" in judge([0, 7400, 14800, 22200])
        for knots in ([0, 11100, 11099, 22200], [1, 22200], np.linspace(0, 22200, 11), "knots"):
            assert "at most 10 rising times" in judge(knots)

    @pytest.mark.parametrize(
        ("right", "wrong", "reply"),
        [
            ("np.exp(found.x)", "found.x", "logarithms"),
            ("np.exp(found.x)", "np.exp(start)", "starting point"),
            ("np.exp(found.x)", "np.exp(found.x)[[0, 1, 3, 2]]", "You have α and β right"),
            ("-1 * ", "", "minus sign"),
        ],
    )
    def test_each_slip_in_the_fit_gets_its_own_reply(self, cells, ran, right, wrong, reply):
        code = solutions_of(cells)[-1].replace("show_my_day(my_fit)", "")
        assert code.count(right) == 1
        said = execute(code.replace(right, wrong), dict(ran.variables))
        assert said.startswith(WRONG)
        assert reply in " ".join(said.split())

    def test_the_built_functions_together_fit_the_news_shock(self, cells):
        """The solutions of lessons 01 to 05, pasted in as the lesson tells a student to."""
        pasted = "\n".join(
            function
            for path in LESSONS[1:6]
            for solution in solutions_of(jupytext.read(path).cells)
            for function in re.findall(r"^def my_.*?(?=^check\()", solution, re.DOTALL | re.M)
        )
        assert pasted.count("def my_") == 7
        pasted = re.sub(r"textbook\.(basis|prior_precision|posterior_mode)", r"my_\1", pasted)
        pasted = re.sub(
            r"textbook\.(log_likelihood\(.*)\[alpha\], \[beta\]", r"my_\1alpha, beta", pasted
        )
        assert set(re.findall(r"textbook\.(\w+)", pasted)) <= {"excitation_at_events"}

        # Only this lesson's imports are given, so the functions can need nothing else.
        names = {}
        for cell in cells:
            if cell.cell_type == "code" and re.search(r"^(from|news =) ", cell.source, re.M):
                execute(cell.source.replace("setup()", ""), names)
        said = execute(f"{pasted}\n{solutions_of(cells)[-1]}", names)
        assert said.startswith(RIGHT)
        ours, theirs = map(float, re.findall(r"α = ([\d.]+)", said))
        assert ours == pytest.approx(theirs, abs=0.002)
        assert ours == pytest.approx(0.5, abs=0.05)
