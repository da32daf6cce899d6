"""`Forecast`: what `Fit.forecast` returns."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ..events import Events, tails
from ..events.wording import date_of, length, moment
from ..numerics import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False, eq=False)
class Forecast:
    """Simulated futures of `events`.

    Attributes
    ----------
    times
        From the window's end to the horizon, as numbers in the events' unit.
    paths
        For each draw, the count of new events by each of `times`. It is infinite if the
        process exploded.
    waiting_times
        For each draw, the time to the next event, even if that is past the horizon.
    """

    events: Events
    times: Array
    paths: Array
    waiting_times: Array

    @property
    def counts(self) -> Array:
        """For each draw, the number of events up to the horizon."""
        return self.paths[:, -1]

    @property
    def dates(self) -> np.ndarray | None:
        """`times` as datetimes, or None if the events have no dates."""
        if date_of(self.events, self.times[0]) is None:
            return None
        return np.array([date_of(self.events, t) for t in self.times])

    def quantiles(self, q: ArrayLike = (0.05, 0.5, 0.95)) -> Array:
        """Quantiles of the count up to the horizon.

        Parameters
        ----------
        q : float or array, optional
            Probabilities.

        Returns
        -------
        ndarray
        """
        levels = np.asarray(q, dtype=float)
        return np.asarray(np.quantile(self.counts, levels, method="inverted_cdf"))

    def interval(self, *, level: float = 0.9) -> tuple[float, float]:
        """A central interval for the count up to the horizon.

        Parameters
        ----------
        level : float, optional
            The probability that the interval should hold.

        Returns
        -------
        low, high : float
        """
        low, high = self.quantiles(tails(level))
        return float(low), float(high)

    def plot(self, *, ax: "Axes | None" = None) -> "Axes":
        """A fan chart of the count, after the recent past.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            Where to draw. By default, in a new figure.

        Returns
        -------
        matplotlib Axes
        """
        from ..plots.fits import fan

        return fan(self.events, self.times, self.paths, ax=ax)

    def __repr__(self) -> str:
        low, median, high = self.quantiles()
        wait = float(np.median(self.waiting_times))
        count = f"{median:.0f} events"
        waiting = f"{wait:.3g} {self.events.unit}".rstrip()
        if self.dates is not None:
            start, end = (moment(self.events, t) for t in self.times[[0, -1]])
            if start == end:  # A long record shows only the day, but this horizon is shorter.
                count += f" in {length(self.events, np.ptp(self.times))} from {start}"
            else:
                count += f" from {start} to {end}"
            waiting = length(self.events, wait)
        return f"Forecast({count}, 90%: {low:.0f} to {high:.0f}; median wait {waiting})"
