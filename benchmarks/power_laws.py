"""A power-law fit against the same search with a sum over all pairs, and at 100,000 events."""

import time
import warnings

import common  # isort: skip
import numba
import numpy as np

import hawkeslab as hl
from hawkeslab.inference.fitting import estimate
from hawkeslab.model.kernels import Response
from hawkeslab.model.kernels.power_law import PowerLawTerm
from hawkeslab.model.objective import Objective
from hawkeslab.model.timeline import Timeline
from hawkeslab.numerics import Array

LAW, MAGNITUDES = hl.PowerLaw(0.03, 0.02, 1.2), np.random.default_rng(0).exponential(0.43, 5000)


@numba.njit(fastmath=True)
def pair_sums(t: Array, c: float, p: float, z: Array) -> Array:
    """A `Response`'s six rows. `z` is the log of the law's area, and its five derivatives."""
    rows = np.zeros((6, len(t) + 1))
    for i in range(len(t)):
        for j in range(i):
            log, share = np.log(t[i] - t[j] + c), c / (t[i] - t[j] + c)
            f, by_c, by_p = np.exp(-p * log - z[0]), -p * share - z[1], -log - z[2]
            rows[0, i + 1] += f
            rows[1, i + 1] += f * by_c
            rows[2, i + 1] += f * by_p
            rows[3, i + 1] += f * (by_c**2 - p * share * (1 - share) - z[3])
            rows[4, i + 1] += f * (by_c * by_p - share - z[4])
            rows[5, i + 1] += f * (by_p**2 - z[5])
    return rows


class AllPairsTerm(PowerLawTerm):
    def response(self, theta: Array, weights: Array | None = None) -> Response:
        (ratio, log_c, p), h = theta, 1e-4
        p = np.clip(p, 0.2 + h, 5 - h)
        laws = [hl.PowerLaw(1, np.exp(log_c + a), p + b) for a in (-h, 0, h) for b in (-h, 0, h)]
        area = np.log([law.area(self.window) for law in laws]).reshape(3, 3)
        by_c, by_p = np.gradient(area, h)
        K_hessian = (
            np.diff(area[:, 1], 2)[0],
            np.gradient(by_c, axis=1)[1, 1] * h,
            np.diff(area[1], 2)[0],
        )
        z = np.r_[area[1, 1], by_c[1, 1], by_p[1, 1], np.array(K_hessian) / h**2]
        rows = pair_sums(np.cumsum(self.timeline.gaps[:-1]), np.exp(log_c), p, z)
        return super().response(theta)._replace(K=ratio * rows[0], rows=rows)


class AllPairs:
    def term(self, timeline: Timeline, max_timescale: None) -> AllPairsTerm:
        return AllPairsTerm(timeline, hl.PowerLaw())


def catalogue(n: int) -> hl.Events:
    """Exactly n simulated earthquakes."""
    drawn = hl.simulate(1, window=(0, n), kernel=LAW, marks=MAGNITUDES, gamma=1, seed=1)
    return hl.Events(drawn.times[:n], (0, drawn.times[n]), marks=drawn.marks[:n])


if __name__ == "__main__":
    warnings.simplefilter("ignore", hl.HawkesWarning)
    small, large, law = catalogue(6054), catalogue(100_000), hl.PowerLaw()
    pair_sums(np.arange(3.0), 1.0, 1.0, np.zeros(6))  # compile it first
    (fast,) = common.seconds(lambda: hl.fit(small, hl.Constant(), kernel=law))
    start = time.perf_counter()
    direct = estimate(Objective(small, hl.Constant(), family=AllPairs()), 1)
    slow = time.perf_counter() - start
    common.report(
        "n = 6,054: ours / all pairs", fast / slow, 1 / 50, f"{fast:.3f} s / {slow:.1f} s"
    )
    gap = abs(direct.best.score - hl.fit(small, hl.Constant(), kernel=law).score)
    common.report("Difference in score", gap, 0.05)
    for model in hl.Constant(), hl.BayesianSpline(), hl.JumpWalk():
        for marks in False, True:
            calls = [
                lambda e=e, m=model, k=marks: hl.fit(e, m, kernel=law, marks=k)
                for e in (small, large)
            ]
            short, long = common.seconds(*calls, repeats=1)
            name = f"100,000 / 6,054: {model.name}{', marks' * marks}"
            common.report(name, long / short, 2 * 100_000 / 6054, f"{long:.2f} s / {short:.3f} s")
