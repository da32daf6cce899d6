"""The spline's prior, the mode of its posterior, and its Laplace evidence with the exact gradient.

    log evidence = log L(a*) − ½ (a* − log μ_c)ᵀ P (a* − log μ_c) + ½ log det P − ½ log det H

These are the paper's Eqs. C2 to C5. The hyperparameters are x = (the kernel's θ, log V, log μ_c).
"""

from typing import NamedTuple

import numpy as np

from ...basis import PRODUCTS, Basis, collect, expand, gram, quadratic_forms
from ...numerics import Array, compiled, dot, exp, sum_of_logs
from ...numerics.banded import Factor, factorise, inverse_band, log_determinant, multiply, solve
from ..kernels import Response, likelihood_derivatives

W = 1e4  # how firmly the prior ties the average of a to log μ_c


class Prior(NamedTuple):
    """Gaussian, with mean log μ_c in every entry and precision P = V Q + (W/m²) 11ᵀ."""

    Q: Array
    V: float
    log_mu_c: float


class Rates(NamedTuple):
    """Buffers of one value an event, reused by every step so that nothing is allocated."""

    mu: Array
    inverse: Array  # 1/λ_i, and 0 at the window's start, so that p_i = μ_i inverse_i
    weight: Array
    spare: Array


@compiled
def prior_forces(prior: Prior, a: Array) -> tuple[Array, float, float]:
    """V Q a, the roughness V aᵀQa, and how far the average of a lies from log μ_c."""
    m = len(a)
    average = dot(a, np.ones(m)) / m
    centred = np.empty(m)  # Q ignores the level, and leaving it in costs digits when V is huge
    for j in range(m):
        centred[j] = a[j] - average
    force = multiply(prior.Q, centred)
    for j in range(m):
        force[j] *= prior.V
    return force, dot(force, centred), average - prior.log_mu_c


@compiled
def _log_posterior(
    basis: Basis, gaps: Array, K: Array, prior: Prior, a: Array, rates: Rates
) -> tuple[float, Array]:
    """The terms of log L + log prior that depend on a, and their gradient. Fills in `rates`."""
    mu, inverse, weight, spare = rates
    expand(basis, a, mu)
    expected = 0.0
    for i in range(len(mu)):
        mu[i] = exp(mu[i])
        spare[i] = mu[i] + K[i]
        expected += mu[i] * gaps[i]
    value = sum_of_logs(spare[1:]) - expected
    spare[0] = np.inf  # no event at the start: p_0 = 0
    for i in range(len(mu)):
        inverse[i] = 1 / spare[i]
        p = mu[i] * inverse[i]
        weight[i] = mu[i] * gaps[i] - p * (1 - p)
        spare[i] = inverse[i] - gaps[i]
    gradient = collect(basis, mu, spare)
    force, rough, offset = prior_forces(prior, a)
    for j in range(len(a)):
        gradient[j] -= force[j] + W * offset / len(a)
    return value - 0.5 * (rough + W * offset**2), gradient


@compiled
def _hessian(basis: Basis, prior: Prior, weight: Array) -> Factor:
    """H = P + Σ_i weight_i f_i f_iᵀ, factorised."""
    band = gram(basis, weight, PRODUCTS.copy())
    for j in range(len(band)):
        for d in range(4):
            band[j, d] += prior.V * prior.Q[j, d]
    return factorise(band, W / len(band) ** 2)


@compiled
def _safe_hessian(basis: Basis, gaps: Array, prior: Prior, rates: Rates) -> Factor:
    """The posterior is not log-concave, so H may be indefinite, and its step go downhill.

    Without the −p(1 − p) term H is positive definite. Drop no more of that term than is needed.
    """
    for share in (0.9, 0.6, 0.0):
        for i in range(len(gaps)):
            p = rates.mu[i] * rates.inverse[i]
            rates.weight[i] = rates.mu[i] * gaps[i] - share * p * (1 - p)
        H = _hessian(basis, prior, rates.weight)
        if H.positive:
            break
    return H


