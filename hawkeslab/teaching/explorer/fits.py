"""The fits behind the explorer's pictures, for one record of events.

A full search runs once for each M. Any other setting of the sliders needs only local optimisations
that start from the result of that search. So a move is quick, and the picture depends only on where
the sliders are, and not on how they got there.
"""

from typing import NamedTuple

import numpy as np

from ...events import Events
from ...inference.estimate import Estimate
from ...inference.fitting import nested_fits, objective_of, refit
from ...inference.tuning import EVENTS_FOR_THREADS
from ...model.backgrounds.spline import BayesianSpline
from ...numerics import Array
from ...results.fit import quiet_fit
from ...results.fit_result import Fit

LARGEST_M = 4
V_GRID = 10.0 ** np.arange(10)  # the slider's range, and where the evidence is computed
SCORE_TOLERANCE = 1e-4  # a more exact fit would change none of the digits on show
CURVE_TOLERANCE = 0.1  # a more exact log evidence would look the same in the picture
V_ROUNDING = 0.03  # the browser rounds the V slider by up to this share


class EvidenceCurve(NamedTuple):
    """The log evidence at each V of the grid, and the fit at the best V."""

    log_evidence: Array
    best: Fit


class Fits:
    """The spline fits of one record. Whatever takes long is kept."""

    def __init__(self, events: Events) -> None:
        self.events = events
        self._searched: dict[int, Fit] = {}
        self._curves: dict[tuple[int, int], EvidenceCurve] = {}

    def searched(self, M: int) -> Fit:
        """The result of a full search, with the default m and the best V."""
        if not self._searched and len(self.events) < EVENTS_FOR_THREADS:
            # The search for the largest M passes through the others, so that slider never waits.
            for estimate in nested_fits(objective_of(self.events, None, None), LARGEST_M):
                self._searched[estimate.size] = Fit(estimate)
        if M not in self._searched:
            self._searched[M] = quiet_fit(self.events, None, M=M)
        return self._searched[M]

    def at(self, V: float, m: int, M: int) -> Fit:
        """The fit at one setting of the sliders."""
        best = self.curve(m, M).best
        start = best if is_same_V(V, V_of(best)) else self.searched(M)
        return Fit(self._refit(start.estimate, V, m, SCORE_TOLERANCE))

    def curve(self, m: int, M: int) -> EvidenceCurve:
        """The log evidence against V. At each V, the kernel and μ_c are fitted again."""
        if (m, M) not in self._curves:
            self._curves[m, M] = self._new_curve(m, M)
        return self._curves[m, M]

    def _new_curve(self, m: int, M: int) -> EvidenceCurve:
        searched = self.searched(M)
        on_grid = [self._refit(searched.estimate, V, m, CURVE_TOLERANCE) for V in V_GRID]
        log_evidence = np.array([estimate.log_evidence for estimate in on_grid])
        if m == searched.m:
            return EvidenceCurve(log_evidence, best=searched)
        highest = on_grid[log_evidence.argmax()]
        return EvidenceCurve(log_evidence, best=Fit(self._refit(highest, None, m, SCORE_TOLERANCE)))

    def _refit(self, start: Estimate, V: float | None, m: int, tolerance: float) -> Estimate:
        """One local optimisation. If V is None, it chooses V too."""
        objective = objective_of(self.events, BayesianSpline(m=m, V=V), None)
        return refit(objective, start.size, start, tolerance)


def V_of(fit: Fit) -> float:
    """The V of a spline fit."""
    return fit.estimate.curve.parameters["V"]


def is_same_V(one: float, other: float) -> bool:
    """Whether two values of V are the same place on the slider."""
    return bool(np.isclose(one, other, rtol=V_ROUNDING))
