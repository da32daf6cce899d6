"""`PowerLaw`: fitting Omori's law, with θ = (ratio, log c, p). It is not in the paper.

The ratio is the kernel's area over one window's length. `omori.py` writes the law as a sum of
exponentials.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...events import positive
from ...numerics import Array, Bounds, compiled, delta_method, dot, exp
from ..timeline import Timeline
from . import Components, KernelTerm, Response
from .breakpoints import breakpoints_of
from .exponential import LOG_RATE_SCALE, MAX_RATIO, RATIO_SCALE
from .omori import STEP, Law, decay_rates, heights_at
from .triggering import Triggering

LEAST_P = 0.2  # With a smaller exponent, the kernel is nearly flat.
MOST_P = 5.0  # With a larger exponent, the kernel is nearly one exponential.
FIRST_P = 1.4  # A search starts from this exponent, which is a common one.
P_SCALE = 0.3  # One large step of the search changes the exponent by this much.
LAG_OVER_LEAST_C = 10  # A c that is this many times below the shortest lag cannot be measured.
TRIAL_LOG_RATES = range(-4, 8, 2)  # The first trials have time scales from 55 to 0.002 mean gaps.
# A law's time scale is that of the exponential which takes as long to trigger 90% of its events.
# Penalties use the time scale, and so high a share lets them see a long tail.
SHARE_TRIGGERED = 0.9
TIME_SCALES_TO_SHARE = np.log(10)  # An exponential needs −log(1 − 0.9) time scales for that.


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
        if self.K:  # K = 0 is allowed, and means no triggering.
            positive("K", self.K)
        if self.c is not None:
            positive("c", self.c)
        if self.p is not None:
            positive("p", self.p)
            if not LEAST_P <= self.p <= MOST_P:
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

    most = 1
    extras = 1  # This is the exponent p.

    def __init__(self, timeline: Timeline, law: PowerLaw) -> None:
        self.timeline = timeline
        self.breakpoints = breakpoints_of(timeline)
        self.window = timeline.events.longest_lag / timeline.mean_gap  # Its length, in mean gaps.

        least_c, most_c = self._range_of_c(law.c)
        least_p, most_p = (law.p, law.p) if law.p else (LEAST_P, MOST_P)
        self._bounds = Bounds(
            lower=np.array([0.0, np.log(least_c), least_p]),
            upper=np.array([MAX_RATIO, np.log(most_c), most_p]),
            scale=np.array([RATIO_SCALE, LOG_RATE_SCALE, P_SCALE]),
        )

    def _range_of_c(self, given: float | None) -> tuple[float, float]:
        """The least and the most that c may be, in mean gaps. A given c is held fixed."""
        if given is None:
            return self.breakpoints.shortest_lag / LAG_OVER_LEAST_C, self.window
        if not 1e-15 < given / self.timeline.events.longest_lag <= 1:
            raise ValueError(f"c is {given:g}. Give it in the events' unit, and within the window.")
        c = given / self.timeline.mean_gap
        return c, c

    def bounds(self, theta: Array) -> Bounds:
        if not len(theta):
            return Bounds(np.empty(0), np.empty(0), np.empty(0))
        return self._bounds

    def response(self, theta: Array, weights: Array | None = None) -> Response:
        if not len(theta):
            return self._no_response()
        ratio, log_c, p = theta
        beta, shapes = self._shapes(np.exp(log_c), p)
        breakpoints = self.breakpoints
        rows, spent = _mix(
            breakpoints.gaps, breakpoints.weights(weights), breakpoints.pause_signs, beta, shapes
        )
        rows = breakpoints.at_events(rows)
        areas = shapes @ (spent / beta)

        # K is the ratio times row 0. `_shapes` says which derivatives of row 0 the others are.
        scale = np.array([1, ratio, ratio])
        K_hessian = np.zeros((3, 3, 6))
        K_hessian[0, 1, 1] = K_hessian[1, 0, 1] = 1.0
        K_hessian[0, 2, 2] = K_hessian[2, 0, 2] = 1.0
        K_hessian[1, 1, 3] = ratio
        K_hessian[1, 2, 4] = K_hessian[2, 1, 4] = ratio
        K_hessian[2, 2, 5] = ratio
        return Response(float(ratio * areas[0]), ratio * rows[0], rows, areas, scale, K_hessian)

    def _no_response(self) -> Response:
        size = len(self.timeline.gaps)
        return Response(
            total=0.0,
            K=np.zeros(size),
            rows=np.empty((0, size)),
            areas=np.empty(0),
            scale=np.empty(0),
            K_hessian=np.empty((0, 0, 0)),
        )

    def _shapes(self, c: float, p: float) -> tuple[Array, Array]:
        """The β of the exponentials, and six rows with an entry for each exponential.

        Row 0 holds their heights for a ratio of 1. The other rows hold the derivatives of the
        heights: by log c, by p, twice by log c, by log c and p, and twice by p.
        """
        beta = decay_rates(self.window, c)
        areas = -np.expm1(-beta * self.window) / beta
        heights = heights_at(beta, c, p)
        heights /= heights @ areas

        def centred(slopes: Array) -> Array:
            """Take away the mean slope, because the kernel is always scaled to an area of 1."""
            return np.asarray(slopes - (heights * areas) @ slopes)

        # The slowest exponential stands for a geometric sum, whose log falls this fast with p.
        tail = np.zeros(len(beta))
        tail[0] = STEP / np.expm1(p * STEP)

        # Each of these is a derivative of the heights, divided by the heights.
        by_c = centred(-beta * c)
        by_p = centred(np.log(beta) - tail)
        by_c_twice = centred(by_c**2 - beta * c)
        by_c_and_p = centred(by_c * by_p)
        by_p_twice = centred(by_p**2 + tail * (tail + STEP))
        factors = np.array([np.ones(len(beta)), by_c, by_p, by_c_twice, by_c_and_p, by_p_twice])
        return beta, heights * factors

    def components(self, theta: Array) -> Components:
        if not len(theta):
            return Components(np.empty(0), np.empty(0))
        _, log_c, p = theta
        c = np.exp(log_c)
        # The area up to the lag s is proportional to (1 + s/c)^q − 1, where q = 1 − p.
        q = 1e-9 if p == 1 else 1 - p
        whole_area = np.expm1(q * np.log1p(self.window / c))
        lag_to_share = c * np.expm1(np.log1p(SHARE_TRIGGERED * whole_area) / q)
        log_rate = np.log(TIME_SCALES_TO_SHARE / lag_to_share)
        return Components(theta[:1], np.array([log_rate]))

    def grown(self, theta: Array, ratio: float, log_rate: float) -> Array:
        log_c = -log_rate - 1  # The tail makes the law slower than c, so c starts e times shorter.
        return np.array([ratio, log_c, FIRST_P])

    def trials(self, theta: Array) -> list[Array]:
        if len(theta):
            return []
        return [self.grown(theta, 0.0, log_rate) for log_rate in TRIAL_LOG_RATES]

    def resume(self, earlier: Triggering, size: int) -> Array:
        if not size:
            return np.empty(0)
        ratios = earlier.ratios
        gap = self.timeline.mean_gap
        if earlier.law:
            return np.array([ratios.sum(), np.log(earlier.law.c / gap), earlier.law.p])
        fastest = earlier.beta[ratios > 0].max(initial=1 / gap)
        return self.grown(np.empty(0), ratios.sum(), np.log(fastest * gap))

    def in_use(self, theta: Array) -> Array:
        used = np.ones(len(theta))
        if len(theta) and theta[0] <= 0:
            used[1:] = 0.0  # With a ratio of 0, c and p have no effect.
        return used

    def _law(self, theta: Array) -> Law:
        """The law at θ, in the user's unit."""
        ratio = max(theta[0], 0)
        c = float(np.exp(theta[1]) * self.timeline.mean_gap)
        p = float(np.clip(theta[2], LEAST_P, MOST_P))
        area_per_K = Law(1, c, p).area(self.timeline.events.longest_lag)
        return Law(float(ratio / area_per_K), c, p)

    def triggering(self, theta: Array) -> Triggering:
        if not len(theta):
            return Triggering(self.timeline.events, np.empty(0), np.empty(0))
        return Triggering.of_law(self.timeline.events, self._law(theta))

    def errors(self, theta: Array, covariance: Array) -> dict[str, Array]:
        if not len(theta):
            return super().errors(theta, covariance)
        ratio_error, log_c_error, p_error = np.sqrt(np.diag(covariance))
        K_variance = delta_method(lambda at: np.array([self._law(at).K]), theta, covariance)
        return {
            "K": np.sqrt(K_variance[0, 0]),
            "c": self._law(theta).c * log_c_error,
            "p": p_error,
            "branching_ratio": ratio_error,
        }


@compiled
def _mix(
    gaps: Array, weights: Array, signs: Array, beta: Array, shapes: Array
) -> tuple[Array, Array]:
    """Run all the exponentials side by side, and add them up by each row of `shapes`.

    Also returns β times the integral of each exponential over the observed time. `signs` is 1
    where a pause starts, and −1 where one ends.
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
