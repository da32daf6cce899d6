"""Argument checks that the whole package shares."""

from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..numerics import Array

MAX_EVENTS = 5_000_000
MAX_COMPONENTS = 10
MAX_STREAMS = 8


def positive(name: str, value: Any) -> float:
    """Return `value` as a float, if it is a finite number above zero."""
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if not (is_number and 0 < float(value) < np.inf):
        raise ValueError(f"{name} is {value!r}. Give a finite number above 0.")
    return float(value)


def whole(name: str, value: Any, low: int, high: int) -> int:
    """Return `value` as an int, if it is a whole number from `low` to `high`."""
    is_whole = isinstance(value, Integral) and not isinstance(value, bool)
    if not (is_whole and low <= int(value) <= high):
        raise ValueError(f"{name} is {value!r}. Give a whole number from {low:,} to {high:,}.")
    return int(value)


def tails(level: float) -> tuple[float, float]:
    """The two probabilities that enclose a central interval, such as 0.025 and 0.975."""
    if not isinstance(level, Real) or not 0 < level < 1:
        raise ValueError(f"level is {level!r}. Give a probability between 0 and 1, such as 0.95.")
    return (1 - level) / 2, (1 + level) / 2


def kernel_parameters(alpha: ArrayLike, beta: ArrayLike) -> tuple[Array, Array]:
    """Return alpha and beta as arrays with one entry for each exponential."""
    alphas = np.array(alpha, dtype=float, ndmin=1)
    betas = np.array(beta, dtype=float, ndmin=1)
    are_flat_and_alike = alphas.ndim == 1 and alphas.shape == betas.shape
    if not (are_flat_and_alike and 1 <= len(alphas) <= MAX_COMPONENTS):
        raise ValueError(
            f"alpha has shape {alphas.shape} and beta {betas.shape}. Give two numbers, or two "
            f"flat lists of the same length, from 1 to {MAX_COMPONENTS}."
        )
    if not all(0 <= value < np.inf for value in alphas.tolist()):
        raise ValueError(f"alpha is {alphas}. Give finite numbers of 0 or more.")
    if not all(0 < value < np.inf for value in betas.tolist()):
        raise ValueError(f"beta is {betas}. Give finite decay rates above 0.")
    return alphas, betas


def checked_marks(marks: Any, count: int | None = None) -> Array:
    """Return marks as a flat array of finite floats, `count` of them if that is given."""
    try:
        values: Array = np.ma.filled(np.ma.asarray(marks, dtype=float), np.nan)
    except (TypeError, ValueError):
        raise ValueError(
            "marks must be numbers, one for each event. For kinds of event, see hl.fit_streams."
        ) from None
    is_column = values.shape[1:] == (1,)
    if is_column:
        values = values[:, 0]

    if count and values.shape != (count,):
        raise ValueError(
            f"marks has shape {values.shape}. Give {count:,} numbers, one for each time."
        )
    if values.ndim != 1 or not len(values):
        raise ValueError(f"marks has shape {values.shape}. Give a flat list of numbers.")
    missing = np.flatnonzero(~np.isfinite(values))
    if len(missing):
        raise ValueError(
            f"{len(missing):,} marks are missing or infinite, the first at position {missing[0]}. "
            "Repair them, or remove those events."
        )
    return np.array(values)


def check_stream_count(streams: object, name: str, example: str) -> None:
    """Refuse anything but a dict with an allowed number of streams."""
    if not isinstance(streams, Mapping):
        raise ValueError(f"{name} is a {type(streams).__name__}. Give a dict, such as {example}.")
    if not 1 <= len(streams) <= MAX_STREAMS:
        raise ValueError(
            f"There are {len(streams):,} streams, and the limit is 1 to {MAX_STREAMS}. Merge "
            "streams that are alike, or leave some out."
        )
