"""The jumps of a fitted background, and the brief bursts that a rise and a fall can make."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..model.backgrounds import SHORTEST_MEMORY, Jumps
from ..numerics import Array, Mask, Whole
from . import tuning
from .estimate import Estimate


class Jump(NamedTuple):
    """One jump, in the events' own times. `earliest` and `latest` are a 95% interval."""

    time: float
    earliest: float
    latest: float
    probability: float
    factor: float  # μ after the jump, over μ before it


class Burst(NamedTuple):
    """A rise that is undone at once. It is reported as one burst, and not as two jumps."""

    time: float
    end: float
    factor: float  # of the rise


def find_jumps(estimate: Estimate) -> list[Jump]:
    """The likely jumps, in order of time.

    The model gives each event a chance of a jump. The time of a jump is uncertain, so its chance is
    shared among neighbouring events. This function gathers those events again.
    """
    at_events = estimate.curve.jumps()
    prior_chance = estimate.curve.dynamics.jump_rate
    shows_a_sign = at_events.chances > tuning.SIGN_OF_A_JUMP * prior_chance

    jumps = []
    # Rises and falls are gathered separately, or the two ends of a brief burst would merge.
    for has_this_direction in (at_events.sizes > 0, at_events.sizes < 0):
        for group in _groups(shows_a_sign & has_this_direction, at_events.chances):
            jumps.append(_as_one_jump(group, at_events, estimate.events.times))
    return sorted(jump for jump in jumps if jump.probability >= tuning.LIKELY_JUMP)


def _groups(is_selected: Mask, chances: Array) -> Iterator[Whole]:
    """The indices of the selected events, in groups that each hold about one jump."""
    selected = np.flatnonzero(is_selected)
    is_a_break = np.diff(selected) > tuning.EVENTS_WITHIN_A_JUMP
    for run in np.split(selected, np.flatnonzero(is_a_break) + 1):
        total = chances[run].sum()
        if total < tuning.LIKELY_JUMP:
            continue
        # A run whose chances add up to 2 holds two jumps. It is cut into parts of equal chance.
        jump_count = max(round(total), 1)
        positions = (np.cumsum(chances[run]) - chances[run] / 2) / total
        labels = (positions * jump_count).astype(int)
        yield from np.split(run, np.flatnonzero(np.diff(labels)) + 1)


def _as_one_jump(group: Whole, at_events: Jumps, times: Array) -> Jump:
    chances = at_events.chances[group]
    total = chances.sum()
    first, last = group[np.searchsorted(np.cumsum(chances) / total, [0.025, 0.975])]
    # The model jumps only at events, but the true jump may lie in the gap before or after one.
    return Jump(
        time=float(times[group[np.argmax(chances)]]),
        earliest=float(times[max(first - 1, 0)]),
        latest=float(times[min(last + 1, len(times) - 1)]),
        probability=float(min(total, 1)),
        factor=float(np.exp(chances @ at_events.sizes[group] / total)),
    )


def split_off_bursts(estimate: Estimate) -> tuple[list[Jump], list[Burst]]:
    """The lasting jumps, and the bursts.

    A burst loses half of its rise in log μ sooner than any background without jumps could change.
    """
    brief = SHORTEST_MEMORY * estimate.objective.timeline.mean_gap
    lasting: list[Jump] = []
    bursts: list[Burst] = []
    for jump in find_jumps(estimate):
        rises = []
        if jump.factor < 1:
            rises = _latest_rises(lasting, since=jump.time - brief)
        total_rise = float(np.prod([rise.factor for rise in rises]))
        ends_a_burst = len(rises) > 0 and jump.factor < total_rise**-0.5
        if ends_a_burst:
            del lasting[-len(rises) :]
            bursts.append(Burst(rises[0].time, jump.time, total_rise))
        else:
            lasting.append(jump)
    return lasting, bursts


def _latest_rises(jumps: list[Jump], since: float) -> list[Jump]:
    """The unbroken run of recent rises at the end of `jumps`. A burst can rise in several steps."""
    rises: list[Jump] = []
    for jump in reversed(jumps):
        is_a_recent_rise = jump.factor > 1 and jump.time > since
        if not is_a_recent_rise:
            break
        rises.insert(0, jump)
    return rises
