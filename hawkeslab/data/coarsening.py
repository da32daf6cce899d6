"""Suggest a coarser grid of prices, where the ticks are too fine for the paper's filter.

The filter drops only a bounce of one tick. Where ticks are tiny, the bounce is wider than that.
"""

import numpy as np

from ..alerts import warn
from ..numerics import Array
from .sessions import Session
from .tick_filter import MAX_COARSEN, find_movements

PAPERS_SHARE = 0.03  # This share of the paper's trades passes the filter.
MAX_SHARE = 4 * PAPERS_SHARE  # A larger share gets a warning.
MIN_TRADES_A_DAY = 1000  # With fewer trades, the price really does move between most of them.
SAMPLE_DAYS = 6  # The suggestion rests on at most this many days.
GRIDS_TO_TRY = 150


def suggest_coarsening(sessions: list[Session]) -> None:
    """Warn if the filter keeps far more trades than in the paper, and name a better `coarsen`."""
    kept = sum(len(session.events) for session in sessions)
    unchanged = sum(session.dropped["price unchanged"] for session in sessions)
    bounces = sum(session.dropped["bid-ask bounce"] for session in sessions)
    trades = kept + unchanged + bounces
    if kept <= MAX_SHARE * trades or trades <= MIN_TRADES_A_DAY * len(sessions):
        return

    sample = sessions[:: 1 + len(sessions) // SAMPLE_DAYS]
    shares = _shares_kept([np.round(session.prices / session.tick_size) for session in sample])
    best = min(shares, key=lambda coarsen: abs(np.log(shares[coarsen] / PAPERS_SHARE)))
    warn(
        f"The filter keeps {kept / trades:.0%} of the trades, but only {PAPERS_SHARE:.0%} in the "
        f"paper. Ticks this fine let the bid-ask bounce through. Pass coarsen={best} for a coarser "
        f"grid, on which it keeps about {shares[best]:.1%}, or coarsen=1 to keep the present grid."
    )


def _shares_kept(days: list[Array]) -> dict[int, float]:
    """The share of trades kept on ever coarser grids, until it falls to the paper's share.

    `days` holds each day's prices, in ticks.
    """
    trades = sum(len(ticks) for ticks in days)
    # A repeated price is never a movement, so leaving those out only saves time.
    without_repeats = [ticks[np.diff(ticks, prepend=np.nan) != 0] for ticks in days]
    shares = {}
    for coarsen in np.unique(np.geomspace(2, MAX_COARSEN, GRIDS_TO_TRY).round()):
        kept = 0
        for ticks in without_repeats:
            coarse_ticks = (ticks // coarsen).astype(np.int64)
            kept += int(find_movements(coarse_ticks).sum())
        shares[int(coarsen)] = max(kept, 1) / trades
        if kept <= PAPERS_SHARE * trades:
            break
    return shares
