"""What the caller said: how the file is written, and which events they want from it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from ...events import MAX_EVENTS, Ties
from ...events.clock import seconds_in
from ...numerics import Seed
from .limits import MAX_ROWS
from .spellings import NANO


class Stated(NamedTuple):
    """How the file is written. What is stated here always wins over a guess."""

    dayfirst: bool | None = None
    encoding: str | None = None
    format: str | None = None
    column: Any = None
    step: int = NANO  # nanoseconds in the user's unit


@dataclass(frozen=True)
class Options:
    """The other arguments of `read_events`."""

    unit: str | None = None
    window: Any = None
    crop: bool = False
    ties: Ties = "raise"
    seed: Seed = 0
    missing: str = "raise"
    counts: Any = None
    marks: Any = None
    where: Mapping[Any, Any] | None = None

    def __post_init__(self) -> None:
        if self.missing not in ("raise", "drop"):
            raise ValueError(f'missing is {self.missing!r}. Choose "raise" or "drop".')
        if self.counts is not None and self.marks is not None:
            raise ValueError("A count has no single mark. Give counts= or marks=, not both.")
        if self.crop and self.window is None:
            raise ValueError("crop=True leaves out what lies outside a window. Give window= too.")

    @property
    def max_rows(self) -> int:
        """With `where`, only some of the rows will be events."""
        return MAX_EVENTS if self.where is None else MAX_ROWS


def step_of(unit: str | None) -> int:
    """The nanoseconds in a unit, which is a second by default."""
    seconds = seconds_in(str(unit or "s"))
    if not seconds:
        raise ValueError(f"unit is {unit!r}. Give ns, us, ms, s, minutes, hours, days or years.")
    return round(NANO * seconds)
