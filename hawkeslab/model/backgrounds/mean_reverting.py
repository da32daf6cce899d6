"""`MeanReverting`: log μ is an Ornstein-Uhlenbeck process in clock time. It is not in the paper.

The forward pass gives the evidence exactly, and the backward pass gives its gradient. The
background's own entries of x are log σ, the log of the memory in steps, and log μ_c.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...numerics import Array, Bounds, Point, Whole, sum_of_logs
from ..kernels import Response, likelihood_derivatives
from ..timeline import Timeline
from . import (
    EVENTS_PER_KNOT,
    SHORTEST_MEMORY,
    BackgroundTerm,
    Curve,
    Dynamics,
    Near,
    Reversion,
    birth_death,
    errors_from_logs,
)
from .birth_death import Chain, Sweep, chain_for, step_of
from .checkpoints import Block, all_cells
from .grid_curve import GridCurve
from .information import reverting_information, switching_information
from .pruning import Pruner, Task

LONGEST_MEMORY = 1e5  # mean gaps. A longer memory would need more cells
LEAST_SIGMA = 0.01
MOST_SIGMA = 3.0
USUAL_SIGMA = 0.5  # where a run starts


@dataclass(frozen=True, kw_only=True)
class MeanReverting:
    """A rough background that keeps returning to its usual level, as weather and volatility do.

    Its logarithm is an Ornstein-Uhlenbeck process in clock time. The evidence chooses the usual
    level, the standard deviation, and the memory, which is at least 5 mean gaps between events.
    The other backgrounds leave such a rate to the kernel, and then report false triggering.

    Parameters
    ----------
    switching : bool, optional
        Let the rate switch at random between two levels instead, as traffic that comes and goes
        does. This is a Markov-modulated Poisson process, with the same three parameters.

    Examples
    --------
    >>> events = hl.simulate(hl.UShape(), 0.5, 1, (0, 22200), seed=1)
    >>> round(hl.fit(events, hl.MeanReverting()).branching_ratio, 1)
    0.5
    """

    switching: bool = False

    @property
    def name(self) -> str:
        """What summaries and legends call it."""
        if self.switching:
            return "switching"
        return "mean-reverting"

    def term(self, timeline: Timeline) -> BackgroundTerm:
        return RevertingTerm(timeline, bool(self.switching))


class RevertingTerm(BackgroundTerm):
    """The log evidence. The window is cut into as many equal steps as there are events."""

    is_evidence = True
    is_multimodal = False
    is_rough = True

    def __init__(self, timeline: Timeline, switching: bool) -> None:
        events = timeline.events
        self.timeline = timeline
        self.switching = switching
        self.count = len(events)  # of the steps
        self.step = events.duration / self.count
        self.scale = self.step / timeline.mean_gap  # 1, unless a cycle has changed the clock
        steps = step_of(events.elapsed / self.step, self.count)
        # The number of the first event in each step, where events count from 1.
        self.firsts = 1 + np.searchsorted(steps, np.arange(self.count + 1))
        self.bounds = Bounds(
            lower=np.log([LEAST_SIGMA, SHORTEST_MEMORY, 1e-6]),
            upper=np.log([MOST_SIGMA, min(self.count, LONGEST_MEMORY), 1e3]),
            scale=np.array([1.0, 1.5, 1.0]),
        )
        self.pruner: Pruner[Sweep] = Pruner(steps=self.count)

    def chain(self, own: Array, cells: int | None = None) -> Chain:
        """The chain at these entries."""
        sigma, memory, mu_c = np.exp(own).tolist()
        return chain_for(sigma, memory, mu_c, self.switching, cells)

    def task(self, own: Array, K: Array) -> Task[Sweep]:
        """The passes at these entries."""
        chain = self.chain(own)
        passes = partial(birth_death.passes, chain, self.firsts, K * self.scale)
        return Task(passes, chain.mu, own, K)

    def _own_gradient(self, own: Array, found: Sweep) -> Array:
        """Apply the chain rule. A `Chain` is small, so finite differences give its derivatives."""
        h = 1e-5
        slopes = np.concatenate(found.slopes)
        cells = len(found.slopes.mu)
        gradient = np.empty(3)
        for k, shift in enumerate(h * np.eye(3)):
            above = np.concatenate(self.chain(own + shift, cells))
            below = np.concatenate(self.chain(own - shift, cells))
            gradient[k] = slopes @ (above - below) / (2 * h)
        return gradient

    def evaluate(self, x: Array, response: Response, near: Near, tolerance: float) -> Point:
        own = x[-3:]
        task = self.task(own, response.K)
        found, support = self.pruner.pruned(task, response.total, near, tolerance)
        value = sum_of_logs(found.step_totals) + sum_of_logs(found.event_totals)
        # The passes count time in steps, and leave out the survival at the lowest rate.
        value -= found.lowest.sum() + self.count * np.log(self.scale) + response.total

        inverse = found.inverse * self.scale
        gradient, hessian = likelihood_derivatives(
            response, len(x), inverse, np.zeros_like(inverse)
        )
        gradient[-3:] = self._own_gradient(own, found)
        hessian += self._information(response, found, own)
        return Point(x, float(value), gradient, hessian, support)

    def _information(self, response: Response, found: Sweep, own: Array) -> Array:
        if self.switching:
            return switching_information(response, self.firsts, self.scale, own)
        rates = found.expected / self.scale
        return reverting_information(response, self.firsts, rates, np.log(found.expected), own)

    def guess(self, share: float, V: float) -> Array:
        memory = V / 5
        median = share * np.exp(-(USUAL_SIGMA**2) / 2)  # so that the mean of μ is `share`
        return np.log([USUAL_SIGMA, memory, median])

    def resume(self, curve: Curve) -> tuple[Array, None]:
        sigma = curve.parameters.get("sigma", USUAL_SIGMA)
        memory = curve.memory or 60 * self.step
        return np.log([sigma, memory / self.step, curve.mu_c * self.step]), None

    def curve(self, point: Point, K: Array) -> Curve:
        return RevertingCurve(self, point.x[-3:], K)


class RevertingCurve(GridCurve):
    """μ(t), on steps of equal length."""

    def __init__(self, term: RevertingTerm, own: Array, K: Array) -> None:
        self.term = term
        self.chain = term.chain(own)
        self.K = K * term.scale
        self.rates = self.chain.mu / term.step
        self.steps = term.pruner.whole(term.task(own, K)).mean / term.step
        self.edges = np.linspace(0, term.timeline.events.duration, term.count + 1)

        sigma, memory_in_steps, level = np.exp(own).tolist()
        memory = memory_in_steps * term.step
        self.m = len(self.rates)
        self.mu_c = level / term.step
        self.memory = memory
        self.knot_time = EVENTS_PER_KNOT * term.timeline.mean_gap
        self.parameters = {"sigma": sigma, "memory": memory}
        self.reversion = Reversion(sigma, memory, self.mu_c, term.step, term.switching)
        self.dynamics = Dynamics(reversion=self.reversion)

    def step_at(self, elapsed: Array) -> Whole:
        return step_of(elapsed / self.term.step, self.term.count)

    def blocks(self) -> Iterator[Block]:
        ranges = all_cells(len(self.steps), self.m)
        _, blocks = birth_death.passes(self.chain, self.term.firsts, self.K, ranges)
        return blocks

    def integrals(self) -> Array:
        events = self.term.timeline.events
        so_far = np.append(0.0, np.cumsum(self.steps) * self.term.step)
        ends = np.r_[0.0, events.elapsed, events.duration]
        return np.diff(np.asarray(np.interp(ends, self.edges, so_far)))

    def hazards(self) -> Array:
        # Each hazard uses only the past. The posterior mean has already seen the gap, so it would
        # make the fit look better than it is.
        gaps = self.term.timeline.gaps / self.term.scale
        prior = self.chain.stationary.copy()
        no_quantiles = np.empty(0)
        hazards, _, _ = birth_death.run_filter(self.chain, prior, 0.0, gaps, self.K, no_quantiles)
        return hazards

    def ending(self, shifts: Array, rng: np.random.Generator) -> tuple[Array, Array]:
        return self.last_rates(len(shifts), rng), np.full(len(shifts), np.inf)

    def reversions(self, shifts: Array) -> Array:
        factors = np.exp(shifts[:, -3:])  # on σ, the memory and μ_c
        # Data can allow a much smaller σ and still rule out a much larger one. So a shift upwards
        # is applied to σ², whose error is nearly normal, and not to log σ.
        is_raised = shifts[:, -3] > 0
        factors[is_raised, 0] = np.sqrt(1 + 2 * shifts[is_raised, -3])
        rows = np.tile(self.reversion, (len(shifts), 1))
        rows[:, :3] *= factors
        return rows

    def errors(self, covariance: Array) -> dict[str, Array]:
        return errors_from_logs({**self.parameters, "mu_c": self.mu_c}, covariance)

    def ceilings(self) -> tuple[Array, Array]:
        return self.edges, self.steps
