"""The result of a fit.

Methods that belong to later layers (tests, forecasts, plots) import them when called, so that a
plain fit never pays for matplotlib or scipy.stats.
"""

from __future__ import annotations

from functools import cached_property
from statistics import NormalDist
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import declustering, kernel, summaries
from .alerts import HawkesWarning
from .arguments import Array, Seed, tails
from .backgrounds import Background
from .doubts import doubts
from .search import Search, Summit
from .uncertainty import covariance

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .diagnostics import KSTest
    from .forecasting import Forecast


class Optimum(NamedTuple):
    """One local optimum that the search found."""

    score: float
    branching_ratio: float
    alpha: Array
    beta: Array


class Fit:
    """A fitted Hawkes process. Rates and times are in the events' own unit.

    alpha, beta: the kernel, fastest component first. An α of 0 marks one that was not needed.
    score: −AIC/2 or −ABIC/2, as in the paper. Higher is better.
    mu_c: the typical background rate. m: the number of its basis functions.
    V, log_evidence: for a spline, and otherwise None.
    converged: true only at a real optimum. rivals: the other optima found, best first.
    """

    def __init__(
        self, model: Background, search: Search, summits: list[Summit], max_timescale: float | None
    ) -> None:
        objective, (point, converged) = search.objective, summits[0]
        if point.value == -np.inf:
            raise ValueError(
                "The model could not be evaluated from any start. For a spline, try a larger V "
                "or a smaller m. Otherwise look for wild times among the events."
            )
        self.events, self.model, self.max_timescale = objective.events, model, max_timescale
        self._search, self._point, self._curve = search, point, objective.curve(point)
        self.score, self.branching_ratio, self.alpha, self.beta = self._optimum(summits[0])
        self.rivals = [self._optimum(other) for other in summits[1:] if other.converged]
        self._unsettled = [self._optimum(other) for other in summits[1:] if not other.converged]
        self.M, self.m, self.mu_c = len(self.alpha), self._curve.m, self._curve.mu_c
        self.V = self._curve.V if objective.is_evidence else None
        self.log_evidence = self.score + len(point.x) if objective.is_evidence else None
        self.converged = bool(converged)

    def _optimum(self, summit: Summit) -> Optimum:
        x, gap = summit.point.x, self._search.objective.mean_gap
        alpha, log_beta, _ = self._search.split(x)
        order = self._order(x)
        score = summit.point.value - len(self.events) * np.log(gap) - len(x)
        return Optimum(
            float(score), float(alpha.sum()), alpha[order], np.exp(log_beta[order]) / gap
        )

    def _order(self, x: Array) -> NDArray[np.intp]:
        return np.argsort(-self._search.split(x)[1], kind="stable")

    @cached_property
    def warnings(self) -> list[HawkesWarning]:
        """Every reason found to doubt this fit."""
        return list(doubts(self))

    @cached_property
    def log_likelihood(self) -> float:
        """log L = Σ log λ(t_i) − ∫ λ. For a spline, at the posterior mode."""
        return float(np.log(self._intensity(self.events.elapsed)).sum() - self._integrals().sum())

    def background(self, t: Any) -> Array:
        """The background rate μ at times in the window."""
        return self._curve.rate(self.events.since_start(t))

    def intensity(self, t: Any) -> Array:
        """The whole rate λ = μ + K at times in the window."""
        return self._intensity(self.events.since_start(t))

    def _intensity(self, elapsed: Array) -> Array:
        excitation = kernel.excitation(self.events, self.alpha, self.beta, elapsed)
        return self._curve.rate(elapsed) + excitation

    def _integrals(self) -> Array:
        excitation = kernel.excitation_integrals(self.events, self.alpha, self.beta)
        return self._curve.integrals() + excitation

    def residuals(self) -> Array:
        """u_i = 1 − exp(−∫ λ) from each event to the next: uniform if the model is right."""
        return -np.expm1(-self._integrals()[1:-1])

    @cached_property
    def _covariance(self) -> Array:
        return covariance(self._search, self._point)

    @property
    def standard_errors(self) -> dict[str, Array]:
        """Of alpha, beta, branching_ratio, and the background's V and mu_c, or mu at its knots."""
        alpha, log_beta, _ = self._search.split(np.sqrt(np.diag(self._covariance)))
        order = self._order(self._point.x)
        return {
            "alpha": alpha[order],
            "beta": self.beta * log_beta[order],
            "branching_ratio": np.sqrt(self._covariance[: self.M, : self.M].sum()),
            **self._curve.errors(self._covariance),
        }

    def band(self, t: Any, *, level: float = 0.95) -> tuple[Array, Array]:
        """A pointwise band for the background, with the uncertainty of every parameter in it."""
        return self._curve.band(self.events.since_start(t), self._covariance, _z(level))

    def branching_interval(self, *, level: float = 0.95) -> tuple[float, float]:
        """An interval for the branching ratio around this optimum. It knows nothing of rivals."""
        half = _z(level) * float(self.standard_errors["branching_ratio"])
        return max(self.branching_ratio - half, 0.0), self.branching_ratio + half

    def ks_test(self, *, bootstrap: int = 0, seed: Seed = None) -> KSTest:
        """Test the residuals for uniformity. `bootstrap` refits correct the p-value for fitting."""
        from .diagnostics import ks_test

        return ks_test(self, bootstrap, seed)

    def background_probabilities(self) -> Array:
        """For each event, the chance that it came from outside: μ/λ."""
        return self._curve.rate(self.events.elapsed) / self._intensity(self.events.elapsed)

    def family_tree(self, *, seed: Seed = None) -> NDArray[np.intp]:
        """One draw of who triggered what: the index of each event's parent, or −1 for none."""
        mu = self._curve.rate(self.events.elapsed)
        return declustering.sample_parents(self.events, mu, self.alpha, self.beta, seed)

    def endogenous_share(self, t: Any, *, width: float | None = None) -> Array:
        """The expected share of triggered events among those within width/2 of each time.

        The default width is a twentieth of the window. Where there is no event, the share is NaN.
        """
        triggered = 1 - self.background_probabilities()
        return declustering.moving_share(self.events, triggered, self.events.since_start(t), width)

    def forecast(self, horizon: float, *, draws: int = 1000, seed: Seed = None) -> Forecast:
        """Simulate what follows the window's end, for `horizon` units of time."""
        from .forecasting import forecast

        return forecast(self, horizon, draws, seed)

    def plot(self, *, truth: Any = None, ax: Any = None) -> Figure:
        """The events, the background (with a `truth`, if known) and the KS plot: three axes."""
        from .plots.fits import overview

        return overview(self, truth=truth, ax=ax)

    def summary(self) -> summaries.Summary:
        """The estimates, close rivals and warnings, as text that also shows as HTML."""
        return summaries.summarise(self)

    def __repr__(self) -> str:
        return str(self.summary())

    def _repr_html_(self) -> str:
        return self.summary()._repr_html_()


def _z(level: float) -> float:
    return NormalDist().inv_cdf(tails(level)[1])
