"""The keys to the lesson "Causes and forecasts"."""

from functools import cache

import numpy as np

import hawkeslab as hl

from ..numerics import Array
from ..widgets import Key

_AGES = np.array([1.0, 0.5])  # of the first two events, at the time of the third
_KERNELS = 0.5 * 2 * np.exp(-2 * _AGES)


def _background_share(excitation: float) -> float:
    return 0.1 / (0.1 + excitation)


third_is_immigrant = Key(
    _background_share(_KERNELS.sum()),
    relative=0.03,
    hint="The probability is the background's share of the intensity at 1 s.",
    mistakes={
        "A kernel starts at the height αβ, and not at α.": _background_share(_KERNELS.sum() / 2),
        "That is the probability that it was triggered.": 1 - _background_share(_KERNELS.sum()),
        "The intensity includes the background too.": 0.1 / _KERNELS.sum(),
        "Both earlier events add to the intensity.": _background_share(_KERNELS[1]),
        "An event cannot trigger itself, so leave out its own kernel.": (
            _background_share(_KERNELS.sum() + 1)
        ),
        "β is a rate, so the kernel decays as exp(−βs), and not as exp(−s/β).": (
            _background_share(np.exp(-_AGES / 2).sum())
        ),
    },
)

effect_of_one_event = Key(
    [0.8 / (1 - 0.8), 1 / (0.5 * (1 - 0.8))],
    names=["the number of extra events", "the time"],
    hint="One event raises the intensity by αβ. The lesson's equation says how that rise decays.",
    mistakes={
        "Children have children. Count them too, and the time that they take.": [0.8, 2],
        "The time is right. Count only the descendants, without the added event.": [5, 10],
        "The time is right. Count the later generations too.": [0.8, 10],
        "The count is right. But a cluster lasts longer than one kernel.": [4, 2],
        "The count is right. β(1 − α) is a rate, and the time is one over it.": [4, 0.1],
        "Those are the right numbers, in the wrong order.": [10, 4],
    },
)


def _simulated_times() -> Array:
    """The lesson's day, from the same seed."""
    rng = np.random.default_rng(1)
    immigrants = hl.simulate(hl.NewsShock(), alpha=0, beta=1, window=(0, 22200), seed=rng).times
    births = list(immigrants)
    for time in births:  # the list grows during the loop
        children = time + rng.exponential(1.0, size=rng.poisson(0.5))
        births.extend(children[children < 22200])
    return np.sort(births)


@cache
def _coverage_and_width() -> tuple[float, float]:
    times = _simulated_times()
    hits = []
    widths = []
    for moment in range(4000, 10000, 150):
        past = hl.Events(times[times <= moment], window=(0, moment))
        forecast = hl.fit(past, M=1, max_timescale=60).forecast(150, seed=0)
        low, high = forecast.interval(level=0.9)
        count = np.sum((times > moment) & (times <= moment + 150))
        hits.append(low <= count <= high)
        widths.append(high - low)
    return float(np.mean(hits)), float(np.mean(widths))


def _scaled(coverage_factor: float, width_factor: float) -> tuple[float, float]:
    coverage, width = _coverage_and_width()
    return coverage_factor * coverage, width_factor * width


coverage_and_width = Key(
    _coverage_and_width,
    relative=0.02,  # one hit more or less changes the coverage by more than this
    names=["the coverage", "the width"],
    hint="A hit is low ≤ count ≤ high, for the count in the next 150 s. The width is high − low.",
    mistakes={
        "No interval holds your count. Count only the events of the next 150 s.": (
            lambda: _scaled(0, 1)
        ),
        "Those are sums over the 40 forecasts. Give the means.": lambda: _scaled(40, 40),
        "Give the coverage as a share, and not as a percentage.": lambda: _scaled(100, 1),
        "The width is high − low, and not low − high.": lambda: _scaled(1, -1),
        "Those are the right numbers, in the wrong order.": lambda: _coverage_and_width()[::-1],
    },
)
