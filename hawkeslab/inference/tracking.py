"""The background rate in real time, from past events only.

This is the jump walk's forward pass, one event at a time. A spline's smoothness prior is the same
walk without jumps: at each event, log μ takes a random step with variance 1/V.
"""

from typing import NamedTuple

import numpy as np

from ..events import Events, positive, tails
from ..model.backgrounds.protocol import Curve
from ..model.backgrounds.walk.background import LEAST_V
from ..model.backgrounds.walk.grid import FLOOR, Grid, cell_size, make_grid
from ..model.backgrounds.walk.recursion import hop, weigh
from ..model.timeline import gaps_of
from ..numerics import Array, compiled, dot
from .estimate import Fitted
from .transfer import refuse_driven, transferred

CELLS = 400  # of a grid that slides
WILDEST_V = 0.01  # steps of ten in log μ already forget all that came before


class _State(NamedTuple):
    grid: Grid
    slides: bool  # with no jumps to bring it back, μ may drift anywhere, and the grid follows
    posterior: Array  # after the latest event
    predicted: Array  # after the random step that follows it


def _first_state(curve: Curve, V: float) -> _State:
    if curve.can_jump:
        cell = cell_size(max(V, LEAST_V))[0]
        grid = make_grid(curve.fresh_rate, curve.reach, cell, V, curve.jump_rate)
        first = grid.fresh + FLOOR
    else:
        # The posterior of log μ settles to a width of about V^(−1/4); the cells must be finer.
        cell = float(np.clip(V**-0.25 / 5, 0.01, 0.4))
        grid = make_grid(curve.mu_c, (cell * CELLS / 2, cell * CELLS / 2), cell, V, 0.0)
        first = np.exp(-0.5 * grid.z**2) + FLOOR  # the fit's level, give or take a factor e
        first /= first.sum()
    return _State(grid, not curve.can_jump, first, first.copy())


def _checked_state(fit: Fitted, V: float | None) -> _State:
    if not isinstance(fit, Fitted) or (V is None and fit.estimate.curve.is_rigid):
        raise ValueError(
            "Tracking needs a kernel and a smoothness V. Give a spline or JumpWalk fit, or any "
            "other fit together with V= (100 is a lively choice, 10,000 a calm one)."
        )
    refuse_driven(fit.estimate)
    curve = fit.estimate.curve
    return _first_state(curve, max(positive("V", curve.V if V is None else V), WILDEST_V))


class Tracker:
    """The filter, for events that arrive one at a time. Time and memory per event are constant.

    fit: supplies the kernel, V, the first guess at the rate, and a jump walk's jumps.
    start: when the watch begins. V: in place of the fit's, and needed if the fit has none.
    """

    def __init__(self, fit: Fitted, *, start: float = 0.0, V: float | None = None) -> None:
        self.state, self.triggering = _checked_state(fit, V), fit.estimate.triggering
        if fit.estimate.objective.cycle:
            raise ValueError(
                "A Tracker cannot follow a cycle. Use hl.track, or fit without cycle=."
            )
        self._K = np.zeros(len(self.triggering.alpha))  # each exponential's, after the latest event
        self.time, self.count, self.log_likelihood = float(start), 0, 0.0

    @property
    def mean(self) -> float:
        """The estimate of μ at the latest event."""
        return dot(self.state.posterior, self.state.grid.mu)

    def band(self, *, level: float = 0.95) -> tuple[float, float]:
        """A credible interval for μ at the latest event."""
        low, high = (_quantile(self.state, q) for q in tails(level))
        return low, high

    def update(self, time: float, *, mark: float | None = None) -> float:
        """Take in the next event, with its mark if the fit has marks, and return the new μ."""
        if not self.time <= time < np.inf or (self.count and time == self.time):
            raise ValueError(
                f"The event at {time} does not come after {self.time}. Feed events in order, and "
                "spread tied ones within their clock step first."
            )
        kernel, gap, weight = self.triggering, time - self.time, 1.0
        if kernel.gamma is not None:
            if mark is None or not np.isfinite(mark):
                raise ValueError("This fit weighs events by their marks. Pass a number as mark=.")
            weight = np.exp(kernel.gamma * (mark - kernel.least_mark))
        faded = -self._K * np.expm1(-kernel.beta * gap)
        self._K -= faded
        triggered = float(faded @ (1 / kernel.beta))  # ∫ K over the gap
        self.log_likelihood += _update(self.state, gap, True, self._K.sum()) - triggered
        self._K += weight * kernel.alpha * kernel.beta
        self.time, self.count = float(time), self.count + 1
        return self.mean


def run_filter(events: Events, fit: Fitted, V: float | None, levels: Array) -> tuple[float, Array]:
    """The log-likelihood, and rows of the mean and the quantiles at each event."""
    state = _checked_state(fit, V)
    triggering, clock = transferred(fit.estimate, events)
    K = np.append(0.0, triggering.rate(events.elapsed)) / clock.at_events
    total, rows = _run(state, gaps_of(clock.warped), K, levels)
    total += np.log(clock.at_events).sum() - triggering.integrals().sum()
    return float(total), rows * clock.at_events[1:]


@compiled
def _run(state: _State, gaps: Array, K: Array, levels: Array) -> tuple[float, Array]:
    n = len(gaps) - 1
    total, out = 0.0, np.empty((1 + len(levels), n))
    for i in range(n + 1):
        total += _update(state, gaps[i], i < n, K[min(i + 1, n)])
        if i < n:
            out[0, i] = dot(state.posterior, state.grid.mu)
            for k in range(len(levels)):
                out[1 + k, i] = _quantile(state, levels[k])
    return total, out


@compiled
def _update(state: _State, gap: float, event: bool, K: float) -> float:
    """Pass one gap, which may end in an event. Returns its log-likelihood, but for ∫ K."""
    grid, slides, posterior, predicted = state
    z, mu = grid.z, grid.mu
    spare = np.empty(len(mu))
    total, _ = weigh(mu, predicted, gap, 1.0 * event, K, spare, posterior)
    log_likelihood = np.log(total) - mu[0] * gap
    for c in range(len(mu)):
        posterior[c] /= total
    drift = dot(posterior, z)
    if slides and abs(drift) > z[-1] / 4:
        _slide(state, int(drift / (z[1] - z[0])))
    _step(grid, posterior, predicted, spare)
    return float(log_likelihood)


@compiled
def _step(grid: Grid, posterior: Array, predicted: Array, spare: Array) -> None:
    """Let μ move. A step that is wider than a cell takes several hops, and the last may jump."""
    for left in range(grid.hops, 0, -1):
        source = posterior if left == grid.hops else spare
        p = grid.jump_rate if left == 1 else 0.0
        hop(source, grid.hop, 1 - p, grid.fresh, p, predicted)
        for c in range(len(spare)):
            spare[c] = predicted[c]


@compiled
def _slide(state: _State, cells: int) -> None:
    """Move the grid up by some cells, so that the estimate never reaches its edge."""
    mu, old = state.grid.mu, state.posterior.copy()
    factor = (mu[1] / mu[0]) ** cells
    for c in range(len(mu)):
        mu[c] *= factor
        state.posterior[c] = old[c + cells] if 0 <= c + cells < len(mu) else 0.0


@compiled
def _quantile(state: _State, level: float) -> float:
    """The posterior quantile of μ, with each cell's probability spread evenly across it."""
    mu, posterior, c = state.grid.mu, state.posterior, 0
    while c < len(mu) - 1 and posterior[c] < level:
        level -= posterior[c]
        c += 1
    return float(mu[c] * (mu[1] / mu[0]) ** (level / posterior[c] - 0.5))
