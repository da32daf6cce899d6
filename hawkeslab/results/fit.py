"""`fit` and `track`, and their results: thin fronts that speak in the user's own times."""

import warnings
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..alerts import HawkesWarning
from ..events import Events, tails
from ..inference import cycles, diagnostics, fitting, forecasting
from ..inference.estimate import Estimate, Fitted, moving_share
from ..inference.jitter import ratio_with_another_seed
from ..inference.jumps import Jump, find_jumps
from ..inference.tracking import log_likelihood_of, run_filter
from ..inference.warnings import fit_warnings
from ..model.backgrounds import Background
from ..model.kernels import Kernel
from ..model.kernels.power_law import PowerLaw
from ..model.objective import Objective
from ..numerics import Array, Seed, Whole
from ..numerics.progress import progress
from ..summaries import Summarised, Summary, summarise


@dataclass(frozen=True, repr=False, eq=False)
class Forecast:
    """Simulated futures of `events`.

    Attributes
    ----------
    times
        From the window's end to the horizon.
    paths
        For each draw, the count of new events by each of `times`; infinite if it ran away.
    waiting_times
        For each draw, the time to the next event, even if that is past the horizon.
    """

    events: Events
    times: Array
    paths: Array
    waiting_times: Array

    @property
    def counts(self) -> Array:
        """For each draw, the number of events up to the horizon."""
        return self.paths[:, -1]

    def quantiles(self, q: ArrayLike = (0.05, 0.5, 0.95)) -> Array:
        """Quantiles of the count up to the horizon.

        Parameters
        ----------
        q : float or array, optional
            Probabilities.

        Returns
        -------
        ndarray
        """
        return np.asarray(np.quantile(self.counts, np.asarray(q, float), method="inverted_cdf"))

    def interval(self, *, level: float = 0.9) -> tuple[float, float]:
        """A central interval for the count up to the horizon.

        Parameters
        ----------
        level : float, optional
            The probability that the interval should hold.

        Returns
        -------
        low, high : float
        """
        low, high = self.quantiles(tails(level))
        return float(low), float(high)

    def plot(self, *, ax: Any = None) -> Any:
        """A fan chart of the count, after the recent past.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            Where to draw. By default, in a new figure.

        Returns
        -------
        matplotlib Axes
        """
        from ..plots.fits import fan

        return fan(self.events, self.times, self.paths, ax=ax)

    def __repr__(self) -> str:
        low, median, high = self.quantiles()
        wait = np.median(self.waiting_times)
        waiting = f"median wait {wait:.3g} {self.events.unit}".rstrip()
        return f"Forecast({median:.0f} events, 90%: {low:.0f} to {high:.0f}; {waiting})"


@dataclass(frozen=True, repr=False, eq=False)
class Track:
    """The filter's run over `events`.

    Attributes
    ----------
    mean
        For each event, the estimate of μ from it and the events before it.
    log_likelihood
        Of all the events, each predicted from the past alone, up to the window's end.
    """

    events: Events
    mean: Array
    log_likelihood: float
    _fit: Fitted
    _V: float | None

    def band(self, *, level: float = 0.95) -> tuple[Array, Array]:
        """A credible interval for μ at each event.

        Parameters
        ----------
        level : float, optional
            The probability that the interval should hold.

        Returns
        -------
        low, high : ndarray of n
        """
        _, (_, low, high) = run_filter(self.events, self._fit, self._V, np.array(tails(level)))
        return low, high

    def plot(self, *, ax: Any = None) -> Any:
        """The estimate and its band.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            Where to draw. By default, in a new figure.

        Returns
        -------
        matplotlib Axes
        """
        from ..plots.fits import tracked

        return tracked(self.events, self.mean, self.band(), ax=ax)

    def __repr__(self) -> str:
        return f"Track({len(self.mean):,} events, log-likelihood {self.log_likelihood:.2f})"


