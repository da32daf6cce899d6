"""The textbook stands alone, and agrees with the fast code from end to end."""

import ast
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from samples import ALPHA, BETA, day, fitted

import hawkeslab as hl
from hawkeslab import textbook


def test_it_is_short_and_imports_nothing_from_the_package():
    source = Path(textbook.__file__).read_text(encoding="utf-8")
    imports = [x for x in ast.walk(ast.parse(source)) if isinstance(x, ast.ImportFrom | ast.Import)]
    roots = {(getattr(x, "module", x.names[0].name) or "").split(".")[0] for x in imports}
    assert roots == {"collections", "typing", "numpy", "scipy"}
    assert len(source.splitlines()) <= 350


def test_the_recursion_is_the_sum_over_pairs():
    t = day().times
    assert_allclose(
        textbook.excitation_at_events(t, ALPHA, BETA), textbook.excitation(t, ALPHA, BETA, t)
    )


def test_its_fit_and_test_are_the_packages():
    fit = fitted(truth="news_shock", M=2)
    slow = textbook.fit(fit.events.times, 22200, M=2)
    assert slow.log_evidence == pytest.approx(fit.log_evidence, abs=1e-3)
    assert_allclose(slow.alpha, fit.alpha, atol=2e-3)
    mu = fit.background(np.append(0, fit.events.times))
    assert_allclose(slow.mu, mu, rtol=0.01)
    assert_allclose(textbook.ks_test(fit.events.times, mu, fit.alpha, fit.beta), fit.ks_test())


def test_thinning_gives_what_the_model_describes():
    mu, rng = hl.UShape(), np.random.default_rng(0)
    times = textbook.thinning(mu, 0.12, ALPHA, BETA, 22200, rng)
    assert textbook.ks_test(times, mu(np.append(0, times)), ALPHA, BETA)[1] > 0.05
    assert len(times) == pytest.approx(len(day()), rel=0.15)
