"""Vendors' layouts and rules, second symbols, and hours across midnight."""

import datetime
import inspect
import zipfile

import numpy as np
import pandas as pd
import pytest

from hawkeslab import read_sessions
from hawkeslab.alerts import DataWarning
from hawkeslab.data.readers.files import find_files
from hawkeslab.data.readers.options import Stated
from hawkeslab.data.readers.table import open_table
from hawkeslab.data.readers.trades import vendor_stamps

# A guess must be expected by its test. The two notices are tested in test_exchanges.py.
pytestmark = pytest.mark.filterwarnings("error", "ignore:The filter keeps|There are 2 products")

N = 60
SECONDS = 36000 + 61 * np.arange(N)
STAMPS = pd.Timestamp("2021-03-02") + pd.to_timedelta(SECONDS, "s")
CENTS = 5000 + np.cumsum(np.random.default_rng(0).choice([-1, 1], N))
PRICES = CENTS / 100
EVERY_TENTH = np.arange(N) % 10 == 5
NEW_YORK, WHOLE_DAY = ("09:30", "16:00"), ("00:00", "24:00")
LOBSTER = "ZZZ_2021-03-02_34200000_57600000_message_1.csv"
OPTION = "20210302_zzz_tick_trade_american_call_1000000_20210319.csv"


def bare(*columns):
    return pd.DataFrame(dict(enumerate(columns))).to_csv(index=False, header=False)


def one(source, **options):
    (session,) = read_sessions(source, **options)
    return session


def stamps_of(path):
    table = open_table(next(find_files(path)), Stated(), 10**6)
    stamps = vendor_stamps(table)
    assert stamps is None or (stamps.kind, len(stamps.values)) == ("datetime", len(table.frame))
    return stamps and list(pd.to_datetime(stamps.values))


def lobster():
    return bare(SECONDS, 4, range(N), 100, CENTS * 100, 1)


@pytest.mark.parametrize("end", ["\n", ",\n", ".0\n"])
def test_leans_suspicious_trades_are_dropped(write, end):
    prices = np.where(EVERY_TENTH, 1, CENTS) * 100
    text = bare(SECONDS * 1000, prices, 100, "D", 1, 1 * EVERY_TENTH)
    text = "".join(line + end for line in text.splitlines())
    path = write(text, "20210302_zzz_Trade_Tick.csv")
    session = one(path)
    assert (session.dropped["suspicious"], list(session.prices)) == (6, list(PRICES[~EVERY_TENTH]))
    with pytest.warns(DataWarning, match="6 of its 60 rows.*suspicious"):
        assert stamps_of(path) == list(STAMPS[~EVERY_TENTH])


def test_a_suspicious_quote_is_not_carried_forward(write):
    rows = [
        "500000,1,500200,1,N,0,0",
        "100,1,0,0,N,0,1",
        "0,0,500400,1,N,0,0",
        "0,0,500600,1,N,0,0",
    ]
    text = "".join(f"{36000000 + i},{row}\n" for i, row in enumerate(rows))
    session = one(write(text, "20210302_zzz_Quote_Tick.csv"))
    assert session.prices == pytest.approx([50.01, 50.02, 50.03])


@pytest.mark.parametrize("prices", [CENTS * 100, PRICES], ids=["on shares", "on futures"])
def test_leans_option_prices(write, prices):
    session = one(write(bare(SECONDS * 1000, prices, 1, "X", "", 0), OPTION))
    assert session.prices == pytest.approx(PRICES)


@pytest.mark.parametrize(
    ("name", "opening"),
    [
        ("20210302_zzz_Trade_Tick.csv", "09:00"),
        (OPTION, "09:00"),
        ("20210302_gc_tick_trade_202104.csv", "04:00"),
        ("fxcm/20210302_eurusd_tick_quote.csv", "09:00"),
        ("oanda/20210302_eurusd_tick_quote.csv", "04:00"),
    ],
)
def test_leans_clocks_convert(write, name, opening):
    path = write(bare(SECONDS * 1000, CENTS * 100, CENTS * 100 + 200), name)
    session = one(path, hours=(opening, "12:00"), timezone="America/Chicago")
    assert list(session.trade_times) == list(SECONDS - 36000)


