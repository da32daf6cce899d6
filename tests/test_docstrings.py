"""`help()` is enough: every public name explains its parameters and its result. Examples run."""

import doctest
import inspect
import re
from functools import cached_property
from importlib import import_module
from pathlib import Path

import pytest

import hawkeslab as hl
from hawkeslab import textbook
from hawkeslab.results.forecast import Forecast
from hawkeslab.results.likelihood_ratio import LikelihoodRatioTest
from hawkeslab.results.track import Track

API = (Path(__file__).parents[1] / "docs" / "api.md").read_text(encoding="utf-8")
UNNAMED = [Forecast, LikelihoodRatioTest, Track]  # results that hl itself does not name
RETURNED = [hl.Analysis, hl.Fit, hl.Session, hl.Streams, hl.Study, *UNNAMED]  # never built
INTERNAL = {"term", "law", "bound", "unchecked", "move_to"}  # the protocols' methods
INTERNAL |= {"record_at", "since_start_in", "with_times"}


def helpers_for_lessons():
    """The names in the API's table of modules."""
    found = []
    for module_name, row in re.findall(r"^\| `(hawkeslab\.[\w.]+)` \|(.*)", API, re.MULTILINE):
        module = import_module(module_name)
        found += [getattr(module, name) for name in re.findall(r"`(\w+)`", row)]
    return found


def members_of(owner):
    if not inspect.isclass(owner) or "widgets" in owner.__module__:
        return []
    names = [name for name in vars(owner) if not name.startswith("_") and name not in INTERNAL]
    members = [getattr(owner, name) for name in names]
    return [member for member in members if not isinstance(member, cached_property)]


def public():
    """Every public function, class and method."""
    owners = [getattr(hl, name) for name in hl.__all__] + UNNAMED + helpers_for_lessons()
    found = list(owners)
    for owner in owners:
        found += members_of(owner)
    uncompiled = [getattr(thing, "py_func", thing) for thing in found]
    return [thing for thing in uncompiled if inspect.isroutine(thing) or inspect.isclass(thing)]


def documented_parameters(docstring):
    section = docstring.partition("Parameters\n---")[2].partition("\n\n")[0]
    before_each_colon = re.findall(r"^[\w*][^:\n]*", section, re.MULTILINE)
    return set(re.findall(r"\w+", " ".join(before_each_colon)))


@pytest.mark.parametrize("thing", public(), ids=lambda thing: thing.__qualname__)
def test_parameters_and_results_are_explained(thing):
    text = inspect.getdoc(thing)
    assert text
    if thing in RETURNED:
        assert "Attributes\n---" in text
    elif thing is not hl.HawkesWarning:
        signature = inspect.signature(thing)
        assert documented_parameters(text) == set(signature.parameters) - {"self"}
        if not inspect.isclass(thing) and signature.return_annotation is not None:
            assert "Returns\n---" in text


EXAMPLES = [hl, textbook, *dict.fromkeys(x for x in public() if ">>>" in x.__doc__)]


@pytest.mark.filterwarnings("ignore::hawkeslab.HawkesWarning")
@pytest.mark.parametrize("thing", EXAMPLES, ids=lambda thing: thing.__name__)
def test_examples_run(thing):
    names = dict(vars(textbook)) if thing is textbook else {"hl": hl}
    example = doctest.DocTestParser().get_doctest(thing.__doc__, names, thing.__name__, None, 0)
    failed, tried = doctest.DocTestRunner().run(example)
    assert tried and not failed
