"""Turn a path, folder, archive or upload into plain files, and refuse those that are too large."""

import bz2
import gzip
import io
import lzma
import os
import re
import sys
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any, NamedTuple

import numpy as np
import pandas as pd

from ...alerts import warn

TABLES = {"", ".csv", ".tsv", ".txt", ".dat", ".zip", ".gz", ".bz2", ".xz"}
# These are data too, unless they only accompany such tables.
DOCUMENTS = {".log", ".json", ".jsonl", ".ndjson", ".geojson", ".parquet", ".xlsx", ".xls"}
CGROUP_CAPS = "/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"
MAX_BYTES = 4_000_000_000  # of one file, unpacked
MAX_DEPTH, MAX_MEMBERS, MAX_INNER = 3, 10_000, 10**9  # of archives within archives
# What lies beside data without being data. LOBSTER's order books accompany its messages.
# A vendor's folder may start with "_". A file that does is a marker, such as _SUCCESS.
CLUTTER = re.compile(
    r"(?i)(^|/)(\.(?!/)|__|~\$|_[^/]*$|licen[cs]e|thumbs\.db|desktop\.ini)|read_?me"
    r"|_orderbook_\d+\.csv|\.(md|rst|pdf|html|png|py|ipynb|checksum)(/|$)"
)
UNPACKERS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ": lzma.open}
DAMAGE = (OSError, EOFError, zipfile.BadZipFile, zlib.error, lzma.LZMAError, RuntimeError)


class MissingFile(FileNotFoundError, ValueError):
    """Bad input like any other, which can also be caught as Python's usual error."""


def is_stand_in(name: str) -> bool:
    """Whether a file's own name, or its archive's, marks it as synthetic."""
    return bool(re.search(r"stand-in[^/\\]*($|\.zip/)", name, re.IGNORECASE))


class Stated(NamedTuple):
    """What the user said about a file, as the readers' options. It wins over any guess."""

    dayfirst: bool | None = None
    encoding: str | None = None
    format: str | None = None
    column: Any = None
    step: int = 10**9  # nanoseconds in the unit


class File(NamedTuple):
    """A file that can be opened again and again, wherever it is kept."""

    name: str  # for messages; a member of an archive is "archive.zip/member.csv"
    opener: Callable[[], IO[bytes]]
    sheet: str = ""  # of a workbook, if one was asked for

    def start(self, size: int) -> bytes:
        """The first bytes, unpacked."""
        with self.open() as stream:
            return stream.read(size)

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
    elif isinstance(source, bytes | bytearray | memoryview) or hasattr(source, "read"):
        content = source.read() if hasattr(source, "read") else bytes(source)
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
                    yield file._replace(name=str(path), sheet=path.name) if sheet else file
        if not found:
            raise MissingFile(f"There is no file or folder {path}. Check the name and the folder.")


def _members(file: File, archives: ExitStack | None) -> Iterator[File]:
    with ExitStack() as own:
        yield from _unpack(file, archives or own, [])


def _unpack(file: File, stack: ExitStack, sizes: list[int], depth: int = 1) -> list[File]:
    """A file's tables. `sizes` has one for each member so far: 0, unless that is an archive."""
    if file.start(4) not in (b"PK\x03\x04", b"PK\x05\x06"):
        return [file]
    archive = stack.enter_context(zipfile.ZipFile(stack.enter_context(file.open())))
    names, found = [name for name in archive.namelist() if not name.endswith("/")], []
    if "xl/workbook.xml" in names:
        return [file]
    if "[Content_Types].xml" in names or "mimetype" in names:
        raise ValueError(f"{file.name} is a spreadsheet or a document. Save it as CSV or .xlsx.")
    for name in _tables_among(names, file.name):
        member = File(f"{file.name}/{PurePosixPath(name)}", partial(archive.open, name))
        nested = name.lower().endswith(".zip")
        sizes.append(archive.getinfo(name).file_size if nested else 0)
        # An inner archive is unpacked several times over, to find its parts.
        if len(sizes) > MAX_MEMBERS or nested and (depth == MAX_DEPTH or sum(sizes) > MAX_INNER):
            raise ValueError(
                f"{file.name}: archives may lie {MAX_DEPTH} deep, and hold {MAX_MEMBERS:,} files "
                "in all, of which up to 1 GB may be archives. Unpack it, and give the folder."
            )
        found += _unpack(member, stack, sizes, depth + 1) if nested else [member]
    return found


