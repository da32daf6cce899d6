"""The likelihood ratio statistic, and its distribution under the null by parametric bootstrap.

The usual chi-square distribution does not apply here, for two reasons. "No triggering" and "a
constant background" lie on the edge of the larger model. And under either, some parameters, such as
β, have no effect, so the search picks whichever values suit the noise best (Davies, 1977).

So we simulate from the null fit, and treat each simulation exactly as the data were treated.
"""

import copy
from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from ..events import Events
from ..events.clock import inside, jitter
from ..numerics import Array, Seed
from .bootstrap import MAX_FAILED_REFITS
from .choices import Choices
from .estimate import Estimate
from .replicates import replicate

OFF_THE_GRID = 0.01  # A time that is this many clock steps from a tick was not stamped at it.


def statistic_of(null: Estimate, fit: Estimate) -> float:
    """Twice the difference in the objective, which is a log-likelihood or a log evidence."""
    return float(2 * (fit.point.value - null.point.value))


def simulated_statistics(null: Estimate, fit: Estimate, seed: Seed) -> Iterator[float | None]:
    """The statistics of simulations from the null fit, without end.

    None stands for a simulation that could not be fitted.
    """
    rng = np.random.default_rng(seed)
    null_choices = Choices.of(null)
    choices = Choices.of(fit)
    failures_in_a_row = 0
    while True:
        events = simulated_record(null, fit.events, rng)
        try:
            statistic = statistic_of(null_choices.fit(events), choices.fit(events))
        except ValueError as error:
            failures_in_a_row += 1
            if failures_in_a_row == MAX_FAILED_REFITS:
                raise ValueError(
                    "Simulations from null_fit cannot be fitted, so the test cannot be made. Read "
                    f"null_fit.warnings. The last one failed with this error: {error}"
                ) from None
            yield None
        else:
            failures_in_a_row = 0
            yield statistic


def simulated_record(null: Estimate, observed: Events, rng: Generator) -> Events:
    """A simulation from the null fit, with the clock, the calendar and the marks of the data."""
    simulated = replicate(null, rng)
    marks = simulated.marks
    if marks is None and observed.marks is not None:  # under this null, marks have no effect
        marks = rng.choice(observed.marks, len(simulated))

    recorded = _as_recorded(simulated.elapsed, observed, rng)
    elapsed, kept = np.unique(recorded, return_index=True)  # this sorts, and drops any ties
    events = copy.copy(observed)
    events.resolution = observed.resolution
    events.elapsed = elapsed
    events.times = np.minimum(elapsed + observed.window[0], observed.window[1])
    events.marks = None if marks is None else marks[kept]
    events.stamps = events.centres = np.empty(0)  # those of the data do not apply
    return events


def _as_recorded(elapsed: Array, observed: Events, rng: Generator) -> Array:
    """Round these times to the clock of the data. If the data were jittered, jitter them too.

    A coarse clock hides fast triggering from the fits, so it must do so in the simulations too.
    """
    step = observed.resolution
    if not step:
        return elapsed
    if len(observed.centres):
        stamps = _nearest_ticks(elapsed, observed.centres[0], step)
        moved = jitter(stamps, step, (0, observed.duration), rng)
    elif _is_on_a_grid(observed):
        moved = _nearest_ticks(elapsed, observed.elapsed[0], step)
    else:
        return elapsed
    is_unobserved = (moved < 0) | (moved > observed.duration) | inside(observed.unobserved, moved)
    return np.where(is_unobserved, elapsed, moved)


def _is_on_a_grid(events: Events) -> bool:
    ticks = _nearest_ticks(events.elapsed, events.elapsed[0], events.resolution)
    return bool(np.abs(ticks - events.elapsed).max() < OFF_THE_GRID * events.resolution)


def _nearest_ticks(elapsed: Array, one_tick: float, step: float) -> Array:
    return np.asarray(one_tick + step * np.rint((elapsed - one_tick) / step))
