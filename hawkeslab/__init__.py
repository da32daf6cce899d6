"""Hawkes processes whose background rate changes with time."""

from .alerts import HawkesWarning
from .events import Events

__version__ = "0.1.0"
__all__ = ["Events", "HawkesWarning"]
