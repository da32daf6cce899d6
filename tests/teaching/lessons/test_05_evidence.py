from types import SimpleNamespace

import jupytext
import numpy as np
import pytest
from lessons import Lesson, across, execute

import hawkeslab as hl


class Test05(Lesson):
    number = "05"

    @pytest.fixture(params=[1, 2, 3])
    def day(self, request, ran):
        """The lesson's variables, with its visible code run again on another simulated day."""
        names = dict(ran.variables)
        for cell in jupytext.read(self.path).cells:
            plain = cell.cell_type == "code" and not cell.metadata.get("tags")
            if plain and "Live" not in cell.source:
                execute(cell.source.replace("seed=1", f"seed={request.param}"), names)
        assert (names["n"] == ran.variables["n"]) == (request.param == 1)
        return SimpleNamespace(**names)

    def test_the_visible_code_agrees_with_the_package(self, lesson):
        for V in across(lesson.chooser.controls["V"]):
            theirs = hl.log_evidence(lesson.events, alpha=0.5, beta=1, V=V, mu_c=0.065, m=40)
            assert lesson.evidence(V) == pytest.approx(theirs, abs=1e-3)
        assert abs(lesson.laplace_error(1000)) < 0.2
        assert 10 < lesson.effective < 20

    def test_answer_the_posterior_lies_between_and_is_narrower(self, lesson):
        rates = []
        for P in across(lesson.belief.controls["P"], 15):
            posterior = lesson.beliefs(P)[2]
            assert np.cov(lesson.a_grid, aweights=posterior, ddof=0) < 1 / P
            rates.append(np.exp(lesson.newton1(P)[-1]))
        assert (np.diff([0.6, *rates, 0.15]) < 0).all()

    def test_answer_newton_overshoots_and_needs_four_jumps(self, lesson):
        top = lesson.a_grid[lesson.beliefs(1)[2].argmax()]
        path = lesson.newton1(1)
        assert path[-1] == pytest.approx(top, abs=0.003)
        assert path[0] < top < path[1]
        assert np.argmax(np.abs(path - path[-1]) < 0.001) == 4

    def test_answer_the_fit_rises_but_the_evidence_peaks(self, lesson):
        widths = np.array(across(lesson.occam.controls["width"], 100))
        fits, evidences = np.transpose([lesson.fit_and_evidence1(width) for width in widths])
        assert (np.diff(fits) > 0).all()
        assert (evidences < fits).all()
        assert widths[evidences.argmax()] == pytest.approx(1.3, abs=0.1)
        assert lesson.laplace1(30**-2) / lesson.laplace1(15**-2) == pytest.approx(0.5, abs=0.01)
        for P in widths**-2:
            assert lesson.laplace1(P) == pytest.approx(lesson.summed_evidence1(P), rel=0.02)

    def test_answer_the_cloud_shrinks_to_the_diagonal(self, lesson):
        for V in across(lesson.tied.controls["V"]):
            drawn = lesson.pairs(V)
            assert np.diff(drawn).std() == pytest.approx(V**-0.5, rel=0.1)
            assert drawn.mean(axis=1).std() == pytest.approx(1, rel=0.1)

    @pytest.mark.parametrize("seed", range(3))
    def test_answer_prior_curves_swing_as_one_over_root_V(self, lesson, seed):
        for V in across(lesson.imagined.controls["V"], 5):
            curves = lesson.prior_curves(V, 300, seed)
            assert curves.std(axis=0).mean() * V**0.5 == pytest.approx(18, rel=0.1)
            one, many = (np.sqrt(V * np.mean((curves[r:] - curves[:-r]) ** 2)) for r in (1, 500))
            assert one == pytest.approx(1 / 8, rel=0.1)
            assert many == pytest.approx(500**0.5, rel=0.1)

    def test_answer_forty_unknowns_need_no_more_jumps(self, day):
        P = day.precision(1000)
        path = day.newton(P, 4)
        assert np.corrcoef(np.exp(day.F @ path[1])[1:], day.truth(day.times))[0, 1] > 0.9
        assert np.abs(day.slope_and_curvature(path[4], P)[0]).max() < 0.001

    def test_answer_the_evidence_finds_a_good_V(self, day):
        Vs = np.array(across(day.chooser.controls["V"], 25))
        modes = [day.mode(day.precision(V))[0] for V in Vs]
        errors = [np.mean(((day.F @ a)[1:] - np.log(day.truth(day.times))) ** 2) for a in modes]
        best = np.argmax([day.evidence(V) for V in Vs])
        assert 999 < Vs[best] < 2000
        assert np.sqrt(errors[best]) < np.sqrt(min(errors)) + 0.03
        assert (np.diff([day.log_L(a) for a in modes]) < 0).all()
        loose, stiff = (day.evidence(Vs[best]) - day.evidence(Vs[best] * x) for x in (0.01, 100))
        assert loose == pytest.approx(50, abs=10)
        assert stiff == pytest.approx(100, abs=25)
