"""Describe trading days: the facts that need no fit, and what the figures show of a day."""

from collections.abc import Sequence

import numpy as np

from .. import paper
from ..data.sessions import Session
from ..events import Events
from ..numerics import Array
from ..results.fit import quiet_fit
from ..summaries import provenance
from .records import CURVE_POINTS, EXAMPLE_M, MODELS, Record, row_with_curve

# A burst has at least this many times the day's mean rate. An ordinary opening has 3 to 5 times.
BURST_RATE = 20


def describe(session: Session) -> Record:
    """The facts of a day that need no fit."""
    events = session.events
    true_ratio = float(sum(session.truth.alpha)) if session.truth else None
    times_before_close = events.duration - events.elapsed[::-1]
    return {
        "date": session.date.isoformat(),
        "contract": session.contract,
        "trades": len(session.prices),
        "events": len(events),
        "price_range": round(_price_range(session), 10),
        "true_ratio": true_ratio,
        "opening_burst": _burst_size(events.elapsed, events),
        "closing_burst": _burst_size(times_before_close, events),
    }


def how_made(sessions: Sequence[Session], settings: Record) -> Record:
    """The version, the study's options, and the seed and options with which the days were read."""
    reading: dict[str, Sequence[object]] = {
        "hours": [_hours(day.events) for day in sessions],
        "tick_size": [day.tick_size for day in sessions],
        "coarsen": [day.coarsen for day in sessions],
        "resolution": [day.events.resolution for day in sessions],
    }
    seed = _one_or_by_date([day.events.seed for day in sessions], sessions)
    by_name = {name: _one_or_by_date(values, sessions) for name, values in reading.items()}
    return provenance.record(settings, seed) | {"sessions": provenance.plain(by_name)}


def _one_or_by_date(values: Sequence[object], sessions: Sequence[Session]) -> object:
    """The value that all the days share, or else each day's own."""
    if all(value == values[0] for value in values):
        return values[0]
    return {day.date.isoformat(): value for day, value in zip(sessions, values, strict=True)}


def _hours(events: Events) -> list[str] | None:
    """The opening and the close, as "HH:MM:SS"."""
    if events.origin is None:
        return None
    opening = events.origin.astype("datetime64[s]")
    close = opening + np.timedelta64(round(events.duration), "s")
    return [str(moment).partition("T")[2] for moment in (opening, close)]


def _price_range(session: Session) -> float:
    return float(np.ptp(session.prices))


def _burst_size(distances: Array, events: Events) -> int:
    """The most events next to an edge of the window that come at `BURST_RATE` or faster.

    `distances` are those of all the events from that edge, nearest first.
    """
    counts = np.arange(1, len(events) + 1)
    expected_counts = distances * len(events) / events.duration
    is_burst = counts >= BURST_RATE * expected_counts
    return int(counts[is_burst].max(initial=0))


def pick_examples(sessions: Sequence[Session]) -> list[Session]:
    """Choose the days for Figures 5 and 6.

    These are the paper's four dates, if all are present. Otherwise they are the day with the
    smallest price range and the three days with the largest.

    Parameters
    ----------
    sessions : list of Session
        Trading days, from `read_sessions`, a downloader or `stand_in`.

    Returns
    -------
    list of Session
    """
    by_date = {session.date: session for session in sessions}
    if all(date in by_date for date in paper.FOUR_DAYS.index):
        return [by_date[date] for date in paper.FOUR_DAYS.index]
    ranked = sorted(sessions, key=_price_range)
    calmest = ranked[:1]
    others = ranked[1:]
    return calmest + others[-3:]


def portrait(
    session: Session, max_timescale: float | None = None, *, drawn: Record | None = None
) -> Record:
    """All that Figures 5 and 6 show of a day: price, count, and each model's background.

    Parameters
    ----------
    session : Session
        One trading day.
    max_timescale : float, optional
        The longest 1/β allowed. By default, the length of the window.
    drawn : dict, optional
        The fits that a study has already made of this day.

    Returns
    -------
    dict
        For `plots.market.example_days`.
    """
    events = session.events
    t = np.linspace(*events.window, CURVE_POINTS)
    trades_so_far = np.searchsorted(session.trade_times, t, side="right")
    latest_trade = np.maximum(trades_so_far - 1, 0)

    label = events.label
    if session.exchange:
        label += f", {session.exchange} {session.contract}"

    record: Record = {
        "label": label,
        "origin": str(events.origin),
        "t": t.tolist(),
        "price": session.prices[latest_trade].tolist(),
        "count": np.searchsorted(events.times, t).tolist(),
        "models": drawn or _fit_example_models(events, max_timescale),
        "truth": None,
        "halt": None,
    }
    if session.truth:
        record["truth"] = session.truth.mu(t).tolist()
        if session.truth.halt:
            record["halt"] = list(session.truth.halt)
    return record


def _fit_example_models(events: Events, max_timescale: float | None) -> Record:
    rows = {}
    for name, M in EXAMPLE_M.items():
        fit = quiet_fit(events, MODELS[name], M=M, max_timescale=max_timescale)
        rows[name] = row_with_curve(name, fit)
    return rows


def excerpt(session: Session, trades: int = 200) -> Record:
    """All that Figure 1 shows: a run of trades from the middle of the day, and which are kept.

    Parameters
    ----------
    session : Session
        One trading day.
    trades : int, optional
        How many to show.

    Returns
    -------
    dict
        For `plots.market.filtered_trades`.
    """
    kept_trades = np.flatnonzero(session.kept)
    middle = int(kept_trades[len(kept_trades) // 2])
    first = max(middle - trades // 2, 0)
    shown = slice(first, first + trades)
    return {
        "label": session.events.label,
        "price": session.prices[shown].tolist(),
        "kept": session.kept[shown].tolist(),
    }
