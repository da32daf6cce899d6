"""Simulation of Hawkes processes. `processes.py` is the place to start reading."""

from .processes import simulate, simulate_streams
from .rates import NewsShock, Rate, UShape

__all__ = ["NewsShock", "Rate", "UShape", "simulate", "simulate_streams"]
