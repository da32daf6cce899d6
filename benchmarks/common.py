"""What the benchmarks share. Import it first: it limits every library to one thread."""

import os

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[variable] = "1"

import statistics  # noqa: E402
import time  # noqa: E402
from collections.abc import Callable  # noqa: E402

import hawkeslab as hl  # noqa: E402

ALPHA, BETA, WINDOW = [0.25, 0.16], [2.0, 0.1], (0, 22200)


def u_shape(n: int, *, longer: bool = False) -> tuple[hl.UShape, tuple[float, float]]:
    """A background and window that give about n events: a busier day, or a longer one."""
    scale = n / 2007  # the default U-shape's expected count
    if longer:
        return hl.UShape(window=(0, 22200 * scale)), (0, 22200 * scale)
    return hl.UShape(middle=0.02 * scale, edge=0.12 * scale), WINDOW


def events(n: int, *, seed: int = 1, longer: bool = False) -> hl.Events:
    """About n events of the U-shape."""
    mu, window = u_shape(n, longer=longer)
    return hl.simulate(mu, ALPHA, BETA, window, seed=seed)


def once(call: Callable[[], object]) -> float:
    """The time of one call."""
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def seconds(*calls: Callable[[], object], repeats: int = 7) -> list[float]:
    """The median time of each call, after a warm-up. They take turns, so noise hits all alike."""
    times: list[list[float]] = [[] for _ in calls]
    for _ in range(repeats + 1):
        for call, record in zip(calls, times, strict=True):
            start = time.perf_counter()
            call()
            record.append(time.perf_counter() - start)
    return [statistics.median(record[1:]) for record in times]


def report(what: str, value: float, limit: float, detail: str = "") -> None:
    """One line: the figure, its target, and whether it is met."""
    verdict = "ok" if value <= limit else "MISSED"
    print(f"{what:<56}{value:>9.3g}  (at most {limit:g}) {verdict:<7}{detail}", flush=True)
