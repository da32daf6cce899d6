"""Does the search find what 100 random starts find? python benchmarks/optima.py [PATH OPEN CLOSE]

With no arguments it uses every sixth day of the synthetic stand-in.
"""

import sys

import common  # noqa: F401  # isort: skip
import numpy as np

import hawkeslab as hl
from hawkeslab.inference.search import Search
from hawkeslab.market import DATES
from hawkeslab.model.objective import Objective
from hawkeslab.studies.records import MODELS


def random_best(search: Search, M: int, rng: np.random.Generator) -> float:
    """The best real optimum that runs from random starts reach."""
    best, objective = -np.inf, search.objective
    kernel = objective.kernel
    for attempt in range(100):
        *alpha, share = rng.dirichlet(np.full(M + 1, 2))
        log_beta = rng.uniform(kernel.slowest, 5 if attempt % 4 else kernel.fastest, M)
        own = objective.background.guess(share, np.exp(rng.uniform(1, 11)))
        point, converged = search.maximise((np.r_[alpha, log_beta, own], None), search.plan.roughly)
        if converged and point.value > best + 0.01:
            point, converged = search.finish(point.x, point)
            best = point.value if converged else best
    return best


if __name__ == "__main__":
    path, *hours = sys.argv[1:] or [""]
    sessions = hl.read_sessions(path, hours=hours) if path else hl.stand_in(DATES[::6])
    rng = np.random.default_rng(0)
    for name, model in MODELS.items():
        gaps = []
        for session in sessions:
            search = Search(Objective(session.events, model))
            found = [ends[0].point.value for ends in search.nested_fits(4)]
            gaps.append([random_best(search, M, rng) - found[M - 1] for M in (1, 2, 3, 4)])
        missed, worst = (np.array(gaps) > 0.1).sum(axis=0), np.max(gaps, axis=0).clip(0).round(2)
        print(
            f"{name:<9} of {len(sessions)} days, missed at M = 1..4: {missed}, by at most {worst}"
        )
