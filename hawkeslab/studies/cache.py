"""Keep each finished day on disk, so that an interrupted study can resume."""

import hashlib
import json
import os
import warnings
from functools import cache
from pathlib import Path

import platformdirs

from ..alerts import HawkesWarning
from ..events import Events
from ..results.writing import delete_partial_files, write_files
from .records import Record


def cache_folder(option: bool | str | Path) -> Path | None:
    """The folder that the `cache` option of `study` asks for, or None for no cache."""
    if option is True:
        home = os.environ.get("HAWKESLAB_CACHE") or platformdirs.user_cache_dir("hawkeslab")
        return Path(home, "days").expanduser()
    if not option:
        return None
    return Path(option).expanduser()


class DayCache:
    """A folder with a file for each finished day. If the folder is None, nothing is kept.

    A file's name is a hash of the day's events, the study's settings and the package's source.
    """

    def __init__(self, folder: Path | None, settings: Record) -> None:
        self.folder = folder
        self.settings = settings
        if folder is not None:
            delete_partial_files(folder)

    def get(self, events: Events) -> Record | None:
        """The day's record, or None if it is absent or damaged."""
        if self.folder is None:
            return None
        path = self.folder / self._file_name(events)
        try:
            entry = json.loads(path.read_text(encoding="utf-8"))
            record: Record = entry["day"]
            is_intact = entry["checksum"] == _digest([path.name, record])
        except (OSError, ValueError, KeyError, TypeError):
            return None
        return record if is_intact else None

    def put(self, events: Events, record: Record) -> None:
        """Keep a finished day. If that fails, the study goes on without a cache."""
        if self.folder is None:
            return
        path = self.folder / self._file_name(events)
        entry = {"checksum": _digest([path.name, record]), "day": record}
        try:
            write_files({path: json.dumps(entry).encode()})
        except OSError as error:
            self.folder = None
            message = (
                f"This study cannot be resumed if it stops. {error} "
                "In Python, the cache option sets that folder."
            )
            warnings.warn(HawkesWarning(message), stacklevel=4)

    def _file_name(self, events: Events) -> str:
        times = hashlib.sha256(events.elapsed.tobytes()).hexdigest()
        key = [times, events.duration, events.resolution, self.settings, estimator_version()]
        return f"{_digest(key)[:32]}.json"


@cache
def estimator_version() -> str:
    """A hash of the package's source. After any change to the code, every day is fitted again."""
    package = Path(__file__).parents[1]
    sources = [file.read_text(encoding="utf-8") for file in sorted(package.rglob("*.py"))]
    return _digest(sources)[:16]


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()
