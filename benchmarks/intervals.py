"""How often 95% bands and branching intervals hold the truth, over 200 simulations a row."""

import warnings

import common  # isort: skip
import numpy as np
import pandas as pd

import hawkeslab as hl

RUNS = 200
TRUTHS = {
    "flat": hl.UShape(middle=0.05, edge=0.05),
    "U-shape": hl.UShape(),
    "news shock": hl.NewsShock(),
}
MODELS = {
    "spline": hl.BayesianSpline(),
    "jump walk": hl.JumpWalk(),
    "Gaussian process": hl.GaussianProcess(),
    "mean-reverting": hl.MeanReverting(),
    "linear, 30 min": hl.PiecewiseLinear(1800),
    "constant": hl.Constant(),
}

if __name__ == "__main__":
    warnings.simplefilter("ignore", hl.HawkesWarning)  # they are counted instead
    t, rows = np.linspace(*common.WINDOW, 500), []
    for truth, mu in TRUTHS.items():
        for seed in range(RUNS):
            events = hl.simulate(mu, common.ALPHA, common.BETA, common.WINDOW, seed=seed)
            for name, model in MODELS.items():
                fit = hl.fit(events, model, M=2)
                (low, high), (least, most) = fit.band(t), fit.branching_interval()
                rows.append(
                    {
                        "model": name,
                        "truth": truth,
                        "band covers": np.mean((low <= mu(t)) & (mu(t) <= high)),
                        "interval covers": least <= sum(common.ALPHA) <= most,
                        "mean ratio": fit.branching_ratio,
                        "warned": bool(fit.warnings),
                    }
                )
    print(
        pd.DataFrame(rows).groupby(["model", "truth"], sort=False).mean().loc[list(MODELS)].round(3)
    )