def _tables_among(names: list[str], place: str) -> list[str]:
    kinds = {x: PurePosixPath(x).suffix.lower() for x in sorted(names) if not CLUTTER.search(x)}
    tables = [name for name, kind in kinds.items() if kind in TABLES]
    tables = tables or [name for name, kind in kinds.items() if kind in DOCUMENTS]
    if not tables:
        raise ValueError(f"{place} holds no table. Give .csv, .tsv or .txt files, packed or not.")
    if others := sorted(kinds.keys() - tables):
        warn(f"{place}: skipped {len(others)} file(s) such as {others[0]}. Save any data as CSV.")
    return tables


MAX_ROWS = 50_000_000
MAX_CELLS = 600_000_000
MAX_COLUMNS = 2_000
MAX_LINE = 2**20  # bytes
FREE_BYTES = 200_000_000
MEAN_LINE = 2_000  # bytes. Past FREE_BYTES, lines must be this short on average


def measure(file: File, limit: int, skip: int = 0) -> tuple[int, int, int, bool]:
    """Scan a file, and stop as soon as it passes a limit.

    Returns its lines below the first `skip`, its bytes, the fewest lines in a block of MAX_LINE
    bytes, and whether it holds a space.
    """
    lines, size, unbroken, fewest, spaces = -skip, 0, 0, MAX_LINE, False
    most_bytes = MAX_BYTES if limit >= MAX_ROWS else MAX_BYTES / 2
    with file.open() as stream:
        while block := stream.read(MAX_LINE):
            codes = np.frombuffer(block, np.uint8)  # several times faster than block.count
            end = b"\n" if b"\n" in block else b"\r"
            count = int(np.count_nonzero(codes == ord(end)))
            if unbroken + (block.find(end) if count else len(block)) > MAX_LINE:
                raise too_long(f"{file.name}, line {lines + skip + 1}")
            unbroken = len(block) - 1 - block.rfind(end) + (0 if count else unbroken)
            lines += count
            size += len(block)
            spaces = spaces or b" " in block
            fewest = min(fewest, count) if len(block) == MAX_LINE else fewest
            if lines > limit or size > most_bytes:
                most = f"{limit:,} lines" if lines > limit else f"{most_bytes / 1e9:g} GB of text"
                raise ValueError(f"{file.name} has more than {most}. Split the file.")
            if size > max(FREE_BYTES, MEAN_LINE * lines):
                raise ValueError(
                    f"{file.name} has over {FREE_BYTES // 10**6} MB in lines of more than "
                    f"{MEAN_LINE:,} bytes. Save only the columns needed."
                )
    return max(lines, 1), size, max(fewest, 1), spaces


def too_long(place: str) -> ValueError:
    return ValueError(
        f"{place}: the line is too long (the limit is 1 MB, and 128 kB for the first). Give a "
        "table with an event a line."
    )


def check_size(name: str, rows: int, columns: int, limit: int = MAX_ROWS) -> None:
    if rows > limit:
        raise ValueError(f"{name} has more than {limit:,} rows. Split the file.")
    if columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        raise ValueError(
            f"{name} has {rows:,} row(s) of {columns:,} columns. The limits are {MAX_COLUMNS:,} "
            f"columns and {MAX_CELLS:,} cells. Give an event a row, and only the columns needed."
        )


def check_memory(name: str, needed: float) -> None:
    if needed > (free := memory()):
        raise ValueError(
            f"{name} needs about {needed / 1e9:.1f} GB of memory, and there is {free / 1e9:.1f} "
            "GB. Split the file, by day for instance."
        )


def memory() -> float:
    """The bytes that this process could have, less its own needs; infinite where unknown."""
    if sys.platform == "win32":
        return np.inf
    import resource

    allowed = resource.getrlimit(resource.RLIMIT_AS)[0]
    caps = [Path(cap).read_bytes().strip() for cap in CGROUP_CAPS if os.access(cap, os.R_OK)]
    physical = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    most = min([physical, *map(int, filter(bytes.isdigit, caps))]) - 4e8
    # Libraries reserve addresses that they never fill.
    return most if allowed < 0 else min(most, max(allowed - 1.7e9, allowed / 10))
