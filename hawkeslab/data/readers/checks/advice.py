"""Advise which columns to name, but only after trying that they can be read."""

import copy
import warnings

from ..event_columns import as_option, choose_columns
from ..event_stamps import read_event_stamps
from ..options import Options
from ..stamps import Stamps
from ..table import Table

MOST_TRIES = 4


def advice_on_parts(table: Table, stamps: Stamps, unused: list[int]) -> str:
    """How to join these unused columns to the stamps: all of them, or else one."""
    groups = [unused, *([column] for column in unused if len(unused) > 1)]
    for group in filter(None, groups[:MOST_TRIES]):
        if stamps.kind == "datetime":
            columns = (*stamps.columns, *group)
        else:  # these lack a date, and the larger part goes first
            columns = (*group, max(stamps.columns))
        if _gives_datetimes(table, columns):
            return f"To join them, pass {as_option(table, columns)}."
    for column in unused[:MOST_TRIES]:
        if _gives_datetimes(table, (column,)):
            return f"To read that column instead, pass {as_option(table, (column,))}."
    return (
        "If so, name all the columns of the stamp with column=, the largest part first. If their "
        "spelling is unusual, give format= too."
    )


def _gives_datetimes(table: Table, columns: tuple[int, ...]) -> bool:
    trial = copy.copy(table)
    trial.stated = table.stated._replace(column=list(columns))
    # `column=` prefers names to positions, and a header may be a number.
    trial.header = ["" if name.isdecimal() else name for name in table.header]
    try:
        with warnings.catch_warnings(action="ignore"):
            stamps = read_event_stamps(trial, choose_columns(trial, Options()), Options())
    except ValueError:
        return False
    return stamps.kind == "datetime"
