"""Slow, direct versions of what we add to the paper. The paper's own are `hawkeslab.textbook`."""

import numba
import numpy as np
from scipy.linalg import expm

from hawkeslab.textbook import excitation, triggered


def families(immigrants, alpha, beta, end, rng):
    """Simulate generation by generation. Returns the sorted times, and each event's parent."""
    times = list(immigrants)
    parents = [-1] * len(immigrants)
    for i, time in enumerate(times):  # the list grows as it is read
        for a, b in zip(alpha, beta, strict=True):
            for child in time + rng.exponential(1 / b, rng.poisson(a)):
                if child < end:
                    times.append(child)
                    parents.append(i)
    order = np.argsort(times)
    new_index = np.append(np.argsort(order), -1)  # The last entry keeps a parent of −1 as it is.
    return np.array(times)[order], new_index[np.array(parents)[order]]


def wandering(mu, alpha, beta, V, end, rng):
    """Simulate with log μ taking a random step of variance 1/V at each event."""
    return _wandering(mu, np.array(alpha, float), np.array(beta, float), float(V), float(end), rng)


@numba.njit(cache=True)  # the coverage tests draw 1,500 days
def _wandering(mu, alpha, beta, V, end, rng):
    times = []
    now = 0.0
    K = np.zeros(len(alpha))
    while True:
        bound = mu + K.sum()
        wait = rng.exponential(1 / bound)
        now += wait
        K *= np.exp(-beta * wait)
        if now > end:
            return np.array(times)
        if rng.random() * bound < mu + K.sum():
            times.append(now)
            K += alpha * beta
            mu *= np.exp(rng.normal(0, V**-0.5))


def dense(band):
    """The symmetric matrix A whose band is band[j, d] = A[j, j + d]."""
    m = len(band)
    upper = sum(np.diag(band[: m - d, d], d) for d in range(1, 4))
    return np.diag(band[:, 0]) + upper + upper.T


def walk(events, alpha, beta, V, p, z, step=None, reach=(6.5, 6.5)):
    """A dense hidden Markov model on the levels z, with a truly Gaussian step unless one is given.

    A jump lands within `reach` below and above the centre.
    Returns the log evidence, the posterior of each gap, and each event's chance of a jump.
    """
    t, (start, end) = events.times, events.window
    mu = len(t) / (end - start) * np.exp(z - 0.5)
    bell = np.exp(-(z**2) / 8)
    at_reach = np.exp(-(np.where(z < 0, *reach) ** 2) / 8)
    fresh = bell * np.maximum(1 - at_reach / bell, 0) ** 2
    fresh /= fresh.sum()
    if step is None:
        step = np.exp(-V * np.subtract.outer(z, z) ** 2 / 2)
        step /= step.sum(axis=1, keepdims=True)
    move = (1 - p) * step + p * fresh
    likelihood = np.exp(-np.outer(np.diff(np.r_[start, t, end]), mu))
    likelihood[:-1] *= mu + excitation(t, alpha, beta, t)[:, None]
    filtered, totals, filtering = [], [], fresh
    for row in likelihood:
        totals.append(filtering @ row)
        filtered.append(filtering * row / totals[-1])
        filtering = filtered[-1] @ move
    later, posterior, jumps = np.ones(len(z)), [], []
    for row, now, total in zip(likelihood[::-1], filtered[::-1], totals[::-1], strict=True):
        posterior.append(now * later)
        jumps.append(p * fresh @ (row * later) / total)
        later = move @ (row * later) / total
    evidence = np.log(totals).sum() - triggered(t, alpha, beta, [end])[0]
    return evidence, np.array(posterior[::-1]), np.array(jumps[::-1][1:])


def standard_process(memory, *, switching):
    """A process with mean 0 and variance 1, whose correlation after one step is exp(−1/memory).

    Returns its levels, their chances in the long run, and the matrix of moves in one step.
    """
    if switching:
        generator = np.array([[-1, 1], [1, -1]]) / (2 * memory)
        return np.array([-1.0, 1.0]), np.full(2, 0.5), expm(generator)
    # The Ornstein-Uhlenbeck generator is (f'' − z f')/memory. These are its central differences.
    cell = 0.05
    z = np.arange(-120, 121) * cell
    up = (1 / cell**2 - z / (2 * cell)) / memory
    down = (1 / cell**2 + z / (2 * cell)) / memory
    generator = np.diag(up[:-1], 1) + np.diag(down[1:], -1)
    generator -= np.diag(generator.sum(axis=1))
    bell = np.exp(-(z**2) / 2)
    return z, bell / bell.sum(), expm(generator)


def reverting(events, alpha, beta, mu, prior, move, step):
    """A dense hidden Markov model whose rate is one of `mu`, and moves after each step of time.

    Returns the log evidence, the posterior of each step, and the mean of μ just after each event.
    """
    t, (start, end) = events.times, events.window
    K = excitation(t, alpha, beta, t)
    edges = np.append(np.arange(start, end - step / 2, step), end)
    likelihoods, filtered, tracked, evidence = [], [], [], 0.0
    for opens, closes in zip(edges, edges[1:], strict=False):
        row = np.ones(len(mu))
        for i in np.flatnonzero((opens < t) & (t <= closes)):
            row = row * (mu + K[i]) / (mu.mean() + K[i])
            evidence += np.log(mu.mean() + K[i])
            so_far = prior * row * np.exp(-mu * (t[i] - opens))
            tracked.append(so_far @ mu / so_far.sum())
        row = row * np.exp(-mu * (closes - opens))
        total = prior @ row
        evidence += np.log(total)
        likelihoods.append(row / total)
        filtered.append(prior * row / total)
        prior = filtered[-1] @ move
    later, posterior = np.ones(len(mu)), []
    for row, now in zip(likelihoods[::-1], filtered[::-1], strict=True):
        posterior.append(now * later)
        later = move @ (row * later)
    evidence -= triggered(t, alpha, beta, [end])[0]
    return evidence, np.array(posterior[::-1]), np.array(tracked)


def omori(events, law, gamma, at):
    """The excitation at `at`, and its integral up to each, by a sum over all pairs."""
    K, c, p = law
    age = np.subtract.outer(at, events.times)
    weights = np.ones(len(events))
    if gamma:
        weights = np.exp(gamma * (events.marks - events.marks.min()))
    rates = np.where(age > 0, K * (np.abs(age) + c) ** -p, 0)
    areas = K * ((np.maximum(age, 0) + c) ** (1 - p) - c ** (1 - p)) / (1 - p)
    return rates @ weights, areas @ weights
