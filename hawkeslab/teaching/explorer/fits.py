"""The fits behind the explorer's pictures, for one record of events.

A full search runs once for each M. Any other setting of the sliders needs only local optimisations
that start from the result of that search. So a move is quick, and the picture depends only on where
the sliders are, and not on how they got there.
"""

from typing import NamedTuple

import numpy as np

from ...events import Events
from ...inference.estimate import Estimate
from ...inference.fitting import estimate, nested_fits, objective_of, refit
from ...inference.tuning import EVENTS_FOR_THREADS
from ...model.backgrounds.spline import BayesianSpline
from ...numerics import Array
from ...results.fit import quiet_fit
from ...results.fit_result import Fit

LARGEST_M = 4
V_GRID: Array = np.array([10.0**power for power in range(10)])  # it spans the slider
SCORE_TOLERANCE = 1e-4  # a more exact fit would change none of the digits on show
CURVE_TOLERANCE = 0.1  # a more exact log evidence would look the same in the picture
V_ROUNDING = 0.012  # the browser rounds the V slider by up to this share


class EvidenceCurve(NamedTuple):
    """The fit at each V of the grid, and the fit at the best V."""

    on_grid: list[Estimate]
    best: Fit

    @property
    def log_evidence(self) -> Array:
        """Its value at each V of the grid."""
        return np.array([log_evidence_of(fit) for fit in self.on_grid])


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
            for found in nested_fits(objective_of(self.events, None, None), LARGEST_M):
                self._searched[found.size] = Fit(found)
        if M not in self._searched:
            self._searched[M] = quiet_fit(self.events, None, M=M)
        return self._searched[M]

    def at(self, V: float, m: int, M: int) -> Fit:
        """The fit at one setting of the sliders."""
        curve = self.curve(m, M)
        if is_same_V(V, V_of(curve.best)):
            return curve.best
        start = self.searched(M)
        place = min(int(np.searchsorted(V_GRID, V)), len(V_GRID) - 1)
        stiffer = curve.on_grid[place]
        return Fit(self._best_of_two(start.estimate, stiffer, V, m, SCORE_TOLERANCE))

    def curve(self, m: int, M: int) -> EvidenceCurve:
        """The log evidence against V. At each V, the kernel and μ_c are fitted again."""
        if (m, M) not in self._curves:
            self._curves[m, M] = self._new_curve(m, M)
        return self._curves[m, M]

    def _new_curve(self, m: int, M: int) -> EvidenceCurve:
        searched = self.searched(M)
        start = searched.estimate
        on_grid = [self._refit(start, V_GRID[-1], m, CURVE_TOLERANCE)]
        for V in reversed(V_GRID[:-1]):
            on_grid.insert(0, self._best_of_two(start, on_grid[0], V, m, CURVE_TOLERANCE))

        if m == searched.m:
            return EvidenceCurve(on_grid, best=searched)
        highest = max(on_grid, key=log_evidence_of)
        return EvidenceCurve(on_grid, best=Fit(self._refit(highest, None, m, SCORE_TOLERANCE)))

    def _best_of_two(
        self, start: Estimate, stiffer: Estimate, V: float, m: int, tolerance: float
    ) -> Estimate:
        """Fit from `start`. If the fit at a larger V is still better, try from that one too.

        A stiff background may do best with a slow component, which a run from `start` can miss.
        """
        fit = self._refit(start, V, m, tolerance)
        may_have_missed_it = log_evidence_of(stiffer) > log_evidence_of(fit) + CURVE_TOLERANCE
        if not may_have_missed_it:
            return fit
        try:
            other = refit(fit.objective, stiffer.size, stiffer, tolerance)
        except ValueError:  # we already have one fit, so a full search is not worth the wait
            return fit
        return max(fit, other, key=log_evidence_of)

    def _refit(self, start: Estimate, V: float | None, m: int, tolerance: float) -> Estimate:
        """One local optimisation. If V is None, it chooses V too."""
        objective = objective_of(self.events, BayesianSpline(m=m, V=V), None)
        try:
            return refit(objective, start.size, start, tolerance)
        except ValueError:  # a very flexible curve may have no finite evidence at that start
            return estimate(objective, start.size)


def log_evidence_of(fit: Estimate) -> float:
    """The log evidence of a spline fit."""
    assert fit.log_evidence is not None  # every spline fit has one
    return fit.log_evidence


def V_of(fit: Fit) -> float:
    """The V of a spline fit."""
    return fit.estimate.curve.parameters["V"]


def is_same_V(one: float, other: float) -> bool:
    """Whether two values of V are the same place on the slider."""
    return bool(np.isclose(one, other, rtol=V_ROUNDING))
