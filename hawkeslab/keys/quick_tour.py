"""The keys to the exercises of "Quick tour"."""

from functools import cache

import numpy as np

import hawkeslab as hl

from ..numerics import Array
from ..widgets import Key

WINDOW = (0, 22200)


def _day(alpha: float) -> hl.Events:
    """The lesson's day has α = 0.5, and the calm one has α = 0."""
    return hl.simulate(hl.NewsShock(), alpha=alpha, beta=1, window=WINDOW, seed=2, unit="s")


@cache
def _calm_ratios() -> list[float]:
    calm = _day(alpha=0)
    moving = hl.fit(calm, M=1, max_timescale=10)
    constant = hl.fit(calm, hl.Constant(), M=1, max_timescale=10)
    return [moving.branching_ratio, constant.branching_ratio]


@cache
def _background_each_second() -> Array:
    fit = hl.fit(_day(alpha=0.5), M=1)
    return fit.background(np.arange(*WINDOW))


@cache
def _fast_and_slow() -> list[float]:
    return list(hl.fit(_day(alpha=0.5), M=2).alpha)


branching_ratio = Key(
    1.5 * 0.2,
    hint="The branching ratio is the kernel's area. Find β from the time scale first.",
    mistakes={
        "That is the kernel's height, αβ. The branching ratio is α alone.": 1.5,
        "The time scale is 1/β, so β is not 0.2.": 1.5 / 0.2,
    },
)

no_triggering = Key(
    _calm_ratios,
    names=["moving", "constant"],
    within=0.01,
    hint="Fit `calm` with M=1 and max_timescale=10, and take each fit's branching_ratio.",
    mistakes={"The two numbers are right, but their order is wrong.": lambda: _calm_ratios()[::-1]},
)

peak = Key(
    lambda: _background_each_second().argmax(),
    relative=0.001,
    hint="fit.background(seconds) gives one rate for each second. Where is the largest?",
    mistakes={
        "That is the height of the peak. Give its time.": lambda: _background_each_second().max(),
        "That is the time of the news. The estimate has its peak at another time.": 11100,
    },
)

two_components = Key(
    _fast_and_slow,
    names=["believed", "doubted"],
    within=0.02,
    hint="Compare each time scale with the length of the day. Which one could be a background?",
    mistakes={
        "That trusts both components. Read the first warning again.": (
            lambda: [sum(_fast_and_slow()), 0]
        ),
        "That trusts the slow component. Could you tell it from a background?": (
            lambda: _fast_and_slow()[::-1]
        ),
    },
)
