"""The paper's kernel: a sum of exponentials, with θ = (α_1..α_M, log β_1..log β_M)."""

import numpy as np
from numpy.typing import ArrayLike

from ...events import Events, kernel_parameters
from ...numerics import Array, Bounds, compiled
from ..timeline import Timeline
from . import Components, KernelTerm, Response
from .triggering import Triggering, unit_response


class Drive:
    """The stops at which `source` excites the timeline's events. By default they excite themselves.

    Arrays have an entry for each stop, after one for the window's start.
    """

    def __init__(self, timeline: Timeline, source: Events | None = None) -> None:
        events = timeline.events
        starts, ends = timeline.events.unobserved.T
        # At equal times this order holds, so no event excites another at its own instant.
        groups = [np.zeros(1), ends, events.elapsed, source.elapsed if source else ends[:0], starts]
        times = np.concatenate(groups)
        order = np.argsort(times, kind="stable")
        kind = np.repeat(np.arange(5), [len(group) for group in groups])[order]
        self.gaps = np.diff(times[order], append=events.duration) / timeline.mean_gap
        self.signs = 1.0 * (kind == 4) - (kind == 1)  # a pause starts, or ends
        self.edges = np.flatnonzero(self.signs)
        self._own = np.flatnonzero((kind == 0) | (kind == 2))
        self._sources = kind == (3 if source else 2)
        # All sources weigh n together, so a ratio is the share of the events that they trigger.
        self.usual_weight = len(events) / len(source or events)
        self._usual: Array = self._sources * self.usual_weight
        exciting = np.flatnonzero(self._sources)
        later = self._own[self._own > exciting[0]]
        lags = times[order[later]] - times[order[exciting[np.searchsorted(exciting, later) - 1]]]
        self.closest = float(lags.min(initial=events.duration) / timeline.mean_gap)  # pair

    def weights(self, given: Array | None) -> Array:
        """Of each stop, from those of the exciting events if they are not all alike."""
        if given is None:
            return self._usual
        weights = np.zeros(len(self.gaps))
        weights[self._sources] = given
        return weights

    def at_events(self, rows: Array) -> Array:
        """The entries of the window's start and of the excited events."""
        return rows if len(self._own) == len(self.gaps) else rows.take(self._own, axis=-1)


MAX_ALPHA = 10.0
GRID_STEP = np.log(3.0)  # exponentials less than three times apart do much the same work


class Exponentials:
    """The family of sums of exponentials."""

    def term(self, timeline: Timeline, max_timescale: float | None) -> KernelTerm:
        return ExponentialsTerm(timeline, max_timescale)


EXPONENTIALS = Exponentials()


