"""Causes that are not triggering get named, and never a confident, wrong verdict."""

import re
import shlex

import numpy as np
import pandas as pd
import pytest

import hawkeslab as hl
from hawkeslab.cli import main

pytestmark = [
    pytest.mark.filterwarnings("ignore::hawkeslab.HawkesWarning"),
    pytest.mark.parametrize("seed", range(2)),
]
START = np.datetime64("2021-03-01T00:00:00")


def dates(days):
    return START.astype("M8[D]") + np.floor(days).astype(int)


def run(capsys, path, *flags):
    assert main(["analyse", str(path), *flags]) == 0
    return capsys.readouterr().out


@pytest.mark.parametrize(("unit", "steps"), [("m", [1, 5, 30, 60]), ("s", [1, 60]), ("", [1, 10])])
def test_rounded_stamps(seed, unit, steps):
    rng = np.random.default_rng(seed)
    step = rng.choice(steps, 1500)
    ticks = (np.round(rng.uniform(0, 5000, 1500) / step) * step).astype(int)
    result = hl.analyse(START + ticks.astype(f"m8[{unit}]") if unit else ticks)
    assert "seem rounded" in result.verdict and result.branching_ratio < 0.1


def test_true_triggering_on_a_coarse_clock_is_not_called_rounding(seed):
    result = hl.analyse(np.round(hl.simulate(0.1, 0.6, 0.1, (0, 9000), seed=seed).times))
    assert not re.search("rounded|one time stamp", result.verdict)
    assert "too coarse" not in result.verdict
    assert result.branching_ratio == pytest.approx(0.6, abs=0.06)


def test_one_event_on_several_rows(seed):
    rng = np.random.default_rng(seed)
    rows = np.repeat(rng.uniform(0, 3600, 600).round(3), rng.geometric(0.5, 600))
    result = hl.analyse(rows)
    assert "lies within one time stamp" in result.verdict and result.branching_range[0] == 0
    assert hl.analyse(rows, ties="drop").branching_ratio < 0.1


def test_closed_seasons_are_declared_by_one_option(seed, tmp_path, capsys):
    rng = np.random.default_rng(seed)
    opens = np.cumsum(rng.choice([400, 700, 1400], 9))  # at no steady pace
    days = np.concatenate([first + rng.uniform(0, 40, 90) for first in opens])
    np.savetxt(path := tmp_path / "games.txt", dates(days).astype(str), "%s")
    said = run(capsys, path)
    assert re.search("from 0.00 .*8 long silences", said.splitlines()[0])
    assert "No triggering" in run(capsys, path, *re.search(r"--pauses \w+", said)[0].split())


def test_a_yearly_season(seed):
    days = hl.simulate(lambda t: 0.2 + 0.13 * np.cos(t / 58.13), 0, 1, (0, 3650), seed=seed).times
    result = hl.analyse(dates(days))
    assert re.search("yearly cycle.*around (Feb|Mar|Apr)", result.verdict)
    assert result.branching_ratio < 0.1
    assert hl.fit(result.fit.events, cycle="year").cycle.name == "yearly"


def test_dates_stay_on_their_weekday(seed):
    rng = np.random.default_rng(seed)
    days = 7 * rng.integers(0, 100, 500) + rng.choice(7, 500, p=[0.07] * 4 + [0.58, 0.07, 0.07])
    result = hl.analyse(dates(days))
    assert (np.floor(result.fit.events.elapsed / 86400) == np.sort(days) - days.min()).all()
    assert "(around Fri)" in result.verdict and result.branching_ratio < 0.1


def test_an_outbreak_cannot_tell(seed):
    result = hl.analyse(dates(np.random.default_rng(seed).logistic(30, 4, 200)))
    assert result.branching_range[1] == 1 and "one rise and fall" in result.verdict


def test_aftershocks_without_their_main_shock_name_the_magnitudes(seed, tmp_path, capsys):
    rng = np.random.default_rng(seed)
    table = {"time": np.sort(0.05 * 140 ** rng.random(700)), "mag": rng.exponential(0.4, 700)}
    pd.DataFrame(table).to_csv(path := tmp_path / "after.csv", index=False)
    said = run(capsys, path)
    assert re.search("cannot tell.*main shock", said.splitlines()[0])
    assert "--marks" not in run(capsys, path, *shlex.split(re.search(r"--marks \w+", said)[0]))


def test_missed_aftershocks(seed):
    pool = 2.5 + np.random.default_rng(0).exponential(0.43, 3000)
    law = hl.PowerLaw(0.012, 0.01, 1.2)
    whole = hl.simulate(0.3, window=(0, 2000), kernel=law, marks=pool, gamma=1.7, seed=seed)
    fit = hl.fit(whole, hl.Constant(), kernel=hl.PowerLaw(), marks=True)
    assert not any("missing" in str(doubt) for doubt in fit.warnings)
    seen = whole.marks > 2.5 + 0.3 * np.log10(fit.intensity(whole.times))
    result = hl.analyse(hl.Events(whole.times[seen], whole.window, marks=whole.marks[seen]))
    assert "Small events are missing" in result.verdict


def test_a_misfit_gets_only_advice_that_the_command_takes(seed, tmp_path, capsys):
    rng = np.random.default_rng(seed)
    causes = rng.uniform(0, 20_000, 1500)
    np.savetxt(
        path := tmp_path / "late.txt", np.sort([*causes, *(causes + rng.gamma(9, 0.3, 1500))])
    )
    said = run(capsys, path)
    assert "does not fit" in said and not re.search("--(background|M|kernel)", said)
