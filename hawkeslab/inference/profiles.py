"""How the branching ratio depends on the longest time scale allowed. `Analysis.plot` draws it."""

from typing import NamedTuple

import numpy as np

from ..model.backgrounds import Background
from ..numerics import Array, Point
from ..numerics.progress import progress
from . import tuning
from .candidates import best_penalised_score, candidates_of
from .comparison import Comparison
from .estimate import Estimate
from .local import Start, value_of
from .search import Search
from .starts import background_share


class Profiles(NamedTuple):
    """For the best backgrounds, the ratio under each cap on the time scales."""

    caps: Array
    ratios: dict[str, Array]  # by the background's name


def ratio_profiles(comparison: Comparison) -> Profiles:
    """The profiles of the best backgrounds. A long record gets fewer, with fewer caps."""
    cap_count = tuning.PROFILE_CAPS
    background_count = tuning.PROFILE_BACKGROUNDS
    if len(comparison.chosen.events) > tuning.MOST_EVENTS_TO_BOOTSTRAP:
        cap_count = tuning.PROFILE_CAPS_OF_A_LONG_RECORD
        background_count = 1
    caps = _caps(comparison.chosen, cap_count)
    fits = _best_of_each_background(comparison.fits)[:background_count]
    with progress("drawing"):
        return Profiles(caps, {fit.objective.name: _ratio_profile(fit, caps) for fit in fits})


def _caps(fit: Estimate, count: int) -> Array:
    """Caps that cover both the fit's own time scales and those at which backgrounds change."""
    gap = fit.objective.timeline.usual_gap
    decays = fit.triggering.beta[fit.triggering.ratios >= tuning.VISIBLE_RATIO]
    fastest = decays.max(initial=1 / gap)
    slowest = decays.min(initial=1 / gap)
    shortest = min(tuning.SHORTEST_CAP_IN_GAPS * gap, tuning.SHORTEST_CAP_IN_TIME_SCALES / fastest)
    longest = max(tuning.LONGEST_CAP_IN_GAPS * gap, tuning.LONGEST_CAP_IN_TIME_SCALES / slowest)
    return np.geomspace(shortest, min(longest, fit.events.duration), count)


def _best_of_each_background(fits: list[Estimate]) -> list[Estimate]:
    """The best sum of exponentials under each background, best first."""
    exponentials = [fit for fit in fits if not fit.triggering.law]
    best: dict[Background, Estimate] = {}
    for fit in sorted(exponentials, key=best_penalised_score, reverse=True):
        best.setdefault(fit.objective.model, fit)
    return list(best.values())


def _ratio_profile(fit: Estimate, caps: Array) -> Array:
    """The ratio of the highest optimum under each of the rising `caps`, with no penalty."""
    highest = max((candidate.point for candidate in candidates_of(fit)), key=value_of)
    previous = fit.point
    ratios = []
    for cap in caps:
        search = Search(fit.objective.replace(max_timescale=cap), polish=False)
        starts = _starts_under(cap, fit, highest, previous)
        ends = [search.maximise(start, tuning.QUICKLY).point for start in starts]
        previous = max(ends, key=value_of)
        ratios.append(search.objective.branching_ratio(previous.x))
    return np.array(ratios)


def _starts_under(cap: float, fit: Estimate, highest: Point, previous: Point) -> list[Start]:
    """Start from the highest optimum known. If the cap rules that out, try two more starts."""
    objective = fit.objective
    log_rate_at_cap = np.log(objective.timeline.mean_gap / cap)
    if np.all(objective.components(highest.x).log_rates >= log_rate_at_cap):
        return [(highest.x, highest)]

    theta, own = objective.split(fit.point.x)
    added_ratio = background_share(fit.best.branching_ratio) * tuning.SHARE_TAKEN_AT_THE_CAP
    with_one_at_the_cap = objective.kernel.grown(theta, added_ratio, log_rate_at_cap)
    return [
        (previous.x, previous),
        (highest.x, highest),
        (np.concatenate([with_one_at_the_cap, own]), None),
    ]
