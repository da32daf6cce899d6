"""Does shared news pass as contagion? python benchmarks/streams.py [--days 100]

Two streams share a background and excite themselves (0.4). The penalty on links was chosen on other
seeds than these.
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

SHARED = ["news shock", "three shocks", "U-shape", "step"]


def judge(background: str, link: float, seed: int) -> dict[str, Any]:
    warnings.simplefilter("ignore", hl.HawkesWarning)
    mu = dict.fromkeys(["buys", "sells"], truths.BACKGROUNDS[background])
    streams = hl.simulate_streams(mu, [[0.4, link], [0, 0.4]], 1, common.WINDOW, seed=1000 + seed)
    found, rigid = hl.fit_streams(streams), hl.fit_streams(streams, hl.Constant())
    low, high = (table.loc["buys", "sells"] for table in found.intervals())
    errors = abs(found.matrix.loc["buys", "sells"] - link), found.matrix.loc["sells", "buys"]
    return {
        "background": background,
        "true link": link,
        "link within 0.05": errors[0] < 0.05,
        "both ways": max(errors) < 0.05,
        "interval holds": low <= link <= high,
        "mean link": found.matrix.loc["buys", "sells"],
        "with a constant": rigid.matrix.loc["buys", "sells"],
    }


def judge_weak(link: float, seed: int) -> dict[str, Any]:
    """200 to 5,000 events on a flat background, with time scales of 0.03 to 3 mean gaps."""
    warnings.simplefilter("ignore", hl.HawkesWarning)
    rng, mu = np.random.default_rng([seed, round(100 * link)]), dict.fromkeys("ab", 0.3)
    n, scale = 200 * 25 ** rng.random(), 0.06 * 100 ** rng.random()
    streams = hl.simulate_streams(mu, [[0.3, link], [0, 0.3]], 1 / scale, (0, n), seed=rng)
    low, high = (table.loc["a", "b"] for table in hl.fit_streams(streams).intervals())
    return {"true link": link, "interval holds": low <= link <= high, "width": high - low}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=100)
    seeds = range(parser.parse_args().days)
    cases = product(SHARED, [0.0, 0.25], seeds)
    rows = pd.DataFrame(joblib.Parallel(-1)(joblib.delayed(judge)(*case) for case in cases))
    print(rows.groupby(["background", "true link"]).mean().round(3).to_string())
    weak = product([0.0, 0.05, 0.1, 0.15, 0.2, 0.3], seeds)
    rows = pd.DataFrame(joblib.Parallel(-1)(joblib.delayed(judge_weak)(*case) for case in weak))
    print(rows.groupby("true link").agg({"interval holds": "mean", "width": "median"}).round(3))
