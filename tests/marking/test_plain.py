"""An answer gets the same reply in marking as in the student's own notebook."""

import json
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from hawkeslab.marking.plain import from_plain, to_plain
from hawkeslab.widgets import Key

KEYS = [Key(right, hint="") for right in (0.5, [1, 0], np.array([1, np.inf]), ["yes", "no"])]
ANSWERS = [
    *(np.float32(0.5), Fraction(1, 2), np.array([[0.5]]), np.nan, None, "0.5", np.True_),
    *((1, 0), np.array([True, False]), pd.Series([1, np.inf]), [np.int64(1), np.zeros(1)]),
    *(np.array(["yes", "no"]), pd.Series(["yes", "no"]), {"array": [1, 0]}, object()),
]


@pytest.mark.parametrize("answer", ANSWERS, ids=lambda answer: type(answer).__name__)
def test_the_reply_is_the_same_after_json(answer):
    carried = from_plain(json.loads(json.dumps(to_plain(answer))))
    for key in KEYS:
        assert key.judge(carried).partition("got")[0] == key.judge(answer).partition("got")[0]
