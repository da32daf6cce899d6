"""What happens next: many simulated futures, each with its own draw of the parameters.

The future background is assumed to carry on from its level at the window's end. A spline's goes on
as its prior does, a random walk of log μ with variance 1/V an event; a constant or piecewise-linear
one stays level. No trend, daily pattern or scheduled news is foreseen.
"""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .alerts import ExplosiveWarning
from .arguments import Array, Seed, positive, tails, whole
from .events import Events
from .jit import compiled
from .kernel import memory
from .results import Fit
from .simulation import next_event

if TYPE_CHECKING:
    from matplotlib.axes import Axes

STEPS = 100  # times at which each path's count is recorded
MAX_WORK = 50_000_000  # events expected over all draws
FASTEST = 1e150  # an infinite rate would never let thinning accept an event
RUNAWAY = 100  # a path is given up at this many times the count expected at the usual rate


@dataclass(frozen=True, repr=False, eq=False)
class Forecast:
    """Simulated futures of `events`.

    times: from the window's end to the horizon.
    paths: for each draw, the count of new events by each of `times`; infinite if it ran away.
    waiting_times: for each draw, the time to the next event, even if that is past the horizon.
    """

    events: Events
    times: Array
    paths: Array
    waiting_times: Array

    @property
    def counts(self) -> Array:
        """For each draw, the number of events up to the horizon."""
        return self.paths[:, -1]

    def quantiles(self, q: ArrayLike = (0.05, 0.5, 0.95)) -> Array:
        """Quantiles of the count up to the horizon."""
        return np.asarray(np.quantile(self.counts, np.asarray(q, float), method="inverted_cdf"))

    def interval(self, *, level: float = 0.9) -> tuple[float, float]:
        """A central interval for the count up to the horizon."""
        low, high = self.quantiles(tails(level))
        return float(low), float(high)

    def plot(self, *, ax: Any = None) -> Axes:
        """A fan chart of the count, after the recent past."""
        from .plots.fits import fan

        return fan(self, ax=ax)

    def __repr__(self) -> str:
        (low, median, high), wait = self.quantiles(), np.median(self.waiting_times)
        return (
            f"Forecast({median:.0f} events, 90%: {low:.0f} to {high:.0f}; "
            f"median wait {wait:.3g} {self.events.unit}".rstrip()
            + ")"
        )


def forecast(fit: Fit, horizon: float, draws: int, seed: Seed) -> Forecast:
    """Continue from the observed history."""
    events, rng = fit.events, np.random.default_rng(seed)
    usual = positive("horizon", horizon) * len(events) / events.duration
    if whole("draws", draws, 1, 100_000) * usual > MAX_WORK:
        raise ValueError(
            f"That is about {draws * usual:.3g} simulated events, past the limit of {MAX_WORK:,}. "
            "Use fewer draws or a shorter horizon."
        )
    alpha, beta, mu, V = _draw_parameters(fit, draws, rng)
    K = alpha * beta * _history(events, beta)
    grid = np.linspace(0, horizon, STEPS + 1)
    paths, waits = np.zeros((draws, STEPS + 1)), np.empty(draws)
    most = int(min(RUNAWAY * (usual + 100), 10 * MAX_WORK / draws))
    for d in range(draws):
        waits[d] = _run(alpha[d], beta[d], K[d], mu[d], V[d] ** -0.5, grid, most, paths[d], rng)
    lost = np.isinf(paths[:, -1]).mean()
    if lost:
        message = (
            f"{lost:.1%} of the futures ran past {most:,} events and count as infinite, so use "
            f"quantiles below {1 - lost:.3f} and not the mean. A shorter horizon avoids this."
        )
        warnings.warn(ExplosiveWarning(message), stacklevel=3)
    return Forecast(events, events.window[1] + grid, paths, waits)


def _draw_parameters(
    fit: Fit, draws: int, rng: np.random.Generator
) -> tuple[Array, Array, Array, Array]:
    """α, β, the final μ and V, drawn together from the fit's normal approximation."""
    M, x = fit.M, fit._point.x
    shifts = rng.multivariate_normal(
        0 * x, fit._covariance, draws, method="eigh", check_valid="ignore"
    )
    box = fit._search.box(M)
    # The approximation is local: a parameter that the data leave loose moves two strides at most.
    drawn = np.clip(x + np.clip(shifts, -2 * box.stride, 2 * box.stride), box.lower, box.upper)
    beta = np.exp(drawn[:, M : 2 * M]) / fit._search.objective.mean_gap
    return np.ascontiguousarray(drawn[:, :M]), beta, *fit._curve.ending(drawn - x, rng)


def _history(events: Events, beta: Array) -> Array:
    """Σ_i exp(−β (T − t_i)) for each drawn β. Its log is smooth in log β, so 64 values serve."""
    rates = np.geomspace(beta.min(), beta.max() * 1.001, 64)
    logs = np.log([memory(events, rate[None])[0, -1] for rate in rates])
    quiet = events.duration - events.elapsed[-1]
    return np.asarray(np.exp(np.interp(np.log(beta), np.log(rates), logs) - beta * quiet))


@compiled
def _run(
    alpha: Array,
    beta: Array,
    K: Array,
    mu: float,
    wander: float,
    grid: Array,
    most: int,
    path: Array,
    rng: np.random.Generator,
) -> float:
    """Fill in one future's counts on `grid`, and return the time of its first event."""
    first = now = next_event(K, beta, mu, 0.0, np.inf, rng)
    count = 0.0
    for step in range(1, len(grid)):
        while now < grid[step] and count < most:
            count += 1
            for j in range(len(K)):
                K[j] += alpha[j] * beta[j]
            mu = min(mu * np.exp(min(wander * rng.standard_normal(), 100.0)), FASTEST)
            now = next_event(K, beta, mu, now, grid[-1], rng)
        path[step] = count if count < most else np.inf
    return first
