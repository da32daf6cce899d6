"""TAIFEX's and SGX's daily files, `where=` and `coarsen=`."""

import io
import re
import warnings

import numpy as np
import pandas as pd
import pytest
from exchange_files import sgx_file, taifex_file, walk, zipped

import hawkeslab as hl
from hawkeslab.alerts import DataWarning

pytestmark = pytest.mark.filterwarnings("error")
MTX, TRIMMED = {"product": "MTX"}, ("08:46", "13:44")


def rows_of(session):
    return sum(session.dropped.values()) + len(session.events)


@pytest.mark.parametrize("hours", [None, ("09:00", "15:10"), ("08:00", "16:00")])
def test_the_night_before_a_monday_makes_no_day(write, hours):
    path = write(zipped(taifex_file("2024-11-11"), "Daily_2024_11_11.csv"), "Daily_2024_11_11.zip")
    (session,) = hl.read_sessions(path, where=MTX, hours=hours)
    assert (str(session.date), session.contract) == ("2024-11-11", "MTX 202411")
    counts = [session.dropped[why] for why in ("other products", "night session", "spreads")]
    assert counts == [2 * 232, 20, 3]
    assert rows_of(session) == 3 * 232
    if hours is None:
        assert (session.events.window, list(session.prices)) == ((0, 18000), list(walk(200)))


def test_spreads_are_dropped_even_if_contracts_are_not_told_apart():
    with warnings.catch_warnings(action="ignore"):  # the two months then look like two symbols
        (session,) = hl.read_sessions(
            taifex_file("2024-11-05"), where=MTX, columns={"contract": None}
        )
    assert (session.dropped["spreads"], len(session.prices)) == (3, 209)


def test_the_night_can_be_asked_for():
    with pytest.warns(DataWarning, match="left out"):
        (night,) = hl.read_sessions(taifex_file("2024-11-11"), where=MTX, hours=("15:00", "05:00"))
    assert (str(night.date), len(night.prices)) == ("2024-11-08", 20)


def test_a_taifex_file_on_another_clock_or_saved_again():
    content = taifex_file("2024-11-20", close="13:29:59")
    (taipei,) = hl.read_sessions(content.decode("cp950").encode("utf-8-sig"), where=MTX)
    for zone in ("UTC", "America/New_York"):
        (other,) = hl.read_sessions(content, where=MTX, timezone=zone)
        assert (other.dropped, other.events.window) == (taipei.dropped, taipei.events.window)


@pytest.mark.parametrize(
    ("date", "close", "minutes"),
    [
        ("2024-11-20", "13:29:59", 284),
        ("2024-11-19", "13:44:59", 298),
        ("2024-11-05", "13:20", 298),
    ],
)
def test_only_a_contracts_last_day_ends_early(date, close, minutes):
    (session,) = hl.read_sessions(taifex_file(date, close=close), where=MTX, hours=TRIMMED)
    assert (session.events.duration, rows_of(session)) == (60 * minutes, 3 * 232)


@pytest.mark.parametrize(("old", "header"), [(False, True), (True, True), (True, False)])
def test_both_of_sgxs_layouts(old, header):
    content = sgx_file("2016-01-05", old=old, header=header)
    (session,) = hl.read_sessions(content, where={"product": "NK"})
    assert (str(session.date), session.contract, session.tick_size) == (
        "2016-01-05",
        "NK H 2016",
        5,
    )
    assert (session.events.window, list(session.prices)) == ((0, 22200), list(5 * walk(200)))
    counts = [
        session.dropped.get(why, 0) for why in ("night session", "quotes", "options", "deleted")
    ]
    assert (counts, rows_of(session)) == ([5, 8, 4, old], 2 * (217 + old))
    with pytest.warns(DataWarning, match="SGX's layout"):
        assert len(hl.read_events(content, where={"product": "IN"}, ties="jitter")) == 200


def test_without_where_the_product_is_named_and_the_same_on_every_day():
    with pytest.warns(DataWarning, match="3 products, of which MTX was used"):
        assert hl.read_sessions(taifex_file("2024-11-05"))[0].contract == "MTX 202411"
    with pytest.warns(DataWarning, match="2 products, of which TMF 202411 was used"):
        hl.read_sessions(taifex_file("2024-11-05", products=["TX", "TMF"]))
    holiday = sgx_file("2016-01-04", products=["IN"])
    with pytest.warns(DataWarning) as caught:
        (session,) = hl.read_sessions([holiday, sgx_file("2016-01-05")])
    assert session.contract == "NK H 2016"
    assert "2016-01-04 has no row of product NK" in str(caught[0].message)


