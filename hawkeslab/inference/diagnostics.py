"""Goodness of fit, by the time-rescaling theorem (Ogata 1988).

On the clock Λ(t) = ∫ λ, the events of a true model are a Poisson process of rate 1. So their gaps
are exponential, which is the paper's test; their times are uniform; and the gaps are independent.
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


class KSTest(NamedTuple):
    """A test's statistic and p-value. The statistic of a KS test is the largest distance."""

    statistic: float
    pvalue: float


def ks_distance(values: Array) -> float:
    """How far the empirical distribution of `values` strays from the uniform on [0, 1]."""
    above = np.arange(1, len(values) + 1) / len(values) - np.sort(values)
    return float(max(above.max(), 1 / len(values) - above.min()))


def uniformity(values: Array) -> KSTest:
    """Test whether `values` are uniform on [0, 1]."""
    from scipy.stats import kstwo, kstwobign  # they take longer to load than a fit takes

    distance, root = ks_distance(values), np.sqrt(len(values))
    if root > 100 and distance * root > 2:  # so far out, the exact sum is slow and adds nothing
        return KSTest(distance, float(kstwobign.sf(distance * root + 1 / (6 * root))))
    return KSTest(distance, float(kstwo.sf(distance, len(values))))


def independence(residuals: Array) -> KSTest:
    """Test whether each residual is correlated with the next. The statistic is the correlation."""
    n, centred = len(residuals), residuals - residuals.mean()
    correlation = dot(centred[1:], centred[:-1]) / max(dot(centred, centred), 1e-300)
    z = (correlation + 1 / n) * math.sqrt(n)  # centring alone gives a correlation of −1/n
    return KSTest(correlation, math.erfc(abs(z) / math.sqrt(2)))


def diagnostics(fit: Estimate) -> dict[str, KSTest]:
    """The three standard tests, by name."""
    return {
        "gaps": uniformity(fit.residuals()),
        "times": uniformity(fit.rescaled_times()),
        "independence": independence(fit.residuals()),
    }


def clearly_rejected(fit: Estimate) -> bool:
    """Is any p under 0.001? The Dvoretzky-Kiefer-Wolfowitz bound tells, without loading scipy."""
    residuals = fit.residuals()
    distance = max(ks_distance(residuals), ks_distance(fit.rescaled_times()))
    bound = 2 * np.exp(-2 * len(residuals) * distance**2)
    return bool(min(bound, independence(residuals).pvalue) < 1e-3)


def misfit_shape(residuals: Array) -> str:
    """Rescaled gaps should be exponential, with a standard deviation equal to their mean."""
    gaps = -np.log1p(-np.minimum(residuals, 1 - 1e-16))
    # A dead time leaves a hole. The least of n true gaps passes 14/n once in a million times.
    hole = len(gaps) * gaps.min() > 14
    return "regular" if hole or gaps.std() < gaps.mean() else "bunched"


def ks_test(fit: Estimate, bootstrap: int, seed: Seed) -> KSTest:
    """The plain test is too lenient, because the fit has already been bent towards the data.

    The bootstrap gives simulated data the same advantage: each draw from the fit is refitted.
    """
    if not whole("bootstrap", bootstrap, 0, 100_000):
        return uniformity(fit.residuals())
    observed = ks_distance(fit.residuals())
    distances = islice(_distances(fit, seed), bootstrap)
    with progress("refitting simulations"):
        return KSTest(observed, (1 + sum(d >= observed for d in distances)) / (1 + bootstrap))


def sequential_bootstrap(fit: Estimate, seed: Seed) -> tuple[KSTest, int]:
    """The KS test, with a bootstrap only where that could change the verdict. Also counts refits.

    Correction only lowers p, and hardly ever from over 0.6 to under 0.05. The refits stop once
    five fit worse than the data do (Besag and Clifford's sequential test).
    """
    plain, worse = uniformity(fit.residuals()), 0
    if not 0.01 < plain.pvalue < 0.6:
        return plain, 0
    with progress("refitting simulations"):
        for refits, distance in enumerate(islice(_distances(fit, seed), 99), 1):
            worse += distance >= plain.statistic
            if worse == 5:
                return KSTest(plain.statistic, worse / refits), refits
    return KSTest(plain.statistic, (1 + worse) / 100), 99


def _distances(fit: Estimate, seed: Seed) -> Iterator[float]:
    """The KS distances of refitted simulations, without end."""
    rng, failures = np.random.default_rng(seed), 0
    while failures < 200:
        events = replicate(fit, rng)
        failures += 1
        if len(events) >= max(MIN_EVENTS, len(fit.events) / 2):  # enough to take the same model
            try:
                refitted = refit(fit.objective.replace(events=events), fit.size, fit, 1e-3)
            except ValueError:  # one simulation that cannot be fitted must not end the test
                continue
            failures = 0
            yield ks_distance(refitted.residuals())
    raise ValueError(
        "Simulations from this fit hold far fewer events than the data, so the model does not "
        "describe it and there is nothing to correct. Read fit.warnings."
    )
