"""Run the programs in docs/recipes.md, and check what each one makes."""

import re
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest

ROOT = Path(__file__).parents[1]
pytestmark = pytest.mark.filterwarnings("ignore::hawkeslab.HawkesWarning")


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("recipes")
    (folder / "data").mkdir()
    shutil.copy(ROOT / "data" / "simulated_errors.csv", folder / "data")
    page = (ROOT / "docs" / "recipes.md").read_text(encoding="utf-8")
    names = {}
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        for program in re.findall(r"```python\n(.*?)```", page, re.DOTALL):
            exec(program, names)
    return SimpleNamespace(**names, folder=folder)


def test_the_backtest_misses_only_the_outage(made):
    assert len(made.rows) == 7
    assert not made.rows[4]["held"]  # the hour from 15:00, in which the simulated outage falls
    assert made.backtest["held"] >= 4 / 7


def test_the_latex_table(made):
    latex = (made.folder / "parameters.tex").read_text(encoding="utf-8")
    assert rf"branching\_ratio & {made.fit.branching_ratio:.3g} &" in latex


def test_a_kept_fit_is_made_again(made):
    assert made.again.score == pytest.approx(made.fit.score, abs=1e-6)
    assert made.again.branching_ratio == pytest.approx(made.record["branching_ratio"], abs=1e-6)


def test_the_methods_paragraph_agrees_with_the_verdict(made):
    (range_in_words,) = re.findall(r"from \S+ to \d\.\d\d", made.paragraph)
    assert range_in_words in made.analysis.verdict
    assert "the jump walk background" in made.paragraph
    assert "at least 91 s" in made.paragraph and "at least 1.5 minutes" in made.analysis.verdict
