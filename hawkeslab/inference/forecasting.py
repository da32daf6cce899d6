"""Forecasts of what follows a fit's window.

A forecast is many simulated futures, each with its own draw of the parameters. The background goes
on from its level at the window's end, in a way that depends on its model:

- A spline follows its prior: at each event, log μ takes a random step of variance 1/V.
- A jump walk takes such steps too, and may also jump.
- A Gaussian process wanders around that level, by about its σ.
- A mean-reverting background returns towards its usual level.
- Any other background stays level.

The first three also carry on a clear trend (`trends.py`). Fitted cycles go on, and covariates take
their future values. A forecast foresees no pause or scheduled news. Each future event draws its
mark from the observed ones, unless others are given.
"""

import warnings
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from ..alerts import ExplosiveWarning
from ..events import Events, whole
from ..events.checks import checked_marks
from ..model.backgrounds import Curve
from ..model.covariates import Covariates, Effects
from ..model.exposure import Exposure
from ..model.kernels.triggering import MAX_LOG_WEIGHT, Triggering
from ..numerics import Array, Seed
from ..numerics.progress import progress
from .cycles import MOST_PERIODS
from .estimate import Estimate
from .futures import Backgrounds, Exposures, Kernels, run_futures
from .horizons import Horizon, horizon_length
from .transfer import factors_on, refuse_forecast_of_records, refuse_if_driven_by_others
from .trends import clear_trend

STEPS = 100  # Each path's count is recorded at this many times.
MAX_DRAWS = 100_000
MAX_WORK = 50_000_000  # The limit on the events that are expected over all draws.
BATCH = 5_000_000  # The most events in one compiled call. Ctrl+C and progress wait for its end.
# A path counts as infinite at this many times the count that is expected at the usual rate.
RUNAWAY = 100
# The normal approximation is local, so a loosely known parameter moves this many scales at most.
MAX_SHIFT = 2
# A random walk can make a straight line by chance, so a trend is as doubtful as it is large.
TREND_ERROR = 1.0
PROJECTIONS = 3  # Moving one parameter to its bound can push another out, so we repeat it.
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