def test_an_unknown_brokers_clock_is_a_guess(write):
    path = write(bare(SECONDS * 1000, PRICES, PRICES), "20210302_eurusd_tick_quote.csv")
    with pytest.warns(DataWarning, match="taken as UTC"):
        one(path, timezone="Europe/London")


@pytest.mark.parametrize("symbol", ["BTCUSDT", "币安人生USDT", ""])
def test_binances_invalid_rows_are_dropped(write, symbol):
    ids, unix = np.where(EVERY_TENTH, -1, range(N)), (1614643200 + SECONDS) * 1000
    text = bare(range(N), PRICES * ~EVERY_TENTH, 0.5 * ~EVERY_TENTH, ids, ids, unix, True, True)
    path = write(text, f"{symbol}-aggTrades-2021-03-02.csv" if symbol else "renamed.csv")
    write(f"{'0' * 64}  {path.name}\n", f"{path.name}.CHECKSUM")
    assert one(sorted(path.parent.iterdir())).contract == symbol
    session = one(path.parent)
    assert (session.contract, session.dropped["invalid"]) == (symbol, 6)
    assert list(session.prices) == list(PRICES[~EVERY_TENTH])
    with pytest.warns(DataWarning, match="invalid: 6"):
        assert stamps_of(path) == list(STAMPS[~EVERY_TENTH])


def test_a_symbol_that_the_archive_misspells(tmp_path):
    path = tmp_path / "币安USDT-trades-2021-03-02.zip"
    with zipfile.ZipFile(path, "w") as archive:
        text = bare(range(N), PRICES, 1, 1, (1614643200 + SECONDS) * 1000, True, True)
        archive.writestr(path.stem.encode().decode("cp437") + ".csv", text)
    assert one(path).contract == "币安USDT"


def test_a_vendors_name_alone_makes_no_vendor(write):
    assert stamps_of(write("time,who,what\n1,a,b\n2,c,d\n", "my-trades-2021-03.csv")) is None


def test_lobsters_name_gives_the_hours_unless_the_user_does(write):
    path = write(lobster(), LOBSTER)
    assert inspect.signature(read_sessions).parameters["hours"].default == ("09:00", "15:10")
    for options, opening, length in [
        ({}, "09:30", 23400),
        ({"hours": ("09:00", "15:10")}, "09:00", 22200),
        ({"timezone": "Asia/Tokyo"}, "23:30", 23400),
    ]:
        events = one(path, **options).events
        assert (events.origin, events.duration) == (np.datetime64(f"2021-03-02T{opening}"), length)
    assert stamps_of(path) == list(STAMPS)


@pytest.mark.parametrize("folder", ["_data_dwn_1_2__ZZZ_2021-03-02_2021-03-02_1/", "./"])
def test_deliveries_in_folders(tmp_path, folder):
    with zipfile.ZipFile(tmp_path / "delivery.zip", "w") as archive:
        archive.writestr(folder + LOBSTER, lobster())
    assert one(tmp_path / "delivery.zip").prices == pytest.approx(PRICES)


def test_jpx_make_date_is_the_day_of_execution():
    times = (STAMPS + pd.Timedelta(hours=7)).strftime("%H%M%S000").astype(int)
    frame = pd.DataFrame({"Trade_Date": 20160112, "Make_Date": 20160108, "Time": times})
    frame["Trade_Price"] = 5 * CENTS
    assert one(frame, hours=("16:30", "24:00")).date == datetime.date(2016, 1, 8)