@compiled
def find_mode(
    basis: Basis, gaps: Array, K: Array, prior: Prior, a: Array, rates: Rates, tolerance: float
) -> tuple[float, Factor, Array]:
    """Move `a` to the posterior mode by Newton's method, given the excitation K.

    Returns the log posterior (−inf if no mode was found), H, and the tiny step still to go.
    """
    value, gradient = _log_posterior(basis, gaps, K, prior, a, rates)
    # In a long record, poor hyperparameters can need very many steps. A search asks for a rough
    # answer, and does better to give up early and try other hyperparameters.
    for _ in range(min(max(60_000 // len(a), 12), 100) if tolerance > 1e-6 else 200):
        H = _hessian(basis, prior, rates.weight)
        if H.positive:
            step = solve(H, gradient)
            if dot(step, gradient) < tolerance:
                return value + 0.5 * dot(step, gradient), H, step
        else:
            step = solve(_safe_hessian(basis, gaps, prior, rates), gradient)
        # Rounding grows with n, so the slack must grow with it or the search stalls.
        floor = value - 1e-13 * (abs(value) + len(gaps))
        length, start = 1.0, a.copy()
        while length > 1e-12:
            for j in range(len(a)):
                # μ is an exponential of a, so each coefficient moves by at most 2.
                a[j] = start[j] + min(max(length * step[j], -2.0), 2.0)
            value, gradient = _log_posterior(basis, gaps, K, prior, a, rates)
            if floor <= value < np.inf:
                break
            length /= 3
        else:
            break
    return -np.inf, H, step


def prior_constant(Q: Array) -> float:
    """log det P − (m − 1) log V, which is log pdet Q + log(W/m)."""
    # Q's null space is the constants, so pdet Q is m times any principal minor: drop row 0.
    return log_determinant(factorise(Q[1:], 0.0)) + float(np.log(W))


@compiled
def laplace(
    basis: Basis,
    gaps: Array,
    Q: Array,
    constant: float,
    x: Array,
    a: Array,
    response: Response,
    rates: Rates,
    tolerance: float,
) -> tuple[float, Array, Array, Array]:
    """The log evidence at x. `a` holds a guess at the mode, and is overwritten with the mode.

    Also returns the gradient by x, an approximation to minus the Hessian that is good enough to
    steer the search, and the drift: row k is da*/dx_k.
    """
    m = len(a)
    prior = Prior(Q, np.exp(x[-2]), x[-1])
    value, H, to_go = find_mode(basis, gaps, response.K, prior, a, rates, tolerance)
    value += 0.5 * (constant + (m - 1) * x[-2] - log_determinant(H)) - response.total

    # First, the derivatives of log L + log prior with a held still.
    mu, inverse, weight, spare = rates
    force, rough, offset = prior_forces(prior, a)
    for i in range(len(mu)):
        spare[i] = inverse[i] ** 2
    gradient, hessian = likelihood_derivatives(response, len(x), inverse, spare)
    gradient[-2], hessian[-2, -2] = -0.5 * rough, 0.5 * rough
    gradient[-1], hessian[-1, -1] = W * offset, W

    # Row k of `push` is how x_k changes the gradient by a. It moves the mode by H⁻¹ push.
    push = np.empty((len(x), m))
    for i in range(len(mu)):
        spare[i] *= mu[i]
    for k in range(len(x) - 2):
        row = collect(basis, spare, response.rows[k])
        for j in range(m):
            push[k, j] = -response.scale[k] * row[j]
    for j in range(m):
        push[-2, j], push[-1, j] = -force[j], W / m

    # Then the determinants, which x changes directly and by moving the mode.
    pull, dof = _determinant_slopes(basis, gaps, H, rates)
    gradient[-2] += 0.5 * dof
    hessian[-2, -2] += 0.25 * abs(dof)  # a random walk's degrees of freedom fall as 1/√V
    for k in range(len(x) - 2):
        gradient[k] += response.scale[k] * dot(weight, response.rows[k])
    drift = np.empty((len(x), m))
    for k in range(len(x)):
        row = solve(H, push[k])
        gradient[k] += dot(pull, row) + dot(push[k], to_go)
        for j in range(len(x)):
            hessian[k, j] -= dot(push[j], row)
        for j in range(m):
            drift[k, j] = row[j]
    # Allowing for the step still to go, here and in the gradient, saves a Newton step.
    for j in range(m):
        a[j] += to_go[j]
    return value + dot(pull, to_go), gradient, hessian, drift


@compiled
def _determinant_slopes(basis: Basis, gaps: Array, H: Factor, rates: Rates) -> tuple[Array, float]:
    """The derivative of −½ log det H by a, and that of log det P − log det H by log V.

    Leaves the derivative of −½ log det H by each K_i in `rates.weight`.
    """
    mu, inverse, weight, variance = rates
    quadratic_forms(basis, inverse_band(H), variance)
    # m − 1 − V tr(H⁻¹Q), by way of tr(H⁻¹H) = m: the effective degrees of freedom.
    ones = np.ones(len(H.z))
    dof = dot(weight, variance) + W / len(ones) ** 2 * dot(ones, solve(H, ones)) - 1
    for i in range(len(mu)):
        p = mu[i] * inverse[i]
        weight[i] = -0.5 * (mu[i] * gaps[i] - p * (1 - p) * (1 - 2 * p))
    pull = collect(basis, weight, variance)
    for i in range(len(mu)):
        p = mu[i] * inverse[i]
        weight[i] = -0.5 * variance[i] * (1 - 2 * p) * p * inverse[i]
    return pull, dof
