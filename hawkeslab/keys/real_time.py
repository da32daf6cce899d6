"""The keys to the lesson "The background in real time"."""

from functools import cache

import numpy as np

import hawkeslab as hl

from ..numerics import Array
from ..widgets import Key

_RATES = np.array([0.1, 0.5])
_EMPTY_GAP = np.exp(-10 * _RATES)  # the probability of no event in 10 s


def _first_share(weights: Array) -> float:
    return float(weights[0] / weights.sum())


weight_by_hand = Key(
    _first_share(_EMPTY_GAP * _RATES),
    within=0.006,
    relative=0,
    hint="The weight step multiplies each probability by exp(−μΔ)(μ + K), and divides by the sum.",
    mistakes={
        "The gap ended in an event, which gives the factor μ + K.": _first_share(_EMPTY_GAP),
        "The ten empty seconds give the factor exp(−μΔ).": _first_share(_RATES),
        "That is the probability of μ = 0.5.": 1 - _first_share(_EMPTY_GAP * _RATES),
        "Divide by the sum, so that the two probabilities add up to 1.": (
            0.5 * _EMPTY_GAP[0] * _RATES[0]
        ),
    },
)


@cache
def _gains() -> tuple[float, float]:
    """How much better V = 100 predicts than V = 10, and than V = 10,000."""
    yesterday = hl.simulate(hl.NewsShock(time=6000), 0.5, 1, window=(0, 22200), seed=1, unit="s")
    today = hl.simulate(hl.NewsShock(time=11100), 0.5, 1, window=(0, 22200), seed=2, unit="s")
    fit = hl.fit(yesterday, M=1)
    predictive = {V: hl.track(today, fit, V=V).log_likelihood for V in (10, 100, 10_000)}
    return predictive[100] - predictive[10], predictive[100] - predictive[10_000]


gains_of_middle_smoothness = Key(
    _gains,
    within=0.5,  # whole numbers are enough
    names=["the gain over V = 10", "the gain over V = 10,000"],
    hint="The predictive log-likelihood is hl.track(today, fit, V=V).log_likelihood.",
    mistakes={
        "A higher log-likelihood is better, so subtract in the other order.": (
            lambda: np.negative(_gains())
        ),
        "Those are the right numbers, in the wrong order.": lambda: _gains()[::-1],
    },
)

filter_or_smoother = Key(
    ["filter", "smoother", "filter"],
    names=["(a)", "(b)", "(c)"],
    hint="For each task, ask which events may be used for an estimate.",
    mistakes={
        "A test on old records must use only what was known at each time.": (
            ["filter", "smoother", "smoother"]
        ),
        "The report may use later events too, and they improve its estimate.": ["filter"] * 3,
    },
)
