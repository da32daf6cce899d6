"""Exercises that answer back. A lesson holds a `Key` for each, in a folded cell."""

import copy
import textwrap
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import numpy as np

RIGHT, WRONG, UNTRIED = "Right.", "Not right yet.", "Not tried yet."


@dataclass(frozen=True)
class Key:
    """What an answer should be.

    Parameters
    ----------
    right : number, array, word, or a list of these
        A function of no arguments is called for it, so that nothing slow is worked out before the
        student has tried. With `cases`, it is a function like the one asked for.
    hint : str
        What to say of any wrong answer.
    mistakes : dict
        For each likely mistake, what to say, and the answer (as for `right`) that it gives.
    within, relative : float
        How far a number may be out, in itself and as a share of the right one.
    on : tuple, optional
        For an exercise that asks for a function, one set of arguments to call it with.
    cases : list of tuple, optional
        The same with several sets, so that no constant can pass.
    summary : callable, optional
        What to compare of each result, where results are random: a mean rate, say.
    """

    right: Any
    _: KW_ONLY
    hint: str
    mistakes: Mapping[str, Any] = field(default_factory=dict)
    within: float = 1e-9
    relative: float = 0.01
    on: tuple[Any, ...] | None = None
    cases: Sequence[tuple[Any, ...]] = ()
    summary: Callable[[Any], Any] = lambda result: result
    _known: dict[str, Any] = field(default_factory=dict, init=False, repr=False, compare=False)

    def judge(self, answer: Any) -> str:
        """The reply to an answer. It starts with RIGHT, WRONG or UNTRIED."""
        if (self.cases or self.on is not None) and not _is_blank(answer):
            if not callable(answer):
                return f"{WRONG} Pass the function itself, without calling it."
            try:
                answer = self._results(answer)
            except Exception as error:  # a student's function may fail in any way
                if "ellipsis" not in str(error).lower() and type(error) is not NotImplementedError:
                    return f"{WRONG} Your function raised {type(error).__name__}: {error}"
                answer = ...
        if _is_blank(answer):
            return f"{UNTRIED} Replace each ... with your answer, and run the cell again."
        for reply, value in {"": self.right, **self.mistakes}.items():
            if reply not in self._known:  # a simulation can take a second
                self._known[reply] = self._results(value) if self.cases else value
            if self._matches(answer, self._known[reply]):
                return f"{WRONG} {reply}" if reply else RIGHT
        return f"{WRONG} {self.hint}"

    def _results(self, function: Callable[..., Any]) -> Any:
        # Copies, since a student's function may change its arguments.
        results = [function(*copy.deepcopy(case)) for case in self.cases or [self.on or ()]]
        results = [x if _is_blank(x) else self.summary(x) for x in results]
        return results if self.cases else results[0]

    def _matches(self, answer: Any, expected: Any | Callable[[], Any]) -> bool:
        expected = expected() if callable(expected) else expected
        if isinstance(expected, str):
            return isinstance(answer, str) and answer.strip().casefold() == expected.casefold()
        if isinstance(expected, list | tuple):
            parts = list(answer) if np.iterable(answer) and not isinstance(answer, str) else []
            return len(parts) == len(expected) and all(map(self._matches, parts, expected))
        try:
            given, wanted = (np.squeeze(np.asarray(x, dtype=float)) for x in (answer, expected))
        except (TypeError, ValueError):
            return False
        alike = given.shape == wanted.shape
        return alike and np.allclose(given, wanted, self.relative, self.within)


def _is_blank(answer: Any) -> bool:
    if isinstance(answer, list | tuple):
        return any(map(_is_blank, answer))
    return answer is ... or answer is None


def check(answer: Any, key: Key) -> None:
    """Print whether an answer is right, wrong (with a hint), or not yet tried.

    Parameters
    ----------
    answer : object
        A value, or the function that the exercise asks for.
    key : Key
        The exercise's key.
    """
    print(textwrap.fill(key.judge(answer), 100))
