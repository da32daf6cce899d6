"""Simulating from a fit: replicates of its window, and forecasts of what follows.

A forecast is many simulated futures, each with its own draw of the parameters.

The future background is assumed to carry on from its level at the window's end. A spline's goes on
as its prior does, a random walk of log μ with variance 1/V an event, and a jump walk's also jumps.
A mean-reverting one returns towards its usual level, and the others stay level. A fitted cycle goes
on. No trend, pause or scheduled news is foreseen.
Each future event draws its mark from the observed ones, unless others are given.
"""

import warnings
from collections.abc import Mapping

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from ..alerts import ExplosiveWarning
from ..events import Events, positive, whole
from ..events.checks import checked_marks
from ..events.clock import inside
from ..model.backgrounds.birth_death import next_step
from ..model.backgrounds.hidden_markov import next_rate
from ..model.simulation import Link, descend, generations, next_event
from ..numerics import Array, Seed, Whole, compiled
from ..numerics.progress import progress
from .estimate import Estimate
from .tracking import refuse_driven


def replicate(fit: Estimate, rng: Generator) -> Events:
    """One series. The events of any other streams are taken as they were."""
    observed, triggering = fit.events, fit.triggering
    if triggering.gamma is None:  # leave out any marks that the fit did not use
        plain = Events.unchecked(observed.elapsed, observed.window, observed.unit)
        triggering = triggering._replace(events=plain)
    # A window that opens with a main shock was chosen for it, so every replicate has that shock.
    opening = bool(triggering.gamma is not None and observed.elapsed[0] == 0)
    immigrants = _immigrants(fit, rng)
    events = descend(np.r_[0.0, immigrants] if opening else immigrants, triggering, rng, opening)
    return _as_observed(events.elapsed, events.marks, observed)


def stream_replicates(fits: Mapping[str, Estimate], rng: Generator) -> dict[str, Events]:
    """All the streams together."""
    names, like = list(fits), next(iter(fits.values())).events
    links = [
        Link(names.index(source), target, part.alpha, part.beta)
        for target, (name, fit) in enumerate(fits.items())
        for source, part in {name: fit.triggering, **fit.triggering.others}.items()
    ]
    immigrants = [_immigrants(fit, rng) for fit in fits.values()]
    pairs = zip(names, generations(immigrants, links, like.duration, rng, np.ones(1)), strict=True)
    return {name: _as_observed(times, None, like) for name, (times, _) in pairs}


def _immigrants(fit: Estimate, rng: Generator) -> Array:
    """By thinning. A shock towers over the calm, so each piece gets its own bound."""
    edges, ceilings = fit.curve.ceilings()
    piece = np.repeat(np.arange(len(ceilings)), rng.poisson(ceilings * np.diff(edges)))
    elapsed = rng.uniform(edges[piece], edges[piece + 1])
    return np.sort(elapsed[rng.uniform(0, ceilings[piece]) < fit.curve.rate(elapsed)])


def _as_observed(elapsed: Array, marks: Array | None, like: Events) -> Events:
    """With the pauses and the calendar of the real events."""
    seen = ~inside(like.unobserved, elapsed)
    marks = None if marks is None else marks[seen]
    events = Events.unchecked(elapsed[seen], like.window, like.unit, marks)
    events.unobserved = like.unobserved
    events.origin, events.epoch, events.clock = like.origin, like.epoch, like.clock
    return events


Rhythm = tuple[Array, float, float]  # a cycle's shape, the width of its parts, and its phase

STEPS = 100  # times at which each path's count is recorded
MAX_WORK = 50_000_000  # events expected over all draws
BATCH = 5_000_000  # events to a compiled call: Ctrl+C and progress must wait for its end
FASTEST = 1e150  # an infinite rate would never let thinning accept an event
RUNAWAY = 100  # a path is given up at this many times the count expected at the usual rate


