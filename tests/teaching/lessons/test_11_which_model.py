"""Lesson 11's answers, and the numbers in its prose."""

import numpy as np
import pytest
from lessons import Lesson, across, execute, solutions_of
from scipy import stats

from hawkeslab.keys import which_model
from hawkeslab.widgets import check
from hawkeslab.widgets.exercises import WRONG

BANK_OF_JAPAN = ["2016-01-29", "2016-04-28"]
BREXIT = "2016-06-24"


def passes(pvalues):
    return stats.kstest(pvalues, "uniform").pvalue > 0.05


class Test11(Lesson):
    number = "11"

    def test_the_count_of_fits_agrees_with_the_count_of_warnings(self, lesson):
        assert len(lesson.study.fits) == 32 * 122
        assert lesson.warned == lesson.study.doubts()["Resolution"].sum() < 32 * 122

    def test_the_tables(self, lesson):
        assert lesson.study.scores().loc[["PL 30min", "BCB"], 2].round(1).tolist() == [0, -5.2]
        assert round(lesson.subtracted["BCB", 2] - lesson.subtracted["PL 30min", 2]) == 8
        assert lesson.by_k.loc[[50, 200], 2].round(1).tolist() == [0, -1.8]
        rejected = lesson.study.diagnostics().loc["CONST"].round(2)
        assert rejected[["gaps", "times"]].tolist() == [0, 0.73]

    def test_answer_the_spline_loses_on_most_days_and_wins_on_news(self, lesson):
        scores = lesson.scores
        lead = scores["BCB", 2] - scores["PL 30min", 2]
        assert (lead < 0).mean() > 0.85
        assert lead.median() == pytest.approx(-5, abs=1)
        assert lead[BANK_OF_JAPAN].between(20, 30).all()
        assert abs(lead[BREXIT]) < 3
        assert (scores["BCB", 2] - scores["PL 30min", 1])[[*BANK_OF_JAPAN, BREXIT]].min() > 200
        for M in across(lesson.leads.controls["M"]):
            assert (scores["BCB", 2] > scores["CONST", M]).mean() > 0.95

    @pytest.mark.parametrize("seed", [1, 2, 3])
    def test_answer_the_spline_predicts_fresh_copies_better(self, lesson, seed):
        rng = np.random.default_rng(seed)
        days = list(zip(lesson.truths, lesson.splines, lesson.lines, strict=True))
        gains = np.array([lesson.gain_on_copies(*day, rng) for day in days])
        assert sum(spline.score > line.score for _, spline, line in days) == 1
        assert 25 <= np.sum(gains > 0) <= 35
        assert gains.mean() == pytest.approx(2, abs=0.8)

    def test_the_log_likelihood_agrees_with_the_package(self, lesson):
        for fit in (lesson.splines[0], lesson.lines[0]):
            by_hand = lesson.log_likelihood(fit, fit.events.times)
            assert by_hand == pytest.approx(fit.log_likelihood, abs=0.05)

    @pytest.mark.parametrize("seed", [0, 1])
    def test_answer_number_and_size_both_change_the_ranking(self, lesson, seed):
        changes = lesson.changes  # these have the seed 0
        if seed != 0:
            days = lesson.sessions[:4]
            changes = [lesson.change_in_table(days, size, seed) for size in lesson.SIZES]

        def winner(count, size):
            return lesson.table_with_shocks(count, size, changes).max(axis=1).idxmax()

        def needed(size):
            return next(count for count in range(123) if winner(count, size) == "BCB")

        assert 12 <= needed(1000) <= 24
        assert 1.8 < needed(300) / needed(1000) < 3.5
        assert winner(100, 100) == "PL 30min"
        for size in across(lesson.shocks.controls["size"]):
            assert winner(3, size) == "PL 30min"
        if seed == 0:  # the settings that the answer names
            assert winner(20, 1000) == winner(50, 300) == "BCB"

    def test_with_no_shocks_the_table_is_the_studys_own(self, lesson):
        assert np.allclose(lesson.table_with_shocks(0, 2000), lesson.study.scores())

    def test_answer_fitting_makes_the_pvalues_too_high(self, lesson):
        tests = lesson.study.ks_tests()
        for name, days in lesson.fits.items():
            assert tests.loc[name, "M"] == days[0].M
        assert tests["median p"].between(0.87, 0.93).all()
        assert (tests["second-level p"] < 1e-6).all()

    def test_answer_the_bootstrap_lets_even_the_constant_pass(self, lesson):
        for name, pvalues in lesson.corrected.items():
            assert passes(pvalues), name
            assert not passes(lesson.plain[name]), name
        for rng in map(np.random.default_rng, (1, 2)):
            days = lesson.fits["CONST"]
            assert passes([fit.ks_test(bootstrap=19, seed=rng).pvalue for fit in days])

    @pytest.mark.parametrize(
        ("right", "slip", "reply"),
        [
            (">=", ">", "equal distance"),
            (">=", "<=", "larger distance"),
            ("1 + np.sum", "np.sum", "numerator"),
            ("1 + len", "len", "denominator"),
        ],
    )
    def test_slips_in_the_bootstrap_get_their_own_reply(self, cells, right, slip, reply):
        source = solutions_of(cells)[2].replace(right, slip)
        printed = execute(source, {"np": np, "check": check, "keys": which_model})
        assert printed.startswith(WRONG)
        assert reply in printed
