"""Workbooks, JSON, Parquet and archives, and the limits on all files."""

import gzip
import io
import json
import sys
import zipfile

import pandas as pd
import pytest

from hawkeslab.alerts import DataWarning
from hawkeslab.data.readers import files, limits, read_events, read_sessions
from hawkeslab.data.readers.rows import footers, json_rows

pytestmark = pytest.mark.filterwarnings("error")

MOMENTS = pd.to_datetime(["2016-01-12 09:00:00", "2016-01-12 13:00:30", "2016-01-13 00:00:00"])
FRAME = pd.DataFrame({"place": ["a, b", "c", "d"], "time": MOMENTS, "size": [1.5, 2, 3]})
UNIX_MS = [int(moment.timestamp()) * 1000 for moment in MOMENTS]
TEXT = FRAME.to_csv(index=False)


def check(source):
    events = read_events(source)
    assert (events.times.tolist(), events.epoch) == ([0, 14430, 54000], MOMENTS[0])


def zipped(members):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        *(
            FRAME.to_json(orient=o, date_format="iso")
            for o in ("records", "columns", "index", "split", "values", "table")
        ),
        FRAME.to_json(orient="records", lines=True, date_format="iso"),
        json.dumps(UNIX_MS, indent=1),
        json.dumps({"unit": "ms", "times": UNIX_MS}),
        json.dumps(
            {"ok": True, "result": {"items": [{"a": {"date": str(m)}, "b": []} for m in MOMENTS]}}
        ),
        json.dumps(
            {
                "type": "FeatureCollection",
                "metadata": {"generated": 1700000000000, "count": 3},
                "features": [
                    {
                        "type": "Feature",
                        "properties": {"mag": 4.5, "time": t, "updated": t + 10**9, "tz": None},
                        "geometry": {"type": "Point", "coordinates": [140.1, 35.2, 10]},
                    }
                    for t in UNIX_MS
                ],
                "bbox": [140, 35, 0, 141, 36, 10],
            }
        ),
    ],
    ids=lambda text: text[:20],
)
def test_json(write, text):
    check(write(text, "a.json"))
    check(gzip.compress(text.encode("utf-16")))


def test_parquet(tmp_path):
    pytest.importorskip("pyarrow")
    FRAME.set_index("time").to_parquet(tmp_path / "a.parquet")
    check(tmp_path / "a.parquet")
    check(tmp_path)
    with pytest.raises(ValueError, match="cannot be read as a Parquet file"):
        read_events((tmp_path / "a.parquet").read_bytes()[:-20])


def test_workbooks(tmp_path):
    pytest.importorskip("openpyxl")
    path = tmp_path / "a.xlsx"
    FRAME.to_excel(path, index=False, startrow=2, startcol=1)
    check(path)
    check(zipped({"a.xlsx": path.read_bytes()}))
    with pd.ExcelWriter(path) as book:
        pd.DataFrame({"time": [1, 2]}).to_excel(book, sheet_name="Few", index=False)
        FRAME.to_excel(book, sheet_name="All", index=False)
        pd.DataFrame({"time": [1, "x"]}).to_excel(book, sheet_name="Bad", index=False)
    with pytest.warns(DataWarning, match="longest sheet, 'All'.*a.xlsx/Few"):
        check(path)
    assert read_events(path / "Few").times.tolist() == [1, 2]
    with pytest.raises(ValueError, match="Bad, line 3: 'x'"):
        read_events(path / "Bad")
    with pytest.raises(ValueError, match="no such sheet.*'Few', 'All'"):
        read_events(path / "None")


@pytest.mark.parametrize(
    ("content", "package"),
    [
        (b"PAR1....", "pyarrow"),
        (zipped({"xl/workbook.xml": ""}), "openpyxl"),
        (b"\xd0\xcf\x11\xe0....", "xlrd"),
    ],
    ids=["parquet", "xlsx", "xls"],
)
def test_a_missing_engine(monkeypatch, content, package):
    for name in (package, f"{package}.parquet"):
        monkeypatch.setitem(sys.modules, name, None)
    with pytest.raises(ValueError, match=f"^[^\n]*pip install {package}$"):
        read_events(content)


