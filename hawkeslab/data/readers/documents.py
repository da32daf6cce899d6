"""Tables that are not delimited text: workbooks, JSON and Parquet."""

import io
import json
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import pandas as pd

from .files import MAX_ROWS, File, check_memory, check_size, warn
from .sniffing import encoding_of

MAX_JSON, MAX_WORKBOOK, MAX_PARQUET = 200_000_000, 100_000_000, 1_000_000_000  # bytes
MAX_SHEET_CELLS = 50_000_000
# A log line may start with a bracket too, as in "[12.5] started".
JSON = re.compile(r'\s*(\{|\[\s*([{\["\]]|-?[\d.eE+]+\s*,\s*[-\dn][\d.eE+ul]*\s*[,\]]))')
REMARKS = re.compile(r"(?:\s+|(?://|#|```).*)*+")  # space, comments, and a Markdown fence


def open_document(file: File) -> File | pd.DataFrame:
    """A document's table. A sheet becomes text, since it may have titles and footers."""
    with file.open() as stream:
        start = stream.read(4096)
    encoding = encoding_of(start)
    if start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return _workbook(file, zipped=start.startswith(b"PK"))
    if start.startswith(b"PAR1"):
        return _parquet(file)
    text = start.decode(encoding, "replace")
    if JSON.match(text, _past_remarks(text, 0)):
        return _json(file, encoding)
    return file


def _past_remarks(text: str, at: int) -> int:
    found = REMARKS.match(text, at)
    return found.end() if found else at


def _whole(file: File, kind: str, limit: int) -> bytes:
    with file.open() as stream:
        content = stream.read(limit + 1)
    if len(content) > limit:
        raise ValueError(f"{file.name} is over {limit // 10**6:,} MB of {kind}. Save it as CSV.")
    return content


@contextmanager
def _engine(file: File, kind: str, package: str) -> Iterator[None]:
    try:
        yield
    except ImportError:
        raise ValueError(f"{file.name} is {kind}. To read it: pip install {package}") from None
    except Exception as error:  # each engine has errors of its own for a damaged file
        raise ValueError(
            f"{file.name} cannot be read as {kind} ({str(error)[:200] or 'too large'}). If it is "
            "damaged, copy it again; otherwise save it as CSV."
        ) from None


def _workbook(file: File, zipped: bool) -> File:
    content = io.BytesIO(_whole(file, "workbook", MAX_WORKBOOK))
    engine: Any = "openpyxl" if zipped else "xlrd"
    with _engine(file, "an Excel workbook", engine):
        if zipped and sum(m.file_size for m in zipfile.ZipFile(content).filelist) > MAX_WORKBOOK:
            raise ValueError(f"it unpacks to over {MAX_WORKBOOK // 10**6} MB")
        with pd.ExcelFile(content, engine=engine) as book:
            for page in book.book.worksheets if zipped else ():
                if (page.max_row or 0) * (page.max_column or 0) > MAX_SHEET_CELLS:
                    raise ValueError(f"a sheet spans over {MAX_SHEET_CELLS:,} cells")
            names = [str(name) for name in book.sheet_names]
            sheets = {
                name: pd.read_excel(book, name, header=None, dtype=object, na_filter=False)
                for name in names
                if file.sheet in ("", name)
            }
    if not sheets:
        raise ValueError(f"{file.name}: there is no such sheet. Choose one of {names}.")
    longest = max(sheets, key=lambda name: len(sheets[name]))
    if others := [name for name, sheet in sheets.items() if len(sheet) and name != longest]:
        warn(
            f"{file.name}: its longest sheet, {longest!r}, is read, and not {others}. To choose, "
            f"add the sheet to the path, as in {file.name}/{others[0]}"
        )
    text = sheets[longest].to_csv(index=False, header=False, sep="\t", lineterminator="\n")
    return File(file.name, partial(io.BytesIO, text.encode("utf-8")))


