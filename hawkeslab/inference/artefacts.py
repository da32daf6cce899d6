"""Causes that pass for triggering, or hide it, and that no model here can settle. Ours."""

import copy
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..events import Events
from ..events.clock import seconds_in, silences, since_midnight
from ..events.wording import date_of, length, moment
from ..numerics import Seed
from .blind_spots import is_one_episode, ratio_hidden_by_the_clock
from .candidates import best_score
from .comparison import Comparison
from .cycles import Period
from .jitter import redrawn, winners_with_other_seeds
from .jumps import Jump, find_jumps
from .warnings import DIFFERENT, TOO_WIDE, coarse_clock_text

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
    # The clock's ticks need not be whole multiples of its step: a stamp may be mid-second.
    positions = (start + events.stamps) / events.resolution
    ticks = int(np.floor(positions[0] + 0.01)) + np.rint(positions - positions[0]).astype(np.int64)
    # All that matters of a stamp is which steps divide it.
    divisors = np.gcd(ticks, np.lcm.reduce(steps))
    kinds, kind, counts = np.unique(divisors, return_inverse=True, return_counts=True)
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
    widened = copy.copy(events)
    widened.widths = widths
    usual = steps[1:][shares[1:] > shares[1:].max() / 5] * events.resolution
    return redrawn(widened, rng), (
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
    yield from _with_pauses(comparison, cycle)
    yield from _rows_as_one_event(comparison)
    yield from _coarse_clock(comparison)
    yield from _other_seeds(comparison)
    fit = comparison.chosen
    if fit.best.branching_ratio < 1 and (cause := _set_off(comparison)):
        yield Reading(f"{cause} The ratio could then be near 1, or more.", (1.0,), "")


def _with_pauses(comparison: Comparison, cycle: Period | None) -> Iterator[Reading]:
    """Long silences may be times at which nothing could be observed."""
    events = comparison.chosen.events
    if len(events.unobserved):
        return
    if len(closed := silences(events.elapsed)):
        paused = Comparison(events.with_pauses(closed + events.window[0]), cycle)
        yield Reading(
            f"There are {len(closed):,} long silences of about "
            f"{length(events, np.median(np.diff(closed)))}, the first from "
            f"{moment(events, events.window[0] + closed[0, 0])}. If those are closed periods, the "
            f"ratio is {_within(paused)}.",
            paused.allowed,
            'If nothing could be observed in the silences, declare them all with pauses="auto".',
        )
    gaps = np.diff(events.times)
    if len(events) >= 30 and gaps.max() > events.duration / 2:
        # No background can follow such a lull, so the fits that include it are erratic.
        paused = Comparison(events.with_pauses([events.times[gaps.argmax() :][:2]]), cycle)
        text = f"One gap fills most of the window. Without it, the ratio is {_within(paused)}."
        yield Reading(text, paused.allowed, "")


def _within(comparison: Comparison) -> str:
    low, high = comparison.allowed
    if high - low > TOO_WIDE:
        return f"anything from {low:.2f} to {high:.2f}"
    return f"{comparison.chosen.best.branching_ratio:.2f}"


def _rows_as_one_event(comparison: Comparison) -> Iterator[Reading]:
    """Triggering that is faster than the clock may be one event, written on several rows."""
    fit = comparison.chosen
    events, ratio = fit.events, fit.best.branching_ratio
    tied = fit.triggering.ratios[1 / fit.triggering.beta < events.resolution].sum()
    if DIFFERENT / 2 < tied < 1:
        # Each cluster within a stamp holds 1/(1 − tied) rows, and would count as one event.
        low, rest = (max(x - tied, 0) / (1 - tied) for x in (comparison.allowed[0], ratio))
        part = "All" if rest < 0.01 else f"About {tied / ratio:.0%}"
        yield Reading(
            f"{part} of the fitted triggering lies within one time stamp. If the rows that share a "
            f"stamp are one event, as the fills of one order are, the ratio may be only {low:.2f}.",
            (low, rest),
            'To count each stamp once, pass ties="drop".' if events.spread else "",
        )


def _coarse_clock(comparison: Comparison) -> Iterator[Reading]:
    hidden = ratio_hidden_by_the_clock(comparison.chosen)
    if hidden > comparison.allowed[1]:
        text = coarse_clock_text(comparison.chosen, hidden)
        yield Reading(text, (hidden,), "Finer time stamps would narrow the range.")


def _other_seeds(comparison: Comparison) -> Iterator[Reading]:
    if winners := winners_with_other_seeds(comparison.candidates):
        ratio = comparison.best.ratio
        furthest = max(winners, key=lambda winner: abs(winner.ratio - ratio))
        yield Reading(
            "The seed with which tied events were spread decides which fit scores best: one seed "
            f"gives a ratio of {ratio:.2f}, and another {furthest.ratio:.2f}. The range covers "
            "both.",
            tuple(min(end, max(ratio, 1)) for winner in winners for end in winner.interval()),
            "",
        )


def _large_rises(comparison: Comparison) -> list[Jump]:
    """A mean-reverting background can rise as suddenly, but only the jump walk can say when."""
    fit = comparison.chosen
    if fit.curve.dynamics.reversion:
        walks = [one for one in comparison.fits if one.curve.dynamics.jump_rate]
        fit = max(walks, key=best_score, default=fit)
    return [jump for jump in find_jumps(fit) if jump.factor > 10]


def _set_off(comparison: Comparison) -> str:
    """Why the background may itself be the work of earlier events, if there is a sign of that."""
    fit = comparison.chosen
    if is_one_episode(fit):
        return (
            "Most of the events belong to one rise and fall. That may be an outside cause, but "
            "an outbreak or the aftermath of one main shock looks just the same."
        )
    rises, marks = _large_rises(comparison), fit.events.marks
    if rises and marks is not None:
        largest = fit.events.times[marks >= np.quantile(marks, 0.98)]
        hits = [((jump.earliest <= largest) & (largest <= jump.latest)).any() for jump in rises]
        if np.mean(hits) >= 0.5 and len(largest) < len(marks) / 10:
            return "The background's jumps fall on the largest events, which may have set them off."
    if rises and fit.events.size_column:
        return (
            "The background jumps up over tenfold, and the events have sizes that were not used. "
            "If the largest events set off the jumps, as main shocks do, that is triggering."
        )
    if sum(jump.factor > 100 for jump in rises) > 1:
        return (
            "The background jumps up over a hundredfold, more than once. If events of the series "
            "set that off, as main shocks do, it is triggering."
        )
    return ""
