"""A kernel with known values, g(s) = Σ_j α_j β_j exp(−β_j s), summed over past events in O(n).

Omori's law, g(s) = K (s + c)^−p, which is not in the paper, takes the same form:

    (s + c)^−p = ∫ β^p e^(−βc) e^(−βs) d(log β) / Γ(p)

The trapezoid rule turns that into a sum, so the O(n) recursion still serves.
"""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from ...events import Events
from ...events.clock import inside
from ...numerics import Array, compiled, exp
from ..timeline import gaps_of

STEP = 0.5  # in log β. The sum is then right to 10⁻⁵ for p up to 3, and 10⁻⁴ up to 5


class Law(NamedTuple):
    """A power law whose values are all known."""

    K: float
    c: float
    p: float

    def area(self, until: float = np.inf) -> float:
        """The integral of g from 0 to `until`."""
        K, c, p = self
        if K == 0:
            return 0.0
        span = float(np.log1p(until / c))
        return float(K * c ** (1 - p) * (np.expm1((1 - p) * span) / (1 - p) if p != 1 else span))

    def exponentials(self, longest: float) -> tuple[Array, Array]:
        """The α and β, fastest first, that add up to this law at any lag up to `longest`."""
        K, c, p = self
        beta = decay_rates(max(longest, c), c)
        alpha = K * STEP / math.gamma(p) * heights_at(beta, c, p) / beta
        return alpha[::-1].copy(), beta[::-1].copy()


def decay_rates(longest: float, c: float) -> Array:
    """From a β that hardly decays in the longest lag, to one that e^(−βc) removes."""
    return np.asarray(np.exp(np.arange(np.log(1e-3 / longest), np.log(40 / c), STEP)))


def heights_at(beta: Array, c: float, p: float) -> Array:
    """Each exponential's height at s = 0, apart from a common factor."""
    heights = beta**p * np.exp(-beta * c)
    heights[0] /= -np.expm1(-p * STEP)  # the slowest stands for all slower ones: a geometric sum
    return np.asarray(heights)


@compiled
def unit_response(
    gaps: Array, weights: Array, beta: float, level: Array, slope: Array, second: Array
) -> tuple[float, float, float]:
    """Fill in the excitation that one exponential with α = 1 gives at each event.

    `slope` and `second` get its first and second derivatives by log β. Returns the integral of the
    excitation over the window, and the same two derivatives of that. In the paper, every event
    has a weight of 1.
    """
    n = len(gaps) - 1
    for i in range(n + 1):
        level[i] = exp(-beta * gaps[i])  # parked here: a loop of its own is vectorised
    level[0] = slope[0] = second[0] = 0.0
    # Sums over earlier events of e^−x, x e^−x and x² e^−x, where x is β times the event's age.
    a = b = c = whole = 0.0
    for i in range(1, n + 1):
        decay, x = level[i], beta * gaps[i]
        level[i] = beta * a
        slope[i] = beta * (a - b)
        second[i] = beta * (a - 3 * b + c)
        whole += weights[i]
        a = decay * (a + weights[i])
        b = decay * b + x * a
        c = decay * c + x * (2 * b - x * a)
    return whole - a, b, b - c


class Triggering(NamedTuple):
    """The exponentials, fastest first, and the events that drive them. In the user's unit."""

    events: Events
    alpha: Array
    beta: Array
    law: Law | None = None  # if they add up to a power law
    gamma: float | None = None  # with marks, an event's weight is exp(γ (mark − least_mark))
    least_mark: float = 0.0
    others: Mapping[str, "Triggering"] = {}  # what other streams add

    @classmethod
    def of_law(cls, events: Events, law: Law) -> "Triggering":
        """A power law on these events."""
        return cls(events, *law.exponentials(events.duration), law)

    def lasting(self, longest: float) -> "Triggering":
        """The same kernel, for lags up to `longest`. A power law then takes other exponentials."""
        if not self.law:
            return self
        alpha, beta = self.law.exponentials(longest)
        return self._replace(alpha=alpha, beta=beta)

    def weights(self) -> Array:
        """How many times α each event triggers."""
        if self.gamma is None or self.events.marks is None:
            return np.ones(len(self.events))
        return np.exp(self.gamma * (self.events.marks - self.least_mark))

    @property
    def ratios(self) -> Array:
        """What the average event triggers through each exponential. Their sum is the ratio.

        A power law's tail may have no end, so it is counted for one window's length.
        """
        return self.within(self.events.duration if self.law else np.inf)

    def within(self, lag: float) -> Array:
        """What the average event triggers through each exponential in this long."""
        weight = 1.0 if self.gamma is None else self.weights().mean()
        return np.asarray(-weight * self.alpha * np.expm1(-self.beta * lag))

    def memories(self) -> Iterator[tuple[float, float, Array]]:
        """Each α and β, with what is left of the past after event i: Σ_{k ≤ i} w_k e^(−β age)."""
        gaps, weights = gaps_of(self.events), np.append(0.0, self.weights())
        level, slope, second = np.empty((3, len(gaps)))
        for alpha, beta in zip(self.alpha, self.beta, strict=True):
            unit_response(gaps, weights, beta, level, slope, second)
            yield alpha, beta, level / beta + weights

    def rate(self, elapsed: Array) -> Array:
        """K at any times since the window's start. An event does not excite its own instant."""
        last = np.searchsorted(self.events.elapsed, elapsed, side="left")
        age = elapsed - np.r_[0.0, self.events.elapsed][last]
        total = sum((other.rate(elapsed) for other in self.others.values()), np.zeros(age.shape))
        for alpha, beta, memory in self.memories():
            total += alpha * beta * memory[last] * np.exp(-beta * age)
        return np.where(inside(self.events.unobserved, elapsed), 0.0, total)

    def integrals(self, over: Events | None = None) -> Array:
        """The integral of K over each gap Δ_0 .. Δ_n between events, leaving out the pauses."""
        own = np.append(0.0, self.events.elapsed)
        over = self.events if over is None else over
        # Cut the gaps into pieces that hold no exciting event and no end of a pause.
        cuts = np.append(over.unobserved, [] if over is self.events else over.elapsed)
        starts, last, gap = own, np.arange(len(own)), np.arange(len(own))
        if len(cuts) or over is not self.events:
            starts = np.union1d(own, cuts)
            last = np.searchsorted(own, starts, side="right") - 1
            gap = np.searchsorted(over.elapsed, starts, side="right")
        widths = np.diff(starts, append=over.duration)
        age = starts - own[last]
        pieces = 0 * starts
        widths[inside(over.unobserved, starts + widths / 2)] = 0.0
        for alpha, beta, memory in self.memories():
            pieces -= alpha * memory[last] * np.exp(-beta * age) * np.expm1(-beta * widths)
        total: Array = np.bincount(gap, pieces, len(over) + 1).astype(float)
        return sum((other.integrals(over) for other in self.others.values()), total)
