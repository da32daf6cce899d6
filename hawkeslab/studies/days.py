"""What a study keeps of one day. It is all plain lists and numbers, so that it saves as JSON."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np

from .. import paper
from ..data.sessions import Session
from ..events import Events
from ..inference.diagnostics import diagnostics
from ..inference.fitting import nested_fits, objective_of
from ..model.backgrounds import Background
from ..model.backgrounds.linear import Constant, PiecewiseLinear
from ..model.backgrounds.spline import BayesianSpline
from ..numerics import Array
from ..results.fit import Fit, quiet_fit

Record: TypeAlias = dict[str, Any]

MODELS: dict[str, Background] = {
    "CONST": Constant(),
    "PL 2h": PiecewiseLinear(spacing=7200),
    "PL 30min": PiecewiseLinear(spacing=1800),
    "BCB": BayesianSpline(),
}
LARGEST_M = 4
POINTS = 1111  # on the curves of an example day
DIGITS = {"score": 11, "log_likelihood": 9}  # significant digits kept; 6 for everything else
BURST_RATE = 20  # times the day's mean rate of events. An ordinary opening is 3 to 5 times it
EXAMPLE_FITS = {"PL 2h": 3, "PL 30min": 2, "BCB": 2}  # the M at which the paper draws each model


def fit_day(events: Events, other_k: Sequence[int], max_timescale: float | None) -> Record:
    """Fit every model with every M. A failure comes back as {"error": why}."""
    models = MODELS | {f"BCB k={k}": BayesianSpline(k=k) for k in other_k}
    rows, minutes, drawn = [], [], {}
    try:
        for name, model in models.items():
            for fit in map(Fit, nested_fits(objective_of(events, model, max_timescale), LARGEST_M)):
                rows.append(_row(name, fit))
                if EXAMPLE_FITS.get(name) == fit.M:
                    drawn[name] = _drawn(name, fit)
                if (name, fit.M) == ("BCB", 2):
                    minutes = _rounded(_by_minute(fit))
    except (ValueError, ArithmeticError) as error:
        return {"error": str(error)}
    return {"fits": rows, "background": minutes, "drawn": drawn}


def _row(name: str, fit: Fit) -> Record:
    names = ["M", "m", "score", "branching_ratio", "log_likelihood", "V", "mu_c", "converged"]
    tests = diagnostics(fit.estimate)
    row = {
        "model": name,
        **{name: getattr(fit, name) for name in names},
        "ks_pvalue": tests["gaps"].pvalue,
        "alpha": fit.alpha.tolist(),
        "beta": fit.beta.tolist(),
        "warnings": " ".join(sorted({type(doubt).__name__ for doubt in fit.warnings})),
        "times_pvalue": tests["times"].pvalue,
        "independence_pvalue": tests["independence"].pvalue,
    }
    return {key: _rounded(value, DIGITS.get(key, 6)) for key, value in row.items()}


def _rounded(value: Any, digits: int = 6) -> Any:
    """Drop the digits that vary between processes. Sums in a fixed order cost over 20%."""
    if isinstance(value, list):
        return [_rounded(entry, digits) for entry in value]
    return float(f"{value:.{digits}g}") if isinstance(value, float) else value


def _drawn(name: str, fit: Fit) -> Record:
    t = np.linspace(*fit.events.window, POINTS)
    return _row(name, fit) | {"background": fit.background(t).tolist()}


def _by_minute(fit: Fit) -> list[float]:
    minutes = int(fit.events.duration // 60)
    rates = fit.background(fit.events.window[0] + np.arange(2.5, 60 * minutes, 5))
    return list(rates.reshape(minutes, 12).mean(axis=1).tolist())


def describe(session: Session) -> Record:
    """The facts of a day that need no fit."""
    prices, events = session.prices, session.events
    return {
        "date": session.date.isoformat(),
        "contract": session.contract,
        "trades": len(prices),
        "events": len(events),
        "price_range": round(float(np.ptp(prices)), 10),
        "true_ratio": float(sum(session.truth.alpha)) if session.truth else None,
        "opening_burst": _burst_size(events.elapsed, events),
        "closing_burst": _burst_size(events.duration - events.elapsed[::-1], events),
    }


def _burst_size(distances: Array, events: Events) -> int:
    """The most events next to an edge of the window that come at `BURST_RATE` or faster.

    `distances` are those of all the events from that edge, nearest first.
    """
    counts = np.arange(1, len(events) + 1)
    expected = distances * len(events) / events.duration
    return int(counts[counts >= BURST_RATE * expected].max(initial=0))


def pick_examples(sessions: Sequence[Session]) -> list[Session]:
    """The paper's four dates if all are here. Otherwise the calmest day, then the three wildest.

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
    ranked = sorted(sessions, key=lambda session: np.ptp(session.prices))
    return ranked[:1] + ranked[1:][-3:]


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
    t = np.linspace(*events.window, POINTS)
    latest = np.maximum(np.searchsorted(session.trade_times, t, side="right") - 1, 0)
    models = drawn or {
        name: _drawn(name, quiet_fit(events, MODELS[name], M=M, max_timescale=max_timescale))
        for name, M in EXAMPLE_FITS.items()
    }
    market = f", {session.exchange} {session.contract}" if session.exchange else ""
    return {
        "label": events.label + market,
        "origin": str(events.origin),
        "t": t.tolist(),
        "price": session.prices[latest].tolist(),
        "count": np.searchsorted(events.times, t).tolist(),
        "models": models,
        "truth": session.truth.mu(t).tolist() if session.truth else None,
        "halt": list(session.truth.halt) if session.truth and session.truth.halt else None,
    }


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
    kept = session.kept
    first = max(int(np.flatnonzero(kept)[kept.sum() // 2]) - trades // 2, 0)
    part = slice(first, first + trades)
    return {
        "label": session.events.label,
        "price": session.prices[part].tolist(),
        "kept": kept[part].tolist(),
    }


def fit_numbered_day(
    i: int, events: Events, other_k: list[int], longest: float | None
) -> tuple[int, Record]:
    """A worker's task. Days finish in any order, so each keeps its number."""
    return i, fit_day(events, other_k, longest)
