"""Decide which column of a table of trades or quotes plays which role."""

import re
from collections.abc import Mapping, Sequence

from ..columns import Layout, header_layout, roles_in
from ..headers import ROLES, plain
from ..spellings import MISSING, read_date
from ..table import Table
from .exchanges import recognise_exchange
from .options import Columns
from .vendors import Vendor, path_parts, recognise_vendor

Roles = dict[str, list[int]]  # For each role, the columns that may play it, with the best first.

DATE_IN_NAME = re.compile(r"(?<!\d)(?:19|20)\d\d([-_.]?)\d\d\1\d\d(?!\d)")


def find_vendor(table: Table) -> Vendor:
    """The exchange or vendor that wrote the table. Its name is "" if it is unknown."""
    return recognise_exchange(table) or recognise_vendor(table)


def trade_layout(table: Table, vendor: Vendor, columns: Columns) -> Layout:
    """Give the columns their roles. The user's `columns` overrides the header and the vendor."""
    _name_columns(table, vendor, columns)
    roles = roles_in(list(vendor.columns) if vendor.is_exchange else table.header)
    roles["price"] = _price_columns(table, roles)
    roles["message"] = _message_column(table, vendor)
    clock = _clock(table, vendor, roles)
    if isinstance(columns, Mapping):
        _assign_roles(table, roles, columns)
    _require_one_price(table, roles)
    return Layout(clock=clock, contract=vendor.contract, date=_date_in_name(table), roles=roles)


def _name_columns(table: Table, vendor: Vendor, columns: Columns) -> None:
    """Replace the header by the user's names, or fill an empty header with the vendor's."""
    width = len(table.header)
    names: Sequence[str | None]
    if isinstance(columns, str):
        names = re.split(r"\s*,\s*", columns)
    elif columns is not None and not isinstance(columns, Mapping):
        names = list(columns)
    elif not any(table.header):
        names = vendor.columns[:width]
    else:
        return
    if len(names) > width:
        raise ValueError(
            f"{table.name} has {width} columns, but columns= names {len(names)}. "
            "Give at most one name for each column."
        )
    unnamed = [""] * (width - len(names))
    table.header = [str(name or "") for name in names] + unnamed


def _price_columns(table: Table, roles: Roles) -> list[int]:
    """The columns that may hold the price of a trade."""
    if roles["bid"] and roles["ask"]:
        # MetaTrader's quotes of a currency have a column for the last price, empty or all zeros.
        return [column for column in roles["price"] if "".join(table.samples[column]).strip("0.")]
    if roles["price"]:
        return roles["price"]
    return [column for column, header in enumerate(table.header) if "price" in plain(header)]


def _message_column(table: Table, vendor: Vendor) -> list[int]:
    """The column of LOBSTER's message types. A renamed file is known by its header."""
    headers = [plain(header) for header in table.header]
    is_lobster = vendor.name == "LOBSTER" or {"orderid", "direction"} <= set(headers)
    if is_lobster and "type" in headers:
        return [headers.index("type")]
    return []


def _clock(table: Table, vendor: Vendor, roles: Roles) -> str:
    """How a plain number gives the time of day."""
    if roles["message"]:  # LOBSTER counts seconds since midnight.
        return "s"
    return vendor.clock or header_layout(table).clock or "guess"


def _assign_roles(table: Table, roles: Roles, columns: Mapping[str, str | int | None]) -> None:
    """Give each column the role that the user names, and no other role."""
    for role, name in columns.items():
        if role not in ROLES:
            raise ValueError(
                f"columns= has the key {role!r}, which is not a role. "
                f"The roles are {', '.join(ROLES)}."
            )
        if name is None:
            roles[role] = []
            continue
        chosen = table.position(name)
        for other in roles:
            roles[other] = [column for column in roles[other] if column != chosen]
        roles[role] = [chosen]

    asks_for_quotes = "bid" in columns or "ask" in columns
    if asks_for_quotes and "price" not in columns:
        roles["price"] = []


def _require_one_price(table: Table, roles: Roles) -> None:
    has_quotes = roles["bid"] and roles["ask"]
    if len(roles["price"]) > 1:
        problem = f"several prices: {table.listing(roles['price'])}"
    elif not roles["price"] and not has_quotes:
        problem = f"no price among its columns {table.listing()}"
    else:
        return
    raise ValueError(
        f"{table.name} has {problem}. "
        'Name the one to use, as in columns={"price": "Close"}, or name all the columns in '
        'order, as in columns=["time", "price", "volume"].'
    )


def _date_in_name(table: Table) -> int:
    """The date in the name of the file, or else of its archive or folder, in days since 1970."""
    for name in reversed(path_parts(table)[-2:]):
        found = DATE_IN_NAME.search(name)
        date = read_date(found[0], True) if found else MISSING
        if date != MISSING:
            return date
    return MISSING
