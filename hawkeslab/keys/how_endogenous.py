"""The keys to the exercises of "How endogenous is the market?"."""

import numpy as np

from ..numerics import Array
from ..widgets import Key

SECONDS_IN_A_DAY = 86_400


def kernels(rng: np.random.Generator) -> list[tuple[Array, Array, float]]:
    """Two kernels, each with a delay at which its slowest component is far from finished."""
    three_scales = rng.uniform([0.3, 5, 300], [0.8, 20, 900])
    two_scales = rng.uniform([0.1, 3], [0.3, 6])
    return [
        (rng.uniform(0.15, 0.3, 3), 1 / three_scales, rng.uniform(30, 90)),
        (rng.uniform(0.2, 0.4, 2), 1 / two_scales, rng.uniform(0.5, 1.5)),
    ]


def area_up_to(alpha: Array, beta: Array, s: float) -> float:
    """The kernel's area between the delays 0 and s."""
    return float(np.sum(alpha * (1 - np.exp(-beta * s))))


early_children = Key(
    area_up_to,
    cases=kernels,
    relative=0.002,
    hint="Integrate αβ exp(−βu) from u = 0 to s. Then add the results of all the exponentials.",
    mistakes={
        "That is the number of children that come after s.": (
            lambda alpha, beta, s: alpha @ np.exp(-beta * s)
        ),
        "αβ is the height of an exponential. Its area is α.": (
            lambda alpha, beta, s: area_up_to(alpha * beta, beta, s)
        ),
        "β is a rate, and the time scale is 1/β. So multiply s by β.": (
            lambda alpha, beta, s: area_up_to(alpha, 1 / beta, s)
        ),
        "That is the whole branching ratio. Some children come later than s.": (
            lambda alpha, beta, s: alpha.sum()
        ),
    },
)

second_background = Key(
    0.009,
    hint="Of the 0.1 events a second, how many does each component of the kernel now explain?",
    mistakes={
        "That is the background of the model without the slow exponential.": 0.059,
        "The slow exponential averages all the events, and not only the background's.": 0.0295,
        "The fast triggering is still there, and it explains some events too.": 0.05,
        "That is the background's share of the events. Give its rate, in events a second.": 0.09,
    },
)

FIRST_MINUTE = 1 - 61**-0.15
SECONDS_NEEDED = 0.1 ** (-1 / 0.15) - 1
DAYS_NEEDED = SECONDS_NEEDED / SECONDS_IN_A_DAY

power_law = Key(
    [FIRST_MINUTE, DAYS_NEEDED],
    names=["first_minute", "days_needed"],
    hint="For first_minute, put s = 60. For days_needed, set the share to 0.9 and solve for s.",
    mistakes={
        "Your days_needed is in seconds. Give it in days.": [FIRST_MINUTE, SECONDS_NEEDED],
        "Your first_minute is the share that comes after a minute.": [
            1 - FIRST_MINUTE,
            DAYS_NEEDED,
        ],
        "The formula takes s in seconds, so one minute is s = 60.": [1 - 2**-0.15, DAYS_NEEDED],
    },
    relative=0.02,
)