def _parquet(file: File) -> pd.DataFrame:
    content = io.BytesIO(_whole(file, "Parquet", MAX_PARQUET))
    with _engine(file, "a Parquet file", "pyarrow"):
        import pyarrow.parquet

        facts = pyarrow.parquet.read_metadata(content)
    if facts.num_rows > MAX_ROWS:
        raise ValueError(f"{file.name} has more than {MAX_ROWS:,} rows. Split the file.")
    check_size(file.name, facts.num_rows, facts.num_columns)
    check_memory(file.name, facts.num_rows * (100 + 24 * facts.num_columns))
    with _engine(file, "a Parquet file", "pyarrow"):
        return pd.read_parquet(content)


def _json(file: File, encoding: str) -> pd.DataFrame:
    text = _whole(file, "JSON", MAX_JSON).decode(encoding, "replace")
    check_memory(file.name, 3 * len(text) + 80 * sum(map(text.count, "{[:,")))
    # JSON Lines is one value after another.
    values, at, decoder = [], 0, json.JSONDecoder()
    try:
        while (at := _past_remarks(text, at)) < len(text):
            value, at = decoder.raw_decode(text, at)
            values.append(value)
        return _frame(values[0] if len(values) == 1 else values, file.name)
    except json.JSONDecodeError as error:
        raise ValueError(
            f"{file.name}, line {error.lineno}: the JSON is damaged ({error.msg}, at character "
            f"{error.colno}). Correct it, or download it again."
        ) from None
    except RecursionError:
        raise ValueError(f"{file.name} is nested too deeply. Give a list of records.") from None


def _frame(value: Any, name: str) -> pd.DataFrame:
    """The table in a JSON value: a list of rows, a set of columns, or an object around either."""
    if isinstance(value, list):
        if all(isinstance(row, dict) for row in value):
            # GeoJSON keeps a feature's fields in "properties".
            rows = [_flat(r.get("properties") if r.get("type") == "Feature" else r) for r in value]
            check_size(name, len(rows), width := len({key for row in rows for key in row}))
            check_memory(name, 24 * len(rows) * width)
            return pd.DataFrame(rows)
        lists = [row if isinstance(row, list) else [row] for row in value]
        check_size(name, len(lists), width := max(map(len, lists)))
        check_memory(name, 24 * len(lists) * width)
        return pd.DataFrame(lists).set_axis([""] * width, axis=1)
    inner = {key: x for key, x in value.items() if isinstance(x, list | dict) and x}
    if not inner:
        raise ValueError(f"{name} is JSON with no list of events. Give a list of records.")
    if {"columns", "data"} <= inner.keys():  # as pandas "splits" a table
        frame = _frame(inner["data"], name)
        fits = len(inner["columns"]) == frame.shape[1]
        return frame.set_axis(list(map(str, inner["columns"])), axis=1) if fits else frame
    cells = {key: list(x.values()) if isinstance(x, dict) else x for key, x in inner.items()}
    flat = {k: x for k, x in cells.items() if not any(isinstance(c, list | dict) for c in x)}
    if len(flat) == len(inner) and len(set(map(len, flat.values()))) == 1:
        if all(isinstance(x, dict) and not next(iter(x)).isdecimal() for x in inner.values()):
            return _frame(list(inner.values()), name)  # records, each under its own key
        return pd.DataFrame(flat)
    if {"schema", "data"} <= inner.keys():  # as pandas writes a "table"
        return _frame(inner["data"], name)
    key = "features" if "features" in inner else max(inner, key=lambda k: _length(inner[k]))
    others = [k for k, x in inner.items() if k not in (key, "bbox") and _length(x) > 1]
    if others:
        warn(f"{name}: the list {key!r} is read, and not {others[:5]}. Save another on its own.")
    return pd.DataFrame({key: flat[key]}) if key in flat else _frame(inner[key], name)


def _length(value: Any) -> int:
    """The length of the longest list within a JSON value."""
    if isinstance(value, dict):
        return max(map(_length, value.values()), default=0)
    return len(value) if isinstance(value, list) else 0


def _flat(record: Any, prefix: str = "") -> dict[str, Any]:
    """A record with its inner records' fields named as "author.date"."""
    fields = {}
    for key, value in record.items() if isinstance(record, dict) else ():
        if isinstance(value, dict):
            fields.update(_flat(value, f"{prefix}{key}."))
        else:
            fields[prefix + key] = str(value) if isinstance(value, list) else value
    return fields
