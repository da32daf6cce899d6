"""Figures of fits, and of the analyses, forecasts and tracks that are made from them."""

from .backgrounds import background
from .cycles import cycle
from .overviews import analysis_figure, overview
from .predictions import fan, tracked
from .residuals import ks_plot, residual_plots

__all__ = [
    "analysis_figure",
    "background",
    "cycle",
    "fan",
    "ks_plot",
    "overview",
    "residual_plots",
    "tracked",
]
