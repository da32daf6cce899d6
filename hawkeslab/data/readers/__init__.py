"""Read events and trades from files as people save them.

Start with `event_files.py`, which shows the whole way from a file to events:

1. `files` finds the bytes, within any folder or archive.
2. `text` decodes them.
3. `rows` splits the text into rows, and finds the header.
4. `table` holds the columns, and knows the line of each cell.
5. `event_columns` chooses the columns that give the time, with the help of `columns`.
6. `event_stamps` reads the time stamps, with the help of `stamps`. Then `checks` looks at the rest.
7. `to_events` puts the stamps into a window, in the user's unit.

`trades` shares the first four steps, and `columns` and `stamps`.
"""

from .event_files import read_events
from .trades import read_sessions
