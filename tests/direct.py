"""Slow, direct versions of what we add to the paper. The paper's own are `hawkeslab.textbook`."""

import numba
import numpy as np

from hawkeslab.textbook import excitation, triggered


def families(immigrants, alpha, beta, end, rng):
    """Simulate generation by generation. Returns the sorted times, and each event's parent."""
    times, parents = list(immigrants), [-1] * len(immigrants)
    for i, time in enumerate(times):  # the list grows as it is read
        for a, b in zip(alpha, beta, strict=True):
            for child in time + rng.exponential(1 / b, rng.poisson(a)):
                if child < end:
                    times.append(child)
                    parents.append(i)
    order = np.argsort(times)
    return np.array(times)[order], np.r_[np.argsort(order), -1][np.array(parents)[order]]


def wandering(mu, alpha, beta, V, end, rng):
    """Simulate with log μ taking a random step of variance 1/V at each event."""
    return _wandering(mu, np.array(alpha, float), np.array(beta, float), float(V), float(end), rng)


@numba.njit(cache=True)  # the coverage tests draw 1,500 days
def _wandering(mu, alpha, beta, V, end, rng):
    times, now, K = [], 0.0, np.zeros(len(alpha))
    while True:
        bound = mu + K.sum()
        wait = rng.exponential(1 / bound)
        now, K = now + wait, K * np.exp(-np.multiply(beta, wait))
        if now > end:
            return np.array(times)
        if rng.random() * bound < mu + K.sum():
            times.append(now)
            K, mu = K + np.multiply(alpha, beta), mu * np.exp(rng.normal(0, V**-0.5))


def dense(band):
    m = len(band)
    upper = sum(np.diag(band[: m - d, d], d) for d in range(1, 4))
    return np.diag(band[:, 0]) + upper + upper.T


def walk(events, alpha, beta, V, p, z, step=None):
    """A dense hidden Markov model on the levels z, with a truly Gaussian step unless one is given.

    Returns the log evidence, the posterior of each gap, and each event's chance of a jump.
    """
    t, (start, end) = events.times, events.window
    mu = len(t) / (end - start) * np.exp(z - 0.5)
    bell = np.exp(-(z**2) / 8)
    fresh = bell * np.maximum(1 - np.exp(-(6.5**2) / 8) / bell, 0) ** 2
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


def omori(events, law, gamma, at):
    """The excitation at `at`, and its integral up to each, by a sum over all pairs."""
    (K, c, p), age = law, np.subtract.outer(at, events.times)
    weights = np.exp(gamma * (events.marks - events.marks.min())) if gamma else np.ones(len(events))
    rates = np.where(age > 0, K * (np.abs(age) + c) ** -p, 0)
    areas = K * ((np.maximum(age, 0) + c) ** (1 - p) - c ** (1 - p)) / (1 - p)
    return rates @ weights, areas @ weights
