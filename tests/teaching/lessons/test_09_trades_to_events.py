"""The claims of lesson 09."""

from types import SimpleNamespace

import numpy as np
import pytest
from lessons import Lesson, across, execute, solutions_of

import hawkeslab as hl
from hawkeslab.keys import trades_to_events as keys
from hawkeslab.widgets import check
from hawkeslab.widgets.exercises import WRONG

# The key, a piece of its solution, what a student might write instead, and words of the reply.
SLIPS = [
    ("trade_filter", "abs(change) > 1", "change > 1", "misses large falls"),
    ("trade_filter", "abs(change) > 1", "abs(change > 1)", "misses large falls"),
    ("trade_filter", "abs(change) > 0", "change > 0", "ignores every fall"),
    ("trade_filter", "abs(change) > 1", "abs(change) >= 1", "keeps every change"),
    ("trade_filter", " or abs(change) > 1", "", "more than one tick counts"),
    ("trade_filter", " or ", " and ", "Join them with"),
    ("trade_filter", "previous > 0", "previous < 0", "keeps the reversals"),
    ("trade_filter", "previous > 0", "previous >= 0", "first change"),
    ("trade_filter", "change * previous > 0", "change == previous", "same size"),
    ("trade_filter", "previous = change", "pass", "update `previous`"),
    ("trade_filter", "    previous = change", "previous = change", "unchanged price"),
    ("trade_filter", "previous = change", "if kept[i]: previous = change", "do not keep"),
    ("trade_filter", "round(", "(", "Round the change"),
    ("trade_filter", "round(", "int(", "not `int`"),
    ("trade_filter", " / tick", "", "Divide the change"),
    ("wide_filter", "abs(change) != spread", "change != spread", "Use `abs(change)`"),
    ("wide_filter", "!= spread", "> spread", "smaller than the spread"),
    ("wide_filter", "!= spread", "> 1", "the paper's filter"),
    ("wide_filter", "change * previous > 0 or ", "", "same direction"),
]


class Test09(Lesson):
    number = "09"

    def test_the_built_filter_is_the_packages(self, lesson):
        built = lesson.my_market_movements
        assert np.array_equal(built(lesson.prices, lesson.tick), lesson.session.kept)
        assert np.flatnonzero(built(lesson.example, 5)).tolist() == [5, 7, 9, 10]
        by_hand = built([50, 51, 50, 51, 51, 52, 51, 53], 1)
        assert np.flatnonzero(by_hand).tolist() == lesson.positions

    @pytest.mark.parametrize(("name", "right", "wrong", "reply"), SLIPS)
    def test_each_slip_gets_its_own_reply(self, cells, name, right, wrong, reply):
        (code,) = (code for code in solutions_of(cells) if f"keys.{name}" in code)
        assert code.count(right) == 1
        for seed in range(3):
            key = getattr(keys, name).with_seed(seed)
            fresh = SimpleNamespace(**{name: key})
            said = execute(code.replace(right, wrong), {"np": np, "check": check, "keys": fresh})
            assert said.startswith(WRONG)
            assert reply in " ".join(said.split())

    def test_no_first_picture_shows_the_answer(self, lesson):
        assert lesson.bounce.text.endswith("keeps 0 of these changes.")
        assert lesson.rounding.controls["times"].value == "exact"
        assert lesson.coarse.controls["step"].value == pytest.approx(0.01)

    def test_answer_all_bounce_wider_than_a_tick_is_kept(self, lesson):
        for spread in across(lesson.bounce.controls["spread"]):
            for seed in range(5):
                prices = lesson.still_market(spread, seed)
                changes = np.count_nonzero(np.diff(prices))
                assert changes > 20
                assert hl.market_movements(prices, 1).sum() == (changes if spread > 1 else 0)
                assert not any(lesson.wide_movements(prices, spread))

    def test_reversals_expose_wide_bounce_that_passes_for_triggering(self, lesson):
        assert lesson.false_ratio == pytest.approx(0.85, abs=0.005)
        assert 0.55 < lesson.reversal_share(lesson.still_prices, 1) < 0.65
        assert lesson.reversal_share(lesson.prices, lesson.tick) < 0.01
        assert lesson.reversal_share(lesson.still_market(1), 1) == 0
        assert lesson.reversal_share(lesson.still_market(2), 1) > 0.9

    def test_answer_rounded_times_have_no_peak(self, lesson):
        betas = np.geomspace(0.1, 1e6, 71)
        for seed in range(4):
            times = hl.simulate(0.05, 0.5, 5, (0, 22200), seed=seed).times
            assert 4 < betas[np.argmax(lesson.log_likelihood(times, betas))] < 6.5
            rounded = lesson.log_likelihood(np.round(times), betas)
            assert np.all(np.diff(rounded) > 0)

    def test_the_plotted_likelihood_is_the_packages(self, lesson):
        fit = hl.fit(lesson.exact, hl.Constant(), M=1)
        ours = lesson.log_likelihood(lesson.exact.times, fit.beta, fit.mu_c, fit.alpha[0])
        assert ours[0] == pytest.approx(fit.log_likelihood)

    def test_answer_a_coarse_clock_spoils_beta_and_spares_alpha(self, lesson):
        steps = across(lesson.coarse.controls["step"])
        for seed in range(4):
            fits = [hl.fit(lesson.through_clock(step, seed), hl.Constant(), M=1) for step in steps]
            assert [fit.alpha[0] for fit in fits] == pytest.approx([0.5] * len(steps), abs=0.04)
            beta = np.interp([0.01, 1, 10], steps, [fit.beta[0] for fit in fits])
            assert beta[:2] == pytest.approx([5, 2.5], rel=0.1)
            assert beta[2] < 0.5
            assert "ResolutionWarning" in [type(doubt).__name__ for doubt in fits[-1].warnings]

    def test_the_solutions_say_what_they_find(self, lesson):
        assert lesson.deviation < lesson.repeats[0].standard_errors["branching_ratio"] / 4
        assert lesson.dropped_ratio == pytest.approx(0.5 / 4, abs=0.03)
        assert hl.fit(lesson.one_per_stamp, hl.Constant(), M=1).warnings
