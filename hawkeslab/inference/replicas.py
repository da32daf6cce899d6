"""Simulating from a fit: other events that it could have made, in the same window."""

from collections.abc import Mapping

import numpy as np

from ..events import Events
from ..events.pauses import inside
from ..model.branching import Link, generations
from ..model.simulation import descend
from ..numerics import Array
from .estimate import Estimate


def replica(fit: Estimate, rng: np.random.Generator) -> Events:
    """One series. The events of any other streams are taken as they were."""
    observed, triggering = fit.events, fit.triggering
    if triggering.gamma is None:  # leave out any marks that the fit did not use
        plain = Events.unchecked(observed.elapsed, observed.window, observed.unit)
        triggering = triggering._replace(events=plain)
    # A window that opens with a main shock was chosen for it, so every replica has that shock.
    opening = bool(triggering.gamma is not None and observed.elapsed[0] == 0)
    immigrants = _immigrants(fit, rng)
    events = descend(np.r_[0.0, immigrants] if opening else immigrants, triggering, rng, opening)
    return _as_observed(events.elapsed, events.marks, observed)


def stream_replicas(fits: Mapping[str, Estimate], rng: np.random.Generator) -> dict[str, Events]:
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


def _immigrants(fit: Estimate, rng: np.random.Generator) -> Array:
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
