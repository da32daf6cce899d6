"""Events that are in no delimited table: workbooks, JSON, Parquet, mail, QuakeML, long rows."""

import email.utils
import io
import json
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any
from xml.etree import ElementTree

import pandas as pd

from ...alerts import warn
from .files import File, Stated, check_memory, check_size
from .patterns import ROLES, pattern_of
from .sniffing import DATA, REMARK, SAMPLE_BYTES, encoding_of
from .text_rows import TextRows

MAX_JSON, MAX_WORKBOOK, MAX_PARQUET = 200_000_000, 100_000_000, 1_000_000_000  # bytes
MAX_SHEET_CELLS, MAX_TIMES = 50_000_000, 5_000_000  # the second, in lists
REMARKS = r"(?:\s+|(?://|#|```).*)*+"  # space, comments, and a Markdown fence
NEXT_VALUE = re.compile(REMARKS + "(?=.)")
# A log line may start with a bracket too, as in "[12.5] started".
JSON = re.compile(REMARKS + r'(\{|\[\s*([{\["\]]|-?[\d.eE+]+\s*,\s*[-\dn][\d.eE+ul]*\s*[,\]]))')
COMMIT, MAIL = r"(\x1b\[\d+m)?commit [0-9a-f]{7}", r"From .* \w{3} \w{3} +\d\d? \d\d:\d\d"
WRAPPING = re.compile(r'^[^\d#]*[=:(]|^ *\[\d+\] |[][)"]')  # as R and Python print a list
LISTED = 5  # so many rising times make a line a list of them, and not a table's row


def open_document(file: File, limit: int, stated: Stated) -> TextRows | pd.DataFrame:
    """A file's table, of at most `limit` rows. A sheet becomes text, as it may have titles."""
    format, encoding = stated.format or "times", stated.encoding
    stamp = None if re.fullmatch("times|gaps|unix (s|ms|us|ns)", format) else pattern_of(format)
    start = file.start(SAMPLE_BYTES)
    if start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return TextRows(_workbook(file, zipped=start.startswith(b"PK")), "utf-8-sig", None)
    if start.startswith(b"PAR1"):
        return pd.DataFrame(_parquet(file, limit))
    try:
        text = start.decode(encoding := encoding or encoding_of(start), "replace")
    except (LookupError, TypeError):
        raise ValueError(f'encoding is {encoding!r}. Give a name such as "cp950".') from None
    if stated.encoding and text.startswith("\ufeff"):  # the byte-order mark says it more fully
        return open_document(file, limit, stated._replace(encoding=None))
    if JSON.match(text):
        return _json(file, encoding, limit)
    if opening := next((x for x in (COMMIT, MAIL) if re.match(x, text)), None):
        return _messages(file, encoding, re.compile(opening))
    if re.search(r"<(\w+:)?quakeml", text[:2000]):
        return _quakeml(file)
    if stated.column is None and _lists(text.splitlines()[:50]):
        text = _whole(file, "text", MAX_WORKBOOK).decode(encoding, "replace")
        _, count = re.subn(r"\d[^,;|\s]*", "", text, count=MAX_TIMES + 1)  # stops past the limit
        check_size(file.name, count, 1, MAX_TIMES)
        if lists := _lists(text.splitlines()):
            return _sequences(lists)
    return TextRows(file, encoding, stamp if stated.column is None else None)


def _lists(lines: list[str]) -> list[list[str]]:
    """The series that these lines list, one or several. Empty if they are a table's rows."""
    rows, header = list[list[str]](), 0
    for line in lines:
        bare = WRAPPING.sub(" ", line)
        cells = bare.split(next((separator for separator in ";\t|," if separator in bare), None))
        if cells := [cell.strip() for cell in cells if cell.strip()]:
            if rows or all(map(DATA.match, cells[-3:])) and not REMARK.match(line):
                rows.append(cells if DATA.match(cells[0]) else cells[1:])  # after any label
            else:
                header = max(header, len(cells))
    long = max(map(len, rows), default=0) >= max(LISTED, header + 2)
    if not long or len(rows) > 1 and not _are_series(rows):
        return []
    joined = [cell for row in rows for cell in row]
    return [joined] if _are_series([joined]) else rows  # one series may be wrapped over lines


