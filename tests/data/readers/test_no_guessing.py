"""Files that invite a wrong guess are read rightly, or refused with advice that works."""

import ast
import json
import re
import shlex
import warnings

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import hawkeslab as hl
from hawkeslab.alerts import DataWarning
from hawkeslab.cli import main
from hawkeslab.data.readers import limits

SECONDS = np.cumsum(np.random.default_rng(0).integers(1, 200, 40)) * 67
STAMPS = pd.Timestamp("2021-03-15 03:00") + pd.to_timedelta(SECONDS, "s")
NUMBERS = np.cumsum(np.random.default_rng(0).exponential(1, 40)).round(4)
HOURS = ("09:30", "16:00")


def lines(form, header="", stamps=STAMPS):
    """A line for each stamp. In `form`, {i} is its number and {unix} its Unix time."""
    rows = [x.strftime(form).format(i=i, unix=x.value // 10**9) for i, x in enumerate(stamps)]
    return "\n".join([header, *rows] if header else rows) + "\n"


def halves(form, header, am, pm):
    return lines(form, header).replace("AM", am).replace("PM", pm)


def assert_stamps(events, seconds=SECONDS):
    assert_allclose(events.elapsed - events.elapsed[0], seconds - seconds[0], atol=1e-6)


MAIL = "From a@b Tue Mar  2 10:00:00 2021\nDate: %a, %d %b %Y %H:%M:%S {zone}\n\n{body}\n"
COMMIT = "commit 0123456789{i}\nAuthorDate: %a %b %d %H:%M:%S %Y +0100\nCommitDate: %a %b %d 23:59"
QUAKE = """<event><preferredOriginID>b{i}</preferredOriginID>
<origin publicID="a{i}"><time><value>2000-01-01T00:00:00Z</value></time></origin>
<origin publicID="b{i}"><time><value>%Y-%m-%dT%H:%M:%SZ</value></time></origin>
<magnitude publicID="m"><mag><value>2.{i}</value></mag></magnitude></event>"""
PLAIN = {
    "some rows start with #": lines("#general,%Y-%m-%d %H:%M:%S", "channel,time").replace(
        "#general", "dm", 25
    ),
    "all rows start with #": lines("#{i},%Y-%m-%d %H:%M:%S", "ticket,time"),
    "a narrow space before PM": lines("%d/%m/%Y, %I:%M:%S\u202f%p - Ann: hello"),
    "dates quoted in mail": lines(MAIL.format(zone="-0500", body="Date: Sun, 27 Nov 2022 00:45")),
    "mail's zone names": lines(MAIL.format(zone="CST", body="x")),
    "git log --format=fuller": lines(COMMIT + ":00 %Y +0100\n\n    Date: none\n"),
    "hour and minute together": lines("%Y %m %d %H%M %S.00 2.5", "YEAR MONTH DAY HRMN SEC MAG"),
    "finer parts": lines("%Y,%m,%d,%H,%M,%S,%d/%m/%Y %H:%M", "year,month,day,hr,min,sec,time_date"),
    "semicolons in text": lines("%Y-%m-%d %H:%M:%S,A; B", "time,source").replace("B", "B; C", 9),
    "pipes in tags": lines("%Y-%m-%d %H:%M:%S,3.5,a|b", "time,mag,tags"),
    "a row of units": lines("%Y-%m-%d,%H:%M:%S,5.5", "date,time,amount\n,,$"),
    "a NUL in an unused cell": lines("%Y-%m-%d %H:%M:%S,ab", "time,note").replace("ab", "a\0b", 1),
    "two spaces before PM": lines("%d/%m/%Y, %I:%M:%S  %p - Ann: hello"),
    "a wide space before PM": lines("%d/%m/%Y, %I:%M:%S\u3000%p - Ann: hello"),
    "Chinese AM and PM": halves("%Y/%m/%d %p %I:%M:%S,a", "time,x", "上午", "下午"),
    "Korean AM and PM": halves("%Y. %m. %d. %p %I:%M:%S,a", "time,x", "오전", "오후"),
    "Japanese AM and PM in a log": halves("[%Y/%m/%d %p%I:%M:%S] Ann: hi", "", "午前", "午後"),
    "a date and HHMMSS": lines("%Y-%m-%d,%H%M%S,3.{i}", "date,HHMMSS,x"),
    "a status after the stamp": lines("%Y-%m-%d %H:%M:%S 200 OK"),
    "a later date beside it": lines("%Y-%m-%d %H:%M:%S,2022-01-01 10:00", "time,updated"),
    "a colour as a label": lines("#00ff{i:02},%Y-%m-%d %H:%M:%S", "colour,time"),
    "a title with # and a colon": lines("#{i}: fix,%Y-%m-%d %H:%M:%S").replace("#1", "no 1"),
    "a channel before a late stamp": lines("#general Ann said at %Y-%m-%d %H:%M:%S hi"),
    "a firm called Total": lines("Total,%Y-%m-%d %H:%M:%S", "firm,time"),
    "rows that resemble the header": lines("type{i},%Y-%m-%d %H:%M:%S,status", "type,time,status"),
    "From in a mail's body": lines(MAIL.format(zone="-0500", body="From tomorrow at 10:30 on")),
    "a commit in a mail": lines(MAIL.format(zone="-0500", body="commit 0123456\nDate: %c +0100")),
    "git log in colour": lines(f"\x1b[33m{COMMIT}:00 %Y +0100\n"),
    "a semicolon in the header too": lines("%Y-%m-%d %H:%M:%S,A; B", "time,source; kind"),
    "pipes in tags, and no header": lines("%Y-%m-%d %H:%M:%S,a|b|c"),
    "formats as the row of units": lines("%Y-%m-%d,%H:%M:%S", "date,time\nyyyy-mm-dd,hh:mm:ss"),
    "QuakeML": f'<q:quakeml xmlns="urn:bed" xmlns:q="urn:q">{lines(QUAKE)}</q:quakeml>',
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", PLAIN)
def test_read_with_no_option_and_no_warning(write, kind):
    assert_stamps(hl.read_events(write(PLAIN[kind])))


@pytest.mark.filterwarnings("ignore::hawkeslab.HawkesWarning")
@pytest.mark.parametrize(
    ("stamp", "line"),
    [
        ("%y/%m/%d %H:%M:%S", "{} INFO job started"),
        ("%y%m%d %H%M%S", "{} {{i}} INFO job started"),
        ("%m.%d %H:%M:%S", "[{}] app.exe - host:80 open"),
        ("%Y-%m-%d-%H.%M.%S", "- {{unix}} 2021.03.15 node7 {} INFO"),
        ("%Y%m%d-%H:%M:%S:%f", "{}|Worker|77|job started"),
    ],
)
def test_an_odd_log_is_not_read_in_silence_and_format_reads_it(write, stamp, line):
    path = write(lines(line.format(stamp)).removesuffix("\n") + " a|b\n", "app.log")
    with warnings.catch_warnings(action="error"), pytest.raises(Exception, match="format=|title"):
        hl.read_events(path)
    assert_stamps(hl.read_events(path, format=stamp))


def test_a_stated_format_must_fit_the_whole_stamp(write):
    path = write(lines("%d.%m.%y,%I%M%S %p,{i}", "day,at,n"))
    assert_stamps(hl.read_events(path, column=["day", "at"], format="%d.%m.%y %I%M%S %p"))
    with pytest.raises(ValueError, match="line 2.*not in the format"):
        hl.read_events(path, column=["day", "at"], format="%d.%m.%y %H%M%S")
    with pytest.raises(ValueError, match="HHMMSS.*format="):
        hl.read_events(write(lines("%y%m%d %H%M%S INFO")), column=1)
    with pytest.raises(ValueError, match="format is 'iso'"):
        hl.read_events(path, format="iso")


def test_a_stated_format_spans_the_date_and_the_time(write):
    path = write(lines("%y/%m/%d,%H:%M:%S,{i}", "date,time,size"))
    events = hl.read_events(path, format="%y/%m/%d %H:%M:%S", marks="size")
    assert_stamps(events)
    assert events.marks.tolist() == list(range(40))
    with pytest.raises(ValueError, match="line 2: '21/03/15 .*not in the format '%d.%m"):
        hl.read_events(path, format="%d.%m.%Y %H:%M:%S")


@pytest.mark.parametrize(
    "format", ["%Y-%m-%d %H:%M:%S", "%Y-%m-%d %H:%M:%S %p", "%Y-%m-%d %I:%M:%S"]
)
def test_no_stated_format_drops_the_pm(write, format):
    path = write(lines("%Y-%m-%d %I:%M:%S %p started").lower())
    with pytest.raises(ValueError, match="format"):
        hl.read_events(path, format=format)
    assert_stamps(hl.read_events(path, format="%Y-%m-%d %I:%M:%S %p"))


@pytest.mark.parametrize(
    "stamp", ["%Y-%m-%d-%H.%M.%S", "%d-%b-%y %I.%M.%S %p", "%Y:%m:%d %H:%M:%S"]
)
def test_a_column_in_an_unknown_spelling_names_format(write, stamp):
    path = write(lines(f"{stamp},a", "time,x"))
    with pytest.raises(ValueError, match="format="):
        hl.read_events(path)
    assert_stamps(hl.read_events(path, format=stamp))


@pytest.mark.parametrize("line", [": {unix}:0;ls", "msg=audit({unix}.000:{i}):", "{i}::5::{unix}"])
def test_a_unix_time_within_a_line(write, line):
    with pytest.raises(ValueError, match="format="):
        hl.read_events(path := write(lines(line)))
    assert_stamps(hl.read_events(path, format="%s"))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
def test_a_stated_encoding_with_a_byte_order_mark(encoding):
    for text in "\n".join(map(str, NUMBERS)), json.dumps(list(NUMBERS)):
        events = hl.read_events(f"\ufeff{text}".encode(encoding), encoding=encoding)
        assert events.times.tolist() == NUMBERS.tolist()


@pytest.mark.parametrize(
    ("am", "pm"), [("vorm.", "nachm."), ("a", "p"), ("π.μ.", "μ.μ."), ("", "")]
)
def test_a_twelve_hour_clock_in_any_language_is_noticed(write, am, pm):
    stamps = pd.date_range("2021-03-15", periods=40, freq="47min")
    text = lines("%Y/%m/%d %I:%M:%S %p - Ann: hi", stamps=stamps)
    with pytest.warns(DataWarning, match="12-hour clock"):
        hl.read_events(write(text.replace("AM", am).replace("PM", pm)))


@pytest.mark.filterwarnings("ignore::hawkeslab.HawkesWarning")
@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("DATE OCC,TIME OCC", "%Y-%m-%d 12:00:00 AM,%H%M%S"),
        ("date,half,time", "%Y-%m-%d,%p,%I:%M:%S"),
    ],
)
def test_the_columns_that_a_warning_lists_give_whole_stamps(write, header, form, capsys):
    path = write(lines(form, header))
    with pytest.warns(DataWarning, match="may hold a date") as said:
        hl.read_events(path, ties="jitter")
    listed = re.search(r"column=(\[.*?\])", str(said[0].message))[1]
    assert_stamps(hl.read_events(path, column=ast.literal_eval(listed)))

    command = ["fit", str(path), "--background", "constant", "--ties", "jitter"]
    main(command)
    advice = re.search(r"--column( '[^']*')+", capsys.readouterr().err)[0]
    assert main([*command, *shlex.split(advice)]) == 0
    assert "may hold a date" not in capsys.readouterr().err


def test_milliseconds_after_a_space_are_noticed(write):
    path = write(lines("%Y-%m-%d %H:%M:%S {i:03} INFO started"))
    with pytest.warns(DataWarning, match="such as '000'.*format="):
        hl.read_events(path)
    assert_stamps(
        hl.read_events(path, format="%Y-%m-%d %H:%M:%S %f"), SECONDS + np.arange(40) / 1e3
    )


@pytest.mark.parametrize("zone", ["Europe/Berlin", "Europe/Lisbon", "Europe/Dublin"])
def test_a_zone_name_that_changes_is_read_or_refused(write, zone):
    stamps = (STAMPS + pd.Timedelta(days=12)).tz_localize("UTC").tz_convert(zone)
    text = lines("%Y-%m-%d %H:%M:%S %Z started", stamps=stamps)
    path = write(text.replace("CEST", "MESZ").replace("CET", "MEZ"))
    if zone == "Europe/Dublin":  # IST is also India's and Israel's
        with pytest.raises(ValueError, match="IST"):
            hl.read_events(path)
    else:
        assert_stamps(hl.read_events(path))


@pytest.mark.parametrize("name", ["onset_date", "occurred_on", "When did it happen?"])
@pytest.mark.parametrize("spelling", ["%Y-%m-%d", "%m/%d/%Y %H:%M"])
def test_an_earlier_date_beside_an_uploads_time_is_named(write, name, spelling):
    days = pd.date_range("2021-03-15", periods=40, freq="3D")
    rows = [f"{day:{spelling}},{day + pd.Timedelta(hours=30 + i)}" for i, day in enumerate(days)]
    path = write("\n".join([f"{name},timestamp", *rows]))
    with pytest.warns(DataWarning, match=re.escape(f"column={name!r}")):
        hl.read_events(path)
    assert hl.read_events(path, column=name, unit="days").times.tolist() == list(range(0, 120, 3))


@pytest.mark.parametrize("at", [1, 20])
@pytest.mark.parametrize(
    ("form", "header"), [("{i},%Y-%m-%d %H:%M:%S", "id,time"), ("%Y-%m-%d %H:%M:%S INFO a", "")]
)
def test_a_row_that_was_commented_out_is_counted(write, form, header, at):
    rows = lines(form, header).splitlines()
    rows.insert(at, "# " + rows[at].replace("2021", "2020"))
    with pytest.warns(DataWarning, match=f"line {at + 1}: 1 line.* commented out"):
        assert_stamps(hl.read_events(write("\n".join(rows))))


def test_an_id_is_not_taken_for_the_time(write):
    records = [{"id": i, "events": [{"time": t} for t in NUMBERS]} for i in range(20)]
    with pytest.raises(ValueError, match="no time among its columns 'id', 'events'"):
        hl.read_events(write(json.dumps(records)))


@pytest.mark.parametrize("encoding", ["cp1250", "iso8859-2"])
def test_no_guess_of_an_encoding_swallows_a_separator(write, encoding):
    places = ["Łódź", "Świętość", "Żółć"]
    rows = [f"{places[i % len(places)]}|{stamp}" for i, stamp in enumerate(STAMPS)]
    assert_stamps(hl.read_events(write("\n".join(["place|time", *rows]), encoding=encoding)))


def test_a_wrong_guess_of_an_encoding_that_breaks_the_rows_names_the_option(write):
    # In cp950 the second byte of 四 is that of "|". Two words are too few to show the encoding.
    rows = [f"{['台北市', '四會'][i % 2]}|{stamp}" for i, stamp in enumerate(STAMPS)]
    path = write("\n".join(["place|time", *rows]), encoding="cp950")
    with pytest.raises(ValueError, match="pass encoding="):
        hl.read_events(path, encoding="cp1251")
    assert_stamps(hl.read_events(path, encoding="cp950"))


SEQUENCES = [NUMBERS, NUMBERS[:25] / 2, NUMBERS[:12]]
DAYS = STAMPS[0].normalize() + pd.to_timedelta(np.arange(40) * 3, "D")
GAPS = "\n".join(map(str, np.diff(NUMBERS, prepend=0)))
ADVISED = {
    "gaps": (GAPS, {}, NUMBERS),
    "an upload's time": (
        lines("%d %B %Y,16600000{i:02}", "event_date,timestamp", DAYS),
        {"unit": "days"},
        np.arange(40) * 3,
    ),
    "gaps under their name": ("iat\n" + "5\n4\n" * 20, {}, np.cumsum([5, 4] * 20)),
    "a placeholder": (
        lines("%Y-%m-%d %H:%M:%S", "time\n1970-01-01 00:00:00"),
        {"window": ("2021-03-15 03:00", "2021-04-01")},
        SECONDS,
    ),
    "Unix times from 1970": (
        "\n".join(str(i * 864 * 10**7) for i in range(180)),
        {"unit": "days"},
        np.arange(180) * 100,
    ),
}


@pytest.mark.filterwarnings("ignore::hawkeslab.HawkesWarning")
@pytest.mark.parametrize("kind", ADVISED)
def test_the_first_advice_of_a_refusal_gives_the_right_events(write, kind, capsys):
    text, options, times = ADVISED[kind]
    with pytest.raises(ValueError) as refusal:
        hl.read_events(path := write(text), **options)
    name, value = re.search(r"""(\w+)=(True|"[^"]*"|'[^']*'|\{.*\})""", str(refusal.value)).groups()
    events = hl.read_events(path, **options, **{name: ast.literal_eval(value)})
    assert_allclose(events.times, times)

    flags = [x for key, given in options.items() for x in (f"--{key}", *np.ravel(given))]
    command = ["fit", str(path), "--background", "constant", *flags]
    assert main(command) == 1
    advice = re.search(r"""--crop|--where "\w+" \d|--\w+ ("[^"]*"|\w+)""", capsys.readouterr().err)
    assert main([*command, *shlex.split(advice[0])]) == 0
    assert f"{len(times)} events" in capsys.readouterr().out


@pytest.mark.parametrize(
    "text",
    [
        "\n".join(" ".join(map(str, x)) for x in SEQUENCES),
        "\n".join(json.dumps({"times": list(x)}) for x in SEQUENCES),
        "\n".join(",".join(["run", *map(str, x)]) for x in SEQUENCES),
        "\n".join(json.dumps({"gaps": list(np.diff(x)), "ts": list(x)}) for x in SEQUENCES),
        json.dumps([{"id": i, "spikes": list(x)} for i, x in enumerate(SEQUENCES)]),
    ],
    ids=["on lines", "in records", "labelled", "beside their gaps", "beside an id"],
)
def test_sequences_are_read_as_records(write, text):
    path = write(text)
    for record, times in zip(hl.read_events(path), SEQUENCES, strict=True):
        assert_allclose(record.times, times)
    assert_allclose(hl.read_events(path, where={"sequence": 0}).times, NUMBERS)


def test_a_stated_unit_wins_over_a_guess_of_unix_times(write):
    counter = "\n".join(map(str, np.linspace(6e8, 3.6e9, 50, dtype=int)))
    assert hl.read_events(write(counter), unit="us").duration == 3e9
    assert hl.read_events(write(f"time (us)\n{counter}")).duration == 3e9
    assert hl.read_events(write("1700000000\n1700000050"), unit="ms", format="times").duration == 50


@pytest.mark.parametrize(("last", "duration"), [(1.6e9, 5e8), (1.101e9, 1e12)])
def test_a_counter_of_the_size_of_unix_times_is_not_settled_in_silence(write, last, duration):
    path = write("\n".join(map(str, np.linspace(1.1e9, last, 50, dtype=int))))
    with pytest.warns(DataWarning, match='format="times".*format="unix s"'):
        assert hl.read_events(path, unit="us").duration == duration
    with warnings.catch_warnings(action="error"):
        assert hl.read_events(path, unit="us", format="times").duration == last - 1.1e9
        assert hl.read_events(path, unit="us", format="unix s").duration == (last - 1.1e9) * 1e6


@pytest.mark.parametrize("header", ["", "time\n"])
def test_numbers_in_no_order_may_be_gaps(write, header):
    gaps = np.random.default_rng(0).normal(10, 1, 40)
    path = write(header + "\n".join(map(str, gaps)))
    with pytest.warns(DataWarning, match='no order.*format="gaps"'):
        hl.read_events(path)
    with warnings.catch_warnings(action="error"):
        assert_allclose(hl.read_events(path, format="gaps").times, np.cumsum(gaps))
        assert_allclose(hl.read_events(path, format="times").times, np.sort(gaps))


def test_dates_are_no_gaps(write):
    with pytest.raises(ValueError, match="not a waiting time"):
        hl.read_events(write(lines("%Y-%m-%d %H:%M:%S")), format="gaps")


def test_json_keeps_nine_decimals(write):
    text = ",".join(f'{{"time": 1700000000.{37 * i:09}}}' for i in range(4))
    assert hl.read_events(write(f"[{text}]"), unit="ns").times.tolist() == [0, 37, 74, 111]


@pytest.mark.parametrize("first", [1970, 1930])
def test_usgs_times_are_unix_milliseconds_in_any_year(write, first):
    times = pd.date_range(f"{first}-02-01", periods=51, freq="365D").as_unit("ms").asi8.tolist()
    features = [{"type": "Feature", "properties": {"mag": 6, "time": t}} for t in times]
    assert hl.read_events(write(json.dumps({"features": features})), unit="days").duration == 18250


def test_a_gap_does_not_cost_the_nanoseconds(write, tmp_path):
    times = [1_700_000_000_000_000_000 + 37 * i for i in range(5)] + [None]
    frame = pd.DataFrame({"time": pd.array(times, "Int64"), "kind": "a", "blob": b"\xff\xfe"})
    frame.to_parquet(tmp_path / "t.parquet")
    records = write(json.dumps([{"time": t, "kind": "a"} for t in times]))
    for path in records, tmp_path / "t.parquet":
        with pytest.warns(DataWarning, match="1 of 6 rows"):
            events = hl.read_events(path, missing="drop", unit="ns")
        assert events.times.tolist() == [0, 37, 74, 111, 148]


def test_times_on_one_line_of_any_length(write):
    times = np.arange(1, 40_000) / 8
    for separator in " ", ",", "\t":
        assert (hl.read_events(write(separator.join(map(str, times)))).times == times).all()


def listed(separator=",", values=NUMBERS):
    return separator.join(map(str, values))


LISTS = {
    "under a title": f"Event times in s\n{listed()}",
    "under a comment": f"# run 3\n  {listed(' ')}\n\n",
    "after a label": f"times,{listed()},",
    "newest first": listed("|", NUMBERS[::-1]),
    "decimal commas": listed(";").replace(".", ","),
    "from R": f"x <- c({listed(', ')})",
    "as R prints them": f" [1] {listed(' ', NUMBERS[:20])}\n[21] {listed(' ', NUMBERS[20:])}",
    "as NumPy prints them": str(NUMBERS),
    "as NumPy writes them": repr(NUMBERS),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", LISTS)
def test_a_list_of_times(write, kind):
    assert hl.read_events(write(LISTS[kind])).times.tolist() == NUMBERS.tolist()


def test_lists_of_dates_of_gaps_and_with_a_fault(write):
    assert_stamps(hl.read_events(write(listed(",", STAMPS))))
    assert_allclose(hl.read_events(write(GAPS.replace("\n", " ")), format="gaps").times, NUMBERS)
    with pytest.raises(ValueError, match="row 2: 'oops'"):
        hl.read_events(write(f"0.1,0.2,oops,{listed()}"))


@pytest.mark.parametrize(
    ("header", "column"), [("", 0), ("time (s),a,b,c,d,e\n", None), ("# time,a,b,c,d,e\n", None)]
)
def test_a_table_whose_rows_rise_stays_a_table(write, header, column):
    rows = [listed(",", time + 100 * np.arange(6)) for time in NUMBERS]
    assert_allclose(hl.read_events(write(header + "\n".join(rows)), column=column).times, NUMBERS)


def test_an_empty_mark_is_dropped_and_counted(write):
    path = write(lines("%Y-%m-%d %H:%M:%S,3.{i}", "time,mag").replace(",3.2\n", ",\n"))
    with pytest.warns(DataWarning, match="line 4: 1 of 40 rows have no 'mag'"):
        assert len(hl.read_events(path, marks="mag", missing="drop")) == 39


def test_merged_dates_and_a_longer_hidden_sheet(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["date", "time"])
    for day in range(5):
        for hour in range(10):
            book.active.append([None if hour else f"2024-01-0{day + 1}", f"{hour + 9}:30"])
        book.active.merge_cells(f"A{2 + 10 * day}:A{11 + 10 * day}")
    hidden = book.create_sheet("lists")
    hidden.sheet_state = "hidden"
    for row in range(99):
        hidden.append([row])
    book.save(tmp_path / "book.xlsx")
    assert hl.read_events(tmp_path / "book.xlsx", unit="hours").times[-1] == 4 * 24 + 9


@pytest.mark.parametrize(
    ("encoding", "places"),
    [
        ("cp950", "台北市 高雄市 台中市 新竹縣"),
        ("gbk", "北京市 上海市 广州市 深圳市"),
        ("cp949", "서울특별시 부산광역시 대구 인천"),
        ("cp1251", "Москва Казань Самара Тверь"),
        ("cp932", "東京都 大阪府 さいたま 札幌市"),
        ("cp1252", "Köln Málaga Besançon Århus"),
        ("koi8-r", "Москва Казань Самара Тверь"),
    ],
)
def test_legacy_encodings(write, encoding, places):
    rows = [f"{i},{place}" for i, place in enumerate(places.split() * 10)]
    path = write("\n".join(["time,place", *rows]), encoding=encoding)
    stated = encoding if encoding == "koi8-r" else None
    assert len(hl.read_events(path, where={"place": places.split()[0]}, encoding=stated)) == 10
    with pytest.raises(ValueError, match="encoding is"):
        hl.read_events(path, encoding="klingon")


def test_pauses_are_on_the_files_clock_through_summer_time(write):
    days = pd.date_range("2024-03-28", periods=6, tz="Europe/Berlin")
    stamps = [day.replace(hour=hour, minute=50) for day in days for hour in (10, 12)]
    events = hl.read_events(write("\n".join(x.isoformat() for x in stamps)), unit="minutes")
    lunches = np.array(events.with_pauses([("11:00", "12:45")]).pauses)
    assert_allclose(lunches, events.times.reshape(-1, 2) + [10, -5])
    once = events.with_pauses([("2024-04-01 11:00", "2024-04-01 12:45")]).pauses
    zoned = events.with_pauses([("2024-04-01T09:00Z", "2024-04-01T10:45Z")]).pauses
    assert_allclose([*once, *zoned], [lunches[4]] * 2)


def test_an_origin_with_any_unit(write):
    events = hl.Events([0, 1, 2.5, 7], unit="days", origin="2020-01-01")
    assert events.since_start(np.datetime64("2020-01-08")) == 7
    events = hl.read_events(write(lines("%Y-%m-%d %H:%M:%S")), unit="days")
    fit = hl.fit(events, hl.Constant(), beta=1e6)
    assert fit.background(STAMPS[5].to_datetime64()) == pytest.approx(fit.mu_c)


class TestStreams:
    def run(self, capsys, *arguments):
        code = main(["streams", *map(str, arguments), "--background", "constant"])
        out, err = capsys.readouterr()
        return code, re.findall(r"^(\w+) \((\d+) events", out, re.M), err

    def test_zoned_and_plain_times_do_not_mix(self, write, capsys):
        plain = write(lines("%Y-%m-%d %H:%M:%S"), "a.csv")
        code, _, err = self.run(capsys, plain, write(lines("%Y-%m-%d %H:%M:%S+01:00"), "b.csv"))
        assert code == 1 and "zone" in err

    def test_a_stream_in_each_column(self, write, capsys):
        rows = [f"{t},{t + 0.3 if i < 25 else ''}" for i, t in enumerate(NUMBERS)]
        found = self.run(capsys, write("\n".join(["orders,refunds", *rows])))[1]
        assert found == [("orders", "40"), ("refunds", "25")]

    def test_a_stream_in_each_row(self, write, capsys):
        path = write(f"{listed()}\n{listed(',', NUMBERS[:25] + 0.3)}")
        assert self.run(capsys, path)[1] == [("0", "40"), ("1", "25")]

    def test_a_rare_stream_one_named_na_and_one_removed_by_where(self, write, capsys):
        names = ["EU", "NA"] * 18 + ["AQ"] * 4
        rows = [f"{t},{name},{name == 'EU'}" for t, name in zip(NUMBERS, names, strict=True)]
        path = write("\n".join(["time,region,paid", *rows]))
        _, found, err = self.run(capsys, path, "--by", "region")
        assert found == [("EU", "18"), ("NA", "18")] and "'AQ' has only 4" in err
        assert self.run(capsys, path, "--by", "region", "--where", "paid", "True")[1] == [
            ("EU", "18")
        ]


@pytest.mark.parametrize("path", ["runs/M=2/a.csv", "M=2/a.csv", "M=2.csv"])
def test_an_error_names_the_path_as_typed(path, capsys):
    assert main(["fit", path]) == 1
    assert path in capsys.readouterr().err.replace("\\", "/")


class TestTrades:
    stamps = pd.Timestamp("2024-01-02 09:31") + pd.to_timedelta(np.arange(40) * 500.000000123, "s")

    def test_mixed_venues_are_named_with_a_remedy(self, write):
        rows = [
            f"{x:%Y%m%d,%H:%M:%S},{'NP'[i % 2]},{100 + i},{101 + i}"
            for i, x in enumerate(self.stamps)
        ]
        path = write("\n".join(["DATE,TIME_M,EX,BID,ASK", *rows]))
        with pytest.warns(DataWarning, match="2 venues.*where={'venue': 'N'}"):
            hl.read_sessions(path, hours=HOURS)
        with warnings.catch_warnings(action="error"):
            assert len(hl.read_sessions(path, hours=HOURS, where={"venue": "N"})[0].prices) == 20

    def test_cancelled_trades_and_fifteen_digit_times(self, write):
        codes = ["00", "01", "07", "08", "10", "11", "12", "00"] * 5
        rows = [f"{x:%H%M%S%f}123|{100 + i}|{codes[i]}" for i, x in enumerate(self.stamps)]
        path = write(
            "\n".join(["Time|Trade Price|Trade Correction Indicator", *rows]), "T_20240102"
        )
        with warnings.catch_warnings(action="ignore"):  # too few rows to be sure of HHMMSS
            (session,) = hl.read_sessions(path, hours=HOURS)
        assert session.dropped["cancelled"] == 25
        assert np.ptp(session.trade_times) == pytest.approx(39 * 500, abs=1e-3)

    def test_parquet_with_short_floats_and_lists(self, tmp_path):
        prices = (100 + 0.01 * np.arange(40)).astype(np.float32)
        frame = pd.DataFrame({"time": self.stamps, "price": prices, "tags": [["a", "b"]] * 40})
        frame.to_parquet(tmp_path / "t.parquet")
        assert hl.read_sessions(tmp_path / "t.parquet", hours=HOURS)[0].tick_size == pytest.approx(
            0.01
        )


class TestLimits:
    def test_documents_are_counted_before_they_are_parsed(self, write, tmp_path, monkeypatch):
        monkeypatch.setattr("hawkeslab.data.readers.options.MAX_EVENTS", 10)
        pd.DataFrame({"time": range(11)}).to_parquet(tmp_path / "t.parquet")
        for path in tmp_path / "t.parquet", write('{"time": damaged}\n' * 11):
            with pytest.raises(ValueError, match="more than 10 rows"):
                hl.read_events(path)

    def test_lists_are_counted_before_they_are_split(self, write, monkeypatch):
        monkeypatch.setattr("hawkeslab.data.readers.rows.lists.MAX_TIMES", 50)
        with pytest.raises(ValueError, match="more than 50 rows"):
            hl.read_events(write(f"{listed()}\n{listed()}"))

    def test_daily_pauses(self):
        events = hl.Events([0, 150_000], unit="days", origin="1800-01-01")
        with pytest.raises(ValueError, match="limit of 100,000"):
            events.with_pauses([("01:00", "02:00")])

    @pytest.mark.skipif("sys.platform == 'win32'")
    def test_the_memory_check_sees_a_containers_cap(self, write, monkeypatch):
        monkeypatch.setattr(limits, "CGROUP_CAPS", [write("max\n", "a"), write("900000000\n", "b")])
        assert limits.available_memory() == 5e8


DATES = ["%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%d/%m/%Y", "%d %b %Y", "%b %d, %Y", "%Y/%m/%d"]
CLOCKS = ["%H:%M:%S", "%H:%M:%S.%f", "%I:%M:%S %p", "%I:%M:%S\u202f%p", "%H:%M:%S+09:00"]
NOTES = ["ok", "a; b", "x|y", "#1", "Zürich", 'say "hi", twice', "two\nlines", ""]


@settings(max_examples=150)
@given(
    st.tuples(st.sampled_from(DATES), st.sampled_from(CLOCKS), st.booleans()),
    st.lists(st.sampled_from(NOTES), min_size=1, max_size=3),
    st.tuples(st.sampled_from(",;\t|"), st.sampled_from(["\n", "\r\n"]), st.sampled_from([0, 1])),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.tuples(st.booleans(), st.booleans(), st.booleans()),
)
def test_events_come_back_however_they_were_saved(spelling, notes, dialect, encoding, layout):
    (date, clock, apart), (separator, end, quoting) = spelling, dialect
    newest_first, note_first, row_numbers = layout
    columns = {"Date": date, "Time": clock} if apart else {"Timestamp": f"{date} {clock}"}
    frame = pd.DataFrame({name: STAMPS.strftime(form) for name, form in columns.items()})
    frame.insert(0 if note_first else len(columns), "note", np.resize(notes, len(frame)))
    text = frame[:: -1 if newest_first else 1].to_csv(
        sep=separator, lineterminator=end, quoting=quoting, index=row_numbers
    )
    text = text.replace("\u202f", "\xa0") if encoding == "cp1252" else text
    assert_stamps(hl.read_events(text.encode(encoding)))
