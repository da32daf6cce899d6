"""Refuse a file that is too large before it is parsed, while refusing is still quick."""

import os
import sys
from dataclasses import dataclass

import numpy as np

from .files import MAX_BYTES, File

MAX_ROWS = 50_000_000
MAX_CELLS = 600_000_000
MAX_COLUMNS = 2_000
MAX_LINE = 2**20  # bytes
FREE_BYTES = 200_000_000
MEAN_LINE = 2_000  # bytes. Past FREE_BYTES, lines must be this short on average


@dataclass(frozen=True)
class Extent:
    lines: int
    size: int  # bytes, unpacked
    densest: int  # the fewest lines in a block of MAX_LINE bytes
    spaces: bool


def measure(file: File, limit: int, skip: int = 0) -> Extent:
    """Count a file's lines below the first `skip`, stopping as soon as it passes a limit."""
    lines, size, unbroken, fewest, spaces = -skip, 0, 0, MAX_LINE, False
    room = MAX_BYTES if limit >= MAX_ROWS else MAX_BYTES / 2
    with file.open() as stream:
        while block := stream.read(MAX_LINE):
            codes = np.frombuffer(block, np.uint8)  # several times faster than block.count
            end = b"\n" if b"\n" in block else b"\r"
            count = int(np.count_nonzero(codes == ord(end)))
            if unbroken + (block.find(end) if count else len(block)) > MAX_LINE:
                raise too_long(f"{file.name}, line {lines + skip + 1}")
            unbroken = len(block) - 1 - block.rfind(end) + (0 if count else unbroken)
            lines = lines + count
            size = size + len(block)
            spaces = spaces or b" " in block
            fewest = min(fewest, count) if len(block) == MAX_LINE else fewest
            if lines > limit or size > room:
                most = f"{limit:,} lines" if lines > limit else f"{room / 1e9:g} GB of text"
                raise ValueError(f"{file.name} has more than {most}. Split the file.")
            if size > max(FREE_BYTES, MEAN_LINE * lines):
                raise ValueError(
                    f"{file.name} has over {FREE_BYTES // 10**6} MB in lines of more than "
                    f"{MEAN_LINE:,} bytes. Save only the columns needed."
                )
    return Extent(max(lines, 1), size, max(fewest, 1), spaces)


def too_long(place: str) -> ValueError:
    return ValueError(
        f"{place}: the line is too long (the limit is 1 MB, and 128 kB for the first). Give a "
        "table with an event a line."
    )


def check_size(name: str, rows: int, columns: int) -> None:
    if columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        raise ValueError(
            f"{name} has {rows:,} row(s) of {columns:,} columns. The limits are {MAX_COLUMNS:,} "
            f"columns and {MAX_CELLS:,} cells. Give an event a row, and only the columns needed."
        )


def check_memory(name: str, needed: float) -> None:
    if needed > (room := memory()):
        raise ValueError(
            f"{name} needs about {needed / 1e9:.1f} GB of memory, and there is {room / 1e9:.1f} "
            "GB. Split the file, by day for instance."
        )


def memory() -> float:
    """The bytes that this process could have, less its own needs; infinite where unknown."""
    room = float("inf")
    if sys.platform != "win32":
        import resource

        allowed = resource.getrlimit(resource.RLIMIT_AS)[0]
        room = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") - 4e8
        if allowed != resource.RLIM_INFINITY:  # libraries reserve addresses that they never fill
            room = min(room, max(allowed - 1.7e9, allowed / 10))
    return room
