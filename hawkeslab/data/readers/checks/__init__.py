"""Report whatever else in a table would change the meaning of its times.

Every table passes through here, however its times were found. So a column that was not understood
cannot be dropped in silence.
"""

from ..event_columns import EventColumns
from ..options import Options
from ..stamps import Stamps
from ..table import Table
from .counted_rows import check_for_counts
from .other_dates import check_other_dates
from .plain_numbers import check_plain_numbers
from .several_series import check_for_several_series
from .unused_parts import check_for_unused_parts


def check_the_rest(table: Table, columns: EventColumns, stamps: Stamps, options: Options) -> None:
    """Each check may warn, or raise an error that names the option to pass."""
    if columns.is_vendors:  # every column of a vendor's layout is known
        return
    if stamps.kind == "datetime" and "%" not in table.format:
        check_other_dates(table, columns, stamps)
    if stamps.kind == "number" and not table.stated.format and not stamps.unit:
        check_plain_numbers(table, stamps, has_unit=bool(options.unit))
    check_for_unused_parts(table, stamps)
    if columns.counts is None:
        check_for_counts(table, stamps, columns.extras)
    if not table.rows.sequences:  # listed sequences are read as separate records
        check_for_several_series(table, stamps)
