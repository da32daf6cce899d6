"""The triggering kernel g(s) = Σ_j α_j β_j exp(−β_j s), summed over past events in O(n).

Arrays over events have n + 1 entries. Entry i belongs to event i and to the gap that follows
it; entry 0 stands for the start of the window, where there is no event.
"""

import numpy as np

from .arguments import Array
from .events import Events
from .jit import compiled
from .vectormath import dot, exp, weighted_dot

BLOCK = 4096  # events that are read many times over while they fit in the processor's cache


def gaps_of(events: Events) -> Array:
    """Δ_0 .. Δ_n: the gaps between the window's start, the events and the window's end."""
    return np.diff(np.concatenate(([0.0], events.elapsed, [events.duration])))


@compiled
def unit_response(
    gaps: Array, beta: float, level: Array, slope: Array, bend: Array
) -> tuple[float, float, float]:
    """Fill in the excitation that one exponential with α = 1 gives at each event.

    `slope` and `bend` get its first and second derivatives by log β. Returns the integral of the
    excitation over the window, and the same two derivatives of that.
    """
    n = len(gaps) - 1
    for i in range(n + 1):
        level[i] = exp(-beta * gaps[i])  # parked here: a loop of its own is vectorised
    level[0] = slope[0] = bend[0] = 0.0
    # Sums over earlier events of e^−x, x e^−x and x² e^−x, where x is β times the event's age.
    a = b = c = 0.0
    for i in range(1, n + 1):
        decay, x = level[i], beta * gaps[i]
        level[i], slope[i], bend[i] = beta * a, beta * (a - b), beta * (a - 3 * b + c)
        a += 1
        a, b, c = decay * a, decay * (b + x * a), decay * (c + x * (2 * b + x * a))
    return n - a, b, b - c


@compiled
def excite(gaps: Array, x: Array, responses: Array, K: Array) -> tuple[float, Array]:
    """Fill in the excitation K_i, for x = (α_1..α_M, log β_1..log β_M, ...).

    `responses` gets 3M rows: all the levels, then the slopes, then the bends. Returns the
    integral of K over the window, and the integral of each row.
    """
    M = len(responses) // 3
    integrals = np.empty(3 * M)
    total = 0.0
    K[:] = 0.0
    for j in range(M):
        alpha, level = x[j], responses[j]
        integrals[j], integrals[M + j], integrals[2 * M + j] = unit_response(
            gaps, np.exp(x[M + j]), level, responses[M + j], responses[2 * M + j]
        )
        total += alpha * integrals[j]
        for i in range(len(K)):
            K[i] += alpha * level[i]
    return total, integrals


@compiled
def chain_factor(x: Array, M: int, k: int) -> float:
    """∂K/∂x_k is row k of the responses times this: 1 for an α, and its α for a log β."""
    return 1.0 if k < M else float(x[k - M])


@compiled
def likelihood_derivatives(
    x: Array, responses: Array, integrals: Array, inverse: Array, inverse_squared: Array
) -> tuple[Array, Array]:
    """The gradient of log L by the kernel's entries of x, and minus its Hessian.

    `inverse` is 1/λ_i. The background's entries are left at zero for the caller.
    """
    M = len(responses) // 3
    gradient, curvature = np.zeros(len(x)), np.zeros((len(x), len(x)))
    for first in range(0, len(inverse), BLOCK):
        block = slice(first, first + BLOCK)
        for k in range(2 * M):
            for j in range(k + 1):
                product = weighted_dot(
                    inverse_squared[block], responses[k][block], responses[j][block]
                )
                curvature[k, j] += product * chain_factor(x, M, k) * chain_factor(x, M, j)
                curvature[j, k] = curvature[k, j]
    for j in range(M):
        slope = dot(inverse, responses[M + j]) - integrals[M + j]
        bend = dot(inverse, responses[2 * M + j]) - integrals[2 * M + j]
        gradient[j] = dot(inverse, responses[j]) - integrals[j]
        gradient[M + j] = x[j] * slope
        curvature[j, M + j] -= slope
        curvature[M + j, j] -= slope
        curvature[M + j, M + j] -= x[j] * bend
    return gradient, curvature


def memory(events: Events, beta: Array) -> Array:
    """Σ_{k ≤ i} exp(−β_j (t_i − t_k)), as (M, n + 1): what is left of the past after event i."""
    gaps = gaps_of(events)
    sums, unused = np.empty((len(beta), len(gaps))), np.empty((2, len(gaps)))
    for row, rate in zip(sums, beta, strict=True):
        unit_response(gaps, rate, row, unused[0], unused[1])
        row[1:] = row[1:] / rate + 1
    return sums


def excitation(events: Events, alpha: Array, beta: Array, elapsed: Array) -> Array:
    """K at any times since the window's start. An event does not excite its own instant."""
    last = np.searchsorted(events.elapsed, elapsed, side="left")
    age = elapsed - np.r_[0.0, events.elapsed][last]
    total = np.zeros(np.shape(elapsed))
    for a, b, sums in zip(alpha, beta, memory(events, beta), strict=True):
        total += a * b * sums[last] * np.exp(-b * age)
    return total


def excitation_integrals(events: Events, alpha: Array, beta: Array) -> Array:
    """The integral of K over each gap Δ_0 .. Δ_n."""
    spent = -np.expm1(-np.outer(beta, gaps_of(events)))
    return np.asarray((alpha[:, None] * memory(events, beta) * spent).sum(axis=0))
