"""Lesson 11's answers, and the numbers in its prose."""

import numpy as np
import pandas as pd
import pytest
from lessons import Lesson, across
from scipy import stats

BANK_OF_JAPAN, BREXIT = ["2016-01-29", "2016-04-28"], "2016-06-24"


def passes(pvalues):
    return stats.kstest(pvalues, "uniform").pvalue > 0.05


class Test11(Lesson):
    number = "11"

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
        contests = pd.DataFrame([lesson.contest(*trio, rng) for trio in lesson.trios])
        wins = (contests > 0).sum()
        assert wins["score"] <= 3
        assert 25 <= wins["fresh"] <= 35
        assert 27 <= wins["nearer"] <= 34
        assert contests["fresh"].mean() == pytest.approx(2, abs=0.8)

    def test_the_judge_agrees_with_the_package(self, lesson):
        for days in lesson.fits.values():
            by_hand = lesson.log_likelihood(days[0], days[0].events.times)
            assert by_hand == pytest.approx(days[0].log_likelihood, abs=0.05)

    @pytest.mark.parametrize("seed", [0, 1])
    def test_answer_number_and_size_both_flip_the_table(self, lesson, seed):
        changes = [lesson.change_in_table(lesson.sessions[:4], size, seed) for size in lesson.SIZES]

        def winner(count, size):
            return lesson.table_with_shocks(count, size, changes).max(axis=1).idxmax()

        def needed(size):
            return next(count for count in range(123) if winner(count, size) == "BCB")

        assert 12 <= needed(1000) <= 24
        assert 1.8 < needed(300) / needed(1000) < 3.5
        assert winner(100, 100) == "PL 30min"
        for size in across(lesson.flipper.controls["size"]):
            assert winner(3, size) == "PL 30min"
        assert all(change.loc["PL 30min", 2] > -100 for change in changes)

    def test_with_no_shocks_the_table_is_the_studys_own(self, lesson):
        assert np.allclose(lesson.table_with_shocks(0, 2000), lesson.study.scores())

    def test_more_splines_gain_little_on_smooth_days(self, lesson):
        assert not any(day.truth.shocks for day in lesson.sessions[::25])
        assert lesson.by_k.loc[50, 2] > -0.5
        assert lesson.by_k.loc[200, 2] > -3

    def test_answer_every_fitted_model_is_too_good(self, lesson):
        tests = lesson.study.ks_tests()
        assert tests["M"].to_dict() == {name: days[0].M for name, days in lesson.fits.items()}
        assert tests["median p"].between(0.87, 0.93).all()
        assert (tests["second-level p"] < 1e-6).all()

    def test_answer_the_true_numbers_pass_only_on_exact_times(self, lesson):
        passed = []
        for rng in map(np.random.default_rng, range(6)):
            exact, jittered = [], []
            for day in lesson.ordinary:
                times = lesson.fresh_copy(day, rng)
                exact.append(lesson.true_pvalue(day.truth, times))
                times = lesson.stamped(times, day.events.duration, rng)
                jittered.append(lesson.true_pvalue(day.truth, times))
            passed.append(passes(exact))
            assert np.mean(jittered) < 0.3
        assert sum(passed) >= 5
        assert passes(lesson.exact)
        assert np.mean(lesson.jittered) < 0.3 < 0.75 < np.mean(lesson.refitted)
        assert np.median([fit.beta[0] for fit in lesson.fits["BCB"]]) < 1.7  # the truth is 2

    def test_answer_the_bootstrap_lets_even_the_constant_pass(self, lesson):
        for name, pvalues in lesson.corrected.items():
            assert passes(pvalues), name
            assert not passes(lesson.plain[name]), name
        for rng in map(np.random.default_rng, (1, 2)):
            days = lesson.fits["CONST"]
            assert passes([fit.ks_test(bootstrap=19, seed=rng).pvalue for fit in days])
