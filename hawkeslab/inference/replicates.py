"""Replicates: other events that a fit could have given in its own window."""

import copy
from collections.abc import Mapping

import numpy as np
from numpy.random import Generator

from ..events import Events
from ..events.clock import inside
from ..model.kernels.triggering import Triggering
from ..model.simulation.branching import Link, draw_generations
from ..model.simulation.processes import with_descendants
from ..numerics import Array
from .estimate import Estimate


def replicate(fit: Estimate, rng: Generator) -> Events:
    """One replicate of the fitted events. The events of any other streams stay as they were."""
    observed = fit.events
    triggering = fit.triggering
    uses_marks = triggering.gamma is not None
    if not uses_marks:
        unmarked = Events.unchecked(observed.elapsed, observed.window, observed.unit)
        triggering = triggering._replace(events=unmarked)

    immigrants = _immigrants(fit, rng)
    if len(observed.boundaries):
        return _replicate_of_records(immigrants, triggering, observed, rng)
    # A window that opens with a main shock was chosen for it, so every replicate has that shock.
    opens_with_shock = uses_marks and bool(observed.elapsed[0] == 0)
    if opens_with_shock:
        immigrants = np.append(0.0, immigrants)
    events = with_descendants(immigrants, triggering, rng, keep_first_mark=opens_with_shock)
    return _as_observed(events.elapsed, events.marks, observed)


def _replicate_of_records(
    immigrants: Array, triggering: Triggering, observed: Events, rng: Generator
) -> Events:
    """Each record's immigrants have their descendants within that record alone."""
    starts = np.append(0.0, observed.boundaries)
    lengths = np.diff(starts, append=observed.duration)
    groups = np.split(immigrants, np.searchsorted(immigrants, observed.boundaries))
    pool = triggering.events
    times, marks = [], []
    for start, length, group in zip(starts, lengths, groups, strict=True):
        # The pause before a record holds no immigrant, so the record may as well start there.
        template = copy.copy(pool)
        template.window, template.duration = (0.0, length), length
        drawn = with_descendants(group - start, triggering._replace(events=template), rng)
        times.append(start + drawn.elapsed)
        if drawn.marks is not None:
            marks.append(drawn.marks)
    return _as_observed(np.concatenate(times), np.concatenate(marks) if marks else None, observed)


def stream_replicates(fits: Mapping[str, Estimate], rng: Generator) -> dict[str, Events]:
    """One replicate of all the streams together."""
    names = list(fits)
    links = []
    for target, (name, fit) in enumerate(fits.items()):
        kernels = {name: fit.triggering, **fit.triggering.others}
        for source, kernel in kernels.items():
            links.append(Link(names.index(source), target, kernel.alpha, kernel.beta))

    observed = fits[names[0]].events  # All the streams have the same window and pauses.
    immigrants = [_immigrants(fit, rng) for fit in fits.values()]
    streams = draw_generations(immigrants, links, observed.duration, rng)
    return {
        name: _as_observed(stream.times, None, observed)
        for name, stream in zip(names, streams, strict=True)
    }


def _immigrants(fit: Estimate, rng: Generator) -> Array:
    """Events of the fitted background alone, drawn by thinning.

    Each piece of the window has its own bound, because μ can be far higher in one than in others.
    """
    edges, ceilings = fit.curve.ceilings()
    counts = rng.poisson(ceilings * np.diff(edges))
    piece = np.repeat(np.arange(len(ceilings)), counts)
    proposals = rng.uniform(edges[piece], edges[piece + 1])
    is_accepted = rng.uniform(0, ceilings[piece]) < fit.curve.rate(proposals)
    return np.sort(proposals[is_accepted])


def _as_observed(elapsed: Array, marks: Array | None, observed: Events) -> Events:
    """Simulated events, with the pauses and the calendar of the observed ones."""
    is_seen = ~inside(observed.unobserved, elapsed)
    if marks is not None:
        marks = marks[is_seen]
    return observed.with_times(elapsed[is_seen], marks)
