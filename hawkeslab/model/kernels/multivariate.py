"""One stream's kernel, when other streams excite it too. It is not in the paper.

Each component is an exponential with a source: stream 0 is the stream itself. θ holds the ratios,
the log β and the sources. Nothing depends on the last smoothly, so a run leaves them alone.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from ...events import Events
from ...numerics import Array, Bounds, Whole
from ..timeline import Timeline
from . import Components, KernelTerm, Response
from .exponential import ExponentialsTerm
from .triggering import Triggering


@dataclass(frozen=True)
class Driven:
    """Sums of exponentials, driven by a stream's own events and by those of `others`."""

    others: Mapping[str, Events]

    def term(self, timeline: Timeline, max_timescale: float | None) -> "DrivenTerm":
        return DrivenTerm(timeline, max_timescale, self)


class DrivenTerm(KernelTerm):
    """See `KernelTerm` for what each method does. A ratio is a share of this stream's events."""

    def __init__(self, timeline: Timeline, longest: float | None, family: Driven) -> None:
        self.others = family.others
        self.terms = [ExponentialsTerm(timeline, longest, s) for s in (None, *self.others.values())]
        self.most = 3 * len(self.terms) + 2

    @staticmethod
    def sources(theta: Array) -> Whole:
        """Which stream drives each component."""
        return np.asarray(np.rint(theta.reshape(3, -1)[2]), dtype=np.intp)

    def _parts(self, theta: Array) -> Iterator[tuple[ExponentialsTerm, Whole]]:
        """Each source's term, and where its own θ lies in this one."""
        sources = self.sources(theta)
        for source, term in enumerate(self.terms):
            mine = np.flatnonzero(sources == source)
            yield term, np.append(mine, mine + len(sources))

    def bounds(self, theta: Array) -> Bounds:
        one = max(self.terms, key=lambda term: term.fastest).bounds(np.zeros(2))
        pairs = zip(one, (0.0, len(self.terms), 1.0), strict=True)
        return Bounds(*(np.repeat(np.append(*pair), len(theta) // 3) for pair in pairs))

    def response(self, theta: Array, weights: Array | None = None) -> Response:
        size = len(theta)
        total = 0.0
        K = np.zeros(len(self.terms[0].timeline.gaps))
        rows, K_hessian = np.empty((size, len(K))), np.zeros((size, size, size))
        areas, scale = np.zeros((2, size))
        for term, at in self._parts(theta):
            if len(at):
                part = term.response(theta[at])
                lines = np.append(at, at[len(at) // 2 :] + size // 3)  # and the second derivatives
                total, K = total + part.total, K + part.K
                rows[lines], areas[lines], scale[at] = part.rows, part.areas, part.scale
                K_hessian[np.ix_(at, at, lines)] = part.K_hessian
        return Response(total, K, rows, areas, scale, K_hessian)

    def components(self, theta: Array) -> Components:
        return Components(*theta.reshape(3, -1)[:2])

    def count(self, theta: Array) -> int:
        return 2 * len(theta) // 3

    def foreign(self, theta: Array) -> Array:
        return (self.sources(theta) > 0).astype(float)

    def grown(self, theta: Array, ratio: float, log_rate: float, source: int = 0) -> Array:
        return np.column_stack([theta.reshape(3, -1), [ratio, log_rate, source]]).ravel()

    def trials(self, theta: Array) -> list[Array]:
        return [
            self.grown(theta, 0.0, log_rate, source)
            for source, term in enumerate(self.terms)
            for _, log_rate in term.trials(np.empty(0))
        ]

    def reductions(self, theta: Array) -> list[Array]:
        """θ without one component, for each component."""
        return [np.delete(theta.reshape(3, -1), j, axis=1).ravel() for j in range(len(theta) // 3)]

    def resume(self, earlier: Triggering, size: int) -> Array:
        theta = np.empty(0)
        parts = [earlier, *(earlier.others.get(name) for name in self.others)]
        for source, (term, part) in enumerate(zip(self.terms, parts, strict=True)):
            if part is None:
                continue
            for ratio, log_rate in term.resume(part, len(part.alpha)).reshape(2, -1).T:
                theta = self.grown(theta, ratio / term.drive.usual_weight, log_rate, source)
        return theta

    def in_use(self, theta: Array) -> Array:
        ratios = self.components(theta).ratios
        return np.concatenate([np.ones(len(ratios)), ratios > 0, np.zeros(len(ratios))])

    def triggering(self, theta: Array) -> Triggering:
        parts = []
        for term, at in self._parts(theta):
            part = term.triggering(theta[at])
            parts.append(part._replace(alpha=part.alpha * term.drive.usual_weight))
        pairs = zip(self.others.items(), parts[1:], strict=True)
        others = {name: part._replace(events=events) for (name, events), part in pairs}
        return parts[0]._replace(others=others)

    def errors(self, theta: Array, covariance: Array) -> dict[str, Array]:
        """Those of the stream's own components, and "row": of what each source's events trigger."""
        parts = [
            (term.errors(theta[at], covariance[np.ix_(at, at)]), term.drive.usual_weight)
            for term, at in self._parts(theta)
        ]
        row = np.array([errors["branching_ratio"] * weight for errors, weight in parts])
        return parts[0][0] | {"row": row}
