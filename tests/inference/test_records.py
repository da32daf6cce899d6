"""Several records share one kernel, and no event triggers another in a different record."""

import json

import numpy as np
import pandas as pd
import pytest

import hawkeslab as hl
from hawkeslab.cli import main
from hawkeslab.events.records import as_one_series
from hawkeslab.inference.comparison import pooling_allowance
from hawkeslab.inference.jitter import redrawn

pytestmark = pytest.mark.filterwarnings("ignore::hawkeslab.HawkesWarning")


def simulated(count, length, beta=2.0):
    return [hl.simulate(0.5, 0.5, beta, (0, length), seed=seed) for seed in range(count)]


def varied(layout):
    """Records with marks. Some have pauses, and some have events on the ends of their windows."""
    rng = np.random.default_rng(0)
    records = []
    for number, one in enumerate(simulated(12, 40, beta=0.7)):
        start = {"overlapping": 3 * number, "touching": 40 * number, "apart": 50 * number}[layout]
        times, window, pauses = one.times + start, (start, start + 40), None
        if number % 3 == 0:
            times, pauses = times[one.times < 36], [(start + 36, start + 40)]
        elif number % 3 == 1:
            times = np.append(start, times)
        elif layout != "touching":
            window = None
        records.append(hl.Events(times, window, pauses=pauses, marks=rng.random(len(times))))
    return records


@pytest.mark.parametrize("layout", ["overlapping", "touching", "apart"])
@pytest.mark.parametrize(
    "options", [{"M": 2}, {"M": 1, "marks": True}, {"kernel": hl.PowerLaw(), "marks": True}]
)
def test_the_likelihood_is_the_sum_of_the_records(layout, options):
    records = varied(layout)
    fit = hl.fit(records, hl.Constant(), **options)
    kernel = {"kernel": fit.kernel} if fit.kernel else {"alpha": fit.alpha, "beta": fit.beta}
    total = sum(hl.log_likelihood(one, fit.mu_c, gamma=fit.gamma, **kernel) for one in records)
    if fit.gamma is not None:  # Alone, each record would weigh its marks from its own smallest.
        total = sum(direct_log_likelihood(fit, one) for one in records)
    assert fit.events.is_end_to_end == (layout == "overlapping")
    assert fit.branching_ratio > 0.2
    assert fit.log_likelihood == pytest.approx(total, abs=1e-6)
    maximised = fit.score + fit.estimate.objective.count(fit.estimate.point.x)
    assert maximised == pytest.approx(total, abs=1e-4)
    assert fit.log_likelihood_of(records) == pytest.approx(total, abs=1e-3)


def direct_log_likelihood(fit, record):
    weights = np.exp(fit.gamma * (record.marks - fit.events.marks.min()))
    lags = record.times[:, None, None] - record.times[None, :, None]
    kernel = np.where(lags > 0, fit.alpha * fit.beta * np.exp(-fit.beta * np.abs(lags)), 0)
    end = record.window[0] + record.observed  # Any pause is at the end.
    areas = -np.expm1(-np.outer(end - record.times, fit.beta)) @ fit.alpha
    rates = fit.mu_c + kernel.sum(axis=2) @ weights
    return np.log(rates).sum() - fit.mu_c * record.observed - weights @ areas


def test_a_list_of_one_is_that_record():
    (record,) = simulated(1, 300)
    assert hl.fit([record]).score == hl.fit(record).score
    assert pooling_allowance(record) == 0


@pytest.mark.parametrize(
    "background",
    [None, hl.JumpWalk(), hl.GaussianProcess(), hl.MeanReverting(), hl.PiecewiseLinear(500)],
)
def test_every_background_finds_the_ratio_of_short_records(background):
    fit = hl.fit(simulated(300, 10), background, M=1)
    assert fit.branching_ratio == pytest.approx(0.5, abs=0.06)


def test_nothing_crosses_a_boundary():
    records = simulated(100, 8, beta=0.5)
    fit = hl.fit(records, hl.Constant(), M=1)
    owners = fit.events.record_at(fit.events.elapsed)
    parents = fit.family_tree(seed=0)
    assert np.array_equal(owners[parents[parents >= 0]], owners[parents >= 0])
    t = np.linspace(0, 8, 9)
    alone = hl.intensity(records[7], fit.mu_c, fit.alpha, fit.beta, t=t)
    assert fit.intensity(t, record=7) == pytest.approx(alone)

    draws = [fit.simulate(seed=seed) for seed in range(20)]
    assert np.mean([len(one) for one in draws]) == pytest.approx(len(fit.events), rel=0.05)
    assert [one.window for one in draws[0].records] == [(0, 8)] * 100
    assert fit.events.records == records