@pytest.mark.parametrize(
    "text",
    [
        bare(STAMPS.strftime("%Y%m%d %H%M%S000"), (CENTS - 1) / 100, (CENTS + 1) / 100, 0),
        "SYMBOL,DATE,TIME,BID,OFR,BIDSIZ,OFRSIZ,MODE,EX\n"
        + bare("Z", 20210302, STAMPS.time, (CENTS - 1) / 100, (CENTS + 1) / 100, 3, 4, 12, "N"),
        "<DATE>\t<TIME>\t<BID>\t<ASK>\t<LAST>\t<VOLUME>\t<FLAGS>\n"
        + bare("2021.03.02", STAMPS.time, (CENTS - 1) / 100, (CENTS + 1) / 100, "", "", 6).replace(
            ",", "\t"
        ),
    ],
    ids=["HistData", "TAQ", "MetaTrader"],
)
def test_quotes(write, text):
    session = one(write(text))
    assert session.prices == pytest.approx(PRICES)
    assert (list(session.trade_times), len(session.events)) == (list(SECONDS - 32400), N - 1)


def test_trades_among_quotes():
    last = np.where(EVERY_TENTH, np.nan, PRICES)
    session = one(pd.DataFrame({"time": STAMPS, "bid": 1, "ask": 99, "last": last}))
    assert (session.dropped["not executions"], len(session.prices)) == (6, 54)


def two_symbols(header, names, gap=70):
    first = pd.DataFrame({"time": STAMPS, header: names[0], "price": PRICES, "size": 2})
    second = first.assign(price=(CENTS[::-1] + round(100 * gap)) / 100, size=1)
    second[header], second["time"] = names[1], STAMPS + pd.Timedelta(seconds=9)
    return pd.concat([first, second], ignore_index=True)


def test_taqs_symbols():
    session = one(two_symbols("SYM_ROOT", ["YYY", "ZZZ"], gap=0))
    assert (session.contract, session.dropped["other contracts"]) == ("YYY", N)


@pytest.mark.parametrize("order", ["time", "price"])
@pytest.mark.parametrize(
    ("header", "names"),
    [("Wertpapier", ["YYY", "ZZZ"]), ("k", [7203, 6758]), ("type", "AB"), ("K", [97.5, 100.5])],
)
def test_a_second_symbol_under_any_header(write, header, names, order):
    path = write(two_symbols(header, names).sort_values(order).to_csv(index=False))
    with pytest.warns(DataWarning, match=f"whenever column '{header}' changes"):
        session = one(path)
    assert (session.contract, list(session.prices)) == (str(names[0]), list(PRICES))
    assert list(one(path, columns={"contract": header}).prices) == list(PRICES)


def test_an_accent_stored_in_two_ways_makes_one_symbol():
    symbols = np.where(EVERY_TENTH, "Nestle\u0301", "Nestl\u00e9")
    session = one(pd.DataFrame({"time": STAMPS, "price": PRICES, "symbol": symbols}))
    assert (session.contract, len(session.prices)) == ("Nestl\u00e9", N)


@pytest.mark.parametrize("misspelt", ["zzz", "ZZZ.", "ＺＺＺ"])
def test_a_symbol_in_two_spellings_is_pointed_out(misspelt):
    symbols = np.where(EVERY_TENTH, misspelt, "ZZZ")
    with pytest.warns(DataWarning, match=f"'ZZZ' and '{misspelt}' are read as two contracts"):
        session = one(pd.DataFrame({"time": STAMPS, "price": PRICES, "symbol": symbols}))
    assert session.dropped["other contracts"] == 6


def test_symbols_without_a_column_are_pointed_out():
    with pytest.warns(DataWarning, match="two symbols were mixed"):
        one(two_symbols("what", "AB").drop(columns="what"))


def test_symbols_at_one_price_are_pointed_out():
    same = two_symbols("what", ["YYY", "ZZZ"], gap=0)
    assert len(one(same, columns={"contract": None}).prices) == 2 * N
    with pytest.warns(DataWarning, match="'YYY' and with 'ZZZ' in column 'what'"):
        one(same)


def test_sides_venues_and_counters_are_no_symbols():
    rng = np.random.default_rng(1)
    buy = rng.integers(0, 2, N)
    frame = pd.DataFrame({"time": STAMPS, "price": (CENTS + 9 * buy) / 100, "id": range(N)})
    frame["bs"], frame["venue"] = np.where(buy, "B", "S"), rng.choice(["NYSE", "ARCA"], N)
    frame["lot"] = rng.integers(1, 4, N)
    assert len(one(frame).prices) == N


