import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from hawkeslab.data.packing import PackedTrades


@given(st.integers(0, 2**32), st.integers(0, 9), st.integers(1, 2000))
def test_nothing_is_lost(seed, decimals, n):
    rng = np.random.default_rng(seed)
    times = np.round(np.sort(rng.uniform(0, 86400, n)).round(decimals), 9)
    prices, kept = rng.normal(0, 100, n).round(decimals), rng.random(n) < 0.1
    packed = PackedTrades(times, prices, kept)
    assert np.array_equal([packed.times(), packed.prices(), packed.kept()], [times, prices, kept])
