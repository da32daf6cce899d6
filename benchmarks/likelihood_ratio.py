"""The likelihood ratio test: how often it rejects at 5%, beside the chi-square test.

Each record gets one bootstrap draw, and the draws of all the records together give the critical
value. This is the warp-speed method of Giacomini, Politis and White (2013).
"""

import argparse
import warnings
from typing import Any, NamedTuple

import common  # isort: skip  # noqa: F401
import numpy as np
from scipy.stats import chi2

import hawkeslab as hl

T = 300
LEVEL = 0.05


class Case(NamedTuple):
    mu: Any
    ratio: float
    null: tuple[Any, int]  # the background and M
    alternative: tuple[Any, int]
    degrees_of_freedom: int
    clock_step: float = 0.0
    has_window: bool = True  # or else the window runs from the first event to the last


def wave(depth: float) -> Any:
    return lambda t: 1 + depth * np.sin(2 * np.pi * t / T)


CONSTANT, SPLINE, WALK = hl.Constant(), hl.BayesianSpline(), hl.JumpWalk()
CASES = {
    "size: triggering, constant": Case(1, 0, (CONSTANT, 0), (CONSTANT, 1), 2),
    "size: triggering, constant, ties": Case(1, 0, (CONSTANT, 0), (CONSTANT, 1), 2, 1.0),
    "size: triggering, no window": Case(1, 0, (CONSTANT, 0), (CONSTANT, 1), 2, has_window=False),
    "size: triggering, spline": Case(wave(0.6), 0, (SPLINE, 0), (SPLINE, 1), 2),
    "size: triggering, jump walk": Case(wave(0.6), 0, (WALK, 0), (WALK, 1), 2),
    "size: constant or spline": Case(1, 0.4, (CONSTANT, 1), (SPLINE, 1), 1),
    "size: constant or spline, ties": Case(1, 0.4, (CONSTANT, 1), (SPLINE, 1), 1, 1.0),
    "power: ratio 0.1, constant": Case(1, 0.1, (CONSTANT, 0), (CONSTANT, 1), 2),
    "power: ratio 0.1, spline": Case(wave(0.6), 0.1, (SPLINE, 0), (SPLINE, 1), 2),
    "power: wave of 30%, spline": Case(wave(0.3), 0.4, (CONSTANT, 1), (SPLINE, 1), 1),
}


def statistics(case: Case, seed: int) -> tuple[float, float]:
    """The statistic of one record, and that of one simulation from its null fit."""
    rng = np.random.default_rng(seed)
    events = hl.simulate(case.mu, case.ratio, 5, (0, T), seed=rng)
    if not case.has_window:
        events = hl.Events(events.times)
    if case.clock_step:
        stamps = case.clock_step * np.round(events.times / case.clock_step)
        events = hl.Events(stamps, (0, T), ties="jitter", seed=rng)
    fits = [hl.fit(events, background, M=M) for background, M in (case.null, case.alternative)]
    test = hl.likelihood_ratio_test(*fits, draws=1, seed=rng)
    return test.statistic, test.simulated[0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=1000)
    parser.add_argument("--only", default="", help="run the cases whose name contains this")
    args = parser.parse_args()
    warnings.simplefilter("ignore", hl.HawkesWarning)

    print(f"{'the share rejected':<36}{'bootstrap':>10}{'chi-square':>12}")
    for name, case in CASES.items():
        if args.only not in name:
            continue
        observed, simulated = np.transpose([statistics(case, seed) for seed in range(args.records)])
        by_bootstrap = np.mean(observed > np.quantile(simulated, 1 - LEVEL))
        by_chi_square = np.mean(observed > chi2.isf(LEVEL, case.degrees_of_freedom))
        print(f"{name:<36}{by_bootstrap:>10.1%}{by_chi_square:>12.1%}", flush=True)


if __name__ == "__main__":
    main()
