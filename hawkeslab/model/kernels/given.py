"""A kernel whose values the user gives, for a simulation or a log-likelihood."""

from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from ...events import Events, kernel_parameters
from .power_law import PowerLaw
from .triggering import MAX_LOG_WEIGHT, Triggering


def given_triggering(
    events: Events,
    alpha: ArrayLike | None,
    beta: ArrayLike | None,
    kernel: PowerLaw | None,
    gamma: float | None,
) -> Triggering:
    """Exponentials or a power law on these events, with marks if there is a γ."""
    if kernel is None and alpha is not None and beta is not None:
        triggering = _exponentials(events, alpha, beta)
    elif isinstance(kernel, PowerLaw) and alpha is None and beta is None:
        triggering = Triggering.of_law(events, kernel.law())
    else:
        raise ValueError("Give either alpha and beta, or kernel=hl.PowerLaw(K=..., c=..., p=...).")
    if gamma is None:
        return triggering
    return _with_marks(triggering, gamma)


def _exponentials(events: Events, alpha: ArrayLike, beta: ArrayLike) -> Triggering:
    # A fit without triggering has empty arrays. One inactive exponential does the same.
    are_empty = np.size(alpha) == 0 and np.size(beta) == 0
    if are_empty:
        return Triggering(events, alpha=np.zeros(1), beta=np.ones(1))
    return Triggering(events, *kernel_parameters(alpha, beta))


def _with_marks(triggering: Triggering, gamma: float) -> Triggering:
    marks = triggering.events.marks
    if marks is None:
        raise ValueError("gamma weighs events by their marks, and there are none. Give marks= too.")
    mark_range = np.ptp(marks)
    is_usable = isinstance(gamma, Real) and abs(float(gamma)) * mark_range < MAX_LOG_WEIGHT
    if not is_usable:
        raise ValueError(
            f"gamma is {gamma!r}. Give a number that is under {MAX_LOG_WEIGHT} when multiplied by "
            f"the marks' range, which is {mark_range:.4g}."
        )
    return triggering._replace(gamma=float(gamma), least_mark=float(marks.min()))
