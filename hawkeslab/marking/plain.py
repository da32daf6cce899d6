"""Carry an answer from a student's process to the teacher's, as JSON.

Loading a pickle would run code of the student's choice in the process that gives the marks.
"""

from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Any

import numpy as np


def to_plain(value: Any) -> Any:
    """A value as JSON can hold it. An object that no key could compare keeps only its type."""
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, bool | int | float | str):
        return value
    if isinstance(value, list | tuple):
        return [to_plain(item) for item in value]
    if isinstance(value, np.ndarray) and value.dtype.kind in "biu":
        return {"array": value.tolist()}
    with suppress(TypeError, ValueError):
        return {"array": np.asarray(value, dtype=float).tolist()}
    if isinstance(value, Collection) and not isinstance(value, Mapping):
        return [to_plain(item) for item in value]
    return {"type": type(value).__name__}


def from_plain(value: Any) -> Any:
    """The reverse of `to_plain`."""
    if isinstance(value, list):
        return [from_plain(item) for item in value]
    if not isinstance(value, dict):
        return value
    if "array" in value:
        return np.array(value["array"])
    empty_class = type(value["type"], (), {})  # the key's reply can then name the type
    return empty_class()
