"""One kernel for several records: python benchmarks/records.py [--draws 20] [--kinds rough ...]

Pooling removes noise and multiplies bias. The range of `analyse` should hold the truth in at least
90% of the draws of each kind, and the time should be that of one record with as many events.
"""

import argparse
import warnings
from collections.abc import Callable

import common  # isort: skip
import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.signal import lfilter

import hawkeslab as hl

DAYS = 58
LENGTH = 600  # Time counts in mean gaps, so this is also the usual number of events in a day.
GRID = np.linspace(0, LENGTH, 4 * LENGTH + 1)
STEP = GRID[1]

Shape = Callable[[np.random.Generator], np.ndarray]


def rough(rng: np.random.Generator, spread: float = 0.75, memory: float = 10) -> np.ndarray:
    """An Ornstein-Uhlenbeck log rate."""
    kept = np.exp(-STEP / memory)
    shocks = rng.normal(0, spread, len(GRID))
    shocks[1:] *= np.sqrt(1 - kept**2)
    return np.exp(lfilter([1], [1, -kept], shocks) - spread**2 / 2)


def smoother(rng: np.random.Generator, spread: float = 0.75, memory: float = 10) -> np.ndarray:
    """A Gaussian log rate whose correlation is exp(−lag² / (2 memory²))."""
    width = memory / np.sqrt(2) / STEP
    noise = gaussian_filter1d(rng.normal(size=len(GRID)), width, mode="wrap")
    return np.exp(spread * noise * np.sqrt(2 * np.sqrt(np.pi) * width) - spread**2 / 2)


def uneven(rng: np.random.Generator) -> np.ndarray:
    """A rough rate with another spread and memory on each day."""
    return rough(rng, spread=rng.uniform(0.5, 1), memory=5 * 4 ** rng.random())


def bowl(rng: np.random.Generator) -> np.ndarray:
    return (1 + 5 * (2 * GRID / LENGTH - 1) ** 2) * 3 / 8


def decay(rng: np.random.Generator) -> np.ndarray:
    return (1 + 10 * np.exp(-10 * GRID / LENGTH)) / 2


def level(rng: np.random.Generator) -> np.ndarray:
    return np.full(len(GRID), rng.lognormal(-0.5, 1))


def flat(rng: np.random.Generator) -> np.ndarray:
    return np.ones(len(GRID))


# The background, the ratio, the kernel's time scale, and the number and length of the records.
KINDS: dict[str, tuple[Shape, float, float, int, float]] = {
    "rough": (rough, 0.0, 1, DAYS, LENGTH),
    "smoother": (smoother, 0.0, 1, DAYS, LENGTH),
    "uneven": (uneven, 0.0, 1, DAYS, LENGTH),
    "mildly-rough": (lambda rng: rough(rng, 0.4, 20), 0.4, 0.2, DAYS, LENGTH),
    "slow-kernel": (bowl, 0.6, 5, DAYS, LENGTH),
    "levels": (level, 0.0, 1, DAYS, LENGTH),
    "bowls": (bowl, 0.0, 1, DAYS, LENGTH),
    "decays": (decay, 0.0, 1, DAYS, LENGTH),
    "short": (flat, 0.5, 0.5, 1000, 10),
    "short-levels": (level, 0.0, 1, 1000, 10),
    "short-levels-triggered": (level, 0.5, 0.5, 1000, 10),
    "short-no-windows": (flat, 0.5, 0.5, 1000, 10),
    "short-no-windows-or-triggering": (flat, 0.0, 1, 1000, 10),
}


def records_of(kind: str, seed: int) -> list[hl.Events]:
    shape, ratio, scale, count, length = KINDS[kind]
    rng = np.random.default_rng([seed, *kind.encode()])

    def one_record() -> hl.Events:
        mu = (1 - ratio) * shape(rng)
        # The rate is constant within each step, so the background's events can be drawn exactly.
        counts = rng.poisson(mu[:-1] * STEP * (GRID[:-1] < length))
        generations = [np.repeat(GRID[:-1], counts) + STEP * rng.random(counts.sum())]
        while len(generations[-1]):
            parents = np.repeat(generations[-1], rng.poisson(ratio, len(generations[-1])))
            children = parents + rng.exponential(scale, len(parents))
            generations.append(children[children < length])
        return hl.Events.unchecked(np.sort(np.concatenate(generations)), (0, length), "")

    records = [one_record() for _ in range(count)]
    if "no-windows" in kind:
        return [hl.Events(one.times) for one in records if len(one) > 1]
    return records


def coverage(kind: str, draws: int) -> None:
    truth = KINDS[kind][1]
    results = [hl.analyse(records_of(kind, seed)) for seed in range(draws)]
    lows, highs = np.transpose([result.branching_range for result in results])
    ratio = np.median([result.branching_ratio for result in results])
    misses = np.mean((truth < lows) | (truth > highs))
    detail = (
        f"truth {truth}, medians: {ratio:.2f} ({np.median(lows):.2f} to {np.median(highs):.2f})"
    )
    common.report(f"{kind}: share of {draws} ranges that miss", misses, 0.1, detail)


def speed(count: int, length: float) -> None:
    records = [hl.simulate(0.5, 0.5, 2, (0, length), seed=seed) for seed in range(count)]
    events = sum(len(one) for one in records)
    single = hl.simulate(0.5, 0.5, 2, (0, events), seed=0)
    for call in (hl.fit, hl.analyse):
        several, one = common.seconds(
            lambda call=call: call(records), lambda call=call: call(single), repeats=1
        )
        what = f"{call.__name__}: {count} records over one, in time"
        common.report(what, several / one, 3, f"{events:,} events, {several:.2f} s")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=20, help="of each kind")
    parser.add_argument("--kinds", nargs="*", default=[*KINDS, "speed"])
    options = parser.parse_args()
    warnings.simplefilter("ignore", hl.HawkesWarning)
    for name in options.kinds:
        if name == "speed":
            speed(DAYS, LENGTH)
            speed(1000, 10)
        else:
            coverage(name, options.draws)
