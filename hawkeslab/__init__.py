"""Hawkes processes whose background rate changes with time (Omi, Hirata and Aihara, 2017).

import hawkeslab as hl

events = hl.simulate(hl.UShape(), alpha=0.5, beta=1, window=(0, 22200), seed=1)
print(hl.analyse(events))
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from . import public_paths
from .events import Events
from .events.warning_types import HawkesWarning
from .inference.tracking import Tracker
from .model.backgrounds.linear import Constant, PiecewiseLinear
from .model.backgrounds.spline.background import BayesianSpline
from .model.backgrounds.walk.background import JumpWalk
from .model.given_values import intensity, log_evidence, log_likelihood
from .model.kernels.power_law import PowerLaw
from .model.simulation import NewsShock, UShape, simulate, simulate_streams
from .results.fit import Fit, fit
from .results.predictions import track

if TYPE_CHECKING:
    from .data.downloads import fetch_binance, fetch_earthquakes, fetch_sgx, fetch_taifex
    from .data.readers import read_events, read_sessions
    from .data.sessions import Session
    from .data.stand_in import stand_in
    from .data.tick_filter import market_movements
    from .results.analysis import Analysis, analyse, analyze
    from .results.streams import Streams, fit_streams
    from .studies.running import study
    from .studies.tables import Study
    from .teaching.explorer import explore

__version__ = "0.1.0"

# These load on first use, so that a plain fit does not wait for pandas or matplotlib.
_LAZY = {
    "fetch_binance": "data.downloads",
    "fetch_earthquakes": "data.downloads",
    "fetch_sgx": "data.downloads",
    "fetch_taifex": "data.downloads",
    "read_events": "data.readers",
    "read_sessions": "data.readers",
    "Session": "data.sessions",
    "stand_in": "data.stand_in",
    "market_movements": "data.tick_filter",
    "analyse": "results.analysis",
    "analyze": "results.analysis",
    "Analysis": "results.analysis",
    "fit_streams": "results.streams",
    "Streams": "results.streams",
    "study": "studies.running",
    "Study": "studies.tables",
    "explore": "teaching.explorer",
}

__all__ = [
    "Analysis",
    "BayesianSpline",
    "Constant",
    "Events",
    "Fit",
    "HawkesWarning",
    "JumpWalk",
    "NewsShock",
    "PiecewiseLinear",
    "PowerLaw",
    "Session",
    "Streams",
    "Study",
    "Tracker",
    "UShape",
    "analyse",
    "analyze",
    "explore",
    "fetch_binance",
    "fetch_earthquakes",
    "fetch_sgx",
    "fetch_taifex",
    "fit",
    "fit_streams",
    "intensity",
    "log_evidence",
    "log_likelihood",
    "market_movements",
    "read_events",
    "read_sessions",
    "simulate",
    "simulate_streams",
    "stand_in",
    "study",
    "track",
]


def __getattr__(name: str) -> Any:
    if name in ("plots", "studies") or f"hawkeslab.{name}" in public_paths.HOMES:
        return import_module(f"hawkeslab.{name}")
    if name not in _LAZY:
        raise AttributeError(f"module 'hawkeslab' has no attribute {name!r}")
    return getattr(import_module(f".{_LAZY[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__
