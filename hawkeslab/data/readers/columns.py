"""Say which column plays which role: by header, file name, cells or the user's word."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd

from .exchanges import EXCHANGES
from .patterns import HHMM, ROLES, SHORT, ZONE, plain
from .spellings import MISSING, look_of_text, read_date, split_stamp
from .table import Table

# These vendors' files have no header. Their names tell what they are.
LEAN = re.compile(r"\d{8}_(.+?)_(?:tick_(trade|quote)_?(.*?)|(trade|quote)_tick)\.csv", re.I)
LOBSTER = re.compile(r"([^_]+)_\d{4}-\d\d-\d\d_(\d+)_(\d+)_message_\d+", re.I)
BINANCE = re.compile(r"(\w+)-(trades|aggtrades)-\d{4}-\d\d", re.I)
HISTDATA = re.compile(r"DAT_ASCII_([A-Z]+)_T_", re.I)
JPX = {"indextype", "securitycode", "executiondate", "makedate", "contractmonth"}  # its own headers
DATE = re.compile(r"(?<!\d)(?:19|20)\d\d([-_.]?)\d\d\1\d\d(?!\d)")
NEW_YORK, WINTER_NEW_YORK = "America/New_York", "Etc/GMT+5"  # the second is UTC−5 all year


@dataclass
class Layout:
    """What is known of a table's columns, and of its vendor if it has one."""

    vendor: str = ""
    names: str = ""  # the vendor's columns, with "-" for those that are not needed
    clock: str = ""  # how numbers give the time of day: "s", "ms", "packed", or "guess"
    zone: str = ""  # of the vendor's clock
    hours: Any = None  # the opening and the close, in seconds since midnight
    product: str = "19"  # to read if the user chose none. By default JPX's Nikkei 225 mini
    contract: str = ""
    scale: int = 1  # prices are written as this many times their value
    date: int = MISSING  # from the file's name
    roles: dict[str, list[int]] = field(default_factory=dict)  # the columns that may play each


def roles_in(header: list[str]) -> dict[str, list[int]]:
    """The positions of the columns that may play each role, going by their names."""
    names = list(enumerate(map(plain, header)))
    return {r: [i for word in ROLES[r].split() for i, name in names if name == word] for r in ROLES}


def header_layout(table: Table) -> Layout:
    """What the table's header alone suggests."""
    jpx = {"tradedate", "tradeprice"} <= set(map(plain, table.header))
    return Layout(clock="packed" if jpx else "", roles=roles_in(table.header))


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


SIZES = re.compile(
    r"(.*[\W_])?mag(nitud.*|[\W_].*)?|(m[lwbsd]?|size|severity)( *\(.*)?", re.IGNORECASE
)
SERIALS = range(25569, 73051)  # a spreadsheet's numbers for the days of 1970 to 2099
NUMBER = re.compile(r"[-+−']?(\d[\d\s']*)?(([.,]\d{3})*[.,]\d*)?(?<=[\d.])([eE][-+]?\d+)?")
PACKED_STAMP = re.compile(r"(19|20)\d\d[01]\d[0-3]\d ?[0-2]\d[0-5]\d([0-5]\d(\.\d+|\d{3})?)?")
# What may follow a time of day in a cell of its own.
SUFFIX = re.compile(rf"[AaPp]\.?[Mm]\.?|{ZONE}|[-+][01]\d:?(00|30|45)")


class Recipe(NamedTuple):
    """The columns that make one time stamp."""

    date: tuple[int, ...] = ()  # one column, or year, month and day
    time: tuple[int, ...] = ()  # one column and any AM or zone, or hour, minute and second


def find_recipes(table: Table, layout: Layout) -> list[Recipe]:
    """Every way in which the table seems to give the time."""
    roles, header = layout.roles, table.header
    looks = [look_of(table, column, column in roles["date"]) for column in range(len(header))]

    def looking(*kinds: str) -> list[int]:
        return [column for column, look in enumerate(looks) if look in kinds]

    parts = stamp_parts(table, layout)
    split = tuple(parts[part] for part in ("year", "month", "day") if part in parts)
    clock = tuple(parts[part] for part in ("hour", "minute", "second") if part in parts)
    clock = clock[: 0 if "hour" not in parts else 3 if "minute" in parts else 1]
    if packed := [i for i, name in enumerate(header) if plain(name) in HHMM and not clock]:
        clock = (packed[0], *roles["second"][:1])
    # Headers that name a time come first; then what the cells look like; then any number.
    pool = [i for i in roles["date"] + roles["time"] if i not in clock[1:]]
    if all(looks[i] == "date" for i in pool):
        pool += looking("clock", "full")
    if not pool and not any(header) and (unnamed := _unnamed_parts(table)):
        return [unnamed]
    if not pool and len(split) < 3:
        pool = [i for i, name in enumerate(header) if re.search("time|date", plain(name))]
        pool = pool or looking("date") or ([] if len(clock) > 1 else looking("number"))
        # A column without a name, beside named ones, holds row numbers.
        pool = [i for i in pool if header[i] or not any(header)]
        pool = [i for i in pool if not SIZES.fullmatch(header[i])] or pool
        pool = [] if all(re.search("(?i)(^|_)(id|idx|index)$", header[i]) for i in pool) else pool

    dates: list[tuple[int, ...]] = [(i,) for i in pool if looks[i] == "date"]
    dates += [split] if len(split) == 3 else []
    if any(looks[i] == "clock" for i in pool):
        # A spreadsheet may write a date as a datetime at midnight.
        dates += [(i,) for i in roles["date"] if looks[i] == "full"]
        dates = dates or [(i,) for i in looking("date")]
    times = [with_suffixes(table, i) for i in pool if (i,) not in dates]
    times += [clock] if not times and len(clock) > (0 if dates else 1) else []
    recipes = []
    for time in times:
        alone = looks[time[0]] == "full" or not dates
        recipes += [Recipe((), time)] if alone else [Recipe(date, time) for date in dates]
    if len(split) == 3 and len(clock) > 1 and all(not recipe.date for recipe in recipes):
        recipes.append(Recipe(split, clock))  # the parts may be finer than a whole stamp
    return recipes or [Recipe(date) for date in dates]


