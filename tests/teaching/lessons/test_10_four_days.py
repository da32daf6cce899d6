"""The claims of lesson 10."""

import jupytext
import numpy as np
import pytest
from lessons import Lesson, elsewhere, execute, widgets_in

import hawkeslab as hl
from hawkeslab.market import write_jpx


@pytest.fixture(scope="module")
def draws():
    """The calm day, 28 April and 24 June, in the lesson's stand-in and in two others."""
    return [hl.stand_in(["2016-02-01", "2016-04-28", "2016-06-24"], seed=seed) for seed in range(3)]


class Test10(Lesson):
    number = "10"

    def test_answer_the_lines_lie_too_low_before_the_news(self, lesson, draws):
        morning = np.arange(0, 9000, 60)
        for calm, wild, _ in draws:
            for day, low, high in [(calm, 0.8, 1.25), (wild, 0.2, 0.45)]:
                lines = hl.fit(day.events, lesson.models["PL 30min"], M=2)
                assert low < np.median(lines.background(morning) / day.truth.mu(morning)) < high

    def test_the_budget_balances(self, lesson):
        for fit in lesson.fit_both(lesson.days[1].events).values():
            assert lesson.background_share(fit) + fit.branching_ratio == pytest.approx(1, abs=0.02)

    def test_answer_stiffness_fools_the_wild_day_first_and_then_the_calm(self, lesson, draws):
        stiff = [1e4, 1e5, 1e6]

        def ratios(events):
            start = hl.fit(events, M=2)
            fits = [hl.fit(events, hl.BayesianSpline(V=V), M=2, start=start) for V in stiff]
            return np.array([fit.branching_ratio for fit in fits])

        for calm, wild, _ in draws:
            found = ratios(calm.events)
            assert ratios(wild.events) == pytest.approx(0.85, abs=0.05)
            assert found[0] == pytest.approx(0.4, abs=0.05)
            assert found[-1] > found[0]
            if len(calm.events) > 2000:
                assert found[-1] == pytest.approx(0.8, abs=0.05)

    def test_the_explorer_shows_what_the_answer_says(self, lesson):
        controls = lesson.explorer.controls
        calm, news, *_ = controls["data"].options
        for V, day, ratio in [(1e4, calm, 0.4), (1e4, news, 0.85), (1e6, calm, 0.8)]:
            controls["V"].value = V
            controls["data"].value = day
            assert lesson.explorer.fit.branching_ratio == pytest.approx(ratio, abs=0.03)

    def test_no_first_picture_shows_the_answer(self, lesson):
        assert lesson.morning.controls["model"].value == "BCB"
        assert lesson.halt_view.controls["clock"].value == "halt left in"

    def test_the_stand_ins_truth_is_as_the_text_says(self, lesson):
        for day in lesson.days:
            assert sum(day.truth.alpha) == pytest.approx(0.41)
            assert 1 / np.array(day.truth.beta) == pytest.approx([0.5, 10])
        assert np.array_equal(lesson.april_28.times, lesson.days[1].events.times)

    def test_answer_cutting_the_halt_helps_the_splines_score_but_not_its_ratio(self, lesson, draws):
        for *_, day in draws:
            before = lesson.fit_both(day.events)
            after = lesson.fit_both(lesson.cut_out_halt(day.events))
            assert abs(before["BCB"].score - before["PL 30min"].score) < 12
            assert after["BCB"].score - after["PL 30min"].score == pytest.approx(60, abs=15)
            assert before["BCB"].branching_ratio == pytest.approx(0.7, abs=0.07)
            assert after["BCB"].branching_ratio == pytest.approx(0.87, abs=0.07)
            assert 120 < 1 / after["BCB"].beta[1] < 280
            assert "SlowKernelWarning" in [type(doubt).__name__ for doubt in after["BCB"].warnings]

    def test_the_cut_removes_the_halt_and_no_event(self, lesson):
        whole, cut = lesson.clocks.values()
        halt = (lesson.halt_start, lesson.halt_end)
        assert halt == pytest.approx(lesson.halted.truth.halt, abs=1)
        assert len(cut) == len(whole)
        changed = np.diff(whole.times) - np.diff(cut.times)
        assert changed[np.abs(changed) > 1e-6] == pytest.approx([whole.duration - cut.duration])

    def test_the_table_and_the_last_fit_are_as_the_text_says(self, lesson):
        ours, theirs = np.hsplit(lesson.table.to_numpy(), 2)
        assert ours[:3, 2] == pytest.approx(0.41, abs=0.04)
        assert ours[:3, 1] == pytest.approx([0.41, 0.82, 0.82], abs=0.04)
        assert ours[0, 0] == pytest.approx(-7, abs=0.5)
        assert np.all(theirs[1:3, 0] > 10 * ours[1:3, 0])
        assert ours[3, 0] == pytest.approx(1, abs=0.5)
        assert lesson.fine_ratio == pytest.approx(0.5, abs=0.03)
        assert lesson.fine.score < lesson.portraits[1]["models"]["BCB"]["score"]

    def test_other_dates_get_a_full_table_of_their_own(self, tmp_path):
        (file,) = write_jpx(tmp_path, ["2016-01-05"])
        names = {}
        with elsewhere(tmp_path) as patch:
            patch.setenv("HAWKESLAB_TICKS", str(file))
            for cell in jupytext.read(self.path).cells:
                execute(cell.source * (cell.cell_type == "code"), names)
        assert names["table"].shape == (1, 3)
        assert names["table"].notna().all(axis=None)
        assert "synthetic" in names["halted"].events.label
        assert all(live.error is None for live in widgets_in(names))
