"""The keys to the exercises of "Long memory and criticality"."""

import numpy as np

from ..widgets import Key


def _power_laws(rng: np.random.Generator) -> list[tuple[float, float]]:
    """Values of c and p. No c is near 1, where a missing factor c would pass."""
    return [
        (rng.uniform(2, 4), rng.uniform(1.2, 1.4)),
        (rng.uniform(0.2, 0.6), rng.uniform(2.2, 3)),
        (rng.uniform(5, 10), rng.uniform(1.5, 1.8)),
    ]


half_time = Key(
    lambda c, p: c * (2 ** (1 / (p - 1)) - 1),
    cases=_power_laws,
    hint="The share of the area that comes after s is (1 + s/c) to the power 1 − p.",
    mistakes={
        "At that time the kernel's height has halved. Find half of its area.": (
            lambda c, p: c * (2 ** (1 / p) - 1)
        ),
        "That is s + c. Subtract c.": lambda c, p: c * 2 ** (1 / (p - 1)),
        "That is s / c. Multiply by c.": lambda c, p: 2 ** (1 / (p - 1)) - 1,
        "Your time is negative. Check the sign of the exponent.": (
            lambda c, p: c * (2 ** (1 / (1 - p)) - 1)
        ),
    },
)

small_clusters = Key(
    [np.exp(-1), np.exp(-2)],
    names=["the probability of one event", "the probability of two events"],
    hint="A Poisson count with mean α is 0 with probability exp(−α), and 1 with α exp(−α).",
    mistakes={
        "In a cluster of two, the child must have no children itself.": [np.exp(-1), np.exp(-1)],
        "The first event counts too, so a cluster of two has only one child.": [
            np.exp(-1),
            np.exp(-1) / 2,
        ],
    },
)

# The mean rate is μ (1 + β t), with μ = 0.1 and β = 0.5.
critical_count = Key(
    0.1 * (100 + 0.5 * 100**2 / 2),
    hint="Each event raises λ by β, and λ − μ decays at the rate β. Find the mean of dλ/dt.",
    mistakes={
        "Those are the background's events. Add their descendants.": 10,
        "That is the mean rate at the end. Integrate the rate to get a count.": 5.1,
        "The rate is that high only at the end. It starts at μ.": 510,
        "Those are the triggered events. Add the background's events.": 250,
        "The mean size of a cluster is infinite only after an infinite time.": np.inf,
    },
)
