"""Fisher's information about x under the hidden Markov backgrounds.

The search uses it in place of minus the Hessian. It only has to steer the search, so a filter
that is cheaper than the one on the grid is good enough.
"""

import numpy as np

from ...numerics import Array, Whole, compiled, dot
from ..kernels import Response
from .hidden_markov import JUMP_SPREAD, Sweep

# The outer products of this many events are added at once, which vectorises. With a power of two,
# the rows of a batch would compete for the same places in the processor's cache.
BATCH = 200


@compiled
def _add_outer_products(columns: Array, information: Array) -> None:
    """Add the outer product of each column with itself to `information`, and clear the columns."""
    for k in range(len(columns)):
        for j in range(k + 1):
            information[k, j] += dot(columns[k], columns[j])
            information[j, k] = information[k, j]
    columns[:] = 0.0


@compiled
def add_walk_information(response: Response, found: Sweep, V: float, hessian: Array) -> float:
    """Add the information about θ under a jump walk to `hessian`, and return that about log V.

    A Kalman filter replaces the grid. `follows` is how far the filter's estimate of log μ would
    move to make up for a change in each entry of θ.
    """
    rows, scale = response.rows, response.scale
    variance, drift, on_V = JUMP_SPREAD**2, 0.0, 0.0  # `drift` is the variance's slope by −log V
    follows, batch = np.zeros(len(scale)), np.zeros((len(scale), BATCH))
    for i in range(len(found.mean) - 1):
        inverse, jump = found.inverse[i], found.jumped[i + 1]
        share = 1 - response.K[i + 1] * inverse  # the chance that the event is background
        left = 1 / (1 + share**2 * variance)
        weight, column = np.sqrt(left), i % BATCH
        for k in range(len(scale)):
            surprise = scale[k] * rows[k, i + 1] * inverse + share * follows[k]
            follows[k] = (1 - jump) * (follows[k] - variance * share * left * surprise)
            batch[k, column] = weight * surprise
        if column == 0:
            _add_outer_products(batch, hessian)
        on_V += 0.5 * (1 - left) * (drift / variance) ** 2
        drift = drift * left**2 + 1 / V
        variance = variance * left + 1 / V + jump * JUMP_SPREAD**2
    _add_outer_products(batch, hessian)
    return on_V


@compiled
def reverting_information(
    response: Response, firsts: Whole, rates: Array, log_rates: Array, own: Array
) -> Array:
    """The information about x: the sum over the events of the outer product of ∂ log λ/∂x.

    Here λ is the rate that the filter predicts. A Kalman filter replaces the grid, to find how that
    prediction moves with x.
    """
    size = len(response.scale) + 3
    SIGMA, MEMORY, LEVEL = size - 3, size - 2, size - 1
    prior_variance = np.exp(2 * own[0])
    kept = np.exp(-np.exp(-own[1]))  # the share of a deviation that is left after one step
    kept_by_memory = kept * np.exp(-own[1])

    # The filter's variance of log μ. Then the derivatives of that, and of its mean, by x.
    variance = prior_variance
    variance_by_sigma, variance_by_memory = 2 * variance, 0.0
    mean_by = np.zeros(size)
    mean_by[LEVEL] = 1.0

    information, batch = np.zeros((size, size)), np.zeros((size, BATCH))
    gradient = np.zeros(size)
    deviation = 0.0
    for s in range(len(rates)):
        for i in range(firsts[s], firsts[s + 1]):
            inverse = 1 / (rates[s] + response.K[i])
            share = rates[s] * inverse  # the chance that the event is background
            left = 1 / (1 + share**2 * variance)
            for k in range(size):
                gradient[k] = share * mean_by[k]
            for k in range(SIGMA):
                gradient[k] += response.scale[k] * response.rows[k, i] * inverse
            gradient[SIGMA] += share * variance_by_sigma / 2
            gradient[MEMORY] += share * variance_by_memory / 2
            weight, column = np.sqrt(left), i % BATCH
            for k in range(size):
                mean_by[k] -= variance * share * left * gradient[k]
                batch[k, column] = weight * gradient[k]
            if column == 0:
                _add_outer_products(batch, information)
            variance *= left
            variance_by_sigma *= left**2
            variance_by_memory *= left**2

        # A filter that is less sure moves further on each surprise.
        after = log_rates[min(s + 1, len(rates) - 1)] - own[2] - variance / 2
        surprise = (after - kept * deviation) / variance
        deviation = after
        for k in range(size):
            mean_by[k] *= kept
        mean_by[SIGMA] += variance_by_sigma * surprise
        mean_by[MEMORY] += variance_by_memory * surprise + kept_by_memory * deviation
        mean_by[LEVEL] += 1 - kept
        excess = variance - prior_variance
        variance_by_sigma = kept**2 * variance_by_sigma + 2 * prior_variance * (1 - kept**2)
        variance_by_memory = kept**2 * variance_by_memory + 2 * kept * kept_by_memory * excess
        variance = prior_variance + kept**2 * excess
    _add_outer_products(batch, information)
    return information


@compiled
def switching_information(response: Response, firsts: Whole, scale: float, own: Array) -> Array:
    """The same for a rate that switches between two levels. Here the exact filter is cheap."""
    size = len(response.scale) + 3
    SIGMA, MEMORY, LEVEL = size - 3, size - 2, size - 1
    sigma, kept = np.exp(own[0]), np.exp(-np.exp(-own[1]))
    low, high = np.exp(own[2] - sigma), np.exp(own[2] + sigma)
    low_by, high_by = np.zeros(size), np.zeros(size)
    low_by[SIGMA], high_by[SIGMA] = -sigma * low, sigma * high
    low_by[LEVEL], high_by[LEVEL] = low, high
    survival = np.exp(low - high)  # of an empty step at the high level, relative to the low

    # The filter's chance of the high level, and its derivatives by x.
    chance, chance_by = 0.5, np.zeros(size)
    information, batch = np.zeros((size, size)), np.zeros((size, BATCH))
    for s in range(len(firsts) - 1):
        for i in range(firsts[s], firsts[s + 1]):
            K = response.K[i] * scale
            inverse = 1 / (low + chance * (high - low) + K)
            after = chance * (high + K) * inverse
            column = i % BATCH
            for k in range(size):
                K_by = response.scale[k] * response.rows[k, i] * scale if k < SIGMA else 0.0
                levels_by = chance * high_by[k] + (1 - chance) * low_by[k]
                gradient = (chance_by[k] * (high - low) + levels_by + K_by) * inverse
                chance_by[k] = (chance_by[k] * (high + K) + chance * (high_by[k] + K_by)) * inverse
                chance_by[k] -= after * gradient
                batch[k, column] = gradient
            if column == 0:
                _add_outer_products(batch, information)
            chance = after

        # The rest of the step is empty, which favours the low level. Then the level may switch.
        total = 1 - chance + chance * survival
        after = chance * survival / total
        for k in range(size):
            chance_by[k] *= kept * survival / total**2
            chance_by[k] -= kept * after * (1 - after) * (high_by[k] - low_by[k])
        chance_by[MEMORY] += kept * np.exp(-own[1]) * (after - 0.5)
        chance = 0.5 + kept * (after - 0.5)
    _add_outer_products(batch, information)
    return information
