"""An Ornstein-Uhlenbeck log rate as a hidden Markov model, and the two passes over it.

The window is cut into equal steps, and μ is constant within each. The log rate is log μ_c + σ z,
where z lives on a grid. After each step z moves one cell up, moves one cell down, or stays: a
birth-and-death chain. Its chances give z the mean, variance and memory of the continuous process.

For a given μ, a step's likelihood is exp(−μ) Π (μ + K_i) over its events, apart from a factor that
does not depend on μ. Time counts in steps throughout this file.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...numerics import Array, Whole, compiled, dot, inlined
from ..timeline import EDGE
from .checkpoints import Block, run_passes
from .hidden_markov import FLOOR, quantile, weigh

REACH = 4.5  # the largest |z|. A Gaussian passes it once in 150,000 draws
FINENESS = 1.0  # of the cells, where the memory is long. Finer ones move the evidence by about 0.1
LONGEST_SILENCE = 100_000  # steps. By then, more silence no longer changes the filter


class Chain(NamedTuple):
    """Each array has an entry for each cell."""

    mu: Array
    stationary: Array  # the chance of the cell, long after any start
    up: Array  # the chance of moving up from it
    down: Array


def cell_size(memory: float) -> float:
    """In z. It changes smoothly with the memory, so that the evidence does.

    The first term lets a move of one cell be enough for a step. The second follows the width of
    the posterior, which narrows as the memory grows.
    """
    return float(np.sqrt(3 / memory + FINENESS / np.sqrt(memory)))


def chain_for(
    sigma: float, memory: float, mu_c: float, switching: bool, count: int | None = None
) -> Chain:
    """The chain for these parameters. A Gaussian one may be given its `count` of cells."""
    if switching:
        return _switching_chain(sigma, memory, mu_c)
    cell = cell_size(memory)
    enough = 4 * int(REACH / cell / 2 + 1.25)  # the processor takes cells four at a time
    return _gaussian_chain(sigma, memory, mu_c, cell, count or enough)


def _switching_chain(sigma: float, memory: float, mu_c: float) -> Chain:
    """z is −1 or 1. This telegraph process has the same mean, variance and memory."""
    switch = -np.expm1(-1 / memory) / 2
    mu = mu_c * np.exp([-sigma, sigma])
    up = np.array([switch, 0.0])
    down = np.array([0.0, switch])
    return Chain(mu, stationary=np.full(2, 0.5), up=up, down=down)


@compiled
def _gaussian_chain(sigma: float, memory: float, mu_c: float, cell: float, count: int) -> Chain:
    """z is standard normal, on `count` cells of this size."""
    mu, weights = np.empty(count), np.empty(count)
    for c in range(count):
        # A shock can reach the top cell. If that cell moved with the cell size, it would put
        # false peaks into the evidence.
        z = REACH - cell * (count - 1 - c)
        mu[c] = mu_c * np.exp(sigma * z)
        # The bell is tapered to zero at the lower reach, so the number of cells does not matter.
        taper = max(1 - np.exp((min(z, 0.0) ** 2 - REACH**2) / 2), 0.0)
        weights[c] = np.exp(-(z**2) / 2) * taper**2 + FLOOR
    stationary = weights / weights.sum()

    # Barker's rule shares out the moves between two neighbours so that the bell stays as it is.
    # A step then has the variance 2/memory. The factor with cell² corrects for a coarse grid.
    moving = 2 * (1 + cell**2 / 4) * -np.expm1(-1 / memory) / cell**2
    up, down = np.zeros(count), np.zeros(count)
    for c in range(count - 1):
        both = stationary[c] + stationary[c + 1]
        up[c] = moving * stationary[c + 1] / both
        down[c + 1] = moving * stationary[c] / both
    return Chain(mu, stationary, up, down)


@inlined
def next_step(mu: float, reversion: Array, rng: np.random.Generator) -> tuple[float, float]:
    """The model run forward, with the values of a `Reversion`. Returns a rate, and its duration."""
    sigma, memory, mu_c, step, switching = reversion
    kept = np.exp(-step / memory)
    z = np.log(mu / mu_c) / sigma
    if switching:
        z = np.sign(z) if rng.random() < (1 + kept) / 2 else -np.sign(z)
    else:
        z = kept * z + np.sqrt(1 - kept**2) * rng.standard_normal()
    return mu_c * np.exp(sigma * z), step


def step_of(time: Array, count: int) -> Whole:
    """The step that each time falls in. A time on an edge belongs to the step that ends there."""
    step_ends = np.ceil(time - EDGE).astype(np.int64)
    return np.asarray(np.clip(step_ends - 1, 0, count - 1))


@inlined
def _mix(source: Array, from_below: Array, stay: Array, from_above: Array, out: Array) -> None:
    """Multiply by a tridiagonal matrix."""
    for c in range(len(out) - 2):
        neighbours = from_below[c + 1] * source[c] + from_above[c + 1] * source[c + 2]
        out[c + 1] = stay[c + 1] * source[c + 1] + neighbours + FLOOR
    out[0] = stay[0] * source[0] + from_above[0] * source[1] + FLOOR
    out[-1] = stay[-1] * source[-1] + from_below[-1] * source[-2] + FLOOR


@compiled
def _arrivals(chain: Chain) -> tuple[Array, Array, Array]:
    """For each cell, the chances of arriving from below, of staying, and of arriving from above."""
    count = len(chain.mu)
    from_below, stay, from_above = np.zeros(count), np.empty(count), np.zeros(count)
    for c in range(count):
        stay[c] = 1 - chain.up[c] - chain.down[c]
    for c in range(count - 1):
        from_below[c + 1] = chain.up[c]
        from_above[c] = chain.down[c + 1]
    return from_below, stay, from_above


class Sweep(NamedTuple):
    """What the two passes find."""

    lowest: Array  # for each step: the lowest rate among the cells that were used
    step_totals: Array  # the product of these, and of the next, is the evidence
    event_totals: Array
    expected: Array  # for each step: the mean of μ, given the earlier steps
    mean: Array  # for each step: the mean of μ, given all the events
    inverse: Array  # for each event: the mean of 1/λ, given all the events
    slopes: Chain  # the derivative of the log evidence by each entry of the chain


@compiled
def _part(chain: Chain, block: Block) -> Chain:
    """The part of the chain that this block uses."""
    mu, stationary, up, down = chain
    cells = slice(block.low, block.low + block.future.shape[1])
    return Chain(mu[cells], stationary[cells], up[cells], down[cells])


@compiled
def _forward(chain: Chain, firsts: Whole, K: Array, block: Block, out: Sweep) -> None:
    """Fill in the predictions. Each row of `future` is left with the likelihood of its step.

    The events of step s are those from `firsts[s]` up to `firsts[s + 1]`. Each factor of the
    likelihood is divided by its own mean, so that nothing overflows.
    """
    chain = _part(chain, block)
    mu = chain.mu
    from_below, stay, from_above = _arrivals(chain)
    survival = np.exp(mu[0] - mu)  # counted from the lowest rate's, which the caller puts back
    filtered = np.empty(len(mu))
    step_totals, event_totals, expected = out.step_totals, out.event_totals, out.expected
    first, _, predictions, likelihoods = block
    out.lowest[first : first + len(likelihoods)] = mu[0]
    for row in range(len(likelihoods)):
        s, predicted, likelihood = first + row, predictions[row], likelihoods[row]
        total = mean = mass = 0.0
        for c in range(len(mu)):
            likelihood[c] = survival[c]
            total += predicted[c] * survival[c]
            mean += predicted[c] * mu[c]
            mass += predicted[c]  # under 1 if cells were left out
        step_totals[s], expected[s] = total, mean / mass
        for i in range(firsts[s], firsts[s + 1]):
            scale, total, excitation = 1 / total, 0.0, K[i]
            for c in range(len(mu)):
                likelihood[c] *= (mu[c] + excitation) * scale
                total += predicted[c] * likelihood[c]
            event_totals[i] = total
        scale = 1 / total
        for c in range(len(mu)):
            likelihood[c] *= scale
            filtered[c] = predicted[c] * likelihood[c]
        _mix(filtered, from_below, stay, from_above, predictions[row + 1])


@compiled
def _backward(
    chain: Chain, firsts: Whole, K: Array, block: Block, future: Array, out: Sweep
) -> None:
    """Turn each row's likelihood into that of all later steps too, and add up the slopes."""
    chain = _part(chain, block)
    mu, _, up, down = chain
    _, stay, _ = _arrivals(chain)
    by_mu, by_stationary, by_up, by_down = _part(out.slopes, block)
    means, inverses = out.mean, out.inverse
    later, posterior = np.empty(len(mu)), np.empty(len(mu))
    first, _, predictions, likelihoods = block
    for row in range(len(likelihoods) - 1, -1, -1):
        s, predicted, likelihood = first + row, predictions[row], likelihoods[row]
        _mix(future, down, stay, up, later)
        for c in range(len(mu) - 1):
            rise = future[c + 1] - future[c]
            by_up[c] += predicted[c] * likelihood[c] * rise
            by_down[c + 1] -= predicted[c + 1] * likelihood[c + 1] * rise
        mean = 0.0
        for c in range(len(mu)):
            likelihood[c] *= later[c]
            posterior[c] = predicted[c] * likelihood[c]
            by_mu[c] -= posterior[c]
            mean += posterior[c] * mu[c]
        means[s] = mean
        for i in range(firsts[s], firsts[s + 1]):
            inverse, excitation = 0.0, K[i]
            for c in range(len(mu)):
                share = posterior[c] / (mu[c] + excitation)
                by_mu[c] += share
                inverse += share
            inverses[i] = inverse
        future = likelihood
    if first == 0:
        for c in range(len(mu)):
            by_stationary[c] = future[c]


