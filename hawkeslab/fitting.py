"""`fit`: from events to a checked result."""

import warnings
from collections.abc import Iterator

import numpy as np

from .arguments import MAX_COMPONENTS, positive, whole
from .backgrounds import Background, BayesianSpline
from .events import Events
from .results import Fit
from .search import Search


def fit(
    events: Events,
    background: Background | None = None,
    *,
    M: int = 2,
    start: Fit | None = None,
    max_timescale: float | None = None,
) -> Fit:
    """Fit a Hawkes process whose kernel has M exponentials. No starting values are needed.

    background: `BayesianSpline()` (the default), `PiecewiseLinear(...)` or `Constant()`.
    start: an earlier fit to climb from, once. It is quick, but finds only the nearest optimum.
    max_timescale: the longest 1/β allowed. By default, the length of the window.

    A doubtful result gives a `HawkesWarning`, and keeps it in `.warnings`.
    """
    result = quiet_fit(events, background, M=M, start=start, max_timescale=max_timescale)
    for doubt in result.warnings:
        warnings.warn(doubt, stacklevel=2)
    return result


def quiet_fit(
    events: Events,
    background: Background | None,
    *,
    M: int,
    start: Fit | None = None,
    max_timescale: float | None = None,
) -> Fit:
    """`fit`, for callers that show or count `.warnings` themselves."""
    if start is None:
        return list(fit_ladder(events, background, M=M, max_timescale=max_timescale))[-1]
    if not isinstance(start, Fit):
        raise ValueError(f"start is a {type(start).__name__}. Give the result of an earlier fit.")
    background, search = _prepare(events, background, M, max_timescale)
    own, mode = search.objective.resume(start._curve)
    log_beta = np.log(start.beta * search.objective.mean_gap)
    summit = search.resume(M, start.alpha, log_beta, own, mode)
    return Fit(background, search, [summit], max_timescale)


def fit_ladder(
    events: Events, background: Background | None, *, M: int, max_timescale: float | None = None
) -> Iterator[Fit]:
    """The fits with 1, 2, ..., M exponentials. The search passes through them all anyway."""
    background, search = _prepare(events, background, M, max_timescale)
    for summits in search.ladder(M):
        yield Fit(background, search, summits, max_timescale)


def _prepare(
    events: Events, background: Background | None, M: int, max_timescale: float | None
) -> tuple[Background, Search]:
    background = BayesianSpline() if background is None else background
    if isinstance(background, type) or not isinstance(background, Background):
        raise ValueError(
            f"background is {background!r}. Give hl.BayesianSpline(), hl.Constant() or "
            "hl.PiecewiseLinear(spacing=...), with the brackets."
        )
    whole("M", M, 1, MAX_COMPONENTS)
    if max_timescale is not None:
        positive("max_timescale", max_timescale)
    return background, Search(background.objective(events), max_timescale)
