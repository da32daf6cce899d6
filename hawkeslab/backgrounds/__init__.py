"""The three models of the background rate, behind one protocol."""

from .linear import Constant, PiecewiseLinear
from .protocol import Background, Curve, Objective
from .spline import BayesianSpline, log_evidence

__all__ = [
    "Background",
    "BayesianSpline",
    "Constant",
    "Curve",
    "Objective",
    "PiecewiseLinear",
    "log_evidence",
]
