"""One sheet of an Excel workbook, written out as text."""

import io
import re
import zipfile
from typing import Any

import pandas as pd

from ...alerts import warn
from .files import File, in_memory
from .limits import read_whole
from .records import plain_errors

XLSX = b"PK\x03\x04"
XLS = b"\xd0\xcf\x11\xe0"
WORKBOOKS = XLSX, XLS  # their first bytes
MAX_WORKBOOK = 100_000_000  # bytes
MAX_SHEET_CELLS = 50_000_000
MERGED_DOWN_A_COLUMN = re.compile(rb'mergeCell ref="([A-Z])(\d+):\1(\d+)"')


def sheet_as_file(file: File) -> File:
    """The sheet that the user named, or else the longest visible one, with tabs between cells."""
    content = read_whole(file, "workbook", MAX_WORKBOOK)
    is_xlsx = content.startswith(XLSX)
    with plain_errors(file.name, "an Excel workbook", "openpyxl" if is_xlsx else "xlrd"):
        names, sheets = (_read_xlsx if is_xlsx else _read_xls)(content, file.sheet)
    if not sheets:
        raise ValueError(f"{file.name}: there is no such sheet. Choose one of {names}.")

    longest = max(sheets, key=lambda name: len(sheets[name]))
    others = [name for name, sheet in sheets.items() if len(sheet) and name != longest]
    if others:
        warn(
            f"{file.name}: its longest sheet, {longest!r}, is read, and not {others}. To choose, "
            f"add the sheet to the path, as in {file.name}/{others[0]}"
        )
    text = sheets[longest].to_csv(index=False, header=False, sep="\t", lineterminator="\n")
    return in_memory(file.name, text.encode("utf-8"))


def _read_xls(content: bytes, wanted: str) -> tuple[list[str], dict[str, pd.DataFrame]]:
    """The names of all the sheets, and the sheets that could be meant."""
    with pd.ExcelFile(io.BytesIO(content), engine="xlrd") as book:
        names = [str(name) for name in book.sheet_names]
        return names, {name: _cells(book, name) for name in names if wanted in ("", name)}


def _read_xlsx(content: bytes, wanted: str) -> tuple[list[str], dict[str, pd.DataFrame]]:
    """The same for the newer format, which also tells of hidden sheets and merged cells."""
    parts = zipfile.ZipFile(io.BytesIO(content)).filelist
    if sum(part.file_size for part in parts) > MAX_WORKBOOK:
        raise ValueError(f"it unpacks to over {MAX_WORKBOOK // 10**6} MB")
    sheets = {}
    with pd.ExcelFile(io.BytesIO(content), engine="openpyxl") as book:
        pages = book.book.worksheets
        if any((page.max_row or 0) * (page.max_column or 0) > MAX_SHEET_CELLS for page in pages):
            raise ValueError(f"a sheet spans over {MAX_SHEET_CELLS:,} cells")
        for page in pages:
            is_meant = page.title == wanted if wanted else page.sheet_state == "visible"
            if is_meant:
                sheets[page.title] = _cells(book, page.title)
                _fill_merged(sheets[page.title], page._get_source().read())  # noqa: SLF001
        return [page.title for page in pages], sheets


def _cells(book: pd.ExcelFile, sheet: str) -> pd.DataFrame:
    return pd.read_excel(book, sheet, header=None, dtype=object, na_filter=False)


def _fill_merged(sheet: Any, xml: bytes) -> None:
    """A cell that is merged down a column, as a day's date may be, stands for each of its rows."""
    for letter, top, bottom in MERGED_DOWN_A_COLUMN.findall(xml):
        column = ord(letter) - ord("A")
        if column < sheet.shape[1] and int(top) <= len(sheet):
            sheet.iloc[int(top) : int(bottom), column] = sheet.iloc[int(top) - 1, column]
