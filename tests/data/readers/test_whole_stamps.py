"""No part of a stamp, and nothing else that changes what the times mean, goes unmentioned."""

import ast
import re
import warnings

import numpy as np
import pandas as pd
import pytest

from hawkeslab.alerts import DataWarning
from hawkeslab.data.readers import read_events

pytestmark = pytest.mark.filterwarnings("error")

SECONDS = np.r_[0, np.sort(np.random.default_rng(0).choice(34_000_000, 39, replace=False))]
MOMENTS = pd.Timestamp("2021-03-02 21:31:01") + pd.to_timedelta(SECONDS, "s")


def lines(spelling, above="", below="", moments=MOMENTS):
    rows = [m.strftime(spelling.format(m, i, "x " * (i % 3))) for i, m in enumerate(moments)]
    return "".join(f"{line}\n" for line in [above, *rows, below] if line)


def check(events, step=1):
    assert events.times == pytest.approx((SECONDS + 1) // step * step - (step == 1), abs=1e-6)
    assert str(events.epoch).startswith("2021-03-02T21:31")


@pytest.mark.parametrize(
    ("above", "spelling"),
    [
        ("", "%a %b {0.day} %H:%M:%S %Y +0000"),
        ("", "%a %b %d %H:%M:%S UTC %Y"),
        (
            "",
            "commit {1:040}\nAuthor: A <a@example.org>\nDate:   %a %b %d %T %Y +0000\n\n    Fix\n",
        ),
        ("", "From a@example.org %c\nDate: %a, %d %b %Y %T +0000 (UTC)\n\nAt 10:30?\n"),
        ("", "{1:07x} %Y-%m-%d %H:%M:%S +0000 Fix {2}it, again"),
        ("", "%a, %d %b %Y %H:%M:%S GMT"),
        ("Date", "%a, {0.day} %b %Y %H:%M:%S -0000"),
        ("From,Date", 'a@example.org,"%a, %d %b %Y %H:%M:%S +0000"'),
        ("", '192.0.2.{1} - - [%d/%b/%Y:%H:%M:%S +0000] "GET /{2} HTTP/1.1" 200 {1}'),
        ("", '2001:db8::10:2{1} - - [%d/%b/%Y:%H:%M:%S +0000] "GET /" 200 1 "a, b; c"'),
        ("", "[%a %b %d %H:%M:%S.000000 %Y] [error] {2}failed"),
        ("", "%Y-%m-%d %H:%M:%S,000 - app - INFO - {2}done"),
        ("", "%Y-%m-%d %H:%M:%S,000 INFO done"),
        ("", '%Y/%m/%d %H:%M:%S [error] {1}#0: "open {2}quote'),
        ("", "[%Y-%m-%d %H:%M:%S] production.ERROR: {2}"),
        ("", "{2}WARN %Y-%m-%dT%H:%M:%SZ took {1} ms"),
        ("", 'level=info ts=%Y-%m-%dT%H:%M:%SZ msg="{2}"'),
        ("", "%Y-%m-%d %H:%M:%S | INFO | {2}"),
        ("", "%m/%d/%Y %I:%M:%S %p Service {2}stopped"),
        ("", "%b %d, %Y %I:%M:%S %p org.example.Main {2}start"),
        ("when", '"%B %d, %Y at %I:%M:%S %p"'),
        ("when", "%a %b %d %Y %H:%M:%S GMT+0000 (Coordinated Universal Time)"),
        ("date,time,half", "%Y-%m-%d,%I:%M:%S,%p"),
        ("", "%Y%m%d %H%M%S000,1.1999,1.2001,{1}"),
        ("Year,Month,Day,HH,MM,SS,mag", "%Y,%m,%d,%H,%M,%S,2.9"),
        ("SS,MM,HH,Day,Month,Year", "%S,%M,%H,%d,%m,%Y"),
        ("", "\x1b[32m%Y-%m-%d %H:%M:%S\x1b[0m | INFO | {2}"),
        ("#Software: IIS\n#Fields: date time s-ip port", "%Y-%m-%d %H:%M:%S 192.0.2.1 80"),
        ('"time" "m"', '"{1}" "%Y-%m-%d %H:%M:%S" 3'),
        ("YYYY MM DD hh mm ss", "%Y %m %d %H %M %S"),
        ("DD,MM,YYYY,hh,mm,ss", "%d,%m,%Y,%H,%M,%S"),
        ("date,hours,minutes,seconds", "%Y-%m-%d,%H,%M,%S"),
        ("<DATE>\t<TIME>\t<BID>\t<ASK>\t<LAST>", "%Y.%m.%d\t%H:%M:%S.000\t1.1\t1.2\t"),
        (
            "RECENT\n\nDate       Time     ML  Region\n---------- -------- --- ------",
            "%Y.%m.%d %H:%M:%S -.- OPEN {2}SEA (NORTH)   Quick",
        ),
    ],
)
def test_logs_mail_and_catalogues(write, above, spelling):
    check(read_events(write(lines(spelling, above))))


def test_a_catalogue_within_a_web_page(write):
    above = "Search results\n<PRE>\n#YYY/MM/DD HH:mm:SS.ss ET MAG LAT"
    text = lines("%Y/%m/%d %H:%M:%S.00 eq 4.72 -118.5", above, "\n# Number of events: 40\n</PRE>")
    check(read_events(write(text)))


@pytest.mark.parametrize(
    "footer",
    ["Source: our own, as of May, 2022", "(40 rows)", "\nTotal,40", "Generated on:,2022-05-01,"],
)
@pytest.mark.parametrize("separator", [",", "\t"])
def test_footers_are_reported(write, footer, separator):
    text = lines("%Y-%m-%d %H:%M:%S,2.5", "time,size", footer).replace(",", separator)
    with pytest.warns(DataWarning, match="line 4[23]: the (footer|row of totals)"):
        check(read_events(write(text)))


@pytest.mark.parametrize("spelling", ["%Y-%m-%d %H:%M:%S ERROR x", "[%Y-%m-%d %H:%M:%S] x"])
def test_lines_of_a_log_without_a_stamp_are_counted(write, spelling):
    text = lines(spelling).replace("\n", '\nTraceback:\n  File "a.py", line 3\n', 2)
    with pytest.warns(DataWarning, match="line 2: 4 line.s. without a time"):
        check(read_events(write(text)))
    with pytest.raises(ValueError, match="line 1: '2021-02-30"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        read_events(write(text.replace("2021-03-02", "2021-02-30")))


@pytest.mark.parametrize(
    ("above", "spelling", "message", "step"),
    [
        ("date,time", "%Y-%m-%d,%H%M", "read as HHMM", 60),
        ("", "11.7 43.6 {0.year}.5 %m %d 3.8 3.4 %H %M %S", r"column=\[2, 3, 4, 7, 8, 9\]", 1),
        ("", "%Y %m %d %H %M %S 3.8", "read as year, month, day, hour, minute, second", 1),
        ("", "%a %b %d %H:%M:%S IST %Y", "zone IST is not known", 1),
        ("", "[%Y-%m-%d %H:%M:%S] due on 2020-01-01 10:00", "'text'.* may hold a date", 1),
    ],
)
def test_guesses_about_parts(write, above, spelling, message, step):
    with pytest.warns(DataWarning, match=message):
        check(read_events(write(lines(spelling, above))), step)


@pytest.mark.parametrize("order", [1, -1])
def test_a_system_log_has_no_year(write, order):
    text = lines("%b {0.day:2} %H:%M:%S box app[{1}]: job failed", moments=MOMENTS[::order])
    with pytest.warns(DataWarning, match="year is unknown.*New Year 1 time"):
        assert read_events(write(text)).times.tolist() == SECONDS.tolist()


@pytest.mark.parametrize(
    "text", ["[    0.5] usb 1\n[12345.5] usb 2\n", "# time size\n0.5 7\n12345.5 8\n"]
)
def test_numbers_in_brackets_or_under_a_comment(write, text):
    assert read_events(write(text)).times.tolist() == [0.5, 12345.5]


def test_counts_by_month(write):
    with pytest.warns(DataWarning, match="5 events are placed"):
        events = read_events(write("month,n\n2021-01,2\n2021-02,3\n"), counts="n", unit="days")
    assert (events.epoch, np.sum(events.times < 31)) == (np.datetime64("2021-01-01"), 2)


def test_minute_60_is_carried(write):
    text = "Year\tMo\tDa\tHo\tMi\tSe\tMw\n2021\t5\t22\t17\t0\t0\t1\n2021\t5\t22\t17\t60\t61.5\t2\n"
    with pytest.warns(DataWarning, match="line 3: .*carried"):
        assert read_events(write(text)).times.tolist() == [0, 3661.5]


@pytest.mark.parametrize(
    ("above", "spelling", "unused"),
    [
        ("month,day,time", "%b,%d,%H:%M:%S", "'month', 'day'"),
        ("a,b,c,time", "%Y,%b,%d,%H:%M:%S", "'a', 'b'"),
        ("year,doy,time", "%Y,%j,%H:%M:%S", "'year', 'doy'"),
        ("week,time", "%G-W%V-%u,%H:%M:%S", "'week'"),
        ("", "I%m%d %H:%M:%S.000 {1} main.cc] x", "0"),
        ("year,month,day,a,b,c", "%Y,%m,%d,%H,%M,%S", "'a'"),
        ("date,HH,mag,MM,depth,SS", "%Y-%m-%d,%H,1,%M,1,%S", "'SS'"),
        ("", "%m-%d %H:%M:%S.000 1 2 I tag: x", "0"),
        ("date,when", "%Y-%m-%d,%Hh%M", "'when'"),
        ("date,when", "%Y-%m-%d,%H.%M.%S", "'when'"),
        ("date,when", "%Y-%m-%d,%I %p", "'when'"),
        ("date,time,sec", "%Y-%m-%d,%H:%M,%S", "'sec'"),
        ("timestamp,millis", "%Y-%m-%d %H:%M:%S,{1}", "'millis'"),
        ("time,note", "{1}.5,seen on %Y-%m-%d %H:%M:%S", "'note'"),
        ("", "%Y-%m-%d %H.%M.%S x", "1"),
        ("", "[%Y-%m-%d %H:%M:%S.{1:03}.5] x", "'text'"),
    ],
)
def test_a_part_that_cannot_be_joined_is_named(write, above, spelling, unused):
    with pytest.warns(DataWarning) as said:
        read_events(write(lines(spelling, above)), ties="jitter")
    message = str(said[0].message)
    assert f"alone, but {unused} (such as" in message
    assert "pass column=" not in message  # no list of columns would work as it stands


def offers(message):
    """The values of column= that a message tells the user to pass."""
    found = re.findall(r"(?:pass|or) column=(\[.*?\]|'.*?')", str(message))
    return [ast.literal_eval(text) for text in found]


@pytest.mark.parametrize(
    ("above", "spelling", "step"),
    [
        ("date,crash_time", "%Y-%m-%d,%H%M", 60),
        ("DATE OCC,TIME OCC", "%m/%d/%Y 12:00:00 AM,%H%M", 60),
        ("date,time,x,half", "%Y-%m-%d,%I:%M:%S,a,%p", 1),
        ("started,time", "%Y-%m-%d %H:%M:%S,{1}.5", 1),
    ],
)
def test_advice_on_an_unused_part_gives_the_whole_stamp(write, above, spelling, step):
    path = write(lines(spelling, above))
    with pytest.warns(DataWarning, match="may hold a date or a part") as said:
        read_events(path, ties="jitter")
    (column,) = offers(said[0].message)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*read as HHMM")
        check(read_events(path, column=column), step)


@pytest.mark.parametrize(
    ("above", "spelling", "message"),
    [
        ("", "%y%m%d %H:%M:%S x", "no time among its columns.*format="),
        ("", "%Y %j %H:%M:%S", "no time among its columns.*format="),
        ("id,when", "{1},%d. %m. %Y um %H Uhr %M", "no time among its columns.*format="),
        ("date,hour", "%Y-%m-%d,%H%M", "line 2: '2131' in column 'hour' is not from 0 to 24"),
        ("date,time", "%Y-%m-%d,%H.%M", "too small to show their unit"),
    ],
)
def test_a_stamp_that_cannot_be_read_whole_is_refused(write, above, spelling, message):
    with pytest.raises(ValueError, match=message):
        read_events(write(lines(spelling, above)))


def test_times_of_day_that_have_lost_their_dates(write):
    with pytest.warns(DataWarning, match="seem to pass midnight, but have no date"):
        read_events(write(lines("{1}z,%H:%M:%S", "code,time")))


@pytest.mark.parametrize(
    ("above", "spelling"),
    [
        ("iyear,imonth,iday,itime", "%Y,%m,%d,%H:%M:%S"),
        ("id,ev_year,ev_month,ev_day,ev_hour,ev_minute,ev_second", "{1},%Y,%m,%d,%H,%M,%S"),
        ("DAY_OCC,MONTH_OCC,YEAR_OCC,hour,minute,second", "%d,%b,%Y,%H,%M,%S"),
        ("OriginYr,OriginMo,OriginDy,OriginHr,OriginMin,OriginSec", "%Y,%m,%d,%H,%M,%S"),
        ("time,half,date", "%I:%M:%S,%p,%Y-%m-%d"),
    ],
)
def test_parts_whose_headers_share_a_prefix_or_a_suffix(write, above, spelling):
    check(read_events(write(lines(spelling, above))))


def test_small_codes_after_a_date_are_not_taken_for_its_hour():
    rows = [f"{m:%Y,%m,%d},{i % 7 + 1},{i % 4}" for i, m in enumerate(MOMENTS)]
    text = "\n".join(["iyear,imonth,iday,region,size", *rows])
    events = read_events(text.encode(), unit="days", ties="drop")
    assert events.origin == np.datetime64("2021-03-02")
    assert events.times[-1] == (MOMENTS[-1].date() - MOMENTS[0].date()).days


@pytest.mark.parametrize(
    ("above", "spelling"),
    [
        ("start_date,start_time,end_date,end_time", "{0:%F,%T},{1:%F,%T}"),
        ("Date On,Date Off,Time On,Time Off", "{0:%F},{1:%F},{0:%T},{1:%T}"),
        ("opened,at,closed,until", "{0:%F,%T},{1:%F,%T}"),
        (
            "a_year,a_month,a_day,a_hour,a_min,a_sec,b_year,b_month,b_day",
            "{0:%Y,%m,%d,%H,%M,%S},{1:%Y,%m,%d}",
        ),
    ],
)
def test_each_date_is_offered_with_its_own_time(write, above, spelling):
    rows = [spelling.format(m, m + pd.Timedelta(hours=30 + i)) for i, m in enumerate(MOMENTS)]
    path = write("\n".join([above, *rows]))
    with pytest.raises(ValueError, match="Choose one") as error:
        read_events(path)
    start, _ = offers(error.value)
    check(read_events(path, column=start))
    if len(start) == 2:
        check(read_events(path, column=start[1]))
        with pytest.warns(DataWarning) as said:
            read_events(path, column=start[0], ties="jitter")
        assert offers(said[0].message) == [start]


@pytest.mark.parametrize(
    ("above", "spelling", "column"),
    [
        ("", "E%Y.%j+%H%M%S queue full", None),
        ("", "E%Y.%j+%H%M%S", None),
        ("", "queue full,E%Y.%j+%H%M%S", None),
        ("when,what", "E%Y.%j+%H%M%S,queue full", None),
        ("what,when", "queue full,E%Y.%j+%H%M%S", "when"),
        ("", "E%Y.%j+%H%M%S queue full", 0),
    ],
)
def test_a_stated_format_finds_stamps_that_do_not_look_like_any(write, above, spelling, column):
    check(read_events(write(lines(spelling, above)), format="E%Y.%j+%H%M%S", column=column))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        (" \n\n", "is empty"),
        ("[]", "is an empty list"),
        ("# saved today\n", "only comments"),
        ("time,size\n", "only a header, 'time,size'"),
        ("name,colour\nash,red\nelm,green\n", "has rows, but no times"),
    ],
)
def test_a_file_without_times_says_what_it_has(write, text, message):
    with pytest.raises(ValueError, match=message):
        read_events(write(text))


