"""Recognise the files of data vendors. Each vendor has one function."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from ...hours import DAY_SECONDS, Hours
from ..columns import header_layout
from ..headers import plain
from ..table import Table

NEW_YORK = "America/New_York"
UTC_MINUS_5 = "Etc/GMT+5"  # The names of these zones have the opposite sign.
AMERICAN_SCALE = 10_000  # LOBSTER and Lean write American prices in units of $0.0001.


class Mark(NamedTuple):
    """A row is left out for `reason` if its cell in `column` starts with `pattern`."""

    reason: str
    column: int
    pattern: str


@dataclass(frozen=True)
class Vendor:
    """What we know of a table because of who wrote it. The defaults describe any other table."""

    name: str = ""
    columns: tuple[str, ...] = ()  # The names in order, with "" for a column that is not needed.
    clock: str = ""  # How a number gives the time of day: "s", "ms" or "packed" (HHMMSS).
    zone: str = ""  # The zone of the vendor's clock, if it is known.
    hours: Hours | None = None  # The default hours, on the vendor's clock.
    product: str = ""  # The product to read if the user chooses none.
    contract: str = ""  # The contract that the file's name gives.
    scale: int = 1  # Prices are written as this many times their value.
    marks: tuple[Mark, ...] = ()
    is_exchange: bool = False  # The file holds all of an exchange's products, and the night before.


def recognise_vendor(table: Table) -> Vendor:
    """The first vendor whose file name, header or cells fit the table."""
    for recognise in (_lean, _lobster, _binance, _renamed_binance, _histdata, _jpx):
        vendor = recognise(table)
        if vendor:
            return vendor
    return Vendor()


def path_parts(table: Table) -> list[str]:
    """The folders, any archive, and last the file's own name."""
    return re.split(r"[/\\]", table.name)


def filled_width(table: Table) -> int:
    """The number of columns, without any empty ones at the end."""
    filled = [column for column, cells in enumerate(table.samples) if cells]
    return max(filled, default=-1) + 1


def _file_name(table: Table) -> str:
    return path_parts(table)[-1]


def _first_row(table: Table) -> list[str]:
    """The first filled cell of each column, or "" for an empty column."""
    return [cells[0] if cells else "" for cells in table.samples]


# QuantConnect Lean

LEAN_SHARES = re.compile(r"\d{8}_(?P<symbol>.+?)_(?P<kind>trade|quote)_tick\.csv", re.IGNORECASE)
LEAN_OTHERS = re.compile(
    r"\d{8}_(?P<symbol>.+?)_tick_(?P<kind>trade|quote)_?(?P<contract>.*?)\.csv", re.IGNORECASE
)
LEAN_TRADES = ("time", "price", "volume")
LEAN_QUOTES = ("time", "bid", "", "ask", "")
LEAN_CURRENCY_QUOTES = ("time", "bid", "ask")


def _lean(table: Table) -> Vendor | None:
    """Lean's files have names such as 20131009_gc_tick_trade_201312.csv."""
    shares = LEAN_SHARES.search(_file_name(table))
    name = shares or LEAN_OTHERS.search(_file_name(table))
    if not name:
        return None
    contract = name.groupdict().get("contract", "")
    is_american = bool(shares) or _is_option_on_shares(table, contract)
    zone = NEW_YORK if is_american else "UTC"

    columns: tuple[str, ...]
    if name["kind"].lower() == "trade":
        columns = LEAN_TRADES
    elif filled_width(table) >= len(LEAN_QUOTES):
        columns = LEAN_QUOTES
    else:
        columns = LEAN_CURRENCY_QUOTES
        zone = _brokers_zone(table)
    return Vendor(
        "Lean",
        columns=_with_suspicious_flag(table, columns),
        clock="ms",
        zone=zone,
        contract=contract or name["symbol"],
        scale=AMERICAN_SCALE if is_american else 1,
    )


def _is_option_on_shares(table: Table, contract: str) -> bool:
    """Options on futures have names of the same form, but their prices have decimals."""
    is_option = re.search("(call|put)_", contract, re.IGNORECASE)
    if not is_option or "futureoption" in table.name:
        return False
    prices = table.samples[1] if len(table.samples) > 1 else []
    return all(price.isdecimal() for price in prices)


def _brokers_zone(table: Table) -> str:
    """Currencies are on their broker's clock, and Lean names the folder after the broker."""
    zones = {"fxcm": UTC_MINUS_5, "oanda": "UTC"}
    broker = re.search("|".join(zones), table.name.lower())
    return zones[broker[0]] if broker else ""


