"""The range of the branching ratio, widened for what no model can settle. It is not in the paper.

Some artefacts look like triggering, or hide it, under every model. One mechanism handles them all:

1. Each check in `find_caveats` looks for one artefact. If it finds it, it returns a `Caveat`, which
   holds the ratios that would be true if the artefact were real.
2. `widened_range` stretches the range of the models to cover those ratios.

Nothing else changes the range, and no caveat changes the best guess.
"""

from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from ..events.clock import silences
from ..events.wording import length, moment
from ..numerics import Array
from . import tuning
from .blind_spots import coarse_clock_text, is_one_episode, ratio_hidden_by_the_clock
from .candidates import best_of
from .comparison import Comparison, compare_models
from .cycles import Periods
from .jitter import winners_with_other_seeds
from .jumps import Jump, find_jumps
from .levels import hidden_by_levels_text, ratio_hidden_by_levels


class Caveat(NamedTuple):
    """Another way to explain the events."""

    text: str  # for the verdict
    ratios: tuple[float, ...]  # the range must cover these
    advice: str = ""  # what the user can do to settle the question


def find_caveats(comparison: Comparison, cycle: Periods | None) -> list[Caveat]:
    """Run every check. `cycle` is the user's argument, for the checks that compare models again."""
    found = [
        _closed_periods(comparison, cycle),
        _one_long_gap(comparison, cycle),
        _one_event_on_several_rows(comparison),
        _coarse_clock(comparison),
        _levels_of_short_records(comparison),
        _seed_of_the_jitter(comparison),
        _outbreak_or_main_shock(comparison),
    ]
    return [caveat for caveat in found if caveat is not None]


def widened_range(comparison: Comparison, caveats: list[Caveat]) -> tuple[float, float]:
    """The smallest range that covers the models' own range and the ratios of every caveat."""
    ratios = list(comparison.ratio_range)
    for caveat in caveats:
        ratios += caveat.ratios
    return float(min(ratios)), float(max(ratios))


def _closed_periods(comparison: Comparison, cycle: Periods | None) -> Caveat | None:
    """Long silences may be times at which nothing could be observed."""
    events = comparison.chosen.events
    if len(events.unobserved):  # the user has declared the pauses
        return None
    closed = silences(events.elapsed)
    if len(closed) == 0:
        return None
    pauses = closed + events.window[0]
    paused = _compare_with_pauses(comparison, pauses, cycle)
    usual_length = length(events, np.median(np.diff(closed)))
    return Caveat(
        text=(
            f"There are {len(closed):,} long silences of about {usual_length}, the first from "
            f"{moment(events, pauses[0, 0])}. If those are closed periods, the ratio is "
            f"{_ratio_in_words(paused)}."
        ),
        ratios=paused.ratio_range,
        advice='If nothing could be observed in the silences, declare them all with pauses="auto".',
    )


def _compare_with_pauses(comparison: Comparison, pauses: Any, cycle: Periods | None) -> Comparison:
    """Compare the models again. Covariates are left out if they only mark those pauses."""
    events = comparison.chosen.events.with_pauses(pauses)
    effects = comparison.chosen.objective.effects
    if effects:
        with suppress(ValueError):
            return compare_models(events, cycle, effects.table)
    return compare_models(events, cycle)


def _one_long_gap(comparison: Comparison, cycle: Periods | None) -> Caveat | None:
    """No background can follow a gap that fills most of the window, so the fits are erratic."""
    events = comparison.chosen.events
    if len(events.unobserved) or len(events) < tuning.EVENTS_TO_JUDGE_A_GAP:
        return None
    gaps = np.diff(events.times)
    if gaps.max() <= tuning.LONG_GAP_SHARE * events.duration:
        return None
    longest = gaps.argmax()
    pause = events.times[longest : longest + 2]
    paused = _compare_with_pauses(comparison, [pause], cycle)
    text = f"One gap fills most of the window. Without it, the ratio is {_ratio_in_words(paused)}."
    return Caveat(text, paused.ratio_range)


def _ratio_in_words(comparison: Comparison) -> str:
    low, high = comparison.ratio_range
    if high - low > tuning.TOO_WIDE:
        return f"anything from {low:.2f} to {high:.2f}"
    return f"{comparison.chosen.best.branching_ratio:.2f}"


