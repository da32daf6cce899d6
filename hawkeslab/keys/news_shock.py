"""The keys to the lesson "The news shock"."""

import warnings
from functools import cache, lru_cache
from typing import Any

import numpy as np
from scipy import optimize

import hawkeslab as hl

from .. import textbook
from ..numerics import Array
from ..widgets import Key
from ..widgets.comparing import as_numbers
from ..widgets.exercises import RIGHT, WRONG

CLOSE = 22200
NEWS = hl.NewsShock(time=11100, base=0.03, height=1, decay=400)
TRUE_RATIO = 0.5
MOST_KNOTS = 10


@cache
def simulate_day(seed: int) -> hl.Events:
    """One of the lesson's days."""
    return hl.simulate(NEWS, alpha=TRUE_RATIO, beta=1, window=(0, CLOSE), seed=seed, unit="s")


seconds_early = Key(
    25 * (1 - 0.6) / 0.2,
    hint="Find the average rate of all events before the news, and the time for 25 of them.",
    mistakes={
        "Natural time counts every event, and not only the immigrants.": 25 / 0.2,
        "Divide the number of events by their rate.": 25 * 0.2 / (1 - 0.6),
        "The average rate is μ / (1 − α), and not μ / α.": 25 * 0.6 / 0.2,
    },
)

missed_shock = Key(
    1 - 666 / (2 * 1666),
    within=0.02,
    hint="Count all the day's events. Then count those that this model takes to be immigrants.",
    mistakes={
        "That is the true ratio, but this model misses the shock.": TRUE_RATIO,
        "Every immigrant has descendants too. Include them in the day's events.": 1000 / 1666,
        "That is the background's share. The branching ratio is the rest.": 666 / (2 * 1666),
        "That is the ratio for the lesson's shock of 400 immigrants.": 1 - 666 / 2132,
    },
)


def mean_ratio(knots: Array) -> float:
    """The mean branching ratio of a piecewise linear background, over twenty days."""
    background = hl.PiecewiseLinear(knots=list(knots))
    with warnings.catch_warnings(action="ignore"):  # poor knots give warnings
        found = [hl.fit(simulate_day(seed), background, M=1) for seed in range(20)]
    return float(np.mean([fit.branching_ratio for fit in found]))


def are_allowed(knots: Array) -> bool:
    """Whether these are at most ten rising times, from the opening to the close."""
    if knots.ndim != 1 or not 2 <= len(knots) <= MOST_KNOTS:
        return False
    spans_the_day = knots[0] == 0 and knots[-1] == CLOSE
    return bool(spans_the_day and np.all(np.diff(knots) > 0))


class KnotsKey(Key):
    """Many lists of knots are right, so this key fits the list that it is given."""

    def judge_results(self, results: list[Any]) -> str:
        """The reply to a list of knots."""
        knots = as_numbers(results[0])
        if knots is None or not are_allowed(knots):
            return f"{WRONG} Give a list of at most {MOST_KNOTS} rising times, from 0 to {CLOSE}."
        ratio = mean_ratio(knots)
        if abs(ratio - TRUE_RATIO) <= self.within:
            return RIGHT
        for reply, mistake in self.mistakes.items():
            if np.array_equal(knots, mistake):
                return f"{WRONG} {reply}"
        return f"{WRONG} Your knots give a mean branching ratio of {ratio:.3f}. {self.hint}"


good_knots = KnotsKey(
    [0, 11099, 11100, 11300, 11600, 12100, 13000, CLOSE],
    within=0.025,
    hint="A jump needs two knots that are very close together, and the decay needs several more.",
    mistakes={"One knot at the news makes a corner. A jump needs two knots.": [0, 11100, CLOSE]},
)


@cache
def fits() -> list[hl.Fit]:
    """The spline's fits to the lesson's hundred days."""
    return [hl.fit(simulate_day(seed), M=1) for seed in range(100)]


def coverage(start: float, end: float) -> float:
    """The share of the time from `start` to `end` in which the bands contain the truth."""
    t = np.linspace(start, end, 50)
    bands = [fit.band(t) for fit in fits()]
    return float(np.mean([(low <= NEWS(t)) & (NEWS(t) <= high) for low, high in bands]))


coverage_before_news = Key(
    lambda: coverage(10980, 11099),
    within=0.01,
    hint="The truth must be above `low` and below `high`. Give a share from 0 to 1.",
    mistakes={
        "That is the coverage over the whole day.": lambda: coverage(0, CLOSE),
        "The truth is always below `high` here. It must also be above `low`.": 1,
        "Give a share from 0 to 1, and not a percentage.": lambda: 100 * coverage(10980, 11099),
    },
)


def starting_point(times: Array, T: float) -> Array:
    """The logarithms of α, β, V and μ_c at which the lesson's search starts."""
    rate = len(times) / T
    return np.log([0.4, 10 * rate, 300, 0.6 * rate])


@lru_cache(maxsize=16)
def search(times: tuple[float, ...], T: float, m: int, sign: int) -> Array:
    """The logarithms that minimise sign × log evidence. A cache needs the times as a tuple."""
    events = np.array(times)

    def loss(x: Array) -> float:
        alpha, beta, V, mu_c = np.exp(x)
        return sign * textbook.log_evidence(events, T, [alpha], [beta], V, mu_c, m)

    start = starting_point(events, T)
    found = optimize.minimize(loss, start, bounds=[(x - 3, x + 3) for x in start])
    return np.asarray(found.x)


def fit_day(times: Array, T: float, m: int, sign: int = -1) -> list[float]:
    """The α, β, V and μ_c with the highest evidence. A sign of 1 finds the lowest."""
    return list(np.exp(search(tuple(times), T, m, sign)))


def short_days(rng: np.random.Generator) -> list[tuple[Any, ...]]:
    """Two short days with a shock, which have different kernels."""
    T = 4000
    news = hl.NewsShock(time=2000, base=0.04, height=0.5, decay=200)
    cases = []
    for alpha, beta in [(0.5, 1.0), (0.3, 4.0)]:
        times = hl.simulate(news, alpha, beta, (0, T), seed=int(rng.integers(2**31))).times
        cases.append((times, T, 3 + round(len(times) / 50)))
    return cases


best_fit = Key(
    fit_day,
    cases=short_days,
    names=["α", "β", "V", "μ_c"],
    relative=0.05,
    seconds=60,  # one fit calls the student's other functions about a hundred times
    runaway="Look for a loop that never ends in the functions that you pasted in.",
    hint="The loss is minus the log evidence at np.exp(x). If yours is, test the functions that "
    "you pasted in, by putting the placeholders back one at a time.",
    mistakes={
        "Those are the logarithms. Return their exponentials.": (
            lambda times, T, m: list(np.log(fit_day(times, T, m)))
        ),
        "That is the starting point. Use `found.x`, and make the loss depend on `x`.": (
            lambda times, T, m: list(np.exp(starting_point(times, T)))
        ),
        "Those give the lowest evidence. SciPy minimises, so the loss needs one minus sign.": (
            lambda times, T, m: fit_day(times, T, m, sign=1)
        ),
    },
)
