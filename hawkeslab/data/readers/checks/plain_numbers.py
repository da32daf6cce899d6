"""Numbers that were read as plain times may be something else: clock times, gaps or dates."""

import re

import numpy as np
import pandas as pd

from ....alerts import warn
from ..headers import KNOWN, plain
from ..patterns import SAY_FORMAT
from ..spellings import DAY, NANO, SERIALS
from ..stamps import Stamps
from ..table import Table

HHMMSS = re.compile(r"([01]\d|2[0-3])([0-5]\d){2}")
YYYYMMDD = re.compile(r"(19|20)\d\d[01]\d[0-3]\d")
NAMED_AS_GAPS = re.compile("gap|wait|inter|duration|delta|^dt|sincelast|between|^(iat|iei|isi)$")
RECENT_SERIALS = range(36526, 51136)  # a spreadsheet's numbers for the days of 2000 to 2039
IF_NOT = 'If they are plain times, pass format="times".'
ENOUGH = 10  # rows. Fewer could show any of these signs by chance


def check_plain_numbers(table: Table, stamps: Stamps, has_unit: bool) -> None:
    column = stamps.columns[0]
    values = stamps.values[:1000]
    cells = table.samples[column]
    name = plain(table.header[column])
    subject = f"{table.name}: the numbers in column {table.title(column)}"

    if len(cells) >= ENOUGH and all(HHMMSS.fullmatch(cell) for cell in cells):
        raise ValueError(f"{subject} look like HHMMSS. {SAY_FORMAT} {IF_NOT}")
    if has_unit and _spans_ten_thousand_years(stamps.values, table.stated.step):
        remedy = 'If they count from 1970, pass format="unix ms" (or s, us, ns).'
        raise ValueError(f"{subject} span over 10,000 years in this unit. {remedy} {IF_NOT}")
    _check_for_gaps(table, values, name, subject)
    if all(YYYYMMDD.fullmatch(cell) for cell in cells):
        table.warn(f'{values[0]} stays a number. For dates, use the header "date".')
    if not has_unit and _look_like_serials(values, name):
        first = pd.Timestamp(round((values[0] - SERIALS[0]) * 86400) * NANO)
        warn(
            f"{subject} look like spreadsheet dates ({values[0]} would be {first}). They stay "
            'numbers. If they are dates, pass unit="days". To keep the calendar too, save them '
            "formatted as dates."
        )


def _spans_ten_thousand_years(values: np.ndarray, step: int) -> bool:
    is_everyday_unit = NANO <= step <= DAY
    return is_everyday_unit and bool(np.ptp(values) > 10_000 * 365 * DAY / step)


def _check_for_gaps(table: Table, values: np.ndarray, name: str, subject: str) -> None:
    """Times mostly rise or mostly fall down a file. The gaps between them do neither."""
    moves = np.sign(np.diff(values))
    is_in_no_order = abs(moves.sum()) < 0.4 * np.abs(moves).sum()
    is_named = NAMED_AS_GAPS.search(name)
    if not is_in_no_order or not (is_named or len(values) >= ENOUGH):
        return
    message = (
        f"{subject} are in no order, and look like gaps between events. If they are, pass "
        f'format="gaps". {IF_NOT}'
    )
    most_are_small = values.min() >= 0 and values.mean() < 0.35 * values.max()
    if is_named or (most_are_small and name not in KNOWN):
        raise ValueError(message)
    if table.stated.column is None:
        warn(message)


def _look_like_serials(values: np.ndarray, name: str) -> bool:
    """A spreadsheet counts days. Seconds since midnight are of the same size."""
    if values.min() < SERIALS[0] or values.max() > SERIALS[-1]:
        return False
    has_many_decimals = np.any(_distance_from_whole(values * 1e4) > 1e-3)
    are_whole_seconds_of_days = np.all(_distance_from_whole(values * 86400) < 0.05)
    if has_many_decimals and are_whole_seconds_of_days:
        return True
    if re.search("date|stamp|day", name):
        return True
    are_recent_days = np.isin(values, RECENT_SERIALS).all()
    return bool(are_recent_days) and not re.search("time|sec|^t$", name)


def _distance_from_whole(values: np.ndarray) -> np.ndarray:
    return np.asarray(np.abs(values - np.round(values)))
