"""When the background jumped. One jump's chance is spread over the events around it."""

from typing import NamedTuple

import numpy as np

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
    times, found = estimate.events.times, []
    for sign in (1, -1):  # a brief burst is a rise and a fall, which must not merge
        raised = np.flatnonzero((chances > 2 * estimate.curve.jump_rate) & (sign * sizes > 0))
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