def test_jitter_keeps_each_event_in_its_record():
    records = [
        hl.Events(np.floor(one.times), (0, 20), ties="jitter", resolution=1)
        for one in simulated(10, 20)
    ]
    joined = as_one_series(records)
    joined.widths = joined.widths * 5
    assert list(map(len, redrawn(joined, 1).records)) == list(map(len, records))


def test_dated_records_keep_their_calendar():
    def mu(t):
        return 4 * (1 + 0.9 * np.sin(2 * np.pi * t / 24))

    records = [
        hl.Events(
            hl.simulate(mu, 0.3, 30, (0, 24), seed=day).times,
            (0, 24),
            unit="h",
            origin=np.datetime64("2024-01-01") + 2 * day,
        )
        for day in range(10)
    ]
    fit = hl.fit(records, hl.Constant(), M=1, cycle="day")
    assert fit.branching_ratio == pytest.approx(0.3, abs=0.07)
    assert fit.background(np.datetime64("2024-01-03T06:10")) == pytest.approx(7.6, rel=0.25)
    assert fit.background(np.datetime64("2024-01-02T06:10")) == 0


def test_each_record_reads_the_covariates_on_its_own_clock():
    def mu(t):
        return np.where(t < 10, 0.5, 1.5)

    records = [hl.simulate(mu, 0.3, 5, (0, 20), seed=seed) for seed in range(60)]
    table = pd.DataFrame({"on": [0, 1]}, index=[0, 10])
    fit = hl.fit(records, hl.Constant(), M=1, covariates=table)
    assert fit.background([5, 15], record=40) == pytest.approx([0.5, 1.5], rel=0.15)


def test_what_cannot_be_done_is_refused():
    a, b = simulated(2, 100)
    with pytest.raises(ValueError, match="Record 1 is in days"):
        hl.fit([hl.Events(a.times, unit="s"), hl.Events(b.times, unit="days")])
    with pytest.raises(ValueError, match="Record 1 of the list is a ndarray"):
        hl.fit([a, b.times])
    with pytest.raises(ValueError, match="Record 0 has no marks"):
        hl.fit([a, hl.Events(b.times, marks=b.times)])
    with pytest.raises(ValueError, match="follow one another"):
        hl.fit([a, b], cycle=10)
    with pytest.raises(ValueError, match="a forecast continues one"):
        hl.fit([a, b]).forecast(10)
    with pytest.raises(ValueError, match="this takes one record"):
        hl.log_likelihood([a, b], 1, 0.5, 1)


def test_a_file_of_sequences_gives_one_verdict(tmp_path, capsys):
    path = tmp_path / "sequences.json"
    sequences = [one.times.round(3).tolist() for one in simulated(20, 80)] + [[1.5]]
    path.write_text(json.dumps([{"times": times} for times in sequences]))
    with pytest.warns(hl.HawkesWarning, match="1 of 21 sequences"):
        records = hl.read_events(path, window=(0, 80), ties="jitter")
    assert list(map(len, records)) == list(map(len, sequences[:-1]))
    assert len(hl.read_events(path, where={"sequence": 3}, ties="jitter")) == len(sequences[3])

    result = hl.analyse(path)
    low, high = result.branching_range
    assert low < 0.5 < high
    assert "in 20 records" in result.verdict
    main(["fit", str(path), "--ties", "jitter"])
    assert "20 records" in capsys.readouterr().out


@pytest.mark.parametrize(("count", "length"), [(20, 200), (300, 10)])
def test_different_levels_are_not_triggering(count, length):
    rng = np.random.default_rng(0)
    levels = rng.lognormal(0, 0.8, count)
    records = [hl.simulate(mu, 0, 1, (0, length), seed=rng) for mu in levels]
    fit = hl.fit(records)
    assert fit.branching_ratio < 0.05
    middles = [fit.background(length / 2, record=number) for number in range(count)]
    assert np.corrcoef(middles, levels)[0, 1] > 0.9
    assert hl.fit(records, hl.Constant()).branching_ratio > 0.5  # One shared rate is misled.


def test_short_records_without_windows_are_doubted():
    records = [hl.Events(one.times) for one in simulated(300, 10) if len(one) > 1]
    result = hl.analyse(records)
    low, high = result.branching_range
    assert low < 0.5 < high
    assert "give window=" in result.verdict
    assert any("end of a window" in str(warning) for warning in hl.fit(records).warnings)
