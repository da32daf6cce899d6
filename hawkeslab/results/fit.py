"""`fit`, and its result: a thin front over an `Estimate` that speaks in the user's own times."""

import warnings
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..events import Events
from ..events.warning_types import HawkesWarning
from ..inference import cycles, declustering, fitting, forecasting, goodness_of_fit, scoring
from ..inference.estimate import Estimate
from ..inference.fit_warnings import fit_warnings
from ..inference.jumps import Jump, find_jumps
from ..inference.replicas import replica
from ..model.backgrounds.protocol import Background
from ..model.kernels.power_law import PowerLaw
from ..model.objective import Objective
from ..numerics import Array, Seed
from ..numerics.progress import progress
from .predictions import Forecast
from .summaries import Summarised, Summary, summarise


class Fit(Summarised):
    """A fitted Hawkes process. Rates and times are in the events' own unit.

    alpha, beta: the kernel, fastest component first. An α of 0 marks one that is idle.
    kernel: None, or the fitted `PowerLaw`. Then alpha and beta are the exponentials that make it.
    gamma: None, or the effect of marks. Then alpha and kernel are those of the smallest mark.
    score: −AIC/2 or −ABIC/2, as in the paper. Higher is better.
    mu_c: the typical background rate. m: the number of its basis functions.
    V, log_evidence: for a spline or a jump walk, and otherwise None. jump_rate: for the latter.
    cycle: None, or the rhythm's `period` and `shape`.
    converged: true only at a real optimum. rivals: the other optima found, best first.
    """

    def __init__(self, estimate: Estimate) -> None:
        self.estimate, self.events, self.converged = estimate, estimate.events, estimate.converged
        self.model, self.max_timescale = estimate.objective.model, estimate.objective.max_timescale
        self.score, self.branching_ratio, self.alpha, self.beta = estimate.best
        self.M, self.m, self.mu_c = estimate.size, estimate.curve.m, estimate.curve.mu_c
        self.rivals, self.log_evidence = estimate.rivals, estimate.log_evidence
        self.V = None if self.log_evidence is None else estimate.curve.V
        self.cycle, self.gamma = estimate.objective.cycle, estimate.triggering.gamma
        self.kernel = PowerLaw(*estimate.triggering.law) if estimate.triggering.law else None
        self.jump_rate = estimate.curve.jump_rate if estimate.curve.can_jump else None

    @cached_property
    def warnings(self) -> list[HawkesWarning]:
        """Every reason found to doubt this fit."""
        return list(fit_warnings(self.estimate))

    @cached_property
    def log_likelihood(self) -> float:
        """log L = Σ log λ(t_i) − ∫ λ. At a spline's posterior mode, or a jump walk's mean."""
        return self.estimate.log_likelihood()

    @property
    def standard_errors(self) -> dict[str, Array]:
        """Of branching_ratio, and of the kernel's and the background's own parameters."""
        return self.estimate.errors()

    def log_likelihood_of(self, events: Events) -> float:
        """How well this fit predicts other events, each from those before it. Higher is better.

        If their window starts where the fit's ends, the fit's own events are their past. A constant
        or linear background keeps its rates. A spline or jump walk follows the events as they come.
        """
        return scoring.log_likelihood_of(self, events)

    def simulate(self, *, seed: Seed = None) -> Events:
        """Other events that this fit could have made, in the same window."""
        return replica(self.estimate, np.random.default_rng(seed))

    def background(self, t: Any) -> Array:
        """The background rate μ at times in the window."""
        return self.estimate.curve.rate(self.events.since_start(t))

    def intensity(self, t: Any) -> Array:
        """The whole rate λ = μ + K at times in the window."""
        return self.estimate.intensity(self.events.since_start(t))

    def residuals(self) -> Array:
        """u_i = 1 − exp(−∫ λ) from each event to the next: uniform if the model is right."""
        return self.estimate.residuals()

    def rescaled_times(self) -> Array:
        """Λ(t_i) / Λ(T), where Λ is the compensator: uniform if the model is right."""
        return self.estimate.rescaled_times()

    def band(self, t: Any, *, level: float = 0.95) -> tuple[Array, Array]:
        """A pointwise band for the background, with the uncertainty of every parameter in it."""
        return self.estimate.band(self.events.since_start(t), level)

    def branching_interval(self, *, level: float = 0.95) -> tuple[float, float]:
        """An interval for the branching ratio around this optimum. It knows nothing of rivals."""
        return self.estimate.interval(level)

    def ks_test(self, *, bootstrap: int = 0, seed: Seed = None) -> goodness_of_fit.KSTest:
        """Test the residuals for uniformity. `bootstrap` refits correct the p-value for fitting."""
        return goodness_of_fit.ks_test(self.estimate, bootstrap, seed)

    def diagnostics(self) -> Any:
        """Run the three standard tests of the time-rescaled residuals.

        Returns
        -------
        pandas.DataFrame
            Columns "statistic" and "pvalue", and a row for each test. "gaps" is the paper's
            Kolmogorov-Smirnov test that the rescaled gaps are exponential. "times" tests that the
            rescaled times are uniform, and finds a background that is too stiff. "independence"
            tests the correlation of each residual with the next. Fitting makes the first two
            conservative: "times" hardly ever rejects a background that can move.
        """
        import pandas as pd

        tests = goodness_of_fit.diagnostics(self.estimate)
        return pd.DataFrame(list(tests.values()), index=list(tests))

    def plot_diagnostics(self, *, ax: Any = None) -> Any:
        """Draw the three tests of `diagnostics`.

        Parameters
        ----------
        ax : three matplotlib Axes, optional
            Where to draw. By default, in a new figure.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from ..plots.fits import residual_plots

        return residual_plots(self, ax=ax)

    def jumps(self) -> Any:
        """A DataFrame of a `JumpWalk`'s jumps that are more likely than not, in order of time.

        time: the likeliest. earliest, latest: a 95% interval. factor: μ after, over μ before.
        """
        import pandas as pd

        return pd.DataFrame(find_jumps(self.estimate), columns=Jump._fields, dtype=float)

    def background_probabilities(self) -> Array:
        """For each event, the chance that it came from outside: μ/λ."""
        return declustering.background_probabilities(self.estimate)

    def family_tree(self, *, seed: Seed = None) -> NDArray[np.intp]:
        """One draw of who triggered what: the index of each event's parent, or −1 for none."""
        return declustering.sample_parents(self.estimate, seed)

    def endogenous_share(self, t: Any, *, width: float | None = None) -> Array:
        """The expected share of triggered events among those within width/2 of each time.

        The default width is a twentieth of the window. Where there is no event, the share is NaN.
        """
        triggered = 1 - self.background_probabilities()
        return declustering.moving_share(self.events, triggered, self.events.since_start(t), width)

    def forecast(
        self, horizon: float, *, draws: int = 1000, seed: Seed = None, marks: Any = None
    ) -> Forecast:
        """Simulate what follows the window's end, for `horizon` units of time.

        marks: those that future events draw from. By default, the observed ones.
        """
        return Forecast(
            self.events, *forecasting.forecast(self.estimate, horizon, draws, seed, marks)
        )

    def plot(self, *, truth: Any = None, ax: Any = None) -> Any:
        """A figure of the events, the background (with a `truth`, if known) and the KS plot."""
        from ..plots.fits import overview

        return overview(self, truth=truth, ax=ax)

    def summary(self) -> Summary:
        """The estimates, close rivals and warnings, as text that also shows as HTML."""
        return summarise(self.estimate, self.warnings)