def track(events: Events, fit: Fitted, *, V: float | None = None) -> Track:
    """Estimate the background at each event from the past only, with an earlier fit's kernel.

    Parameters
    ----------
    events : Events
        The event times, with their window.
    fit : Fit
        An earlier fit. It supplies the kernel, and how the background moves.
    V : float, optional
        A smoothness in place of the fit's. Needed if its background is rigid.

    Returns
    -------
    Track
        With the estimate at each event as `mean`.

    Examples
    --------
    >>> today, tomorrow = (hl.simulate(hl.UShape(), 0.5, 1, (0, 22200), seed=k) for k in (1, 2))
    >>> len(hl.track(tomorrow, hl.fit(today, M=1)).mean) == len(tomorrow)
    True
    """
    if not isinstance(events, Events):
        raise ValueError("Call track(events, fit), with the times wrapped in hl.Events.")
    log_likelihood, (mean,) = run_filter(events, fit, V, np.empty(0))
    return Track(events, mean, log_likelihood, fit, V)


class Fit(Summarised):
    """A fitted Hawkes process. Rates and times are in the events' own unit.

    Attributes
    ----------
    alpha, beta
        The kernel, fastest component first. An α of 0 marks one that is inactive.
    kernel
        None, or the fitted `PowerLaw`. Then alpha and beta are the exponentials that make it.
    gamma
        None, or the effect of marks. Then alpha and kernel are those of the smallest mark.
    score
        −AIC/2 or −ABIC/2, as in the paper. Higher is better.
    mu_c
        The typical background rate.
    m
        The number of its basis functions.
    V, log_evidence
        For a spline or a jump walk, and otherwise None.
    jump_rate
        For the latter.
    cycle
        None, or the rhythm's `period` and `shape`.
    converged
        True only at a real optimum.
    rivals
        The other optima found, best first.
    """

    def __init__(self, estimate: Estimate) -> None:
        self.estimate, self.events, self.converged = estimate, estimate.events, estimate.converged
        self.model, self.max_timescale = estimate.objective.model, estimate.objective.max_timescale
        self.score, self.branching_ratio, self.alpha, self.beta = estimate.best
        self.M, self.m, self.mu_c = estimate.size, estimate.curve.m, estimate.curve.mu_c
        self.rivals, self.log_evidence = estimate.rivals, estimate.log_evidence
        self.V = estimate.curve.parameters.get("V")
        self.cycle, self.gamma = estimate.objective.cycle, estimate.triggering.gamma
        self.kernel = PowerLaw(*estimate.triggering.law) if estimate.triggering.law else None
        self.jump_rate = estimate.curve.parameters.get("jump_rate")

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
        or linear background keeps its rates. Any other background follows the events as they come.

        Parameters
        ----------
        events : Events
            Other events, in the same unit.

        Returns
        -------
        float
            Their predictive log-likelihood.
        """
        return log_likelihood_of(self, events)

    def simulate(self, *, seed: Seed = None) -> Events:
        """Other events that this fit could have made, in the same window.

        Parameters
        ----------
        seed : int or numpy.random.Generator, optional
            The source of randomness. The same seed gives the same result.

        Returns
        -------
        Events
        """
        return forecasting.replicate(self.estimate, np.random.default_rng(seed))

    def background(self, t: Any) -> Array:
        """The background rate μ at times in the window.

        Parameters
        ----------
        t : float, datetime or array of these
            Times in the window.

        Returns
        -------
        ndarray
            μ, in the shape of `t`.
        """
        return self.estimate.curve.rate(self.events.since_start(t))

    def intensity(self, t: Any) -> Array:
        """The conditional intensity λ = μ + K at times in the window.

        Parameters
        ----------
        t : float, datetime or array of these
            Times in the window.

        Returns
        -------
        ndarray
            λ, in the shape of `t`. An event does not excite its own instant.
        """
        return self.estimate.intensity(self.events.since_start(t))

    def residuals(self) -> Array:
        """u_i = 1 − exp(−∫ λ) from each event to the next: uniform if the model is right.

        Returns
        -------
        ndarray of n − 1
        """
        return self.estimate.residuals()

    def rescaled_times(self) -> Array:
        """Λ(t_i) / Λ(T), where Λ is the compensator: uniform if the model is right.

        Returns
        -------
        ndarray of n
        """
        return self.estimate.rescaled_times()

    def band(self, t: Any, *, level: float = 0.95) -> tuple[Array, Array]:
        """A pointwise band for the background, with the uncertainty of every parameter in it.

        Parameters
        ----------
        t : float, datetime or array of these
            Times in the window.
        level : float, optional
            The probability that the interval should hold.

        Returns
        -------
        low, high : ndarray
            Each in the shape of `t`.
        """
        return self.estimate.band(self.events.since_start(t), level)

    def branching_interval(self, *, level: float = 0.95) -> tuple[float, float]:
        """An interval for the branching ratio around this optimum. It knows nothing of rivals.

        Parameters
        ----------
        level : float, optional
            The probability that the interval should hold.

        Returns
        -------
        low, high : float
        """
        return self.estimate.interval(level)

    def ks_test(self, *, bootstrap: int = 0, seed: Seed = None) -> diagnostics.KSTest:
        """The paper's Kolmogorov-Smirnov test that the residuals are uniform.

        Parameters
        ----------
        bootstrap : int, optional
            How many simulations to refit. Fitting makes the plain p-value too high, and they
            correct it.
        seed : int or numpy.random.Generator, optional
            The source of randomness. The same seed gives the same result.

        Returns
        -------
        statistic, pvalue : float
            As a named tuple.
        """
        return diagnostics.ks_test(self.estimate, bootstrap, seed)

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

        tests = diagnostics.diagnostics(self.estimate)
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
        """A `JumpWalk`'s jumps that are more likely than not, in order of time.

        Returns
        -------
        pandas.DataFrame
            The likeliest "time", a 95% interval from "earliest" to "latest", the "probability",
            and the "factor": μ after, over μ before.
        """
        import pandas as pd

        if self.jump_rate is None:
            raise ValueError("This background cannot jump. Fit hl.JumpWalk() to list jumps.")
        return pd.DataFrame(find_jumps(self.estimate), columns=Jump._fields, dtype=float)

    def background_probabilities(self) -> Array:
        """For each event, the chance that it came from outside: μ/λ.

        Returns
        -------
        ndarray of n
        """
        return self.estimate.background_probabilities()

    def family_tree(self, *, seed: Seed = None) -> Whole:
        """One draw of who triggered what: the index of each event's parent, or −1 for none.

        Parameters
        ----------
        seed : int or numpy.random.Generator, optional
            The source of randomness. The same seed gives the same result.

        Returns
        -------
        ndarray of n int
            −2 stands for an event of another stream.
        """
        return self.estimate.sample_parents(seed)

    def endogenous_share(self, t: Any, *, width: float | None = None) -> Array:
        """The expected share of triggered events among those near each time.

        Parameters
        ----------
        t : float, datetime or array of these
            Times in the window.
        width : float, optional
            Events within half of this count as near. By default, a twentieth of the window.

        Returns
        -------
        ndarray
            In the shape of `t`. NaN where no event is near.
        """
        triggered = 1 - self.background_probabilities()
        return moving_share(self.events, triggered, self.events.since_start(t), width)

    def forecast(
        self, horizon: float, *, draws: int = 1000, seed: Seed = None, marks: Any = None
    ) -> Forecast:
        """Simulate what follows the window's end, for `horizon` units of time.

        Parameters
        ----------
        horizon : float
            How far to look ahead.
        draws : int, optional
            How many futures to simulate.
        seed : int or numpy.random.Generator, optional
            The source of randomness. The same seed gives the same result.
        marks : array, optional
            Those that future events draw from. By default, the observed ones.

        Returns
        -------
        Forecast

        Examples
        --------
        >>> fit = hl.fit(hl.simulate(1, 0.5, 20, (0, 500), seed=1), hl.Constant(), M=1)
        >>> low, high = fit.forecast(50, seed=0).interval()
        >>> low < 50 * 1 / (1 - 0.5) < high
        True
        """
        futures = forecasting.forecast(self.estimate, horizon, draws, seed, marks)
        return Forecast(self.events, *futures)

    def plot(self, *, truth: Any = None, ax: Any = None) -> Any:
        """A figure of the events, the background (with a `truth`, if known) and the KS plot.

        Parameters
        ----------
        truth : float or callable, optional
            The true background, to draw beside the estimate.
        ax : three matplotlib Axes, optional
            Where to draw. By default, in a new figure.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from ..plots.fits import overview

        return overview(self, truth=truth, ax=ax)

    def summary(self) -> Summary:
        """The estimates, close rivals and warnings, as text that also shows as HTML.

        Returns
        -------
        str
        """
        return summarise(self.estimate, self.warnings)


