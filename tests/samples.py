"""The simulated data and the models that many tests share."""

import json
from functools import cache

import numpy as np

import hawkeslab as hl
from hawkeslab.inference.fitting import nested_fits, objective_of
from hawkeslab.results.fit import quiet_fit

ALPHA, BETA, WINDOW = [0.25, 0.16], [2.0, 0.1], (0, 22200)
TRUTHS = {
    "flat": hl.UShape(middle=0.05, edge=0.05),
    "u_shape": hl.UShape(),
    "news_shock": hl.NewsShock(),
}
MODELS = {
    "spline": hl.BayesianSpline(),
    "walk": hl.JumpWalk(),
    "smooth": hl.GaussianProcess(),
    "reverting": hl.MeanReverting(),
    "switching": hl.MeanReverting(switching=True),
    "linear": hl.PiecewiseLinear(1800),
    "constant": hl.Constant(),
}
REVERTING = ["reverting", "switching"]
CASES = [*TRUTHS, "gold_20131007", "gold_20131008", "gold_20131009"]


def day(truth="u_shape", seed=1):
    return hl.simulate(TRUTHS[truth], ALPHA, BETA, WINDOW, seed=seed)


def rough(seed, *, switching=False, alpha=0.0, sigma=0.8, memory=10.0, length=2500):
    """Events whose log rate has this deviation and memory about 0, and that rate as a function."""
    rng = np.random.default_rng(seed)
    kept = np.exp(-0.1 / memory)  # after a tenth of a unit of time
    z = [rng.choice([-1.0, 1.0]) if switching else rng.normal()]
    for _ in range(10 * length):
        if switching:
            z.append(z[-1] if rng.random() < (1 + kept) / 2 else -z[-1])
        else:
            z.append(kept * z[-1] + np.sqrt(1 - kept**2) * rng.normal())
    levels = np.exp(sigma * np.array(z))

    def rate(t):
        return np.interp(t, np.arange(len(levels)) / 10, levels)

    return hl.simulate(rate, alpha, 20, (0, length), seed=rng), rate


@cache
def fitted(model="spline", truth="u_shape", M=2):
    return quiet_fit(day(truth), MODELS[model], M=M)


def fit_orders(events, model, M):
    return [hl.Fit(estimate) for estimate in nested_fits(objective_of(events, model, None), M)]


def case(shared, name):
    """A third-party case: its events, and its reference values."""
    reference = json.loads((shared / "cases" / "reference.json").read_text(encoding="utf-8"))[name]
    return hl.Events(np.loadtxt(shared / "cases" / f"{name}.txt"), WINDOW), reference
