"""Covariates: how often 95% intervals hold b, what they cost, and what they do for the range."""

import argparse
import warnings
from functools import partial

import common  # isort: skip
import numpy as np
import pandas as pd
from scipy.signal import lfilter

import hawkeslab as hl

T = 22200
B = np.array([0.5, -0.4, 1.0])


def wandering(rng: np.random.Generator, size: int, memory: float) -> np.ndarray:
    kept = np.exp(-1 / memory)
    return lfilter([np.sqrt(1 - kept**2)], [1, -kept], rng.normal(size=size))


def record(seed: int, nu: object, ratio: float, scale: float) -> tuple[hl.Events, pd.DataFrame]:
    """Covariates that change each minute: a fast one, a slow one, and one that is 0 or 1."""
    rng, starts = np.random.default_rng(seed), np.arange(0, T, 60)
    columns = {
        "fast": wandering(rng, len(starts), 3),
        "slow": wandering(rng, len(starts), 60),
        "on": rng.random(len(starts)) < 0.1,
    }
    table = pd.DataFrame(columns, index=starts).astype(float)
    factor = np.exp(table.to_numpy() @ B)
    if nu == "rough":
        levels = 0.05 * np.exp(0.6 * wandering(rng, 2000, 12))
        nu = partial(np.interp, xp=np.linspace(0, T, 2000), fp=levels)

    def mu(t: np.ndarray) -> np.ndarray:
        return nu(t) * factor[np.searchsorted(starts, t, side="right") - 1] / factor.mean()

    bound = 1.1 * mu(np.arange(0, T, 0.25)).max()
    return hl.simulate(mu, ratio, 1 / scale, (0, T), seed=rng, bound=bound), table


def coverage(runs: int) -> None:
    flat = hl.UShape(middle=0.05, edge=0.05)
    for name, model, nu, scale in [
        ("constant, flat", hl.Constant(), flat, 1),
        ("constant, flat, a kernel of 30 s", hl.Constant(), flat, 30),
        ("spline, U-shape", hl.BayesianSpline(), hl.UShape(), 1),
        ("Gaussian process, U-shape", hl.GaussianProcess(), hl.UShape(), 1),
        ("jump walk, news shock", hl.JumpWalk(), hl.NewsShock(), 1),
        ("mean-reverting, rough", hl.MeanReverting(), "rough", 1),
    ]:
        holds = []
        for seed in range(runs):
            events, table = record(seed, nu, 0.5, scale)
            fit = hl.fit(events, model, M=1, covariates=table)
            b, errors = np.transpose(list(fit.estimate.coefficients().values()))
            low, high = fit.branching_interval()
            holds.append([*(np.abs(b - B) < 1.96 * errors), low <= 0.5 <= high])
        print(f"{name:>34}: fast, slow, on, ratio {np.mean(holds, axis=0).round(2)}", flush=True)


def cost() -> None:
    """Ten covariates with 10,000 rows, on 100,000 events."""
    rng, end = np.random.default_rng(0), 1_100_000
    starts = np.linspace(0, end, 10_000, endpoint=False)
    table = pd.DataFrame({f"x{k}": wandering(rng, len(starts), 2**k) for k in range(10)}, starts)
    factor = np.exp(table.to_numpy() @ np.full(10, 0.1))
    u_shape = hl.UShape(window=(0, end))

    def mu(t: np.ndarray) -> np.ndarray:
        return u_shape(t) * factor[np.searchsorted(starts, t, side="right") - 1] / factor.mean()

    events = hl.simulate(mu, common.ALPHA, common.BETA, (0, end), seed=0, bound=0.13 * factor.max())
    for model in (hl.BayesianSpline(), hl.Constant()):
        plain = partial(hl.fit, events, model)
        with_them, without = common.seconds(partial(plain, covariates=table), plain, repeats=2)
        title = f"{model.name}, {len(events):,} events: ten covariates / none"
        common.report(title, with_them / without, 3, f"{with_them:.2f} s / {without:.2f} s")


def ranges(runs: int) -> None:
    rows = []
    for seed in range(runs):
        events, table = record(seed, hl.UShape(middle=0.05, edge=0.05), 0.3, 20)
        for name, covariates in {"without": None, "with": table}.items():
            low, high = hl.analyse(events, covariates=covariates).branching_range
            rows.append({"covariates": name, "holds": low <= 0.3 <= high, "width": high - low})
    print(pd.DataFrame(rows).groupby("covariates").agg({"holds": "mean", "width": "median"}))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=100, help="for each row of the coverage")
    runs = parser.parse_args().runs
    warnings.simplefilter("ignore", hl.HawkesWarning)
    cost()
    coverage(runs)
    ranges(runs // 3)
