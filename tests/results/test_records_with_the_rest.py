"""Several records work with the tests, the tables and the record of how a result was made."""

import json

import pytest

import hawkeslab as hl
from hawkeslab.summaries import as_json

pytestmark = pytest.mark.filterwarnings("ignore::hawkeslab.HawkesWarning")


def records(ratio):
    return [hl.simulate(0.5, ratio, 4, (0, 40), seed=seed) for seed in range(12)]


@pytest.mark.parametrize("background", [hl.Constant(), hl.BayesianSpline()])
@pytest.mark.parametrize("ratio", [0, 0.4])
def test_the_likelihood_ratio_test(background, ratio):
    fits = [hl.fit(records(ratio), background, M=M) for M in (0, 1)]
    test = hl.likelihood_ratio_test(*fits, draws=19)
    assert (test.pvalue <= 0.05) == (ratio > 0)
    assert test.simulated.max() < 25


def test_the_table_holds_the_truth():
    table = hl.fit(records(0.4), hl.Constant(), M=1).parameters()
    truth = {"branching_ratio": 0.4, "beta_1": 4, "mu": 0.5}
    assert all(table.loc[name, "low"] < x < table.loc[name, "high"] for name, x in truth.items())


def test_a_file_of_sequences_is_made_again_from_its_json(tmp_path):
    path = tmp_path / "sequences.json"
    path.write_text(json.dumps([one.times.round(1).tolist() for one in records(0.4)]))
    fit = hl.fit(hl.read_events(path, window=(0, 40), ties="jitter", seed=3), hl.Constant(), M=1)
    record = json.loads(as_json(fit))
    assert (record["seed"], record["events"]["records"]) == (3, 12)
    same = hl.read_events(path, **record["events"]["reading"]["options"])
    assert hl.fit(same, hl.Constant(), M=1).score == pytest.approx(fit.score)
