"""Simulation by thinning: propose events at a rate that is too high, then reject the excess.

The intensity is μ + K, and each part is thinned under its own bound. K only falls between events,
so its present value bounds it. μ may rise or jump, so it needs a bound over the whole window.
"""

import numpy as np
from numpy.random import Generator

from ...events import MAX_EVENTS, positive
from ...numerics import Array, compiled, inlined
from .rates import Rate, rates_at

MAX_PROPOSALS = 200_000_000
BATCH = 1_000_000  # The proposals that are held in memory at once.
SAMPLES = 10_001  # A function μ with no bound of its own is sampled at this many times.
HEADROOM = 1.25  # Its bound is this many times the largest sample, as a peak may lie between two.


def draw_immigrants(
    mu: Rate, start: float, end: float, bound: float | None, rng: Generator
) -> Array:
    """The events of the background alone, as sorted times since the start."""
    if bound is None:
        bound = _find_bound(mu, start, end)
    else:
        _check_bound(*_samples(mu, start, end), positive("bound", bound))
    expected = bound * (end - start)
    if expected > MAX_PROPOSALS:
        raise ValueError(
            f"A rate of up to {bound:.3g} over this window needs {expected:.3g} proposals, past "
            f"the limit of {MAX_PROPOSALS:,}. Lower mu or bound, or shorten the window."
        )

    count = int(rng.poisson(expected))
    batches = [np.empty(0)]
    for done in range(0, count, BATCH):
        proposals = (end - start) * rng.random(min(BATCH, count - done))
        rates = rates_at(mu, start + proposals)
        _check_bound(start + proposals, rates, bound)
        is_accepted = bound * rng.random(len(proposals)) < rates
        batches.append(proposals[is_accepted])
        if sum(map(len, batches)) > MAX_EVENTS:
            raise ValueError(
                f"The background alone gives over {MAX_EVENTS:,} events, which is the limit. "
                "Lower mu, or shorten the window."
            )
    return np.sort(np.concatenate(batches))


def _find_bound(mu: Rate, start: float, end: float) -> float:
    """A rate that μ should never exceed in the window."""
    own_bound = getattr(mu, "bound", None)  # The ready-made backgrounds know their bounds.
    if callable(own_bound):
        bound = own_bound(start, end)
        if 0 < bound < np.inf:
            return float(bound)
    _, rates = _samples(mu, start, end)
    if callable(mu):
        return float(rates.max()) * HEADROOM
    return float(rates.max())


def _samples(mu: Rate, start: float, end: float) -> tuple[Array, Array]:
    """Evenly spaced times in the window, and μ at each."""
    count = SAMPLES if callable(mu) else 2
    times = np.linspace(start, end, count)
    return times, rates_at(mu, times)


def _check_bound(t: Array, rates: Array, bound: float) -> None:
    if rates.max() > bound * (1 + 1e-12):
        raise ValueError(
            f"mu reaches {rates.max():.6g} at t = {t[rates.argmax()]:.6g}, above the bound of "
            f"{bound:.6g}, so thinning would lose events. Pass bound= with the true maximum of mu."
        )


@inlined
def next_event(K: Array, beta: Array, mu: float, now: float, limit: float, rng: Generator) -> float:
    """Thin the rate μ + ΣK from `now` until an event is accepted, or return `limit`.

    K holds the excitation from each component, and is left decayed to the time returned.
    """
    rate = mu
    for j in range(len(K)):
        rate += K[j]
    while True:
        bound = rate
        proposal = min(now + rng.standard_exponential() / bound, limit)
        rate = mu
        for j in range(len(K)):
            K[j] *= np.exp(-beta[j] * (proposal - now))
            rate += K[j]
        now = proposal
        if now == limit or bound * rng.random() < rate:
            return now


@compiled
def add_offspring(
    immigrants: Array, alpha: Array, beta: Array, end: float, most: int, rng: Generator
) -> Array:
    """Merge the immigrants with all that they trigger. Stops at `most` + 1 events."""
    times: list[float] = []
    K = np.zeros(len(alpha))
    now, arrived = 0.0, 0
    while len(times) <= most:
        limit = immigrants[arrived] if arrived < len(immigrants) else end
        # Two events closer than a float can tell apart must still not be tied.
        now = max(next_event(K, beta, 0.0, now, limit, rng), now * (1 + 2.3e-16))
        if now >= limit:
            if arrived == len(immigrants):
                break
            arrived += 1
        times.append(now)
        for j in range(len(K)):
            K[j] += alpha[j] * beta[j]
    return np.array(times)
