"""Turn a path, folder, archive, upload or list of them into a series of plain files."""

import bz2
import gzip
import io
import lzma
import os
import re
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any

import pandas as pd

from ...events.warning_types import DataWarning

TABLES = {"", ".csv", ".tsv", ".txt", ".dat", ".zip", ".gz", ".bz2", ".xz"}
# These are data too, unless they only accompany such tables.
DOCUMENTS = {".log", ".json", ".jsonl", ".ndjson", ".geojson", ".parquet", ".xlsx", ".xls"}
MAX_BYTES = 4_000_000_000  # of one file, unpacked
MAX_DEPTH, MAX_MEMBERS = 3, 10_000  # of archives within archives, and of all that they hold
# What lies beside data without being data. LOBSTER's order books accompany its messages.
CLUTTER = re.compile(
    r"^(\.|__|~\$)|read_?me|^(licen[cs]e|thumbs\.db|desktop\.ini)|_orderbook_\d+\.csv"
    r"|\.(md|rst|pdf|html|png|py|ipynb|checksum)$",
    re.IGNORECASE,
)
UNPACKERS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ": lzma.open}
DAMAGE = (OSError, EOFError, zipfile.BadZipFile, zlib.error, lzma.LZMAError, RuntimeError)


class MissingFile(FileNotFoundError, ValueError):
    """Bad input like any other, which can also be caught as Python's usual error."""


def warn(message: str) -> None:
    warnings.warn(message, DataWarning, stacklevel=3)


def is_stand_in(name: str) -> bool:
    """Whether a file's own name, or its archive's, marks it as synthetic."""
    return bool(re.search(r"stand-in[^/\\]*($|\.zip/)", name, re.IGNORECASE))


@dataclass(frozen=True)
class File:
    """A file that can be opened again and again, wherever it is kept."""

    name: str  # for messages; a member of an archive is "archive.zip/member.csv"
    opener: Callable[[], IO[bytes]]
    sheet: str = ""  # of a workbook, if one was asked for

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        """The file's bytes, unpacked if their first few say that they are compressed."""
        try:
            with self.opener() as raw:
                start = raw.read(6)
                raw.seek(0)
                unpack = next((f for mark, f in UNPACKERS.items() if start.startswith(mark)), None)
                with unpack(raw) if unpack else raw as stream:
                    yield stream
        except MissingFile:  # a member that this archive lacks
            raise
        except DAMAGE as error:
            raise ValueError(
                f"{self.name} cannot be read ({error}). If it is damaged, copy or download it "
                "again; if it is locked or encrypted, unpack it first."
            ) from None


def find_files(source: Any, archives: ExitStack | None = None) -> Iterator[File | pd.DataFrame]:
    """Every table in `source`, one at a time.

    archives: keeps archives open. Without it, a member must be read before the next is asked for.
    """
    if isinstance(source, pd.DataFrame | pd.Series):
        yield pd.DataFrame(source)
    elif isinstance(source, str | os.PathLike):
        yield from _from_path(Path(source).expanduser(), archives)
    elif isinstance(source, bytes | bytearray | memoryview):
        yield from _members(File("the upload", partial(io.BytesIO, bytes(source))), archives)
    elif hasattr(source, "read"):
        content = source.read()
        content = content.encode("utf-8") if isinstance(content, str) else content
        name = Path(str(getattr(source, "name", "the upload"))).name
        yield from _members(File(name, partial(io.BytesIO, content)), archives)
    elif isinstance(source, list | tuple | Iterator):
        for item in source:
            yield from find_files(item, archives)
    else:
        raise ValueError(
            f"Cannot read a {type(source).__name__}. Give a path, an open file, bytes, a "
            "DataFrame or a list of these. Times already in memory go to hl.Events."
        )


def _from_path(path: Path, archives: ExitStack | None) -> Iterator[File]:
    if path.is_dir():
        names = [p.relative_to(path).as_posix() for p in path.rglob("*") if p.is_file()]
        for name in _tables_among(names, str(path)):
            yield from _from_path(path / name, archives)
    elif path.is_file():
        yield from _members(File(str(path), lambda: path.open("rb")), archives)
    elif path.exists():  # a pipe, which can be read only once
        yield from _members(File(str(path), partial(io.BytesIO, path.read_bytes())), archives)
    else:  # the path may go on into an archive or a workbook
        found = False
        for parent in filter(Path.is_file, path.parents):
            for file in _from_path(parent, archives):
                sheet = Path(file.name) == path.parent and parent.suffix.lower().startswith(".xls")
                if sheet or Path(file.name).is_relative_to(path):
                    found = True
                    yield replace(file, name=str(path), sheet=path.name) if sheet else file
        if not found:
            raise MissingFile(f"There is no file or folder {path}. Check the name and the folder.")


def _members(file: File, archives: ExitStack | None) -> Iterator[File]:
    with ExitStack() as own:
        found: list[File] = []
        _unpack(file, archives or own, found, [])
        yield from found


def _unpack(
    file: File, stack: ExitStack, found: list[File], sizes: list[int], depth: int = 1
) -> None:
    """Add a file's tables to `found`. `sizes` are those of the inner archives opened so far."""
    with file.open() as stream:
        if stream.read(4) not in (b"PK\x03\x04", b"PK\x05\x06"):
            found.append(file)
            return
    archive = stack.enter_context(zipfile.ZipFile(stack.enter_context(file.open())))
    names = [name for name in archive.namelist() if not name.endswith("/")]
    if "xl/workbook.xml" in names:
        found.append(file)
        return
    if "[Content_Types].xml" in names or "mimetype" in names:
        raise ValueError(f"{file.name} is a spreadsheet or a document. Save it as CSV or .xlsx.")
    for name in _tables_among(names, file.name):
        member = File(f"{file.name}/{PurePosixPath(name)}", partial(archive.open, name))
        nested = name.lower().endswith(".zip")
        if nested:
            sizes.append(archive.getinfo(name).file_size)
        if nested and depth == MAX_DEPTH or len(found) + len(sizes) > MAX_MEMBERS:
            raise ValueError(
                f"{file.name}: archives may lie {MAX_DEPTH} deep, and hold {MAX_MEMBERS:,} files "
                "in all. Unpack it, and give the folder."
            )
        if not nested:
            found.append(member)
        elif sum(sizes) > MAX_BYTES / 4:  # each is unpacked several times over, to find its parts
            raise ValueError(f"{file.name} holds over 1 GB of archives. Unpack it first.")
        else:
            _unpack(member, stack, found, sizes, depth + 1)


def _tables_among(names: list[str], place: str) -> list[str]:
    paths = {name: PurePosixPath(name) for name in sorted(names)}
    # A vendor's folder may start with "_". A file that does is a marker, such as _SUCCESS.
    kinds = {
        name: path.suffix.lower()
        for name, path in paths.items()
        if not any(map(CLUTTER.search, path.parts)) and not path.name.startswith("_")
    }
    tables = [name for name, kind in kinds.items() if kind in TABLES]
    tables = tables or [name for name, kind in kinds.items() if kind in DOCUMENTS]
    if not tables:
        raise ValueError(f"{place} holds no table. Give .csv, .tsv or .txt files, packed or not.")
    if others := sorted(kinds.keys() - tables):
        warn(f"{place}: skipped {len(others)} file(s) such as {others[0]}. Save any data as CSV.")
    return tables
