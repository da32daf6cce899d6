"""The search for the best optimum: grow the kernel one exponential at a time, from several starts.

Real data has rival optima, in the time scales and in the smoothness. Nothing here is random, and
time is counted in mean gaps, so log β = −6 is a time scale of e⁶ ≈ 400 events.
"""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, product
from typing import NamedTuple

import numpy as np

from .arguments import Array
from .backgrounds import Objective
from .optimise import Box, Point, climb, propose

ROUGHLY = 1e-3  # a gain in score too small to pursue while searching
EXACTLY = 1e-10  # and the same for the winner
MAX_ALPHA = 10.0
HOPELESS = 30.0  # a climb that will end this far behind the best is no rival
SPIKE = 15.0  # more than a nearly singular H adds to the log evidence before a climb gives up
GRID_STEP = np.log(3.0)  # between the time scales tried for a new component
BEAM, BEAM_WIDTH = 3, 10.0  # how many optima are grown, and how far behind the best they may be

# Starts for the first component: (log β, V).
FIRST = [(-2.0, 300.0), (2.5, 30.0), (5.0, 300.0), (-5.0, 1e4)]
# A slow component can take over the background's work, and no small step leads there. Starts for
# it: (log β, V, the share of the background that it takes). Larger kernels have more such optima.
TAKEOVERS = [
    (-6.0, 1e4, 0.8),
    (-6.0, 300.0, 0.8),
    (-6.0, 30.0, 0.4),
    (-4.0, 300.0, 0.4),
    (-1.0, 300.0, 0.4),
]
MORE_TAKEOVERS = [*product([-8.0, -6.0, -2.5], [8.0, 30.0, 300.0], [0.4, 0.8])]
# Shifts of (log V, log μ_c) from a spike, to start again from.
DETOURS = [*product([-0.6, 0.0, 0.6, 1.5], [-0.6, 0.0, 0.6])]

Start = tuple[Array, Point | None]  # x, and a point near it if one is known


class Summit(NamedTuple):
    """Where a climb ended, and whether that is a real optimum."""

    point: Point
    converged: bool


def _value(point: Point) -> float:
    return point.value


