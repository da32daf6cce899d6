"""Event times and the window in which they were observed. Nothing here knows of models."""

from .checks import MAX_EVENTS, kernel_parameters, positive, tails, whole
from .events import Events, Ties
from .times import checked_window
