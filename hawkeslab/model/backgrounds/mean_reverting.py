"""`MeanReverting`: log μ is an Ornstein-Uhlenbeck process in clock time. It is not in the paper.

The forward pass gives the evidence exactly, and the backward pass gives its gradient. The
background's own entries of x are log σ, the log of the memory in steps, and log μ_c.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...numerics import Array, Bounds, Point, Whole, compiled, sum_of_logs
from ..kernels import Response, likelihood_derivatives
from ..timeline import Timeline
from . import BackgroundTerm, Curve, Dynamics, Reversion, birth_death, errors_from_logs
from .birth_death import Chain, Sweep, chain_for, step_of
from .checkpoints import Block
from .grid_curve import GridCurve

SHORTEST_MEMORY = 5.0  # mean gaps. A rate that forgot any sooner could mimic every kernel
LONGEST_MEMORY = 1e5  # mean gaps. A longer memory would need more cells
LEAST_SIGMA, MOST_SIGMA = 0.01, 3.0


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
        return "switching" if self.switching else "mean-reverting"

    def term(self, timeline: Timeline) -> BackgroundTerm:
        return RevertingTerm(timeline, bool(self.switching))


class RevertingTerm(BackgroundTerm):
    """The log evidence. The window has as many steps as events."""

    is_evidence, is_multimodal = True, False
    extra_penalty = 1.0  # it can imitate a slow kernel, and would win too many ties against one

    def __init__(self, timeline: Timeline, switching: bool) -> None:
        self.timeline, self.switching = timeline, switching
        events = timeline.events
        self.count = len(events)
        self.step = events.duration / self.count
        self.scale = self.step / timeline.mean_gap  # 1, unless a cycle has changed the clock
        steps = step_of(events.elapsed / self.step, self.count)
        self.firsts = 1 + np.searchsorted(steps, np.arange(self.count + 1))
        lower = np.log([LEAST_SIGMA, SHORTEST_MEMORY, 1e-6])
        upper = np.log([MOST_SIGMA, min(self.count, LONGEST_MEMORY), 1e3])
        self.bounds = Bounds(lower, upper, np.array([1.0, 1.5, 1.0]))
        self._latest: tuple[Array, Sweep, Array] | None = None

    def chain(self, own: Array, cells: int | None = None) -> Chain:
        """The chain at these entries."""
        sigma, memory, mu_c = np.exp(own).tolist()
        return chain_for(sigma, memory, mu_c, self.switching, cells)

    def sweep(self, own: Array, K: Array) -> tuple[Sweep, Array]:
        """Both passes, and the gradient of the log evidence by the background's own entries."""
        # Trying an inactive component at each time scale leaves K, and so the passes, the same.
        key = np.concatenate([own, K])
        if not (self._latest and np.array_equal(self._latest[0], key)):
            chain = self.chain(own)
            found = birth_death.sweep(chain, self.firsts, K * self.scale)
            self._latest = key, found, self._own_gradient(own, found)
        return self._latest[1:]

    def _own_gradient(self, own: Array, found: Sweep) -> Array:
        """The chain rule. The chain has few entries, so differences give their slopes cheaply."""
        slopes = np.concatenate(found.slopes)
        cells = len(found.slopes.mu)
        gradient = np.empty(3)
        for k, shift in enumerate(1e-5 * np.eye(3)):
            above = np.concatenate(self.chain(own + shift, cells))
            below = np.concatenate(self.chain(own - shift, cells))
            gradient[k] = slopes @ (above - below) / 2e-5
        return gradient

    def evaluate(self, x: Array, response: Response, near: Point | None, tolerance: float) -> Point:
        own = x[-3:]
        found, own_gradient = self.sweep(own, response.K)
        value = sum_of_logs(found.step_totals) + sum_of_logs(found.event_totals)
        value -= self.count * (self.chain(own).mu[0] + np.log(self.scale)) + response.total

        inverse = found.inverse * self.scale
        gradient, hessian = likelihood_derivatives(response, len(x), inverse, 0 * inverse)
        gradient[-3:] = own_gradient
        if self.switching:
            hessian += _switching_information(response, self.firsts, self.scale, own)
        else:
            rates = found.expected / self.scale
            hessian += _information(response, self.firsts, rates, np.log(found.expected), own)
        return Point(x, float(value), gradient, hessian)

    def guess(self, share: float, V: float) -> Array:
        sigma = 0.5
        return np.log([sigma, V / 5, share * np.exp(-(sigma**2) / 2)])

    def resume(self, curve: Curve) -> tuple[Array, None]:
        sigma = curve.parameters.get("sigma", 0.5)
        memory = curve.parameters.get("memory", 60 * self.step)
        return np.log([sigma, memory / self.step, curve.mu_c * self.step]), None

    def curve(self, point: Point, K: Array) -> Curve:
        return RevertingCurve(self, point.x[-3:], K)


