"""Read events and trades from files as people save them.

Both readers take one path: `files` opens the source, `documents` or `sniffing` finds the table in
it, `text_rows` loads it, `table` holds it, `columns` names its columns, and `stamps` and
`spellings` read its times. For events, `unused` then reports on the other columns.
"""

from .event_files import read_events
from .trades import read_sessions
