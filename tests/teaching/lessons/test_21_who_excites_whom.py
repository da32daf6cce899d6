import numpy as np
import pytest
from lessons import Lesson, across, ends

import hawkeslab as hl
from hawkeslab.inference.selection import penalised_score


def links(found):
    """From sells to buys, and from buys to sells."""
    return found.matrix.loc["buys", "sells"], found.matrix.loc["sells", "buys"]


class Test21(Lesson):
    number = "21"

    def test_the_market_has_the_mean_rates_of_the_formula(self, lesson):
        counted = np.array([len(lesson.buys), len(lesson.sells)]) / lesson.T
        assert counted == pytest.approx(lesson.rates, rel=0.1)

    def test_the_visible_kernels_count_only_earlier_events(self, lesson):
        source, t = lesson.sells[:50], np.r_[0, lesson.sells[:50], lesson.buys[:50]]
        age = t[:, None] - source
        direct = (2 * np.exp(-2 * np.abs(age)) * (age > 0)).sum(axis=1)
        assert lesson.kernels(t, source, 2) == pytest.approx(direct)

    def test_the_visible_fit_is_the_packages(self, lesson):
        streams = [lesson.buys, lesson.sells]
        ours = np.array([lesson.fit_row(target, streams)[1] for target in streams])
        assert ours == pytest.approx(lesson.both.matrix.to_numpy(), abs=0.003)
        assert ours == pytest.approx(lesson.A, abs=0.05)
        best = lesson.fit_row(lesson.buys, [lesson.buys, lesson.sells])[0]
        assert best == pytest.approx(lesson.both.fits["buys"].log_likelihood, abs=0.01)
        assert lesson.gain(lesson.sells, lesson.buys) < 4 < lesson.gain(lesson.buys, lesson.sells)

    def test_the_visible_penalty_is_the_packages(self, lesson):
        fit = lesson.slow_link(20, seed=1)[2].fits["buys"].estimate
        per_gap = len(fit.events) / lesson.T
        own = np.interp(np.log(per_gap / fit.triggering.beta), np.log([1, 100]), [4, 12])
        link = lesson.link_penalty(per_gap / fit.triggering.others["sells"].beta)
        assert link > 6
        assert own.sum() + link.sum() == pytest.approx(
            fit.point.value - penalised_score(fit.objective, fit.point), 1e-3
        )

    def test_answer_siblings_lift_the_left_half(self, lesson):
        for seed in range(4):
            left = []
            for own in across(lesson.lag_picture.controls["own"], 3):
                buys, sells = lesson.with_own_link(own, seed)
                rate = lesson.rate_by_lag(buys, sells)
                left.append(rate[12:16].mean() / (len(buys) / lesson.T))
                assert rate[16] - rate[15] > 0.2
            assert left[0] == pytest.approx(1, abs=0.2)
            assert left[0] < left[1] < left[2] and left[2] > 3

    def test_answer_only_loops_explode(self, lesson):
        for back in across(lesson.cluster.controls["back"], 13):
            rho = lesson.radius(lesson.with_link_back(back))
            assert rho == pytest.approx(0.2 + np.sqrt(1.6 * back))
            assert np.sign(round(rho - 1, 6)) == np.sign(round(back - 0.4, 6))
            totals = lesson.generations(lesson.with_link_back(back), 60).sum(axis=1)
            assert totals[60] / totals[59] == pytest.approx(rho, rel=0.02)

    def test_answer_a_slow_link_vanishes_at_once(self, lesson):
        first, last = ends(lesson.penalties.controls["seconds"])
        for seed in range(3):
            for seconds in (first, 25, last):
                earned, owed, found = lesson.slow_link(seconds, seed)
                assert (earned > owed) == (seconds < 30)
                if seconds < 30:
                    assert links(found)[0] == pytest.approx(0.5, abs=0.12)
                else:
                    assert links(found)[0] == 0
                    assert found.intervals()[1].loc["buys", "sells"] < 0.4
            assert not 0 < links(lesson.slow_link(60, seed)[2])[0] < 0.35
        assert links(lesson.slow_link(60, seed=1)[2])[0] == pytest.approx(0.8, abs=0.05)
        assert lesson.slow_link(100, seed=1)[2].intervals()[1].loc["buys", "sells"] < 0.5

    def test_answer_only_the_constant_takes_news_for_contagion(self, lesson):
        arrows, false = [], 0
        for height in across(lesson.common.controls["height"], 3):
            for seed in range(4):
                streams = lesson.with_news(height, seed)
                constant, walk = hl.fit_streams(streams, hl.Constant()), hl.fit_streams(streams)
                assert walk.spectral_radius == pytest.approx(0.4, abs=0.08)
                false += any(links(walk))
                if height:
                    assert constant.spectral_radius > 0.75 and constant.warnings
                    arrows.append(tuple(link > 0 for link in links(constant)))
                else:
                    assert constant.spectral_radius == pytest.approx(0.4, abs=0.08)
                    assert not any(links(constant))
        assert false <= 1
        assert np.any(arrows, axis=1).mean() > 0.5
        assert {(True, False), (False, True)} <= set(arrows)

    def test_answer_a_coarse_clock_loses_the_order(self, lesson):
        fine, coarse = ends(lesson.clock.controls["resolution"])
        for seed in range(3):
            streams = lesson.with_fast_link(seed)
            for ties in ("drop", "jitter"):
                found = lesson.fit_rounded(streams, fine, ties)
                assert links(found) == pytest.approx((0.5, 0), abs=0.07)
            stamps = lesson.fit_rounded(streams, coarse, "drop")
            jittered = lesson.fit_rounded(streams, coarse, "jitter")
            assert links(stamps)[0] < 0.3
            assert 0.15 < links(jittered)[0] < 0.4 and links(jittered)[1] > 0.1
            assert any("do not excite each other" in str(w) for w in stamps.warnings)
            assert any("which leads" in str(w) for w in jittered.warnings)

    def test_answer_the_arrow_follows_the_delay(self, lesson):
        for seed in range(3):
            streams = lesson.with_headlines(seed)
            assert links(hl.fit_streams(streams)) == (0, 0)
            for delay in across(lesson.hidden.controls["delay"], 3):
                forth, back = links(hl.fit_streams(lesson.as_recorded(streams, delay)))
                if delay:
                    assert np.sign(delay) * (forth - back) > 0.1
                else:
                    assert min(forth, back) > 0.05

    def test_each_picture_starts_where_its_prediction_does(self, lesson):
        assert lesson.penalties.controls["seconds"].value == 1
        assert lesson.common.controls["height"].value == 0
        assert lesson.clock.controls["resolution"].value == pytest.approx(0.001)

    def test_the_ban_on_selling_is_as_the_solution_says(self, lesson):
        def count(mu):
            return len(hl.simulate_streams(mu, lesson.A, 1, (0, 500_000), seed=0)["buys"])

        gone = 1 - count({"buys": 0.08, "sells": 0}) / count(lesson.MU)
        assert gone == pytest.approx(lesson.share_that_would_vanish, abs=0.015)
