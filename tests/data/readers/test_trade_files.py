import datetime
import gzip
import io
import zipfile

import numpy as np
import pandas as pd
import pytest

from hawkeslab.alerts import DataWarning
from hawkeslab.data.readers import read_events, read_sessions
from hawkeslab.data.readers.rows import text_rows
from hawkeslab.data.sessions import make_session

# A guess must be expected by its test. The two notices are tested in test_exchanges.py.
pytestmark = pytest.mark.filterwarnings("error", "ignore:The filter keeps|There are 2 products")

DAY = datetime.date(2016, 1, 13)
PRICES = np.array([100, 105, 100, 100, 105, 110, 110, 115, 110, 100, 110])
SECONDS = 32400 + np.array([0, 1, 1, 2, 7, 9, 9, 9, 80, 7000, 22200])
STAMPS = pd.Timestamp(DAY) + pd.to_timedelta(SECONDS, "s")
UNIX = 1452643200 + SECONDS
TRADES = pd.DataFrame({"time": STAMPS, "price": PRICES})
EXPECTED = make_session(DAY, SECONDS, PRICES).events.times


def check(sessions, prices=PRICES):
    (session,) = sessions
    assert session.date == DAY
    assert session.prices == pytest.approx(prices)
    assert np.array_equal(session.events.times, EXPECTED)
    return session


def bare(*columns):
    return pd.DataFrame(dict(enumerate(columns))).to_csv(index=False, header=False)


def zipped(members):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return buffer.getvalue()


def jpx(new):
    """The trades, a strategy leg, a minor contract, another product and the night before."""
    frame = pd.DataFrame(
        {
            "trade_date": 20160113,
            "execution_date": [20160113] * 14 + [20160112],
            "index_type": [19] * 13 + [18, 19],
            "security_code": [161030019] * 12 + [161060019, 161030018, 161030019],
            "time": [*STAMPS.strftime("%H%M%S").astype(int), 90005, 90005, 90005, 163000],
            "trade_price": [*PRICES, 333, 500, 500, 500],
            "price_type": "N",
            "trade_volume": [2] * 11 + [1, 5, 900, 1],
            "no": range(15),
            "contract_month": [201603] * 12 + [201606, 201603, 201603],
            "sco_category": [0] * 11 + [1, 0, 0, 0],
        }
    )
    if new:
        return frame.assign(time=frame["time"] * 1000)
    return frame.drop(columns="execution_date").rename(columns=str.title)


@pytest.mark.parametrize("new", [False, True])
def test_jpx_layouts_in_any_order(write, new, monkeypatch):
    monkeypatch.setattr(text_rows, "CHUNK_ROWS", 4)
    text = jpx(new).sample(frac=1, random_state=0).to_csv(index=False)
    session = check(read_sessions(write(text, "stand-in-study/future_tick_19_201601.csv")))
    assert (session.contract, session.tick_size, session.synthetic) == ("201603", 5, False)
    assert session.dropped == {
        "other products": 1,
        "strategy legs": 1,
        "outside hours": 1,
        "other contracts": 1,
        "price unchanged": 3,
        "bid-ask bounce": 4,
    }


def test_product_19_is_the_default_only_under_jpxs_header():
    both = pd.concat([TRADES.assign(product=19, size=1), TRADES.assign(product=7, size=2)])
    assert check(read_sessions(both)).contract == "7"
    assert check(read_sessions(both.rename(columns={"product": "index_type"}))).contract == "19"


def test_jpx_afternoons_are_not_unix_times():
    frame = jpx(True)[:11].assign(time=130000000 + 7 * np.arange(11))
    (session,) = read_sessions(frame)
    assert (session.date, session.trade_times[1]) == (DAY, 14400.007)


def test_jpx_holiday_trades_make_their_own_day():
    holiday = jpx(True)[:11].assign(execution_date=20160111)
    sessions = read_sessions(pd.concat([holiday, jpx(True)]))
    assert sessions[0].date == datetime.date(2016, 1, 11)
    check(sessions[1:])


