"""Step 2, text: turn a file's bytes into characters."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

import chardet
import pandas as pd

from .files import File
from .headers import VENDOR_ENCODINGS
from .limits import read_whole
from .records import Records, read_parquet
from .workbooks import WORKBOOKS, sheet_as_file

SAMPLE_BYTES = 2**17  # the start of a file, from which its encoding and its shape are found
BYTE_ORDER_MARK = "\ufeff"
# The library chooses among these. Plain ASCII counts as the first, since accents may come later.
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
ENCODINGS += ["cp1250", "cp1251", "cp1252", "cp932", "cp949", "cp950", "gb18030"]


class Text:
    """A file with a known encoding. A large one is decoded as it is read, and never held whole."""

    def __init__(self, file: File, encoding: str) -> None:
        self.file = file
        self.name = file.name
        self.encoding = encoding
        first_bytes = file.start(SAMPLE_BYTES)
        decoded = first_bytes.decode(encoding, errors="replace")
        self.has_mark = decoded.startswith(BYTE_ORDER_MARK)
        self.start = decoded.removeprefix(BYTE_ORDER_MARK)
        self.goes_on = len(first_bytes) == SAMPLE_BYTES  # is there more than `start`?

    @contextmanager
    def open(self) -> Iterator[IO[str]]:
        """A stream of the lines."""
        with self.file.open() as raw, io.TextIOWrapper(raw, self.encoding, "replace") as stream:
            if self.has_mark:
                stream.read(1)
            yield stream

    def whole(self, kind: str, max_bytes: int) -> str:
        """All of the text, for a format that cannot be read in parts."""
        content = read_whole(self.file, kind, max_bytes)
        return content.decode(self.encoding, errors="replace").removeprefix(BYTE_ORDER_MARK)


def decode(file: File | pd.DataFrame, encoding: str | None, max_rows: int) -> Text | Records:
    """A file's text. A DataFrame or a Parquet file has none, since it is in rows already."""
    if isinstance(file, pd.DataFrame):
        return Records("the DataFrame", file)
    start = file.start(SAMPLE_BYTES)
    if start.startswith(b"PAR1"):
        return read_parquet(file, max_rows)
    if start.startswith(WORKBOOKS):  # a sheet may have titles and footers, just as text may
        return Text(sheet_as_file(file), "utf-8")
    try:
        return Text(file, encoding or _vendors_encoding(start) or _likely_encoding(start))
    except (LookupError, TypeError):
        raise ValueError(f'encoding is {encoding!r}. Give a name such as "cp950".') from None


def _vendors_encoding(start: bytes) -> str | None:
    for header, encoding in VENDOR_ENCODINGS.items():
        if header.encode(encoding) in start:
            return encoding
    return None


def _likely_encoding(start: bytes) -> str:
    # A binary file has none. The next step refuses it.
    return chardet.detect(start, include_encodings=ENCODINGS)["encoding"] or "utf-8"
