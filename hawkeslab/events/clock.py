"""Clocks: units of time, times of day, the step of a clock, and when it stood still."""

import re
from typing import Any

import numpy as np

from ..numerics import Array, Mask, Seed

SECOND = np.timedelta64(1, "s")
DAY = 86400  # seconds
# The seconds in each unit that we can convert, by its names.
SECONDS = {
    **dict.fromkeys(["ns", "nanosecond"], 1e-9),
    **dict.fromkeys(["us", "µs", "microsecond"], 1e-6),
    **dict.fromkeys(["ms", "millisecond"], 1e-3),
    **dict.fromkeys(["s", "sec", "second"], 1.0),
    **dict.fromkeys(["min", "minute"], 60.0),
    **dict.fromkeys(["h", "hour"], 3600.0),
    **dict.fromkeys(["d", "day"], 86400.0),
    "week": 604800.0,
    "year": 31557600.0,
}
TIME_OF_DAY = re.compile(r"(\d\d?):([0-5]\d)(?::([0-5]\d))?")

# A clock's step must be this many times the rounding error, or any times would seem to fit it.
LEAST_STEP_OVER_ERROR = 100

# When the longest gaps count as silences, such as the hours in which a shop is closed.
FEWEST_SILENCES = 3  # One or two long gaps are no pattern.
SILENCE_OVER_NEXT_GAP = 2  # The shortest silence is this many times as long as any other gap.
# The longest of n Poisson gaps is about log n mean gaps. It is this much more once in 150 times.
POISSON_MARGIN = 5
# Closed hours have about one length, but the gaps between bursts come in every length.
MEDIAN_OVER_SHORTEST_SILENCE = 3
MEAN_GAP_WITHOUT_SILENCES = 0.8  # Leaving out the silences must shrink the mean gap to this share.


def seconds_in(unit: str) -> float | None:
    """The length of a unit of time, or None if we do not know it."""
    name = unit.lower()
    return SECONDS.get(name) or SECONDS.get(name.removesuffix("s"))


def read_clock(text: object) -> int | None:
    """Seconds since midnight for "09:30" or "09:30:15", and None for anything else."""
    found = TIME_OF_DAY.fullmatch(str(text).strip())
    if not found:
        return None
    hours, minutes, seconds = map(int, found.groups(default="0"))
    total = 3600 * hours + 60 * minutes + seconds
    if total > DAY:
        return None
    return total


def clock_text(seconds: float, *, in_full: bool = False) -> str:
    """Seconds since midnight as "09:30:15". Whole minutes are "09:30", unless `in_full`."""
    minutes, second = divmod(round(seconds), 60)
    hour, minute = divmod(minutes, 60)
    if second or in_full:
        return f"{hour:02}:{minute:02}:{second:02}"
    return f"{hour:02}:{minute:02}"


def since_midnight(date: Any) -> float:
    """The time of day of a datetime64, in seconds."""
    midnight = date.astype("datetime64[D]")
    return float((date - midnight) / SECOND)


def infer_resolution(times: Array, rounding: float = 0.0) -> float:
    """The step of the grid that sorted `times` lie on, or 0 when they lie on none.

    `rounding` is the floating-point error that the times already carry.
    """
    gaps = np.diff(times)
    gaps = gaps[gaps > 0]
    if not len(gaps):
        return 0.0
    error = 4 * max(rounding, float(np.spacing(np.abs(times).max())))
    smallest = float(gaps.min())

    # Each candidate is a step with its own error. Powers of ten come first, because they are exact.
    # The smallest gap covers other steps, such as seconds that are written as minutes.
    exponents = np.floor(np.log10(smallest + error)) - np.arange(10)
    candidates = [(step, 0.0) for step in 10.0**exponents]
    candidates.append((smallest, error))

    for step, step_error in candidates:
        if step <= LEAST_STEP_OVER_ERROR * error:
            continue
        counts = np.round(gaps / step)
        slack = error + counts * step_error
        if np.all(np.abs(gaps - counts * step) <= slack):
            return float(step * np.gcd.reduce(counts.astype(np.int64)))
    return 0.0


def jitter(
    times: Array, resolution: float | Array, window: tuple[float, float], seed: Seed
) -> Array:
    """Move each time uniformly within half a clock step, staying in the window. Not sorted."""
    low = np.maximum(times - resolution / 2, window[0])
    high = np.minimum(times + resolution / 2, window[1])
    return np.random.default_rng(seed).uniform(low, high)


def silences(times: Array) -> Array:
    """Rows of (start, end): three or more long gaps that stand well apart, as closed hours do."""
    longest_first = np.argsort(-np.diff(times), kind="stable")
    gaps = np.diff(times)[longest_first]

    # Try each number k. Suppose that the k longest gaps are silences, and the rest are ordinary.
    k = np.arange(FEWEST_SILENCES, len(gaps) // 4)
    shortest_silence = gaps[k - 1]
    median_silence = gaps[k // 2]
    longest_ordinary = gaps[k]
    mean_ordinary = (gaps.sum() - np.cumsum(gaps)[k - 1]) / (len(gaps) - k)

    stand_apart = shortest_silence > SILENCE_OVER_NEXT_GAP * longest_ordinary
    are_no_chance = shortest_silence > (np.log(len(gaps)) + POISSON_MARGIN) * mean_ordinary
    are_alike = shortest_silence > median_silence / MEDIAN_OVER_SHORTEST_SILENCE
    take_much_time = mean_ordinary < MEAN_GAP_WITHOUT_SILENCES * gaps.mean()
    is_plausible = stand_apart & are_no_chance & are_alike & take_much_time
    if not is_plausible.any():
        return np.empty((0, 2))

    count = k[is_plausible][-1]
    before = np.sort(longest_first[:count])  # The event before each silence.
    # The process was probably observed for about one ordinary gap at each end of a silence.
    margin = mean_ordinary[is_plausible][-1]
    return np.column_stack([times[before] + margin, times[before + 1] - margin])


def inside(spans: Array, elapsed: Array) -> Mask:
    """Which times lie strictly within a pause."""
    if not len(spans):
        return np.zeros(np.shape(elapsed), dtype=bool)
    # The edges are a start, an end, a start and so on. So an odd count of edges ends in a start.
    edges = spans.ravel()
    has_started = np.searchsorted(edges, elapsed, side="left") % 2 == 1
    has_not_ended = np.searchsorted(edges, elapsed, side="right") % 2 == 1
    return np.asarray(has_started & has_not_ended)
