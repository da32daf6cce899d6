"""Hawkes processes whose background rate changes with time (Omi, Hirata and Aihara, 2017).

import hawkeslab as hl

events = hl.simulate(hl.UShape(), alpha=0.5, beta=1, window=(0, 22200), seed=1)
print(hl.fit(events, M=1))
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .alerts import HawkesWarning
from .backgrounds import BayesianSpline, Constant, PiecewiseLinear, log_evidence
from .events import Events
from .fitting import fit
from .results import Fit
from .simulation import NewsShock, UShape, simulate

if TYPE_CHECKING:
    from .downloads import fetch_binance, fetch_earthquakes
    from .explorer import explore
    from .market import stand_in
    from .readers import read_events, read_sessions
    from .studies import Study, study
    from .ticks import Session, market_movements
    from .tracking import Tracker, track

__version__ = "0.1.0"

# These load on first use, so that a plain fit does not wait for pandas or matplotlib.
_LAZY = {
    "fetch_binance": "downloads",
    "fetch_earthquakes": "downloads",
    "stand_in": "market",
    "read_events": "readers",
    "read_sessions": "readers",
    "Study": "studies",
    "study": "studies",
    "Session": "ticks",
    "market_movements": "ticks",
    "Tracker": "tracking",
    "track": "tracking",
    "explore": "explorer",
}

__all__ = [
    "BayesianSpline",
    "Constant",
    "Events",
    "Fit",
    "HawkesWarning",
    "NewsShock",
    "PiecewiseLinear",
    "Session",
    "Study",
    "Tracker",
    "UShape",
    "explore",
    "fetch_binance",
    "fetch_earthquakes",
    "fit",
    "log_evidence",
    "market_movements",
    "read_events",
    "read_sessions",
    "simulate",
    "stand_in",
    "study",
    "track",
]


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'hawkeslab' has no attribute {name!r}")
    return getattr(import_module(f".{_LAZY[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__
