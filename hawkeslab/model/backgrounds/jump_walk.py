"""`JumpWalk`: log μ wanders from event to event, and now and then jumps. It is not in the paper.

The forward pass gives the evidence exactly, as a product of one-step predictions, and the
backward pass its gradient. The background's own entries of x are log V and log p.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from numbers import Real

import numpy as np

from ...events import positive
from ...numerics import Array, Bounds, Point, Whole, compiled
from ..kernels import Response, likelihood_derivatives
from ..timeline import Timeline
from . import BackgroundTerm, Curve, Dynamics, Jumps, errors_from_logs, hidden_markov
from .checkpoints import Block
from .grid_curve import GridCurve
from .hidden_markov import JUMP_OFFSET, JUMP_REACH, JUMP_SPREAD, Grid, Sweep, cell_size, empty_sweep

# A livelier walk would change at nearly every event, and could mimic any kernel.
LEAST_V, MOST_JUMPS = 10.0, 0.1
# A stiffer walk needs more cells. At 10⁶ it drifts by only 3% in a thousand events.
STIFFEST_FITTED, STIFFEST_GIVEN = 1e6, 1e10
ROOM = 2.0  # in log μ
FEWEST_JUMPS = 0.1  # in the whole window: one calm record cannot show that jumps never happen


@dataclass(frozen=True)
class JumpWalk:
    """A background that drifts and can jump. By default the evidence chooses both its parameters.

    Parameters
    ----------
    V : float, optional
        The stiffness. After each event, log μ takes a random step of variance 1/V.
    jump_rate : float, optional
        The chance, at each event, that μ is drawn anew instead.

    Examples
    --------
    >>> events = hl.simulate(hl.NewsShock(time=11100), 0.4, 1, (0, 22200), seed=1)
    >>> jumps = hl.fit(events, hl.JumpWalk(), M=1).jumps()
    >>> float(jumps["time"][jumps["factor"].idxmax()].round(-2))
    11100.0
    """

    V: float | None = None
    jump_rate: float | None = None

    def __post_init__(self) -> None:
        if self.V is not None and not LEAST_V <= positive("V", self.V) <= STIFFEST_GIVEN:
            raise ValueError(f"V is {self.V}. Give a value from {LEAST_V:g} to {STIFFEST_GIVEN:g}.")
        p = self.jump_rate
        if p is not None and not (isinstance(p, Real) and 0 <= float(p) < 1):
            raise ValueError(f"jump_rate is {p!r}. Give a chance for each event, such as 0.001.")

    name = "jump walk"

    def term(self, timeline: Timeline) -> BackgroundTerm:
        return WalkTerm(timeline, self)


class WalkTerm(BackgroundTerm):
    """The log evidence."""

    is_evidence, is_multimodal = True, False

    def __init__(self, timeline: Timeline, model: JumpWalk) -> None:
        self.timeline, self.model, gaps = timeline, model, timeline.gaps
        # The grid must hold the longest lull and the busiest run of events, with room to spare.
        # A rate that presses against its end would put false peaks into the evidence.
        below = float(np.log(gaps.max())) + JUMP_OFFSET + ROOM
        above = float(np.log(timeline.busiest_rate)) - JUMP_OFFSET + ROOM
        self.reach = max(JUMP_REACH, below), max(JUMP_REACH, above)
        p = None if model.jump_rate is None else max(model.jump_rate, 1e-100)
        lower = np.log([model.V or LEAST_V, p or FEWEST_JUMPS / len(gaps)])
        upper = np.log([model.V or STIFFEST_FITTED, p or MOST_JUMPS])
        self.bounds = Bounds(lower, upper, np.array([1.5, 1.5]))
        self._latest: tuple[Array, Grid, Sweep] | None = None

    def grid(self, own: Array) -> Grid:
        """The grid at these entries, in events per mean gap."""
        V, p = map(float, np.exp(own))
        return hidden_markov.make_grid(np.exp(JUMP_OFFSET), self.reach, cell_size(V)[0], V, p)

    def sweep(self, own: Array, K: Array) -> tuple[Grid, Sweep]:
        # Trying an inactive component at each time scale leaves K, and so the passes, the same.
        key = np.concatenate([own, K])
        if not (self._latest and np.array_equal(self._latest[0], key)):
            grid = self.grid(own)
            self._latest = key, grid, hidden_markov.sweep(grid, self.timeline.gaps, K)
        return self._latest[1:]

    def evaluate(self, x: Array, response: Response, near: Point | None, tolerance: float) -> Point:
        grid, found = self.sweep(x[-2:], response.K)
        gaps = self.timeline.gaps
        V, p, n = float(np.exp(x[-2])), grid.jump_rate, len(gaps) - 1
        value = float(np.log(found.totals).sum() - grid.mu[0] * gaps.sum() - response.total)

        inverse = np.append(0.0, found.inverse[:-1])  # entry i now belongs to event i
        gradient, hessian = likelihood_derivatives(response, len(x), inverse, np.zeros(n + 1))
        # V sets the cell size h, and a transition's chance, which goes as 1/(V h²).
        by_cell, by_transition = found.slopes
        shrink = cell_size(V)[1]
        jumps = found.jumped.sum()
        gradient[-2] = by_cell * shrink - by_transition * (1 + 2 * shrink)
        gradient[-1] = (jumps - n * p) / (1 - p)

        on_V = _add_information(response, found, V, hessian)
        hessian[-2, -2] = on_V + abs(gradient[-2]) / 2
        hessian[-1, -1] = ((found.jumped**2).sum() + jumps + abs(gradient[-1])) / 2 + 0.01
        return Point(x, value, gradient, hessian)

    def stiffness(self, own: Array) -> float:
        return float(np.exp(own[0]))

    def guess(self, share: float, V: float) -> Array:
        return np.log([V, 2 / len(self.timeline.gaps)])

    def resume(self, curve: Curve) -> tuple[Array, None]:
        own = self.guess(1, curve.parameters.get("V", 300.0))
        if curve.dynamics.jump_rate:
            own[1] = np.log(curve.dynamics.jump_rate)
        return own, None

    def curve(self, point: Point, K: Array) -> Curve:
        V, p = map(float, np.exp(point.x[-2:]))
        p = p if self.model.jump_rate is None else self.model.jump_rate
        centre = float(np.exp(JUMP_OFFSET) / self.timeline.mean_gap)
        dynamics = Dynamics(float(self.model.V or V), float(p), centre, self.reach)
        return WalkCurve(self, point.x[-2:], K, dynamics)


@compiled
def _add_information(response: Response, found: Sweep, V: float, hessian: Array) -> float:
    """Add what the events tell of θ, once the walk has explained what it can. Returns that of V.

    This only steers the search, so a Kalman filter may stand in for the grid. `follows` is how far
    its estimate of log μ would move to make up for each entry of θ.
    """
    rows, scale = response.rows, response.scale
    variance, drift, on_V = JUMP_SPREAD**2, 0.0, 0.0  # `drift` is the variance's slope by −log V
    follows, surprise = np.zeros(len(scale)), np.zeros(len(scale))
    for i in range(len(found.mean) - 1):
        inverse, jump = found.inverse[i], found.jumped[i + 1]
        share = 1 - response.K[i + 1] * inverse  # the chance that the event is background
        left = 1 / (1 + share**2 * variance)
        for k in range(len(scale)):
            surprise[k] = scale[k] * rows[k, i + 1] * inverse + share * follows[k]
            follows[k] = (1 - jump) * (follows[k] - variance * share * left * surprise[k])
            for j in range(k + 1):
                hessian[k, j] += left * surprise[k] * surprise[j]
        on_V += 0.5 * (1 - left) * (drift / variance) ** 2
        drift = drift * left**2 + 1 / V
        variance = variance * left + 1 / V + jump * JUMP_SPREAD**2
    for k in range(len(scale)):
        for j in range(k):
            hessian[j, k] = hessian[k, j]
    return on_V


class WalkCurve(GridCurve):
    """μ(t), with a step for each gap."""

    def __init__(self, term: WalkTerm, own: Array, K: Array, dynamics: Dynamics) -> None:
        timeline, (grid, found) = term.timeline, term.sweep(own, K)
        self.timeline, self.events, self.grid, self.K = timeline, timeline.events, grid, K
        self.found, self.dynamics = found, dynamics
        self.parameters = {"V": dynamics.V, "jump_rate": dynamics.jump_rate}
        self.m, self.steps = len(grid.z), found.mean / timeline.mean_gap
        self.rates = grid.mu / timeline.mean_gap
        self.mu_c = float(np.exp(np.average(np.log(self.steps), weights=timeline.gaps)))
        self.knot_time = 50 * timeline.mean_gap  # as for the default spline

    def blocks(self) -> Iterator[Block]:
        return hidden_markov.blocks(self.grid, self.timeline.gaps, self.K, empty_sweep(self.K))

    def step_at(self, elapsed: Array) -> Whole:
        return np.searchsorted(self.events.elapsed, elapsed)  # an event is in the gap that it ends

    def integrals(self) -> Array:
        return self.found.mean * self.timeline.gaps

    def hazards(self) -> Array:
        # From the past alone. The posterior mean has seen each gap, and would flatter the fit.
        return np.asarray(self.grid.mu[0] * self.timeline.gaps - np.log(self.found.survived))

    def ending(self, shifts: Array, rng: np.random.Generator) -> tuple[Array, Array]:
        return self.last_rates(len(shifts), rng), self.dynamics.V * np.exp(shifts[:, -2])

    def errors(self, covariance: Array) -> dict[str, Array]:
        return errors_from_logs(self.parameters, covariance)

    def ceilings(self) -> tuple[Array, Array]:
        return np.r_[0, self.events.elapsed, self.events.duration], self.steps

    def jumps(self) -> Jumps:
        # Given a jump, the level before it depends on the past alone and the next on the future.
        z, landing, p = self.grid.z, self.grid.landing, self.grid.jump_rate
        sizes = np.empty(len(self.steps))
        for block in self.blocks():
            before = (block.predicted[:-1] @ z - p * (landing @ z)) / (1 - p)
            after = block.future @ (landing * z) / (block.future @ landing)
            sizes[block.steps] = after - before
        return Jumps(self.found.jumped[1:], sizes[1:])
