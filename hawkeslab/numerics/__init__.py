"""Compiling, vector maths, banded algebra and the optimiser. Nothing here knows of events."""

from .arrays import Array, Mask, Seed, Whole, delta_method, dot, exp, sum_of_logs, weighted_dot
from .jit import compiled, inlined
from .newton import Bounds, propose
from .optimise import Point, maximise, promised_gain