def _are_series(rows: list[Any]) -> bool:
    """Whether these are all lists, some long, and the first are rising numbers or ISO dates."""
    if not all(isinstance(row, list) for row in rows) or max(map(len, rows)) < LISTED:
        return False
    dated = all(re.match(r"\d{4}-\d\d-\d\d", str(cell)) for cell in max(rows, key=len))
    times = (row if dated else pd.to_numeric(list(map(str, row)), "coerce") for row in rows[:1000])
    return all(pd.Index(row).is_monotonic_increasing for row in times)


def _sequences(rows: list[list[Any]]) -> pd.DataFrame:
    """A table of separate sequences of times."""
    cells = [(number, time) for number, row in enumerate(rows) for time in row]
    frame = pd.DataFrame(cells, columns=["sequence", "time"], dtype=object)
    frame.attrs["sequences"] = len(rows)
    return frame


def _messages(file: File, encoding: str, opening: re.Pattern[str]) -> pd.DataFrame:
    """The date in the headers of each mail or commit. Bodies may quote other dates."""
    heads, inside = dict[int, str](), 0
    with file.open() as raw, io.TextIOWrapper(raw, encoding, "replace") as text:
        for number, line in enumerate(text, 1):
            if opening.match(line):
                heads[inside := number] = ""
            elif inside := inside if line.strip() else 0:  # a blank line ends the headers
                heads[inside] += line[:1000]
    headers = map(email.message_from_string, heads.values())
    dates = [_iso(found["Date"] or found["AuthorDate"] or "") for found in headers]
    return pd.DataFrame({"time": dates}, list(heads))


def _iso(date: str) -> str:
    with suppress(ValueError):
        found = email.utils.parsedate_to_datetime(date)
        return found.isoformat() + ("" if found.tzinfo else "Z")
    return date  # as git can write it. If it is damaged, the table will say so


def _quakeml(file: File) -> pd.DataFrame:
    def preferred(event: Any, part: str, value: str) -> Any:
        wanted = (event.findtext(f"{{*}}preferred{part.title()}ID") or "").strip()
        parts = sorted(event.findall(f"{{*}}{part}"), key=lambda x: x.get("publicID") != wanted)
        return parts[0].findtext(f"{{*}}{value}/{{*}}value") if parts else None

    content = _whole(file, "XML", MAX_WORKBOOK)
    with _engine(file, "QuakeML", ""):
        events = ElementTree.fromstring(content).iterfind(".//{*}event")
        rows = [(preferred(x, "origin", "time"), preferred(x, "magnitude", "mag")) for x in events]
    return pd.DataFrame(rows, columns=["time", "magnitude"])


def _whole(file: File, kind: str, limit: int) -> bytes:
    if len(content := file.start(limit + 1)) > limit:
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
            pages = book.book.worksheets if zipped else []
            if any((x.max_row or 0) * (x.max_column or 0) > MAX_SHEET_CELLS for x in pages):
                raise ValueError(f"a sheet spans over {MAX_SHEET_CELLS:,} cells")
            names = [str(name) for name in book.sheet_names]
            shown = set(names) - {page.title for page in pages if page.sheet_state != "visible"}
            read: Any = partial(pd.read_excel, book, header=None, dtype=object, na_filter=False)
            sheets = {x: read(x) for x in names if (x == file.sheet if file.sheet else x in shown)}
            for page in (page for page in pages if page.title in sheets):
                _fill_merged(sheets[page.title], page._get_source().read())  # noqa: SLF001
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


def _fill_merged(sheet: Any, xml: bytes) -> None:
    """A cell that is merged down a column stands for each of its rows, as a day's date may."""
    for letter, top, bottom in re.findall(rb'mergeCell ref="([A-Z])(\d+):\1(\d+)"', xml):
        if (column := ord(letter) - ord("A")) < sheet.shape[1] and int(top) <= len(sheet):
            sheet.iloc[int(top) : int(bottom), column] = sheet.iloc[int(top) - 1, column]