def test_where_takes_a_role_a_column_or_a_contract():
    content = taifex_file("2024-11-05")
    for where, contract in [
        ({"商品代號": "TX"}, "TX 202411"),
        ({"contract": "TX 202412"}, "TX 202412"),
        ({"product": "TMF", "contract": 202412}, "TMF 202412"),
    ]:
        (session,) = hl.read_sessions(content, where=where)
        assert (session.contract, rows_of(session)) == (contract, 3 * 232)
    with pytest.raises(ValueError, match=r"no row with 'XX'.*'MTX', 'TX', 'TMF'"):
        hl.read_sessions(content, where={"product": "XX"})


def plain_table(prices, **more):
    times = pd.Timestamp("2021-03-02 10:00") + pd.to_timedelta(np.arange(len(prices)), "s")
    return pd.DataFrame({"time": times, "price": prices, **more})


@pytest.mark.parametrize("key", ["venue", "EX", "product"])
def test_where_in_any_table(key):
    labels = np.tile(["N", "Q"], 50)
    table = plain_table(walk(100), **{"symbol" if key == "product" else "EX": labels})
    (session,) = hl.read_sessions(table, where={key: "Q"})
    assert (list(session.prices), rows_of(session)) == (list(walk(100)[1::2]), 100)


@pytest.mark.parametrize("k", [1, 3, 7])
def test_coarsen_floors_prices_to_its_grid_before_the_filter(k):
    ticks = walk(5000)
    with warnings.catch_warnings(action="ignore"):  # it suggests a coarser grid
        (session,) = hl.read_sessions(plain_table(ticks / 10), coarsen=k)
    assert list(session.kept) == list(hl.market_movements(ticks // k, 1))
    assert (session.tick_size, list(session.prices), rows_of(session)) == (
        0.1,
        list(ticks / 10),
        5000,
    )


def test_the_suggested_grid_gives_about_the_papers_share():
    table = plain_table(walk(15_000))
    with pytest.warns(DataWarning, match=r"keeps \d\d% of the trades") as caught:
        hl.read_sessions(table)
    k = int(re.search(r"coarsen=(\d+)", str(caught[0].message))[1])
    assert 0.02 < hl.read_sessions(table, coarsen=k)[0].kept.mean() < 0.045


@pytest.mark.parametrize("k", [0, 2.5, True, "7"])
def test_a_bad_grid(k):
    with pytest.raises(ValueError, match="coarsen is"):
        hl.read_sessions(plain_table(walk(10)), coarsen=k)


@pytest.mark.parametrize(
    ("day", "counts"),
    [
        ("05", (98_515, 31_702, 1_320)),
        ("06", (138_773, 45_755, 1_259)),
        ("11", (111_114, 32_998, 817)),
    ],
)
def test_real_taifex_days(shared, day, counts):
    path = shared / "real" / "taifex" / f"Daily_2024_11_{day}.zip"
    (fine,), (coarse,) = (
        hl.read_sessions(path, where=MTX, hours=TRIMMED, coarsen=k) for k in (1, 7)
    )
    assert (len(fine.prices), len(fine.events), len(coarse.events)) == counts


def test_a_real_sgx_day(shared):
    path = shared / "real" / "WEBPXTICK_DT-20230102.zip"
    (day,) = hl.read_sessions(path, hours=("09:00", "18:00"), coarsen=1)
    assert (len(day.prices), len(day.events), day.tick_size) == (16_579, 6_467, 0.5)


@pytest.mark.parametrize(
    ("content", "product"),
    [(taifex_file("2024-11-11").decode("cp950"), "MTX"), (sgx_file("2016-01-05").decode(), "NK")],
    ids=["TAIFEX", "SGX"],
)
def test_columns_may_be_moved_and_added(content, product):
    table = pd.read_csv(io.StringIO(content), dtype=str).assign(note="x").iloc[:, ::-1]
    served, edited = (
        hl.read_sessions(text.encode(), where={"product": product})[0]
        for text in (content, table.to_csv(index=False))
    )
    assert (edited.dropped, list(edited.prices)) == (served.dropped, list(served.prices))
