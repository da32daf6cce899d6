"""Goodness of fit, by the time-rescaling theorem (Ogata 1988).

On the clock Λ(t) = ∫ λ, the events of a true model are a Poisson process of rate 1. That gives
three tests: the gaps are exponential (the paper's test), the times are uniform, and the gaps are
independent.
"""

import math
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from ..events import whole
from ..model.timeline import MIN_EVENTS
from ..numerics import Array, Seed, dot
from ..numerics.progress import progress
from .estimate import Estimate
from .fitting import refit
from .forecasting import replicate

CLEAR_REJECTION = 1e-3  # A test with a p-value under this clearly rejects the fit.
# A dead time leaves no short gaps. The least of n true gaps passes 14/n once in a million times.
DEAD_TIME = 14

# The bootstrap only lowers a p-value, and hardly ever from over 0.6 to under 0.05. So it can change
# the verdict only between these two p-values.
DOUBTFUL_PVALUES = (0.01, 0.6)
SEQUENTIAL_REFITS = 99  # The sequential test makes this many refits at most,
SEQUENTIAL_STOP = 5  # and stops once this many fit worse than the data, as p is then over 0.05.
MAX_BOOTSTRAP = 100_000
REFIT_TOLERANCE = 1e-3  # A smaller gain in the objective hardly changes a KS distance.
LEAST_REPLICATE_SHARE = 0.5  # A replicate needs this share of the events to take the same model.
MAX_FAILED_REFITS = 200  # The bootstrap gives up after this many unusable replicates in a row.


class KSTest(NamedTuple):
    """A test's statistic and p-value. The statistic of a KS test is the largest distance."""

    statistic: float
    pvalue: float


def diagnostics(fit: Estimate) -> dict[str, KSTest]:
    """The three standard tests, by name."""
    residuals = fit.residuals()
    return {
        "gaps": uniformity(residuals),
        "times": uniformity(fit.rescaled_times()),
        "independence": independence(residuals),
    }


def uniformity(values: Array) -> KSTest:
    """Test whether `values` are uniform on [0, 1]."""
    from scipy.stats import kstwo, kstwobign  # They take longer to load than a fit takes.

    distance = ks_distance(values)
    root_n = np.sqrt(len(values))
    # Here the exact sum is slow, and the corrected limiting distribution is as good.
    is_far_in_tail = root_n > 100 and distance * root_n > 2
    if is_far_in_tail:
        pvalue = kstwobign.sf(distance * root_n + 1 / (6 * root_n))
    else:
        pvalue = kstwo.sf(distance, len(values))
    return KSTest(distance, float(pvalue))


def ks_distance(values: Array) -> float:
    """The largest distance between the empirical CDF of `values` and the uniform CDF on [0, 1]."""
    n = len(values)
    # The empirical CDF steps up by 1/n at each value. This is its excess just after each step.
    excess = np.arange(1, n + 1) / n - np.sort(values)
    most_above = excess.max()
    most_below = 1 / n - excess.min()
    return float(max(most_above, most_below))


def independence(residuals: Array) -> KSTest:
    """Test whether each residual is correlated with the next. The statistic is the correlation."""
    n = len(residuals)
    centred = residuals - residuals.mean()
    sum_of_squares = max(dot(centred, centred), 1e-300)
    correlation = dot(centred[1:], centred[:-1]) / sum_of_squares
    z = (correlation + 1 / n) * math.sqrt(n)  # Centring alone gives a correlation of −1/n.
    return KSTest(correlation, pvalue=math.erfc(abs(z) / math.sqrt(2)))


def clearly_rejected(fit: Estimate) -> bool:
    """Does any of the three tests clearly reject the fit?

    The Dvoretzky-Kiefer-Wolfowitz inequality bounds the two KS p-values, so SciPy need not load.
    """
    residuals = fit.residuals()
    distance = max(ks_distance(residuals), ks_distance(fit.rescaled_times()))
    ks_bound = 2 * np.exp(-2 * len(residuals) * distance**2)
    return bool(min(ks_bound, independence(residuals).pvalue) < CLEAR_REJECTION)


def misfit_shape(residuals: Array) -> str:
    """Are the rescaled gaps more "regular" than exponential ones, or more "bunched"?"""
    gaps = -np.log1p(-np.minimum(residuals, 1 - 1e-16))
    has_dead_time = len(gaps) * gaps.min() > DEAD_TIME
    varies_little = gaps.std() < gaps.mean()  # For exponential gaps, the two are equal.
    if has_dead_time or varies_little:
        return "regular"
    return "bunched"


# The bootstrap. The plain KS test rejects too seldom, because the model was fitted to the same
# events that it is tested on. So we fit each simulation again, and test it in the same way.


def ks_test(fit: Estimate, bootstrap: int, seed: Seed) -> KSTest:
    """The KS test of the gaps, corrected by this many refitted simulations."""
    if whole("bootstrap", bootstrap, 0, MAX_BOOTSTRAP) == 0:
        return uniformity(fit.residuals())
    observed = ks_distance(fit.residuals())
    with progress("refitting simulations"):
        distances = list(islice(_simulated_distances(fit, seed), bootstrap))
    worse = [distance for distance in distances if distance >= observed]
    return KSTest(observed, pvalue=(1 + len(worse)) / (1 + bootstrap))


def sequential_bootstrap(fit: Estimate, seed: Seed) -> tuple[KSTest, int]:
    """The KS test and the number of refits, with a bootstrap only where that could matter.

    The refits stop early by Besag and Clifford's sequential rule.
    """
    plain = uniformity(fit.residuals())
    low, high = DOUBTFUL_PVALUES
    if not low < plain.pvalue < high:
        return plain, 0

    worse = 0
    distances = islice(_simulated_distances(fit, seed), SEQUENTIAL_REFITS)
    with progress("refitting simulations"):
        for refits, distance in enumerate(distances, start=1):
            if distance >= plain.statistic:
                worse += 1
            if worse == SEQUENTIAL_STOP:
                return KSTest(plain.statistic, pvalue=worse / refits), refits
    pvalue = (1 + worse) / (1 + SEQUENTIAL_REFITS)
    return KSTest(plain.statistic, pvalue), SEQUENTIAL_REFITS


def _simulated_distances(fit: Estimate, seed: Seed) -> Iterator[float]:
    """The KS distances of refitted simulations, without end."""
    rng = np.random.default_rng(seed)
    while True:
        yield ks_distance(_refitted_replicate(fit, rng).residuals())


def _refitted_replicate(fit: Estimate, rng: np.random.Generator) -> Estimate:
    """The same model, fitted to events that are simulated from the fit."""
    fewest_events = max(MIN_EVENTS, LEAST_REPLICATE_SHARE * len(fit.events))
    for _ in range(MAX_FAILED_REFITS):
        events = replicate(fit, rng)
        if len(events) < fewest_events:
            continue
        try:
            return refit(fit.objective.replace(events=events), fit.size, fit, REFIT_TOLERANCE)
        except ValueError:
            continue  # One simulation that cannot be fitted must not end the test.
    raise ValueError(
        "Simulations from this fit hold far fewer events than the data, so the model does not "
        "describe it and there is nothing to correct. Read fit.warnings."
    )
