"""Keep downloaded files in a folder, but only those that are whole."""

import lzma
import os
import uuid
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path

import platformdirs

from ...alerts import warn
from .failures import Damaged, DownloadError

Folder = str | os.PathLike[str] | None

# `zipfile` raises all of these for one kind of damage or another.
ZIP_ERRORS = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    OSError,
    EOFError,
    RuntimeError,
    ValueError,
)


class Cache:
    """A folder of downloads. `is_whole` tells a good file from a damaged one."""

    def __init__(self, folder: Folder, is_whole: Callable[[Path], bool]) -> None:
        self._folder = Path(folder or platformdirs.user_cache_dir("hawkeslab")).expanduser()
        self._is_whole = is_whole

    def find(self, name: str) -> Path | None:
        """The file of this name, if it has been downloaded and is still whole."""
        path = self._folder / name
        if not path.is_file():
            return None
        if self._is_whole(path):
            return path
        warn(f"{path} is damaged, and is downloaded again.")
        discard(path)
        return None

    def keep(self, name: str, content: bytes) -> Path:
        """Save a file. It gets its name only once it has passed the check."""
        partial = self._folder / f".{uuid.uuid4().hex}.partial"
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            partial.write_bytes(content)
            if not self._is_whole(partial):
                raise Damaged("sent a file that is empty or damaged.")
            return partial.replace(self._folder / name)
        except OSError as error:
            raise DownloadError(
                f"{name} could not be saved ({error}). Give a folder you can write to as cache=."
            ) from error
        finally:
            if partial.is_file():
                partial.unlink()


def discard(path: Path) -> None:
    """Delete a bad file from the cache, so that the next call downloads it again."""
    try:
        path.unlink(missing_ok=True)
    except OSError as error:
        warn(f"{path} cannot be used, and could not be deleted ({error}). Delete it yourself.")


def is_whole_archive(path: Path) -> bool:
    """Whether a zip file holds some data, and all of its members pass their checksums."""
    try:
        with zipfile.ZipFile(path) as archive:
            has_data = any(member.file_size > 0 for member in archive.infolist())
            return has_data and archive.testzip() is None
    except ZIP_ERRORS:
        return False
