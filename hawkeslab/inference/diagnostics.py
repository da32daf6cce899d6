"""Goodness of fit, by the time-rescaling theorem (Ogata 1988).

On the clock Λ(t) = ∫ λ, the events of a true model are a Poisson process of rate 1. That gives
three tests: the gaps are exponential (the paper's test), the times are uniform, and the gaps are
independent.
"""

import math
from typing import NamedTuple

import numpy as np

from ..numerics import Array, dot
from .estimate import Estimate

CLEAR_REJECTION = 1e-3  # A test with a p-value under this clearly rejects the fit.
# A dead time leaves no short gaps. The least of n true gaps passes 14/n once in a million times.
DEAD_TIME = 14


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
