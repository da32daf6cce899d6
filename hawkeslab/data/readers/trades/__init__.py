"""Read files of trades or quotes.

Start at `read_sessions` in `reading`, and then at `split_days` in `days`. A table passes through
these files, in this order:

    vendors, exchanges   Recognise who wrote the table.
    roles                Decide which column holds the price, the volume and so on.
    loading              Load those columns.
    dropping             Mark the rows that are not wanted, with the reason.
    times                Give each row a day and a time of day.
    prices               Give each row a price.
    contract_search      Look for contracts in columns whose headers do not name one.
    days                 Cut the table into one piece for each day.
    store                Keep the pieces, and join those of one day.
    day_sessions         Make a Session of each day.

`options` checks the user's options, and `as_events` lets `read_events` read a vendor's file.
"""

from .as_events import known_layout, vendor_stamps
from .reading import read_sessions

__all__ = ["known_layout", "read_sessions", "vendor_stamps"]
