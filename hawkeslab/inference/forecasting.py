"""Forecasts of what follows a fit's window.

A forecast is many simulated futures, each with its own draw of the parameters. The background goes
on from its level at the window's end, in a way that depends on its model:

- A spline follows its prior: at each event, log μ takes a random step of variance 1/V.
- A jump walk takes such steps too, and may also jump.
- A mean-reverting background returns towards its usual level.
- Any other background stays level.

Fitted cycles go on, and covariates take their future values. Apart from those, a forecast foresees
no trend, pause or scheduled news. Each future event draws its mark from the observed ones, unless
others are given.
"""

import warnings
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from ..alerts import ExplosiveWarning
from ..events import Events, positive, whole
from ..events.checks import checked_marks
from ..model.backgrounds.birth_death import next_step
from ..model.backgrounds.hidden_markov import next_rate
from ..model.covariates import Covariates
from ..model.exposure import Exposure
from ..model.kernels.triggering import MAX_LOG_WEIGHT, Triggering
from ..model.simulation.thinning import next_event
from ..numerics import Array, Seed, Whole, compiled
from ..numerics.progress import progress
from .cycles import MOST_PERIODS
from .estimate import Estimate
from .transfer import factors_on, refuse_forecast_of_records, refuse_if_driven_by_others

STEPS = 100  # Each path's count is recorded at this many times.
MAX_DRAWS = 100_000
MAX_WORK = 50_000_000  # The limit on the events that are expected over all draws.
BATCH = 5_000_000  # The most events in one compiled call. Ctrl+C and progress wait for its end.
FASTEST = 1e150  # The limit on μ. An infinite rate would never let thinning accept an event.
# A path counts as infinite at this many times the count that is expected at the usual rate.
RUNAWAY = 100
# The normal approximation is local, so a loosely known parameter moves this many scales at most.
MAX_SHIFT = 2
MOST_SILENT_STEPS = 1000  # Of a mean-reverting background, between two events.
NEEDS_FUTURE_VALUES = "the horizon, and a forecast needs their future values as covariates="

# The table from which `_history` interpolates. These sizes make it right to 0.2%.
LEAST_TABLE_RATES = 64
TABLE_RATES_PER_LOG = 8
TABLE_GAMMAS = 17


class Futures(NamedTuple):
    """The simulated futures. `paths` and `waiting_times` have a row for each draw."""

    times: Array
    paths: Array  # The count of new events up to each of `times`.
    waiting_times: Array  # The time from the window's end to the first new event.


class _Kernels(NamedTuple):
    """The kernels of the futures. All but the last have a row for each draw."""

    K: Array  # Each exponential's excitation at the window's end.
    alpha: Array
    beta: Array
    gamma: Array
    sizes: Array  # The marks that future events draw from, less the smallest fitted mark.


class _Backgrounds(NamedTuple):
    """The backgrounds of the futures. Each array has a row for each draw. See `Dynamics`."""

    mu: Array  # The rate at the window's end.
    V: Array
    reversions: Array
    jump_rate: float
    centre: float


class _Factor(NamedTuple):
    """The exposure that multiplies every future's background. It is a step function."""

    ends: Array  # Of each step. The last is infinite.
    levels: Array


