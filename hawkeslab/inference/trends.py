"""A clear trend in a fitted background, which a forecast carries on.

A random walk has no drift, so it can follow a trend only with large steps. Its last level then
follows chance too closely, and a forecast that stays there misses the further rise. So if log μ
lies near a straight line, the forecast goes on along that line, from an average of the recent past.
The trend is damped, as in Gardner and McKenzie (1985).
"""

from typing import NamedTuple

import numpy as np

from ..numerics import Array
from .estimate import Estimate

BLOCKS = 10  # The line is fitted to the means of this many blocks, in which seasons average out.
SAMPLES_PER_BLOCK = 200
# The line must explain this share of the blocks' variance. One jump explains at most 0.76.
CLEAR_TREND = 0.9
LEAST_CHANGE = 0.01  # A smaller change of log μ over the whole window is not worth carrying on.


class Trend(NamedTuple):
    """A trend on the background's own clock, which leaves out pauses, cycles and covariates."""

    slope: float  # of log μ
    ages: Array  # Times before the window's end, from 0 to its length.
    means: (
        Array  # The mean of μ over each age, with the trend taken out, relative to its last value.
    )

    def factor(self, leads: Array) -> Array:
        """By how much the background has changed, at these times after the window's end."""
        # The further we look ahead, the less the last level matters. So average over a past whose
        # middle lies as far back.
        level = np.interp(2 * leads, self.ages, self.means)
        # The trend fades, so that it never adds more than it did within the window.
        duration = self.ages[-1]
        damped_leads = -duration * np.expm1(-leads / duration)
        return np.asarray(level * np.exp(self.slope * damped_leads))


def clear_trend(fit: Estimate) -> Trend | None:
    """The trend of a background that takes random steps, if it has a clear one."""
    if np.isinf(fit.curve.dynamics.V):
        return None
    duration = fit.objective.warped_events.duration
    ages = np.linspace(0, duration, BLOCKS * SAMPLES_PER_BLOCK)
    rates = fit.curve.plain().rate(duration - ages)

    block_times = -ages.reshape(BLOCKS, -1).mean(axis=1)
    block_logs = np.log(rates.reshape(BLOCKS, -1).mean(axis=1))
    slope = float(np.cov(block_times, block_logs, bias=True)[0, 1] / block_times.var())
    is_straight = slope**2 * block_times.var() > CLEAR_TREND * block_logs.var()
    if not is_straight or abs(slope) * duration < LEAST_CHANGE:
        return None

    detrended = rates / rates[0] * np.exp(slope * ages)
    return Trend(slope, ages, means=np.cumsum(detrended) / np.arange(1, len(ages) + 1))
