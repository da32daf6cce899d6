"""How often other penalties would get the ratio within 0.1: python benchmarks/penalties.py [DAYS]

Each day is searched once, up to four components, and each penalty then picks among its optima.
"""

import sys
from itertools import product

import common  # noqa: F401  # isort: skip
import joblib
import numpy as np
import pandas as pd
import truths

import hawkeslab as hl
from hawkeslab.inference.search import Search
from hawkeslab.model.objective import Objective

Found = list[tuple[float, np.ndarray, np.ndarray]]  # value, ratios and log time scales


def optima(seed: int) -> tuple[float, Found]:
    day, found = truths.random_day(seed), []
    for model in (hl.BayesianSpline(), hl.JumpWalk()):
        objective = Objective(day.events, model)
        search = Search(objective, polish=objective.background.is_multimodal)
        for point, converged in sum(search.nested_fits(4), search.untriggered()):
            ratios, log_rates = objective.components(point.x)
            found += [(point.value, ratios, -log_rates)] * converged
    return day.ratio, found


def chosen_ratio(found: Found, penalties: tuple[float, float], ramp: tuple[float, float]) -> float:
    net = [
        value - np.interp(scales, np.log(ramp), penalties) @ (a > 0) for value, a, scales in found
    ]
    return float(found[int(np.argmax(net))][1].sum())


if __name__ == "__main__":
    seeds = range(10_000, 10_000 + int((sys.argv[1:] or [500])[0]))
    days, rows = joblib.Parallel(-1)(joblib.delayed(optima)(seed) for seed in seeds), []
    for fast, slow, ramp in product((2, 3, 4), (2, 6, 8, 12, 16), ((3, 3.01), (2, 30), (1, 100))):
        right = [abs(chosen_ratio(found, (fast, slow), ramp) - true) <= 0.1 for true, found in days]
        rows.append((fast, slow, f"{ramp[0]} to {ramp[1]:.0f} mean gaps", np.mean(right)))
    frame = pd.DataFrame(rows, columns=["fast", "slow", "rising from", "right"])
    print(frame.pivot_table("right", index=["rising from", "fast"], columns="slow").round(3))
