import numpy as np
import pytest
from lessons import Lesson, across, solutions_of
from scipy.stats import kstest

import hawkeslab as hl
from hawkeslab.keys import likelihood as keys
from hawkeslab.widgets.exercises import RIGHT, WRONG

RECURSION = "(K[i - 1] + alpha * beta) * np.exp(-beta * gaps[i])"


def changed_solution(cells, name, right, wrong):
    """The solution's function of this name, with one piece of its code replaced."""
    (source,) = (code for code in solutions_of(cells) if f"def {name}(" in code)
    assert source.count(right) == 1
    names = {"np": np}
    exec(source.partition("\ncheck(")[0].replace(right, wrong), names)
    return names[name]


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

    def test_answer_a_small_swing_gives_false_triggering(self, lesson):
        ratios = {}
        rejected_by_times = {}
        for swing in (0, 0.2, 0.3, 0.4, 0.8, 1):
            fits = [hl.fit(lesson.shop(swing, seed)[1], hl.Constant(), M=1) for seed in range(1, 9)]
            ratios[swing] = np.array([fit.branching_ratio for fit in fits])
            assert sum(fit.ks_test().pvalue > 0.05 for fit in fits) >= 7
            p_values = np.array([fit.diagnostics()["pvalue"]["times"] for fit in fits])
            rejected_by_times[swing] = (p_values < 0.05).mean()
        assert min(rejected_by_times[0.3], rejected_by_times[0.4]) > 0.5
        assert rejected_by_times[0.8] <= 0.25
        assert np.median(ratios[0.3]) > 0.5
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

    def test_the_prose_reads_the_shop_fits_rightly(self, lesson):
        neither, cap, *_ = lesson.shop_fits.values()
        assert round(1 / neither.beta[0]) == 38
        assert 175 < neither.score - cap.score < 200
        assert cap.diagnostics()["pvalue"][["gaps", "times"]].max() < 0.05

    def test_the_explosions_became_three_times_rarer(self, lesson):
        start, end = lesson.coal.window
        is_early = lesson.coal.times < 1890
        before = is_early.sum() / (1890 - start)
        after = (~is_early).sum() / (end - 1890)
        assert round(before / after) == 3

    def test_the_prose_reads_the_coal_fits_rightly(self, lesson):
        analyst, *_, both = fits = lesson.coal_fits.values()
        assert analyst.branching_ratio == pytest.approx(0.74, abs=0.005)
        assert 1 / analyst.beta[0] > 2
        assert both.branching_ratio == pytest.approx(0.05, abs=0.005)
        assert analyst.diagnostics()["pvalue"]["times"] == pytest.approx(0.02, abs=0.005)
        assert min(fit.ks_test().pvalue for fit in fits) > 0.05
        assert lesson.analysis.branching_ratio == lesson.low == 0
        assert lesson.high < 0.3
        assert both.score - analyst.score == pytest.approx(4, abs=1)

    @pytest.mark.parametrize(
        ("right", "wrong", "reply"),
        [
            ("K[i - 1] + alpha * beta", "K[i - 1] + alpha", "height αβ"),
            (RECURSION, "K[i - 1] * np.exp(-beta * gaps[i]) + alpha * beta", "Add αβ first"),
            ("mu[1:] + K", "mu[:-1] + K", "use mu[1:]"),
            ("(1 - np.exp(-beta * (T - times))).sum()", "len(times)", "before T"),
            ("at_events - compensator", "compensator - at_events", "sign"),
            ("gaps[i]", "gaps[i - 1]", "For log L you gave"),
        ],
    )
    def test_a_slip_in_the_likelihood_gets_its_reply(self, cells, right, wrong, reply):
        answer = changed_solution(cells, "my_log_likelihood", right, wrong)
        assert reply in keys.log_likelihood.judge(answer)

    def test_a_likelihood_that_sums_over_the_whole_past_is_rejected(self, cells):
        direct = "alpha * beta * sum(np.exp(-beta * (times[i] - t)) for t in times[:i])"
        answer = changed_solution(cells, "my_log_likelihood", RECURSION, direct)
        key = keys.log_likelihood
        assert key.judge_results(key.results_of(answer)) == RIGHT
        reply = key.judge(answer)
        assert reply.startswith(WRONG)
        assert "one pass" in reply

    @pytest.mark.parametrize(
        ("right", "wrong", "reply"),
        [
            (" / beta", "", "factor 1/β"),
            ("+ alpha * beta", "+ alpha", "height αβ"),
            ("mu[i]", "mu[i + 1]", "shifted"),
            ("total + mu", "mu", "running total"),
            ("K * np.exp(-beta * gap) +", "K +", "entries failed"),
        ],
    )
    def test_a_slip_in_rescaling_gets_its_reply(self, cells, right, wrong, reply):
        answer = changed_solution(cells, "my_rescale", right, wrong)
        assert reply in keys.rescaled_times.judge(answer)

    @pytest.mark.filterwarnings("ignore::RuntimeWarning")
    @pytest.mark.parametrize(
        ("right", "wrong", "reply"),
        [
            ("age > 0", "age >= 0", "its own past"),
            ("axis=1", "axis=0", "later events"),
            (" * (age > 0)", "", "all the events"),
            ("np.abs(age)", "age", "you gave nan"),
        ],
    )
    def test_a_slip_in_the_direct_sums_gets_its_reply(self, cells, right, wrong, reply):
        answer = changed_solution(cells, "direct_sums", right, wrong)
        assert reply in keys.direct_sums.judge(answer)
