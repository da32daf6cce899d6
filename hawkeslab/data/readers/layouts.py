"""Which column plays which role."""

from dataclasses import dataclass, field
from typing import Any

from .patterns import ROLES, plain
from .spellings import MISSING
from .table import Table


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
