"""Download one file for each day of a range, and read the files as sessions.

A day whose file is missing or bad is left out with a warning, and does not stop the other days.
A bad file is deleted from the cache, so that the next call asks for it again.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from ...alerts import warn
from ...numerics.progress import progress
from ..readers.limits import TooLarge
from ..readers.trades.day_sessions import make_sessions
from ..readers.trades.days import Piece
from ..readers.trades.options import Options
from ..readers.trades.reading import read_pieces
from ..readers.trades.store import temporary_store
from ..sessions import Session
from .cache import discard
from .dates import Day
from .failures import BadFile, DownloadError

MAX_LISTED = 8  # how many days a message lists


@dataclass
class DailyFiles:
    """What a service delivered. A day with neither a path nor a fault has no file."""

    days: list[Day]
    paths: dict[Day, Path] = field(default_factory=dict)
    faults: dict[Day, str] = field(default_factory=dict)  # Why a day's file cannot be used.

    def missing_days(self) -> list[Day]:
        return [day for day in self.days if day not in self.paths and day not in self.faults]

    def reject(self, day: Day, error: ValueError) -> None:
        """Delete a day's file, which could not be read."""
        self.faults[day] = str(error)
        discard(self.paths.pop(day))


def download_days(days: list[Day], download: Callable[[Day], Path | None]) -> DailyFiles:
    """Call `download` for each day. It returns None if the service has no file for that day."""
    files = DailyFiles(days)
    with progress("downloading", len(days)) as step:
        for day in days:
            try:
                path = download(day)
                if path:
                    files.paths[day] = path
            except BadFile as error:
                files.faults[day] = str(error)
            step()
    return files


def read_days(files: DailyFiles, options: Options, service: str, advice: str) -> list[Session]:
    """Read the files as `read_sessions` does. `advice` says why a file may be missing."""

    def reject_files_of(pieces: list[Piece], error: ValueError) -> None:
        if options.tick_size is not None:  # The fault may then be the user's, and not the file's.
            raise error
        for day, path in list(files.paths.items()):
            if any(path.name in piece.file for piece in pieces):
                files.reject(day, error)

    with progress("reading"), temporary_store() as store:
        for day, path in sorted(files.paths.items()):
            try:
                store.add(read_pieces(path, options))
            except TooLarge:  # Downloading it again would not help.
                raise
            except ValueError as error:
                files.reject(day, error)
        _report_lost_days(files, service, advice)
        return make_sessions(store, options, on_bad_day=reject_files_of)


def _report_lost_days(files: DailyFiles, service: str, advice: str) -> None:
    """Warn of the days without a usable file, or stop if that is all of them."""
    messages = []
    missing = files.missing_days()
    if missing:
        messages.append(f"{service} has no file for {_count(missing, files.days)}. {advice}")
    if files.faults:
        bad = sorted(files.faults)
        faults = " ".join(f"{day}: {files.faults[day]}" for day in bad[:3])
        messages.append(
            f"{service} sent no usable file for {_count(bad, files.days)}. {faults} "
            "No such file stays in the cache, so the next call asks for it again."
        )

    if not files.paths:
        if missing:
            messages.append("If your network has a sign-in page, use it.")
        raise DownloadError(" ".join(messages))
    for message in messages:
        warn(f"{message} Those days are left out.")


def _count(some: list[Day], days: list[Day]) -> str:
    """A phrase such as "1 of 4 days (2024-11-06)"."""
    names = [str(day) for day in some]
    if len(names) > MAX_LISTED:
        half = MAX_LISTED // 2
        names = [*names[:half], "...", *names[-half:]]
    return f"{len(some)} of {len(days)} days ({', '.join(names)})"
