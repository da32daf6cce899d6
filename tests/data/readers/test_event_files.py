import bz2
import datetime
import gzip
import io
import lzma

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hawkeslab.alerts import DataWarning
from hawkeslab.data.readers import read_events
from hawkeslab.data.readers.rows import text_rows

pytestmark = pytest.mark.filterwarnings("error")  # a guess must be expected by its test

NUMBERS = [1.5, 20.25, 1300.0]
CLEAN = "size,time\n7,1.5\n8,20.25\n9,1300\n"
MOMENTS = pd.to_datetime(["2016-01-12 09:00:00", "2016-01-12 13:00:30", "2016-01-13 00:00:00"])


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", ",\n"),
        CLEAN.replace("\n", "\n\n,\n  \n"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " | "),
        CLEAN.replace(",", "   "),
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Report for 2016, first draft\nExported,2016-02-01\n\n" + CLEAN,
        CLEAN.replace("time", " TIME (s) "),
        CLEAN.replace("time\n", "time\nkg,s\n"),
        CLEAN + "#total,24\n",
        "#saved 2021-03-01 10:00:00\n" + CLEAN,
        CLEAN.replace("8,", "# a remark\nsize,time\n8,"),
        "1.5\n20.25\n1300",
        "1300\n1.5\n20.25\n",
        "# saved by NumPy\n1.5e+00\n2.025e+01\n1.3e+03\n",
        "arrival\n1.5\n20.25\n1300\n",
        "time\n1,5\n20,25\n1.300,00\n",
        'time\n1.5\n20.25\n"1,300.00"\n',
        "time\n１.５\n20.25\n1 300\n",
        "time,2016\n1.5,1\n20.25,1\n1300,1\n",
        "time size\n1.5 100\n20.25 200\n1300 300\n",
        ",arrival\n0,1.5\n1,20.25\n2,1300\n",
        'note,time\n"a, b\nc",1.5\nd,20.25\n,1300\n',
    ],
)
def test_forms_of_a_table(write, text):
    assert read_events(write(text)).times.tolist() == NUMBERS


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp932"])
def test_encodings(write, encoding):
    path = write(CLEAN.replace("size,time", "数量,時刻"), encoding=encoding)
    assert read_events(path).times.tolist() == NUMBERS


def test_a_footer_wider_than_the_table(write):
    with pytest.warns(DataWarning, match="footer"):
        events = read_events(write("1 2\n3 4\nas in runs 4 5 6 7 8 9\n"), column=0)
    assert events.times.tolist() == [1, 3]


def test_western_code_page(write):
    path = write(CLEAN.replace("time", "Durée écoulée"), encoding="cp1252")
    assert read_events(path, column="Durée écoulée").times.tolist() == NUMBERS


@pytest.mark.parametrize(
    "wrap", [bytes, memoryview, io.BytesIO, gzip.compress, bz2.compress, lzma.compress]
)
def test_uploads(wrap):
    assert read_events(wrap(CLEAN.encode())).times.tolist() == NUMBERS


@given(st.lists(st.integers(-(10**7), 10**7), min_size=2, max_size=20, unique=True))
def test_plain_numbers_keep_every_bit(counts):
    times = sorted(np.pi * count for count in counts)
    assert read_events("\n".join(map(repr, times)).encode()).times.tolist() == times


@pytest.mark.parametrize(
    ("header", "spelling"),
    [
        ("when", "%Y-%m-%d %H:%M:%S"),
        ("", "%Y-%m-%dT%H:%M:%S.%fZ"),
        ("", "%Y-%m-%d %H:%M:%S"),
        ("time", "%d/%m/%Y %H:%M:%S"),
        ("time", "%m/%d/%Y %I:%M:%S %p"),
        ("time", "%d.%m.%Y %H:%M:%S"),
        ("time", "%d-%b-%y %H:%M:%S"),
        ("time", '"%B %d, %Y %H:%M:%S"'),
        ("created_at", "%a %b %d %H:%M:%S +0000 %Y"),
        ("time", "%Y%m%d%H%M%S"),
        ("日時", "{0.year}年{0.month}月{0.day}日 %H:%M:%S"),
        ("Date,Time", "%Y/%m/%d,%H:%M:%S"),
        ("date,time", "%Y%m%d,%H:%M:%S"),
        ("date,time", "%Y-%m-%d 00:00:00,%H:%M:%S"),
        ("", "%Y-%m-%d,%H:%M:%S,5"),
        ("Year,Month,Day,Time", "%Y,%b,%d,%H:%M:%S"),
        ("year,month,day,hour,minute,second", "%Y,%m,%d,%H,%M,%S.0"),
        ("time,latitude,updated", "%Y-%m-%dT%H:%M:%S.000Z,35.1,2020-01-01T00:00:00.000Z"),
    ],
)
def test_spellings_of_datetimes(write, header, spelling):
    rows = [moment.strftime(spelling.format(moment)) for moment in MOMENTS]
    events = read_events(write("\n".join([header, *rows])))
    assert events.times.tolist() == [0, 14430, 54000]
    assert (events.origin, events.unit) == (np.datetime64("2016-01-12T09:00"), "s")


