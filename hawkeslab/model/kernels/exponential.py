"""The paper's kernel: a sum of exponentials, with θ = (α_1..α_M, log β_1..log β_M)."""

import numpy as np
from numpy.typing import ArrayLike

from ...events import Events, kernel_parameters
from ...numerics import Array, Bounds, compiled
from ..timeline import Timeline
from . import Components, KernelTerm, Response
from .breakpoints import breakpoints_of
from .triggering import Triggering, unit_response

MAX_RATIO = 10.0  # The bound on a component's ratio. It is far into the explosive range.
RATIO_SCALE = 0.25  # One large step of the search changes a ratio by this much,
LOG_RATE_SCALE = 1.0  # and the log of a time scale by this much.
GRID_STEP = np.log(3.0)  # Exponentials whose β are under three times apart do much the same work.
SPLIT_STEP = 1  # The halves of a split component start this far above and below its log β.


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
        self.timeline = timeline
        self.breakpoints = breakpoints_of(timeline, source)
        # These two bound log β. No decay slower than the window can be measured, and none that is
        # much faster than the shortest lag.
        longest = max_timescale or timeline.events.longest_lag
        self.slowest = float(np.log(timeline.mean_gap / longest))
        self.fastest = max(float(np.log(2 / self.breakpoints.shortest_lag)), self.slowest)
        self._buffers: Response | None = None

    def bounds(self, theta: Array) -> Bounds:
        M = len(theta) // 2
        return Bounds(
            lower=np.repeat([0.0, self.slowest], M),
            upper=np.repeat([MAX_RATIO, self.fastest], M),
            scale=np.repeat([RATIO_SCALE, LOG_RATE_SCALE], M),
        )

    def response(self, theta: Array, weights: Array | None = None) -> Response:
        breakpoints = self.breakpoints
        out = self._buffers_for(len(theta) // 2)
        total = _excite(breakpoints.gaps, breakpoints.weights(weights), theta, out)
        areas = out.areas
        if len(breakpoints.pause_edges):
            paused = self._areas_in_pauses(theta, out.rows)
            alpha = self.components(theta).ratios
            total -= float(alpha @ paused[: len(alpha)])
            areas = areas - paused
        K = breakpoints.at_events(out.K)
        rows = breakpoints.at_events(out.rows)
        return Response(total, K, rows, areas, out.scale, out.K_hessian)

    def release(self) -> None:
        self._buffers = None

    def _buffers_for(self, M: int) -> Response:
        """Arrays for `_excite` to fill in. They are used again for as long as M stays the same."""
        if self._buffers is None or len(self._buffers.scale) != 2 * M:
            size = len(self.breakpoints.gaps)
            self._buffers = Response(
                total=0.0,
                K=np.zeros(size),
                rows=np.zeros((3 * M, size)),
                areas=np.zeros(3 * M),
                scale=np.zeros(2 * M),
                K_hessian=np.zeros((2 * M, 2 * M, 3 * M)),
            )
        return self._buffers

    def _areas_in_pauses(self, theta: Array, rows: Array) -> Array:
        """The integral of each row over the pauses.

        No event happens in a pause. So an exponential's integral over it is the fall in its level,
        divided by β. The other rows get the first and second derivatives of that by log β.
        """
        beta = np.exp(self.components(theta).log_rates)
        edges = self.breakpoints.pause_edges
        falls = rows[:, edges] @ self.breakpoints.pause_signs[edges]
        level, slope, second = falls.reshape(3, len(beta)) / beta
        return np.concatenate([level, slope - level, second - 2 * slope + level])

    def components(self, theta: Array) -> Components:
        M = len(theta) // 2
        return Components(theta[:M], theta[M:])

    def grown(self, theta: Array, ratio: float, log_rate: float) -> Array:
        alpha, log_beta = self.components(theta)
        return np.concatenate([alpha, [ratio], log_beta, [log_rate]])

    def trials(self, theta: Array) -> list[Array]:
        # The shortest lag sets the fastest decay. We round that down to a multiple of 0.25, so
        # that the last digits of the lag cannot change the grid.
        fastest = max(np.floor(4 * self.fastest) / 4, self.slowest)
        count = int((fastest - self.slowest) / GRID_STEP) + 2
        trials = np.tile(self.grown(theta, ratio=0.0, log_rate=0.0), (count, 1))
        trials[:, -1] = np.linspace(self.slowest, fastest, count)
        return list(trials)

    def inactive_row(self, trial: Array) -> tuple[Array, float]:
        # The other components do not affect this row, so we save the work of computing them.
        log_rate = trial[-1]
        alone = self.response(np.array([0.0, log_rate]))
        return alone.rows[0], alone.areas[0]

    def splits(self, theta: Array) -> list[Array]:
        active = np.flatnonzero(self.components(theta).ratios)
        return [self._split(theta, j) for j in active]

    def _split(self, theta: Array, j: np.intp) -> Array:
        """θ with component j split into a faster and a slower half."""
        alpha, log_beta = self.components(theta.copy())
        alpha[j] /= 2
        log_beta[j] += SPLIT_STEP
        with_faster_half = np.concatenate([alpha, log_beta])
        return self.grown(with_faster_half, alpha[j], log_beta[j] - 2 * SPLIT_STEP)

    def resume(self, earlier: Triggering, size: int) -> Array:
        """Keep the largest of the earlier components. If they are too few, split the largest."""
        ratios = earlier.ratios
        log_beta = np.log(earlier.beta * self.timeline.mean_gap)
        largest = np.argsort(-ratios, kind="stable")[:size]
        theta = np.concatenate([ratios[largest], log_beta[largest]])
        if size and not len(theta):
            theta = self.grown(theta, ratio=0.0, log_rate=0.0)
        while len(theta) < 2 * size:
            theta = self._split(theta, np.argmax(self.components(theta).ratios))
        return theta

    def in_use(self, theta: Array) -> Array:
        is_active = self.components(theta).ratios > 0
        used = np.concatenate([is_active, is_active]).astype(float)
        if len(theta) and not is_active.any():
            used[0] = 1.0  # "No triggering" is an estimate too, so one α gets an error.
        return used

    def triggering(self, theta: Array) -> Triggering:
        alpha, log_beta = self.components(theta)
        fastest_first = np.argsort(-log_beta, kind="stable")
        beta = np.exp(log_beta[fastest_first]) / self.timeline.mean_gap
        return Triggering(self.timeline.events, alpha[fastest_first], beta)

    def errors(self, theta: Array, covariance: Array) -> dict[str, Array]:
        fastest_first = np.argsort(-self.components(theta).log_rates, kind="stable")
        alpha_errors, log_beta_errors = self.components(np.sqrt(np.diag(covariance)))
        errors = {
            "alpha": alpha_errors[fastest_first],
            "beta": self.triggering(theta).beta * log_beta_errors[fastest_first],
        }
        return errors | super().errors(theta, covariance)


class FixedDecays:
    """Exponentials whose β are given, so that only their α are estimated."""

    def __init__(self, beta: ArrayLike) -> None:
        _, checked = kernel_parameters(np.zeros(np.shape(beta)), beta)
        self.beta = np.sort(checked)[::-1].copy()  # The fastest comes first.
        has_repeats = not np.diff(self.beta).all()
        if has_repeats:
            raise ValueError(f"beta is {beta!r}. Equal decays act as one, so give each once.")

    def term(self, timeline: Timeline, max_timescale: float | None) -> KernelTerm:
        return FixedDecaysTerm(timeline, self.beta)


class FixedDecaysTerm(ExponentialsTerm):
    """The bounds hold each log β fixed, and each new component takes the next of the given β."""

    def __init__(self, timeline: Timeline, beta: Array) -> None:
        super().__init__(timeline, max_timescale=None)
        self.beta = beta
        self.log_beta = np.log(beta * timeline.mean_gap)

    def bounds(self, theta: Array) -> Bounds:
        M = len(theta) // 2
        bounds = super().bounds(theta)
        bounds.lower[M:] = self.log_beta[:M]
        bounds.upper[M:] = self.log_beta[:M]
        return bounds

    def count(self, theta: Array) -> int:
        return len(theta) // 2

    def grown(self, theta: Array, ratio: float, log_rate: float) -> Array:
        M = len(theta) // 2
        return super().grown(theta, ratio, self.log_beta[M])

    def trials(self, theta: Array) -> list[Array]:
        return []

    def triggering(self, theta: Array) -> Triggering:
        # The user gets back exactly the given β, which exp(log β) might round.
        M = len(theta) // 2
        return super().triggering(theta)._replace(beta=self.beta[:M])


@compiled
def _excite(gaps: Array, weights: Array, theta: Array, out: Response) -> float:
    """Fill in the arrays of `out`, and return the integral of K.

    The 3M rows are each exponential's excitation for α = 1, then the derivatives of those by log β,
    and then their second derivatives.
    """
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
