"""Put the user's window on the scale of the file's stamps, and keep the stamps to it."""

from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from ...alerts import warn
from .options import Stated
from .spellings import DAY, MISSING, read_date, split_stamp
from .stamps import Stamps
from .table import Table

Edges = tuple[Any, Any]  # ints where they can be, since a float cannot hold Unix nanoseconds
WINDOWS = {
    "number": "numbers, such as (0, 22200)",
    "clock": 'clock times, such as "09:00"',
    "datetime": 'datetimes, such as ("2015-01-01", "2020-01-01 12:00")',
}


def read_window(window: Any, stamps: Stamps, stated: Stated) -> Edges:
    """The start and the end. Datetimes are in UTC."""
    is_a_list = np.iterable(window) and not isinstance(window, str)
    edges = [_edge(str(edge).strip(), stamps, stated) for edge in window] if is_a_list else []
    known = [edge for edge in edges if edge is not None]
    if len(edges) != 2 or len(known) != 2 or not known[0] < known[1]:
        raise ValueError(
            f"window is {window!r}. Give a start and a later end. To match the file, they must "
            f"be {WINDOWS[stamps.kind]}."
        )
    return known[0], known[1]


def _edge(text: str, stamps: Stamps, stated: Stated) -> float | None:
    """One end of the window, or None if it does not suit these stamps."""
    date, clock, offset = split_stamp(text)
    orders = (True, False) if stated.dayfirst is None else (stated.dayfirst,)
    days = {read_date(date, dayfirst) for dayfirst in orders} - {MISSING}
    if stamps.kind == "datetime" and days:
        is_ambiguous = len(days) > 1
        return None if is_ambiguous else _in_utc(days.pop() * DAY + max(clock, 0), offset, stamps)
    if stamps.kind == "clock" and clock != MISSING and not date:
        return clock
    try:
        return _edge_from_number(Decimal(text), stamps, stated.step)
    except (ArithmeticError, ValueError):
        return None


def _in_utc(moment: int, offset: int, stamps: Stamps) -> int:
    if offset == MISSING:  # an end with no zone is on the file's own clock
        nearest = np.argmin(np.abs(stamps.values - float(moment)))
        offset = int(stamps.values[nearest] - stamps.utc[nearest])
    return moment - offset


def _edge_from_number(number: Decimal, stamps: Stamps, step: int) -> float | None:
    if stamps.kind == "number":
        is_whole = number == int(number) and abs(number) < 2**63
        return int(number) if is_whole else float(number)
    if stamps.kind == "clock":
        return int(number * step)
    # Beside Unix times, a small number is a mistake, and not a day in 1970.
    moment = int(number * stamps.unix_step)
    return moment if 365 * DAY < abs(moment) < 2**63 else None


def within_window(table: Table, stamps: Stamps, edges: Edges, crop: bool) -> Stamps:
    """Refuse the rows that lie outside the window, or else leave them out."""
    start, end = edges
    times = stamps.utc if stamps.kind == "datetime" else stamps.values
    is_outside = (times < start) | (times > end)
    if not is_outside.any():
        return stamps

    window = "the window"
    if stamps.kind == "number":
        window += f" from {start} to {end}"
    elif stamps.kind == "datetime":
        window += f" from {pd.Timestamp(start)} to {pd.Timestamp(end)}"
    fault = f"{table.place(is_outside)}: {is_outside.sum():,} events lie outside {window}"
    if not crop:
        raise ValueError(f"{fault}, starting with this one. Widen it, or pass crop=True.")
    warn(f"{fault}, starting with this one, and are left out.")
    table.frame = table.frame[~is_outside]
    return stamps.only(~is_outside)