def test_a_first_column_that_is_mostly_empty(write):
    check(read_events(write(lines("\t%Y/%m/%d %I:%M:%S %p", "note\tTimestamp"))))


def test_a_coloured_log_whose_lines_all_have_one_width(write):
    check(read_events(write(lines("\x1b[32m%Y-%m-%d %H:%M:%S INFO done\x1b[0m"))))


def test_the_advice_on_a_time_of_day_works(write):
    path = write(lines("%Y-%m-%d,%H%M", "date,time (HHMM)"))
    with pytest.warns(DataWarning, match=re.escape("pass column=['date', 'time (HHMM)']")):
        read_events(path, column=1, ties="jitter")
    check(read_events(path, column=["date", "time (HHMM)"]), 60)


def test_elapsed_days_beside_a_date(write):
    days = np.sort(np.random.default_rng(1).uniform(0, 4, 30)).round(5)
    dates = MOMENTS[0] + pd.to_timedelta(days, "D")
    frame = pd.DataFrame({"time": days, "year": dates.year, "month": 3, "day": dates.day})
    with pytest.warns(DataWarning, match="counts on from day to day.*column='time'"):
        assert read_events(frame).times.tolist() == days.tolist()
    assert read_events(frame, column="time").times.tolist() == days.tolist()


def test_spreadsheet_dates(write):
    path = write("id,timestamp\n1,44261.0932986111\n2,44261.7888773148\n")
    with pytest.warns(DataWarning, match="look like spreadsheet dates.*2021-03-06 02:14:21"):
        read_events(path)
    assert read_events(path, unit="days").times[0] == 44261.0932986111
    assert len(read_events(write("time\n34380.477931236\n34401.161000426\n"))) == 2


