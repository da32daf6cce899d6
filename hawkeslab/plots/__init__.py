"""Figures, all in one style. Each function draws on `ax=` if it is given."""

from .axes import log_scale, time_axis
from .events import rug
from .fits import background, cycle, ks_plot
from .style import COLOURS, DATA, ESTIMATE, OTHER, TRUTH
