"""What the lessons import: controls, a picture that follows them, and exercises."""

from .controls import choice, new_draw, player, slider, uploaded
from .exercises import Key, check
from .figures import show
from .live import Live
from .notebook import setup
from .slides import fill_the_screen
