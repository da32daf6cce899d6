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
from hawkeslab.results.fit import Forecast, Track

API = (Path(__file__).parents[1] / "docs" / "api.md").read_text(encoding="utf-8")
RETURNED = hl.Analysis, hl.Fit, hl.Session, hl.Streams, hl.Study, Forecast, Track  # never built
INTERNAL = {"term", "law", "bound", "unchecked", "move_to"}  # the protocols' methods


def public():
    found = [getattr(hl, name) for name in hl.__all__] + [Forecast, Track]
    for module, names in re.findall(r"^\| `(hawkeslab\.[\w.]+)` \|(.*)", API, re.M):
        found += [getattr(import_module(module), name) for name in re.findall(r"`(\w+)`", names)]
    for owner in [x for x in found if inspect.isclass(x) and "widgets" not in x.__module__]:
        names = [name for name in vars(owner) if name[0] != "_" and name not in INTERNAL]
        found += [getattr(owner, name) for name in names]
    found = [getattr(x, "py_func", x) for x in found if not isinstance(x, cached_property)]
    return [x for x in found if inspect.isroutine(x) or inspect.isclass(x)]


@pytest.mark.parametrize("thing", public(), ids=lambda thing: thing.__qualname__)
def test_parameters_and_results_are_explained(thing):
    text = inspect.getdoc(thing)
    assert text
    if thing in RETURNED:
        assert "Attributes\n---" in text
    elif thing is not hl.HawkesWarning:
        signature = inspect.signature(thing)
        section = text.partition("Parameters\n---")[2].partition("\n\n")[0]
        listed = re.findall(r"\w+", " ".join(re.findall(r"^[\w*][^:\n]*", section, re.M)))
        assert set(listed) == set(signature.parameters) - {"self"}
        assert "Returns\n---" in text or inspect.isclass(thing) or not signature.return_annotation


EXAMPLES = [hl, textbook, *dict.fromkeys(x for x in public() if ">>>" in x.__doc__)]


@pytest.mark.filterwarnings("ignore::hawkeslab.HawkesWarning")
@pytest.mark.parametrize("thing", EXAMPLES, ids=lambda thing: thing.__name__)
def test_examples_run(thing):
    names = dict(vars(textbook)) if thing is textbook else {"hl": hl}
    example = doctest.DocTestParser().get_doctest(thing.__doc__, names, thing.__name__, None, 0)
    failed, tried = doctest.DocTestRunner().run(example)
    assert tried and not failed