def fit(
    events: Events,
    background: Background | None = None,
    *,
    M: fitting.Size = None,
    start: Fit | None = None,
    max_timescale: float | None = None,
    cycle: cycles.Period | None = None,
    kernel: PowerLaw | None = None,
    marks: bool = False,
) -> Fit:
    """Fit a Hawkes process. No starting values are needed.

    background: `BayesianSpline()` (the default), `JumpWalk()`, `PiecewiseLinear(...)` or
        `Constant()`.
    M: how many exponentials. A number gives the paper's estimator. "auto" keeps those that earn
        their place, from none to five. Left out, there are two, and a slow one must earn its place.
    start: an earlier fit to climb from, once. It is quick, but finds only the nearest optimum.
    max_timescale: the longest 1/β allowed. By default, the length of the window.
    cycle: "day", "week", or a period in the events' unit. The background gets a rhythm of that
        period, whose shape is estimated too.
    kernel: `PowerLaw()`, in place of the sum of exponentials.
    marks: multiply each event's kernel by exp(γ (its mark − the smallest)), and estimate γ.

    A doubtful result gives a `HawkesWarning`, and keeps it in `.warnings`.
    """
    objective = fitting.objective_of(
        events, background, max_timescale, fitting.family_of(kernel, marks)
    )
    M = fitting.checked_size(M, objective)
    if start is not None and not isinstance(start, Fit):
        raise ValueError(f"start is a {type(start).__name__}. Give the result of an earlier fit.")

    def search(objective: Objective) -> Estimate:
        if start is None:
            return fitting.estimate(objective, M)
        used = min(int(np.count_nonzero(start.alpha)), start.M, objective.kernel.most)
        return fitting.refit(objective, used if M == "auto" else M or fitting.SLOTS, start.estimate)

    with progress("fitting"):
        result = Fit(cycles.with_cycle(objective, cycle, search))
    for doubt in result.warnings:
        warnings.warn(doubt, stacklevel=2)
    return result


def quiet_fit(events: Events, background: Background | None, **options: Any) -> Fit:
    """`fit`, for callers that show or count `.warnings` themselves."""
    with warnings.catch_warnings(action="ignore", category=HawkesWarning):
        return fit(events, background, **options)
