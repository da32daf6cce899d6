"""What every lesson must satisfy. A lesson's own test class adds the claims of its answers.

The lesson runs once for the class, away from the checkout: first blank, then with its solutions.
"""

import contextlib
import copy
import io
import re
import warnings
from pathlib import Path
from types import SimpleNamespace
from typing import NamedTuple

import jupytext
import matplotlib.pyplot as plt
import numpy as np
import pytest

from hawkeslab.keys import keys_of
from hawkeslab.teaching import contents
from hawkeslab.teaching.cells import tagged
from hawkeslab.teaching.duration import counts_of
from hawkeslab.widgets import Live
from hawkeslab.widgets.exercises import RIGHT, UNTRIED, WRONG, worked_out
from hawkeslab.widgets.figures import DESCRIPTION
from hawkeslab.widgets.outputs import WIDGET_VIEW

LESSONS = sorted((Path(__file__).parents[1] / "notebooks").glob("[0-9]*.py"))
SHOWS_A_WIDGET = r"= (?:Live|hl\.explore)\("
MOST_MINUTES = 60
FEWEST_WORDS_IN_A_DESCRIPTION = 12
LINK = re.compile(r"\[(?:[Ll]esson )?(\d\d)[^\]]*\]\((\d\d_\w+)\.ipynb\)")


class Run(NamedTuple):
    """What running a lesson leaves."""

    variables: dict
    blank_replies: list[str]  # what each exercise printed before it was filled in
    solved_replies: list[str]  # what each solution printed


def execute(source, names):
    """Run code, and return what it printed."""
    with contextlib.redirect_stdout(io.StringIO()) as printed, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        exec(source, names)
    plt.close("all")
    return printed.getvalue()


def solutions_of(cells):
    """The code of each solution."""
    solutions = []
    for cell in cells:
        if tagged(cell, "solution"):
            (code,) = re.findall(r"```python\n(.*?)```", cell.source, re.DOTALL)
            solutions.append(code)
    return solutions


def run(path):
    """Run a lesson's cells, and then its solutions."""
    cells = jupytext.read(path).cells
    variables = {}
    blank_replies = []
    for cell in cells:
        if cell.cell_type == "code":
            printed = execute(cell.source, variables)
            if tagged(cell, "exercise"):
                blank_replies.append(printed)
    solved_replies = [execute(code, variables) for code in solutions_of(cells)]
    return Run(variables, blank_replies, solved_replies)


def widgets_in(variables):
    return [value for value in variables.values() if isinstance(value, Live)]


@contextlib.contextmanager
def elsewhere(folder):
    """Let a lesson write its files to `folder`, and keep it from changing global settings."""
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        patch.setattr("hawkeslab.widgets.setup", lambda: None)
        yield patch


def plotted(live):
    """The numbers behind a picture."""
    parts = [[0.0]]
    for ax in live.figure.axes:
        parts += [np.ravel(line.get_xydata()) for line in ax.lines]
        parts += [np.ravel(patch.get_path().vertices) for patch in ax.patches]
        parts += [np.ravel(patch.get_bbox()) for patch in ax.patches if hasattr(patch, "get_bbox")]
        parts += [np.ravel(dots.get_offsets()) for dots in ax.collections]
    return np.concatenate(parts)


def ends(control):
    """The two extreme values of a control."""
    if hasattr(control, "options"):
        return control.options[0], control.options[-1]
    if hasattr(control, "base"):
        return 10**control.min, 10**control.max
    if hasattr(control, "min"):
        return control.min, control.max
    return control.value + 1, control.value + 2  # a button for a new draw


def across(control, count=7):
    """Values from one end of a slider to the other."""
    low, high = ends(control)
    is_logarithmic = hasattr(control, "base")
    spaced = np.geomspace if is_logarithmic else np.linspace
    values = spaced(low, high, count)
    if isinstance(low, int):
        return sorted({round(value) for value in values})
    return values.tolist()