def _parquet(file: File, limit: int) -> Any:
    with _engine(file, "a Parquet file", "pyarrow"), file.open() as stream:
        import pyarrow.parquet

        facts = pyarrow.parquet.read_metadata(stream)
    check_size(file.name, facts.num_rows, facts.num_columns, limit)
    check_memory(file.name, facts.num_rows * (100 + 24 * facts.num_columns))
    content = io.BytesIO(_whole(file, "Parquet", MAX_PARQUET))
    with _engine(file, "a Parquet file", "pyarrow"):
        # Otherwise one gap would turn a column of Unix nanoseconds into floats.
        return pyarrow.parquet.read_table(content).to_pandas(integer_object_nulls=True)


def _json(file: File, encoding: str, limit: int) -> pd.DataFrame:
    text = _whole(file, "JSON", MAX_JSON).decode(encoding, "replace")
    check_size(file.name, sum(1 for _ in re.finditer(r"[}\]]\s*,?\s*[{\[]", text)) + 1, 1, limit)
    check_memory(file.name, 3 * len(text) + 80 * sum(map(text.count, "{[:,")))
    # JSON Lines is one value after another.
    values, at, decoder = [], 0, json.JSONDecoder(parse_float=str)  # a float would lose nanoseconds
    try:
        while gap := NEXT_VALUE.match(text, at):
            value, at = decoder.raw_decode(text, gap.end())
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
        records = all(isinstance(row, dict) for row in value)
        keys = sorted(value[0], key=lambda key: "time" not in key) if records and value else []
        for key in [key for key in keys if key in ROLES["time"].split()] or keys:
            if _are_series(lists := [row.get(key) for row in value]):  # a sequence in each record
                return _sequences(lists)
        if records:
            rows: Any = list(map(_flat, value))
            width = len({key for row in rows for key in row})
        else:
            rows = [row if isinstance(row, list) else [row] for row in value]
            width = max(map(len, rows))
            if _are_series(rows):
                return _sequences(rows)
        check_size(name, len(rows), width)
        check_memory(name, 24 * len(rows) * width)
        frame = pd.DataFrame(rows, dtype=object)  # floats would lose the last nanoseconds
        if records and value and value[0].get("type") == "Feature" and "mag" in frame:
            frame.attrs["format"] = "unix ms"  # as USGS writes them, however near to 1970
        return frame if records else frame.set_axis([""] * width, axis=1)
    inner = {key: x for key, x in value.items() if isinstance(x, list | dict) and x}
    if not inner:
        raise ValueError(f"{name} is JSON with no list of events. Give a list of records.")
    if "data" in inner and inner.keys() & {"columns", "schema"}:  # as pandas writes a table
        frame, names = _frame(inner["data"], name), list(map(str, inner.get("columns", [])))
        return frame.set_axis(names, axis=1) if len(names) == frame.shape[1] else frame
    cells = {key: list(x.values()) if isinstance(x, dict) else x for key, x in inner.items()}
    flat = {k: x for k, x in cells.items() if not any(isinstance(c, list | dict) for c in x)}
    if len(flat) == len(inner) and len(set(map(len, flat.values()))) == 1:
        if all(isinstance(x, dict) and not next(iter(x)).isdecimal() for x in inner.values()):
            return _frame(list(inner.values()), name)  # records, each under its own key
        return pd.DataFrame(flat, dtype=object)
    key = "features" if "features" in inner else max(inner, key=lambda k: _length(inner[k]))
    if others := [k for k, x in inner.items() if k not in (key, "bbox") and _length(x) > 1]:
        warn(f"{name}: the list {key!r} is read, and not {others[:5]}. Save another on its own.")
    return pd.DataFrame({key: flat[key]}, dtype=object) if key in flat else _frame(inner[key], name)


def _length(value: Any) -> int:
    """The length of the longest list within a JSON value."""
    if isinstance(value, dict):
        return max(map(_length, value.values()), default=0)
    return len(value) if isinstance(value, list) else 0


def _flat(record: Any, prefix: str = "") -> dict[str, Any]:
    """A record with its inner records' fields named as "author.date"."""
    if not prefix and record.get("type") == "Feature":  # GeoJSON keeps its fields further in
        record = record.get("properties")
    fields = {}
    for key, value in record.items() if isinstance(record, dict) else ():
        if isinstance(value, dict):
            fields.update(_flat(value, f"{prefix}{key}."))
        else:
            fields[prefix + key] = str(value) if isinstance(value, list) else value
    return fields
