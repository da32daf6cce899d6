"""Check a student's answer to an exercise against its `Key`."""

import copy
import dataclasses
import textwrap
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from .comparing import Tolerance, as_numbers, form_of, is_list, matches, wrong_form, wrong_values
from .running import Arguments, Stopped, call, excess_growth

RIGHT = "Right."
WRONG = "Not right yet."
UNTRIED = "Not tried yet."
BROKEN = "Not checked."
FILL_IN = f"{UNTRIED} Replace each ... with your answer, and run the cell again."


class BrokenKey(Exception):
    """The key's own code has failed, which says nothing about the student's answer."""


class Rejected(Exception):
    """An answer cannot be compared with the right one. The message is the reply to the student."""


@dataclass(frozen=True, eq=False)
class Key:
    """What an answer should be.

    Parameters
    ----------
    right : number, array, word, or a list of these
        The right answer. A slow one can be given as a function of no arguments, which is called
        once, at the student's first try. With `cases`, give a function like the one asked for.
    hint : str
        Ends the reply to a wrong answer that is not among the `mistakes`.
    mistakes : dict
        Likely mistakes. Each key is a reply, and its value is the wrong answer, as for `right`.
    within, relative : float
        A number passes if |answer − right| ≤ within + relative × |right|.
    names : list of str, optional
        What the reply calls each value of the answer, or of its `summary`, such as ["a", "H"].
    on : tuple, optional
        For an exercise that asks for a function, one set of arguments to call it with.
    cases : list of tuple, or callable, optional
        Several such sets of arguments, so that no constant function can pass. Give a function
        that draws them from a NumPy `Generator`, and marking can then use fresh ones.
    seed : int, optional
        The seed of that generator.
    summary : callable, optional
        Where results are random, this turns each into what is compared, such as a mean rate.
    seconds : float, optional
        The student's function is stopped if one call takes more processor time than this.
    runaway : str, optional
        The likely reason, for the reply when the function was stopped.
    linear : callable, optional
        Makes a set of arguments with n events. The function's time must then grow like n.
    """

    right: Any
    _: KW_ONLY
    hint: str
    mistakes: Mapping[str, Any] = field(default_factory=dict)
    within: float = 1e-9
    relative: float = 0.01
    names: Sequence[str] = ()
    on: Arguments | None = None
    cases: Sequence[Arguments] | Callable[[np.random.Generator], Sequence[Arguments]] = ()
    seed: int = 0
    summary: Callable[[Any], Any] | None = None
    seconds: float = 10.0
    runaway: str = "Look for a loop that never ends."
    linear: Callable[[int], Arguments] | None = None
    _known: dict[str, list[Any]] = field(default_factory=dict, init=False, repr=False)

    def __repr__(self) -> str:
        return "<The key to an exercise>"  # the usual text would show the answer

    @property
    def asks_for_a_function(self) -> bool:
        """Whether the answer is a function, and not a value."""
        return bool(self.cases) or self.on is not None

    @cached_property
    def arguments(self) -> Sequence[Arguments]:
        """The sets of arguments on which a student's function is tried."""
        if self.on is not None:
            return [self.on]
        if not callable(self.cases):
            return self.cases
        with _as_the_key():
            return self.cases(np.random.default_rng(self.seed))

    def with_seed(self, seed: int) -> "Key":
        """The same key, with its cases drawn from another seed."""
        return dataclasses.replace(self, seed=seed)

    def judge(self, answer: Any) -> str:
        """The reply to an answer. It starts with RIGHT, WRONG, UNTRIED or BROKEN."""
        try:
            results = self.results_of(answer)
            reply = self.judge_results(results)
            if reply == RIGHT:
                self.check_growth(answer)
        except Rejected as rejection:
            return str(rejection)
        except BrokenKey as error:
            return (
                f"{BROKEN} The key to this exercise failed with {error}. This is not a fault in "
                "your answer. Restart the kernel, and run the notebook from the top. If the key "
                "fails again, tell your teacher."
            )
        return reply

    # 1. Run the student's code.

    def results_of(self, answer: Any) -> list[Any]:
        """A function's result for each set of arguments, or else a list of the one answer."""
        if _is_blank(answer):
            raise Rejected(FILL_IN)
        if not self.asks_for_a_function:
            return [answer]
        if not callable(answer):
            raise Rejected(f"{WRONG} Pass the function itself, without calling it.")

        results = []
        for arguments in self.arguments:
            with self._as_the_student():
                result = call(answer, arguments, self.seconds)
            if _is_blank(result) or (result is None and _has_no_body(answer)):
                raise Rejected(FILL_IN)
            if result is None:
                raise Rejected(f"{WRONG} Your function returned nothing. It needs a `return`.")
            results.append(result)
        return results

    def check_growth(self, function: Any) -> None:
        """Reject a function that is right, but is not the single pass that was asked for."""
        if self.linear is None:
            return
        with self._as_the_student():
            timings = excess_growth(function, self.linear, self.seconds)
        if timings:
            raise Rejected(
                f"{WRONG} Your values are right, but your function's time grows much faster than "
                f"the number of events. {timings} The exercise asks for one pass over the events, "
                "with no sum over all earlier events at each step."
            )

    @contextmanager
    def _as_the_student(self) -> Iterator[None]:
        """Turn an error in the student's function into a reply."""
        try:
            yield
        except Stopped:
            stopped = f"Your function was stopped, because it ran for over {self.seconds:g} s."
            raise Rejected(f"{WRONG} {stopped} {self.runaway}") from None
        except Exception as error:  # a student's function may fail in any way
            if _comes_from_a_blank(error):
                raise Rejected(FILL_IN) from None
            raise Rejected(f"{WRONG} Your function raised {_named(error)}") from None

    # 2. Compare its results with the right ones.

    def judge_results(self, results: list[Any]) -> str:
        """The reply to what `results_of` returned."""
        right = self._expected(RIGHT, self.right)
        try:
            given = [self._summary_of_student(result) for result in results]
        except Rejected as rejection:
            return str(rejection)
        if self._all_match(given, right):
            return RIGHT
        for reply, mistake in self.mistakes.items():
            if self._all_match(given, self._expected(reply, mistake)):
                return f"{WRONG} {reply}"
        return f"{WRONG} {self._difference(given, right)}"

    @property
    def _tolerance(self) -> Tolerance:
        return Tolerance(self.within, self.relative)

    def _all_match(self, given: list[Any], expected: list[Any]) -> bool:
        pairs = zip(given, expected, strict=True)
        return all(matches(one, other, self._tolerance) for one, other in pairs)

    def _difference(self, given: list[Any], right: list[Any]) -> str:
        """What is wrong with the first result that does not match."""
        pairs = zip(given, right, strict=True)
        answer, wanted = next(pair for pair in pairs if not matches(*pair, self._tolerance))
        about_form = wrong_form(answer, wanted, self.names)
        if about_form:  # the hint is about the values, and would mislead here
            return about_form
        about_values = wrong_values(
            answer, wanted, self._tolerance, self.names, shows_right=self.asks_for_a_function
        )
        return f"{about_values} {self.hint}"

    def _summary_of_student(self, result: Any) -> Any:
        if self.summary is None or not self.asks_for_a_function:
            return result
        try:
            with warnings.catch_warnings(action="ignore"):
                return self.summary(result)
        except Exception:  # the summary works on the right result, so this one has another form
            raise Rejected(f"{WRONG} {self._unusable(result)}") from None

    def _unusable(self, result: Any) -> str:
        numbers = as_numbers(result)
        if numbers is not None and numbers.size == 0:
            return f"Your function's result is empty. {self.hint}"
        if not self.cases:
            return f"The check cannot use what your function returned, which is {form_of(result)}."
        with _as_the_key():
            example = self.right(*copy.deepcopy(self.arguments[0]))
        return f"The check wanted something like {form_of(example)}, and got {form_of(result)}."

    # 3. Work out the key's own answers. Some take seconds, so each is worked out only once.

    def _expected(self, reply: str, model_answer: Any) -> list[Any]:
        """The results that earn this reply."""
        if reply not in self._known:
            with _as_the_key():
                self._known[reply] = self._model_results(model_answer)
        return self._known[reply]

    def _model_results(self, model_answer: Any) -> list[Any]:
        if not self.cases:
            return [worked_out(model_answer)]
        if not callable(model_answer):  # it is already a list of results
            return list(model_answer)
        results = [model_answer(*copy.deepcopy(arguments)) for arguments in self.arguments]
        if self.summary is None:
            return results
        return [self.summary(result) for result in results]


