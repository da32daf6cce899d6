"""A synthetic stand-in for the paper's Nikkei 225 mini trades, which are proprietary.

From the paper it takes only descriptive figures: the calendar, the events a day, the share of
trades kept, the busiest contract's share of volume, and the branching ratio. Every shape and time
scale is our own choice, not tuned to the paper's tables. Results on it say nothing of the Nikkei.

`calendar` has the days, `truth` draws the model of each day, `trades` simulates its trades, `days`
makes sessions of them, and `jpx` writes them to files.
"""

from .calendar import DATES
from .days import stand_in
from .jpx import write_jpx
from .truth import ALPHA, Truth

__all__ = ["ALPHA", "DATES", "Truth", "stand_in", "write_jpx"]
