"""The keys to the lesson "Your own data". They use the example, whichever file a student chose."""

from functools import cache

import hawkeslab as hl

from ..course import source_folder
from ..widgets import Key


@cache
def _example() -> hl.Events:
    path = source_folder() / "data" / "simulated_errors.csv"
    log = hl.read_events(path, window=("2024-03-05 08:00", "2024-03-05 18:00"), ties="jitter")
    assert isinstance(log, hl.Events)  # only a file of several sequences gives a list
    return log


@cache
def _fit_in_window(times_as_long: int) -> tuple[float, float]:
    """The branching ratio, and the expected number of background events."""
    log = _example()
    end = times_as_long * log.duration
    fit = hl.fit(hl.Events(log.elapsed, (0, end)), hl.Constant(), M=2)
    return fit.branching_ratio, fit.mu_c * end


def _with_background_over(seconds: float) -> tuple[float, float]:
    """The fit to the long window, with its background events counted over too short a time."""
    ratio, background_events = _fit_in_window(20)
    return ratio, background_events * seconds / (20 * _example().duration)


long_window = Key(
    lambda: _fit_in_window(20),
    relative=0.03,
    names=["the ratio", "the number of background events"],
    hint="Only the window changes. The expected number of events is a rate times a duration.",
    mistakes={
        "That is the fit for the true window. Make the window longer, and keep the times.": (
            lambda: _fit_in_window(1)
        ),
        "The ratio is right. But mu_c is a rate, so multiply it by the window's length.": (
            lambda: _with_background_over(1)
        ),
        "The ratio is right. Count the background events over the whole of the long window.": (
            lambda: _with_background_over(_example().duration)
        ),
        "Those are the right numbers, in the wrong order.": lambda: _fit_in_window(20)[::-1],
    },
)


@cache
def _control_ratios() -> tuple[float, float]:
    log = _example()
    background = hl.fit(log, hl.JumpWalk(), M=1).background
    control = hl.simulate(background, alpha=0, beta=1, window=log.window, seed=0)
    constant = hl.fit(control, hl.Constant(), M=2)
    return hl.analyse(control).branching_ratio, constant.branching_ratio


negative_control = Key(
    _control_ratios,
    within=0.03,
    names=["the ratio from hl.analyse", "the ratio from the constant background"],
    hint="hl.simulate takes a function as its background, and alpha=0 means no triggering.",
    mistakes={"Those are the right numbers, in the wrong order.": lambda: _control_ratios()[::-1]},
)

doubled_rows = Key(
    1 - (1 - 0.4) / 2,
    hint="Take 100 events. Count all their rows, and the rows that no earlier row predicts.",
    mistakes={
        "The copies look triggered too, because each original predicts its copy.": 0.4,
        "The copies look triggered, but so do some of the original rows.": 0.5,
        "The number of rows has doubled too, so the two shares cannot be added.": 0.9,
        "A share cannot simply double: 0.6 would become 1.2. Count the rows.": 0.8,
        "That is the share that comes from outside.": 0.3,
        "Give a share between 0 and 1, and not a percentage.": 70,
    },
)
