import numpy as np
import pytest
from lessons import Lesson, ends
from matplotlib.figure import Figure

import hawkeslab as hl
from hawkeslab.inference.selection import penalised_score


class Test18(Lesson):
    number = "18"

    def test_the_visible_filter_is_the_packages(self, lesson):
        assert lesson.evidence == pytest.approx(lesson.walk.log_evidence, abs=0.1)
        assert np.median(lesson.difference) < 0.005
        assert lesson.difference.max() < 0.1

    def test_both_repairs_are_needed(self, lesson):
        assert min(lesson.spline.branching_ratio, lesson.spare.branching_ratio) > 0.7
        assert lesson.walk.log_evidence > lesson.no_spare.log_evidence + 10
        assert 2 < lesson.gain < lesson.due
        assert lesson.auto.branching_ratio == pytest.approx(0.5, abs=0.05)
        assert lesson.auto.alpha == pytest.approx(lesson.by_hand.alpha, abs=1e-3)
        up, down = lesson.walk.jumps().itertuples()
        assert abs(up.time - 11100) < 5 and up.factor > 10 and down.factor < 1

    def test_the_visible_penalty_is_the_packages(self, lesson):

        for _, two in lesson.pairs["fast and slow"]:
            by_hand = lesson.penalty_for(len(two.events) / two.events.duration / two.beta).sum()
            assert by_hand == pytest.approx(
                two.estimate.point.value
                - penalised_score(two.estimate.objective, two.estimate.point),
                1e-3,
            )

    def test_answer_a_second_hill_grows(self, lesson, ran, monkeypatch):
        mu = lesson.mu
        for seed in range(4):
            day = hl.simulate(lesson.news, 0.5, 1, (0, lesson.T), seed=seed)
            monkeypatch.setitem(ran.variables, "day", day)
            calm = np.searchsorted(day.times, 11100) - 1
            jumpy, slow = (lesson.run_filter(p)[0][calm:] for p in (lesson.walk.jump_rate, 0))
            assert jumpy[:61, (mu > 0.08) & (mu < 0.2)].sum(axis=1).max() < 0.25
            assert jumpy[0, mu > 0.3].sum() < 0.05
            assert jumpy[60, mu > 0.3].sum() > 0.95
            assert slow[60] @ mu < 0.1

    def test_answer_false_components_go_first(self, lesson):
        top = ends(lesson.penalties.controls["penalty"])[1]
        for one, two in lesson.pairs["fast only"]:
            assert all(lesson.pay(one, two, penalty) is one for penalty in range(6, top + 1))
            assert one.branching_ratio == pytest.approx(0.5, abs=0.05)
        for one, two in lesson.pairs["fast and slow"]:
            assert all(lesson.pay(one, two, penalty) is two for penalty in range(7))
            assert lesson.pay(one, two, top) is one
            assert one.branching_ratio < 0.55
            assert two.branching_ratio == pytest.approx(0.75, abs=0.12)

    def test_answer_the_coal_cannot_choose(self, lesson):
        assert abs(lesson.free.log_evidence - lesson.stiff.log_evidence) < 1
        assert lesson.free.M == lesson.stiff.M == 0
        assert lesson.free.jumps().empty
        first, second = lesson.stiff.jumps().itertuples()
        assert abs(first.time - 1890) < 2 and 0.3 < first.factor < 0.4
        assert 1940 < second.time < 1950 and second.probability < 0.8

    def test_answer_the_sine_fools_the_walk_and_not_the_gaussian_process(self, lesson):
        for seed in range(4):
            waves = hl.simulate(lesson.swell, 0, 1, (0, lesson.T), seed=seed)
            assert 0.8 < hl.fit(waves, hl.JumpWalk(), M="auto").branching_ratio < 0.95
            assert hl.fit(waves, hl.GaussianProcess(), M="auto").branching_ratio < 0.05

    def test_answer_a_large_lead_is_false_until_the_background_can_return(self, lesson):
        for seed in (1, 2):
            rate = lesson.rough_rate(0.15, 2000, 0.4, seed)
            events = hl.simulate(rate, 0, 1, (0, lesson.T), seed=0)
            assert lesson.lead_of_contagion(events, hl.BayesianSpline()) > 200
            assert lesson.lead_of_contagion(events, hl.GaussianProcess()) > 200
            assert lesson.lead_of_contagion(events, hl.JumpWalk()) > 30
            assert lesson.lead_of_contagion(events, hl.MeanReverting()) < -5
        assert lesson.contagion.branching_interval() == pytest.approx([0.78, 0.85], abs=0.01)
        assert lesson.reverting.M == 0

    def test_answer_the_weight_decides_the_two_middle_days(self, lesson):
        leads = np.array([[lead(w) for w in (0, 1, 2)] for lead in lesson.lead_at.values()])
        both_are_kept = (leads.max(axis=1) > -2) & (leads.min(axis=1) < 2)
        results = [hl.analyse(events) for events in lesson.cases.values()]
        is_wide = [np.ptp(result.branching_range) > 0.8 for result in results]
        assert both_are_kept.tolist() == is_wide == [False, True, True, False]
        guesses = [result.branching_ratio for result in results]
        assert guesses == pytest.approx([0, 0, 0.8, 0.9], abs=0.05)
        assert "on 3 of" in lesson.draw_leads(Figure(), 0)
        assert "on 1 of" in lesson.draw_leads(Figure(), 2)

    def test_the_visible_penalised_score_is_the_packages(self, lesson):
        table = hl.analyse(lesson.twin).table
        scores = table.groupby(["background", "kernel", "M"])["score"].max()
        lead = scores["constant", "exponentials", 1] - scores["mean-reverting"].max()
        assert lesson.lead_at["slow contagion"](0) == pytest.approx(lead, abs=0.2)

    def test_answer_analyse_plays_well_but_with_a_wide_range(self, lesson):
        assert len(set(lesson.truths)) == 3
        assert np.mean(abs(lesson.guesses - lesson.truths) < 0.2) >= 0.7
        assert np.mean((lesson.lows <= lesson.truths) & (lesson.truths <= lesson.highs)) >= 0.9
        assert np.mean(lesson.highs - lesson.lows > 0.5) > 0.3

    def test_a_new_day_never_shows_its_truth_before_a_new_guess(self, lesson):
        game = lesson.Live(lesson.draw_game, **lesson.new_game())
        number, guess = game.controls.values()
        shown = []  # every picture and caption on the way, and not only the last
        game.image.observe(lambda _: shown.append(len(game.figure.axes[0].lines)), "value")
        game.status.observe(lambda change: shown.append("The truth" in change.new), "value")
        assert "The truth" not in game.text
        for played in (1, 2):
            kind = lesson.mystery(number.value)[0]
            guess.value = next(other for other in lesson.RATIOS if other != kind)
            assert f"The truth: {kind}" in game.text and any(shown)
            guess.value = kind  # too late
            assert f"score: 0 of {played}" in game.text
            shown.clear()
            number.children[0].click()
            assert guess.value == lesson.UNDECIDED
            assert shown and not any(shown)
        guess.value = lesson.mystery(number.value)[0]
        assert "score: 1 of 3" in game.text
