"""Where runs start. The starting values themselves are in `tuning.py`.

These functions are generators, so a later start can depend on what the earlier runs have found.
"""

from collections.abc import Iterator

import numpy as np

from ..model.objective import Objective
from ..numerics import Array, Bounds, Point, propose
from . import tuning
from .local import Ends, LocalOptimiser, Start, value_of


def cold_start(objective: Objective, theta: Array, share: float, V: float) -> Start:
    """This kernel, with a background of stiffness V that explains this share of the events."""
    own = objective.background.guess(share, V)
    return np.concatenate([theta, own]), None


def background_share(branching_ratio: float) -> float:
    """The share of the events that a kernel with this ratio leaves to the background."""
    return max(1 - branching_ratio, tuning.LEAST_BACKGROUND_SHARE)


def without_triggering(optimiser: LocalOptimiser) -> Iterator[Start]:
    """Starts with no component, in which the background explains every event."""
    for V in optimiser.plan.untriggered_V:
        yield cold_start(optimiser.objective, theta=np.empty(0), share=1, V=V)


def with_one_component(optimiser: LocalOptimiser, found: list[Point]) -> Iterator[Start]:
    """Starts with one component. The caller adds each optimum to `found` as its run ends."""
    objective = optimiser.objective
    for first in optimiser.plan.first_starts:
        lowest_V = min((_least_V_after(objective, optimum) for optimum in found), default=0.0)
        theta = objective.kernel.grown(np.empty(0), tuning.FIRST_RATIO, first.log_rate)
        yield cold_start(objective, theta, share=1 - tuning.FIRST_RATIO, V=max(first.V, lowest_V))

    best = max(found, key=value_of, default=None)
    if best is not None and objective.branching_ratio(best.x) < tuning.WEAK_RATIO:
        # A weak component has a low peak at many time scales, so try each of them in its place.
        without_it = optimiser.evaluate(objective.own(best.x), None, optimiser.plan.roughly)
        yield from promising(optimiser, without_it, optimiser.plan.least)


def with_one_more_component(optimiser: LocalOptimiser, parents: Ends) -> Iterator[Start]:
    """Starts that add a component to the best few of the `parents`, which come best first."""
    best = parents[0].point
    for parent, converged in parents[: optimiser.plan.beam]:
        is_close_rival = converged and parent.value > best.value - tuning.BEAM_WIDTH
        if parent is best or is_close_rival:
            yield from promising(optimiser, parent, optimiser.plan.least)
    yield from _with_a_large_component(optimiser, best)


def promising(optimiser: LocalOptimiser, parent: Point, least: float) -> Iterator[Start]:
    """Starts that add a small component, at each time scale where its gain has a peak.

    A component with a ratio of 0 is tried on a grid of time scales. One Newton step then predicts
    its ratio and its gain. The largest gain comes first, and gains up to `least` are left out.
    """
    objective = optimiser.objective
    theta = objective.theta(parent.x)
    trials = objective.kernel.trials(theta)
    if not trials:
        return
    size = len(theta)  # a step holds θ, then the new ratio at this index, then the background
    new = len(objective.components(parent.x).ratios)  # the index of the new ratio in a trial
    bounds = _bounds_of_a_trial(objective, parent, trials[0], new)

    steps = []
    gains = []
    for point in optimiser.with_trials(parent, trials):
        step, gain, _ = propose(point.x, point.gradient, point.hessian, bounds, 1.0)
        is_useful = step[size] > 0 and least < gain < np.inf
        steps.append(step)
        gains.append(gain if is_useful else 0.0)

    for i in _peaks(gains):
        step = steps[i]
        grown = objective.kernel.trials(step[:size])[i]
        grown[new] = step[size]
        yield np.concatenate([grown, step[size + 1 :]]), parent


def _bounds_of_a_trial(objective: Objective, parent: Point, trial: Array, new: int) -> Bounds:
    """The parent's bounds, with those of the new component's ratio inserted after θ."""
    size = len(objective.theta(parent.x))
    old = objective.bounds(parent.x)
    grown = objective.kernel.bounds(trial)
    lower = np.insert(old.lower, size, grown.lower[new])
    upper = np.insert(old.upper, size, grown.upper[new])
    scale = np.insert(old.scale, size, grown.scale[new])
    # The background may go only halfway to its lower bound. With no background at all, the first
    # event would have no cause, and the start could not be evaluated.
    lower[size + 1 :] = (lower[size + 1 :] + objective.own(parent.x)) / 2
    return Bounds(lower, upper, scale)


def _peaks(gains: list[float]) -> list[int]:
    """The indices of the local maxima above 0, highest first."""
    before = [0.0, *gains[:-1]]
    after = [*gains[1:], 0.0]
    peaks = [i for i, gain in enumerate(gains) if before[i] <= gain and gain > after[i]]
    return sorted(peaks, key=lambda i: -gains[i])


def _with_a_large_component(optimiser: LocalOptimiser, parent: Point) -> Iterator[Start]:
    """Starts in which the new component is half of an old one, or a part of the background."""
    objective = optimiser.objective
    plan = optimiser.plan
    theta, own = objective.split(parent.x)
    if plan.splits:
        for split in objective.kernel.splits(theta):
            yield np.concatenate([split, own]), parent

    restarts = plan.restarts
    if len(objective.components(parent.x).ratios) > 1:
        restarts = restarts + plan.further_restarts
    share = background_share(objective.branching_ratio(parent.x))
    lowest_V = _least_V_after(objective, parent)
    for log_rate, V, share_taken in restarts:
        grown = objective.kernel.grown(theta, share * share_taken, log_rate)
        yield cold_start(objective, grown, share=share * (1 - share_taken), V=max(V, lowest_V))


def around_a_failure(
    objective: Objective, failures: list[Point], optima: list[Point]
) -> Iterator[Start]:
    """Starts around a run that did not converge, but ended above every optimum.

    Real trades often have their best optimum right beside such a failure.
    """
    if not failures:
        return
    failure = max(failures, key=value_of)
    leads = all(failure.value > optimum.value + tuning.LEAD_TO_RESTART for optimum in optima)
    if not leads:
        return
    if objective.background.is_unimodal(failure.x):
        yield failure.x, failure  # a spike is unlikely here, so the run probably just stalled
    theta, own = objective.split(failure.x)
    for neighbour in objective.background.neighbours(own):
        yield np.concatenate([theta, neighbour]), None


def _least_V_after(objective: Objective, optimum: Point) -> float:
    """The lowest V that is worth a start, given the V of this optimum."""
    return least_V(objective, objective.background.stiffness(objective.own(optimum.x)))


def least_V(objective: Objective, V: float) -> float:
    """The lowest V that is worth a start, once a fit has found this one."""
    return min(V, len(objective.events)) / tuning.LARGEST_DROP_IN_V
