"""Long silences that recur, as a market's nights do. They are better declared as pauses."""

import numpy as np

from ..events import Events
from ..model.objective import Exposure
from ..numerics import Array

ALIKE = 1.3  # lengths within this factor of each other


def regular_silences(events: Events) -> Array:
    """Rows of (start, end), in the events' times: long gaps of like length, at a steady pace."""
    gaps = np.diff(Exposure(events, None).warped.elapsed)
    # The longest of n Poisson gaps is about log n mean gaps.
    long = np.flatnonzero(gaps > (np.log(len(gaps)) + 5) * gaps.mean())
    typical = np.median(gaps[long]) if len(long) else 1.0
    chosen = long[np.abs(np.log(gaps[long] / typical)) < np.log(ALIKE)]
    # Bursty events have long gaps too, but of every length and at no steady pace.
    if len(chosen) >= max(3, len(long) / 2):
        pace = np.diff(events.elapsed[chosen])
        if np.mean(np.abs(pace / np.median(pace) - 1) < 0.1) >= 0.6:
            return np.column_stack([events.times[chosen], events.times[chosen + 1]])
    return np.empty((0, 2))
