"""The plain record of a fit, and what follows from it: errors, residuals and causes."""

from collections.abc import Sequence
from functools import cached_property
from statistics import NormalDist
from typing import Literal, NamedTuple, Protocol, Self, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike

from ..events import Events, positive, tails
from ..model.backgrounds import Curve
from ..model.objective import Objective
from ..numerics import Array, Point, Seed, Whole
from .local import EXACTLY, Ends, LocalOptimum
from .selection import penalised

# How the components were chosen: all M asked for, by penalising slow ones, by penalising all, or
# by comparing all the models.
Rule = Literal["given", "slow penalised", "auto", "compared"]


class Optimum(NamedTuple):
    """One local optimum that the search found."""

    score: float
    branching_ratio: float
    alpha: Array
    beta: Array

    @classmethod
    def at(cls, objective: Objective, point: Point) -> Self:
        """In the user's unit. The score is −AIC/2 or −ABIC/2: each parameter costs 1."""
        found = objective.triggering(point.x)
        score = point.value - len(found.events) * np.log(objective.timeline.mean_gap)
        ratio = float(found.ratios.sum())
        return cls(float(score - objective.count(point.x)), ratio, found.alpha, found.beta)


class Estimate:
    """A fitted process. Times count from the start of the window, in the user's unit.

    The first of `ends` is the estimate. The others are rival optima, and any failed run that is far
    ahead. `larger` holds optima with one more component.
    """

    def __init__(
        self, objective: Objective, ends: Ends, rule: Rule, larger: Sequence[Point] = ()
    ) -> None:
        (point, converged), *self.others = ends
        if point.value == -np.inf:
            raise ValueError(
                "The model could not be evaluated from any start. For a spline, try a larger V "
                "or a smaller m. Otherwise look for wild times among the events."
            )
        self.objective, self.events, self.rule = objective, objective.events, rule
        self.point, self.converged, self.larger = point, bool(converged), larger
        self.best = Optimum.at(objective, point)
        self.triggering = objective.triggering(point.x)
        self.curve = objective.curve(point)
        self.ratio_with_another_seed: float | None = None  # if that lies outside the interval
        self.allowed: tuple[float, float] | None = None  # the range, if `analyse` chose this fit

    @property
    def size(self) -> int:
        """The number of components. A power law is one."""
        return len(self.objective.components(self.point.x).ratios)

    @property
    def kernel_name(self) -> str:
        """As summaries and titles give it."""
        name = "power law" if self.triggering.law else f"M = {self.size}"
        return f"{name} with marks" if self.triggering.gamma is not None and self.size else name

    @cached_property
    def contenders(self) -> list[LocalOptimum]:
        """`others`, and any larger kernel that its penalty rejects. A better one gets a warning."""
        rejected = [p for p in self.larger if self.rule != "given" and self.behind(p) > 0]
        return self.others + [LocalOptimum(point, True) for point in rejected]

    @cached_property
    def rivals(self) -> list[Optimum]:
        found = [Optimum.at(self.objective, end.point) for end in self.contenders if end.converged]
        return sorted(found, key=lambda rival: -rival.score)

    def behind(self, other: Point) -> float:
        """How far another point trails this estimate, with both penalised."""
        return penalised(self.objective, self.point) - penalised(self.objective, other)

    @property
    def log_evidence(self) -> float | None:
        is_evidence = self.objective.background.is_evidence
        return self.best.score + self.objective.count(self.point.x) if is_evidence else None

    @cached_property
    def covariance(self) -> Array:
        return covariance(self.objective, self.point, self.objective.hessian(self.point))

    def usual_rates(self, levels: ArrayLike) -> Array:
        """Quantiles of the background over the observed time, leaving out any cycle."""
        times = np.linspace(0, self.objective.warped_events.duration, 2001)
        return np.asarray(np.quantile(self.curve.plain().rate(times), np.asarray(levels, float)))

    def intensity(self, elapsed: Array) -> Array:
        """λ = μ + K."""
        return self.curve.rate(elapsed) + self.triggering.rate(elapsed)

    def integrals(self) -> Array:
        """∫ λ over each gap."""
        return self.curve.integrals() + self._triggered

    @cached_property
    def _triggered(self) -> Array:
        return self.triggering.integrals()

    def log_likelihood(self) -> float:
        """log L = Σ log λ(t_i) − ∫ λ."""
        return float(np.log(self.intensity(self.events.elapsed)).sum() - self.integrals().sum())

    def residuals(self) -> Array:
        """u_i = 1 − exp(−∫ λ) from each event to the next."""
        return -np.expm1(-(self.curve.hazards() + self._triggered)[1:-1])

    def rescaled_times(self) -> Array:
        """Λ(t_i)/Λ(T): how much of the compensator has gone by at each event."""
        compensator = np.cumsum(self.integrals())
        return np.asarray(compensator[:-1] / compensator[-1])

    def errors(self) -> dict[str, Array]:
        """The standard errors of the kernel's parameters and the background's, by name."""
        theta, kernel = self.objective.split(self.point.x)[0], self.objective.kernel
        errors = kernel.errors(theta, self.covariance[: len(theta), : len(theta)])
        if not len(kernel.triggering(theta).alpha):  # "none" has the error of an inactive component
            point = self.objective.with_inactive(self.point, EXACTLY)
            inactive = Estimate(self.objective, [LocalOptimum(point, True)], self.rule)
            errors["branching_ratio"] = inactive.errors()["branching_ratio"]
        return errors | self.curve.errors(self.covariance)

    def band(self, elapsed: Array, level: float = 0.95) -> tuple[Array, Array]:
        """A pointwise band for μ."""
        return self.curve.band(elapsed, self.covariance, z_score(level), self._moved)

    def _moved(self, shift: Array) -> Curve:
        lower, upper, scale = self.objective.bounds(self.point.x)
        x = np.clip(self.point.x + np.clip(shift, -scale, scale), lower, upper)
        return self.objective.curve(self.objective.evaluate(x, self.point, EXACTLY))

    def interval(self, level: float = 0.95) -> tuple[float, float]:
        """An interval for the branching ratio."""
        ratio = self.best.branching_ratio
        half = z_score(level) * float(self.errors()["branching_ratio"])
        return max(ratio - half, 0.0), ratio + half

    def quoted_range(self) -> tuple[float, float]:
        """What is known of the ratio: the range over all models, or else the interval."""
        return self.allowed or self.interval()

    def background_probabilities(self) -> Array:
        """μ/λ at each event."""
        t = self.events.elapsed
        return self.curve.rate(t) / self.intensity(t)

    def sample_parents(self, seed: Seed) -> Whole:
        """Draw each event's parent, without visiting all n² pairs.

        −1 stands for the background, and −2 for an event of another stream.
        """
        rng = np.random.default_rng(seed)
        t, weights = self.events.elapsed, self.triggering.weights()
        # First the cause: lay the parts of the intensity end to end, and throw a dart at them.
        dart = rng.random(len(t)) * self.intensity(t) - self.curve.rate(t)
        parents = np.where((dart > 0) & bool(self.triggering.others), -2, -1)
        for alpha, beta, memory in self.triggering.memories():
            part = alpha * beta * (memory[1:] - weights)
            children = np.flatnonzero((dart > 0) & (dart <= part))
            dart -= part
            # Then the parent: an earlier event k has weight w_k exp(β t_k), whichever child asks.
            # So one running total serves all children, held as a logarithm to stay finite.
            totals = np.logaddexp.accumulate(beta * t + np.log(weights))
            targets = totals[children - 1] - rng.standard_exponential(len(children))
            parents[children] = np.searchsorted(totals, targets)
        return parents