@pytest.mark.parametrize(
    "text",
    [
        "time,mag\n1480-07-02T00:00:00,6\n2012-01-01T00:00:00,6\n",
        "year,month,day\n1480,7,2\n2012,1,1\n",
        "date\n2 July 1480\n1 January 2012\n",
    ],
)
def test_early_dates_become_decimal_years(write, text):
    with pytest.warns(DataWarning, match="line 2: this date is before 1678"):
        events = read_events(write(text))
    assert (events.times, events.unit) == (pytest.approx([1480.5, 2012], abs=0.005), "years")


def test_missing_times(write):
    path = write(
        "id,onset,report\nc0,2021-03-02,2021-03-04\nc1,NA,2021-03-11\nc2,,2021-03-12\nc3,2021-03-20,2021-03-22\n"
    )
    for options in ({}, {"column": "onset"}):
        with pytest.raises(ValueError, match='line 3: .*missing="drop"'):
            read_events(path, **options)
    with pytest.warns(DataWarning, match="line 3: 2 of 4 rows have no time"):
        events = read_events(path, column="onset", missing="drop", unit="days")
    assert (events.times.tolist(), events.dropped) == ([0, 18], 0)
    with pytest.raises(ValueError, match="'oops'"):  # damage is not a gap
        read_events(write("time\n1\noops\n2\n3\n"), missing="drop")


