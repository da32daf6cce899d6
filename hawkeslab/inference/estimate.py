"""The plain record of a fit, which everything later works on."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import NormalDist
from typing import Literal, NamedTuple, Protocol, Self, runtime_checkable

import numpy as np

from ..events import Events, tails
from ..model.backgrounds.protocol import Curve
from ..model.kernels.triggering import Triggering
from ..model.objective import Objective
from ..numerics import Array, Point
from .climbing import EXACTLY, Summit
from .tolls import after_tolls

# How the components were chosen: all M asked for, by the toll on slow ones, or by every toll.
Rule = Literal["given", "slow toll", "auto"]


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


@dataclass(frozen=True, eq=False)
class Estimate:
    """A fitted process. Times count from the start of the window, in the user's unit."""

    objective: Objective
    point: Point
    converged: bool
    best: Optimum
    triggering: Triggering
    curve: Curve
    others: list[Summit]  # rival optima, and any failed climb that is far ahead
    rule: Rule
    larger: Sequence[Point] = ()  # optima with one more component

    @classmethod
    def of(
        cls, objective: Objective, summits: list[Summit], rule: Rule, larger: Sequence[Point] = ()
    ) -> Self:
        """The first summit is the estimate, and the others are its rivals."""
        (point, converged), *others = summits
        if point.value == -np.inf:
            raise ValueError(
                "The model could not be evaluated from any start. For a spline, try a larger V "
                "or a smaller m. Otherwise look for wild times among the events."
            )
        return cls(
            objective,
            point,
            bool(converged),
            Optimum.at(objective, point),
            objective.triggering(point.x),
            objective.curve(point),
            others,
            rule,
            larger,
        )

    @property
    def events(self) -> Events:
        return self.objective.timeline.events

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
    def contenders(self) -> list[Summit]:
        """`others`, and any larger kernel that missed its toll. One that paid gets a warning."""
        unpaid = [p for p in self.larger if self.rule != "given" and self.behind(p) > 0]
        return self.others + [Summit(point, True) for point in unpaid]

    @cached_property
    def rivals(self) -> list[Optimum]:
        found = [
            Optimum.at(self.objective, point) for point, converged in self.contenders if converged
        ]
        return sorted(found, key=lambda rival: -rival.score)

    def behind(self, other: Point) -> float:
        """How far another point trails this estimate, once both have paid their tolls."""
        return after_tolls(self.objective, self.point) - after_tolls(self.objective, other)

    @property
    def log_evidence(self) -> float | None:
        is_evidence = self.objective.background.is_evidence
        return self.best.score + self.objective.count(self.point.x) if is_evidence else None

    @cached_property
    def covariance(self) -> Array:
        return covariance(self.objective, self.point, self.objective.hessian(self.point))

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
        if not len(kernel.triggering(theta).alpha):  # "none" has the error of an idle component
            idle = replace(self, point=self.objective.with_idle(self.point, EXACTLY))
            errors["branching_ratio"] = idle.errors()["branching_ratio"]
        return errors | self.curve.errors(self.covariance)

    def band(self, elapsed: Array, level: float = 0.95) -> tuple[Array, Array]:
        """A pointwise band for μ."""
        return self.curve.band(elapsed, self.covariance, z_score(level), self._moved)

    def _moved(self, shift: Array) -> Curve:
        lower, upper, stride = self.objective.box(self.point.x)
        x = np.clip(self.point.x + np.clip(shift, -stride, stride), lower, upper)
        return self.objective.curve(self.objective.evaluate(x, self.point, EXACTLY))

    def interval(self, level: float = 0.95) -> tuple[float, float]:
        """An interval for the branching ratio."""
        ratio = self.best.branching_ratio
        half = z_score(level) * float(self.errors()["branching_ratio"])
        return max(ratio - half, 0.0), ratio + half


@runtime_checkable
class Fitted(Protocol):
    """What `hl.fit` returns, as the layers below it see it."""

    estimate: Estimate


def covariance(objective: Objective, point: Point, hessian: Array) -> Array:
    """Of x, from minus its Hessian. Entries that are held fixed, or have no effect, get zero."""
    box, theta = objective.box(point.x), objective.split(point.x)[0]
    free = box.lower < box.upper
    free[: len(theta)] &= objective.kernel.in_use(theta) > 0

    # At a bound the objective falls away with a slope g, which allows a move of about 1/g.
    at_bound = (point.x <= box.lower) | (point.x >= box.upper)
    precision = hessian + np.diag(at_bound * point.gradient**2)
    scale = np.outer(box.stride, box.stride)
    curvatures, axes = np.linalg.eigh((precision * scale)[np.ix_(free, free)])
    # Along a flat ridge, report an error of ten strides: huge, but finite.
    result = np.zeros_like(precision)
    result[np.ix_(free, free)] = (axes / np.maximum(curvatures, 0.01)) @ axes.T
    return result * scale


def z_score(level: float) -> float:
    """How many standard errors each way make an interval of this level."""
    return NormalDist().inv_cdf(tails(level)[1])
