"""The keys to the exercises of "Earthquakes"."""

from functools import cache, partial

import numpy as np

import hawkeslab as hl

from ..course import ridgecrest
from ..widgets import Key

LN_10 = np.log(10)


@cache
def _etas(smallest: float) -> hl.Fit:
    """ETAS, fitted to the shocks of this magnitude or more."""
    quakes = ridgecrest(marks=True)
    assert quakes.marks is not None
    keep = quakes.marks >= smallest
    events = hl.Events(quakes.times[keep], (0, 7), marks=quakes.marks[keep], unit="days")
    return hl.fit(events, hl.Constant(), kernel=hl.PowerLaw(), marks=True)


def _children(size: float, days: float) -> float:
    fit = _etas(2.5)
    assert isinstance(fit.kernel, hl.PowerLaw) and fit.gamma is not None
    return float(fit.kernel.area(days) * np.exp(fit.gamma * size))


children_in_a_day = Key(
    partial(_children, size=3, days=1),
    hint="Multiply the kernel's area over one day by the shock's weight.",
    mistakes={
        "The weight uses the size, which is the magnitude minus 2.5.": partial(
            _children, size=5.5, days=1
        ),
        "That is the number for magnitude 2.5. Multiply it by the weight.": partial(
            _children, size=0, days=1
        ),
        "That counts the children of all time. Stop the area at one day.": partial(
            _children, size=3, days=np.inf
        ),
    },
)


def _total(base: float, subtract: float = 0) -> float:
    """The sum over the aftershocks of base to the power edge − 2.5."""
    times = ridgecrest().times[1:]
    lost_sizes = 0.75 * np.log10(np.maximum(1.36 / times, 1))
    return float(np.sum(base**lost_sizes - subtract))


all_aftershocks = Key(
    partial(_total, base=10),
    hint="Find the share of all shocks that lie above edge(t). Each observed shock represents "
    "1 divided by that share.",
    mistakes={
        "You multiplied by the probability of being kept. Divide by it.": partial(_total, base=0.1),
        "With b = 1, one unit of magnitude is a factor of 10, and not of e.": partial(
            _total, base=np.e
        ),
        "Those are only the lost shocks. Add the observed ones.": partial(
            _total, base=10, subtract=1
        ),
    },
)


def _gamma_and_share(smallest: float, *, any_parent: bool = False) -> list[float | None]:
    """γ, and the share of aftershocks whose parent is the main shock, or else any shock."""
    fit = _etas(smallest)
    trees = np.array([fit.family_tree(seed=seed) for seed in range(100)])
    parents = trees[:, 1:]
    if any_parent:
        return [fit.gamma, float(np.mean(parents >= 0))]
    return [fit.gamma, float(np.mean(parents == 0))]


larger_shocks = Key(
    partial(_gamma_and_share, 3.5),
    within=0.025,  # the share comes from random trees
    names=["γ", "the share"],
    hint="The fit needs the times and the marks where magnitudes >= 3.5, with the window (0, 7).",
    mistakes={
        "Those are the numbers for all the shocks. Use the fit to the larger ones.": partial(
            _gamma_and_share, 2.5
        ),
        "That share counts every triggered shock. Count only the main shock's children.": partial(
            _gamma_and_share, 3.5, any_parent=True
        ),
    },
)

mean_weights = Key(
    [LN_10 / (LN_10 - 1), LN_10 / (LN_10 - 2), np.inf],
    names=["the mean for γ = 1", "the mean for γ = 2", "the mean for γ = 3"],
    hint="Integrate the weight times the density of the sizes, from 0 to infinity.",
    mistakes={
        "A mean weight cannot be negative. When does your integral converge?": [
            LN_10 / (LN_10 - gamma) for gamma in (1, 2, 3)
        ],
        "Those are the weights of the mean size. Average the weight, and not the size.": [
            np.exp(gamma / LN_10) for gamma in (1, 2, 3)
        ],
    },
)
