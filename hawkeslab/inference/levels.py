"""Fit a level for each record, in turn with the rest of the model. It is not in the paper.

The levels z are random effects with a gamma prior of mean 1 and shape a, as in a frailty model. So
a record with few events stays near the common level. Each z is set to its posterior mode, and a
maximises the Laplace approximation to the evidence.
"""

import numpy as np

from ..events import Events
from ..model.exposure import Exposure
from ..model.levels import Levels
from ..numerics import Array
from . import tuning
from .candidates import best_of, best_penalised_score
from .estimate import Estimate
from .factors import Searcher, with_best_coefficients
from .fitting import refit


def with_levels_if_better(fit: Estimate, search: Searcher) -> Estimate:
    """This fit, or else the same model with a level for each record, if that scores higher."""
    if not fit.objective.background.can_change:
        return fit
    first_look = with_levels(fit)
    if first_look is None or not is_promising(first_look, fit):
        return fit
    return best_of([fit, with_best_coefficients(search(first_look.objective), search)])


def is_promising(first_look: Estimate, fit: Estimate) -> bool:
    """Could a full search with the levels of `first_look` beat this fit without levels?"""
    # The first look keeps any component that the levels have made useless, and pays for it.
    shortfall = best_penalised_score(fit) - best_penalised_score(first_look)
    return shortfall < tuning.SLOW_PENALTY and first_look.point.value > fit.point.value


def with_levels(fit: Estimate) -> Estimate | None:
    """The nearest optimum with levels. It is None for one record, or if no run succeeds."""
    if not len(fit.events.boundaries):
        return None
    # Start from the raw counts, because the fitted kernel may already imitate the levels.
    levels = _levels_of_raw_counts(fit)
    last_value = -np.inf
    for _ in range(tuning.MOST_LEVEL_ROUNDS):
        try:
            fit = refit(fit.objective.replace(levels=levels), fit.size, fit, tuning.QUICKLY)
        except ValueError:
            return None
        if fit.point.value < last_value + tuning.LEVEL_TOLERANCE:
            break
        last_value = fit.point.value
        levels = _next_levels(fit, levels)
    return fit


def _levels_of_raw_counts(fit: Estimate) -> Levels:
    """The levels if nothing were triggered, and only the known factors moved the background."""
    events = fit.events
    edges = np.r_[0, events.boundaries, events.duration]
    lengths = np.diff(Exposure(events, fit.objective.factors).warp(edges))
    expected = len(events) * lengths / lengths.sum()
    return _best_levels(events, np.zeros(len(events)), expected)


def _next_levels(fit: Estimate, levels: Levels) -> Levels:
    """The best levels for this fit's kernel, and for the rest of its background."""
    events, exposure = fit.events, fit.objective.exposure
    assert exposure
    integrals = exposure.integrals(fit.curve)
    expected = np.bincount(events.record_at(exposure.middles), integrals) / levels.values
    mu = fit.curve.rate(events.elapsed) / levels.level(events.elapsed)
    return _best_levels(events, fit.triggering.rate(events.elapsed) / mu, expected)


def _best_levels(events: Events, excitation: Array, expected: Array) -> Levels:
    """Try each shape a. With z = 1, `excitation` is K/μ at each event, and `expected` is ∫ μ."""
    owners = events.record_at(events.elapsed)

    def by_record(values: Array) -> Array:
        return np.asarray(np.bincount(owners, values, minlength=len(expected)), dtype=float)

    found = []
    z = np.ones(len(expected))
    for a in tuning.LEVEL_PRIOR_SHAPES:
        for _ in range(tuning.LEVEL_EM_STEPS):
            from_background = z[owners] / (z[owners] + excitation)
            z = (a + by_record(from_background)) / (a + expected)
        information = by_record(from_background**2)
        cost = float(np.sum(a * (z - 1 - np.log(z)) + np.log1p(information / a) / 2))
        evidence = np.log(z[owners] + excitation).sum() - z @ expected - cost
        found.append((evidence, Levels(events.boundaries, z, cost)))
    _, best = max(found, key=lambda pair: pair[0])
    return best


def ratio_hidden_by_levels(fit: Estimate) -> float:
    """About the most by which the levels can have lowered the ratio.

    A level also takes up some of its record's clusters. As with any effect that is estimated for
    each of many small groups, the bias is of the order of 1 / (the events in a record).
    """
    if not fit.objective.levels:
        return 0.0
    return len(fit.objective.levels.values) / len(fit.events)


def hidden_by_levels_text(hidden: float) -> str:
    """Why the ratio may be too low by `hidden`."""
    return (
        "The records are short and each has a level of its own, which takes up some of the "
        f"triggering. The ratio may be too low by up to {hidden:.2f}."
    )
