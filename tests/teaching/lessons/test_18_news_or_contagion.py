import numpy as np
import pytest
from lessons import Lesson, ends, solutions_of
from matplotlib.figure import Figure

import hawkeslab as hl
from hawkeslab.inference.selection import score_and_slow_penalty
from hawkeslab.keys import news_or_contagion as keys
from hawkeslab.widgets.exercises import RIGHT, WRONG


class Test18(Lesson):
    number = "18"

    def test_the_visible_filter_is_the_packages(self, lesson):
        assert lesson.evidence == pytest.approx(lesson.walk.log_evidence, abs=0.1)
        estimates = lesson.beliefs @ lesson.mu
        difference = np.abs(estimates / hl.track(lesson.day, lesson.walk).mean - 1)
        assert np.median(difference) < 0.005
        assert difference.max() < 0.1

    def test_the_walk_mends_the_background_and_the_penalty_mends_the_ratio(self, lesson):
        assert lesson.walk.score > lesson.spline.score + 10
        assert lesson.spare.branching_ratio > 0.7
        assert lesson.spare.score > lesson.walk.score
        assert lesson.gain < lesson.total_penalty(lesson.spare) - lesson.total_penalty(lesson.walk)
        auto = hl.fit(lesson.day, hl.JumpWalk(), M="auto")
        assert auto.branching_ratio == pytest.approx(0.5, abs=0.05)
        assert auto.alpha == pytest.approx(lesson.walk.alpha, abs=1e-3)
        up, down = lesson.walk.jumps().itertuples()
        assert abs(up.time - 11100) < 5 and up.factor > 10 and down.factor < 1

    def test_the_visible_penalty_is_the_packages(self, lesson):
        for _, two in lesson.pairs["fast and slow"]:
            point = two.estimate.point
            score, slow_penalty = score_and_slow_penalty(two.estimate.objective, point)
            for w in (0, 1, 2):
                penalty = point.value - (score - w * slow_penalty)
                assert lesson.total_penalty(two, w) == pytest.approx(penalty, rel=1e-3)

    def test_the_first_picture_does_not_show_the_second_peak(self, lesson):
        assert lesson.belief_player.controls["count"].value == 0
        assert "is 0%" in lesson.belief_player.text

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
            assert all(lesson.choose(one, two, penalty) is one for penalty in range(6, top + 1))
            assert one.branching_ratio == pytest.approx(0.5, abs=0.05)
        for one, two in lesson.pairs["fast and slow"]:
            assert all(lesson.choose(one, two, penalty) is two for penalty in range(7))
            assert lesson.choose(one, two, top) is one
            assert one.branching_ratio < 0.55
            assert two.branching_ratio == pytest.approx(0.75, abs=0.12)

    def test_the_wave_fools_the_walk_and_not_the_gaussian_process(self, lesson):
        for seed in range(4):
            waves = hl.simulate(lesson.wave, 0, 1, (0, lesson.T), seed=seed)
            assert 0.8 < hl.fit(waves, hl.JumpWalk(), M="auto").branching_ratio < 0.95
            assert hl.fit(waves, hl.GaussianProcess(), M="auto").branching_ratio < 0.05

    def test_answer_a_large_lead_is_false_until_the_background_can_return(self, lesson):
        for seed in (1, 2):
            rate = lesson.rough_rate(0.15, 2000, 0.4, seed)
            events = hl.simulate(rate, 0, 1, (0, lesson.T), seed=0)
            contagion = hl.fit(events, hl.Constant(), M=1).score
            assert contagion - hl.fit(events, hl.BayesianSpline(), M=0).score > 200
            assert contagion - hl.fit(events, hl.GaussianProcess(), M=0).score > 200
            assert contagion - hl.fit(events, hl.JumpWalk(), M=0).score > 30
            assert contagion - hl.fit(events, hl.MeanReverting(), M=0).score < -5
        assert lesson.contagion.branching_ratio == pytest.approx(0.81, abs=0.01)
        assert lesson.reverting.M == 0

    def test_answer_the_weight_decides_the_two_middle_days(self, lesson):
        rivals = lesson.rivals.values()
        leads = np.array([[lesson.penalised_lead(*fits, w) for w in (0, 1, 2)] for fits in rivals])
        both_are_kept = (leads.max(axis=1) > -2) & (leads.min(axis=1) < 2)
        results = lesson.results.values()
        is_wide = [np.ptp(result.branching_range) > 0.8 for result in results]
        assert both_are_kept.tolist() == is_wide == [False, True, True, False]
        guesses = [result.branching_ratio for result in results]
        assert guesses == pytest.approx([0, 0, 0.8, 0.9], abs=0.05)
        assert "on 3 of" in lesson.draw_leads(Figure(), 0)
        assert "on 1 of" in lesson.draw_leads(Figure(), 2)

    def test_the_visible_penalised_score_is_the_packages(self, lesson):
        table = lesson.results["slow contagion"].table
        scores = table.groupby(["background", "kernel", "M"])["score"].max()
        lead = scores["constant", "exponentials", 1] - scores["mean-reverting"].max()
        by_hand = lesson.penalised_lead(*lesson.rivals["slow contagion"], w=0)
        assert by_hand == pytest.approx(lead, abs=0.2)

    def test_answer_analyse_plays_well_but_with_a_wide_range(self, lesson):
        assert len(set(lesson.truths)) == 3
        assert np.mean(abs(lesson.guesses - lesson.truths) < 0.2) >= 0.7
        assert np.sum((lesson.lows <= lesson.truths) & (lesson.truths <= lesson.highs)) == 19
        assert np.sum(lesson.highs - lesson.lows > 0.5) == 10

    def test_a_new_day_never_shows_its_truth_before_a_new_guess(self, lesson):
        game = lesson.Live(lesson.draw_game, **lesson.new_game())
        number, guess = game.controls.values()
        shown = []  # every picture and caption on the way, and not only the last
        game.image.observe(lambda _: shown.append(len(game.figure.axes[0].lines)), "value")
        game.status.observe(lambda change: shown.append("The truth" in change.new), "value")
        assert "The truth" not in game.text
        for _ in range(2):
            kind = lesson.mystery(number.value)[0]
            guess.value = next(other for other in lesson.RATIOS if other != kind)
            assert f"The truth: {kind}" in game.text and any(shown)
            shown.clear()
            number.children[0].click()
            assert guess.value == lesson.UNDECIDED
            assert shown and not any(shown)

    @pytest.mark.parametrize(
        ("right", "wrong", "reply"),
        [
            (" * np.exp(-mu * gap)", "", "Include the factor"),
            ("(mu + K)", "mu", "may have been triggered"),
            (" / c", "", "Divide by c"),
            ("(1 - p) * ", "", "and not 1"),
            ("blur @ weighted", "weighted @ blur", "on the left"),
            ("(1 - p) * (blur @ weighted) / c + p * R", "blur @ weighted / c", "never jump"),
            ("-mu * gap", "mu * gap", "Compare your lines"),
            ("np.log(c)", "c", "You have the new distribution right"),
        ],
    )
    def test_slips_in_the_filter_step_are_named(self, cells, right, wrong, reply):
        source = solutions_of(cells)[1].split("check(")[0]
        names = {"np": np}
        exec(source, names)
        solution = names["filter_step"]
        exec(source.replace(right, wrong), names)
        for seed in range(10):
            key = keys.filter_step.with_seed(seed)
            assert key.judge(solution) == RIGHT
            judged = key.judge(names["filter_step"])
            assert judged.startswith(WRONG) and reply in judged
