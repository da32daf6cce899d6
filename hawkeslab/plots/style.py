"""One look for every figure: data is grey, the truth is dashed black, our estimate is vermilion.

The colours are Okabe and Ito's, which colour-blind readers can tell apart.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import matplotlib as mpl
from cycler import cycler

COLOURS = ["#D55E00", "#0072B2", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"]
DATA: dict[str, Any] = {"color": "#8C8C8C"}
TRUTH: dict[str, Any] = {"color": "black", "linestyle": "--", "linewidth": 1.6, "zorder": 4}
ESTIMATE: dict[str, Any] = {"color": COLOURS[0]}
OTHER: dict[str, Any] = {"color": COLOURS[1]}  # For whatever the estimate is compared with.
MODEL_STYLES: dict[str, dict[str, Any]] = {
    "BCB": ESTIMATE,
    "PL 30min": OTHER | {"linestyle": (0, (5, 1))},
    "PL 2h": {"color": COLOURS[2], "linestyle": "-."},
    "CONST": {"color": COLOURS[3], "linestyle": ":"},
}
TEXT: dict[str, Any] = {"parse_math": False}  # For the user's words, so that $ starts no formula.

STYLE: dict[Any, Any] = {
    "figure.figsize": (9, 3.6),
    "figure.dpi": 90,
    "figure.constrained_layout.use": True,
    "font.size": 12,
    "axes.titlesize": 12,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": cycler(color=COLOURS),
    "lines.linewidth": 2,
    "legend.fontsize": 11,
    "legend.edgecolor": "none",
    "legend.framealpha": 0.85,
}

P = ParamSpec("P")
R = TypeVar("R")


def styled(draw: Callable[P, R]) -> Callable[P, R]:
    """Draw in our style, and leave the user's own settings as they were."""

    @wraps(draw)
    def wrapper(*args: P.args, **kwargs: P.kwargs) -> R:
        # We avoid rc_context, which would also undo what Jupyter sets up for the first figure.
        before = {key: mpl.rcParams[key] for key in STYLE}
        mpl.rcParams.update(STYLE)
        try:
            return draw(*args, **kwargs)
        finally:
            mpl.rcParams.update(before)

    return wrapper
