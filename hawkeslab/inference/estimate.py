"""The record of a fit, with its standard errors and its residuals."""

from collections.abc import Sequence
from functools import cached_property
from statistics import NormalDist
from typing import Literal, NamedTuple, Protocol, Self, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike

from ..events import tails
from ..model.backgrounds import Curve
from ..model.objective import Objective
from ..numerics import Array, Point
from . import tuning
from .coefficients import Curvature, curvature_at
from .local import Ends, LocalOptimum
from .selection import penalised_score

# How the components were chosen:
#   "given"           M was a number, so nothing was penalised.
#   "untriggered"     M was 0, so the ratio is fixed at 0.
#   "slow penalised"  M was left out, so only slow components were penalised.
#   "auto"            All components were penalised.
#   "compared"        `analyse` chose this fit among all the models.
Rule = Literal["given", "untriggered", "slow penalised", "auto", "compared"]


class Optimum(NamedTuple):
    """One local optimum, in the user's unit. The score is the paper's −AIC/2 or −ABIC/2."""

    score: float
    branching_ratio: float
    alpha: Array
    beta: Array

    @classmethod
    def at(cls, objective: Objective, point: Point) -> Self:
        """The optimum at this point of the objective."""
        kernel = objective.triggering(point.x)
        # The objective counts time in mean gaps, which adds log(mean gap) for each event.
        change_of_unit = len(objective.events) * np.log(objective.timeline.mean_gap)
        score = point.value - change_of_unit - objective.count(point.x)
        return cls(float(score), float(kernel.ratios.sum()), kernel.alpha, kernel.beta)


class Coefficient(NamedTuple):
    """The effect of one covariate."""

    estimate: float
    standard_error: float


