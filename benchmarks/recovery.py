"""Is the plain answer right? python benchmarks/recovery.py [--days 20] [--random 400]

The penalties were chosen on other seeds than these.
"""

import argparse
import warnings
from itertools import product
from typing import Any

import common  # isort: skip
import joblib
import numpy as np
import pandas as pd
import truths

import hawkeslab as hl

NEWS, WINDOW = hl.NewsShock(), common.WINDOW


def judge(day: truths.Day) -> dict[str, Any]:
    warnings.simplefilter("ignore", hl.HawkesWarning)  # they are counted instead
    fit, result, truth = hl.fit(day.events), hl.analyse(day.events), day.ratio
    (least, most), (low, high) = fit.branching_interval(), result.branching_range
    errors = abs(fit.branching_ratio - truth), abs(result.branching_ratio - truth)
    return {
        "background": day.background,
        "kernel": day.kernel,
        "paper's right": abs(hl.fit(day.events, M=2).branching_ratio - truth) <= 0.1,
        "fit right": errors[0] <= 0.1,
        "analyse right": errors[1] <= 0.1,
        "fit warns": bool(fit.warnings),
        "fit misleads": errors[0] > 0.15 and not fit.warnings and not least <= truth <= most,
        "analyse misleads": errors[1] > 0.15 and not result.warnings and not low <= truth <= high,
        "range holds": low <= truth <= high,
        "range width": high - low,
    }


def judge_walk(day: truths.Day) -> dict[str, Any]:
    """The band, and the jumps, of a jump walk on the news shock or on a smooth background."""
    warnings.simplefilter("ignore", hl.HawkesWarning)
    fit, t = hl.fit(day.events, hl.JumpWalk(), M="auto"), np.linspace(*WINDOW, 500)
    mu = truths.KERNELS[day.kernel][2] * truths.BACKGROUNDS[day.background](t)
    (low, high), jumps = fit.band(t), fit.jumps()
    rises, calm = jumps[jumps["factor"] > 1], np.median(fit.background(t[t < NEWS.time]))
    return {
        "background": day.background,
        "band covers": np.mean((low <= mu) & (mu <= high)),
        "any jump": len(jumps) > 0,
        "rise within 10 s of the news": (abs(rises["time"] - NEWS.time) <= 10).any(),
        "doubled 30 s before it": fit.background(NEWS.time - 30) > 2 * calm,
    }


def table(judge: Any, days: list[truths.Day]) -> pd.DataFrame:
    return pd.DataFrame(joblib.Parallel(-1)(joblib.delayed(judge)(day) for day in days))


def show(title: str, rows: pd.DataFrame, *groups: str) -> None:
    how = dict.fromkeys(rows.columns.drop(["background", "kernel"]), "mean")
    how["range width"] = "median"
    parts = [rows.groupby(lambda _: "all").agg(how), *(rows.groupby(g).agg(how) for g in groups)]
    print(f"\n{title}, {len(rows)} days\n{pd.concat(parts).round(3).to_string()}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=20, help="in each cell of the grid")
    parser.add_argument("--random", type=int, default=400, help="days of random kinds")
    parser.add_argument("--records", type=int, default=100, help="of each other kind")
    options = parser.parse_args()
    seeds = range(options.days)

    grid = [truths.grid_day(*key) for key in product(truths.BACKGROUNDS, truths.KERNELS, seeds)]
    show("The grid", table(judge, grid), "background", "kernel")
    for title, mu, alpha in [("The README's day", NEWS, 0.5), ("The sine", truths.sine, 0.0)]:
        days = [hl.simulate(mu, alpha, 1, WINDOW, seed=seed) for seed in seeds]
        show(title, table(judge, [truths.Day("", "", alpha, events) for events in days]))
    random = [truths.random_day(seed) for seed in range(options.random)]
    show("Random kinds", table(judge, random), "background", "kernel")

    show("Power laws", table(judge, [truths.power_law_day(seed) for seed in range(100)]))

    records = [truths.record(*key) for key in product(truths.KINDS, range(options.records))]
    show("Other kinds of record", table(judge, records), "background")

    kinds = ["flat", "U-shape", "opening rush", "news shock"]
    rows = table(judge_walk, [day for day in grid if day.background in kinds])
    print(f"\nJumpWalk on the grid\n{rows.groupby('background').mean().round(3).to_string()}")
