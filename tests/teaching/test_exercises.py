import numpy as np
import pytest

from hawkeslab.widgets import Key, check
from hawkeslab.widgets.exercises import RIGHT, UNTRIED, WRONG

NUMBER = Key(0.5, hint="Use the area.", mistakes={"That is the height.": lambda: 1.0})
DOUBLE = Key([2, 4], hint="Double it.", on=(np.array([1.0, 2.0]),))


def in_place(x):
    x *= 2
    return x


@pytest.mark.parametrize(
    ("key", "answer", "reply"),
    [
        (NUMBER, 0.502, RIGHT),
        (NUMBER, np.array([0.5]), RIGHT),
        (NUMBER, 0.52, f"{WRONG} Use the area."),
        (NUMBER, 1, f"{WRONG} That is the height."),
        (NUMBER, [0.5, 0.5], WRONG),
        (NUMBER, "half", WRONG),
        (NUMBER, np.nan, WRONG),
        (NUMBER, ..., UNTRIED),
        (Key(["up", 3], hint=""), (" Up", 3.0), RIGHT),
        (Key(["up", 3], hint=""), ("up", ...), UNTRIED),
        (Key(["up", 3], hint=""), "up", WRONG),
        (DOUBLE, in_place, RIGHT),
        (DOUBLE, in_place, RIGHT),  # the first try must not have spoilt the arguments
        (DOUBLE, lambda x: ..., UNTRIED),
        (DOUBLE, lambda x: x * ..., UNTRIED),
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
    assert key.judge(lambda x: 4) == f"{WRONG} Square."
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
    assert [key.judge(2), key.judge(3)] == [f"{WRONG} Count again.", RIGHT]
    assert calls == ["called"]
