"""A kernel from the values that a user gives."""

from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from ...events import Events, kernel_parameters
from .power_law import PowerLaw
from .triggering import Triggering


def given_triggering(
    events: Events,
    alpha: ArrayLike | None,
    beta: ArrayLike | None,
    kernel: PowerLaw | None,
    gamma: float | None,
) -> Triggering:
    """Exponentials or a power law on these events, with marks if there is a γ."""
    if kernel is None and alpha is not None and beta is not None:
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
