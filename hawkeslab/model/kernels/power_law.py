"""`PowerLaw`: fitting Omori's law, with θ = (ratio, log c, p). It is not in the paper."""

from dataclasses import dataclass
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from ...events import Events, kernel_parameters, positive
from ...numerics import Array, Bounds, compiled, delta_method, dot, exp
from ..timeline import Timeline
from . import Components, KernelTerm, Response
from .exponential import MAX_ALPHA, Drive
from .triggering import STEP, Law, Triggering, decay_rates, heights_at

LEAST_P, MOST_P, USUAL_P = 0.2, 5.0, 1.4


@dataclass(frozen=True)
class PowerLaw:
    """The kernel K (s + c)^−p, where s is the time since the event.

    A fit estimates K, and c and p unless they are given. A simulation needs all three.

    Parameters
    ----------
    K : float, optional
        Its size.
    c : float, optional
        The lag below which it is nearly flat.
    p : float, optional
        Its exponent, from 0.2 to 5.
    """

    K: float | None = None
    c: float | None = None
    p: float | None = None

    def __post_init__(self) -> None:
        for name, value in (("K", self.K or None), ("c", self.c), ("p", self.p)):
            if value is not None:
                positive(name, value)
        if self.p is not None and not LEAST_P <= self.p <= MOST_P:
            raise ValueError(f"p is {self.p}. Give an exponent from {LEAST_P} to {MOST_P:g}.")

    def law(self) -> Law:
        """The three values, which must all have been given."""
        if self.K is None or self.c is None or self.p is None:
            raise ValueError("This needs all three values, as in PowerLaw(K=0.05, c=0.01, p=1.2).")
        return Law(self.K, self.c, self.p)

    def __call__(self, s: ArrayLike) -> Array:
        """The rate that an event adds, a time s after it."""
        K, c, p = self.law()
        age = np.asarray(s, dtype=float)
        return np.where(age < 0, 0.0, K * (np.abs(age) + c) ** -p)

    def area(self, until: float = np.inf) -> float:
        """How many events one event triggers in this long. Infinite, with no end and p ≤ 1.

        Parameters
        ----------
        until : float, optional
            The longest lag to count.

        Returns
        -------
        float
        """
        return self.law().area(until)

    def term(self, timeline: Timeline, max_timescale: float | None) -> KernelTerm:
        if max_timescale is not None:
            raise ValueError("A power law has no longest time scale. Leave max_timescale out.")
        if self.K is not None:
            raise ValueError("A fit always estimates K. Give hl.PowerLaw(), or only c= and p=.")
        return PowerLawTerm(timeline, self)