def forecast(
    fit: Estimate, horizon: float, draws: int, seed: Seed, marks: ArrayLike | None = None
) -> tuple[Array, Array, Array]:
    """Continue from the observed history. Returns times, the counts by then, and first waits."""
    events, rng = fit.events, np.random.default_rng(seed)
    refuse_driven(fit)
    usual = positive("horizon", horizon) * len(events) / events.observed
    if whole("draws", draws, 1, 100_000) * usual > MAX_WORK:
        raise ValueError(
            f"That is about {draws * usual:.3g} simulated events, past the limit of {MAX_WORK:,}. "
            "Use fewer draws or a shorter horizon."
        )
    alpha, beta, gamma, mu, V, reversions = _draw_parameters(fit, horizon, draws, rng)
    sizes = np.zeros(1)  # of the marks, above the smallest
    if gamma.any() and events.marks is not None:
        sizes = events.marks - fit.triggering.least_mark
    if marks is not None and fit.triggering.gamma is None:
        raise ValueError("This fit does not use marks. Leave marks= out, or fit with marks=True.")
    coming = sizes if marks is None else checked_marks(marks) - fit.triggering.least_mark
    if np.abs(gamma).max() * np.abs(coming).max() > 200:
        raise ValueError("These marks lie far beyond the fitted ones. Give them in the same unit.")
    K = alpha * beta * (_history(events, beta, sizes, gamma) if beta.size else 0.0)
    grid = np.linspace(0, horizon, STEPS + 1)
    paths, waits = np.zeros((draws, STEPS + 1)), np.empty(draws)
    most = int(min(RUNAWAY * (usual + 100), 10 * MAX_WORK / draws))
    cycle = fit.objective.cycle
    rhythm = np.ones(1), np.inf, 0.0
    if cycle:
        rhythm = cycle.shape, cycle.width, (cycle.phase + events.duration) % cycle.period
    kernels = K, alpha, beta, gamma, coming
    walks = mu, V, reversions, fit.curve.dynamics.jump_rate, fit.curve.dynamics.centre
    with progress("forecasting", draws) as step:
        for batch in np.array_split(np.arange(draws), 1 + draws * most // BATCH):
            _run(batch, kernels, walks, rhythm, grid, most, paths, waits, rng)
            step(len(batch))
    lost = np.isinf(paths[:, -1]).mean()
    if lost:
        message = (
            f"{lost:.1%} of the futures ran past {most:,} events and count as infinite, so use "
            f"quantiles below {1 - lost:.3f} and not the mean. A shorter horizon avoids this."
        )
        warnings.warn(ExplosiveWarning(message), stacklevel=3)
    return events.window[1] + grid, paths, waits


def _draw_parameters(
    fit: Estimate, horizon: float, draws: int, rng: Generator
) -> tuple[Array, ...]:
    """α, β, γ, the final μ, V and any reversion, drawn from the fit's normal approximation."""
    x, objective = fit.point.x, fit.objective
    shifts = rng.multivariate_normal(
        0 * x, fit.covariance, draws, check_valid="ignore", method="eigh"
    )
    lower, upper, scale = objective.bounds(x)
    # The approximation is local: a parameter that the data leave loose moves two scales at most.
    drawn = np.clip(x + np.clip(shifts, -2 * scale, 2 * scale), lower, upper)
    longest = fit.events.duration + horizon
    kernels = [objective.triggering(row).lasting(longest) for row in drawn]
    gamma = np.array([k.gamma or 0.0 for k in kernels])
    # How many exponentials a power law takes depends on its c, so some rows end in zeros.
    size = max(len(k.alpha) for k in kernels)
    alpha = np.zeros((draws, size))
    beta = np.full((draws, size), 1 / longest)
    for d, k in enumerate(kernels):
        alpha[d, : len(k.alpha)], beta[d, : len(k.alpha)] = k.alpha, k.beta
    return alpha, beta, gamma, *fit.curve.ending(drawn - x, rng), fit.curve.reversions(drawn - x)


def _history(events: Events, beta: Array, sizes: Array, gamma: Array) -> Array:
    """Σ_i exp(γ size_i − β (T − t_i)) for each draw. Its log is smooth, so a table serves."""
    low, high = np.log(beta.min()), np.log(beta.max()) + 0.001
    rates = np.linspace(low, high, max(64, int(8 * (high - low))))
    gammas = np.unique(np.linspace(gamma.min(), gamma.max(), 17))
    ages = events.elapsed[-1] - events.elapsed
    weights = np.exp(np.outer(sizes, gammas))
    weights = np.broadcast_to(weights, (len(ages), len(gammas)))
    table = np.log([np.exp(-np.exp(rate) * ages) @ weights for rate in rates])
    logs = np.zeros(beta.shape)
    for column, hat in zip(table.T, np.eye(len(gammas)), strict=True):
        logs += np.interp(gamma, gammas, hat)[:, None] * np.interp(np.log(beta), rates, column)
    return np.asarray(np.exp(logs - beta * (events.duration - events.elapsed[-1])))


@compiled
def _run(
    draws: Whole,
    kernels: tuple[Array, Array, Array, Array, Array],
    walks: tuple[Array, Array, Array, float, float],
    rhythm: Rhythm,
    grid: Array,
    most: int,
    paths: Array,
    waits: Array,
    rng: Generator,
) -> None:
    """For each of these draws, fill in its counts on `grid` and the time of its first event."""
    Ks, alphas, betas, gammas, sizes = kernels
    mus, Vs, reversions, jump_rate, centre = walks
    for d in draws:
        K, alpha, beta, gamma = Ks[d], alphas[d], betas[d], gammas[d]
        reversion = reversions[d]
        level = np.array([mus[d], 0.0 if reversion[3] < np.inf else np.inf])
        count = 0.0
        waits[d] = now = _next_event(K, beta, level, reversion, rhythm, 0.0, np.inf, rng)
        for k in range(1, len(grid)):
            while now < grid[k] and count < most:
                count += 1
                weight = np.exp(gamma * sizes[int(rng.random() * len(sizes))]) if gamma else 1.0
                for j in range(len(K)):
                    K[j] += weight * alpha[j] * beta[j]
                level[0] = min(next_rate(level[0], Vs[d], jump_rate, centre, rng), FASTEST)
                now = _next_event(K, beta, level, reversion, rhythm, now, grid[-1], rng)
            paths[d, k] = count if count < most else np.inf


@compiled
def _next_event(
    K: Array,
    beta: Array,
    level: Array,
    reversion: Array,
    rhythm: Rhythm,
    now: float,
    limit: float,
    rng: Generator,
) -> float:
    """`next_event`, on one piece of time after another. The background is constant on each.

    A piece ends with a part of the cycle, or with a step of a mean-reverting background. `level`
    holds μ, and how much of that step is left. Both are kept up to date.
    """
    shape, width, phase = rhythm
    part = int((now + phase) / width)
    for _ in range(1000 * len(shape)):
        factor = shape[part % len(shape)]
        part_end = (part + 1) * width - phase
        step_end = now + level[1] / factor  # the cycle sets the pace of the background's clock
        edge = min(max(min(part_end, step_end), now), limit)
        then = next_event(K, beta, level[0] * factor, now, edge, rng)
        level[1] -= (then - now) * factor
        now = then
        if now < edge or now == limit:
            return now
        if part_end < step_end:
            part += 1
        else:
            level[0], level[1] = next_step(level[0], reversion, rng)
    return next_event(K, beta, level[0], now, limit, rng)  # after so long, the hour is no matter
