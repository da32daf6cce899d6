"""The keys to the lesson "Four trading days"."""

import hawkeslab as hl

from ..widgets import Key

# The paper's branching ratios for 28 April 2016.
PL = 0.87
BCB = 0.48

cluster_sizes = Key(
    [1 / (1 - PL), 1 / (1 - BCB)],
    names=["the size for PL 30min", "the size for BCB"],
    relative=0.03,
    hint="Add up the generations of a cluster: 1 + α + α² + ...",
    mistakes={
        "Count the immigrant too.": [PL / (1 - PL), BCB / (1 - BCB)],
        "The children have children of their own.": [1 + PL, 1 + BCB],
        "Give the size for PL 30min first.": [1 / (1 - BCB), 1 / (1 - PL)],
    },
)

background_factor = Key(
    (1 - BCB) / (1 - PL),
    relative=0.03,
    hint="Both models fit the same n events. Use the budget to find each background's share.",
    mistakes={
        "That compares the branching ratios. Compare the backgrounds' shares.": PL / BCB,
        "Turn the fraction over: BCB has the higher background.": (1 - PL) / (1 - BCB),
    },
)


def piecewise_ratio(spacing: float, M: int = 2) -> float:
    """The branching ratio of a piecewise linear background, on the stand-in's 28 April."""
    events = hl.stand_in("2016-04-28")[0].events
    return hl.fit(events, hl.PiecewiseLinear(spacing=spacing), M=M).branching_ratio


ratio_with_more_knots = Key(
    lambda: piecewise_ratio(300),
    hint="Fit `april_28` with hl.PiecewiseLinear(spacing=...) and M=2. The spacing is in seconds.",
    mistakes={
        "That is the ratio with a knot every 30 minutes.": lambda: piecewise_ratio(1800),
        "That is the ratio with M = 1. Use M = 2.": lambda: piecewise_ratio(300, M=1),
    },
)

loss_in_a_halt = Key(
    0.5 * 600,
    relative=0.03,
    hint="A halt changes only the term −∫λ dt. How much of that integral is the background's?",
    mistakes={
        "No events occur in a halt, so they add no excitation.": 0.5 * 600 / (1 - 0.4),
        "The rate is per second, so give the halt's length in seconds.": 0.5 * 10,
        "Give the size of the loss, as a positive number.": -0.5 * 600,
    },
)
