"""Step 1, bytes: find the files in a path, a folder, an archive or an upload."""

import bz2
import gzip
import io
import lzma
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any, NamedTuple

import pandas as pd

from ...alerts import warn

TABLES = {"", ".csv", ".tsv", ".txt", ".dat", ".zip", ".gz", ".bz2", ".xz"}
# In a folder or an archive, these are read only if there is none of the above.
DOCUMENTS = {".log", ".json", ".jsonl", ".ndjson", ".geojson", ".parquet", ".xlsx", ".xls"}
NOT_DATA = re.compile(
    r"""(^|/)(\.(?!/)|__|~\$)              # hidden and temporary names
    | (^|/)_[^/]*$                         # a marker such as _SUCCESS, but not a vendor's folder
    | (^|/)(licen[cs]e|thumbs\.db|desktop\.ini) | read_?me
    | _orderbook_\d+\.csv                  # LOBSTER delivers it beside the trades
    | \.(md|rst|pdf|html|png|py|ipynb|checksum)(/|$)""",
    re.IGNORECASE | re.VERBOSE,
)
# Limits on archives within archives.
MAX_DEPTH = 3
MAX_MEMBERS = 10_000
MAX_INNER_BYTES = 10**9

# The first bytes of each kind of file.
ZIP = b"PK\x03\x04", b"PK\x05\x06"
UNPACKERS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ": lzma.open}
DAMAGE = (OSError, EOFError, zipfile.BadZipFile, zlib.error, lzma.LZMAError, RuntimeError)


class MissingFile(FileNotFoundError, ValueError):
    """A path that leads nowhere. It is bad input, and also Python's usual error for that."""


class File(NamedTuple):
    """A file that can be opened again and again, wherever it is kept."""

    name: str  # for messages. A member of an archive is "archive.zip/member.csv"
    opener: Callable[[], IO[bytes]]
    sheet: str = ""  # of a workbook, if the user asked for one

    def start(self, size: int) -> bytes:
        """The first bytes, unpacked."""
        with self.open() as stream:
            return stream.read(size)

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        """A stream of the file's bytes, unpacked if they are compressed."""
        try:
            with self.opener() as raw, _unpacked(raw) as stream:
                yield stream
        except MissingFile:
            raise
        except DAMAGE as error:
            raise ValueError(
                f"{self.name} cannot be read ({error}). If it is damaged, copy or download it "
                "again. If it is locked or encrypted, unpack it first."
            ) from None


def _unpacked(raw: IO[bytes]) -> Any:
    start = raw.read(6)
    raw.seek(0)
    for signature, unpack in UNPACKERS.items():
        if start.startswith(signature):
            return unpack(raw)
    return raw


def is_stand_in(name: str) -> bool:
    """Does a file's own name, or its archive's, mark it as synthetic?"""
    return bool(re.search(r"stand-in[^/\\]*($|\.zip/)", name, re.IGNORECASE))


def find_files(source: Any, archives: ExitStack | None = None) -> Iterator[File | pd.DataFrame]:
    """Every table in `source`, one at a time.

    `archives` keeps archives open. Without it, read each member before you ask for the next.
    """
    if isinstance(source, pd.DataFrame | pd.Series):
        yield pd.DataFrame(source)
    elif isinstance(source, str | os.PathLike):
        yield from _from_path(Path(source).expanduser(), archives)
    elif isinstance(source, bytes | bytearray | memoryview) or hasattr(source, "read"):
        yield from _members(_upload(source), archives)
    elif isinstance(source, list | tuple | Iterator):
        for item in source:
            yield from find_files(item, archives)
    else:
        raise ValueError(
            f"Cannot read a {type(source).__name__}. Give a path, an open file, bytes, a "
            "DataFrame or a list of these. Times that are already in memory go to hl.Events."
        )


def in_memory(name: str, content: bytes) -> File:
    """A file that holds these bytes."""
    return File(name, partial(io.BytesIO, content))