def test_a_gap_in_another_column_is_not_blamed(write):
    path = write("0.8 5.1 0.0\n1.1 NA 4.4\n8.2 5.1 5.1\n")
    with pytest.raises(ValueError, match="any of the columns 0, 1, 2. Choose one [^N]*$"):
        read_events(path)
    assert len(read_events(path, column=2)) == 3


@pytest.mark.parametrize(("frequency", "days"), [("D", 1), ("W", 7), ("MS", 31)])
def test_counts(frequency, days):
    cases = [0, 3, 1, 0, 9, 2, 4, 4, 0, 1, 5, 0]
    dates = pd.date_range("2021-01-01", periods=13, freq=frequency)
    frame = pd.DataFrame({"date": dates[:12], "cases": cases})
    with pytest.raises(ValueError, match="look like counts.*adds up to 29.*counts='cases'"):
        read_events(frame)
    with pytest.warns(DataWarning, match="look like counts"):
        assert len(read_events(frame, column="date")) == 12
    with pytest.warns(DataWarning, match="look like counts"):
        read_events(frame.rename(columns={"cases": "Fälle"}))
    with pytest.warns(DataWarning, match="29 events are placed at random.*cannot be seen"):
        a, b, c = (read_events(frame, counts="cases", unit="days", seed=s) for s in (1, 1, 2))
    edges = (dates - dates[0]).days
    assert np.histogram(a.times, edges)[0].tolist() == cases
    assert (a.window, a.resolution, a.epoch) == ((0, edges[-1]), days, dates[0])
    assert a.times.tolist() == b.times.tolist() != c.times.tolist()
    for bad, message in ((-1, "a whole count"), (0.5, "a whole count"), (1e9, "past the limit")):
        with pytest.raises(ValueError, match=message):
            read_events(frame.assign(cases=bad), counts="cases")