@pytest.mark.parametrize("digits", [0, 3, 6, 9])
def test_unix_times_in_any_unit(write, digits):
    start = 1452589200 * 10**digits
    path = write(f"n,time\n1,{start + 7}\n,\n2,{start}\n3,{start + 1}\n")
    events = read_events(path)
    assert events.times.tolist() == [0, 1 / 10**digits, 7 / 10**digits]
    assert events.origin == np.datetime64("2016-01-12T09:00")
    assert read_events(path, window=(start - 1, str(start + 9))).duration == 10 / 10**digits


def test_unix_seconds_keep_nine_decimals(write):
    path = write("1452589200.000000001\n1452589200.000000004\n")
    assert read_events(path, unit="ns").times.tolist() == [0, 3]


def test_a_large_count_from_zero_is_not_a_unix_time(write):
    times = [5, 3e8, 5e8, 9e8, 2e9]
    assert read_events(write("\n".join(map(str, times)))).times.tolist() == times


def test_zones_are_honoured_across_a_change_of_clocks(write):
    path = write("2016-03-27T01:30:00+01:00\n2016-03-27T03:30:00+02:00\n")
    assert read_events(path).times.tolist() == [0, 3600]
    # An end without a zone is on the file's clock.
    events = read_events(path, window=("2016-03-27 01:00", "2016-03-27T02:00Z"))
    assert (events.times.tolist(), events.window) == ([1800, 5400], (0, 7200))


@pytest.mark.parametrize(
    "window",
    [
        ("2016-01-12", "2016-01-14"),
        (datetime.date(2016, 1, 12), pd.Timestamp("2016-01-14")),
        np.array(["2016-01-12", "2016-01-14"], dtype="datetime64[s]"),
    ],
)
def test_days_since_the_window_starts(window):
    events = read_events(pd.DataFrame({"when": MOMENTS}), unit="days", window=window)
    assert events.times == pytest.approx([0.375, 46830 / 86400, 1])
    assert (events.window, events.unit) == ((0, 2), "days")


def test_centuries(write):
    events = read_events(write("date\n1700-01-01\n2100-01-01\n"), unit="years")
    assert events.times == pytest.approx([0, 400], abs=0.01)


def test_plain_numbers_only_take_the_name_of_a_unit(write):
    events = read_events(write(CLEAN), unit="days", window=("0", "2e3"))
    assert (events.times.tolist(), events.window, events.unit) == (NUMBERS, (0, 2000), "days")


def test_clock_times_count_from_midnight(write):
    events = read_events(write("9:00:01.5\n1:30 PM\n"), window=("09:00", "15:10"))
    assert (events.times.tolist(), events.window) == ([32401.5, 48600], (32400, 54600))


def test_durations_and_stamps_packed_to_the_minute(write):
    assert read_events(write("0 days 00:00:01\n2 days 00:00:05\n")).times.tolist() == [1, 172805]
    assert read_events(write("201601040900\n201601041000\n")).times.tolist() == [0, 3600]


def test_choosing_columns(write):
    path = write("day,opened,closed\n2016-01-12,09:00,10:00\n2016-01-13,09:00,12:00\n")
    with pytest.raises(ValueError, match="'day', 'opened', 'closed', which differ.*column="):
        read_events(path)
    for column in ("closed", "CLOSED", 2, "2", ["day", "closed"]):
        assert read_events(path, column=column, unit="h").times.tolist() == [0, 26]
    with pytest.warns(DataWarning, match="from 'day' alone, but 'opened', 'closed'"):
        assert read_events(path, column="day", unit="h").times.tolist() == [0, 24]


def test_day_or_month_first(write):
    path = write("time\n01/01/2016 09:00\n01/02/2016 09:00\n")
    with pytest.raises(ValueError, match="line 3: '01/02/2016'.*day or the month first"):
        read_events(path)
    assert read_events(path, unit="days", dayfirst=True).times[1] == 31
    assert read_events(path, unit="days", dayfirst=False).times[1] == 1


def test_ties_are_passed_on(write):
    path = write("1\n1\n2\n3\n")
    assert read_events(path, ties="drop").times.tolist() == [1, 2, 3]
    assert len(read_events(path, ties="jitter")) == 4
    with pytest.raises(ValueError, match="data.csv: 1 events are tied"):
        read_events(path)


