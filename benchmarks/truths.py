"""Simulated days whose branching ratio is known: a fixed grid, and random ones of many kinds."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.signal import lfilter

import hawkeslab as hl

T = 22200.0
Rate = Callable[[Any], Any]


def shock(time: float, height: float, decay: float) -> Rate:
    return hl.NewsShock(time=time, base=0, height=height, decay=decay)


def three_shocks(t: Any) -> Any:
    shocks = shock(3000, 0.5, 200), shock(9000, 1, 100), shock(17000, 0.3, 900)
    return hl.UShape()(t) + sum(one(t) for one in shocks)


def sine(t: Any) -> Any:
    """Seven waves, which only the Gaussian process can tell from a slow kernel."""
    return 0.1 * (1 + 0.8 * np.sin(t / 500))


BACKGROUNDS: dict[str, Rate] = {
    "flat": lambda t: 0.05 + 0 * t,
    "U-shape": hl.UShape(),
    "news shock": hl.NewsShock(),
    "three shocks": three_shocks,
    "step": lambda t: np.where((t > 8000) & (t < 14000), 0.15, 0.025),
    "opening rush": lambda t: 0.03 + 0.4 * np.exp(-t / 900),
}
KERNELS = {  # alpha, beta, and a factor on the background
    "none": ([0.0], [1.0], 1.0),
    "one": ([0.5], [1.0], 1.0),
    "two": ([0.25, 0.16], [2.0, 0.1], 1.0),
    "slow": ([0.3, 0.3], [1.0, 1 / 60], 1.0),
    "strong": ([0.5, 0.35], [2.0, 0.1], 0.3),
}


class Day(NamedTuple):
    background: str
    kernel: str
    ratio: float
    events: hl.Events


def grid_day(background: str, kernel: str, seed: int) -> Day:
    """One day of one cell of the grid."""
    mu, (alpha, beta, factor) = BACKGROUNDS[background], KERNELS[kernel]
    rng = np.random.default_rng([seed, *f"{background} {kernel}".encode()])
    events = hl.simulate(lambda t: factor * mu(t), alpha, beta, (0, T), seed=rng)
    return Day(background, kernel, sum(alpha), events)


def random_shape(rng: np.random.Generator) -> tuple[str, Rate]:
    """A background on (0, 1), of a random kind with random features."""

    def between(low: float, high: float, count: int | None = None) -> Any:
        return np.exp(rng.uniform(np.log(low), np.log(high), count))

    count, depth, decay = rng.integers(1, 5), between(1, 8), between(0.02, 0.2)
    news = [
        shock(rng.uniform(0.05, 0.9), between(3, 50), between(0.003, 0.05)) for _ in range(count)
    ]
    edges, levels = np.sort(rng.random(count)), between(1, 10, count + 1)
    waves = np.c_[rng.normal(0, 0.3, 4), between(0.15, 1.5, 4), rng.uniform(0, 7, 4)]

    def drift(t: Any) -> Any:
        return np.exp(sum(a * np.sin(2 * np.pi * t / period + at) for a, period, at in waves))

    shapes: dict[str, Rate] = {
        "flat": lambda t: 1 + 0 * t,
        "bowl": lambda t: 1 + depth * (2 * t - 1) ** 2,
        "drift": drift,
        "shocks": lambda t: 1 + sum(one(t) for one in news),
        "drift and shocks": lambda t: drift(t) + sum(one(t) for one in news),
        "steps": lambda t: levels[np.searchsorted(edges, t)],
        "decay": lambda t: 1 + 2 * depth * np.exp(-t / decay),
    }
    name = str(rng.choice(list(shapes)))
    return name, shapes[name]


def random_day(seed: int) -> Day:
    """1,000 to 8,000 events in any unit. Up to three time scales, from 0.01 to 20 mean gaps."""
    rng = np.random.default_rng([seed, 1])
    (name, shape), size = random_shape(rng), rng.choice([0, 1, 2, 3], p=[0.2, 0.35, 0.35, 0.1])
    n, length = 1000 * 8 ** rng.random(), 10 ** rng.uniform(-1, 7)
    ratio = rng.uniform(0.15, 0.85) if size else 0.0
    alpha = ratio * rng.dirichlet(np.full(max(size, 1), 4))
    beta = n / length / np.exp(rng.uniform(np.log(0.01), np.log(20), len(alpha)))
    level = n * (1 - ratio) / length / shape(np.linspace(0, 1, 10_001)).mean()
    events = hl.simulate(lambda t: level * shape(t / length), alpha, beta, (0, length), seed=rng)
    return Day(name, f"{size} exponentials", ratio, events)


def _between(rng: np.random.Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def _drift(rng: np.random.Generator) -> Rate:
    """One or two slow waves on (0, 1)."""
    depth, waves, phase = rng.uniform(0.4, 1), rng.uniform(0.4, 1.5), rng.uniform(0, 7)
    return lambda t: np.exp(depth * np.sin(2 * np.pi * waves * t + phase))


def _swing(rng: np.random.Generator) -> Rate:
    depth, waves, phase = rng.uniform(0.3, 0.9), rng.uniform(4, 14), rng.uniform(0, 7)
    return lambda t: 1 + depth * np.sin(2 * np.pi * waves * t + phase)


def _log_gaussian(rng: np.random.Generator, memories: float, spread: float) -> Rate:
    """An Ornstein-Uhlenbeck log rate on (0, 1), which forgets this many times."""
    kept = np.exp(-memories / 4000)
    steps = rng.normal(0, spread, 4001) * np.r_[1, np.full(4000, np.sqrt(1 - kept**2))]
    levels = np.exp(lfilter([1], [1, -kept], steps))
    return lambda t: np.interp(t, np.linspace(0, 1, 4001), levels)


def _switching(rng: np.random.Generator, memories: float) -> Rate:
    """A rate on (0, 1) that moves at random between two levels, and forgets this many times.

    It spends a quarter to three quarters of its time at the upper level.
    """
    busy = rng.uniform(0.25, 0.75)
    redraws = np.sort(rng.random(rng.poisson(memories)))
    levels = np.where(rng.random(len(redraws) + 1) < busy, _between(rng, 2.5, 8), 1.0)
    return lambda t: levels[np.searchsorted(redraws, t)]


def _cascade(
    rng: np.random.Generator, roots: Any, ratio: float, scale: float, end: float
) -> hl.Events:
    """Each event triggers others after a gamma-distributed delay, whose mean is `scale`."""
    shape, generations = rng.uniform(2, 5), [roots]
    while len(generations[-1]):
        parents = np.repeat(generations[-1], rng.poisson(ratio, len(generations[-1])))
        children = parents + rng.gamma(shape, scale / shape, len(parents))
        generations.append(children[children < end])
    return hl.Events(np.concatenate(generations), (0, end))


def _catalogue(rng: np.random.Generator, n: float) -> Day:
    """ETAS, with Gutenberg-Richter magnitudes. Its ratio is that of the magnitudes drawn."""
    c, p, gamma = _between(rng, 0.003, 0.1), rng.uniform(1.1, 1.5), rng.uniform(0.8, 1.8)
    ratio, marks = rng.uniform(0.3, 0.8), 3 + np.minimum(rng.exponential(1 / 2.3, 5000), 4)
    area = ratio / np.exp(gamma * (marks - marks.min())).mean()
    law = hl.PowerLaw(area / hl.PowerLaw(1, c, p).area(n), c, p)
    events = hl.simulate(1 - ratio, window=(0, n), kernel=law, marks=marks, gamma=gamma, seed=rng)
    ratio = area * np.exp(gamma * (events.marks - marks.min())).mean()
    return Day("ETAS with marks", "", float(ratio), events)


KINDS = ["textbook", "near critical", "slow kernel", "swing", "small", "small, drifting"]
KINDS += ["wander", "rough", "switching", "delayed", "ETAS with marks"]


def record(kind: str, seed: int) -> Day:
    """A record that is no trading day. Time counts in expected mean gaps."""
    rng = np.random.default_rng([seed, *kind.encode()])
    n, shape = _between(rng, 1000, 5000), BACKGROUNDS["flat"]
    ratio, scale = rng.choice([0, rng.uniform(0.2, 0.6)]), _between(rng, 0.02, 0.5)
    if kind == "ETAS with marks":
        return _catalogue(rng, n)
    if kind == "textbook":  # as μ = 1, α = 0.9, β = 2, T = 200 is: 2,000 events and 5 gaps
        n, ratio = _between(rng, 500, 3000), rng.uniform(0.5, 0.9)
        scale = _between(rng, 0.3, 1) / (1 - ratio)
    elif kind == "near critical":
        ratio, scale = rng.uniform(0.85, 0.97), _between(rng, 1, 20)
    elif kind == "slow kernel":
        ratio, scale = rng.uniform(0.4, 0.8), _between(rng, 3, 20)
    elif kind == "swing":
        shape = _swing(rng)
    elif kind == "small":
        n, ratio, scale = _between(rng, 80, 400), rng.uniform(0.2, 0.8), _between(rng, 0.1, 2)
    elif kind == "small, drifting":
        n, ratio, shape = _between(rng, 80, 400), 0.0, _drift(rng)
    elif kind == "wander":
        shape = _log_gaussian(rng, n / _between(rng, 20, 200), rng.uniform(0.3, 0.8))
    elif kind == "rough":
        shape = _log_gaussian(rng, n / _between(rng, 5, 20), rng.uniform(0.5, 1))
    elif kind == "switching":
        shape = _switching(rng, n / _between(rng, 5, 20))
    elif kind == "delayed":
        ratio, scale, shape = rng.uniform(0.3, 0.7), _between(rng, 0.2, 3), _drift(rng)
    level = (1 - ratio) / shape(np.linspace(0, 1, 10_001)).mean()
    alpha = 0.0 if kind == "delayed" else ratio
    events = hl.simulate(lambda t: level * shape(t / n), alpha, 1 / scale, (0, n), seed=rng)
    if kind == "delayed":
        events = _cascade(rng, events.times, ratio, scale, n)
    return Day(kind, "", float(ratio), events)


def power_law_day(seed: int) -> Day:
    """A background of the grid, under a power law with p from 1.1 to 2."""
    rng = np.random.default_rng([seed, 2])
    name, ratio = str(rng.choice(list(BACKGROUNDS))), rng.uniform(0.3, 0.85)
    c, p, level = 10 ** rng.uniform(-1.5, 0.5), rng.uniform(1.1, 2), 1.5 * (1 - ratio)
    law = hl.PowerLaw(ratio / hl.PowerLaw(1, c, p).area(T), c, p)
    events = hl.simulate(
        lambda t: level * BACKGROUNDS[name](t), window=(0, T), kernel=law, seed=rng
    )
    return Day(name, "power law", ratio, events)
