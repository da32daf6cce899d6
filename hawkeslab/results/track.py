"""`track`: follow the background through new events, with the parameters of an earlier fit."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..events import Events, tails
from ..inference.estimate import Fitted
from ..inference.tracking import run_filter
from ..model.covariates import Covariates
from ..numerics import Array
from .covariates import checked_covariates

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def track(
    events: Events, fit: Fitted, *, V: float | None = None, covariates: Any = None
) -> "Track":
    """Estimate the background at each event from the past only, with an earlier fit's kernel.

    Parameters
    ----------
    events : Events
        The event times, with their window.
    fit : Fit
        An earlier fit. It supplies the kernel, and how the background moves.
    V : float, optional
        A smoothness in place of the fit's. Needed if its background is rigid.
    covariates : DataFrame or path, optional
        Their values for these events, if the fit has covariates and its table ends too soon.

    Returns
    -------
    Track
        With the estimate at each event as `mean`.

    Examples
    --------
    >>> today, tomorrow = (hl.simulate(hl.UShape(), 0.5, 1, (0, 22200), seed=k) for k in (1, 2))
    >>> len(hl.track(tomorrow, hl.fit(today, M=1)).mean) == len(tomorrow)
    True
    """
    if not isinstance(events, Events):
        raise ValueError("Call track(events, fit), with the times wrapped in hl.Events.")
    no_quantiles = np.empty(0)
    table = checked_covariates(covariates)
    log_likelihood, (mean,) = run_filter(events, fit, V, no_quantiles, table)
    return Track(events, mean, log_likelihood, fit, V, table)


@dataclass(frozen=True, repr=False, eq=False)
class Track:
    """The filter's run over `events`.

    Attributes
    ----------
    mean
        For each event, the estimate of μ from it and the events before it.
    log_likelihood
        The log-likelihood up to the window's end, with each event predicted from its past alone.
    """

    events: Events
    mean: Array
    log_likelihood: float
    _fit: Fitted
    _V: float | None
    _covariates: Covariates | None

    def band(self, *, level: float = 0.95) -> tuple[Array, Array]:
        """A credible interval for μ at each event.

        Parameters
        ----------
        level : float, optional
            The probability that the interval should hold.

        Returns
        -------
        low, high : ndarray of n
        """
        levels = np.array(tails(level))
        _, rows = run_filter(self.events, self._fit, self._V, levels, self._covariates)
        _, low, high = rows  # the first row is the mean
        return low, high

    def plot(self, *, ax: "Axes | None" = None) -> "Axes":
        """The estimate and its band.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            Where to draw. By default, in a new figure.

        Returns
        -------
        matplotlib Axes
        """
        from ..plots.fits import tracked

        return tracked(self.events, self.mean, self.band(), ax=ax)

    def __repr__(self) -> str:
        return f"Track({len(self.mean):,} events, log-likelihood {self.log_likelihood:.2f})"
