"""Write files so that a failure or an interruption never leaves half of one.

The content first goes to a hidden partial file, which is then renamed. A process that is killed
leaves its partial files behind, so each later write deletes those that it finds in its folder.
"""

import os
import re
import uuid
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

PARTIAL_NAME = re.compile(r"\.[0-9a-f]{32}\.partial")
RETRIES = 10  # how often to write a partial file again after another process has deleted it


class OutputError(OSError, ValueError):
    """A file cannot be written, or must not be."""


def write_files(files: Mapping[Path, bytes]) -> None:
    """Write all of the files, in the order given, or leave all of them as they were."""
    partials = {path: path.with_name(f".{uuid.uuid4().hex}.partial") for path in files}
    replaced: dict[Path, bytes | None] = {}  # the old contents, with None for a new file
    try:
        # A full disk shows in this loop, before any of the user's files has changed.
        for path, content in files.items():
            _write_to_disk(partials[path], content)
        for path, content in files.items():
            old_content = path.read_bytes() if path.is_file() else None
            _move_into_place(partials[path], path, content)
            replaced[path] = old_content
    except BaseException as error:
        _restore(replaced, partials)
        if isinstance(error, OSError):
            raise unwritable(path, error) from error
        raise
    finally:
        for partial in partials.values():
            _try_to_delete(partial)

    for folder in {path.parent for path in files}:
        delete_partial_files(folder)


def _write_to_disk(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def _move_into_place(partial: Path, path: Path, content: bytes) -> None:
    """Rename a partial file. Another process that writes to this folder may have deleted it."""
    for _ in range(RETRIES):
        with suppress(FileNotFoundError):
            partial.replace(path)
            return
        _write_to_disk(partial, content)
    partial.replace(path)


def _restore(replaced: Mapping[Path, bytes | None], partials: Mapping[Path, Path]) -> None:
    for path, old_content in replaced.items():
        if old_content is None:
            path.unlink()
        else:
            partials[path].write_bytes(old_content)
            _move_into_place(partials[path], path, old_content)


def partial_files(folder: Path) -> list[Path]:
    """The partial files that `write_files` has left in a folder."""
    try:
        return [path for path in folder.iterdir() if PARTIAL_NAME.fullmatch(path.name)]
    except OSError:  # the folder does not exist yet, or cannot be listed
        return []


def delete_partial_files(folder: Path) -> None:
    """Delete what a killed process has left in a folder."""
    for path in partial_files(folder):
        _try_to_delete(path)


def _try_to_delete(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def unwritable(path: Path, error: OSError) -> OutputError:
    """The error for a file that the system will not let us write."""
    remedy = "Choose another folder."
    if isinstance(error, PermissionError) and path.is_file():
        remedy = "If it is open in Excel or another program, close it. Or choose another folder."
    cause = error.strerror or error
    return OutputError(f"{path} cannot be written ({cause}), so no file was changed. {remedy}")


def start_of(path: Path, size: int = 2000) -> str:
    """The first characters of a file, which show who wrote it. Empty if the path is not a file."""
    if not path.is_file():
        return ""
    try:
        with path.open(encoding="utf-8-sig", errors="replace") as file:
            return file.read(size)
    except OSError as error:
        raise unwritable(path, error) from error