def forecast(
    fit: Estimate,
    horizon: Horizon,
    draws: int,
    seed: Seed,
    marks: ArrayLike | None = None,
    covariates: Covariates | None = None,
) -> Futures:
    """Simulate `draws` futures of length `horizon`, which continue from the observed events."""
    refuse_forecast_of_records(fit)
    rng = np.random.default_rng(seed)
    refuse_if_driven_by_others(fit)
    horizon = horizon_length(fit.events, horizon)
    most_events = _most_events_per_path(fit.events, horizon, draws)
    exposures = _draw_exposures(fit, horizon, covariates, draws, rng)

    shifts = rng.multivariate_normal(
        np.zeros(len(fit.point.x)), fit.covariance, draws, check_valid="ignore", method="eigh"
    )
    # The background's response to b is already in the exposures, but the kernel's is not.
    backgrounds = _backgrounds_at(fit, _shifted_parameters(fit, shifts), rng)
    if fit.objective.effects:
        of_b, sensitivity = fit.curvature
        errors_of_b = exposures.errors[:, : len(of_b)]
        shifts += errors_of_b @ (sensitivity @ np.linalg.cholesky(of_b)).T
    kernels = _kernels_at(fit, _shifted_parameters(fit, shifts), horizon, marks)

    grid = np.linspace(0, horizon, STEPS + 1)
    paths = np.zeros((draws, len(grid)))
    waits = np.empty(draws)
    batches = np.array_split(np.arange(draws), 1 + draws * most_events // BATCH)
    with progress("forecasting", draws) as step:
        for batch in batches:
            run_futures(
                batch, kernels, backgrounds, exposures, grid, most_events, paths, waits, rng
            )
            step(len(batch))

    _warn_of_runaways(paths, most_events)
    return Futures(fit.events.window[1] + grid, paths, waits)


def _most_events_per_path(events: Events, horizon: float, draws: int) -> int:
    """The count at which a path is given up. A forecast that is too large is refused."""
    expected = horizon * len(events) / events.observed
    work = whole("draws", draws, 1, MAX_DRAWS) * expected
    if work > MAX_WORK:
        raise ValueError(
            f"This forecast needs about {work:.3g} simulated events, past the limit of "
            f"{MAX_WORK:,}. Use fewer draws or a shorter horizon."
        )
    runaway = RUNAWAY * (expected + 100)  # Even a short horizon must have room for a large cluster.
    affordable = 10 * MAX_WORK / draws
    return int(min(runaway, affordable))


def _shifted_parameters(fit: Estimate, shifts: Array) -> Array:
    """A row of parameters x for each row of shifts, moved to within their bounds.

    When a parameter is moved to its bound, the others follow by their covariance with it. Two like
    components may have a well known sum of α, but any share of it. Clipping each α at 0 would raise
    that sum, often past 1.
    """
    lower, upper, scale = fit.objective.bounds(fit.point.x)
    lower = np.maximum(lower, fit.point.x - MAX_SHIFT * scale)
    upper = np.minimum(upper, fit.point.x + MAX_SHIFT * scale)
    x = fit.point.x + shifts
    variances = np.diag(fit.covariance)
    for j in np.tile(np.flatnonzero(variances > 0), PROJECTIONS):
        moves = np.clip(x[:, j], lower[j], upper[j]) - x[:, j]
        is_outside = moves != 0
        x[is_outside] += np.outer(moves[is_outside], fit.covariance[j] / variances[j])
    return np.asarray(np.clip(x, lower, upper))


def _backgrounds_at(fit: Estimate, x: Array, rng: Generator) -> Backgrounds:
    """The background for each row of x."""
    shifts = x - fit.point.x
    mu, V = fit.curve.ending(shifts, rng)
    dynamics = fit.curve.dynamics
    return Backgrounds(mu, V, fit.curve.reversions(shifts), dynamics.jump_rate, dynamics.centre)


def _kernels_at(fit: Estimate, x: Array, horizon: float, marks: ArrayLike | None) -> Kernels:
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
    return Kernels(K, alpha, beta, gamma, future_sizes)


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


def _draw_exposures(
    fit: Estimate, horizon: float, covariates: Covariates | None, draws: int, rng: Generator
) -> Exposures:
    """The fit's cycles, covariates and trend as they go on after the window."""
    future = _window_after(fit.events, horizon)
    factors = factors_on(fit, future, covariates, what=NEEDS_FUTURE_VALUES)
    periods = [cycle.period for cycle in fit.objective.cycles]
    if horizon > MOST_PERIODS * min(periods, default=np.inf):
        raise ValueError(f"The horizon holds over {MOST_PERIODS:,} cycles. Use a shorter one.")
    # The first event may come after the horizon, so cycles go on for one more period.
    exposure = Exposure(_window_after(fit.events, horizon + max(periods, default=0)), factors)

    trend = clear_trend(fit)
    edges = exposure.edges
    if trend:
        edges = np.union1d(edges, np.linspace(0, horizon, STEPS + 1))
    middles = (edges[1:] + edges[:-1]) / 2
    # One more step lasts for ever. It has no cycles, and holds the other factors' last values.
    middles = np.append(middles, middles[-1])
    levels = exposure.level(middles)
    levels[-1] = 1.0

    slopes = np.empty((len(middles), 0))
    for factor in factors:
        if isinstance(factor, Effects):
            levels[-1] = factor.level(middles)[-1]
            slopes = _slopes_by_b(fit, factor.steps.values[factor.rows(middles)])
    if trend:
        changes = trend.factor(exposure.warp(middles))
        levels *= changes
        slopes = np.column_stack([slopes, TREND_ERROR * np.log(changes)])
    errors = rng.standard_normal((draws, slopes.shape[1]))
    return Exposures(np.append(edges[1:], np.inf), levels, slopes, errors)


def _slopes_by_b(fit: Estimate, values: Array) -> Array:
    """How log μ moves at these covariates, when b moves by each of its independent errors."""
    effects = fit.objective.effects
    assert effects
    centred = values - effects.shares @ effects.steps.values
    direct = centred @ np.linalg.cholesky(fit.curvature.covariance)
    # A background that can move makes up for a part of any change in b.
    log_endings = np.array([_log_ending(curve) for curve in fit.curves_at_other_b])
    return np.asarray(direct + log_endings - _log_ending(fit.curve))


def _log_ending(curve: Curve) -> float:
    """The log of the background at the window's end, without cycles and covariates."""
    edges, ceilings = curve.plain().ceilings()
    least = 1e-3 * ceilings.max()  # A piecewise linear background can end at 0.
    return float(np.log(max(curve.plain().rate(edges[-1:])[0], least)))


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
