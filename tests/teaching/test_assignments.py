"""Each assignment can be solved, its keys reject mistakes, and its notebook gives nothing away."""

import re
from functools import cache
from importlib import import_module

import jupytext
import numpy as np
import pytest
from lessons import execute
from solved_assignments import SOLUTIONS, solved

from hawkeslab.marking.assignments import ASSIGNMENTS
from hawkeslab.marking.assignments.parts import READER_MARKS
from hawkeslab.marking.handout import notebook_for
from hawkeslab.marking.issued import data_cell, read_issued
from hawkeslab.marking.marks import WRITTEN_ANSWER
from hawkeslab.marking.secret import Secret
from hawkeslab.teaching.cells import tagged, title_of
from hawkeslab.widgets.exercises import BROKEN, RIGHT, UNTRIED, WRONG

SECRET = Secret(b"the secret of the tests, which is long enough")
each_assignment = pytest.mark.parametrize("assignment", ASSIGNMENTS, ids=lambda one: one.topic)

# The assignment, the question, a part of its solution, and what a student may write there.
SLIPS = [
    ("known_news", 0, "np.maximum(t - news, 0)", "t - news"),
    ("known_news", 0, "height * decay *", "height *"),
    ("known_news", 0, "alpha * (np", "alpha * beta * (np"),
    ("known_news", 1, "(times > news) * ", ""),
    ("known_news", 1, "theta)[-1]", "theta)[-2]"),
    ("known_news", 3, "beta * shares[i]", "beta"),
    ("missing_shocks", 0, "np.maximum(lasts / times[1:], 1)", "lasts / times[1:]"),
    ("missing_shocks", 1, "intensity * density", "intensity"),
    ("missing_shocks", 1, "(0.75 * b)", "0.75"),
    ("missing_shocks", 1, "area(split,", "area(0,"),
    ("missing_shocks", 3, "T + 1 - times", "np.inf"),
    ("missing_shocks", 3, "10 ** (-b * size)", "np.exp(-b * size)"),
]


def code_of(notebook):
    return [cell.source for cell in notebook.cells if cell.cell_type == "code"]


def blank(assignment):
    return jupytext.reads(notebook_for(assignment, "student_01", SECRET), fmt="ipynb")


def issued(assignment, student, secret=SECRET):
    return read_issued([data_cell(assignment, student, secret)], assignment, secret)


def reply_on_fresh_cases(key, function, seed):
    fresh = key.with_seed(seed)
    return fresh.judge_results(fresh.results_of(function))


@cache
def variables_of_solution(assignment):
    notebook = solved(notebook_for(assignment, "student_01", SECRET), assignment.topic)
    variables = {}
    for source in code_of(notebook):
        execute(re.sub(r"(?m)^check\(.*", "", source), variables)
    return variables


@each_assignment
def test_the_notebook_matches_its_keys_and_is_marked_out_of_ten(assignment):
    notebook = blank(assignment)
    exercises = [cell.source for cell in notebook.cells if tagged(cell, "exercise")]
    assert re.findall(r"keys\.(\w+)", "".join(exercises)) == list(assignment.keys)
    assert title_of(notebook) == assignment.title
    assert notebook.cells[-1].source.startswith(WRITTEN_ANSWER)
    assert sum(assignment.marks.values()) + READER_MARKS == 10


@each_assignment
def test_the_blank_notebook_runs_and_waits(assignment):
    printed = execute("\n".join(code_of(blank(assignment))), {})
    assert "student_01" in printed
    assert printed.count(UNTRIED) == len(assignment.keys)


@each_assignment
def test_the_notebook_holds_neither_the_truth_nor_the_secret_nor_a_seed(assignment):
    text = notebook_for(assignment, "student_01", SECRET)
    assert SECRET.value.decode() not in text
    assert "seed" not in text
    for value in issued(assignment, "student_01").truth:
        assert f"{value:.7g}"[:-1] not in text


@each_assignment
def test_other_students_and_other_secrets_share_almost_no_events(assignment):
    records = [issued(assignment, f"student_{number:02}") for number in range(1, 6)]
    records.append(issued(assignment, "student_01", Secret(b"another secret")))
    times = np.concatenate([record.data["times"] for record in records])
    assert len(np.unique(times)) > 0.99 * len(times)
    assert len({record.truth[0] for record in records}) == len(records)


@each_assignment
def test_the_solution_and_each_mistake_get_their_replies_on_fresh_cases(assignment):
    variables = variables_of_solution(assignment)
    for name, key in assignment.keys.items():
        if key.cases:
            assert reply_on_fresh_cases(key, variables[f"my_{name}"], seed=1) == RIGHT
            for reply, mistake in key.mistakes.items():
                assert reply_on_fresh_cases(key, mistake, seed=2) == f"{WRONG} {reply}"


@pytest.mark.parametrize(("topic", "question", "right", "slip"), SLIPS)
def test_a_slip_in_the_solution_is_rejected(topic, question, right, slip):
    assignment = import_module(f"hawkeslab.marking.assignments.{topic}").ASSIGNMENT
    source = SOLUTIONS[topic][question]
    assert right in source
    variables = dict(variables_of_solution(assignment))
    assert execute(source.replace(right, slip), variables).startswith(WRONG)


@each_assignment
def test_only_an_estimate_from_the_students_own_data_is_right(assignment):
    variables = variables_of_solution(assignment)
    estimate = variables["estimate"]
    own, other = (issued(assignment, name) for name in ("student_01", "student_02"))
    key = assignment.own_keys(own.data, own.truth)["estimate"]
    assert key.judge(estimate) == RIGHT

    assert assignment.own_keys(other.data, other.truth)["estimate"].judge(estimate) != RIGHT
    for wrong in (variables["start"], np.log(estimate), estimate[:4], [1e300] * 5, [np.nan] * 5):
        assert key.judge(wrong).startswith(WRONG)


@each_assignment
def test_a_student_cannot_find_the_estimate_by_trying_the_check(assignment):
    estimate = variables_of_solution(assignment)["estimate"]
    assert assignment.estimate.judge(estimate) == assignment.estimate.judge([9] * 5)
    assert assignment.estimate.judge(estimate).startswith(BROKEN)


def test_the_omori_exponent_of_the_solution_is_plausible():
    _, _, p, _, _ = variables_of_solution(ASSIGNMENTS[1])["estimate"]
    assert 0.9 < p < 1.5