@pytest.mark.parametrize("name", ["cascade", "k"])
def test_time_that_restarts(write, name):
    times = np.sort(np.random.default_rng(2).uniform(0, 20, (8, 10)))
    frame = pd.DataFrame({name: np.repeat(range(8), 10), "time": times.ravel()})
    path = write(frame.to_csv(index=False))
    with pytest.warns(DataWarning, match=f"restarts 7 time.*where={{'{name}': '0'}}"):
        read_events(path)
    for value in (3, "3", 3.0, [3]):
        assert read_events(path, where={name: value}).times.tolist() == times[3].tolist()
    with pytest.warns(DataWarning, match="row 10: time restarts 7 time"):
        read_events(frame["time"])
    with pytest.raises(ValueError, match="no row with 9 .*such as .'0', '1'"):
        read_events(path, where={name: 9})


@pytest.mark.parametrize("filler", ["", "  ", "# a remark"])
@pytest.mark.parametrize(
    "header, row",
    [("time level", "{}.5 {}"), ("date time size level", "2021-03-02 10:00:{:02} 7 {}")],
)
def test_where_keeps_its_rows_past_a_blank_line(write, header, row, filler):
    rows = [row.format(t, "INFO" if t % 3 else "ERROR") for t in range(30)]
    path = write("\n".join([header, *rows[:2], filler, *rows[2:]]))
    assert read_events(path, where={"level": "ERROR"}).elapsed.tolist() == list(range(0, 30, 3))


