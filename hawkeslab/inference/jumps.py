"""The jumps of a fitted background, and the brief bursts that two of them can make."""

from typing import NamedTuple

import numpy as np

from ..model.backgrounds.mean_reverting import SHORTEST_MEMORY
from .estimate import Estimate

LIKELY = 0.5  # a jump is listed if it is more likely than not
BRIDGE = 5  # events in a row with no sign of a jump that still belong to one


class Jump(NamedTuple):
    """Times are the events' own. `earliest` and `latest` enclose the jump 95 times in 100."""

    time: float
    earliest: float
    latest: float
    probability: float
    factor: float  # μ after the jump, over μ before it


def find_jumps(estimate: Estimate) -> list[Jump]:
    """Gather the events' chances of a jump into distinct jumps, in order of time."""
    chances, sizes = estimate.curve.jumps()
    times, found, usual = estimate.events.times, [], estimate.curve.dynamics.jump_rate
    for sign in (1, -1):  # a brief burst is a rise and a fall, which must not merge
        raised = np.flatnonzero((chances > 2 * usual) & (sign * sizes > 0))
        for run in np.split(raised, np.flatnonzero(np.diff(raised) > BRIDGE) + 1):
            total = chances[run].sum()
            if total < LIKELY:
                continue
            # A run whose chances add up to two holds two jumps.
            middles = (np.cumsum(chances[run]) - chances[run] / 2) / total
            labels = (middles * max(round(total), 1)).astype(int)
            for part in np.split(run, np.flatnonzero(np.diff(labels)) + 1):
                weight = chances[part].sum()
                so_far = np.cumsum(chances[part]) / weight
                first, last = part[np.searchsorted(so_far, [0.025, 0.975])]
                # The model jumps at events, but the world may have jumped in the gap beside one.
                earliest, latest = times[np.clip([first - 1, last + 1], 0, len(times) - 1)]
                factor = np.exp(chances[part] @ sizes[part] / weight)
                time = times[part[np.argmax(chances[part])]]
                found.append(Jump(*map(float, (time, earliest, latest, min(weight, 1), factor))))
    return sorted(jump for jump in found if jump.probability >= LIKELY)


class Burst(NamedTuple):
    """A rise that is undone at once. It is one happening, and not two changes of the rate."""

    time: float
    end: float
    factor: float  # of the rise


def split_off_bursts(estimate: Estimate) -> tuple[list[Jump], list[Burst]]:
    """The lasting jumps, and the bursts.

    A burst loses half of its rise in log μ sooner than any background without jumps could change.
    """
    brief = SHORTEST_MEMORY * estimate.objective.timeline.mean_gap
    lasting, bursts = list[Jump](), list[Burst]()
    for jump in find_jumps(estimate):
        # Look back over any steps by which the burst rose.
        rises = list[Jump]()
        while jump.factor < 1 and lasting and _is_recent_rise(lasting[-1], jump.time - brief):
            rises.insert(0, lasting.pop())
        rise = float(np.prod([one.factor for one in rises]))
        if rises and jump.factor < rise**-0.5:
            bursts.append(Burst(rises[0].time, jump.time, rise))
        else:
            lasting += [*rises, jump]
    return lasting, bursts


def _is_recent_rise(jump: Jump, since: float) -> bool:
    return jump.factor > 1 and jump.time > since
