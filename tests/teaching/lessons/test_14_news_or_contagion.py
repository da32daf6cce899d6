import numpy as np
import pytest
from lessons import Lesson, ends
from matplotlib.figure import Figure

import hawkeslab as hl
from hawkeslab.inference.selection import penalised


class Test14(Lesson):
    number = "14"

    def test_the_visible_filter_is_the_packages(self, lesson):
        assert lesson.evidence == pytest.approx(lesson.walk.log_evidence, abs=0.1)
        assert np.median(lesson.difference) < 0.005
        assert lesson.difference.max() < 0.1

    def test_both_repairs_are_needed(self, lesson):
        assert min(lesson.spline.branching_ratio, lesson.spare.branching_ratio) > 0.7
        assert 2 < lesson.gain < lesson.due
        assert lesson.auto.branching_ratio == pytest.approx(0.5, abs=0.05)
        assert lesson.auto.alpha == pytest.approx(lesson.by_hand.alpha, abs=1e-3)
        up, down = lesson.walk.jumps().itertuples()
        assert abs(up.time - 11100) < 5 and up.factor > 10 and down.factor < 1

    def test_the_visible_penalty_is_the_packages(self, lesson):

        for _, two in lesson.pairs["fast and slow"]:
            by_hand = lesson.penalty_for(len(two.events) / two.events.duration / two.beta).sum()
            assert by_hand == pytest.approx(
                two.estimate.point.value - penalised(two.estimate.objective, two.estimate.point),
                1e-3,
            )

    def test_answer_a_second_hill_grows(self, lesson, ran, monkeypatch):
        mu = lesson.mu
        for seed in range(4):
            day = hl.simulate(lesson.news, 0.5, 1, (0, lesson.T), seed=seed)
            monkeypatch.setitem(ran[0], "day", day)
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

    def test_answer_only_a_large_lead_survives_the_prejudice(self, lesson):
        assert "on 3 of" in lesson.draw_leads(Figure(), 0)
        assert "on 1 of" in lesson.draw_leads(Figure(), 3)
        ranges = [hl.analyse(events).branching_range for events in lesson.cases.values()]
        assert (np.diff(ranges).ravel() > 0.8).tolist() == [True, True, False]

    def test_answer_analyse_plays_well_but_with_a_wide_range(self, lesson):
        days = range(1, 21)
        truth = np.array([lesson.RATIOS[lesson.mystery(n)[0]] for n in days])
        said = np.array([lesson.machine(n).branching_ratio for n in days])
        low, high = np.transpose([lesson.machine(n).branching_range for n in days])
        assert len(set(truth)) == 3
        assert np.mean(abs(said - truth) < 0.2) >= 0.8
        assert np.mean((low <= truth) & (truth <= high)) >= 0.9
        assert np.mean(high - low > 0.5) > 0.3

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
