"""Does the race in `analyse` give the answers of the full search, in which nothing is dropped?

    python benchmarks/racing.py [--records 30] [--first-seed 0]

The real files are included if HAWKESLAB_TEST_DATA names their folder.
"""

import argparse
import os
import time
import warnings
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any
from unittest import mock

import common  # isort: skip
import joblib
import numpy as np
import pandas as pd
import truths

import hawkeslab as hl
from hawkeslab.inference import tuning
from hawkeslab.model.backgrounds import pruning

SAME = 0.02  # two ratios that differ by no more than this agree
PERIODS = {"weak daily cycle": 1, "weak weekly cycle": 7, "days with no cycle": None}


def many_days(kind: str, seed: int) -> truths.Day:
    """4 to 200 periods on a random background. A cycle is about as strong as can just be found."""
    rng = np.random.default_rng([seed, *kind.encode()])
    period = PERIODS[kind] or 1
    n, days = 1000 * 4 ** rng.random(), period * 4 * 50 ** rng.random()
    ratio, scale = rng.choice([0, rng.uniform(0.2, 0.7)], p=[0.2, 0.8]), 0.02 * 200 ** rng.random()
    _, trend = truths.random_shape(rng)
    depth = rng.uniform(2, 10) / np.sqrt(n * (1 - ratio)) if PERIODS[kind] else 0.0
    phase, sharpness = rng.uniform(0, 7), rng.choice([1, 10])  # a wave, or nearly two levels

    def shape(t: Any) -> Any:
        wave = np.tanh(sharpness * np.sin(2 * np.pi * t / period + phase))
        return trend(t / days) * np.exp(depth * wave)

    level = n * (1 - ratio) / days / shape(np.linspace(0, days, 100_001)).mean()
    beta = n / days / scale
    events = hl.simulate(lambda t: level * shape(t), ratio, beta, (0, days), seed=rng, unit="days")
    return truths.Day(kind, "", float(ratio), events)


def simulated(seeds: range) -> Iterator[tuple[str, float, hl.Events]]:
    """The kind, the true ratio and the events. The grid and the random days get three a seed."""
    cells = list(product(truths.BACKGROUNDS, truths.KERNELS))
    for seed in seeds:
        days = [(kind, truths.record(kind, seed)) for kind in truths.KINDS]
        days += [(kind, many_days(kind, seed)) for kind in PERIODS]
        days.append(("power law", truths.power_law_day(seed)))
        for number in range(3 * seed, 3 * seed + 3):
            days.append(("grid", truths.grid_day(*cells[number % len(cells)], number)))
            days.append(("random", truths.random_day(number)))
        yield from ((kind, day.ratio, day.events) for kind, day in days)


def real(folder: Path) -> Iterator[tuple[str, float, hl.Events]]:
    """The files that hold events and not prices. Their true ratio is not known."""
    for path in sorted(folder.glob("cases/gold_*.txt")):
        yield "real", np.nan, hl.read_events(path, window=common.WINDOW, unit="s")
    for name in ["authors_sample.txt", "japanese-earthquakes.csv", "retweets_niwa.csv"]:
        yield "real", np.nan, hl.read_events(folder / "real" / name, ties="jitter")


def answer(events: hl.Events) -> tuple[np.ndarray, float]:
    """The low end, the best ratio and the high end, and the processor's seconds."""
    start = time.process_time()
    result = hl.analyse(events)
    low, high = result.branching_range
    return np.array([low, result.branching_ratio, high]), time.process_time() - start


def judge(kind: str, truth: float, events: hl.Events) -> dict[str, Any]:
    warnings.simplefilter("ignore", hl.HawkesWarning)
    raced, raced_time = answer(events)
    with (
        mock.patch.object(tuning, "WORTH_A_FULL_SEARCH", np.inf),  # no model is dropped
        mock.patch.object(pruning, "LEAST_TOLERANCE", np.inf),  # and no cell of a grid
    ):
        full, full_time = answer(events)

    def holds(ends: np.ndarray) -> float:
        return np.nan if np.isnan(truth) else float(ends[0] <= truth <= ends[-1])

    return {
        "kind": kind,
        "agree": np.abs(raced - full).max() <= SAME,
        "best ratio agrees": abs(raced[1] - full[1]) <= SAME,
        "race covers": holds(raced),
        "full search covers": holds(full),
        "race, s": raced_time,
        "full search, s": full_time,
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=30, help="of each kind")
    parser.add_argument("--first-seed", type=int, default=0)
    options = parser.parse_args()

    records = list(simulated(range(options.first_seed, options.first_seed + options.records)))
    if folder := os.environ.get("HAWKESLAB_TEST_DATA"):
        records += real(Path(folder))
    rows = pd.DataFrame(joblib.Parallel(-1)(joblib.delayed(judge)(*one) for one in records))

    kinds = rows.groupby("kind")
    table = kinds.mean().assign(records=kinds.size())
    print(table.round(3).to_string())
    fall = (table["full search covers"] - table["race covers"]).max()
    differ = int((~rows["agree"]).sum())
    detail = f"{1 - differ / len(rows):.1%} of {len(rows)} records agree"
    common.report("records on which the answers differ, %", 100 * differ / len(rows), 2, detail)
    common.report("largest fall in a kind's coverage, points", 100 * fall, 2)