@pytest.mark.parametrize("name", ["./a.csv", "_data_dwn_32__AAPL/a.csv", "logs//a.log"])
def test_names_in_an_archive(name):
    check(zipped({name: TEXT, "__MACOSX/a.csv": "\0", "_SUCCESS": ""}))


def test_a_path_leads_into_an_archive(write):
    path = write(zipped({"a.csv": TEXT, "b.csv": "1\nx\n2\n"}), "both.zip")
    with pytest.raises(ValueError, match="more than one table.*as in .*both.zip/a.csv"):
        read_events(path)
    check(path / "a.csv")
    with pytest.raises(ValueError, match="b.csv, line 2"):
        read_events(path / "b.csv")
    with pytest.raises(FileNotFoundError):
        read_events(path / "c.csv")
    path.unlink()  # which Windows refuses while it is open


def test_the_busiest_of_a_days_contracts():
    rows = {f"20160113_gc_tick_trade_20160{n}.csv": n for n in (2, 6, 4)}
    members = {name: "".join(f"{t}000,7,1\n" for t in range(1, n + 1)) for name, n in rows.items()}
    with pytest.warns(DataWarning, match="Of 3 contracts.*201606"):
        assert len(read_events(zipped(members))) == 6


def nested(depth):
    return zipped({"a.zip": nested(depth - 1)} if depth > 1 else {"a.csv": TEXT})


def test_archives_within_archives(monkeypatch):
    check(nested(3))
    with pytest.raises(ValueError, match="3 deep"):
        read_events(nested(4))
    monkeypatch.setattr(files, "MAX_MEMBERS", 5)
    with pytest.raises(ValueError, match="5 files in all"):
        read_sessions(zipped({f"{i}.zip": nested(1) for i in range(4)}))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"1" * 2**21, "line 1: the line is too long"),
        (b"time\n1\n2\n" + b"1" * 2**21, "line 4: the line is too long"),
        ((b"2,1," * 1500 + b"\n") * 2, "2,000 columns"),
        (b"time,note\n" + b"1,a\n" * 400 + b"2," + b"a" * 2**18 + b"\nx,a\n", "line 403: 'x'"),
        (b"a" + b"(" * 10_000 + b",b\n1,2\n3,4\n", "which differ"),
        (b"[" * 100_000, "nested too deeply"),
        (b"%PDF-1.4\n1 0 obj\n", "binary file"),
        (bytes(range(1, 256)), "binary file"),
        (b"<html><body><p>Not found: 404</p></body></html>", "markup"),
        (b'{"error": "too many requests"}', "no list of events"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(content, message):
    with pytest.raises(ValueError, match=message):
        read_events(gzip.compress(content, 1))


@pytest.mark.parametrize(
    ("module", "name", "value", "text", "message"),
    [
        (limits, "available_memory", lambda: 100, TEXT, "GB of memory.*Split the file"),
        (limits, "MAX_BYTES", 50, TEXT, "GB of text"),
        (limits, "MAX_CELLS", 5, TEXT, "5 cells"),
        (limits, "FREE_BYTES", 50, "time,a\n1," + "a" * 9000 + "\n", "lines of more than"),
        (footers, "MOST_WITHOUT_A_ROW", 5, TEXT + '"e,', "line 5: .*open quote"),
        (json_rows, "MAX_JSON", 5, "[1, 2, 3]", "MB of JSON"),
    ],
    ids=["memory", "bytes", "cells", "long lines", "open quote", "JSON"],
)
def test_limits(monkeypatch, module, name, value, text, message):
    monkeypatch.setattr(module, name, value)
    with pytest.raises(ValueError, match=message):
        read_events(text.encode())