class PowerLawTerm(KernelTerm):
    """See `KernelTerm` for what each method does."""

    most, extras = 1, 1

    def __init__(self, timeline: Timeline, law: PowerLaw) -> None:
        self.timeline = timeline
        self.drive = Drive(timeline)
        gap = timeline.mean_gap
        self.window = timeline.events.duration / gap
        if law.c and not 1e-15 < law.c / timeline.events.duration <= 1:
            raise ValueError(f"c is {law.c:g}. Give it in the events' unit, and within the window.")
        c = [law.c / gap] * 2 if law.c else [self.drive.closest / 10, self.window]
        p = [law.p] * 2 if law.p else [LEAST_P, MOST_P]
        lower, upper = np.array([[0, MAX_ALPHA], np.log(c), p]).T.copy()
        self._bounds = Bounds(lower, upper, np.array([0.25, 1.0, 0.3]))

    def bounds(self, theta: Array) -> Bounds:
        return Bounds(*(entries[: len(theta)] for entries in self._bounds))

    def _shapes(self, c: float, p: float) -> tuple[Array, Array]:
        """Each β, and rows of the exponentials' heights for a ratio of 1.

        Below the heights are their derivatives: by log c, p, (log c)², log c and p, and p².
        """
        beta = decay_rates(self.window, c)
        areas = -np.expm1(-beta * self.window) / beta
        heights = heights_at(beta, c, p)
        heights /= heights @ areas

        def centred(slope: Array) -> Array:  # the area stays 1, so what all gain cancels
            return np.asarray(slope - (heights * areas) @ slope)

        tail = np.append(STEP / np.expm1(p * STEP), np.zeros(len(beta) - 1))
        by_c, by_p = centred(-beta * c), centred(np.log(beta) - tail)
        second = by_c**2 - beta * c, by_c * by_p, by_p**2 + tail * (tail + STEP)
        return beta, heights * np.array([np.ones(len(beta)), by_c, by_p, *map(centred, second)])

    def response(self, theta: Array, weights: Array | None = None) -> Response:
        drive, size = self.drive, len(theta)
        if not size:
            K = drive.at_events(np.zeros(len(drive.gaps)))
            return Response(0.0, K, np.empty((0, len(K))), theta, theta, np.empty((0, 0, 0)))
        ratio = theta[0]
        beta, shapes = self._shapes(np.exp(theta[1]), theta[2])
        rows, spent = _mix(drive.gaps, drive.weights(weights), drive.signs, beta, shapes)
        rows = drive.at_events(rows)
        areas = shapes @ (spent / beta)
        K_hessian = np.zeros((3, 3, 6))
        for k, j, row, factor in (0, 1, 1, 1), (0, 2, 2, 1), (1, 1, 3, ratio), (1, 2, 4, ratio):
            K_hessian[k, j, row] = K_hessian[j, k, row] = factor
        K_hessian[2, 2, 5], scale = ratio, np.array([1, ratio, ratio])
        return Response(float(ratio * areas[0]), ratio * rows[0], rows, areas, scale, K_hessian)

    def components(self, theta: Array) -> Components:
        # The time scale is that of an exponential which takes as long to do 90% of its work.
        c, q = np.exp(theta[1:2]), np.where(theta[2:] == 1, 1e-9, 1 - theta[2:])
        nearly_done = c * np.expm1(np.log1p(0.9 * np.expm1(q * np.log1p(self.window / c))) / q)
        return Components(theta[:1], np.log(np.log(10) / nearly_done))

    def grown(self, theta: Array, ratio: float, log_rate: float) -> Array:
        return np.array([ratio, -log_rate - 1, USUAL_P])

    def trials(self, theta: Array) -> list[Array]:
        return [] if len(theta) else [self.grown(theta, 0.0, rate) for rate in range(-4, 8, 2)]

    def resume(self, earlier: Triggering, size: int) -> Array:
        ratios, gap = earlier.ratios, self.timeline.mean_gap
        if not size:
            return np.empty(0)
        if earlier.law:
            return np.array([ratios.sum(), np.log(earlier.law.c / gap), earlier.law.p])
        fastest = np.log(earlier.beta[ratios > 0].max(initial=1 / gap) * gap)
        return self.grown(np.empty(0), ratios.sum(), fastest)

    def in_use(self, theta: Array) -> Array:
        return np.append(np.ones(len(theta[:1])), np.repeat(theta[:1] > 0, 2))

    def _law(self, theta: Array) -> Law:
        c = float(np.exp(theta[1]) * self.timeline.mean_gap)
        p = float(np.clip(theta[2], LEAST_P, MOST_P))
        area = Law(1, c, p).area(self.timeline.events.duration)
        return Law(float(max(theta[0], 0) / area), c, p)

    def triggering(self, theta: Array) -> Triggering:
        if not len(theta):
            return Triggering(self.timeline.events, np.empty(0), np.empty(0))
        return Triggering.of_law(self.timeline.events, self._law(theta))

    def errors(self, theta: Array, covariance: Array) -> dict[str, Array]:
        errors = np.sqrt(np.diag(covariance))
        if not len(theta):
            return {"branching_ratio": errors.sum()}
        (K,) = np.sqrt(delta_method(lambda at: np.array([self._law(at).K]), theta, covariance))[0]
        c = np.exp(theta[1]) * self.timeline.mean_gap * errors[1]
        return {"K": K, "c": c, "p": errors[2], "branching_ratio": errors[0]}


@compiled
def _mix(
    gaps: Array, weights: Array, signs: Array, beta: Array, shapes: Array
) -> tuple[Array, Array]:
    """Run all the exponentials side by side, and add them up by each row of `shapes`.

    Also returns how much of the events' weight each exponential spends while it is observed.
    """
    rows = np.empty((len(shapes), len(gaps)))
    left = np.zeros(len(beta))
    spent = np.zeros(len(beta))
    for i in range(len(gaps)):
        for r in range(len(shapes)):
            rows[r, i] = dot(shapes[r], left)
        if signs[i]:
            for j in range(len(beta)):
                spent[j] -= signs[i] * left[j]
        weight, gap = weights[i], gaps[i]
        for j in range(len(beta)):
            left[j] = (left[j] + weight) * exp(-beta[j] * gap)
            spent[j] += weight
    for j in range(len(beta)):
        spent[j] -= left[j]
    return rows, spent


def given_triggering(
    events: Events,
    alpha: ArrayLike | None,
    beta: ArrayLike | None,
    kernel: PowerLaw | None,
    gamma: float | None,
) -> Triggering:
    """Exponentials or a power law on these events, with marks if there is a γ."""
    if kernel is None and alpha is not None and beta is not None:
        if np.size(alpha) == np.size(beta) == 0:  # as in a fit without triggering
            alpha, beta = 0, 1
        found = Triggering(events, *kernel_parameters(alpha, beta))
    elif isinstance(kernel, PowerLaw) and alpha is None and beta is None:
        found = Triggering.of_law(events, kernel.law())
    else:
        raise ValueError("Give either alpha and beta, or kernel=hl.PowerLaw(K=..., c=..., p=...).")
    if gamma is None:
        return found
    if events.marks is None:
        raise ValueError("gamma weighs events by their marks, and there are none. Give marks= too.")
    if not (isinstance(gamma, Real) and abs(float(gamma)) * np.ptp(events.marks) < 200):
        raise ValueError(
            f"gamma is {gamma!r}. Give a number that is under 200 when multiplied by the marks' "
            f"range, which is {np.ptp(events.marks):.4g}."
        )
    return found._replace(gamma=float(gamma), least_mark=float(events.marks.min()))
