"""The KS test with a parametric bootstrap.

The plain test rejects too seldom, because the model was fitted to the same events that it is tested
on. So we simulate from the fit, fit each simulation again, and test it in the same way.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from ..events import whole
from ..model.timeline import MIN_EVENTS
from ..numerics import Seed
from ..numerics.progress import progress
from .diagnostics import KSTest, ks_distance, uniformity
from .estimate import Estimate
from .fitting import refit
from .replicates import replicate

# The bootstrap only lowers a p-value, and hardly ever from over 0.6 to under 0.05. So it can change
# the verdict only between these two p-values.
DOUBTFUL_PVALUES = (0.01, 0.6)
SEQUENTIAL_REFITS = 99  # The sequential test makes this many refits at most,
SEQUENTIAL_STOP = 5  # and stops once this many fit worse than the data, as p is then over 0.05.
MAX_BOOTSTRAP = 100_000
REFIT_TOLERANCE = 1e-3  # A smaller gain in the objective hardly changes a KS distance.
LEAST_REPLICATE_SHARE = 0.5  # A replicate needs this share of the events to take the same model.
MAX_FAILED_REFITS = 200  # The bootstrap gives up after this many unusable replicates in a row.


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
