from types import SimpleNamespace

import numpy as np
import pytest
from lessons import Lesson, across, execute, solutions_of

import hawkeslab as hl
from hawkeslab import textbook
from hawkeslab.keys import evidence
from hawkeslab.widgets.exercises import WRONG

DETERMINANTS = "np.linalg.slogdet(P)[1] - np.linalg.slogdet(H)[1]"
# A slip is a piece of the solution, what a student writes in its place, and a piece of the reply.
SLIPS = [
    (" - d @ P @ d / 2", "", "is missing"),
    ("- d @ P @ d", "+ d @ P @ d", "wrong sign"),
    ("d @ P @ d / 2", "d @ P @ d", "factor of ½"),
    ("a - np.log(mu_c)", "a", "and not a"),
    ("[1]) / 2", "[1])", "Each log determinant"),
    ("[1]", "[0]", "gives a sign first"),
    ("height + width", "height - width", "swapped"),
    (DETERMINANTS, "np.log(np.linalg.det(P) / np.linalg.det(H))", "you gave nan"),
    ("np.exp(F @ a)", "np.exp(-F @ a)", "Compare each of the four terms"),
]


class Test05(Lesson):
    number = "05"

    @pytest.fixture(params=[1, 2, 3])
    def day(self, request, ran, cells):
        """The lesson's variables, with its functions defined again on another simulated day."""
        names = dict(ran.variables)
        for cell in cells:
            if "hl.simulate(" in cell.source or "def log_evidence(" in cell.source:
                execute(cell.source.replace("seed=1", f"seed={request.param}"), names)
        assert (names["n"] == ran.variables["n"]) == (request.param == 1)
        return SimpleNamespace(**names)

    def test_the_visible_code_agrees_with_the_package(self, lesson):
        for V in across(lesson.chooser.controls["V"]):
            theirs = hl.log_evidence(lesson.events, alpha=0.5, beta=1, V=V, mu_c=0.065, m=40)
            assert lesson.log_evidence(V) == pytest.approx(theirs, abs=1e-3)

    def test_the_key_agrees_with_the_textbook(self):
        key = evidence.log_evidence
        for times, T, alpha, beta, *prior in key.arguments:
            theirs = textbook.log_evidence(times, T, [alpha], [beta], *prior)
            assert key.right(times, T, alpha, beta, *prior) == pytest.approx(theirs, abs=1e-8)

    def test_the_numbers_in_the_text(self, lesson):
        assert abs(np.log(lesson.laplace1(1) / lesson.summed_evidence1(1))) < 0.01
        assert abs(lesson.laplace_error(100)) < 0.2  # the largest of the three corrections
        for V in (100, 10_000):
            assert lesson.log_evidence(1000) - lesson.log_evidence(V) == pytest.approx(18, abs=1)
        assert lesson.fit.score == pytest.approx(lesson.fit.log_evidence - 4)
        assert 10 < lesson.effective < 20

    def test_answer_the_likelihood_rises_but_the_evidence_has_a_maximum(self, lesson):
        widths = np.array(across(lesson.occam.controls["width"], 100))
        likelihoods, evidences = np.transpose([lesson.likelihood_and_evidence1(w) for w in widths])
        assert (np.diff(likelihoods) > 0).all()
        assert (evidences < likelihoods).all()
        assert widths[evidences.argmax()] == pytest.approx(1.3, abs=0.1)
        assert lesson.laplace1(30**-2) / lesson.laplace1(15**-2) == pytest.approx(0.5, abs=0.01)
        for P in widths**-2:
            assert lesson.laplace1(P) == pytest.approx(lesson.summed_evidence1(P), rel=0.02)

    def test_answer_the_evidence_finds_a_good_V(self, day):
        Vs = np.array(across(day.chooser.controls["V"], 25))
        modes = [day.mode(textbook.prior_precision(day.n, day.m, V))[0] for V in Vs]
        errors = [np.mean(((day.F @ a)[1:] - np.log(day.truth(day.times))) ** 2) for a in modes]
        best = np.argmax([day.log_evidence(V) for V in Vs])
        assert 999 < Vs[best] < 2000
        assert np.sqrt(errors[best]) < np.sqrt(min(errors)) + 0.03
        assert (np.diff([day.log_L(a) for a in modes]) < 0).all()
        top = day.log_evidence(Vs[best])
        assert top - day.log_evidence(Vs[best] / 100) == pytest.approx(50, abs=10)
        assert top - day.log_evidence(Vs[best] * 100) == pytest.approx(100, abs=25)

    @pytest.mark.filterwarnings("ignore::RuntimeWarning")  # one slip overflows
    @pytest.mark.parametrize(("right", "wrong", "words"), SLIPS)
    def test_a_slip_in_the_evidence_is_explained(self, cells, right, wrong, words):
        solution = solutions_of(cells)[-1]
        assert right in solution
        definition, _ = solution.replace(right, wrong).split("check(")
        names = {"np": np, "textbook": textbook}
        execute(definition, names)
        reply = evidence.log_evidence.judge(names["my_log_evidence"])
        assert reply.startswith(WRONG)
        assert words in reply
