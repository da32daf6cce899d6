"""Time and memory at a million events, the time to a first fit, and the tracker's speed."""

import os
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from unittest import mock

import common  # isort: skip
import numpy as np
from scipy.signal import lfilter

import hawkeslab as hl

FIRST_FIT = """
import hawkeslab as hl
hl.fit(hl.simulate(hl.UShape(), [0.25, 0.16], [2, 0.1], (0, 22200), seed=1))
"""
ALONE = """
import common, os, resource, time, hawkeslab as hl
os.environ["OMP_NUM_THREADS"] = "2"
mu, window = common.u_shape({n}, longer=True)
events = hl.simulate(mu, common.ALPHA, common.BETA, window, seed=1, unit="s")
start = time.process_time()
fit = {call}
assert abs(fit.branching_ratio - sum(common.ALPHA)) < 0.02, fit
print(time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


def rough(n: int) -> hl.Events:
    """About n events, on a background that forgets in about a dozen gaps."""
    grid = np.linspace(0, 10 * n, n // 4)
    levels = lfilter([1], [1, -0.7], np.random.default_rng(0).normal(0, 0.5, len(grid)))

    def mu(t: np.ndarray) -> np.ndarray:
        return 0.05 * np.exp(np.interp(t, grid, levels))

    return hl.simulate(mu, 0.4, 2, (0, 10 * n), seed=0, bound=0.0501 * np.exp(levels.max()))


def on_two_threads(call: Callable[[], hl.Fit]) -> hl.Fit:
    with mock.patch.dict(os.environ, OMP_NUM_THREADS="2"):
        return call()


def alone(n: int, call: str) -> tuple[float, float]:
    """The processor's seconds and the peak megabytes of one call, in its own process."""
    code = ALONE.format(n=n, call=call)
    output = subprocess.check_output([sys.executable, "-c", code], cwd=Path(__file__).parent)
    seconds, peak = map(float, output.split())
    return seconds, peak / (1e6 if sys.platform == "darwin" else 1e3)


def analysis(n: int) -> None:
    """`analyse` on a long record, whose known unit makes it look for cycles too."""
    seconds, peak = alone(n, "hl.analyse(events)")
    detail = f"{seconds:.0f} s of processor time"
    common.report(f"analyse: peak memory at {n:,} events, MB", peak, 1500, detail)


if __name__ == "__main__":
    warnings.simplefilter("ignore", hl.HawkesWarning)
    # These come first, because a new process inherits the peak memory of the one that starts it.
    if sys.platform != "win32":
        _, peak = alone(1_000_000, "hl.fit(events)")
        common.report("spline: peak memory at a million events, MB", peak, 1000)
        walk = 'hl.fit(events, hl.JumpWalk(), M="auto")'
        (a, _), (b, peak) = (alone(n, walk) for n in (250_000, 1_000_000))
        detail = f"{b:.0f} s / {a:.0f} s of processor time"
        common.report("JumpWalk: a million events / 250,000", b / a, 6, detail)
        common.report("JumpWalk: peak memory, MB", peak, 1000)
        analysis(1_000_000)

    for longer, name in [(True, "longer"), (False, "busier")]:
        small, large = (common.events(n, longer=longer) for n in (100_000, 1_000_000))
        a, b = common.seconds(partial(hl.fit, small), partial(hl.fit, large), repeats=1)
        common.report(
            f"a million events / 100,000: a {name} day", b / a, 15, f"{b:.2f} s / {a:.2f} s"
        )
        fit = hl.fit(large, M=2)
        earlier = hl.fit(large, hl.BayesianSpline(V=2 * fit.V), M=2, start=fit)
        search = partial(hl.fit, large, M=2)
        one, two, warm = common.seconds(
            search, partial(on_two_threads, search), partial(search, start=earlier), repeats=1
        )
        common.report("  its search / one warm run", one / warm, 8, f"{one:.2f} s / {warm:.2f} s")
        common.report("  two threads / one", two / one, 0.65, f"{two:.2f} s / {one:.2f} s")
        common.report(
            "  their difference in score", abs(on_two_threads(search).score - fit.score), 0
        )

    reverting = partial(hl.fit, background=hl.MeanReverting())
    for name, small, large in [
        ("rough rate", rough(20_000), rough(200_000)),
        ("U-shape", common.events(50_000, longer=True), common.events(200_000, longer=True)),
    ]:
        a, b = common.seconds(partial(reverting, small), partial(reverting, large), repeats=1)
        title = f"MeanReverting on a {name}: {len(large):,} events / {len(small):,}"
        common.report(title, b / a, 1.5 * len(large) / len(small), f"{b:.1f} s / {a:.1f} s")

    day = common.events(18_000)
    (taken,) = common.seconds(partial(hl.track, day, hl.fit(day, hl.BayesianSpline(V=75))))
    common.report("tracking, microseconds an event", 1e6 * taken / len(day), 20)

    with tempfile.TemporaryDirectory() as cache:
        command = [sys.executable, "-c", FIRST_FIT]
        run = partial(
            subprocess.run, command, env=os.environ | {"NUMBA_CACHE_DIR": cache}, check=True
        )
        common.report("first fit ever, with the compile, s", common.once(run), 30)
        common.report("first fit of a new process, s", *common.seconds(run, repeats=3), 2)
