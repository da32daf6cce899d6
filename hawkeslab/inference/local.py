"""Local optimisation, and where to start it. Each starting point is one story that data can tell.

Time is counted in mean gaps, so a log rate of −6 is a time scale of e⁶ ≈ 400 events. V is the
background's stiffness: 30 follows bursts, 300 follows an ordinary day, and 10⁴ is nearly flat.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import product
from threading import Event
from typing import Any, NamedTuple

import numpy as np

from ..model.objective import Objective
from ..numerics import Array, Bounds, Point, maximise, propose

Start = tuple[Array, Point | None]  # x, and a point near it if one is known

EXACTLY = 1e-10  # a gain in score too small to pursue, even for the best optimum
HOPELESS = 30.0  # a run that will end this far behind the best is no rival
NEAR = 0.5  # parameter scales. A run this close to an earlier path would follow it
WEAK = 0.1  # a branching ratio so small that the background hardly depends on the kernel
FIRST = [  # (log rate, V) of a first component
    (-2.0, 300.0),  # clusters that overlap
    (2.5, 30.0),  # tight clusters, under a background that takes the longer bursts
    (5.0, 300.0),  # near-ties, as when one order is filled in several trades
    (-5.0, 1e4),  # a slow kernel that does the work of the background
]
# A slow component can take over the background's work, and no small step leads there.
RESTARTS = [  # (log rate, V, the share of the background that it takes)
    (-6.0, 1e4, 0.8),  # all the drift, leaving a flat background
    (-6.0, 300.0, 0.8),  # the drift, but not the day's shape
    (-6.0, 30.0, 0.4),  # the drift, but not the bursts
    (-4.0, 300.0, 0.4),  # shocks that last some dozens of events
    (-1.0, 300.0, 0.4),  # bursts of a few events
]
# From three components on, such optima are too many to name, so a coarse grid is added.
GRID = [*product([-8.0, -6.0, -2.5], [8.0, 30.0, 300.0], [0.4, 0.8])]


class Plan(NamedTuple):
    """How hard to search."""

    stiffness: list[float]  # V, for a process with no triggering
    first: list[tuple[float, float]]
    restarts: list[tuple[float, float, float]]
    splits: bool  # try cutting each component in two, and the grid of restarts?
    least: float  # the gain that a new component must promise
    beam: int  # how many optima are grown
    roughly: float  # a gain too small to pursue until a run has won


THOROUGH = Plan([30.0, 3000.0], FIRST, RESTARTS, True, 0.0, 3, 1e-3)
# An exact evidence has no rival modes and no spikes, but costs more, so a few starts must do.
LIGHT = Plan([100.0], [(2.5, 100.0), (-1.0, 300.0)], [(-3.0, 1e3, 0.5)], False, 0.3, 2, 1e-2)


class LocalOptimum(NamedTuple):
    """Where a run ended, and whether it converged there."""

    point: Point
    converged: bool


Ends = list[LocalOptimum]


class Run(NamedTuple):
    """One local optimisation: its end, each x that it passed, and if it joined an earlier one."""

    end: LocalOptimum
    joined: bool
    path: list[Array]


@dataclass
class Explored:
    """What the runs at one model order have found so far."""

    optima: list[Point] = field(default_factory=list)
    visited: list[Array] = field(default_factory=list)  # each x on the way to one of the optima


def value_of(point: Point) -> float:
    """A key to sort points by."""
    return point.value


class LocalOptimiser:
    """Rough runs that give up early, and exact ones for the best optimum."""

    def __init__(self, objective: Objective, halted: Event | None = None) -> None:
        self.objective = objective
        self.plan = THOROUGH if objective.background.is_multimodal else LIGHT
        self.halted = halted or Event()  # only the main thread hears Ctrl+C, and tells the others

    def evaluate(self, x: Array, near: Point | None, tolerance: float) -> Point:
        if self.halted.is_set():
            raise InterruptedError
        return self.objective.evaluate(x, near, tolerance)

    def resume(self, theta: Array, own: Array, state: Any, tolerance: float) -> LocalOptimum:
        """One run from an earlier answer. An exact one that fails gets a second try."""
        x = np.concatenate([theta, own])
        end = self.maximise((x, Point(x, -np.inf, x, x, state)), tolerance)
        return end if end.converged or tolerance > EXACTLY else self.finish(end.point.x, None)

    def maximise(self, start: Start, tolerance: float, known: Iterable[Point] = ()) -> LocalOptimum:
        """One run, which gives up if it is heading for a `known` optimum or is far behind."""
        return self.run(start, tolerance, Explored(list(known))).end

    def run(self, start: Start, tolerance: float, seen: Explored) -> Run:
        """One run. It also gives up where it joins the path of an earlier one."""
        is_unimodal, bounds = self.objective.background.is_unimodal, self.objective.bounds(start[0])
        visited, joined, path = np.array(seen.visited), False, list[Array]()

        def evaluate(x: Array, near: Point | None, gain: float) -> Point:
            if near and len(near.x) == len(x):
                path.append(near.x)
            # Far from the optimum, a step needs only the first digits of what it gains.
            enough = min(gain / 300, 0.1) if is_unimodal(x) else 0.0
            return self.evaluate(x, near, max(tolerance / 10, enough))

        def is_known(x: Array, value: float, distance: float) -> bool:
            nonlocal joined
            if len(visited) and is_unimodal(x) and value < top + 0.5:
                joined = np.abs((visited - x) / bounds.scale).max(axis=1).min() < NEAR
            joined = joined or (distance < 0.5 and self._matches(seen.optima, x, value))
            return joined

        top = max(map(value_of, seen.optima), default=-np.inf)
        x, near = start
        if tolerance > EXACTLY:  # so that the last digits of an earlier optimum steer nothing
            x = np.round(x / bounds.scale, 3) * bounds.scale
        point = evaluate(np.clip(x, bounds.lower, bounds.upper), near, 1e5 * tolerance)
        end = LocalOptimum(*maximise(evaluate, point, bounds, tolerance, is_known, top - HOPELESS))
        return Run(end, joined, path)

    def finish(self, x: Array, near: Point | None) -> LocalOptimum:
        """Find the last digits, and go on if a cold start finds a better posterior mode."""
        end, cold = self.polish_and_look(x, near)
        if cold.value > end.point.value + 10 * self.plan.roughly:
            other = self.maximise((cold.x, cold), EXACTLY)
            return other if other.converged else end
        return end

    def polish_and_look(self, x: Array, near: Point | None) -> tuple[LocalOptimum, Point]:
        end = self.maximise((x, near), EXACTLY)
        return end, self.evaluate(end.point.x, None, self.plan.roughly)

    def among(self, points: Iterable[Point], point: Point) -> bool:
        """Is this one of `points`, whatever the order of the components?"""
        return self._matches(points, point.x, point.value)

    def _matches(self, points: Iterable[Point], x: Array, value: float) -> bool:
        for point in points:
            if abs(value - point.value) < 0.05:
                a, b = self.objective.components(x)
                c, d = self.objective.components(point.x)
                if abs(a.sum() - c.sum()) < 0.02 and abs(a @ b - c @ d) < 0.15:
                    return True
        return False

    def _least_V(self, best: Point) -> float:
        """The lowest V worth a start. Many events that agree on a stiff background are right."""
        V = self.objective.background.stiffness(self.objective.split(best.x)[1])
        return min(V, len(self.objective.events)) / 10

    def first_starts(self, found: list[Point]) -> Iterator[Start]:
        """One component, which triggers 40% of the events. `found` grows as the runs end."""
        for log_rate, V in self.plan.first:
            V = max(V, min(map(self._least_V, found), default=0.0))
            theta = self.objective.kernel.grown(np.empty(0), 0.4, log_rate)
            yield np.concatenate([theta, self.objective.background.guess(0.6, V)]), None
        if found:
            yield from self._other_time_scales(max(found, key=value_of))

    def _other_time_scales(self, best: Point) -> Iterator[Start]:
        """A weak component has a small peak at many time scales, so try them all in its place."""
        if self.objective.components(best.x).ratios.sum() < WEAK:
            own = self.objective.split(best.x)[1]
            without_it = self.evaluate(own, None, self.plan.roughly)
            yield from self.promising(without_it, self.plan.least)

    def with_trials(self, parent: Point, trials: list[Array]) -> Iterator[Point]:
        """See `Objective`. A long record's search does this on threads."""
        return self.objective.with_trials(parent, trials)

    def promising(self, parent: Point, least: float) -> Iterator[Start]:
        """Try a tiny new component at every time scale, and keep the peaks of the promised gain."""
        kernel, theta = self.objective.kernel, self.objective.split(parent.x)[0]
        size, new = len(theta), len(kernel.components(theta).ratios)
        steps, gains = [], [0.0]
        if not (trials := kernel.trials(theta)):
            return
        pairs = zip(self.objective.bounds(parent.x), kernel.bounds(trials[0]), strict=True)
        bounds = Bounds(*(np.insert(old, size, grown[new]) for old, grown in pairs))
        # A step to no background at all would leave the first event with no cause, and be lost.
        bounds.lower[size + 1 :] = (bounds.lower[size + 1 :] + parent.x[size:]) / 2
        for point in self.with_trials(parent, trials):
            x, gain, _ = propose(point.x, point.gradient, point.hessian, bounds, 1.0)
            steps.append(x)
            gains.append(gain if x[size] > 0 and least < gain < np.inf else 0.0)
        gains.append(0.0)
        peaks = [i for i in range(len(steps)) if gains[i] <= gains[i + 1] > gains[i + 2]]
        for i in sorted(peaks, key=lambda i: -gains[i + 1]):
            trial = kernel.trials(steps[i][:size])[i]
            trial[new] = steps[i][size]
            yield np.concatenate([trial, steps[i][size + 1 :]]), parent

    def restarts(self, parent: Point) -> Iterator[Start]:
        """A large new component: half of an old one, or part of the background."""
        kernel, (theta, own) = self.objective.kernel, self.objective.split(parent.x)
        if self.plan.splits:
            yield from ((np.concatenate([split, own]), parent) for split in kernel.splits(theta))
        share = max(1 - kernel.components(theta).ratios.sum(), 0.1)
        grid = GRID if self.plan.splits and len(kernel.components(theta).ratios) > 1 else []
        for log_rate, V, taken in self.plan.restarts + grid:
            V = max(V, self._least_V(parent))
            own = self.objective.background.guess(share * (1 - taken), V)
            yield np.concatenate([kernel.grown(theta, share * taken, log_rate), own]), None

    def after_failures(self, failures: list[Point], optima: list[Point]) -> Iterator[Start]:
        """Restarts around a run that failed ahead of every optimum. Real trades need them."""
        failure = max(failures, key=value_of, default=None)
        if failure and all(failure.value > point.value + 1 for point in optima):
            if self.objective.background.is_unimodal(failure.x):
                yield failure.x, failure  # no spike, most likely: the run only stalled
            theta, own = self.objective.split(failure.x)
            for other in self.objective.background.neighbours(own):
                yield np.concatenate([theta, other]), None
