"""`likelihood_ratio_test`: does a richer model fit better than chance would explain?"""

import warnings
from dataclasses import dataclass

import numpy as np

from ..alerts import ConvergenceWarning
from ..events import Events, whole
from ..events.wording import counted
from ..inference.bootstrap import MAX_BOOTSTRAP
from ..inference.likelihood_ratio import simulated_statistics, statistic_of
from ..inference.nesting import check_nested
from ..numerics import Array, Seed
from ..numerics.progress import progress
from .fit_result import Fit

LEVEL = 0.05  # The sentence says whether the test rejects at this level.
# Statistics this close count as equal. Both are often 0, apart from the search's rounding errors.
SAME_STATISTIC = 1e-4
TOLERABLE_FAILURES = 0.1  # The test warns if more than this share of simulations had no fit.


@dataclass(frozen=True, eq=False)
class LikelihoodRatioTest:
    """The result of `likelihood_ratio_test`. It prints as a sentence.

    Attributes
    ----------
    statistic : float
        Twice the gain in the log-likelihood, or in the log evidence for a background that has one.
    pvalue : float
        (1 + the number of simulated statistics that are at least as large) / (1 + draws).
    simulated : ndarray
        The statistic of each simulation from the null fit.
    null, alternative : str
        The names of the two models.
    is_rough : bool
        Whether the null's background is a smoothed estimate, which can make the p-value too small.
    """

    statistic: float
    pvalue: float
    simulated: Array
    null: str
    alternative: str
    is_rough: bool

    def __repr__(self) -> str:
        draws = len(self.simulated)
        least_pvalue = 1 / (1 + draws)
        outcome = "is rejected" if self.pvalue <= LEVEL else "is not rejected"
        text = (
            f"At the {LEVEL:.0%} level, the null model ({self.null}) {outcome} in favour of the "
            f"richer one ({self.alternative}): the likelihood ratio statistic is "
            f"{self.statistic:.2f}, and p = {self.pvalue:.3g} from {counted(draws, 'simulation')}."
        )
        if least_pvalue > LEVEL:
            return f"{text} So few simulations can never reject it. Use more draws."
        if self.pvalue == least_pvalue:
            text += " That is the smallest p that this many can give."
        if self.is_rough and self.pvalue <= LEVEL:
            text += " The null's background is only an estimate, so this p may be too small."
        return text


def likelihood_ratio_test(
    null_fit: Fit, fit: Fit, *, draws: int = 199, seed: Seed = 0
) -> LikelihoodRatioTest:
    """Test a model against a richer one that contains it, by parametric bootstrap.

    For "is there any triggering?", the null fit has M=0. For "is the background constant?", it has
    `Constant()`. It may also lack a component, a cycle, some covariates or the marks. Both models
    are fitted to every simulation, so the test takes about `draws` times as long as the two fits.

    A rejection shows that the null model is too simple, and not that the richer one is right. On a
    constant background, for example, a rate that changes passes as triggering. If the null's own
    background moves, the p-value can be too small, and the printed result says so.

    Parameters
    ----------
    null_fit : Fit
        The simpler model.
    fit : Fit
        The richer model, fitted to the same events.
    draws : int, optional
        How many records to simulate from `null_fit`. The p-value is at least 1 / (1 + draws).
    seed : int or numpy.random.Generator, optional
        The source of randomness. The same seed gives the same result.

    Returns
    -------
    LikelihoodRatioTest
        It has `statistic` and `pvalue`, and prints as a sentence.

    Examples
    --------
    >>> events = hl.simulate(1, alpha=0.5, beta=5, window=(0, 200), seed=1)
    >>> null_fit = hl.fit(events, hl.Constant(), M=0)
    >>> hl.likelihood_ratio_test(null_fit, hl.fit(events, hl.Constant(), M=1)).pvalue
    0.005
    """
    draws = whole("draws", draws, 1, MAX_BOOTSTRAP)
    _check_repeatable("null_fit", null_fit)
    _check_repeatable("fit", fit)
    _check_same_events(null_fit.events, fit.events)
    check_nested(null_fit.estimate, fit.estimate)

    statistic = statistic_of(null_fit.estimate, fit.estimate)
    simulated = _simulate(null_fit, fit, draws, seed)
    at_least_as_large = int(np.count_nonzero(simulated >= statistic - SAME_STATISTIC))
    pvalue = (1 + at_least_as_large) / (1 + draws)
    is_rough = null_fit.log_evidence is not None
    return LikelihoodRatioTest(statistic, pvalue, simulated, _name(null_fit), _name(fit), is_rough)


def _simulate(null_fit: Fit, fit: Fit, draws: int, seed: Seed) -> Array:
    """The statistics of this many simulations. One that cannot be fitted is drawn again."""
    statistics = simulated_statistics(null_fit.estimate, fit.estimate, seed)
    found: list[float] = []
    failures = 0
    with progress("refitting simulations", total=draws) as step:
        while len(found) < draws:
            statistic = next(statistics)
            if statistic is None:
                failures += 1
            else:
                found.append(statistic)
                step()

    if failures > TOLERABLE_FAILURES * draws:
        message = (
            f"{failures:,} of {failures + draws:,} simulations could not be fitted, and were drawn "
            "again. The usual cause is that they had too few events. Take the p-value as rough."
        )
        warnings.warn(ConvergenceWarning(message), stacklevel=3)
    return np.array(found)


def _check_repeatable(name: str, fit: Fit) -> None:
    """Refuse a fit whose search cannot be repeated on a simulation."""
    if not isinstance(fit, Fit):
        raise ValueError(f"{name} is a {type(fit).__name__}. Give the result of hl.fit.")
    if fit.estimate.triggering.others:
        raise ValueError(
            f"{name} is one of several streams, and the test takes only one. Use hl.fit on that "
            "stream alone, or read the links from streams.intervals()."
        )
    if fit.estimate.is_from_analysis:
        raise ValueError(
            f"{name} was chosen by hl.analyse among many models, which the test cannot repeat for "
            "each simulation. Choose a model, and give the result of hl.fit."
        )
    if fit.is_resumed:
        raise ValueError(
            f"{name} was fitted with start=, which the test cannot repeat for each simulation. "
            "Fit it without start=."
        )


def _check_same_events(a: Events, b: Events) -> None:
    both_have_marks = a.marks is not None and b.marks is not None
    is_same = {
        "times": np.array_equal(a.times, b.times),
        "windows": a.window == b.window,
        "pauses": a.pauses == b.pauses,
        "marks": not both_have_marks or np.array_equal(np.asarray(a.marks), np.asarray(b.marks)),
    }
    for part, same in is_same.items():
        if not same:
            raise ValueError(
                f"null_fit and fit are fits of different events: their {part} differ. Make one "
                "Events, and fit both models to it."
            )


def _name(fit: Fit) -> str:
    return f"{fit.estimate.objective.name}, {fit.estimate.kernel_name}"
