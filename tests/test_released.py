"""Programs and lessons written for a release keep working. Never regenerate stored/api_*.json."""

import inspect
import json
import re
import subprocess
import sys
from functools import cache
from importlib import import_module
from pathlib import Path

import jupytext
import pytest
from samples import day, fitted

import hawkeslab as hl
from hawkeslab.cli import main
from hawkeslab.market import stand_in
from hawkeslab.studies import days
from hawkeslab.studies.days import MODELS, fit_day

HERE = Path(__file__).parent
RELEASES = {"271def3": 14, "2cc36e8": 18, "d9ca77b": 21}  # each with its number of lessons
NEW_DEFAULTS = {("fit", "M"): None}  # still two components, but a slow one is penalised
FITTED_DAYS = {}
pytestmark = pytest.mark.filterwarnings("ignore::hawkeslab.HawkesWarning", "ignore:FigureCanvasAgg")


@pytest.fixture(params=RELEASES)
def api(request):
    return json.loads((HERE / "stored" / f"api_{request.param}.json").read_text(encoding="utf-8"))


def assert_still_offers(owner, names):
    for name, released in names.items():
        found = getattr(owner, name)
        if released is None:
            continue
        old = list(inspect.signature(eval(f"lambda {released[1:-1]}: 0")).parameters.values())
        new = inspect.signature(found).parameters
        for position, before in enumerate(old):
            after = new[before.name]
            default = NEW_DEFAULTS.get((name, before.name), before.default)
            if default is before.empty:  # an argument may become optional
                default = after.default
            assert (after.kind, after.default) == (before.kind, default), (name, before)
            assert before.kind >= before.KEYWORD_ONLY or list(new)[position] == before.name
        added = set(new) - {before.name for before in old}
        assert all(new[key].default is not inspect.Parameter.empty for key in added), name


def test_names_and_their_arguments(api):
    for module, names in api["modules"].items():
        assert_still_offers(import_module(module), names)


def test_attributes_and_methods(api):
    fit, (session,) = fitted(M=3), hl.stand_in("2016-01-04")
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


@cache
def half_year():
    return stand_in()


def stand_in_once(*dates, **options):
    return stand_in(*dates, **options) if dates or options else list(half_year())


def fit_day_once(events, other_k, longest):
    """Four lessons study the same 122 days. The first fits every k, and the rest need no more."""
    key = events.elapsed.tobytes(), longest
    if other_k or key not in FITTED_DAYS:
        FITTED_DAYS[key] = fit_day(events, other_k, longest)
        return dict(FITTED_DAYS[key])
    record = FITTED_DAYS[key]
    return record | {"fits": [row for row in record["fits"] if row["model"] in MODELS]}


@pytest.mark.parametrize(
    ("release", "number"), [(x, k) for x in RELEASES for k in range(RELEASES[x])]
)
def test_a_released_lesson_runs(release, number, tmp_path, monkeypatch):
    def git(*arguments):
        return subprocess.check_output(["git", *arguments], cwd=HERE.parent, encoding="utf-8")

    try:
        names = git("ls-tree", "--name-only", release, "notebooks/").split()
    except (OSError, subprocess.CalledProcessError):
        pytest.skip("needs a clone with its history")
    source = git("show", f"{release}:{[name for name in names if name.endswith('.py')][number]}")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("hawkeslab.widgets.setup", lambda: None)  # it changes global settings
    monkeypatch.setattr(hl, "stand_in", stand_in_once)
    monkeypatch.setattr(days, "fit_day", fit_day_once)
    cells, variables = jupytext.reads(source, fmt="py:percent").cells, {}
    code = [cell.source for cell in cells if cell.cell_type == "code"]
    for cell in cells:
        if "solution" in cell.metadata.get("tags", []):
            code += re.findall(r"```python\n(.*?)```", cell.source, re.DOTALL)
    for text in code:
        exec(text, variables)
    lives = [value for value in variables.values() if isinstance(value, hl.widgets.Live)]
    assert lives
    assert [live.error for live in lives] == [None] * len(lives)
