import contextlib
import sys

import numpy as np
import pytest

from hawkeslab.widgets import Key, check
from hawkeslab.widgets.exercises import BROKEN, RIGHT, UNTRIED, WRONG

NUMBER = Key(0.5, hint="Use the area.", mistakes={"That is the height.": lambda: 1.0})
DOUBLE = Key([2, 4], hint="Double it.", on=(np.array([1.0, 2.0]),))


PAIR = Key(lambda x: (x, np.diag(x)), cases=[(np.arange(1.0, 4),)], names=["a", "H"], hint="")
MEAN = Key(np.arange, cases=[(5,)], summary=lambda times: times[-1] / len(times), hint="")


def only_dots(x): ...


def no_return(x):
    x *= 2


def in_place(x):
    x *= 2
    return x


@pytest.mark.parametrize(
    ("key", "answer", "reply"),
    [
        (NUMBER, 0.502, RIGHT),
        (NUMBER, np.array([0.5]), RIGHT),
        (NUMBER, 0.52, f"{WRONG} For the answer you gave 0.52, which is wrong. Use the area."),
        (NUMBER, 1, f"{WRONG} That is the height."),
        (NUMBER, [0.5, 0.5], f"{WRONG} The check wanted one number, and got 2 values.\n"),
        (NUMBER, "half", f"{WRONG} The check wanted one number, and got text."),
        (NUMBER, None, f"{WRONG} The check wanted one number, and got None."),
        (NUMBER, np.nan, WRONG),
        (NUMBER, ..., UNTRIED),
        (Key(["up", 3], hint=""), (" Up", 3.0), RIGHT),
        (Key(["up", 3], hint=""), ("up", ...), UNTRIED),
        (Key(["up", 3], hint=""), "up", WRONG),
        (DOUBLE, in_place, RIGHT),
        (DOUBLE, in_place, RIGHT),  # the first try must not have spoilt the arguments
        (DOUBLE, lambda x: ..., UNTRIED),
        (DOUBLE, lambda x: x * ..., UNTRIED),
        (DOUBLE, only_dots, UNTRIED),
        (DOUBLE, no_return, f"{WRONG} Your function returned nothing. It needs a `return`."),
        (
            PAIR,
            lambda x: x,
            f"{WRONG} The check wanted 2 values (a, H), and got an array of shape (3,).",
        ),
        (
            PAIR,
            lambda x: (x, x),
            f"{WRONG} The check wanted an array of shape (3, 3) for H, and got",
        ),
        (
            PAIR,
            lambda x: (x, -np.diag(x)),
            f"{WRONG} You have a right. In H, 3 of 9 entries failed.",
        ),
        (
            MEAN,
            lambda n: np.mean,
            f"{WRONG} The check wanted something like an array of shape (5,)",
        ),
        (MEAN, lambda n: [], f"{WRONG} Your function's result is empty."),
        (DOUBLE, lambda x: x[5], f"{WRONG} Your function raised IndexError"),
        (DOUBLE, [2, 4], f"{WRONG} Pass the function"),
    ],
)
def test_replies(key, answer, reply, capsys):
    check(answer, key)
    assert capsys.readouterr().out.startswith(reply)


def test_several_cases_stop_a_constant_and_name_a_slip():
    key = Key(
        lambda x: x * x, cases=[(2,), (3,)], hint="Square.", mistakes={"Doubled.": lambda x: 2 * x}
    )
    assert key.judge(lambda x: x**2) == RIGHT
    assert (
        key.judge(lambda x: 4)
        == f"{WRONG} For the result you gave 4, and the check wanted 9. Square."
    )
    assert key.judge(lambda x: x + x) == f"{WRONG} Doubled."
    assert key.judge(lambda x: ...).startswith(UNTRIED)


def test_a_slow_answer_is_worked_out_once_and_only_after_a_try():
    calls = []

    def slow_answer():
        calls.append("called")
        return 3

    key = Key(slow_answer, hint="Count again.")
    assert key.judge(...).startswith(UNTRIED)
    assert calls == []
    assert key.judge(2).endswith("Count again.")
    assert key.judge(3) == RIGHT
    assert calls == ["called"]


@pytest.mark.parametrize(
    ("key", "answer"),
    [
        (Key(lambda: 1 / 0, hint=""), 1),
        (Key(lambda x: 1 / 0, cases=[(1,)], hint=""), abs),
        (Key(abs, cases=lambda rng: 1 / 0, hint=""), abs),
        (Key(abs, cases=[(1,)], summary=lambda result: 1 / 0, hint=""), abs),
        (Key(2, hint="", mistakes={"": lambda: 1 / 0}), 1),
    ],
)
def test_an_error_in_the_key_is_not_blamed_on_the_student(key, answer):
    assert key.judge(answer).startswith(f"{BROKEN} The key to this exercise failed with Zero")


def test_a_runaway_is_stopped_even_if_it_catches_errors():
    def endless(x):
        while True:
            with contextlib.suppress(Exception):
                x += 1

    watcher = sys.gettrace()
    key = Key(abs, cases=[(1,)], hint="", seconds=0.05, runaway="It explodes.")
    assert key.judge(endless).endswith("it ran for over 0.05 s. It explodes.")
    assert sys.gettrace() is watcher


@pytest.mark.parametrize(("seconds_on_the_clock", "passes"), [(50, True), (500, False)])
def test_waiting_for_a_busy_computer_is_allowed_up_to_a_point(
    seconds_on_the_clock, passes, monkeypatch
):
    clock = [0.0]
    monkeypatch.setattr("time.monotonic", lambda: clock[0])

    def delayed(x):
        clock[0] += seconds_on_the_clock
        return x

    assert (Key(abs, cases=[(1,)], hint="").judge(delayed) == RIGHT) is passes


@pytest.mark.parametrize(("power", "passes"), [(1, True), (2, False)])
def test_a_right_function_must_be_linear_if_the_key_asks(power, passes, monkeypatch):
    clock = [0.0]
    monkeypatch.setattr("time.process_time", lambda: clock[0])

    def count(n):
        clock[0] += 1e-5 * n**power
        return n

    key = Key(abs, cases=[(3,)], hint="", linear=lambda n: (n,))
    assert (key.judge(count) == RIGHT) is passes
    assert ("asks for one pass" in key.judge(count)) is not passes


def test_another_seed_draws_other_cases():
    key = Key(abs, cases=lambda rng: [(rng.normal(),)], hint="")
    remembered = abs(*key.arguments[0])
    assert key.judge(lambda x: remembered) == RIGHT
    assert key.with_seed(1).judge(lambda x: remembered).startswith(WRONG)
    assert key.with_seed(1).judge(abs) == RIGHT


def test_a_key_does_not_print_its_answer_and_must_come_second():
    assert "0.5" not in repr(NUMBER)
    with pytest.raises(ValueError, match="your answer first"):
        check(NUMBER, 0.5)
