"""The daily files of the Taiwan Futures Exchange (TAIFEX) and the Singapore Exchange (SGX).

Each file holds every product of its exchange, and the night before as well as the day.
"""

import datetime
import re
from typing import NamedTuple

import numpy as np

from ....numerics import Mask, Whole
from ...hours import Hours
from ..headers import plain
from ..spellings import DAY, NANO
from ..table import Table
from .vendors import Mark, Vendor, filled_width

HOUR = 3600
# Between these times of day, only the day session trades at either exchange.
MORNING_START = 6 * HOUR
MORNING_END = 13 * HOUR

TAIFEX_HOURS = Hours(8.75 * HOUR, 13.75 * HOUR)
TAIFEX_LAST_DAY_CLOSE = 13.5 * HOUR
TAIFEX_NIGHT_START = 14 * HOUR
TAIFEX_HEADER = {
    "成交日期": "date",
    "商品代號": "product",
    "到期月份": "expiry",
    "成交時間": "time",
    "成交價格": "price",
    "成交數量": "volume",
}

SGX_HOURS = Hours(8 * HOUR, 14 * HOUR + 600)  # These are the paper's 09:00 to 15:10 in Tokyo.
SGX_HEADER = {
    "comm": "product",
    "contracttype": "contracttype",
    "mthcode": "expiry",
    "year": "expiry",
    "tradedate": "date",
    "logtime": "time",
    "price": "price",
    "msgcode": "msgcode",
    "amendcode": "amendcode",
    "volume": "volume",
}
# Each entry is a reason to leave a row out, the column that shows it, and the pattern of the cell.
SGX_MARKS = [
    ("options", "contracttype", "[^F]*$"),  # F is a future.
    ("quotes", "msgcode", "[^T]*$"),  # T is a trade.
    ("deleted", "amendcode", ".*D"),
]
# A file without a header starts with these columns. Each has a name and the pattern of its cells.
SGX_FIRST_COLUMNS = [
    ("product", r"\w+"),
    ("contracttype", "[FPC]"),
    ("expiry", "[FGHJKMNQUVXZ]"),  # the month
    ("expiry", r"\d{2,4}"),  # the year
    ("", r"[\d.]*"),  # the strike
    ("date", r"\d{8}"),
    ("time", r"\d{1,6}"),
]
SGX_LAST_COLUMNS = {  # by the number of columns in the file
    10: ("price", "msgcode", "volume"),
    12: ("", "price", "msgcode", "amendcode", "volume"),
}


def recognise_exchange(table: Table) -> Vendor | None:
    """The exchange that wrote the table, if it is one of the two."""
    return _taifex(table) or _sgx(table)


def _taifex(table: Table) -> Vendor | None:
    columns = _translate_header(table, TAIFEX_HEADER)
    if not {"time", "price", "expiry"} <= set(columns):
        return None
    # A spread has two expiries, as in 202411/202412, and its price is a difference.
    spreads = Mark("spreads", columns.index("expiry"), ".*/")
    return Vendor(
        "TAIFEX",
        columns=columns,
        clock="packed",
        zone="Asia/Taipei",
        hours=TAIFEX_HOURS,
        product="MTX",  # The mini index future is the product most like the paper's.
        marks=(spreads,),
        is_exchange=True,
    )


def _sgx(table: Table) -> Vendor | None:
    columns = _translate_header(table, SGX_HEADER)
    if not {"time", "price", "expiry", "msgcode"} <= set(columns):
        columns = _sgx_columns_by_cells(table)
    if not columns:
        return None
    marks = [
        Mark(reason, columns.index(name), pattern)
        for reason, name, pattern in SGX_MARKS
        if name in columns
    ]
    return Vendor(
        "SGX",
        columns=columns,
        clock="packed",
        zone="Asia/Singapore",
        hours=SGX_HOURS,
        product="NK",  # the Nikkei 225 future
        marks=tuple(marks),
        is_exchange=True,
    )


def _translate_header(table: Table, names: dict[str, str]) -> tuple[str, ...]:
    """Columns are found by name, since someone may have moved them in a spreadsheet."""
    return tuple(names.get(plain(header), "") for header in table.header)


def _sgx_columns_by_cells(table: Table) -> tuple[str, ...]:
    """The columns of an SGX file that has no header, or () if the cells are not SGX's."""
    last_columns = SGX_LAST_COLUMNS.get(filled_width(table))
    if last_columns is None:
        return ()
    first_columns = []
    for (name, pattern), cells in zip(SGX_FIRST_COLUMNS, table.samples, strict=False):
        if not all(re.fullmatch(pattern, cell) for cell in cells or [""]):
            return ()
        first_columns.append(name)
    return (*first_columns, *last_columns)


class Nights(NamedTuple):
    """Which rows belong to a night session, and the trading day under which each row counts."""

    is_night: Mask
    trading_days: Whole  # days since 1970


def is_day_session(opening: float) -> bool:
    """Whether hours that open at this time on the exchange's clock ask for the day session."""
    return MORNING_START <= opening <= TAIFEX_NIGHT_START


def find_nights(exchange: Vendor, stamps: Whole) -> Nights:
    """Count each night under the day session that follows it, as the exchanges do.

    `stamps` are nanoseconds since 1970, on the exchange's clock.
    """
    days = stamps // DAY
    seconds = stamps % DAY / NANO
    # Only TAIFEX's night is known by its hours. SGX's is known by its date alone.
    if exchange.name == "TAIFEX":
        is_evening = seconds > TAIFEX_NIGHT_START
        is_night = is_evening | (seconds < MORNING_START)
    else:
        is_evening = is_night = np.zeros(len(stamps), dtype=bool)

    is_morning = (seconds > MORNING_START) & (seconds < MORNING_END)
    open_days = np.unique(days[is_morning])
    if not len(open_days):
        return Nights(is_night, days)
    earliest_days = np.where(is_evening, days + 1, days)
    following = np.searchsorted(open_days, earliest_days)
    trading_days = open_days[np.minimum(following, len(open_days) - 1)]
    return Nights(is_night | (trading_days != days), trading_days)


def early_closes(
    vendor: Vendor, date: datetime.date, contracts: list[str], clock_shift: float
) -> dict[int, float]:
    """The early close of each contract whose last day this may be, by its position in the list.

    The closes are on a clock that is `clock_shift` seconds ahead of the exchange's.
    """
    if vendor.name != "TAIFEX":
        return {}
    # A monthly contract ends on the third Wednesday, or later if that is a holiday. So before
    # the 15th only a weekly contract, such as "MTX 202411W2", can end.
    expiring = f" {date:%Y%m}"
    if date.day < 15:
        expiring += "[A-Z]"
    close = TAIFEX_LAST_DAY_CLOSE + clock_shift
    return {code: close for code, name in enumerate(contracts) if re.search(expiring, name)}
