"""An upload or a report follows its event, so an earlier date in the row may be the event's."""

import numpy as np

from ..columns import kind_of
from ..event_columns import EventColumns
from ..spellings import DAY, MISSING, read_date, split_stamp
from ..stamps import Stamps
from ..table import Table

ROWS = 50  # that are compared
NEXT_DAY = 1  # another zone can move a date by this many days
NEXT_BUSINESS_DAY = 4  # an exchange may book a trade this many days away


def check_other_dates(table: Table, columns: EventColumns, stamps: Stamps) -> None:
    for column in columns.other_dates:
        lag = _days_before_the_stamps(table, stamps, column)
        title = table.title(column)
        doubt = (
            f"the dates in {title} are not those of the times. If they are the events', pass "
            f"column={title}. If not, pass column={table.title(stamps.columns[-1])}."
        )
        is_named_date = column in columns.layout.roles["date"] and kind_of(table, column) == "date"
        if is_named_date and abs(lag) > NEXT_BUSINESS_DAY:
            raise ValueError(f"{table.name}: {doubt}")
        if lag > NEXT_DAY:
            table.warn(doubt)


def _days_before_the_stamps(table: Table, stamps: Stamps, column: int) -> float:
    """The median, with the day or the month first, whichever is nearer. 0 if most are empty."""
    dates = [split_stamp(str(cell)).date for cell in table.frame[column].head(ROWS)]
    lags = []
    for dayfirst in (True, False):
        days = np.array([read_date(date, dayfirst) for date in dates])
        if np.mean(days == MISSING) < 0.5:
            lags.append(float(np.median(stamps.values[:ROWS] / DAY - days)))
    return min(lags, key=abs, default=0.0)
