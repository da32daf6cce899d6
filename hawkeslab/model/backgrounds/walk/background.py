"""`JumpWalk`: log μ wanders from event to event, and now and then jumps. It is not in the paper.

The forward pass gives the evidence exactly, as a product of one-step predictions, and the
backward pass its gradient. The background's own entries of x are log V and log p.
"""

from dataclasses import dataclass
from numbers import Real

import numpy as np

from ....events import positive
from ....numerics import Array, Box, Point, compiled
from ...kernels.response import Response, likelihood_derivatives
from ...timeline import Timeline
from ..protocol import BackgroundTerm, Curve
from .curve import WalkCurve
from .grid import FRESH_OFFSET, FRESH_REACH, FRESH_SPREAD, Grid, cell_size, make_grid
from .recursion import Sweep, sweep

# A livelier walk would change at nearly every event, and could mimic any kernel.
LEAST_V, MOST_JUMPS = 10.0, 0.1
# A stiffer walk needs more cells. At 10⁶ it drifts by only 3% in a thousand events.
STIFFEST_FITTED, STIFFEST_GIVEN = 1e6, 1e10
FEWEST_JUMPS = 0.1  # in the whole window: one calm record cannot show that jumps never happen


@dataclass(frozen=True)
class JumpWalk:
    """A background that drifts and can jump.

    V: the stiffness. After each event, log μ takes a random step of variance 1/V.
    jump_rate: the chance, at each event, that μ is drawn afresh instead.
    By default the evidence chooses both.
    """

    V: float | None = None
    jump_rate: float | None = None

    def __post_init__(self) -> None:
        if self.V is not None and not LEAST_V <= positive("V", self.V) <= STIFFEST_GIVEN:
            raise ValueError(f"V is {self.V}. Give a value from {LEAST_V:g} to {STIFFEST_GIVEN:g}.")
        p = self.jump_rate
        if p is not None and not (isinstance(p, Real) and 0 <= float(p) < 1):
            raise ValueError(f"jump_rate is {p!r}. Give a chance for each event, such as 0.001.")

    @property
    def name(self) -> str:
        return "jump walk"

    def term(self, timeline: Timeline) -> BackgroundTerm:
        return WalkTerm(timeline, self)


class WalkTerm(BackgroundTerm):
    """The log evidence."""

    is_evidence, is_rugged = True, False

    def __init__(self, timeline: Timeline, model: JumpWalk) -> None:
        self.timeline, self.model, gaps = timeline, model, timeline.gaps
        # The grid must hold the longest lull, and the busiest run of events.
        run, times = min(30, len(gaps) - 2), np.cumsum(gaps[:-1])
        busiest = run / max((times[run:] - times[:-run]).min(), 1e-12)
        self.reach = max(FRESH_REACH, np.log(gaps.max())), max(FRESH_REACH, np.log(busiest))
        p = None if model.jump_rate is None else max(model.jump_rate, 1e-100)
        lower = np.log([model.V or LEAST_V, p or FEWEST_JUMPS / len(gaps)])
        upper = np.log([model.V or STIFFEST_FITTED, p or MOST_JUMPS])
        self.box = Box(lower, upper, np.array([1.5, 1.5]))
        self._latest: tuple[Array, Grid, Sweep] | None = None

    def grid(self, own: Array) -> Grid:
        """The grid at these entries, in events per mean gap."""
        V, p = map(float, np.exp(own))
        return make_grid(np.exp(FRESH_OFFSET), self.reach, cell_size(V)[0], V, p)

    def _sweep(self, own: Array, K: Array) -> tuple[Grid, Sweep]:
        # Trying an idle component at each time scale leaves K, and so the passes, the same.
        key = np.concatenate([own, K])
        if not (self._latest and np.array_equal(self._latest[0], key)):
            grid = self.grid(own)
            self._latest = key, grid, sweep(grid, self.timeline.gaps, K)
        return self._latest[1:]

    def evaluate(self, x: Array, response: Response, near: Point | None, tolerance: float) -> Point:
        grid, found = self._sweep(x[-2:], response.K)
        gaps = self.timeline.gaps
        V, p, n = float(np.exp(x[-2])), grid.jump_rate, len(gaps) - 1
        value = float(np.log(found.totals).sum() - grid.mu[0] * gaps.sum() - response.total)

        inverse = np.append(0.0, found.inverse[:-1])  # entry i now belongs to event i
        gradient, curvature = likelihood_derivatives(response, len(x), inverse, np.zeros(n + 1))
        # V sets the cell size h, and a hop's chance, which goes as 1/(V h²).
        by_cell, by_hop = found.slopes
        shrink = cell_size(V)[1]
        jumps = found.jumped.sum()
        gradient[-2] = by_cell * shrink - by_hop * (1 + 2 * shrink)
        gradient[-1] = (jumps - n * p) / (1 - p)

        on_V = _add_information(response, found, V, curvature)
        curvature[-2, -2] = on_V + abs(gradient[-2]) / 2
        curvature[-1, -1] = ((found.jumped**2).sum() + jumps + abs(gradient[-1])) / 2 + 0.01
        return Point(x, value, gradient, curvature, np.empty(0), np.empty(0))

    def stiffness(self, own: Array) -> float:
        return float(np.exp(own[0]))

    def guess(self, share: float, V: float) -> Array:
        return np.log([V, 2 / len(self.timeline.gaps)])

    def resume(self, curve: Curve) -> tuple[Array, Array]:
        own = self.guess(1, 300.0 if curve.is_rigid else curve.V)
        if curve.jump_rate:
            own[1] = np.log(curve.jump_rate)
        return own, np.empty(0)

    def curve(self, point: Point, K: Array) -> Curve:
        grid, found = self._sweep(point.x[-2:], K)
        V, p = np.exp(point.x[-2:])
        p = p if self.model.jump_rate is None else self.model.jump_rate
        return WalkCurve(self.timeline, grid, K, found, self.model.V or V, p, self.reach)


@compiled
def _add_information(response: Response, found: Sweep, V: float, curvature: Array) -> float:
    """Add what the events tell of θ, once the walk has explained what it can. Returns that of V.

    This only steers the climb, so a Kalman filter may stand in for the grid. `follows` is how far
    its estimate of log μ would move to make up for each entry of θ.
    """
    rows, scale = response.rows, response.scale
    variance, drift, on_V = FRESH_SPREAD**2, 0.0, 0.0  # `drift` is the variance's slope by −log V
    follows, surprise = np.zeros(len(scale)), np.zeros(len(scale))
    for i in range(len(found.mean) - 1):
        inverse, jump = found.inverse[i], found.jumped[i + 1]
        share = 1 - response.K[i + 1] * inverse  # the chance that the event is background
        left = 1 / (1 + share**2 * variance)
        for k in range(len(scale)):
            surprise[k] = scale[k] * rows[k, i + 1] * inverse + share * follows[k]
            follows[k] = (1 - jump) * (follows[k] - variance * share * left * surprise[k])
            for j in range(k + 1):
                curvature[k, j] += left * surprise[k] * surprise[j]
        on_V += 0.5 * (1 - left) * (drift / variance) ** 2
        drift = drift * left**2 + 1 / V
        variance = variance * left + 1 / V + jump * FRESH_SPREAD**2
    for k in range(len(scale)):
        for j in range(k):
            curvature[j, k] = curvature[k, j]
    return on_V
