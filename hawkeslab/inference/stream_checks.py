"""Check that several streams can be fitted together."""

from collections.abc import Mapping
from itertools import combinations

import numpy as np

from ..events import Events
from ..events.checks import check_stream_count
from ..events.records import same_unit
from ..events.wording import moment
from ..model.timeline import Timeline


def check_streams(streams: Mapping[str, Events]) -> None:
    """Refuse streams that are too few or many, too short, or not on one clock."""
    check_stream_count(streams, "streams", example='{"buys": buys, "sells": sells}')
    for name, events in streams.items():
        try:
            Timeline(events)  # It refuses anything that cannot be fitted.
        except ValueError as error:
            raise ValueError(f"Stream {name!r}: {error}") from None
    for one, other in combinations(streams, 2):
        _check_pair(one, streams[one], other, streams[other])


def _check_pair(one: str, a: Events, other: str, b: Events) -> None:
    check_same_clock(one, a, other, b)
    if np.array_equal(a.elapsed, b.elapsed):
        raise ValueError(f"{one!r} and {other!r} hold the same times. Leave one of them out.")


def check_same_clock(one: str, a: Events, other: str, b: Events) -> None:
    """Refuse two named streams that differ in their unit, their window or their pauses."""
    if not same_unit(a, b):
        raise ValueError(f"{one!r} is in {a.unit}, {other!r} in {b.unit}. Use the same unit.")
    if a.window != b.window or a.epoch != b.epoch:
        raise ValueError(
            f"The streams' windows differ: {one!r} runs from {_window_text(a)}, and {other!r} from "
            f"{_window_text(b)}. Pass the same window= for each: the time when all were observed."
        )
    if not _same_pauses(a, b):
        raise ValueError(f"{one!r} and {other!r} have different pauses. Give each the same.")


def _window_text(events: Events) -> str:
    start, end = events.window
    return f"{moment(events, start)} to {moment(events, end)}"


def _same_pauses(a: Events, b: Events) -> bool:
    """Do the pauses agree to within a clock step? Jitter can shorten a pause by that much."""
    if a.unobserved.shape != b.unobserved.shape:
        return False
    step = max(a.resolution, b.resolution)
    return bool(np.allclose(a.unobserved, b.unobserved, rtol=0, atol=step))
