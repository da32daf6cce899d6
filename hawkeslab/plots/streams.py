"""The picture of who excites whom: a diagram of arrows, and the matrix as a table.

The diagram holds each place (x, y) as the complex number x + iy, which makes it easy to turn.
"""

import textwrap
from typing import Any, NamedTuple, cast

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

from ..numerics import Array
from .style import DATA, ESTIMATE, TEXT, styled

# Black text can be read on every one of these shades.
SHADES = LinearSegmentedColormap.from_list("links", ["#F6F6F6", "#EE9A5B"])
CENTRED: dict[str, Any] = {"ha": "center", "va": "center"}
LINE_LENGTH = 11  # A name is wrapped at this many characters.
LONG_NAME = 6  # A name with more characters than this needs a wider figure.


class Layout(NamedTuple):
    """The sizes and places that depend on the number of streams."""

    inches: tuple[float, float]  # The size of the figure.
    places: list[complex]  # Where each stream's box stands.
    y_range: tuple[float, float]  # The heights that the diagram must include.
    box_font: int
    tick_font: int
    is_detailed: bool = True  # Is there room for loops, for numbers on arrows, and for intervals?


LAYOUTS = {
    1: Layout((7, 2.4), [0j], (-0.45, 0.7), box_font=12, tick_font=11),
    2: Layout((9, 3.2), [-1 + 0j, 1 + 0j], (-0.45, 0.7), box_font=12, tick_font=11),
    3: Layout((9.5, 4.2), [0.6j, -1 - 0.6j, 1 - 0.6j], (-1.25, 1.25), box_font=12, tick_font=11),
    4: Layout(
        (10, 4.8),
        [-1 + 0.65j, 1 + 0.65j, 1 - 0.65j, -1 - 0.65j],
        (-1.25, 1.25),
        box_font=10,
        tick_font=10,
    ),
}


def _layout_for(count: int) -> Layout:
    """More than four streams stand in a ring, clockwise from the top."""
    if count in LAYOUTS:
        return LAYOUTS[count]
    turns = np.arange(count) / count
    ring = list(1j * np.exp(-2j * np.pi * turns))
    return Layout((11, 5.4), ring, (-1.15, 1.15), box_font=9, tick_font=10, is_detailed=False)


@styled
def streams_figure(
    matrix: pd.DataFrame, low: pd.DataFrame, high: pd.DataFrame, radius: float, label: str, ax: Any
) -> Figure:
    """Arrows from cause to effect, beside the matrix with its intervals."""
    names = _short_names([str(name) for name in matrix.index])
    layout = _layout_for(len(names))
    if ax is None:
        width, height = layout.inches
        if _has_long_name(names):
            width += 1.5
        _, ax = plt.subplots(1, 2, figsize=(width, height))
    panels = np.ravel(ax)
    if len(panels) > 2:
        raise ValueError("ax must be two axes, or one for the arrows alone.")

    _draw_diagram(panels[0], matrix.to_numpy(), names, layout)
    title = f"Spectral radius {radius:.2f}"
    if label:
        heading = textwrap.fill(label, 40, max_lines=2, placeholder="…")
        title = f"{heading}\n{title}"
    panels[0].set_title(title, **TEXT)
    if len(panels) == 2:
        _draw_cells(panels[1], matrix.to_numpy(), low.to_numpy(), high.to_numpy(), layout)
        _frame_table(panels[1], names, layout)
    return cast(Figure, panels[0].figure)


def _short_names(names: list[str]) -> list[str]:
    """Names that fit in a box. They are numbered if two would look the same."""
    short = [_wrapped(name) for name in names]
    if len(set(short)) == len(short):
        return short
    return [_wrapped(f"#{number} {name}") for number, name in enumerate(names, start=1)]


def _wrapped(name: str) -> str:
    """At most two short lines. A long name keeps its end, where similar names tend to differ."""
    lines = textwrap.wrap(name, LINE_LENGTH)
    if len(lines) > 2:
        one_line = " ".join(name.split())
        lines = [f"{one_line[: LINE_LENGTH - 1]}…", one_line[-LINE_LENGTH:].strip()]
    return "\n".join(lines) or " "


def _has_long_name(names: list[str]) -> bool:
    return any(len(name) > LONG_NAME for name in names)


def _number(value: float) -> str:
    """An entry of the matrix as text. Only an absent link reads as 0."""
    if value < 0.005:
        return f"{value:.1g}"
    if value < 10:
        return f"{value:.2f}"
    return f"{value:.0f}"


def _shades(matrix: Array) -> Array:
    """The colour of each entry. The largest is the darkest, if it lies between 0.5 and 1."""
    darkest = np.clip(matrix.max(), 0.5, 1)
    return np.asarray(SHADES(np.minimum(matrix / darkest, 1.0)))


# The diagram.


def _draw_diagram(ax: Axes, matrix: Array, names: list[str], layout: Layout) -> None:
    """Self-excitation is a loop if there is room, and otherwise the shade of the stream's box."""
    boxes = _draw_boxes(ax, matrix, names, layout)
    for target, source in np.argwhere(matrix):
        value = matrix[target, source]
        if source != target:
            _draw_arrow(ax, boxes, source, target, value, layout)
        elif layout.is_detailed:
            _draw_loop(ax, boxes[source], value)
    if not layout.is_detailed:
        note = "A darker box excites itself more."
        ax.text(0.5, 0, note, transform=ax.transAxes, ha="center", va="top", fontsize=10)

    bottom, top = layout.y_range
    ax.update_datalim([(-1.4, bottom), (1.4, top)])
    ax.margins(0)
    ax.set_aspect("equal", adjustable="datalim")
    ax.set_axis_off()