@pytest.mark.parametrize("odd", [[0.005, 0.0001, -0.0001], [0.005]])
def test_prints_between_ticks(odd):
    prices = PRICES.copy()
    prices[2::5] += np.resize(odd, 12)
    frame = pd.DataFrame({"time": STAMPS, "price": prices.round(4)})
    with pytest.warns(DataWarning, match='tick_size=0.01, off_tick="drop"'):
        one(frame)
    with pytest.raises(ValueError, match='off_tick="drop"'):
        one(frame, tick_size=0.01)
    with pytest.raises(ValueError, match="Give tick_size"):
        one(frame, off_tick="drop")
    session = one(frame, tick_size=0.01, off_tick="drop")
    assert (session.tick_size, session.dropped["between ticks"]) == (0.01, 12)
    assert sum(session.dropped.values()) + len(session.events) == N


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize(("close", "length"), [("16:00", 23), ("17:00", 24)])
def test_hours_across_midnight(close, length, step):
    times = pd.date_range("2021-03-01 17:00", periods=95, freq="30min")
    frame = pd.DataFrame({"time": times, "price": range(100, 195)})[::step]
    sessions = read_sessions(frame, hours=("17:00", close))
    assert [str(session.date) for session in sessions] == ["2021-03-01", "2021-03-02"]
    for session in sessions:
        assert session.events.window == (0, 3600 * length)
        assert list(session.trade_times[:47]) == list(range(0, 23 * 3600 + 1, 1800))
    assert sum(sum(s.dropped.values()) + len(s.events) for s in sessions) == 95


def test_a_night_in_two_files_or_under_one_date(write):
    night = pd.DataFrame({"time": STAMPS + pd.Timedelta("13.5h"), "price": PRICES})
    night["time"] = night["time"].dt.time
    options = {"hours": ("23:30", "01:00")}
    days = [
        write(part.to_csv(index=False), f"2021-03-0{day}.csv")
        for day, part in [(2, night[:30]), (3, night[30:])]
    ]
    with pytest.warns(DataWarning, match="line 32: the time passes midnight"):
        whole = one(write(night.to_csv(index=False), "night_2021-03-02.csv"), **options)
    for session in (one(days, **options), whole):
        assert (session.date.day, list(session.trade_times)) == (2, list(SECONDS - 36000))


def test_jpx_night_session():
    times = pd.Timestamp("2016-01-08 23:30") + (STAMPS - STAMPS[0])
    frame = pd.DataFrame({"trade_date": 20160112, "execution_date": times.strftime("%Y%m%d")})
    frame["time"], frame["trade_price"] = times.strftime("%H%M%S000").astype(int), 5 * CENTS
    session = one(frame, hours=("16:30", "03:00"))
    assert (str(session.date), len(session.prices)) == ("2016-01-08", N)


def test_sample_files(shared):
    def read(name, **options):
        return one(next((shared / "inputs").glob(name)), **options)

    taq = read("taq_two_symbols.csv")
    assert (taq.contract, len(taq.events), taq.dropped["other contracts"]) == ("YYY", 21, 30)
    assert read("ZZZ_*").events.duration == read("lobster_delivery.zip").events.duration == 23400
    assert len(read("*Trade_Tick.csv", hours=NEW_YORK).events) == 970
    assert read("*american_call*", hours=NEW_YORK).prices[0] == 3.01
    assert len(read("BTCUSDT*", hours=WHOLE_DAY).events) == 1298
    assert str(read("jpx_make_date.csv", hours=("16:30", "24:00")).date) == "2016-01-08"
    for name in ("histdata_ticks.csv", "mt5.csv", "taq_quotes_OFR.csv"):
        assert len(read(name).prices) == 60
    assert np.ptp(read("histdata_ticks.csv").trade_times) == pytest.approx(13983.28)
    assert read_sessions(shared / "inputs/dot_prefix.zip")
    with pytest.warns(DataWarning, match="steps of 0.01,"):
        read("fifth_subpenny_prints.csv")
