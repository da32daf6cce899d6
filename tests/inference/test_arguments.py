"""A bad argument of `fit` gives a ValueError that names it, and a good one works in any form."""

import datetime

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import hawkeslab as hl

pytestmark = pytest.mark.filterwarnings("ignore::hawkeslab.HawkesWarning")

# No argument accepts any of these.
NONSENSE = [
    {1, 2},
    {"a": 1},
    [],
    [[1, 2], [3, 4]],
    [1, [2, 3]],
    [1, None],
    [np.ones((2, 2)), np.ones((2, 3))],
    np.array([0, 1]),
    "",
    "2",
    b"2",
    1j,
    0,
    -1,
    np.nan,
    np.inf,
    10**400,
    np.timedelta64(5, "s"),
    datetime.timedelta(seconds=5),
    object(),
    len,
    hl.Constant(),
    hl.PowerLaw,
]
BAD_VALUES = {
    "beta": [*NONSENSE, True, [1, 1], list(range(1, 12)), [2, -1], 1e308, 5e-324, iter([1, 2])],
    "M": [*(value for value in NONSENSE if repr(value) != "0"), True, 11, 2.0, 2.5, [2], "best"],
    "max_timescale": [*NONSENSE, True, [5], 1e308, 5e-324],
    "cycle": [*NONSENSE, True, ["day"], "month", "day", 1e308, 5e-324, 1e4, 1e-6],
    "start": [*NONSENSE, True],
    "kernel": [*NONSENSE, True, "power-law", hl.PowerLaw(K=1), hl.PowerLaw(c=1e9)],
    "marks": [*NONSENSE, None, 1, "mag", True],  # True, because these events have no marks
}


@pytest.fixture(scope="module")
def events():
    return hl.simulate(0.1, 0.5, 2, (0, 2000), seed=1)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        pytest.param(name, value, id=f"{name}-{number}")
        for name, values in BAD_VALUES.items()
        for number, value in enumerate(values)
    ],
)
def test_a_bad_value_is_refused_by_name(events, name, value):
    with pytest.raises(ValueError, match=rf"\b{name}( is | has | holds |=)") as refusal:
        hl.fit(events, **{name: value})
    assert "alpha" not in str(refusal.value)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"beta": [1, 2], "M": 3}, "M is 3, but beta="),
        ({"beta": [1, 2], "M": "auto"}, "M is 'auto', but beta="),
        ({"beta": [1, 2], "M": np.array([2, 2])}, "M is array"),
        ({"beta": 1, "max_timescale": 5}, "beta= .* max_timescale"),
        ({"beta": 1, "kernel": hl.PowerLaw()}, "beta= or kernel="),
        ({"kernel": hl.PowerLaw(), "M": 2}, "M is 2"),
        ({"kernel": hl.PowerLaw(), "M": 1.0}, "M is 1.0"),
        ({"kernel": hl.PowerLaw(), "M": np.array([1, 1])}, "M is array"),
        ({"kernel": hl.PowerLaw(), "max_timescale": 5}, "max_timescale"),
    ],
)
def test_arguments_that_conflict_are_named(events, options, message):
    with pytest.raises(ValueError, match=message):
        hl.fit(events, **options)


@pytest.mark.parametrize("wrap", [list, tuple, np.array, pd.Series])
def test_decays_may_come_in_any_sequence(events, wrap):
    fit = hl.fit(events, hl.Constant(), beta=wrap([1, 20]), M=np.int64(2))
    assert_allclose(fit.beta, [20, 1])


@pytest.mark.parametrize("beta", [2, np.float32(2), np.array(2.0)])
def test_one_decay_needs_no_list(events, beta):
    assert hl.fit(events, hl.Constant(), beta=beta).beta.tolist() == [2]


def test_ten_decays_are_allowed(events):
    assert hl.fit(events, hl.Constant(), beta=2.0 ** np.arange(10)).M == 10


@pytest.mark.parametrize(
    ("name", "value"), [("beta", 1e-32), ("beta", 1e26), ("max_timescale", 1e-26)]
)
def test_the_most_extreme_time_scales_that_are_allowed_can_be_fitted(events, name, value):
    assert np.isfinite(hl.fit(events, hl.Constant(), **{name: value}).score)
