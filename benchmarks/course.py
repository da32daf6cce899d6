"""The waits that a reader meets: a slider move, and the study of the stand-in on two cores."""

import time
import warnings

import common  # isort: skip
import numpy as np

import hawkeslab as hl


def slider_moves(n: int, limit: float, slowest_limit: float) -> None:
    explorer, times = hl.explore(common.events(n)), []
    V, m, M = (explorer.controls[name] for name in ("V", "m", "M"))
    moves = [(V, value) for value in np.geomspace(1, 1e9, 19)] + [(V, 1000)]
    moves += [(m, int(value)) for value in np.linspace(m.min, m.max, 10)] + [(m, m.value)]
    for control, value in [*moves, (M, 1), (M, 3), (M, 4), (M, 2)]:
        start = time.perf_counter()
        control.value = value
        times.append(1000 * (time.perf_counter() - start))
    slowest = f"move {np.argmax(times)}"
    common.report(f"n = {n:,}: median slider move, ms", np.median(times), limit)
    common.report("  the slowest move, ms", max(times), slowest_limit, slowest)
    common.report("  the slowest / the median", max(times) / np.median(times), 4)


if __name__ == "__main__":
    warnings.simplefilter("ignore", hl.HawkesWarning)
    slider_moves(2000, 100, 100)
    slider_moves(18000, 300, 1200)
    sessions, start = hl.stand_in(), time.perf_counter()
    study = hl.study(sessions, n_jobs=2, other_k=(), cache=False, progress=False)
    common.report(
        f"the {len(study.fits):,} fits of Tables I and II, s", time.perf_counter() - start, 90
    )