@pytest.mark.parametrize(
    ("text", "message", "duration"),
    [
        ('time\n"1,200"\n"1,300"\n', "read as thousands", 100),
        ("n;time\n1;1.250\n2;1.500\n", "read as a decimal point", 0.25),
        ("time\n1\n3\nTotal\n", "line 4: the row of totals", 2),
        ("about 0.5\n1\n3\n", "line 1: .* taken as a title", 2),
        ("time\n13/01/16 09:00\n13/01/16 09:01\n", "read as 2016-01-13", 60),
        ("date,time\n42381,09:00\n42382,09:00\n", "read as 2016-01-12", 86400),
        ("date,time\n20160112,90000\n20160112,100000\n", "read as HHMMSS", 3600),
        ("20160112\n20160113\n", "stays a number", 1),
        ("23:58\n23:59\n00:01\n00:02\n", "pass midnight", 86280),
    ],
)
def test_guesses_are_announced(write, text, message, duration):
    with pytest.warns(DataWarning, match=message):
        assert read_events(write(text)).duration == duration


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Title\n\ntime\n1\n\n2\noops\n", "data.csv, line 7: 'oops' in column 'time'"),
        ('note,time\n"a\nb",1\nc,2\nd,\n', "line 5: an empty cell"),
        ("time\noops\n1\n2\n", "line 2: 'oops'"),
        ("NaN\n1\n2\n", "line 1: 'NaN'"),
        ("1\ninf\n2\n", "line 2: 'inf'"),
        ("1\n2\n#DIV/0!\n", "line 3: '#DIV/0!'"),
        ("n,time\n1,1\n2,2\n3,1,300\n", "line 4: the row does not split into 2"),
        ("n,time\n" + "1,1\n" * 400 + "3,1,3,0,0\n", "line 402: the row does not split"),
        ('n,time\n1,1\n2,2\n3,3\n"4,4\n', "line 5: .*open quote"),
        ("time\n2016-01-12 09:00:00\n2016-02-30 09:00:00\n", "line 3: '2016-02-30"),
        ("time\n2016-01-12 09:00:00\n2016-01-12 25:00:00\n", "line 3"),
        ("time\n2016-01-12 09:00:00\n2016-01\n", "line 3"),
        ("time\n2016-01-12 09:00:00\n9999-01-12 09:00:00\n", "line 3"),
        ("time\n2016-01-12 09:00:00\n2016-01-12 10:00:00Z\n", "line 2: .* with a zone"),
        ("time\n1452589200\n0\n1452589300\n1452589400\n", "line 3: '0' .* Unix time"),
        ("a,b\n1,2\n3,4\n", "'a', 'b', which differ"),
        ("a,b\n1.5,1452589200\n2.5,1452589300\n", "'a', 'b', which differ"),
        ("1 100\n2 200\n", "columns 0, 1, which differ"),
        ("1,5\n20,25\n", "decimal commas"),
        ("", "no rows"),
        ("time\n", "no rows"),
        ('{"time": [1, 2}', "line 1: the JSON is damaged"),
        (b"\x89PNG\0\0\0\1\2\3", "is a binary file"),
        (gzip.compress(CLEAN.encode())[:-12], "damaged"),
    ],
    ids=lambda value: ascii(value)[:30] if isinstance(value, str) else "bytes",
)
def test_bad_files_get_cause_and_place(write, text, message):
    with pytest.raises(ValueError, match=message):
        read_events(write(text))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"column": "t2"}, "no columns called 't2'. Its columns are 'when'"),
        ({"unit": "moons"}, "unit is 'moons'"),
        ({"window": (0, 10)}, "must be datetimes"),
        ({"window": ("2016-02-01", "2016-01-01")}, "a later end"),
        ({"window": ("2016-01-12 10:00", "2017-01-01")}, "row 0: 1 events lie outside"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(ValueError, match=message):
        read_events(pd.DataFrame({"when": MOMENTS}), **options)


def test_bad_sources(write, tmp_path):
    with pytest.raises(ValueError, match="no file or folder .*absent.csv"):
        read_events(tmp_path / "absent.csv")
    with pytest.raises(ValueError, match="more than one table"):
        read_events([write(CLEAN), write(CLEAN)])
    with pytest.raises(ValueError, match="go to hl.Events"):
        read_events(np.arange(3))


def test_limit_on_length(write, monkeypatch):
    monkeypatch.setattr("hawkeslab.data.readers.event_stamps.MAX_EVENTS", 3)
    assert len(read_events(write(CLEAN))) == 3
    with pytest.raises(ValueError, match="more than 3 lines"):
        read_events(write(CLEAN + "1,2\n"))


def test_faults_are_placed_in_later_chunks(write, monkeypatch):
    monkeypatch.setattr(text_rows, "CHUNK_ROWS", 100)
    rows = [f"1,{i}" for i in range(450)]
    assert len(read_events(write("\n".join(["n,time", *rows])))) == 450
    for fault in ("1,x", "1,2,3", "1,2,3,4,5"):
        with pytest.raises(ValueError, match="line 402"):
            read_events(write("\n".join(["n,time", *rows[:400], fault, *rows[400:]])))


def test_real_files(shared):
    quakes = read_events(
        shared / "real/japanese-earthquakes.csv", unit="days", window=("2015-01-01", "2020-01-01")
    )
    unix = pd.read_csv(shared / "real/japanese-earthquakes.csv")["Timestamp"]
    assert quakes.window == (0, 1826)
    assert quakes.times == pytest.approx(np.sort(unix - 1420070400) / 86400, abs=1e-9)
    assert len(read_events(shared / "real/retweets_niwa.csv", unit="min", ties="drop")) == 4772
    flat = read_events(shared / "cases/flat.txt", window=(0, 22200))
    assert np.array_equal(flat.times, np.loadtxt(shared / "cases/flat.txt"))