def fit(
    events: Events,
    background: Background | None = None,
    *,
    M: fitting.Size = None,
    start: Fit | None = None,
    max_timescale: float | None = None,
    cycle: cycles.Period | None = None,
    kernel: Kernel | None = None,
    marks: bool = False,
    beta: ArrayLike | None = None,
) -> Fit:
    """Fit a Hawkes process. No starting values are needed.

    A doubtful result gives a `HawkesWarning`, and keeps it in `.warnings`.

    Parameters
    ----------
    events : Events
        The event times, with their window.
    background : background model, optional
        `BayesianSpline()` (the default), `JumpWalk()`, `GaussianProcess()`, `MeanReverting()`,
        `PiecewiseLinear(...)` or `Constant()`.
    M : int or "auto", optional
        How many exponentials. A number gives the paper's estimator. "auto" selects from none to
        five by a penalised score. Left out, there are two, and one that is slow stays inactive
        unless it outweighs its penalty.
    start : Fit, optional
        An earlier fit, from which to make one local optimisation. That is quick, but finds only the
        nearest optimum.
    max_timescale : float, optional
        The longest 1/β allowed. By default, the length of the window.
    cycle : {"day", "week", "year"} or float, optional
        A number is a period in the events' unit. The background gets a rhythm of that period,
        whose shape is estimated too.
    kernel : PowerLaw, optional
        `PowerLaw()`, in place of the sum of exponentials.
    marks : bool, optional
        Multiply each event's kernel by exp(γ (its mark − the smallest)), and estimate γ.
    beta : float or array, optional
        Decays to hold fixed, one for each exponential. Only their α are then estimated.

    Returns
    -------
    Fit

    Examples
    --------
    >>> events = hl.simulate(hl.UShape(), alpha=0.5, beta=1, window=(0, 22200), seed=1)
    >>> fit = hl.fit(events, M=1)
    >>> round(fit.branching_ratio, 1)
    0.5
    """
    family = fitting.family_of(kernel, marks, beta)
    objective = fitting.objective_of(events, background, max_timescale, family)
    if beta is not None:
        if M not in (None, np.size(beta)) or max_timescale:
            raise ValueError("beta= sets the exponentials and their time scales. Give it alone.")
        M = np.size(beta)
    M = fitting.checked_size(M, objective)
    if start is not None and not isinstance(start, Fit):
        raise ValueError(f"start is a {type(start).__name__}. Give the result of an earlier fit.")

    def search(objective: Objective) -> Estimate:
        if start is None:
            return fitting.estimate(objective, M)
        used = min(int(np.count_nonzero(start.alpha)), start.M, objective.kernel.most)
        size = used if M == "auto" else M or fitting.DEFAULT_M
        return fitting.refit(objective, size, start.estimate)

    with progress("fitting"):
        estimate = cycles.with_cycle(objective, cycle, search)
        estimate.ratio_with_another_seed = ratio_with_another_seed(estimate, search)
    result = Fit(estimate)
    for doubt in result.warnings:
        warnings.warn(doubt, stacklevel=2)
    return result


def quiet_fit(events: Events, background: Background | None, **options: Any) -> Fit:
    """`fit`, for callers that show or count `.warnings` themselves."""
    with warnings.catch_warnings(action="ignore", category=HawkesWarning):
        return fit(events, background, **options)