@runtime_checkable
class Fitted(Protocol):
    """What `hl.fit` returns, as the layers below it see it."""

    estimate: Estimate


def covariance(objective: Objective, point: Point, hessian: Array) -> Array:
    """Of x, from minus its Hessian. Entries that are held fixed, or have no effect, get zero."""
    bounds, theta = objective.bounds(point.x), objective.split(point.x)[0]
    free = bounds.lower < bounds.upper
    free[: len(theta)] &= objective.kernel.in_use(theta) > 0

    # At a bound the objective falls away with a slope g, which allows a move of about 1/g.
    at_bound = (point.x <= bounds.lower) | (point.x >= bounds.upper)
    precision = hessian + np.diag(at_bound * point.gradient**2)
    scale = np.outer(bounds.scale, bounds.scale)
    eigenvalues, axes = np.linalg.eigh((precision * scale)[np.ix_(free, free)])
    # Along a flat ridge, report an error of ten scales: huge, but finite.
    result = np.zeros_like(precision)
    result[np.ix_(free, free)] = (axes / np.maximum(eigenvalues, 0.01)) @ axes.T
    return result * scale


def z_score(level: float) -> float:
    """How many standard errors each way make an interval of this level."""
    return NormalDist().inv_cdf(tails(level)[1])


def moving_share(events: Events, values: Array, elapsed: Array, width: float | None) -> Array:
    """The average of one value an event, over the events within width/2 of each time."""
    half = (events.duration / 20 if width is None else positive("width", width)) / 2
    first = np.searchsorted(events.elapsed, elapsed - half, side="left")
    last = np.searchsorted(events.elapsed, elapsed + half, side="right")
    totals = np.append(0.0, np.cumsum(values))
    return np.asarray((totals[last] - totals[first]) / np.where(last > first, last - first, np.nan))
