"""The compiled building blocks, each against a direct computation."""

import numpy as np
from direct import dense
from hypothesis import assume, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from hawkeslab.numerics import arrays, banded

seeds = st.integers(0, 2**32)


@given(st.floats(-300, 300))
def test_exp(x):
    assert_allclose(arrays.exp(x), np.exp(x), rtol=2e-13)


@given(seeds, st.integers(0, 40))
def test_sum_of_logs(seed, n):
    x = np.exp(np.random.default_rng(seed).uniform(-30, 30, n))
    assert_allclose(arrays.sum_of_logs(x), np.log(x).sum(), atol=1e-11)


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
