"""The rows may be several series, which should not be laid over each other."""

import re

import numpy as np
import pandas as pd

from ....numerics import Whole
from ..columns import roles_in
from ..headers import plain
from ..spellings import DAY, HOUR, direction
from ..stamps import Stamps
from ..table import Table

NAMED_AS_SERIES = re.compile(
    r"(cascade|sequence|series|trial|run|realization|realisation|replicate|episode)(id|no|number)?"
)
MOST_SUSPECTS = 20  # columns


def check_for_several_series(table: Table, stamps: Stamps) -> None:
    """The two signs are a column that names the series, and times that start again."""
    # Dates in any order are still on one calendar. Other times may each have their own zero.
    restarts = np.empty(0, int) if stamps.kind == "datetime" else _restarts(stamps.values)
    restarting = f"time restarts {len(restarts):,} time(s)" if len(restarts) else ""

    naming = _column_that_names_them(table, stamps, restarts)
    if naming:
        table.warn(f"{restarting}; {naming}" if restarting else naming)
    elif stamps.kind == "clock":
        _check_for_several_days(table, stamps, restarting)
    elif restarting:
        table.warn(
            f"{restarting}, first here. If these are separate sequences, they are laid over each "
            "other: pick one with where=. If they are one series, sort the file.",
            restarts,
        )


def _restarts(values: np.ndarray) -> Whole:
    """The rows at which times that were in order fall back over most of the ground covered."""
    times = direction(values) * values.astype(float)
    steps = np.diff(times)
    falls = np.flatnonzero(steps < 0) + 1
    is_in_no_order = len(falls) > 0.3 * np.count_nonzero(steps)
    if len(times) < 8 or is_in_no_order:
        return np.empty(0, int)
    run_starts = np.append(0, falls)[:-1]
    covered = times[falls - 1] - times[run_starts]
    fallen = -steps[falls - 1]
    return np.asarray(falls[(fallen > covered / 2) & (fallen > 0.01 * np.ptp(times))])


def _column_that_names_them(table: Table, stamps: Stamps, restarts: Whole) -> str:
    """A sentence on the column that tells the series apart, or "" if there is none."""
    others = [i for i, cells in enumerate(table.samples) if cells and i not in stamps.columns]
    contracts = roles_in(table.header)["contract"]
    named = [
        i for i in others if i in contracts or NAMED_AS_SERIES.fullmatch(plain(table.header[i]))
    ]
    suspects = named + others[:MOST_SUSPECTS] if len(restarts) else named
    if not suspects:
        return ""

    cells = table.peek(suspects)
    for column in suspects:
        codes, labels = pd.factorize(cells[column])
        labels_repeat = 1 < len(labels) <= len(codes) / 2
        if labels_repeat and (column in named or _changes_at(codes, restarts)):
            busiest = str(labels[int(np.bincount(codes[codes >= 0]).argmax())])
            title = table.title(column)
            return (
                f"column {title} names {len(labels):,} different series, which are laid over each "
                f"other. Pick one, as in where={{{title}: {busiest!r}}}."
            )
    return ""


def _changes_at(codes: Whole, restarts: Whole) -> bool:
    """Does a label change at every restart, and seldom elsewhere?"""
    changes = np.flatnonzero(np.diff(codes)) + 1
    return bool(np.isin(restarts, changes).all()) and len(changes) <= 2 * len(restarts)


def _check_for_several_days(table: Table, stamps: Stamps, restarting: str) -> None:
    """Times of day that are out of order may be of several days, whose dates were lost."""
    largest_fall = np.max(-direction(stamps.values) * np.diff(stamps.values), initial=0)
    if largest_fall <= HOUR:
        return
    fault = "seem to pass midnight" if largest_fall > DAY / 2 else "are out of order"
    detail = f" ({restarting})" if restarting else ""
    table.warn(
        f"the times of day {fault}, but have no date{detail}. All are taken as one day. Add "
        "dates, or if it is one day, sort the file."
    )
