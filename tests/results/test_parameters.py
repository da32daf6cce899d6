"""The table of parameters, for every kind of fit."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import hawkeslab as hl

pytestmark = pytest.mark.filterwarnings("ignore::hawkeslab.HawkesWarning")

CONSTANT = hl.Constant()
ONE = "branching_ratio alpha_1 beta_1"
UNCERTAINTY = ["standard_error", "low", "high"]


@pytest.fixture(scope="module")
def events():
    times = hl.simulate(lambda t: 1 + 0.7 * np.sin(t / 30), 0.5, 10, (0, 400), seed=1).times
    return hl.Events(times, (0, 400), marks=np.random.default_rng(0).exponential(size=len(times)))


@pytest.mark.parametrize(
    ("background", "options", "rows"),
    [
        (CONSTANT, {}, f"{ONE} mu"),
        (hl.PiecewiseLinear(200), {}, f"{ONE} mu_1 mu_2 mu_3"),
        (hl.BayesianSpline(), {}, f"{ONE} mu_c V"),
        (hl.JumpWalk(), {}, f"{ONE} V jump_rate"),
        (hl.GaussianProcess(), {}, f"{ONE} mu_c sigma length"),
        (hl.MeanReverting(), {}, f"{ONE} mu_c sigma memory"),
        (CONSTANT, {"marks": True}, f"{ONE} gamma mu"),
        (CONSTANT, {"kernel": hl.PowerLaw()}, "branching_ratio K c p mu"),
    ],
)
def test_each_parameter_has_its_error_and_an_interval(events, background, options, rows):
    fit = hl.fit(events, background, M=1, **options)
    table = fit.parameters()
    assert list(table.columns) == ["estimate", *UNCERTAINTY]
    assert list(table.index) == rows.split()
    assert ((table["low"] < table["estimate"]) & (table["estimate"] < table["high"])).all()
    assert (table["low"].drop("gamma", errors="ignore") > 0).all()
    errors = np.hstack(list(fit.standard_errors.values()))
    assert_allclose(np.sort(table["standard_error"]), np.sort(errors))
    narrow = fit.parameters(level=0.5).loc["branching_ratio", ["low", "high"]]
    assert_allclose(narrow, fit.branching_interval(level=0.5))


@pytest.mark.parametrize(
    ("options", "row", "value"),
    [
        ({"M": 0}, "branching_ratio", 0),
        ({"beta": 8}, "beta_1", 8),
        ({"kernel": hl.PowerLaw(p=2)}, "p", 2),
        ({"kernel": hl.PowerLaw(c=0.1)}, "c", 0.1),
        ({"background": hl.BayesianSpline(V=100)}, "V", 100),
        ({"background": hl.JumpWalk(V=100)}, "V", 100),
        ({"cycle": 50}, "period_1", 50),
    ],
)
def test_a_fixed_parameter_has_no_interval(events, options, row, value):
    found = hl.fit(events, **{"background": CONSTANT} | options).parameters().loc[row]
    assert_allclose(found["estimate"], value)
    assert found[UNCERTAINTY].isna().all()


def test_an_inactive_component_has_no_decay():
    fit = hl.fit(hl.simulate(0.5, 0.5, 10, (0, 400), seed=1), CONSTANT, M=8)
    j = 1 + np.flatnonzero(fit.alpha == 0)[0]
    assert fit.parameters().loc[f"beta_{j}"].isna().all()
    assert fit.parameters().loc[f"alpha_{j}", UNCERTAINTY].isna().all()


def test_covariates_match_poisson_regression_and_lose_no_row(events):
    is_on = np.arange(40) % 2
    table = pd.DataFrame({"on": is_on}, index=range(0, 400, 10))
    fit = hl.fit(events, CONSTANT, M=0, covariates=table)
    off, on = np.bincount(is_on[(events.times // 10).astype(int)])
    expected = [np.log(on / off), np.sqrt(1 / on + 1 / off)]
    assert_allclose(fit.parameters().loc["on"][:2], expected, atol=1e-3)
    assert fit.standard_errors["on"] == fit.parameters().loc["on", "standard_error"]

    table = pd.DataFrame({"mu": is_on, "mu (covariate)": np.arange(40) % 3}, index=table.index)
    fit = hl.fit(events, CONSTANT, M=0, covariates=table)
    names = ["mu", "mu (covariate) (covariate)", "mu (covariate)"]
    assert list(fit.parameters().index[1:]) == names
    assert set(names) < set(fit.standard_errors)


def test_the_table_of_streams_agrees_with_their_matrix():
    alpha = [[0.3, 0.0], [0.4, 0.3]]
    streams = hl.simulate_streams({"a": 0.1, "b": 0.3}, alpha, 2, (0, 4000), seed=1)
    result = hl.fit_streams(streams, CONSTANT)
    table = result.parameters()
    matrices = [result.matrix, result.standard_errors, *result.intervals()]
    for target, source in [("a", "b"), ("b", "a")]:
        expected = [matrix.loc[target, source] for matrix in matrices]
        assert_allclose(table.loc[(target, f"branching_ratio from {source}")], expected)
    assert_allclose(table.loc[("b", "alpha_1 from a")], table.loc[("b", "branching_ratio from a")])
    assert table.loc[("b", "beta_1 from a"), "low"] < 2 < table.loc[("b", "beta_1 from a"), "high"]
