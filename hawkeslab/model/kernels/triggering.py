"""A kernel with known values, g(s) = Σ_j α_j β_j exp(−β_j s), summed over past events in O(n)."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from ...events import Events
from ...events.clock import inside
from ...numerics import Array, Whole, compiled, exp
from ..timeline import ENDLESS_GAP, gaps_of
from .omori import Law

__all__ = ["MAX_LOG_WEIGHT", "Law", "Triggering", "unit_response"]

MAX_LOG_WEIGHT = 200  # A mark's weight must stay under e²⁰⁰, so that sums of weights stay finite.


class Triggering(NamedTuple):
    """A kernel with known values, and the events that drive it. All is in the user's unit.

    Attributes
    ----------
    events : Events
        The events that trigger others through this kernel.
    alpha, beta : ndarray
        The area and the decay rate of each exponential, fastest first.
    law : Law or None
        The power law that the exponentials add up to, if there is one.
    gamma : float or None
        With marks, each event's kernel is multiplied by exp(gamma (its mark − least_mark)).
    least_mark : float
        The mark whose weight is 1.
    others : dict of Triggering
        What the events of other streams add to the excitation, by the streams' names.
    """

    events: Events
    alpha: Array
    beta: Array
    law: Law | None = None
    gamma: float | None = None
    least_mark: float = 0.0
    others: Mapping[str, "Triggering"] = {}

    @classmethod
    def of_law(cls, events: Events, law: Law) -> "Triggering":
        """A power law on these events."""
        alpha, beta = law.exponentials(events.longest_lag)
        return cls(events, alpha, beta, law)

    def lasting(self, longest: float) -> "Triggering":
        """The same kernel, for lags up to `longest`. A power law then takes other exponentials."""
        if not self.law:
            return self
        alpha, beta = self.law.exponentials(longest)
        return self._replace(alpha=alpha, beta=beta)

    def weights(self) -> Array:
        """The factor on each event's kernel. It is 1 without marks."""
        if self.gamma is None or self.events.marks is None:
            return np.ones(len(self.events))
        return np.exp(self.gamma * (self.events.marks - self.least_mark))

    @property
    def ratios(self) -> Array:
        """What the average event triggers through each exponential. Their sum is the ratio.

        A power law's area may be infinite, so it is counted for one window's length.
        """
        if self.law:
            return self.within(self.events.longest_lag)
        return self.within(np.inf)

    def within(self, lag: float) -> Array:
        """What the average event triggers through each exponential, up to this lag."""
        mean_weight = 1.0 if self.gamma is None else self.weights().mean()
        share = -np.expm1(-self.beta * lag)
        return np.asarray(mean_weight * self.alpha * share)

    def memories(self) -> Iterator[tuple[float, float, Array]]:
        """Each α and β, with Σ_{k ≤ i} w_k exp(−β (t_i − t_k)) for i = 0..n. The w are weights."""
        gaps = gaps_of(self.events)
        last_gaps = np.searchsorted(self.events.elapsed, self.events.boundaries, side="right")
        gaps[last_gaps] = ENDLESS_GAP * self.events.duration
        weights = np.append(0.0, self.weights())
        level, slope, second = np.empty((3, len(gaps)))
        for alpha, beta in zip(self.alpha, self.beta, strict=True):
            unit_response(gaps, weights, beta, level, slope, second)
            yield alpha, beta, level / beta + weights

    def rate(self, elapsed: Array) -> Array:
        """K at any times since the window's start. An event does not excite its own instant."""
        last_event = np.searchsorted(self.events.elapsed, elapsed, side="left")
        last_time = np.append(0.0, self.events.elapsed)[last_event]
        in_one_record = self.events.record_at(elapsed) == self.events.record_at(last_time)
        age = np.where(in_one_record, elapsed - last_time, np.inf)

        total = np.zeros(age.shape)
        for other in self.others.values():
            total += other.rate(elapsed)
        for alpha, beta, memory in self.memories():
            total += alpha * beta * memory[last_event] * np.exp(-beta * age)
        is_paused = inside(self.events.unobserved, elapsed)
        return np.where(is_paused, 0.0, total)

    def integrals(self, over: Events | None = None) -> Array:
        """The integral of K over each gap Δ_0 .. Δ_n, leaving out the pauses.

        The gaps are those between the events `over`, which by default are the kernel's own.
        """
        if over is None:
            over = self.events
        pieces = _cut_into_pieces(self.events, over)
        areas = np.zeros(len(pieces.widths))
        for alpha, beta, memory in self.memories():
            remaining = alpha * memory[pieces.last_event] * np.exp(-beta * pieces.ages)
            share_spent = -np.expm1(-beta * pieces.widths)
            areas += remaining * share_spent

        total: Array = np.bincount(pieces.gap, areas, minlength=len(over) + 1).astype(float)
        for other in self.others.values():
            total += other.integrals(over)
        return total


class _Pieces(NamedTuple):
    """Stretches of the window in which the excitation only decays. Each has an entry here."""

    widths: Array  # A piece within a pause has a width of 0.
    last_event: Whole  # The last exciting event up to its start. 0 stands for none.
    ages: Array  # The time from that event to its start.
    gap: Whole  # The gap between excited events in which it lies.


def _cut_into_pieces(exciting: Events, excited: Events) -> _Pieces:
    """Cut the window at the events of both series, and at the ends of pauses and records."""
    exciting_times = np.append(0.0, exciting.elapsed)
    pauses = excited.unobserved
    cuts = np.append(pauses, excited.boundaries)
    if excited is exciting and not len(cuts):  # The pieces are the gaps, so we need not sort.
        starts = exciting_times
        last_event = gap = np.arange(len(starts))
    else:
        starts = np.union1d(exciting_times, np.append(cuts, excited.elapsed))
        last_event = np.searchsorted(exciting_times, starts, side="right") - 1
        gap = np.searchsorted(excited.elapsed, starts, side="right")

    widths = np.diff(starts, append=excited.duration)
    widths[inside(pauses, starts + widths / 2)] = 0.0
    last_times = exciting_times[last_event]
    own_record = np.searchsorted(excited.boundaries, starts, side="right")
    ages = np.where(own_record == excited.record_at(last_times), starts - last_times, np.inf)
    return _Pieces(widths, last_event, ages, gap)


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
        level[i] = exp(-beta * gaps[i])  # `level` holds the decays for now. This loop vectorises.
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
