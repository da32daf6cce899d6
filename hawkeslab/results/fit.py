"""`fit`: one model, from the user's arguments to a `Fit`."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

from numpy.typing import ArrayLike

from ..alerts import HawkesWarning
from ..events.records import OneOrSeveral, as_one_series
from ..inference import arguments, cycles, fitting
from ..inference.estimate import Estimate
from ..inference.factors import search_with_factors, with_factors
from ..inference.jitter import ratio_with_another_seed
from ..inference.levels import with_levels_if_better
from ..model.backgrounds import Background
from ..model.kernels import Kernel
from ..model.objective import Objective
from ..numerics.progress import progress
from .covariates import checked_covariates
from .fit_result import Fit


def fit(
    events: OneOrSeveral,
    background: Background | None = None,
    *,
    M: arguments.Size = None,
    start: Fit | None = None,
    max_timescale: float | None = None,
    cycle: cycles.Periods | None = None,
    kernel: Kernel | None = None,
    marks: bool = False,
    beta: ArrayLike | None = None,
    covariates: Any = None,
) -> Fit:
    """Fit a Hawkes process. No starting values are needed.

    A doubtful result gives a `HawkesWarning`, and keeps it in `.warnings`.

    Parameters
    ----------
    events : Events, or a list of them
        The event times, with their window. The records in a list share one kernel, and no event
        triggers another in a different record.
    background : background model, optional
        `BayesianSpline()` (the default), `JumpWalk()`, `GaussianProcess()`, `MeanReverting()`,
        `PiecewiseLinear(...)` or `Constant()`.
    M : int or "auto", optional
        How many exponentials. A number gives the paper's estimator, and 0 means no triggering.
        "auto" selects from none to five by a penalised score. By default there are two, but a slow
        one gets α = 0 unless it gains more than its penalty.
    start : Fit, optional
        An earlier fit, from which to make one local optimisation. That is quick, but finds only the
        nearest optimum.
    max_timescale : float, optional
        The longest 1/β allowed. By default, the length of the window.
    cycle : {"day", "week", "year"}, float, or a list of these, optional
        A number is a period in the events' unit. The background gets a rhythm of each period,
        whose shape is estimated too.
    kernel : PowerLaw, optional
        `PowerLaw()`, in place of the sum of exponentials.
    marks : bool, optional
        Multiply each event's kernel by exp(γ (its mark − the smallest)), and estimate γ.
    beta : float or array, optional
        Decays to hold fixed, one for each of 1 to 10 exponentials. Only their α are estimated.
    covariates : DataFrame or path, optional
        Known quantities that multiply the background by exp(x·b), with a column for each. The index
        holds numbers or dates, and each row holds from its time until the next. b is estimated.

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
    # 1. Check the arguments, and build the objective: the function that the search maximises.
    events = as_one_series(events)
    family = fitting.family_of(kernel, marks, beta)
    arguments.check_kernel_suits(events, kernel, beta)
    objective = fitting.objective_of(events, background, max_timescale, family)
    M = arguments.checked_size(M, objective.kernel, beta, max_timescale)
    objective = with_factors(objective, cycle, checked_covariates(covariates))
    search = _choose_search(M, start)

    with progress("fitting"):
        # 2. Search for the best optimum. Cycles and covariates are estimated along the way.
        estimate = search_with_factors(objective, search)
        estimate = with_levels_if_better(estimate, search)  # if there are several records
        # 3. If tied events were spread at random, see whether another seed changes the answer.
        estimate.ratio_with_another_seed = ratio_with_another_seed(estimate, search)

    # 4. Warn of every reason to doubt the result.
    result = Fit(estimate, is_resumed=start is not None)
    for warning in result.warnings:
        warnings.warn(warning, stacklevel=2)
    return result


def _choose_search(M: arguments.Size, start: Fit | None) -> Callable[[Objective], Estimate]:
    """The full search, or else one run from an earlier fit."""
    if start is None:
        return partial(fitting.estimate, M=M)
    if not isinstance(start, Fit):
        raise ValueError(f"start is a {type(start).__name__}. Give the result of an earlier fit.")
    return partial(fitting.resume, M=M, earlier=start.estimate)


def quiet_fit(events: OneOrSeveral, background: Background | None, **options: Any) -> Fit:
    """`fit`, for callers that show or count `.warnings` themselves."""
    with warnings.catch_warnings(action="ignore", category=HawkesWarning):
        return fit(events, background, **options)
