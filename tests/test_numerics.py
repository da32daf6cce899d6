"""The compiled building blocks, each against a direct computation."""

import direct
import numpy as np
from hypothesis import assume, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import hawkeslab as hl
from hawkeslab import banded, basis, kernel, vectormath

seeds = st.integers(0, 2**32)


def dense(band):
    m = len(band)
    upper = sum(np.diag(band[: m - d, d], d) for d in range(1, 4))
    return np.diag(band[:, 0]) + upper + upper.T


@given(st.floats(-300, 300))
def test_exp(x):
    assert_allclose(vectormath.exp(x), np.exp(x), rtol=2e-13)


@given(seeds, st.integers(0, 40))
def test_sum_of_logs(seed, n):
    x = np.exp(np.random.default_rng(seed).uniform(-30, 30, n))
    assert_allclose(vectormath.sum_of_logs(x), np.log(x).sum(), atol=1e-11)


@given(seeds, st.integers(10, 300), st.integers(4, 30))
def test_basis(seed, n, m):
    rng, b, (F, D) = np.random.default_rng(seed), basis.natural_basis(n, m), direct.design(n, m)
    a, x, band, out = (
        rng.normal(size=m),
        rng.normal(size=n + 1),
        rng.normal(size=(m, 4)),
        np.empty(n + 1),
    )
    basis.expand(b, a, out)
    assert_allclose(out, F @ a, atol=1e-11)
    basis.quadratic_forms(b, band, out)
    assert_allclose(out, np.sum(F @ dense(band) * F, axis=1), atol=1e-11)
    assert_allclose(basis.collect(b, x, x), F.T @ x**2, atol=1e-11)
    assert_allclose(dense(basis.gram(b, x, basis.PRODUCTS)), F.T * x @ F, atol=1e-11)
    assert_allclose(dense(basis.roughness(b)), D.T @ D, atol=1e-11)


@given(seeds, st.integers(4, 20), st.floats(-1.5, 1), st.floats(0, 3))
def test_banded_plus_rank_one(seed, m, shift, c):
    rng = np.random.default_rng(seed)
    band = -rng.uniform(0.5, 1, (m, 4))
    band[:, 0] = band[np.add.outer(range(m), range(4)) >= m] = 0
    band[:, 0] = shift - dense(band).sum(axis=1)  # the constants have eigenvalue `shift`
    H, b = dense(band) + c, rng.normal(size=m)
    assume(max(np.linalg.cond(H), np.linalg.cond(dense(band))) < 1e5)
    factor = banded.factorise(band, c)
    assert factor.positive == (np.linalg.eigvalsh(H).min() > 0)
    assert_allclose(banded.solve(factor, b), np.linalg.solve(H, b), atol=1e-6)
    assert_allclose(banded.log_determinant(factor), np.linalg.slogdet(H)[1], atol=1e-7)
    assert_allclose(
        dense(banded.inverse_band(factor)), np.triu(np.tril(np.linalg.inv(H), 3), -3), atol=1e-6
    )
    assert_allclose(banded.multiply(band, b), dense(band) @ b, atol=1e-12)


@given(seeds, st.integers(1, 4))
def test_excitation_and_its_integrals(seed, M):
    rng = np.random.default_rng(seed)
    events = hl.Events(rng.uniform(0, 100, 60), (0, 100))
    alpha, beta = rng.uniform(0, 0.5, M), np.exp(rng.uniform(-5, 5, M))
    t, edges = np.r_[rng.uniform(0, 100, 20), events.times], np.r_[0, events.times, 100]
    assert_allclose(
        kernel.excitation(events, alpha, beta, t),
        direct.excitation(events.times, alpha, beta, t),
        atol=1e-10,
    )
    assert_allclose(
        kernel.excitation_integrals(events, alpha, beta),
        np.diff(direct.triggered(events.times, alpha, beta, edges)),
        atol=1e-10,
    )
