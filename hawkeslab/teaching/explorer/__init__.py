"""`explore`: sliders for V, m and M over any events.

`fits` finds the fit for each setting of the sliders, `panels` draws it, and `widget` joins the two.
"""

import math
from collections.abc import Mapping
from numbers import Real
from typing import Any

from ...events import Events
from .widget import Explorer, Record


def explore(
    events: Events | Mapping[str, Events], *, truth: Any = None, true_ratio: Any = None, M: int = 2
) -> Explorer:
    """Sliders for the smoothness V, the number of basis functions m and of exponentials M.

    The picture shows the background with its basis functions, the log evidence against V, the
    kernel with its components, and the branching ratio with its interval.

    Parameters
    ----------
    events : Events or dict of Events
        A dict adds a drop-down list.
    truth : float or callable, optional
        The true background, if it is known (a dict of them, for a dict of events).
    true_ratio : float, optional
        The true branching ratio, if it is known (or a dict of them).
    M : int, optional
        Where the slider for M starts.

    Returns
    -------
    widget
        Its `fit` is the fit on show.
    """
    named = events if isinstance(events, Mapping) else {"": events}
    if not named:
        raise ValueError("There are no events to explore. Give Events, or a dict of them.")
    records = {
        name: Record(one, _value_for(name, truth), _checked_ratio(_value_for(name, true_ratio)))
        for name, one in named.items()
    }
    return Explorer(records, M, has_list=isinstance(events, Mapping))


def _value_for(name: str, given: Any) -> Any:
    """A dict has a value for each record. Any other value holds for all of them."""
    return given.get(name) if isinstance(given, Mapping) else given


def _checked_ratio(ratio: Any) -> float | None:
    if ratio is None:
        return None
    if not isinstance(ratio, Real) or not 0 <= float(ratio) < math.inf:
        raise ValueError(f"true_ratio is {ratio!r}. Give one number of 0 or more: the sum of α.")
    return float(ratio)
