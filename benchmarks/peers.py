"""Our time over that of the packages hawkes and tick, on the same data. Needs the bench extra.

python benchmarks/peers.py [--sizes 2000 20000 200000]

Without 200,000 events it takes a few minutes.
"""

import argparse
import warnings
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import Any

import common  # isort: skip
import Hawkes
import numpy as np
from tick.base import TimeFunction
from tick.hawkes import SimuHawkesSumExpKernels

import hawkeslab as hl

SEEDS = range(1, 6)  # how long an optimiser takes depends on the data, so add up several sets
LONG = 100_000  # from this many events on, there are fewer sets and repeats
RATES = {"U-shape": hl.UShape(), "flat": lambda t: 1 + 0 * t, "news shock": hl.NewsShock()}


def busier_day(rate: Callable[[Any], Any], n: int, seed: int) -> hl.Events:
    """About n events in one day of this shape."""
    expected = rate(np.linspace(*common.WINDOW, 10_001)).mean() * common.WINDOW[1]
    level = n * (1 - sum(common.ALPHA)) / expected
    return hl.simulate(
        lambda t: level * rate(t), common.ALPHA, common.BETA, common.WINDOW, seed=seed, unit="s"
    )


def longer_day(n: int, seed: int) -> hl.Events:
    """A U-shape at the usual rate. 200,000 events take weeks, so `analyse` looks for cycles."""
    mu, window = common.u_shape(n, longer=True)
    return hl.simulate(mu, common.ALPHA, common.BETA, window, seed=seed, unit="s")


SHAPES: dict[str, Callable[[int, int], hl.Events]] = {
    **{name: partial(busier_day, rate) for name, rate in RATES.items()},
    "long U-shape": longer_day,
}


def their_fit(events: hl.Events, baseline: str, **options: int) -> Any:
    model = Hawkes.estimator().set_kernel("exp", num_exp=2).set_baseline(baseline, **options)
    model.fit(events.times.copy(), list(events.window))
    return model


def their_simulation(mu: TimeFunction) -> int:
    process = SimuHawkesSumExpKernels(
        np.reshape(common.ALPHA, (1, 1, 2)),
        common.BETA,
        baseline=[mu],
        end_time=22200,
        seed=1,
        verbose=False,
    )
    process.simulate()
    return int(process.n_total_jumps)


def fits(n: int) -> None:
    totals, shortfall = np.zeros(6), -np.inf
    for seed in SEEDS:
        events = common.events(n, seed=seed)
        # The warm start is what a slider gives it: a fit at another V.
        earlier = hl.fit(events, hl.BayesianSpline(V=2 * hl.fit(events).V))
        totals += common.seconds(
            partial(hl.fit, events, M=2),
            partial(hl.fit, events),
            partial(hl.fit, events, start=earlier),
            partial(their_fit, events, "plinear", num_basis=13),
            partial(hl.fit, events, hl.Constant()),
            partial(their_fit, events, "const"),
        )
        shortfall = max(
            shortfall, their_fit(events, "const").L - hl.fit(events, hl.Constant()).log_likelihood
        )
    spline, plain, warm, plinear, constant, const = 1000 * totals / len(SEEDS)
    for name, ours, theirs, limit in [
        ("spline, M = 2 / plinear", spline, plinear, 0.8 if n < 10_000 else 1),
        ("spline, M left out / plinear", plain, plinear, 0.8 if n < 10_000 else 1),
        ("spline from start= / plinear", warm, plinear, 0.5),
        ("constant, full search / const", constant, const, 1),
    ]:
        common.report(
            f"n = {n:,}: {name}", ours / theirs, limit, f"{ours:.1f} ms / {theirs:.1f} ms"
        )
    common.report(f"n = {n:,}: its constant log L minus ours", shortfall, 1e-6)


def long_fits(n: int) -> None:
    totals = np.zeros(3)
    for seed in SEEDS[:3]:
        events = common.events(n, seed=seed)
        calls = partial(hl.fit, events, M=2), partial(hl.fit, events)
        totals += common.seconds(
            *calls, partial(their_fit, events, "plinear", num_basis=13), repeats=2
        )
    for name, ours in zip(["M = 2", "M left out"], totals, strict=False):
        detail = f"{ours / 3:.2f} s / {totals[2] / 3:.2f} s"
        common.report(f"n = {n:,}: spline, {name} / plinear", ours / totals[2], 0.5, detail)


def analyses(shape: str, n: int) -> float:
    """Time `analyse` and the jump walk against the peer. Returns the seconds of `analyse`."""
    is_short = n < 10_000
    seeds = SEEDS[:1] if n >= LONG else SEEDS[:3]
    totals = np.zeros(3)
    for seed in seeds:
        events = SHAPES[shape](n, seed)
        calls = [
            partial(hl.analyse, events),  # its bootstrap waits until the verdict is read
            partial(hl.fit, events, hl.JumpWalk(), M="auto"),
            partial(their_fit, events, "plinear", num_basis=13),
        ]
        if is_short:
            totals += common.seconds(*calls, repeats=3)
        else:
            totals += [common.once(call) for call in calls]
    analysis, walk, plinear = totals / len(seeds)
    for name, ours, limit in [
        ("analyse", analysis, 8 if is_short else 5),
        ('JumpWalk, M="auto"', walk, 8 if is_short else 3),
    ]:
        detail = f"{ours:.3g} s / {plinear:.3g} s"
        common.report(f"{shape}, n = {n:,}: {name} / plinear", ours / plinear, limit, detail)
    return float(analysis)


def growth(shape: str, sizes: list[int]) -> None:
    """`analyse` at each size. Ten times the events may take twelve times as long."""
    seconds = {n: analyses(shape, n) for n in sizes}
    for small, large in pairwise(sizes):
        title = f"{shape}: analyse, n = {large:,} / {small:,}"
        common.report(title, seconds[large] / seconds[small], 1.2 * large / small)


def simulation(n: int) -> None:
    mu, window = common.u_shape(n)
    grid = np.linspace(*window, 201)
    theirs = partial(their_simulation, TimeFunction((grid, mu(grid))))
    ours = partial(hl.simulate, mu, common.ALPHA, common.BETA, window, seed=1)
    our_time, their_time = common.seconds(ours, theirs, repeats=51)
    our_rate, their_rate = len(ours()) / our_time / 1e6, theirs() / their_time / 1e6
    detail = f"{our_rate:.1f} / {their_rate:.1f} million events a second"
    common.report(f"n = {n:,}: simulation / tick", their_rate / our_rate, 0.5, detail)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[2000, 20_000, 200_000])
    sizes = sorted(set(parser.parse_args().sizes))
    if not Hawkes.model.cython_import:
        raise SystemExit("hawkes is in its slow Python mode. Install Cython and a C compiler.")
    warnings.simplefilter("ignore", hl.HawkesWarning)  # a constant misfits a U-shape, and says so
    for n in sizes:
        if n >= LONG:
            long_fits(n)
        else:
            fits(n)
            simulation(n)
    hl.analyse(common.events(2000))  # a long record is timed only once, so load the code first
    for shape in SHAPES:
        growth(shape, sizes)
