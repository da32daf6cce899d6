"""`read_events`: the whole way from a file to one series of events."""

import re
import warnings
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from ...alerts import DataWarning, warn
from ...events import Events, Ties
from ...numerics import Seed
from ...numerics.progress import progress
from .checks import check_the_rest
from .event_columns import choose_columns, choose_rows
from .event_stamps import read_event_stamps
from .files import File, find_files
from .limits import MAX_ROWS, measure
from .options import Options, Stated, step_of
from .rows import find_rows
from .sequences import sequence_numbers, to_records
from .table import Table
from .text import decode
from .to_events import to_events

# Lean keeps a day's contracts side by side, under names that start alike.
CONTRACT_OF_A_DAY = re.compile(r".*\d{8}_\w+?_tick_(trade|quote)_", re.IGNORECASE)


def read_events(
    source: Any,
    *,
    column: Any = None,
    unit: str | None = None,
    window: Any = None,
    ties: Ties = "raise",
    seed: Seed = 0,
    dayfirst: bool | None = None,
    missing: Literal["raise", "drop"] = "raise",
    counts: Any = None,
    where: Mapping[Any, Any] | None = None,
    marks: Any = None,
    format: str | None = None,
    encoding: str | None = None,
    crop: bool = False,
) -> Events | list[Events]:
    r"""Read event times from a table or a log: a path, an open file, bytes or a DataFrame.

    Parameters
    ----------
    source : path, open file, bytes or DataFrame
        What to read.
    column : str, int or list, optional
        The name of the time column, or its position from 0. A date and a time in two columns are a
        list of the two. By default it is recognised.
    unit : str, optional
        The unit of the result, such as "s", "minutes" or "days". Datetimes and Unix times are
        counted in it from the window's start, and clock times from midnight; the default is
        seconds. Plain numbers stay as they are: for them, it only names their unit.
    window : (float, float), optional
        (start, end), written as the file's times are; for Unix times, datetimes will do too. By
        default, from the first event to the last.
    ties, seed : str, int, optional
        As for Events.
    dayfirst : bool, optional
        Whether 01/02/2016 is in February. Needed only if no date in the file settles it.
    missing : {"raise", "drop"}, optional
        "drop" leaves out the rows that have no time or mark, and says how many they are.
    counts : str or int, optional
        A column with the number of events in the period that starts at each row's time. They are
        placed at random within it, by `seed`.
    where : dict, optional
        The rows to read, as in {"symbol": "AAPL"}. A list stands for any of its values.
    marks : str or int, optional
        A column with a number for each event, such as its magnitude.
    format : str, optional
        How the times are written: a `strptime` pattern such as "%y%m%d %H%M%S"; "unix s" (or ms,
        us, ns); "times", for plain numbers; or "gaps", for waiting times. By default it is
        recognised.
    encoding : str, optional
        The text's encoding, such as "cp950". By default the library chardet guesses it.
    crop : bool, optional
        Leave out the events that lie outside `window`, and say how many they are.

    Returns
    -------
    Events, or a list of them
        A file of several sequences, such as JSON with a list of times for each, gives a list. To
        read one alone, pass where={"sequence": 0}.

    Examples
    --------
    >>> hl.read_events(b"time,place\n2024-01-01,Oslo\n2024-01-08,Bergen", unit="days")
    Events(2 events in [0, 7] days, from 2024-01-01 00:00:00)
    """
    stated = Stated(dayfirst, encoding, format, column, step_of(unit))
    options = Options(unit, window, crop, ties, seed, missing, counts, marks, where)
    # Archives stay open to the end, because any fault is traced back to its line.
    with progress("reading"), ExitStack() as archives:
        events = _read(source, stated, options, archives)

    # A report may be passed on, so the record leaves the folders out.
    name = Path(source).name if isinstance(source, str | Path) else None
    written = {"column": column, "dayfirst": dayfirst, "format": format, "encoding": encoding}
    records = events if isinstance(events, list) else [events]
    for record in records:
        record.reading = {"file": name, "options": written | vars(options)}
        record.seed = seed  # one seed spreads the ties of all the records
    return events


def _read(
    source: Any, stated: Stated, options: Options, archives: ExitStack
) -> Events | list[Events]:
    """Bytes, text, rows, table, the chosen columns, stamps, events."""
    file = one_file(source, archives)
    text = decode(file, stated.encoding, options.max_rows)
    rows = find_rows(text, stated, options.max_rows)
    table = Table(rows, stated)
    choose_rows(table, options.where)
    columns = choose_columns(table, options)
    stamps = read_event_stamps(table, columns, options)
    check_the_rest(table, columns, stamps, options)
    numbers = sequence_numbers(table)
    if numbers is not None:
        return to_records(table, columns, stamps, options, numbers)
    return to_events(table, columns, stamps, options)


def one_file(source: Any, archives: ExitStack) -> File | pd.DataFrame:
    """The only table in `source`, or else the busiest of one day's contracts."""
    found = list(find_files(source, archives))
    if not found:
        raise ValueError("The list of files is empty. Give one file.")
    if len(found) == 1:
        return found[0]

    files = [file for file in found if isinstance(file, File)]
    if len(files) < len(found) or not _are_contracts_of_one_day(files):
        example = f", as in {files[0].name}" if files else ""
        raise ValueError(
            f"There is more than one table ({len(found):,}), and read_events takes one. Give its "
            f"path, which may lead into an archive{example}. For trades, use read_sessions."
        )
    busiest = max(files, key=lambda file: measure(file, MAX_ROWS).lines)
    warn(
        f"Of {len(files)} contracts, the one with the most rows is read: {busiest.name}. For "
        "another, give its path in that form."
    )
    return busiest


def _are_contracts_of_one_day(files: list[File]) -> bool:
    first = CONTRACT_OF_A_DAY.match(files[0].name)
    return first is not None and all(file.name.startswith(first[0]) for file in files)


def read_with_notes(source: Any, **options: Any) -> tuple[Events | list[Events], list[str]]:
    """`read_events`, with what it guessed or left out. A saved report must say that too."""
    with warnings.catch_warnings(record=True, action="always", category=DataWarning) as caught:
        events = read_events(source, **options)
    notes = [str(note.message) for note in caught]
    if isinstance(source, str | Path):  # a report may be passed on, so leave the folders out
        notes = [note.replace(str(Path(source)), Path(source).name) for note in notes]
    return events, notes