@compiled
def _information(
    response: Response, firsts: Whole, rates: Array, log_rates: Array, own: Array
) -> Array:
    """Fisher's information about x: the sum over the events of the outer product of ∂ log λ/∂x.

    Here λ is the rate that the filter predicts. This only steers the search, so a Kalman filter may
    stand in for the grid when we ask how that prediction moves with x.
    """
    size = len(response.scale) + 3
    SIGMA, MEMORY, LEVEL = size - 3, size - 2, size - 1
    prior_variance = np.exp(2 * own[0])
    kept = np.exp(-np.exp(-own[1]))  # the share of a deviation that is left after one step
    kept_by_memory = kept * np.exp(-own[1])

    # The filter's variance of log μ. Then the derivatives of that, and of its mean, by x.
    variance = prior_variance
    variance_by_sigma, variance_by_memory = 2 * variance, 0.0
    mean_by = np.zeros(size)
    mean_by[LEVEL] = 1.0

    information, score = np.zeros((size, size)), np.zeros(size)
    deviation = 0.0
    for s in range(len(rates)):
        for i in range(firsts[s], firsts[s + 1]):
            inverse = 1 / (rates[s] + response.K[i])
            share = rates[s] * inverse  # the chance that the event is background
            left = 1 / (1 + share**2 * variance)
            for k in range(size):
                score[k] = share * mean_by[k]
            for k in range(SIGMA):
                score[k] += response.scale[k] * response.rows[k, i] * inverse
            score[SIGMA] += share * variance_by_sigma / 2
            score[MEMORY] += share * variance_by_memory / 2
            for k in range(size):
                mean_by[k] -= variance * share * left * score[k]
                for j in range(k + 1):
                    information[k, j] += left * score[k] * score[j]
            variance *= left
            variance_by_sigma *= left**2
            variance_by_memory *= left**2

        # A filter that is less sure moves further on each surprise.
        after = log_rates[min(s + 1, len(rates) - 1)] - own[2] - variance / 2
        surprise = (after - kept * deviation) / variance
        deviation = after
        for k in range(size):
            mean_by[k] *= kept
        mean_by[SIGMA] += variance_by_sigma * surprise
        mean_by[MEMORY] += variance_by_memory * surprise + kept_by_memory * deviation
        mean_by[LEVEL] += 1 - kept
        excess = variance - prior_variance
        variance_by_sigma = kept**2 * variance_by_sigma + 2 * prior_variance * (1 - kept**2)
        variance_by_memory = kept**2 * variance_by_memory + 2 * kept * kept_by_memory * excess
        variance = prior_variance + kept**2 * excess
    for k in range(size):
        for j in range(k):
            information[j, k] = information[k, j]
    return information


