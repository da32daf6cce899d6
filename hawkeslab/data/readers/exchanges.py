"""The daily files of the Taiwan Futures Exchange (TAIFEX) and the Singapore Exchange (SGX).

Each holds every product of its exchange, and the night before as well as the day.
"""

import datetime
import re
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ...numerics import Mask, Whole
from .patterns import plain
from .spellings import DAY, NANO
from .table import Table

HOUR = 3600
MORNING = 6 * HOUR, 13 * HOUR  # at both exchanges, only a day session trades then
TAIFEX_NIGHT = 14 * HOUR  # from then until the morning
TAIFEX_LAST_CLOSE = 13.5 * HOUR  # on a contract's last day
TAIFEX_HEADER = {"成交日期": "date", "商品代號": "product", "到期月份": "expiry"}
TAIFEX_HEADER |= {"成交時間": "time", "成交價格": "price", "成交數量": "volume"}
SGX_HEADER = {"comm": "product", "mthcode": "expiry", "year": "expiry", "tradedate": "date"}
SGX_HEADER |= {"logtime": "time", "price": "price", "volume": "volume"}
# Why a row is left out, and the pattern of such a row's code. F is a future, and T a trade.
SGX_CODES = {"contracttype": ("options", "[^F]*$"), "msgcode": ("quotes", "[^T]*$")}
SGX_CODES |= {"amendcode": ("deleted", ".*D")}
SGX_HEADER |= {name: name for name in SGX_CODES}


class Exchange(NamedTuple):
    """What we know of an exchange's files."""

    columns: Callable[[Table], str]  # their names in English, or "" if the table is another's
    zone: str
    hours: tuple[float, float]  # in seconds since midnight
    product: str  # the one that is most like the paper's


def _by_header(table: Table, english: dict[str, str]) -> str:
    """By name, since someone may have moved, added or deleted columns in a spreadsheet."""
    names = [english.get(plain(name), "-") for name in table.header]
    return " ".join(names) if {"time", "price", "expiry"} <= set(names) else ""


def _sgx_columns(table: Table) -> str:
    """The older layout may have no header, and is then known by its cells."""
    if (names := _by_header(table, SGX_HEADER)) and "msgcode" in names:
        return names
    cells = [" ".join(column) + " " for column in table.samples[:7]]
    shapes = r"\w+", "[FPC]", "[FGHJKMNQUVXZ]", r"\d{2,4}", r"[\d.]*", r"\d{8}", r"\d{1,6}"
    alike = (re.fullmatch(f"({shape} )+", x) for shape, x in zip(shapes, cells, strict=False))
    width = max((i + 1 for i, column in enumerate(table.samples) if column), default=0)
    rest = {10: "price msgcode volume", 12: "- price msgcode amendcode volume"}.get(width)
    return f"product contracttype expiry expiry - date time {rest}" if rest and all(alike) else ""


EXCHANGES = {
    "TAIFEX": Exchange(
        partial(_by_header, english=TAIFEX_HEADER),
        "Asia/Taipei",
        (8.75 * HOUR, 13.75 * HOUR),
        "MTX",
    ),
    # These are the paper's hours, 09:00 to 15:10 in Tokyo.
    "SGX": Exchange(_sgx_columns, "Asia/Singapore", (8 * HOUR, 14 * HOUR + 600), "NK"),
}


def code_columns(names: str) -> dict[str, int]:
    """Where SGX says what kind of row each is, among columns with these names."""
    return {name: i for i, name in enumerate(names.split()) if name in SGX_CODES}


def not_trades(table: Table, names: str, roles: dict[str, list[int]]) -> dict[str, Mask]:
    """The rows that are no trade in a single future, by reason."""
    at = code_columns(names)
    if "msgcode" not in at:  # TAIFEX. A spread has two expiries, and its price is a difference.
        return {"spreads": table.has(roles["contract"][-1], ".*/")}
    return {why: table.has(at[name], code) for name, (why, code) in SGX_CODES.items() if name in at}


def without_night(
    vendor: str, stamps: Whole, days: Whole, opening: float, shift: float
) -> tuple[Whole, dict[str, Mask]]:
    """Each row's day and the night's rows, unless a session with this opening asks for the night.

    `days` and `opening` are on a clock that is `shift` seconds ahead of the file's `stamps`.
    """
    opens = (opening - shift) % 86400
    if vendor not in EXCHANGES or not MORNING[0] <= opens <= TAIFEX_NIGHT:
        return days, {}
    booked, night = book_nights(vendor, stamps)
    return np.where(night["night session"], booked + int((opens + shift) // 86400), days), night


def book_nights(vendor: str, stamps: Whole) -> tuple[Whole, dict[str, Mask]]:
    """Each row's date if the night counts under the next day session, and the night's rows."""
    if vendor not in EXCHANGES:
        return stamps // DAY, {}
    days, seconds = stamps // DAY, stamps % DAY / NANO
    trading_days = np.unique(days[(seconds > MORNING[0]) & (seconds < MORNING[1])])
    night = ((seconds > TAIFEX_NIGHT) | (seconds < MORNING[0])) & (vendor == "TAIFEX")
    if not len(trading_days):
        return days, {"night session": night}
    following = np.searchsorted(trading_days, days + (night & (seconds > TAIFEX_NIGHT)))
    booked = trading_days[np.minimum(following, len(trading_days) - 1)]
    return booked, {"night session": night | (booked != days)}


def early_closes(
    vendor: str, date: datetime.date, contracts: list[str], shift: float
) -> dict[int, float]:
    """The close of each contract whose last day this may be, on a clock `shift` seconds ahead."""
    # A monthly contract ends on the third Wednesday, or after it if that is a holiday.
    ending = rf" {date:%Y%m}{'' if date.day >= 15 else '[A-Z]'}"
    found = [i for i, name in enumerate(contracts) if re.search(ending, name)]
    return dict.fromkeys(found if vendor == "TAIFEX" else [], TAIFEX_LAST_CLOSE + shift)
