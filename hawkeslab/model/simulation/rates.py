"""Background rates that the user gives: a number, any function of time, or a ready-made shape."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ...events import positive
from ...numerics import Array

Rate: TypeAlias = float | Callable[[Any], Any]


def rates_at(mu: Rate, t: Array) -> Array:
    """The background at these times. `mu` is a number, or a function of an array or one number."""
    if not callable(mu):
        is_zero = np.isscalar(mu) and mu == 0
        rate = 0.0 if is_zero else positive("mu", mu)
        return np.full(t.shape, rate)

    try:
        values = np.asarray(mu(t), dtype=float).reshape(t.shape)
    except (TypeError, ValueError):  # The function takes only one number at a time.
        values = np.array([mu(time) for time in t.tolist()], dtype=float).reshape(t.shape)
    is_valid = (values >= 0) & (values < np.inf)
    if not is_valid.all():
        i = np.argmin(is_valid)
        raise ValueError(f"mu is {values[i]} at t = {t[i]:.6g}. Give a finite rate of 0 or more.")
    return values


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
        from_centre = np.asarray(t, dtype=float) - (start + end) / 2
        position = from_centre * (2 / (end - start))  # It is −1 at the start and 1 at the end.
        return np.asarray(self.middle + (self.edge - self.middle) * position**2)

    def bound(self, start: float, end: float) -> float:
        """A rate that is never exceeded from `start` to `end`."""
        at_ends = self([start, end])
        return max(self.middle, float(at_ends.max()))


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
        jump = np.where(age >= 0, self.height, 0.0)
        fading = np.exp(-np.abs(age) / self.decay)  # Without abs, early times would overflow.
        return np.asarray(self.base + jump * fading)

    def bound(self, start: float, end: float) -> float:
        """A rate that is never exceeded from `start` to `end`."""
        return self.base + max(self.height, 0)