def forecast(
    fit: Estimate,
    horizon: float,
    draws: int,
    seed: Seed,
    marks: ArrayLike | None = None,
    covariates: Covariates | None = None,
) -> Futures:
    """Simulate `draws` futures of length `horizon`, which continue from the observed events."""
    refuse_forecast_of_records(fit)
    rng = np.random.default_rng(seed)
    refuse_if_driven_by_others(fit)
    most_events = _most_events_per_path(fit.events, horizon, draws)
    factor = _factor_after(fit, horizon, covariates)

    x = _draw_parameters(fit, draws, rng)
    backgrounds = _backgrounds_at(fit, x, rng)
    kernels = _kernels_at(fit, x, horizon, marks)

    grid = np.linspace(0, horizon, STEPS + 1)
    paths = np.zeros((draws, len(grid)))
    waits = np.empty(draws)
    batches = np.array_split(np.arange(draws), 1 + draws * most_events // BATCH)
    with progress("forecasting", draws) as step:
        for batch in batches:
            _run(batch, kernels, backgrounds, factor, grid, most_events, paths, waits, rng)
            step(len(batch))

    _warn_of_runaways(paths, most_events)
    return Futures(fit.events.window[1] + grid, paths, waits)


def _most_events_per_path(events: Events, horizon: float, draws: int) -> int:
    """The count at which a path is given up. A forecast that is too large is refused."""
    expected = positive("horizon", horizon) * len(events) / events.observed
    work = whole("draws", draws, 1, MAX_DRAWS) * expected
    if work > MAX_WORK:
        raise ValueError(
            f"This forecast needs about {work:.3g} simulated events, past the limit of "
            f"{MAX_WORK:,}. Use fewer draws or a shorter horizon."
        )
    runaway = RUNAWAY * (expected + 100)  # Even a short horizon must have room for a large cluster.
    affordable = 10 * MAX_WORK / draws
    return int(min(runaway, affordable))


def _draw_parameters(fit: Estimate, draws: int, rng: Generator) -> Array:
    """A row of parameters x for each draw, from the fit's normal approximation."""
    x = fit.point.x
    lower, upper, scale = fit.objective.bounds(x)
    shifts = rng.multivariate_normal(
        np.zeros(len(x)), fit.full_covariance, draws, check_valid="ignore", method="eigh"
    )
    shifts = np.clip(shifts, -MAX_SHIFT * scale, MAX_SHIFT * scale)
    return np.asarray(np.clip(x + shifts, lower, upper))


def _backgrounds_at(fit: Estimate, x: Array, rng: Generator) -> _Backgrounds:
    """The background for each row of x."""
    shifts = x - fit.point.x
    mu, V = fit.curve.ending(shifts, rng)
    dynamics = fit.curve.dynamics
    return _Backgrounds(mu, V, fit.curve.reversions(shifts), dynamics.jump_rate, dynamics.centre)


def _kernels_at(fit: Estimate, x: Array, horizon: float, marks: ArrayLike | None) -> _Kernels:
    """The kernel for each row of x, with the excitation that the observed events leave in it."""
    longest_lag = fit.events.duration + horizon
    kernels = [fit.objective.triggering(row).lasting(longest_lag) for row in x]
    alpha, beta = _as_rows(kernels, spare_beta=1 / longest_lag)
    gamma = np.array([kernel.gamma or 0.0 for kernel in kernels])

    past_sizes = np.zeros(1)
    if gamma.any() and fit.events.marks is not None:
        past_sizes = fit.events.marks - fit.triggering.least_mark
    future_sizes = past_sizes if marks is None else _sizes_of(marks, fit.triggering)
    if np.abs(gamma).max() * np.abs(future_sizes).max() > MAX_LOG_WEIGHT:
        raise ValueError("These marks lie far beyond the fitted ones. Give them in the same unit.")

    K = alpha * beta
    if K.size:
        K *= _history(fit.events, beta, past_sizes, gamma)
    return _Kernels(K, alpha, beta, gamma, future_sizes)


def _as_rows(kernels: list[Triggering], spare_beta: float) -> tuple[Array, Array]:
    """A row of α and a row of β for each kernel.

    The number of exponentials in a power law depends on its c, so some rows end in α = 0.
    """
    shape = (len(kernels), max(len(kernel.alpha) for kernel in kernels))
    alpha = np.zeros(shape)
    beta = np.full(shape, spare_beta)
    for row, kernel in enumerate(kernels):
        alpha[row, : len(kernel.alpha)] = kernel.alpha
        beta[row, : len(kernel.beta)] = kernel.beta
    return alpha, beta


def _sizes_of(marks: ArrayLike, triggering: Triggering) -> Array:
    if triggering.gamma is None:
        raise ValueError("This fit does not use marks. Leave marks= out, or fit with marks=True.")
    return checked_marks(marks) - triggering.least_mark


def _history(events: Events, beta: Array, sizes: Array, gamma: Array) -> Array:
    """Σ_i exp(γ size_i − β (T − t_i)), for each draw's γ and each of its β.

    A sum over all events for every draw would be slow. The sum's log is smooth in log β and γ, so
    we compute it on a small table and interpolate.
    """
    low = np.log(beta.min())
    high = np.log(beta.max()) + 0.001  # The table needs some width even if all β are equal.
    count = max(LEAST_TABLE_RATES, int(TABLE_RATES_PER_LOG * (high - low)))
    log_rates = np.linspace(low, high, count)
    gammas = np.unique(np.linspace(gamma.min(), gamma.max(), TABLE_GAMMAS))

    # The table holds the sum at the last event, where it cannot round to 0.
    ages = events.elapsed[-1] - events.elapsed
    weights = np.broadcast_to(np.exp(np.outer(sizes, gammas)), (len(ages), len(gammas)))
    table = np.log([np.exp(-np.exp(log_rate) * ages) @ weights for log_rate in log_rates])

    # Interpolate within each column, which is one γ. Then mix the two columns around each draw.
    log_sums = np.zeros(beta.shape)
    for column, indicator in zip(table.T, np.eye(len(gammas)), strict=True):
        share = np.interp(gamma, gammas, indicator)
        log_sums += share[:, None] * np.interp(np.log(beta), log_rates, column)
    last_gap = events.duration - events.elapsed[-1]
    return np.asarray(np.exp(log_sums - beta * last_gap))


def _factor_after(fit: Estimate, horizon: float, covariates: Covariates | None) -> _Factor:
    """The fit's cycles and covariates as they go on after the window."""
    future = _window_after(fit.events, horizon)
    factors = factors_on(fit, future, covariates, what=NEEDS_FUTURE_VALUES)
    if not factors:
        return _Factor(ends=np.array([np.inf]), levels=np.ones(1))
    periods = [cycle.period for cycle in fit.objective.cycles]
    if horizon > MOST_PERIODS * min(periods, default=np.inf):
        raise ValueError(f"The horizon holds over {MOST_PERIODS:,} cycles. Use a shorter one.")
    # The first event may come after the horizon. Cycles go on for a while, and then s is 1.
    exposure = Exposure(_window_after(fit.events, horizon + max(periods, default=0)), factors)
    ends = np.append(exposure.edges[1:], np.inf)
    return _Factor(ends, levels=np.append(exposure.level(exposure.middles), 1.0))


def _window_after(events: Events, duration: float) -> Events:
    """An empty window that starts where that of these events ends, on the same calendar."""
    end = events.window[1]
    future = Events.unchecked(np.empty(0), (end, end + duration), events.unit)
    future.epoch = events.epoch
    future.leads = events.leads
    return future


def _warn_of_runaways(paths: Array, most_events: int) -> None:
    share = np.isinf(paths[:, -1]).mean()
    if not share:
        return
    message = (
        f"{share:.1%} of the futures ran past {most_events:,} events and count as infinite, so use "
        f"quantiles below {1 - share:.3f} and not the mean. A shorter horizon avoids this."
    )
    warnings.warn(ExplosiveWarning(message), stacklevel=4)


@compiled
def _run(
    draws: Whole,
    kernels: _Kernels,
    backgrounds: _Backgrounds,
    factor: _Factor,
    grid: Array,
    most: int,
    paths: Array,
    waits: Array,
    rng: Generator,
) -> None:
    """For each of these draws, fill in its counts on `grid` and the time of its first event."""
    Ks, alphas, betas, gammas, sizes = kernels
    mus, Vs, reversions, jump_rate, centre = backgrounds
    for d in draws:
        K, alpha, beta, gamma = Ks[d], alphas[d], betas[d], gammas[d]
        reversion = reversions[d]
        reverts = reversion[3] < np.inf  # Entry 3 is the step of a `Reversion`.
        level = np.array([mus[d], 0.0 if reverts else np.inf])
        count = 0.0
        waits[d] = now = _next_event(K, beta, level, reversion, factor, 0.0, np.inf, rng)
        for k in range(1, len(grid)):
            while now < grid[k] and count < most:
                count += 1
                weight = np.exp(gamma * sizes[int(rng.random() * len(sizes))]) if gamma else 1.0
                for j in range(len(K)):
                    K[j] += weight * alpha[j] * beta[j]
                level[0] = min(next_rate(level[0], Vs[d], jump_rate, centre, rng), FASTEST)
                now = _next_event(K, beta, level, reversion, factor, now, grid[-1], rng)
            paths[d, k] = count if count < most else np.inf


@compiled
def _next_event(
    K: Array,
    beta: Array,
    level: Array,
    reversion: Array,
    factor: _Factor,
    now: float,
    limit: float,
    rng: Generator,
) -> float:
    """Run `next_event` on one piece of time after another. The background is constant on each.

    A piece ends with a step of the exposure, or with one of a mean-reverting background. `level`
    holds μ, and how much of that step is left. Both are kept up to date.
    """
    part = np.searchsorted(factor.ends, now, side="right")
    for _ in range(len(factor.ends) + MOST_SILENT_STEPS):
        exposure = factor.levels[part]
        part_end = factor.ends[part]
        step_end = now + level[1] / exposure  # The background's clock runs that many times as fast.
        edge = min(max(min(part_end, step_end), now), limit)
        then = next_event(K, beta, level[0] * exposure, now, edge, rng)
        level[1] -= (then - now) * exposure
        now = then
        if now < edge or now == limit:
            return now
        if part_end < step_end:
            part += 1
        else:
            level[0], level[1] = next_step(level[0], reversion, rng)
    # So many pieces have passed with no event that the steps no longer matter.
    return next_event(K, beta, level[0], now, limit, rng)
