"""Estimating a cycle's shape, in turn with the rest of the model.

The log of the shape is a sum of waves. Their sizes have a Gaussian prior that falls with the
frequency as a random walk's does, so the shape can be smooth or have edges. The evidence sets how
large the waves may be, and shrinks them to nothing where there is no rhythm.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Literal

import numpy as np

from ..events import Events, positive
from ..events.clock import SECOND, SECONDS, seconds_in
from ..events.wording import date_of, length
from ..model.objective import Cycle, Exposure, Objective
from ..numerics import Array
from .estimate import Estimate
from .fitting import refit
from .selection import FAST_PENALTY

Period = float | Literal["day", "week", "year"]
NAMES = {"day": "daily", "week": "weekly", "year": "yearly"}
PARTS, PARTS_OF_A_WEEK = 96, 168  # quarters of an hour in a day; hours in a week
FEWEST_PERIODS, MOST_PERIODS = 2, 50_000
ROUNDS = 4
A_MONDAY = np.datetime64("2001-01-01")  # and the start of a year


def flat_cycle(events: Events, cycle: Period) -> Cycle:
    """Check the user's period, and place the window within it."""
    step = seconds_in(events.unit)
    if isinstance(cycle, str):
        if cycle not in NAMES:
            raise ValueError(f'cycle is {cycle!r}. Give "day", "week", "year", or a number.')
        if not step:
            raise ValueError(
                f"The events' unit of time is not known, so neither is a {cycle}. Give cycle= as a "
                'number in their unit, or name the unit, as in unit="days".'
            )
    period = SECONDS[cycle] / (step or 1) if isinstance(cycle, str) else positive("cycle", cycle)
    if not FEWEST_PERIODS <= events.duration / period <= MOST_PERIODS:
        raise ValueError(
            f"The window of {length(events, events.duration)} holds {events.duration / period:.3g} "
            f"cycles of {length(events, period)}. It must hold {FEWEST_PERIODS} to "
            f"{MOST_PERIODS:,}. Check that the period is in the events' unit."
        )
    seconds = period * (step or SECONDS["day"])  # a bare 1 or 7 most likely counts days
    name = next((NAMES[key] for key in NAMES if np.isclose(seconds, SECONDS[key])), "periodic")
    weekly = 7 if events.resolution * 7.1 > period else PARTS_OF_A_WEEK  # dates show no hours
    shape = np.ones(weekly if name == "weekly" else PARTS)
    return Cycle(period, shape, name if step else "periodic", phase_of(events, period))


def phase_of(events: Events, period: float) -> float:
    """How far into a period the window starts."""
    date = date_of(events, events.window[0])
    step = seconds_in(events.unit) or 1
    return (events.window[0] if date is None else float((date - A_MONDAY) / SECOND) / step) % period


def likely_periods(events: Events) -> list[Period]:
    """Those of a day, a week and a year whose rhythm shows in the raw counts."""
    step, found, to_beat = seconds_in(events.unit) or 0, list[Period](), 0.0
    periods: tuple[Literal["day", "week", "year"], ...] = "day", "week", "year"
    for period in periods:
        size = SECONDS[period]
        # Bare dates cannot show a daily rhythm, nor can decimal years.
        shows = events.resolution * step < size / 6 and (events.epoch is not None or step <= size)
        if shows and 3 <= events.duration * step / size <= MOST_PERIODS:
            gain = first_shape(events, flat_cycle(events, period))[1]
            if gain > FAST_PENALTY + to_beat * (period == "week"):  # a week contains the days
                found.append(period)
                to_beat = gain
    return found


def first_shape(events: Events, flat: Cycle) -> tuple[Cycle, float]:
    """The rhythm of all the events, as if none were triggered, and what it gains in evidence.

    A day is also tried in whole hours, which suit a rhythm that follows a timetable.
    """
    sizes = [PARTS, 24] if len(flat.shape) == PARTS else [len(flat.shape)]
    if events.resolution > flat.width * 1.01 and not events.spread:
        sizes = sizes[-1:]  # parts that no stamp can fall in would look like lulls
    found = [_raw_shape(events, replace(flat, shape=np.ones(size))) for size in sizes]
    return max(found, key=lambda pair: pair[1])


def _raw_shape(events: Events, flat: Cycle) -> tuple[Cycle, float]:
    clock, size = Exposure(events, flat), len(flat.shape)
    expected = np.bincount(flat.parts(clock.middles), np.diff(clock.ticks), size).astype(float)
    expected *= len(events) / expected.sum()
    counts = np.bincount(flat.parts(events.elapsed), minlength=size).astype(float)
    cycle = _smooth(flat, counts, expected)
    gain = counts @ np.log(cycle.shape * len(events) / (expected @ cycle.shape)) - cycle.cost
    return cycle, float(gain)