@pytest.mark.parametrize("asked", ["Z\u00fcrich", "Zu\u0308rich"])
def test_where_finds_an_accent_however_it_was_saved(write, asked):
    places = ["Z\u00fcrich", "Zu\u0308rich", "Bern"]
    path = write("time,place\n" + "".join(f"{t}.5,{places[t % 3]}\n" for t in range(30)))
    found = read_events(path, where={"place": asked}).times
    assert found.tolist() == [t + 0.5 for t in range(30) if t % 3 < 2]


def test_a_value_that_no_row_has_is_named_even_among_others(write):
    path = write("time,site\n" + "".join(f"{t}.5,{'ABC'[t % 3]}\n" for t in range(30)))
    with pytest.warns(DataWarning, match="no row with 'b' in column 'site'"):
        assert len(read_events(path, where={"site": ["A", "b"]})) == 10
    with pytest.raises(ValueError, match="no row with 'a' or 'b'"):
        read_events(path, where={"site": ["a", "b"]})


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["size", "deaths"])
def test_marks_are_not_taken_for_counts(write, name):
    path = write(f"time,{name}\n" + "".join(f"{t}.5,{t % 7}\n" for t in range(30)))
    assert read_events(path, marks=name).marks.tolist() == [t % 7 for t in range(30)]


def test_a_second_symbol_far_down(write):
    path = write("time,symbol\n" + "".join(f"{t}.5,{'AB'[t > 400]}\n" for t in range(450)))
    with pytest.warns(DataWarning, match="2 different series.*where={'symbol': 'A'}"):
        read_events(path)
    assert len(read_events(path, where={"symbol": "B"})) == 49


@pytest.mark.parametrize(
    ("name", "options", "count", "duration", "message"),
    [
        ("git_default_dates.txt", {}, 40, 34490065, ""),
        ("syslog.log", {}, 40, 1688499, "year is unknown"),
        ("parts_HH_MM_SS.csv", {}, 39, 34490065, ""),
        ("histdata_ticks.csv", {"column": 0}, 60, 13983.28, ""),
        ("date_and_hhmm.csv", {}, 40, 34490040, "HHMM"),
        ("days_beside_date.csv", {}, 59, 9.9, "column='time'"),
        ("daily_counts.csv", {"counts": "cases"}, 138, 60 * 86400, "at random"),
        ("cascades.csv", {}, 215, 19.929, "restarts 7 time"),
        ("excel_serial_dates.csv", {}, 14, 36.0377083, "spreadsheet dates"),
        ("scsn.txt", {}, 40, 34490065.48, ""),
        ("koeri.txt", {}, 40, 34490065, ""),
        ("email_plain.csv", {}, 40, 34490065, ""),
        ("apache.log", {}, 40, 34490065, ""),
        ("horus_minute_60.txt", {}, 40, 34490065, "carried"),
        ("zmap.dat", {}, 40, 34490065.48, "read as year"),
        ("line_list_with_NA.csv", {"column": 1, "missing": "drop"}, 34, 400 * 86400, "6 of 40"),
        ("mt5.csv", {}, 60, 13983.28, ""),
        ("ZZZUSDT-trades-2021-03-02.csv", {}, 60, 13983.28, ""),
        ("lobster_delivery.zip", {}, 1543, 23382.6034779, "not executions"),
        ("dot_prefix.zip", {}, 3000, 25199, ""),
        ("historic_1480.csv", {}, 39, 531.843912, "decimal years"),
        ("../real/gc_20131009_trade.zip", {}, 64712, 86397.717, "most rows"),
    ],
)
def test_collected_files(shared, name, options, count, duration, message):
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        events = read_events(shared / "inputs" / name, ties="jitter", **options)
    assert (len(events), events.duration) == (count, pytest.approx(duration, abs=1e-5))
    assert [message in str(warning.message) for warning in said] == [True] * bool(message)