def always(value):
    """A function that ignores its arguments."""
    return lambda *arguments: value


def lazy_guesses(key):
    """Answers that a student could give without doing the exercise."""
    single_values = [0, 0.5, 0.9, 1, -1, 10, 100, True, "yes", "above", "filter"]
    guesses = list(single_values)
    for value in single_values:
        guesses += [[value] * 2, [value] * 3]
    if not key.cases:
        return guesses

    # Even the right answer to one case must not pass for all of them.
    guesses += [key.right(*copy.deepcopy(case)) for case in key.arguments]
    functions = [always(guess) for guess in guesses]
    functions.append(lambda first, *others: first)
    return functions


@pytest.mark.filterwarnings("ignore::hawkeslab.HawkesWarning")
class Lesson:
    number: str

    def __init_subclass__(cls):
        (cls.path,) = (path for path in LESSONS if path.name.startswith(cls.number))
        cls.entry = contents.LESSONS[int(cls.number)]

    @pytest.fixture(scope="class")
    @classmethod
    def ran(cls, tmp_path_factory):
        with elsewhere(tmp_path_factory.mktemp(cls.number)):
            yield run(cls.path)

    @pytest.fixture
    def lesson(self, ran):
        """The lesson's variables, as attributes."""
        return SimpleNamespace(**ran.variables)

    @pytest.fixture(scope="class")
    @classmethod
    def keys(cls):
        return list(keys_of(cls.entry.topic).values())

    @pytest.fixture(scope="class")
    @classmethod
    def cells(cls):
        return jupytext.read(cls.path).cells

    def test_the_pair_has_not_drifted(self, cells):
        def content(cells):
            return [(cell.cell_type, cell.source, cell.metadata.get("tags")) for cell in cells]

        built = jupytext.read(self.path.with_suffix(".ipynb")).cells
        assert content(cells) == content(built), "build it again"

    def test_has_every_part(self, cells):
        text = "\n".join(cell.source for cell in cells)
        for part in (
            "**The puzzle.**",
            "**Aims.**",
            "$$",
            "## Summary",
            "## Exercises",
            "## Read next",
        ):
            assert part in text
        assert any(tagged(cell, "nbval-check-output") for cell in cells)

    def test_has_its_title_and_takes_at_most_an_hour(self, cells):
        assert cells[0].source.startswith(f"# {self.number} · {self.entry.title}\n")
        assert counts_of(jupytext.read(self.path)).minutes <= MOST_MINUTES

    def test_every_reference_to_a_lesson_is_a_link_with_the_right_number(self, cells):
        names = {entry.number: entry.name for entry in contents.LESSONS}
        for cell in cells:
            for number, name in LINK.findall(cell.source):
                assert names[number] == name
            without_links = LINK.sub("", cell.source)
            assert not re.findall(r"[Ll]essons?\s+\d+|\w+\.ipynb", without_links), cell.source

    def test_folded_cells_say_what_they_hold(self, cells):
        for cell in cells:
            if tagged(cell, "folded"):
                assert "jupyter" in cell.metadata, cell.source  # this is what JupyterLab reads
                assert cell.source.startswith("# "), cell.source
            else:
                assert "jupyter" not in cell.metadata, cell.source

    def test_the_keys_are_outside_the_notebook_and_in_the_order_of_its_exercises(self, cells):
        assert not any("Key(" in cell.source for cell in cells)
        exercises = "\n".join(cell.source for cell in cells if tagged(cell, "exercise"))
        assert re.findall(r"\bkeys\.(\w+)", exercises) == list(keys_of(self.entry.topic))

    def test_every_figure_has_a_description_of_its_own(self):
        cells = jupytext.read(self.path.with_suffix(".ipynb")).cells
        outputs = [output for cell in cells for output in cell.get("outputs", [])]
        figures = [output for output in outputs if "image/png" in output.get("data", {})]
        descriptions = [figure.metadata.get(DESCRIPTION, "") for figure in figures]
        assert len(set(descriptions)) == len(descriptions) > 0
        for description in descriptions:
            assert len(description.split()) >= FEWEST_WORDS_IN_A_DESCRIPTION, description

    def test_each_prediction_has_a_folded_answer(self, cells):
        predictions = sum(cell.source.count("**Predict.**") for cell in cells)
        answers = [cell for cell in cells if tagged(cell, "answer")]
        assert len(answers) == predictions
        assert all(cell.source.startswith("<details>") for cell in answers)

    def test_the_stored_result_of_a_prediction_is_folded(self):
        for cell in jupytext.read(self.path.with_suffix(".ipynb")).cells:
            is_folded = cell.metadata.get("jupyter", {}).get("outputs_hidden", False)
            assert is_folded == tagged(cell, "result"), cell.source

    def test_each_answer_has_a_test(self, cells):
        answers = [cell for cell in cells if tagged(cell, "answer")]
        tests = [name for name in dir(self) if name.startswith("test_answer")]
        assert len(tests) >= len(answers), "each answer needs a test_answer_... method"

    def test_the_stored_outputs_serve_a_reader_without_a_kernel(self):
        stored = self.path.with_suffix(".ipynb").read_text(encoding="utf-8")
        assert len(stored.encode()) < 1_000_000
        assert not re.search(
            rf"{re.escape(WIDGET_VIEW)}|site-packages|ipykernel_\d|/tmp/|Error: ", stored
        )
        for cell in jupytext.reads(stored, fmt="ipynb").cells:
            if cell.cell_type == "code":
                assert cell.execution_count
                if re.search(rf"{SHOWS_A_WIDGET}|^show\(", cell.source, re.MULTILINE):
                    assert any("image/png" in output.get("data", {}) for output in cell.outputs)

    def test_checks_wait_when_blank_and_pass_the_solutions(self, ran):
        assert len(ran.blank_replies) >= 3
        for before, after in zip(ran.blank_replies, ran.solved_replies, strict=True):
            assert before.count(UNTRIED) == after.count(RIGHT) > 0, (before, after)
            assert WRONG not in before + after

    def test_checks_fail_wrong_answers_with_the_right_hint(self, keys):
        assert len(keys) >= 3
        for key in keys:
            assert key.mistakes
            assert key.on is None, "try a function on several cases"
            assert not key.cases or callable(key.cases), "draw the cases, so marking has fresh ones"
            for hint, mistake in key.mistakes.items():
                answer = mistake if key.cases else worked_out(mistake)
                assert key.judge(answer) == f"{WRONG} {hint}"
            absurd = always(np.full(3, -12345.6)) if key.cases else -12345.6
            assert key.judge(absurd).startswith(WRONG)

    def test_the_solutions_pass_on_fresh_cases(self, cells, ran):
        solutions = "\n".join(solutions_of(cells))
        for name, key in keys_of(self.entry.topic).items():
            if key.cases:
                (function,) = re.findall(rf"check\((\w+), keys\.{name}\)", solutions)
                fresh = key.with_seed(1)
                assert fresh.judge_results(fresh.results_of(ran.variables[function])) == RIGHT

    def test_no_check_passes_a_constant_or_a_lazy_guess(self, keys):
        for key in keys:
            for guess in lazy_guesses(key):
                assert key.judge(guess).startswith(WRONG), key.hint

    def test_every_control_works_at_both_ends(self, ran):
        assert widgets_in(ran.variables)
        for live in widgets_in(ran.variables):
            for name, control in live.controls.items():
                default = control.value
                seen = []
                for value in (*ends(control), default):
                    control.value = value
                    assert live.error is None, (name, value)
                    assert not np.isinf(plotted(live)).any(), (name, value)
                    seen.append((live.image.value, live.text))
                assert seen[0] != seen[1], f"{name} changes nothing"
