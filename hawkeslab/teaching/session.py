"""What the first cell of a lesson, or of its deck, does to the notebook."""

import sys
import textwrap
import warnings
from collections import Counter
from typing import Any

import matplotlib as mpl
import numpy as np
from IPython.core.getipython import get_ipython
from IPython.core.pylabtools import retina_figure
from matplotlib.figure import Figure

from ..events.warning_types import HawkesWarning
from ..model.simulation import simulate
from ..plots.style import STYLE
from ..results.fit import quiet_fit

SLIDE = (10, 5)  # in inches: a figure of this size fills a slide, with labels of about 20 pixels
_in_this_cell: Counter[tuple[str, str]] = Counter()  # warnings, by their kind and their model


def setup() -> None:
    """Start a lesson: the course's figure style, short warnings, and three decimals in arrays."""
    mpl.rcParams.update(STYLE)
    # Let a first compile, and its notice, happen here and not in the middle of an argument.
    quiet_fit(simulate(1, 0.5, 1, (0, 20), seed=0), None, M=1)
    np.set_printoptions(precision=3, suppress=True)
    warnings.showwarning = _show_briefly
    if shell := get_ipython():
        shell.events.register("post_run_cell", _count_repeats)  # which ignores a second request


def fill_the_screen() -> None:
    """Start a deck: sharper figures, and no tall ones, whose labels would shrink on a slide."""
    shell: Any = get_ipython()
    shell.display_formatter.formatters["image/png"].for_type(Figure, _for_a_slide)


def _for_a_slide(figure: Figure) -> Any:
    if figure.get_figheight() > SLIDE[1]:
        figure.set_size_inches(SLIDE)
    return retina_figure(figure, base64=True)  # type: ignore[no-untyped-call]


def _show_briefly(message: Any, category: type[Warning], *place: Any, **more: Any) -> None:
    if not issubclass(category, HawkesWarning):
        sys.stderr.write(warnings.formatwarning(message, category, *place[:2]))
        return
    # A loop of fits would repeat itself. Other warnings are repeats only if every word is.
    kind = category.__name__, getattr(message, "model", "") or str(message)
    _in_this_cell[kind] += bool(get_ipython())
    if _in_this_cell[kind] <= 1:
        print(textwrap.fill(f"{category.__name__}: {message}", 100), file=sys.stderr)


def _count_repeats(result: object) -> None:
    for (name, about), count in _in_this_cell.items():
        if count > 1:
            print(f"{name} came {count} times in all ({about[:60]}).", file=sys.stderr)
    _in_this_cell.clear()
