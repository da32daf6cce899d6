import dataclasses

import numpy as np
import pytest
from lessons import Lesson, across, solutions_of

import hawkeslab as hl
from hawkeslab import textbook
from hawkeslab.keys import events_that_cause_events as keys
from hawkeslab.widgets.exercises import RIGHT, WRONG


def changed_solution(cells, name, right, wrong):
    """The solution's function of this name, with one piece of its code replaced."""
    (source,) = (code for code in solutions_of(cells) if f"def {name}(" in code)
    assert source.count(right) == 1
    names = {"np": np}
    exec(source.partition("\ncheck(")[0].replace(right, wrong), names)
    return names[name]


def by_clusters(mu, mu_max, alpha, beta, T, rng):
    """A correct simulator that uses its random numbers in quite another way."""
    proposals = rng.uniform(0, T, rng.poisson(mu_max * T))
    generation = proposals[rng.uniform(0, mu_max, len(proposals)) < mu(proposals)]
    times = []
    while len(generation):
        times.extend(generation)
        parents = np.repeat(generation, rng.poisson(alpha, len(generation)))
        children = parents + rng.exponential(1 / beta, len(parents))
        generation = children[children < T]
    return np.sort(times)


class Test01(Lesson):
    number = "01"

    def test_answer_only_the_poisson_row_measures_one(self, lesson):
        rows = [(lesson.row_a, lesson.row_b)] + [
            [hl.simulate(1 - alpha, alpha, 4, (0, 10_000), seed=seed) for alpha in (0, 0.7)]
            for seed in range(10, 15)
        ]
        for poisson, hawkes in rows:
            assert lesson.fano_factor(poisson, 500) == pytest.approx(1, abs=0.2)
            assert 7 < lesson.fano_factor(hawkes, 500) < 14
        assert round(lesson.fano_factor(lesson.quakes, 56)) == 14

    @pytest.mark.parametrize("seed", range(3))
    def test_answer_the_mean_count_ignores_beta_and_soars_with_alpha(self, lesson, seed):
        for beta in across(lesson.process.controls["beta"], 3):
            means = [lesson.many_runs(0.3, a, beta, seed)[1].mean() for a in (0, 0.4, 0.8, 0.9)]
            assert means == pytest.approx([30, 50, 150, 300], rel=0.18)
            assert means[3] - means[2] > 3 * (means[1] - means[0])

    def test_the_mean_count_follows_the_formula_along_the_sliders(self, lesson):
        controls = lesson.process.controls
        for mu in across(controls["mu"], 2):
            for alpha in across(controls["alpha"], 4):
                counts = lesson.many_runs(mu, alpha, across(controls["beta"])[0], 0)[1]
                assert abs(counts.mean() - 100 * mu / (1 - alpha)) < 4 * counts.std() / 10

    def test_answer_most_events_are_triggered_in_most_draws(self, lesson):
        rng = np.random.default_rng
        draws = [lesson.clusters(0.4, 0.7, 1.5, 30, rng(seed))[1] for seed in range(200)]
        assert 0.7 < np.mean([(parents >= 0).mean() > 0.5 for parents in draws]) < 1
        parents = lesson.clusters(0.4, 0.7, 1.5, 30_000, rng(0))[1]
        assert (parents >= 0).mean() == pytest.approx(0.7, abs=0.02)
        assert np.isin(np.flatnonzero(parents < 0), parents).mean() == pytest.approx(0.5, abs=0.03)

    @pytest.mark.parametrize("seed", range(5))
    def test_answer_proposals_are_rejected_under_fresh_bounds(self, lesson, seed):
        _, bound, _, kept = lesson.thin(0.4, 0.7, 2, 3000, np.random.default_rng(seed)).T
        assert kept[1:][kept[:-1] > 0].mean() < 0.75
        assert kept[bound < 0.44].mean() > 0.95

    def test_each_magnitude_is_drawn_at_its_own_time(self, lesson):
        stamps = np.loadtxt(lesson.catalogue, str, delimiter=",", skiprows=1, usecols=0)
        assert list(stamps) == sorted(stamps)
        assert len(lesson.magnitudes) == len(lesson.quakes) == 830

    def test_the_first_pictures_do_not_show_the_answers(self, lesson):
        assert lesson.growth.text == "Immigrants so far: 3. Triggered events so far: 1."
        assert lesson.stepper.text.endswith("Kept so far: 4 of 4.")

    @pytest.mark.parametrize(
        ("right", "wrong", "reply"),
        [
            ("mu_max + excitation", "mu(t) + excitation", "μ can rise"),
            ("mu_max + excitation", "mu_max + alpha * beta", "several kernels"),
            ("-beta * wait", "-wait / beta", "β is a rate"),
            ("< mu(t)", "< mu(t - wait)", "while the background is low you gave"),
        ],
    )
    def test_a_slip_in_thinning_gets_its_reply(self, cells, right, wrong, reply):
        judged = keys.thinning.judge(changed_solution(cells, "my_thinning", right, wrong))
        assert judged.startswith(WRONG)
        assert reply in judged

    def test_an_excitation_that_never_decays_is_stopped_with_the_reason(self, cells):
        answer = changed_solution(cells, "my_thinning", " * np.exp(-beta * wait)", "")
        impatient = dataclasses.replace(keys.thinning, seconds=0.05)
        assert "grows without limit" in impatient.judge(answer)

    def test_the_key_simulates_as_the_textbook_does(self):
        mu, mu_max, alpha, beta, *_ = keys.thinning.arguments[0]
        ours = keys.thinning.right(mu, mu_max, alpha, beta, 500, np.random.default_rng(0))
        theirs = textbook.thinning(mu, mu_max, [alpha], [beta], 500, np.random.default_rng(0))
        assert ours == pytest.approx(theirs)

    def test_a_simulator_with_other_random_numbers_passes(self):
        assert keys.thinning.judge(by_clusters) == RIGHT

    @pytest.mark.parametrize(
        ("wrong", "reply"),
        [("rng.poisson(alpha, 10_000)", "never end"), ("alpha * alive", "the same size")],
    )
    def test_a_slip_in_growing_clusters_gets_its_reply(self, cells, wrong, reply):
        answer = changed_solution(cells, "mean_and_median", "rng.poisson(alpha * alive)", wrong)
        assert reply in keys.cluster_sizes.judge(answer)