def _upload(source: Any) -> File:
    """Bytes, or a file that is already open."""
    content = source.read() if hasattr(source, "read") else bytes(source)
    if isinstance(content, str):
        content = content.encode("utf-8")
    path = Path(str(getattr(source, "name", "the upload")))
    return in_memory(path.name, content)


def _from_path(path: Path, archives: ExitStack | None) -> Iterator[File]:
    if path.is_dir():
        names = [inner.relative_to(path).as_posix() for inner in path.rglob("*") if inner.is_file()]
        for name in _tables_among(names, str(path)):
            yield from _from_path(path / name, archives)
    elif path.is_file():
        yield from _members(File(str(path), lambda: path.open("rb")), archives)
    elif path.exists():  # a pipe, which can be read only once
        yield from _members(in_memory(str(path), path.read_bytes()), archives)
    else:
        yield from _within_a_file(path, archives)


def _within_a_file(path: Path, archives: ExitStack | None) -> Iterator[File]:
    """Follow a path that goes on into an archive, or to a sheet of a workbook."""
    found = False
    for parent in filter(Path.is_file, path.parents):
        is_workbook = parent.suffix.lower().startswith(".xls")
        for file in _from_path(parent, archives):
            if is_workbook and Path(file.name) == path.parent:
                found = True
                yield file._replace(name=str(path), sheet=path.name)
            elif Path(file.name).is_relative_to(path):
                found = True
                yield file
    if not found:
        raise MissingFile(f"There is no file or folder {path}. Check the name and the folder.")


def _members(file: File, archives: ExitStack | None) -> Iterator[File]:
    """The tables in an archive, or else the file itself."""
    with ExitStack() as own:
        yield from _Unpacker(archives or own).tables_in(file)


class _Unpacker:
    """Opens an archive and those within it, and counts what they hold against the limits."""

    def __init__(self, archives: ExitStack) -> None:
        self.archives = archives
        self.members = 0
        self.inner_bytes = 0  # an inner archive is unpacked several times, to find its parts

    def tables_in(self, file: File, depth: int = 1) -> list[File]:
        if file.start(4) not in ZIP:
            return [file]
        stream = self.archives.enter_context(file.open())
        archive = self.archives.enter_context(zipfile.ZipFile(stream))
        names = [name for name in archive.namelist() if not name.endswith("/")]
        if "xl/workbook.xml" in names:  # an Excel workbook is a zip too
            return [file]
        if "[Content_Types].xml" in names or "mimetype" in names:
            remedy = "Save it as CSV or .xlsx."
            raise ValueError(f"{file.name} is a spreadsheet or a document. {remedy}")

        tables = []
        for name in _tables_among(names, file.name):
            member = File(f"{file.name}/{PurePosixPath(name)}", partial(archive.open, name))
            self.members += 1
            if name.lower().endswith(".zip"):
                self.inner_bytes += archive.getinfo(name).file_size
                self._check_limits(file, depth + 1)
                tables += self.tables_in(member, depth + 1)
            else:
                self._check_limits(file, depth)
                tables.append(member)
        return tables

    def _check_limits(self, file: File, depth: int) -> None:
        if depth > MAX_DEPTH or self.members > MAX_MEMBERS or self.inner_bytes > MAX_INNER_BYTES:
            raise ValueError(
                f"{file.name}: archives may lie {MAX_DEPTH} deep, and hold {MAX_MEMBERS:,} files "
                "in all, of which up to 1 GB may be archives. Unpack it, and give the folder."
            )


def _tables_among(names: list[str], place: str) -> list[str]:
    """The names in a folder or an archive that hold data, in order."""
    names = sorted(name for name in names if not NOT_DATA.search(name))
    suffixes = {name: PurePosixPath(name).suffix.lower() for name in names}
    tables = [name for name in names if suffixes[name] in TABLES]
    if not tables:
        tables = [name for name in names if suffixes[name] in DOCUMENTS]
    if not tables:
        raise ValueError(f"{place} holds no table. Give .csv, .tsv or .txt files, packed or not.")
    others = sorted(set(names) - set(tables))
    if others:
        warn(f"{place}: skipped {len(others)} file(s) such as {others[0]}. Save any data as CSV.")
    return tables
