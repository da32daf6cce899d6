"""Compare an answer with the right one, and say in words how the two differ.

An answer is a number, a word, an array, or a list of these.
"""

from collections.abc import Sequence
from numbers import Number
from typing import Any, NamedTuple

import numpy as np

from ..numerics import Array, Mask

ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth")


class Tolerance(NamedTuple):
    """A number passes if |answer − right| ≤ within + relative × |right|."""

    within: float
    relative: float

    def passes(self, given: Array, wanted: Array) -> Mask:
        """Whether each entry passes."""
        return np.isclose(given, wanted, rtol=self.relative, atol=self.within)


def is_list(value: Any) -> bool:
    """Whether a right answer has several values, each of which is compared by itself."""
    return isinstance(value, list | tuple)


def names_for(values: Sequence[Any], names: Sequence[str]) -> list[str]:
    """What to call each value of a list, if the key has not named them."""
    if len(names) == len(values):
        return list(names)
    if len(values) <= len(ORDINALS):
        return [f"the {ordinal} value" for ordinal in ORDINALS[: len(values)]]
    return [f"the value at index {index}" for index in range(len(values))]


def form_of(value: Any) -> str:
    """A value's type and shape in words, such as "an array of shape (3, 4)"."""
    if value is None:
        return "None"
    if isinstance(value, str):
        return "text"
    if isinstance(value, bool | np.bool_):
        return "True or False"
    if isinstance(value, Number) or getattr(value, "shape", None) == ():
        return "one number"
    if is_list(value):
        return "1 value" if len(value) == 1 else f"{len(value):,} values"
    if isinstance(value, np.ndarray):
        return f"an array of shape {value.shape}"
    if callable(value):
        return "a function"
    return f"an object of the type {type(value).__name__}"


def wrong_form(answer: Any, right: Any, names: Sequence[str] = (), where: str = "") -> str:
    """A sentence if the answer has the wrong type or shape, and otherwise an empty string."""
    if not _has_form_of(answer, right):
        wanted = form_of(right)
        if is_list(right) and len(names) == len(right):
            wanted += f" ({', '.join(names)})"
        return f"The check wanted {wanted}{where}, and got {form_of(answer)}."

    if is_list(right):
        for given, wanted, name in zip(answer, right, names_for(right, names), strict=True):
            sentence = wrong_form(given, wanted, where=f" for {name}")
            if sentence:
                return sentence
    return ""


def _has_form_of(answer: Any, right: Any) -> bool:
    """Whether the two have the same type and shape. The values within a list are not examined."""
    if isinstance(right, str):
        return isinstance(answer, str)
    if is_list(right):
        is_sequence = np.iterable(answer) and hasattr(answer, "__len__")
        return is_sequence and not isinstance(answer, str | dict) and len(answer) == len(right)
    given = as_numbers(answer)
    return given is not None and given.shape == np.squeeze(right).shape


def as_numbers(value: Any) -> Array | None:
    """The value as an array with no axis of length 1, or None if it does not hold numbers."""
    if value is None:  # NumPy would turn it into NaN
        return None
    try:
        return np.squeeze(np.asarray(value, dtype=float))
    except (TypeError, ValueError):
        return None


def matches(answer: Any, right: Any, tolerance: Tolerance) -> bool:
    """Whether the answer has the right form and the right values."""
    if not _has_form_of(answer, right):
        return False
    if isinstance(right, str):
        return bool(answer.strip().casefold() == right.casefold())
    if is_list(right):
        pairs = zip(answer, right, strict=True)
        return all(matches(given, wanted, tolerance) for given, wanted in pairs)
    return bool(tolerance.passes(_floats(answer), _floats(right)).all())


def wrong_values(
    answer: Any, right: Any, tolerance: Tolerance, names: Sequence[str], *, shows_right: bool
) -> str:
    """Sentences that say which values are wrong. The answer must have the right form.

    `shows_right` gives the right numbers too. That helps to mend a function, but it would give
    away the answer to an exercise that asks for a number.
    """
    if not is_list(right):
        name = names[0] if names else "the result" if shows_right else "the answer"
        return _wrong_value(name, answer, right, tolerance, shows_right)

    passed = []
    sentences = []
    for given, wanted, name in zip(answer, right, names_for(right, names), strict=True):
        if matches(given, wanted, tolerance):
            passed.append(name)
        else:
            sentences.append(_wrong_value(name, given, wanted, tolerance, shows_right))
    if len(right) > len(ORDINALS):  # a sentence for each would be too much to read
        return f"Of {len(right):,} values, {len(sentences):,} failed. {sentences[0]}"
    if passed:
        sentences.insert(0, f"You have {' and '.join(passed)} right.")
    return " ".join(sentences)


def _wrong_value(name: str, given: Any, right: Any, tolerance: Tolerance, shows_right: bool) -> str:
    if isinstance(right, str):
        return f"For {name} you gave {given!r}, which is wrong."
    if is_list(right):
        return f"At least one entry of {name} is wrong."

    yours = _floats(given)
    ours = _floats(right)
    opening = f"For {name} you gave"
    if yours.ndim > 0:
        is_wrong = ~tolerance.passes(yours, ours)
        index = np.argwhere(is_wrong)[0].tolist()
        count = f"{is_wrong.sum():,} of {is_wrong.size:,} entries"
        opening = f"In {name}, {count} failed. At {index} you gave"
        yours = yours[*index]
        ours = ours[*index]
    if shows_right:
        return f"{opening} {yours:.7g}, and the check wanted {ours:.7g}."
    return f"{opening} {yours:.7g}, which is wrong."


def _floats(value: Any) -> Array:
    return np.squeeze(np.asarray(value, dtype=float))
