"""Figures, all in one style. Each function draws on `ax=` if it is given."""

from .fits import background, fan, ks_plot, overview, rug, tracked
from .style import COLOURS, DATA, ESTIMATE, OTHER, TRUTH, log_scale, time_axis

__all__ = [
    "COLOURS",
    "DATA",
    "ESTIMATE",
    "OTHER",
    "TRUTH",
    "background",
    "fan",
    "ks_plot",
    "log_scale",
    "overview",
    "rug",
    "time_axis",
    "tracked",
]