@compiled
def _switching_information(response: Response, firsts: Whole, scale: float, own: Array) -> Array:
    """The same for two levels. A Kalman filter is no guide here, but the exact one is as cheap."""
    size = len(response.scale) + 3
    SIGMA, MEMORY, LEVEL = size - 3, size - 2, size - 1
    sigma, kept = np.exp(own[0]), np.exp(-np.exp(-own[1]))
    low, high = np.exp(own[2] - sigma), np.exp(own[2] + sigma)
    low_by, high_by = np.zeros(size), np.zeros(size)
    low_by[SIGMA], high_by[SIGMA] = -sigma * low, sigma * high
    low_by[LEVEL], high_by[LEVEL] = low, high

    # The filter's chance of the high level, and its derivatives by x.
    chance, chance_by = 0.5, np.zeros(size)
    information, score = np.zeros((size, size)), np.zeros(size)
    for s in range(len(firsts) - 1):
        for i in range(firsts[s], firsts[s + 1]):
            K = response.K[i] * scale
            inverse = 1 / (low + chance * (high - low) + K)
            after = chance * (high + K) * inverse
            for k in range(size):
                K_by = response.scale[k] * response.rows[k, i] * scale if k < SIGMA else 0.0
                levels_by = chance * high_by[k] + (1 - chance) * low_by[k]
                score[k] = (chance_by[k] * (high - low) + levels_by + K_by) * inverse
                chance_by[k] = (chance_by[k] * (high + K) + chance * (high_by[k] + K_by)) * inverse
                chance_by[k] -= after * score[k]
            for k in range(size):
                for j in range(size):
                    information[k, j] += score[k] * score[j]
            chance = after

        # The rest of the step is empty, which favours the low level. Then the level may switch.
        survival = np.exp(low - high)
        total = 1 - chance + chance * survival
        after = chance * survival / total
        for k in range(size):
            chance_by[k] *= kept * survival / total**2
            chance_by[k] -= kept * after * (1 - after) * (high_by[k] - low_by[k])
        chance_by[MEMORY] += kept * np.exp(-own[1]) * (after - 0.5)
        chance = 0.5 + kept * (after - 0.5)
    return information


class RevertingCurve(GridCurve):
    """μ(t), on steps of equal length."""

    def __init__(self, term: RevertingTerm, own: Array, K: Array) -> None:
        self.term, self.chain, self.K = term, term.chain(own), K * term.scale
        self.rates = self.chain.mu / term.step
        self.steps = term.sweep(own, K)[0].mean / term.step
        self.edges = np.linspace(0, term.timeline.events.duration, term.count + 1)
        sigma, memory, level = np.exp(own).tolist()
        self.m, self.mu_c = len(self.rates), level / term.step
        self.parameters = {"sigma": sigma, "memory": memory * term.step}
        self.reversion = Reversion(sigma, memory * term.step, self.mu_c, term.step, term.switching)
        self.dynamics = Dynamics(reversion=self.reversion)
        self.knot_time = 50 * term.timeline.mean_gap  # as for the default spline

    def step_at(self, elapsed: Array) -> Whole:
        return step_of(elapsed / self.term.step, self.term.count)

    def blocks(self) -> Iterator[Block]:
        out = birth_death.empty_sweep(self.chain, self.term.firsts)
        return birth_death.blocks(self.chain, self.term.firsts, self.K, out)

    def integrals(self) -> Array:
        events = self.term.timeline.events
        so_far = np.append(0.0, np.cumsum(self.steps) * self.term.step)
        ends = np.r_[0.0, events.elapsed, events.duration]
        return np.diff(np.asarray(np.interp(ends, self.edges, so_far)))

    def hazards(self) -> Array:
        # From the past alone. The posterior mean has seen each gap, and would flatter the fit.
        gaps = self.term.timeline.gaps / self.term.scale
        prior = self.chain.stationary.copy()
        return birth_death.run_filter(self.chain, prior, 0.0, gaps, self.K, np.empty(0))[0]

    def ending(self, shifts: Array, rng: np.random.Generator) -> tuple[Array, Array]:
        return self.last_rates(len(shifts), rng), np.full(len(shifts), np.inf)

    def reversions(self, shifts: Array) -> Array:
        rows = np.tile(self.reversion, (len(shifts), 1))
        factors = np.exp(shifts[:, -3:])
        # Data that leave log σ loose downwards still rule out a large σ. Upwards, it is σ² whose
        # error is nearly normal.
        is_raised = shifts[:, -3] > 0
        factors[is_raised, 0] = np.sqrt(1 + 2 * shifts[is_raised, -3])
        rows[:, :3] *= factors
        return rows

    def errors(self, covariance: Array) -> dict[str, Array]:
        return errors_from_logs({**self.parameters, "mu_c": self.mu_c}, covariance)

    def ceilings(self) -> tuple[Array, Array]:
        return self.edges, self.steps
