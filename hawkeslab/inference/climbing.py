"""Single climbs of an objective: rough ones that give up early, and exact ones for the winner."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..model.objective import Objective
from ..numerics import Array, Point, climb
from .starts import LIGHT, THOROUGH, Start

EXACTLY = 1e-10  # a gain in score too small to pursue, even for the winner
HOPELESS = 30.0  # a climb that will end this far behind the best is no rival
NEAR = 0.5  # strides. A climb this close to an earlier path would follow it


class Summit(NamedTuple):
    """Where a climb ended, and whether that is a real optimum."""

    point: Point
    converged: bool


class Trip(NamedTuple):
    """A climb, with each x that it passed, and whether it was heading for a known optimum."""

    summit: Summit
    joined: bool
    path: list[Array]


def value_of(point: Point) -> float:
    """A key to sort points by."""
    return point.value


@dataclass
class Explored:
    """What the climbs of one rung have found so far."""

    optima: list[Point] = field(default_factory=list)
    failures: list[Point] = field(default_factory=list)
    trodden: list[Array] = field(default_factory=list)  # each x on the way to one of the optima


class Climber:
    """Climbs one objective."""

    def __init__(self, objective: Objective) -> None:
        self.objective = objective
        self.plan = THOROUGH if objective.background.is_rugged else LIGHT

    def with_trials(self, parent: Point, trials: list[Array]) -> Iterator[Point]:
        """See `Objective`. A long record's search does this and a few others on threads."""
        return self.objective.with_trials(parent, trials)

    def evaluate(self, x: Array, near: Point | None, tolerance: float) -> Point:
        return self.objective.evaluate(x, near, tolerance)

    def resume(self, theta: Array, own: Array, mode: Array, tolerance: float) -> Summit:
        """One climb from an earlier answer. An exact one that fails gets a second try."""
        x = np.concatenate([theta, own])
        summit = self.climb((x, Point(x, -np.inf, x, x, mode, np.empty(0))), tolerance)
        good_enough = summit.converged or tolerance > EXACTLY
        return summit if good_enough else self.finish(summit.point.x, None)

    def trips(self, starts: Iterable[Start], seen: Explored, tolerance: float) -> Iterator[Trip]:
        """A climb from each start. The caller adds to `seen` as they come."""
        return (self.trip(start, tolerance, seen) for start in starts)

    def climb(self, start: Start, tolerance: float, known: Iterable[Point] = ()) -> Summit:
        """One climb, which gives up if it is heading for a `known` optimum or is far behind."""
        return self.trip(start, tolerance, Explored(list(known))).summit

    def trip(self, start: Start, tolerance: float, seen: Explored) -> Trip:
        """One climb. It also gives up where it joins the path of an earlier one."""
        is_tame, box = self.objective.background.is_tame, self.objective.box(start[0])
        trodden, joined, path = np.array(seen.trodden), False, list[Array]()

        def evaluate(x: Array, near: Point | None, gain: float) -> Point:
            if near and len(near.x) == len(x):
                path.append(near.x)
            # Far from the top, a step needs only the first digits of what it gains.
            enough = min(gain / 300, 0.1) if is_tame(x) else 0.0
            return self.evaluate(x, near, max(tolerance / 10, enough))

        def is_known(x: Array, value: float, distance: float) -> bool:
            nonlocal joined
            if len(trodden) and is_tame(x) and value < top + 0.5:
                joined = np.abs((trodden - x) / box.stride).max(axis=1).min() < NEAR
            joined = joined or (distance < 0.5 and self._matches(seen.optima, x, value))
            return joined

        top = max(map(value_of, seen.optima), default=-np.inf)
        point = evaluate(np.clip(start[0], box.lower, box.upper), start[1], 1e5 * tolerance)
        summit = Summit(*climb(evaluate, point, box, tolerance, is_known, top - HOPELESS))
        return Trip(summit, joined, path)

    def finish(self, x: Array, near: Point | None) -> Summit:
        """Climb the last digits, and go on if a fresh look finds a better posterior mode."""
        summit, fresh = self.polish_and_look(x, near)
        if fresh.value > summit.point.value + 10 * self.plan.roughly:
            other = self.climb((fresh.x, fresh), EXACTLY)
            return other if other.converged else summit
        return summit

    def polish_and_look(self, x: Array, near: Point | None) -> tuple[Summit, Point]:
        summit = self.climb((x, near), EXACTLY)
        return summit, self.evaluate(summit.point.x, None, self.plan.roughly)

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
