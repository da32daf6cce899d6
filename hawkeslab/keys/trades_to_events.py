"""The keys to the lesson "From trades to events"."""

from collections.abc import Callable, Iterable
from functools import cache, partial
from typing import Any, Literal

import numpy as np

import hawkeslab as hl

from ..numerics import Array
from ..widgets import Key

WINDOW = (0, 22200)

# Whether to keep a change, given the previous change. Both are in ticks.
Rule = Callable[[float, float], bool]


def apply_rule(
    changes: Iterable[float], rule: Rule, remembers: Rule = lambda change, previous: change != 0
) -> Array:
    """Whether each trade is kept. `remembers` says which changes become the previous change."""
    kept = [False]
    previous = 0.0
    for change in changes:
        kept.append(change != 0 and rule(change, previous))
        if remembers(change, previous):
            previous = change
    return np.array(kept)


def random_walk(rng: np.random.Generator, opening: list[int], largest: int) -> Array:
    """Prices in ticks, from 0. They make the changes in `opening`, and then random ones."""
    changes = rng.integers(-largest, largest + 1, 300)
    return np.cumsum([0, *opening, *changes])


kept_positions = Key(
    [5, 7],
    hint="Write down the seven changes. Compare each with the last change that was not zero.",
    mistakes={
        "Skip an unchanged price, and compare with the change before it.": [7],
        "Look at the size of each change too, and not only at its sign.": [5],
        "Give the position of the price after the change, counting from 0.": [4, 6],
        "Count from 0.": [6, 8],
        "Those are all the price changes, including the bounce.": [1, 2, 3, 5, 6, 7],
        "Give the positions, and not the prices.": [52, 53],
    },
)


def wide_movements(
    prices: Array,
    spread: int,
    is_unusual: Callable[[float, int], bool] = lambda change, spread: abs(change) != spread,
    uses_sign: bool = True,
) -> Array:
    """The filter for any fixed spread. The last two arguments make the mistakes."""

    def rule(change: float, previous: float) -> bool:
        continues = uses_sign and change * previous > 0
        return continues or is_unusual(change, spread)

    return apply_rule(np.diff(prices), rule)


def wide_cases(rng: np.random.Generator) -> list[tuple[Any, ...]]:
    """Prices with a spread of 2, and with a spread of 3."""
    return [(100 + random_walk(rng, [spread, -spread], 4), spread) for spread in (2, 3)]


wide_filter = Key(
    wide_movements,
    cases=wide_cases,
    hint="With a fixed bid and ask, every change reverses the previous one, by exactly the spread.",
    mistakes={
        "Can a fixed bid and ask produce a change that is smaller than the spread?": partial(
            wide_movements, is_unusual=lambda change, spread: abs(change) > spread
        ),
        "A fall by exactly the spread can be bounce too. Use `abs(change)`.": partial(
            wide_movements, is_unusual=lambda change, spread: change != spread
        ),
        "That is the paper's filter. Compare the size of the change with `spread`.": partial(
            wide_movements, is_unusual=lambda change, spread: abs(change) > 1
        ),
        "Two changes in the same direction still mean a movement.": partial(
            wide_movements, uses_sign=False
        ),
    },
)


@cache
def stamps() -> Array:
    """The lesson's simulated times, rounded to whole seconds."""
    exact = hl.simulate(0.05, alpha=0.5, beta=5, window=WINDOW, seed=1)
    return np.round(exact.times)


@cache
def jittered_ratios() -> list[float]:
    """The fitted branching ratio for each of ten seeds of the jitter."""
    ratios = []
    for seed in range(10):
        jitter = np.random.default_rng(seed).uniform(-0.5, 0.5, len(stamps()))
        events = hl.Events(stamps() + jitter, window=(-1, 22201), resolution=1, unit="s")
        ratios.append(hl.fit(events, hl.Constant(), M=1).branching_ratio)
    return ratios


jitter_deviation = Key(
    lambda: np.std(jittered_ratios()),
    relative=0.1,  # so that the divisor may be 9 or 10
    hint="Fit a constant background with M = 1 for each seed, and take np.std of the ten ratios.",
    mistakes={
        "All ten fits are the same. Give through_clock a different seed each time.": 0,
        "That is the variance. Take its square root.": lambda: np.var(jittered_ratios()),
        "That is the size of a ratio. Give the standard deviation of the ten ratios.": (
            lambda: np.mean(jittered_ratios())
        ),
    },
)


