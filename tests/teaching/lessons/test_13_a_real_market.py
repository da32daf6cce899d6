"""Lesson 13's answers, and the numbers in its prose."""

import inspect

import jupytext
import matplotlib.pyplot as plt
import numpy as np
import pytest
from lessons import Lesson, execute, solutions_of

import hawkeslab as hl
from hawkeslab.keys import a_real_market
from hawkeslab.widgets import check
from hawkeslab.widgets.exercises import WRONG


class Test13(Lesson):
    number = "13"

    def test_answer_the_spline_wins_and_the_constant_inflates_the_ratio(self, lesson):
        scores, ratios = lesson.study.scores(), lesson.study.branching_ratios()
        assert scores.loc["BCB", [2, 3]].tolist() == pytest.approx([0, -1], abs=0.1)
        assert scores.max(axis=1).tolist() == pytest.approx([-19, -8, -8, 0], abs=0.6)
        assert ratios[2].round(2).tolist() == [0.72, 0.39, 0.22, 0.40]
        assert lesson.study.scores_by_k().max(axis=1).idxmax() == 50

    def test_answer_one_minute_removes_the_lead(self, lesson):
        row = lesson.study.leads().loc["PL 30min"]
        assert row.tolist() == pytest.approx([8.5, 4.8, -1.7, 0.28, 4.5], abs=0.05)
        whole, first, later = (lesson.daily_lead(lesson.study_of(7, trim)) for trim in (0, 1, 2))
        assert [(first > 10).sum(), (later > 10).sum()] == [8, 3]
        assert [round(lead["2024-11-29"]) for lead in (first, later)] == [90, 21]
        assert (later.mean(), later.sem()) == pytest.approx((2.6, 4.0), abs=0.05)
        assert round(whole.mean()) == 38 and (whole > 0).mean() > 0.75
        assert lesson.largest["movements in the opening burst"].between(30, 80).sum() == 5
        assert (first[["2024-12-26", "2024-11-07", "2025-01-13"]] < 0).all()

    def test_the_trades_hold_the_bursts_that_the_text_describes(self, lesson, shared):
        def read(date, start):
            (path,) = (shared / "real" / "taifex").glob(f"*{date.replace('-', '_')}*")
            options = {"where": {"product": "MTX"}, "coarsen": 7, "hours": (start, "13:44")}
            return hl.read_sessions(path, **options)[0]

        before, after = [], []
        for date in lesson.largest.index[1:]:
            seconds = np.floor(read(date, "08:45").trade_times)
            before.append(np.sum(seconds == 59))
            after.append(np.sum(seconds == 60))
        assert [min(before), max(before), min(after), max(after)] == [12, 53, 439, 809]

        for date, most in {"2024-11-05": 439, "2024-11-19": 51, "2024-11-29": 26}.items():
            times = read(date, "08:46").events.elapsed
            times = times[times >= 60]
            assert max(np.searchsorted(times, times + 3) - np.arange(len(times))) == most

    def test_the_shape_of_a_day(self, lesson):
        median = lesson.study.backgrounds().median(axis=1)
        at_nine, at_noon, at_half_past_one = median[[14, 194, 284]]
        assert (at_nine, at_noon) == pytest.approx((0.04, 0.01), rel=0.1)
        assert at_noon < at_half_past_one < 2 * at_noon

    def test_answer_the_thin_contracts_tie(self, lesson):
        thin = lesson.everything[lesson.is_thin]
        assert thin["mean lead"].between(-1.5, 0).all()
        assert (thin["CONST ratio"] - thin["BCB ratio"]).between(0.1, 0.25).all()
        for study in lesson.thin:
            rejected = study.diagnostics().loc["BCB"]
            assert rejected["gaps"] == 0 and rejected["independence"] > 0.25

    def test_only_the_order_of_the_ratios_survives_every_choice(self, lesson):
        studies = lesson.everything
        assert len(studies) == 21
        assert studies["mean lead"].agg(["min", "max"]).round().tolist() == [-2, 190]
        assert studies["BCB ratio"].agg(["min", "max"]).round(2).tolist() == [0.28, 0.69]
        assert (studies["CONST ratio"] > studies["BCB ratio"]).all()

    def test_every_model_fails_on_the_real_days(self, lesson):
        rejected = lesson.study.diagnostics().round(2)
        assert rejected["gaps"].between(0.45, 0.55).all()
        assert rejected["times"][["CONST", "BCB"]].tolist() == [0.95, 0]
        assert rejected["independence"].min() > 0.9
        assert lesson.study_of(3, 1).diagnostics().loc["BCB", "gaps"].round(2) == 0.86

    def test_answer_the_grid_is_the_cause(self, lesson):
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
        assert np.mean(np.array(lesson.z_values) > 0) >= 0.9
        assert lesson.counted == pytest.approx([2, 6, 12], rel=0.02)

    def test_a_grid_gives_a_poisson_process_a_dead_time(self, lesson):
        poisson_share = 1 - np.exp(-4 / lesson.gaps.mean())
        assert np.mean(lesson.gaps < 4) < poisson_share / 10

    def test_the_real_days_lack_a_fifth_of_their_shortest_gaps(self, shared):
        options = {"where": {"product": "MTX"}, "coarsen": 7, "hours": ("08:46", "13:44")}
        residuals = []
        for path in sorted((shared / "real" / "taifex").glob("*.zip"))[::4]:  # all would be slow
            (day,) = hl.read_sessions(path, **options)
            residuals.extend(hl.fit(day.events, M=2).residuals())
        assert 10 * np.mean(np.array(residuals) < 0.1) == pytest.approx(0.8, abs=0.08)

    def test_the_figures_of_four_days_give_each_lead(self, lesson):
        leads = []
        for number in (5, 6):
            lesson.draw_with_leads(number)
            leads += [float(ax.get_title(loc="left").split()[-1]) for ax in plt.gcf().axes]
            plt.close()
        assert np.sign(leads).tolist() == [-1, -1, 1, -1]

    @pytest.mark.parametrize(
        ("exercise", "right", "slip", "reply"),
        [
            (0, "c * tick", "c", "need not be 1"),
            (0, "np.floor", "np.round", "nearest"),
            (0, "np.floor", "", "Round the result down"),
            (1, "r * np.sqrt", "r / np.sqrt", "multiplies"),
            (1, "r * np.sqrt", "abs(r) * np.sqrt", "sign"),
            (1, "u[:-1], u[1:]", "u, u", "with itself"),
        ],
    )
    def test_slips_get_their_own_reply(self, cells, exercise, right, slip, reply):
        source = solutions_of(cells)[exercise].split("z_values = ")[0]
        names = {"np": np, "check": check, "keys": a_real_market}
        printed = execute(source.replace(right, slip), names)
        assert printed.startswith(WRONG)
        assert reply in printed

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
        assert names["days"].error is None
        assert f"{asked[0][0]:%H:%M}" == opens
