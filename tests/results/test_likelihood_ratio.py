"""Fits with M = 0, and the likelihood ratio test that takes them as its null."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import hawkeslab as hl
from hawkeslab.cli import main
from hawkeslab.inference.choices import Choices
from hawkeslab.inference.likelihood_ratio import simulated_record
from hawkeslab.summaries import as_json

pytestmark = pytest.mark.filterwarnings("ignore::hawkeslab.HawkesWarning")

CONSTANT = hl.Constant()
BACKGROUNDS = [
    CONSTANT,
    hl.PiecewiseLinear(100),
    hl.BayesianSpline(),
    hl.JumpWalk(),
    hl.GaussianProcess(),
    hl.MeanReverting(),
]
TABLE = pd.DataFrame({"on": np.arange(40) % 2, "noise": np.arange(40) % 3}, index=range(0, 400, 10))


@pytest.fixture(scope="module")
def events():
    times = hl.simulate(0.5, 0.5, 10, (0, 400), seed=1).times
    return hl.Events(times, (0, 400), marks=np.random.default_rng(0).exponential(size=len(times)))


def test_no_triggering_on_a_constant_is_the_poisson_process(events):
    fit = hl.fit(events, CONSTANT, M=0)
    n = len(events)
    assert_allclose(fit.log_likelihood, n * np.log(n / 400) - n)
    assert_allclose(fit.parameters().loc["mu"][:2], [n / 400, np.sqrt(n) / 400], rtol=1e-5)
    assert fit.branching_interval() == (0, 0)
    assert hl.fit(events, CONSTANT, M=0, start=hl.fit(events, CONSTANT)).M == 0


@pytest.mark.parametrize("background", BACKGROUNDS, ids=lambda model: model.name)
def test_all_of_a_fit_works_without_triggering(events, background):
    fit = hl.fit(events, background, M=0)
    assert "0 (fixed by M = 0)" in str(fit)
    assert json.loads(as_json(fit))["options"]["M"] == 0
    assert_allclose(fit.intensity(events.times), fit.background(events.times))
    assert (fit.family_tree(seed=0) == -1).all()
    assert len(fit.simulate(seed=0)) > 0
    assert np.isfinite(fit.forecast(10, draws=50, seed=0).interval()).all()
    assert fit.plot().axes
    # The advice is to let the fit select M, and that does find the triggering.
    assert any('Pass M="auto"' in str(warning) for warning in fit.warnings)
    assert hl.fit(events, background, M="auto").branching_ratio > 0.3


def test_a_poisson_process_gives_no_warning():
    assert not hl.fit(hl.simulate(1, 0, 1, (0, 400), seed=1), M=0).warnings


def test_the_command_line_takes_no_triggering(events, tmp_path, capsys):
    np.savetxt(tmp_path / "times.txt", events.times)
    main(["fit", str(tmp_path / "times.txt"), "--M", "0", "--json"])
    assert json.loads(capsys.readouterr().out)["M"] == 0


def test_triggering_is_found(events):
    null_fit = hl.fit(events, CONSTANT, M=0)
    fit = hl.fit(events, CONSTANT, M=1)
    test = hl.likelihood_ratio_test(null_fit, fit, draws=19)
    assert_allclose(test.statistic, 2 * (fit.log_likelihood - null_fit.log_likelihood))
    assert test.pvalue == 1 / 20
    assert "(constant, M = 0) is rejected" in str(test)
    again = hl.likelihood_ratio_test(null_fit, fit, draws=19)
    assert_allclose(again.simulated, test.simulated)


def test_a_statistic_of_zero_is_no_evidence():
    events = hl.simulate(1, 0, 1, (0, 200), seed=1)
    fits = [hl.fit(events, CONSTANT, M=M) for M in (0, "auto")]
    assert hl.likelihood_ratio_test(*fits, draws=9).pvalue == 1


def test_a_moving_background_is_found():
    events = hl.simulate(lambda t: 1 + 0.9 * np.sin(t / 40), 0.3, 10, (0, 400), seed=1)
    null_fit = hl.fit(events, CONSTANT, M=1)
    fit = hl.fit(events, M=1)
    test = hl.likelihood_ratio_test(null_fit, fit, draws=19)
    assert_allclose(test.statistic, 2 * (fit.log_evidence - null_fit.log_likelihood))
    assert test.pvalue == 1 / 20


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"M": "auto"},
        {"M": 0, "cycle": 50},
        {"M": 1, "covariates": TABLE, "max_timescale": 5},
        {"beta": [10, 1], "marks": True},
        {"kernel": hl.PowerLaw(p=2)},
    ],
)
def test_a_simulation_is_fitted_as_the_data_were(events, options):
    fit = hl.fit(events, CONSTANT, **options)
    other = simulated_record(fit.estimate, events, np.random.default_rng(0))
    refitted = Choices.of(fit.estimate).fit(other)
    assert_allclose(refitted.best.score, hl.fit(other, CONSTANT, **options).score, rtol=1e-9)


@pytest.mark.parametrize("ties", ["jitter", "drop"])
def test_simulations_get_the_clock_of_the_data(events, ties):
    stamped = hl.Events(np.round(events.times), (0, 400), ties=ties)
    exact = hl.fit(events, CONSTANT, M=1).estimate
    drawn = hl.fit(events, CONSTANT, M=1).simulate(seed=0).times
    record = simulated_record(exact, stamped, np.random.default_rng(0))
    assert record.resolution == 1
    if ties == "drop":
        assert_array_equal(record.times, np.unique(np.round(drawn)))
    else:
        assert_array_equal(np.round(record.times), np.round(drawn))
        assert not np.isin(record.times, drawn).any()


@pytest.mark.parametrize(
    ("simpler", "richer"),
    [
        ({"M": 0}, {"kernel": hl.PowerLaw(), "marks": True}),
        ({"M": 1}, {}),
        ({"M": 1}, {"M": 1, "marks": True}),
        ({"M": 0}, {"M": 0, "cycle": 50}),
        ({"M": 0, "covariates": TABLE[["on"]]}, {"M": 0, "covariates": TABLE}),
        ({"beta": 10}, {"M": 1}),
        ({"kernel": hl.PowerLaw(p=2)}, {"kernel": hl.PowerLaw()}),
        ({"M": 0, "background": hl.BayesianSpline(V=100)}, {"M": 0, "background": None}),
        (
            {"M": 0, "background": hl.PiecewiseLinear(200)},
            {"M": 0, "background": hl.PiecewiseLinear(100)},
        ),
    ],
)
def test_nested_pairs_are_taken_in_one_order_only(events, simpler, richer):
    null_fit, fit = (hl.fit(events, **{"background": CONSTANT} | one) for one in (simpler, richer))
    assert len(hl.likelihood_ratio_test(null_fit, fit, draws=2).simulated) == 2
    with pytest.raises(ValueError, match="wrong order"):
        hl.likelihood_ratio_test(fit, null_fit)


def test_other_pairs_are_refused(events):
    null_fit = hl.fit(events, CONSTANT, M=1)
    for fit, message in [
        (null_fit, "same model"),
        (hl.fit(events, M=0), "not a special case"),
        (hl.fit(events, CONSTANT, kernel=hl.PowerLaw()), "lacks its kernel"),
        (hl.fit(hl.Events(events.times[1:], (0, 400)), CONSTANT), "their times differ"),
        (hl.fit(hl.Events(events.times, (0, 401)), CONSTANT), "their windows differ"),
        (hl.fit(events, CONSTANT, start=null_fit), "start="),
        (events, "result of hl.fit"),
    ]:
        with pytest.raises(ValueError, match=message):
            hl.likelihood_ratio_test(null_fit, fit)
    with pytest.raises(ValueError, match="draws"):
        hl.likelihood_ratio_test(null_fit, hl.fit(events, CONSTANT), draws=0)
