"""The search for the best optimum: grow the kernel one component at a time, from several starts.

Real data has rival optima, in the time scales and in the smoothness. Nothing here is random.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from ..model.objective import Objective
from ..numerics import Point, propose
from .climbing import EXACTLY, Climber, Explored, Summit, value_of
from .starts import Start, bold, first_starts, promising

SPIKE = 15.0  # more than a nearly singular H adds to the log evidence before a climb gives up
FAR = 100.0  # an optimum this far below a climb that failed is never the answer
BEAM_WIDTH = 10.0  # how far behind the best an optimum may be, and still be grown


class Search(Climber):
    """Finds the optima of one objective."""

    def __init__(self, objective: Objective, *, polish: bool = True) -> None:
        super().__init__(objective)
        self.polish = polish  # take each rung's winner to its last digits?

    def ladder(self, M: int) -> Iterator[list[Summit]]:
        """The optima, best first, with 1, 2, ..., M components. A failure may come last."""
        seen = Explored()
        starts = first_starts(self.objective, self.plan, seen.optima)
        summits = self.explore(starts, None, seen)
        yield summits
        for _ in range(1, M):
            summits = self.explore(self._starts_from(summits), summits[0])
            yield summits

    def untriggered(self) -> list[Summit]:
        """The optima with no component at all."""
        guess = self.objective.background.guess
        return self.explore([(guess(1, V), None) for V in self.plan.stiffness], None)

    def promising(self, parent: Point, least: float) -> Iterator[Start]:
        """Starts with one more component, wherever that promises to gain at least this much."""
        return promising(self.objective, parent, least, self.with_trials)

    def _starts_from(self, parents: list[Summit]) -> Iterator[Start]:
        best = parents[0].point
        for parent, converged in parents[: self.plan.beam]:
            if parent is best or (converged and parent.value > best.value - BEAM_WIDTH):
                yield from self.promising(parent, self.plan.least)
        yield from bold(self.objective, best, self.plan)

    def explore(
        self, starts: Iterable[Start], parent: Summit | None, seen: Explored | None = None
    ) -> list[Summit]:
        """One rung of the ladder: the winner, its rivals, and any failure far ahead of them."""
        optima, ends = self._survey(starts, seen or Explored())
        best = None
        while optima and not best:
            first = optima.pop(0)
            point, converged = self.finish(first.x, first) if self.polish else (first, True)
            best = Summit(point, True) if converged else None
            ends += [point, first]
        gained = best.point.value - parent.point.value if best and parent else np.inf
        if parent and (not best or gained < 1e-6):
            # With α = 0 for the new component, a larger M does at least as well as a smaller.
            # This also settles ties, in which rounding would choose the idle component's β.
            optima[:0] = [best.point] if best else []
            ends.append(self.objective.with_idle(parent.point, EXACTLY))
            best, gained = Summit(ends[-1], True) if parent.converged else None, 0.0
        highest = max(ends, key=value_of)
        if not best or highest.value > best.point.value + SPIKE:
            highest = self._least_inflated(ends, parent)
        # A spike inflates the evidence a little, so an unfinished climb must lead by far to win:
        # by twice what the optimum itself has gained from the new component.
        if not best or highest.value > best.point.value + np.clip(2 * gained, 2 * SPIKE, FAR):
            optima[:0] = [best.point] if best else []
            best = Summit(highest, False)
        summits = [best, *(Summit(p, True) for p in optima if not self.among([best.point], p))]
        if highest.value > best.point.value + SPIKE:
            summits.append(Summit(highest, False))  # too far ahead to pass over in silence
        return summits

    def _least_inflated(self, ends: list[Point], parent: Summit | None) -> Point:
        """Of the highest ends of climbs, the one that is most nearly level, and so off any spike.

        In a long record some stretch nearly always has a singular H, and then the true top of a
        broad hill is a narrow spike on it.
        """
        highest = sorted(ends, key=value_of, reverse=True)[:10]
        exact = [self.objective.evaluate(point.x, point, EXACTLY) for point in highest]
        top = max(exact, key=value_of)
        floor = max(top.value - SPIKE, parent.point.value if parent else -np.inf)
        return min(
            (point for point in exact if point.value > floor),
            key=lambda p: propose(p.x, p.gradient, p.curvature, self.objective.box(p.x), 1.0)[1],
            default=top,
        )

    def _survey(self, starts: Iterable[Start], seen: Explored) -> tuple[list[Point], list[Point]]:
        """Climb roughly from each start. Returns distinct optima, best first, and failures."""
        tried: set[bytes] = set()
        optima, failures = seen.optima, seen.failures

        def detours() -> Iterator[Start]:
            spike = max(failures, key=value_of, default=None)
            if spike and all(spike.value > point.value + 1 for point in optima):
                if self.objective.background.is_tame(spike.x):
                    yield spike.x, spike  # no spike at all, most likely: only a climb that stalled
                theta, own = self.objective.split(spike.x)
                for other in self.objective.background.detours(own):
                    yield np.concatenate([theta, other]), None

        def untried(starts: Iterable[Start]) -> Iterator[Start]:
            for x, near in starts:
                key = np.clip(x, *self.objective.box(x)[:2]).tobytes()  # a fixed V makes some equal
                if key not in tried:
                    tried.add(key)
                    yield x, near

        for group in (starts, detours()):
            trips = self.trips(untried(group), seen, self.plan.roughly)
            for (point, converged), joined, path in trips:
                if converged or joined:
                    seen.trodden += path
                if not joined and not self.among(optima, point):
                    (optima if converged else failures).append(point)
        return sorted(optima, key=value_of, reverse=True), failures
