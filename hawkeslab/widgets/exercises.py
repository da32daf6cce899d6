"""Check a student's answer to an exercise. The lesson holds its `Key` in a folded cell."""

import copy
import textwrap
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import numpy as np

RIGHT = "Right."
WRONG = "Not right yet."
UNTRIED = "Not tried yet."
FILL_IN = f"{UNTRIED} Replace each ... with your answer, and run the cell again."


@dataclass(frozen=True)
class Key:
    """What an answer should be.

    Parameters
    ----------
    right : number, array, word, or a list of these
        The right answer. A slow one can be given as a function of no arguments, which is called
        once, at the student's first try. With `cases`, give a function like the one asked for.
    hint : str
        The reply to any other wrong answer.
    mistakes : dict
        Likely mistakes. Each key is a reply, and its value is the wrong answer, as for `right`.
    within, relative : float
        A number passes if |answer − right| ≤ within + relative × |right|.
    on : tuple, optional
        For an exercise that asks for a function, one set of arguments to call it with.
    cases : list of tuple, optional
        Several such sets of arguments, so that no constant function can pass.
    summary : callable, optional
        Where results are random, this turns each into what is compared, such as a mean rate.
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
        if _is_blank(answer):
            return FILL_IN
        asks_for_a_function = bool(self.cases) or self.on is not None
        if asks_for_a_function:
            return self._judge_function(answer)
        return self._judge_value(answer)

    def _judge_function(self, function: Any) -> str:
        if not callable(function):
            return f"{WRONG} Pass the function itself, without calling it."
        try:
            results = self._results(function)
        except Exception as error:  # a student's function may fail in any way
            if _comes_from_a_blank(error):
                return FILL_IN
            return f"{WRONG} Your function raised {type(error).__name__}: {error}"
        if _is_blank(results):
            return FILL_IN
        return self._judge_value(results)

    def _judge_value(self, answer: Any) -> str:
        if self._matches(answer, self._expected(RIGHT, self.right)):
            return RIGHT
        for reply, mistake in self.mistakes.items():
            if self._matches(answer, self._expected(reply, mistake)):
                return f"{WRONG} {reply}"
        return f"{WRONG} {self.hint}"

    def _expected(self, reply: str, model_answer: Any) -> Any:
        """What the student's answer, or its results, must match to get this reply."""
        if not callable(model_answer):
            return model_answer
        if reply not in self._known:  # a simulation can take seconds, so it runs only once
            self._known[reply] = self._results(model_answer) if self.cases else model_answer()
        return self._known[reply]

    def _results(self, function: Callable[..., Any]) -> Any:
        """A list with the function's result for each of `cases`, or its one result for `on`."""
        if self.cases:
            return [self._call(function, arguments) for arguments in self.cases]
        return self._call(function, self.on or ())

    def _call(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        result = function(*copy.deepcopy(arguments))  # the function may change its arguments
        if _is_blank(result):
            return result
        return self.summary(result)

    def _matches(self, answer: Any, expected: Any) -> bool:
        if callable(expected):  # one item of a list may be a function too
            expected = expected()
        if isinstance(expected, str):
            return isinstance(answer, str) and answer.strip().casefold() == expected.casefold()
        if isinstance(expected, list | tuple):
            return self._all_match(answer, expected)
        return self._numbers_match(answer, expected)

    def _all_match(self, answer: Any, expected: Sequence[Any]) -> bool:
        has_parts = np.iterable(answer) and not isinstance(answer, str)
        parts = list(answer) if has_parts else []
        return len(parts) == len(expected) and all(map(self._matches, parts, expected))

    def _numbers_match(self, answer: Any, expected: Any) -> bool:
        try:
            given = np.squeeze(np.asarray(answer, dtype=float))
            wanted = np.squeeze(np.asarray(expected, dtype=float))
        except (TypeError, ValueError):
            return False
        if given.shape != wanted.shape:
            return False
        return np.allclose(given, wanted, rtol=self.relative, atol=self.within)


def _comes_from_a_blank(error: Exception) -> bool:
    """Whether a function failed only because it is unfinished. Python calls ... the ellipsis."""
    return type(error) is NotImplementedError or "ellipsis" in str(error).lower()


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
    print(textwrap.fill(key.judge(answer), width=100))