def worked_out(value: Any) -> Any:
    """A key's value. It may be given as a function of no arguments, and so may a list's items."""
    if callable(value):
        value = value()
    if is_list(value):
        return [worked_out(item) for item in value]
    return value


@contextmanager
def _as_the_key() -> Iterator[None]:
    """Run the key's own code. Its warnings and its errors are not about the student's answer."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except BrokenKey:
        raise
    except Exception as error:
        raise BrokenKey(_named(error)) from error


def _named(error: Exception) -> str:
    return f"{type(error).__name__}: {error}"


def _comes_from_a_blank(error: Exception) -> bool:
    """Whether a function failed only because it is unfinished. Python calls ... the ellipsis."""
    return type(error) is NotImplementedError or "ellipsis" in str(error).lower()


def _has_no_body(function: Any) -> bool:
    """Whether a function holds only `...` or `pass`, both of which Python compiles to nothing."""
    code = getattr(function, "__code__", None)
    return code is not None and code.co_code == (lambda: None).__code__.co_code


def _is_blank(answer: Any) -> bool:
    if is_list(answer):
        return any(map(_is_blank, answer))
    return answer is ...


def check(answer: Any, key: Key) -> None:
    """Print whether an answer is right, wrong (with the reason), or not yet tried.

    Parameters
    ----------
    answer : object
        A value, or the function that the exercise asks for.
    key : Key
        The exercise's key.
    """
    if not isinstance(key, Key):
        raise ValueError("check takes your answer first and the key second: check(answer, key).")
    print(textwrap.fill(key.judge(answer), width=100))
