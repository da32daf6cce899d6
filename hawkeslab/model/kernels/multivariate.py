"""One stream's kernel, when other streams excite it too. It is not in the paper.

Each component is an exponential with a source, and source 0 is the stream itself. θ holds all the
ratios, then all the log β, then all the sources. The gradient by a source is always 0, so the
optimiser never changes one.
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

COMPONENTS_PER_SOURCE = 3  # The search may add this many components for each source,
SPARE_COMPONENTS = 2  # and this many more. Any source may use them.


@dataclass(frozen=True)
class Multivariate:
    """Sums of exponentials, driven by a stream's own events and by those of `others`."""

    others: Mapping[str, Events]

    def term(self, timeline: Timeline, max_timescale: float | None) -> "MultivariateTerm":
        return MultivariateTerm(timeline, max_timescale, self.others)


def _table(theta: Array) -> Array:
    """θ with a column for each component. The rows are the ratios, the log β and the sources."""
    return theta.reshape(3, -1)


class MultivariateTerm(KernelTerm):
    """See `KernelTerm` for what each method does. A ratio is a share of this stream's events."""

    def __init__(
        self, timeline: Timeline, max_timescale: float | None, others: Mapping[str, Events]
    ) -> None:
        self.timeline = timeline
        self.others = others
        self.terms = [ExponentialsTerm(timeline, max_timescale)]  # There is one for each source.
        for events in others.values():
            self.terms.append(ExponentialsTerm(timeline, max_timescale, source=events))
        self.most = COMPONENTS_PER_SOURCE * len(self.terms) + SPARE_COMPONENTS

    @staticmethod
    def sources(theta: Array) -> Whole:
        """Which stream drives each component."""
        _, _, sources = _table(theta)
        return np.asarray(np.rint(sources), dtype=np.intp)

    def source_weight(self, source: int) -> float:
        """The factor from a ratio in θ to the events that one event of this source triggers."""
        return self.terms[source].breakpoints.source_weight

    def _parts(self, theta: Array) -> Iterator[tuple[ExponentialsTerm, Whole]]:
        """Each source's term, with the indices of that term's θ in the whole θ."""
        sources = self.sources(theta)
        for source, term in enumerate(self.terms):
            of_ratios = np.flatnonzero(sources == source)
            of_log_rates = of_ratios + len(sources)
            yield term, np.append(of_ratios, of_log_rates)

    def bounds(self, theta: Array) -> Bounds:
        M = len(theta) // 3
        widest = max(self.terms, key=lambda term: term.fastest)
        exponentials = widest.bounds(theta[: 2 * M])
        return Bounds(
            lower=np.append(exponentials.lower, np.zeros(M)),
            upper=np.append(exponentials.upper, np.full(M, len(self.terms))),
            scale=np.append(exponentials.scale, np.ones(M)),
        )

    def response(self, theta: Array, weights: Array | None = None) -> Response:
        size = len(theta)
        total = 0.0
        K = np.zeros(len(self.timeline.gaps))
        rows = np.empty((size, len(K)))
        areas = np.zeros(size)
        scale = np.zeros(size)
        K_hessian = np.zeros((size, size, size))
        for term, indices in self._parts(theta):
            if not len(indices):
                continue
            part = term.response(theta[indices])
            # A source needs no row, so its row holds the second derivative by the log β.
            of_log_rates = indices[len(indices) // 2 :]
            of_sources = of_log_rates + size // 3
            row_indices = np.append(indices, of_sources)

            total += part.total
            K += part.K
            rows[row_indices] = part.rows
            areas[row_indices] = part.areas
            scale[indices] = part.scale
            K_hessian[np.ix_(indices, indices, row_indices)] = part.K_hessian
        return Response(total, K, rows, areas, scale, K_hessian)

    def components(self, theta: Array) -> Components:
        ratios, log_rates, _ = _table(theta)
        return Components(ratios, log_rates)

    def count(self, theta: Array) -> int:
        return 2 * len(theta) // 3

    def foreign(self, theta: Array) -> Array:
        return (self.sources(theta) > 0).astype(float)

    def grown(self, theta: Array, ratio: float, log_rate: float, source: int = 0) -> Array:
        return np.column_stack([_table(theta), [ratio, log_rate, source]]).ravel()

    def trials(self, theta: Array) -> list[Array]:
        trials = []
        for source, term in enumerate(self.terms):
            for ratio, log_rate in term.trials(np.empty(0)):
                trials.append(self.grown(theta, ratio, log_rate, source))
        return trials

    def reductions(self, theta: Array) -> list[Array]:
        """θ without one component, for each component."""
        M = len(theta) // 3
        return [np.delete(_table(theta), j, axis=1).ravel() for j in range(M)]

    def without_inactive(self, theta: Array) -> Array:
        """θ without the components whose ratio is 0."""
        is_active = self.components(theta).ratios > 0
        return _table(theta)[:, is_active].ravel()

    def resume(self, earlier: Triggering, size: int) -> Array:
        parts = [earlier, *(earlier.others.get(name) for name in self.others)]
        theta = np.empty(0)
        for source, part in enumerate(parts):
            if part is None:
                continue
            term = self.terms[source]
            alphas, log_rates = term.components(term.resume(part, len(part.alpha)))
            for alpha, log_rate in zip(alphas, log_rates, strict=True):
                theta = self.grown(theta, alpha / self.source_weight(source), log_rate, source)
        return theta

    def in_use(self, theta: Array) -> Array:
        ratios = self.components(theta).ratios
        of_ratios = np.ones(len(ratios))
        of_log_rates = ratios > 0
        of_sources = np.zeros(len(ratios))
        return np.concatenate([of_ratios, of_log_rates, of_sources])

    def triggering(self, theta: Array) -> Triggering:
        parts = []
        for source, (term, indices) in enumerate(self._parts(theta)):
            part = term.triggering(theta[indices])
            parts.append(part._replace(alpha=part.alpha * self.source_weight(source)))

        own, *from_others = parts
        others = {}
        for name, part in zip(self.others, from_others, strict=True):
            others[name] = part._replace(events=self.others[name])
        return own._replace(others=others)

    def errors(self, theta: Array, covariance: Array) -> dict[str, Array]:
        """The errors of the stream's own components, and "row" for its row of the matrix."""
        by_source = [
            term.errors(theta[indices], covariance[np.ix_(indices, indices)])
            for term, indices in self._parts(theta)
        ]
        row = [
            errors["branching_ratio"] * self.source_weight(source)
            for source, errors in enumerate(by_source)
        ]
        return by_source[0] | {"row": np.array(row)}