class ExponentialsTerm(KernelTerm):
    """See `KernelTerm` for what each method does. `source` is another stream that excites."""

    def __init__(
        self, timeline: Timeline, max_timescale: float | None, source: Events | None = None
    ) -> None:
        self.timeline, self.drive = timeline, Drive(timeline, source)
        # Nothing slower than the window, or faster than the closest pair, can be measured.
        longest = max_timescale or timeline.events.duration
        self.slowest = float(np.log(timeline.mean_gap / longest))
        self.fastest = max(float(np.log(2 / self.drive.closest)), self.slowest)
        self._buffers: Response | None = None  # reused while M stays the same

    def bounds(self, theta: Array) -> Bounds:
        pairs = (0.0, self.slowest), (MAX_ALPHA, self.fastest), (0.25, 1.0)
        return Bounds(*np.repeat(pairs, len(theta) // 2, axis=1))

    def response(self, theta: Array, weights: Array | None = None) -> Response:
        M, drive, gaps = len(theta) // 2, self.drive, self.drive.gaps
        if not self._buffers or len(self._buffers.rows) != 3 * M:
            shapes = [len(gaps)], [3 * M, len(gaps)], [3 * M], [2 * M], [2 * M, 2 * M, 3 * M]
            self._buffers = Response(0.0, *map(np.zeros, shapes))
        _, K, rows, areas, scale, K_hessian = self._buffers
        total = _excite(gaps, drive.weights(weights), theta, self._buffers)
        if len(drive.edges):
            # The area that lies ahead of any time is level/β. A pause takes what it loses.
            lost = rows[:, drive.edges] @ drive.signs[drive.edges]
            level, slope, second = lost.reshape(3, M) / np.exp(theta[M:])
            areas -= np.concatenate([level, slope - level, second - 2 * slope + level])
            total -= float(theta[:M] @ level)
        return Response(total, drive.at_events(K), drive.at_events(rows), areas, scale, K_hessian)

    def components(self, theta: Array) -> Components:
        return Components(theta[: len(theta) // 2], theta[len(theta) // 2 :])

    def grown(self, theta: Array, ratio: float, log_rate: float) -> Array:
        alpha, log_beta = self.components(theta)
        return np.concatenate([alpha, [ratio], log_beta, [log_rate]])

    def trials(self, theta: Array) -> list[Array]:
        # The closest pair of events sets the fastest decay. Its last digits must steer nothing.
        fastest = max(np.floor(4 * self.fastest) / 4, self.slowest)
        count = int((fastest - self.slowest) / GRID_STEP) + 2
        trials = np.tile(self.grown(theta, 0.0, 0.0), (count, 1))
        trials[:, -1] = np.linspace(self.slowest, fastest, count)
        return list(trials)

    def inactive_row(self, trial: Array) -> tuple[Array, float]:
        alone = self.response(np.array([0.0, trial[-1]]))  # the others make no difference to it
        return alone.rows[0], alone.areas[0]

    def splits(self, theta: Array) -> list[Array]:
        return [self._halved(theta, j) for j in np.flatnonzero(self.components(theta).ratios)]

    def _halved(self, theta: Array, j: np.intp) -> Array:
        """θ with component j split into a faster and a slower half."""
        alpha, log_beta = self.components(theta := theta.copy())
        alpha[j] /= 2
        log_beta[j] += 1
        return self.grown(theta, alpha[j], log_beta[j] - 2)

    def resume(self, earlier: Triggering, size: int) -> Array:
        largest = np.argsort(-earlier.ratios, kind="stable")[:size]
        log_beta = np.log(earlier.beta * self.timeline.mean_gap)
        theta = np.concatenate([earlier.ratios[largest], log_beta[largest]])
        if size and not len(theta):
            theta = self.grown(theta, 0.0, 0.0)
        for _ in range(size - len(theta) // 2):
            theta = self._halved(theta, np.argmax(self.components(theta).ratios))
        return theta

    def in_use(self, theta: Array) -> Array:
        used = np.tile(self.components(theta).ratios > 0, 2)
        used[:1] |= not used.any()  # "no triggering" is an estimate too, and has an error
        return used.astype(float)

    def triggering(self, theta: Array) -> Triggering:
        alpha, log_beta = self.components(theta)
        order = np.argsort(-log_beta, kind="stable")
        beta = np.exp(log_beta[order]) / self.timeline.mean_gap
        return Triggering(self.timeline.events, alpha[order], beta)

    def errors(self, theta: Array, covariance: Array) -> dict[str, Array]:
        order = np.argsort(-self.components(theta).log_rates, kind="stable")
        alpha, log_beta = self.components(np.sqrt(np.diag(covariance)))
        beta = self.triggering(theta).beta * log_beta[order]
        return {"alpha": alpha[order], "beta": beta} | super().errors(theta, covariance)


class FixedDecays:
    """Exponentials whose β are given, so that only their α are estimated."""

    def __init__(self, beta: ArrayLike) -> None:
        self.beta = np.sort(kernel_parameters(np.zeros(np.shape(beta)), beta)[1])[::-1].copy()
        if not np.diff(self.beta).all():
            raise ValueError(f"beta is {beta!r}. Equal decays act as one, so give each once.")

    def term(self, timeline: Timeline, max_timescale: float | None) -> KernelTerm:
        return FixedDecaysTerm(timeline, self.beta)


class FixedDecaysTerm(ExponentialsTerm):
    """The bounds pin each log β, so the kernel grows by the next of the given decays."""

    def __init__(self, timeline: Timeline, beta: Array) -> None:
        super().__init__(timeline, None)
        self.beta, self.log_beta = beta, np.log(beta * timeline.mean_gap)

    def bounds(self, theta: Array) -> Bounds:
        bounds, M = super().bounds(theta), len(theta) // 2
        bounds.lower[M:] = bounds.upper[M:] = self.log_beta[:M]
        return bounds

    def count(self, theta: Array) -> int:
        return len(theta) // 2

    def grown(self, theta: Array, ratio: float, log_rate: float) -> Array:
        return super().grown(theta, ratio, self.log_beta[len(theta) // 2])

    def trials(self, theta: Array) -> list[Array]:
        return []

    def triggering(self, theta: Array) -> Triggering:
        return super().triggering(theta)._replace(beta=self.beta[: len(theta) // 2])


@compiled
def _excite(gaps: Array, weights: Array, theta: Array, out: Response) -> float:
    """Fill in `out`, and return its total. Its 3M rows are the levels and their two derivatives."""
    _, K, rows, areas, scale, K_hessian = out
    M, total = len(theta) // 2, 0.0
    K[:] = 0.0
    for j in range(M):
        alpha, level, slope, second = theta[j], rows[j], M + j, 2 * M + j
        areas[j], areas[slope], areas[second] = unit_response(
            gaps, weights, np.exp(theta[M + j]), level, rows[slope], rows[second]
        )
        total += alpha * areas[j]
        for i in range(len(K)):
            K[i] += alpha * level[i]
        scale[M + j] = K_hessian[M + j, M + j, second] = alpha
        scale[j] = K_hessian[M + j, j, slope] = K_hessian[j, M + j, slope] = 1.0
    return total
