"""Studies and finished days on disk: versioned JSON, written whole or not at all."""

import hashlib
import json
import warnings
import zipfile
from functools import cache
from pathlib import Path
from typing import Any

from ..events import Events
from ..events.warning_types import HawkesWarning
from ..results.pages import write_text
from .days import Record

FORMAT, VERSION = "hawkeslab-study", 2


def study_text(content: Record) -> str:
    """A study's content under its format's name and version."""
    return json.dumps({"format": FORMAT, "version": VERSION, **content}, allow_nan=False)


def load_study(path: Path | zipfile.Path) -> Record:
    """Read a file that holds a `study_text`."""
    try:
        content = json.loads(path.read_text(encoding="utf-8-sig"))
        name, version = content.pop("format"), int(content.pop("version"))
    except (ValueError, KeyError, AttributeError, TypeError):
        name, version = None, 0
    if name != FORMAT:
        raise ValueError(f"{path} is damaged, or is not a saved study. Run the study again.")
    if version > VERSION:
        raise ValueError(
            f"{path} has format version {version}, newer than {VERSION}. Upgrade hawkeslab."
        )
    return dict(content) if version > 1 else _from_version_1(content)


def _from_version_1(content: Record) -> Record:
    """It has neither a name for its source, nor the tests of times and of independence."""
    for day in content.get("days", []):
        for fit in day.get("fits", []):
            fit |= {"times_pvalue": None, "independence_pvalue": None}
    return content | {"source": "synthetic stand-in" if content.get("synthetic") else "your data"}


def _digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()


@cache
def estimator_version() -> str:
    """A fingerprint of the source behind a day's record, so that no change leaves a stale one."""
    root = Path(__file__).parents[1]
    rooms = "numerics events model inference results studies"
    files = sorted(file for room in rooms.split() for file in (root / room).rglob("*.py"))
    return _digest([file.read_text(encoding="utf-8") for file in files])[:16]


class DayCache:
    """Finished days, keyed by their events, the settings and the estimator."""

    def __init__(self, folder: Path | None, settings: Record) -> None:
        self.folder, self.settings = folder, settings

    def _path(self, folder: Path, events: Events) -> Path:
        data = hashlib.sha256(events.elapsed.tobytes()).hexdigest()
        key = [data, events.duration, events.resolution, self.settings, estimator_version()]
        return folder / f"{_digest(key)[:32]}.json"

    def get(self, events: Events) -> Record | None:
        """The day's record, or None if it is absent or damaged."""
        if self.folder is None:
            return None
        path = self._path(self.folder, events)
        try:
            entry = json.loads(path.read_text(encoding="utf-8"))
            return entry["day"] if entry["checksum"] == _digest([path.name, entry["day"]]) else None
        except (OSError, ValueError, KeyError, TypeError):
            return None

    def put(self, events: Events, day: Record) -> None:
        """Keep a finished day. If that fails, the study goes on without a cache."""
        if self.folder is None:
            return
        path = self._path(self.folder, events)
        entry = {"version": VERSION, "checksum": _digest([path.name, day]), "day": day}
        try:
            write_text(path, json.dumps(entry))
        except OSError as error:
            self.folder = None
            message = f"This study cannot be resumed: {error}. Pass cache= a writable folder."
            warnings.warn(HawkesWarning(message), stacklevel=3)
