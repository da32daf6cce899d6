"""`fill_the_screen`, which the first cell of every deck of slides calls."""

from typing import Any

from IPython.core.getipython import get_ipython
from IPython.core.pylabtools import retina_figure
from matplotlib.figure import Figure

# A figure of this size, in inches, fills a slide and has labels of about 20 pixels.
SLIDE_WIDTH = 10
SLIDE_HEIGHT = 5


def fill_the_screen() -> None:
    """Start a deck. Figures become sharper, and a tall one takes the shape of a slide."""
    shell: Any = get_ipython()
    shell.display_formatter.formatters["image/png"].for_type(Figure, _png_for_a_slide)


def _png_for_a_slide(figure: Figure) -> object:
    if figure.get_figheight() > SLIDE_HEIGHT:  # the browser would shrink it, and its labels too
        figure.set_size_inches(SLIDE_WIDTH, SLIDE_HEIGHT)
    return retina_figure(figure, base64=True)  # type: ignore[no-untyped-call]
