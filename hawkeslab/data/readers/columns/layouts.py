"""Which column plays which role, such as time, price or volume."""

from dataclasses import dataclass, field

from ..headers import ROLES, plain
from ..spellings import MISSING
from ..table import Table


@dataclass
class Layout:
    """What is known of a table's columns."""

    clock: str = ""  # how numbers give the time of day: "s", "ms", "packed" or "guess"
    contract: str = ""  # from the file's name
    date: int = MISSING  # from the file's name, in days since 1970
    roles: dict[str, list[int]] = field(default_factory=dict)  # the columns that may play each


def roles_in(header: list[str]) -> dict[str, list[int]]:
    """For each role, the positions of the columns whose names suit it."""
    names = [plain(name) for name in header]
    return {
        role: [i for word in words.split() for i, name in enumerate(names) if name == word]
        for role, words in ROLES.items()
    }


def header_layout(table: Table) -> Layout:
    """What the table's header alone suggests."""
    names = {plain(name) for name in table.header}
    is_like_jpx = {"tradedate", "tradeprice"} <= names
    return Layout(clock="packed" if is_like_jpx else "", roles=roles_in(table.header))
