"""Each row may be a period with a count of events, and not one event."""

import re

import numpy as np
import pandas as pd

from ....alerts import warn
from ..columns.kinds import lies_within
from ..counts import UNEVEN
from ..headers import plain
from ..stamps import Stamps
from ..table import Table

NAMED_AS_COUNTS = re.compile(
    r"(new|daily|weekly|total|num|numberof|n)?(counts?|cases|deaths|events|incidents|incidence)"
    r"|n|freq|frequency|.*[^cs]count|anzahl|件数"  # but not "account" or "discount"
)
MOST_SUSPECTS = 20  # columns


def check_for_counts(table: Table, stamps: Stamps, marks: list[int]) -> None:
    """The two signs are evenly spaced rows, and a header such as "cases". Both make an error."""
    times, repeats = np.unique(stamps.values, return_counts=True)
    is_even = _are_evenly_spaced(times) and not np.ptp(repeats)
    unused = [i for i in range(len(table.header)) if i not in (*stamps.columns, *marks)]
    whole = [i for i in unused if lies_within(table, i, 0, np.inf)]
    named = [i for i in whole if NAMED_AS_COUNTS.fullmatch(plain(table.header[i]))]
    suspects = named
    if not named and is_even and repeats[0] == 1:
        suspects = whole[:MOST_SUSPECTS]
    if not suspects:
        return

    cells = table.peek(suspects)
    for column in suspects:
        counts = pd.to_numeric(cells[column], errors="coerce").fillna(0).to_numpy()
        are_row_numbers = np.all(np.diff(np.sort(counts)) == 1)
        if not np.ptp(counts) or are_row_numbers:
            continue
        title = table.title(column)
        message = (
            f"{table.name}: its {len(counts):,} rows look like counts, not single events: column "
            f"{title} adds up to {counts.sum():,.0f}. Pass counts={title} to spread each count "
            "over its period."
        )
        if named and is_even and table.stated.column is None:
            raise ValueError(f"{message} If each row is one event, name the time with column=.")
        warn(f"{message} As it is, each row is one event.")
        return


def _are_evenly_spaced(times: np.ndarray) -> bool:
    """Months differ in length, and a table of counts may leave out its weekends."""
    gaps = np.diff(times)
    return len(gaps) >= 7 and bool(np.mean(gaps <= UNEVEN * gaps.min()) >= 0.75)
