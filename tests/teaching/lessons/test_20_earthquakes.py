import numpy as np
import pytest
from lessons import Lesson, across


def main_shocks_children(fit):
    return fit.kernel.area(7) * np.exp(fit.gamma * np.ptp(fit.events.marks))


class Test20(Lesson):
    number = "20"

    def test_the_visible_likelihood_is_the_packages(self, lesson):
        fit = lesson.fit
        values = lesson.parameters(fit)
        assert np.exp(lesson.found.x) == pytest.approx(values, rel=0.02)
        assert lesson.log_likelihood(*values) == pytest.approx(fit.log_likelihood, abs=0.01)
        assert -lesson.found.fun == pytest.approx(fit.log_likelihood, abs=0.01)
        assert (fit.kernel.p, fit.gamma, lesson.b) == pytest.approx((1.01, 1.03, 1), abs=0.04)
        assert fit.ks_test().pvalue > 0.05

    def test_answer_larger_shocks_fall_more_steeply(self, lesson):
        smallest = np.round(across(lesson.omori.controls["smallest"], 11), 1)
        slopes = np.array([lesson.omori_line(m)[0] for m in smallest])
        assert slopes[[0, -1]] == pytest.approx([-0.6, -1.1], abs=0.05)
        assert (np.diff(slopes) < 0.01).all()

    def test_answer_few_are_direct_but_most_are_cluster(self, lesson):
        assert lesson.direct[1:].mean() == pytest.approx(0.05, abs=0.005)
        assert lesson.cluster[1:].mean() == pytest.approx(0.8, abs=0.01)
        outside = 1 - lesson.parent.sum(axis=1)
        assert outside == pytest.approx(lesson.fit.background_probabilities(), abs=1e-4)
        trees = [lesson.fit.family_tree(seed=seed) for seed in range(50)]
        children = [np.sum(tree == 0) for tree in trees]
        assert np.mean(children) == pytest.approx(lesson.direct.sum(), abs=2)
        shares = []
        for tree in trees:
            inside = [True]
            for parent in tree[1:]:
                inside.append(parent >= 0 and inside[parent])
            shares.append(np.mean(inside))
        assert np.mean(shares) == pytest.approx(lesson.cluster.mean(), abs=0.02)

    def test_answer_the_forecast_is_too_high_from_every_day(self, lesson):
        for day in across(lesson.forecasts.controls["day"]):
            came = len(lesson.between(day, 7))
            for seed in range(3):
                low, median, _ = lesson.forecast_from(day, seed).quantiles()
                assert came < low
                if day == 3:
                    assert came == 267 and median == pytest.approx(700, rel=0.1)

    def test_what_came_is_hidden_until_asked_for(self, lesson):
        assert "267" not in lesson.forecasts.text
        assert "There were 267" in lesson.draw_forecast(lesson.plt.figure(), 3, "shown")
        lesson.plt.close("all")

    def test_the_predictive_log_likelihood_is_the_packages_and_loses(self, lesson):
        score = lesson.early.log_likelihood_of(lesson.later)
        assert lesson.by_hand == pytest.approx(score, abs=0.01)
        assert lesson.walk.log_likelihood_of(lesson.later) > score + 10
        assert len(lesson.early.events) == 563 and round(4 * lesson.early.mu_c) == 236
        assert lesson.early.gamma == pytest.approx(2 * lesson.fit.gamma, abs=0.1)

    def test_the_catalogue_stops_sharply_at_the_edge(self, lesson):
        t, magnitudes = lesson.times[1:], lesson.magnitudes[1:]
        above = (magnitudes - lesson.edge(t))[t < 1.36]
        assert above.min() > 0 and np.sum(above < 0.02) > 10
        assert magnitudes[t < 1 / 24].min() > 3.7
        assert lesson.edge(1.5 / 24) == pytest.approx(3.5, abs=0.01)

    def test_answer_lost_shocks_make_the_main_shock_look_weak(self, lesson):
        holes, gammas, shares, passes = across(lesson.loss.controls["lasts"], 8), [], [], []
        true = lesson.law.area(7) * np.exp(lesson.GAMMA * 4.6)
        for seed in range(10):
            shocks = lesson.week(seed)
            assert 0.4 < true / len(shocks) < 0.65
            fits = [lesson.etas(lesson.catalogue(shocks, lasts)) for lasts in holes]
            gammas.append([fit.gamma for fit in fits])
            shares.append([main_shocks_children(fit) / true for fit in fits])
            passes += [fit.ks_test().pvalue > 0.05 for fit in fits]
        gammas, shares = np.array(gammas), np.array(shares)
        assert gammas[:, 0] == pytest.approx(lesson.GAMMA, abs=0.3)
        assert shares[:, 0] == pytest.approx(1, abs=0.3)
        assert (np.mean(gammas[:, 1:] < gammas[:, :1], axis=0) >= 0.8).all()
        assert np.mean((gammas[:, -1] < 1.05) & (shares[:, -1] < 0.2)) >= 0.8
        assert np.mean(passes) > 0.9

    def test_the_picture_of_lost_shocks_starts_with_none_lost(self, lesson):
        assert lesson.loss.text.startswith("0 of ")

    def test_magnitudes_do_not_narrow_the_range(self, lesson):
        assert lesson.result.branching_ratio == pytest.approx(0.07, abs=0.01)
        assert lesson.result.branching_range == pytest.approx((0, 1), abs=0.05)
        assert lesson.result.fit.score > lesson.fit.score

    def test_the_numbers_in_the_solutions(self, lesson):
        assert lesson.expected == pytest.approx(6.5, abs=0.05)
        assert lesson.total == pytest.approx(2900, abs=50)
        assert len(lesson.large.events) == 189
        assert [lesson.large.gamma, lesson.share] == pytest.approx([2.1, 0.52], abs=0.02)
        assert lesson.large.standard_errors["gamma"] == pytest.approx(0.5, abs=0.05)
        assert lesson.large.kernel.p == pytest.approx(2.8, abs=0.05)
