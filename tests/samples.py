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
CASES = [*TRUTHS, "gold_20131007", "gold_20131008", "gold_20131009"]


def day(truth="u_shape", seed=1):
    return hl.simulate(TRUTHS[truth], ALPHA, BETA, WINDOW, seed=seed)


@cache
def fitted(model="spline", truth="u_shape", M=2):
    return quiet_fit(day(truth), MODELS[model], M=M)


def fit_orders(events, model, M):
    return [hl.Fit(estimate) for estimate in nested_fits(objective_of(events, model, None), M)]


def case(shared, name):
    """A third-party case: its events, and its reference values."""
    reference = json.loads((shared / "cases" / "reference.json").read_text(encoding="utf-8"))[name]
    return hl.Events(np.loadtxt(shared / "cases" / f"{name}.txt"), WINDOW), reference
