"""The picture of who excites whom."""

import textwrap
from typing import Any, cast

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, ScaledTranslation

from .style import DATA, ESTIMATE, TEXT, styled

SHADES = LinearSegmentedColormap.from_list("links", ["#F6F6F6", "#EE9A5B"])  # black reads on all
# Up to four streams have room for figures and loops. More stand in a ring.
PLACES = {
    1: [0j],
    2: [-1 + 0j, 1 + 0j],
    3: [0.6j, -1 - 0.6j, 1 - 0.6j],
    4: [-1 + 0.65j, 1 + 0.65j, 1 - 0.65j, -1 - 0.65j],
}
SIZES = {1: (7, 2.4), 2: (9, 3.2), 3: (9.5, 4.2), 4: (10, 4.8)}  # inches
CENTRED: dict[str, Any] = {"ha": "center", "va": "center"}


@styled
def streams_figure(
    matrix: pd.DataFrame, low: pd.DataFrame, high: pd.DataFrame, radius: float, label: str, ax: Any
) -> Figure:
    """Arrows from cause to effect, beside the matrix with its intervals."""
    names = [_fitted(str(name)) for name in matrix.index]
    if len(set(names)) < len(names):
        names = [_fitted(f"#{k} {name}") for k, name in enumerate(matrix.index, 1)]
    if ax is None:
        width, height = SIZES.get(len(names), (11, 5.4))
        ax = plt.subplots(1, 2, figsize=(width + 1.5 * _are_long(names), height))[1]
    if np.size(ax) > 2:
        raise ValueError("ax must be two axes, or one for the arrows alone.")
    arrows, *rest = np.ravel(ax)
    _arrows(arrows, matrix.to_numpy(), names)
    heading = f"{textwrap.fill(label, 40, max_lines=2, placeholder='…')}\n" if label else ""
    arrows.set_title(f"{heading}Spectral radius {radius:.2f}", **TEXT)
    for table in rest:
        _table(table, matrix.to_numpy(), low.to_numpy(), high.to_numpy(), names)
    return cast(Figure, arrows.figure)


def _fitted(name: str, width: int = 11) -> str:
    """At most two short lines. A long name keeps its end, where like names tend to differ."""
    lines, name = textwrap.wrap(name, width), " ".join(name.split())
    if len(lines) > 2:
        lines = [f"{name[: width - 1]}…", name[-width:].strip()]
    return "\n".join(lines) or " "


def _are_long(names: list[str]) -> bool:
    return max(map(len, names)) > 6


def _number(value: float) -> str:
    """Only an absent link reads as 0."""
    return f"{value:.{2 if value < 10 else 0}f}" if value >= 0.005 else f"{value:.1g}"


def _shades(matrix: Any) -> Any:
    return SHADES(np.minimum(matrix / np.clip(matrix.max(), 0.5, 1), 1.0))


def _arrows(ax: Axes, matrix: Any, names: list[str]) -> None:
    """Self-excitation is a loop if there is room, and otherwise the shade of the stream's box."""
    roomy, turns = len(names) in PLACES, np.arange(len(names)) / len(names)
    places = np.array(PLACES[len(names)]) if roomy else 1j * np.exp(-2j * np.pi * turns)
    nodes, size = [], 12 if len(names) < 4 else 10 if roomy else 9
    for k, (z, name) in enumerate(zip(places, names, strict=True)):
        face = "white" if roomy else _shades(matrix)[k, k]
        box = {"boxstyle": "round,pad=0.4", "facecolor": face, "edgecolor": DATA["color"]}
        # Drawn before the arrows, because a box learns its size only as it is drawn.
        nodes += [ax.text(z.real, z.imag, name, bbox=box, zorder=1, size=size, **CENTRED, **TEXT)]
    for target, source in zip(*np.nonzero(matrix), strict=True):
        value, start, end = matrix[target, source], places[source], places[target]
        if source == target:
            if roomy:
                _loop(ax, nodes[source], value)
            continue
        bend = 0.3 if len(names) == 2 else 0.14
        arrow = FancyArrowPatch(
            (start.real, start.imag),
            (end.real, end.imag),
            connectionstyle=f"arc3,rad={bend}",
            patchA=nodes[source].get_bbox_patch(),
            patchB=nodes[target].get_bbox_patch(),
            **_pen(value),
        )
        ax.add_artist(arrow)
        if roomy:
            # Off centre, so as to miss the figure on the arrow back, and where diagonals cross.
            s = 0.5 if start.imag == end.imag else 0.36 if abs(source - target) == 2 else 0.4
            z = start + (end - start) * (s - 2j * bend * s * (1 - s))
            plain = {"boxstyle": "round,pad=0.15", "facecolor": "white", "edgecolor": "none"}
            ax.text(z.real, z.imag, _number(value), bbox=plain, fontsize=11, **CENTRED)
    if not roomy:
        note = "A darker box excites itself more."
        ax.text(0.5, 0, note, transform=ax.transAxes, ha="center", va="top", fontsize=10)
    below, above = (0.45, 0.7) if len(names) < 3 else (1.25, 1.25) if roomy else (1.15, 1.15)
    ax.update_datalim([(-1.4, -below), (1.4, above)])
    ax.margins(0)
    ax.set_aspect("equal", adjustable="datalim")
    ax.set_axis_off()


