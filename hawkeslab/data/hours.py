"""The trading hours of a session."""

from typing import Any, NamedTuple

import numpy as np

from ..events.clock import read_clock
from ..numerics import Array, Mask

HOURS = ("09:00", "15:10")  # the paper's hours, in Tokyo
DAY_SECONDS = 86400


class Hours(NamedTuple):
    """The opening and the close, in seconds since the midnight before the opening."""

    opening: float
    closing: float

    @property
    def span_midnight(self) -> bool:
        return self.closing > DAY_SECONDS

    def contain(self, seconds: Array) -> Mask:
        """Which times lie within the hours. Both ends are included."""
        return (seconds >= self.opening) & (seconds <= self.closing)

    def after_midnight(self, seconds: Array) -> Mask:
        """Which times of day belong to a session that opened on the day before."""
        if not self.span_midnight:
            return np.zeros(len(seconds), dtype=bool)
        return (seconds < self.opening) & (seconds <= self.closing - DAY_SECONDS)


def trading_hours(hours: Any) -> Hours:
    """Read a pair such as ("09:00", "15:10"). A close up to the opening is on the next day."""
    edges = [read_clock(edge) for edge in np.ravel(hours)]
    if len(edges) != 2 or edges[0] is None or edges[1] is None or edges[0] == DAY_SECONDS:
        raise ValueError(
            f'hours is {hours!r}. Give the opening and a later close, such as ("09:00", "15:10"), '
            'or ("17:00", "16:00") for a close on the next day. Midnight as a close is "24:00".'
        )
    opening = float(edges[0])
    closing = float(edges[1])
    if closing <= opening:
        closing += DAY_SECONDS
    return Hours(opening, closing)