@pytest.mark.parametrize("name", ["stand-in_future_tick_19_201601.csv", "stand-in.zip"])
def test_stand_in_files_are_labelled(write, name):
    text = jpx(False).to_csv(index=False)
    path = write(zipped({"a.csv": text}) if "zip" in name else text, name)
    session = check(read_sessions(path))
    assert session.synthetic
    assert session.events.label == "2016-01-13, synthetic stand-in"
    with pytest.warns(DataWarning, match="rows are left out"):
        assert read_events(path, ties="jitter").label == "synthetic stand-in"


def test_a_repeated_header_is_passed_over_when_the_columns_are_renamed(write):
    header, *rows = TRADES.set_axis(["when", "cost"], axis=1).to_csv(index=False).splitlines()
    text = "\n".join([header, *rows[:5], header, *rows[5:]])
    check(read_sessions(write(text), columns=["time", "price"]))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("X-trades-2016-01-13.csv", bare(range(11), PRICES, 1, 7, UNIX * 1000, True, True)),
        ("X-aggTrades-2016-01.csv", bare(range(11), PRICES, 1, 7, 7, UNIX * 10**6, False, True)),
        ("renamed.csv", bare(range(11), PRICES, 1, 7, 7, UNIX * 1000, False, True)),
        (
            "X-aggTrades-2016-01-13.csv",
            "agg_trade_id,price,quantity,first_trade_id,last_trade_id,transact_time,is_buyer_maker\n"
            + bare(range(11), PRICES, 1, 7, 7, UNIX * 1000, "true"),
        ),
        ("20160113_gc_tick_trade_201603.csv", bare(SECONDS * 1000, PRICES, 1, "usa", "", 0)),
        ("20160113_spy_Trade_Tick.csv", bare(SECONDS * 1000, PRICES * 10000, 1, "Q", "", 0)),
        ("trades_2016-01-13.csv", "Time,Last\n" + bare(STAMPS.time, PRICES)),
        ("trades_20160113.csv", "seconds,price\n" + bare(SECONDS, PRICES)),
        ("a.csv", "Date,Time,Price,Bid,Ask\n" + bare("13.01.2016", STAMPS.time, PRICES, 1, 2)),
        ("a.csv", "date,ms,price\n" + bare(20160113, SECONDS * 1000, PRICES)),
        ("a.csv", "time,price\n" + bare(UNIX * 10**9, PRICES) + ",\n"),
        ("a.csv", "time,price\n" + bare(STAMPS.tz_localize("Asia/Tokyo"), PRICES)),
        ("a.csv", TRADES[::-1].to_csv()),
        ("a.csv", TRADES.astype({"price": float}).to_csv(sep=";", decimal=",")),
    ],
    ids=lambda value: value[:24],
)
def test_recognised_layouts(write, name, text):
    check(read_sessions(write(text, name)))


def test_lobster_executions(write):
    name = "AAPL_2016-01-13_32400000_57600000_{}_1.csv"
    executions = bare(SECONDS, [4, 5] * 5 + [4], 1, 10, PRICES * 10000, -1)
    write("1,2,3,4\n", name.format("orderbook"))
    path = write(
        "32400.0,1,1,10,5,1\n" + executions + "55000,7,0,0,-1,-1\n", name.format("message")
    )
    session = check(read_sessions(path.parent, hours=("09:00", "15:10")))
    assert (session.contract, session.dropped["not executions"]) == ("AAPL", 2)


