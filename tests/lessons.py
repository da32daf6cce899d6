"""What every lesson must satisfy. A lesson's own test class adds the claims of its answers.

The lesson runs once for the class, away from the checkout: first blank, then with its solutions.
"""

import contextlib
import copy
import dataclasses
import functools
import io
import re
import warnings
from pathlib import Path
from types import SimpleNamespace

import jupytext
import matplotlib.pyplot as plt
import numpy as np
import pytest

from hawkeslab.widgets import WIDGET_VIEW, Live
from hawkeslab.widgets.exercises import RIGHT, UNTRIED, WRONG, Key

LESSONS = sorted((Path(__file__).parents[1] / "notebooks").glob("[0-9]*.py"))
SHOWS_A_WIDGET = r"= (?:Live|hl\.explore)\("


def tagged(cell, tag):
    return tag in cell.metadata.get("tags", [])


def execute(source, names):
    """Run code, and return what it printed."""
    with contextlib.redirect_stdout(io.StringIO()) as printed, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        exec(source, names)
    plt.close("all")
    return printed.getvalue()


def run(path):
    """Run a lesson's cells, then its solutions. Returns its variables, and each part's replies."""
    cells, names = jupytext.read(path).cells, {}
    with pytest.MonkeyPatch.context() as patch:
        # Painting is slow, and the test of the controls paints each of these first pictures.
        patch.setattr(Live, "render", lambda live: live.canvas.get_renderer())
        blank = [(cell, execute(cell.source, names)) for cell in cells if cell.cell_type == "code"]
    solved = []
    for cell in (cell for cell in cells if tagged(cell, "solution")):
        (code,) = re.findall(r"```python\n(.*?)```", cell.source, re.DOTALL)
        solved.append(execute(code, names))
    return names, [said for cell, said in blank if tagged(cell, "exercise")], solved


def remembering(key):
    """The same key, with each answer that it works out on demand worked out only once."""
    if key.cases:
        return key  # it remembers by itself

    def once(value):
        return functools.cache(value) if callable(value) else value

    mistakes = {hint: once(wrong) for hint, wrong in key.mistakes.items()}
    return dataclasses.replace(key, right=once(key.right), mistakes=mistakes)


@contextlib.contextmanager
def elsewhere(folder):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        patch.setattr("hawkeslab.widgets.setup", lambda: None)  # it changes global settings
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
    values = (np.geomspace if hasattr(control, "base") else np.linspace)(low, high, count)
    return sorted({round(value) for value in values}) if isinstance(low, int) else values.tolist()


@pytest.mark.filterwarnings("ignore::hawkeslab.HawkesWarning")
class Lesson:
    number: str

    def __init_subclass__(cls):
        (cls.path,) = (path for path in LESSONS if path.name.startswith(cls.number))

    @pytest.fixture(scope="class")
    @classmethod
    def ran(cls, tmp_path_factory):
        with elsewhere(tmp_path_factory.mktemp(cls.number)):
            yield run(cls.path)

    @pytest.fixture
    def lesson(self, ran):
        """The lesson's variables, as attributes."""
        return SimpleNamespace(**ran[0])

    @pytest.fixture(scope="class")
    @classmethod
    def keys(cls, ran):
        return [remembering(key) for key in ran[0].values() if isinstance(key, Key)]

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
        for part in ("**The puzzle.**", "**Aims.**", "$$", "## Summary", "## Exercises"):
            assert part in text
        assert 2 <= len(re.findall("^- ", text.split("## Read next")[1], re.MULTILINE)) <= 3
        assert any(tagged(cell, "nbval-check-output") for cell in cells)
        for cell in cells:
            assert tagged(cell, "folded") == ("jupyter" in cell.metadata), cell.source
            assert cell.source.startswith("# ") or not tagged(cell, "folded")
            assert tagged(cell, "folded") or "Key(" not in cell.source

    def test_each_prediction_is_asked_then_tried_then_answered(self, cells):
        order = ""
        for cell in cells:
            order += "P" * cell.source.count("**Predict.**")
            order += "W" * len(re.findall(SHOWS_A_WIDGET, cell.source))
            order += "A" * (tagged(cell, "answer") and cell.source.startswith("<details>"))
        assert "W" in order
        assert re.fullmatch("(PW?A)+", order), order
        claims = [name for name in dir(self) if name.startswith("test_answer")]
        assert len(claims) >= order.count("A"), "each answer needs a test_answer_... method"

    def test_the_stored_outputs_serve_a_reader_without_a_kernel(self):
        stored = self.path.with_suffix(".ipynb").read_text(encoding="utf-8")
        assert len(stored.encode()) < 1_000_000
        assert not re.search(
            rf"{re.escape(WIDGET_VIEW)}|site-packages|ipykernel_\d|/tmp/|Error: ", stored
        )
        for cell in jupytext.reads(stored, fmt="ipynb").cells:
            if cell.cell_type == "code":
                assert cell.execution_count
                if re.search(rf"{SHOWS_A_WIDGET}|^plt\.show", cell.source, re.MULTILINE):
                    assert any("image/png" in output.get("data", {}) for output in cell.outputs)

    def test_checks_wait_when_blank_and_pass_the_solutions(self, ran):
        _, blank, solved = ran
        assert len(blank) == len(solved) >= 3
        for before, after in zip(blank, solved, strict=True):
            assert before.count(UNTRIED) == after.count(RIGHT) > 0, (before, after)
            assert WRONG not in before + after

    def test_checks_fail_wrong_answers_with_the_right_hint(self, keys):
        assert len(keys) >= 3
        for key in keys:
            assert key.mistakes
            for hint, wrong in key.mistakes.items():
                answer = wrong
                if not key.cases:
                    value = wrong() if callable(wrong) else wrong
                    answer = value if key.on is None else lambda *_, value=value: value
                assert key.judge(answer) == f"{WRONG} {hint}"
            absurd = (lambda *_: np.full(3, -12345.6)) if key.cases or key.on else -12345.6
            assert key.judge(absurd).startswith(WRONG)

    def test_no_check_passes_a_constant_or_a_lazy_guess(self, keys):
        for key in keys:
            assert key.on is None, "try a function on several cases"
            guesses = [0, 0.5, 0.9, 1, -1, 10, 100, True, "yes", "above", "filter"]
            guesses += [[x] * size for x in guesses for size in (2, 3)]
            if key.cases:  # even the right answer to one case must not do for all
                guesses += [key.right(*copy.deepcopy(case)) for case in key.cases]
                guesses = [lambda *_, x=x: x for x in guesses] + [lambda x, *_: x]
            assert all(key.judge(guess).startswith(WRONG) for guess in guesses), key.hint

    def test_every_control_works_at_both_ends(self, ran):
        for live in [value for value in ran[0].values() if isinstance(value, Live)]:
            for name, control in live.controls.items():
                default, seen = control.value, []
                for value in (*ends(control), default):
                    control.value = value
                    assert live.error is None, (name, value)
                    assert not np.isinf(plotted(live)).any(), (name, value)
                    seen.append((live.image.value, live.text))
                assert seen[0] != seen[1], f"{name} changes nothing"