class Estimate:
    """A fitted process. Times count from the start of the window, in the user's unit.

    Attributes
    ----------
    point, converged
        The answer, which is the first of `ends`.
    best, triggering, curve
        Its score, its kernel and its background.
    others
        The rest of `ends`: rival optima, and any failed run that is far ahead.
    larger
        Optima with one more component.
    rivals_at_own_b
        With covariates, the best optimum of each size, where each has its own coefficients.
    ratio_with_another_seed
        A ratio outside the interval that another jitter of the ties gave, if any did.
    branching_range
        The range over all models, if `analyse` chose this fit.
    """

    def __init__(
        self, objective: Objective, ends: Ends, rule: Rule, larger: Sequence[Point] = ()
    ) -> None:
        point, converged = ends[0]
        if point.value == -np.inf:
            raise ValueError(
                "The model could not be evaluated from any start. For a spline, try a larger V "
                "or a smaller m. Otherwise look for wild times among the events."
            )
        self.objective = objective
        self.events = objective.events
        self.rule = rule
        self.point = point
        self.converged = bool(converged)
        self.others = ends[1:]
        self.larger = larger
        self.best = Optimum.at(objective, point)
        self.triggering = objective.triggering(point.x)
        self.curve = objective.curve(point)
        self.rivals_at_own_b: list[Estimate] = []
        self.ratio_with_another_seed: float | None = None
        self.branching_range: tuple[float, float] | None = None

    @property
    def size(self) -> int:
        """The number of components. A power law is one."""
        return len(self.objective.components(self.point.x).ratios)

    @property
    def stiffness(self) -> float:
        """The background's V, or 0 if it has none."""
        return self.objective.background.stiffness(self.objective.own(self.point.x))

    @property
    def kernel_name(self) -> str:
        """The kernel, as summaries and titles name it."""
        name = f"M = {self.size}"
        if self.triggering.law:
            name = "power law"
        if self.uses_marks:
            name += " with marks"
        return name

    @property
    def uses_marks(self) -> bool:
        """Is there any triggering, and do marks weigh it?"""
        return self.triggering.gamma is not None and self.size > 0

    @property
    def is_penalised(self) -> bool:
        """Did a penalty help to choose the kernel?"""
        return self.rule not in ("given", "untriggered")

    @property
    def is_from_analysis(self) -> bool:
        """Was this fit chosen among all the models?"""
        return self.rule == "compared"

    @property
    def log_evidence(self) -> float | None:
        """The log evidence in the user's unit, or None if the objective is a log-likelihood."""
        if not self.objective.background.is_evidence:
            return None
        return self.best.score + self.objective.count(self.point.x)

    # Rivals

    @cached_property
    def contenders(self) -> list[LocalOptimum]:
        """`others`, and each larger kernel that lost because of its penalty."""
        if not self.is_penalised:
            return self.others
        rejected = [point for point in self.larger if self.penalised_lead_over(point) > 0]
        return self.others + [LocalOptimum(point, converged=True) for point in rejected]

    @cached_property
    def rivals(self) -> list[Optimum]:
        """The contenders that converged, best first."""
        found = [Optimum.at(self.objective, end.point) for end in self.contenders if end.converged]
        return sorted(found, key=lambda rival: -rival.score)

    def penalised_lead_over(self, other: Point) -> float:
        """This estimate's penalised score, less that of another point."""
        return penalised_score(self.objective, self.point) - penalised_score(self.objective, other)

    # Rates and residuals

    def usual_rates(self, levels: ArrayLike) -> Array:
        """Quantiles of the background over the observed time, without any cycle or covariate."""
        times = np.linspace(0, self.objective.warped_events.duration, 2001)
        rates = self.curve.plain().rate(times)
        return np.asarray(np.quantile(rates, np.asarray(levels, dtype=float)))

    def intensity(self, elapsed: Array) -> Array:
        """λ = μ + K."""
        return self.curve.rate(elapsed) + self.triggering.rate(elapsed)

    def integrals(self) -> Array:
        """∫ λ over each gap."""
        return self.curve.integrals() + self._kernel_integrals

    @cached_property
    def _kernel_integrals(self) -> Array:
        return self.triggering.integrals()

    def log_likelihood(self) -> float:
        """log L = Σ log λ(t_i) − ∫ λ."""
        intensities = self.intensity(self.events.elapsed)
        return float(np.log(intensities).sum() - self.integrals().sum())

    def residuals(self) -> Array:
        """u_i = 1 − exp(−∫ λ) from each event to the next."""
        hazards = self.curve.hazards() + self._kernel_integrals
        between_events = hazards[1:-1]
        return -np.expm1(-between_events)

    def rescaled_times(self) -> Array:
        """Λ(t_i)/Λ(T) at each event, where Λ is the compensator."""
        compensator = np.cumsum(self.integrals())
        return np.asarray(compensator[:-1] / compensator[-1])

    def background_probabilities(self) -> Array:
        """μ/λ at each event."""
        t = self.events.elapsed
        return self.curve.rate(t) / self.intensity(t)

    # Uncertainty

    @cached_property
    def covariance(self) -> Array:
        """The covariance of x, while the coefficients of any covariates are held fixed."""
        return covariance(self.objective, self.point, self.objective.hessian(self.point))

    @cached_property
    def curvature(self) -> Curvature:
        """The covariance of the covariates' coefficients, and how x moves with them."""
        return curvature_at(self.objective, self.point, self.covariance)

    @cached_property
    def full_covariance(self) -> Array:
        """The covariance of x, which allows for the doubt about any coefficients."""
        if not self.objective.effects:
            return self.covariance
        of_b, sensitivity = self.curvature
        return np.asarray(self.covariance + sensitivity @ of_b @ sensitivity.T)

    def coefficients(self) -> dict[str, Coefficient]:
        """For each covariate, what one unit of it adds to log μ."""
        effects = self.objective.effects
        if not effects:
            return {}
        errors = np.sqrt(np.diag(self.curvature.covariance))
        found = map(Coefficient, effects.b.tolist(), errors.tolist())
        return dict(zip(effects.table.names, found, strict=True))

    def errors(self) -> dict[str, Array]:
        """The standard errors of the kernel's parameters and the background's, by name."""
        theta = self.objective.theta(self.point.x)
        errors = self.objective.kernel.errors(
            theta, self.full_covariance[: len(theta), : len(theta)]
        )
        if len(self.triggering.alpha) == 0 and self.rule != "untriggered":
            errors["branching_ratio"] = self._error_of_no_triggering()
        return errors | self.curve.errors(self.full_covariance)

    def _error_of_no_triggering(self) -> Array:
        """A ratio of 0 is an estimate too. It gets the error of a component with α = 0."""
        point = self.objective.with_inactive(self.point, tuning.EXACTLY)
        padded = Estimate(self.objective, [LocalOptimum(point, converged=True)], self.rule)
        return padded.errors()["branching_ratio"]

    def interval(self, level: float = 0.95) -> tuple[float, float]:
        """An interval for the branching ratio."""
        ratio = self.best.branching_ratio
        half_width = z_score(level) * float(self.errors()["branching_ratio"])
        return max(ratio - half_width, 0.0), ratio + half_width

    def quoted_range(self) -> tuple[float, float]:
        """What is known of the ratio: the range over all models, or else the interval."""
        return self.branching_range or self.interval()

    def band(self, elapsed: Array, level: float = 0.95) -> tuple[Array, Array]:
        """A pointwise band for μ."""
        z = z_score(level)
        low, high = self.curve.band(elapsed, self.covariance, z, self._shifted_curve)
        if not self.objective.effects:
            return low, high
        # The doubt about the coefficients adds to that of the background's own path.
        rate = self.curve.rate(elapsed)
        variance = sum((curve.rate(elapsed) - rate) ** 2 for curve in self.curves_at_other_b)
        below = np.sqrt((rate - low) ** 2 + z**2 * variance)
        above = np.sqrt((high - rate) ** 2 + z**2 * variance)
        return np.maximum(rate - below, 0), rate + above

    @cached_property
    def curves_at_other_b(self) -> list[Curve]:
        """The background when b moves by one standard error in each of some independent ways."""
        effects = self.objective.effects
        assert effects
        of_b, sensitivity = self.curvature
        scale = self.objective.bounds(self.point.x).scale
        curves = []
        for shift in np.linalg.cholesky(of_b).T:
            objective = self.objective.replace(effects=effects.at(effects.b + shift))
            x = objective.clip(self.point.x + np.clip(sensitivity @ shift, -scale, scale))
            curves.append(objective.curve(objective.evaluate(x, self.point, tuning.EXACTLY)))
        return curves

    def _shifted_curve(self, shift: Array) -> Curve:
        """The background at x + shift. No entry moves by more than its scale."""
        scale = self.objective.bounds(self.point.x).scale
        x = self.objective.clip(self.point.x + np.clip(shift, -scale, scale))
        return self.objective.curve(self.objective.evaluate(x, self.point, tuning.EXACTLY))


