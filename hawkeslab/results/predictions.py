"""What `fit.forecast` and `track` return."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..events import Events, tails
from ..inference.estimate import Fitted
from ..inference.tracking import run_filter
from ..numerics import Array


@dataclass(frozen=True, repr=False, eq=False)
class Forecast:
    """Simulated futures of `events`.

    times: from the window's end to the horizon.
    paths: for each draw, the count of new events by each of `times`; infinite if it ran away.
    waiting_times: for each draw, the time to the next event, even if that is past the horizon.
    """

    events: Events
    times: Array
    paths: Array
    waiting_times: Array

    @property
    def counts(self) -> Array:
        """For each draw, the number of events up to the horizon."""
        return self.paths[:, -1]

    def quantiles(self, q: ArrayLike = (0.05, 0.5, 0.95)) -> Array:
        """Quantiles of the count up to the horizon."""
        return np.asarray(np.quantile(self.counts, np.asarray(q, float), method="inverted_cdf"))

    def interval(self, *, level: float = 0.9) -> tuple[float, float]:
        """A central interval for the count up to the horizon."""
        low, high = self.quantiles(tails(level))
        return float(low), float(high)

    def plot(self, *, ax: Any = None) -> Any:
        """A fan chart of the count, after the recent past."""
        from ..plots.fits import fan

        return fan(self.events, self.times, self.paths, ax=ax)

    def __repr__(self) -> str:
        low, median, high = self.quantiles()
        wait = np.median(self.waiting_times)
        waiting = f"median wait {wait:.3g} {self.events.unit}".rstrip()
        return f"Forecast({median:.0f} events, 90%: {low:.0f} to {high:.0f}; {waiting})"


@dataclass(frozen=True, repr=False, eq=False)
class Track:
    """The filter's run over `events`.

    mean: for each event, the estimate of μ from it and the events before it.
    log_likelihood: of all the events, each predicted from the past alone, up to the window's end.
    """

    events: Events
    mean: Array
    log_likelihood: float
    _fit: Fitted
    _V: float | None

    def band(self, *, level: float = 0.95) -> tuple[Array, Array]:
        """A credible interval for μ at each event."""
        _, (_, low, high) = run_filter(self.events, self._fit, self._V, np.array(tails(level)))
        return low, high

    def plot(self, *, ax: Any = None) -> Any:
        """The estimate and its band."""
        from ..plots.fits import tracked

        return tracked(self.events, self.mean, self.band(), ax=ax)

    def __repr__(self) -> str:
        return f"Track({len(self.mean):,} events, log-likelihood {self.log_likelihood:.2f})"


def track(events: Events, fit: Fitted, *, V: float | None = None) -> Track:
    """Estimate the background at each event from the past only, with an earlier fit's kernel."""
    if not isinstance(events, Events):
        raise ValueError("Call track(events, fit), with the times wrapped in hl.Events.")
    log_likelihood, (mean,) = run_filter(events, fit, V, np.empty(0))
    return Track(events, mean, log_likelihood, fit, V)