def test_hidden_executions_between_ticks_leave_the_tick_alone(write):
    prices = [200100, 200200, 200100, 200150, 200200, 200100, 200300]
    text = bare(34200 + np.arange(7) / 8, [4, 4, 4, 5, 4, 4, 4], 1, 10, prices, 1)
    path = write(text, "A_2016-01-13_34200000_57600000_message_1.csv")
    for tick_size in (None, 0.01):
        (session,) = read_sessions(path, tick_size=tick_size)
        assert (session.tick_size, np.flatnonzero(session.kept).tolist()) == (0.01, [4, 6])


@pytest.mark.parametrize("step", [1, -1])
def test_quotes_give_every_change_of_the_mid_price(step):
    bid, ask = [np.nan, 1.1, 1.2, 1.1, np.nan, 1.0], [1.3, 1.3, 1.3, 1.3, 1.3, 1.4]
    quotes = pd.DataFrame({"bid": bid, "ask": ask}, index=STAMPS[[0, 1, 3, 4, 5, 8]])[::step]
    (session,) = read_sessions(quotes, tick_size=0.1)
    assert session.prices == pytest.approx([1.2, 1.25, 1.2, 1.2, 1.2])
    assert session.kept.tolist() == [False, True, True, False, False]
    assert session.dropped["one-sided quotes"] == 1


def test_dataframes():
    check(read_sessions(TRADES))
    check(read_sessions(TRADES.set_index("time")["price"].astype("Int32")))
    check(read_sessions(TRADES.astype(str)))
    check(read_sessions(pd.DataFrame({"date": DAY, "time": STAMPS.time, "price": PRICES})))
    check(
        read_sessions(TRADES.assign(date=STAMPS.normalize(), time=STAMPS - STAMPS[0].normalize()))
    )


def test_naming_columns(write):
    path = write(bare("x", PRICES, UNIX))
    with pytest.raises(ValueError, match="no price among its columns 0, 1, 2.*columns="):
        read_sessions(path)
    for columns in ([None, "price", "time"], "-,price,time", {"price": 1, "time": 2}):
        check(read_sessions(path, columns=columns))
    frame = TRADES.rename(columns={"price": "close_price"}).assign(open_price=1)
    with pytest.raises(ValueError, match="several prices: 'close_price', 'open_price'"):
        read_sessions(frame)
    check(read_sessions(frame, columns={"price": "close_price"}))


def test_timezone():
    frame = TRADES.assign(time=UNIX - 9 * 3600)
    check(read_sessions(frame, timezone="Asia/Tokyo"))
    with pytest.raises(ValueError, match="no zone to convert from"):
        read_sessions(TRADES, timezone="Asia/Tokyo")


def test_a_member_for_each_contract():
    members = {
        "20160113_gc_tick_trade_201602.csv": bare(SECONDS * 1000, 7, 1),
        "20160113_gc_tick_trade_201604.csv": bare(SECONDS * 1000, PRICES, 2),
        "__MACOSX/._20160113_gc_tick_trade_201604.csv": "\0",
    }
    session = check(read_sessions(zipped(members)))
    assert (session.contract, session.dropped["other contracts"]) == ("201604", 11)


def test_a_folder_with_a_day_in_two_files(write):
    write("Notes, 2016", "README.txt")
    write(b"\0\1", ".DS_Store")
    write(TRADES[:6].to_csv(), "b.csv")
    write(gzip.compress(TRADES[6:].to_csv().encode()), "a.csv.gz")
    path = write(TRADES.assign(time=STAMPS - pd.Timedelta(days=1)).to_csv(), "more/c.csv")
    first, second = read_sessions(path.parents[1])
    assert first.date == datetime.date(2016, 1, 12)
    check([second])  # the same events as when the day is read alone


def test_overlapping_files_are_not_mixed(write):
    paths = [write(TRADES.to_csv(), name) for name in ("a.csv", "copy.csv")]
    with pytest.warns(DataWarning, match="a.csv and .*copy.csv overlap"):
        assert check(read_sessions(paths)).dropped["other contracts"] == 11