def _with_suspicious_flag(table: Table, columns: tuple[str, ...]) -> tuple[str, ...]:
    """A further, last column of zeros and ones flags the rows that Lean finds suspicious."""
    last = filled_width(table) - 1
    if last < len(columns) or not set(table.samples[last]) <= {"0", "1", "0.0", "1.0"}:
        return columns
    unneeded = ("",) * (last - len(columns))
    return (*columns, *unneeded, "suspicious")


# LOBSTER

LOBSTER = re.compile(
    r"(?P<symbol>[^_]+)_\d{4}-\d\d-\d\d_(?P<start>\d+)_(?P<end>\d+)_message_\d+", re.IGNORECASE
)


def _lobster(table: Table) -> Vendor | None:
    """LOBSTER's files have names such as AAPL_2012-06-21_34200000_57600000_message_10.csv."""
    name = LOBSTER.search(_file_name(table))
    if not name:
        return None
    # The name gives the hours in milliseconds. They are widened to whole seconds.
    opening = int(name["start"]) // 1000
    closing = (int(name["end"]) + 999) // 1000
    return Vendor(
        "LOBSTER",
        columns=("time", "type", "", "volume", "price"),
        clock="s",
        zone=NEW_YORK,
        hours=Hours(opening, closing) if opening < closing <= DAY_SECONDS else None,
        contract=name["symbol"],
        scale=AMERICAN_SCALE,
    )


# Binance

BINANCE = re.compile(r"(?P<symbol>\w+)-(?P<kind>trades|aggtrades)-\d{4}-\d\d", re.IGNORECASE)
BINANCE_COLUMNS = {
    "trades": ("order", "price", "volume", "", "time"),
    "aggtrades": ("order", "price", "volume", "", "", "time"),
}


def _binance(table: Table) -> Vendor | None:
    """Binance's files have names such as BTCUSDT-aggTrades-2024-01-02.csv."""
    file_name = _file_name(table)
    name = BINANCE.search(file_name)
    if not name:
        return None
    symbol = name["symbol"]
    if not file_name.isascii():
        # An archive may misspell a member's name that is not in Latin letters. Its own is right.
        for archive in BINANCE.finditer(table.name.removesuffix(file_name)):
            symbol = archive["symbol"]
    return Vendor("Binance", columns=BINANCE_COLUMNS[name["kind"].lower()], contract=symbol)


def _renamed_binance(table: Table) -> Vendor | None:
    """Binance's rows have no header, and end in a Unix time and then only True or False."""
    if any(table.header):
        return None
    row = _first_row(table)
    for columns in BINANCE_COLUMNS.values():
        flags = {cell.lower() for cell in row[len(columns) :]}
        ends_in_flags = flags and flags <= {"true", "false"}
        if ends_in_flags and re.fullmatch(r"\d{13,16}", row[columns.index("time")]):
            return Vendor("Binance", columns=columns)
    return None


# HistData

HISTDATA_ROW = re.compile(r"\d{8} \d{9};[^;]+;[^;]+;0[.,]?0*")  # The volume is always 0.
HISTDATA_NAME = re.compile(r"DAT_ASCII_(?P<pair>[A-Z]+)_T_", re.IGNORECASE)


def _histdata(table: Table) -> Vendor | None:
    """HistData's files have no header, and rows such as 20210302 100543040,1.19999,1.20019,0."""
    row = ";".join(cell for cell in _first_row(table) if cell)
    if any(table.header) or not HISTDATA_ROW.fullmatch(row):
        return None
    name = HISTDATA_NAME.search(_file_name(table))
    pair = name["pair"] if name else ""
    return Vendor("HistData", columns=("time", "bid", "ask"), zone=UTC_MINUS_5, contract=pair)


# Japan Exchange Group (JPX)

JPX_HEADERS = {"indextype", "securitycode", "executiondate", "makedate", "contractmonth"}
NIKKEI_MINI = "19"  # JPX's index_type for the paper's product


def _jpx(table: Table) -> Vendor | None:
    """JPX's header has trade_date, trade_price, and some names that only JPX uses."""
    headers = set(map(plain, table.header))
    has_date_and_price = header_layout(table).clock == "packed"
    if has_date_and_price and headers & JPX_HEADERS:
        return Vendor("JPX", clock="packed", zone="Asia/Tokyo", product=NIKKEI_MINI)
    if "indextype" in headers:  # Someone has renamed other columns, but the codes are JPX's.
        return Vendor(product=NIKKEI_MINI)
    return None
