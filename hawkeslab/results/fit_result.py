"""`Fit`: what `fit` returns. Its methods take the user's own times, and ask an `Estimate`."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .. import __version__
from ..alerts import HawkesWarning
from ..events import Events
from ..events.records import OneOrSeveral
from ..inference import declustering, diagnostics, forecasting, replicates
from ..inference.bootstrap import ks_test
from ..inference.diagnostics import KSTest
from ..inference.estimate import Estimate
from ..inference.horizons import Horizon
from ..inference.jumps import Jump, find_jumps
from ..inference.prediction import log_likelihood_of
from ..inference.warnings import fit_warnings
from ..model.kernels.power_law import PowerLaw
from ..model.simulation import Rate
from ..numerics import Array, Seed, Whole
from ..summaries import Summarised, Summary, provenance, summarise
from ..summaries.parameters import COLUMNS, covariate_names, parameter_rows
from .covariates import checked_covariates
from .forecast import Forecast

# These take longer to load than a fit takes, so each method imports them when it is called.
if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class Fit(Summarised):
    """A fitted Hawkes process. Rates and times are in the events' own unit.

    Attributes
    ----------
    alpha, beta
        The kernel, fastest component first. An α of 0 marks one that is inactive.
    kernel
        The fitted `PowerLaw`, or None. If there is one, alpha and beta are the exponentials that
        add up to it.
    gamma
        The effect of marks, or None. With marks, alpha and kernel belong to the smallest mark.
    score
        −AIC/2 or −ABIC/2, as in the paper. Higher is better.
    mu_c
        The typical background rate.
    m
        The number of the background's basis functions or grid cells.
    V
        The smoothness of a spline or a jump walk, and otherwise None.
    log_evidence
        The log marginal likelihood. It is None for a constant or piecewise linear background.
    jump_rate
        A jump walk's chance of a jump at each event, and otherwise None.
    cycle
        The rhythm, with its `period` and `shape`, or None. If there are several, it is the first.
    cycles
        All the rhythms, in the order given.
    standard_errors
        A dict by name. It has an entry for each covariate, under its column's name. `parameters()`
        gives the covariates' coefficients, together with all the other estimates.
    converged
        Whether the search ended at an optimum.
    rivals
        The other optima found, best first.
    version, options, seed
        The version of hawkeslab, the arguments of `fit`, and the seed with which ties were spread.
    """

    def __init__(self, estimate: Estimate, *, is_resumed: bool = False) -> None:
        self.estimate = estimate
        self.is_resumed = is_resumed  # Was it one run from `start=`, and not a full search?

        # What was fitted.
        self.events = estimate.events
        self.model = estimate.objective.model
        self.max_timescale = estimate.objective.max_timescale
        self.version = __version__
        self.seed = self.events.seed

        # The kernel.
        self.M = estimate.size
        self.alpha = estimate.best.alpha
        self.beta = estimate.best.beta
        self.branching_ratio = estimate.best.branching_ratio
        self.gamma = estimate.triggering.gamma
        self.kernel: PowerLaw | None = None
        if estimate.triggering.law:
            self.kernel = PowerLaw(*estimate.triggering.law)

        # The background.
        self.m = estimate.curve.m
        self.mu_c = estimate.curve.mu_c
        self.V = estimate.curve.parameters.get("V")
        self.jump_rate = estimate.curve.parameters.get("jump_rate")
        self.cycles = estimate.objective.cycles
        self.cycle = self.cycles[0] if self.cycles else None

        # How good the fit is.
        self.score = estimate.best.score
        self.log_evidence = estimate.log_evidence
        self.converged = estimate.converged
        self.rivals = estimate.rivals

    @cached_property
    def warnings(self) -> list[HawkesWarning]:
        """Every reason found to doubt this fit."""
        return list(fit_warnings(self.estimate))

    @cached_property
    def options(self) -> dict[str, Any]:
        """The arguments of `fit`, as the JSON records them."""
        return dict(provenance.of_fit(self.estimate, self.is_resumed)["options"])

    @cached_property
    def log_likelihood(self) -> float:
        """log L = Σ log λ(t_i) − ∫ λ. μ is a spline's posterior mode, or a jump walk's mean."""
        return self.estimate.log_likelihood()

    @property
    def standard_errors(self) -> dict[str, Array]:
        """The standard errors of the branching ratio and of every parameter, by name."""
        errors = self.estimate.errors()
        names = covariate_names(self.estimate, taken=errors)
        for name, coefficient in zip(names, self.estimate.coefficients().values(), strict=True):
            errors[name] = np.asarray(coefficient.standard_error)[()]
        return errors

    def parameters(self, *, level: float = 0.95) -> "pd.DataFrame":
        """A table of the estimates, with their standard errors and intervals.

        The rows are the branching ratio, the kernel's parameters, the background's, each cycle's
        period, and each covariate's coefficient under its column's name. If another row has that
        name, the covariate's becomes "name (covariate)".

        Intervals for positive parameters are made on the log scale, and those for a ratio or an α
        stop at 0. All describe this optimum alone, and ignore its rivals. A parameter that is fixed
        or inactive has NaN for its error and its interval. One that has no effect, such as the β of
        an inactive component, has NaN for its estimate too.

        Parameters
        ----------
        level : float, optional
            The probability that the interval should hold.

        Returns
        -------
        pandas.DataFrame
            Columns "estimate", "standard_error", "low" and "high".

        Examples
        --------
        >>> fit = hl.fit(hl.simulate(1, 0.5, 20, (0, 500), seed=1), hl.Constant(), M=1)
        >>> list(fit.parameters().index)
        ['branching_ratio', 'alpha_1', 'beta_1', 'mu']
        """
        import pandas as pd

        rows = parameter_rows(self.estimate, level)
        return pd.DataFrame(list(rows.values()), pd.Index(list(rows), name="parameter"), COLUMNS)

    def log_likelihood_of(self, events: OneOrSeveral, *, covariates: Any = None) -> float:
        """How well this fit predicts other events, each from those before it. Higher is better.

        If their window starts where the fit's ends, the fit's own events are their past. A constant
        or linear background keeps its rates. Any other background follows the events as they come.

        Parameters
        ----------
        events : Events, or a list of them
            Other events, in the same unit. A list gives the sum over its records.
        covariates : DataFrame or path, optional
            Their values for these events, if the fit has covariates and its table ends too soon.

        Returns
        -------
        float
            Their predictive log-likelihood.
        """
        return log_likelihood_of(self, events, checked_covariates(covariates))

    def simulate(self, *, seed: Seed = None) -> Events:
        """Simulate new events from this fit, in the same window.

        Parameters
        ----------
        seed : int or numpy.random.Generator, optional
            The source of randomness. The same seed gives the same result.

        Returns
        -------
        Events
        """
        return replicates.replicate(self.estimate, np.random.default_rng(seed))

    def background(self, t: Any, *, record: int | None = None) -> Array:
        """The background rate μ at times in the window.

        Parameters
        ----------
        t : float, datetime or array of these
            Times in the window.
        record : int, optional
            With several records, the number of the one on whose own clock `t` is, from 0. By
            default `t` is on the clock of `fit.events`.

        Returns
        -------
        ndarray
            μ, in the shape of `t`.
        """
        return self.estimate.curve.rate(self.events.since_start_in(record, t))

    def intensity(self, t: Any, *, record: int | None = None) -> Array:
        """The conditional intensity λ = μ + K at times in the window.

        Parameters
        ----------
        t : float, datetime or array of these
            Times in the window.
        record : int, optional
            With several records, the number of the one on whose own clock `t` is, from 0. By
            default `t` is on the clock of `fit.events`.

        Returns
        -------
        ndarray
            λ, in the shape of `t`. An event does not excite its own instant.
        """
        return self.estimate.intensity(self.events.since_start_in(record, t))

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

    def band(
        self, t: Any, *, level: float = 0.95, record: int | None = None
    ) -> tuple[Array, Array]:
        """A pointwise band for the background, with the uncertainty of every parameter in it.

        Parameters
        ----------
        t : float, datetime or array of these
            Times in the window.
        level : float, optional
            The probability that the interval should hold.
        record : int, optional
            With several records, the number of the one on whose own clock `t` is, from 0. By
            default `t` is on the clock of `fit.events`.

        Returns
        -------
        low, high : ndarray
            Each in the shape of `t`.
        """
        return self.estimate.band(self.events.since_start_in(record, t), level)

    def branching_interval(self, *, level: float = 0.95) -> tuple[float, float]:
        """An interval for the branching ratio around this optimum. It ignores rival optima.

        Parameters
        ----------
        level : float, optional
            The probability that the interval should hold.

        Returns
        -------
        low, high : float
        """
        return self.estimate.interval(level)

    def ks_test(self, *, bootstrap: int = 0, seed: Seed = None) -> KSTest:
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
        return ks_test(self.estimate, bootstrap, seed)

    def diagnostics(self) -> "pd.DataFrame":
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

    def plot_diagnostics(self, *, ax: "Sequence[Axes] | None" = None) -> "Figure":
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

    def jumps(self) -> "pd.DataFrame":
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
        return declustering.sample_parents(self.estimate, seed)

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
        return declustering.endogenous_share(self.estimate, self.events.since_start(t), width)

    def forecast(
        self,
        horizon: Horizon,
        *,
        draws: int = 1000,
        seed: Seed = None,
        marks: ArrayLike | None = None,
        covariates: Any = None,
    ) -> Forecast:
        """Simulate what follows the window's end, up to a horizon.

        Parameters
        ----------
        horizon : float, str or timedelta
            How far to look ahead: a number in the events' unit, or a length such as "30 days".
        draws : int, optional
            How many futures to simulate.
        seed : int or numpy.random.Generator, optional
            The source of randomness. The same seed gives the same result.
        marks : array, optional
            The marks that future events draw from. By default, the observed ones.
        covariates : DataFrame or path, optional
            Their values for the horizon, if the fit has covariates and its table ends too soon.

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
        times, paths, waits = forecasting.forecast(
            self.estimate, horizon, draws, seed, marks, checked_covariates(covariates)
        )
        return Forecast(self.events, times, paths, waiting_times=waits)

    def plot(self, *, truth: Rate | None = None, ax: "Sequence[Axes] | None" = None) -> "Figure":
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
