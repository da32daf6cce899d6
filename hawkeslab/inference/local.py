"""One run of the optimiser, from one start to the nearest optimum."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from threading import Event
from typing import NamedTuple

import numpy as np

from ..model.backgrounds import Near, WarmStart
from ..model.objective import Objective
from ..numerics import Array, Point, maximise
from . import tuning

Start = tuple[Array, Near]  # x, and a point near it if one is known


class LocalOptimum(NamedTuple):
    """Where a run ended, and whether it converged there."""

    point: Point
    converged: bool


Ends = list[LocalOptimum]


class Run(NamedTuple):
    """One local optimisation."""

    end: LocalOptimum
    joined: bool  # did it stop because it met the path or the optimum of an earlier run?
    path: list[Array]  # each x that it passed


@dataclass
class Explored:
    """What the runs with one number of components have found so far."""

    optima: list[Point] = field(default_factory=list)
    visited: list[Array] = field(default_factory=list)  # each x on the way to one of the optima
    deficit: Callable[[Point], float] | None = None  # in a race, what a point must still gain


def value_of(point: Point) -> float:
    """A key to sort points by."""
    return point.value


class LocalOptimiser:
    """Makes rough runs, which give up early, and exact runs for the best optimum."""

    def __init__(self, objective: Objective, halted: Event | None = None) -> None:
        self.objective = objective
        self.plan = tuning.LIGHT
        if objective.background.is_multimodal:
            self.plan = tuning.THOROUGH
        # Only the main thread receives Ctrl+C. It sets this flag to stop the other threads.
        self.halted = halted or Event()

    def maximise(self, start: Start, tolerance: float, known: Iterable[Point] = ()) -> LocalOptimum:
        """One run, which gives up if it is heading for a `known` optimum or is far behind."""
        return self.run(start, tolerance, Explored(optima=list(known))).end

    def run(self, start: Start, tolerance: float, seen: Explored) -> Run:
        """One run, which also gives up if it joins the path of an earlier one.

        In a race, a run that cannot make up its deficit stops early, and counts as a rough optimum.
        """
        x, near = start
        bounds = self.objective.bounds(x)
        if tolerance > tuning.EXACTLY:
            x = np.round(x / bounds.scale, tuning.START_DECIMALS) * bounds.scale
        monitor = _Monitor(self, tolerance, seen, bounds.scale)
        first_gain = tuning.FIRST_GAIN_IN_TOLERANCES * tolerance
        first = monitor.evaluate(self.objective.clip(x), near, first_gain)
        to_beat = monitor.best_value - tuning.HOPELESS
        point, converged = maximise(
            monitor.evaluate, first, bounds, tolerance, monitor.should_stop, to_beat
        )
        end = LocalOptimum(point, converged or monitor.has_lost)
        return Run(end, monitor.joined, monitor.path)

    def resume(self, start: WarmStart, tolerance: float) -> LocalOptimum:
        """One run from an earlier answer. An exact run that fails gets a second try."""
        end = self.maximise((start.x, start), tolerance)
        is_exact = tolerance <= tuning.EXACTLY
        if is_exact and not end.converged:
            return self.finish(end.point.x, None)
        return end

    def finish(self, x: Array, near: Point | None) -> LocalOptimum:
        """Find the last digits. Go on if the posterior has a better mode than the one followed."""
        end, cold = self.polish_and_evaluate_cold(x, near)
        if self.is_clearly_higher(cold, end.point):
            other = self.maximise((cold.x, cold), tuning.EXACTLY)
            if other.converged:
                return other
        return end

    def polish_and_evaluate_cold(self, x: Array, near: Point | None) -> tuple[LocalOptimum, Point]:
        """An exact run, and the objective at its end when no nearby point guides the evaluation."""
        end = self.maximise((x, near), tuning.EXACTLY)
        cold = self.evaluate(end.point.x, None, self.plan.roughly)
        return end, cold

    def evaluate(self, x: Array, near: Near, tolerance: float) -> Point:
        """The objective at x, unless the user has interrupted the search."""
        if self.halted.is_set():
            raise InterruptedError
        return self.objective.evaluate(x, near, tolerance)

    def with_trials(self, parent: Point, trials: list[Array]) -> Iterator[Point]:
        """See `Objective.with_trials`. The search of a long record does this on threads."""
        return self.objective.with_trials(parent, trials)

    def is_clearly_higher(self, point: Point, other: Point) -> bool:
        """Does `point` lead `other` by more than the error of a rough run?"""
        return point.value > other.value + tuning.CLEAR_LEAD_IN_TOLERANCES * self.plan.roughly

    def among(self, points: Iterable[Point], point: Point) -> bool:
        """Is `point` one of `points`, whatever the order of the components?"""
        return any(_is_same(self.objective, point.x, point.value, other) for other in points)


class _Monitor:
    """Follows one run. It records the path, and says when going on would be of no use."""

    def __init__(
        self, optimiser: LocalOptimiser, tolerance: float, seen: Explored, scale: Array
    ) -> None:
        self.optimiser = optimiser
        self.objective = optimiser.objective
        self.tolerance = tolerance
        self.scale = scale
        self.optima = seen.optima
        self.visited = np.array(seen.visited)
        self.best_value = max(map(value_of, seen.optima), default=-np.inf)
        self.path: list[Array] = []
        self.deficit = seen.deficit
        self.highest: Point | None = None
        self.joined = False
        self.has_lost = False

    def evaluate(self, x: Array, near: Near, gain: float) -> Point:
        """The objective at x, only as exactly as a step that promises this gain needs."""
        if near is not None and len(near.x) == len(x):
            self.path.append(near.x)
        allowed_error = self.tolerance / tuning.EVALUATION_MARGIN
        if self.objective.background.is_unimodal(x):
            enough_for_this_step = min(gain / tuning.STEP_MARGIN, tuning.LARGEST_EVALUATION_ERROR)
            allowed_error = max(allowed_error, enough_for_this_step)
        point = self.optimiser.evaluate(x, near, allowed_error)
        if self.highest is None or point.value > self.highest.value:
            self.highest = point
        return point

    def should_stop(self, x: Array, value: float, step_length: float) -> bool:
        """Would the next step, to x and this value, repeat an earlier run or gain too little?"""
        self.joined = self._meets_a_path(x, value) or self._meets_an_optimum(x, value, step_length)
        self.has_lost = not self.joined and self._cannot_catch_up(value)
        return self.joined or self.has_lost

    def _cannot_catch_up(self, value: float) -> bool:
        if self.deficit is None or self.highest is None:
            return False
        gain = value - self.highest.value
        return tuning.STEPS_TO_MAKE_UP_A_DEFICIT * gain < self.deficit(self.highest)

    def _meets_a_path(self, x: Array, value: float) -> bool:
        if len(self.visited) == 0 or not self.objective.background.is_unimodal(x):
            return False
        if not value < self.best_value + tuning.LEAD_TO_GO_ON:
            return False
        distances = np.abs((self.visited - x) / self.scale).max(axis=1)
        return bool(distances.min() < tuning.NEAR)

    def _meets_an_optimum(self, x: Array, value: float, step_length: float) -> bool:
        is_arriving = step_length < tuning.NEAR
        return is_arriving and any(_is_same(self.objective, x, value, one) for one in self.optima)


def _is_same(objective: Objective, x: Array, value: float, optimum: Point) -> bool:
    """Do x and its value belong to this optimum, whatever the order of the components?"""
    if not abs(value - optimum.value) < tuning.SAME_VALUE:
        return False
    one = objective.components(x)
    other = objective.components(optimum.x)
    ratio_difference = abs(one.ratios.sum() - other.ratios.sum())
    rate_difference = abs(one.ratios @ one.log_rates - other.ratios @ other.log_rates)
    return bool(
        ratio_difference < tuning.SAME_RATIO and rate_difference < tuning.SAME_WEIGHTED_LOG_RATE
    )