def _one_event_on_several_rows(comparison: Comparison) -> Caveat | None:
    """Triggering that is faster than the clock may be one event, written on several rows."""
    fit = comparison.chosen
    is_within_a_stamp = 1 / fit.triggering.beta < fit.events.resolution
    tied = fit.triggering.ratios[is_within_a_stamp].sum()
    if not tuning.RATIO_WITHIN_A_STAMP < tied < 1:
        return None

    def with_rows_merged(ratio: float) -> float:
        # Each cluster within a stamp holds 1/(1 − tied) rows, and would count as one event.
        return float(max(ratio - tied, 0) / (1 - tied))

    lowest = with_rows_merged(comparison.ratio_range[0])
    best_guess = with_rows_merged(fit.best.branching_ratio)
    part = f"About {tied / fit.best.branching_ratio:.0%}"
    if best_guess < tuning.NEGLIGIBLE_RATIO:
        part = "All"
    advice = ""
    if fit.events.spread:
        advice = 'To count each stamp once, pass ties="drop".'
    text = (
        f"{part} of the fitted triggering lies within one time stamp. If the rows that share a "
        f"stamp are one event, as the fills of one order are, the ratio may be only {lowest:.2f}."
    )
    return Caveat(text, (lowest, best_guess), advice)


def _coarse_clock(comparison: Comparison) -> Caveat | None:
    """Triggering within one step of a coarse clock is invisible to every kernel."""
    hidden = ratio_hidden_by_the_clock(comparison.chosen)
    _, high = comparison.ratio_range
    if hidden > high:
        text = coarse_clock_text(comparison.chosen, hidden)
        return Caveat(text, (hidden,), advice="Finer time stamps would narrow the range.")
    return None


def _levels_of_short_records(comparison: Comparison) -> Caveat | None:
    """A level for each short record hides some triggering from every model that has the levels."""
    hidden = ratio_hidden_by_levels(comparison.chosen)
    if hidden < tuning.NEGLIGIBLE_RATIO:
        return None
    _, high = comparison.ratio_range
    return Caveat(hidden_by_levels_text(hidden), (min(high + hidden, 1.0),))


def _seed_of_the_jitter(comparison: Comparison) -> Caveat | None:
    """Another random spread of the tied events may make another fit win."""
    winners = winners_with_other_seeds(comparison.candidates)
    if not winners:
        return None
    ratio = comparison.best.ratio
    furthest = max(winners, key=lambda winner: abs(winner.ratio - ratio))
    ceiling = max(ratio, 1)
    ends = [end for winner in winners for end in winner.interval()]
    text = (
        "The seed with which tied events were spread decides which fit is best: one seed gives a "
        f"ratio of {ratio:.2f}, and another {furthest.ratio:.2f}. The range covers both."
    )
    return Caveat(text, tuple(min(end, ceiling) for end in ends))


def _outbreak_or_main_shock(comparison: Comparison) -> Caveat | None:
    """Earlier events may have caused the background's own rises, which would be triggering."""
    if comparison.chosen.best.branching_ratio >= 1:
        return None
    sign = _sign_of_a_triggered_background(comparison)
    if sign is None:
        return None
    return Caveat(f"{sign} The ratio could then be near 1, or more.", ratios=(1.0,))


def _sign_of_a_triggered_background(comparison: Comparison) -> str | None:
    """The first of four signs that applies, in words."""
    events = comparison.chosen.events
    if is_one_episode(comparison.chosen):
        return (
            "Most of the events belong to one rise and fall. That may be an outside cause, but "
            "an outbreak or the aftermath of one main shock looks just the same."
        )
    rises = _large_rises(comparison)
    if not rises:
        return None
    if events.marks is not None and _fall_on_large_marks(rises, events.times, events.marks):
        return "The background's jumps fall on the largest events, which may have set them off."
    # A reader sets `size_column` if the file has a column of sizes that was not used as marks. The
    # test above cannot be made then, so its answer may be yes.
    if events.size_column:
        return (
            "The background jumps up over tenfold, and the events have sizes that were not used. "
            "If the largest events set off the jumps, as main shocks do, that is triggering."
        )
    huge_rises = [jump for jump in rises if jump.factor > tuning.HUGE_JUMP]
    if len(huge_rises) > 1:
        return (
            "The background jumps up over a hundredfold, more than once. If events of the series "
            "set that off, as main shocks do, it is triggering."
        )
    return None


def _large_rises(comparison: Comparison) -> list[Jump]:
    """The large upward jumps of the chosen background."""
    fit = comparison.chosen
    # A rough background can rise just as suddenly, but only one that can jump says when it did.
    if fit.objective.background.is_rough:
        jumping_fits = [one for one in comparison.fits if one.objective.background.can_jump]
        if jumping_fits:
            fit = best_of(jumping_fits)
    return [jump for jump in find_jumps(fit) if jump.factor > tuning.LARGE_JUMP]


def _fall_on_large_marks(rises: list[Jump], times: Array, marks: Array) -> bool:
    """Do enough of these jumps coincide with one of the few largest events?"""
    large_times = times[marks >= np.quantile(marks, tuning.LARGE_MARK_QUANTILE)]
    are_rare = len(large_times) < len(marks) / tuning.RARITY_OF_LARGE_MARKS
    hits = [np.any((jump.earliest <= large_times) & (large_times <= jump.latest)) for jump in rises]
    return are_rare and bool(np.mean(hits) >= tuning.JUMPS_ON_LARGE_MARKS)