class Search:
    """Finds the optima of one objective."""

    def __init__(self, objective: Objective, max_timescale: float | None) -> None:
        self.objective = objective
        # Nothing slower than the window, or faster than the closest pair, can be measured.
        longest = max_timescale or objective.events.duration
        self.slowest = float(np.log(objective.mean_gap / longest))
        self.fastest = max(float(np.log(2 / objective.gaps[1:-1].min())), self.slowest)

    def box(self, M: int) -> Box:
        """Bounds and strides for all of x."""
        kernel = (0.0, self.slowest), (MAX_ALPHA, self.fastest), (0.25, 1.0)
        pairs = zip(kernel, self.objective.box, strict=True)
        return Box(*(np.concatenate([[a] * M + [b] * M, own]) for (a, b), own in pairs))

    def split(self, x: Array) -> tuple[Array, Array, Array]:
        """α, log β and the background's own entries."""
        M = (len(x) - len(self.objective.box.lower)) // 2
        return x[:M], x[M : 2 * M], x[2 * M :]

    def ladder(self, M: int) -> Iterator[list[Summit]]:
        """The optima, best first, with 1, 2, ..., M components. A failure may come last."""
        guess = self.objective.guess
        summits = self._explore(1, [(np.r_[0.4, b, guess(0.6, V)], None) for b, V in FIRST], None)
        yield summits
        for size in range(2, M + 1):
            summits = self._explore(size, self._starts_from(summits), summits[0])
            yield summits

    def resume(self, M: int, alpha: Array, log_beta: Array, own: Array, mode: Array) -> Summit:
        """One climb from an earlier answer, which may have more or fewer components."""
        largest = np.argsort(-alpha, kind="stable")[:M]
        x = np.concatenate([alpha[largest], log_beta[largest], own])
        for _ in range(M - len(largest)):
            x = self._halved(x, int(np.argmax(self.split(x)[0])))
        near = Point(x, -np.inf, x, x, mode, np.empty(0))
        summit = self._climb(self.box(M), (x, near), EXACTLY)
        return summit if summit.converged else self._finish(self.box(M), summit.point.x, None)

    def _starts_from(self, parents: list[Summit]) -> Iterator[Start]:
        best = parents[0].point
        for parent, converged in parents[:BEAM]:
            if parent is best or (converged and parent.value > best.value - BEAM_WIDTH):
                yield from ((x, parent) for x in self._promising(parent))
        alpha, log_beta, _ = self.split(best.x)
        yield from ((self._halved(best.x, j), best) for j in np.flatnonzero(alpha).tolist())
        share = max(1 - alpha.sum(), 0.1)
        for slow, V, taken in TAKEOVERS + (MORE_TAKEOVERS if len(alpha) > 1 else []):
            own = self.objective.guess(share * (1 - taken), V)
            yield np.concatenate([alpha, [share * taken], log_beta, [slow], own]), None

    def _grown(self, x: Array, new_alpha: float, new_log_beta: float) -> Array:
        alpha, log_beta, own = self.split(x)
        return np.concatenate([alpha, [new_alpha], log_beta, [new_log_beta], own])

    def _halved(self, x: Array, j: int) -> Array:
        """x with component j split into a faster and a slower half."""
        x = x.copy()
        alpha, log_beta, _ = self.split(x)
        alpha[j] /= 2
        log_beta[j] += 1
        return self._grown(x, alpha[j], log_beta[j] - 2)

    def _promising(self, parent: Point) -> list[Array]:
        """Try a tiny new component at every time scale, and keep the peaks of the promised gain."""
        box = self.box(len(self.split(parent.x)[0]) + 1)
        steps = int((self.fastest - self.slowest) / GRID_STEP)
        trials, gains = [], [0.0]
        for log_beta in np.linspace(self.slowest, self.fastest, steps + 2):
            point = self.objective.evaluate(self._grown(parent.x, 0.0, log_beta), parent, 1.0)
            x, gain, _ = propose(point.x, point.gradient, point.curvature, box, 1.0)
            trials.append(x)
            gains.append(gain if self.split(x)[0][-1] > 0 and gain < np.inf else 0.0)
        gains.append(0.0)
        peaks = [i for i in range(len(trials)) if gains[i] <= gains[i + 1] > gains[i + 2]]
        return [trials[i] for i in sorted(peaks, key=lambda i: -gains[i + 1])]

    def _explore(self, M: int, starts: Iterable[Start], parent: Summit | None) -> list[Summit]:
        """One rung of the ladder: the winner, its rivals, and any failure far ahead of them."""
        box = self.box(M)
        optima, ends = self._survey(box, starts)
        # An unfinished climb never outranks an optimum: a nearly singular H inflates the evidence.
        best = None
        while optima and not best:
            first = optima.pop(0)
            point, converged = self._finish(box, first.x, first)
            best = Summit(point, True) if converged else None
            ends.append(point)
        if parent and (not best or parent.point.value > best.point.value - 1e-6):
            # With α = 0 for the new component, a larger M does at least as well as a smaller.
            # This also settles ties, in which rounding would choose the idle component's β.
            optima[:0] = [best.point] if best else []
            x = self._grown(parent.point.x, 0.0, self.split(parent.point.x)[1].max())
            ends.append(self.objective.evaluate(x, parent.point, EXACTLY))
            best = Summit(ends[-1], True) if parent.converged else None
        highest = max(ends, key=_value)
        best = best or Summit(highest, False)
        summits = [
            best,
            *(Summit(p, True) for p in optima if not self._among([best.point], p.x, p.value)),
        ]
        if highest.value > best.point.value + SPIKE:
            summits.append(Summit(highest, False))  # too far ahead to pass over in silence
        return summits

    def _survey(self, box: Box, starts: Iterable[Start]) -> tuple[list[Point], list[Point]]:
        """Climb roughly from each start. Returns distinct optima, best first, and failures."""
        tried: set[bytes] = set()
        optima: list[Point] = []
        failures: list[Point] = []

        def detours() -> Iterator[Start]:
            # A failure above every optimum ran up a spike, and real optima often lie around one.
            spike = max(failures, key=_value, default=None)
            if spike and all(spike.value > point.value + 1 for point in optima):
                for smoother, higher in DETOURS:
                    x = spike.x.copy()
                    x[-2:] += smoother, higher
                    yield x, None

        for x, near in chain(starts, detours() if self.objective.is_evidence else ()):
            key = np.clip(x, box.lower, box.upper).tobytes()  # a fixed V makes some starts equal
            if key not in tried:
                tried.add(key)
                point, converged = self._climb(box, (x, near), ROUGHLY, optima)
                if not self._among(optima, point.x, point.value):
                    (optima if converged else failures).append(point)
        return sorted(optima, key=_value, reverse=True), failures

    def _climb(
        self, box: Box, start: Start, tolerance: float, known: Iterable[Point] = ()
    ) -> Summit:
        def evaluate(x: Array, near: Point | None) -> Point:
            return self.objective.evaluate(x, near, tolerance / 10)

        point = evaluate(np.clip(start[0], box.lower, box.upper), start[1])
        to_beat = max(map(_value, known), default=-np.inf) - HOPELESS
        return Summit(*climb(evaluate, point, box, tolerance, partial(self._among, known), to_beat))

    def _finish(self, box: Box, x: Array, near: Point | None) -> Summit:
        """Climb the last digits, and go on if a fresh look finds a better posterior mode."""
        summit = self._climb(box, (x, near), EXACTLY)
        fresh = self.objective.evaluate(summit.point.x, None, ROUGHLY)
        if fresh.value > summit.point.value + 10 * ROUGHLY:
            other = self._climb(box, (fresh.x, fresh), EXACTLY)
            return other if other.converged else summit
        return summit

    def _among(self, points: Iterable[Point], x: Array, value: float) -> bool:
        """Is this one of `points`, whatever the order of the components?"""
        for point in points:
            if abs(value - point.value) < 0.05:
                (a, b, _), (c, d, _) = self.split(x), self.split(point.x)
                if abs(a.sum() - c.sum()) < 0.02 and abs(a @ b - c @ d) < 0.15:
                    return True
        return False
