"""Where the search starts its climbs. Each start stands for one story that data can tell.

Time is counted in mean gaps, so a log rate of −6 is a time scale of e⁶ ≈ 400 events. V is the
background's stiffness: 30 follows bursts, 300 follows an ordinary day, and 10⁴ is nearly flat.
"""

from collections.abc import Callable, Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from ..model.objective import Objective
from ..numerics import Array, Box, Point, propose

Start = tuple[Array, Point | None]  # x, and a point near it if one is known

FIRST = [  # (log rate, V) of a first component
    (-2.0, 300.0),  # families that overlap
    (2.5, 30.0),  # tight families, under a background that takes the longer bursts
    (5.0, 300.0),  # near-ties, as when one order is filled in several trades
    (-5.0, 1e4),  # a slow kernel that does the work of the background
]
# A slow component can take over the background's work, and no small step leads there.
TAKEOVERS = [  # (log rate, V, the share of the background that it takes)
    (-6.0, 1e4, 0.8),  # all the drift, leaving a flat background
    (-6.0, 300.0, 0.8),  # the drift, but not the day's shape
    (-6.0, 30.0, 0.4),  # the drift, but not the bursts
    (-4.0, 300.0, 0.4),  # shocks that last some dozens of events
    (-1.0, 300.0, 0.4),  # bursts of a few events
]
# From three components on, such optima are too many to name, so a coarse grid is added.
MORE_TAKEOVERS = [*product([-8.0, -6.0, -2.5], [8.0, 30.0, 300.0], [0.4, 0.8])]


class Plan(NamedTuple):
    """How hard to search."""

    stiffness: list[float]  # V, for a process with no triggering
    first: list[tuple[float, float]]
    takeovers: list[tuple[float, float, float]]
    more_takeovers: list[tuple[float, float, float]]
    splits: bool  # try cutting each component in two?
    least: float  # the gain that a new component must promise
    beam: int  # how many optima are grown
    roughly: float  # a gain too small to pursue until a climb has won


THOROUGH = Plan([30.0, 3000.0], FIRST, TAKEOVERS, MORE_TAKEOVERS, True, 0.0, 3, 1e-3)
# An exact evidence has no rival modes and no spikes, but costs more, so a few starts must do.
LIGHT = Plan([100.0], [(2.5, 100.0), (-1.0, 300.0)], [(-3.0, 1e3, 0.5)], [], False, 0.3, 2, 1e-2)


def liveliest(objective: Objective, best: Point) -> float:
    """The lowest V worth starting from. Many events that agree on a stiff background are right."""
    V = objective.background.stiffness(objective.split(best.x)[1])
    return min(V, len(objective.timeline.events)) / 10


def first_starts(objective: Objective, plan: Plan, found: list[Point]) -> Iterator[Start]:
    """One component, which triggers 40% of the events. `found` grows as the starts are climbed."""
    for log_rate, V in plan.first:
        least_V = min((liveliest(objective, point) for point in found), default=0.0)
        theta = objective.kernel.grown(np.empty(0), 0.4, log_rate)
        yield np.concatenate([theta, objective.background.guess(0.6, max(V, least_V))]), None


def promising(
    objective: Objective,
    parent: Point,
    least: float,
    with_trials: Callable[[Point, list[Array]], Iterator[Point]],
) -> Iterator[Start]:
    """Try a tiny new component at every time scale, and keep the peaks of the promised gain."""
    kernel, theta = objective.kernel, objective.split(parent.x)[0]
    size = len(theta)
    new = len(kernel.components(theta).ratios)
    steps = []
    gains = [0.0]
    if not (trials := kernel.trials(theta)):
        return
    pairs = zip(objective.box(parent.x), kernel.box(trials[0]), strict=True)
    box = Box(*(np.concatenate([old[:size], grown[[new]], old[size:]]) for old, grown in pairs))
    # A step to no background at all would leave the first event with no cause, and be lost.
    box.lower[size + 1 :] = (box.lower[size + 1 :] + parent.x[size:]) / 2
    for point in with_trials(parent, trials):
        x, gain, _ = propose(point.x, point.gradient, point.curvature, box, 1.0)
        steps.append(x)
        gains.append(gain if x[size] > 0 and least < gain < np.inf else 0.0)
    gains.append(0.0)
    peaks = [i for i in range(len(steps)) if gains[i] <= gains[i + 1] > gains[i + 2]]
    for i in sorted(peaks, key=lambda i: -gains[i + 1]):
        trial = kernel.trials(steps[i][:size])[i]
        trial[new] = steps[i][size]
        yield np.concatenate([trial, steps[i][size + 1 :]]), parent


def bold(objective: Objective, parent: Point, plan: Plan) -> Iterator[Start]:
    """A large new component: half of an old one, or part of the background."""
    theta, own = objective.split(parent.x)
    kernel = objective.kernel
    if plan.splits:
        yield from ((np.concatenate([split, own]), parent) for split in kernel.splits(theta))
    ratios = kernel.components(theta).ratios
    share = max(1 - ratios.sum(), 0.1)
    least_V = liveliest(objective, parent)
    for log_rate, V, taken in plan.takeovers + (plan.more_takeovers if len(ratios) > 1 else []):
        own = objective.background.guess(share * (1 - taken), max(V, least_V))
        yield np.concatenate([kernel.grown(theta, share * taken, log_rate), own]), None
