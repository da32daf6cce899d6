"""Lesson 18's answers, and the numbers in its prose."""

import inspect
from itertools import product

import jupytext
import numpy as np
import pytest
from lessons import Lesson, execute

import hawkeslab as hl

CHOICES = [(1, 1), *product((3, 5, 7, 10), (0, 1, 15))]


class Test18(Lesson):
    number = "18"

    def test_answer_the_spline_wins_and_the_constant_inflates_the_ratio(self, lesson):
        scores, ratios = lesson.study.scores(), lesson.study.branching_ratios()
        assert scores.loc["BCB", [2, 3]].tolist() == pytest.approx([0, -1], abs=0.1)
        assert scores.max(axis=1).tolist() == pytest.approx([-19, -8, -8, 0], abs=0.6)
        assert ratios[2].round(2).tolist() == [0.72, 0.39, 0.22, 0.39]
        assert round(ratios.loc["BCB", 3], 2) == 0.5
        assert lesson.lead.median() < 0 < lesson.lead.mean()
        for study in (lesson.study, lesson.stand_in):
            assert study.scores_by_k().max(axis=1).idxmax() == 50

    def test_answer_the_lead_and_the_ratio_depend_on_the_analyst(self, lesson):
        studies = {pair: lesson.study_of(*pair) for pair in CHOICES}
        best = {pair: study.scores().max(axis=1) for pair, study in studies.items()}
        assert round(best[7, 0]["PL 30min"]) == -38
        assert [pair for pair in CHOICES if best[pair].idxmax() != "BCB"] == [(10, 15)]
        ratios = np.array([s.branching_ratios()[2][["CONST", "BCB"]] for s in studies.values()])
        assert (ratios[:, 1].min(), ratios[:, 1].max()) == pytest.approx((0.28, 0.69), abs=0.006)
        assert (ratios[:, 0] - ratios[:, 1]).min() > 0.18

    def test_every_model_fails_on_the_real_days(self, lesson):
        rejected = lesson.study.diagnostics().round(2)
        assert rejected["gaps"].between(0.45, 0.55).all()
        assert rejected["times"][["CONST", "BCB"]].tolist() == [0.95, 0]
        assert rejected["independence"].min() > 0.9
        assert lesson.study_of(3, 1).diagnostics().loc["BCB", "gaps"].round(1) == 0.9

    def test_answer_the_grid_is_the_culprit(self, lesson):
        def shortest(fits):
            return 10 * np.mean(np.concatenate([fit.residuals() for fit in fits]) < 0.1)

        for seconds in (True, False):
            coarse, fine = (lesson.simulated_fits(grid, seconds) for grid in (7, 1))
            assert 0.35 <= lesson.rejected(coarse)["independence"] <= 0.75
            assert (shortest(coarse), shortest(fine)) == pytest.approx((0.67, 1), abs=0.06)
            assert lesson.rejected(fine)["gaps"] == 0
            assert (lesson.rejected(fine).max() > 0.2) == seconds
            ratios = [np.mean([fit.branching_ratio for fit in fits]) for fits in (coarse, fine)]
            assert ratios == pytest.approx([0.4, 0.85], abs=0.04)
        assert lesson.rejected(lesson.simulated_fits(3, True))["gaps"] <= 0.1
        assert lesson.coin_market.ks_test().pvalue < 0.001
        assert np.mean(np.array(lesson.z_scores) > 0) >= 0.9
        assert lesson.counted == pytest.approx([2, 6, 12], rel=0.02)

    @pytest.mark.parametrize(("exchange", "opens"), [("taifex", "08:46"), ("sgx", "08:01")])
    def test_one_line_turns_it_to_fresh_days(self, exchange, opens, monkeypatch):
        signature, asked = inspect.signature(getattr(hl, f"fetch_{exchange}")), []

        def fetch(*args, **options):
            asked.append(signature.bind(*args, **options).arguments["hours"])
            return hl.stand_in([f"2016-02-0{day}" for day in (1, 2, 3, 4)])

        monkeypatch.setattr(hl, f"fetch_{exchange}", fetch)
        names = {}
        for cell in jupytext.read(self.path).cells:
            if cell.cell_type == "code" and "def simulated_fits" in cell.source:
                break
            if cell.cell_type == "code":
                execute(cell.source.replace("FETCH = None", f"FETCH = {exchange!r}"), names)
        assert len(names["study"].days) == 4
        assert names["choices"].error is None
        assert f"{asked[0][0]:%H:%M}" == opens
