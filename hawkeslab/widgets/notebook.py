"""`setup`, which the first cell of every lesson calls."""

import sys
import textwrap
import warnings
from collections import Counter
from typing import TextIO

import matplotlib as mpl
import numpy as np
from IPython.core.getipython import get_ipython

from ..alerts import HawkesWarning
from ..model.simulation import simulate
from ..plots.style import STYLE
from ..results.fit import quiet_fit

# How often each warning has come in the running cell, by its class and by what it is about.
_warnings_in_cell: Counter[tuple[str, str]] = Counter()


def setup() -> None:
    """Start a lesson: the course's figure style, short warnings, and three decimals in arrays."""
    mpl.rcParams.update(STYLE)
    np.set_printoptions(precision=3, suppress=True)

    # If numba has to compile, this small fit makes it do so now, and not within the lesson.
    events = simulate(mu=1, alpha=0.5, beta=1, window=(0, 20), seed=0)
    quiet_fit(events, None, M=1)

    warnings.showwarning = _show_warning
    shell = get_ipython()
    if shell:
        shell.events.register("post_run_cell", _report_repeats)  # IPython registers it only once


def _show_warning(
    message: Warning | str,
    category: type[Warning],
    filename: str,
    lineno: int,
    file: TextIO | None = None,
    line: str | None = None,
) -> None:
    """Show our own warnings without a file name, and only once in each cell."""
    if not issubclass(category, HawkesWarning):
        sys.stderr.write(warnings.formatwarning(message, category, filename, lineno))
        return

    if get_ipython():
        # The fits in a loop warn about one model, each with other numbers. These count as repeats.
        about = getattr(message, "model", "") or str(message)
        key = (category.__name__, about)
        _warnings_in_cell[key] += 1
        if _warnings_in_cell[key] > 1:
            return
    print(textwrap.fill(f"{category.__name__}: {message}", width=100), file=sys.stderr)


def _report_repeats(result: object) -> None:
    for (name, about), count in _warnings_in_cell.items():
        if count > 1:
            print(f"{name} came {count} times in all ({about[:60]}).", file=sys.stderr)
    _warnings_in_cell.clear()
