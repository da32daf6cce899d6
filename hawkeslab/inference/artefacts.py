"""Causes that pass for triggering, or hide it, and that no model here can settle. Ours."""

import copy
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..events import Events
from ..events.clock import inside, jitter, seconds_in, silences, since_midnight
from ..events.wording import date_of, length, moment
from ..model.timeline import gaps_of
from ..numerics import Seed
from .comparison import Comparison
from .cycles import Period
from .estimate import Estimate, find_jumps
from .warnings import DIFFERENT

# The multiples of a clock's step to which people and programs round.
ROUND = np.array([1, 5, 10, 15, 24, 30, 60, 100, 300, 600, 900, 1000, 1440, 1800, 3600, 86400])


def undo_rounding(events: Events, seed: Seed) -> tuple[Events, str]:
    """If stamps heap on round values, spread each over the step that it was likely rounded to."""
    if not events.spread:
        return events, ""
    start, date = events.window[0], date_of(events, events.window[0])
    if date is not None:
        start = since_midnight(date) / (seconds_in(events.unit) or 1)
    steps = ROUND[: max(np.searchsorted(ROUND, events.duration / events.resolution / 50), 1)]
    ticks = np.rint((start + events.stamps) / events.resolution).astype(np.int64)
    # All that matters of a stamp is which steps divide it.
    kinds, kind, counts = np.unique(np.gcd(ticks, np.lcm.reduce(steps)), False, True, True)
    chances, shares = steps * (kinds[:, None] % steps == 0), np.full(len(steps), 1 / len(steps))
    for _ in range(200):  # EM, for the share of the stamps that was rounded to each step
        odds = chances @ shares
        posterior = chances * shares / odds[:, None]
        shares = counts @ posterior / len(events)
    # Events that share a stamp are no separate witnesses of its being round.
    repeats = np.unique(ticks, return_counts=True)[1]
    if shares[0] > 0.95 or counts @ np.log(odds) < 10 * (repeats @ repeats) / len(events):
        return events, ""
    rng, widths = np.random.default_rng(seed), np.empty(len(events))
    for k, row in enumerate(posterior):
        widths[kind == k] = events.resolution * rng.choice(steps, counts[k], p=row)
    spread, moved = copy.copy(events), jitter(events.stamps, widths, (0, events.duration), rng)
    spread.move_to(np.where(inside(events.unobserved, moved), events.elapsed, moved))
    usual = steps[1:][shares[1:] > shares[1:].max() / 5] * events.resolution
    return spread, (
        f"About {1 - shares[0]:.0%} of the stamps seem rounded, to steps of "
        f"{', '.join(length(events, step) for step in usual)}. Rounding passes for triggering, so "
        "those events were spread over their steps."
    )


class Reading(NamedTuple):
    """Another way to read the events, and the ratios that it adds to the range."""

    text: str
    ratios: tuple[float, ...]
    advice: str


def other_readings(comparison: Comparison, cycle: Period | None) -> Iterator[Reading]:
    """Each that applies."""
    fit = comparison.chosen
    events, ratio = fit.events, fit.best.branching_ratio
    if not len(events.unobserved) and len(closed := silences(events.elapsed)):
        paused = Comparison(events.with_pauses(closed + events.window[0]), cycle)
        yield Reading(
            f"There are {len(closed):,} long silences of about "
            f"{length(events, np.median(np.diff(closed)))}, the first from "
            f"{moment(events, events.window[0] + closed[0, 0])}. If those are closed periods, the "
            f"ratio is {paused.chosen.best.branching_ratio:.2f}.",
            paused.allowed,
            'If nothing could be observed in the silences, declare them all with pauses="auto".',
        )
    gaps = np.diff(events.times)
    if not len(events.unobserved) and len(events) >= 30 and gaps.max() > events.duration / 2:
        # No background can follow such a lull, so the fits that include it are erratic.
        paused = Comparison(events.with_pauses([events.times[gaps.argmax() :][:2]]), cycle)
        text = "One gap fills most of the window. Without it, the ratio is"
        yield Reading(f"{text} {paused.chosen.best.branching_ratio:.2f}.", paused.allowed, "")
    tied = fit.triggering.ratios[1 / fit.triggering.beta < events.resolution].sum()
    if DIFFERENT / 2 < tied < 1:
        # Each cluster within a stamp holds 1/(1 − tied) rows, and would count as one event.
        low, rest = (max(x - tied, 0) / (1 - tied) for x in (comparison.allowed[0], ratio))
        part = "All of the triggering" if rest < 0.01 else f"Of the ratio, {tied:.2f}"
        yield Reading(
            f"{part} lies within one time stamp. If the rows that share a stamp are one event, "
            f"as the fills of one order are, the ratio is {rest:.2f}.",
            (low, rest),
            'To count each stamp once, pass ties="drop".' if events.spread else "",
        )
    if ratio < 1 and (cause := _set_off(fit)):
        advice = ""
        if events.marks is None and events.size_column:
            advice = f'The events\' sizes may help to tell: pass marks="{events.size_column}".'
        yield Reading(f"{cause} The ratio could then be near 1.", (1.0,), advice)


def _set_off(fit: Estimate) -> str:
    """Why the background may itself be the work of earlier events, if there is a sign of that."""
    counts, gaps = fit.curve.integrals(), gaps_of(fit.objective.warped_events)
    order = np.argsort(rates := counts / np.maximum(gaps, 1e-300) * gaps.sum() / counts.sum())
    quiet = rates[order][np.searchsorted(np.cumsum(gaps[order]), 0.02 * gaps.sum())]
    # Rates are now in times their mean. An episode is an unbroken stretch above that.
    episodes = np.bincount(np.cumsum(np.diff(rates > 1, prepend=False)), counts * (rates > 1))
    # Where the window opens on the peak, the record holds no ordinary rate from before it.
    opens_on_it = rates[1] > 10 * quiet and quiet < 1 / 2
    if (quiet < 1 / 5 or opens_on_it) and episodes.max() > 0.75 * episodes.sum():
        return (
            "Most of the events belong to one rise and fall. That may be an outside cause, but "
            "an outbreak or the aftermath of one main shock looks just the same."
        )
    rises, marks = [jump for jump in find_jumps(fit) if jump.factor > 10], fit.events.marks
    if rises and marks is not None:
        largest = fit.events.times[marks >= np.quantile(marks, 0.98)]
        hits = [((jump.earliest <= largest) & (largest <= jump.latest)).any() for jump in rises]
        if np.mean(hits) >= 0.5 and len(largest) < len(marks) / 10:
            return "The background's jumps fall on the largest events, which may have set them off."
    if sum(jump.factor > 100 for jump in rises) > (0 if fit.events.size_column else 1):
        return (
            "The background leaps over a hundredfold. If events of the series set that off, as "
            "main shocks do, it is triggering."
        )
    return ""
