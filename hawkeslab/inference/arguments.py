"""Checks of the arguments of `fit`. Each refusal is a ValueError that names its argument."""

import reprlib
from numbers import Integral, Real
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ..events import Events
from ..events.checks import MAX_COMPONENTS
from ..model.backgrounds import Background
from ..model.kernels import Kernel, KernelTerm
from ..model.timeline import Timeline, checked_events
from ..numerics import Array

Size = int | Literal["auto"] | None  # the argument M

# A time scale that is this many times longer or shorter than the window is a mistake, and the
# arithmetic on it could overflow.
WIDEST_SCALE = 1e30


def shown(value: object) -> str:
    """A value for a message, shortened if it is long."""
    printer = reprlib.Repr()
    printer.maxother = 80
    return printer.repr(value)


def is_number(value: object) -> bool:
    """Is this a real number? Python counts True as one, and NumPy counts a timedelta."""
    return isinstance(value, Real) and not isinstance(value, bool | np.timedelta64)


def is_positive_number(value: object) -> bool:
    """Is this a number above 0, which a finite float can hold?"""
    if not (isinstance(value, Real) and is_number(value)):
        return False
    try:
        return 0 < float(value) < np.inf
    except OverflowError:
        return False


def check_background(background: object) -> None:
    """Refuse anything but a background model."""
    if isinstance(background, type) or not isinstance(background, Background):
        raise ValueError(
            f"background is {shown(background)}. Give hl.BayesianSpline(), hl.JumpWalk(), "
            "hl.GaussianProcess(), hl.MeanReverting(), hl.Constant() or hl.PiecewiseLinear(...), "
            "with the brackets."
        )


def check_kernel(kernel: object) -> None:
    """Refuse anything but a kernel. A background has a method `term` too, but is not one."""
    if isinstance(kernel, type | Background) or not isinstance(kernel, Kernel):
        raise ValueError(
            f"kernel is {shown(kernel)}. Give hl.PowerLaw(), with the brackets, or leave it out "
            "for a sum of exponentials."
        )


def check_marks(marks: object) -> None:
    """Refuse anything but True or False."""
    if not isinstance(marks, bool | np.bool_):
        raise ValueError(
            "marks= here is True or False. The marks themselves belong to the events: "
            'hl.Events(times, marks=...) or hl.read_events(path, marks="column").'
        )


def check_max_timescale(max_timescale: float, events: Events) -> None:
    """Refuse anything but a length of time, as a number."""
    if not is_positive_number(max_timescale):
        raise ValueError(
            f"max_timescale is {shown(max_timescale)}. Give a finite number above 0, in the "
            "events' unit of time."
        )
    if not _is_on_the_scale_of(events, float(max_timescale)):
        raise ValueError(
            f"max_timescale is {float(max_timescale):g}, but the window's length is "
            f"{events.duration:g}. Give it in the events' unit of time."
        )


def checked_decays(beta: ArrayLike) -> Array:
    """`beta` as an array, if it is one decay rate or a flat list of them."""
    remedy = (
        f"Give one decay rate, or a list of 1 to {MAX_COMPONENTS}, such as [2, 0.1]. Each must be "
        "a finite number above 0."
    )
    try:
        decays = np.array(beta, dtype=object, ndmin=1)
    except ValueError:  # arrays of different shapes
        raise ValueError(f"beta is {shown(beta)}. {remedy}") from None
    if decays.ndim != 1 or not all(is_positive_number(decay) for decay in decays):
        raise ValueError(f"beta is {shown(beta)}. {remedy}")
    if not 1 <= len(decays) <= MAX_COMPONENTS:
        raise ValueError(f"beta has {len(decays):,} entries. {remedy}")
    return decays.astype(float)


def check_kernel_suits(events: Events, kernel: Kernel | None, beta: ArrayLike | None) -> None:
    """Refuse a kernel, or decays, that cannot be fitted to these events."""
    checked_events(events)
    if kernel is not None:
        timeline = Timeline(events)
        try:
            kernel.term(timeline, None)
        except ValueError as error:
            raise ValueError(f"kernel is {shown(kernel)}. {error}") from None
    if beta is not None:
        for decay in checked_decays(beta).tolist():
            if not _is_on_the_scale_of(events, 1 / decay):
                raise ValueError(
                    f"beta holds {decay:g}, but the window's length is {events.duration:g}. Give "
                    "each decay as a rate in the events' unit of time."
                )


def _is_on_the_scale_of(events: Events, time_scale: float) -> bool:
    return 1 / WIDEST_SCALE < time_scale / events.duration < WIDEST_SCALE


def checked_size(
    M: object, kernel: KernelTerm, beta: ArrayLike | None, max_timescale: float | None
) -> Size:
    """The number of components to fit, or "auto", or None for the default."""
    size = _as_size(M)
    if beta is not None:
        return _size_of_given_decays(size, len(checked_decays(beta)), max_timescale)
    if kernel.most > 1:
        return size
    if size == 0:
        raise ValueError("M is 0, which means no triggering and so no kernel. Leave kernel= out.")
    if size not in (None, 1, "auto"):
        raise ValueError(f"M is {size}, but a power law is one component. Leave M out.")
    return size or 1


def _as_size(M: object) -> Size:
    if M is None:
        return None
    if isinstance(M, str) and M == "auto":
        return "auto"
    if isinstance(M, Integral) and is_number(M) and 0 <= int(M) <= MAX_COMPONENTS:
        return int(M)
    raise ValueError(f'M is {shown(M)}. Give "auto", or a whole number from 0 to {MAX_COMPONENTS}.')


def _size_of_given_decays(M: Size, count: int, max_timescale: float | None) -> int:
    if M not in (None, count):
        raise ValueError(
            f"M is {M!r}, but beta= already sets the number of exponentials to {count}. "
            "Leave M out."
        )
    if max_timescale is not None:
        raise ValueError("beta= already sets the time scales. Leave max_timescale out.")
    return count
