"""Check the options of `read_sessions`, before any file is read or downloaded."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any
from zoneinfo import ZoneInfo

from ....events import positive, whole
from ....numerics import Seed
from ...hours import HOURS, Hours, trading_hours
from ...jitter import root_seed
from ...tick_filter import MAX_COARSEN, OffTick, check_off_tick
from ..where import Where

# The option columns= gives either all names in order, or some roles with their columns.
Columns = str | Sequence[str | None] | Mapping[str, str | int | None] | None


@dataclass(frozen=True)
class Options:
    """The checked options. The docstring of `read_sessions` explains them."""

    hours: Hours | None  # None leaves the hours to each file's vendor.
    hours_as_given: Any
    tick_size: float | None
    seed: int
    resolution: float | None
    columns: Columns
    timezone: str | None
    dayfirst: bool | None
    off_tick: OffTick
    where: Where | None
    coarsen: int | None
    encoding: str | None


def check_options(
    *,
    hours: Any,
    seed: Seed,
    coarsen: int | None,
    tick_size: float | None = None,
    resolution: float | None = None,
    columns: Columns = None,
    timezone: str | None = None,
    dayfirst: bool | None = None,
    off_tick: OffTick = "raise",
    where: Mapping[Any, Any] | None = None,
    encoding: str | None = None,
) -> Options:
    """Return the options in the form that the reader uses, or raise ValueError for a bad one."""
    check_off_tick(off_tick, tick_size)
    if tick_size is not None:
        tick_size = positive("tick_size", tick_size)
    if resolution is not None:
        resolution = positive("resolution", resolution)
    if coarsen is not None:
        coarsen = whole("coarsen", coarsen, 1, MAX_COARSEN)
    if timezone is not None:
        _check_timezone(timezone)
    return Options(
        hours=_chosen_hours(hours),
        hours_as_given=hours,
        tick_size=tick_size,
        seed=root_seed(seed),
        resolution=resolution,
        columns=columns,
        timezone=timezone,
        dayfirst=dayfirst,
        off_tick=off_tick,
        where=None if where is None else Where(where),
        coarsen=coarsen,
        encoding=encoding,
    )


def _chosen_hours(hours: Any) -> Hours | None:
    # The test with `is` tells the default from the same hours typed by the user.
    if hours is None or hours is HOURS:
        return None
    return trading_hours(hours)


def _check_timezone(timezone: str) -> None:
    try:
        ZoneInfo(timezone)
    except (KeyError, ValueError, TypeError, OSError):
        raise ValueError(f'timezone is {timezone!r}. Give a name such as "Asia/Tokyo".') from None
