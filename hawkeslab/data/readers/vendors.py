"""The layouts of vendors' files of trades and quotes."""

import re
from collections.abc import Mapping
from typing import Any

from .exchanges import EXCHANGES
from .layouts import Layout, header_layout, roles_in
from .patterns import ROLES, plain
from .spellings import MISSING, read_date
from .table import Table

# These vendors' files have no header. Their names tell what they are.
LEAN = re.compile(r"\d{8}_(.+?)_(?:tick_(trade|quote)_?(.*?)|(trade|quote)_tick)\.csv", re.I)
LOBSTER = re.compile(r"([^_]+)_\d{4}-\d\d-\d\d_(\d+)_(\d+)_message_\d+", re.I)
BINANCE = re.compile(r"(\w+)-(trades|aggtrades)-\d{4}-\d\d", re.I)
HISTDATA = re.compile(r"DAT_ASCII_([A-Z]+)_T_", re.I)
JPX = {"indextype", "securitycode", "executiondate", "makedate", "contractmonth"}  # its own headers
DATE = re.compile(r"(?<!\d)(?:19|20)\d\d([-_.]?)\d\d\1\d\d(?!\d)")
NEW_YORK, WINTER_NEW_YORK = "America/New_York", "Etc/GMT+5"  # the second is UTC−5 all year


def vendor_layout(table: Table) -> Layout:
    """What is known of the table's vendor, if it has one. No roles are given out yet."""
    name, width = re.split(r"[/\\]", table.name)[-1], len(table.header)
    first = ["".join(cells[:1]) for cells in table.samples]
    for vendor, exchange in EXCHANGES.items():
        if names := exchange.columns(table):
            return Layout(vendor, names, "packed", exchange.zone, exchange.hours, exchange.product)
    if lean := LEAN.search(name):
        return _lean(table, lean)
    if lobster := LOBSTER.search(name):
        opening, closing = int(lobster[2]) // 1000, (int(lobster[3]) + 999) // 1000
        hours = (opening, closing) if opening < closing <= 86400 else None
        names = "time type - volume price"
        return Layout("LOBSTER", names, "s", NEW_YORK, hours, contract=lobster[1], scale=10000)
    if binance := BINANCE.search(name):
        names = f"order price volume {'-' if binance[2].lower() == 'trades' else '- -'} time"
        # An archive may garble the name of a member that is not in Latin letters.
        outer = BINANCE.findall(table.name.removesuffix(name)) if not name.isascii() else []
        return Layout("Binance", names, contract=outer[-1][0] if outer else binance[1])
    if width > 5 and not any(table.header) and first[-1].lower() in ("true", "false"):
        # A renamed Binance file: its time is the last column before the true and false ones.
        time = width - 1 - sum(cell.lower() in ("true", "false") for cell in first)
        if time in (4, 5) and re.fullmatch(r"\d{13,16}", first[time]):
            return Layout("Binance", f"order price volume {'- ' * (time - 3)}time")
    row = ";".join(filter(None, first))
    if re.fullmatch(r"\d{8} \d{9}(;[^;]+){2};0[.,]?0*", row) and not any(table.header):
        pair = "".join(HISTDATA.findall(name))
        return Layout("HistData", "time bid ask", zone=WINTER_NEW_YORK, contract=pair)
    if header_layout(table).clock and not JPX.isdisjoint(map(plain, table.header)):
        return Layout("JPX", clock="packed", zone="Asia/Tokyo")
    return Layout()


def _lean(table: Table, name: re.Match[str]) -> Layout:
    trades = (name[2] or name[4]).lower() == "trade"
    width = max((i + 1 for i, cells in enumerate(table.samples) if cells), default=0)
    names = "time price volume" if trades else "time bid ask" if width < 5 else "time bid - ask -"
    spare = width - len(names.split())
    if spare > 0 and set(table.samples[width - 1]) <= {"0", "1", "0.0", "1.0"}:
        names += " -" * (spare - 1) + " suspicious"
    # Shares and their options are priced in whole units of 1/10,000, on New York's clock. Options
    # on futures have names of the same form, but plain prices.
    option = re.search("(call|put)_", name[3] or "", re.I) and "futureoption" not in table.name
    whole = all(cell.isdecimal() for cells in table.samples[1:2] for cell in cells)
    american = bool(name[4] or option and whole)
    zone = NEW_YORK if american else "UTC"
    if not trades and width < 5:  # currencies are on their broker's clock, which the folder names
        broker = re.search("fxcm|oanda", table.name.lower())
        zone = "" if not broker else WINTER_NEW_YORK if broker[0] == "fxcm" else "UTC"
    scale = 10000 if american else 1
    return Layout("Lean", names, "ms", zone, contract=name[3] or name[1], scale=scale)


def trade_layout(table: Table, columns: Any) -> Layout:
    """The roles of a table of trades or quotes. `columns` is the user's, and has the last word."""
    layout, width = vendor_layout(table), len(table.header)
    if columns is not None and not isinstance(columns, Mapping):
        given = re.split(r"\s*,\s*", columns) if isinstance(columns, str) else list(columns)
        if len(given) > width:
            raise ValueError(f"{table.name} has {width} columns, but columns= names {len(given)}.")
        table.header = [str(word or "") for word in given] + [""] * (width - len(given))
    elif not any(table.header):
        table.header = [word.strip("-") for word in (layout.names.split() + [""] * width)[:width]]

    english = layout.names.split() if layout.vendor in EXCHANGES else table.header
    layout.roles = roles = roles_in(english)
    layout.clock = layout.clock or header_layout(table).clock or "guess"
    words = [plain(word) for word in table.header]
    if "type" in words and (layout.vendor == "LOBSTER" or {"orderid", "direction"} <= set(words)):
        roles["message"], layout.clock = [words.index("type")], "s"
    if roles["bid"] and roles["ask"]:  # MetaTrader leaves the last price of a currency empty
        roles["price"] = [i for i in roles["price"] if "".join(table.samples[i]).strip("0.")]
    elif not roles["price"]:
        roles["price"] = [i for i, word in enumerate(words) if "price" in word]
    for role, column in columns.items() if isinstance(columns, Mapping) else ():
        if role not in ROLES:
            raise ValueError(f"columns= has the key {role!r}. Give roles: {', '.join(ROLES)}.")
        chosen = [] if column is None else [table.position(column)]
        roles |= {other: [i for i in roles[other] if i not in chosen] for other in roles}
        roles[role] = chosen
        if role in ("bid", "ask") and "price" not in columns:
            roles["price"] = []
    if len(roles["price"]) > 1 or not (roles["price"] or roles["bid"] and roles["ask"]):
        problem = "several prices:" if roles["price"] else "no price among its columns"
        raise ValueError(
            f"{table.name} has {problem} {table.listing(roles['price'] or None)}. "
            'Name the one to use, as in columns={"price": "Close"}, or name all the columns in '
            'order, as in columns=["time", "price", "volume"].'
        )
    # A member of an archive may take its date from the archive's name.
    for part in reversed(re.split(r"[/\\]", table.name)[-2:]):
        if layout.date == MISSING and (date := DATE.search(part)):
            layout.date = read_date(date[0], True)
    return layout