def _pen(value: float) -> dict[str, Any]:
    weight = min(value, 1)
    line = {"linewidth": 0.8 + 4.5 * weight, "joinstyle": "miter", "capstyle": "butt"}
    head = {"arrowstyle": "-|>", "mutation_scale": 13 + 6 * weight}
    return ESTIMATE | line | head | {"zorder": 2, "clip_on": False, "in_layout": False}


def _loop(ax: Axes, node: Text, value: float) -> None:
    """Over or under a box. It is measured in points, as the box is, to suit axes of any size."""
    x, y = node.get_position()
    side = 1 if y >= 0 else -1
    edge = float(node.get_fontsize()) * (1.1 + 0.6 * node.get_text().count("\n"))
    points = Affine2D().scale(1 / 72, side / 72) + ax.figure.dpi_scale_trans
    near = points + ScaledTranslation(x, y, ax.transData)  # type: ignore[arg-type]
    corners = [(-9, edge), (-27, edge + 34), (27, edge + 34), (9, edge)]
    curve = Path(corners, [Path.MOVETO, *[Path.CURVE4] * 3])
    ax.add_artist(FancyArrowPatch(path=curve, transform=near, **_pen(value)))
    ax.text(0, edge + 36, _number(value), transform=near, fontsize=11, **CENTRED)


def _table(ax: Axes, matrix: Any, low: Any, high: Any, names: list[str]) -> None:
    size, roomy = len(names), len(names) in PLACES
    ax.imshow(_shades(matrix), aspect="auto")
    for at in np.ndindex(matrix.shape):
        look: dict[str, Any] = CENTRED | {"textcoords": "offset points"}
        look["color"] = "black" if matrix[at] else "0.4"
        ax.annotate(_number(matrix[at]), at[::-1], (0, 7 * roomy), size=10 + 3 * roomy, **look)
        if roomy:
            interval = f"{_number(low[at])} to {_number(high[at])}"
            ax.annotate(interval, at[::-1], (0, -9), size=9 if size > 2 else 11, **look)
    columns = rows = names
    if not roomy and _are_long(names):
        columns = [f"#{k}" for k in range(1, size + 1)]
        pairs = zip(names, columns, strict=True)
        rows = [name if name.startswith(k) else f"{k} {name}" for name, k in pairs]
    ax.set_xticks(range(size), columns, fontsize=10 + (size < 4), **TEXT)
    ax.set_yticks(range(size), rows, fontsize=10 + (size < 4), **TEXT)
    ax.set(xlabel="by each event of", ylabel="events triggered in")
    ax.set_title("The matrix, with 95% intervals" if roomy else "The matrix")
    for seam in np.arange(size - 1) + 0.5:
        ax.axhline(seam, color="white", linewidth=3)
        ax.axvline(seam, color="white", linewidth=3)
    ax.spines[:].set_visible(False)
    ax.tick_params(length=0)
    ax.grid(False)
