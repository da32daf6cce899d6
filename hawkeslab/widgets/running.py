"""Run a student's function: stop it if it does not end, and see how its time grows with n."""

import copy
import sys
import time
from collections.abc import Callable
from types import FrameType
from typing import Any

Arguments = tuple[Any, ...]

# To see how a function's time grows, n is doubled until one call takes long enough to measure well.
SIZES = [125 * 2**doublings for doublings in range(11)]
LONG_ENOUGH = 0.4  # seconds of processor time
DOUBLINGS_COMPARED = 3
# Three doublings make one pass 8 times as slow, and a sum over all pairs up to 64 times.
MOST_GROWTH = 20
MOST_SLOWDOWN = 10  # how many times slower a busy computer may be


class Stopped(BaseException):
    """The function ran for too long. An `except Exception` in a student's code cannot catch it."""


class _Allowance:
    """Seconds of processor time, so that a busy computer does not stop a right function."""

    def __init__(self, seconds: float) -> None:
        self.earliest_end = time.monotonic() + seconds  # the clock is much quicker to read
        self._latest_end = time.monotonic() + MOST_SLOWDOWN * seconds  # for a loop that only waits
        self._processor_end = time.process_time() + seconds

    def is_spent(self) -> bool:
        now = time.monotonic()
        left = min(self._processor_end - time.process_time(), self._latest_end - now)
        self.earliest_end = now + left
        return left <= 0


def call(function: Callable[..., Any], arguments: Arguments, seconds: float) -> Any:
    """Call a function on copies of its arguments, and raise `Stopped` after so many seconds.

    Python tells `watch` of each line that it runs. Unlike an alarm signal, that works on Windows.
    """
    arguments = copy.deepcopy(arguments)  # the function may change them
    allowance = _Allowance(seconds)
    own_names = getattr(function, "__globals__", None)

    def watch(frame: FrameType, event: str, value: object) -> Any:
        is_in_a_library = own_names is not None and frame.f_globals is not own_names
        if is_in_a_library:
            return None
        if time.monotonic() > allowance.earliest_end and allowance.is_spent():
            raise Stopped
        return watch

    earlier_watcher = sys.gettrace()  # a debugger may have set one
    sys.settrace(watch)
    try:
        return function(*arguments)
    finally:
        sys.settrace(earlier_watcher)


def excess_growth(
    function: Callable[..., Any], arguments_for: Callable[[int], Arguments], seconds: float
) -> str:
    """A sentence if the function's time grows much faster than n, and otherwise an empty string."""
    times: list[float] = []
    for n in SIZES:
        arguments = arguments_for(n)
        start = time.process_time()
        call(function, arguments, seconds)
        times.append(time.process_time() - start)

        can_compare = len(times) > DOUBLINGS_COMPARED and times[-1] > LONG_ENOUGH
        if not can_compare:
            continue
        earlier = times[-1 - DOUBLINGS_COMPARED]
        if times[-1] < MOST_GROWTH * earlier:
            return ""
        fewer = n // 2**DOUBLINGS_COMPARED
        return f"It took {earlier:.2g} s for {fewer:,} events, and {times[-1]:.2g} s for {n:,}."
    return ""
