"""The keys to the exercises of "Which model?"."""

import numpy as np

from ..numerics import Array
from ..widgets import Key

score_by_hand = Key(
    -5010,
    hint="Count the kernel's parameters and the background's, and subtract both from log L.",
    mistakes={
        "Each exponential has two parameters.": -5007,
        "Count the knots, and not the lines between them.": -5009,
        "The background has parameters too.": -5006,
        "The kernel has parameters too.": -5004,
        "2M + 2 is the count for the spline. PL 2h has one parameter for each knot.": -5008,
        "The score subtracts the number of parameters. You have added it.": -4990,
        "That is AIC itself. The score is −AIC/2.": 10020,
    },
    relative=0,
)

# The total lead of each group of days, from the paper's numbers.
ALL_DAYS = 122 * 7.7
CALM_DAYS = 92 * -0.3
NEWS_DAYS = 342.2 + 299.5 + 77.1

remaining_days = Key(
    (ALL_DAYS - CALM_DAYS - NEWS_DAYS) / 27,
    hint="Turn each mean into a total. The totals of the three groups add up to that of all days.",
    mistakes={
        "On the calm days the spline is behind, so its lead is negative.": (
            (ALL_DAYS + CALM_DAYS - NEWS_DAYS) / 27
        ),
        "The three days with news are not among the remaining days.": (
            (ALL_DAYS - CALM_DAYS - NEWS_DAYS) / 30
        ),
        "Subtract the leads of the three days with news too.": (ALL_DAYS - CALM_DAYS) / 27,
        "Subtract the total of the calm days too.": (ALL_DAYS - NEWS_DAYS) / 27,
    },
    within=0.05,
    relative=0,
)


def distances(rng: np.random.Generator) -> list[tuple[float, Array]]:
    """An observed distance and some simulated ones: with a tie, without one, and above them all."""
    simulated = rng.uniform(0.01, 0.04, 19)
    ordered = np.sort(simulated)
    rank = rng.integers(11, 17)
    return [
        (ordered[rank], simulated),
        ((ordered[3] + ordered[4]) / 2, simulated),
        (rng.uniform(0.05, 0.06), simulated[: rng.integers(4, 10)]),
    ]


def pvalue(observed: float, simulated: Array) -> float:
    """The share of all the distances, with the observed one, that are at least as large as it."""
    at_least_as_large = 1 + int(np.sum(simulated >= observed))
    return at_least_as_large / (1 + len(simulated))


bootstrap_pvalue = Key(
    pvalue,
    cases=distances,
    hint="Count the distances that are at least as large as the observed one. Out of how many?",
    mistakes={
        "Count the observed day too, in the numerator and in the denominator.": (
            lambda observed, simulated: np.mean(simulated >= observed)
        ),
        "Count the observed day in the numerator too.": (
            lambda observed, simulated: np.sum(simulated >= observed) / (1 + len(simulated))
        ),
        "Count the observed day in the denominator too.": (
            lambda observed, simulated: (1 + np.sum(simulated >= observed)) / len(simulated)
        ),
        "An equal distance is an equally bad fit, so it counts.": (
            lambda observed, simulated: (1 + np.sum(simulated > observed)) / (1 + len(simulated))
        ),
        "A larger distance is a worse fit. Count those that are at least as large.": (
            lambda observed, simulated: pvalue(-observed, -simulated)
        ),
    },
)

three_curves = Key(
    ["above", "below", "inside"],
    names=["friend_corrected", "right_plain", "right_corrected"],
    hint="Too many small p-values put the curve above the zone. What does fitting do to them?",
    mistakes={
        "The bootstrap lowers the p-values. Your friend's were uniform before that.": [
            "inside",
            "below",
            "inside",
        ],
        "Fitting makes plain p-values too high, so too few are small.": [
            "above",
            "inside",
            "inside",
        ],
        "The curve is the share of days at or below a p-value. Small p-values raise it.": [
            "below",
            "above",
            "inside",
        ],
    },
)
