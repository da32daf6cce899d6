"""Simulation by thinning: propose events at a rate that is too high, then reject the excess.

The intensity is μ + K, and each part is thinned under its own bound. K only falls between events,
so its present value bounds it. μ may rise or jump, so it needs a bound over the whole window.

Marks, power laws and several streams are drawn by generations instead. Each event has a Poisson
number of children through each exponential, and each child is a parent in turn. Only children that
fall within the window are drawn, so a power law's endless tail is no harm.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from ..events import MAX_EVENTS, Events, checked_window, kernel_parameters, positive
from ..events.checks import checked_marks, checked_names
from ..numerics import Array, Seed, Whole, compiled, inlined
from .kernels.power_law import PowerLaw, given_triggering
from .kernels.triggering import Triggering

Rate: TypeAlias = float | Callable[[Any], Any]

MAX_PROPOSALS = 200_000_000
BATCH = 1_000_000  # proposals held in memory at once


@dataclass(frozen=True, kw_only=True)
class UShape:
    """A background that is a parabola in time. Call it with times to get its rates.

    Parameters
    ----------
    window : (float, float), optional
        The start and the end.
    middle, edge : float, optional
        The rate at the window's centre, and at both of its ends.
    """

    window: tuple[float, float] = (0, 22200)
    middle: float = 0.02
    edge: float = 0.12

    def __call__(self, t: ArrayLike) -> Array:
        start, end = self.window
        position = (np.asarray(t, dtype=float) - (start + end) / 2) * (2 / (end - start))
        return np.asarray(self.middle + (self.edge - self.middle) * position**2)

    def bound(self, start: float, end: float) -> float:
        """A rate that is never exceeded from `start` to `end`."""
        return max(self.middle, *self([start, end]).tolist())


@dataclass(frozen=True, kw_only=True)
class NewsShock:
    """A background that jumps, and then fades back. Call it with times to get its rates.

    Parameters
    ----------
    time : float, optional
        When it jumps.
    base, height : float, optional
        The rate before, and how much the jump adds to it.
    decay : float, optional
        The time scale on which that fades.
    """

    time: float = 11100
    base: float = 0.03
    height: float = 1.0
    decay: float = 400

    def __post_init__(self) -> None:
        positive("decay", self.decay)

    def __call__(self, t: ArrayLike) -> Array:
        age = np.asarray(t, dtype=float) - self.time
        return np.asarray(self.base + self.height * (age >= 0) * np.exp(-np.abs(age) / self.decay))

    def bound(self, start: float, end: float) -> float:
        """A rate that is never exceeded from `start` to `end`."""
        return self.base + max(self.height, 0)


def simulate(
    mu: Rate,
    alpha: ArrayLike | None = None,
    beta: ArrayLike | None = None,
    window: tuple[float, float] | None = None,
    *,
    seed: Seed = None,
    bound: float | None = None,
    unit: str = "",
    kernel: PowerLaw | None = None,
    marks: ArrayLike | None = None,
    gamma: float | None = None,
) -> Events:
    """Draw a Hawkes process that starts with no history.

    Parameters
    ----------
    mu : float or callable
        The background rate: a number, or a function of time.
    alpha : float or array of M, optional
        Each exponential's area: the mean number of events that one event triggers through it.
    beta : float or array of M, optional
        Each exponential's decay rate.
    window : (float, float), optional
        The start and the end.
    seed : int or numpy.random.Generator, optional
        The source of randomness. The same seed gives the same result.
    bound : float, optional
        A number that `mu` never exceeds. By default it is read from 10,001 even samples, so give it
        if `mu` has narrower spikes. A bound found to be too low is an error.
    unit : str, optional
        The name of the time unit, for axes and summaries.
    kernel : PowerLaw, optional
        A `PowerLaw` with its values, in place of alpha and beta.
    marks, gamma : array, float, optional
        Each event draws one of these marks, and its kernel is multiplied by exp(gamma (its mark −
        the smallest)).

    Returns
    -------
    Events
        Possibly none.

    Examples
    --------
    >>> events = hl.simulate(mu=1, alpha=0.5, beta=2, window=(0, 5000), seed=1)
    >>> round(len(events) / 5000)  # μ / (1 − α)
    2
    """
    start, end = _numeric_window(window)
    pool = None if marks is None else checked_marks(marks)
    like = Events.unchecked(np.zeros(0 if pool is None else len(pool)), (start, end), unit, pool)
    triggering = given_triggering(like, alpha, beta, kernel, gamma)
    rng = np.random.default_rng(seed)
    return descend(_immigrants(mu, start, end, bound, rng), triggering, rng)


def simulate_streams(
    mu: Mapping[str, Rate],
    alpha: ArrayLike,
    beta: ArrayLike,
    window: tuple[float, float],
    *,
    seed: Seed = None,
    unit: str = "",
) -> dict[str, Events]:
    """Draw streams that excite each other.

    Parameters
    ----------
    mu : dict
        Each stream's name, and its background rate.
    alpha : array of shape (streams, streams)
        A matrix. Row i, column j is how many events in stream i each one in stream j triggers.
    beta : float or array like alpha
        The decay rate of every link, or a matrix of them.
    window : (float, float)
        The start and the end.
    seed : int or numpy.random.Generator, optional
        The source of randomness. The same seed gives the same result.
    unit : str, optional
        The name of the time unit, for axes and summaries.

    Returns
    -------
    dict of Events
        By the names in `mu`.
    """
    size = checked_names(mu, "mu", '{"buys": 0.1, "sells": 0.1}')
    a, b = (_matrix(name, value, list(mu)) for name, value in (("alpha", alpha), ("beta", beta)))
    if a.shape != (size, size) or b.shape not in ((), a.shape):
        raise ValueError(
            f"alpha has shape {a.shape} and beta {b.shape}. For {size} streams give alpha as a "
            f"{size} by {size} matrix, and beta as one too or as a number."
        )
    b = np.broadcast_to(b, a.shape)
    links = [Link(j, i, *kernel_parameters(a[i, j], b[i, j])) for i, j in np.ndindex(a.shape)]
    start, end = _numeric_window(window)
    rng = np.random.default_rng(seed)
    immigrants = [_immigrants(rate, start, end, None, rng) for rate in mu.values()]
    found = generations(immigrants, links, end - start, rng, np.ones(1))
    pairs = zip(mu, found, strict=True)
    return {name: Events.unchecked(times, (start, end), unit) for name, (times, _) in pairs}


def _matrix(name: str, value: Any, streams: list[str]) -> Array:
    if hasattr(value, "columns") and set(value.columns) == set(value.index) == set(streams):
        value = value.loc[streams, streams]  # a DataFrame, such as a fit's matrix
    try:
        return np.array(value, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(f"{name} is {value!r:.80}. Give numbers, in rows of one length.") from None


def _numeric_window(window: Any) -> tuple[float, float]:
    edges = np.array(checked_window(window)) if window is not None else np.empty(0, "M8[s]")
    if edges.dtype.kind == "M":
        raise ValueError("The window of a simulation must be two numbers, such as (0, 22200).")
    return float(edges[0]), float(edges[1])


def descend(
    immigrants: Array, triggering: Triggering, rng: Generator, opening: bool = False
) -> Events:
    """The immigrants (sorted times since the window's start) and all their descendants.

    Window, unit and marks come from `triggering.events`. Other streams' events are taken as given.
    opening: the first immigrant is the first of those events, and keeps its mark.
    """
    like, alpha, beta = triggering[:3]
    if triggering.law or triggering.others or like.marks is not None:
        parts = [triggering, *triggering.others.values()]
        given = [immigrants, *(part.events.elapsed for part in parts[1:])]
        links = [Link(k, 0, part.alpha, part.beta) for k, part in enumerate(parts)]
        weights = np.ones(1) if like.marks is None else triggering.weights()
        first = 0 if opening else None
        times, draws = generations(given, links, like.duration, rng, weights, first)[0]
        marks = None if like.marks is None else like.marks[draws]
        return Events.unchecked(times, like.window, like.unit, marks)
    times = _add_offspring(immigrants, alpha, beta, like.duration, MAX_EVENTS, rng)
    if len(times) > MAX_EVENTS:
        cause = "is explosive" if alpha.sum() >= 1 else "is too long"
        raise ValueError(
            f"The simulation {cause}: it passed the limit of {MAX_EVENTS:,} events at time "
            f"{like.window[0] + times[-1]:.6g}, with a branching ratio of {alpha.sum():.3g}. Lower "
            "alpha (its sum should be under 1) or mu, or shorten the window."
        )
    return Events.unchecked(times, like.window, like.unit)


def rates_at(mu: Rate, t: Array) -> Array:
    """Evaluate a background, be it a number, a NumPy function or a function of one number."""
    if not callable(mu):
        return np.full(t.shape, 0.0 if np.isscalar(mu) and mu == 0 else positive("mu", mu))
    try:
        values = np.asarray(mu(t), dtype=float).reshape(t.shape)
    except (TypeError, ValueError):
        values = np.array([mu(time) for time in t.tolist()], dtype=float).reshape(t.shape)
    if len(t) and not 0 <= values.min() <= values.max() < np.inf:
        i = np.argmin((values >= 0) & (values < np.inf))
        raise ValueError(f"mu is {values[i]} at t = {t[i]:.6g}. Give a finite rate of 0 or more.")
    return values


def _immigrants(mu: Rate, start: float, end: float, bound: float | None, rng: Generator) -> Array:
    """The events of the background alone, as sorted times since the start."""
    bound = _find_bound(mu, start, end, bound)
    proposals = bound * (end - start)
    if proposals > MAX_PROPOSALS:
        raise ValueError(
            f"A rate of up to {bound:.3g} over this window needs {proposals:.3g} proposals, past "
            f"the limit of {MAX_PROPOSALS:,}. Lower mu or bound, or shorten the window."
        )
    kept, count = [np.empty(0)], int(rng.poisson(proposals))
    for done in range(0, count, BATCH):
        elapsed = (end - start) * rng.random(min(BATCH, count - done))
        rates = rates_at(mu, start + elapsed)
        _check_bound(start + elapsed, rates, bound)
        kept.append(elapsed[bound * rng.random(len(elapsed)) < rates])
        if sum(map(len, kept)) > MAX_EVENTS:
            raise ValueError(
                f"The background alone gives over {MAX_EVENTS:,} events, which is the limit. "
                "Lower mu, or shorten the window."
            )
    return np.sort(np.concatenate(kept))


def _find_bound(mu: Rate, start: float, end: float, given: float | None) -> float:
    own = getattr(mu, "bound", None)  # the ready-made backgrounds know theirs
    if given is None and callable(own) and 0 < (top := own(start, end)) < np.inf:
        return float(top)
    grid = np.linspace(start, end, 10_001 if callable(mu) else 2)
    rates = rates_at(mu, grid)
    if given is None:
        return float(rates.max()) * (1.25 if callable(mu) else 1)  # a peak may lie between samples
    _check_bound(grid, rates, positive("bound", given))
    return given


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
def _add_offspring(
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


class Link(NamedTuple):
    """The exponentials by which events in stream `source` trigger events in stream `target`."""

    source: int
    target: int
    alpha: Array
    beta: Array


def generations(
    immigrants: Sequence[Array],
    links: Sequence[Link],
    end: float,
    rng: Generator,
    weights: Array,
    opening: int | None = None,
) -> list[tuple[Array, Whole]]:
    """For each stream, its sorted times, and which of `weights` each event drew.

    opening: the draw of the very first immigrant, if that is known.
    """
    times = np.concatenate(immigrants)
    streams = np.repeat(np.arange(len(immigrants)), [len(group) for group in immigrants])
    found: list[tuple[Array, Whole, Whole]] = []
    count = float(len(times))
    while len(times) or not found:
        draws = rng.integers(len(weights), size=len(times))
        if opening is not None and not found:
            draws[0] = opening
        found.append((times, streams, draws))
        children, targets = [np.empty(0)], [0]
        for source, target, alphas, betas in links:
            parents = times[streams == source]
            fertility = weights[draws[streams == source]]
            for alpha, beta in zip(alphas, betas, strict=True):
                in_time = -np.expm1(-beta * (end - parents))
                expected = alpha * fertility * in_time
                if (count := count + expected.sum()) > MAX_EVENTS:
                    raise ValueError(
                        f"The simulation passed the limit of {MAX_EVENTS:,} events: it is "
                        "explosive, or too long. Lower the kernel or mu, or shorten the window."
                    )
                of = np.repeat(np.arange(len(parents)), rng.poisson(expected))
                delays = -np.log1p(-in_time[of] * rng.random(len(of))) / beta
                children.append(np.clip(parents[of] + delays, np.nextafter(parents[of], end), end))
                targets.append(target)
        times = np.concatenate(children)
        streams = np.repeat(targets, [len(group) for group in children])
    times, streams, draws = (np.concatenate(column) for column in zip(*found, strict=True))
    result = []
    for stream in range(len(immigrants)):
        # Twins that a float cannot tell apart count as one event.
        distinct, first = np.unique(times[streams == stream], return_index=True)
        result.append((distinct, draws[streams == stream][first]))
    return result