def _draw_boxes(ax: Axes, matrix: Array, names: list[str], layout: Layout) -> list[Text]:
    """A box for each stream."""
    shades = _shades(matrix)
    # A box learns its size only as it is drawn. Its low zorder has it drawn before the arrows.
    style = {"zorder": 1, "size": layout.box_font, **CENTRED, **TEXT}
    boxes = []
    for k, (place, name) in enumerate(zip(layout.places, names, strict=True)):
        colour = "white" if layout.is_detailed else shades[k, k]
        frame = {"boxstyle": "round,pad=0.4", "facecolor": colour, "edgecolor": DATA["color"]}
        boxes.append(ax.text(place.real, place.imag, name, bbox=frame, **style))
    return boxes


def _draw_arrow(
    ax: Axes, boxes: list[Text], source: int, target: int, value: float, layout: Layout
) -> None:
    """A bent arrow from one box to another, with its value on it if there is room."""
    start = layout.places[source]
    end = layout.places[target]
    bend = 0.3 if len(boxes) == 2 else 0.14
    arrow = FancyArrowPatch(
        (start.real, start.imag),
        (end.real, end.imag),
        connectionstyle=f"arc3,rad={bend}",
        patchA=boxes[source].get_bbox_patch(),
        patchB=boxes[target].get_bbox_patch(),
        **_arrow_style(value),
    )
    ax.add_artist(arrow)
    if not layout.is_detailed:
        return

    # On a slanted or upright arrow the value sits before the middle. There it misses the value of
    # the arrow back, and the place where the diagonals cross.
    if start.imag == end.imag:
        along = 0.5
    elif abs(source - target) == 2:
        along = 0.36
    else:
        along = 0.4
    sideways = 2 * bend * along * (1 - along)
    place = start + (end - start) * (along - 1j * sideways)
    backing = {"boxstyle": "round,pad=0.15", "facecolor": "white", "edgecolor": "none"}
    ax.text(place.real, place.imag, _number(value), bbox=backing, fontsize=11, **CENTRED)


def _draw_loop(ax: Axes, box: Text, value: float) -> None:
    """A loop over or under a box. It is measured in points, as the box is, to suit any axes."""
    x, y = box.get_position()
    upwards = 1 if y >= 0 else -1
    points = Affine2D().scale(1 / 72, upwards / 72) + ax.figure.dpi_scale_trans
    from_box = points + ScaledTranslation(x, y, ax.transData)  # type: ignore[arg-type]

    extra_lines = box.get_text().count("\n")
    edge = float(box.get_fontsize()) * (1.1 + 0.6 * extra_lines)  # The box's half height.
    corners = [(-9, edge), (-27, edge + 34), (27, edge + 34), (9, edge)]
    curve = Path(corners, [Path.MOVETO, Path.CURVE4, Path.CURVE4, Path.CURVE4])
    ax.add_artist(FancyArrowPatch(path=curve, transform=from_box, **_arrow_style(value)))
    ax.text(0, edge + 36, _number(value), transform=from_box, fontsize=11, **CENTRED)


def _arrow_style(value: float) -> dict[str, Any]:
    """A stronger link gets a thicker arrow, up to a value of 1."""
    strength = min(value, 1)
    return ESTIMATE | {
        "linewidth": 0.8 + 4.5 * strength,
        "joinstyle": "miter",
        "capstyle": "butt",
        "arrowstyle": "-|>",
        "mutation_scale": 13 + 6 * strength,
        "zorder": 2,
        "clip_on": False,
        "in_layout": False,
    }


# The table.


def _draw_cells(ax: Axes, matrix: Array, low: Array, high: Array, layout: Layout) -> None:
    """A shaded cell for each entry, with its interval below it if there is room."""
    ax.imshow(_shades(matrix), aspect="auto")
    interval_font = 9 if len(matrix) > 2 else 11
    for row, column in np.ndindex(matrix.shape):
        value = matrix.item(row, column)
        colour = "black" if value else "0.4"
        style = {"xy": (column, row), "textcoords": "offset points", "color": colour, **CENTRED}
        if layout.is_detailed:
            interval = f"{_number(low.item(row, column))} to {_number(high.item(row, column))}"
            ax.annotate(_number(value), xytext=(0, 7), size=13, **style)
            ax.annotate(interval, xytext=(0, -9), size=interval_font, **style)
        else:
            ax.annotate(_number(value), xytext=(0, 0), size=10, **style)


def _frame_table(ax: Axes, names: list[str], layout: Layout) -> None:
    """The table's labels, and white lines between its cells."""
    rows, columns = _headings(names, layout)
    ax.set_xticks(range(len(names)), columns, fontsize=layout.tick_font, **TEXT)
    ax.set_yticks(range(len(names)), rows, fontsize=layout.tick_font, **TEXT)
    ax.set(xlabel="by each event of", ylabel="events triggered in")
    ax.set_title("The matrix, with 95% intervals" if layout.is_detailed else "The matrix")
    for border in np.arange(len(names) - 1) + 0.5:
        ax.axhline(border, color="white", linewidth=3)
        ax.axvline(border, color="white", linewidth=3)
    ax.spines[:].set_visible(False)
    ax.tick_params(length=0)
    ax.grid(False)


def _headings(names: list[str], layout: Layout) -> tuple[list[str], list[str]]:
    """The headings of the rows and the columns. Many long names leave the columns only numbers."""
    if layout.is_detailed or not _has_long_name(names):
        return names, names
    numbers = [f"#{number}" for number in range(1, len(names) + 1)]
    rows = [
        name if name.startswith(number) else f"{number} {name}"
        for name, number in zip(names, numbers, strict=True)
    ]
    return rows, numbers