def ratio_with(ties: Literal["drop", "jitter"]) -> float:
    """The fitted branching ratio, after the ties have been removed in this way."""
    events = hl.Events(stamps(), window=WINDOW, ties=ties)
    return hl.fit(events, hl.Constant(), M=1).branching_ratio


ratio_without_ties = Key(
    lambda: ratio_with("drop"),
    within=0.01,
    hint="Fit `one_per_stamp` with hl.Constant() and M=1, and give the branching ratio.",
    mistakes={
        "That is the ratio of all the events. Fit `one_per_stamp`.": lambda: ratio_with("jitter")
    },
)


def papers_rule(change: float, previous: float) -> bool:
    """Keep a change that has the sign of the previous change, or is larger than one tick."""
    return change * previous > 0 or abs(change) > 1


def in_whole_ticks(prices: Array, tick: float) -> Array:
    """The changes of the price."""
    return np.round(np.diff(prices) / tick)


def filter_with(
    rule: Rule = papers_rule,
    *,
    changes: Callable[[Array, float], Array] = in_whole_ticks,
    remembers: Rule = lambda change, previous: change != 0,
) -> Callable[[Array, float], Array]:
    """The paper's filter, or that filter with one of its steps replaced by a mistake."""
    return lambda prices, tick: apply_rule(changes(prices, tick), rule, remembers)


def filter_cases(rng: np.random.Generator) -> list[tuple[Any, ...]]:
    """Prices with a tick of 5, and with a tick that floating point cannot hold exactly."""
    opening = [1, -1, 0, -1, 1, -2, -1, 2]  # a change for each step of the filter
    in_yen = 17000 + 5.0 * random_walk(rng, opening, 2)
    in_dollars = np.round(9 + 0.01 * random_walk(rng, opening, 2), 2)
    # In floating point, 9.03 − 9.02 is under 0.01, and 9.05 − 9.04 is over it.
    inexact = np.array([9.02, 9.03, 9.04, 9.05, 9.04, 9.05])
    return [(in_yen, 5), (np.concatenate([inexact, in_dollars]), 0.01)]


trade_filter = Key(
    filter_with(),
    cases=filter_cases,
    names=["the array `kept`"],
    hint="Follow the filter's three steps by hand at that position, and compare.",
    mistakes={
        "Your filter misses large falls. Compare `abs(change)` with one tick, and not `change`.": (
            filter_with(lambda change, previous: change * previous > 0 or change > 1)
        ),
        "Your filter ignores every fall. A price has changed if `abs(change)` is over 0.": (
            filter_with(changes=lambda prices, tick: in_whole_ticks(prices, tick).clip(min=0))
        ),
        "A change of more than one tick counts too, whichever way it goes.": (
            filter_with(lambda change, previous: change * previous > 0)
        ),
        "Your filter keeps only large changes. Keep those with the previous sign too, and "
        "remember to update `previous`.": filter_with(lambda change, previous: abs(change) > 1),
        "One of the two conditions is enough. Join them with `or`.": (
            filter_with(lambda change, previous: change * previous > 0 and abs(change) > 1)
        ),
        "Your filter keeps the reversals. Changes with the same sign have a positive product.": (
            filter_with(lambda change, previous: change * previous < 0 or abs(change) > 1)
        ),
        "The first change has no previous change, so a product of 0 must not count.": (
            filter_with(lambda change, previous: change * previous >= 0 or abs(change) > 1)
        ),
        "Two changes need only the same sign, and not the same size.": (
            filter_with(lambda change, previous: change == previous or abs(change) > 1)
        ),
        "Your filter keeps every change. A reversal by exactly one tick is bounce.": (
            filter_with(lambda change, previous: True)
        ),
        "A trade at an unchanged price must not replace the previous change.": (
            filter_with(remembers=lambda change, previous: True)
        ),
        "Remember every change that is not zero, even one that you do not keep.": (
            filter_with(remembers=papers_rule)
        ),
        "Round the change to whole ticks. In floating point, one tick can come out as 1.0000001.": (
            filter_with(changes=lambda prices, tick: np.diff(prices) / tick)
        ),
        "Use `round`, and not `int`, which turns 0.9999999 ticks into 0.": (
            filter_with(changes=lambda prices, tick: np.trunc(np.diff(prices) / tick))
        ),
        "Divide the change by `tick`, so that it is counted in ticks.": (
            filter_with(changes=lambda prices, tick: np.round(np.diff(prices)))
        ),
    },
)
