"""Refuse a file that is too large, before it is parsed."""

import os
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .files import File

MAX_BYTES = 4_000_000_000  # of one file of trades, unpacked. A file of events may have half as many
MAX_ROWS = 50_000_000
MAX_CELLS = 600_000_000
MAX_COLUMNS = 2_000
MAX_LINE = 2**20  # bytes
# A file that is larger than FREE_BYTES must have lines of at most MEAN_LINE bytes on average.
FREE_BYTES = 200_000_000
MEAN_LINE = 2_000

CGROUP_CAPS = "/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"
OWN_MEMORY = 4e8  # bytes that Python and the libraries need before any file is read
OWN_ADDRESSES = 1.7e9  # the libraries also reserve addresses that they never fill


class TooLarge(ValueError):
    """A file is past a limit, although it may be sound."""


class Extent(NamedTuple):
    """What one quick pass over a file's bytes shows."""

    lines: int
    bytes: int
    fewest_lines_in_a_megabyte: int
    has_spaces: bool


def measure(file: File, max_rows: int, skip: int = 0) -> Extent:
    """Count a file's lines after the first `skip`, and stop as soon as it passes a limit."""
    lines = -skip
    size = 0
    unfinished = 0  # the bytes since the last end of a line
    fewest = MAX_LINE
    has_spaces = False
    with file.open() as stream:
        while block := stream.read(MAX_LINE):
            line_end = b"\n" if b"\n" in block else b"\r"
            # NumPy counts several times faster than `bytes.count`.
            count = int(np.count_nonzero(np.frombuffer(block, np.uint8) == ord(line_end)))
            unfinished += block.find(line_end) if count else len(block)
            if unfinished > MAX_LINE:
                raise too_long(f"{file.name}, line {lines + skip + 1}")
            if count:
                unfinished = len(block) - 1 - block.rfind(line_end)
            if len(block) == MAX_LINE:
                fewest = min(fewest, count)
            lines += count
            size += len(block)
            has_spaces = has_spaces or b" " in block
            _check_extent(file.name, lines, size, max_rows)
    return Extent(max(lines, 1), size, max(fewest, 1), has_spaces)


def _check_extent(name: str, lines: int, size: int, max_rows: int) -> None:
    max_bytes = MAX_BYTES if max_rows >= MAX_ROWS else MAX_BYTES / 2
    if lines > max_rows:
        raise TooLarge(f"{name} has more than {max_rows:,} lines. Split the file.")
    if size > max_bytes:
        raise TooLarge(f"{name} has more than {max_bytes / 1e9:g} GB of text. Split the file.")
    if size > max(FREE_BYTES, MEAN_LINE * lines):
        raise TooLarge(
            f"{name} has over {FREE_BYTES // 10**6} MB in lines of more than {MEAN_LINE:,} bytes. "
            "Save only the columns that are needed."
        )


def too_long(place: str) -> ValueError:
    """The error for a line that passes the limit."""
    return TooLarge(
        f"{place}: the line is too long. The limit is 1 MB, and 128 kB for the first line. Give a "
        "table with one event on each line."
    )


def read_whole(file: File, kind: str, max_bytes: int) -> bytes:
    """All the bytes of a file whose format cannot be read in parts."""
    content = file.start(max_bytes + 1)
    if len(content) > max_bytes:
        size = f"{max_bytes // 10**6:,} MB"
        raise TooLarge(f"{file.name} is over {size} of {kind}. Save it as CSV.")
    return content


def check_size(name: str, rows: int, columns: int, max_rows: int = MAX_ROWS) -> None:
    """Refuse a table with too many rows, columns or cells."""
    if rows > max_rows:
        raise TooLarge(f"{name} has more than {max_rows:,} rows. Split the file.")
    if columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        raise TooLarge(
            f"{name} has {rows:,} row(s) of {columns:,} columns. The limits are {MAX_COLUMNS:,} "
            f"columns and {MAX_CELLS:,} cells. Put one event on each row, and keep only the "
            "columns that are needed."
        )


def check_memory(name: str, needed: float) -> None:
    """Refuse a file that needs more bytes of memory than there are."""
    available = available_memory()
    if needed > available:
        raise TooLarge(
            f"{name} needs about {needed / 1e9:.1f} GB of memory, and there is "
            f"{available / 1e9:.1f} GB. Split the file, for example by day."
        )


def available_memory() -> float:
    """The bytes that this process could use for a file. Infinite where that is not known."""
    if sys.platform == "win32":
        return np.inf
    import resource

    caps = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    for path in CGROUP_CAPS:  # a container may have less than the machine
        cap = Path(path).read_bytes().strip() if os.access(path, os.R_OK) else b""
        if cap.isdigit():
            caps.append(int(cap))
    available = min(caps) - OWN_MEMORY

    addresses = resource.getrlimit(resource.RLIMIT_AS)[0]
    is_unlimited = addresses < 0
    if is_unlimited:
        return available
    return min(available, max(addresses - OWN_ADDRESSES, addresses / 10))
