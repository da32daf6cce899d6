"""Give each row the day of its session, and its time on that day."""

import datetime
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from ....alerts import warn
from ....numerics import Array, Mask, Whole
from ...hours import DAY_SECONDS, HOURS, Hours, trading_hours
from ..contracts import named_contracts
from ..spellings import DAY, NANO, direction
from ..stamps import Stamps, read_days
from .dropping import Dropped
from .exchanges import find_nights, is_day_session
from .loading import TradeTable
from .vendors import Vendor

EPOCH = datetime.date(1970, 1, 1)
MAX_BACKWARD_SHARE = 0.2  # Rows count as in order if fewer of their steps go back in time.


@dataclass(frozen=True)
class RowTimes:
    """When each row of a table happened, on the clock that the user asked for."""

    days: Whole  # The day of each row's session, in days since 1970.
    seconds: Array  # The time since that day's midnight. It passes 24 hours in a night session.
    hours: Hours
    clock_shift: float  # How many seconds this clock is ahead of the file's.
    dropped: Dropped = field(default_factory=dict)

    def since_1970(self) -> Array:
        """Each row's time in seconds, for putting rows of different days in order."""
        return self.days * DAY_SECONDS + self.seconds


def read_row_times(trades: TradeTable, hours: Hours | None, timezone: str | None) -> RowTimes:
    """Read the stamps, and assign each row to a session. Without `hours`, use the vendor's."""
    stamps = trades.read_stamps()
    if stamps.kind == "clock":
        warn(
            f"{trades.table.name} gives no date, so it is read as one day, {EPOCH}. Add a date "
            "column, or put the date in the file's name, as in trades_2016-01-04.csv."
        )
    times = _calendar_times(trades, stamps, hours, timezone)
    if trades.vendor.is_exchange:
        times = _drop_exchange_nights(trades.vendor, stamps, times)
    if "executed" in trades.columns:
        times = _move_to_day_of_execution(trades, stamps, times)
    if times.hours.span_midnight:
        times = _join_nights(trades, times)
    return times


def _calendar_times(
    trades: TradeTable, stamps: Stamps, hours: Hours | None, timezone: str | None
) -> RowTimes:
    """Each row's calendar date and time of day."""
    local = stamps.values
    if timezone is not None:
        local = _convert_to_zone(trades, stamps, timezone)
    clock_shift = int(local[0] - stamps.values[0]) / NANO
    if hours is None:
        hours = _default_hours(trades.vendor, clock_shift)
    days, nanoseconds = np.divmod(local, DAY)
    return RowTimes(days, nanoseconds / NANO, hours, clock_shift)


def _default_hours(vendor: Vendor, clock_shift: float) -> Hours:
    if vendor.hours is None:
        return trading_hours(HOURS)
    # A vendor's hours are on the file's clock, so they shift with it.
    opening = (vendor.hours.opening + clock_shift) % DAY_SECONDS
    return Hours(opening, opening + vendor.hours.closing - vendor.hours.opening)


def _convert_to_zone(trades: TradeTable, stamps: Stamps, timezone: str) -> Whole:
    """Nanoseconds since 1970, on the clock of `timezone`."""
    zone = _vendors_zone(trades) if stamps.offsets is None else "UTC"
    naive = pd.DatetimeIndex(stamps.utc.view("datetime64[ns]"))
    zoned = naive.tz_localize(zone, ambiguous=False, nonexistent="shift_forward")
    local = zoned.tz_convert(timezone).tz_localize(None)
    return np.asarray(local).view(np.int64)


def _vendors_zone(trades: TradeTable) -> str:
    """The zone of stamps that do not state their own."""
    if not trades.vendor.name:
        raise ValueError(
            f"The times in {trades.table.name} have no zone to convert from. Leave timezone= out, "
            "and give the hours on the file's own clock."
        )
    if trades.vendor.zone:
        return trades.vendor.zone
    trades.table.warn(
        "the file's clock is taken as UTC. That is right for the broker Oanda, but FXCM uses "
        'UTC-5. To be sure, keep the file in a folder named "oanda" or "fxcm", as Lean does.'
    )
    return "UTC"


def _drop_exchange_nights(exchange: Vendor, stamps: Stamps, times: RowTimes) -> RowTimes:
    """If the hours ask for the day session, count the night before as dropped from that day."""
    opening_at_exchange = (times.hours.opening - times.clock_shift) % DAY_SECONDS
    if not is_day_session(opening_at_exchange):
        return times
    nights = find_nights(exchange, stamps.values)
    # On the user's clock, the session may open a day before or after the exchange's date.
    day_shift = int((opening_at_exchange + times.clock_shift) // DAY_SECONDS)
    days = np.where(nights.is_night, nights.trading_days + day_shift, times.days)
    return replace(times, days=days, dropped={"night session": nights.is_night})


def _move_to_day_of_execution(trades: TradeTable, stamps: Stamps, times: RowTimes) -> RowTimes:
    """JPX dates night and holiday trades by the next business day. Undo that within the hours.

    Rows outside the hours stay where they are, so that they make no empty days.
    """
    executed = read_days(trades.table, (trades.columns["executed"],))
    booked = stamps.values // DAY
    is_within = times.hours.contain(times.seconds) | times.hours.after_midnight(times.seconds)
    days = np.where(is_within, times.days + executed - booked, times.days)
    return replace(times, days=days)


def _join_nights(trades: TradeTable, times: RowTimes) -> RowTimes:
    """Give the rows after midnight to the day of the opening, as seconds past 24:00."""
    after_midnight = times.hours.after_midnight(times.seconds)
    has_opening_date = after_midnight & _keeps_date_of_evening(trades, times)
    if has_opening_date.any():
        trades.table.warn(
            "the time passes midnight, but the date stays the same. The night is read as one "
            "session that opens on that date. If that is wrong, give each row its calendar date.",
            has_opening_date,
        )
    days = np.where(after_midnight & ~has_opening_date, times.days - 1, times.days)
    seconds = np.where(after_midnight, times.seconds + DAY_SECONDS, times.seconds)
    return replace(times, days=days, seconds=seconds)


def _keeps_date_of_evening(trades: TradeTable, times: RowTimes) -> Mask:
    """Which rows, if they are after midnight, still carry the date of the evening before."""
    vendor = trades.vendor.name
    if vendor == "JPX" and "executed" not in trades.columns:
        return np.ones(len(trades), dtype=bool)  # JPX gives a whole night one trading date.
    if vendor not in ("", "JPX") or len(trades) < 2:
        return np.zeros(len(trades), dtype=bool)  # The other vendors give calendar dates.

    # In a file that is in order, such a row follows an evening row of its own date and contract.
    moments = times.since_1970()
    oldest_first = slice(None, None, direction(moments))
    backward_share = np.mean(np.diff(moments[oldest_first]) < 0)
    if backward_share >= MAX_BACKWARD_SHARE:
        return np.zeros(len(trades), dtype=bool)
    contracts = named_contracts(trades.table, trades.layout)
    is_evening = pd.Series(times.seconds[oldest_first] >= times.hours.opening)
    groups = [times.days[oldest_first], contracts.codes[oldest_first]]
    follows_evening = is_evening.groupby(groups).cummax()
    return follows_evening.to_numpy()[oldest_first]
