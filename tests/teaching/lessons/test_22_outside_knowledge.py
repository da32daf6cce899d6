"""Lesson 22's answers, and the claims in its prose."""

import numpy as np
import pytest
from lessons import Lesson, execute, solutions_of

import hawkeslab as hl
from hawkeslab.widgets.exercises import WRONG

# A right piece of a solution, a student's slip in its place, and words of the reply.
SLIPS = [
    ("np.exp(rise * (", "(rise * (", "change in log"),
    ("np.exp(rise * (", "rise * np.exp((", "inside the exponential"),
    ("np.exp(rise * (", "np.exp((", "rise of 1"),
    ("rise * (b", "(rise * b", "error too"),
    ("1.96 * ", "", "1.96 standard errors"),
    ("return low, high", "return high, low", "low end first"),
    ("np.log(factor)", "factor", "its logarithm"),
    ("np.log(factor)", "-np.log(factor)", "sign"),
    (".mean()", ".sum()", "not sums"),
    ("counts[x == 0]", "counts", "all the rows"),
    ("(1 + ", "(", "could be 0"),
    (">= ours", "> ours", "equal value"),
    (">= ours", "<= ours", "large D"),
    ("(1 + len(simulated))", "len(simulated)", "total"),
]


class Test22(Lesson):
    number = "22"

    def test_answer_the_wind_narrows_the_range(self, lesson):
        low, high = hl.analyse(lesson.alarms).branching_range
        assert low == 0 and high > 0.8
        first_width = high - low
        low, high = lesson.informed.branching_range
        assert 0 < low < 0.3 < high < low + first_width / 3
        wind = lesson.informed.fit.parameters().loc["wind"]
        assert wind["low"] < 0.6 < wind["high"]

    def test_answer_noise_attenuates_and_misleads(self, lesson):
        results = [lesson.with_noise(size) for size in (0.0, 1.0, 2.0)]
        rows = [result.fit.parameters().loc["wind"] for result in results]
        assert rows[0]["estimate"] > rows[1]["estimate"] > rows[2]["estimate"]
        assert rows[1]["high"] < 0.6
        low, high = results[1].branching_range
        assert low > 0.45 and high - low < 0.3
        assert np.ptp(results[2].branching_range) > 0.5

    def test_the_steps_follow_the_response(self, lesson):
        pairs = zip(lesson.edges[:-1], lesson.edges[1:], strict=True)
        truth = [lesson.true_response(np.arange(*pair)).mean() for pair in pairs]
        assert lesson.factors["estimate"].tolist() == pytest.approx(truth, rel=0.25)

    def test_answer_the_test_rejects_only_without_the_schedule(self, lesson):
        assert lesson.tests["Without the schedule"].pvalue == pytest.approx(0.01)
        assert lesson.tests["With the schedule"].pvalue > 0.1

    def test_answer_pooling_narrows_around_a_wrong_value(self, lesson):
        widths = [high - low for low, high in lesson.intervals.values()]
        assert widths[0] > 1.5 * widths[1] > 1.5**2 * widths[2]
        assert all(low > 0.3 for low, _ in lesson.intervals.values())
        assert lesson.all_records.branching_range[0] == 0

    @pytest.mark.parametrize(("right", "slip", "words"), SLIPS)
    def test_each_slip_gets_its_own_reply(self, cells, ran, right, slip, words):
        (code,) = (code for code in solutions_of(cells) if right in code)
        reply = " ".join(execute(code.replace(right, slip), dict(ran.variables)).split())
        assert reply.startswith(WRONG) and words in reply