def passes(chain: Chain, firsts: Whole, K: Array, ranges: Whole) -> tuple[Sweep, Iterator[Block]]:
    """Both passes. The sweep is complete once all blocks are taken."""
    steps, cells = len(firsts) - 1, len(chain.mu)
    lowest, step_totals, expected, mean = np.empty((4, steps))
    # Entry 0 of an array over events stands for no event.
    event_totals = np.ones(firsts[-1])
    inverse = np.zeros(firsts[-1])
    slopes = Chain(*np.zeros((4, cells)))
    out = Sweep(lowest, step_totals, event_totals, expected, mean, inverse, slopes)
    blocks = run_passes(
        steps,
        ranges,
        prior=chain.stationary,
        arrivals=np.full(cells, FLOOR),
        forward=lambda block: _forward(chain, firsts, K, block, out),
        backward=lambda block, future: _backward(chain, firsts, K, block, future, out),
    )
    return out, blocks


@compiled
def run_filter(
    chain: Chain, posterior: Array, now: float, gaps: Array, K: Array, levels: Array
) -> tuple[Array, Array, Array]:
    """The forward pass again, but from event to event. It updates `posterior` from the time `now`.

    Gap i ends in an event with the excitation `K[i + 1]`, if K has that entry. Returns minus the
    log of the chance that the background leaves each gap empty, the predicted λ at each event, and
    rows of the mean and the quantiles of μ after each event.
    """
    mu, count = chain.mu, len(K) - 1
    hazards, intensities = np.empty(len(gaps)), np.empty(count)
    rows = np.empty((1 + len(levels), count))
    for i in range(len(gaps)):
        hazards[i] = _pass_silence(chain, posterior, now, now + gaps[i])
        now += gaps[i]
        if i < count:
            intensities[i] = dot(posterior, mu) + K[i + 1]
            for c in range(len(mu)):
                posterior[c] *= (mu[c] + K[i + 1]) / intensities[i]
            rows[0, i] = dot(posterior, mu)
            for k in range(len(levels)):
                rows[1 + k, i] = quantile(mu, posterior, levels[k])
    return hazards, intensities, rows


@compiled
def _pass_silence(chain: Chain, posterior: Array, now: float, end: float) -> float:
    """Update `posterior` for a time with no event. Returns minus the log of its chance."""
    mu = chain.mu
    from_below, stay, from_above = _arrivals(chain)
    spare, weights = np.empty(len(mu)), np.empty(len(mu))
    edge = max(np.ceil(now - EDGE), 1.0)  # where the present step ends
    hazard = latest = 0.0
    for _ in range(LONGEST_SILENCE):
        is_last = end <= edge + EDGE
        length = (end if is_last else edge) - now
        total, _ = weigh(mu, posterior, length, 0.0, 0.0, spare, weights)
        latest = mu[0] * length - np.log(total)
        hazard += latest
        for c in range(len(mu)):
            weights[c] /= total
            posterior[c] = weights[c]
        if is_last:
            return float(hazard)
        _mix(weights, from_below, stay, from_above, posterior)
        now = edge
        edge += 1
    return float(hazard + latest * (end - now))
