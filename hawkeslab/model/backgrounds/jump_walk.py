"""`JumpWalk`: log μ wanders from event to event, and now and then jumps. It is not in the paper.

The forward pass gives the evidence exactly, as a product of one-step predictions, and the
backward pass gives its gradient. The background's own entries of x are log V and log p, where p is
the chance of a jump at each event.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from numbers import Real

import numpy as np

from ...events import positive
from ...numerics import Array, Bounds, Point, Whole, dot, sum_of_logs
from ..kernels import Response, likelihood_derivatives
from ..timeline import Timeline
from . import (
    EVENTS_PER_KNOT,
    USUAL_V,
    BackgroundTerm,
    Curve,
    Dynamics,
    Jumps,
    Near,
    errors_from_logs,
    hidden_markov,
)
from .checkpoints import Block, all_cells
from .grid_curve import GridCurve
from .hidden_markov import JUMP_OFFSET, JUMP_REACH, Grid, Sweep, cell_size
from .information import add_walk_information
from .pruning import Pruner, Task

# Past these two limits the walk would change at nearly every event, and could imitate any kernel.
LEAST_V = 10.0
HIGHEST_JUMP_RATE = 0.1
# A stiffer walk needs more cells. At V = 10⁶ it drifts by only 3% in a thousand events.
MOST_FITTED_V = 1e6
MOST_GIVEN_V = 1e10
# Expected jumps in the whole window. One calm record cannot show that jumps never happen.
FEWEST_JUMPS = 0.1
# In log μ. The grid reaches this far past the lowest and the highest rate that the events show.
GRID_MARGIN = 2.0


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

    name = "jump walk"

    def __post_init__(self) -> None:
        if self.V is not None and not LEAST_V <= positive("V", self.V) <= MOST_GIVEN_V:
            raise ValueError(f"V is {self.V}. Give a value from {LEAST_V:g} to {MOST_GIVEN_V:g}.")
        p = self.jump_rate
        is_a_chance = isinstance(p, Real) and 0 <= float(p) < 1
        if p is not None and not is_a_chance:
            raise ValueError(f"jump_rate is {p!r}. Give a chance for each event, such as 0.001.")

    def term(self, timeline: Timeline) -> BackgroundTerm:
        return WalkTerm(timeline, self)


class WalkTerm(BackgroundTerm):
    """The log evidence."""

    is_evidence = True
    is_multimodal = False
    can_jump = True

    def __init__(self, timeline: Timeline, model: JumpWalk) -> None:
        self.timeline = timeline
        self.model = model
        self.reach = _grid_reach(timeline)
        self.bounds = _bounds(model, gap_count=len(timeline.gaps))
        self.pruner: Pruner[Sweep] = Pruner(steps=len(timeline.gaps))

    def grid(self, own: Array) -> Grid:
        """The grid at these entries, in events per mean gap."""
        V, p = np.exp(own).tolist()
        cell, _ = cell_size(V)
        return hidden_markov.make_grid(np.exp(JUMP_OFFSET), self.reach, cell, V, p)

    def task(self, own: Array, grid: Grid, K: Array) -> Task[Sweep]:
        """The passes on the grid of these entries."""
        passes = partial(hidden_markov.passes, grid, self.timeline.gaps, K)
        return Task(passes, grid.mu, own, K)

    def evaluate(self, x: Array, response: Response, near: Near, tolerance: float) -> Point:
        grid = self.grid(x[-2:])
        task = self.task(x[-2:], grid, response.K)
        found, support = self.pruner.pruned(task, response.total, near, tolerance)
        gaps = self.timeline.gaps
        n = len(gaps) - 1
        V = float(np.exp(x[-2]))
        p = grid.jump_rate
        value = sum_of_logs(found.totals) - dot(found.lowest, gaps) - response.total

        inverse = np.append(0.0, found.inverse[:-1])  # entry i now belongs to event i
        gradient, hessian = likelihood_derivatives(response, len(x), inverse, np.zeros(n + 1))
        # V sets the cell size h, and a transition's chance, which is proportional to 1/(V h²).
        by_cell, by_transition = found.slopes
        _, cell_by_V = cell_size(V)
        jumps = found.jumped.sum()
        gradient[-2] = by_cell * cell_by_V - by_transition * (1 + 2 * cell_by_V)
        gradient[-1] = (jumps - n * p) / (1 - p)

        information_on_V = add_walk_information(response, found, V, hessian)
        hessian[-2, -2] = information_on_V + abs(gradient[-2]) / 2
        hessian[-1, -1] = ((found.jumped**2).sum() + jumps + abs(gradient[-1])) / 2 + 0.01
        return Point(x, value, gradient, hessian, support)

    def stiffness(self, own: Array) -> float:
        return float(np.exp(own[0]))

    def guess(self, share: float, V: float) -> Array:
        jump_rate = 2 / len(self.timeline.gaps)  # two jumps in the window
        return np.log([V, jump_rate])

    def resume(self, curve: Curve) -> tuple[Array, None]:
        own = self.guess(share=1, V=curve.parameters.get("V", USUAL_V))
        if curve.dynamics.jump_rate:
            own[1] = np.log(curve.dynamics.jump_rate)
        return own, None

    def curve(self, point: Point, K: Array) -> Curve:
        own = point.x[-2:]
        V, p = np.exp(own).tolist()
        # A given value is reported exactly as it was given.
        if self.model.V is not None:
            V = float(self.model.V)
        if self.model.jump_rate is not None:
            p = float(self.model.jump_rate)
        centre = float(np.exp(JUMP_OFFSET) / self.timeline.mean_gap)
        return WalkCurve(self, own, K, Dynamics(V, p, centre, self.reach))


def _grid_reach(timeline: Timeline) -> tuple[float, float]:
    """How far log μ can go below and above the grid's centre.

    The grid must hold both the longest gap and the busiest run of events. A rate that is stopped by
    the grid's end would put false peaks into the evidence.
    """
    below = float(np.log(timeline.gaps.max())) + JUMP_OFFSET + GRID_MARGIN
    above = float(np.log(timeline.busiest_rate)) - JUMP_OFFSET + GRID_MARGIN
    return max(JUMP_REACH, below), max(JUMP_REACH, above)


def _bounds(model: JumpWalk, gap_count: int) -> Bounds:
    """The bounds on log V and log p. Equal bounds hold a given value fixed."""
    lower = [LEAST_V, FEWEST_JUMPS / gap_count]
    upper = [MOST_FITTED_V, HIGHEST_JUMP_RATE]
    if model.V is not None:
        lower[0] = upper[0] = model.V
    if model.jump_rate is not None:
        lower[1] = upper[1] = max(model.jump_rate, 1e-100)  # 0 has no logarithm
    return Bounds(np.log(lower), np.log(upper), scale=np.array([1.5, 1.5]))


class WalkCurve(GridCurve):
    """μ(t), with a step for each gap."""

    def __init__(self, term: WalkTerm, own: Array, K: Array, dynamics: Dynamics) -> None:
        timeline = term.timeline
        self.grid = term.grid(own)
        self.found = term.pruner.whole(term.task(own, self.grid, K))
        self.timeline = timeline
        self.events = timeline.events
        self.K = K
        self.dynamics = dynamics
        self.parameters = {"V": dynamics.V, "jump_rate": dynamics.jump_rate}
        self.m = len(self.grid.z)
        self.steps = self.found.mean / timeline.mean_gap
        self.rates = self.grid.mu / timeline.mean_gap
        self.mu_c = float(np.exp(np.average(np.log(self.steps), weights=timeline.gaps)))
        self.knot_time = EVENTS_PER_KNOT * timeline.mean_gap

    def blocks(self) -> Iterator[Block]:
        ranges = all_cells(len(self.steps), self.m)
        _, blocks = hidden_markov.passes(self.grid, self.timeline.gaps, self.K, ranges)
        return blocks

    def step_at(self, elapsed: Array) -> Whole:
        return np.searchsorted(self.events.elapsed, elapsed)  # an event is in the gap that it ends

    def integrals(self) -> Array:
        return self.found.mean * self.timeline.gaps

    def hazards(self) -> Array:
        # Each hazard uses only the past. The posterior mean has already seen the gap, so it would
        # make the fit look better than it is.
        return np.asarray(self.grid.mu[0] * self.timeline.gaps - np.log(self.found.survived))

    def ending(self, shifts: Array, rng: np.random.Generator) -> tuple[Array, Array]:
        rates = self.last_rates(len(shifts), rng)
        V = self.dynamics.V * np.exp(shifts[:, -2])
        return rates, V

    def errors(self, covariance: Array) -> dict[str, Array]:
        return errors_from_logs(self.parameters, covariance)

    def ceilings(self) -> tuple[Array, Array]:
        return np.r_[0, self.events.elapsed, self.events.duration], self.steps

    def jumps(self) -> Jumps:
        # Given a jump, the level before it depends only on the past, and the level after it depends
        # only on the future.
        z = self.grid.z
        landing = self.grid.landing
        p = self.grid.jump_rate
        sizes = np.empty(len(self.steps))
        for block in self.blocks():
            before = (block.predicted[:-1] @ z - p * (landing @ z)) / (1 - p)
            after = block.future @ (landing * z) / (block.future @ landing)
            sizes[block.steps] = after - before
        return Jumps(self.found.jumped[1:], sizes[1:])