def test_what_is_left_out_or_guessed_is_reported(write):
    quiet = TRADES.assign(time=STAMPS + pd.Timedelta(days=1), price=100)
    with pytest.warns(DataWarning, match="1 of 2 days are left out: 2016-01-14 has 0 movement"):
        check(read_sessions([TRADES, quiet]))
    with pytest.warns(DataWarning, match="gives no date"):
        assert read_sessions(TRADES.assign(time=STAMPS.time))[0].date.year == 1970
    with pytest.warns(DataWarning, match="read as ms since midnight"):
        check(read_sessions(TRADES.assign(date=20160113, time=SECONDS * 1000)))
    with pytest.warns(DataWarning, match="row 7: a price of 0"):
        assert read_sessions(TRADES.replace(115, 0))[0].prices[7] == 0
    write(b"", "february.xlsx")
    with pytest.warns(DataWarning, match="skipped 1 file.*february.xlsx"):
        check(read_sessions(write(TRADES.to_csv()).parent))


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (TRADES, {"hours": ("01:00", "02:00")}, "No day.*rows run from 9:00:00 to 15:10:00"),
        (TRADES, {"tick_size": 2}, "2016-01-13: 3 prices are not multiples"),
        (TRADES, {"resolution": -1}, "resolution is -1"),
        (TRADES, {"seed": "a"}, "seed is 'a'"),
        (TRADES, {"timezone": "Tokio"}, "timezone is 'Tokio'"),
        (TRADES, {"columns": {"cost": "price"}}, "the key 'cost'"),
        (TRADES, {"columns": ["time", "price", "volume"]}, "has 2 columns"),
        (TRADES.replace(115, np.nan), {}, "row 7: an empty cell"),
        (TRADES.assign(timestamp=UNIX + 5), {}, "'time', 'timestamp', which differ"),
        (TRADES.assign(time=42382 + SECONDS / 86400), {}, "spreadsheet's date"),
        ([TRADES, pd.DataFrame({"time": STAMPS, "bid": 1, "ask": 2})], {}, "trades and quotes"),
        (jpx(False).replace(90007, 96107).to_csv().encode(), {}, "line 6: '96107'.* HHMMSS"),
        (zipped({"a.csv": TRADES.to_csv().replace("115", "x")}), {}, "a.csv, line 9: 'x'"),
        (zipped({"a.csv": TRADES.to_csv()})[:-30], {}, "damaged"),
        (zipped({"[Content_Types].xml": ""}), {}, "spreadsheet or a document"),
        (zipped({"README": "1"}), {}, "holds no table"),
        ([], {}, "no file was given"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(source, options, message):
    with pytest.raises(ValueError, match=message):
        read_sessions(source, **options)


def test_gold(shared):
    paths = sorted(shared.glob("real/gc_*.zip"))
    sessions = read_sessions(paths, hours=("12:50", "19:00"))
    for session in sessions:
        known = np.loadtxt(shared / f"cases/gold_{session.date:%Y%m%d}.txt")
        assert session.events.times == pytest.approx(known, abs=1.5)
    last = sessions[2]
    assert (last.contract, last.tick_size, last.events.resolution) == ("201312", 0.1, 0.001)
    assert (len(last.prices), len(last.events)) == (35294, 8466)
    (named,) = read_sessions(paths[2], hours=("12:50", "19:00"), columns=["time", "price", "size"])
    assert np.array_equal(named.events.times, last.events.times)


def test_stock_and_quotes(shared):
    sessions = read_sessions(shared / "real/stock_trades_1s.csv.gz", hours=("10:00", "18:25"))
    assert [session.tick_size for session in sessions] == [0.005] * 10
    assert sum(len(s.events) + sum(s.dropped.values()) for s in sessions) == 96330
    (day,) = read_sessions(shared / "real/eurusd_20140502_quote.zip", hours=("00:00", "24:00"))
    assert (day.date, len(day.prices)) == (datetime.date(2014, 5, 2), 96406)
