"""Programs and lessons written for a release keep working. Never regenerate stored/api_*.json."""

import ast
import fnmatch
import inspect
import json
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import jupytext
import pytest
from lessons import LESSONS, elsewhere, execute, solutions_of, widgets_in
from samples import day, fitted

import hawkeslab as hl
from hawkeslab.cli import main

HERE = Path(__file__).parent
RELEASES = ["271def3", "2cc36e8", "d9ca77b"]  # their commits
NEW_DEFAULTS = {(hl.fit, "M"): None}  # still two components, but a slow one is penalised
pytestmark = pytest.mark.filterwarnings("ignore::hawkeslab.HawkesWarning", "ignore:FigureCanvasAgg")


@pytest.fixture(params=RELEASES)
def api(request):
    return json.loads((HERE / "stored" / f"api_{request.param}.json").read_text(encoding="utf-8"))


def assert_still_offers(owner, names):
    """`names` gives the released signature of each function, and None for any other attribute."""
    for name, signature in names.items():
        found = getattr(owner, name)
        if signature is not None:
            assert_takes_the_same_calls(name, found, signature)


def assert_takes_the_same_calls(name, function, released_signature):
    released = eval(f"lambda {released_signature[1:-1]}: None")
    old = inspect.signature(released).parameters
    new = inspect.signature(function).parameters
    for position, before in enumerate(old.values()):
        after = new[before.name]
        assert after.kind == before.kind, (name, before)
        if before.kind < before.KEYWORD_ONLY:
            assert list(new)[position] == before.name, (name, before)
        default = NEW_DEFAULTS.get((function, before.name), before.default)
        if default is not before.empty:  # a required argument may become optional
            assert after.default == default, (name, before)
    for added in new.keys() - old.keys():
        assert new[added].default is not inspect.Parameter.empty, (name, added)


def test_names_and_their_arguments(api):
    for module, names in api["modules"].items():
        assert_still_offers(import_module(module), names)


def test_attributes_and_methods(api):
    fit = fitted(M=3)
    (session,) = hl.stand_in("2016-01-04")
    objects = {
        "events": day(),
        "fit": fit,
        "rival": fit.rivals[0],
        "ks_test": fit.ks_test(),
        "forecast": fit.forecast(10),
        "track": hl.track(day(), fit),
        "tracker": hl.Tracker(fit),
        "session": session,
        "truth": session.truth,
        "analysis": hl.analyse(day()),
        "streams": hl.fit_streams({"a": day(), "b": day(seed=2)}, hl.Constant()),
        "study": hl.Study.load(HERE / "stored" / "study_format_1.json"),
    }
    for kind, names in api["objects"].items():
        assert_still_offers(objects[kind], names)


def test_flags(api, capsys):
    for command, flags in api["flags"].items():
        with pytest.raises(SystemExit):
            main([command, "--help"])
        assert set(flags) <= set(re.findall(r"-[-\w]+", capsys.readouterr().out))


def test_every_way_to_import_a_short_path():
    code = """import hawkeslab as hl
hl.alerts.DataWarning, hl.market.write_jpx, hl.plots.rug
import hawkeslab.widgets, hawkeslab.plots.market
from hawkeslab import paper
assert hawkeslab.widgets.Live and hawkeslab.plots.market.example_days and paper.beside"""
    subprocess.run([sys.executable, "-c", code], check=True)


def pytest_generate_tests(metafunc):
    if "released_lesson" not in metafunc.fixturenames:
        return
    if not metafunc.config.getoption("released"):
        lessons = [skipped("pass --released to run the lessons of earlier releases")]
    elif not has_history():
        lessons = [skipped("needs a clone with its history")]
    else:
        lessons = lessons_with_other_code()
    metafunc.parametrize("released_lesson", lessons)


def skipped(reason):
    return pytest.param(None, marks=pytest.mark.skip(reason=reason))


def git(*arguments):
    return subprocess.check_output(["git", *arguments], cwd=HERE.parent, encoding="utf-8")


def has_history():
    try:
        git("rev-parse", *(f"{release}^{{commit}}" for release in RELEASES))
    except (OSError, subprocess.CalledProcessError):
        return False
    return True


def code_of(script):
    """The code cells of a lesson, and then the code of its solutions."""
    cells = jupytext.reads(script, fmt="py:percent").cells
    return [cell.source for cell in cells if cell.cell_type == "code"] + solutions_of(cells)


def without_comments(code):
    return ast.unparse(ast.parse("\n".join(code)))


def lessons_with_other_code():
    """The released lessons, except those with the same code as a lesson that is run already.

    The tests in teaching/lessons run the present lessons, with their solutions and their widgets.
    """
    seen = {without_comments(code_of(path.read_text(encoding="utf-8"))) for path in LESSONS}
    lessons = []
    for release in RELEASES:
        names = git("ls-tree", "--name-only", release, "notebooks/").split()
        for name in fnmatch.filter(names, "*.py"):
            code = code_of(git("show", f"{release}:{name}"))
            if without_comments(code) not in seen:
                seen.add(without_comments(code))
                lessons.append(pytest.param(code, id=f"{release}-{Path(name).stem}"))
    return lessons


def test_a_released_lesson_runs(released_lesson, tmp_path):
    """Lessons that study the same days share their fits, through HAWKESLAB_CACHE."""
    variables = {}
    with elsewhere(tmp_path):
        for code in released_lesson:
            execute(code, variables)
    widgets = widgets_in(variables)
    assert widgets
    assert [widget.error for widget in widgets] == [None] * len(widgets)
