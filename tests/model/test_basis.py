import numpy as np
from direct import dense
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from hawkeslab import basis, textbook

seeds = st.integers(0, 2**32)


@given(seeds, st.integers(10, 300), st.integers(4, 30))
def test_basis(seed, n, m):
    rng = np.random.default_rng(seed)
    a = rng.normal(size=m)
    x = rng.normal(size=n + 1)
    band = rng.normal(size=(m, 4))
    F = textbook.basis(n, m)
    D = textbook.basis(n, m, derivative=1)[1:]

    b = basis.natural_basis(n, m)
    out = np.empty(n + 1)
    basis.expand(b, a, out)
    assert_allclose(out, F @ a, atol=1e-11)
    basis.quadratic_forms(b, band, out)
    assert_allclose(out, np.sum(F @ dense(band) * F, axis=1), atol=1e-11)
    assert_allclose(basis.collect(b, x, x), F.T @ x**2, atol=1e-11)
    assert_allclose(dense(basis.gram(b, x, basis.PRODUCTS)), F.T * x @ F, atol=1e-11)
    assert_allclose(dense(basis.roughness(b)), D.T @ D, atol=1e-11)