def raw_cycle(events: Events, period: Period) -> Cycle:
    """The first guess at a cycle of this period."""
    return first_shape(events, flat_cycle(events, period))[0]


def with_cycle(
    objective: Objective, period: Period | None, search: Callable[[Objective], Estimate]
) -> Estimate:
    """Search, with a cycle of this period if one is given."""
    if period is not None:
        objective = objective.replace(cycle=raw_cycle(objective.events, period))
    return adjust_cycle(objective, search)


def adjust_cycle(objective: Objective, search: Callable[[Objective], Estimate]) -> Estimate:
    """Search, let any cycle's shape and the rest adjust to each other, and search again."""
    fit, cycle = search(objective), objective.cycle
    if cycle is None:
        return fit
    for _ in range(ROUNDS):
        cycle = _next_shape(fit, cycle)
        try:
            fit = refit(objective.replace(cycle=cycle), fit.size, fit, 0.01)
        except ValueError:  # the last optimum does not suit the new shape, but a search may
            break
    return search(objective.replace(cycle=cycle))


def _next_shape(fit: Estimate, cycle: Cycle) -> Cycle:
    """The shape that suits this kernel and ν. An event counts by its chance of being background."""
    clock = Exposure(fit.events, cycle)
    t = fit.events.elapsed
    size = len(cycle.shape)
    ticks = np.r_[0, clock.warped.elapsed, clock.ticks[-1]]
    so_far = np.interp(clock.ticks, ticks, np.append(0.0, np.cumsum(fit.curve.integrals())))
    expected = np.bincount(cycle.parts(clock.middles), np.diff(so_far), size) / cycle.shape
    parts, K = cycle.parts(t), fit.triggering.rate(t)
    level, scale = fit.curve.rate(t) / cycle.shape[parts], 1.0
    for _ in range(3):
        mu = scale * level * cycle.shape[parts]
        chances = mu / (mu + K)
        counts = np.bincount(parts, chances, size).astype(float)
        # An event that may be triggered says less of the shape: its chance squared, not its chance.
        cycle = _smooth(cycle, counts * (chances @ chances / chances.sum()), expected)
        scale = counts.sum() / (expected @ cycle.shape)
    return cycle


def _waves(size: int) -> tuple[Array, Array]:
    """Cosines and sines on the parts of a period, scaled as a random walk's, and their groups.

    The first wave of a day, its other waves, and those that tell one weekday from another each
    get a prior variance of their own.
    """
    k, days = np.arange(1, (size + 1) // 2), 7 if size == PARTS_OF_A_WEEK else 1
    angles = 2 * np.pi * np.outer(np.arange(size) + 0.5, k) / size
    groups = np.where(k == days, 0, np.where(k % days == 0, 1, 2))
    waves = np.hstack([np.cos(angles), np.sin(angles)]) / np.tile(np.maximum(k / days, 1), 2)
    return waves, np.tile(groups, 2)[:, None] == np.unique(groups)


def _smooth(cycle: Cycle, counts: Array, expected: Array) -> Cycle:
    """Poisson regression of the counts on the waves, with MacKay's updates of the variances."""
    waves, groups = _waves(len(counts))
    a, variances = np.zeros(len(groups)), np.ones(groups.shape[1])
    for step in range(25):
        weights = expected * np.exp(waves @ a)
        weights *= counts.sum() / weights.sum()  # the level belongs to ν
        centred = waves - weights @ waves / weights.sum()
        prior = 1 / (groups @ variances)
        hessian = centred.T * weights @ centred + np.diag(prior)
        inverse = np.linalg.inv(hessian)
        move = inverse @ (waves.T @ (counts - weights) - prior * a)
        a += move / max(1, np.abs(waves @ move).max() / 2)  # no part may leap
        if 4 <= step < 20:  # after Newton has settled, and leaving it time to settle again
            measured = (1 - prior * np.diag(inverse)) @ groups
            variances = np.clip(a**2 @ groups / np.maximum(measured, 1e-9), 1e-6, 100)
    occam = a @ (prior * a) + np.linalg.slogdet(hessian)[1] - np.log(prior).sum()
    shape = np.exp(np.maximum(waves @ a - (waves @ a).max(), -20))
    # The events say nothing of the parts that always fall in a pause, so those get the average.
    observed = expected > 1e-9 * expected.max()
    shape = np.where(observed, shape / shape[observed].mean(), 1.0)
    return replace(cycle, shape=shape, cost=float(occam / 2 + len(variances)), observed=observed)
