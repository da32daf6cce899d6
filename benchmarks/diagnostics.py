"""The size and power of the three residual tests: how often each rejects at the 5% level."""

import warnings
from collections.abc import Callable

import common  # isort: skip
import numpy as np
import pandas as pd

import hawkeslab as hl

RUNS = 400
FLAT = hl.UShape(middle=0.05, edge=0.05)


def day(mu: object, seed: int) -> hl.Events:
    return hl.simulate(mu, common.ALPHA, common.BETA, common.WINDOW, seed=seed)


def long_memory(seed: int) -> hl.Events:
    kernel = hl.PowerLaw(K=0.15, c=0.1, p=1.3)
    return hl.simulate(0.02, None, None, common.WINDOW, kernel=kernel, seed=seed)


def dead_time(seed: int) -> hl.Events:
    times = day(FLAT, seed).times
    return hl.Events(times[np.diff(times, prepend=-1) > 0.2], common.WINDOW)


def taking_turns(seed: int) -> hl.Events:
    """Poisson gaps, with the shorter of each pair put first."""
    gaps = np.random.default_rng(seed).exponential(size=(1000, 2))
    return hl.Events(np.cumsum(np.sort(gaps, axis=1)))


CASES: dict[str, Callable[[int], hl.Fit]] = {
    "true: constant": lambda seed: hl.fit(day(FLAT, seed), hl.Constant(), M=2),
    "true: constant, 100 events": lambda seed: hl.fit(
        hl.simulate(1, 0.5, 5, (0, 50), seed=seed), hl.Constant(), M=1
    ),
    "true: linear, U-shape": lambda seed: hl.fit(
        day(hl.UShape(), seed), hl.PiecewiseLinear(1800), M=2
    ),
    "true: spline, U-shape": lambda seed: hl.fit(day(hl.UShape(), seed)),
    "true: jump walk, news": lambda seed: hl.fit(day(hl.NewsShock(), seed), hl.JumpWalk()),
    "true: power law": lambda seed: hl.fit(long_memory(seed), hl.Constant(), kernel=hl.PowerLaw()),
    "wrong: constant on a U-shape": lambda seed: hl.fit(
        hl.simulate(hl.UShape(), 0.5, 1, common.WINDOW, seed=seed), hl.Constant(), M=1
    ),
    "wrong: the same, spare exponential": lambda seed: hl.fit(
        hl.simulate(hl.UShape(), 0.5, 1, common.WINDOW, seed=seed), hl.Constant(), M=2
    ),
    "wrong: one exponential, power law": lambda seed: hl.fit(long_memory(seed), hl.Constant(), M=1),
    "wrong: dead time": lambda seed: hl.fit(dead_time(seed), hl.Constant(), M=2),
    "wrong: gaps take turns": lambda seed: hl.fit(taking_turns(seed), hl.Constant(), M=1),
}

if __name__ == "__main__":
    warnings.simplefilter("ignore", hl.HawkesWarning)
    rejected = {
        name: sum(fit(seed).diagnostics()["pvalue"] < 0.05 for seed in range(RUNS)) / RUNS
        for name, fit in CASES.items()
    }
    print((100 * pd.DataFrame(rejected).T).round(1))