@runtime_checkable
class Fitted(Protocol):
    """What `hl.fit` returns, as the layers below it see it."""

    estimate: Estimate


def covariance(objective: Objective, point: Point, hessian: Array) -> Array:
    """The covariance of x, from minus its Hessian. Fixed entries and unused ones get zero."""
    bounds = objective.bounds(point.x)
    theta = objective.theta(point.x)
    is_free = bounds.lower < bounds.upper
    is_free[: len(theta)] &= objective.kernel.in_use(theta) > 0
    free_block = np.ix_(is_free, is_free)

    # At a bound the objective falls with a slope g, which allows a move of about 1/g.
    is_at_bound = (point.x <= bounds.lower) | (point.x >= bounds.upper)
    precision = hessian + np.diag(np.where(is_at_bound, point.gradient**2, 0.0))

    # Invert the precision in units of the scales. A flat ridge gets a huge but finite error.
    scale = np.outer(bounds.scale, bounds.scale)
    curvatures, axes = np.linalg.eigh((precision * scale)[free_block])
    inverse = np.zeros_like(precision)
    inverse[free_block] = (axes / np.maximum(curvatures, tuning.LEAST_CURVATURE)) @ axes.T
    return np.asarray(inverse * scale)


def z_score(level: float) -> float:
    """How many standard errors each way make an interval of this level."""
    _, upper_tail = tails(level)
    return NormalDist().inv_cdf(upper_tail)