def with_suffixes(table: Table, column: int) -> tuple[int, ...]:
    """A column, and those after it that finish its times with AM, PM or a zone."""
    first, after = "".join(table.samples[column][:1]), table.samples[column + 1 : column + 3]
    unfinished = ":" in first and split_stamp(first)[2] == MISSING
    fits = [bool(unfinished and cells and all(map(SUFFIX.fullmatch, cells))) for cells in after]
    return tuple(range(column, column + 1 + [*fits, False].index(False)))


def stamp_parts(table: Table, layout: Layout) -> dict[str, int]:
    """The columns whose headers name a year, a month, a day, an hour, a minute or a second."""
    names, roles = [plain(name) for name in table.header], layout.roles
    parts = {part: roles[part][0] for part in SHORT if roles[part]}
    for part in ("year", "day", "hour", "minute", "month", "second"):
        found = [i for i, name in enumerate(names) if name in SHORT[part]]
        found = [i for i in found if i not in parts.values() and table.samples[i]]
        if part in ("minute", "second"):  # "MM" beside an hour is a minute, and else a month
            larger = parts.get("hour" if part == "minute" else "minute", -9)
            found = [i for i in (larger + 1, larger - 1) if i in found]
        elif part == "hour":
            minutes = [i for i, name in enumerate(names) if name in SHORT["minute"]]
            found = [i for i in found if names[i] == "hh" or i + 1 in minutes + roles["minute"]]
        if found:
            parts.setdefault(part, found[0])
    if not {"year", "month", "day"} <= parts.keys():  # a lone "y" or "m" is something else
        parts = {k: i for k, i in parts.items() if len(names[i]) > 1 or roles[k] or "hour" in parts}
    return parts


def within(table: Table, column: int, low: float, high: float, whole: bool = True) -> bool:
    """Whether a column's first cells are all (whole) numbers from low to high."""
    cells = table.samples[column] if column < len(table.samples) else []
    values = pd.to_numeric(pd.Series(cells, dtype=object), errors="coerce")
    return bool(cells and values.between(low, high).all() and not (whole and (values % 1).any()))


def _unnamed_parts(table: Table) -> Recipe | None:
    """Year, month and day side by side with no header, and the time of day that follows them."""
    for i in range(min(len(table.header) - 2, 20)):
        year = len(table.samples[i]) >= 5 and within(table, i, 1678, 2261, whole=False)
        if year and within(table, i + 1, 1, 12) and within(table, i + 2, 1, 31):
            time: tuple[int, ...] = ()
            for j in (i + 3, i + 5):  # ZMAP puts magnitude and depth in between
                if not time and within(table, j, 0, 24) and within(table, j + 1, 0, 60):
                    time = (j, j + 1, j + 2)[: 2 + within(table, j + 2, 0, 61, whole=False)]
            columns = [i, i + 1, i + 2, *time]
            parts = ", ".join(list(SHORT)[: len(columns)])
            table.warn(f"columns {columns} are read as {parts}. To be sure, pass column={columns}.")
            return Recipe((i, i + 1, i + 2), time)
    return None


def look_of(table: Table, column: int, named_date: bool = False) -> str:
    """What most of a column's first cells are: "full", "date", "clock", "number" or ""."""

    def look(cell: str) -> str:
        if len(cell) > 100 or not NUMBER.fullmatch(cell) or PACKED_STAMP.fullmatch(cell):
            return look_of_text(cell)
        number = pd.to_numeric(re.sub(r"[.,\s'](?=\d{3}\b)", "", cell), errors="coerce")
        is_date = (SERIALS[0] <= number <= SERIALS[-1]) or 1678e4 < number < 2262e4
        return "date" if named_date and is_date and number % 1 == 0 else "number"

    looks = Counter(map(look, table.samples[column][:25]))
    if looks["full"]:  # spreadsheets leave out the time at midnight
        looks["full"] += looks.pop("date", 0)
    return max(+looks, key=lambda name: (looks[name], name), default="")
